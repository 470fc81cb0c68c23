"""A listening socket, and which gateway gets each connection to it.

A listener usually serves one gateway. When `certdesk host` has several clients, each has gateways of its
own behind the same address, and the ids in a connection's first message say whose it is.
"""

import asyncio
import socket
import ssl
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Protocol, cast

from protocols.codec import Framer
from protocols.errors import BadInputError, LineError
from protocols.logs.chunks import join_address
from protocols.message import Message, to_text, walk

LOOPBACK = "127.0.0.1"
MAX_IDLE = 32
"""Connections to one address that have not logged on. One more closes the oldest, so none can bar the way."""
LOGON_SECONDS = 60.0
_BACKLOG = 32  # asyncio accepts this many at once, before any can be closed
_HANDSHAKE_SECONDS = 10.0
_MAX_LOGON_BYTES = 65_536


def server_context(certificate: Path | None, client_ca: Path | None) -> ssl.SSLContext | None:
    if certificate is None:
        if client_ca:
            raise BadInputError("--client-ca needs --tls.")
        return None
    try:
        context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH, cafile=client_ca)
        context.load_cert_chain(certificate, password="")
    except OSError as error:
        files = " and ".join(str(path) for path in (certificate, client_ca) if path)
        unreadable = "PEM is needed, with the certificate and its unencrypted key together in the --tls file"
        cause = unreadable if isinstance(error, ssl.SSLError) else error.strerror
        raise BadInputError(f"{files} cannot be used for TLS: {cause}.") from None
    context.verify_mode = ssl.CERT_REQUIRED if client_ca else ssl.CERT_NONE
    return context


def logon_values(messages: list[Message]) -> set[str]:
    """`messages` are a connection's first: a logon, perhaps after the header of its packet."""
    return {to_text(value) for message in messages[:2] for _, value in walk(message.fields)}


class Accepted(Protocol):
    """A connection, as far as its listener is concerned."""

    closed: bool

    @property
    def idle(self) -> bool: ...

    def close(self, reason: str = "") -> None: ...


class Acceptor(Protocol):
    """A gateway, as far as its listener is concerned."""

    def framer(self) -> Framer: ...

    def recognises(self, values: set[str]) -> int: ...

    def accept(self, listener: "Listener", transport: asyncio.Transport, data: bytes) -> Accepted: ...


class Listener:
    """Port 0 takes any free one, which then stays the same when the listener is closed and opened again."""

    def __init__(self, host: str = LOOPBACK, port: int = 0, tls: ssl.SSLContext | None = None) -> None:
        self.host, self.port, self.tls = host, port, tls
        self.on_stranger: Callable[[str], None] = lambda text: None
        """Told of each logon that is refused because its ids are no gateway's."""
        self._known: list[Acceptor] = []
        self._serving: list[Acceptor] = []
        self._idle: list[Accepted] = []
        self._server: asyncio.Server | None = None

    @property
    def address(self) -> str:
        return join_address(self.host, self.port)

    async def serve(self, gateway: Acceptor) -> None:
        """Raises LineError if the address cannot be had."""
        if self._server is None:
            family = socket.AF_INET6 if ":" in self.host else socket.AF_INET
            try:
                sock = socket.create_server((self.host, self.port), family=family)
            except (OSError, UnicodeError, OverflowError) as error:
                reason = str(getattr(error, "strerror", None) or error).partition(" (while")[0]
                raise LineError(f"Cannot listen on {self.address}: {reason}.") from None
            self.port = sock.getsockname()[1]
            loop = asyncio.get_running_loop()
            self._server = await loop.create_server(lambda: _Unidentified(self), sock=sock, backlog=_BACKLOG)
        for gateways in (self._known, self._serving):
            if gateway not in gateways:
                gateways.append(gateway)

    def stop_serving(self, gateway: Acceptor) -> None:
        """The socket closes with its last gateway."""
        if gateway in self._serving:
            self._serving.remove(gateway)
        if self._server and not self._serving:
            self._server.close()
            self._server = None
            for connection in self._idle:
                if connection.idle:
                    connection.close()

    def connected(self, caller: "_Unidentified") -> None:
        """The connection is ready for the protocol: any TLS handshake is over."""
        if len(self._known) == 1:
            self._hand_over(caller, self._known[0])
        else:
            caller.await_logon(self._known[0].framer())

    def identify(self, caller: "_Unidentified", messages: list[Message]) -> None:
        values = logon_values(messages)
        gateway = max(self._known, key=lambda one: one.recognises(values))
        if gateway.recognises(values):
            self._hand_over(caller, gateway)
            return
        sender = messages[0].text("SenderCompID")[:64]
        cause = f"SenderCompID {sender} is not a client's" if sender else "it named no client's user"
        self.on_stranger(f"Refused a connection to {self.address}: {cause}.")
        caller.close()

    def _hand_over(self, caller: "_Unidentified", gateway: Acceptor) -> None:
        if gateway in self._serving:
            self.note_idle(gateway.accept(self, caller.release(), caller.data))
        else:
            caller.close()

    def note_idle(self, connection: Accepted) -> None:
        self._idle = [one for one in (*self._idle, connection) if one.idle and not one.closed]
        if len(self._idle) > MAX_IDLE:
            self._idle.pop(0).close(f"more than {MAX_IDLE} connections were waiting to log on")


class _Unidentified(asyncio.Protocol):
    """A new connection, until a gateway takes it over."""

    idle = True

    def __init__(self, listener: Listener) -> None:
        self._listener = listener
        self._timer: asyncio.TimerHandle | None = None
        self._framer: Framer | None = None
        self._handshake: asyncio.Task[None] | None = None
        self.data = b""
        self.closed = False

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        with suppress(OSError):  # asyncio does this only for sockets of its own making
            transport.get_extra_info("socket").setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._listener.note_idle(self)
        if tls := self._listener.tls:
            # The server could do this itself, but then nothing would limit the unfinished handshakes.
            self._transport.pause_reading()
            self._handshake = asyncio.create_task(self._start_tls(tls))
        else:
            self._listener.connected(self)

    async def _start_tls(self, tls: ssl.SSLContext) -> None:
        try:
            secured = await asyncio.get_running_loop().start_tls(
                self._transport, self, tls, server_side=True, ssl_handshake_timeout=_HANDSHAKE_SECONDS
            )
        except OSError as error:
            if isinstance(error, ssl.SSLError):
                cause = (error.reason or "an error").replace("_", " ").lower()
                self._listener.on_stranger(
                    f"Refused a connection to {self._listener.address}: TLS failed with {cause}."
                )
            secured = None
        self._handshake = None
        if secured is None or self.closed:
            self.close()
        else:
            self._transport = secured
            self._listener.connected(self)

    def await_logon(self, framer: Framer) -> None:
        self._framer = framer
        self._timer = asyncio.get_running_loop().call_later(LOGON_SECONDS, self.close)
        early, self.data = self.data, b""
        if early:
            self.data_received(early)

    def data_received(self, data: bytes) -> None:
        if self.closed:
            return
        self.data += data
        if self._framer and (messages := self._framer.feed(data)):
            self._listener.identify(self, messages)
        elif len(self.data) > _MAX_LOGON_BYTES:
            self.close()

    def connection_lost(self, exc: Exception | None) -> None:
        self.release()

    def release(self) -> asyncio.Transport:
        self.closed = True
        if self._timer:
            self._timer.cancel()
        return self._transport

    def close(self, reason: str = "") -> None:
        if self._handshake:
            self._handshake.cancel()
        self.release().close()
