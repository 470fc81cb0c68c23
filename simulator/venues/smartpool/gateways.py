"""UTP-Direct's business messages: order entry, and the drop copy of trades."""

from typing import Any

from protocols.message import Message
from protocols.venues.smartpool.client_ids import starts_with
from simulator.connection import Connection
from simulator.fix.fields import moment
from simulator.market_events import Change, OrderReport, PhaseReport
from simulator.model import Matching, Order, Reason, RefusedError, Trade, User
from simulator.venues.smartpool.entry import Request, as_number, error_code, member_of
from simulator.venues.smartpool.session import SessionGateway

TEXT_BYTES = 40
OTHER_BUREAU_PREFIX = "002"
"""Using a prefix that is another bureau's ends the connection. One that is nobody's is only rejected."""


class DirectGateway(SessionGateway):
    def about(self, order: Order) -> dict[str, Any]:
        return {
            "ClOrdID": as_number(order.client_id),
            "TransactTime": moment(self.context.clock()),
            "DeliverToCompID": member_of(order),
            "Symbol": order.instrument.id,
        }

    def answer(self, request: Message, name: str, **fields: Any) -> None:
        routing = {"DeliverToCompID": request.text("OnBehalfOfCompID"), "Symbol": request.text("Symbol")}
        if name != "GenericResponse":
            routing |= {"ClOrdID": request.text("ClOrdID")}
            fields["TransactTime"] = moment(self.context.clock())
        self.send(self.sle, name, routing | fields)

    def refuse(self, user: User, message: Message, refusal: RefusedError) -> None:
        self.received += 1  # it was held in front of the session, which has not counted it
        self.reject(message, refusal)

    def reject(self, request: Message, refusal: RefusedError) -> None:
        text = refusal.text[:TEXT_BYTES]
        if request.name == "PriceInput":
            self.respond(request, Outcome="Rejected", Text=text)
        else:
            original = request.get("OrigClOrdID")
            self.answer(request, "Reject", OrigClOrdID=original, ErrorCode=error_code(refusal), Text=text)

    def respond(self, request: Message, **fields: Any) -> None:
        number = request.get("MsgSeqNum")
        self.answer(request, "GenericResponse", OrigMsgType=request.type, OrigMsgSeqNum=number, **fields)

    def extended(self, order: Order, report_type: str, **fields: Any) -> None:
        state = {"OrderQty": order.quantity, "LeavesQty": order.leaves, "Price": order.price}
        what = {"OrderID": order.id, "ReportType": report_type, "Side": order.side}
        self.send(self.sle, "ExtendedResponse", self.about(order) | state | what | fields)


def _traded(trade: Trade) -> dict[str, Any]:
    return {"UTPEXID": trade.id, "LastQty": trade.quantity, "LastPx": trade.price}


class DropCopyGateway(DirectGateway):
    def business_message(self, connection: Connection, message: Message) -> None:
        self.reject(message, RefusedError(Reason.OTHER, "A drop copy takes no requests"))

    def on_report(self, report: object) -> None:
        if not isinstance(report, OrderReport) or report.change is Change.CORRECTED:
            return  # a copy has no report type for a correction
        if report.trade and member_of(report.order) in self.sle.members:
            self.extended(report.order, "Bust" if report.trade.busted else "Trade", **_traded(report.trade))


class TradingGateway(DirectGateway):
    def business_message(self, connection: Connection, message: Message) -> None:
        request = Request(self.market, self.dictionary, self.sle, message)
        try:
            if connection.over_limit():
                raise RefusedError(Reason.OTHER, "Message rate exceeded")
            if message.number("ClOrdID") < 0 and starts_with(message.number("ClOrdID"), OTHER_BUREAU_PREFIX):
                connection.close()
            elif message.name == "NewOrder":
                request.enter()
            elif message.name == "CancelReplace":
                request.amend()
            elif message.name == "PriceInput":
                self._price_input(request)
            elif message.number("OrigClOrdID") or message.number("OrderID"):
                request.cancel()
            else:
                self._bulk_cancel(request)
        except RefusedError as refusal:
            self.reject(message, refusal)

    def _price_input(self, request: Request) -> None:
        request.check_member()
        price = request.price()
        if not self.sle.liquidity_provider:
            raise RefusedError(Reason.OTHER, "Only for liquidity providers")
        if price is None:
            raise RefusedError(Reason.PRICE, "A price is needed")
        self.market.move_midpoint(request.instrument(), price)
        self.respond(request.message, Outcome="Accepted")

    def _bulk_cancel(self, request: Request) -> None:
        orders, class_id = request.bulk_selection(), request.message.text("ClassID")
        self.answer(request.message, "BulkCancelAck", ClassID=class_id)
        self.market.mass_cancel(orders)
        self.answer(request.message, "BulkCancelAck", ClassID=class_id, TotalAffectedOrders=len(orders))

    def on_report(self, report: object) -> None:
        if isinstance(report, PhaseReport):
            self._class_status(report)
        elif isinstance(report, OrderReport) and report.order.owner is self.sle:
            if report.trade:
                self._trade(report.order, report.trade, report.change)
            else:
                self._outcome(report)

    def _outcome(self, report: OrderReport) -> None:
        asked = ("CancelAck",) if report.previous_client_id else ()
        names = {
            Change.NEW: ("OrderAck",),
            Change.AMENDED: ("ReplaceAck", "OrderReplaced"),
            Change.CANCELLED: (*asked, "OrderKilled"),
            Change.EXPIRED: ("OrderKilled",),
        }
        order = report.order
        for name in names.get(report.change, ()):
            self.send(self.sle, name, self.about(order) | {"OrderID": order.id, "Price": order.price})

    def _trade(self, order: Order, trade: Trade, change: Change) -> None:
        fields = self.about(order) | _traded(trade)
        if change is not Change.TRADE:
            kind = "Bust" if trade.busted else "Correction"
            self.send(self.sle, "BustCorrect", fields | {"TradeChangeType": kind})
        else:
            part = {None: "Other", order.side: "Removed"}.get(trade.aggressor, "Added")
            own = {"OrderID": order.id, "Side": order.side, "LiquidityIndicator": part}
            self.send(self.sle, "OrderFill", fields | own)

    def _class_status(self, report: PhaseReport) -> None:
        instrument = report.instrument
        phase = "Call" if self.market.phases[instrument.phase] is Matching.CALL else "Continuous"
        fields = {
            "MktPhaseChgTime": f"{moment(self.context.clock()):%H%M%S}",
            "ClassID": instrument.details["class_id"],
            "ClassStatus": "Halted" if instrument.halted else phase,
            "OrderEntryAllowed": "No" if instrument.halted else "Yes",
        }
        self.send(self.sle, "TradingSessionStatus", fields)
