"""LSE's native gateway: where its quotes, crosses and replays differ from the common rules."""

from collections.abc import Hashable
from dataclasses import replace

from protocols.blotter.model import Blotter, QuoteRow, Sent, Status
from protocols.blotter.quotes import QuoteRules
from protocols.blotter.rules import Requests, key
from protocols.checks.figures import check_figures, check_limit
from protocols.checks.review import Review
from protocols.checks.terms import IDENTITY, check_terms, learn_defaults
from protocols.events import Event
from protocols.message import Message, to_decimal
from protocols.role_view import RoleView, to_quantity
from protocols.venues.lse.missed import Missed

_REFUSED_IDS = {"quote_request_reject": "rfq", "quote_response": "rfq", "quote_request": "request"}
"""These have no ClOrdID, so a Reject returns another of their ids in that field."""


def cross_side(cross: Message, side: str) -> Message:
    """One side of a cross, `Buy` or `Sell`, read like an order."""
    own = {name.removeprefix(side): value for name, value in cross.fields.items() if name.startswith(side)}
    return replace(cross, fields={**cross.fields, **own, "Side": str(side)})


class NativeRules(QuoteRules):
    stream = "native"

    def find_ids(self, message: Message) -> set[tuple[str, str]]:
        found = super().find_ids(message)
        if self.roles.of(message) == "session_reject":
            view = self.roles.read(message)
            refused = self.dictionary.by_type.get(view.text("ref_msg_type"))
            if refused and (kind := _REFUSED_IDS.get(self.roles.of(refused))):
                found.add((kind, view.text("cl_ord_id")))
        return found

    def duplicate_key(self, message: Message) -> Hashable | None:
        get = self.roles.read(message).fields.get
        if not get("appl_seq_num"):
            return None
        # The numbers start again each day, and a run may be resumed on another.
        return f"{get('appl_id')} {get('appl_seq_num')} {get('transact_time')} {get('rfq_id')}"

    def place(self, view: RoleView) -> tuple[bool, int]:
        """Recovery can bring a report after a later one on the same order, with no flag to say so."""
        return True, view.number("transact_time")

    def take(self, blotter: Blotter, event: Event, view: RoleView) -> None:
        if event.gateway == "trading":
            Missed.of(blotter).on_real_time(blotter, event, view)
        else:
            Missed.of(blotter).on_recovery(view)
        super().take(blotter, event, view)

    def catch_up(self, blotter: Blotter) -> Requests:
        return Missed.of(blotter).requests(self)

    def sent_terms(self, event: Event, view: RoleView) -> Sent:
        """In an amendment, a number below zero leaves the field as it is, and so does no side."""
        sent = super().sent_terms(event, view)
        kept = {role: value for role, value in sent.terms.items() if isinstance(value, str) or value >= 0}
        if kept.get("side") == 0:
            del kept["side"]
        return sent._replace(terms=kept)

    def halves(self, cross: RoleView) -> list[RoleView]:
        return [half for half in cross.parts if half.text("lse.party_role") == "ours"]

    def request_keys(self, view: RoleView) -> list[Hashable]:
        hit = view.text("quote_resp_type") == "hit"
        return [*super().request_keys(view), *([("hit", view.text("rfq_id"))] if hit else [])]

    def slot(self, view: RoleView) -> Hashable:
        return key("rfq", view.text("rfq_id")) or super().slot(view)

    def quote_added(self, quote: QuoteRow, view: RoleView) -> None:
        request = view.text("rfq_id")
        quote.kind, quote.note = ("rfq_quote", f"RFQ {request}") if request else ("quote", "Executable")

    def quote_named(self, blotter: Blotter, view: RoleView) -> QuoteRow | None:
        others = self.client_key(view, "orig_cl_ord_id"), key("rfq", view.text("rfq_id"))
        return super().quote_named(blotter, view) or blotter.quotes.find(*others)

    def sent(self, blotter: Blotter, event: Event, view: RoleView) -> None:
        if view.role == "cancel" and blotter.quotes and (quote := self.quote_named(blotter, view)):
            blotter.quotes.alias(quote, self.client_key(view))
            quote.take(event, view.message, fields=False)
        else:
            super().sent(blotter, event, view)

    def received(self, blotter: Blotter, event: Event, view: RoleView) -> None:
        if view.role == "quote_response" and (quote := self.quote_named(blotter, view)):
            if quote.live and view.text("quote_resp_type") != "lse.executable":
                quote.status = Status.EXPIRED
            quote.take(event, view.message, fields=False)
        super().received(blotter, event, view)

    def quote_answered(self, blotter: Blotter, review: Review) -> None:
        quote = self.quote_named(blotter, review.view)
        if quote and not quote.pending and self.outcome(review.view) == "accepted":
            quote.status = Status.CANCELLED  # the same message acknowledges a cancel
            quote.take(review.event, review.view.message, fields=False)
        else:
            super().quote_answered(blotter, review)

    def execution(self, blotter: Blotter, review: Review) -> None:
        request = review.view.text("rfq_id")
        if not request or self.quote_named(blotter, review.view):
            super().execution(blotter, review)
            return
        # The requester's side of an RFQ trade has no order.
        hit = blotter.requests.get(("hit", request))
        check_figures(review, None)
        if hit:
            check_terms(
                review, hit, "the quote was accepted with", (*IDENTITY, "order_capacity", "account_type")
            )
            learn_defaults(review, hit)
        if hit and review.exec_type == "trade":
            check_figures(review, to_quantity(hit.terms.get("order_qty")))
            if limit := to_decimal(hit.terms.get("price")):
                check_limit(review, hit.terms.get("side", ""), "", [limit], hit.event)
        self.count_trade(blotter, review, None)

    def side_changed(self, review: Review, quote: QuoteRow, side: str) -> None:
        super().side_changed(review, quote, side)
        if quote.live and quote.kind == "rfq_quote" and review.status == "filled":
            quote.status = Status.FILLED  # its other side goes with the request
