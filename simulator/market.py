"""The requests that a market takes, from any gateway or from its staff.

A request is either refused with RefusedError, having changed nothing, or carried out in full, with its
effects published to the listeners as the classes of `simulator.market_events`. A venue subclasses Market:
`CheckedMatcher.check` for what it refuses, and the hooks at the top of `Matcher` for how it trades.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any, ClassVar

from simulator.actions import PositiveQuantity, action
from simulator.book import Match
from simulator.context import Context
from simulator.market_checks import CheckedMatcher
from simulator.market_events import (
    Cause,
    Change,
    PhaseReport,
    QuoteReport,
    Restatement,
    RestoredReport,
    TradeReport,
)
from simulator.matching import IMMEDIATE
from simulator.model import (
    HOUSE,
    Instrument,
    Matching,
    Order,
    Quantity,
    Quote,
    Reason,
    RefusedError,
    Side,
    Status,
    Trade,
    User,
)


class Market(CheckedMatcher):
    detail_types: ClassVar[Mapping[str, type]] = {}
    """The keys of `Order.details` that hold a class of the venue's, so that orders can be saved."""
    busts_reopen: ClassVar[bool] = False
    """Whether what a bust or a correction takes from a fill is open again, or comes off the order."""

    def __init__(self, context: Context, instruments: Iterable[Instrument]) -> None:
        self.quotes: dict[tuple[User, Instrument, str], Quote] = {}
        """The live quotes, by owner, instrument and slot."""
        self.action_providers: list[object] = []
        """Parts of a venue's market that have staff actions of their own."""
        self._by_client_id: dict[tuple[User, str], Order] = {}
        self._corrected: dict[str, Trade] = {}
        """By the execution ids that their corrections have replaced."""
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
        if trade := self.trades.get(trade_id) or self._corrected.get(trade_id):
            return trade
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

    def outlives_restart(self, order: Order) -> bool:
        return True

    def details_to_save(self, order: Order) -> Mapping[str, Any]:
        """Override, with `restore`, for details that point at other objects."""
        return order.details

    def rests_on_book(self, order: Order) -> bool:
        return order.quote is None or order.quote.on_book

    def restore(self, orders: Sequence[Order]) -> None:
        """Put back orders and the sides of quotes from before a restart, with their ids and no report."""
        for order in orders:
            kept = order.public_number, order.queued
            self.register(order)
            if quote := order.quote:
                self.quotes[quote.owner, quote.instrument, quote.slot] = quote
            if self.rests_on_book(order):
                self.place(order, None)
            order.public_number, order.queued = kept
            self._by_client_id |= {(order.owner, earlier): order for earlier in order.earlier_client_ids}
            self._time(order)
        self.publish(RestoredReport(orders))
        for instrument in dict.fromkeys(order.instrument for order in orders):
            self.settle(instrument)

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
        self.check_reportable(Change.BUST, trade.buy, trade.sell)
        if trade.busted:
            raise RefusedError(Reason.TOO_LATE, f"Trade {trade.id} is already cancelled")
        trade.busted = True
        for side in Side:
            trade.order(side).turnover -= trade.quantity * trade.price
            self.undo_fill(trade.order(side), trade)
        self.publish(TradeReport(trade))

    def undo_fill(self, order: Order, trade: Trade) -> None:
        self._change_fill(order, trade, Change.BUST, -trade.quantity)

    def _change_fill(self, order: Order, trade: Trade, change: Change, by: Quantity) -> None:
        order.filled += by
        if order.owner is HOUSE or order.quote or (by < 0 and not self.busts_reopen):
            order.quantity += by
        self.report(change, order, trade=trade)

    def follow_fills(self, trade: Trade) -> None:
        """Put a trade's orders on the book or off it, as their open quantities now are."""
        for order in (trade.buy, trade.sell):
            if not order.live:
                self.retire(order)
            elif order.id in self.live:
                order.shown = order.peak
            elif order.time_in_force in IMMEDIATE or order.price is None:
                self.end(order, Status.CANCELLED, cause=Cause.UNFILLED)
            else:
                self.live[order.id] = order
                self.place(order, None)
        self.settle(trade.instrument)

    @action("Correct a fill's price or quantity. The trade is named by its id or by the fill's ExecID.")
    def correct_trade(
        self, trade_id: str, price: Decimal | None = None, quantity: PositiveQuantity | None = None
    ) -> dict[str, Any]:
        self.check_reportable(Change.CORRECTED)
        trade = self.find_trade(trade_id)
        self.check_reportable(Change.CORRECTED, trade.buy, trade.sell)
        if trade.busted:
            raise RefusedError(Reason.TOO_LATE, f"Trade {trade.id} is already cancelled or replaced")
        if price is None and quantity is None:
            raise RefusedError(Reason.OTHER, "Give a new price, a new quantity or both")
        if price is not None:
            self.check_price(trade.instrument, price)
        self.check_quantity(trade.instrument, quantity or trade.quantity)
        return {"trade_id": self.correct(trade, price or trade.price, quantity or trade.quantity).id}

    def correct(self, trade: Trade, price: Decimal, quantity: Quantity) -> Trade:
        """Returns the trade as it now stands, which at some venues is a new one."""
        more, orders = quantity - trade.quantity, (trade.buy, trade.sell)
        for order in orders:
            if order.owner is not HOUSE and not order.quote and order.filled + more > order.quantity:
                raise RefusedError(Reason.QUANTITY, f"That would overfill order {order.id}")
        for order in orders:
            order.turnover += quantity * price - trade.quantity * trade.price
        trade.price, trade.quantity = price, quantity
        self._corrected |= {str(number): trade for number in trade.executions.values()}
        for order in orders:
            self._change_fill(order, trade, Change.CORRECTED, more)
        self.publish(TradeReport(trade, corrected=True))
        self.follow_fills(trade)
        return trade

    @action("Change an order's quantity or price unasked. The firm gets a restatement.")
    def restate_order(
        self, order_id: str, quantity: PositiveQuantity | None = None, price: Decimal | None = None
    ) -> None:
        self.check_reportable(Change.RESTATED)
        order = self.members_order(order_id)
        terms = {"quantity": quantity or order.quantity, "price": order.price if price is None else price}
        reduced = quantity is not None and quantity < order.quantity
        cause = Restatement.REPRICED if price else Restatement.REDUCED if reduced else Restatement.CHANGED
        self.check_reportable(cause, order)
        self.restate(order, terms, cause)

    def restate(self, order: Order, terms: Mapping[str, Any], cause: Restatement) -> None:
        self.change_terms(order, terms, Change.RESTATED, cause=cause)

    def is_quoted(self, order: Order) -> bool:
        return order.quote is not None

    def members_order(self, order_id: str) -> Order:
        """A live order, for the staff to change."""
        order = self.find_order(order_id)
        self.check_live(order)
        if self.is_quoted(order):
            raise RefusedError(Reason.OTHER, f"Order {order.id} is one side of a quote")
        return order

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
