"""The native sessions, and what the blotter makes of native messages."""

from decimal import Decimal

import pytest

from protocols.blotter.model import Status
from protocols.dialect import load_dialect
from protocols.session import Close, State
from tests.support import blotting

DIALECT = load_dialect("lse.native")


def message(name, **fields):
    return DIALECT.codec.decode(DIALECT.codec.encode(name, fields))


class Tape(blotting.Tape):
    def __init__(self):
        super().__init__(trading=DIALECT, recovery=load_dialect("lse.recovery"))

    def play(self, direction, name, gateway="trading", **fields):
        self.put(direction, name, fields, gateway)

    def report(self, number, exec_type, status, **fields):
        common = {"ApplID": 1, "ApplSeqNum": number, "TransactTime": number, "ExecID": f"E{number}"}
        named = {"ClOrdID": "C1", "OrderID": "O1", "Side": "Buy", **fields}
        self.play("in", "ExecutionReport", ExecType=exec_type, OrdStatus=status, **common, **named)


@pytest.fixture
def tape():
    return Tape()


@pytest.fixture
def order(tape):
    tape.play("out", "NewOrderSingle", ClOrdID="C1", SecurityID=7, Side="Buy", OrderQty=100, Price="9.5")
    return tape.orders[0]


def test_an_amendment_shows_once_it_is_accepted_though_the_report_does_not_repeat_it(tape, order):
    tape.report(1, "New", "New", LeavesQty=100)
    tape.play("out", "G", ClOrdID="C2", OrderID="O1", OrderQty=80, Price="9.6", StopPx=-1)
    assert (order.quantity, order.price) == (100, Decimal("9.5"))
    tape.report(2, "Replaced", "New", ClOrdID="C2", LeavesQty=80)
    assert (order.quantity, order.price, order.client_id) == (80, Decimal("9.6"), "C2")


def test_a_fill_that_recovery_repeats_counts_once(tape, order):
    for gateway in ("trading", "recovery"):
        tape.report(5, "Trade", "PartiallyFilled", gateway=gateway, LastQty=40, LastPx=9, DecimalTVTIC=1)
    assert (order.filled, tape.duplicates) == (40, 1)
    assert [trade.trade_id for trade in tape.trades] == ["GGGGGGGGGH"]


def test_a_recovered_fill_does_not_revive_an_order_that_has_since_been_cancelled(tape, order):
    tape.report(9, "Canceled", "Canceled")
    tape.report(5, "Trade", "PartiallyFilled", gateway="recovery", LastQty=40, LastPx=9, LeavesQty=60)
    assert (order.status, order.filled, order.leaves) == (Status.CANCELLED, 40, 0)


def test_a_gateway_reject_ends_the_order(tape, order):
    tape.play("in", "Reject", ClOrdID="C1", RejectCode=9901, Text="Side")
    assert order.status is Status.REJECTED
    assert "InvalidValue" in order.note


def test_a_quote_is_one_row_until_both_sides_are_gone(tape):
    tape.play("out", "Quote", ClOrdID="C1", SecurityID=7, BidPx=9, BidSize=10, OfferPx=11, OfferSize=10)
    tape.report(1, "New", "New", LeavesQty=10)
    tape.report(2, "New", "New", OrderID="O2", Side="Sell", LeavesQty=10)
    tape.play("out", "Quote", ClOrdID="C2", SecurityID=7, BidPx=12, BidSize=10, OfferPx=11, OfferSize=10)
    tape.report(3, "Rejected", "Rejected", ClOrdID="C2", OrderID="")
    tape.play("out", "OrderCancelRequest", ClOrdID="C3", OrigClOrdID="C1")
    tape.report(4, "Canceled", "Canceled", ClOrdID="C3")
    [quote] = tape.quotes
    assert (quote.status, quote.bid, quote.bid_size, quote.offer_size) == (Status.NEW, 9, 0, 10)
    tape.report(5, "Canceled", "Canceled", ClOrdID="C3", OrderID="O2", Side="Sell")
    assert (quote.status, list(tape.orders)) == (Status.CANCELLED, [])


def test_an_rfq_quote_fills_and_its_trade_can_be_cancelled(tape):
    tape.play("out", "RFQQuote", QuoteMsgID="Q1", RFQID="R1", SecurityID=7, OfferPx=11, OfferSize=10)
    tape.play("in", "QuoteAck", QuoteMsgID="Q1", RFQID="R1", QuoteAckStatus="Accepted")
    assert tape.quotes[0].live
    tape.play(
        "in", "g", RFQID="R1", ExecID="E1", ExecType="Trade", OrdStatus="Filled", Side="Sell", LastQty=10
    )
    assert (tape.quotes[0].status, tape.trades[0].status) == (Status.FILLED, Status.TRADED)
    tape.play(
        "in", "g", RFQID="R1", ExecID="E2", ExecRefID="E1", ExecType="TradeCancel", OrdStatus="Canceled"
    )
    assert tape.trades[0].status is Status.BUSTED


def test_only_the_firms_own_side_of_a_cross_is_an_order(tape):
    roles = {"BuyPartyRole": "Counterparty", "SellPartyRole": "ExecutingFirm"}
    tape.play("out", "NewOrderCross", SellClOrdID="C1", BuyOrderQty=5, SellOrderQty=5, Price=9, **roles)
    assert [(row.side, row.quantity, row.kind) for row in tape.orders] == [("Sell", 5, "cross")]


def logging_on(protocol, **fields):
    dialect = load_dialect(protocol)
    settings = dialect.protocol.settings(addresses=["127.0.0.1:1"], username="USER1")
    session = dialect.protocol.session(dialect, settings)
    session.password = "old"
    session.opened(0)
    session.logon(fields, 0)
    session.drain()
    return session


@pytest.mark.parametrize(
    ("protocol", "status", "password"),
    [("lse.native", 0, "new"), ("lse.native", 3, "old"), ("lse.recovery", 0, "old")],
)
def test_the_password_changes_only_when_the_real_time_channel_accepts(protocol, status, password):
    session = logging_on(protocol, NewPassword="new")
    session.receive(message("LogonReply", LogonStatus=status), 0)
    assert (session.password, session.state is State.UP) == (password, status == 0)


def test_heartbeats_every_three_seconds_and_gives_up_after_fifteen():
    session = logging_on("lse.native")
    session.receive(message("LogonReply"), 0)
    for now in (2.9, 3.0, 5.9, 15.1):
        session.tick(now)
    heartbeat, close = session.drain()
    assert (heartbeat, type(close)) == (b"\x02\x01\x000", Close)


def test_a_silent_close_is_explained():
    session = logging_on("lse.native")
    session.closed()
    assert "suspended" in session.refusal


def test_an_amendment_after_a_restatement_counts_from_its_own_quantity(tape, order):
    tape.report(1, "New", "New", LeavesQty=100)
    tape.report(2, "Restated", "New", LeavesQty=60, ExecRestatementReason=8)
    tape.play("out", "G", ClOrdID="C2", OrderID="O1", OrderQty=500)
    tape.report(3, "Replaced", "New", ClOrdID="C2", LeavesQty=500)
    assert (tape.found, order.leaves) == ([], 500)
