"""A second Python process, for sockets whose traffic must not wait while the first one judges or draws.

Pickled objects go both ways over its standard input and output. It ends when its input closes, so it never
outlives its parent.
"""

import asyncio
import gc
import os
import pickle
import queue
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Self


class ChildProcess:
    """The parent's handle."""

    def __init__(self, process: asyncio.subprocess.Process) -> None:
        assert process.stdin
        assert process.stdout
        self._process, self._input, self._output = process, process.stdin, process.stdout

    @classmethod
    async def start(cls, main: Callable[[], None]) -> Self:
        """`main` is a function at the top of its module."""
        pipe, name = asyncio.subprocess.PIPE, main.__name__
        code = (
            f"import sys; sys.path[:] = {sys.path!r}; from {__name__} import ignore_signals; "
            f"ignore_signals(); import gc; gc.set_threshold{gc.get_threshold()}; "
            f"from {main.__module__} import {name}; {name}()"
        )
        return cls(await asyncio.create_subprocess_exec(sys.executable, "-c", code, stdin=pipe, stdout=pipe))

    def send(self, item: object) -> None:
        self._input.write(pickle.dumps(item))

    async def receive(self) -> Any:
        """None once the process has ended."""
        try:
            size = int.from_bytes(await self._output.readexactly(4))
            return pickle.loads(await self._output.readexactly(size))
        except asyncio.IncompleteReadError:
            return None

    async def stop(self) -> None:
        self._input.close()
        await self._process.wait()


def ignore_signals() -> None:
    """These go to the whole process group, and the parent stops its child in good order."""
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.SIG_IGN)


class Parent:
    """The child's handle. A thread does the writing, since that may block."""

    def __init__(self) -> None:
        self._pipe = os.dup(sys.stdout.fileno())
        sys.stdout = sys.stderr  # a stray print must not get among the pickles
        self._unwritten: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self._queued = self._written = 0
        self._writer = threading.Thread(target=self._write)
        self._writer.start()

    @property
    def backlog(self) -> int:
        """The bytes that the parent has not taken."""
        return self._queued - self._written

    async def receive(self) -> Any:
        """None once the parent has ended, or has given the order to stop."""
        with suppress(EOFError, OSError, pickle.UnpicklingError):
            return await asyncio.to_thread(pickle.load, sys.stdin.buffer)
        return None

    def send(self, item: object) -> None:
        data = pickle.dumps(item)
        self._queued += len(data)
        self._unwritten.put(data)

    def _write(self) -> None:
        with suppress(OSError), os.fdopen(self._pipe, "wb") as pipe:
            while (data := self._unwritten.get()) is not None:
                pipe.write(len(data).to_bytes(4) + data)
                pipe.flush()
                self._written += len(data)

    def close(self) -> None:
        self._unwritten.put(None)
        self._writer.join()


class Batcher:
    """Sends the parent lists of items, each at most `seconds` after its first was added."""

    def __init__(self, parent: Parent, seconds: float) -> None:
        self._parent, self._seconds = parent, seconds
        self._batch: list[object] = []

    def add(self, item: object) -> None:
        if not self._batch:
            asyncio.get_running_loop().call_later(self._seconds, self.flush)
        self._batch.append(item)

    def flush(self) -> None:
        if self._batch:
            batch, self._batch = self._batch, []
            self._parent.send(batch)
