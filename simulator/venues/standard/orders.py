"""Orders in standard FIX: their terms, status requests and mass cancels."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from protocols.message import Message
from simulator.fix.codes import STANDARD
from simulator.fix.execution_reports import ExecutionReports
from simulator.fix.fields import moment, read_expiry, read_quantity, return_route
from simulator.fix.order_entry import AMEND, OrderEntry
from simulator.market_events import Cause, Change, OrderReport, Restatement
from simulator.model import Instrument, Order, OrderType, Reason, RefusedError, Side, Status, User
from simulator.venues.standard.instruments import instrument_fields, named_instrument
from simulator.venues.standard.market import SET_ASIDE

# Buy minus, sell plus and the short sales trade as plain buys and sells, and reports echo them.
_SIDES = {"1": Side.BUY, "3": Side.BUY, **dict.fromkeys("2456", Side.SELL)}
_ORDER_TYPES, _VALIDITIES = (
    {code: word for word, code in STANDARD[name].items()} for name in ("OrdType", "TimeInForce")
)
_MID_PRICE_PEG, _ALL_OR_NONE = "M", "G"
_OTHER_PEGS = frozenset("LOPRTWa")
_ALWAYS_KEPT = ("Side", "OrdType", "OrderQty")
_TERMS = (*_ALWAYS_KEPT, "Price", "StopPx", "MaxFloor", "DisplayQty")
_ONE_SECURITY, _ALL_ORDERS = "1", "7"
_RESTATEMENT_REASONS: Mapping[str, str] = {
    Restatement.RENEWED: "Renewal",
    Restatement.REPRICED: "Repricing",
    Restatement.REDUCED: "PartialDecline",
    Cause.STAFF: "MarketOperations",
}


class StandardReports(ExecutionReports):
    def instrument(self, instrument: Instrument) -> dict[str, Any]:
        return instrument_fields(self.gateway, instrument)

    def state(self, order: Order) -> dict[str, Any]:
        """A stop that waits for its price is a working order like any other."""
        fields = super().state(order)
        if fields["OrdStatus"] == Status.SUSPENDED:
            working = Status.PART_FILLED if order.filled else Status.NEW
            fields["OrdStatus"] = order.details.get(SET_ASIDE, working)
        return fields

    def wanted(self, report: OrderReport) -> bool:
        if report.order.quote:
            return bool(report.trade)
        by_the_rules = report.change is Change.SUSPENDED and SET_ASIDE not in report.order.details
        unseen = by_the_rules or report.change is Change.RELEASED or report.cause == Cause.REFILL
        return not unseen and super().wanted(report)

    def change(self, report: OrderReport) -> dict[str, Any]:
        fields = super().change(report)
        if report.change is Change.RESTATED or report.cause == Cause.STAFF:
            fields["ExecRestatementReason"] = _RESTATEMENT_REASONS.get(report.cause, "MarketOperations")
        return fields


class StandardOrders(OrderEntry):
    """It reads FIX's own codes, so a dictionary may call them what it likes."""

    def __init__(self, reports: StandardReports) -> None:
        super().__init__(reports)
        self.gateway.offer("OrderStatusRequest", self._status)
        self.gateway.offer("OrderMassStatusRequest", self._mass_status)
        self.gateway.offer("OrderMassCancelRequest", self._mass_cancel, answer="OrderMassCancelReport")
        self.gateway.offer("DontKnowTrade", lambda user, message: None)  # it is for the staff to follow up

    def instrument(self, user: User, message: Message) -> Instrument:
        return named_instrument(self.gateway, message)

    def side(self, message: Message) -> Side:
        return Side(_supported(message, "Side", _SIDES))

    def terms(self, user: User, message: Message) -> dict[str, Any]:
        implied = STANDARD["OrdType"][OrderType.LIMIT if "Price" in message.fields else OrderType.MARKET]
        kind = _supported(message, "OrdType", _ORDER_TYPES, absent=implied)
        quantity = read_quantity(message, "OrderQty")
        instructions = message.text("ExecInst").split()
        if kind == OrderType.PEGGED and _OTHER_PEGS.intersection(instructions):
            raise RefusedError(Reason.UNSUPPORTED, f"The only peg is to the mid price (18={_MID_PRICE_PEG})")
        peak = next(
            (read_quantity(message, n) for n in ("MaxFloor", "DisplayQty") if n in message.fields), None
        )
        return {
            "side": self.side(message),
            "quantity": quantity,
            "type": kind,
            "price": None if kind in (OrderType.MARKET, OrderType.STOP) else message.price("Price"),
            "stop_price": message.price("StopPx") if kind in (OrderType.STOP, OrderType.STOP_LIMIT) else None,
            "time_in_force": _supported(message, "TimeInForce", _VALIDITIES, absent="0"),
            "min_quantity": quantity if _ALL_OR_NONE in instructions else read_quantity(message, "MinQty"),
            "display": None if peak is None or peak >= quantity else peak,
            "expires_at": read_expiry(message) if message.text("TimeInForce") in ("6", "") else None,
        }

    def amended_terms(self, user: User, message: Message, order: Order) -> dict[str, Any]:
        """A dictionary's amendment may have no place for a term, or let it go unsaid. The order's stands."""
        state = self.reports.state(order) | {"Side": STANDARD["Side"][order.side]}
        state["OrdType"] = STANDARD["OrdType"][order.type]
        kept = {
            name: state[name]
            for name in _TERMS
            if state.get(name) is not None and (name in _ALWAYS_KEPT or not self.layouts.lists(AMEND, name))
        }
        return super().amended_terms(user, replace(message, fields=kept | message.fields), order)

    def echo(self, message: Message) -> dict[str, Any]:
        return super().echo(message) | return_route(message)

    def request(self, user: User, message: Message) -> None:
        """A request that is marked PossResend and has been seen before gets the order's status.

        Where the dictionary has no status report, it is refused as any duplicate is.
        """
        client_id = message.text("ClOrdID")
        resent = message.text("PossResend") == "Y" and self.market.knows_client_id(user, client_id)
        if resent and self.reports.can_report("OrderStatus"):
            self._send_status(user, self.market.find_order(owner=user, client_id=client_id), {})
        else:
            super().request(user, message)

    def _status(self, user: User, message: Message) -> None:
        asked = {"OrdStatusReqID": message.get("OrdStatusReqID")}
        try:
            order = self.market.find_order(message.text("OrderID"), user, message.text("ClOrdID"))
        except RefusedError as refusal:
            self._send_no_status(user, message, refusal, asked)
        else:
            self._send_status(user, order, asked)

    def _mass_status(self, user: User, message: Message) -> None:
        asked = {"MassStatusReqID": message.get("MassStatusReqID"), "LastRptRequested": "Y"}
        try:
            orders = self._selection(user, message, "MassStatusReqType")
            if not orders:
                raise RefusedError(Reason.UNKNOWN_ORDER, "No open orders")
        except RefusedError as refusal:
            self._send_no_status(user, message, refusal, asked | {"TotNumReports": 0})
            return
        for order in orders:
            last = "Y" if order is orders[-1] else "N"
            self._send_status(user, order, asked | {"TotNumReports": len(orders), "LastRptRequested": last})

    def _send_status(self, user: User, order: Order, more: Mapping[str, Any]) -> None:
        fields = {**self.reports.state(order), **more, "ExecID": 0, "ExecType": "OrderStatus"}
        self.send_report(user, self.reports.in_manner(fields | {"TransactTime": self._now()}))

    def _send_no_status(
        self, user: User, message: Message, refusal: RefusedError, more: Mapping[str, Any]
    ) -> None:
        fields = self.reports.without_order(self.echo(message), "OrderStatus", "Rejected")
        fields |= {"ExecID": 0, "ClOrdID": message.get("ClOrdID"), "Text": refusal.text}
        self.send_report(user, {**fields, **self.reasons(refusal), **more})

    def _mass_cancel(self, user: User, message: Message) -> None:
        number = next(self.market.numbers)
        fields = self.echo(message) | {"ClOrdID": message.get("ClOrdID"), "TransactTime": self._now()}
        fields |= {"OrderID": number, "MassActionReportID": number}
        try:
            if self.market.forced_refusal:
                raise self.market.forced_refusal
            orders = self._selection(user, message, "MassCancelRequestType")
        except RefusedError as refusal:
            codes: dict[str, str] = {Reason.UNSUPPORTED: "0", Reason.UNKNOWN_INSTRUMENT: "1"}
            why = {"MassCancelRejectReason": codes.get(refusal.reason, "99"), "Text": refusal.text}
            self.gateway.send(user, "OrderMassCancelReport", fields | why | {"MassCancelResponse": "0"})
            return
        done = {
            "MassCancelResponse": message.text("MassCancelRequestType"),
            "TotalAffectedOrders": len(orders),
        }
        self.gateway.send(user, "OrderMassCancelReport", fields | done)
        self.market.mass_cancel(orders)

    def _selection(self, user: User, message: Message, scope_field: str) -> list[Order]:
        scope = message.text(scope_field)
        if scope not in (_ONE_SECURITY, _ALL_ORDERS):
            raise RefusedError(
                Reason.UNSUPPORTED, f"{scope_field} must be 1 (one security) or 7 (all orders)"
            )
        instrument = self.instrument(user, message) if scope == _ONE_SECURITY else None
        side = self.side(message) if "Side" in message.fields else None
        orders = self.market.orders_of(user)
        return [
            order for order in orders if instrument in (None, order.instrument) and side in (None, order.side)
        ]

    def _now(self) -> object:
        return moment(self.gateway.context.clock())


def _supported(message: Message, name: str, words: Mapping[str, str], absent: str = "") -> str:
    code = message.text(name) or absent
    if code not in words:
        raise RefusedError(Reason.UNSUPPORTED, f"{name} {code} is not supported")
    return words[code]
