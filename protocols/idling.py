"""Letting the screen go first. A key takes many turns of the loop to paint, and each could admit work."""

import asyncio
import time
from collections.abc import Callable

_LOOK_SECONDS, _LONGEST_SECONDS = 0.0005, 0.06


def when_idle(then: Callable[[], object]) -> None:
    """Call `then` once the loop has nothing else to do, or after a moment at most."""
    loop = asyncio.get_running_loop()
    latest = loop.time() + _LONGEST_SECONDS

    def look(cpu_before: float) -> None:
        cpu = time.thread_time()
        if cpu - cpu_before > _LOOK_SECONDS and loop.time() < latest:
            loop.call_later(_LOOK_SECONDS, look, cpu)
        else:
            then()

    loop.call_later(_LOOK_SECONDS, look, time.thread_time())


async def idle() -> None:
    reached = asyncio.Event()
    when_idle(reached.set)
    await reached.wait()
