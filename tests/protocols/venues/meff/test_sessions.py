"""The firm's side alone: messages and time go in, bytes come out."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from protocols.blotter.model import Blotter
from protocols.dialect import load_dialect
from protocols.errors import BadInputError, LineError
from protocols.events import MESSAGE, Event
from protocols.fix.timestamps import write_timestamp
from protocols.session import Close, Notice
from protocols.venues.meff.throttle import Throttle

FIX, BINARY = load_dialect("meff.fix"), load_dialect("meff.binary")
FIRST, SECOND = ADDRESSES = ["127.0.0.1:1", "127.0.0.1:2"]
IDS = {
    "meff.fix": {"sender_comp_id": "T900", "target_comp_id": "M3", "trader": "351"},
    "meff.binary": {"username": "T900351"},
}
CANCEL = {"RequestID": 1, "SecurityCode": 1, "OrderID": 1}


def new_session(dialect, **keys):
    table = {"addresses": ADDRESSES, "taic": "APP-7", **IDS[dialect.name], **keys}
    return dialect.protocol.session(dialect, dialect.protocol.settings(**table))


def venue_says(session, name, now=0.0, **fields):
    if session.dialect is FIX:
        fields |= {"SenderCompID": "M3", "TargetCompID": "T900", "MsgSeqNum": session.sequence()[1]}
        fields["SendingTime"] = write_timestamp(now)
    session.receive(session.dialect.codec.decode(session.dialect.codec.encode(name, fields)), now)


def sent(session):
    return [session.dialect.codec.decode(each) for each in session.drain() if isinstance(each, bytes)]


def log_on(session, now=0.0):
    session.opened(now)
    session.logon({}, now)
    [logon] = sent(session)
    if session.dialect is FIX:
        venue_says(session, "Logon", now, EncryptMethod=0, HeartBtInt=30, DefaultApplVerID=9)
    else:
        venue_says(session, "LogonResponse", now, HeartBtInt=30)
    return logon


def closes(session, now):
    session.tick(now)
    return any(isinstance(each, Close) for each in session.drain())


@pytest.mark.parametrize("dialect", [FIX, BINARY], ids=IDS)
def test_everything_has_a_line_of_help_and_no_layout_claims_to_be_the_venues(dialect):
    dictionary = dialect.dictionary
    codes = [code for field in dictionary.fields.values() for code in field.codes.values()]
    assert all(each.help for each in (*dictionary.fields.values(), *dictionary.messages.values(), *codes))
    assert all(
        member.name in dictionary.fields for spec in dictionary.messages.values() for member in spec.fields
    )
    assert "spec" not in {spec.source for spec in dictionary.messages.values()}


def test_the_fix_logon_has_the_guides_tags():
    session = new_session(FIX)
    session.password = "secret"
    logon = log_on(session)
    for pair in (b"49=T900", b"50=351", b"56=M3", b"553=T900351", b"554=secret", b"58=APP-7"):
        assert b"\x01" + pair + b"\x01" in logon.raw
    assert b"secret" not in FIX.codec.masked(logon).raw


def test_a_quiet_fix_gateway_is_tested_and_given_up_for_the_other_if_it_does_not_answer():
    session = new_session(FIX)
    log_on(session, now=1)
    for now in (31, 38):
        session.tick(now)
    assert [message.name for message in sent(session)] == ["Heartbeat", "TestRequest"]
    assert closes(session, 74)
    session.closed()
    assert session.route(FIRST) == [SECOND, FIRST] and session.route(SECOND) == [FIRST, SECOND]


def test_after_a_logout_the_same_gateway_is_used():
    session = new_session(BINARY)
    log_on(session)
    session.logout(1)
    session.closed()
    assert session.route(FIRST) == [FIRST, SECOND]


def test_fix_numbers_restart_and_the_furthest_resume_point_survives_a_restart():
    session = new_session(FIX)
    log_on(session)
    for number in (8, 7):
        venue_says(session, "ExecutionReport", ApplID="day1", ApplSeqNum=number)
    reopened = new_session(FIX)
    reopened.restore(session.snapshot())
    logon = log_on(reopened)
    assert [logon.text(name) for name in ("MsgSeqNum", "ApplID", "ApplSeqNum")] == ["1", "day1", "8"]
    venue_says(reopened, "ExecutionReport", ApplID="day2", ApplSeqNum=1)
    assert reopened.snapshot()["resume_point"] == {"ApplID": "day2", "ApplSeqNum": "1"}


def test_fix_numbers_can_be_made_to_carry_on():
    session = new_session(FIX, restart_numbers=False)
    log_on(session)
    session.closed()
    assert log_on(session).text("MsgSeqNum") == "2"


def test_binary_counts_unknown_types_and_not_session_messages():
    session = new_session(BINARY)
    log_on(session)
    session.receive(BINARY.codec.decode(bytes.fromhex("0800 84 05000000 00")), 0)
    venue_says(session, "Heartbeat", SequenceNumber=9)
    session.closed()
    assert log_on(session).number("ExpectedSequenceNumber") == 6


def test_a_number_from_another_day_is_dropped_once_the_server_refuses_it():
    session = new_session(BINARY)
    session.restore({"next_out": 0, "next_in": 900})
    session.opened(0)
    session.logon({}, 0)
    venue_says(session, "LogoutResponse", LogoutReason=17)
    assert any(isinstance(each, Notice) and "900" in each.text for each in session.drain())
    session.closed()
    assert log_on(session).number("ExpectedSequenceNumber") == 1


@pytest.mark.parametrize(
    ("keys", "moves"), [({}, True), ({"outage_seconds": 0}, False), ({"addresses": [FIRST]}, False)]
)
def test_an_outage_stops_sending_and_after_five_seconds_ends_the_connection(keys, moves):
    session = new_session(BINARY, **keys)
    log_on(session)
    venue_says(session, "NetworkStatus", 1, NetworkStatusValue=2)
    with pytest.raises(LineError, match="outage"):
        session.send("CancelOrder", CANCEL, 2)
    assert not closes(session, 5.9) and closes(session, 6) == moves


def test_with_both_gateways_cut_off_the_firm_moves_once_a_minute():
    session = new_session(BINARY)
    for now, too_soon, due in ((0, 4, 5), (6, 64, 65)):
        log_on(session, now)
        venue_says(session, "NetworkStatus", now, NetworkStatusValue=2)
        assert not closes(session, too_soon) and closes(session, due)
        session.closed()


def test_held_messages_are_checked_at_once_and_given_up_aloud():
    session = new_session(BINARY, max_per_second=1)
    log_on(session)
    with pytest.raises(BadInputError, match="OrderID"):
        session.send("CancelOrder", CANCEL | {"OrderID": -1}, 0)
    session.send("CancelOrder", CANCEL, 0)
    assert sent(session) == []
    session.logout(0.5)
    notice, logout = session.drain()
    assert "not sent" in notice.text and logout == bytes.fromhex("030035")


@settings(max_examples=40)
@given(st.integers(1, 5), st.lists(st.integers(0, 6), max_size=30))
def test_the_throttle_keeps_order_and_never_passes_its_limit(limit, bursts):
    throttle, passed, items = Throttle(limit), [], iter(range(1000))
    for quarter, burst in enumerate([*bursts, *[0] * 4 * sum(bursts)]):
        throttle.waiting.extend(next(items) for _ in range(burst))
        for item in throttle.due(quarter / 4):
            throttle.count(quarter / 4)
            passed.append((item, quarter / 4))
    assert [item for item, _ in passed] == list(range(sum(bursts)))
    assert all(later - earlier >= 1 for (_, earlier), (_, later) in zip(passed, passed[limit:], strict=False))


def test_the_blotter_follows_the_combined_channel_and_short_cancellation_notices():
    blotter, order = Blotter({"trading": BINARY.rules}), {"SecurityCode": 1, "SecondaryOrderID": 50}
    for name, fields in [
        (
            "OrderStatus",
            order | {"OrderID": 1, "Side": "Sell", "OrderQty": 10, "DisplayQty": 10, "OrdStatus": "New"},
        ),
        (
            "CombinedSellExecution",
            order | {"SecondaryOrderID2": 51, "LastQty": 4, "DisplayQty": 6, "OrdStatus": "1"},
        ),
        ("OrderCancellation", order),
    ]:
        blotter.apply(
            Event(MESSAGE, 0, "trading", "in", BINARY.codec.decode(BINARY.codec.encode(name, fields)))
        )
    [row], [trade] = blotter.orders, blotter.trades
    assert (row.status, row.filled, trade.side, trade.quantity) == ("Cancelled", 4, "Sell", 4)
