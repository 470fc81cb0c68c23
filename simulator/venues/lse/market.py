"""LSE's trading rules, for every gateway.

An order's `details` use FIX's names, with codes by meaning. The rules read TraderGroup, PassiveOnlyOrder,
Offset, GroupID, RandomPeak (bool), PeggedExecInst (Include or Exclude) and AutoCancel (False to outlive the
session). Post-trade and drop-copy reports also repeat Account, AccountType and OrderCapacity.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice
from math import floor
from typing import Any, ClassVar

from simulator.actions import action
from simulator.book import Match
from simulator.context import Context
from simulator.market import Market
from simulator.market_events import Cause, Change, Restatement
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
    Status,
    TimeInForce,
    Trade,
    User,
)
from simulator.venues.lse import reference
from simulator.venues.lse.crosses import Crosses
from simulator.venues.lse.post_trade import PostTrade
from simulator.venues.lse.rfqs import Rfqs

OFFSET = "Offset"
FIRM_QUOTE, EXECUTABLE_QUOTE = "Firm", "Executable"
"""The slots of quotes. Only an executable one goes on the book."""
TRADE_CANCELLED = "Trade cancelled"
BY_MARKET_OPERATIONS = (Cause.STAFF, TRADE_CANCELLED, *Restatement)
LONGEST_EXPIRY_SECONDS = 90 * 86_400

_AUCTIONS = ("opening_auction", "closing_auction")
_TIMES_IN_FORCE = {*TimeInForce, "GTT", "GFA", "GFS"} - {TimeInForce.GTC}
_LEVELS_BEHIND = {"NewBest": 0, "JoinBest": 0, "WithinOneLevel": 1, "WithinTwoLevels": 2}


@dataclass(frozen=True)
class MassCancel:
    """A request for the firm's orders. Each filter that is set must match."""

    user: User
    client_id: str
    kind: str
    """The request's type in its gateway's terms, for the reports to repeat."""
    instrument: Instrument | None = None
    trader_group: str = ""
    group: int = 0
    segment: str = ""
    own_only: bool = False
    """Only those that this user entered."""

    def covers(self, order: Order) -> bool:
        return (
            (order.owner is self.user if self.own_only else order.owner.firm == self.user.firm)
            and not order.quote
            and self.instrument in (None, order.instrument)
            and self.trader_group in ("", order.details.get("TraderGroup"))
            and self.group in (0, order.details.get("GroupID"))
            and self.segment in ("", order.instrument.details["segment"])
        )


@dataclass(slots=True)
class MassCancelReport:
    """One for each partition concerned, before its orders' reports."""

    request: MassCancel
    partition: int


class LseMarket(Market):
    acknowledges_first = False
    lists_any_instrument = True
    auction_orders: ClassVar[Mapping[str, tuple[str, ...]]] = {
        **Market.auction_orders,
        "GFA": _AUCTIONS,
        "GFS": _AUCTIONS,
    }

    def __init__(self, context: Context) -> None:
        super().__init__(context, reference.instruments())
        self.firm = str(context.values.get("firm", reference.FIRM))
        self.trader_group = str(context.values.get("trader_group", reference.TRADER_GROUP))
        self.crosses, self.rfqs, self.post_trade = Crosses(self), Rfqs(self), PostTrade(self)
        self.action_providers += [self.crosses, self.rfqs]
        self.cannot_report(Change.CORRECTED)

    def outlives_restart(self, order: Order) -> bool:
        """A request for quote does not, nor then do its orders and answers."""
        return "RFQID" not in order.details

    def restore(self, orders: Sequence[Order]) -> None:
        super().restore(orders)
        self.crosses.restore(order for order in orders if "CrossID" in order.details)

    def rests_on_book(self, order: Order) -> bool:
        return "CrossID" not in order.details and super().rests_on_book(order)

    def member_user(self, suffix: str = "", *, cancel_on_disconnect: bool = False) -> User:
        name = reference.FIRM + suffix
        return User(name, "Rehearse-1", self.firm, cancel_on_disconnect=cancel_on_disconnect)

    def order_id(self, number: int) -> str:
        return reference.base62.as_text(number)

    def trade_id(self, number: int) -> str:
        return reference.base36.as_text(number)

    def check(self, order: Order) -> None:
        super().check(order)
        group = order.details.get("TraderGroup", self.trader_group)
        if group != self.trader_group:
            raise RefusedError(reference.UNKNOWN_TRADER_GROUP, f"Unknown trader group {group}")
        if order.time_in_force in (TimeInForce.GTD, "GTT"):
            if order.expires_at is None or order.expires_at - self.context.clock() > LONGEST_EXPIRY_SECONDS:
                raise RefusedError(Reason.OTHER, "The order needs an expiry within 89 days")
        elif order.expires_at is not None:
            raise RefusedError(Reason.OTHER, f"A {order.time_in_force} order takes no expiry")
        if (
            order.display == 0
            and order.type != OrderType.PEGGED
            and order.quantity < reference.LARGE_IN_SCALE
        ):
            raise RefusedError(Reason.OTHER, f"A hidden order must be for {reference.LARGE_IN_SCALE} or more")
        if fault := _fault_in_terms(order):
            raise RefusedError(Reason.OTHER, fault)

    def check_amendment(self, order: Order, wanted: Order) -> None:
        faults = {
            "Quotes and crosses cannot be amended": order.quote or "CrossID" in order.details,
            "The order type and side cannot change": (order.type, order.side) != (wanted.type, wanted.side),
            "An order cannot change to or from hidden": order.type != OrderType.PEGGED
            and (order.display == 0) != (wanted.display == 0),
            "An order cannot change to or from a random iceberg": bool(wanted.details.get("RandomPeak"))
            != bool(order.details.get("RandomPeak")),
            "An offset order that was entered with no limit cannot be given one": order.type == OFFSET
            and order.price is None
            and wanted.price is not None,
            "The stop has been triggered": order.triggered and order.stop_price != wanted.stop_price,
        }
        for text in (text for text, found in faults.items() if found):
            raise RefusedError(Reason.OTHER, text)
        super().check_amendment(order, wanted)

    def check_quote(self, quote: Quote) -> None:
        if len(quote.sides) < (1 if "rfq" in quote.details else 2):
            raise RefusedError(Reason.OTHER, "The quote lacks a side")
        super().check_quote(quote)

    def working_price(self, order: Order) -> Decimal | None:
        if order.type != OFFSET:
            return super().working_price(order)
        instrument, sign = order.instrument, order.side.sign
        exact = (instrument.last_price or instrument.reference) * (
            sign + Decimal(order.details["Offset"]) / 10_000
        )
        # Signed, so that rounding down and taking the least both mean less aggressive.
        on_tick = floor(exact / instrument.tick) * instrument.tick
        return max(
            sign * (on_tick if order.price is None else min(on_tick, sign * order.price)), instrument.tick
        )

    def may_trade(self, incoming: Order, resting: Order) -> bool:
        if resting.type != OrderType.PEGGED or incoming.type == OrderType.PEGGED:
            return True
        return incoming.details.get("PeggedExecInst") == "Include" and incoming.display != 0

    def expiry_reason(self, order: Order, matches: list[Match]) -> str:
        condition = order.details.get("PassiveOnlyOrder", "Off")
        if condition != "Off" and any(not match.hidden for match in matches):
            return "Order would execute with a visible order"
        if condition in _LEVELS_BEHIND and order.book_price is not None:
            allowed = _LEVELS_BEHIND[condition]
            best = islice(self.books[order.instrument].visible_prices(order.side), allowed + 1)
            leads = [(price - order.book_price) * order.side.sign for price in best]
            if sum(lead > 0 for lead in leads) > allowed or (condition == "NewBest" and 0 in leads):
                return "Order would not rest at the price level asked for"
        return super().expiry_reason(order, matches)

    def next_peak(self, order: Order) -> Quantity:
        if not order.details.get("RandomPeak"):
            return order.peak
        peak = int(order.peak)
        return min(self.context.random.randint(peak, peak * 3 // 2), int(order.leaves))

    def undo_fill(self, order: Order, trade: Trade) -> None:
        """The trade cancel shows the quantity as open again, and a second report takes it away."""
        was_open = order.live
        order.filled -= trade.quantity
        self.report(Change.BUST, order, trade=trade)
        if was_open:
            order.quantity -= trade.quantity
            self.report(Change.RESTATED, order, cause=TRADE_CANCELLED)
        elif order.live:
            self.end(order, Status.CANCELLED, cause=TRADE_CANCELLED)

    def cancel_many(self, request: MassCancel) -> None:
        """Orders in an instrument whose market is closed stay."""
        if request.trader_group not in ("", self.trader_group):
            raise RefusedError(reference.UNKNOWN_TRADER_GROUP, f"Unknown trader group {request.trader_group}")
        chosen = [
            order
            for order in self.live.values()
            if request.covers(order) and self.phases[order.instrument.phase] is not Matching.CLOSED
        ]
        one = request.instrument
        for partition in [reference.partition_of(one)] if one else reference.PARTITIONS:
            self.publish(MassCancelReport(request, partition))
            here = [order for order in chosen if reference.partition_of(order.instrument) == partition]
            self.mass_cancel(here, request.client_id)

    def disconnected(self, user: User) -> None:
        """Orders go as expired. Crosses stay."""

        def goes(details: Mapping[str, Any]) -> bool:
            return user.cancel_on_disconnect and details.get("AutoCancel", True) and "CrossID" not in details

        self.expire([order for order in self.orders_of(user) if goes(order.details)], Cause.DISCONNECT)
        for quote in self.quotes_of(user):
            if goes(quote.details):
                self.withdraw_quote(quote, Cause.DISCONNECT, Status.EXPIRED)

    @action("Cancel a quote, given its QuoteMsgID or client order id, as market operations would.")
    def cancel_quote(self, quote_id: str) -> None:
        for quote in self.quotes.values():
            if quote.owner is not HOUSE and quote_id in (quote.client_id, *(side.id for side in quote.sides)):
                self.withdraw_quote(quote, Cause.STAFF)
                return
        raise RefusedError(Reason.UNKNOWN_ORDER, f"No live quote has the id {quote_id}")


def _fault_in_terms(order: Order) -> str:
    details, pegged = order.details, order.type == OrderType.PEGGED
    visible_only = details.get("PassiveOnlyOrder") in _LEVELS_BEHIND
    faults = {
        f"Time in force {order.time_in_force} is not supported": order.time_in_force not in _TIMES_IN_FORCE,
        "The client order id is over 20 characters": len(order.client_id) > 20,
        "Only a pegged order may have a minimum quantity": order.min_quantity and not pegged,
        "A pegged order cannot exclude pegged orders": pegged and details.get("PeggedExecInst") == "Exclude",
        "That passive-only condition needs a visible order": visible_only and (pegged or order.display == 0),
        "A random iceberg needs a display quantity": details.get("RandomPeak") and not order.display,
        "The group id must be from 0 to 255": not 0 <= details.get("GroupID", 0) <= 255,
        "An offset order must be at the close, with an offset under 10000": order.type == OFFSET
        and (order.time_in_force != TimeInForce.AT_THE_CLOSE or abs(details.get("Offset", 10_000)) >= 10_000),
    }
    return next((text for text, found in faults.items() if found), "")
