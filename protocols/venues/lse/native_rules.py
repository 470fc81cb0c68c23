"""How native messages reach the blotter. Orders follow the FIX rules; quotes, crosses and replays differ."""

from collections.abc import Hashable
from dataclasses import replace
from typing import cast

from protocols.blotter.model import Blotter, QuoteRow, Status
from protocols.blotter.rules import Requests
from protocols.events import Event
from protocols.fix.rules import STATUSES, FixRules, key
from protocols.message import Fields, Message
from protocols.venues.lse.missed import Missed

_SIZES = {"Buy": "bid_size", "Sell": "offer_size"}


def cross_side(cross: Message, side: str) -> Message:
    """One side of a cross, `Buy` or `Sell`, read like an order."""
    own = {name.removeprefix(side): value for name, value in cross.fields.items() if name.startswith(side)}
    return replace(cross, fields={**cross.fields, **own, "Side": str(side)})


class NativeRules(FixRules):
    instrument_field = "SecurityID"
    stream = "native"

    def ids(self, message: Message) -> set[tuple[str, str]]:
        found = super().ids(message)
        if message.name == "Reject" and message.text("RefMsgType") in ("b", "f"):
            found.add(("rfq", message.text("ClOrdID")))  # these have no client id, so it returns their RFQID
        elif message.name == "Reject" and message.text("RefMsgType") == "a":
            found.add(("request", message.text("ClOrdID")))
        return found

    def duplicate_key(self, message: Message) -> Hashable | None:
        if not message.number("ApplSeqNum"):
            return None
        # The numbers start again each day, and a run may be resumed on another.
        get = message.fields.get
        return cast(Hashable, (get("ApplID"), get("ApplSeqNum"), get("TransactTime"), get("RFQID")))

    def place(self, message: Message) -> tuple[bool, int]:
        """Recovery can bring a report after a later one on the same order, with no flag to say so."""
        return True, message.number("TransactTime")

    def apply(self, blotter: Blotter, event: Event, message: Message) -> None:
        if event.gateway == "trading":
            Missed.of(blotter).on_real_time(blotter, message)
        else:
            Missed.of(blotter).on_recovery(self, message)
        super().apply(blotter, event, message)

    def catch_up(self, blotter: Blotter) -> Requests:
        return Missed.of(blotter).requests(self)

    def sent(self, blotter: Blotter, event: Event, message: Message) -> None:
        if message.name == "NewOrderCross":
            for half in (cross_side(message, side) for side in _SIZES):
                if self.dictionary.same("BuyPartyRole", half.get("PartyRole"), "ExecutingFirm"):
                    self.new_order(blotter, event, half).kind = "cross"
        elif message.name in ("Quote", "RFQQuote"):
            self._quote_sent(blotter, event, message)
        elif message.name == "OrderCancelRequest" and (quote := _find_quote(blotter, message)):
            blotter.quotes.alias(quote, key("client", message.text("ClOrdID")))
            quote.take(event, message, fields=False)
        else:
            super().sent(blotter, event, message)

    def _quote_sent(self, blotter: Blotter, event: Event, message: Message) -> None:
        request = message.text("RFQID")
        slot = ("rfq", request) if request else ("instrument", message.text("SecurityID"))
        quote = blotter.quotes.find(slot)
        if quote is None or not (quote.live or quote.status is Status.SENT):
            quote = blotter.quotes.add(event, slot)
            quote.instrument = message.text("SecurityID")
            quote.kind, quote.note = ("rfq_quote", f"RFQ {request}") if request else ("quote", "Executable")
            _show(quote, message.fields)
        quote.pending = message.fields
        blotter.quotes.alias(quote, key("client", message.text("ClOrdID") or message.text("QuoteMsgID")))
        quote.take(event, message)

    def received(self, blotter: Blotter, event: Event, message: Message) -> None:
        quote = _find_quote(blotter, message) if blotter.quotes else None
        if quote is None:
            if message.name == "RFQExecutionReport":
                self.trade(blotter, event, message, None)
            super().received(blotter, event, message)
            return
        if refusal := self.refusal(message):
            quote.pending = None
            if quote.unanswered:
                quote.status, quote.note = Status.REJECTED, refusal
        elif message.name == "QuoteAck":
            quote.status = Status.NEW if quote.pending else Status.CANCELLED
            _accept(quote)
        elif message.name == "QuoteResponse":
            if quote.live and self.dictionary.meaning(message, "QuoteRespType") != "Executable":
                quote.status = Status.EXPIRED
        elif message.name in ("ExecutionReport", "RFQExecutionReport"):
            self._side_reported(blotter, event, message, quote)
        quote.take(event, message, fields=message.name == "ExecutionReport" and not refusal)

    def _side_reported(self, blotter: Blotter, event: Event, message: Message, quote: QuoteRow) -> None:
        exec_type = self.dictionary.meaning(message, "ExecType")
        blotter.quotes.alias(quote, key("order", message.text("OrderID")))
        if exec_type in ("New", "Replaced"):
            quote.status = Status.NEW
            _accept(quote)
        self.trade(blotter, event, message, None)
        size = _SIZES.get(self.dictionary.meaning(message, "Side"))
        if size and not self.overtaken(blotter, (quote.place, size), message):
            setattr(quote, size, message.number("LeavesQty"))
        status = STATUSES.get(self.dictionary.meaning(message, "OrdStatus"), quote.status)
        hit = quote.kind == "rfq_quote" and status is Status.FILLED  # its other side goes with the request
        if quote.live and (hit or not (quote.bid_size or quote.offer_size)):
            quote.status = status


def _find_quote(blotter: Blotter, message: Message) -> QuoteRow | None:
    return blotter.quotes.find(
        key("order", message.text("OrderID")),
        *(key("client", message.text(name)) for name in ("OrigClOrdID", "ClOrdID", "QuoteMsgID")),
        key("rfq", message.text("RFQID")),
    )


def _accept(quote: QuoteRow) -> None:
    if quote.pending:
        _show(quote, quote.pending)
    quote.pending = None


def _show(quote: QuoteRow, fields: Fields) -> None:
    terms = Message("", "", fields, b"")
    quote.quote_id = terms.text("ClOrdID") or terms.text("QuoteMsgID")
    quote.bid, quote.offer = terms.price("BidPx") or None, terms.price("OfferPx") or None
    quote.bid_size, quote.offer_size = terms.number("BidSize"), terms.number("OfferSize")
