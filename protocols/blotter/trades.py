"""Fills, busts, corrections and trade reports, on any protocol."""

from collections.abc import Hashable

from protocols.blotter.model import Blotter, History, OrderRow, Status, TradeRow
from protocols.blotter.requests import RequestRules
from protocols.blotter.rules import key
from protocols.checks.figures import REVERSALS
from protocols.checks.orders import check_ids, check_order_terms
from protocols.checks.review import Kind, Review
from protocols.checks.terms import IDENTITY, check_terms, may_change
from protocols.checks.trades import DEAL, WHOLE, check_trade, check_trade_report
from protocols.events import Event
from protocols.message import to_text
from protocols.role_view import NO_ID, RoleView, label

_OTHER_SIDE = {"buy": "sell", "sell": "buy"}


class TradeRules(RequestRules):
    def client_key(self, view: RoleView, role: str = "cl_ord_id") -> Hashable | None:
        return key("client", view.text(role))

    def check_client_ids(self, blotter: Blotter, review: Review, order: OrderRow, history: History) -> None:
        """The report of a mass cancel may carry that request's id."""
        view = review.view
        known = [
            role
            for role in ("cl_ord_id", "orig_cl_ord_id")
            if (text := view.text(role))
            and (
                text == order.client_id
                or text in blotter.requests
                or blotter.orders.find(self.client_key(view, role)) is order
            )
        ]
        newest = next(reversed(blotter.requests.values()), None)
        asked = newest is not None and newest.role == "mass_cancel" and newest.event > order.events[-1]
        check_ids(review, order, history, known, asked=asked)

    def check_against_order(self, blotter: Blotter, review: Review, order: OrderRow | None) -> None:
        """A copy or a trade report may be of any time in the order's life, so what varied is passed over."""
        if order and (history := order.history):
            free = history.varied.union(*may_change(review, history.sent.terms, review.exec_type))
            for request in history.requests.values():
                free.update(request.terms.keys() - IDENTITY, request.flags)
            check_order_terms(review, history, free | ({"order_qty"} if order.lapsed else set()))
            self.check_client_ids(blotter, review, order, history)

    def review(self, blotter: Blotter, event: Event, view: RoleView) -> Review:
        review = Review(blotter.findings, self.dictionary, event, view)
        if review.exec_type == "trade" and view.fields.get("exec_ref_id", 0) not in (0, "0"):
            review.exec_type = "trade_correct"  # some venues correct a fill by one that names it
        return review

    def trade_key(self, view: RoleView) -> Hashable | None:
        """What a fill is counted once by."""
        exec_id = view.text("exec_id")
        return self._side_key(view) if exec_id in NO_ID else exec_id

    def reversed_key(self, view: RoleView) -> Hashable | None:
        """The key of the fill that a bust or a correction is about."""
        return view.text("exec_ref_id") or self._side_key(view)

    def _side_key(self, view: RoleView, side: str = "") -> Hashable | None:
        trade_id = view.text("trade_id")
        return None if trade_id in NO_ID else (trade_id, side or view.text("side"), view.instrument)

    def count_trade(self, blotter: Blotter, review: Review, order: OrderRow | None) -> TradeRow | None:
        """Count the fill, bust or correction in a report, if there is one. Returns a new trade."""
        view, event = review.view, review.event
        if review.exec_type in REVERSALS:
            self._reverse(blotter, review, order)
        if review.exec_type not in ("trade", "trade_correct"):
            return None
        known_as, price = self.trade_key(view), view.price("last_px")
        trade = blotter.fill(event, known_as, order, view.quantity("last_qty") or 0, price)
        if trade is None:
            return None
        if blotter.requests and (early := blotter.requests.pop(("ahead of", known_as), None)):
            ids = [
                role
                for role in ("order_id", "trade_id")
                if view.text(role) not in NO_ID and to_text(early.terms.get(role)) not in NO_ID
            ]
            check_terms(review, early, "an earlier copy of the fill says", (*IDENTITY, *DEAL, *ids))
        trade_id = view.text("trade_id")
        trade.trade_id, trade.matched_by_id = trade_id or view.text("exec_id"), bool(trade_id)
        if order is None:
            trade.order_id, trade.side = view.text("order_id"), label(view.text("side"))
            trade.instrument = view.instrument
        if review.exec_type == "trade":
            blotter.book(trade.instrument).traded(price)
        if (order is None or order.ours) and (side_key := self._side_key(view)):
            other_side = self._side_key(view, _OTHER_SIDE.get(view.text("side"), "?"))
            if review.exec_type == "trade" and (other := blotter.trades.find(other_side)):
                check_trade(review, other, "the other side's fill", DEAL)
            blotter.trades.alias(trade, side_key)
        return trade

    def _reverse(self, blotter: Blotter, review: Review, order: OrderRow | None) -> None:
        known_as, bust = self.reversed_key(review.view), review.exec_type == "trade_cancel"
        if known_as is None:
            return
        if trade := blotter.trades.find(known_as):
            check_trade(review, trade, "the fill", WHOLE if bust else ("instrument", "side"))
        elif review.view.text("exec_type") in REVERSALS or bust:
            if known := blotter.trades.find(self._side_key(review.view)):
                review.wrong(Kind.ID, "exec_ref_id", "the trade that it names has another", known.events[0])
            self.check_reversed_fill_is_known(blotter, review, order)
        blotter.undo_trade(review.event, known_as, Status.BUSTED if bust else Status.CORRECTED)

    def check_reversed_fill_is_known(self, blotter: Blotter, review: Review, order: OrderRow | None) -> None:
        if order and order.history and blotter.unbroken_since(order.gateway, order.events[0]):
            role = "exec_ref_id" if "exec_ref_id" in review.view.fields else "trade_id"
            review.wrong(Kind.ID, role, "the order has had no such fill", order.events[0])

    def trade_report(self, blotter: Blotter, event: Event, view: RoleView) -> None:
        """From the venue. It confirms a fill that the blotter has, or tells of a trade made off the book."""
        if self.refusal(view.message):
            return
        check_trade_report(self.review(blotter, event, view))
        kinds = view.text("trade_report_type"), view.text("trade_report_trans_type")
        cancelled = "cancel" in kinds or view.text("exec_type") == "trade_cancel"
        corrected = view.text("exec_type") == "trade_correct"
        for side in [entry.within(view) for entry in view.group("sides")] or [view]:
            own_key = self._side_key(side) or ("report", view.text("trade_report_id"), side.text("side"))
            fill_key = side.text("side_exec_id") or side.text("exec_id") or None
            single = len(view.group("sides")) <= 1
            reports = [
                key("report", view.text(role))
                for role in ("trade_report_id", "trade_report_ref_id")
                if single
            ]
            trade = blotter.trades.find(fill_key, *reports, own_key)
            if trade is None:
                if fill_key is None or not blotter.order_entry:
                    self._reported_trade(blotter, event, side, own_key, cancelled=cancelled)
                elif not cancelled:
                    self.ahead_of_its_fill(blotter, event, side, fill_key)
                continue
            if not (corrected and trade.kind == "trade_report"):
                review = self.review(blotter, event, side)
                check_trade(review, trade, "the earlier report of the trade")
                self.check_against_order(blotter, review, blotter.order_of(trade))
            trade.take(event, view.message, fields=False)
            if trade.kind == "trade_report" and cancelled:
                trade.status = Status.BUSTED
            elif trade.kind == "trade_report" and corrected:
                trade.quantity, trade.price = side.quantity("last_qty") or 0, side.price("last_px")

    def ahead_of_its_fill(self, blotter: Blotter, event: Event, view: RoleView, known_as: Hashable) -> None:
        """A copy or a trade report has overtaken its fill, and is compared with it when that comes."""
        blotter.remember_request(("ahead of", known_as), self.sent_terms(event, view))

    def _reported_trade(
        self, blotter: Blotter, event: Event, side: RoleView, known_as: Hashable, *, cancelled: bool
    ) -> None:
        trade = blotter.trades.add(event, known_as, key("report", side.text("trade_report_id")))
        trade.kind, trade.status = "trade_report", Status.BUSTED if cancelled else Status.TRADED
        trade.trade_id = side.text("trade_id") or side.text("trade_report_id")
        trade.matched_by_id, trade.note = "trade_id" in side.fields, "Trade report"
        trade.instrument, trade.side = side.instrument, label(side.text("side"))
        trade.order_id = side.text("order_id")
        trade.quantity, trade.price = side.quantity("last_qty") or 0, side.price("last_px")
        trade.take(event, side.message, fields=False)
