"""An execution report or cancel reject, against the order that was sent and the reports before it."""

from collections.abc import Collection

from protocols.blotter.model import History, OrderRow, Sent, Status
from protocols.checks.figures import ENDED, OPEN, REVERSALS, check_average, check_limit
from protocols.checks.review import Kind, Review
from protocols.checks.terms import IDENTITY, ORDER_TERMS, changed, check_flags, check_terms, same
from protocols.message import to_decimal, to_text
from protocols.role_view import NO_ID, label, to_quantity

_ENDINGS = {
    Status.FILLED: {"filled"},
    Status.CANCELLED: {"canceled"},
    Status.EXPIRED: {"expired", "canceled"},
    Status.REJECTED: {"rejected"},
}
_MAY_REOPEN = REVERSALS | {"restated"}
_NEWS_OF_LIFE = frozenset({"trade", "replaced", "suspended", "triggered"})
COPIED = (
    *(*ORDER_TERMS, "display_qty", "order_id", "cl_ord_id", "orig_cl_ord_id", "exec_type", "ord_status"),
    *("cum_qty", "leaves_qty", "last_qty", "last_px", "trade_id", "exec_ref_id"),
)


def check_order_terms(review: Review, history: History, free: Collection[str]) -> None:
    """`free` are the roles of what the venue may change here."""
    sent = history.sent
    what = "the order was amended to" if history.amended else "the order was sent with"
    roles = [role for role in ORDER_TERMS if role not in free]
    if review.exec_type == "rejected" and not review.view.quantity("order_qty"):
        roles = [role for role in roles if role != "order_qty"]
    if review.exec_type == "pending_replace" or review.status == "pending_replace":
        # Venues differ on whether a pending amendment shows the old terms or the new.
        for request in history.requests.values():
            proposed = {role for role in roles if role in request.terms}
            roles = [
                role for role in roles if role not in proposed or changed(request.terms, review.view, [role])
            ]
    else:
        check_flags(review, sent, what, free)
    check_terms(review, sent, what, roles)
    immediate = review.view.fields.get("time_in_force") in ("ioc", "fok")
    if immediate and "time_in_force" in roles and "time_in_force" not in sent.terms:
        _check_default_time_in_force(review, sent)
    if "display_qty" not in free:
        _check_display(review, sent, what)


def _check_default_time_in_force(review: Review, sent: Sent) -> None:
    """Venues have defaults of their own for how long an order rests, and for a market order."""
    if sent.terms.get("ord_type") == "limit" and sent.dictionary == review.dictionary.title:
        review.wrong(
            Kind.TERMS, "time_in_force", "the order was sent with none, and so was to rest", sent.event
        )


def _check_display(review: Review, sent: Sent, what: str) -> None:
    """A report gives the size that was asked for, or what is left of it on show."""
    asked, shown = to_quantity(sent.terms.get("display_qty")), review.view.quantity("display_qty")
    quantity = to_quantity(sent.terms.get("order_qty")) or 0
    if shown is None or review.exec_type in ("pending_replace", "rejected"):
        return
    if asked is None:
        if quantity and shown > quantity:
            review.wrong(Kind.TERMS, "display_qty", f"the order is for {to_text(quantity)}", sent.event)
        return
    fresh = review.exec_type == "new" and review.status == "new" and review.leaves
    iceberg = asked < quantity
    if shown > asked or (fresh and shown < asked and (iceberg or shown)):
        review.wrong(Kind.TERMS, "display_qty", f"{what} {to_text(asked)}", sent.event)
    elif review.leaves and review.leaves < shown < asked:
        review.wrong(Kind.QUANTITIES, "display_qty", review.stated("leaves_qty"))


def check_same_order(review: Review, order: OrderRow) -> None:
    """Of an order that the firm did not enter, only the earlier reports tell."""
    view = review.view
    if order.side and "side" in view.fields and label(view.fields["side"]) != order.side:
        review.wrong(Kind.TERMS, "side", f"an earlier report said {order.side}", *order.events[:1])


def check_ids(
    review: Review, order: OrderRow, history: History, known: Collection[str], *, asked: bool
) -> None:
    """`known` are the roles of the client ids that are the firm's. `asked` if a mass cancel is under way."""
    view = review.view
    awaited = {"canceled": "cancel", "replaced": "amend"}.get(review.exec_type)
    requests = [request for request in history.requests.values() if request.role == awaited]
    # Another user or the staff may cancel or amend an order under an id of their own.
    by_another = awaited and not (requests or asked) and "orig_cl_ord_id" in known
    cancelling = asked or any(request.role == "cancel" for request in history.requests.values())
    if review.status == "pending_cancel" and review.exec_type == "replaced" and not cancelling:
        review.wrong(Kind.STATUS, "ord_status", "no cancel was sent", history.sent.event)
    for role in ("cl_ord_id", "orig_cl_ord_id"):
        if view.text(role) not in NO_ID and role not in known and not (by_another and role == "cl_ord_id"):
            due = requests[0].terms.get(role, order.client_id) if requests else order.client_id
            review.wrong(Kind.ID, role, f"the firm's id is {due}", history.sent.event)


def check_order_id(review: Review, order: OrderRow) -> None:
    if order.order_id not in NO_ID and review.view.text("order_id") not in (*NO_ID, order.order_id):
        review.wrong(Kind.ID, "order_id", f"the order's id is {order.order_id}", order.events[-1])


def check_unasked_amendment(review: Review, history: History) -> None:
    """The staff or another user may amend an order, but not one that is yet to be accepted."""
    if not history.acknowledged and review.status:
        review.wrong(
            Kind.STATUS, "exec_type", "the order is new, and no amendment was sent", history.sent.event
        )


def check_sequence(review: Review, order: OrderRow) -> None:
    """The status follows from the one before. Only a bust or a restatement brings an order back."""
    endings, exec_type = _ENDINGS.get(order.status), review.exec_type
    if endings is None or exec_type in _MAY_REOPEN or exec_type == "rejected":
        return
    because = f"the order was already {order.status.lower()}"
    if review.status in OPEN | ENDED and review.status not in endings:
        # A request for the status of a finished order may be answered as if it were unknown.
        if not (exec_type == "order_status" and review.status == "rejected"):
            review.wrong(Kind.STATUS, "ord_status", because, order.events[-1])
    elif exec_type in _NEWS_OF_LIFE and order.status is not Status.FILLED:
        review.wrong(Kind.STATUS, "exec_type", because, order.events[-1])


def check_totals(
    review: Review, order: OrderRow, history: History, *, whole: bool, free: Collection[str]
) -> None:
    """`order.filled` has this report's fill in it. `whole` is whether every earlier report has come."""
    cum, leaves, status, sent = review.cum, review.leaves, review.status, history.sent
    quantity, filled = to_quantity(sent.terms.get("order_qty")), order.filled + history.unseen
    fills = f"the fills add up to {to_text(filled)}" if filled else "nothing has been filled"
    if review.exec_type == "trade" and quantity and order.filled > quantity:
        over = f"that makes {to_text(order.filled)} filled of an order for {to_text(quantity)}"
        review.wrong(Kind.OVERFILL, "last_qty", over, sent.event)
    if cum is not None:
        if cum < order.filled or (whole and cum != filled):
            review.wrong(Kind.QUANTITIES, "cum_qty", fills, *order.events[-1:])
    elif quantity and (status in OPEN or status == "filled") and status != "pending_new":
        due = quantity - order.lapsed - filled
        exact = whole and "order_qty" not in free and review.exec_type not in REVERSALS
        left = 0 if status == "filled" else leaves
        if left is not None and (left > quantity - order.filled or (exact and left != due)):
            role = "ord_status" if leaves is None else "leaves_qty"
            review.wrong(
                Kind.QUANTITIES, role, f"the order is for {to_text(quantity)} and {fills}", sent.event
            )
        elif whole and not order.lapsed and status == ("new" if filled else "partially_filled"):
            review.wrong(Kind.STATUS, "ord_status", fills, *order.events[-1:])
    ended_early = review.exec_type in ("canceled", "expired")
    if ended_early and order.filled and sent.terms.get("time_in_force") == "fok" and not history.busted:
        review.wrong(Kind.QUANTITIES, "exec_type", f"the order was fill or kill and {fills}", sent.event)
    if whole and not history.unseen and order.filled and history.value is not None:
        check_average(review, history.value / order.filled)


def check_fill_price(review: Review, history: History) -> None:
    requests = [history.sent, *(each for each in history.requests.values() if each.role == "amend")]
    limits = [to_decimal(each.terms.get("price")) for each in requests]
    if limits[0] is not None:
        terms, known = history.sent.terms, [limit for limit in limits if limit is not None]
        check_limit(review, terms.get("side", ""), terms.get("ord_type", ""), known, history.sent.event)


def check_cancel_reject(review: Review, order: OrderRow, request: Sent, *, whole: bool) -> None:
    view, asked = review.view, "a cancel" if request.role == "cancel" else "an amendment"
    if view.text("cxl_rej_response_to") in {"cancel", "amend"} - {request.role}:
        review.wrong(Kind.TERMS, "cxl_rej_response_to", f"the request was {asked}", request.event)
    check_terms(review, request, "the request was sent with", (*IDENTITY, "orig_cl_ord_id"))
    check_order_id(review, order)
    if review.status == "partially_filled" and not order.filled and whole:
        review.wrong(Kind.STATUS, "ord_status", "nothing has been filled", request.event)
    # OrdStatus is Rejected where the venue no longer knows the order.
    if review.status in OPEN and order.status in _ENDINGS:
        review.wrong(
            Kind.STATUS, "ord_status", f"the order was already {order.status.lower()}", request.event
        )


def check_copy(review: Review, history: History, *, is_copy: bool) -> None:
    """A drop copy or a repeat and its original, whichever comes second."""
    if other := history.reports.get(review.view.text("exec_id")):
        number, fields = other
        source = "the original" if is_copy else "its drop copy"
        for role in COPIED:
            if (
                role in fields
                and role in review.view.fields
                and not same(role, fields[role], review.view.fields[role])
            ):
                review.wrong(Kind.COPY, role, f"{source} says {review.shown(role, fields[role])}", number)
