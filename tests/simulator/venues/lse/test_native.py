"""The native gateway's own rules. The checklist covers the paths that go well."""

import time

import pytest

from simulator.exchange import start_exchange
from simulator.venues.lse import recovery as recovery_module
from tests.support.lse_firm import column
from tests.support.lse_native import MAIN, PARTY, Member


@pytest.fixture
async def venue():
    exchange = await start_exchange("lse.native")
    yield exchange
    await exchange.close()


@pytest.fixture
async def member(venue):
    member = Member(venue, "trading")
    await member.logon()
    yield member
    member.connection.drop()


@pytest.fixture
async def recovery(venue):
    member = Member(venue, "recovery")
    yield member
    member.connection.drop()


@pytest.mark.parametrize(
    ("fields", "statuses"),
    [
        ({"Password": "wrong"}, []),
        ({"Username": "NOBODY"}, []),
        ({"NewPassword": "nodigits!"}, ["NewPasswordRefused"]),
    ],
)
async def test_refused_logons(venue, fields, statuses):
    member = Member(venue, "trading")
    assert column(await member.logon(**fields), "LogonStatus") == statuses
    assert not member.connection.up
    assert column(await member.logon(), "LogonStatus") == ["Accepted"]
    assert column(await Member(venue, "trading").logon(), "LogonStatus") == ["AlreadyLoggedOn"]
    member.connection.drop()


async def test_a_message_before_the_logon_is_rejected_but_the_line_stays(venue):
    member = Member(venue, "trading")
    await member.connection.connect()
    member.connection.send_raw(b"\x02\x01\x000")
    assert column(await member.logon(), "name")[0] == "Reject"
    member.connection.drop()


@pytest.mark.parametrize(
    ("fields", "code", "field"),
    [
        ({"ClOrdID": ""}, "FieldMissing", "ClOrdID"),
        ({"Side": 0}, "InvalidValue", "Side"),
        ({"TimeInForce": 1}, "InvalidValue", "TimeInForce"),
        ({"Account": "caf\xe9"}, "InvalidValue", "Account"),
        ({"Price": 0}, "InvalidValue", "Price"),
        ({"OrdType": "Stop"}, "InvalidValue", "StopPx"),
        ({"Offset": 5}, "InvalidValue", "Offset"),
        ({"ExecutingTrader": 0}, "InvalidValue", "ExecutingTrader"),
        ({"ClientID": 77}, "InvalidValue", "PartyRoleQualifiers"),
    ],
)
async def test_the_gateway_rejects_a_bad_field_by_name(member, fields, code, field):
    assert column(await member.order(**fields), "name", "RejectCode", "Text") == [("Reject", code, field)]


async def test_each_later_fault_has_its_own_answer(member):
    assert column(await member.order(SecurityID=9), "name", "ApplID") == [("BusinessMessageReject", "0")]
    assert column(await member.order(price="99.51"), "name", "ExecType") == [("ExecutionReport", "Rejected")]
    answers = await member.ask("F", ClOrdID="C", OrigClOrdID="none", Side="Buy", **MAIN)
    assert column(answers, "name", "OrderID") == [("OrderCancelReject", "NONE")]


async def test_a_wrong_length_is_rejected_and_an_impossible_one_ends_the_session(member):
    member.connection.send_raw(b"\x02\x03\x00Dxx")
    assert column(await member.news(), "Text", "ClOrdID") == [("MessageLength", "")]
    member.connection.send_raw(b"\x02\xff\xff0")
    assert column(await member.until(), "name") == ["Reject"]


async def test_the_throttle_rejects_the_excess(venue, member):
    await venue.act("throttle", {"gateway": "trading", "per_second": 1})
    answers = await member.order() + await member.order()
    assert column(answers, "ExecType", "RejectCode") == [("New", None), (None, "RateExceeded")]


async def quote(member, client_id, bid="99.5", offer="100.5"):
    return await member.ask(
        "S", ClOrdID=client_id, BidPx=bid, BidSize=10, OfferPx=offer, OfferSize=10, **PARTY
    )


async def test_a_new_quote_reports_only_the_side_that_changed_and_one_cancel_removes_both(member):
    bid, offer = await quote(member, "Q1")
    changed = await quote(member, "Q2", offer="100.6")
    assert column(changed, "ExecType", "OrderID") == [("Replaced", offer["OrderID"])]
    assert column(await quote(member, "Q3", bid="100.7"), "ExecType") == ["Rejected"]
    cancelled = await member.ask("F", ClOrdID="C", OrderID=bid["OrderID"], Side="Sell", **MAIN)
    assert column(cancelled, "ExecType", "ClOrdID", "Side") == [
        ("Canceled", "C", "Buy"),
        ("Canceled", "C", "Sell"),
    ]


@pytest.mark.parametrize(("scope", "gone"), [("Orders", ["Buy"]), ("Quotes", ["Buy", "Sell"])])
async def test_a_mass_cancel_takes_orders_or_quotes(member, scope, gone):
    await member.order()
    await quote(member, "Q1")
    answers = await member.ask("q", ClOrdID="M", MassCancelRequestType="All", MassCancelScope=scope)
    assert column(answers, "Side") == [None, *gone, None, None, None]
    assert set(column(answers, "ClOrdID")) == {"M"}


async def test_a_market_maker_can_cancel_an_rfq_quote(venue, member):
    request = await venue.act("send_rfq", {"instrument": "main", "side": "Buy", "quantity": 10})
    about = {"RFQID": request["rfq_id"]}
    await member.ask("d", QuoteMsgID="Q", OfferPx=100, OfferSize=10, **about, **PARTY)
    answers = await member.ask("F", ClOrdID="C", OrigClOrdID="Q", Side="Sell", **about, **MAIN)
    assert column(answers, "name", "QuoteAckStatus") == [("QuoteAck", "Accepted")]
    assert not venue.market.quotes


async def test_an_rfq_trade_cancel_has_a_status_that_the_specification_lists(venue, member):
    request = await venue.act("send_rfq", {"instrument": "main", "side": "Buy", "quantity": 10})
    await member.ask("d", QuoteMsgID="Q", OfferPx=100, OfferSize=10, RFQID=request["rfq_id"], **PARTY)
    await venue.act("hit_quote", request)
    await member.news()
    await venue.act("bust_trade", {"trade_id": list(venue.market.trades)[-1]})
    assert column(await member.news(), "ExecType", "OrdStatus")[0] == ("TradeCancel", "Canceled")


async def test_the_real_time_channel_changes_a_password_and_demands_that_of_an_issued_one(venue, member):
    await member.drop()
    await venue.act("issue_password", {"gateway": "trading"})
    assert await member.logon() == []
    assert column(await member.logon(NewPassword="weak"), "LogonStatus") == ["NewPasswordRefused"]
    assert column(await member.logon(NewPassword="Changed-22"), "LogonStatus") == ["Accepted"]
    assert venue.gateway("trading").user.password == "Changed-22"


async def test_recovery_needs_the_real_time_channel(recovery):
    assert column(await recovery.logon(), "LogonStatus") == ["NoRealTimeSession"]


async def test_recovery_repeats_from_the_number_given_and_only_auto_cancel_orders_expire(member, recovery):
    [first] = await member.order(AutoCancel="AsConfigured")
    await member.order(AutoCancel="Never")
    await member.ask("F", ClOrdID="C", OrigClOrdID="none", Side="Buy", **MAIN)
    await member.drop()
    assert column(await member.logon() + await member.news(), "name") == ["LogonReply"]
    await recovery.logon()
    ack, *missed, end = await recovery.ask("M", ApplID=1, LastMsgSeqNum=first["ApplSeqNum"])
    assert (ack["AckStatus"], end["DownloadStatus"], missed[0]) == ("Successful", "Complete", first)
    assert column(missed, "ExecType") == ["New", "New", "Expired"]
    assert missed[-1]["OrderID"] == first["OrderID"]


async def test_leaving_recovery_cancels_nothing(member, recovery):
    await member.order(AutoCancel="AsConfigured")
    await recovery.logon()
    recovery.connection.logout()
    await recovery.connection.settled()
    assert await member.news() == []


async def test_recovery_refuses_bad_requests_and_stops_at_its_limit(member, recovery, monkeypatch):
    monkeypatch.setattr(recovery_module, "MESSAGES_PER_REQUEST", 0)
    await member.order()
    await recovery.logon()
    assert column(await recovery.ask("M", ApplID=5, LastMsgSeqNum=1), "AckStatus") == ["InvalidApplID"]
    assert column(await recovery.ask("M", ApplID=1, LastMsgSeqNum=0), "Text") == ["LastMsgSeqNum"]
    assert column(await recovery.ask("M", ApplID=1, LastMsgSeqNum=1), "DownloadStatus") == [
        None,
        "MessageLimit",
    ]


async def test_an_idle_recovery_session_is_logged_out(member, recovery, monkeypatch):
    monkeypatch.setattr(recovery_module, "IDLE_SECONDS", 0)
    assert column(await recovery.logon() + await recovery.until(), "name") == ["LogonReply", "Logout"]
    assert member.connection.up


async def test_the_partitions_count_from_one_again_on_a_new_day():
    later = [0]
    venue = await start_exchange("lse.native", clock=lambda: time.time() + later[0])
    member, numbers = Member(venue, "trading"), []
    for days in (0, 0, 2):
        later[0] = days * 86_400
        await member.logon()
        numbers += column(await member.order(AutoCancel="Never"), "ApplSeqNum")
        member.connection.drop()
        await venue.act("state")
    await venue.close()
    assert numbers == ["1", "2", "1"]
