"""The FIX trading gateway: orders and crosses here, quotes and RFQs in `fix_quotes`."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from protocols.message import Message
from simulator.fix.order_entry import order_terms, read_code, read_expiry, read_side
from simulator.market_events import OrderReport
from simulator.model import Order, OrderType, Reason, RefusedError, Status, User
from simulator.venues.lse.crosses import Cross
from simulator.venues.lse.fix_fields import (
    OPTIONAL_IN_REPORTS,
    NoTraderGroupError,
    check_mifid_parties,
    parties,
    read_details,
    report_fields,
    require,
)
from simulator.venues.lse.fix_quotes import FixQuotes
from simulator.venues.lse.fix_session import LseFixGateway
from simulator.venues.lse.market import OFFSET, LseMarket, MassCancel, MassCancelReport
from simulator.venues.lse.reference import PARTITIONS, base62, reject_code

_NEEDED_BY_TYPE = {
    OrderType.LIMIT: ["Price"],
    OrderType.STOP: ["StopPx"],
    OrderType.STOP_LIMIT: ["Price", "StopPx"],
    OFFSET: ["Offset"],
}
_NEEDED_BY_MASS_CANCEL = {
    "Instrument": ["SecurityID"],
    "Segment": ["MarketSegmentID"],
    "Group": ["GroupID"],
    "InstrumentAndGroup": ["SecurityID", "GroupID"],
}
_CANCEL_REJECT_REASONS: dict[str, str] = {Reason.UNKNOWN_ORDER: "UnknownOrder", Reason.TOO_LATE: "TooLate"}


class TradingGateway(LseFixGateway):
    rejects_unlisted_tags = True

    def __init__(self, name: str, market: LseMarket, users: Sequence[User]) -> None:
        super().__init__(name, market, users)
        self._quotes = FixQuotes(self)
        self.handlers |= {
            "NewOrderSingle": self._new_order,
            "OrderCancelRequest": self._cancel,
            "OrderCancelReplaceRequest": self._amend,
            "OrderMassCancelRequest": self._mass_cancel,
            "NewOrderCross": self._new_cross,
            "CrossOrderCancelRequest": self._cancel_cross,
        }

    def handle(self, user: User, message: Message) -> None:
        try:
            super().handle(user, message)
        except NoTraderGroupError:
            self.business_reject(user, message, "Other", "Trader group not specified on message")

    def on_report(self, report: object) -> None:
        if isinstance(report, OrderReport):
            if self.serves(report.order.owner) and (fields := report_fields(report)):
                fields = self.context.lively.leave_out(fields, OPTIONAL_IN_REPORTS)
                self.send(report.order.owner, "ExecutionReport", fields)
        elif isinstance(report, MassCancelReport):
            request = report.request
            if self.serves(request.user):
                outcome = {"MassCancelResponse": request.kind, "ApplID": report.partition}
                self._answer_mass_cancel(request.user, request.client_id, request.kind, outcome)
        else:
            self._quotes.on_report(report)

    def refuse(self, user: User, message: Message, refusal: RefusedError) -> None:
        if message.name in ("OrderCancelRequest", "OrderCancelReplaceRequest", "CrossOrderCancelRequest"):
            self._refuse_change(user, message, refusal)
        elif message.name == "OrderMassCancelRequest":
            why = {"MassCancelRejectReason": reject_code(refusal), "Text": refusal.text}
            outcome = {"MassCancelResponse": "Rejected", "ApplID": PARTITIONS[0], **why}
            kind = message.text("MassCancelRequestType")
            self._answer_mass_cancel(user, message.text("ClOrdID"), kind, outcome)
        elif not self._quotes.refuse(user, message, refusal):
            super().refuse(user, message, refusal)

    def _new_order(self, user: User, message: Message) -> None:
        terms = order_terms(self.dictionary, message)
        require(message, *_NEEDED_BY_TYPE.get(terms["type"], ()))
        order = Order(user, self.instrument(message), **terms, display=self._display(message))
        try:
            order.details = read_details(self.dictionary, message)
            check_mifid_parties(self.dictionary, message)
            self.market.submit(order)
        except RefusedError as refusal:
            self.market.reject(order, refusal)

    def _display(self, message: Message) -> int | None:
        if self.dictionary.meaning(message, "DisplayMethod") == "Hidden":
            return 0
        shown = message.number("DisplayQty")
        return None if shown == message.number("OrderQty") else shown

    def _named_order(self, user: User, message: Message) -> Order:
        return self.market.find_order(message.text("OrderID"), user, message.text("OrigClOrdID"))

    def _order_to_change(self, user: User, message: Message) -> Order:
        if not message.text("OrderID"):
            require(message, "OrigClOrdID")
        order = self._named_order(user, message)
        if (order.instrument, order.side) != (self.instrument(message), read_side(self.dictionary, message)):
            raise RefusedError(Reason.OTHER, "The instrument or side is not the order's")
        return order

    def _cancel(self, user: User, message: Message) -> None:
        read_details(self.dictionary, message)  # for its check of the trader group
        self.market.cancel(self._order_to_change(user, message), message.text("ClOrdID"))

    def _amend(self, user: User, message: Message) -> None:
        details, order = read_details(self.dictionary, message), self._order_to_change(user, message)
        del details["NoPartyIDs"]  # an amendment names only the trader group, and the rest stand
        kind = read_code(self.dictionary, message, "OrdType")
        require(message, *_NEEDED_BY_TYPE.get(kind, ()))
        self.market.amend(
            order,
            message.text("ClOrdID"),
            type=kind,
            quantity=message.number("OrderQty"),
            display=self._display(message),
            price=message.price("Price"),
            stop_price=message.price("StopPx"),
            min_quantity=message.number("MinQty", order.min_quantity),
            expires_at=read_expiry(message) or order.expires_at,
            details=order.details | details,
        )

    def _refuse_change(self, user: User, message: Message, refusal: RefusedError) -> None:
        fields = {
            "ClOrdID": message.text("ClOrdID") or message.text("CrossID"),
            "OrigClOrdID": message.text("OrigClOrdID"),
            "OrderID": "NONE",
            "OrdStatus": Status.REJECTED,
            "CxlRejResponseTo": "Amend" if message.name == "OrderCancelReplaceRequest" else "Cancel",
            "CxlRejReason": _CANCEL_REJECT_REASONS.get(refusal.reason, "Other"),
            "Text": refusal.text,
        }
        with suppress(RefusedError):
            order = self._named_order(user, message)
            fields |= {"OrderID": order.id, "OrdStatus": order.status if order.live else Status.REJECTED}
        self.send(user, "OrderCancelReject", fields)

    def _mass_cancel(self, user: User, message: Message) -> None:
        needed = _NEEDED_BY_MASS_CANCEL.get(read_code(self.dictionary, message, "MassCancelRequestType"), [])
        require(message, *needed)
        targets = {
            read_code(self.dictionary, entry, "TargetPartyRole"): entry.text("TargetPartyID")
            for entry in message.group("NoTargetPartyIDs")
        }
        if targets.get("ExecutingFirm", user.firm) != user.firm:
            raise RefusedError(Reason.OTHER, f"{targets['ExecutingFirm']} is not the user's firm")
        request = MassCancel(
            user,
            message.text("ClOrdID"),
            kind=message.text("MassCancelRequestType"),
            instrument=self.instrument(message) if "SecurityID" in needed else None,
            trader_group=targets.get("TraderGroup", ""),
            group=message.number("GroupID") if "GroupID" in needed else 0,
            segment=message.text("MarketSegmentID") if "MarketSegmentID" in needed else "",
        )
        self.market.cancel_many(request)

    def _answer_mass_cancel(self, user: User, client_id: str, kind: str, outcome: dict[str, Any]) -> None:
        ids = {"MassActionReportID": base62.as_text(next(self.market.numbers)), "ClOrdID": client_id}
        self.send(user, "OrderMassCancelReport", {**ids, "MassCancelRequestType": kind, **outcome})

    def _new_cross(self, user: User, message: Message) -> None:
        instrument, price = self.instrument(message), message.price("Price")
        cross = Cross(message.text("CrossID"), read_code(self.dictionary, message, "CrossType"), [])
        for entry in message.group("NoSides"):
            roles = parties(self.dictionary, entry)
            if "Counterparty" in roles and not entry.text("ClOrdID"):
                cross.counterparty = roles["Counterparty"]
            else:
                require(entry, "ClOrdID")
                terms = (
                    read_side(self.dictionary, entry),
                    entry.number("OrderQty"),
                    price,
                    entry.text("ClOrdID"),
                )
                cross.orders.append(
                    Order(user, instrument, *terms, details=read_details(self.dictionary, entry))
                )
        try:
            self.market.crosses.enter(cross)
        except RefusedError as refusal:
            if not cross.orders:
                raise
            for order in cross.orders:
                self.market.reject(order, refusal)

    def _cancel_cross(self, user: User, message: Message) -> None:
        self.market.crosses.cancel(user, message.text("OrigCrossID"), message.text("ClOrdID"))
