"""Quotes in standard FIX. Each is tradable, and replaces the user's last in that instrument."""

from typing import Any

from protocols.message import Message
from simulator.fix.fields import QUOTE_PREFIXES, moment, read_quantity
from simulator.fix.gateway import VenueGateway
from simulator.market_events import Change, QuoteReport
from simulator.model import Order, Quote, Reason, RefusedError, Side, User
from simulator.venues.standard.instruments import instrument_fields, named_instrument

STATUS_REPORT, ACKNOWLEDGEMENT = "QuoteStatusReport", "MassQuoteAcknowledgement"
INDICATIVE_SIZE = 100
"""What the venue quotes when a request gives no quantity."""

_ACCEPTED, _CANCELLED_FOR_SYMBOL, _CANCELLED_ALL, _REJECTED, _REMOVED, _EXPIRED = "014567"
_BY_SYMBOL, _ALL, _BY_QUOTE_ID = "1", "4", "5"
_REJECT_REASONS: dict[str, str] = {
    Reason.UNKNOWN_INSTRUMENT: "1",
    Reason.PHASE: "2",
    Reason.HALTED: "2",
    Reason.UNKNOWN_ORDER: "5",
    Reason.CROSSED_QUOTE: "7",
    Reason.PRICE: "8",
    Reason.TICK: "8",
}


class Quotes:
    def __init__(self, gateway: VenueGateway) -> None:
        self._gateway, self._market = gateway, gateway.market
        messages = gateway.dictionary.messages
        self._answer = next((name for name in (STATUS_REPORT, ACKNOWLEDGEMENT) if name in messages), "")
        """FIX 4.2 has only the acknowledgement, and earlier versions have neither."""
        self._in_mass_quote = False
        gateway.offer("Quote", self._quote)
        gateway.offer("MassQuote", self._mass_quote, answer=ACKNOWLEDGEMENT)
        gateway.offer("QuoteCancel", self._cancel)
        gateway.offer("QuoteStatusRequest", self._status)
        gateway.offer("QuoteRequest", self._request, answer="Quote")

    def on_report(self, report: object) -> None:
        """A quote is acknowledged before it trades. A cancel that was asked for has its own answer."""
        if not (isinstance(report, QuoteReport) and self._gateway.serves(report.quote.owner)):
            return
        if report.change is Change.NEW and not self._in_mass_quote:
            self._send(report.quote.owner, self._described(report.quote), _ACCEPTED)
        elif report.cause:
            status = _EXPIRED if report.change is Change.EXPIRED else _REMOVED
            known = status in (self._gateway.dictionary.field("QuoteStatus").codes or status)
            fields = self._described(report.quote) | {"Text": report.cause}
            self._send(report.quote.owner, fields, status if known else _CANCELLED_FOR_SYMBOL)

    def _quote(self, user: User, message: Message) -> None:
        try:
            quote = self._read(user, message, message.text("QuoteID"))
            quote.details = {name: message.get(name) for name in ("QuoteMsgID", "QuoteReqID", "QuoteType")}
            self._enter(quote)
            if not quote.sides:
                self._send(user, self._described(quote), _CANCELLED_FOR_SYMBOL)
        except RefusedError as refusal:
            self._refuse(user, message, refusal)

    def _read(self, user: User, entry: Message, quote_id: str) -> Quote:
        """A side with no size is left out, so a quote with none cancels."""
        instrument = named_instrument(self._gateway, entry)
        sides = [
            Order(user, instrument, side, size, entry.price(f"{prefix}Px"))
            for side, prefix in QUOTE_PREFIXES.items()
            if (size := read_quantity(entry, f"{prefix}Size"))
        ]
        if not sides and any(
            entry.price(f"{p}Px") and f"{p}Size" not in entry.fields for p in QUOTE_PREFIXES.values()
        ):
            raise RefusedError(Reason.QUANTITY, "A quoted price needs a size")
        quote = Quote(user, instrument, quote_id, sides)
        self._market.check_quote(quote)
        return quote

    def _enter(self, quote: Quote) -> None:
        if quote.sides:
            self._market.enter_quote(quote)
        elif last := self._market.quotes.get((quote.owner, quote.instrument, "")):
            self._market.withdraw_quote(last)

    def _mass_quote(self, user: User, message: Message) -> None:
        """All of its entries are taken, or none."""
        ids = {"QuoteID": message.get("QuoteID"), "QuoteReqID": message.get("QuoteReqID")}
        entries = [entry for each in message.group("NoQuoteSets") for entry in each.group("NoQuoteEntries")]
        try:
            quotes = [self._read(user, entry, message.text("QuoteID")) for entry in entries]
        except RefusedError as refusal:
            self._gateway.send(user, ACKNOWLEDGEMENT, ids | {"QuoteStatus": _REJECTED, **_why(refusal)})
            return
        self._gateway.send(user, ACKNOWLEDGEMENT, ids | {"QuoteStatus": _ACCEPTED})
        self._in_mass_quote = True
        try:
            for quote in quotes:
                self._enter(quote)
        finally:
            self._in_mass_quote = False

    def _cancel(self, user: User, message: Message) -> None:
        kind, quotes = message.text("QuoteCancelType"), self._market.quotes_of(user)
        fields = _ids(message)
        try:
            if kind == _BY_SYMBOL:
                entries = message.group("NoQuoteEntries") or [message]
                named = [named_instrument(self._gateway, entry) for entry in entries]
                quotes = [quote for quote in quotes if quote.instrument in named]
                fields |= instrument_fields(self._gateway, named[0]) if len(named) == 1 else {}
            elif kind == _BY_QUOTE_ID:
                quotes = [quote for quote in quotes if quote.client_id == message.text("QuoteID")]
                if not quotes:
                    raise RefusedError(Reason.UNKNOWN_ORDER, f"Unknown quote {message.text('QuoteID')}")
            elif kind != _ALL:
                raise RefusedError(Reason.UNSUPPORTED, f"QuoteCancelType {kind} is not supported")
        except RefusedError as refusal:
            self._refuse(user, message, refusal)
            return
        self._send(user, fields, _CANCELLED_ALL if kind == _ALL else _CANCELLED_FOR_SYMBOL)
        for quote in quotes:
            self._market.withdraw_quote(quote)

    def _status(self, user: User, message: Message) -> None:
        try:
            quote = self._market.quotes.get((user, named_instrument(self._gateway, message), ""))
            if quote is None:
                raise RefusedError(Reason.UNKNOWN_ORDER, "There is no quote in that instrument")
        except RefusedError as refusal:
            self._refuse(user, message, refusal)
        else:
            asked = {"QuoteStatusReqID": message.get("QuoteStatusReqID")}
            self._send(user, self._described(quote) | asked, _ACCEPTED)

    def _request(self, user: User, message: Message) -> None:
        """The venue answers with an indicative quote at the book's best prices."""
        entries = message.group("NoRelatedSym") or [message]
        for entry, instrument in [(entry, named_instrument(self._gateway, entry)) for entry in entries]:
            fields = {
                "QuoteReqID": message.get("QuoteReqID"),
                "QuoteID": next(self._market.numbers),
                "QuoteType": "0",
            }
            for side in Side:
                if price := self._market.books[instrument].best(side):
                    size = read_quantity(entry, "OrderQty") or INDICATIVE_SIZE
                    fields |= {f"{QUOTE_PREFIXES[side]}Px": price, f"{QUOTE_PREFIXES[side]}Size": size}
            self._gateway.send(user, "Quote", instrument_fields(self._gateway, instrument) | fields)

    def _described(self, quote: Quote) -> dict[str, Any]:
        fields = (
            quote.details | instrument_fields(self._gateway, quote.instrument) | {"QuoteID": quote.client_id}
        )
        for order in quote.sides:
            fields |= {
                f"{QUOTE_PREFIXES[order.side]}Px": order.price,
                f"{QUOTE_PREFIXES[order.side]}Size": order.leaves,
            }
        return fields

    def _refuse(self, user: User, message: Message, refusal: RefusedError) -> None:
        if not self._answer:
            raise refusal
        self._send(user, _ids(message) | _why(refusal), _REJECTED)

    def _send(self, user: User, fields: dict[str, Any], status: str) -> None:
        if self._answer:
            now = moment(self._gateway.context.clock())
            self._gateway.send(user, self._answer, fields | {"QuoteStatus": status, "TransactTime": now})


def _ids(message: Message) -> dict[str, Any]:
    names = (
        "QuoteID",
        "QuoteMsgID",
        "QuoteReqID",
        "QuoteStatusReqID",
        "QuoteCancelType",
        "Symbol",
        "SecurityID",
    )
    return {name: message.fields.get(name) for name in names}


def _why(refusal: RefusedError) -> dict[str, Any]:
    return {"QuoteRejectReason": _REJECT_REASONS.get(refusal.reason, "99"), "Text": refusal.text}
