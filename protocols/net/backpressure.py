"""Letting the screen go first. A key takes many turns of the loop to paint, and each could admit work.

asyncio does not say whether it has more to do, but a turn with nothing in it is over in microseconds.
So the loop is taken for idle after a run of such turns, which also lets a chain of small steps get ahead.
"""

import asyncio
from collections.abc import Callable
from weakref import WeakKeyDictionary

_LONGEST_SECONDS = 0.06
_EMPTY_TURN_SECONDS = 0.0002
_EMPTY_TURNS = 16
_waiting = WeakKeyDictionary[asyncio.AbstractEventLoop, list[Callable[[], object]]]()


def when_idle(then: Callable[[], object]) -> None:
    """Call `then` once the loop has nothing else to do, or after a moment at most."""
    loop = asyncio.get_running_loop()
    if loop not in _waiting:  # one watch for all, or each would take the others' for work
        loop.call_soon(_count_turn, loop, loop.time() + _LONGEST_SECONDS, loop.time(), 0)
    _waiting.setdefault(loop, []).append(then)


def _count_turn(loop: asyncio.AbstractEventLoop, latest: float, last_turn: float, empty_turns: int) -> None:
    now = loop.time()
    empty_turns = empty_turns + 1 if now - last_turn < _EMPTY_TURN_SECONDS else 0
    if empty_turns >= _EMPTY_TURNS or now >= latest:
        for then in _waiting.pop(loop):
            loop.call_soon(then)
    else:
        loop.call_soon(_count_turn, loop, latest, now, empty_turns)


async def idle() -> None:
    reached = asyncio.Event()
    when_idle(reached.set)
    await reached.wait()
