"""Execution reports for any FIX dictionary, in the manner of 4.2 (with ExecTransType) or the later one."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from simulator.fix.fields import moment
from simulator.fix.gateway import VenueGateway
from simulator.market_events import Change, OrderReport
from simulator.model import Instrument, Order, Status

REPORT = "ExecutionReport"
AVERAGE_PRICE_DECIMALS = 6

_TRANSACTION_TYPES = {Change.BUST: "Cancel", Change.CORRECTED: "Correct", "OrderStatus": "Status"}
_FILL_TYPES: Mapping[str, str] = {Status.PART_FILLED: "PartialFill", Status.FILLED: "Fill"}


class ExecutionReports:
    """A venue subclasses this for the fields that it works out itself. The gateway drops unlisted ones."""

    def __init__(self, gateway: VenueGateway) -> None:
        self.gateway, self.rules, self.layouts = gateway, gateway.rules, gateway.layouts
        self._has_transaction_type = self.layouts.lists(REPORT, "ExecTransType")
        codes = gateway.dictionary.field("ExecType").codes
        has_fill, has_trade = "2" in codes or not codes, "F" in codes or not codes
        self._manner_of_42 = has_fill and (self._has_transaction_type or not has_trade)

    def instrument(self, instrument: Instrument) -> dict[str, Any]:
        return {self.rules.instrument: instrument.id}

    def state(self, order: Order) -> dict[str, Any]:
        """The order as it stands, over the fields that it was sent with."""
        average = order.turnover / order.filled if order.filled else Decimal(0)
        return {
            "Side": order.side,
            "OrdType": order.type,
            "TimeInForce": order.time_in_force,
            **self.instrument(order.instrument),
            **order.details,
            "OrderID": order.id,
            "ClOrdID": order.client_id,
            "OrdStatus": order.ended or order.pending or order.status,
            "OrderQty": order.quantity,
            "Price": order.price,
            "StopPx": order.stop_price,
            "MinQty": order.min_quantity or order.details.get("MinQty"),
            "LeavesQty": order.leaves,
            "CumQty": order.filled,
            "AvgPx": round(average, AVERAGE_PRICE_DECIMALS).normalize(),
        }

    def change(self, report: OrderReport) -> dict[str, Any]:
        """What a report adds to the order's state."""
        fields: dict[str, Any] = {
            "ExecID": report.number,
            "ExecType": Change.NEW if report.change is Change.RELEASED else report.change,
            "OrigClOrdID": report.previous_client_id,
            "TransactTime": moment(report.time),
            "Text": report.cause,
        }
        if trade := report.trade:
            fields |= {"LastQty": trade.quantity, "LastPx": trade.price, "TradeMatchID": trade.id}
            fields |= self.rules.adds_to_fills
            if report.change is not Change.TRADE:
                fields["ExecRefID"] = trade.executions[report.order.side]
        return fields

    def can_report(self, change: str) -> bool:
        if self._has_transaction_type and change in _TRANSACTION_TYPES:
            return self.layouts.code("ExecTransType", _TRANSACTION_TYPES[change]) is not None
        return self.layouts.code("ExecType", change) is not None

    def wanted(self, report: OrderReport) -> bool:
        return report.change not in self.rules.unreported

    def of(self, report: OrderReport) -> dict[str, Any]:
        return self.in_manner(self.state(report.order) | self.change(report))

    def without_order(self, request: Mapping[str, Any], exec_type: str, status: str) -> dict[str, Any]:
        """A report about a request that has not become an order. `request` is the fields to echo."""
        now, number = self.gateway.context.clock(), next(self.gateway.market.numbers)
        nothing = {"OrderID": "NONE", "LeavesQty": 0, "CumQty": 0, "AvgPx": 0, "TransactTime": moment(now)}
        outcome = {"ExecID": number, "ExecType": exec_type, "OrdStatus": status}
        return self.in_manner({**request, **nothing, **outcome})

    def in_manner(self, fields: dict[str, Any]) -> dict[str, Any]:
        """Put a report's ExecType and OrdStatus in the terms of the venue and its FIX version."""
        renamed = self.rules.reported_as
        kind, status = (renamed.get(fields[name], fields[name]) for name in ("ExecType", "OrdStatus"))
        if self._has_transaction_type:
            fields["ExecTransType"] = _TRANSACTION_TYPES.get(kind, "New")
        if self._manner_of_42:
            if kind in (Change.TRADE, Change.BUST, Change.CORRECTED):
                kind = "PartialFill" if fields["LeavesQty"] else "Fill"
            elif kind == "OrderStatus":
                kind = _FILL_TYPES.get(status, status)
            elif (kind, status) == (Change.AMENDED, Status.NEW) and self.layouts.code("OrdStatus", kind):
                status = kind
        if kind == Change.DONE_FOR_DAY and self.layouts.code("OrdStatus", kind) != self.layouts.code(
            "ExecType", kind
        ):
            kind = status = Status.EXPIRED  # only one of the two fields has the code, and they must agree
        fields["ExecType"], fields["OrdStatus"] = kind, status
        return fields
