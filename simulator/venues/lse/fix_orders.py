"""LSE's part in FIX order entry: icebergs, parties, its ids and its reject codes."""

from typing import Any

from protocols.message import Message
from simulator.fix.execution_reports import ExecutionReports
from simulator.fix.order_entry import CANCEL, NEW, OrderEntry
from simulator.market_events import Cause, Change, OrderReport
from simulator.model import Instrument, Order, OrderType, RefusedError, Status, Trade, User
from simulator.venues.lse.fix_fields import (
    check_mifid_parties,
    instrument_fields,
    own_parties,
    read_details,
    trade_parties,
    trade_type,
)
from simulator.venues.lse.market import BY_MARKET_OPERATIONS, OFFSET
from simulator.venues.lse.reference import base62, reject_code


class LseReports(ExecutionReports):
    def instrument(self, instrument: Instrument) -> dict[str, Any]:
        return instrument_fields(instrument)

    def state(self, order: Order) -> dict[str, Any]:
        fields = super().state(order) | {
            "NoPartyIDs": own_parties(order.details),
            "MDEntryID": base62.as_text(order.public_number or order.number),
            "DisplayQty": order.shown if order.book_price is not None or order.parked else order.peak,
            "DisplayMethod": "Hidden" if order.display == 0 or order.type == OrderType.PEGGED else None,
            "AvgPx": None,
        }
        if order.time_in_force == "GTT":
            fields["TimeInForce"] = "GTD"
        if order.type == OFFSET:
            fields["Price"] = order.book_price or order.price
        if order.quote or "RFQID" in order.details:
            fields["CumQty"] = 0
        return fields

    def wanted(self, report: OrderReport) -> bool:
        """Most changes to a quote are told in other messages."""
        quote = report.order.quote
        if quote and not report.trade and report.change is not Change.RESTATED:
            return report.cause in BY_MARKET_OPERATIONS and not quote.withdrawn
        return True

    def change(self, report: OrderReport) -> dict[str, Any]:
        order, trade = report.order, report.trade
        fields = super().change(report) | {"ExecID": base62.as_text(report.number)}
        if order.parked and report.change is Change.NEW:
            fields["ExecType"] = Change.SUSPENDED
        if report.refusal:
            fields["OrdRejReason"] = reject_code(report.refusal)
        if report.cause in BY_MARKET_OPERATIONS:
            fields["ExecRestatementReason"] = "MarketOperations"
        elif report.cause == Cause.REFILL:
            fields["ExecRestatementReason"] = "IcebergRefill"
        if trade:
            fields |= _fill_fields(order, trade)
        if trade and report.change is Change.BUST:
            fields["ExecRefID"] = base62.as_text(trade.executions[order.side])
        return fields


def _fill_fields(order: Order, trade: Trade) -> dict[str, Any]:
    liquidity = (
        "Auction" if trade.kind == "auction" else "Removed" if trade.aggressor is order.side else "Added"
    )
    rested = trade.kind == "continuous" and liquidity == "Added"
    return {
        "DecimalTVTIC": trade.number,
        "NoPartyIDs": trade_parties(order, trade),
        "TradeLiquidityIndicator": liquidity,
        "LastLiquidityInd": liquidity,
        "TypeOfTrade": ("Hidden" if trade.hidden else "Visible") if rested else "NotSpecified",
        "TrdType": trade_type(trade),
        "AvgPx": trade.price if trade.kind == "rfq" else None,
    }


class LseOrderEntry(OrderEntry):
    def admit(self, user: User, message: Message) -> None:
        if message.name == CANCEL:
            read_details(self.dictionary, message)  # for its check of the trader group

    def terms(self, user: User, message: Message) -> dict[str, Any]:
        shown = (
            0
            if self.dictionary.meaning(message, "DisplayMethod") == "Hidden"
            else message.number("DisplayQty")
        )
        display = None if shown == message.number("OrderQty") else shown
        return super().terms(user, message) | {"display": display}

    def details(self, user: User, message: Message, order: Order) -> dict[str, Any]:
        details = read_details(self.dictionary, message)
        if message.name == NEW:
            check_mifid_parties(self.dictionary, message)
        return details

    def reasons(self, refusal: RefusedError) -> dict[str, Any]:
        return super().reasons(refusal) | {"OrdRejReason": reject_code(refusal)}

    def status_in_cancel_reject(self, order: Order) -> str:
        return order.status if order.live else Status.REJECTED
