"""What every part of one running simulator shares: time, chance, and the user's layout corrections."""

import asyncio
import random
import time
from collections.abc import Callable, Coroutine, Mapping
from typing import Any, TypeAlias

from protocols.events import Clock
from simulator.lively import Lively

Overrides: TypeAlias = Mapping[str, Mapping[str, dict[str, Any]]]
"""By gateway name, what `load_dialect` takes."""


class Context:
    """Timers and tasks made here stop when the exchange closes."""

    def __init__(
        self,
        clock: Clock = time.time,
        pace: float = 0.1,
        seed: int = 0,
        overrides: Overrides | None = None,
        lively: bool = False,
        profile: Mapping[str, Any] | None = None,
    ) -> None:
        self.clock = clock
        self.pace = pace
        """Multiply a guide's long waits by this."""
        self.random = random.Random(seed)
        self.overrides = overrides or {}
        self.lively = Lively(lively, seed)
        self.values: Mapping[str, Any] = (profile or {}).get("values", {})
        """A profile's values and instruments, which replace the venue's own."""
        self.instruments: Mapping[str, Mapping[str, Any]] = (profile or {}).get("instruments", {})
        self._closed = False
        self._tasks: set[asyncio.Task[None]] = set()

    def later(self, seconds: float, callback: Callable[[], object]) -> asyncio.TimerHandle:
        """Call back after real seconds: the pace is not applied."""
        return asyncio.get_running_loop().call_later(seconds, lambda: self._closed or callback())

    def reply_soon(self, flush: Callable[[], object]) -> None:
        """Schedule a connection's output: on the next turn of the loop, or perhaps late if lively."""
        if delay := self.lively.reply_delay(self.clock()):
            self.later(delay, flush)
        else:
            asyncio.get_running_loop().call_soon(flush)

    def spawn(self, work: Coroutine[Any, Any, None]) -> asyncio.Task[None]:
        task = asyncio.create_task(work)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)
        return task

    async def close(self) -> None:
        self._closed = True
        for task in self._tasks:
            task.cancel()
        await asyncio.gather(*self._tasks, return_exceptions=True)
