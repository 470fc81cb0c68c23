"""The signals that ask certdesk to end. Each must log out and finish the run, as Quit or Ctrl+C does."""

import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from types import FrameType


def termination_signals() -> list[signal.Signals]:
    """All but Ctrl+C. On Windows no process can send another SIGTERM, so a script sends Ctrl+Break."""
    if sys.platform == "win32":
        return [signal.SIGTERM, signal.SIGBREAK]
    under_nohup = signal.getsignal(signal.SIGHUP) is signal.SIG_IGN
    return [signal.SIGTERM] if under_nohup else [signal.SIGTERM, signal.SIGHUP]


@contextmanager
def handling(numbers: Iterable[int], handler: Callable[[int, FrameType | None], None]) -> Iterator[None]:
    may_handle = threading.current_thread() is threading.main_thread()
    before = {number: signal.signal(number, handler) for number in numbers if may_handle}
    try:
        yield
    finally:
        for number, usual in before.items():
            signal.signal(number, usual)


@contextmanager
def termination_as_interrupt() -> Iterator[list[int]]:
    """Yields the signals that came. Only the first acts, since `timeout` sends its signal twice."""
    came: list[int] = []

    def interrupt(number: int, frame: FrameType | None) -> None:
        came.append(number)
        if len(came) == 1:
            usual = signal.getsignal(signal.SIGINT)  # asyncio's cancels the main task
            (usual if callable(usual) else signal.default_int_handler)(signal.SIGINT, frame)

    with handling(termination_signals(), interrupt):
        yield came
