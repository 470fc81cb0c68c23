"""The FIX 4.2 way into the same book."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any

from protocols.message import Message
from simulator.fix.acceptor import FixGateway
from simulator.fix.order_entry import moment
from simulator.market_events import Change, OrderReport
from simulator.model import Order, RefusedError, User
from simulator.venues.smartpool.entry import Request, Sle, error_code, member_of
from simulator.venues.smartpool.market import DarkMarket

_EXEC_TYPES = {
    Change.NEW: "New",
    Change.AMENDED: "Replaced",
    Change.CANCELLED: "Canceled",
    Change.EXPIRED: "Canceled",
}
_ECHOED = ("ClOrdID", "OrigClOrdID", "Symbol")


class Fix42Gateway(FixGateway):
    protocol = "smartpool.fix"
    comp_id = "CCG"
    market: DarkMarket

    def __init__(self, name: str, market: DarkMarket, sle: Sle) -> None:
        super().__init__(name, market, [sle])
        self.sle = sle
        self.handlers = {
            "NewOrderSingle": self._handler(Request.enter),
            "OrderCancelReplaceRequest": self._handler(Request.amend),
            "OrderCancelRequest": self._handler(Request.cancel),
        }

    def _handler(self, carry_out: Callable[[Request], None]) -> Callable[[User, Message], None]:
        return lambda user, message: carry_out(Request(self.market, self.dictionary, self.sle, message))

    def settings(self) -> dict[str, Any]:
        return super().settings() | self.sle.access()

    def refuse(self, user: User, message: Message, refusal: RefusedError) -> None:
        fields: dict[str, Any] = {name: message.get(name) for name in _ECHOED}
        fields |= {"OrderID": message.get("OrderID") or "NONE", "OrdStatus": "Rejected"}
        fields |= {"ErrorCode": error_code(refusal), "Text": refusal.text}
        if message.name == "NewOrderSingle":
            fields |= {"ExecID": next(self.market.numbers), "ExecTransType": "New", "ExecType": "Rejected"}
            fields |= {"Side": message.get("Side"), "LeavesQty": 0, "CumQty": 0, "AvgPx": 0}
            self.send(user, "ExecutionReport", fields)
        else:
            request = "Cancel" if message.name == "OrderCancelRequest" else "Amend"
            self.send(user, "OrderCancelReject", fields | {"CxlRejResponseTo": request})

    def on_report(self, report: object) -> None:
        if not (isinstance(report, OrderReport) and report.order.owner is self.sle):
            return
        order, trade = report.order, report.trade
        fields: dict[str, Any] = {"ExecTransType": "New"}
        if trade:
            exec_type, status = ("PartialFill", "PartiallyFilled") if order.live else ("Fill", "Filled")
            fields |= {"LastQty": trade.quantity, "LastPx": trade.price, "UTPExID": trade.id}
            if trade.busted:
                fields |= {"ExecTransType": "Cancel", "ExecRefID": trade.executions[order.side]}
                status = "Canceled" if order.ended else status
        elif report.change in _EXEC_TYPES:
            exec_type = _EXEC_TYPES[report.change]
            status = "PartiallyFilled" if order.live and order.filled else exec_type
        else:
            return
        fields |= {"ExecID": report.number, "ExecType": exec_type, "OrdStatus": status}
        fields |= {"OrigClOrdID": report.previous_client_id, "TransactTime": moment(report.time)}
        self.send(
            self.sle,
            "ExecutionReport",
            self.context.lively.leave_out(self._state(order) | fields, ("Price",)),
        )

    def _state(self, order: Order) -> dict[str, Any]:
        trades = [t for t in self.market.trades.values() if t.order(order.side) is order and not t.busted]
        value = sum((trade.price * trade.quantity for trade in trades), Decimal(0))
        return {
            "DeliverToCompID": member_of(order),
            "OrderID": order.id,
            "ClOrdID": order.client_id,
            "Symbol": order.instrument.id,
            "Side": order.side,
            "OrderQty": order.quantity,
            "Price": order.price,
            "LeavesQty": order.leaves,
            "CumQty": order.filled,
            "AvgPx": round(value / order.filled, 6) if order.filled else 0,
        }
