"""LSE's own FIX fields, read into an order's details and written back in its reports."""

from collections.abc import Mapping
from typing import Any

from protocols.dictionary.loader import Dictionary
from protocols.message import Message
from simulator.fix.acceptor import MalformedError
from simulator.fix.order_entry import execution_fields, order_fields, read_code
from simulator.market_events import Cause, Change, OrderReport
from simulator.model import Instrument, Order, OrderType, Reason, RefusedError, Trade
from simulator.venues.lse.market import BY_MARKET_OPERATIONS, OFFSET
from simulator.venues.lse.reference import TRADER_GROUP, base62, reject_code

_CODED = ("AccountType", "OrderCapacity", "PreTradeAnonymity", "PassiveOnlyOrder", "OrderOrigination")
_NUMBERS = ("GroupID", "Offset")
_AS_SENT = (
    *("Account", "NoPartyIDs", "NoOrderAttributes", "SecondaryClOrdID", "ClOrdLinkID", "OwnerType"),
    *("ExpireTime", "ExpireDate"),
)
_REPEATED = (*_CODED, *_NUMBERS, *_AS_SENT, "CrossID", "CrossType", "OrigCrossID", "RFQID")
OPTIONAL_IN_REPORTS = (
    *("OrigClOrdID", "Text", "Account", "PreTradeAnonymity", "TimeInForce", "DisplayQty", "Price"),
    *("SecondaryClOrdID", "ClOrdLinkID", "TypeOfTrade", "LastMkt"),
)
"""Some of what MIT202 marks as not required in an execution report."""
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
    if dictionary.meaning(message, "DisplayMethod") == "Random":
        details["RandomPeak"] = True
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


def state_fields(order: Order) -> dict[str, Any]:
    """An order as it stands, as every execution report shows it."""
    fields = order_fields(order) | instrument_fields(order.instrument) | {"GroupID": 0}
    fields |= {name: order.details[name] for name in _REPEATED if name in order.details}
    fields |= {
        "NoPartyIDs": own_parties(order.details),
        "MDEntryID": base62.as_text(order.public_number or order.number),
        "DisplayQty": order.shown if order.book_price is not None or order.parked else order.peak,
        "DisplayMethod": "Hidden" if order.display == 0 or order.type == OrderType.PEGGED else None,
    }
    if order.time_in_force == "GTT":
        fields["TimeInForce"] = "GTD"
    if order.type == OFFSET:
        fields["Price"] = order.book_price or order.price
    if order.quote or "RFQID" in order.details:
        fields["CumQty"] = 0
    return fields


def report_fields(report: OrderReport) -> dict[str, Any] | None:
    """An execution report, or None for the changes to a quote that FIX tells in other ways."""
    order, trade = report.order, report.trade
    if order.quote and not trade and report.change is not Change.RESTATED:
        withdrawn_alone = report.cause in BY_MARKET_OPERATIONS and not order.quote.withdrawn
        if not withdrawn_alone:
            return None
    fields = execution_fields(report) | state_fields(order) | {"ExecID": base62.as_text(report.number)}
    if order.parked and report.change is Change.NEW:
        fields["ExecType"] = Change.PARKED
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
        "LastMkt": "XLON",
        "AvgPx": trade.price if trade.kind == "rfq" else None,
    }
