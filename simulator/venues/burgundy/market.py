"""Burgundy's trading rules: its day, its pegs, quotes on several levels, and trade reports."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, ClassVar, NamedTuple

from pydantic import PositiveInt

from simulator.actions import action
from simulator.context import Context
from simulator.market import Market
from simulator.market_events import Cause, Change, PhaseReport
from simulator.matching import IMMEDIATE
from simulator.model import (
    HOUSE,
    Instrument,
    Matching,
    Order,
    OrderType,
    Reason,
    RefusedError,
    Side,
    Status,
    TimeInForce,
    User,
    both_sides,
)

AUCTIONS = ("opening_call", "closing_call", "reopening_call")
QUOTE_LEVELS = 5
REPRICED = "Repriced"
_FOLLOWED = {"BestBid": Side.BUY, "BestOffer": Side.SELL}


class Peg(NamedTuple):
    type: str
    offset: int
    cap: Decimal | None


@dataclass(eq=False)
class Ladder:
    """All of one user's quoted prices in one order book."""

    owner: User
    instrument: Instrument
    client_id: str = ""
    orders: list[Order] = field(default_factory=list)
    public_id: int = 0

    @property
    def live(self) -> list[Order]:
        """Bids first, and the best first."""
        resting = (order for order in self.orders if order.live)
        return sorted(resting, key=lambda order: (-order.side.sign, -order.side.sign * (order.price or 0)))


class LadderReport(NamedTuple):
    change: Change
    ladder: Ladder


class HaltReport(NamedTuple):
    instrument: Instrument


class BurgundyMarket(Market):
    """An order's `details` hold its `peg` and `valid_till`, its `ladder`, or a report's `counterparty`."""

    phases: ClassVar[Mapping[str, Matching]] = {
        "pre_trading": Matching.CALL,
        "opening_call": Matching.CALL,
        "continuous": Matching.CONTINUOUS,
        "reopening_call": Matching.CALL,
        "closing_call": Matching.CALL,
        "termination": Matching.CLOSED,
        "post_trading": Matching.CLOSED,
        "closed": Matching.CLOSED,
    }
    auction_orders: ClassVar[Mapping[str, tuple[str, ...]]] = {
        TimeInForce.AT_THE_OPENING: ("opening_call",),
        TimeInForce.AT_THE_CLOSE: ("closing_call",),
    }
    detail_types: ClassVar[Mapping[str, type]] = {"peg": Peg}
    lists_any_instrument = True

    def __init__(self, context: Context, instruments: Iterable[Instrument]) -> None:
        self.ladders: dict[tuple[User, Instrument], Ladder] = {}
        self.trade_reports: dict[str, Order] = {}
        """Those that wait for their counterparty."""
        super().__init__(context, instruments)
        self.cannot_report(Change.BUST, Change.CORRECTED)

    def orders_in(self, instrument: Instrument) -> list[Order]:
        """The live ones, without quoted prices."""
        return [o for o in self.live.values() if o.instrument is instrument and "ladder" not in o.details]

    def orders_of(self, owner: User) -> list[Order]:
        return [order for order in super().orders_of(owner) if "ladder" not in order.details]

    def stands_for_many(self, order: Order) -> bool:
        """The guide scripts each order and trade in the books that have no resting liquidity."""
        return super().stands_for_many(order) and bool(order.instrument.house_size)

    # Orders

    def check(self, order: Order) -> None:
        super().check(order)
        if (order.time_in_force == TimeInForce.GTD) != (order.expires_at is not None):
            raise RefusedError(Reason.EXPIRY, "A date goes with good till date, and only with that")
        if peg := order.details.get("peg"):
            if order.price is not None:
                raise RefusedError(Reason.PRICE, "A pegged order has a cap in place of a price")
            if peg.type not in _FOLLOWED and order.display != 0:
                raise RefusedError(Reason.OTHER, "An order pegged to the midpoint must be dark")
            if peg.cap is not None:
                self.check_price(order.instrument, peg.cap)

    def check_open(self, instrument: Instrument) -> None:
        if instrument.phase != "termination" or instrument.halted:  # in which orders may still be changed
            super().check_open(instrument)

    def check_entry(self, instrument: Instrument) -> None:
        super().check_open(instrument)

    def submit(self, order: Order) -> Order:
        self.check_entry(order.instrument)
        return super().submit(order)

    def working_price(self, order: Order) -> Decimal | None:
        if order.type != OrderType.PEGGED:
            return order.price
        peg, instrument = order.details["peg"], order.instrument
        side = _FOLLOWED.get(peg.type)
        followed = self.books[instrument].best(side) if side else self.midpoint(instrument)
        if followed is None:
            return None
        price: Decimal = max(followed + peg.offset * instrument.tick, instrument.tick)
        return price if peg.cap is None else (min if order.side is Side.BUY else max)(price, peg.cap)

    def may_trade(self, incoming: Order, resting: Order) -> bool:
        """A visible order inside the spread moves the midpoint, rather than trading with what follows it."""
        peg = resting.details.get("peg")
        if not peg or peg.type in _FOLLOWED or not incoming.peak or incoming.time_in_force in IMMEDIATE:
            return True
        best = self.books[resting.instrument].best(resting.side)
        return best is None or incoming.price is None or (incoming.price - best) * incoming.side.sign >= 0

    def place(self, order: Order, announce: Change | None = Change.NEW, **more: Any) -> None:
        if announce is None and order.type == OrderType.PEGGED:
            announce, more = Change.RESTATED, {"cause": REPRICED}
        super().place(order, announce, **more)

    # Quotes

    def quote(self, ladders: list[Ladder]) -> None:
        """Each replaces its owner's last in that book, or all are refused. An empty one cancels."""
        for ladder in ladders:
            self._check_ladder(ladder)
        for ladder in ladders:
            before = self.ladders.get((ladder.owner, ladder.instrument))
            replaced = before.live if before else []
            for order in replaced:
                self.end(order, Status.CANCELLED, cause=Cause.REQUOTED)
            ladder.public_id = before.public_id if before else next(self.numbers)
            self.ladders[ladder.owner, ladder.instrument] = ladder
            change = (Change.AMENDED if replaced else Change.NEW) if ladder.orders else Change.CANCELLED
            self.publish(LadderReport(change, ladder))
            for order in ladder.orders:
                order.details["ladder"] = ladder
                self.place(self.register(order))
            self.settle(ladder.instrument)

    def details_to_save(self, order: Order) -> Mapping[str, Any]:
        if ladder := order.details.get("ladder"):
            return {**order.details, "ladder": {"client_id": ladder.client_id, "public_id": ladder.public_id}}
        return order.details

    def restore(self, orders: Sequence[Order]) -> None:
        for order in orders:
            if saved := order.details.get("ladder"):
                key = order.owner, order.instrument
                ids = saved if isinstance(saved, dict) else {}  # release 0.2 did not save them
                ladder = order.details["ladder"] = self.ladders.setdefault(key, Ladder(*key, **ids))
                ladder.orders.append(order)
        super().restore(orders)

    def is_quoted(self, order: Order) -> bool:
        return "ladder" in order.details

    def _check_ladder(self, ladder: Ladder) -> None:
        for order in ladder.orders:
            self.check_entry(ladder.instrument)
            self.check(order)
        bids, offers = ([o.price or 0 for o in ladder.orders if o.side is side] for side in Side)
        if max(len(bids), len(offers)) > QUOTE_LEVELS:
            raise RefusedError(Reason.OTHER, f"A quote has at most {QUOTE_LEVELS} prices a side")
        if bids and offers and max(bids) >= min(offers):
            raise RefusedError(Reason.CROSSED_QUOTE, "Every bid must be below every offer")

    def _end_quotes(self, instrument: Instrument, status: Status) -> None:
        for ladder in self.ladders.values():
            if ladder.instrument is instrument and (resting := ladder.live):
                for order in resting:
                    self.end(order, status)
                self.publish(LadderReport(Change(status.value), ladder))

    # Trade reports

    def file_report(self, report: Order) -> None:
        """Take one side of a trade. It is made once the counterparty has reported the same terms."""
        if report.instrument.halted or report.instrument.phase == "closed":
            self.check_entry(report.instrument)
        self.check_quantity(report.instrument, report.quantity)
        self.check_price(report.instrument, price := report.price or Decimal(0))
        report.id = str(next(self.numbers))
        for other in self.trade_reports.values():
            if (
                (other.instrument, other.side.opposite, other.quantity, other.price)
                == (report.instrument, report.side, report.quantity, price)
                and other.details["counterparty"] == report.owner.firm
                and report.details["counterparty"] == other.owner.firm
            ):
                self.trade(self.trade_reports.pop(other.id), report, report.quantity, price, kind="reported")
                return
        self.trade_reports[report.id] = report

    def waiting_report(self, report_id: str, owner: User | None = None) -> Order:
        self.check_not_forced()
        report = self.trade_reports.get(report_id)
        if report is None or (owner and report.owner.firm != owner.firm):
            raise RefusedError(Reason.UNKNOWN_TRADE, f"No trade report {report_id} is waiting for a match")
        return report

    # The day

    def set_phase(self, instrument: Instrument, phase: str) -> None:
        before = instrument.phase
        if before == "pre_trading" and phase in AUCTIONS:  # its orders wait for the end of the call
            instrument.phase = phase
            self.publish(PhaseReport(instrument))
            self.settle(instrument)
            return
        super().set_phase(instrument, phase)
        if before in AUCTIONS and phase == "continuous":
            for order in [order for side in Side for order in self.books[instrument].orders(side)]:
                self.report(Change.RESTATED, order)
        elif phase == "closed":
            lasting = (TimeInForce.GTC, TimeInForce.GTD)
            self._sweep(instrument, lasting, Status.EXPIRED)

    def _sweep(self, instrument: Instrument, spared: tuple[str, ...], status: Status) -> None:
        self.trade_reports = {
            report.id: report for report in self.trade_reports.values() if report.instrument is not instrument
        }
        self._end_quotes(instrument, status)
        ending = [order for order in self.orders_in(instrument) if order.time_in_force not in spared]
        self.mass_cancel(ending, status=status)

    def set_halted(self, instrument: Instrument, halted: bool) -> None:
        """Continuous trading starts again with a call."""
        if halted != instrument.halted:
            if not halted and instrument.phase == "continuous":
                instrument.phase = "reopening_call"
            instrument.halted = halted
            self.publish(PhaseReport(instrument))
            self.publish(HaltReport(instrument))
            self.settle(instrument)

    # Market Operations

    @action("Empty an order book of everything, close it, and open a new day, by default in pre-trading.")
    def new_day(self, instrument: str, phase: str = "pre_trading") -> None:
        found = self.find_instrument(instrument)
        self.check_phase(phase)
        found.last_price = None
        self._sweep(found, (), Status.CANCELLED)
        self.set_phase(found, "closed")
        self.set_halted(found, False)
        self.set_phase(found, phase)

    @action("Trade what crosses in an order book's call, and leave the call open.")
    def run_auction(self, instrument: str) -> None:
        found = self.find_instrument(instrument)
        if found.phase not in AUCTIONS or found.halted:
            raise RefusedError(Reason.PHASE, f"{found.id} is not in a call")
        self.uncross(found)
        self.settle(found)

    @action("Enter a limit order as Market Operations.")
    def enter_order(self, instrument: str, side: Side, quantity: PositiveInt, price: Decimal) -> None:
        self.submit(Order(HOUSE, self.find_instrument(instrument), side, quantity, price))

    @action("Enter a two-sided quote as Market Operations.")
    def enter_prices(self, instrument: str, quantity: PositiveInt, bid: Decimal, offer: Decimal) -> None:
        found = self.find_instrument(instrument)
        self.quote([Ladder(HOUSE, found, orders=both_sides(HOUSE, found, quantity, bid, offer))])

    @action("Create a trade outside the order book.")
    def create_trade(self, instrument: str, quantity: PositiveInt, price: Decimal) -> None:
        found = self.find_instrument(instrument)
        for side in Side:
            self.file_report(Order(HOUSE, found, side, quantity, price, details={"counterparty": HOUSE.firm}))

    @action("Enter the other side of a trade report, for its counterparty.")
    def match_report(self, report_id: str) -> None:
        report = self.waiting_report(report_id)
        other = User(HOUSE.name, firm=report.details["counterparty"])
        terms = report.instrument, report.side.opposite, report.quantity, report.price
        self.file_report(Order(other, *terms, details={"counterparty": report.owner.firm}))
