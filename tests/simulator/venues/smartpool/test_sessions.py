import asyncio
from decimal import Decimal

import pytest

from protocols.errors import BadInputError
from protocols.settings import split_address
from simulator.exchange import build_exchange
from simulator.model import Side
from tests.support.smartpool import PEG, smartpool
from tests.support.virtual import START, virtual

TEST_REQUEST = b"12\x00\x08\x00\x00\x00\n"
HEARTBEAT = b"02\x00\x08\x00\x00\x00\n"


def logon(sle_id, last=0):
    return b"A2\x00\x18" + last.to_bytes(4, signed=True) + sle_id.ljust(15, b"\x00") + b"\n"


async def answer_to(venue, raw):
    """What the trading port says to these bytes before it hangs up."""
    reader, writer = await asyncio.open_connection(*split_address(venue.connections["trading"].address))
    writer.write(raw)
    answer = await asyncio.wait_for(reader.read(), 1)
    writer.close()
    return answer


@virtual
async def test_each_bad_logon_has_its_reject_code():
    async with smartpool() as venue:
        logons = [logon(b"SLE101A", 1), logon(b"SLE101A", -1), logon(b"NOBODY"), logon(b"SLE102A")]
        answers = [await answer_to(venue, raw) for raw in logons]
        await venue.logon()
        answers.append(await answer_to(venue, logon(b"SLE101A")))
        assert {(answer[:4], len(answer)) for answer in answers} == {(b"j2\x00\x37", 55)}
        assert bytes(answer[12] for answer in answers) == b"22453"
        assert (await venue.order()).types == "a"


@virtual
async def test_what_is_not_the_protocol_costs_the_line():
    async with smartpool() as venue:
        for raw in (
            TEST_REQUEST,
            b"A1" + logon(b"SLE101A")[2:],
            logon(b"SLE101A")[:-1] + b"?",
            b"GET / HTTP/1.1",
        ):
            assert await answer_to(venue, raw) == b""
        dialogue = await answer_to(venue, logon(b"SLE101A") + TEST_REQUEST + b"Z2\x00\x05\n")
        assert dialogue == logon(b"SLE101A") + HEARTBEAT


@virtual
async def test_a_request_out_of_sequence_is_not_carried_out():
    async with smartpool("trading") as venue:
        assert not await venue.order(MsgSeqNum=5)
        assert not venue.connections["trading"].up
        assert not (await venue.exchange.act("state"))["orders"]


@virtual
async def test_the_next_day_closes_the_line_and_counts_from_one():
    async with smartpool("trading") as venue:
        await venue.order()
        await venue.order()
        await venue.order(TimeInForce="IOC")
        assert not await venue.staff("next_day") and not venue.connections["trading"].up
        assert (await venue.logon()).types == "j"
        heard = await venue.logon(LastMsgSeqNum=0)
        assert (heard.types, heard.all("LastMsgSeqNum"), heard.all("MsgSeqNum")) == ("A44", ["0"], ["1", "2"])


@virtual
async def test_a_replay_is_the_same_bytes_with_what_happened_meanwhile():
    async with smartpool("trading") as venue:
        [first], [second] = await venue.order(), await venue.order()
        venue.connections["trading"].logout()
        await venue.staff("cancel_all", gateway="trading")
        reply, *replayed = await venue.logon(LastMsgSeqNum=first.get("MsgSeqNum"))
        assert reply.get("LastMsgSeqNum") == 2
        assert replayed[0].raw == second.raw
        assert [(message.type, message.get("MsgSeqNum")) for message in replayed] == [
            ("a", 2),
            ("4", 3),
            ("4", 4),
        ]


@virtual
async def test_a_failover_forgets_loses_and_repeats_as_many_as_asked():
    async with smartpool("trading") as venue:
        link = venue.connections["trading"]
        link.settings.resend = False
        await venue.staff("fail_in_flow", gateway="trading", sound=3, uncounted=1, lost=2, repeated=2)
        for client_id in range(1, 10):
            link.send("NewOrder", PEG | {"ClOrdID": client_id})
        assert (await venue.heard()).all("ClOrdID") == ["1", "2", "3"]
        reply, *backlog = after = await venue.logon()
        assert (link.address, reply.get("LastMsgSeqNum")) == (link.settings.addresses[1], 3)
        assert [(m.get("MsgSeqNum"), m.get("ClOrdID")) for m in backlog] == [(4, 2), (5, 3), (6, 4)]
        assert after.types == "Aaaa"
        assert [(await venue.order(ClOrdID=again)).types for again in (4, 5)] == ["8", "a"]


@virtual
async def test_a_failing_gateway_dies_even_if_the_flow_stops():
    async with smartpool("trading") as venue:
        await venue.staff("fail_in_flow", gateway="trading", sound=0)
        await venue.order()
        with pytest.raises(BadInputError, match="failing already"):
            await venue.staff("fail_in_flow", gateway="trading")
        await venue.heard(3)
        assert (await venue.logon()).types == "Aa8"


async def test_the_numbers_start_again_after_midnight_in_paris():
    now = [START]
    exchange = build_exchange("smartpool.venue", clock=lambda: now[0])
    gateway = exchange.gateway("trading")
    exchange.create_trade("trading", "main", Side.BUY, 50, Decimal(10))
    now[0] += 12.9 * 3600
    assert gateway.sequence()["next_in"] == 2
    now[0] += 0.2 * 3600
    assert gateway.sequence()["next_in"] == 1
