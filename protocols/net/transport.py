"""Opening a socket: TCP, TLS or a UDP feed, with failures put into words."""

import asyncio
import ipaddress
import os
import socket
import ssl
from collections.abc import AsyncIterator, Callable
from functools import partial
from typing import Any
from urllib.parse import unquote, urlsplit

from protocols.errors import BadInputError, LineError
from protocols.net.backpressure import when_idle
from protocols.settings import GatewaySettings, Tls, split_address, split_local_address

CONNECT_SECONDS = 5.0
HANG_UP_SECONDS = 0.1
_STRICT_X509_CODES = range(80, 95)  # OpenSSL's, for the checks that Python 3.13 turned on
READ_BYTES = 48 << 10
"""The most that one turn of the loop reads, so that a backlog cannot hold up timers and keys."""
_LEAST_READ = 4 << 10
READ_MESSAGES = 128
"""In a flood of short messages, about the most that one turn reads."""
GATHER_SECONDS = 0.003
"""In a flood, the rest after a read that left nothing behind. A read costs as much as five messages."""


class RouteError(OSError):
    """The proxy or the local address is at fault, not the venue."""


class Transport(asyncio.BufferedProtocol, asyncio.DatagramProtocol):
    """Hands one connection's bytes, and its end, to two callbacks, until it is closed from our side."""

    def __init__(self, on_data: Callable[[bytes], None], on_lost: Callable[[str], None]) -> None:
        self._on_data, self._on_lost = on_data, on_lost
        self._transport: asyncio.BaseTransport | None = None
        self._early: list[bytes | str] | None = []
        self._closed = False
        self._buffer = memoryview(bytearray(READ_BYTES))
        self._read_bytes = READ_BYTES

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = transport

    async def check_alive(self, address: str) -> None:
        """A tunnel or relay in front of a dead gateway accepts and hangs up. That is a refusal too."""
        try:
            await asyncio.sleep(HANG_UP_SECONDS)
        except asyncio.CancelledError:
            self.close()
            raise
        if self._early and isinstance(self._early[0], str):
            raise LineError(f"{address}: it accepted the connection and closed it at once")

    def start(self) -> None:
        """Begin delivering, first what arrived before the owner was ready."""
        early, self._early = self._early or [], None
        for item in early:
            self._deliver(item)

    def get_buffer(self, sizehint: int) -> memoryview:
        return self._buffer[: self._read_bytes]

    def buffer_updated(self, nbytes: int) -> None:
        self._deliver(bytes(self._buffer[:nbytes]))

    def pace(self, size: int, messages: int) -> None:
        """After a read of a flooded stream, stop reading until the loop is idle."""
        transport, backlog = self._transport, size >= self._read_bytes
        if not (isinstance(transport, asyncio.ReadTransport) and transport.is_reading()):
            return
        self._read_bytes = min(max(size * READ_MESSAGES // max(messages, 1), _LEAST_READ), READ_BYTES)
        transport.pause_reading()
        resume = partial(when_idle, lambda: None if transport.is_closing() else transport.resume_reading())
        if backlog:
            resume()
        else:
            asyncio.get_running_loop().call_later(GATHER_SECONDS, resume)

    def datagram_received(self, data: bytes, addr: object) -> None:
        self._deliver(data)

    def connection_lost(self, exc: Exception | None) -> None:
        self._deliver(explain(exc) if isinstance(exc, OSError) else "the other side closed the line")

    def _deliver(self, item: bytes | str) -> None:
        if self._early is not None:
            self._early.append(item)
        elif not self._closed:
            self._on_lost(item) if isinstance(item, str) else self._on_data(item)

    def write(self, data: bytes) -> None:
        if isinstance(self._transport, asyncio.WriteTransport) and not self._transport.is_closing():
            self._transport.write(data)

    def close(self) -> None:
        self._closed = True
        if self._transport:
            self._transport.close()


def tls_context(tls: Tls) -> ssl.SSLContext:
    try:
        context = ssl.create_default_context(cafile=tls.ca_file)
    except OSError as error:
        raise BadInputError(f"tls.ca_file {tls.ca_file} cannot be used: {error.strerror}.") from None
    if not tls.strict_x509:
        context.verify_flags &= ~ssl.VERIFY_X509_STRICT
    if tls.certificate:
        try:
            # An empty password makes an encrypted key fail, where OpenSSL would prompt on the terminal.
            context.load_cert_chain(tls.certificate, tls.key, password="")
        except OSError as error:
            reason = f"tls.certificate {tls.certificate} or its unencrypted key cannot be used"
            raise BadInputError(f"{reason}: {error.strerror}.") from None
    return context


async def connect(
    protocol: asyncio.BaseProtocol, host: str, port: int, settings: GatewaySettings, *, tls: bool = True
) -> asyncio.Transport:
    """Open a TCP connection from the gateway's local address and through its proxy, if it has them."""
    options: dict[str, Any] = {}
    if settings.tls and tls:
        options = {"ssl": tls_context(settings.tls), "server_hostname": settings.tls.server_name or host}
    local = split_local_address(settings.local_address)
    if local:
        _check_local_address(local)
    if settings.proxy:
        options["sock"] = await _through_proxy(host, port, settings, local)
    else:
        options |= {"host": host, "port": port, "local_addr": local}
    transport, _ = await asyncio.get_running_loop().create_connection(lambda: protocol, **options)
    return transport


def _check_local_address(local: tuple[str, int]) -> None:
    try:
        with socket.socket(socket.AF_INET6 if ":" in local[0] else socket.AF_INET) as trial:
            trial.bind(local)
    except OSError as error:
        raise RouteError(f"local_address {local[0]} cannot be used ({error.strerror})") from None


async def _through_proxy(
    host: str, port: int, settings: GatewaySettings, local: tuple[str, int] | None
) -> socket.socket:
    import python_socks  # here, since few gateways have a proxy
    from python_socks.async_.asyncio import Proxy

    url = urlsplit(settings.proxy)
    kind, password = (
        python_socks.ProxyType[url.scheme.upper()],
        os.environ.get(settings.proxy_password_env or ""),
    )
    proxy = Proxy(kind, url.hostname or "", url.port or 0, unquote(url.username or "") or None, password)
    try:
        return await proxy.connect(host, port, CONNECT_SECONDS - 0.5, local_addr=local)
    except (python_socks.ProxyError, python_socks.ProxyTimeoutError, OSError, ValueError) as error:
        raise RouteError(f"the proxy {url.hostname}:{url.port} gave no connection ({error})") from None


async def open_transport(transport: Transport, address: str, settings: GatewaySettings) -> None:
    host, port = split_address(address)
    try:
        async with asyncio.timeout(CONNECT_SECONDS):
            if settings.transport == "udp":
                feed = _feed_socket(host, port, settings)
                await asyncio.get_running_loop().create_datagram_endpoint(lambda: transport, sock=feed)
            else:
                await connect(transport, host, port, settings)
    except (OSError, UnicodeError) as error:
        raise LineError(f"{address}: {explain(error)}") from error


async def probe(address: str, settings: GatewaySettings) -> AsyncIterator[str]:
    """Open a connection and close it again, naming each stage as it begins. A failure raises OSError."""
    (host, port), loop = split_address(address), asyncio.get_running_loop()
    if not settings.proxy:  # a proxy may know names that this machine does not
        yield "resolve"
        try:
            await asyncio.wait_for(loop.getaddrinfo(host, port), CONNECT_SECONDS)
        except (UnicodeError, TimeoutError):
            raise socket.gaierror from None
    yield "connect"
    if settings.transport == "udp":
        _feed_socket(host, port, settings).close()
        return
    protocol = asyncio.Protocol()
    plain = await asyncio.wait_for(connect(protocol, host, port, settings, tls=False), CONNECT_SECONDS)
    try:
        if settings.tls:
            yield "handshake"
            context, name = tls_context(settings.tls), settings.tls.server_name or host
            await asyncio.wait_for(
                loop.start_tls(plain, protocol, context, server_hostname=name), CONNECT_SECONDS
            )
    finally:
        plain.close()


def _feed_socket(host: str, port: int, settings: GatewaySettings) -> socket.socket:
    group = socket.gethostbyname(host)
    multicast = ipaddress.ip_address(group).is_multicast
    feed = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    try:
        feed.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        # Windows cannot bind to a group's address.
        feed.bind((settings.interface if multicast and os.name == "nt" else group, port))
        if multicast:
            membership = socket.inet_aton(group) + socket.inet_aton(settings.interface)
            feed.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, membership)
    except OSError:
        feed.close()
        raise
    return feed


def fails_only_strictly(error: Exception) -> bool:
    return isinstance(error, ssl.SSLCertVerificationError) and error.verify_code in _STRICT_X509_CODES


def explain(error: Exception) -> str:
    if isinstance(error, RouteError):
        return str(error)
    if isinstance(error, ssl.SSLCertVerificationError) and fails_only_strictly(error):
        return (
            f"a certificate breaks a rule that Python enforces from 3.13 ({error.verify_message}); "
            "tls.strict_x509 = false relaxes only those rules"
        )
    if isinstance(error, ssl.SSLCertVerificationError):
        return f"the venue's certificate was not trusted ({error.verify_message})"
    if isinstance(error, ssl.SSLError):
        return f"the TLS handshake failed ({error.reason or error})"
    if isinstance(error, socket.gaierror | UnicodeError):
        return "the host name does not resolve"
    if isinstance(error, TimeoutError):
        return "no answer; a firewall may be dropping the connection"
    if isinstance(error, ConnectionRefusedError):
        return "connection refused; nothing is listening on that port"
    if isinstance(error, ConnectionError):
        return "the other side reset the line"
    return str(error)
