"""The market model: the provider's quote is both the condition for trading and the limit of its prices."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any, ClassVar

from pydantic import PositiveInt

from protocols.errors import BadInputError
from protocols.venues.euronext.collar import virtual_offer
from simulator.actions import action
from simulator.context import Context
from simulator.market import Market
from simulator.market_events import Cause, Change, PhaseReport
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
from simulator.venues.euronext.model import (
    ExecutionRequested,
    PeriodChanged,
    Product,
    QuoteRequested,
    QuoteRequestReason,
    QuoteSide,
    State,
    StateChanged,
    Warrant,
)

QUOTES_STILL_LIVE = "quotes still live"
PRICE_MISSING, SIZE_MISSING, NOT_PROVIDER = "price missing", "size missing", "not the provider"


class WarrantsMarket(Market):
    phases: ClassVar[Mapping[str, Matching]] = {
        "continuous": Matching.CONTINUOUS,
        "call": Matching.CALL,
        "closed": Matching.CLOSED,
    }

    def __init__(self, context: Context, warrants: Sequence[Warrant], answer_seconds: float) -> None:
        """`answer_seconds` is how long a trade in a leverage product waits for the provider."""
        self.warrants = {warrant.instrument: warrant for warrant in warrants}
        self.answer_seconds = answer_seconds
        super().__init__(context, self.warrants)
        self.cannot_report(Change.RESTATED, Change.CORRECTED)

    def shared_instruments(self) -> list[Instrument]:
        """The provider's own test instruments see only the brokers' orders that the guide scripts."""
        return [instrument for instrument in self.books if not instrument.name][-2:]

    def quoted(self, warrant: Warrant) -> dict[Side, Order]:
        """The live sides of the provider's quote."""
        quote = self.quotes.get((warrant.provider, warrant.instrument, ""))
        return {order.side: order for order in quote.sides if order.live} if quote else {}

    def collar(self, warrant: Warrant) -> tuple[Decimal, Decimal] | None:
        """The lowest and highest price that may trade; None while the provider is absent."""
        prices = {side: order.price for side, order in self.quoted(warrant).items()}
        bid, offer = prices.get(Side.BUY), prices.get(Side.SELL)
        if bid and warrant.period is Side.BUY:
            offer = virtual_offer(bid)
        elif warrant.period is Side.SELL:
            bid = warrant.instrument.tick
        return (bid, offer) if bid and offer else None

    # The provider's requests. Each is checked apart, because its answer goes out before its effects.

    def warrant_of(self, provider: User, symbol: str) -> Warrant:
        warrant = self.warrants[self.instrument(symbol)]
        if warrant.provider.firm != provider.firm:
            raise RefusedError(NOT_PROVIDER, f"Another member is the liquidity provider of {symbol}")
        return warrant

    def refused_sides(
        self, warrant: Warrant, quote_sides: Mapping[Side, QuoteSide]
    ) -> dict[Side, RefusedError]:
        """Each side is judged by itself, and one that is refused stays as it was."""
        refused = {}
        for side, terms in quote_sides.items():
            try:
                self._check_side(warrant.instrument, terms)
            except RefusedError as refusal:
                refused[side] = refusal
        prices = {side: order.price for side, order in self.quoted(warrant).items()}
        prices |= {side: terms.price for side, terms in quote_sides.items() if side not in refused}
        bid, offer = prices.get(Side.BUY), prices.get(Side.SELL)
        if bid and offer and bid >= offer:
            crossed = RefusedError(Reason.CROSSED_QUOTE, "The bid must be below the offer")
            refused = dict.fromkeys(quote_sides, crossed) | refused
        return refused

    def _check_side(self, instrument: Instrument, terms: QuoteSide) -> None:
        if terms.price is None and terms.size is None:
            return
        if terms.price is None:
            raise RefusedError(PRICE_MISSING, "A size needs a price")
        if terms.size is None:
            raise RefusedError(SIZE_MISSING, "A price needs a size")
        self.check_open(instrument)
        self.check_price(instrument, terms.price)
        self.check_quantity(instrument, terms.size)

    def requote(self, warrant: Warrant, quote_id: str, quote_sides: Mapping[Side, QuoteSide]) -> None:
        """Replace the sides given. A whole fresh quote is also the answer to a request for execution."""
        provider, instrument, sides = warrant.provider, warrant.instrument, self.quoted(warrant)
        quote = Quote(provider, instrument, quote_id, [])
        for side, terms in quote_sides.items():
            if old := sides.pop(side, None):
                self.end(old, Status.CANCELLED, cause=Cause.REQUOTED)
            if terms.size:
                sides[side] = Order(
                    provider, instrument, side, terms.size, terms.price, quote_id, quote=quote
                )
                self.place(self.register(sides[side]))
        quote.sides = list(sides.values())
        self.quotes[provider, instrument, ""] = quote
        if warrant.period and warrant.period.opposite in sides:
            self._set_period(warrant, None)
        warrant.request_reason = QuoteRequestReason.CANCELLED
        self._review(warrant, confirmed=len(quote_sides) == len(Side))

    def check_period(self, warrant: Warrant) -> None:
        self.check_open(warrant.instrument)
        if self.quoted(warrant):
            raise RefusedError(QUOTES_STILL_LIVE, "Cancel the quote before starting a one-side period")

    def start_period(self, warrant: Warrant, side: Side) -> None:
        if warrant.period:
            self._set_period(warrant, None)
        self._set_period(warrant, side)

    def _set_period(self, warrant: Warrant, side: Side | None) -> None:
        warrant.period = side
        self.publish(PeriodChanged(warrant))

    # Trading.

    def trading(self, instrument: Instrument) -> bool:
        """No order matches as it arrives. It rests first, and `settle` decides what may trade."""
        return False

    def settle(self, instrument: Instrument) -> None:
        self._review(self.warrants[instrument], confirmed=False)

    def _review(self, warrant: Warrant, confirmed: bool) -> None:
        was_open = warrant.state is State.OPEN
        self._follow_presence(warrant)
        if warrant.state is State.OPEN and not was_open:
            self.uncross(warrant.instrument)
        elif warrant.state is State.OPEN:
            if warrant.product is Product.LEVERAGE and not confirmed and self._next_match(warrant):
                self._request_execution(warrant)
                return  # the book stays unpublished, so that the provider cannot see the order
            while match := self._next_match(warrant):
                buy, sell, price = match
                self.fill(buy, sell, min(buy.leaves, sell.leaves), price)
        if warrant.request:
            warrant.request.cancel()
        warrant.request = None
        self._follow_presence(warrant)
        warrant.request_reason = QuoteRequestReason.STAFF
        super().settle(warrant.instrument)

    def _follow_presence(self, warrant: Warrant) -> None:
        instrument, present = warrant.instrument, self.collar(warrant) is not None
        state = {"call": State.CALL, "closed": State.CLOSED}.get(instrument.phase)
        if state is None and warrant.was_present and not present:
            self.publish(QuoteRequested(warrant, warrant.request_reason))
        state = state or (State.HALTED if instrument.halted else State.OPEN if present else State.NO_PROVIDER)
        before, warrant.state, warrant.was_present = warrant.state, state, present
        if state is not before:
            self.publish(StateChanged(warrant, before))

    def _request_execution(self, warrant: Warrant) -> None:
        if warrant.request is None:
            warrant.request = self.context.later(self.answer_seconds, lambda: self._review(warrant, True))
            self.publish(ExecutionRequested(warrant))

    def _next_match(self, warrant: Warrant) -> tuple[Order, Order, Decimal] | None:
        """The best two orders, at the provider's price or else the older one's, held inside the collar."""
        buy, sell = (next(self.books[warrant.instrument].orders(side), None) for side in Side)
        if buy is None or sell is None or (collar := self.collar(warrant)) is None:
            return None
        low, high = max(collar[0], sell.book_price or 0), min(collar[1], buy.book_price or collar[1])
        if low > high:
            return None
        first, second = sorted((buy, sell), key=lambda order: (order.quote is None, order.number))
        price = first.book_price or second.book_price or warrant.instrument.reference
        return buy, sell, Decimal(min(max(price, low), high))

    def indicative(self, warrant: Warrant) -> tuple[Decimal, Quantity] | None:
        """The price and volume of an opening now. A price outside the provider's quote moves to its edge."""
        instrument, book = warrant.instrument, self.books[warrant.instrument]
        found, collar = book.uncrossing(instrument.last_price or instrument.reference), self.collar(warrant)
        if found is None or collar is None:
            return found
        price = min(max(found[0], collar[0]), collar[1])
        volume = min(
            sum(o.leaves for o in book.orders(side) if ((o.book_price or price) - price) * side.sign >= 0)
            for side in Side
        )
        return (price, volume) if volume else None

    def auction_price(self, instrument: Instrument) -> Decimal | None:
        found = self.indicative(self.warrants[instrument])
        return found[0] if found else None

    def trade(self, one: Order, other: Order, quantity: Quantity, price: Decimal, **more: Any) -> Trade:
        for order in (one, other):
            if order.quote and order.leaves == quantity:
                self.warrants[order.instrument].request_reason = QuoteRequestReason.MATCHED
        return super().trade(one, other, quantity, price, **more)

    def set_phase(self, instrument: Instrument, phase: str) -> None:
        """A phase is that of the instrument's whole group."""
        self.check_phase(phase)
        if phase == instrument.phase:
            return
        group = self._group(instrument)
        if (instrument.phase, phase) == ("call", "continuous"):
            self._request_missing_quotes(group, QuoteRequestReason.OPENING_NOW)
        for warrant in group:
            warrant.instrument.phase = phase
        self.publish(PhaseReport(instrument))
        for warrant in group:
            self.settle(warrant.instrument)

    def _group(self, instrument: Instrument) -> list[Warrant]:
        return [each for each in self.warrants.values() if each.group == self.warrants[instrument].group]

    def _request_missing_quotes(self, group: list[Warrant], why: QuoteRequestReason) -> None:
        for warrant in group:
            if self.collar(warrant) is None:
                self.publish(QuoteRequested(warrant, why))

    # The staff.

    @action("Move the clock of a group that is in its call to 15 minutes before the opening.")
    def near_opening(self, instrument: str) -> None:
        found = self.find_instrument(instrument)
        if found.phase != "call":
            raise BadInputError(f"{found.id} is not in a call. Change its phase first.")
        self._request_missing_quotes(self._group(found), QuoteRequestReason.OPENING_SOON)

    @action("Enter a broker's order. With no price it is a market order.")
    def broker_order(
        self, instrument: str, side: Side, quantity: PositiveInt, price: Decimal | None = None
    ) -> dict[str, Any]:
        kind = OrderType.MARKET if price is None else OrderType.LIMIT
        order = Order(HOUSE, self.find_instrument(instrument), side, quantity, price, type=kind)
        return {"order_id": self.submit(order).id}

    @action("Enter one broker's order to sell, and then another's to buy.")
    def broker_pair(
        self, instrument: str, sell: PositiveInt, sell_price: Decimal, buy: PositiveInt, buy_price: Decimal
    ) -> None:
        self.broker_order(instrument, Side.SELL, sell, sell_price)
        self.broker_order(instrument, Side.BUY, buy, buy_price)

    @action("Enter a broker's market order in each of several instruments, named with spaces between.")
    def market_orders(self, instruments: str, side: Side, quantity: PositiveInt) -> None:
        for instrument in [self.find_instrument(name) for name in instruments.split()]:
            self.broker_order(instrument.id, side, quantity)

    @action("Cancel the orders that the staff entered as brokers, in every instrument.")
    def clear_broker_orders(self) -> None:
        self.mass_cancel(self.orders_of(HOUSE), cause=Cause.STAFF)

    @action("Cancel one side of the provider's quote or, with no side given, both.")
    def cancel_quote(self, instrument: str, side: Side | None = None) -> None:
        quoted = self.quoted(self.warrants[self.find_instrument(instrument)])
        orders = [quoted[each] for each in Side if each in quoted and side in (None, each)]
        if not orders:
            raise BadInputError(f"The provider has no such quote in {instrument}.")
        self.mass_cancel(orders, cause=Cause.STAFF)
