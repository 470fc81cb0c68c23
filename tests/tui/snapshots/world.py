"""A process in which time, chance and ports are the same on every run."""

import asyncio
import errno
import itertools
import random
import secrets
import selectors
import socket
import sys
import time
import uuid
from unittest.mock import patch

START = 1_797_847_200  # a Monday, 10:00 UTC
FIRST_PORT = 40_001

# Linux delivers to loopback before `send` returns. Elsewhere the bytes need a moment.
_REAL_WAIT = 0 if sys.platform == "linux" else 0.002


class _Clock(selectors.DefaultSelector):
    """It moves only when nothing is left to do. So work takes no time, however many turns it needs."""

    microseconds = 0

    def select(self, timeout=None):
        ready = super().select(_REAL_WAIT if timeout else timeout)
        if timeout and not ready:
            _Clock.microseconds += max(1, round(timeout * 1e6))
        return ready


def elapsed():
    return _Clock.microseconds / 1e6


class _Loop(asyncio.SelectorEventLoop):
    def __init__(self):
        super().__init__(_Clock())
        self._clock_resolution = 1e-9  # on Windows a timer would fire up to 16 ms early

    def time(self):
        return elapsed()

    def run_in_executor(self, executor, function, *arguments):
        # Time would race ahead of a thread.
        future = self.create_future()
        try:
            future.set_result(function(*arguments))
        except Exception as error:
            future.set_exception(error)
        return future


_real_ports = {}


class _Socket(socket.socket):
    """It listens on any free port, but is known by a fixed one. Nothing outside the process is reached."""

    _known_as = None

    def bind(self, address):
        super().bind((address[0], 0))
        self._known_as = address[1] or FIRST_PORT + len(_real_ports)
        _real_ports[self._known_as] = super().getsockname()[1]

    def getsockname(self):
        name = super().getsockname()
        return (name[0], self._known_as) if self._known_as else name

    def connect(self, address):
        if address[0] != "127.0.0.1" or address[1] not in _real_ports:
            raise ConnectionRefusedError(errno.ECONNREFUSED, "Connection refused")
        super().connect((address[0], _real_ports[address[1]]))


class _Chance(random.Random):
    def __init__(self):
        super().__init__(1)

    def choices(self, population, **options):
        return super().choices(sorted(population), **options)


async def timer_sleep(seconds):
    """What Textual's timers do on POSIX. On Windows they wait in a thread, by the real clock."""
    if seconds > 0.0005:
        await asyncio.sleep(seconds - 0.0005)


def fix():
    """Call it before importing Textual or the product, since both keep references to the clocks."""
    time.time = lambda: START + elapsed()
    time.monotonic = time.perf_counter = elapsed
    # Constants and not a sequence, so that one more draw somewhere does not change every id after it.
    random.SystemRandom = _Chance
    secrets.randbits = secrets.randbelow = lambda _: 1
    secrets.token_hex = lambda size: "5a" * size
    serial = itertools.count()  # Textual needs its UUIDs to differ; the product shows only their first digits
    uuid.uuid4 = lambda: uuid.UUID(int=next(serial))
    # Windows makes the loop's own pair of sockets by listening, which must take no fixed port.
    socket.socketpair = patch("socket.socket", socket.socket)(socket.socketpair)
    socket.socket = _Socket
    patch("textual.timer.sleep", timer_sleep).start()


def run(coroutine):
    """Like asyncio.run, from the same time and the same first port. No exception is only logged."""
    _Clock.microseconds, escaped = 0, []
    _real_ports.clear()
    with asyncio.Runner(loop_factory=_Loop) as runner:
        runner.get_loop().set_exception_handler(lambda _, context: escaped.append(context))
        runner.run(coroutine)
    if escaped:
        raise escaped[0].get("exception") or AssertionError(escaped[0]["message"])
