"""How LSE's quotes and crosses reach the blotter."""

from protocols.blotter.model import Blotter, QuoteRow, Status
from protocols.events import Event
from protocols.fix.rules import FixRules, key
from protocols.message import Message

_QUOTE_STATUSES = {
    "Accepted": Status.NEW,
    "Removed": Status.CANCELLED,
    "Canceled": Status.CANCELLED,
    "Expired": Status.EXPIRED,
}


class LseFixRules(FixRules):
    instrument_field = "SecurityID"

    def ids(self, message: Message) -> set[tuple[str, str]]:
        found = super().ids(message)
        if message.name == "MassQuoteAcknowledgement":
            found.add(("client", message.text("QuoteID")))  # it returns our QuoteMsgID in this field
        return found

    def sent(self, blotter: Blotter, event: Event, message: Message) -> None:
        quote_key = key("client", message.text("QuoteMsgID"))
        if message.name == "NewOrderCross":
            self._cross(blotter, event, message)
        elif message.name == "Quote":
            self._quote_sent(blotter, event, message)
        elif message.name == "QuoteCancel":
            named = [entry.text("SecurityID") for entry in message.group("NoQuoteEntries")]
            meant = [row for row in blotter.quotes if row.live and (not named or row.instrument in named)]
            blotter.memory[quote_key] = meant
            for quote in meant:
                quote.take(event, message, fields=False)
        else:
            super().sent(blotter, event, message)

    def _cross(self, blotter: Blotter, event: Event, message: Message) -> None:
        for side in message.group("NoSides"):
            if side.text("ClOrdID"):
                half = Message(message.type, message.name, {**message.fields, **side.fields}, b"")
                self.new_order(blotter, event, half).kind = "cross"

    def _quote_sent(self, blotter: Blotter, event: Event, message: Message) -> None:
        quote_type = self.dictionary.meaning(message, "QuoteType") or "Firm"
        slot = (message.text("SecurityID"), quote_type, message.text("RFQID"))
        quote = blotter.quotes.find(slot)
        if quote is None or not quote.live:
            quote = blotter.quotes.add(event, slot)
            quote.instrument, quote.note = slot[0], f"{quote_type} {slot[2]}".strip()
            quote.kind = "rfq_quote" if slot[2] else "quote"
            _show_quote(quote, message)
        quote.pending = message.fields
        blotter.quotes.alias(quote, key("client", message.text("QuoteMsgID")))
        quote.take(event, message)

    def received(self, blotter: Blotter, event: Event, message: Message) -> None:
        if message.name in ("QuoteStatusReport", "QuoteAck", "MassQuoteAcknowledgement"):
            self._quote_answered(blotter, event, message)
        elif message.name == "QuoteResponse":
            if quote := blotter.quotes.find((message.text("SecurityID"), "RFQ", message.text("RFQID"))):
                quote.status = Status.EXPIRED if quote.live else quote.status
                quote.take(event, message, fields=False)
        else:
            super().received(blotter, event, message)

    def _quote_answered(self, blotter: Blotter, event: Event, message: Message) -> None:
        quote_key = key("client", message.text("QuoteMsgID") or message.text("QuoteID"))
        outcome = self.dictionary.meaning(message, "QuoteAckStatus") or self.dictionary.meaning(
            message, "QuoteStatus"
        )
        cancelled = blotter.memory.pop(quote_key, None)
        if isinstance(cancelled, list):
            for row in cancelled:
                row.status = row.status if outcome == "Rejected" else Status.CANCELLED
                row.take(event, message, fields=False)
        elif quote := blotter.quotes.find(quote_key):
            if outcome == "Accepted" and quote.pending:
                _show_quote(quote, Message("S", "Quote", quote.pending, b""))
            quote.pending = None
            quote.status = _QUOTE_STATUSES.get(outcome, quote.status if quote.live else Status.REJECTED)
            quote.take(event, message, fields=False)

    def execution(self, blotter: Blotter, event: Event, message: Message) -> None:
        quote = blotter.quotes.find(key("client", message.text("ClOrdID"))) if blotter.quotes else None
        if event.gateway == "drop_copy" and "trading" in blotter.rules:
            # A copy can overtake or trail the original, so it is linked but changes nothing.
            if row := quote or blotter.orders.find(key("order", message.text("OrderID"))):
                row.take(event, message, fields=False)
        elif quote:
            self.trade(blotter, event, message, None)
            side = "bid_size" if self.dictionary.meaning(message, "Side") == "Buy" else "offer_size"
            if not self.overtaken(blotter, (quote.place, side), message):
                setattr(quote, side, message.number("LeavesQty"))
            if quote.live and not (quote.bid_size or quote.offer_size):
                traded = self.dictionary.meaning(message, "ExecType") == "Trade"
                quote.status = Status.FILLED if traded else Status.EXPIRED
            quote.take(event, message, fields=False)
        else:
            super().execution(blotter, event, message)


def _show_quote(quote: QuoteRow, message: Message) -> None:
    quote.quote_id = message.text("QuoteMsgID")
    quote.bid, quote.bid_size = message.price("BidPx"), message.number("BidSize")
    quote.offer, quote.offer_size = message.price("OfferPx"), message.number("OfferSize")
