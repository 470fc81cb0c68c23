"""How bulk quotes and their fate reach the blotter."""

from protocols.blotter.model import Blotter, QuoteRow, Status
from protocols.blotter.rules import NO_ID
from protocols.events import Event
from protocols.fix.rules import FixRules, key
from protocols.message import Message, walk
from protocols.venues.euronext.board import NO_PROVIDER, Listing, board_of

_SIDES = {"Bid": "bid", "Offer": "offer"}


class WarrantsRules(FixRules):
    trade_id_field = "UTPExID"

    def refusal(self, message: Message) -> str | None:
        if message.name in ("BulkQuoteAck", "OneSideOnlyPeriodAck"):
            for name, code in walk(message.fields):
                if name.endswith("ErrorCode") and code not in NO_ID:
                    reasons = f"{name} {self.dictionary.shown(name, code)}", message.text("Text")
                    return f"{message.name}: {', '.join(filter(None, reasons))}"
        return super().refusal(message)

    def sent(self, blotter: Blotter, event: Event, message: Message) -> None:
        board = board_of(blotter)
        if message.name == "BulkQuote":
            entries = board.unanswered[message.text("QuoteID")] = message.group("NoQuoteEntries")
            for entry in entries:
                row = board.listing(event, entry).row
                if not row.live and len(entry.fields) > 1:
                    row.status, row.attempt = Status.SENT, event.attempt
                row.take(event, entry, fields=False)
        elif message.name == "OneSideOnlyPeriod":
            board.listing(event, message).row.take(event, message, fields=False)
        else:
            super().sent(blotter, event, message)

    def received(self, blotter: Blotter, event: Event, message: Message) -> None:
        if message.name == "BulkQuoteAck":
            self._acknowledged(blotter, event, message)
        elif message.type.startswith("U") and message.text("Symbol"):
            listing = board_of(blotter).listing(event, message)
            self._told(listing, message)
            listing.row.take(event, message, fields=False)
            listing.show()
        else:
            super().received(blotter, event, message)

    def _told(self, listing: Listing, message: Message) -> None:
        if message.name == "RequestForExecution":
            listing.awaited = True
        elif message.name == "OneSideOnlyPeriodNotice":
            started = self.dictionary.meaning(message, "PeriodStatus") == "Start"
            side = self.dictionary.meaning(message, "OneSide").removesuffix("AsInFeed")
            listing.period = side if started else ""
        elif message.name == "QuoteRequest":
            before_opening = self.dictionary.meaning(message, "ActionCode").startswith("NoQuote")
            listing.inferred = "Quote wanted for the opening" if before_opening else NO_PROVIDER

    def _acknowledged(self, blotter: Blotter, event: Event, ack: Message) -> None:
        board = board_of(blotter)
        verdicts = {entry.text("Symbol"): entry for entry in ack.group("NoQuoteEntries")}
        refused_whole = not verdicts and self.refusal(ack) is not None
        for entry in board.unanswered.pop(ack.text("QuoteID"), []):
            verdict = verdicts.get(entry.text("Symbol"), entry)
            listing = board.listing(event, verdict)
            row = listing.row
            taken = [
                side for side in _SIDES if verdict.text(f"{side}ErrorCode") in NO_ID and not refused_whole
            ]
            current = [side for side in taken if not self.overtaken(blotter, (row.place, _SIDES[side]), ack)]
            for side in current:
                setattr(row, _SIDES[side], entry.price(f"{side}Px"))
                setattr(row, f"{_SIDES[side]}_size", entry.number(f"{side}Size"))
                row.quote_id, listing.awaited = ack.text("QuoteID"), False
            if row.bid_size or row.offer_size:
                row.status = Status.NEW if current or (taken and not row.live) else row.status
            elif row.live or row.unanswered:
                row.status = Status.CANCELLED if len(taken) == len(_SIDES) else Status.REJECTED
            if (row.bid_size or listing.period == "Offer") and (row.offer_size or listing.period == "Bid"):
                listing.inferred = "Quoted"
            row.take(event, ack, fields=False)
            listing.show()

    def execution(self, blotter: Blotter, event: Event, message: Message) -> None:
        if event.gateway == "drop_copy" and "trading" in blotter.rules:
            return  # a copy may overtake or trail the original, which alone changes the blotter
        ids = key("order", message.text("OrderID")), key("client", message.text("ClOrdID"))
        row = blotter.quotes.find(message.text("Symbol"))
        if self.dictionary.meaning(message, "ExecTransType") == "Cancel":
            blotter.undo_trade(event, message.text("ExecRefID"))
        elif row is None or blotter.orders.find(*ids):
            super().execution(blotter, event, message)
        else:
            traded = self.trade(blotter, event, message, None)
            self._side_changed(blotter, row, message, Status.FILLED if traded else Status.CANCELLED)
            row.take(event, message, fields=False)
            listing = board_of(blotter).listing(event, message)
            listing.awaited = False
            listing.show()

    def _side_changed(self, blotter: Blotter, row: QuoteRow, report: Message, if_empty: Status) -> None:
        side = "bid" if self.dictionary.meaning(report, "Side") == "Buy" else "offer"
        if self.overtaken(blotter, (row.place, side), report):
            return
        setattr(row, f"{side}_size", left := report.number("LeavesQty"))
        # The acknowledgement that gives the price may be in a gap.
        setattr(row, side, (report.price("Price") or getattr(row, side)) if left else None)
        if not (row.bid_size or row.offer_size):
            row.status = if_empty
        elif if_empty is Status.FILLED:
            row.status = Status.PART_FILLED
