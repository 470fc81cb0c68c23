"""The order state machine, on roles: requests from the firm, and the venue's reports and rejects.

A report is taken in three moves. Its order is found, and the request that it answers takes effect. Then it is
checked against the order as that stood. Last, the row takes the venue's word, right or wrong, since that is
what the venue will act on.
"""

from collections.abc import Hashable
from typing import ClassVar

from protocols.blotter.book import MARKET_DATA, take_market_data
from protocols.blotter.history import amend, keep_report, likeliest_amendment, reconcile, take_terms
from protocols.blotter.model import LIVE, Blotter, History, OrderRow, Sent, Status
from protocols.blotter.rules import key
from protocols.blotter.status import describe, take_status
from protocols.blotter.trades import TradeRules
from protocols.checks import orders as checks
from protocols.checks.figures import OPEN, REVERSALS, check_figures
from protocols.checks.review import Kind, Review
from protocols.checks.terms import (
    IDENTITY,
    ORDER_TERMS,
    check_terms,
    may_change,
)
from protocols.checks.trades import check_trade
from protocols.events import Event
from protocols.message import Message
from protocols.role_view import NO_ID, RoleView, exact, to_quantity

REJECTS = frozenset({"cancel_reject", "session_reject", "business_reject", "reject"})
_NOT_YET = frozenset({"rejected", "pending_replace", "pending_cancel", "pending_new", "order_status"})
_DROP_COPY = "drop_copy"
"""The name that checklists and profiles give to a gateway whose reports are all copies."""
_ORDER_ENTRY = frozenset({"new_order", "new_cross", "quote", "mass_quote", "execution_report"})
_TRADE_NEWS = REVERSALS | {"trade"}
_AMENDABLE = frozenset({*ORDER_TERMS, "display_qty"}) - {*IDENTITY, "order_qty", "ord_type", "account"}


class OrderRules(TradeRules):
    amendment_is_whole: ClassVar[bool] = False
    """Whether an amendment states the order anew, so that what it leaves out no longer holds."""

    def place(self, view: RoleView) -> tuple[bool, int]:
        """Whether a message may have come out of turn, and what puts it back in the venue's order."""
        return False, 0

    def overtaken(self, blotter: Blotter, subject: Hashable, view: RoleView) -> bool:
        """Whether a message recovered after a gap is older than what the blotter has of its subject."""
        late, place = self.place(view)
        if late and place < (blotter.latest.get(subject) or 0):
            return True
        if place:
            blotter.latest.put(subject, place)
        return False

    def is_copy(self, blotter: Blotter, event: Event, view: RoleView) -> bool:
        """A copy may overtake or trail its original, so it is checked but changes nothing."""
        copied = event.gateway == _DROP_COPY or view.fields.get("copy_msg_indicator") == "yes"
        return copied and blotter.order_entry

    def apply(self, blotter: Blotter, event: Event, message: Message) -> None:
        self.take(blotter, event, self.roles.read(message))

    def take(self, blotter: Blotter, event: Event, view: RoleView) -> None:
        if (
            not blotter.order_entry
            and view.role in _ORDER_ENTRY
            and event.gateway != _DROP_COPY
            and view.fields.get("copy_msg_indicator") != "yes"
        ):
            blotter.order_entry = True
        if event.direction == "in":
            if number := view.number("msg_seq_num"):
                blotter.continuity[event.gateway].numbered(event.number, number, view)
            self.received(blotter, event, view)
        elif view.fields.get("poss_dup") != "yes":
            self.sent(blotter, event, view)

    # From the firm

    def sent(self, blotter: Blotter, event: Event, view: RoleView) -> None:
        if view.role == "new_order":
            resent = view.fields.get("poss_resend") == "yes" and blotter.orders.find(self.client_key(view))
            if resent:
                if not resent.unanswered:
                    blotter.memory["resent", resent.place] = True
                resent.take(event, view.message, fields=False)
            else:
                self.new_order(blotter, event, view)
        elif view.role == "new_cross":
            for half in self.halves(view):
                self.new_order(blotter, event, half).kind = "cross"
        elif view.role in ("amend", "cancel", "status_request") and (
            order := self.order_named(blotter, view)
        ):
            self.change_sent(blotter, event, view, order)
        elif view.role == "cancel_cross":
            for half in (side.within(view) for side in view.group("sides")):
                if order := self.order_named(blotter, half):
                    self.change_sent(
                        blotter, event, RoleView(half.message, "cancel", half.fields, half.names), order
                    )
            self.other_request(blotter, event, view)
        elif not self.dictionary.role(view.message):
            self.other_request(blotter, event, view)

    def halves(self, cross: RoleView) -> list[RoleView]:
        """The firm's own sides of a cross, each read like an order."""
        return [side.within(cross) for side in cross.group("sides") if "cl_ord_id" in side.fields]

    def new_order(self, blotter: Blotter, event: Event, view: RoleView) -> OrderRow:
        first = blotter.orders.find(client_key := self.client_key(view))
        order = blotter.orders.add(event, client_key, *self._request_keys(event, view))
        order.history = History(self.sent_terms(event, view), event.number)
        order.history.duplicate_of = (first.place, client_key) if first else None
        describe(order, view)
        order.take(event, view.message)
        return order

    def _request_keys(self, event: Event, view: RoleView) -> list[Hashable]:
        """By these a reject finds the order, when it gives no id of the order itself."""
        return [key(event.gateway, view.text("msg_seq_num")), key("request", view.text("request_id"))]

    def order_named(self, blotter: Blotter, view: RoleView) -> OrderRow | None:
        client_keys = self.client_key(view, "orig_cl_ord_id"), self.client_key(view)
        return blotter.orders.find(key("order", view.text("order_id")), *client_keys)

    def change_sent(self, blotter: Blotter, event: Event, view: RoleView, order: OrderRow) -> None:
        """Several may be on their way at once, and not every protocol's answer repeats their terms."""
        if view.role != "status_request":
            blotter.orders.alias(order, self.client_key(view), *self._request_keys(event, view))
            request = self.sent_terms(event, view)
            if view.role == "amend":
                blotter.amendments[order.place, self.request_id(view)] = view.message
            if order.history:
                order.history.requests[self.request_id(view)] = request
        order.take(event, view.message, fields=False)

    # From the venue

    def received(self, blotter: Blotter, event: Event, view: RoleView) -> None:
        if view.role == "execution_report":
            for report in view.parts or (view,):
                self.execution(blotter, self.review(blotter, event, report))
        elif view.role in REJECTS:
            self.rejected(blotter, self.review(blotter, event, view))
        elif view.role in MARKET_DATA:
            take_market_data(blotter.books, view)
        elif not self.dictionary.role(view.message):
            self.check_reply(blotter, event, view)
            if view.role == "trade_report":
                self.trade_report(blotter, event, view)

    def rejected(self, blotter: Blotter, review: Review) -> None:
        """The venue refused an order, or a change to one, without an execution report."""
        view, event = review.view, review.event
        request_id = self.request_id(view) or view.text("business_reject_ref_id")
        order = blotter.orders.find(
            key("request", request_id if "cl_ord_id" not in view.fields else view.text("request_id")),
            self.client_key(view) or key("client", view.text("business_reject_ref_id")),
            key(event.gateway, view.text("ref_seq_num")),
        )
        if order is None:
            self._check_stray_reject(blotter, review)
            return
        request = self._answered(blotter, order, request_id or self._id_by_number(order, view))
        if request is None and not (order.unanswered or request_id):
            return  # an old order with the same sequence number
        if request:
            whole = blotter.unbroken_since(order.gateway, order.events[0])
            checks.check_cancel_reject(review, order, request, whole=whole)
        elif order.history and not request and order.unanswered:
            check_terms(review, order.history.sent, "the order was sent with", IDENTITY)
        order.note = self.reason(view)
        if order.unanswered and request is None and view.role != "cancel_reject":
            order.status = Status.REJECTED
            self._give_back_id(blotter, order)
        order.take(event, view.message, fields=False)

    def _check_stray_reject(self, blotter: Blotter, review: Review) -> None:
        """It answers a request about an order that the blotter does not have, or else gives a wrong id."""
        self.check_reply(blotter, review.event, review.view)
        order = self.order_named(blotter, review.view)
        if order and order.history and order.history.requests:
            due, request = next(iter(order.history.requests.items()))
            if review.view.text("cl_ord_id") not in NO_ID:
                review.wrong(Kind.ID, "cl_ord_id", f"the request's id is {due}", request.event)

    def reason(self, view: RoleView) -> str:
        return self.refusal(view.message) or ""

    def note(self, view: RoleView) -> str:
        """What a report has to say besides its figures."""
        return view.text("text")

    def _id_by_number(self, order: OrderRow, view: RoleView) -> str:
        requests = order.history.requests.items() if order.history else ()
        number = view.text("ref_seq_num")
        return next((name for name, each in requests if str(each.terms.get("msg_seq_num")) == number), "")

    def _answered(self, blotter: Blotter, order: OrderRow, request_id: str) -> Sent | None:
        blotter.amendments.pop((order.place, request_id), None)
        return order.history.requests.pop(request_id, None) if order.history else None

    def _refuses_resend(self, blotter: Blotter, view: RoleView, order: OrderRow) -> bool:
        """A copy with PossResend may be refused as a duplicate, which leaves the order as it was."""
        duplicate = view.text("order_id") in NO_ID or view.text("ord_rej_reason") == "duplicate_order"
        return duplicate and blotter.memory.pop(("resent", order.place), None) is not None

    def execution(self, blotter: Blotter, review: Review) -> None:
        view, event = review.view, review.event
        if self.is_copy(blotter, event, view):
            if original := self.check_copy(blotter, review):
                original.take(event, view.message, fields=False)
            return
        leg = view.fields.get("multi_leg_reporting_type") == "leg"
        if leg or (order := self.reported_order(blotter, review)) is None:
            self.count_trade(
                blotter, review, None
            )  # a leg repeats its order's quantity in another instrument
            return
        history = order.history
        if review.exec_type == "rejected" and history and self.request_id(view) in history.requests:
            self.rejected(blotter, review)
            return
        if review.exec_type == "rejected" and self._refuses_resend(blotter, view, order):
            order.take(event, view.message, fields=False)
            return
        if review.exec_type == "rejected" and review.status not in ("", "rejected"):
            # The figures are those of the live order whose ClOrdID the request used again.
            if order.unanswered:
                if history and not history.duplicate_of and view.text("ord_rej_reason") != "duplicate_order":
                    review.wrong(Kind.STATUS, "ord_status", review.stated("exec_type"), history.sent.event)
                order.status, order.note = Status.REJECTED, self.note(view)
                self._give_back_id(blotter, order)
            order.take(event, view.message, fields=False)
            return
        late, place = self.place(view)
        if late and place < order.latest:
            self._overtaken_report(blotter, review, order)
            return
        order.latest = place or order.latest
        if first := not order.events:
            describe(order, view)
        if history:
            self._check_and_fill(blotter, review, order, history)
        else:
            if blotter.amendments:
                self._take_amendment(blotter, review, order)
            if not first:
                checks.check_same_order(review, order)
            elif blotter.requests and review.exec_type in ("order_status", "rejected"):
                self.check_reply(blotter, event, view)
            self.count_fill(blotter, review, order)
            check_figures(review, view.quantity("order_qty"), order.lapsed)
        if not first and (history or review.exec_type != "trade"):
            describe(order, view)
        take_status(review, order)
        order.note = self.note(view)
        order.take(event, view.message)
        if history and order.status is Status.REJECTED:
            self._give_back_id(blotter, order)

    def _give_back_id(self, blotter: Blotter, rejected: OrderRow) -> None:
        """A ClOrdID that was used twice is still the first order's."""
        if rejected.history and (first := rejected.history.duplicate_of):
            blotter.orders.alias(blotter.orders[first[0]], first[1])

    def reported_order(self, blotter: Blotter, review: Review) -> OrderRow | None:
        """Its row is added if need be. None where the report names no order."""
        view, orders = review.view, blotter.orders
        order_id, client_key = view.text("order_id"), None
        order_key = key("order", order_id)
        order = orders.find(order_key)
        if order and order.status in LIVE and review.exec_type != "rejected":
            return order
        client_key = self.client_key(view)
        request_key = key("request", view.text("request_id")) if "request_id" in view.fields else None
        named = orders.find(request_key, client_key)
        if named and named.unanswered and order and order is not named:
            if review.exec_type == "rejected":
                return named  # the report gives the id of the order that it duplicates
            order = None  # the venue has used a finished order's id again
        order = order or named
        if order is None and "orig_cl_ord_id" in view.fields:
            order = orders.find(self.client_key(view, "orig_cl_ord_id"))
        if order and order_key and order.order_id not in (*NO_ID, order_id):
            if review.exec_type in ("replaced", "pending_replace"):
                order.order_id = ""  # FIX lets a venue give an amended order a new id
            else:
                if order.history and review.exec_type != "rejected":
                    checks.check_order_id(review, order)
                client_key = None if order.live else client_key
                order = None
        if order is None:
            if not (order_key or client_key):
                return None
            order = orders.add(review.event, client_key)
            self._adopt(blotter, view, order)
        if order.order_id in NO_ID:
            order.order_id = order_id
            orders.alias(order, order_key)
        return order

    def _adopt(self, blotter: Blotter, view: RoleView, order: OrderRow) -> None:
        """Trading with a quote makes an order, though the firm sent none."""
        for known_as in self.request_keys(view) if blotter.requests else ():
            if (request := blotter.requests.get(known_as)) and request.role == "quote_response":
                order.ours, order.history = True, History(request, request.event)
                order.events.append(request.event)
                describe(order, view)

    def _overtaken_report(self, blotter: Blotter, review: Review, order: OrderRow) -> None:
        """Its fill counts, but a newer report has told where the order stands."""
        check_figures(review, review.view.quantity("order_qty"), order.lapsed)
        trade = self.count_trade(blotter, review, order)
        if history := order.history:
            check_terms(review, history.sent, "the order was sent with", IDENTITY)
            history.unseen = max(history.unseen - (trade.quantity if trade else 0), 0)
        order.take(review.event, review.view.message, fields=False)

    def _check_and_fill(self, blotter: Blotter, review: Review, order: OrderRow, history: History) -> None:
        view, exec_type = review.view, review.exec_type
        whole = blotter.unbroken_since(order.gateway, history.reconciled)
        self.check_client_ids(blotter, review, order, history)
        if not self._take_amendment(blotter, review, order) and exec_type == "replaced":
            exec_type = "restated"  # the staff or another user amended it
            if whole:
                checks.check_unasked_amendment(review, history)
        restated, computed = may_change(review, history.sent.terms, exec_type)
        checks.check_order_terms(review, history, restated | computed)
        take_terms(history, review, restated, computed)
        checks.check_sequence(review, order)
        if exec_type == "trade":
            checks.check_fill_price(review, history)
        self.count_fill(blotter, review, order)
        check_figures(review, to_quantity(history.sent.terms.get("order_qty")), order.lapsed)
        if exec_type != "rejected" and not (exec_type == "order_status" and review.status == "rejected"):
            checks.check_totals(review, order, history, whole=whole, free=restated)
            reconcile(history, review, order, whole=whole, restated="order_qty" in restated)
        elif review.status == "rejected" and order.unanswered and review.cum:
            review.wrong(Kind.QUANTITIES, "cum_qty", "the order was never accepted", history.sent.event)
        if exec_type in ("canceled", "expired"):
            self._answered(blotter, order, self.request_id(view))
        checks.check_copy(review, history, is_copy=False)
        keep_report(history, review)

    def _take_amendment(self, blotter: Blotter, review: Review, order: OrderRow) -> bool:
        """Any report that names an amendment, and does not put it off, shows that it has taken effect."""
        if review.exec_type in _NOT_YET or review.status == "pending_replace":
            return False
        request_id, history = self.request_id(review.view), order.history
        if history and review.exec_type == "replaced" and request_id not in history.requests:
            request_id = likeliest_amendment(history, review)
        message = blotter.amendments.pop((order.place, request_id), None)
        if message is None:
            return False
        before = order.quantity
        describe(order, self.roles.read(message))
        order.leaves = max(exact(order.leaves + order.quantity - before), 0)
        order.fields.update(message.fields)
        if review.cum is None and review.leaves is not None:
            order.lapsed = 0  # the new quantity is counted afresh
        if history and (request := history.requests.pop(request_id, None)):
            for lost in [
                name
                for name, each in history.requests.items()
                if each.role == "amend" and each.event < request.event
            ]:
                self._answered(blotter, order, lost)
            amend(history, request, self._lapsing(message))
        return True

    def _lapsing(self, amendment: Message) -> set[str]:
        """The names and roles of the fields that an amendment takes off the order by leaving them out."""
        spec = self.dictionary.messages.get(amendment.name)
        listed = {member.name for member in spec.fields} if spec and self.amendment_is_whole else set()
        roles = self.roles.field_roles
        return {roles[name] for name in listed & roles.keys()} & _AMENDABLE | (listed - roles.keys())

    def count_fill(self, blotter: Blotter, review: Review, order: OrderRow) -> None:
        """Count a report's trade in its order. What a bust takes back and does not reopen has lapsed."""
        if review.exec_type not in _TRADE_NEWS:
            return
        before = order.filled
        self.count_trade(blotter, review, order)
        if review.exec_type in REVERSALS:
            quantity = review.view.quantity("order_qty")
            filled = order.filled if review.cum is None else review.cum
            if review.leaves is None:
                reopened = review.status in OPEN
                order.lapsed = exact(order.lapsed + (0 if reopened else before - order.filled))
            else:
                whole = order.quantity if quantity is None else quantity
                order.lapsed = max(exact(whole - filled - review.leaves), 0)

    # Drop copies and repeats

    def check_repeat(self, blotter: Blotter, event: Event, message: Message) -> None:
        view, continuity = self.roles.read(message), blotter.continuity[event.gateway]
        if continuity.expected and view.number("msg_seq_num") == continuity.expected:
            continuity.expected += 1  # it is repeated under a new number
        for report in (view.parts or (view,)) if view.role == "execution_report" else ():
            self.check_copy(blotter, self.review(blotter, event, report))

    def check_copy(self, blotter: Blotter, review: Review) -> OrderRow | None:
        """Returns the order that the copy is about."""
        view = review.view
        order = self.order_named(blotter, view)
        check_figures(review, view.quantity("order_qty"), order.lapsed if order else 0)
        known_as = self.reversed_key(view) if review.exec_type == "trade_cancel" else self.trade_key(view)
        if review.exec_type in ("trade", "trade_cancel") and (trade := blotter.trades.find(known_as)):
            check_trade(review, trade, "the original")
        elif review.exec_type == "trade" and known_as:
            self.ahead_of_its_fill(blotter, review.event, view, known_as)
        self.check_against_order(blotter, review, order)
        if order and (history := order.history):
            if not history.amended:
                checks.check_order_id(review, order)
            checks.check_copy(review, history, is_copy=True)
            keep_report(history, review)
        return order
