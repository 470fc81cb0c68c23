"""EMAPI: a response for each request, events on flows that can be replayed, and what they add to a load."""

from collections.abc import Callable, Hashable
from datetime import UTC, datetime
from itertools import zip_longest

from protocols.blotter.book import MARKET_DATA
from protocols.blotter.load_meter import LoadRules, Reading
from protocols.blotter.model import Blotter, OrderRow, Sent, Status
from protocols.blotter.orders import OrderRules
from protocols.blotter.rules import Request, Requests, key
from protocols.checks.quotes import check_quote_levels
from protocols.checks.review import Kind, Review
from protocols.errors import CertdeskError
from protocols.events import Event
from protocols.message import Message
from protocols.role_view import RoleView
from protocols.venues.burgundy.view import MarketView, Topic

_QUOTE_ENDINGS = {"burgundy.traded": Status.FILLED, "expired": Status.EXPIRED}
_NEVER_AFTER = {
    "burgundy.traded": ("canceled", "expired"),
    "burgundy.repriced": ("filled", "canceled", "expired"),
}
_RESPONSES = ("execution_report", "trade_report_ack", "reject")


class EmapiRules(OrderRules, LoadRules):
    """A trade report is a row among the orders until it is matched. A quote has a row for each level."""

    def duplicate_key(self, message: Message) -> Hashable | None:
        fields = self.roles.read(message).fields
        if "appl_seq_num" not in fields:
            return None
        # The time tells apart equal numbers from different days.
        return f"{fields.get('appl_id')} {fields['appl_seq_num']} {fields.get('transact_time')}"

    def place(self, view: RoleView) -> tuple[bool, int]:
        return view.fields.get("burgundy.delivery") == "replayed", view.number("appl_seq_num")

    def take(self, blotter: Blotter, event: Event, view: RoleView) -> None:
        MarketView.of(blotter).take(view, self.dictionary)
        super().take(blotter, event, view)

    def catch_up(self, blotter: Blotter) -> Requests:
        """A subscription ends with its connection. Only the private flow changes the blotters."""
        if not (blotter.orders or blotter.quotes):
            return
        market = MarketView.of(blotter)
        flow = {"burgundy.flow": "PrivateEvents"}
        after = {"begin_seq_no": market.resume_after(Topic("PrivateEvents", ""))}

        def ending(role: str) -> Callable[[Message], bool]:
            return lambda answer: (
                self.roles.of(answer) == role
                or (
                    self.roles.read(answer).number("request_id") == market.last_asked
                    and bool(self.refusal(answer))
                )
            )

        live = {**flow, "subscription_type": "subscribe"}
        answers = yield Request(*self.roles.write("market_data_request", live), ending("burgundy.subscribed"))
        replayed = ending("burgundy.replay_end")
        if not self.refusal(answers[-1]):
            answers = yield Request(*self.roles.write("burgundy.replay", flow | after), replayed)
            if self.refusal(answers[-1]):  # the numbers are another day's
                answers = yield Request(*self.roles.write("burgundy.replay", flow), replayed)
        if reason := self.refusal(answers[-1]):
            raise CertdeskError(reason)

    def request_id(self, view: RoleView) -> str:
        return view.text("request_id") if view.number("request_id") else ""

    def sent_terms(self, event: Event, view: RoleView) -> Sent:
        sent = super().sent_terms(event, view)
        if book := view.text("burgundy.book_filter"):
            sent.terms["symbol"] = book
        return sent

    def sent(self, blotter: Blotter, event: Event, view: RoleView) -> None:
        if view.role == "trade_report":
            order = self.new_order(blotter, event, view)
            order.kind, order.note = "trade_report", f"Trade report with {view.text('burgundy.counterparty')}"
        elif view.role == "mass_quote":
            for level in view.group("quote_entries"):
                known_as = "levels", view.text("quote_id"), level.instrument
                if known_as not in blotter.requests:
                    blotter.remember_request(
                        known_as, self.sent_terms(event, view)._replace(terms={"levels": []})
                    )
                blotter.requests[known_as].terms["levels"].append(level.fields)
        else:
            super().sent(blotter, event, view)

    def received(self, blotter: Blotter, event: Event, view: RoleView) -> None:
        is_response = view.role in _RESPONSES and "reject_reason" in view.fields
        if is_response and self.refusal(view.message):
            self.rejected(blotter, self.review(blotter, event, view))
        elif is_response and view.role != "reject":
            self.execution(blotter, self.review(blotter, event, view))
        elif view.role == "quote_status":
            self._quote_changed(blotter, event, view)
        elif view.role == "burgundy.snapshot_start" and view.text("burgundy.flow") == "PublicOrders":
            for name, book in blotter.books.items():
                if view.instrument in ("", name):
                    book.entries.clear()
            self.check_reply(blotter, event, view)
        elif not is_response and not (view.role in MARKET_DATA and self.place(view)[0]):
            super().received(blotter, event, view)

    def review(self, blotter: Blotter, event: Event, view: RoleView) -> Review:
        review = super().review(blotter, event, view)
        if view.fields.get("burgundy.delivery") == "snapshot":
            review.exec_type = "order_status"
        return review

    def reported_order(self, blotter: Blotter, review: Review) -> OrderRow | None:
        """Only an order event tells enough of an unknown order for a row."""
        view = review.view
        asked = key("request", self.request_id(view))
        if "ord_status" in view.fields or self.order_named(blotter, view) or blotter.orders.find(asked):
            return super().reported_order(blotter, review)
        return None

    def execution(self, blotter: Blotter, review: Review) -> None:
        view, known = review.view, len(blotter.trades)
        order = self.order_named(blotter, view)
        note = order.note if order and order.kind == "trade_report" else None
        _check_change(review)
        super().execution(blotter, review)
        if order and note is not None:
            order.note = note
        if len(blotter.trades) > known:
            blotter.trades[known].note = self.dictionary.meaning(
                view.message, view.name("burgundy.trade_type")
            )

    def _quote_changed(self, blotter: Blotter, event: Event, view: RoleView) -> None:
        book, levels = view.instrument, view.group("quote_entries")
        if self.overtaken(blotter, ("quote", book), view):
            return
        if sent := blotter.requests.get(("levels", view.text("quote_id"), book)):
            fresh = view.text("exec_type") in ("new", "replaced")
            reviews = [self.review(blotter, event, level) for level in levels]
            check_quote_levels(reviews, sent.terms["levels"], sent.event, fresh=fresh)
            best, change = blotter.quotes.find((book, 1)), view.text("exec_type")
            if (
                change == "replaced"
                and not (best and best.live)
                and blotter.unbroken_since(event.gateway, sent.event)
            ):
                self.review(blotter, event, view).wrong(
                    Kind.STATUS, "exec_type", "the book had no quote to update"
                )
            elif change == "canceled" and levels:
                self.review(blotter, event, view).wrong(
                    Kind.STATUS, "exec_type", "levels are left", sent.event
                )
        sides = ([one for one in levels if one.text("side") == side] for side in ("buy", "sell"))
        depth = 0
        for depth, (bid, offer) in enumerate(zip_longest(*sides), 1):
            quote = blotter.quotes.find((book, depth))
            if quote is None or not quote.live:
                quote = blotter.quotes.add(event, (book, depth))
            quote.instrument, quote.status, quote.note = book, Status.NEW, f"Level {depth}"
            quote.quote_id, quote.ours = view.text("quote_id"), sent is not None
            quote.bid, quote.bid_size = (
                (bid.price("price"), bid.quantity("order_qty") or 0) if bid else (None, 0)
            )
            quote.offer = offer.price("price") if offer else None
            quote.offer_size = (offer.quantity("order_qty") or 0) if offer else 0
            quote.take(event, view.message)
        while gone := blotter.quotes.find((book, depth := depth + 1)):
            if gone.live:
                gone.status = _QUOTE_ENDINGS.get(view.text("exec_type"), Status.CANCELLED)
                gone.take(event, view.message)

    def reading(self, message: Message) -> Reading:
        view = self.roles.read(message)
        fields = view.fields
        if view.role == "new_order":
            return Reading("request", view.text("request_id"))
        acknowledged = view.role == "execution_report" and fields["exec_type"] == "new"
        if "reject_reason" in fields and (acknowledged or view.role == "reject"):
            return Reading("answer", view.text("request_id"))
        series, number = fields.get("appl_id"), fields.get("appl_seq_num")
        if (
            fields.get("burgundy.delivery") != "live"
            or not isinstance(series, int)
            or not isinstance(number, int)
        ):
            return Reading()
        if "trade" in (fields.get("exec_type"), fields.get("md_entry_type")):
            return Reading("trade", view.text("trade_id"), series, number)
        if fields.get("md_update_action") == "new":
            return Reading("order", None, series, number, _seconds(view.text("transact_time")))
        return Reading("", None, series, number)


def _check_change(review: Review) -> None:
    """Two kinds of change have no counterpart in FIX, so the common checks pass over them."""
    if review.exec_type == "burgundy.repriced" and "burgundy.peg_type" not in review.view.fields:
        review.wrong(Kind.STATUS, "exec_type", "the order is not pegged")
    elif review.status in _NEVER_AFTER.get(review.exec_type, ()):
        review.wrong(Kind.STATUS, "exec_type", review.stated("ord_status"))


def _seconds(stamp: str) -> float | None:
    try:
        moment = datetime.fromisoformat(stamp)
    except ValueError:
        return None
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
