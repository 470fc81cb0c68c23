"""Native fields, read into an order's terms and details, and written back in its reports."""

from typing import Any

from protocols.dictionary.dictionary import Dictionary
from protocols.message import Message
from simulator.fix.fields import moment
from simulator.market_events import Cause, Change, OrderReport
from simulator.matching import STOPS
from simulator.model import Order, OrderType, Side, Trade
from simulator.venues.lse.market import BY_MARKET_OPERATIONS, OFFSET
from simulator.venues.lse.native_session import BadFieldError, check_parties, require
from simulator.venues.lse.reference import base62, reject_code

_CODED = (
    "AccountType",
    "OrderCapacity",
    "PreTradeAnonymity",
    "PassiveOnlyOrder",
    "PeggedExecInst",
    "OwnerType",
)
_TYPES_BY_SUB_TYPE = {"Pegged": OrderType.PEGGED, "Offset": OFFSET}


def read_details(dictionary: Dictionary, message: Message) -> dict[str, Any]:
    """For anything that can trade, so the MiFID II parties are checked too."""
    check_parties(message)
    require(message, "AccountType", "OrderCapacity")
    return {name: dictionary.meaning(message, name) for name in _CODED if name in message.fields} | {
        "Account": message.text("Account"),
        "GroupID": message.number("GroupID"),
        "AutoCancel": bool(message.number("AutoCancel")),
        "RandomPeak": dictionary.meaning(message, "OrderSubType") == "RandomPeak",
    }


def read_side(dictionary: Dictionary, message: Message) -> Side | None:
    return Side(dictionary.meaning(message, "Side")) if message.number("Side") else None


def read_display(message: Message) -> int | None:
    shown = message.number("DisplayQty")
    return None if shown == message.number("OrderQty") else shown


def order_terms(dictionary: Dictionary, message: Message) -> dict[str, Any]:
    """Keywords for Order. A price that the order's type does not use is ignored."""
    kind, sub_type = (dictionary.meaning(message, name) for name in ("OrdType", "OrderSubType"))
    limited, stopped = kind in (OrderType.LIMIT, OrderType.STOP_LIMIT), kind in STOPS
    if limited and sub_type != OFFSET:
        require(message, "Price")
    if stopped:
        require(message, "StopPx")
    if stopped and sub_type in _TYPES_BY_SUB_TYPE:
        raise BadFieldError("OrderSubType")
    if message.number("Offset") and sub_type != OFFSET:
        raise BadFieldError("Offset")
    return {
        "side": read_side(dictionary, message),
        "quantity": message.number("OrderQty"),
        "price": (message.price("Price") or None) if limited else None,
        "client_id": message.text("ClOrdID"),
        "type": _TYPES_BY_SUB_TYPE.get(sub_type, kind),
        "time_in_force": dictionary.meaning(message, "TimeInForce"),
        "display": read_display(message),
        "min_quantity": message.number("MinQty"),
        "stop_price": message.price("StopPx") if stopped else None,
        "expires_at": message.number("ExpireTime") or None,
        "details": read_details(dictionary, message) | {"Offset": message.number("Offset")},
    }


def common_fields(report: OrderReport) -> dict[str, Any]:
    """What an execution report and an RFQ execution report both hold."""
    order, trade = report.order, report.trade
    fields = {
        "ExecID": base62.as_text(report.number),
        "OrderID": order.id,
        "ExecType": Change.NEW if report.change is Change.RELEASED else report.change,
        "OrdStatus": order.status,
        "SecurityID": order.instrument.id,
        "Side": order.side,
        "LeavesQty": order.leaves,
        "OrderCapacity": order.details.get("OrderCapacity"),
        "TransactTime": moment(report.time),
    }
    if trade:
        fields |= {"LastQty": trade.quantity, "LastPx": trade.price}
        fields |= {"DecimalTVTIC": trade.number, "LastMkt": "XLON"}
    if trade and report.change is Change.BUST:
        fields["ExecRefID"] = base62.as_text(trade.executions[order.side])
    return fields


def other_firm(order: Order, trade: Trade | None) -> str:
    return trade.order(order.side.opposite).owner.firm if trade else ""


def report_fields(report: OrderReport) -> dict[str, Any]:
    order, trade = report.order, report.trade
    meets_pegs = order.type == OrderType.PEGGED or order.details.get("PeggedExecInst") == "Include"
    fields = common_fields(report) | {
        "ClOrdID": order.client_id,
        "MDEntryNumber": order.public_number or order.number,
        "DisplayQty": order.shown,
        "MinQty": order.min_quantity,
        "PeggedExecInst": "Include" if meets_pegs else "Exclude",
        "OwnerType": order.details.get("OwnerType"),
        "Counterparty": other_firm(order, trade),
        "OrdRejReason": reject_code(report.refusal) if report.refusal else 0,
    }
    if report.change is Change.NEW and order.parked:
        fields["ExecType"] = Change.SUSPENDED
    elif report.change is Change.NEW and order.details.get("requoted"):
        fields["ExecType"] = Change.AMENDED
    if report.cause in BY_MARKET_OPERATIONS:
        fields["ExecRestatementReason"] = "MarketOperations"
    elif report.cause == Cause.REFILL:
        fields["ExecRestatementReason"] = "IcebergRefill"
    if trade:
        rested = trade.kind == "continuous" and trade.aggressor is not order.side
        fields["TypeOfTrade"] = ("Hidden" if trade.hidden else "Visible") if rested else "NotSpecified"
        in_trading = "Removed" if trade.aggressor is order.side else "Added"
        fields["TradeLiquidityIndicator"] = "Auction" if trade.kind == "auction" else in_trading
    elif order.type == OFFSET:
        fields["LastPx"] = order.book_price
    return fields
