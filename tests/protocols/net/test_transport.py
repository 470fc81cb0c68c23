"""Reaching a gateway from a chosen address, through a proxy, and past a plain private CA."""

import asyncio
import ssl
import sys
from datetime import UTC, datetime, timedelta

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from pydantic import ValidationError

from protocols.errors import LineError
from protocols.net.transport import READ_MESSAGES, Transport, open_transport
from protocols.settings import GatewaySettings


async def greeted(greet, tls=None, to="127.0.0.1:{port}", **settings):
    """What a server on loopback, which may be playing a proxy, first says to us."""

    async def serve(reader, writer):
        writer.write(await greet(reader, writer))
        writer.close()

    async with await asyncio.start_server(serve, "127.0.0.1", 0, ssl=tls) as server:
        port, heard = server.sockets[0].getsockname()[1], asyncio.Queue()
        settings = {
            key: value.format(port=port) if key == "proxy" else value for key, value in settings.items()
        }
        settings["tls"] = settings.pop("trust", None)
        transport, address = Transport(heard.put_nowait, heard.put_nowait), to.format(port=port)
        await open_transport(transport, address, GatewaySettings(addresses=address, **settings))
        transport.start()
        try:
            return await heard.get()
        finally:
            transport.close()


async def caller(reader, writer):
    return writer.get_extra_info("peername")[0].encode()


@pytest.mark.skipif(sys.platform == "darwin", reason="macOS has one loopback address")
async def test_a_connection_comes_from_the_local_address():
    assert await greeted(caller, local_address="127.0.0.2") == b"127.0.0.2"


async def socks5(reader, writer):
    await reader.readexactly(3)
    writer.write(b"\x05\x00")
    name = await reader.readexactly((await reader.readexactly(5))[4])
    port = int.from_bytes(await reader.readexactly(2))
    writer.write(b"\x05\x00\x00\x01" + bytes(6))
    await asyncio.sleep(0.05)
    return b"%b:%d" % (name, port)


async def http(reader, writer):
    request = await reader.readuntil(b"\r\n\r\n")
    writer.write(b"HTTP/1.1 200 OK\r\n\r\n")
    await asyncio.sleep(0.05)
    return request.split()[1]


@pytest.mark.parametrize("proxy", [socks5, http])
async def test_the_proxy_is_asked_for_the_venue_by_name(proxy):
    url = f"{proxy.__name__}://127.0.0.1:{{port}}"
    assert await greeted(proxy, to="venue.invalid:4001", proxy=url) == b"venue.invalid:4001"


async def test_a_proxy_that_refuses_is_named():
    async def refuse(reader, writer):
        await reader.readuntil(b"\r\n\r\n")
        return b"HTTP/1.1 403 Forbidden\r\n\r\n"

    with pytest.raises(LineError, match=r"the proxy 127\.0\.0\.1.*403"):
        await greeted(refuse, to="venue.invalid:4001", proxy="http://127.0.0.1:{port}")


@pytest.mark.parametrize("url", ["127.0.0.1:1080", "socks5://127.0.0.1", "http://me:sesame@127.0.0.1:1"])
def test_a_proxy_needs_its_kind_and_port_and_no_password(url):
    with pytest.raises(ValidationError):
        GatewaySettings(addresses="127.0.0.1:1", proxy=url)


@pytest.fixture
def plain_ca(tmp_path, monkeypatch):
    """A CA and a server's certificate with no key identifiers, under the defaults of Python 3.13."""
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)

    def certificate(name, extension):
        subject, issuer = (x509.Name.from_rfc4514_string(f"CN={each}") for each in (name, "CA"))
        span = now - timedelta(1), now + timedelta(1)
        builder = x509.CertificateBuilder(issuer, subject, key.public_key(), len(name), *span)
        return builder.add_extension(extension, False).sign(key, hashes.SHA256()).public_bytes(pem)

    def strict_context(**options):
        context = create_context(**options)
        context.verify_flags |= ssl.VERIFY_X509_STRICT
        return context

    pem, create_context = serialization.Encoding.PEM, ssl.create_default_context
    monkeypatch.setattr(ssl, "create_default_context", strict_context)
    (tmp_path / "ca.pem").write_bytes(certificate("CA", x509.BasicConstraints(True, None)))
    own = certificate("venue", x509.SubjectAlternativeName([x509.DNSName("venue.invalid")]))
    secret = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    (tmp_path / "venue.pem").write_bytes(own + secret)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(tmp_path / "venue.pem")
    return context, {"ca_file": tmp_path / "ca.pem", "server_name": "venue.invalid"}


async def test_a_plain_private_ca_is_named_as_the_cause_and_only_that_can_be_relaxed(plain_ca):
    context, trust = plain_ca
    with pytest.raises(LineError, match=r"tls\.strict_x509 = false"):
        await greeted(caller, context, trust=trust)
    assert await greeted(caller, context, trust=trust | {"strict_x509": False}) == b"127.0.0.1"
    with pytest.raises(LineError, match="not trusted"):
        await greeted(caller, context, trust=trust | {"strict_x509": False, "server_name": "other.invalid"})


@pytest.mark.parametrize("tls", [False, True])
async def test_a_flood_of_short_messages_is_read_whole_and_a_little_at_a_time(tls, plain_ca):
    context, trust = (plain_ca[0], plain_ca[1] | {"strict_x509": False}) if tls else (None, None)
    size, reads, ended = 50, [], asyncio.Event()
    flood = b"".join(b"%0*d" % (size, number) for number in range(5000))

    def serve(reader, writer):
        writer.write(flood)
        writer.close()

    def take(data):
        reads.append(data)
        transport.pace(len(data), -(-len(data) // size))

    async with await asyncio.start_server(serve, "127.0.0.1", 0, ssl=context) as server:
        transport = Transport(take, lambda reason: ended.set())
        transport.start()
        address = f"127.0.0.1:{server.sockets[0].getsockname()[1]}"
        await open_transport(transport, address, GatewaySettings(addresses=address, tls=trust))
        await ended.wait()
    assert b"".join(reads) == flood
    assert max(map(len, reads[1:])) <= READ_MESSAGES * size
