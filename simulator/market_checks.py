"""What a market refuses. Each check raises RefusedError, and changes nothing."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import ClassVar

from simulator.context import Context
from simulator.market_events import (
    Change,
    Restatement,
)
from simulator.matching import IMMEDIATE, STOPS, Matcher
from simulator.model import (
    Instrument,
    Matching,
    Order,
    OrderType,
    Quantity,
    Quote,
    Reason,
    RefusedError,
    Side,
    User,
)

_IN_WORDS: Mapping[str, str] = {
    Change.BUST: "a cancelled trade",
    Change.CORRECTED: "a corrected trade",
    Change.RESTATED: "an order that the venue has changed",
    Change.SUSPENDED: "a suspended order",
    Restatement.REPRICED: "an order's new price",
    Restatement.CHANGED: "an order's larger quantity",
}


class CheckedMatcher(Matcher):
    max_quantity: ClassVar[int] = 999_999_999
    max_price: ClassVar[Decimal] = Decimal(10_000_000)

    def __init__(self, context: Context, instruments: Iterable[Instrument]) -> None:
        self.forced_refusal: RefusedError | None = None
        """While it is set, every request is refused with it. This is how the staff reject one by hand."""
        self._unreportable: set[tuple[User | None, str]] = set()
        super().__init__(context, instruments)

    def tick_at(self, instrument: Instrument, price: Decimal) -> Decimal:
        """Override for a tick table."""
        return instrument.tick

    def check(self, order: Order) -> None:
        """Refuse bad terms in a new order, a quote's side, or an order as an amendment would leave it."""
        self.check_not_forced()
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

    def check_not_forced(self) -> None:
        if self.forced_refusal:
            raise self.forced_refusal

    def check_open(self, instrument: Instrument) -> None:
        self.check_not_forced()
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
        self.check_not_forced()

    def check_amendment(self, order: Order, wanted: Order) -> None:
        self.check(wanted)
        if wanted.quantity <= order.filled:
            raise RefusedError(Reason.QUANTITY, f"The quantity must be above the {order.filled} now filled")

    def check_quote(self, quote: Quote) -> None:
        for order in quote.sides:
            self.check(order)
        bid, offer = (half.price if (half := quote.side(side)) else None for side in Side)
        if bid is not None and offer is not None and bid >= offer:
            raise RefusedError(Reason.CROSSED_QUOTE, "The bid must be below the offer")

    def check_phase(self, phase: str) -> None:
        if phase not in self.phases:
            raise RefusedError(Reason.PHASE, f"There is no phase {phase}. Choose {', '.join(self.phases)}")

    def cannot_report(self, *changes: Change | Restatement, to: User | None = None) -> None:
        """The protocol of one user, or of all, has no message for these. So the staff cannot do them."""
        self._unreportable |= {(to, change) for change in changes}

    def check_reportable(self, change: Change | Restatement, *orders: Order) -> None:
        if any((user, change) in self._unreportable for user in (None, *(order.owner for order in orders))):
            raise RefusedError(Reason.UNSUPPORTED, f"This protocol has no way to report {_IN_WORDS[change]}")
