"""The one handler for NewOrderSingle, OrderCancelRequest and OrderCancelReplaceRequest.

What a venue echoes and requires comes from its dictionary and its `OrderEntryRules`. A venue subclasses
`OrderEntry` only for what data cannot say, such as its own order terms and its reject codes.
"""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from protocols.message import Message
from simulator.fix.acceptor import MalformedError
from simulator.fix.codes import STATES
from simulator.fix.execution_reports import REPORT, ExecutionReports
from simulator.fix.fields import order_terms, read_side
from simulator.fix.rules import Requirement
from simulator.market_events import Change, OrderReport
from simulator.model import Instrument, Order, Reason, RefusedError, Side, Status, User

NEW, CANCEL, AMEND = "NewOrderSingle", "OrderCancelRequest", "OrderCancelReplaceRequest"

_OF_THE_REQUEST = frozenset(
    ("ClOrdID", "OrigClOrdID", "OrderID", "TransactTime", "Text", "EncodedText", "EncodedTextLen")
)
"""Fields that describe one request, not the order, so that later reports do not echo them."""
_PENDING = {NEW: "PendingNew", CANCEL: "PendingCancel", AMEND: "PendingReplace"}
_ORDER_REJECT_REASONS: Mapping[str, str] = {
    Reason.UNKNOWN_INSTRUMENT: "UnknownSymbol",
    Reason.UNKNOWN_ORDER: "UnknownOrder",
    Reason.DUPLICATE: "Duplicate",
    Reason.UNSUPPORTED: "Unsupported",
    Reason.QUANTITY: "BadQuantity",
    Reason.TICK: "BadTick",
    Reason.EXPIRY: "TooLate",
    Reason.PHASE: "ExchangeClosed",
    Reason.HALTED: "ExchangeClosed",
}
_CANCEL_REJECT_REASONS: Mapping[str, str] = {
    Reason.UNKNOWN_ORDER: "UnknownOrder",
    Reason.TOO_LATE: "TooLate",
    Reason.DUPLICATE: "Duplicate",
}


class OrderEntry:
    def __init__(self, reports: ExecutionReports) -> None:
        self.reports, self.gateway, self.rules = reports, reports.gateway, reports.rules
        self.market, self.dictionary = self.gateway.market, self.gateway.dictionary
        self.layouts = self.gateway.layouts
        self._optional = [name for name in self.rules.optional if not self.layouts.requires(REPORT, name)]
        self._pending: dict[tuple[User, str], tuple[Order, str]] = {}
        """By ClOrdID, each request that has been reported as pending: its order and that OrdStatus."""
        for name in (NEW, CANCEL, AMEND):
            self.gateway.offer(name, self.request)

    # What a venue may override. Each may raise RefusedError.

    def admit(self, user: User, message: Message) -> None:
        """The first look at any of the three requests."""
        if self.rules.unique_client_ids and self.market.knows_client_id(user, message.text("ClOrdID")):
            raise RefusedError(Reason.DUPLICATE, f"ClOrdID {message.text('ClOrdID')} has been used")

    def instrument(self, user: User, message: Message) -> Instrument:
        return self.market.instrument(message.text(self.rules.instrument))

    def side(self, message: Message) -> Side:
        return read_side(self.dictionary, message)

    def terms(self, user: User, message: Message) -> dict[str, Any]:
        """Keywords for `Order`, from a new order or an amendment."""
        return order_terms(self.dictionary, message)

    def amended_terms(self, user: User, message: Message, order: Order) -> dict[str, Any]:
        """An amendment that says nothing of the validity or the minimum quantity leaves them alone."""
        terms = self.terms(user, message)
        del terms["side"]
        if "MinQty" not in message.fields:
            del terms["min_quantity"]
        if "TimeInForce" not in message.fields:
            del terms["time_in_force"]
        if terms["expires_at"] is None and terms.get("time_in_force") in (None, order.time_in_force):
            del terms["expires_at"]
        return terms

    def details(self, user: User, message: Message, order: Order) -> dict[str, Any]:
        """What the venue's market needs in `Order.details`, besides the echoed fields."""
        return {}

    def named_order(self, user: User, message: Message) -> Order:
        return self.market.find_order(message.text("OrderID"), user, message.text("OrigClOrdID"))

    def check_target(self, user: User, message: Message, order: Order) -> None:
        """Refuse a cancel or an amendment that does not describe the order that it names."""
        if order.quote:
            raise RefusedError(Reason.OTHER, "The order is one side of a quote")
        other_side = "Side" in message.fields and self.side(message) is not order.side
        named = self.rules.instrument in message.fields
        if other_side or (named and self.instrument(user, message) is not order.instrument):
            raise RefusedError(Reason.OTHER, "The instrument or side is not the order's")

    def accepted(self, user: User, message: Message, order: Order) -> None:
        """A request has been carried out."""

    def reasons(self, refusal: RefusedError) -> dict[str, Any]:
        """The fields that give a refusal's reason. Each message takes those that it lists."""
        return {
            "OrdRejReason": _ORDER_REJECT_REASONS.get(refusal.reason, "Other"),
            "CxlRejReason": _CANCEL_REJECT_REASONS.get(refusal.reason, "Other"),
        }

    def status_in_cancel_reject(self, order: Order) -> str:
        return self.rules.reported_as.get(order.status, order.status)

    def readers(self, order: Order) -> list[User]:
        return [order.owner] if self.gateway.serves(order.owner) else []

    def deliver(self, user: User, fields: dict[str, Any]) -> None:
        self.gateway.send(user, REPORT, fields)

    # What a gateway calls.

    def on_report(self, report: object) -> None:
        if isinstance(report, OrderReport):
            for user in self.readers(report.order):
                if self.reports.wanted(report):
                    reasons = self.reasons(report.refusal) if report.refusal else {}
                    # A change that the firm did not ask for must give the new terms.
                    unasked = (
                        report.change in (Change.RESTATED, Change.AMENDED) and not report.previous_client_id
                    )
                    (self.deliver if unasked else self.send_report)(user, self.reports.of(report) | reasons)

    def send_report(self, user: User, fields: dict[str, Any]) -> None:
        self.deliver(user, self.gateway.context.lively.leave_out(fields, self._optional))

    def echo(self, message: Message) -> dict[str, Any]:
        """A request's own fields, as they were sent."""
        listed, fields = self.layouts.listed(message.name), message.fields
        return {n: fields[n] for n in fields if n in listed and n not in _OF_THE_REQUEST}

    def report_pending(self, user: User, message: Message) -> None:
        """Send a pending report for a request. One that names nothing known gets none."""
        state, client_id = _PENDING.get(message.name), message.text("ClOrdID")
        known = (user, client_id) in self._pending or self.market.knows_client_id(user, client_id)
        if known or not (state and self.rules.pending_states):
            return
        if not all(self.layouts.code(field, state) for field in STATES):
            return
        with suppress(RefusedError):
            if message.name == NEW:
                order = self._draft(user, message)
                order.number = next(self.market.numbers)
                order.id = self.market.order_id(order.number)
            else:
                order = self.named_order(user, message)
                self.check_target(user, message, order)
            if order.live:
                self._pending[user, client_id] = order, state
                self._mark_pending(order)
                ids = {"ClOrdID": client_id, "OrigClOrdID": (message.name != NEW and order.client_id) or None}
                fields = self.reports.without_order({}, state, state) | self.reports.state(order) | ids
                self.send_report(user, fields)

    def refuse_change(self, user: User, message: Message, refusal: RefusedError) -> None:
        """Send an OrderCancelReject."""
        fields: dict[str, Any] = {
            n: message.get(n) for n in ("ClOrdID", "OrigClOrdID", self.rules.instrument)
        }
        fields |= {"OrderID": "NONE", "OrdStatus": Status.REJECTED, "Text": refusal.text}
        with suppress(RefusedError):
            order = self.named_order(user, message)
            pending = order.live and order.pending
            fields |= {"OrderID": order.id, "OrdStatus": pending or self.status_in_cancel_reject(order)}
        fields["CxlRejResponseTo"] = "Amend" if message.name == AMEND else "Cancel"
        if "OrderCancelReject" not in self.dictionary.messages:
            raise refusal
        self.gateway.send(user, "OrderCancelReject", fields | self.reasons(refusal))

    # The three requests.

    def request(self, user: User, message: Message) -> None:
        (self._new if message.name == NEW else self._change)(user, message)

    def _new(self, user: User, message: Message) -> None:
        if not self._meets_requirements(user, message, {}):
            return
        pending, order = self._end_pending(user, message), None
        try:
            self.admit(user, message)
            order = self._draft(user, message)
            order.number = pending.number if pending else 0
            order.details |= self.details(user, message, order)
            self.market.submit(order)
            self.accepted(user, message, order)
        except RefusedError as refusal:
            if not self.rules.rejects_have_order_ids:
                self._refuse_order(user, message, refusal, pending)
            elif order:
                self.market.reject(order, refusal)
            else:
                raise

    def _draft(self, user: User, message: Message) -> Order:
        instrument, terms = self.instrument(user, message), self.terms(user, message)
        return Order(user, instrument, client_id=message.text("ClOrdID"), **terms, details=self.echo(message))

    def _refuse_order(
        self, user: User, message: Message, refusal: RefusedError, pending: Order | None
    ) -> None:
        fields = self.reports.without_order(self.echo(message), "Rejected", "Rejected")
        fields |= {"ClOrdID": message.get("ClOrdID"), "Text": refusal.text, **self.reasons(refusal)}
        self.send_report(user, fields | ({"OrderID": pending.id} if pending else {}))

    def _change(self, user: User, message: Message) -> None:
        behind: Mapping[str, Any] = {}
        with suppress(RefusedError):
            behind = self.named_order(user, message).details
        if not self._meets_requirements(user, message, behind):
            return
        self._end_pending(user, message)
        try:
            self.admit(user, message)
            order = self.named_order(user, message)
            self.check_target(user, message, order)
            if message.name == CANCEL:
                self.market.cancel(order, message.text("ClOrdID"))
            else:
                self._amend(user, message, order)
            self.accepted(user, message, order)
        except RefusedError as refusal:
            self.refuse_change(user, message, refusal)

    def _amend(self, user: User, message: Message, order: Order) -> None:
        terms = self.amended_terms(user, message, order)
        changes = self.echo(message) | self.details(user, message, order)
        details = order.details | {n: changes[n] for n in changes if n not in self.rules.kept_on_amend}
        if "expires_at" in terms:
            details |= {name: message.get(name) for name in ("ExpireTime", "ExpireDate")}
        self.market.amend(order, message.text("ClOrdID"), **terms, details=details)

    def _end_pending(self, user: User, message: Message) -> Order | None:
        """The request is about to be decided. In the lively mode it may be reported as pending first."""
        if self.rules.pending_states and self.gateway.context.lively.pending_first():
            self.report_pending(user, message)
        return self._forget_pending(user, message)

    def _forget_pending(self, user: User, message: Message) -> Order | None:
        order, _ = self._pending.pop((user, message.text("ClOrdID")), (None, ""))
        if order:
            self._mark_pending(order)
        return order

    def _mark_pending(self, order: Order) -> None:
        states = {state for each, state in self._pending.values() if each is order}
        order.pending = min(states, default="")  # PendingCancel outranks PendingReplace

    def _meets_requirements(self, user: User, message: Message, behind: Mapping[str, Any]) -> bool:
        for needed in self.rules.requires:
            if message.name in needed.messages and self._breaks(needed, message, behind):
                name, text = (
                    needed.one_of[0],
                    f"Conditionally required tag missing: {' or '.join(needed.one_of)}",
                )
                self._forget_pending(user, message)
                if self.rules.missing_field == "session_reject":
                    raise MalformedError("RequiredTagMissing", name, text)
                self.gateway.business_reject(user, message, "FieldMissing", text)
                return False
        return True

    def _breaks(self, needed: Requirement, message: Message, behind: Mapping[str, Any]) -> bool:
        if any(name in message.fields for name in needed.one_of):
            return False
        for name, codes in needed.when.items():
            value = message.fields.get(name, behind.get(name))
            if value is None or (codes and not any(self._is(name, value, code) for code in codes)):
                return False
        return any(self.layouts.lists(message.name, name) for name in needed.one_of)

    def _is(self, name: str, value: object, code: str) -> bool:
        field = self.dictionary.field(name)
        return field.wire_value(value) == field.wire_value(code)
