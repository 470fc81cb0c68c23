"""UTP-Direct: repeats that only their content gives away, and orders that a failover loses."""

from collections.abc import Hashable

from protocols.blotter.model import Blotter, OrderRow, Status
from protocols.blotter.orders import OrderRules
from protocols.blotter.rules import key
from protocols.checks.review import Review
from protocols.events import Event
from protocols.message import Message
from protocols.role_view import Quantity, RoleView
from protocols.venues.smartpool.recovery import LOST, ledger_of, start_recovery

_ROUTING = ("target_comp_id", "symbol")
_ORDER_KEY = (*_ROUTING, "cl_ord_id", "order_id")
_DUPLICATE_KEYS = {
    "trade": (*_ROUTING, "trade_id", "side"),
    "trade_cancel": (*_ROUTING, "trade_id"),
    "trade_correct": (*_ROUTING, "trade_id"),
    "smartpool.price_response": (*_ROUTING, "ref_msg_type", "ref_seq_num"),
    # By the guide's general key these would repeat themselves: one request gets two K, one order many x.
    "mass_cancel_report": (*_ORDER_KEY, "smartpool.affected"),
    "copy": (*_ORDER_KEY, "exec_type", "trade_id", "transact_time"),
    "session_status": ("smartpool.class_id", "smartpool.class_status", "smartpool.phase_time", "msg_seq_num"),
}


class DirectRules(OrderRules):
    """Rows go by the same keys as in FIX, so that either protocol finds an order that the other entered."""

    def find_ids(self, message: Message) -> set[tuple[str, str]]:
        found = super().find_ids(message)
        if self.roles.of(message).startswith("smartpool.price"):  # these have no ClOrdID
            view = self.roles.read(message)
            found.add(("sequence", view.text("ref_seq_num") or view.text("msg_seq_num")))
        return found

    def order_size(self, message: Message) -> Quantity:
        """A price input has no quantity but moves a market, so it is guarded like an order."""
        return 1 if self.roles.of(message) == "smartpool.price_input" else super().order_size(message)

    def duplicate_key(self, message: Message) -> Hashable | None:
        """A repeat after a failover has a new MsgSeqNum, so only its content gives it away."""
        view = self.roles.read(message)
        if "msg_seq_num" not in view.fields:
            return None
        kind = "copy" if "copy_msg_indicator" in view.fields else view.text("exec_type") or view.role
        return (message.type, *(view.text(role) for role in _DUPLICATE_KEYS.get(kind, _ORDER_KEY)))

    def trade_key(self, view: RoleView) -> Hashable | None:
        """A correction has the id of the trade that it replaces."""
        corrects = view.text("exec_type") == "trade_correct"
        return None if corrects else self.reversed_key(view)

    def reversed_key(self, view: RoleView) -> Hashable | None:
        return view.text("trade_id"), view.text("side"), view.instrument

    def is_copy(self, blotter: Blotter, event: Event, view: RoleView) -> bool:
        """The same message resends the book, and that is the truth."""
        return "copy_msg_indicator" in view.fields and view.text("exec_type") != "order_status"

    def request_keys(self, view: RoleView) -> list[Hashable]:
        if view.role.startswith("smartpool.price"):
            return [("sequence", view.text("ref_seq_num") or view.text("msg_seq_num"))]
        return super().request_keys(view)

    def reason(self, view: RoleView) -> str:
        return view.text("text")

    def sent(self, blotter: Blotter, event: Event, view: RoleView) -> None:
        recovery = ledger_of(blotter, event.gateway)
        recovery.last_sent = view.number("msg_seq_num") or recovery.last_sent
        if view.role != "new_order":
            super().sent(blotter, event, view)
            return
        if order := blotter.orders.find(self.client_key(view)):
            recovery.resent.add(order.place)
            if order.note == LOST or order.unanswered:
                order.status, order.note = Status.SENT, ""
            order.take(event, view.message, fields=order.status is Status.SENT)
        recovery.sent[(order or self.new_order(blotter, event, view)).place] = recovery.last_sent

    def received(self, blotter: Blotter, event: Event, view: RoleView) -> None:
        if view.role == "logon":
            start_recovery(blotter, event.gateway, view.number("smartpool.last_received"))
        elif view.text("exec_type") in ("trade_cancel", "trade_correct") and "side" not in view.fields:
            self._change_trade(blotter, event, view)
        else:
            super().received(blotter, event, view)

    def rejected(self, blotter: Blotter, review: Review) -> None:
        order = self.order_named(blotter, review.view)
        if order is None:
            self.check_reply(blotter, review.event, review.view)
            return
        recovery = ledger_of(blotter, review.event.gateway)
        recovery.refused += order.place in recovery.resent
        if order.live and order.history and order.history.sent.terms.get("time_in_force") == "ioc":
            order.status, order.leaves = Status.CANCELLED, 0  # the guide also ends an IOC this way
        super().rejected(blotter, review)

    def reported_order(self, blotter: Blotter, review: Review) -> OrderRow | None:
        order, order_id = self.order_named(blotter, review.view), review.view.text("order_id")
        if order is None and review.exec_type not in ("new", "order_status"):
            return None
        if order and review.exec_type == "new":
            if order.note == LOST:
                order.status = Status.SENT  # it did arrive after all
            recovery = ledger_of(blotter, review.event.gateway)
            if order.order_id not in ("", order_id) and order.place in recovery.resent:
                recovery.accepted_twice.append(order.place)
                order.order_id = order_id
                blotter.orders.alias(order, key("order", order_id))
        return super().reported_order(blotter, review)

    def _change_trade(self, blotter: Blotter, event: Event, view: RoleView) -> None:
        """The message names no side, and a member that traded with itself holds both."""
        reviews = []
        for side in ("buy", "sell"):
            one_side = RoleView(view.message, view.role, view.fields | {"side": side}, view.names)
            known_as = self.reversed_key(one_side)
            if (trade := blotter.trades.find(known_as)) is None:
                continue
            order = blotter.order_of(trade)
            review = self.review(blotter, event, one_side)
            reviews.append((review, order))
            if order:
                self.count_fill(blotter, review, order)
                order.take(event, view.message, fields=False)
            else:
                self.count_trade(blotter, review, None)
        if len(reviews) == 1:
            self.check_against_order(blotter, *reviews[0])
        if reviews:
            return
        review, order = self.review(blotter, event, view), self.order_named(blotter, view)
        self.check_reversed_fill_is_known(blotter, review, order)
        for side in ("buy", "sell"):
            status = Status.BUSTED if review.exec_type == "trade_cancel" else Status.CORRECTED
            blotter.undo_trade(event, (view.text("trade_id"), side, view.instrument), status)
