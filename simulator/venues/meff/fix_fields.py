"""MEFF's parties, MiFID II fields and contracts, to and from FIX."""

from typing import Any

from protocols.dictionary.dictionary import Dictionary
from protocols.message import Message, to_decimal
from simulator.fix.fields import read_code
from simulator.model import Instrument, User
from simulator.venues.meff.members import Record, trader_code

RECORD_FIELDS = (
    "NoPartyIDs",
    "Account",
    "ExecInst",
    "NoStipulations",
    "LastCapacity",
    "OrderOrigination",
    "NoOrderAttributes",
    "SelfMatchPreventionID",
    "AlgorithmicTradeIndicator",
)
"""What reports repeat from the order, or from the quote's parameters."""


def party(code: str, role: str) -> dict[str, Any]:
    return {"PartyID": code, "PartyIDSource": "Proprietary", "PartyRole": role}


def originators(user: User) -> list[dict[str, Any]]:
    return [party(user.firm, "OriginatingFirm"), party(trader_code(user), "OriginatingTrader")]


def parties(dictionary: Dictionary, message: Message, role: str) -> list[str]:
    entries = message.group("NoPartyIDs")
    return [entry.text("PartyID") for entry in entries if dictionary.meaning(entry, "PartyRole") == role]


def first_party(dictionary: Dictionary, message: Message, role: str) -> str:
    return next(iter(parties(dictionary, message, role)), "")


def optional_code(dictionary: Dictionary, message: Message, name: str) -> str:
    return read_code(dictionary, message, name) if message.text(name) else ""


def record_details(dictionary: Dictionary, message: Message) -> dict[str, Any]:
    """An order's details: the record that the market checks, and the fields that its reports repeat."""

    def short_code(role: str) -> int:
        return int(to_decimal(first_party(dictionary, message, role)) or 0)

    attributes = {
        dictionary.meaning(entry, "OrderAttributeType"): dictionary.meaning(entry, "OrderAttributeValue")
        for entry in message.group("NoOrderAttributes")
    }
    record = Record(
        account=message.text("Account"),
        capacity=optional_code(dictionary, message, "LastCapacity"),
        client=short_code("Client"),
        decision_maker=short_code("InvestmentDecisionMaker"),
        executor=short_code("ExecutingTrader"),
        dea=dictionary.meaning(message, "OrderOrigination") == "DEA",
        liquidity_provision=attributes.get("LiquidityProvision") == "Yes",
        self_match_id=message.number("SelfMatchPreventionID"),
        persistent=optional_code(dictionary, message, "ExecInst") != "CancelOnDisconnect",
    )
    return {"record": record, **repeated(message, *RECORD_FIELDS)}


def repeated(message: Message, *names: str) -> dict[str, Any]:
    return {name: message.fields[name] for name in names if name in message.fields}


def contract_fields(instrument: Instrument) -> dict[str, Any]:
    details = instrument.details
    return {
        "Symbol": instrument.id,
        "SecurityID": details["underlying"],
        "SecurityType": details["product"],
        "MaturityDate": details.get("expiry"),
        "StrikePrice": details.get("strike"),
        "PutOrCall": details.get("right"),
        "FlexibleIndicator": "Flexible" if details.get("flexible") else "Standard",
        "MinPriceIncrement": instrument.tick,
        "NoLegs": [
            {
                "LegSymbol": leg.instrument.id,
                "LegRatioQty": leg.ratio,
                "LegSide": leg.side,
                "LegPrice": leg.price,
            }
            for leg in details.get("legs", ())
        ],
    }
