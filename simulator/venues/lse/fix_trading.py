"""The FIX trading gateway: mass cancels and crosses. Orders are in `fix_orders`, quotes in `fix_quotes`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from protocols.message import Message
from simulator.fix.fields import read_code, read_side
from simulator.market_events import OrderReport
from simulator.model import Order, Reason, RefusedError, User
from simulator.venues.lse.crosses import Cross
from simulator.venues.lse.fix_fields import (
    NoTraderGroupError,
    parties,
    read_details,
    require,
)
from simulator.venues.lse.fix_orders import LseOrderEntry, LseReports
from simulator.venues.lse.fix_quotes import FixQuotes
from simulator.venues.lse.fix_session import LseFixGateway
from simulator.venues.lse.market import LseMarket, MassCancel, MassCancelReport
from simulator.venues.lse.reference import PARTITIONS, base62, reject_code

_NEEDED_BY_MASS_CANCEL = {
    "Instrument": ["SecurityID"],
    "Segment": ["MarketSegmentID"],
    "Group": ["GroupID"],
    "InstrumentAndGroup": ["SecurityID", "GroupID"],
}


class TradingGateway(LseFixGateway):
    def __init__(self, name: str, market: LseMarket, users: Sequence[User]) -> None:
        super().__init__(name, market, users)
        self._orders = LseOrderEntry(LseReports(self))
        self._quotes = FixQuotes(self)
        self.handlers |= {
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
            self._orders.on_report(report)
        elif isinstance(report, MassCancelReport):
            request = report.request
            if self.serves(request.user):
                outcome = {"MassCancelResponse": request.kind, "ApplID": report.partition}
                self._answer_mass_cancel(request.user, request.client_id, request.kind, outcome)
        else:
            self._quotes.on_report(report)

    def refuse(self, user: User, message: Message, refusal: RefusedError) -> None:
        if message.name == "CrossOrderCancelRequest":
            ids = {"ClOrdID": message.text("ClOrdID") or message.text("CrossID")}
            self._orders.refuse_change(user, replace(message, fields={**message.fields, **ids}), refusal)
        elif message.name == "OrderMassCancelRequest":
            why = {"MassCancelRejectReason": reject_code(refusal), "Text": refusal.text}
            outcome = {"MassCancelResponse": "Rejected", "ApplID": PARTITIONS[0], **why}
            kind = message.text("MassCancelRequestType")
            self._answer_mass_cancel(user, message.text("ClOrdID"), kind, outcome)
        elif not self._quotes.refuse(user, message, refusal):
            super().refuse(user, message, refusal)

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
