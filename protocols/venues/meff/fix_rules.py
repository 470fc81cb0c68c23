"""How HF MEFFGate's quotes and block trades reach the blotter."""

from protocols.blotter.model import Blotter, Status
from protocols.events import Event
from protocols.fix.rules import FixRules, key
from protocols.message import Message

_BLOCK_STATUSES = {
    "Registered": Status.TRADED,
    "Withdrawn": Status.CANCELLED,
    "Lapsed": Status.EXPIRED,
    "Declined": Status.REJECTED,
    "Refused": Status.REJECTED,
}


class MeffFixRules(FixRules):
    def ids(self, message: Message) -> set[tuple[str, str]]:
        found = super().ids(message)
        if message.name == "QuoteResponse" and "MatchType" not in message.fields:
            found.add(("client", message.text("QuoteRespID")))  # in MEFF's own it may be an id of theirs
        return found

    def sent(self, blotter: Blotter, event: Event, message: Message) -> None:
        if message.name == "Quote":
            self._quote_sent(blotter, event, message)
        elif message.name in ("Logon", "Logout"):
            # Quotes never outlive a connection, and only execution reports are sure to be sent again.
            for quote in blotter.quotes.live():
                quote.status, quote.note = Status.CANCELLED, "Cancelled on disconnect"
        else:
            super().sent(blotter, event, message)

    def _quote_sent(self, blotter: Blotter, event: Event, message: Message) -> None:
        quote = blotter.quotes.find(message.text("Symbol"))
        if quote is None or not (quote.live or quote.status is Status.SENT):
            quote = blotter.quotes.add(event, message.text("Symbol"))
            quote.instrument, quote.quote_id = message.text("Symbol"), message.text("QuoteID")
        blotter.quotes.alias(quote, key("client", message.text("QuoteID")))
        quote.take(event, message, fields=not quote.live)

    def received(self, blotter: Blotter, event: Event, message: Message) -> None:
        if message.name == "QuoteStatusReport":
            if not self._is_another_traders(message):
                self._quote_status(blotter, event, message)
        elif message.name == "TradeCaptureReport":
            self._block_trade(blotter, event, message)
        else:
            super().received(blotter, event, message)

    def _is_another_traders(self, message: Message) -> bool:
        """A privileged trader hears of these too. Rows go by contract, so one would overwrite our own."""
        return any(
            self.dictionary.meaning(party, "PartyRole") == "OriginatingTrader"
            and message.text("TargetSubID") not in ("", party.text("PartyID"))
            for party in message.group("NoPartyIDs")
        )

    def _quote_status(self, blotter: Blotter, event: Event, message: Message) -> None:
        symbol, quote_key = message.text("Symbol"), key("client", message.text("QuoteID"))
        outcome = self.dictionary.meaning(message, "QuoteStatus")
        quote = blotter.quotes.find(quote_key, symbol)
        if quote is None:
            if outcome != "Accepted":
                return
            quote = blotter.quotes.add(event, symbol, quote_key)  # entered on the trader's behalf
            quote.instrument = symbol
        quote.note = message.text("Text")
        if outcome == "Accepted":
            quote.status, quote.quote_id = Status.NEW, message.text("QuoteID")
            quote.bid, quote.bid_size = message.price("BidPx"), message.number("BidSize")
            quote.offer, quote.offer_size = message.price("OfferPx"), message.number("OfferSize")
        elif outcome == "Rejected":
            quote.status = Status.REJECTED if quote.unanswered else quote.status
        elif "Canceled" in (outcome, self.dictionary.meaning(message, "OrdStatus")):
            quote.status = Status.CANCELLED
        quote.take(event, message, fields=outcome == "Accepted")

    def execution(self, blotter: Blotter, event: Event, message: Message) -> None:
        quote = blotter.quotes.find(key("client", message.text("ClOrdID")))
        if quote is None:
            super().execution(blotter, event, message)
            return
        self.trade(blotter, event, message, None)
        side = "bid_size" if self.dictionary.meaning(message, "Side") == "Buy" else "offer_size"
        setattr(quote, side, message.number("LeavesQty"))
        if quote.live:
            quote.status = Status.PART_FILLED if quote.bid_size or quote.offer_size else Status.FILLED
        quote.take(event, message, fields=False)

    def _block_trade(self, blotter: Blotter, event: Event, message: Message) -> None:
        block_key = key("block", message.text("TradeID"))
        if block_key is None or self.refusal(message):
            return
        block = blotter.trades.find(block_key) or blotter.trades.add(event, block_key)
        stage = self.dictionary.meaning(message, "MatchType")
        block.status, block.note = _BLOCK_STATUSES.get(stage, Status.PARKED), f"Block trade: {stage}"
        block.trade_id, block.instrument = block_key[1], message.text("Symbol")
        block.quantity, block.price = message.number("LastQty"), message.price("LastPx")
        for side in message.group("NoSides"):
            if any(
                party.text("PartyID") == message.text("TargetCompID") for party in side.group("NoPartyIDs")
            ):
                block.side = self.dictionary.meaning(side, "Side")
        block.take(event, message)
