"""Keeping an order's history, against which its next report is checked."""

from collections.abc import Collection

from protocols.blotter.model import History, OrderRow, Sent
from protocols.checks.figures import REVERSALS
from protocols.checks.orders import COPIED
from protocols.checks.review import Review
from protocols.checks.terms import PORTABLE, changed, learn_defaults, same
from protocols.role_view import NO_ID, exact, to_quantity

_REPORTS_KEPT = 20


def likeliest_amendment(history: History, review: Review) -> str:
    """The id of the one that a report answers, where it gives none. An earlier one may have been lost."""
    amendments = [name for name, request in history.requests.items() if request.role == "amend"]
    fitting = (name for name in amendments if not changed(history.requests[name].terms, review.view))
    return next(fitting, amendments[0] if amendments else "")


def amend(history: History, request: Sent, dropped: Collection[str]) -> None:
    """`dropped` are the roles and names of the fields that lapse if the amendment leaves them out."""
    old = history.sent
    if request.dictionary != old.dictionary:
        dropped = {*old.terms, *old.flags}.difference(PORTABLE)
    terms = {role: value for role, value in old.terms.items() if role not in dropped} | request.terms
    flags = {name: value for name, value in old.flags.items() if name not in dropped} | request.flags
    before, after = old.terms | old.flags, terms | flags
    history.varied.update(name for name in after if not same(name, before.get(name), after[name]))
    history.sent, history.amended = request._replace(role=old.role, terms=terms, flags=flags), True


def take_terms(history: History, review: Review, restated: set[str], computed: set[str]) -> None:
    """What the venue rightly changed, or filled in for the firm, holds from now on."""
    view, sent = review.view, history.sent
    for role in changed(sent.terms, view, restated) if restated else ():
        if role != "display_qty" or view.quantity(role):
            sent.terms[role] = view.fields[role]
            history.varied.add(role)
    if not (review.exec_type.startswith("pending") or review.status.startswith("pending")):
        learnt = learn_defaults(review, sent, computed)
        history.varied.update(learnt if history.amended else ())
    history.busted |= review.exec_type in REVERSALS
    history.acknowledged |= review.status not in ("", "pending_new")


def reconcile(history: History, review: Review, order: OrderRow, *, whole: bool, restated: bool) -> None:
    """After a break or a restatement, later reports are checked from the venue's present totals."""
    quantity = to_quantity(history.sent.terms.get("order_qty")) or 0
    if review.cum is not None:
        if not whole:
            history.unseen = max(review.cum - order.filled, 0)
    elif review.leaves is None or not review.status:
        return
    elif restated:
        order.lapsed = max(exact(quantity - order.filled - history.unseen - review.leaves), 0)
    elif not whole:
        history.unseen = max(quantity - order.lapsed - order.filled - review.leaves, 0)
    history.reconciled = review.event.number


def keep_report(history: History, review: Review) -> None:
    """For comparing with its drop copy or its original, whichever is yet to come."""
    exec_id, fields = review.view.text("exec_id"), review.view.fields
    if exec_id not in NO_ID and exec_id not in history.reports and review.exec_type != "order_status":
        history.reports[exec_id] = (
            review.event.number,
            {role: fields[role] for role in COPIED if role in fields},
        )
        if len(history.reports) > _REPORTS_KEPT:
            del history.reports[next(iter(history.reports))]
