"""`Venues` in a process of their own, so that many clients' replies never wait for the judge or the screen.

The parent calls methods by name. The child sends batches of what its audience is told, with the answers to
those calls among them, all in the order in which they happened.
"""

import asyncio
import time
from collections.abc import Callable, Mapping
from itertools import count
from typing import Any, Self

from checklists.api.host_venues import Audience, Served, VenuePlan, Venues
from protocols.errors import CertdeskError, LineError
from protocols.net.child_process import Batcher, ChildProcess, Parent
from protocols.net.proxy import Copy
from protocols.registry import venue_module

BATCH_SECONDS = 0.1
"""A run takes a batch for little more than one message costs it. This is well inside the runner's tick."""
ENDED = "The venue's process has ended, and no client is served. Start again."


class VenueProcess:
    """The parent's stand-in for `Venues`, with the same methods."""

    def __init__(self, child: ChildProcess, audience: Audience, on_end: Callable[[], None]) -> None:
        self._child, self._audience, self._on_end = child, audience, on_end
        self._calls: dict[int, asyncio.Future[Any]] = {}
        self._numbers = count(1)
        self._reading = asyncio.create_task(self._read())

    @classmethod
    async def open(cls, audience: Audience, on_end: Callable[[], None]) -> Self:
        """`on_end` is called when the process has ended, however that came about."""
        return cls(await ChildProcess.start(serve), audience, on_end)

    async def start(self, plan: VenuePlan) -> list[Served]:
        # A user's own venue may have classes in the plan, and they cannot be unpickled until it is imported.
        await self._call("load", plan.simulator)
        return list(await self._call("start", plan))

    async def act(self, client: int, action: str, arguments: Mapping[str, Any]) -> dict[str, Any]:
        return dict(await self._call("act", client, action, dict(arguments)))

    def expect_connection(self, client: int, expected: bool) -> None:
        if not self._reading.done():
            self._child.send((0, "expect_connection", (client, expected)))

    async def flush(self) -> None:
        if not self._reading.done():
            await self._call("flush")

    async def hang_up(self) -> None:
        if not self._reading.done():
            await self._call("hang_up")

    async def close(self) -> None:
        await self._child.stop()
        await self._reading

    async def _call(self, method: str, *arguments: object) -> Any:
        if self._reading.done():
            raise LineError(ENDED)
        number = next(self._numbers)
        answer = self._calls[number] = asyncio.get_running_loop().create_future()
        self._child.send((number, method, arguments))
        return await answer

    async def _read(self) -> None:
        try:
            while (batch := await self._child.receive()) is not None:
                for name, *arguments in batch:
                    (self._answered if name == "answer" else getattr(self._audience, name))(*arguments)
        finally:
            for number in list(self._calls):
                self._answered(number, LineError(ENDED))
            self._on_end()

    def _answered(self, number: int, outcome: object) -> None:
        answer = self._calls.pop(number)
        if answer.cancelled():
            return
        if isinstance(outcome, Exception):
            answer.set_exception(outcome)
        else:
            answer.set_result(outcome)


class _Outbox(Batcher):
    """The child's audience."""

    def copied(self, client: int, copy: Copy) -> None:
        self.add(("copied", client, copy))

    def held(self, client: int, by_gateway: dict[str, dict[str, Any]]) -> None:
        self.add(("held", client, by_gateway))

    def notify(self, text: str) -> None:
        self.add(("notify", text))


def serve() -> None:
    """The child's main function."""
    asyncio.run(_serve(Parent()))


async def _serve(parent: Parent) -> None:
    outbox = _Outbox(parent, BATCH_SECONDS)
    venues = Venues(outbox, time.time)
    calls: set[asyncio.Task[None]] = set()  # some actions take their time, such as a load test

    async def answer(number: int, method: str, arguments: tuple[Any, ...]) -> None:
        try:
            outcome = _load(*arguments) if method == "load" else await getattr(venues, method)(*arguments)
        except CertdeskError as error:
            outcome = _plain(error)
        except Exception as error:
            outcome = RuntimeError(f"In the venue's process: {error!r}")
        outbox.add(("answer", number, outcome))
        outbox.flush()

    try:
        while call := await parent.receive():
            number, method, arguments = call
            if number:
                calls.add(task := asyncio.create_task(answer(number, method, arguments)))
                task.add_done_callback(calls.discard)
            else:
                getattr(venues, method)(*arguments)
    finally:
        try:
            await venues.close()
        finally:
            parent.close()


def _load(simulator: str) -> bool:
    return any([venue_module("protocols", simulator), venue_module("simulator", simulator)])


def _plain(error: CertdeskError) -> CertdeskError:
    """As its nearest public class, since a subclass's own arguments do not survive pickling."""
    public = next(kind for kind in type(error).__mro__ if kind.__module__ == CertdeskError.__module__)
    plain: CertdeskError = public(str(error))
    return plain
