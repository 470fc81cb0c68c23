import asyncio
import random
import socket
import ssl
from contextlib import asynccontextmanager

import pytest
import trustme

from protocols.errors import LineError
from protocols.net.proxy import FIRM, VENUE, Forwarder, Relay, Route
from protocols.settings import GatewaySettings, split_address


def route_to(port, **settings):
    address = f"127.0.0.1:{port}"
    return Route("trading", address, GatewaySettings(addresses=[address], **settings))


async def echo(reader, writer):
    while data := await reader.read(65536):
        writer.write(data)
        await writer.drain()
    writer.close()


@asynccontextmanager
async def venue(handler=echo, **options):
    async with await asyncio.start_server(handler, "127.0.0.1", 0, **options) as server:
        yield server.sockets[0].getsockname()[1]


@asynccontextmanager
async def forwarding(route):
    copies = []
    forwarder = Forwarder(copies.append)
    try:
        yield split_address(await forwarder.open(0, route)), copies
    finally:
        forwarder.close()


async def exchange(address, data):
    reader, writer = await asyncio.open_connection(*address)
    writer.write(data)
    writer.write_eof()
    answer = await reader.read()
    writer.close()
    return answer


async def test_any_bytes_pass_unchanged_while_nobody_takes_the_copies():
    data = random.Random(1).randbytes(3_000_000)
    async with venue() as port:
        relay = await Relay.start([route_to(port)])
        assert await exchange(split_address(relay.addresses[0]), data) == data
        stopping = asyncio.create_task(relay.stop())
        copies = [copy async for batch in relay.copies() for copy in batch]
        await stopping
    for side in (FIRM, VENUE):
        assert b"".join(copy.data for copy in copies if copy.side == side) == data
    assert [(copy.kind, copy.side) for copy in copies if not copy.data] == [
        ("connected", FIRM),
        ("closed", FIRM),
    ]


async def test_a_port_in_use_is_refused_in_words():
    async with venue() as port:
        route = route_to(port)
        with pytest.raises(LineError, match=f"Cannot listen on 127.0.0.1:{port}"):
            await Relay.start([Route("trading", route.venue, route.settings, port=port)])


async def test_a_venue_that_is_down_closes_the_applications_line():
    with socket.socket() as not_listening:
        not_listening.bind(("127.0.0.1", 0))
        async with forwarding(route_to(not_listening.getsockname()[1])) as (address, copies):
            reader, writer = await asyncio.open_connection(*address)
            assert await reader.read() == b""
            writer.close()
    assert [copy.kind for copy in copies] == ["unreachable"]


async def test_the_venues_last_words_arrive_before_its_close():
    async def dismiss(reader, writer):
        writer.write(b"goodbye")
        writer.close()

    async with venue(dismiss) as port, forwarding(route_to(port)) as (address, copies):
        reader, writer = await asyncio.open_connection(*address)
        assert await reader.read() == b"goodbye"
        writer.close()
    assert [(copy.kind, copy.side) for copy in copies] == [
        ("connected", FIRM),
        ("data", VENUE),
        ("closed", VENUE),
    ]


async def test_the_relay_speaks_tls_to_the_venue(tmp_path):
    authority, context = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    async with (
        venue(ssl=context) as port,
        forwarding(route_to(port, tls={"ca_file": tmp_path / "ca.pem"})) as (address, _),
    ):
        reader, writer = await asyncio.open_connection(*address)
        writer.write(b"plain")
        assert await reader.readexactly(5) == b"plain"
        writer.close()


async def test_a_feed_is_passed_on():
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    async with forwarding(route_to(port, transport="udp")) as (address, copies):
        with (
            socket.socket(type=socket.SOCK_DGRAM) as application,
            socket.socket(type=socket.SOCK_DGRAM) as feed,
        ):
            application.bind(address)
            application.setblocking(False)
            feed.sendto(b"tick", ("127.0.0.1", port))
            assert await asyncio.get_running_loop().sock_recv(application, 99) == b"tick"
    assert [(copy.side, copy.data) for copy in copies] == [(VENUE, b"tick")]
