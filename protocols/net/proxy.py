"""Standing between an application and a venue.

The relay has a process of its own, which forwards bytes first and then copies them to its parent. However
long the parent takes to decode, store or draw, the traffic does not wait for it.
"""

import asyncio
import socket
import time
from collections.abc import AsyncIterator, Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import count
from typing import Any, NamedTuple, Self

from protocols.errors import CertdeskError, LineError
from protocols.events import Clock
from protocols.logs.chunks import PieceKind, join_address
from protocols.net.child_process import Batcher, ChildProcess, Parent
from protocols.net.transport import Transport, open_transport
from protocols.settings import GatewaySettings

FIRM, VENUE = 0, 1
MAX_BACKLOG_BYTES = 256 << 20
"""Copies that the parent has not taken. Past this they are dropped, and the parent is told of the gap."""
_COPY_SECONDS = 0.025
"""Copies go in few batches, because each one wakes the parent, which may take the core that traffic needs."""


@dataclass(frozen=True)
class Route:
    """One of a gateway's addresses, and where the application finds it: port 0 takes any free one."""

    gateway: str
    venue: str
    settings: GatewaySettings
    host: str = "127.0.0.1"
    port: int = 0


class Copy(NamedTuple):
    """Something that happened on connection number `line` of the route at index `route`."""

    route: int
    line: int
    side: int
    time: float
    kind: PieceKind
    data: bytes = b""
    note: str = ""
    cause: str = ""
    """Why the venue closed the connection, where certdesk is the venue."""


class _End(Transport):
    """One of a relayed connection's two sockets."""

    def __init__(self, side: int, tell: Callable[..., None]) -> None:
        super().__init__(self._forward, self._lost)
        self.side, self.tell = side, tell
        self.other: _End = self
        self.transport: Any = None
        self.ended = False

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        super().connection_made(transport)
        self.transport = transport

    def _forward(self, data: bytes) -> None:
        self.other.write(data)
        self.tell(self.side, "data", data)

    def eof_received(self) -> bool:
        # A side that has finished sending may still be waiting for answers.
        half_open = self.other.transport and not self.other.ended and self.other.transport.can_write_eof()
        if not (half_open and self.transport.can_write_eof()):
            return False
        self._end("closed")
        with suppress(OSError):
            self.other.transport.write_eof()
        return True

    def _lost(self, reason: str) -> None:
        self._end("reset" if "reset" in reason else "closed")
        self.other.close()

    def _end(self, how: str) -> None:
        if not (self.ended or self.other.ended):
            self.tell(self.side, "closed", note=how)
        self.ended = True

    def pause_writing(self) -> None:
        self.other.transport.pause_reading()

    def resume_writing(self) -> None:
        self.other.transport.resume_reading()


class _Caller(_End):
    """The application's socket. It is not read until the venue has answered."""

    def __init__(self, route: Route, tell: Callable[..., None]) -> None:
        super().__init__(FIRM, tell)
        self._route = route

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        super().connection_made(transport)
        with suppress(OSError):  # asyncio does this only for sockets of its own making
            transport.get_extra_info("socket").setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.transport.pause_reading()
        self._calling = asyncio.create_task(self._call_venue())

    async def _call_venue(self) -> None:
        venue = _End(VENUE, self.tell)
        self.other, venue.other = venue, self
        try:
            await open_transport(venue, self._route.venue, self._route.settings)
        except CertdeskError as error:
            self.tell(VENUE, "unreachable", note=str(error))
            self.close()
            return
        self.tell(FIRM, "connected")
        venue.start()
        self.start()
        self.transport.resume_reading()


class Forwarder:
    """The relay itself, on whichever loop runs it."""

    def __init__(self, copy: Callable[[Copy], None], clock: Clock = time.time) -> None:
        self._copy, self._clock = copy, clock
        self._lines = count(1)
        self._kept: list[asyncio.Server | Transport | socket.socket] = []

    async def open(self, index: int, route: Route) -> str:
        """Returns the address for the application."""
        try:
            port = await (self._feed if route.settings.transport == "udp" else self._listen)(index, route)
        except (OSError, UnicodeError, OverflowError) as error:
            reason = getattr(error, "strerror", None) or error
            raise LineError(f"Cannot listen on {join_address(route.host, route.port)}: {reason}.") from None
        return join_address(route.host, port)

    def close(self) -> None:
        for kept in self._kept:
            kept.close()

    def _teller(self, index: int) -> Callable[..., None]:
        return partial(self._tell, index, next(self._lines))

    def _tell(
        self, index: int, line: int, side: int, kind: PieceKind, data: bytes = b"", note: str = ""
    ) -> None:
        self._copy(Copy(index, line, side, self._clock(), kind, data, note))

    async def _listen(self, index: int, route: Route) -> int:
        loop = asyncio.get_running_loop()
        listener = socket.create_server((route.host, route.port), family=_family(route.host))
        self._kept.append(
            await loop.create_server(lambda: _Caller(route, self._teller(index)), sock=listener)
        )
        return int(listener.getsockname()[1])

    async def _feed(self, index: int, route: Route) -> int:
        """A feed is received here and sent on to a port at which the application listens."""
        port, tell = route.port, self._teller(index)
        if not port:
            with socket.socket(_family(route.host), socket.SOCK_DGRAM) as probe:
                probe.bind((route.host, 0))
                port = probe.getsockname()[1]
        onward = socket.socket(_family(route.host), socket.SOCK_DGRAM)
        onward.setblocking(False)

        def forward(datagram: bytes) -> None:
            with suppress(OSError):  # nobody may be listening yet, which is a feed's normal lot
                onward.sendto(datagram, (route.host, port))
            tell(VENUE, "data", datagram)

        wire = Transport(forward, lambda reason: None)
        await open_transport(wire, route.venue, route.settings)
        wire.start()
        self._kept += [wire, onward]
        return port


def _family(host: str) -> socket.AddressFamily:
    return socket.AF_INET6 if ":" in host else socket.AF_INET


class Relay:
    """The parent's handle on the relay's process, which ends when the parent does."""

    def __init__(self, child: ChildProcess) -> None:
        self._child = child
        self._stopped = False
        self.addresses: list[str] = []
        """Where the application finds each route."""

    @classmethod
    async def start(cls, routes: list[Route]) -> Self:
        relay = cls(await ChildProcess.start(serve))
        relay._child.send(routes)
        answer = await relay._child.receive()
        if not isinstance(answer, list):
            await relay.stop()
            raise LineError(answer or "The relay's process could not start.")
        relay.addresses = answer
        return relay

    async def copies(self) -> AsyncIterator[list[Copy]]:
        """Ends after `stop`, once everything that was forwarded has been handed over."""
        while (batch := await self._child.receive()) is not None:
            yield batch
        if not self._stopped:
            raise LineError("The relay's process has ended, and nothing is passed on. Start again.")

    async def stop(self) -> None:
        self._stopped = True
        await self._child.stop()


class _Outbox:
    """Copies on their way to the parent."""

    def __init__(self, parent: Parent) -> None:
        self._parent = parent
        self.batcher = Batcher(parent, _COPY_SECONDS)
        self._gaps: set[tuple[int, int]] = set()

    def add(self, copy: Copy) -> None:
        if copy.data and self._parent.backlog > MAX_BACKLOG_BYTES:
            if (copy.line, copy.side) in self._gaps:
                return
            self._gaps.add((copy.line, copy.side))
            copy = copy._replace(
                kind="gap", data=b"", note="Traffic was forwarded but came too fast to record"
            )
        elif self._gaps:
            self._gaps.discard((copy.line, copy.side))
        self.batcher.add(copy)


def serve() -> None:
    """The relay's process: routes come on standard input, and its closing is the order to stop."""
    asyncio.run(_serve(Parent()))


async def _serve(parent: Parent) -> None:
    outbox = _Outbox(parent)
    forwarder = Forwarder(outbox.add)
    try:
        routes = await parent.receive() or []
        parent.send([await forwarder.open(index, route) for index, route in enumerate(routes)])
        await parent.receive()
    except CertdeskError as error:
        parent.send(str(error))
    finally:
        forwarder.close()
        outbox.batcher.flush()
        parent.close()
