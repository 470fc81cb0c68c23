"""One accepted socket: framing in, batched writes out."""

import asyncio
from collections import deque
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, cast

from simulator.model import User

if TYPE_CHECKING:
    from simulator.gateway import Gateway

TICK_SECONDS = 0.1

Activity: TypeAlias = Literal["connected", "received", "sent", "closed by firm", "closed by venue"]
Tap: TypeAlias = Callable[["Connection", Activity, bytes], None]
"""Told of all that happens on a connection. Bytes are told before they are handled, or before they leave."""


class Connection(asyncio.Protocol):
    def __init__(self, gateway: "Gateway", site: int) -> None:
        self.gateway = gateway
        self.site = site
        """0 on the primary address, 1 on the secondary."""
        self.user: User | None = None
        """Set once the logon is accepted."""
        self.heartbeat_seconds = 0.0
        """Our longest silence; 0 sends no heartbeats."""
        self.heartbeat_timeout = 0.0
        """The firm's longest silence; 0 waits for ever."""
        self.details: dict[str, Any] = {}
        """Whatever else the venue keeps for the life of the connection."""
        self.closed = False
        self.close_reason = ""
        """Why the venue hung up, for its staff."""
        self.opened_at = self.last_sent = self.last_received = gateway.context.clock()
        self._framer = gateway.framer()
        self._unsent: list[bytes] = []
        self._arrivals: deque[float] = deque()

    @property
    def idle(self) -> bool:
        """Whether it has yet to log on, where it must."""
        return self.user is None and self.gateway.logon_seconds > 0

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        self._timer = self.gateway.context.later(TICK_SECONDS, self._tick)
        self.gateway.connections.append(self)
        self.gateway.tap(self, "connected", b"")
        self.gateway.opened(self)

    def data_received(self, data: bytes) -> None:
        if self.closed:
            return
        self.gateway.bytes_read += len(data)
        self.gateway.tap(self, "received", data)
        for message in self._framer.feed(data):
            if not self.closed:
                self.last_received = self.gateway.context.clock()
                self.gateway.take(self, message)

    def connection_lost(self, exc: Exception | None) -> None:
        self._end("closed by firm")

    def _tick(self) -> None:
        self._timer = self.gateway.context.later(TICK_SECONDS, self._tick)
        if not self.gateway.silent:
            self.gateway.tick(self, self.gateway.context.clock())

    def write(self, data: bytes) -> None:
        """Everything written in one turn of the loop leaves together."""
        if not self._unsent:
            self.gateway.context.reply_soon(self.flush)
        if data and self.gateway.garble:
            data, self.gateway.garble = self.gateway.garble(data), None
        self._unsent.append(data)
        self.last_sent = self.gateway.context.clock()

    def flush(self) -> None:
        if self._unsent and not self.gateway.silent and not self._transport.is_closing():
            data = b"".join(self._unsent)
            self._unsent.clear()
            self.gateway.tap(self, "sent", data)
            self._transport.write(data)

    def over_limit(self) -> bool:
        """Count one message against the gateway's throttle, unless the last second is already full."""
        limit, now = self.gateway.per_second, self.gateway.context.clock()
        while self._arrivals and now - self._arrivals[0] >= 1:
            self._arrivals.popleft()
        if 0 < limit <= len(self._arrivals):
            return True
        self._arrivals.append(now)
        return False

    def close(self, reason: str = "") -> None:
        """Hang up, after what has been written."""
        self.close_reason = self.close_reason or reason
        self._end("closed by venue")

    def _end(self, how: Activity) -> None:
        if not self.closed:
            self.flush()
            self.closed = True
            self._timer.cancel()
            self._transport.close()
            self.gateway.connections.remove(self)
            self.gateway.tap(self, how, b"")
            self.gateway.closed(self)

    def abort(self) -> None:
        self.close()
        self._transport.abort()
