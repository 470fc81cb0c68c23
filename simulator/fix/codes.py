"""FIX's own codes for the words that the simulator uses, whatever a dictionary calls them."""

from protocols.dictionary.model import FieldSpec


def _table(text: str) -> dict[str, str]:
    return {name: code for code, name in (pair.split("=") for pair in text.split())}


_STATES = "0=New 3=DoneForDay 4=Canceled 5=Replaced 6=PendingCancel 8=Rejected 9=Suspended A=PendingNew "
_STATES += "C=Expired E=PendingReplace "

STANDARD = {
    "Side": _table("1=Buy 2=Sell"),
    "OrdType": _table("1=Market 2=Limit 3=Stop 4=StopLimit P=Pegged"),
    "TimeInForce": _table("0=Day 1=GTC 2=AtTheOpening 3=IOC 4=FOK 6=GTD 7=AtTheClose"),
    "OrdStatus": _table(_STATES + "1=PartiallyFilled 2=Filled"),
    "ExecType": _table(
        _STATES + "1=PartialFill 2=Fill D=Restated F=Trade G=TradeCorrect H=TradeCancel I=OrderStatus"
    ),
    "ExecTransType": _table("0=New 1=Cancel 2=Correct 3=Status"),
    "ExecRestatementReason": _table(
        "1=Renewal 3=Repricing 4=BrokerOption 5=PartialDecline 8=MarketOperations"
    ),
    "OrdRejReason": _table(
        "0=BrokerOption 1=UnknownSymbol 2=ExchangeClosed 3=OverLimit 4=TooLate 5=UnknownOrder 6=Duplicate "
        "11=Unsupported 13=BadQuantity 18=BadTick 99=Other"
    ),
    "CxlRejReason": _table("0=TooLate 1=UnknownOrder 2=BrokerOption 3=Pending 6=Duplicate 99=Other"),
    "CxlRejResponseTo": _table("1=Cancel 2=Amend"),
    "SessionRejectReason": _table(
        "0=InvalidTag 1=RequiredTagMissing 2=TagNotDefined 4=NoValue 5=ValueOutOfRange 6=BadFormat "
        "9=CompIDProblem 11=InvalidMsgType 99=Other"
    ),
    "BusinessRejectReason": _table(
        "0=Other 1=UnknownID 2=UnknownSecurity 3=UnsupportedMessageType 5=FieldMissing 8=Throttled"
    ),
}

STATES = ("ExecType", "OrdStatus")
"""A wrong value in these is worse than one that the dictionary does not list."""

_NEAREST = {
    "Expired": "Canceled",
    "DoneForDay": "Expired",
    "Restated": "Replaced",
    "PendingReplace": "PendingCancel",
    "MarketOperations": "BrokerOption",
    "Other": "BrokerOption",
    **dict.fromkeys(("Unsupported", "BadQuantity", "BadTick", "Duplicate", "Pending", "Throttled"), "Other"),
}
"""What an older or narrower dictionary says in place of a code that it lacks."""


def code_for(field: FieldSpec, word: str) -> str | None:
    """The wire value for one of the simulator's words, or None if the dictionary has nothing near it."""
    standard = STANDARD[field.name]
    if word not in standard:
        return word  # a code already, or a name of the venue's own
    nearest: str | None = word
    while nearest:
        named = str(field.wire_value(nearest))
        if named in field.codes:
            return named
        if nearest in standard and (standard[nearest] in field.codes or not field.codes):
            return standard[nearest]
        nearest = _NEAREST.get(nearest)
    return None
