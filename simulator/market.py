"""The requests that a market takes, from any gateway or from its staff.

A request is either refused with RefusedError, having changed nothing, or carried out in full, with its
effects published to the listeners as the classes of `simulator.market_events`. A venue subclasses Market:
`check` for what it refuses, and the hooks at the top of `Matcher` for how it trades.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any, ClassVar

from simulator.book import Match
from simulator.context import Context
from simulator.market_events import Cause, Change, PhaseReport, QuoteReport, TradeReport
from simulator.matching import IMMEDIATE, STOPS, Matcher
from simulator.model import (
    HOUSE,
    Instrument,
    Matching,
    Order,
    OrderType,
    Quantity,
    Quote,
    Reason,
    RefusedError,
    Side,
    Status,
    Trade,
    User,
)


class Market(Matcher):
    max_quantity: ClassVar[int] = 999_999_999
    max_price: ClassVar[Decimal] = Decimal(10_000_000)
    detail_types: ClassVar[Mapping[str, type]] = {}
    """The keys of `Order.details` that hold a class of the venue's, so that orders can be saved."""

    def __init__(self, context: Context, instruments: Iterable[Instrument]) -> None:
        self.quotes: dict[tuple[User, Instrument, str], Quote] = {}
        """The live quotes, by owner, instrument and slot."""
        self.action_providers: list[object] = []
        """Parts of a venue's market that have staff actions of their own."""
        self.forced_refusal: RefusedError | None = None
        """While it is set, every request is refused with it. This is how the staff reject one by hand."""
        self._by_client_id: dict[tuple[User, str], Order] = {}
        super().__init__(context, instruments)

    def instrument(self, wire_id: str) -> Instrument:
        if wire_id not in self.instruments:
            raise RefusedError(Reason.UNKNOWN_INSTRUMENT, f"Unknown instrument {wire_id}")
        return self.instruments[wire_id]

    def find_instrument(self, name: str) -> Instrument:
        """For staff, who may give its name in the profile in place of its id."""
        return next((one for one in self.books if one.name == name), None) or self.instrument(name)

    def find_order(self, order_id: str = "", owner: User | None = None, client_id: str = "") -> Order:
        """By its id or number if given, else by any client id it has had. `owner` limits it to that firm."""
        if order_id:
            order = self.orders.get(order_id)
            if order is None and order_id.isdecimal() and len(order_id) <= 20:
                order = self.orders.get(self.order_id(int(order_id)))
        else:
            order = self._by_client_id.get((owner or HOUSE, client_id))
        if order is None or (owner and order.owner.firm != owner.firm):
            raise RefusedError(Reason.UNKNOWN_ORDER, f"Unknown order {order_id or client_id}")
        return order

    def knows_client_id(self, owner: User, client_id: str) -> bool:
        return (owner, client_id) in self._by_client_id

    def find_trade(self, trade_id: str) -> Trade:
        """By its id, its number, or the number of either side's fill report."""
        if trade_id in self.trades:
            return self.trades[trade_id]
        for trade in reversed(self.trades.values()):
            if trade_id in map(str, (trade.number, *trade.executions.values())):
                return trade
        raise RefusedError(Reason.UNKNOWN_TRADE, f"Unknown trade {trade_id}")

    def orders_of(self, owner: User) -> list[Order]:
        """A user's live orders, without the sides of quotes."""
        return [order for order in self.live.values() if order.owner is owner and not order.quote]

    def quotes_of(self, owner: User) -> list[Quote]:
        return [quote for quote in self.quotes.values() if quote.owner is owner]

    def shared_instruments(self) -> list[Instrument]:
        """Where the lively mode's other traders are active. The rest are kept for the firm's tests."""
        return [instrument for instrument in self.books if instrument.house_size]

    def is_dark(self, instrument: Instrument) -> bool:
        """Whether its price comes from another market, as its reference."""
        return False

    def move_reference(self, instrument: Instrument, ticks: int) -> None:
        instrument.reference += ticks * self.tick_at(instrument, instrument.reference)
        self.settle(instrument)

    def tick_at(self, instrument: Instrument, price: Decimal) -> Decimal:
        """Override for a tick table."""
        return instrument.tick

    def check(self, order: Order) -> None:
        """Refuse bad terms in a new order, a quote's side, or an order as an amendment would leave it."""
        if self.forced_refusal:
            raise self.forced_refusal
        instrument = order.instrument
        self.check_open(instrument)
        self.check_quantity(instrument, order.quantity)
        if not 0 <= order.min_quantity <= order.quantity:
            raise RefusedError(Reason.QUANTITY, "The minimum quantity must be within the order's quantity")
        if order.display is not None and not 0 <= order.display <= order.quantity:
            raise RefusedError(Reason.QUANTITY, "The display quantity must be within the order's quantity")
        if order.price is None and order.type in (OrderType.LIMIT, OrderType.STOP_LIMIT):
            raise RefusedError(Reason.PRICE, "A limit order needs a price")
        if order.stop_price is None and order.type in STOPS:
            raise RefusedError(Reason.PRICE, "A stop order needs a stop price")
        for price in (order.price, order.stop_price):
            if price is not None:
                self.check_price(instrument, price)
        if order.time_in_force in IMMEDIATE and self.phases[instrument.phase] is Matching.CALL:
            raise RefusedError(Reason.PHASE, f"{order.time_in_force} orders are not taken in an auction")
        if order.expires_at is not None and order.expires_at <= self.context.clock():
            raise RefusedError(Reason.EXPIRY, "The expiry time has passed")

    def check_open(self, instrument: Instrument) -> None:
        if instrument.halted:
            raise RefusedError(Reason.HALTED, f"Instrument {instrument.id} is halted")
        if self.phases[instrument.phase] is Matching.CLOSED:
            raise RefusedError(Reason.PHASE, f"The market in {instrument.id} is closed")

    def check_quantity(self, instrument: Instrument, quantity: Quantity) -> None:
        if not 0 < quantity <= self.max_quantity:
            raise RefusedError(
                Reason.QUANTITY, f"The quantity must be from {instrument.lot} to {self.max_quantity}"
            )
        if quantity % instrument.lot:
            raise RefusedError(Reason.QUANTITY, f"The quantity must be a multiple of {instrument.lot}")

    def check_price(self, instrument: Instrument, price: Decimal) -> None:
        if not 0 < price <= self.max_price:
            raise RefusedError(Reason.PRICE, f"The price must be above 0 and at most {self.max_price}")
        if price % (tick := self.tick_at(instrument, price)):
            raise RefusedError(Reason.TICK, f"The price {price:f} is not a multiple of the tick {tick:f}")

    def check_live(self, order: Order) -> None:
        if not order.live:
            raise RefusedError(Reason.TOO_LATE, f"Order {order.id} is already {order.status.lower()}")
        if self.forced_refusal:
            raise self.forced_refusal

    def register(self, order: Order) -> Order:
        if order.client_id:
            self._by_client_id[order.owner, order.client_id] = order
        return super().register(order)

    def submit(self, order: Order) -> Order:
        self.check(order)
        self.place(self.register(order))
        self._time(order)
        self.settle(order.instrument)
        return order

    def restore(self, order: Order) -> None:
        """Put back an order from before a restart, with its id and no report."""
        kept = order.public_number, order.queued
        self.place(self.register(order), None)
        order.public_number, order.queued = kept
        self._by_client_id |= {(order.owner, earlier): order for earlier in order.earlier_client_ids}
        self._time(order)
        self.settle(order.instrument)

    def reject(self, order: Order, refusal: RefusedError) -> None:
        """Publish a refusal from `submit` as a report, for venues that number or copy theirs."""
        order.number = next(self.numbers)
        order.id, order.ended = self.order_id(order.number), Status.REJECTED
        self.report(Change.REJECTED, order, cause=refusal.text, refusal=refusal)

    def amend(self, order: Order, client_id: str = "", **terms: Any) -> None:
        """`terms` are Order's fields; `quantity` is the total. More size or a new price loses priority."""
        self.change_terms(order, terms, Change.AMENDED, client_id)

    def change_terms(
        self, order: Order, terms: Mapping[str, Any], change: Change, client_id: str = "", cause: str = ""
    ) -> None:
        """An amendment, or the venue's own restatement."""
        self.check_live(order)
        wanted = replace(order, **terms)
        self.check_amendment(order, wanted)
        keeps_place = (
            order in self.books[order.instrument]
            and self.working_price(wanted) == order.book_price
            and not self.should_park(wanted)
            and (wanted.type, wanted.min_quantity) == (order.type, order.min_quantity)
            and wanted.quantity <= order.quantity
            and wanted.peak <= order.peak
            and bool(wanted.peak) == bool(order.peak)
        )
        if not keeps_place:
            self.books[order.instrument].remove(order)
        for name, value in terms.items():
            setattr(order, name, value)
        previous = self.rename(order, client_id)
        if keeps_place:
            order.shown = min(order.shown, order.peak)
            self.report(change, order, previous_client_id=previous, cause=cause)
        else:
            self.place(order, change, previous_client_id=previous, cause=cause)
        self._time(order)
        self.settle(order.instrument)

    def check_amendment(self, order: Order, wanted: Order) -> None:
        self.check(wanted)
        if wanted.quantity <= order.filled:
            raise RefusedError(Reason.QUANTITY, f"The quantity must be above the {order.filled} now filled")

    def cancel(self, order: Order, client_id: str = "", cause: str = "") -> None:
        """`client_id` is the request's; `cause` is given when the owner did not ask."""
        self.check_live(order)
        self.mass_cancel([order], client_id, cause)

    def mass_cancel(
        self, orders: Iterable[Order], client_id: str = "", cause: str = "", status: Status = Status.CANCELLED
    ) -> None:
        """End those of the orders that are live. None trades because another went first."""
        ending = [order for order in orders if order.live]
        for order in ending:
            self.end(order, status, previous_client_id=self.rename(order, client_id), cause=cause)
        for instrument in dict.fromkeys(order.instrument for order in ending):
            self.settle(instrument)

    def expire(self, orders: Iterable[Order], cause: str = Cause.TIME) -> None:
        self.mass_cancel(orders, cause=cause, status=Status.EXPIRED)

    def disconnected(self, user: User) -> None:
        """A user's session has ended, by logout or otherwise."""
        if user.cancel_on_disconnect:
            self.mass_cancel(self.orders_of(user), cause=Cause.DISCONNECT)
            for quote in self.quotes_of(user):
                self.withdraw_quote(quote, Cause.DISCONNECT)

    def rename(self, order: Order, client_id: str) -> str:
        """Give an order a request's client id, and return the one that it had."""
        if not client_id:
            return ""
        previous, order.client_id = order.client_id, client_id
        order.earlier_client_ids.append(previous)
        self._by_client_id[order.owner, client_id] = order
        return previous

    def _time(self, order: Order) -> None:
        due = order.expires_at

        def lapse() -> None:
            if order.expires_at == due:
                self.expire([order])

        if due is not None and order.live:
            self.context.later(due - self.context.clock(), lapse)

    def check_quote(self, quote: Quote) -> None:
        for order in quote.sides:
            self.check(order)
        bid, offer = (half.price if (half := quote.side(side)) else None for side in Side)
        if bid is not None and offer is not None and bid >= offer:
            raise RefusedError(Reason.CROSSED_QUOTE, "The bid must be below the offer")

    def enter_quote(self, quote: Quote) -> Quote:
        """If either side is refused, both are, and the last quote stands."""
        self.check_quote(quote)
        key = quote.owner, quote.instrument, quote.slot
        for order in self.quotes[key].sides if key in self.quotes else ():
            if order.live:
                self.end(order, Status.CANCELLED, cause=Cause.REQUOTED)
        self.quotes[key] = quote
        for order in quote.sides:
            order.quote, order.client_id = quote, order.client_id or quote.client_id
            self.register(order)
        self.publish(QuoteReport(Change.NEW, quote))
        for order in quote.sides if quote.on_book else ():
            self.place(order)
        self.settle(quote.instrument)
        return quote

    def withdraw_quote(self, quote: Quote, cause: str = "", status: Status = Status.CANCELLED) -> None:
        """Take down a live quote."""
        del self.quotes[quote.owner, quote.instrument, quote.slot]
        quote.withdrawn = True
        self.publish(QuoteReport(Change(status.value), quote, cause))
        self.mass_cancel(quote.sides, cause=cause, status=status)

    def trade_against(self, order: Order, quantity: Quantity | None = None) -> list[Trade]:
        """The house takes this very order at its price, whatever stands ahead of it."""
        self.check_live(order)
        quantity = order.leaves if quantity is None else quantity
        if order.parked:
            raise RefusedError(Reason.OTHER, f"Order {order.id} is parked, so it cannot trade yet")
        if not 0 < quantity <= order.leaves:
            raise RefusedError(Reason.QUANTITY, f"The quantity must be from 1 to the {order.leaves} left")
        self.check_quantity(order.instrument, quantity)
        house = self.register(Order(HOUSE, order.instrument, order.side.opposite, quantity, order.price))
        house.book_price = order.price
        shown = min(order.shown if order in self.books[order.instrument] else order.peak, quantity)
        parts = Match(order, shown, False), Match(order, quantity - shown, True)
        before = len(self.trades)
        self.execute(house, [part for part in parts if part.quantity])
        made = list(self.trades.values())[before:]
        self.settle(order.instrument)
        return made

    def bust(self, trade: Trade) -> None:
        if trade.busted:
            raise RefusedError(Reason.TOO_LATE, f"Trade {trade.id} is already cancelled")
        trade.busted = True
        for side in Side:
            trade.order(side).turnover -= trade.quantity * trade.price
            self.undo_fill(trade.order(side), trade)
        self.publish(TradeReport(trade))

    def undo_fill(self, order: Order, trade: Trade) -> None:
        """The busted quantity comes off the order, and does not go back on the book."""
        order.filled -= trade.quantity
        order.quantity -= trade.quantity
        self.report(Change.BUST, order, trade=trade)

    def check_phase(self, phase: str) -> None:
        if phase not in self.phases:
            raise RefusedError(Reason.PHASE, f"There is no phase {phase}. Choose {', '.join(self.phases)}")

    def set_phase(self, instrument: Instrument, phase: str) -> None:
        """Leaving a call uncrosses the book, and what was good only for that auction expires."""
        self.check_phase(phase)
        if phase == instrument.phase:
            return
        if self.phases[instrument.phase] is Matching.CALL:
            self.uncross(instrument)
            for order in [order for side in Side for order in self.books[instrument].orders(side)]:
                if order.book_price is None or order.time_in_force in self.auction_orders:
                    self.end(order, Status.EXPIRED, cause=Cause.AUCTION_OVER)
        instrument.phase = phase
        self.publish(PhaseReport(instrument))
        self.settle(instrument)

    def set_halted(self, instrument: Instrument, halted: bool) -> None:
        """A halted instrument keeps its orders and takes only cancels."""
        if halted != instrument.halted:
            instrument.halted = halted
            self.publish(PhaseReport(instrument))
            self.settle(instrument)
