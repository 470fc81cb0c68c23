"""Quotes, on roles: the firm's quotes and their cancels, the venue's answers, and fills of a side."""

from collections.abc import Hashable

from protocols.blotter.model import Blotter, QuoteRow, Sent, Status
from protocols.blotter.orders import REJECTS, OrderRules
from protocols.blotter.rules import key
from protocols.blotter.status import STATUSES
from protocols.checks.figures import REVERSALS
from protocols.checks.quotes import (
    QUOTE_SIDES,
    check_quote_outcome,
    check_quote_side,
    check_quote_status,
    check_side_terms,
)
from protocols.checks.review import Review
from protocols.checks.terms import learn_defaults
from protocols.events import Event
from protocols.message import to_decimal
from protocols.role_view import NO_ID, RoleView, to_quantity

_ENDINGS = {"canceled": Status.CANCELLED, "expired": Status.EXPIRED, "not_found": Status.CANCELLED}
_MOST_PENDING = 100


class QuoteRules(OrderRules):
    def slot(self, view: RoleView) -> Hashable:
        """A new quote replaces the live one that has the same slot."""
        return ("instrument", view.instrument)

    def quote_id(self, view: RoleView) -> str:
        found = (view.text(role) for role in ("quote_msg_id", "quote_id", "request_id", "cl_ord_id"))
        return next((text for text in found if text not in NO_ID), "")

    def quote_named(self, blotter: Blotter, view: RoleView) -> QuoteRow | None:
        """The id of a mass quote names several rows, so the instrument is tried with it first."""
        quote_id = self.quote_id(view)
        keys = key("order", view.text("order_id")), (quote_id, view.instrument), key("client", quote_id)
        return blotter.quotes.find(*keys, key("client", view.text("quote_entry_id")))

    def entries(self, view: RoleView) -> list[RoleView]:
        sets = [each.within(view) for each in view.group("quote_sets")] or [view]
        return [entry.within(each) for each in sets for entry in each.group("quote_entries")]

    # From the firm

    def sent(self, blotter: Blotter, event: Event, view: RoleView) -> None:
        if view.role == "quote":
            self.quote_sent(blotter, event, view)
        elif view.role == "mass_quote":
            places = [self.quote_sent(blotter, event, entry).place for entry in self.entries(view)]
            blotter.memory["quotes", self.quote_id(view)] = places
        elif view.role == "quote_cancel":
            self._cancel_sent(blotter, event, view)
        else:
            super().sent(blotter, event, view)

    def quote_sent(self, blotter: Blotter, event: Event, view: RoleView) -> QuoteRow:
        quote, terms, quote_id = (
            blotter.quotes.find(self.slot(view)),
            self.sent_terms(event, view),
            self.quote_id(view),
        )
        if quote is None or not (quote.live or quote.status is Status.SENT):
            quote = blotter.quotes.add(event, self.slot(view))
            quote.instrument = view.instrument
            self.quote_added(quote, view)
            self._show(quote, quote_id, terms)
        quote.ours = True
        self.await_answer(quote, quote_id, terms)
        entry_key = key("client", view.text("quote_entry_id"))
        blotter.quotes.alias(
            quote, key("client", quote_id), key("quote", quote_id), (quote_id, view.instrument), entry_key
        )
        quote.take(event, view.message, fields=not quote.live)
        return quote

    def quote_added(self, quote: QuoteRow, view: RoleView) -> None:
        """A venue with several kinds of quote says here which this is."""

    def await_answer(self, quote: QuoteRow, quote_id: str, terms: Sent) -> None:
        quote.pending.pop(quote_id, None)
        quote.pending[quote_id] = terms
        if len(quote.pending) > _MOST_PENDING:  # a venue need not acknowledge quotes at all
            del quote.pending[next(iter(quote.pending))]

    def _cancel_sent(self, blotter: Blotter, event: Event, view: RoleView) -> None:
        named = {entry.instrument for entry in view.group("quote_entries")} | {view.instrument} - {""}
        everything = not named or view.text("quote_cancel_type") == "all"
        meant = [row for row in blotter.quotes.live() if everything or row.instrument in named]
        blotter.memory["quote cancel", self.quote_id(view)] = [row.place for row in meant]
        self.other_request(blotter, event, view)
        for quote in meant:
            quote.take(event, view.message, fields=False)

    # From the venue

    def received(self, blotter: Blotter, event: Event, view: RoleView) -> None:
        if view.role in ("quote_status", "mass_quote_ack"):
            self.check_reply(blotter, event, view)
            self.quote_answered(blotter, self.review(blotter, event, view))
        elif view.role in REJECTS and blotter.quotes and (quote := self._refused_quote(blotter, view)):
            self.refuse(quote, self.quote_id(view) or view.text("business_reject_ref_id"), self.reason(view))
            quote.take(event, view.message, fields=False)
        else:
            super().received(blotter, event, view)

    def _refused_quote(self, blotter: Blotter, view: RoleView) -> QuoteRow | None:
        return self.quote_named(blotter, view) or blotter.quotes.find(
            key("client", view.text("business_reject_ref_id"))
        )

    def outcome(self, view: RoleView) -> str:
        return view.text("quote_ack_status") or view.text("quote_status")

    def quote_answered(self, blotter: Blotter, review: Review) -> None:
        view, quote_id = review.view, self.quote_id(review.view)
        outcome = self.outcome(view)
        check_quote_outcome(review)
        cancelled = blotter.memory.pop(("quote cancel", quote_id), None)
        if isinstance(cancelled, list):
            for quote in (blotter.quotes[place] for place in cancelled):
                if view.instrument not in ("", quote.instrument):
                    continue
                quote.status = quote.status if outcome == "rejected" else Status.CANCELLED
                quote.take(review.event, view.message, fields=False)
        elif isinstance(places := blotter.memory.pop(("quotes", quote_id), None), list):
            self._mass_quote_answered(blotter, review, places)
        elif row := self.quote_named(blotter, view) or self._unasked(blotter, review):
            self._take_outcome(review, row, outcome)

    def _unasked(self, blotter: Blotter, review: Review) -> QuoteRow | None:
        """The quote in the report's instrument. One entered on the firm's behalf gets a row of its own."""
        view = review.view
        quote = blotter.quotes.find(self.slot(view)) if view.instrument else None
        if not (quote and quote.live) and view.instrument and self.outcome(view) == "accepted":
            quote = blotter.quotes.add(review.event, self.slot(view), key("client", self.quote_id(view)))
            quote.instrument = view.instrument
        return quote

    def _mass_quote_answered(self, blotter: Blotter, review: Review, places: list[int]) -> None:
        """The answer need list only the entries that it refuses."""
        listed = self.entries(review.view)
        for quote in (blotter.quotes[place] for place in places):
            entry = next((each for each in listed if self.quote_named(blotter, each) is quote), review.view)
            outcome = "rejected" if "quote_entry_reject_reason" in entry.fields else self.outcome(review.view)
            self._take_outcome(self.review(blotter, review.event, entry), quote, outcome)

    def _take_outcome(self, review: Review, quote: QuoteRow, outcome: str) -> None:
        view, quote_id = review.view, self.quote_id(review.view)
        if sent := quote.pending.get(quote_id):
            check_quote_status(review, sent, fresh=outcome == "accepted")
        elif quote.accepted and quote_id == quote.quote_id and outcome != "accepted":
            check_quote_status(review, quote.accepted, fresh=False)
        if outcome == "rejected":
            self.refuse(quote, quote_id, self.reason(view))
        elif outcome == "accepted":
            self.accept(quote, quote_id)
            if "bid_size" in view.fields or "offer_size" in view.fields:
                reported = self.sent_terms(review.event, view)
                self._show(quote, quote_id, reported)
                quote.accepted = quote.accepted if sent else reported
        elif ending := _ENDINGS.get(outcome) or _ENDINGS.get(review.status):
            quote.pending.pop(quote_id, None)
            quote.status = ending
        if outcome != "rejected" and (note := self.note(view)):
            quote.note = note
        quote.take(review.event, view.message, fields=outcome == "accepted" and bool(view.instrument))

    def refuse(self, quote: QuoteRow, quote_id: str, reason: str) -> None:
        """An earlier quote stands."""
        quote.pending.pop(quote_id, None)
        if quote.unanswered and not quote.pending:
            quote.status, quote.note = Status.REJECTED, reason

    def accept(self, quote: QuoteRow, quote_id: str) -> None:
        """The terms sent under an id have taken effect, and so any sent before them never will."""
        if quote_id in quote.pending or quote.unanswered:
            quote.status = Status.NEW
        while quote_id in quote.pending:
            quote.accepted = quote.pending.pop(next(iter(quote.pending)))
            quote.side_ids.clear()  # new terms may come with new ids
            self._show(quote, quote_id, quote.accepted)

    def _show(self, quote: QuoteRow, quote_id: str, sent: Sent) -> None:
        terms, quote.quote_id = sent.terms, quote_id
        quote.bid, quote.offer = to_decimal(terms.get("bid_px")), to_decimal(terms.get("offer_px"))
        quote.bid_size = to_quantity(terms.get("bid_size")) or 0
        quote.offer_size = to_quantity(terms.get("offer_size")) or 0
        if quote.live:
            names = {role: name for name, role in self.roles.field_roles.items()}
            prices = ("bid_px", "bid_size", "offer_px", "offer_size")
            quote.fields.update({names[role]: terms[role] for role in prices if role in terms})

    def execution(self, blotter: Blotter, review: Review) -> None:
        quote = self.quote_named(blotter, review.view) if blotter.quotes else None
        if quote is None:
            super().execution(blotter, review)
        elif self.is_copy(blotter, review.event, review.view):
            self.check_copy(blotter, review)
            side = QUOTE_SIDES.get(review.view.text("side"))
            if side and quote.accepted and self.quote_id(review.view) == quote.quote_id:
                check_side_terms(review, quote.accepted, side)
            quote.take(review.event, review.view.message, fields=False)
        else:
            self.side_reported(blotter, review, quote)

    def side_reported(self, blotter: Blotter, review: Review, quote: QuoteRow) -> None:
        view, quote_id = review.view, self.quote_id(review.view)
        if review.exec_type == "rejected":
            self.refuse(quote, quote_id, self.reason(view))
            quote.take(review.event, view.message, fields=False)
            return
        if quote_id in quote.pending and review.exec_type in ("new", "replaced", "trade"):
            self.accept(quote, quote_id)
        blotter.quotes.alias(quote, key("order", view.text("order_id")))
        side = QUOTE_SIDES.get(view.text("side"))
        current = not self.overtaken(blotter, (quote.place, side), view)
        # A bust may be of a trade with an earlier quote, which tells nothing of this one.
        current = current and (review.exec_type not in REVERSALS or quote_id == quote.quote_id)
        if current and quote.accepted:
            check_quote_side(review, quote, whole=blotter.unbroken_since(quote.gateway, quote.accepted.event))
            learn_defaults(review, quote.accepted)
            if side and review.exec_type in ("restated", *REVERSALS):
                self._side_restated(review, quote, quote.accepted, side)
            self.note_side_id(quote, view)
        if trade := self.count_trade(blotter, review, None):
            trade.ours = quote.ours
        if side and current and review.exec_type not in REVERSALS:
            self.side_changed(review, quote, side)
        quote.take(review.event, view.message, fields=review.exec_type in ("new", "replaced"))

    def _side_restated(self, review: Review, quote: QuoteRow, accepted: Sent, side: str) -> None:
        """A bust or a restatement may leave the side with another size or price."""
        for role, term in (("order_qty", f"{side}_size"), ("price", f"{side}_px")):
            if role in review.view.fields:
                accepted.terms[term] = review.view.fields[role]
        if quote.live and review.leaves is not None:
            setattr(quote, f"{side}_size", review.leaves)

    def note_side_id(self, quote: QuoteRow, view: RoleView) -> None:
        if (side := QUOTE_SIDES.get(view.text("side"))) and view.text("order_id") not in NO_ID:
            quote.side_ids[side] = view.text("order_id")

    def side_changed(self, review: Review, quote: QuoteRow, side: str) -> None:
        traded, left = review.exec_type == "trade", review.leaves
        if left is None:
            left = max(getattr(quote, f"{side}_size") - (review.view.quantity("last_qty") or 0), 0) * traded
        setattr(quote, f"{side}_size", left)
        if quote.live and not (quote.bid_size or quote.offer_size):
            quote.status = Status.FILLED if traded else STATUSES.get(review.status, Status.CANCELLED)
        elif quote.live and traded:
            quote.status = Status.PART_FILLED
