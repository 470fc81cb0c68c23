"""How accepted orders wait, rest and trade. `Market` adds the requests that lead here."""

import itertools
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any, ClassVar

from simulator.book import Book, Match
from simulator.context import Context
from simulator.market_events import BookReport, Cause, Change, OrderReport, TradeReport
from simulator.model import (
    HOUSE,
    Instrument,
    Matching,
    Order,
    OrderType,
    Quantity,
    Side,
    Status,
    TimeInForce,
    Trade,
)

STOPS = (OrderType.STOP, OrderType.STOP_LIMIT)
IMMEDIATE = (TimeInForce.IOC, TimeInForce.FOK)


class Matcher:
    phases: ClassVar[Mapping[str, Matching]] = {
        "continuous": Matching.CONTINUOUS,
        "opening_auction": Matching.CALL,
        "closing_auction": Matching.CALL,
        "closed": Matching.CLOSED,
    }
    auction_orders: ClassVar[Mapping[str, tuple[str, ...]]] = {
        TimeInForce.AT_THE_OPENING: ("opening_auction",),
        TimeInForce.AT_THE_CLOSE: ("closing_auction",),
    }
    """Times in force that are parked until one of these phases, and expire with it."""
    acknowledges_first: ClassVar[bool] = True
    """False where an order that trades or expires on entry gets no NEW report before that."""
    lists_any_instrument: ClassVar[bool] = False
    """Whether a profile's further instruments are listed too, on the pattern of the first."""

    def __init__(self, context: Context, instruments: Iterable[Instrument]) -> None:
        self.context = context
        self.instruments = self._as_in_profile(list(instruments))
        self.books = {instrument: Book() for instrument in self.instruments.values()}
        self.orders: dict[str, Order] = {}
        """Every order ever accepted, by id."""
        self.live: dict[str, Order] = {}
        self.trades: dict[str, Trade] = {}
        self.listeners: list[Callable[[object], None]] = []
        # Ids differ with the time of the start and with the seed, and fit 31 bits.
        first = int(context.clock()) % 86_400 * 10_000 + context.random.randrange(10**8, 10**9)
        self.numbers = itertools.count(first)
        """Order, trade and report numbers all come from here."""
        self.places = itertools.count()
        self._conditional: dict[Instrument, dict[Order, None]] = {instrument: {} for instrument in self.books}
        self._house: dict[tuple[Instrument, Side], Order] = {}
        for instrument in self.books:
            self._replenish_house(instrument)

    def _as_in_profile(self, instruments: list[Instrument]) -> dict[str, Instrument]:
        tables, first = self.context.instruments, instruments[0]
        if self.lists_any_instrument:
            further = [name for name in tables if name not in {each.name for each in instruments}]
            instruments += [replace(first, name=name, id=name, details={**first.details}) for name in further]
        for instrument in instruments:
            instrument.adopt(tables.get(instrument.name, {}))
        listed: dict[str, Instrument] = {}
        # Where two have one id, the profile's stays. It may use one instrument under two names.
        for instrument in sorted(instruments, key=lambda each: each.name not in tables):
            listed.setdefault(instrument.id, instrument)
        return {each.id: each for each in instruments if listed[each.id] is each}

    # What a venue may override.

    def order_id(self, number: int) -> str:
        return str(number)

    def trade_id(self, number: int) -> str:
        return str(number)

    def midpoint(self, instrument: Instrument) -> Decimal | None:
        """What pegged orders follow. A dark pool returns its reference market's."""
        bid, offer = (self.books[instrument].best(side) for side in Side)
        return None if bid is None or offer is None else (bid + offer) / 2

    def working_price(self, order: Order) -> Decimal | None:
        if order.type == OrderType.PEGGED:
            return self.midpoint(order.instrument)
        return None if order.type in (OrderType.MARKET, OrderType.STOP) else order.price

    def should_park(self, order: Order) -> bool:
        """Whether the order belongs off the book for now. Asked again after every change."""
        instrument, sign = order.instrument, order.side.sign
        if order.time_in_force in self.auction_orders:
            return instrument.phase not in self.auction_orders[order.time_in_force]
        if order.type == OrderType.PEGGED:
            price = self.working_price(order)
            if price is None or not self.trading(instrument):
                return True
            return order.price is not None and price * sign > order.price * sign
        if order.type in STOPS and order.stop_price is not None and not order.triggered:
            last = instrument.last_price
            return last is None or last * sign < order.stop_price * sign or not self.trading(instrument)
        return False

    def trading(self, instrument: Instrument) -> bool:
        """Whether orders match as they arrive."""
        return self.phases[instrument.phase] is Matching.CONTINUOUS and not instrument.halted

    def may_trade(self, incoming: Order, resting: Order) -> bool:
        return True

    def trade_price(self, incoming: Order, resting: Order) -> Decimal:
        prices = (resting.book_price, incoming.book_price, resting.instrument.reference)
        return next(price for price in prices if price is not None)

    def expiry_reason(self, order: Order, matches: list[Match]) -> str:
        """Why an order that is about to take these matches expires instead; nothing lets it go on."""
        short = sum(match.quantity for match in matches) < order.leaves
        return Cause.UNFILLED if order.time_in_force == TimeInForce.FOK and short else ""

    def next_peak(self, order: Order) -> Quantity:
        return order.peak

    def stands_for_many(self, order: Order) -> bool:
        """Whether the order is several traders' together, so that in the lively mode it fills in parts."""
        return order.owner is HOUSE

    def auction_price(self, instrument: Instrument) -> Decimal | None:
        found = self.books[instrument].uncrossing(instrument.last_price or instrument.reference)
        return found[0] if found else None

    # What a venue may call. After any of these, call `settle`.

    def publish(self, report: object) -> None:
        for listener in self.listeners:
            listener(report)

    def report(self, change: Change, order: Order, **more: Any) -> None:
        """Publish an OrderReport; `more` are its optional fields."""
        report = OrderReport(change, order, next(self.numbers), self.context.clock(), **more)
        if change is Change.TRADE and report.trade:
            report.trade.executions[order.side] = report.number
        self.publish(report)
        if change is Change.CORRECTED and report.trade:  # the next correction refers to this one
            report.trade.executions[order.side] = report.number

    def register(self, order: Order) -> Order:
        """Give an order its id and count it as live, with no check, report or place on the book."""
        order.public_number = next(self.numbers)
        order.number = order.number or order.public_number  # a quote's side may keep its predecessor's
        order.id = self.order_id(order.number)
        self.orders[order.id] = self.live[order.id] = order
        return order

    def place(self, order: Order, announce: Change | None = Change.NEW, **more: Any) -> None:
        """Park, match or rest a registered order that is off the book, reporting `announce` first."""
        instrument, book = order.instrument, self.books[order.instrument]
        order.parked, order.queued = self.should_park(order), next(self.places)
        order.book_price = None if order.parked else self.working_price(order)
        order.shown = order.peak
        if order.parked or order.type == OrderType.PEGGED:
            self._conditional[instrument][order] = None
        else:
            self._conditional[instrument].pop(order, None)
            order.triggered = order.type in STOPS
        trading = self.trading(instrument) and not order.parked
        matches = book.matches(order, self.may_trade) if trading else []
        if sum(match.quantity for match in matches) < min(order.min_quantity, order.leaves):
            matches = []
        expiry_reason = self.expiry_reason(order, matches) if trading else ""
        immediate = order.time_in_force in IMMEDIATE or (trading and order.book_price is None)
        immediate = immediate and not (order.parked and order.type in STOPS)
        trades_or_expires = matches or expiry_reason or immediate
        if announce and (self.acknowledges_first or announce is Change.AMENDED or not trades_or_expires):
            self.report(announce, order, **more)
        if not expiry_reason:
            self.execute(order, matches)
        if order.live and (expiry_reason or immediate):
            self.end(order, Status.EXPIRED, cause=expiry_reason or Cause.UNFILLED)
        elif order.live and not order.parked:
            book.add(order)

    def execute(self, incoming: Order, matches: list[Match]) -> None:
        for resting, quantity, hidden in matches:
            price = self.trade_price(incoming, resting)
            self.fill(incoming, resting, quantity, price, aggressor=incoming.side, hidden=hidden)
        self._refill(match.resting for match in matches)

    def fill(self, one: Order, other: Order, quantity: Quantity, price: Decimal, **more: Any) -> None:
        """Match two orders, in one trade or in several."""
        sizes, lively, lot = [quantity], self.context.lively, one.instrument.lot
        if lively.enabled and self.stands_for_many(one) != self.stands_for_many(other) and not quantity % lot:
            least = math.ceil(Decimal(max(one.min_quantity, other.min_quantity)) / lot)
            sizes = [lots * lot for lots in lively.split(int(quantity // lot), least)]
        for size in sizes:
            self.trade(one, other, size, price, **more)

    def trade(self, one: Order, other: Order, quantity: Quantity, price: Decimal, **more: Any) -> Trade:
        """Fill two registered orders against each other, on the book or not. `more` are Trade's fields."""
        buy, sell = (one, other) if one.side is Side.BUY else (other, one)
        number, now = next(self.numbers), self.context.clock()
        trade = Trade(number, self.trade_id(number), one.instrument, price, quantity, buy, sell, now, **more)
        self.trades[trade.id] = trade
        if trade.kind in ("continuous", "auction"):
            one.instrument.last_price = price
        for order in (one, other):
            order.filled += quantity
            order.turnover += quantity * price
            resting = order in self.books[order.instrument]
            order.shown = max(order.shown - quantity, 0) if resting else order.peak
            if not order.live:
                self.retire(order)
        for order in (one, other):
            self.report(Change.TRADE, order, trade=trade)
        self.publish(TradeReport(trade))
        return trade

    def end(self, order: Order, status: Status, **more: Any) -> None:
        """Finish a live order as CANCELLED or EXPIRED, and report it."""
        order.ended, order.shown = status, 0
        self.retire(order)
        self.report(Change(status.value), order, **more)

    def uncross(self, instrument: Instrument) -> None:
        """Trade all that can at the auction price. Minimum quantities do not count here."""
        price, book = self.auction_price(instrument), self.books[instrument]
        if price is None:
            return
        buys, sells = (
            [o for o in book.orders(side) if o.book_price is None or (o.book_price - price) * side.sign >= 0]
            for side in Side
        )
        sellers = iter(sells)
        sell = next(sellers, None)
        for buy in buys:
            while sell and buy.live:
                self.fill(buy, sell, min(buy.leaves, sell.leaves), price, kind="auction")
                sell = sell if sell.live else next(sellers, None)
        self._refill(buys + sells)

    def settle(self, instrument: Instrument) -> None:
        """Follow a change through: restock the house, move pegs, and release or park what must be."""
        self._replenish_house(instrument)
        while moving := [order for order in self._conditional[instrument] if self._needs_moving(order)]:
            # All leave before any returns, or one peg could trade at another's stale price.
            for order in moving:
                self.books[instrument].remove(order)
            for order in moving:
                if order.live:
                    turned = Change.RELEASED if order.parked else Change.SUSPENDED
                    self.place(order, turned if order.parked != self.should_park(order) else None)
            self._replenish_house(instrument)
        self.publish(BookReport(instrument))

    def _needs_moving(self, order: Order) -> bool:
        if self.should_park(order):
            return not order.parked
        return order.parked or order.book_price != self.working_price(order)

    def retire(self, order: Order) -> None:
        """Forget a finished order's place on the book, with no report."""
        self.books[order.instrument].remove(order)
        self._conditional[order.instrument].pop(order, None)
        self.live.pop(order.id, None)

    def _refill(self, orders: Iterable[Order]) -> None:
        for order in orders:
            book = self.books[order.instrument]
            if order.peak and not order.shown and order in book:
                book.remove(order)
                order.shown, order.public_number = self.next_peak(order), next(self.numbers)
                order.queued = next(self.places)
                book.add(order)
                self.report(Change.RESTATED, order, cause=Cause.REFILL)

    def _replenish_house(self, instrument: Instrument) -> None:
        book = self.books[instrument]
        for side in Side if instrument.house_size else ():
            resting = self._house.get((instrument, side))
            if resting and resting.leaves * 2 > instrument.house_size:
                continue
            on_tick = instrument.reference - instrument.reference % instrument.tick
            price = on_tick - side.sign * instrument.house_ticks * instrument.tick
            facing = next(book.orders(side.opposite), None)
            if price <= 0:
                continue
            if facing and (facing.book_price is None or (price - facing.book_price) * side.sign >= 0):
                continue  # the house only ever rests
            if resting and resting.live:
                self.end(resting, Status.CANCELLED)
            order = self.register(Order(HOUSE, instrument, side, instrument.house_size, price))
            order.book_price, order.shown = price, order.quantity
            self._house[instrument, side] = order
            book.add(order)
            self.report(Change.NEW, order)
