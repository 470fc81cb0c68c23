"""The dark book: pegs that match at the mid-point, and crossings at the VWAP or at an auction price."""

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from enum import StrEnum
from typing import ClassVar

from pydantic import PositiveInt

from protocols.venues.smartpool.ticks import tick_at
from simulator.actions import action
from simulator.context import Context
from simulator.market import Market
from simulator.market_events import Change
from simulator.model import HOUSE, Instrument, Matching, Order, OrderType, Reason, RefusedError, Side

DARK = "XSMP"
CROSSINGS = {"auction_call": "VFA", "vwap_call": "VWAP"}
"""Each call, and the validity of the orders that gather in it."""
PEG_VALIDITIES = ("Day", "IOC", "GTT")


class InstrumentStatus(StrEnum):
    OPEN = "open"
    RESERVED = "reserved"
    """Orders are taken, but nothing trades."""
    FORBIDDEN = "forbidden"
    """Nothing is taken, not even a cancel."""


class DarkMarket(Market):
    """An instrument's reference is the primary market's mid-point. The lit ones trade as in any market."""

    phases: ClassVar[Mapping[str, Matching]] = {
        "continuous": Matching.CONTINUOUS,
        **dict.fromkeys(CROSSINGS, Matching.CALL),
    }
    auction_orders: ClassVar[Mapping[str, tuple[str, ...]]] = {
        validity: (phase,) for phase, validity in CROSSINGS.items()
    }
    max_price = Decimal(100_000)  # with four decimals, this still fits the wire's four bytes

    def __init__(self, context: Context, instruments: Iterable[Instrument]) -> None:
        self.statuses: dict[Instrument, InstrumentStatus] = {}
        self.requests: dict[tuple[str, str], Order | None] = {}
        """Every ClOrdID that each member has used, on any connection, and the order that it named."""
        super().__init__(context, instruments)
        self.cannot_report(Change.RESTATED)

    def restore(self, orders: Sequence[Order]) -> None:
        for order in orders:
            for client_id in (*order.earlier_client_ids, order.client_id):
                self.requests[order.details.get("member", ""), client_id] = order
        super().restore(orders)

    def shared_instruments(self) -> list[Instrument]:
        return list(self.books)

    def is_dark(self, instrument: Instrument) -> bool:
        return bool(instrument.details["mic"] == DARK)

    def status(self, instrument: Instrument) -> InstrumentStatus:
        return self.statuses.get(instrument, InstrumentStatus.OPEN)

    def trading(self, instrument: Instrument) -> bool:
        return self.status(instrument) is InstrumentStatus.OPEN and super().trading(instrument)

    def midpoint(self, instrument: Instrument) -> Decimal | None:
        return instrument.reference

    def auction_price(self, instrument: Instrument) -> Decimal | None:
        if self.status(instrument) is not InstrumentStatus.OPEN:
            return None
        if instrument.phase == "vwap_call":
            return Decimal(instrument.details.get("vwap", instrument.reference))
        found = self.books[instrument].uncrossing(instrument.reference)
        return found[0] if found else None

    def tick_at(self, instrument: Instrument, price: Decimal) -> Decimal:
        table = instrument.details.get("tick_table")
        return tick_at(table, price) if table else instrument.tick

    def check_price(self, instrument: Instrument, price: Decimal) -> None:
        """The texts are short, because a reject holds 40 characters."""
        if not 0 < price <= self.max_price:
            raise RefusedError(Reason.PRICE, "Price out of range")
        if price % (tick := self.tick_at(instrument, price)):
            raise RefusedError(Reason.TICK, f"Price is off the tick of {tick:f}")

    def check_allowed(self, instrument: Instrument) -> None:
        self.check_not_forced()
        if self.status(instrument) is InstrumentStatus.FORBIDDEN:
            raise RefusedError(Reason.HALTED, "Instrument is forbidden")

    def check(self, order: Order) -> None:
        self.check_allowed(order.instrument)
        if fault := _fault_in_terms(order, self.is_dark(order.instrument)):
            raise RefusedError(Reason.OTHER, fault)
        if order.min_quantity % (step := order.instrument.details.get("miq", 1)):
            raise RefusedError(Reason.QUANTITY, f"MinQty must be a multiple of {step}")
        super().check(order)

    def check_amendment(self, order: Order, wanted: Order) -> None:
        validities = {order.time_in_force, wanted.time_in_force}
        if len(validities) > 1 and not validities <= {"Day", "GTT"}:
            raise RefusedError(Reason.OTHER, f"Cannot change {order.time_in_force} to {wanted.time_in_force}")
        if wanted.side is not order.side:
            raise RefusedError(Reason.OTHER, "Cannot change the side")
        super().check_amendment(order, wanted)

    def submit(self, order: Order) -> Order:
        """A minimum quantity must be met on entry, and binds no further."""
        self.check(order)
        if order.min_quantity:
            order.book_price = self.working_price(order)
            can_trade = self.trading(order.instrument) and not self.should_park(order)
            matches = self.books[order.instrument].matches(order, self.may_trade) if can_trade else []
            if sum(match.quantity for match in matches) < order.min_quantity:
                raise RefusedError(Reason.QUANTITY, "No shares available")
            order.min_quantity = 0
        return super().submit(order)

    def move_midpoint(self, instrument: Instrument, price: Decimal) -> None:
        self.check_price(instrument, price)
        instrument.reference = price
        self.settle(instrument)

    @action("Open an instrument, reserve it (orders but no trades) or forbid it (no requests at all).")
    def set_status(self, instrument: str, status: InstrumentStatus) -> None:
        found = self.find_instrument(instrument)
        self.statuses[found] = status
        self.settle(found)

    @action("Move the primary market's mid-point, and the pegs with it.")
    def set_midpoint(self, instrument: str, price: Decimal) -> None:
        self.move_midpoint(self.find_instrument(instrument), price)

    @action("Take the rest of the market's orders out of the dark books.")
    def clear_liquidity(self) -> None:
        self.mass_cancel(order for order in self.orders_of(HOUSE) if self.is_dark(order.instrument))

    @action("Put an order from the rest of the market in a dark book: a peg, or in a call a market order.")
    def add_liquidity(self, instrument: str, side: Side, quantity: PositiveInt) -> None:
        found = self.find_instrument(instrument)
        validity = CROSSINGS.get(found.phase, "Day")
        kind, matching = (OrderType.PEGGED, "MidPeg") if validity == "Day" else (OrderType.MARKET, "Cross")
        terms = {"ExecInst": matching}
        self.submit(Order(HOUSE, found, side, quantity, type=kind, time_in_force=validity, details=terms))


def _fault_in_terms(order: Order, dark: bool) -> str:
    matching, validity = order.details.get("ExecInst", ""), order.time_in_force
    if (validity == "GTT") != (order.expires_at is not None):
        return "ExpireTime goes with GTT, and only GTT"
    if order.type == OrderType.MARKET and order.price is not None:
        return "A market order has no price"
    if not dark:
        plain = order.type != OrderType.PEGGED and not matching and validity in (*PEG_VALIDITIES, "FOK")
        return "" if plain else "A lit market takes no pegs or crosses"
    if order.type == OrderType.PEGGED:
        sound = matching == "MidPeg" and validity in PEG_VALIDITIES
        return "" if sound else "A peg is ExecInst M, and Day, IOC or GTT"
    sound = matching == "Cross" and validity in CROSSINGS.values()
    return "" if sound else "Limit and market orders are for crosses"
