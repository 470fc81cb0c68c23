"""MEFF's order book rules: record keeping, protections, self-match prevention and listing during the day."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import StrEnum
from typing import Any, ClassVar

from simulator.book import Book, Match
from simulator.context import Context
from simulator.market import Market
from simulator.market_events import Cause, Change, QuoteReport, Restatement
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
from simulator.venues.meff.members import (
    COLLEAGUE,
    MEMBER,
    NEIGHBOUR,
    TRADER,
    Record,
    new_trader,
    record_of,
    trader_code,
)
from simulator.venues.meff.protections import Kind, Protection, Protections


class CancelReason(StrEnum):
    KILLED = "The kill button was pressed"
    DELTA = "Delta protection tripped"
    SELF_MATCH = "Cancelled to prevent a self-match"


_REASON_CODES: dict[str, str] = {
    Reason.UNKNOWN_INSTRUMENT: "ContractNotLive",
    Reason.UNKNOWN_ORDER: "BadID",
    Reason.TOO_LATE: "BadID",
    Reason.QUANTITY: "BadVolume",
    Reason.PRICE: "BadPrice",
    Reason.TICK: "BadPrice",
    Reason.CROSSED_QUOTE: "BadPrice",
    Reason.EXPIRY: "BadDate",
    Reason.PHASE: "MarketState",
    Reason.HALTED: "ContractState",
    Reason.OTHER: "BadData",
    Cause.STAFF: "Supervisor",
    Cause.DISCONNECT: "Disconnected",
    Cause.UNFILLED: "NotImmediate",
    Cause.TIME: "ValidityEnded",
    Cause.AUCTION_OVER: "ValidityEnded",
    Cause.REQUOTED: "QuoteReplaced",
    CancelReason.KILLED: "KillButton",
    CancelReason.DELTA: "DeltaVolume",
    CancelReason.SELF_MATCH: "SelfMatch",
}


def reason_code(why: str) -> str:
    """The meaning of OrdRejReason for a refusal's reason or a report's cause. MEFF's own already are one."""
    return _REASON_CODES.get(why, why)


@dataclass(frozen=True)
class SessionReport:
    """The whole market changed phase."""


@dataclass(frozen=True)
class Listed:
    instrument: Instrument


class MeffMarket(Market):
    phases: ClassVar[Mapping[str, Matching]] = {**Market.phases, "volatility_auction": Matching.CALL}
    detail_types: ClassVar[Mapping[str, type]] = {"record": Record}

    def __init__(self, context: Context, instruments: Iterable[Instrument]) -> None:
        self.protections = Protections()
        self.session_phase = "continuous"
        self.member = MEMBER
        self.traders = {
            code: new_trader(code, privileged=code == TRADER) for code in (TRADER, COLLEAGUE, NEIGHBOUR)
        }
        self._positions = Counter[tuple[User, str, Instrument]]()
        super().__init__(context, instruments)

    def rename_member(self, member: str) -> None:
        for trader in self.traders.values():
            trader.name, trader.firm = member + trader_code(trader), member
        self.member = member

    def check(self, order: Order) -> None:
        super().check(order)
        if order.owner is not HOUSE:
            record_of(order).check(order.owner)
            self.protections.check(order)
            self._check_position(order)

    def _check_position(self, order: Order) -> None:
        """Today's trades count, with the live orders on the same side and this one."""
        account = record_of(order).account
        for limit in self.protections.covering(Kind.POSITION, order.owner, order.instrument):
            scope = limit.scope
            if scope.account != account or order.instrument.details["product"] != "Future":
                continue
            held = sum(
                size
                for (user, booked_to, instrument), size in self._positions.items()
                if booked_to == account and scope.covers(user, instrument)
            )
            working = sum(
                other.leaves
                for other in self.live.values()
                if (other.side, record_of(other).account) == (order.side, account)
                and other.id != order.id
                and scope.covers(other.owner, other.instrument)
            )
            if held * order.side.sign + working + order.leaves > (most := limit.position_limit(order.side)):
                raise RefusedError("IntradayLimit", f"Account {account} may hold at most {most} contracts")

    def submit(self, order: Order) -> Order:
        earlier = self._by_client_id.get((order.owner, order.client_id))
        if earlier and earlier.live:
            raise RefusedError("BadID", "A live order already has that id")
        return super().submit(order)

    def expiry_reason(self, order: Order, matches: list[Match]) -> str:
        yields = record_of(order).self_match_yields
        while own := [match.resting for match in matches if _is_self_match(order, match.resting)]:
            if yields != "Incoming":
                for resting in own:
                    self.end(resting, Status.CANCELLED, cause=CancelReason.SELF_MATCH)
            if yields != "Resting":
                return CancelReason.SELF_MATCH
            matches[:] = self.books[order.instrument].matches(order, self.may_trade)
        return super().expiry_reason(order, matches)

    def trade(self, one: Order, other: Order, quantity: Quantity, price: Decimal, **more: object) -> Trade:
        for order in (one, other):
            self._hold(order, quantity)
            for armed in self.protections.covering(Kind.QUOTES, order.owner, order.instrument):
                if order.quote:
                    armed.count_fill(int(quantity), self.context.clock())
        return super().trade(one, other, quantity, price, **more)

    def undo_fill(self, order: Order, trade: Trade) -> None:
        self._hold(order, -trade.quantity)
        super().undo_fill(order, trade)

    def _hold(self, order: Order, quantity: Quantity) -> None:
        self._positions[order.owner, record_of(order).account, order.instrument] += (
            int(quantity) * order.side.sign
        )

    def settle(self, instrument: Instrument) -> None:
        for protection in self.protections.values():
            if protection.tripped:
                self._pull_quotes(protection, CancelReason.DELTA)
        super().settle(instrument)

    def protect(self, protection: Protection) -> None:
        """Register a protection in place of any with its scope, which rearms delta protection."""
        protection.check()
        self.protections.pop(protection.scope, None)
        self.protections[protection.scope] = protection
        if protection.scope.kind is Kind.KILL:
            self._pull_quotes(protection, CancelReason.KILLED)
            covered = (o for o in self.live.values() if protection.scope.covers(o.owner, o.instrument))
            self.mass_cancel(covered, cause=CancelReason.KILLED)

    def _pull_quotes(self, protection: Protection, cause: str) -> None:
        # Each withdrawal settles the book, which comes back here, so the list cannot be made beforehand.
        covers = protection.scope.covers
        while quote := next((q for q in self.quotes.values() if covers(q.owner, q.instrument)), None):
            self.withdraw_quote(quote, cause)

    def check_quote(self, quote: Quote) -> None:
        if not quote.sides:
            raise RefusedError(Reason.QUANTITY, "A quote needs a size on at least one side")
        for order in quote.sides:
            order.quote = quote
        super().check_quote(quote)

    def move_quote(
        self, quote: Quote, prices: Mapping[Side, Decimal | None], details: Mapping[str, object]
    ) -> None:
        """Change a live quote's prices. A side whose price stays keeps its place."""
        live = [order for order in quote.sides if order.live]
        self.check_quote(replace(quote, sides=[replace(order, price=prices[order.side]) for order in live]))
        moving = [order for order in live if order.price != prices[order.side]]
        quote.details.update(details)
        for order in moving:
            self.books[quote.instrument].remove(order)
            order.price = prices[order.side]
        self.publish(QuoteReport(Change.AMENDED, quote))
        for order in moving:
            self.place(order, None)
        self.settle(quote.instrument)

    def cancel(self, order: Order, client_id: str = "", cause: str = "") -> None:
        """A quote has no way to lose one side only."""
        if order.quote and order.live:
            self.withdraw_quote(order.quote, cause)
        else:
            super().cancel(order, client_id, cause)

    def disconnected(self, user: User) -> None:
        for quote in self.quotes_of(user):
            self.withdraw_quote(quote, Cause.DISCONNECT)
        self.mass_cancel(
            (o for o in self.orders_of(user) if not record_of(o).persistent), cause=Cause.DISCONNECT
        )

    def restore(self, orders: Sequence[Order]) -> None:
        """A member counts on losing its quotes and flagged orders with its connection, however that went."""
        super().restore(orders)
        for owner in dict.fromkeys(order.owner for order in orders):
            self.disconnected(owner)

    def restate(self, order: Order, terms: Mapping[str, Any], cause: Restatement) -> None:
        """Market Supervision's change is reported like the trader's own."""
        self.amend(order, **terms)

    def correct(self, trade: Trade, price: Decimal, quantity: Quantity) -> Trade:
        """Replace a trade by one at another price. The orders' quantities stay as they are."""
        if quantity != trade.quantity:
            raise RefusedError(
                Reason.UNSUPPORTED, "Only a trade's price can be corrected here. Bust it instead"
            )
        number = next(self.numbers)
        new = replace(trade, number=number, id=self.trade_id(number), price=price, executions={})
        new.details, trade.busted, self.trades[new.id] = {"replaces": trade}, True, new
        for side in Side:
            new.order(side).turnover += trade.quantity * (price - trade.price)
            self.report(Change.TRADE, new.order(side), trade=new)
        return new

    def set_session_phase(self, phase: str) -> None:
        for instrument in self.books:
            self.set_phase(instrument, phase)
        self.session_phase = phase
        self.publish(SessionReport())

    def list_contract(self, instrument: Instrument) -> Instrument:
        """List a contract during the day. One that is listed already is returned as it is."""
        if instrument.id not in self.instruments:
            instrument.details["code"] = max(one.details["code"] for one in self.books) + 1
            instrument.phase, self.instruments[instrument.id] = self.session_phase, instrument
            self.books[instrument], self._conditional[instrument] = Book(), {}
            self.publish(Listed(instrument))
        return self.instruments[instrument.id]


def _is_self_match(one: Order, other: Order) -> bool:
    marks = [(order.owner.firm, record_of(order).self_match_id) for order in (one, other)]
    return marks[0] == marks[1] and bool(marks[0][1])
