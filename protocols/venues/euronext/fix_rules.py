"""Bulk quotes on Euronext's warrants: each side of each instrument is taken or refused by itself."""

from protocols.blotter.model import Blotter, QuoteRow, Sent, Status
from protocols.blotter.rules import key
from protocols.checks.quotes import QUOTE_SIDES
from protocols.checks.review import Kind, Review
from protocols.events import Event
from protocols.fix.rules import FixRules
from protocols.message import Message, to_decimal
from protocols.role_view import NO_ID, RoleView, to_quantity
from protocols.venues.euronext.board import NO_PROVIDER, Listing, board_of

_SIDES = tuple(QUOTE_SIDES.values())
_ERRORS = ("reject_reason", "euronext.bid_error", "euronext.offer_error")
_NOTICES = (
    "euronext.quote_wanted",
    "euronext.execution_request",
    "euronext.period_ack",
    "euronext.period_notice",
)


class WarrantsRules(FixRules):
    def refusal(self, message: Message) -> str | None:
        if self.roles.of(message) in ("mass_quote_ack", "euronext.period_ack"):
            view = self.roles.read(message)
            for part in (view, *view.group("quote_entries")):
                for name in (part.name(role) for role in _ERRORS if part.text(role) not in NO_ID):
                    reasons = f"{name} {self.dictionary.meaning(part.message, name)}", view.text("text")
                    return f"{message.name}: {', '.join(filter(None, reasons))}"
        return super().refusal(message)

    def sent(self, blotter: Blotter, event: Event, view: RoleView) -> None:
        board = board_of(blotter)
        if view.role == "mass_quote":
            entries = view.group("quote_entries")
            board.unanswered[view.text("quote_id")] = [self.sent_terms(event, entry) for entry in entries]
            for entry in entries:
                _, row = board.listing(blotter, event, entry.text("symbol"))
                blotter.quotes.alias(row, key("client", view.text("quote_id")))
                if not row.live and len(entry.fields) > 1:
                    row.status, row.attempt, row.ours = Status.SENT, event.attempt, True
                row.take(event, entry.message, fields=False)
            return
        if view.role == "euronext.period_request":
            board.listing(blotter, event, view.text("symbol"))[1].take(event, view.message, fields=False)
        super().sent(blotter, event, view)

    def received(self, blotter: Blotter, event: Event, view: RoleView) -> None:
        if view.role == "mass_quote_ack":
            self._acknowledged(blotter, event, view)
            return
        if view.role in _NOTICES and view.text("symbol"):
            self._check_index(blotter, event, view)
            listing, row = board_of(blotter).listing(
                blotter, event, view.text("symbol"), view.text("security_id")
            )
            _take_notice(listing, view)
            row.take(event, view.message, fields=False)
            self._refresh(listing, row)
        super().received(blotter, event, view)

    def _acknowledged(self, blotter: Blotter, event: Event, ack: RoleView) -> None:
        board = board_of(blotter)
        verdicts = {entry.text("symbol"): entry for entry in ack.group("quote_entries")}
        refused_whole = not verdicts and self.refusal(ack.message) is not None
        entries = board.unanswered.pop(ack.text("quote_id"), [])
        for symbol in (
            sorted(verdicts.keys() - {sent.terms.get("symbol") for sent in entries}) if entries else ()
        ):
            review = self.review(blotter, event, verdicts[symbol])
            review.wrong(Kind.TERMS, "symbol", "the bulk quote had no such instrument", entries[0].event)
        if ack.text("quote_status") == "accepted" and (reason := self.refusal(ack.message)):
            self.review(blotter, event, ack).wrong(
                Kind.STATUS, "quote_status", f"a side was refused ({reason})"
            )
        for entry in verdicts.values():
            self._check_index(blotter, event, entry)
        for sent in entries:
            symbol = sent.terms.get("symbol", "")
            verdict = verdicts.get(symbol) or RoleView(ack.message, "", {}, {})
            listing, row = board.listing(blotter, event, symbol, verdict.text("security_id"))
            taken = [s for s in _SIDES if verdict.text(f"euronext.{s}_error") in NO_ID and not refused_whole]
            current = [side for side in taken if not self.overtaken(blotter, (row.place, side), ack)]
            for side in current:
                _take_side(row, side, sent)
                row.quote_id, listing.awaited = ack.text("quote_id"), False
            if row.bid_size or row.offer_size:
                row.status = Status.NEW if current or (taken and not row.live) else row.status
            elif row.live or row.unanswered:
                row.status = Status.CANCELLED if len(taken) == len(_SIDES) else Status.REJECTED
            if (row.bid_size or listing.period == "offer") and (row.offer_size or listing.period == "bid"):
                listing.inferred = "Quoted"
            row.take(event, ack.message, fields=False)
            self._refresh(listing, row)

    def quote_named(self, blotter: Blotter, view: RoleView) -> QuoteRow | None:
        """A report is about the instrument's quote unless it names one of the firm's orders."""
        if self.order_named(blotter, view):
            return None
        return blotter.quotes.find(view.text("symbol"), self.client_key(view))

    def _check_index(self, blotter: Blotter, event: Event, view: RoleView) -> None:
        """The feed's number for an instrument does not change."""
        listing = board_of(blotter).by_symbol.get(view.text("symbol"))
        if listing and listing.index and view.text("security_id") not in ("", listing.index):
            because = f"{view.text('symbol')} has so far been {listing.index}"
            self.review(blotter, event, view).wrong(Kind.ID, "security_id", because)

    def side_reported(self, blotter: Blotter, review: Review, quote: QuoteRow) -> None:
        super().side_reported(blotter, review, quote)
        listing, _ = board_of(blotter).listing(blotter, review.event, quote.instrument)
        listing.awaited = False
        self._refresh(listing, quote)

    def side_changed(self, review: Review, quote: QuoteRow, side: str) -> None:
        if not quote.live and review.leaves:  # the acknowledgement may be in a gap
            quote.status = Status.NEW
        super().side_changed(review, quote, side)
        price = review.view.price("price") or getattr(quote, side)
        setattr(quote, side, price if getattr(quote, f"{side}_size") else None)

    def _refresh(self, listing: Listing, row: QuoteRow) -> None:
        """Its note, and the fields from which a cancel or a change starts."""
        row.note = listing.note(row)
        terms = {
            "bid_px": row.bid,
            "bid_size": row.bid_size,
            "offer_px": row.offer,
            "offer_size": row.offer_size,
        }
        by_role = {"symbol": row.instrument, **terms}
        row.fields = {self.roles.field_for(role) or role: value or "" for role, value in by_role.items()}


def _take_side(row: QuoteRow, side: str, sent: Sent) -> None:
    price, size = sent.terms.get(f"{side}_px"), sent.terms.get(f"{side}_size")
    setattr(row, side, to_decimal(price))
    setattr(row, f"{side}_size", to_quantity(size) or 0)
    flags = row.accepted.flags if row.accepted else {}
    row.side_ids.pop(side, None)
    before = row.accepted.terms if row.accepted else {"symbol": row.instrument}
    row.accepted = sent._replace(terms=before | {f"{side}_px": price, f"{side}_size": size}, flags=flags)


def _take_notice(listing: Listing, view: RoleView) -> None:
    if view.role == "euronext.execution_request":
        listing.awaited = True
    elif view.role == "euronext.period_notice":
        listing.period = (
            view.text("euronext.one_side") if view.text("euronext.period_status") == "start" else ""
        )
    elif view.role == "euronext.quote_wanted":
        before_opening = view.text("euronext.action") == "before_opening"
        listing.inferred = "Quote wanted for the opening" if before_opening else NO_PROVIDER
