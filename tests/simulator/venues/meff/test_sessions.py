"""Section 2.2 of MEFF's guide, with the firm's own session on the other end."""

import pytest

from protocols.errors import LineError
from tests.support.meff_firm import CLIENT_DATA, BinaryMember, FixMember, told


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"Text": "SOMETHING-ELSE"}, "TAIC"),
        ({"Text": ""}, "TAIC"),
        ({"Username": "T900999"}, "Username"),
        ({"Password": "wrong"}, "password"),
    ],
)
async def test_a_fix_logon_needs_the_taic_and_the_trader(meff, fields, words):
    member = FixMember(meff)
    await member.logon(**fields)
    assert not member.connection.up and words in member.connection.last_reason
    assert told(await member.logon(), "MaxMsgPerSecond")[0] == "500"
    member.connection.drop()


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"SoftwareName": "OTHER"}, "BadCredentials"),
        ({"Password": "wrong"}, "BadCredentials"),
        ({"ProtocolVersion": "B0.1"}, "BadVersion"),
        ({"ExpectedSequenceNumber": 2}, "BadSequenceNumber"),
    ],
)
async def test_a_binary_logon_is_refused_with_its_reason(meff, fields, reason):
    assert told(await BinaryMember(meff, "binary").logon(**fields), "LogoutReason") == [reason]


async def test_a_second_binary_logon_displaces_the_first(meff, binary):
    second = BinaryMember(meff, "binary")
    await second.logon()
    await binary.wait_for(lambda: not binary.connection.up)
    assert told(binary.unread, "LogoutReason") == ["Displaced"] and second.connection.up
    second.connection.drop()


async def test_fix_heartbeats_come_only_in_answer_to_a_test_request(meff, fix, clock):
    gateway = meff.gateways["trading"]
    clock.now += 31
    gateway.tick(gateway.connections[0], clock.now)
    assert await fix.news() == []
    assert told(await fix.ask("TestRequest", TestReqID="hello"), "name", "TestReqID") == ["Heartbeat hello"]


@pytest.mark.parametrize("name", ["trading", "binary"])
async def test_a_silent_firm_is_disconnected(meff, fix, binary, clock, name):
    gateway = meff.gateways[name]
    gateway.tick(gateway.connections[0], clock.now + 100)
    assert not gateway.online


@pytest.mark.parametrize(("limit", "buffer"), [(10, 6), (5, 3)])
async def test_the_throttle_buffers_half_the_limit_plus_one_and_rejects_the_rest(fix, clock, limit, buffer):
    await fix.staff("throttle", gateway="trading", per_second=limit)  # the session still believes in 500
    for number in range(limit + buffer + 2):
        fix.connection.send("NewOrderSingle", fix.order_fields(ClOrdID=number + 1))
    assert told(await fix.news(), "name") == ["ExecutionReport"] * limit + ["Reject"] * 2
    assert [order.status for order in fix.blotter.orders].count("Rejected") == 2
    clock.now += 1
    await fix.wait_for(lambda: len(fix.unread) == buffer)
    assert told(await fix.news(), "ClOrdID") == [str(limit + 1 + n) for n in range(buffer)]


async def test_the_binary_throttle_rejects_with_reason_31(binary, clock):
    clock.now += 1
    await binary.staff("throttle", gateway="binary", per_second=2)
    answers = [answer for _ in range(5) for answer in await binary.order()]
    assert told(answers, "ExecType", "SessionRejectReason") == ["New", "New", "Throttled"]
    assert [order.status for order in binary.blotter.orders] == ["New", "New", "Sent", "Sent", "Rejected"]


async def test_a_firm_that_keeps_to_the_announced_limit_is_never_rejected(meff, clock):
    await meff.act("throttle", {"gateway": "trading", "per_second": 4})
    member = FixMember(meff)
    await member.logon()
    for _ in range(11):
        member.connection.send("NewOrderSingle", member.order_fields())
    for sent in (2, 6, 10, 11):  # the logon and one probe took two places in the first second
        await member.wait_for(lambda sent=sent: len(member.unread) == sent)
        clock.now += 1
    assert told(member.unread, "ExecType") == ["New"] * 11
    member.connection.drop()


async def test_in_an_outage_only_test_requests_are_answered(fix):
    assert told(await fix.staff("outage"), "StatusValue") == ["Down"]
    with pytest.raises(LineError, match="outage"):
        await fix.order()
    fix.connection.session.transmit(
        "NewOrderSingle", fix.order_fields(), fix.clock()
    )  # as a careless firm would
    assert told(await fix.ask("TestRequest", TestReqID="alive"), "name") == ["Heartbeat"]
    assert told(await fix.staff("end_outage"), "StatusValue") == ["Connected"]
    assert told(await fix.order(), "ExecType") == ["New"]


@pytest.mark.parametrize("protocol", ["fix", "binary"])
async def test_after_five_seconds_of_outage_the_firm_moves_to_the_other_gateway(fix, binary, clock, protocol):
    member = fix if protocol == "fix" else binary
    primary, secondary = member.connection.settings.addresses
    await member.staff("outage", everywhere=False)
    clock.now += 5
    await member.wait_for(lambda: not member.connection.up)
    assert member.connection.address == primary and "other gateway" in member.connection.last_reason
    await member.drop()
    await member.logon()
    assert member.connection.address == secondary
    assert told(await member.order(), "ExecType") == ["New"]


async def test_fix_resumes_after_the_last_report_received(fix):
    [ack] = await fix.order()
    await fix.drop()
    await fix.staff("trade_against", order_id=ack["OrderID"], quantity=4)
    logon, *rest = await fix.logon()
    assert (logon["MsgSeqNum"], logon["ApplID"], logon["ApplSeqNum"]) == ("1", ack["ApplID"], "1")
    assert told([each for each in rest if "ExecID" in each], "ApplSeqNum", "ExecType") == ["2 Trade"]


async def test_fix_sends_the_whole_day_to_a_logon_with_no_point_and_the_blotter_counts_it_once(fix):
    [ack] = await fix.order()
    await fix.staff("trade_against", order_id=ack["OrderID"], quantity=4)
    await fix.drop()
    again = [each for each in await fix.logon(ApplID="", ApplSeqNum="") if "ExecID" in each]
    assert [(each["ExecType"], each["duplicate"]) for each in again] == [("New", True), ("Trade", True)]
    assert fix.blotter.orders[0].filled == 4


async def test_binary_resumes_from_the_number_asked_for(binary):
    [first], [second] = await binary.order(), await binary.order()
    await binary.drop()
    again = await binary.logon(ExpectedSequenceNumber=second["SequenceNumber"], Subscriptions=0)
    assert told(again, "name") == ["LogonResponse", "OrderStatus", "NetworkStatus"]
    assert again[1] == second | {"duplicate": True} and again[1]["OrderID"] != first["OrderID"]
    assert again[2]["SequenceNumber"] == second["SequenceNumber"]  # it repeats the last number


async def test_a_disconnection_cancels_flagged_orders_and_every_quote(meff, fix):
    await fix.order(ClOrdID="goes", ExecInst="CancelOnDisconnect")
    await fix.order(ClOrdID="stays", ExecInst="Persist")
    await fix.register("QuoteParameters")
    await fix.quote()
    await fix.drop()
    assert [order["client_id"] for order in (await meff.act("state"))["orders"]] == ["stays"]
    await fix.logon()
    assert [row.client_id for row in fix.blotter.live_rows()] == ["stays"]


async def test_binary_persistence_decides_what_survives(binary):
    await binary.order(OrderID=1, Persistence="CancelOnDisconnect")
    await binary.order(OrderID=2)
    await binary.quote()
    await binary.drop()
    missed = [each for each in await binary.logon() if "ExecType" in each]
    assert told(missed, "name", "OrdRejReason") == ["QuoteStatus Disconnected", "OrderStatus Disconnected"]
    assert [row.client_id for row in binary.blotter.live_rows()] == ["2"]


async def test_subscriptions_end_with_the_connection(fix, binary):
    assert told(await fix.staff("halt", instrument="main"), "SecurityTradingStatus", "HaltReason") == [
        "NotTradable Surveillance"
    ]
    assert told(await binary.news(), "NonAvailabilityReason") == ["Surveillance"]
    for member, unsubscribed in ((fix, {"AutoSubscriptionsID": ""}), (binary, {"Subscriptions": 0})):
        await member.drop()
        assert told(await member.logon(**unsubscribed), "name")[1:] == ["NetworkStatus"]
    assert await fix.staff("session_phase", phase="volatility_auction") == await binary.news() == []


@pytest.mark.parametrize(
    ("raw", "answer"),
    [
        ("0300 30", []),
        ("0700 30 00000000", []),
        ("0500 46 0100", ["BadSize"]),
        ("0800 0A 00000000 01", ["UnknownType"]),
    ],
)
async def test_the_binary_server_takes_either_heartbeat_and_rejects_bad_frames(binary, raw, answer):
    binary.connection.send_raw(bytes.fromhex(raw))
    assert told(await binary.news(), "SessionRejectReason") == answer


async def test_an_impossible_length_ends_the_binary_session(binary):
    binary.connection.send_raw(bytes.fromhex("ffff 44"))
    await binary.wait_for(lambda: not binary.connection.up)
    assert "impossible" in binary.unread[0]["Text"]


async def test_the_binary_server_takes_nothing_before_a_logon(meff):
    member = BinaryMember(meff, "binary")
    await member.connection.connect()
    member.connection.send_raw(member.dialect.codec.encode("ClientDataParameters", CLIENT_DATA))
    await member.wait_for(lambda: member.unread)
    assert told(member.unread, "SessionRejectReason") == ["WrongState"]
    member.connection.drop()
