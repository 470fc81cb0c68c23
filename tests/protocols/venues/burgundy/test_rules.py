from decimal import Decimal

import pytest

from protocols.blotter.load_meter import Meter, Stage
from protocols.blotter.model import Status
from protocols.dialect import load_dialect
from protocols.events import LINE, MESSAGE, Event
from protocols.venues.burgundy.view import MarketView, Topic
from tests.support.blotting import Tape

DIALECT = load_dialect("burgundy.emapi")
ORDER = {"orderBook": "A", "side": "Buy", "quantity": 100, "price": "9.5", "privateOrderId": "c1"}


def event(name, time=1.0, **fields):
    message = DIALECT.codec.decode(DIALECT.codec.encode(name, fields))
    return Event(MESSAGE, time, "trading", "out" if name.endswith("Req") else "in", message)


def numbered(name, number, msgType="Live", **fields):
    return event(name, msgType=msgType, subscriptionGroup=1, sequenceNumber=number, **fields)


def after(*events):
    blotter = Tape(trading=DIALECT)
    for one in events:
        blotter.take(one)
    return blotter


def placed():
    return (
        event("OrderInsertReq", clientTxRef=1, **ORDER),
        event("OrderInsertRsp", clientTxRef=1, code="Ok", orderId="7"),
    )


def test_a_replayed_trade_counts_once():
    fill = {"orderId": "7", "tradeId": "t", "side": "Buy", "quantity": 40, "price": "9.5"}
    blotter = after(
        *placed(),
        numbered("TradeEventPrivate", 1, **fill),
        numbered("OrderEventPrivate", 2, orderId="7", orderStatus="Active", leavesQuantity=60, **ORDER),
        numbered("TradeEventPrivate", 1, "Replayed", **fill),
    )
    [order] = blotter.orders
    assert (order.status, order.filled, order.leaves) == (Status.PART_FILLED, 40, 60)
    assert (len(blotter.trades), blotter.duplicates) == (1, 1)


def test_an_older_event_recovered_late_does_not_revive_an_order():
    blotter = after(
        *placed(),
        numbered("OrderEventPrivate", 5, orderId="7", orderStatus="Cancelled", **ORDER),
        numbered("OrderEventPrivate", 4, "Replayed", orderId="7", orderStatus="Active", **ORDER),
    )
    assert blotter.orders[0].status is Status.CANCELLED


def test_a_refusal_rejects_a_new_order_but_leaves_a_live_one():
    blotter = after(
        *placed(),
        event("OrderCancelReq", clientTxRef=2, orderId="7"),
        event("ResponseMessage", clientTxRef=2, code="WrongState"),
        event("OrderInsertReq", clientTxRef=3, **ORDER),
        event("ResponseMessage", clientTxRef=3, code="WrongState"),
    )
    assert [order.status for order in blotter.orders] == [Status.NEW, Status.REJECTED]


def test_a_quote_has_a_row_for_each_level_that_is_left():
    def quoted(number, *prices):
        levels = [{"side": side, "price": price, "quantity": 5} for side, price in prices]
        return numbered("QuoteEventPrivate", number, orderBook="A", change="Updated", levels=levels)

    blotter = after(quoted(1, ("Buy", 2), ("Buy", 1), ("Sell", 3)), quoted(2, ("Sell", 4)))
    assert [(row.status, row.bid, row.offer) for row in blotter.quotes] == [
        (Status.NEW, None, 4),
        (Status.CANCELLED, 1, None),
    ]


def test_a_snapshot_replaces_the_orders_of_its_book():
    shown = {"side": "Sell", "price": "2.5", "quantity": 1}
    blotter = after(
        numbered("OrderEvent", 1, orderBook="A", publicOrderId="stale", **shown),
        event("TaxStartSnapshot", flow="PublicOrders", orderBook="A"),
        event("OrderEvent", msgType="Snapshot", orderBook="A", publicOrderId="new", **shown),
    )
    assert (blotter.books["A"].bids, blotter.books["A"].offers) == ([], [(Decimal("2.5"), 1, 1)])


@pytest.mark.parametrize(("numbers", "unbroken"), [([4, 5, 8], 5), ([4, 5, 8, 6, 7], 8)])
def test_the_view_knows_where_a_replay_must_start(numbers, unbroken):
    blotter = after(*(numbered("TradeEvent", number, orderBook="A") for number in numbers))
    assert MarketView.of(blotter).unbroken == {Topic("PublicTrades", "A"): unbroken}


def measured(sender, *events):
    meter = Meter(Stage(sender, rate=10, seconds=1, full_seconds=60), DIALECT.rules, "trading")
    for one in events:
        meter.take(one)
    return meter


def test_the_venues_load_is_measured_whatever_its_clock_says():
    def published(number, stamp, time):
        return numbered(
            "OrderEvent", number, change="Inserted", timeOfEvent=f"2009-12-01T14:00:{stamp}", time=time
        )

    meter = measured(
        "venue",
        published(1, "00.000", 100.0),
        published(2, "00.100", 100.1),
        published(5, "00.200", 102.0),
        Event(LINE, 102.0, "trading", data={"state": "closed"}),
    )
    assert (meter.orders, meter.missed, meter.disconnects, meter.worst_backlog) == (3, 2, 1, 8)
    assert (meter.rate, *meter.latencies(0.5, 1)) == pytest.approx((1.5, 0, 1.8), abs=0.001)


def test_the_firms_load_is_measured_by_its_answers():
    meter = measured(
        "firm",
        *(event("OrderInsertReq", clientTxRef=reference) for reference in (1, 2, 3)),
        event("OrderInsertRsp", 1.25, clientTxRef=1, code="Ok"),
        event("ResponseMessage", 1.5, clientTxRef=2, code="WrongState"),
        numbered("TradeEventPrivate", 1, tradeId="t", side="Buy"),
        numbered("TradeEventPrivate", 2, tradeId="t", side="Sell"),
    )
    assert (meter.sent, meter.orders, meter.refused, meter.unanswered, meter.trades) == (3, 1, 1, 1, 1)
    assert meter.latencies(1) == [0.25]


def test_background_orders_do_not_start_the_venues_stage():
    meter = Meter(Stage("venue", rate=100, seconds=1, full_seconds=1), DIALECT.rules, "trading")
    for number, time in enumerate([10, 10.5, *(20 + tick / 100 for tick in range(100))], 1):
        meter.take(numbered("OrderEvent", number, change="Inserted", time=time))
    assert (meter.orders, meter.rate, meter.worst_backlog) == (100, 100, 0)


def test_an_update_that_was_lost_is_not_taken_for_the_one_that_is_reported():
    updated = ORDER | {"quantity": 300, "leavesQuantity": 300, "orderStatus": "Active", "change": "Updated"}
    blotter = after(
        *placed(),
        event("OrderUpdateReq", clientTxRef=2, orderId="7", quantity=700),
        event("OrderUpdateReq", clientTxRef=3, orderId="7", quantity=300),
        numbered("OrderEventPrivate", 1, orderId="7", **updated),
    )
    assert (blotter.found, blotter.orders[0].quantity) == ([], 300)
