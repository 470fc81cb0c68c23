"""An event loop on real loopback sockets whose time jumps ahead whenever nothing is ready."""

import asyncio
import functools
import selectors
import sys

START = 1_797_847_200.0  # a Monday, 10:00 UTC

# Linux delivers to loopback before `send` returns. Elsewhere the bytes need a moment.
_REAL_WAIT = 0 if sys.platform == "linux" else 0.002
_TURN_SECONDS = 1e-5


class _JumpingSelector(selectors.DefaultSelector):
    elapsed = 0.0

    def select(self, timeout=None):
        ready = super().select(None if timeout is None else min(timeout, _REAL_WAIT))
        self.elapsed += _TURN_SECONDS if ready or not timeout else timeout
        return ready


class VirtualLoop(asyncio.SelectorEventLoop):
    def __init__(self):
        self._jumping = _JumpingSelector()
        super().__init__(self._jumping)
        self._clock_resolution = 1e-6

    def time(self):
        return self._jumping.elapsed

    def run_in_executor(self, executor, function, *arguments):
        # Time would race ahead of a thread.
        future = self.create_future()
        try:
            future.set_result(function(*arguments))
        except Exception as error:
            future.set_exception(error)
        return future


def clock():
    return START + asyncio.get_running_loop().time()


def run_virtually(coroutine):
    """Like asyncio.run. An exception in a callback, which asyncio would only log, is raised."""
    escaped = []
    with asyncio.Runner(loop_factory=VirtualLoop) as runner:
        runner.get_loop().set_exception_handler(lambda _, context: escaped.append(context))
        result = runner.run(coroutine)
    if escaped:
        raise escaped[0].get("exception") or AssertionError(escaped[0]["message"])
    return result


def virtual(test):
    """Decorates an async test, which then passes `clock` to what it starts."""

    @functools.wraps(test)
    def run(*arguments, **fixtures):
        return run_virtually(test(*arguments, **fixtures))

    return run


async def until(condition, seconds=60):
    async with asyncio.timeout(seconds):
        while not condition():
            await asyncio.sleep(0.01)
