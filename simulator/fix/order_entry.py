"""Orders to and from FIX's standard fields. A binary dialect that uses the same names can share this."""

from datetime import UTC, datetime
from typing import Any

from protocols.dictionary.loader import Dictionary
from protocols.message import Message
from simulator.market_events import Change, OrderReport
from simulator.model import Order, Reason, RefusedError, Side, TimeInForce

DAY_SECONDS = 86_400
QUOTE_PREFIXES = {Side.BUY: "Bid", Side.SELL: "Offer"}
"""How the names of each side's fields begin, as in BidPx and OfferSize."""


def moment(seconds: float) -> datetime:
    """A clock reading as the value that codecs take for any time field."""
    return datetime.fromtimestamp(seconds, UTC)


def read_time(text: str) -> float:
    """A FIX timestamp, or a date's first moment, in seconds since 1970."""
    whole = text.partition(".")[0]
    try:
        parsed = datetime.strptime(whole, "%Y%m%d-%H:%M:%S" if "-" in whole else "%Y%m%d")
    except ValueError:
        raise RefusedError(Reason.EXPIRY, f"{text} is not a date or time") from None
    return parsed.replace(tzinfo=UTC).timestamp()


def read_code(dictionary: Dictionary, message: Message, name: str, default: str = "") -> str:
    """The meaning of a coded field, refusing a code that the dictionary lacks."""
    value = message.text(name)
    code = dictionary.field(name).codes.get(value)
    if code is None and (value or not default):
        raise RefusedError(Reason.OTHER, f"{name} {value} is not supported")
    return code.name if code else default


def read_side(dictionary: Dictionary, message: Message) -> Side:
    meaning = read_code(dictionary, message, "Side")
    if meaning not in tuple(Side):
        raise RefusedError(Reason.OTHER, f"Side {meaning} is not supported")
    return Side(meaning)


def read_expiry(message: Message) -> float | None:
    if time := message.text("ExpireTime"):
        return read_time(time)
    return read_time(date) + DAY_SECONDS - 1 if (date := message.text("ExpireDate")) else None


def order_terms(dictionary: Dictionary, message: Message) -> dict[str, Any]:
    """Keywords for Order, all but its owner and instrument."""
    return {
        "side": read_side(dictionary, message),
        "quantity": message.number("OrderQty"),
        "price": message.price("Price"),
        "client_id": message.text("ClOrdID"),
        "type": read_code(dictionary, message, "OrdType"),
        "time_in_force": read_code(dictionary, message, "TimeInForce", TimeInForce.DAY),
        "min_quantity": message.number("MinQty"),
        "stop_price": message.price("StopPx"),
        "expires_at": read_expiry(message),
    }


def order_fields(order: Order) -> dict[str, Any]:
    """An order's present state, without its instrument."""
    return {
        "OrderID": order.id,
        "ClOrdID": order.client_id,
        "OrdStatus": order.status,
        "Side": order.side,
        "OrdType": order.type,
        "TimeInForce": order.time_in_force,
        "OrderQty": order.quantity,
        "Price": order.price,
        "StopPx": order.stop_price,
        "MinQty": order.min_quantity or None,
        "LeavesQty": order.leaves,
        "CumQty": order.filled,
    }


def execution_fields(report: OrderReport) -> dict[str, Any]:
    """The standard part of an ExecutionReport, without the instrument."""
    fields = order_fields(report.order) | {
        "ExecID": report.number,
        "ExecType": Change.NEW if report.change is Change.RELEASED else report.change,
        "OrigClOrdID": report.previous_client_id,
        "TransactTime": moment(report.time),
        "Text": report.cause,
    }
    if trade := report.trade:
        fields |= {"LastQty": trade.quantity, "LastPx": trade.price, "TradeMatchID": trade.id}
        if report.change is Change.BUST:
            fields["ExecRefID"] = trade.executions[report.order.side]
    return fields
