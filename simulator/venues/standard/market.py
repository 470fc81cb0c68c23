"""The market of FIX's order state matrices, and what its staff can do to an order or a fill."""

from decimal import Decimal
from enum import StrEnum
from typing import Any

from simulator.actions import PositiveQuantity, action
from simulator.context import Context
from simulator.market import Market
from simulator.market_events import Cause, Change, TradeReport
from simulator.matching import IMMEDIATE
from simulator.model import (
    HOUSE,
    Instrument,
    Order,
    Quantity,
    Reason,
    RefusedError,
    Status,
    TimeInForce,
    Trade,
)

SET_ASIDE = "set_aside"
"""The key in `Order.details` for the status of a live order that the staff have taken off the book."""
_LASTING = (TimeInForce.GTC, TimeInForce.GTD)


class Restatement(StrEnum):
    RENEWED = "Carried over to the new day"
    REPRICED = "Repriced by market operations"
    REDUCED = "Quantity reduced by market operations"
    CHANGED = "Changed by market operations"


class StandardMarket(Market):
    lists_any_instrument = True

    def __init__(self, context: Context) -> None:
        instruments = [
            Instrument("main", "TESTA", Decimal(100), Decimal("0.01")),
            Instrument("second", "TESTB", Decimal(50), Decimal("0.01")),
        ]
        self._corrected: dict[str, Trade] = {}
        """By the ExecIDs that their corrections have replaced."""
        self.unreportable: set[Change] = set()
        """What the gateway's dictionary has no ExecType for, and so the staff cannot do."""
        super().__init__(context, instruments)

    def _check_reportable(self, change: Change) -> None:
        if change in self.unreportable:
            raise RefusedError(Reason.UNSUPPORTED, f"This dictionary has no way to report a {change}")

    def should_park(self, order: Order) -> bool:
        return SET_ASIDE in order.details or super().should_park(order)

    def end(self, order: Order, status: Status, **more: Any) -> None:
        """FIX cancels what an immediate order cannot fill. Only time expires an order."""
        super().end(order, Status.CANCELLED if more.get("cause") == Cause.UNFILLED else status, **more)

    def amend(self, order: Order, client_id: str = "", **terms: Any) -> None:
        """An amendment down to the quantity that has filled completes the order."""
        if not (order.filled and terms.get("quantity") == order.filled):
            super().amend(order, client_id, **terms)
            return
        self.check_live(order)
        self.check_open(order.instrument)
        self.retire(order)
        for name, value in terms.items():
            setattr(order, name, value)
        self.report(Change.AMENDED, order, previous_client_id=self.rename(order, client_id))
        self.settle(order.instrument)

    def find_trade(self, trade_id: str) -> Trade:
        return self._corrected.get(trade_id) or super().find_trade(trade_id)

    def bust(self, trade: Trade) -> None:
        self._check_reportable(Change.BUST)
        super().bust(trade)
        self._follow_fills(trade)

    def undo_fill(self, order: Order, trade: Trade) -> None:
        """The busted quantity is open again, as the matrices show."""
        self._change_fill(order, trade, Change.BUST, -trade.quantity)

    def _change_fill(self, order: Order, trade: Trade, change: Change, by: Quantity) -> None:
        order.filled += by
        if order.owner is HOUSE or order.quote:  # these never reopen
            order.quantity += by
        self.report(change, order, trade=trade)

    def _follow_fills(self, trade: Trade) -> None:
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
    ) -> None:
        self._check_reportable(Change.CORRECTED)
        trade = self.find_trade(trade_id)
        if trade.busted:
            raise RefusedError(Reason.TOO_LATE, f"Trade {trade.id} is already cancelled")
        if price is None and quantity is None:
            raise RefusedError(Reason.OTHER, "Give a new price, a new quantity or both")
        price, quantity = trade.price if price is None else price, quantity or trade.quantity
        self.check_price(trade.instrument, price)
        self.check_quantity(trade.instrument, quantity)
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
        self._follow_fills(trade)

    @action("Change an order's quantity or price unasked. The firm gets a restatement.")
    def restate_order(
        self, order_id: str, quantity: PositiveQuantity | None = None, price: Decimal | None = None
    ) -> None:
        self._check_reportable(Change.RESTATED)
        order = self._members_order(order_id)
        terms = {"quantity": quantity or order.quantity, "price": order.price if price is None else price}
        reduced = quantity is not None and quantity < order.quantity
        cause = Restatement.REPRICED if price else Restatement.REDUCED if reduced else Restatement.CHANGED
        self.change_terms(order, terms, Change.RESTATED, cause=cause)

    @action("Reject an order that has been acknowledged and has not traded.")
    def reject_order(self, order_id: str, text: str = "Rejected by market operations") -> None:
        order = self._members_order(order_id)
        if order.filled:
            raise RefusedError(Reason.TOO_LATE, f"Order {order.id} has traded, so it can only be cancelled")
        self.end(order, Status.REJECTED, cause=text, refusal=RefusedError(Reason.OTHER, text))
        self.settle(order.instrument)

    @action("Expire an order now, whatever its time in force.")
    def expire_order(self, order_id: str) -> None:
        self.expire([self._members_order(order_id)])

    @action("Report an order as done for the day. One that is good for longer waits for next_day.")
    def done_for_day(self, order_id: str) -> None:
        order = self._members_order(order_id)
        if order.time_in_force in _LASTING:
            self._set_aside(order, Status.DONE_FOR_DAY)
        else:
            self.mass_cancel([order], status=Status.DONE_FOR_DAY)

    @action("Start the next day: day orders and quotes end, and the other orders are restated.")
    def next_day(self) -> None:
        for quote in list(self.quotes.values()):
            self.withdraw_quote(quote, Cause.TIME, Status.EXPIRED)
        orders = [order for order in self.live.values() if order.owner is not HOUSE]
        self.mass_cancel((o for o in orders if o.time_in_force not in _LASTING), status=Status.DONE_FOR_DAY)
        for order in orders:
            if order.live:
                self._put_back(order, Restatement.RENEWED)

    @action("Take an order off the book until release_order.")
    def suspend_order(self, order_id: str) -> None:
        self._check_reportable(Change.SUSPENDED)
        self._set_aside(self._members_order(order_id), Status.SUSPENDED)

    @action("Put a suspended order back on the book.")
    def release_order(self, order_id: str) -> None:
        order = self._members_order(order_id)
        if SET_ASIDE not in order.details:
            raise RefusedError(Reason.OTHER, f"Order {order.id} is not suspended")
        self._put_back(order, Restatement.CHANGED)

    @action("Suspend an instrument: halt it and cancel the members' orders in it. End that with resume.")
    def suspend_instrument(self, instrument: str) -> None:
        found = self.find_instrument(instrument)
        self.set_halted(found, True)
        for quote in [quote for quote in self.quotes.values() if quote.instrument is found]:
            self.withdraw_quote(quote, Cause.STAFF)
        orders = (o for o in self.live.values() if o.instrument is found and o.owner is not HOUSE)
        self.mass_cancel(orders, cause=Cause.STAFF)

    def _members_order(self, order_id: str) -> Order:
        order = self.find_order(order_id)
        self.check_live(order)
        if order.quote:
            raise RefusedError(Reason.OTHER, f"Order {order.id} is one side of a quote")
        return order

    def _set_aside(self, order: Order, status: Status) -> None:
        order.details[SET_ASIDE] = status.value
        self.books[order.instrument].remove(order)
        self.place(order, Change(status.value))
        self.settle(order.instrument)

    def _put_back(self, order: Order, cause: str) -> None:
        order.details.pop(SET_ASIDE, None)
        self.books[order.instrument].remove(order)
        self.place(order, Change.RESTATED, cause=cause)
        self.settle(order.instrument)
