"""Letting the screen go first. A key takes many turns of the loop to paint, and each could admit work."""

import asyncio
from collections.abc import Callable
from weakref import WeakKeyDictionary

_LONGEST_SECONDS = 0.06
_waiting = WeakKeyDictionary[asyncio.AbstractEventLoop, list[Callable[[], object]]]()


def when_idle(then: Callable[[], object]) -> None:
    """Call `then` once the loop has nothing else to do, or after a moment at most."""
    loop = asyncio.get_running_loop()
    if loop not in _waiting:  # one look for all, or each would take the others' for work
        loop.call_soon(_look, loop, loop.time() + _LONGEST_SECONDS, False)
    _waiting.setdefault(loop, []).append(then)


def _look(loop: asyncio.AbstractEventLoop, latest: float, was_idle: bool) -> None:
    # asyncio has no public way to ask. Looking twice lets in a key that came during the last piece of work.
    is_idle = not getattr(loop, "_ready", None)
    if (is_idle and was_idle) or loop.time() >= latest:
        for then in _waiting.pop(loop):
            loop.call_soon(then)
    else:
        loop.call_soon(_look, loop, latest, is_idle)


async def idle() -> None:
    reached = asyncio.Event()
    when_idle(reached.set)
    await reached.wait()
