"""MEFF's part in FIX order entry: its MiFID II record, its reason codes and its numbered stream."""

from dataclasses import replace
from typing import Any

from protocols.message import Message
from simulator.fix.execution_reports import REPORT, ExecutionReports
from simulator.fix.order_entry import NEW, OrderEntry
from simulator.market_events import Change, OrderReport
from simulator.model import Order, Reason, RefusedError, User
from simulator.venues.meff.fix_fields import originators, record_details
from simulator.venues.meff.gateway import MeffGateway
from simulator.venues.meff.market import reason_code
from simulator.venues.meff.members import record_of


class MeffReports(ExecutionReports):
    def wanted(self, report: OrderReport) -> bool:
        """All but a quote's fills are told in a QuoteStatusReport."""
        return bool(report.trade) or not report.order.quote

    def change(self, report: OrderReport) -> dict[str, Any]:
        order, trade = report.order, report.trade
        fields = super().change(report) | {"OrdRejReason": reason_code(report.cause)}
        fields["NoPartyIDs"] = [*order.details.get("NoPartyIDs", ()), *originators(order.owner)]
        if report.change is Change.BUST:
            fields["TrdType"] = "Supervision"
        elif trade and (replaced := trade.details.get("replaces")):
            fields |= {"TrdType": "Supervision", "TrdSubType": "Amended"}
            fields["ExecRefID"] = replaced.executions[order.side]
        return fields


class MeffOrderEntry(OrderEntry):
    def __init__(self, reports: MeffReports, streams: MeffGateway) -> None:
        super().__init__(reports)
        self._streams = streams

    def details(self, user: User, message: Message, order: Order) -> dict[str, Any]:
        if message.name == NEW:
            return record_details(self.dictionary, message)
        record = record_of(order)
        return {"record": replace(record, account=message.text("Account") or record.account)}

    def check_target(self, user: User, message: Message, order: Order) -> None:
        if order.quote or (order.instrument.id, order.side) != (message.text("Symbol"), self.side(message)):
            raise RefusedError(Reason.UNKNOWN_ORDER, "No order has that id, contract and side")

    def reasons(self, refusal: RefusedError) -> dict[str, Any]:
        return dict.fromkeys(("OrdRejReason", "CxlRejReason"), reason_code(refusal.reason))

    def readers(self, order: Order) -> list[User]:
        return self._streams.readers(order.owner)

    def deliver(self, user: User, fields: dict[str, Any]) -> None:
        self._streams.stream(user, REPORT, fields)
