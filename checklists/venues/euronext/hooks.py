"""Functions for the warrants checklist's expressions: instruments, bulk quote entries and the feed."""

from checklists.cases.values import Values
from checklists.judge.namespace import Namespace
from protocols.errors import BadInputError
from protocols.message import to_text

FORMER_NAMES = ("euronext.functions",)
"""What users' checklists may give as their `plugin` for this module."""


def symbol(namespace: Namespace) -> object:
    """The instrument that the case is about: the one in what was sent, and until then the main one."""
    named = next((name for name in ("quote", "period") if name in namespace.refs), None)
    return namespace.name(named).Symbol if named else namespace.name("main").id


def feed_index(namespace: Namespace, code: object) -> str:
    """The feed's number for an instrument: from the profile, or else from what the venue has said."""
    for table in namespace.profile.instruments.values():
        if to_text(table.get("id")) == to_text(code) and "symbol_index" in table:
            return to_text(table["symbol_index"])
    for message in (event.message for event in namespace.events if event.message):
        for part in (message, *message.group("NoQuoteEntries")):
            if part.fields.get("Symbol") == to_text(code) and "SecurityID" in part.fields:
                return part.text("SecurityID")
    raise BadInputError(f"the profile gives no symbol_index for {code}")


def entry(namespace: Namespace, quote: Values, place: int) -> Values:
    """One NoQuoteEntries entry of a named bulk quote as it was sent, counted from 1."""
    for event in namespace.events:
        if event.message and event.direction == "out" and event.message.get("QuoteID") == quote.QuoteID:
            entries: list[Values] = namespace.read(event).NoQuoteEntries
            if 0 < place <= len(entries):
                return entries[place - 1]
    raise BadInputError(f"the bulk quote has no entry {place}")


def answered(namespace: Namespace) -> bool:
    """Whether a bulk quote went out after the latest request for execution."""
    names = (event.message.name for event in reversed(namespace.events) if event.message)
    return next((name for name in names if name in ("BulkQuote", "RequestForExecution")), "") == "BulkQuote"


FUNCTIONS = {"symbol": symbol, "feed_index": feed_index, "entry": entry, "answered": answered}
