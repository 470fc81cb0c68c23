"""An order's terms, read from FIX's standard fields or from a binary dialect that uses their names."""

from datetime import UTC, datetime
from typing import Any

from protocols.dictionary.dictionary import Dictionary
from protocols.message import Message
from simulator.model import Quantity, Reason, RefusedError, Side, TimeInForce

DAY_SECONDS = 86_400
QUOTE_PREFIXES = {Side.BUY: "Bid", Side.SELL: "Offer"}
"""How the names of each side's fields begin, as in BidPx and OfferSize."""


_ROUTING = {"SenderSubID": "TargetSubID", "SenderLocationID": "TargetLocationID"} | {
    f"OnBehalfOf{part}ID": f"DeliverTo{part}ID" for part in ("Comp", "Sub", "Location")
}
_REVERSED = _ROUTING | {target: sender for sender, target in _ROUTING.items()}


def return_route(message: Message) -> dict[str, Any]:
    """The header fields that send an answer back to the desk or client that a message came from."""
    return {_REVERSED[name]: message.fields[name] for name in _REVERSED.keys() & message.fields.keys()}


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


def read_quantity(message: Message, name: str) -> Quantity:
    """Exactly as it was sent, or 0 if it is absent. The market refuses a fraction of a lot."""
    exact = message.price(name) or 0
    return int(exact) if exact == int(exact) else exact


def read_expiry(message: Message) -> float | None:
    if time := message.text("ExpireTime"):
        return read_time(time)
    return read_time(date) + DAY_SECONDS - 1 if (date := message.text("ExpireDate")) else None


def order_terms(dictionary: Dictionary, message: Message) -> dict[str, Any]:
    """Keywords for Order, all but its owner, instrument and client id."""
    return {
        "side": read_side(dictionary, message),
        "quantity": read_quantity(message, "OrderQty"),
        "price": message.price("Price"),
        "type": read_code(dictionary, message, "OrdType"),
        "time_in_force": read_code(dictionary, message, "TimeInForce", TimeInForce.DAY),
        "min_quantity": read_quantity(message, "MinQty"),
        "stop_price": message.price("StopPx"),
        "expires_at": read_expiry(message),
    }
