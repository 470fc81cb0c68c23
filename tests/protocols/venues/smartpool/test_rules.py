from decimal import Decimal

import pytest

from protocols.blotter.model import Status
from protocols.dialect import load_dialect
from protocols.venues.smartpool.recovery import LOST
from tests.support import blotting

DIALECTS = {"trading": load_dialect("smartpool.direct"), "fix": load_dialect("smartpool.fix")}
ROUTING = {"DeliverToCompID": "M1", "Symbol": "SP1"}
ORDER = {"ClOrdID": 11, "OrderID": 500}
FILL = {**ORDER, "UTPEXID": 77, "Side": "Buy", "LastQty": 40, "LastPx": "10.05"}


class Tape(blotting.Tape):
    def __init__(self):
        super().__init__(**DIALECTS)

    def sends(self, name, **fields):
        self.put("out", name, {"Symbol": "SP1", **fields})

    def gets(self, name, **fields):
        """Each message has a new sequence number, as a repeat has after a failover."""
        return self.put("in", name, {"MsgSeqNum": self.version + 1, **ROUTING, **fields})

    def state(self):
        [order] = self.orders
        return order.status, order.filled, order.leaves


@pytest.fixture
def tape():
    tape = Tape()
    tape.sends("NewOrder", MsgSeqNum=1, ClOrdID=11, Side="Buy", OrderQty=100)
    tape.gets("OrderAck", **ORDER)
    return tape


def test_what_is_left_is_counted_through_fills_and_an_amendment(tape):
    tape.gets("OrderFill", **FILL)
    assert tape.state() == (Status.PART_FILLED, 40, 60)
    tape.sends("CancelReplace", ClOrdID=12, OrigClOrdID=11, OrderID=500, OrderQty=70)
    tape.gets("ReplaceAck", ClOrdID=12, OrderID=500)
    assert tape.state() == (Status.PART_FILLED, 40, 60)
    tape.gets("OrderReplaced", ClOrdID=12, OrderID=500)
    assert tape.state() == (Status.PART_FILLED, 40, 30)
    tape.gets("OrderFill", **FILL | {"ClOrdID": 12, "UTPEXID": 78, "LastQty": 30})
    assert tape.state() == (Status.FILLED, 70, 0)


@pytest.mark.parametrize("request_name", ["CancelReplace", "Cancel"])
def test_a_refused_change_leaves_the_order_as_it_was(tape, request_name):
    tape.sends(request_name, ClOrdID=12, OrigClOrdID=11)
    tape.gets("Reject", ClOrdID=12, OrigClOrdID=11, Text="Forbidden")
    assert tape.state() == (Status.NEW, 0, 100)
    assert (tape.orders[0].client_id, tape.orders[0].note) == ("11", "Forbidden")


@pytest.mark.parametrize(
    ("name", "fields", "difference"),
    [
        ("OrderFill", FILL, {"Side": "Sell"}),
        ("OrderFill", FILL, {"UTPEXID": 78}),
        ("OrderFill", FILL, {"DeliverToCompID": "M2"}),
        ("BustCorrect", {"UTPEXID": 77}, {"Symbol": "SP2"}),
        ("GenericResponse", {"OrigMsgType": "I", "OrigMsgSeqNum": 4}, {"OrigMsgSeqNum": 5}),
        ("OrderKilled", ORDER, {"OrderID": 501}),
        ("BulkCancelAck", {"ClOrdID": 13}, {"TotalAffectedOrders": 0}),
        ("ExtendedResponse", {**FILL, "ReportType": "Trade"}, {"UTPEXID": 78}),
    ],
)
def test_repeats_are_known_by_the_guides_keys(tape, name, fields, difference):
    marks = [tape.gets(name, **given).duplicate for given in (fields, fields, fields | difference)]
    assert marks == [False, True, False]


def test_a_repeated_fill_counts_once(tape):
    tape.gets("OrderFill", **FILL)
    tape.gets("OrderFill", **FILL)
    assert (tape.state(), len(tape.trades), tape.duplicates) == ((Status.PART_FILLED, 40, 60), 1, 1)


def test_a_bust_takes_the_fill_back_without_reopening_it(tape):
    tape.gets("OrderFill", **FILL)
    tape.gets("BustCorrect", UTPEXID=77, TradeChangeType="Bust")
    assert (tape.trades[0].status, tape.state()[1:]) == (Status.BUSTED, (0, 60))
    tape.gets("OrderFill", **FILL | {"UTPEXID": 78, "LastQty": 60})
    assert (tape.state(), tape.found) == ((Status.FILLED, 60, 0), [])


def test_a_correction_replaces_the_trade(tape):
    tape.gets("OrderFill", **FILL)
    tape.gets("BustCorrect", UTPEXID=77, TradeChangeType="Correction", LastQty=30, LastPx="10.04")
    assert [(trade.status, trade.price) for trade in tape.trades] == [
        (Status.CORRECTED, Decimal("10.05")),
        (Status.TRADED, Decimal("10.04")),
    ]
    assert tape.orders[0].filled == 30


def test_a_trade_that_the_staff_created_belongs_to_no_order(tape):
    tape.gets("OrderFill", **FILL | {"ClOrdID": 0, "OrderID": 0})
    assert (tape.trades[0].order_place, tape.trades[0].instrument, tape.state()[1]) == (None, "SP1", 0)


def test_the_resent_book_brings_an_order_that_we_did_not_know():
    tape = Tape()
    tape.gets("ExtendedResponse", **ORDER, ReportType="OpenOrder", Side="Sell", OrderQty=100, LeavesQty=60)
    assert (tape.orders[0].live, tape.orders[0].side, tape.orders[0].leaves) == (True, "Sell", 60)


def test_a_lost_order_is_marked_and_its_resend_uses_the_same_row():
    tape = Tape()
    tape.sends("NewOrder", MsgSeqNum=5, ClOrdID=11, OrderQty=100)
    tape.put("in", "Logon", {"LastMsgSeqNum": 4})
    assert (tape.orders[0].status, tape.orders[0].note) == (Status.REJECTED, LOST)
    tape.sends("NewOrder", MsgSeqNum=5, ClOrdID=11, OrderQty=100)
    tape.gets("OrderAck", **ORDER)
    tape.gets("Reject", ClOrdID=11, Text="Duplicate ClOrdID")
    assert tape.state() == (Status.NEW, 0, 100)


def test_fix_amends_the_row_that_binary_entered(tape):
    change = {"ClOrdID": 12, "OrigClOrdID": 11, "OrderID": 500, "OrderQty": 200}
    report = {**change, "ExecID": 1, "ExecType": "Replaced", "OrdStatus": "Replaced", "LeavesQty": 200}
    tape.put("out", "OrderCancelReplaceRequest", change, "fix")
    tape.put("in", "ExecutionReport", report, "fix")
    assert (tape.state(), tape.orders[0].client_id) == ((Status.NEW, 0, 200), "12")


def test_a_price_input_is_guarded_like_an_order():
    dialect = DIALECTS["trading"]
    messages = [dialect.codec.decode(dialect.codec.encode(name, {})) for name in ("PriceInput", "Cancel")]
    assert [dialect.rules.order_size(message) for message in messages] == [1, 0]
