"""MEFF's binary gateway: ids that are unique only within a contract, and quotes reported as two orders."""

from collections.abc import Hashable

from protocols.blotter.model import Blotter, OrderRow, QuoteRow, Status, TradeRow
from protocols.blotter.quotes import QuoteRules
from protocols.blotter.rules import key
from protocols.blotter.status import STATUSES
from protocols.checks.figures import check_figures
from protocols.checks.quotes import QUOTE_SIDES, check_quote_side
from protocols.checks.review import Review
from protocols.events import Event
from protocols.message import Message
from protocols.role_view import NO_ID, Quantity, RoleView

_BEST_FIRST = (Status.PART_FILLED, Status.NEW, Status.CANCELLED)
"""A quote has the status of its livelier side."""


class MeffBinaryRules(QuoteRules):
    def duplicate_key(self, message: Message) -> Hashable | None:
        """A message that is sent again on resuming is the same to the byte, its number included."""
        numbered = self.dictionary.role(message) is None and "appl_seq_num" in self.roles.read(message).fields
        return message.raw if numbered else None

    def order_size(self, message: Message) -> Quantity:
        view = self.roles.read(message)
        return max(view.quantity(role) or 0 for role in ("order_qty", "bid_size", "offer_size"))

    def client_key(self, view: RoleView, role: str = "cl_ord_id") -> Hashable | None:
        return None if view.text(role) in NO_ID else (view.instrument, view.text(role))

    def request_id(self, view: RoleView) -> str:
        """A session reject quotes the start of the refused message, whose bytes 3 to 6 are its RequestID."""
        if quoted := view.text("meff.rejected_bytes"):
            return str(int.from_bytes(bytes.fromhex(quoted)[3:7], "little"))
        return "" if view.text("request_id") in NO_ID else view.text("request_id")

    quote_id = request_id

    def note(self, view: RoleView) -> str:
        if view.text("ord_rej_reason") in ("", "meff.asked_for"):
            return ""
        return self.dictionary.meaning(view.message, view.name("ord_rej_reason"))

    def trade_key(self, view: RoleView) -> Hashable | None:
        return view.text("trade_id"), view.text("side")

    def reversed_key(self, view: RoleView) -> Hashable | None:
        return view.text("exec_ref_id"), view.text("side")

    def review(self, blotter: Blotter, event: Event, view: RoleView) -> Review:
        review = super().review(blotter, event, view)
        if view.text("meff.trade_type") == "countertrade":
            review.exec_type = "trade_cancel"
        return review

    def reported_order(self, blotter: Blotter, review: Review) -> OrderRow | None:
        """The legs of a strategy repeat its quantity, so only the strategy's own trade fills the order."""
        view = review.view
        if view.text("meff.trade_type") == "strategy_leg":
            return None
        if "meff.trade_type" in view.fields or "request_id" not in view.fields:
            known = blotter.orders.find(key("order", view.text("order_id")), self.client_key(view))
            if known is None:
                return None
        order = super().reported_order(blotter, review)
        if order and not order.events:
            blotter.orders.alias(order, self.client_key(view))
        return order

    def count_trade(self, blotter: Blotter, review: Review, order: OrderRow | None) -> TradeRow | None:
        if review.exec_type == "trade_cancel":  # a countertrade has a trade id of its own
            view = review.view
            review.view = RoleView(view.message, view.role, view.fields | {"trade_id": ""}, view.names)
        return super().count_trade(blotter, review, order)

    def slot(self, view: RoleView) -> Hashable:
        return view.instrument, view.text("meff.client_data_id")

    def sent(self, blotter: Blotter, event: Event, view: RoleView) -> None:
        if view.role not in ("quote_amend", "quote_cancel"):
            super().sent(blotter, event, view)
        elif quote := blotter.quotes.find(self.slot(view)):
            blotter.quotes.alias(quote, key("client", self.quote_id(view)))
            if view.role == "quote_amend" and quote.accepted:
                change = self.sent_terms(event, view)
                terms = quote.accepted.terms | change.terms  # it gives prices only
                self.await_answer(quote, self.quote_id(view), change._replace(terms=terms))
            quote.take(event, view.message, fields=False)

    def quote_answered(self, blotter: Blotter, review: Review) -> None:
        event, view = review.event, review.view
        sides = [self.review(blotter, event, part) for part in view.parts]
        order_keys = [key("order", side.view.text("order_id")) for side in sides]
        quote = blotter.quotes.find(*order_keys, key("client", self.quote_id(view)))
        if quote is None and "request_id" not in view.fields:
            return
        quote = quote or blotter.quotes.add(event)
        for side in sides:
            if side.status != "filled":  # a side that traded in full is still listed when the other changes
                check_figures(side, None)
        if any(side.status == "rejected" for side in sides):
            self.refuse(quote, self.quote_id(view), "")
            quote.status = quote.status if quote.live else Status.REJECTED
        else:
            self._take_sides(blotter, quote, sides)
            blotter.quotes.alias(quote, *order_keys, self.slot(view) if quote.live else None)
        quote.instrument, quote.note = quote.instrument or view.instrument, self.note(view)
        quote.take(event, view.message)

    def _take_sides(self, blotter: Blotter, quote: QuoteRow, sides: list[Review]) -> None:
        if sides[0].exec_type in ("new", "replaced"):
            self.accept(quote, self.quote_id(sides[0].view))
        statuses = [STATUSES.get(side.status, Status.CANCELLED) for side in sides]
        for side in sides:
            name = QUOTE_SIDES[side.view.text("side")]
            if quote.accepted and side.view.text("order_id") not in NO_ID and side.status != "filled":
                check_quote_side(
                    side, quote, whole=blotter.unbroken_since(quote.gateway, quote.accepted.event)
                )
            self.note_side_id(quote, side.view)
            if side.leaves is not None:
                setattr(quote, name, side.view.price("price"))
                setattr(quote, f"{name}_size", side.leaves)
        quote.status = next(status for status in (*_BEST_FIRST, *statuses) if status in statuses)
