"""The app's terminal. It may stall, close or send rubbish, and the sessions must not suffer for it."""

import asyncio
import codecs
import copy
import os
import select
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, TextIO

from textual.app import App

from tui.signals import handling, termination_signals

if sys.platform == "win32":
    from textual.drivers.windows_driver import WindowsDriver as PlatformDriver

    _OUTPUT = 1
else:
    from textual.drivers.linux_driver import LinuxDriver as PlatformDriver

    _OUTPUT = 2

MOST_BACKLOG = 500_000
"""Characters that may wait for the terminal. Beyond that, frames are dropped and later painted afresh."""
_LONGEST_MODE_SWITCH = 64
_LAST_WORDS_SECONDS = 3.0
_HUNG_UP = 129  # the status after SIGHUP, which may come later than the failed read or write, or never


class Backlog:
    """Takes output without ever blocking, and writes it on a thread of its own."""

    def __init__(self, stream: TextIO, repaint: Callable[[], None], closed: Callable[[], None]) -> None:
        """The thread calls `repaint` once it has caught up after a drop, and `closed` if a write fails."""
        self._stream, self._repaint, self._closed = stream, repaint, closed
        self._waiting: deque[str] = deque()
        self._size, self._dropped, self._ending = 0, False, False
        self._changed = threading.Condition()
        self._thread = threading.Thread(target=self._drain, name="terminal-output", daemon=True)
        self._thread.start()

    def write(self, text: str) -> None:
        with self._changed:
            if self._size > MOST_BACKLOG:
                switches = (each for each in self._waiting if len(each) <= _LONGEST_MODE_SWITCH)
                self._waiting, self._dropped = deque(deque(switches, maxlen=1000)), True
                self._size = sum(map(len, self._waiting))
            self._waiting.append(text)
            self._size += len(text)
            self._changed.notify()

    def close(self, seconds: float) -> None:
        with self._changed:
            self._ending = True
            self._changed.notify()
        self._thread.join(seconds)

    def _drain(self) -> None:
        try:
            with self._stream:
                while (text := self._take()) is not None:
                    self._stream.write(text)
                    self._stream.flush()
        except OSError:
            self._closed()

    def _take(self) -> str | None:
        with self._changed:
            if self._dropped and not self._waiting:
                self._dropped = False
                self._repaint()
            self._changed.wait_for(lambda: self._waiting or self._ending)
            waiting, self._waiting, self._size = self._waiting, deque(), 0
        return "".join(waiting) if waiting else None


@contextmanager
def as_utf8(terminal: int, closed: Callable[[], None]) -> Iterator[int]:
    """A pipe that gives the terminal's input, with U+FFFD for each byte that is not UTF-8. POSIX only."""
    (reader, writer), (stopped, stop) = os.pipe(), os.pipe()

    def copy_input() -> None:
        decode = codecs.getincrementaldecoder("utf-8")(errors="replace").decode
        with suppress(OSError):
            while stopped not in select.select([terminal, stopped], [], [])[0]:
                if not (typed := os.read(terminal, 4096)):
                    break
                os.write(writer, decode(typed).encode())
            else:
                return
        closed()

    thread = threading.Thread(target=copy_input, name="terminal-input", daemon=True)
    thread.start()
    try:
        yield reader
    finally:
        os.close(stop)
        os.close(reader)  # this ends a write that is waiting
        thread.join()
        os.close(stopped)
        os.close(writer)


class TerminalDriver(PlatformDriver):
    """Textual's own driver blocks the event loop when the terminal takes no output, as over a stalled SSH
    link. Heartbeats would stop, and the venue would drop the session."""

    def __init__(self, app: App[Any], **options: Any) -> None:
        super().__init__(app, **options)
        loop = asyncio.get_running_loop()

        def on_the_loop(call: Callable[[], object]) -> None:
            with suppress(RuntimeError):  # the app has ended
                loop.call_soon_threadsafe(app.call_later, call)

        stream = os.fdopen(os.dup(_OUTPUT), "w", encoding="utf-8", errors="replace")
        self._hung_up = partial(on_the_loop, partial(app.exit, return_code=_HUNG_UP))
        self._backlog = Backlog(stream, partial(on_the_loop, lambda: app.refresh(layout=True)), self._hung_up)

    if sys.platform != "win32":

        def run_input_thread(self) -> None:
            """Textual ends the app on a byte that is not UTF-8, so it reads the keys through a filter."""
            # From a copy, since this driver needs the terminal's own descriptor to restore it.
            reading = copy.copy(self)
            reading.process_message = self.process_message  # type: ignore[method-assign]
            with as_utf8(self.fileno, self._hung_up) as reading.fileno:
                PlatformDriver.run_input_thread(reading)

    def write(self, data: str) -> None:
        self._backlog.write(data)

    def close(self) -> None:
        self._backlog.close(_LAST_WORDS_SECONDS)
        super().close()


@contextmanager
def ending_on_signals(app: App[Any]) -> Iterator[None]:
    """SIGTERM or a closed terminal ends the app as Quit does: with a logout, and the terminal restored."""

    def end(number: int, frame: object) -> None:
        try:
            loop = asyncio.get_running_loop()
        except RuntimeError:
            raise SystemExit(128 + number) from None
        loop.call_soon_threadsafe(app.call_later, partial(app.exit, return_code=128 + number))

    with handling([signal.SIGINT, *termination_signals()], end):
        yield
