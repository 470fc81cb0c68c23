"""The native real-time channel: orders and crosses here, quotes and RFQs in `native_quotes`."""

from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any

from protocols.message import Message
from protocols.venues.lse.native_rules import cross_side
from simulator.fix.fields import moment
from simulator.market_events import OrderReport, Restatement
from simulator.matching import STOPS
from simulator.model import Order, Reason, RefusedError, Side, User
from simulator.venues.lse.crosses import Cross
from simulator.venues.lse.market import LseMarket, MassCancel, MassCancelReport
from simulator.venues.lse.native_fields import (
    order_terms,
    read_details,
    read_display,
    read_side,
    report_fields,
)
from simulator.venues.lse.native_partitions import RealTimeChannel
from simulator.venues.lse.native_quotes import NativeQuotes
from simulator.venues.lse.native_session import require
from simulator.venues.lse.reference import partition_of, reject_code

_CHANGES = ("OrderCancelRequest", "OrderCancelReplaceRequest", "CrossOrderCancelRequest")
_MASS_CANCEL_FILTERS = {"Instrument": "SecurityID", "Segment": "MarketSegmentID", "Group": "GroupID"}


class NativeTradingGateway(RealTimeChannel):
    def __init__(self, name: str, market: LseMarket, users: Sequence[User]) -> None:
        super().__init__(name, market, users)
        self._quotes = NativeQuotes(self)
        for user in users:
            # An execution report has only the open quantity, and neither the limit nor the whole quantity.
            market.cannot_report(Restatement.REPRICED, Restatement.CHANGED, to=user)
        self.handlers |= {
            "NewOrderSingle": self._enter,
            "OrderCancelReplaceRequest": self._amend,
            "OrderCancelRequest": self._cancel,
            "OrderMassCancelRequest": self._cancel_many,
            "NewOrderCross": self._enter_cross,
            "CrossOrderCancelRequest": self._cancel_cross,
        }

    def on_report(self, report: object) -> None:
        if self._quotes.takes(report):
            return
        if isinstance(report, OrderReport):
            order = report.order
            fields = report_fields(report) if self.serves(order.owner) else {}
            self.send_numbered(order.owner, partition_of(order.instrument), "ExecutionReport", fields)
        elif isinstance(report, MassCancelReport):
            fields = self._stamped(ClOrdID=report.request.client_id, MassCancelResponse="Accepted")
            self.send_numbered(report.request.user, report.partition, "OrderMassCancelReport", fields)

    def _stamped(self, **fields: object) -> dict[str, Any]:
        return {**fields, "TransactTime": moment(self.context.clock())}

    def handle(self, user: User, message: Message) -> None:
        try:
            super().handle(user, message)
        except RefusedError as refusal:
            self.refuse(user, message, refusal)

    def refuse(self, user: User, message: Message, refusal: RefusedError) -> None:
        code = reject_code(refusal)
        answer = self._quotes.refusal(message, code) or self._refusal(user, message, code)
        self.send_numbered(user, self.partition(message), *answer)

    def _refusal(self, user: User, message: Message, code: int) -> tuple[str, dict[str, Any]]:
        client_id = message.text("ClOrdID") or message.text("BuyClOrdID") or message.text("SellClOrdID")
        fields = self._stamped(ClOrdID=client_id)
        if message.name in _CHANGES:
            fields |= {"OrderID": "NONE", "CxlRejReason": code, "RFQID": message.text("RFQID")}
            with suppress(RefusedError):
                fields["OrderID"] = self._named_order(user, message).id
            return "OrderCancelReject", fields
        if message.name == "OrderMassCancelRequest":
            outcome = {"MassCancelResponse": "Rejected", "MassCancelRejectReason": code}
            return "OrderMassCancelReport", fields | outcome
        return "BusinessMessageReject", fields | {"RejectCode": code}

    def _enter(self, user: User, message: Message) -> None:
        terms = order_terms(self.dictionary, message)
        order = Order(user, self.instrument(message), **terms)
        try:
            self.market.submit(order)
        except RefusedError as refusal:
            self.market.reject(order, refusal)

    def _named_order(self, user: User, message: Message) -> Order:
        return self.market.find_order(message.text("OrderID"), user, message.text("OrigClOrdID"))

    def _own_order(self, user: User, message: Message) -> Order:
        require(message, "OrderID" if message.text("OrderID") else "OrigClOrdID")
        order = self._named_order(user, message)
        same_side = order.quote or order.side is read_side(self.dictionary, message)
        if order.owner is not user or order.instrument is not self.instrument(message) or not same_side:
            raise RefusedError(Reason.UNKNOWN_ORDER, "The user has no such order on that side and instrument")
        return order

    def _cancel(self, user: User, message: Message) -> None:
        order = self._own_order(user, message)
        if order.quote:
            self._quotes.cancel(order.quote, message.text("ClOrdID"))
        else:
            self.market.cancel(order, message.text("ClOrdID"))

    def _amend(self, user: User, message: Message) -> None:
        order = self._own_order(user, message)
        price, stop = (message.price(name) or Decimal(0) for name in ("Price", "StopPx"))
        details = {name: message.get(name) for name in ("Account", "GroupID") if message.get(name)}
        details["Offset"] = message.number("Offset")
        if price != order.price:
            details["PassiveOnlyOrder"] = self.dictionary.meaning(message, "PassiveOnlyOrder")
        self.market.amend(
            order,
            message.text("ClOrdID"),
            quantity=message.number("OrderQty"),
            display=read_display(message),
            price=price if price > 0 and order.price is not None else None,
            stop_price=stop if stop >= 0 and order.type in STOPS else order.stop_price,
            min_quantity=message.number("MinQty"),
            expires_at=message.number("ExpireTime") or None,
            details=order.details | details,
        )

    def _cancel_many(self, user: User, message: Message) -> None:
        kind = self.dictionary.meaning(message, "MassCancelRequestType")
        filters = [field for word, field in _MASS_CANCEL_FILTERS.items() if word in kind]
        require(message, *filters)
        request = MassCancel(
            user,
            message.text("ClOrdID"),
            kind,
            instrument=self.instrument(message) if "SecurityID" in filters else None,
            segment=message.text("MarketSegmentID") if "MarketSegmentID" in filters else "",
            group=message.number("GroupID") if "GroupID" in filters else 0,
            own_only=not kind.startswith("Firm") and kind != "InstrumentAndGroup",
        )
        if self.dictionary.meaning(message, "MassCancelScope") == "Quotes":
            self._quotes.cancel_many(request)
        else:
            self.market.cancel_many(request)

    def _enter_cross(self, user: User, message: Message) -> None:
        require(message, "BuyPartyRole", "SellPartyRole")
        cross = Cross(message.text("CrossID"), self.dictionary.meaning(message, "CrossType"), [])
        for side in Side:
            half = cross_side(message, side)
            if self.dictionary.meaning(message, f"{side}PartyRole") == "Counterparty":
                cross.counterparty = half.text("FirmID")
                continue
            require(message, f"{side}ClOrdID")
            terms = side, half.number("OrderQty"), half.price("Price"), half.text("ClOrdID")
            details = read_details(self.dictionary, half)
            cross.orders.append(Order(user, self.instrument(message), *terms, details=details))
        try:
            self.market.crosses.enter(cross)
        except RefusedError as refusal:
            for order in cross.orders:
                self.market.reject(order, refusal)
            if not cross.orders:
                raise

    def _cancel_cross(self, user: User, message: Message) -> None:
        self.market.crosses.cancel(user, message.text("OrigCrossID"), message.text("ClOrdID"))
