"""The market of FIX's order state matrices, and what its staff can do to an order or a fill."""

from decimal import Decimal
from typing import Any

from simulator.actions import action
from simulator.context import Context
from simulator.market import Market
from simulator.market_events import Cause, Change, Restatement
from simulator.model import (
    HOUSE,
    Instrument,
    Order,
    Reason,
    RefusedError,
    Status,
    TimeInForce,
    Trade,
)

SET_ASIDE = "set_aside"
"""The key in `Order.details` for the status of a live order that the staff have taken off the book."""
_LASTING = (TimeInForce.GTC, TimeInForce.GTD)


class StandardMarket(Market):
    lists_any_instrument = True
    busts_reopen = True  # as the matrices show

    def __init__(self, context: Context) -> None:
        instruments = [
            Instrument("main", "TESTA", Decimal(100), Decimal("0.01")),
            Instrument("second", "TESTB", Decimal(50), Decimal("0.01")),
        ]
        super().__init__(context, instruments)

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

    def bust(self, trade: Trade) -> None:
        super().bust(trade)
        self.follow_fills(trade)

    @action("Reject an order that has been acknowledged and has not traded.")
    def reject_order(self, order_id: str, text: str = "Rejected by market operations") -> None:
        order = self.members_order(order_id)
        if order.filled:
            raise RefusedError(Reason.TOO_LATE, f"Order {order.id} has traded, so it can only be cancelled")
        self.end(order, Status.REJECTED, cause=text, refusal=RefusedError(Reason.OTHER, text))
        self.settle(order.instrument)

    @action("Expire an order now, whatever its time in force.")
    def expire_order(self, order_id: str) -> None:
        self.expire([self.members_order(order_id)])

    @action("Report an order as done for the day. One that is good for longer waits for the next day.")
    def done_for_day(self, order_id: str) -> None:
        order = self.members_order(order_id)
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

    @action("Take an order off the book until it is released.")
    def suspend_order(self, order_id: str) -> None:
        order = self.members_order(order_id)
        self.check_reportable(Change.SUSPENDED, order)
        self._set_aside(order, Status.SUSPENDED)

    @action("Put a suspended order back on the book.")
    def release_order(self, order_id: str) -> None:
        order = self.members_order(order_id)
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
