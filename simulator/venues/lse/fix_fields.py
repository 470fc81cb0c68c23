"""LSE's own FIX fields and parties."""

from collections.abc import Mapping
from typing import Any

from protocols.dictionary.dictionary import Dictionary
from protocols.message import Message
from simulator.fix.acceptor import MalformedError
from simulator.fix.fields import read_code
from simulator.model import Instrument, Order, Reason, RefusedError, Trade
from simulator.venues.lse.reference import TRADER_GROUP

_CODED = ("AccountType", "OrderCapacity", "PreTradeAnonymity", "PassiveOnlyOrder", "OrderOrigination")
_NUMBERS = ("GroupID", "Offset")
_AS_SENT = (
    *("Account", "NoPartyIDs", "NoOrderAttributes", "SecondaryClOrdID", "ClOrdLinkID", "OwnerType"),
    *("ExpireTime", "ExpireDate"),
)
_PEGGED_INSTRUCTIONS = {"1": "Include", "2": "Exclude"}
_MIFID_ROLES = ("Client", "InvestmentDecisionMaker", "ExecutingTrader")


class NoTraderGroupError(Exception):
    """LSE answers this one omission with a business reject, whatever the message."""


def require(message: Message, *names: str) -> None:
    """For fields that only some forms of a message need."""
    for name in names:
        if message.get(name) is None:
            raise MalformedError("RequiredTagMissing", name, f"Conditionally required tag missing: {name}")


def parties(dictionary: Dictionary, message: Message) -> dict[str, str]:
    """Each party's id by its role."""
    entries = message.group("NoPartyIDs")
    return {dictionary.meaning(entry, "PartyRole"): entry.text("PartyID") for entry in entries}


def party(role: str, party_id: str) -> dict[str, str]:
    return {"PartyID": party_id, "PartyIDSource": "D", "PartyRole": role}


def read_details(dictionary: Dictionary, message: Message) -> dict[str, Any]:
    fields = message.fields
    details: dict[str, Any] = {name: fields[name] for name in _AS_SENT if name in fields}
    details |= {name: read_code(dictionary, message, name) for name in _CODED if name in fields}
    details |= {name: message.number(name) for name in _NUMBERS if name in fields}
    if instruction := _PEGGED_INSTRUCTIONS.get(message.text("PeggedExecInst")):
        details["PeggedExecInst"] = instruction
    details["RandomPeak"] = dictionary.meaning(message, "DisplayMethod") == "Random"
    if "NoTradingSessions" in fields:
        raise RefusedError(Reason.OTHER, "The closing price crossing session is not simulated")
    details["TraderGroup"] = parties(dictionary, message).get("TraderGroup")
    if not details["TraderGroup"]:
        raise NoTraderGroupError
    return details


def check_mifid_parties(dictionary: Dictionary, message: Message) -> None:
    given = parties(dictionary, message)
    if missing := [role for role in _MIFID_ROLES if role not in given]:
        raise RefusedError(Reason.OTHER, f"The parties lack {', '.join(missing)}")
    if given["ExecutingTrader"] == "0":
        raise RefusedError(Reason.OTHER, "The executing trader cannot be 0")


def instrument_fields(instrument: Instrument) -> dict[str, Any]:
    return {"SecurityID": instrument.id, "SecurityIDSource": "Exchange"}


def own_parties(details: Mapping[str, Any]) -> list[Any]:
    """As they were sent, or just the trader group for what came through another protocol."""
    return list(details.get("NoPartyIDs") or [party("TraderGroup", details.get("TraderGroup", TRADER_GROUP))])


def trade_parties(order: Order, trade: Trade) -> list[Any]:
    return [*own_parties(order.details), party("Counterparty", trade.order(order.side.opposite).owner.firm)]


def trade_type(trade: Trade) -> str:
    return {"rfq": "RFQ", "contra": "PreviousDayContra"}.get(trade.kind, "Regular")
