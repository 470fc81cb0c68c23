"""The shared matching rules, on a market of no particular venue."""

import asyncio
from collections import Counter
from contextlib import suppress
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simulator.context import Context
from simulator.market import Market
from simulator.market_events import Change, OrderReport
from simulator.model import HOUSE, Instrument, Order, OrderType, Quote, RefusedError, Side, Status, User

FIRM = User("FIRM", firm="FIRM")
BUY, SELL = Side

sides, sizes, prices = st.sampled_from(Side), st.integers(1, 12), st.integers(96, 104).map(Decimal)
plain_orders = st.lists(st.tuples(sides, sizes, prices), max_size=30)
any_terms = st.fixed_dictionaries(
    {"side": sides, "quantity": sizes, "price": prices, "stop_price": prices},
    optional={
        "type": st.sampled_from(OrderType),
        "time_in_force": st.sampled_from(["IOC", "FOK", "AtTheClose"]),
        "display": st.integers(0, 3),
    },
)
requests = st.one_of(
    st.tuples(st.just("submit"), any_terms),
    st.tuples(st.just("submit"), any_terms),
    st.tuples(st.just("amend"), st.tuples(st.integers(0, 99), sizes, prices)),
    st.tuples(st.sampled_from(["cancel", "trade_against", "bust"]), st.integers(0, 99)),
    st.tuples(st.just("phase"), st.sampled_from(list(Market.phases))),
    st.tuples(st.just("halt"), st.booleans()),
)
seeded = settings(max_examples=100, deadline=None, derandomize=True, database=None)


class Floor:
    def __init__(self, house_size=0):
        self.instrument = Instrument(
            "main", "1", Decimal(100), Decimal(1), house_ticks=3, house_size=house_size
        )
        self.market = Market(Context(clock=lambda: 1_000.0), [self.instrument])
        self.book = self.market.books[self.instrument]

    def order(self, side, quantity, price=None, **terms):
        return Order(FIRM, self.instrument, side, quantity, price and Decimal(price), **terms)

    def submit(self, *terms, **more):
        return self.market.submit(self.order(*terms, **more))

    def phase(self, name):
        self.market.set_phase(self.instrument, name)

    def do(self, request, argument):
        market, orders, trades = (
            self.market,
            list(self.market.live.values()),
            list(self.market.trades.values()),
        )
        with suppress(RefusedError):
            if request == "submit":
                self.submit(**argument)
            elif request == "phase":
                self.phase(argument)
            elif request == "halt":
                market.set_halted(self.instrument, argument)
            elif request == "bust" and trades:
                market.bust(trades[argument % len(trades)])
            elif request == "amend" and orders:
                market.amend(orders[argument[0] % len(orders)], quantity=argument[1], price=argument[2])
            elif request in ("cancel", "trade_against") and orders:
                getattr(market, request)(orders[argument % len(orders)])


@seeded
@given(st.lists(requests, min_size=10, max_size=40), st.sampled_from([0, 10]))
def test_quantities_add_up_limits_hold_and_the_book_never_stays_crossed(steps, house_size):
    floor = Floor(house_size)

    def within_limit(report):
        if isinstance(report, OrderReport) and report.change is Change.TRADE:
            order = report.order
            if order.type not in (OrderType.MARKET, OrderType.STOP) and order.price is not None:
                assert (order.price - report.trade.price) * order.side.sign >= 0

    floor.market.listeners.append(within_limit)
    for step in steps:
        floor.do(*step)
        traded = Counter()
        for trade in floor.market.trades.values():
            traded.update(dict.fromkeys((trade.buy, trade.sell), 0 if trade.busted else trade.quantity))
        for order in floor.market.orders.values():
            assert 0 <= order.filled == traded[order] <= order.quantity
            assert order.live == (order.id in floor.market.live)
            assert (order in floor.book) == (order.live and not order.parked)
            assert order not in floor.book or bool(order.peak) <= order.shown <= order.leaves
        bid, offer = (next(floor.book.orders(side), None) for side in Side)
        if bid and offer and floor.instrument.phase == "continuous":
            assert bid.book_price < offer.book_price


@seeded
@given(plain_orders)
def test_trades_follow_price_then_time(orders):
    floor, resting, expected = Floor(), [], []
    for side, quantity, price in orders:
        order = floor.submit(side, quantity, price)
        facing = [entry for entry in resting if entry[0].side is not side]
        for entry in sorted(facing, key=lambda entry: entry[0].price * side.sign):
            size = min(quantity, entry[1])
            if size and (price - entry[0].price) * side.sign >= 0:
                expected.append((entry[0], order, size, entry[0].price))
                quantity, entry[1] = quantity - size, entry[1] - size
        resting.append([order, quantity])
    made = floor.market.trades.values()
    assert [
        (t.order(t.aggressor.opposite), t.order(t.aggressor), t.quantity, t.price) for t in made
    ] == expected


@seeded
@given(plain_orders)
def test_an_auction_trades_the_most_that_one_price_can(orders):
    floor = Floor()
    floor.phase("opening_auction")
    for terms in orders:
        floor.submit(*terms)
    assert not floor.market.trades
    floor.phase("continuous")

    def willing(side, at):
        return sum(size for own, size, price in orders if own is side and (price - at) * side.sign >= 0)

    trades = floor.market.trades.values()
    assert len({trade.price for trade in trades}) <= 1
    assert sum(t.quantity for t in trades) == max(
        min(willing(BUY, p), willing(SELL, p)) for p in range(96, 105)
    )


def test_what_is_shown_trades_before_reserves_and_hidden_orders():
    floor = Floor()
    hidden, iceberg, plain = (floor.submit(SELL, 10, 100, display=shown) for shown in (0, 2, None))
    floor.submit(BUY, 25, 100)
    fills = [(trade.sell, trade.quantity) for trade in floor.market.trades.values()]
    assert fills == [(iceberg, 2), (plain, 10), (iceberg, 8), (hidden, 5)]


@pytest.mark.parametrize(("quantity", "keeps_place"), [(5, True), (15, False)])
def test_only_a_smaller_order_keeps_its_place(quantity, keeps_place):
    floor = Floor()
    first, _ = floor.submit(BUY, 10, 100), floor.submit(BUY, 10, 100)
    floor.market.amend(first, quantity=quantity)
    assert (next(floor.book.orders(BUY)) is first) == keeps_place


def test_a_minimum_quantity_holds_for_resting_and_incoming_orders():
    floor = Floor()
    choosy, other = floor.submit(SELL, 10, 100, min_quantity=8), floor.submit(SELL, 5, 101)
    floor.submit(BUY, 3, 101)
    assert (choosy.filled, other.filled) == (0, 3)
    assert floor.submit(BUY, 20, 101, min_quantity=13, time_in_force="IOC").filled == 0
    assert floor.submit(BUY, 8, 100).status is Status.FILLED


def test_the_house_restocks_but_never_takes():
    floor = Floor(house_size=10)
    assert floor.submit(BUY, 10, 103).filled == 10
    large = floor.submit(BUY, 25, 103)
    assert (large.filled, floor.book.best(SELL)) == (10, None)
    floor.market.cancel(large)
    assert next(floor.book.orders(SELL)).owner is HOUSE


def test_a_refused_quote_changes_nothing():
    floor = Floor()
    floor.market.enter_quote(Quote(FIRM, floor.instrument, "1", [floor.order(BUY, 5, 99)]))
    with pytest.raises(RefusedError, match="tick"):
        both = [floor.order(BUY, 5, 98), floor.order(SELL, 5, "100.5")]
        floor.market.enter_quote(Quote(FIRM, floor.instrument, "2", both))
    assert [order.price for order in floor.market.live.values()] == [99]


async def test_an_order_expires_at_its_latest_time():
    floor, told = Floor(), asyncio.Event()
    soon = floor.market.context.clock() + 0.01
    extended, lapsing = (floor.submit(BUY, 5, 99, expires_at=soon + later) for later in (0, 0.01))
    floor.market.amend(extended, expires_at=soon + 3600)
    floor.market.listeners.append(lambda report: told.set())
    await told.wait()
    assert (extended.status, lapsing.status) == (Status.NEW, Status.EXPIRED)
