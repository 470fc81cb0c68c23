"""What an order's row shows: its terms and status, by the venue's latest word."""

from protocols.blotter.model import OrderRow, Status
from protocols.checks.review import Review
from protocols.role_view import NO_ID, RoleView, exact, label

STATUSES = {
    "pending_new": Status.PENDING_NEW,
    "new": Status.NEW,
    "partially_filled": Status.PART_FILLED,
    "filled": Status.FILLED,
    "done_for_day": Status.DONE_FOR_DAY,
    "canceled": Status.CANCELLED,
    "rejected": Status.REJECTED,
    "suspended": Status.SUSPENDED,
    "expired": Status.EXPIRED,
}
"""By OrdStatus, or by ExecType where a protocol has no status. For any other, the quantities tell."""


def take_status(review: Review, order: OrderRow) -> None:
    """Where a report gives no status or nothing left, as in some binary protocols, they are worked out."""
    exec_type, leaves = review.exec_type, review.leaves
    status = STATUSES.get(review.status or exec_type)
    if status is not None and leaves is not None and review.status and exec_type != "rejected":
        order.status, order.leaves = status, leaves
        return
    if exec_type == "rejected" and (order.unanswered or not order.events):
        status = Status.REJECTED
    elif not review.status and status is Status.NEW:
        status = None  # a bare acknowledgement may trail the first fill
    if status is None and not (order.live or order.unanswered or review.status):
        return
    if status is None and order.unanswered and exec_type.startswith("pending"):
        return
    if leaves is None:
        ended = status not in (None, Status.NEW, Status.PART_FILLED, Status.SUSPENDED, Status.PENDING_NEW)
        filled = order.filled if review.cum is None else review.cum
        leaves = 0 if ended else max(exact(order.quantity - order.lapsed - filled), 0)
        if exec_type == "trade" and order.live and not order.ours:
            leaves = min(leaves, order.leaves)
    order.leaves = leaves
    if status is None and order.status is Status.SUSPENDED and exec_type.startswith("pending"):
        return
    order.status = status or _status_by_quantities(order, exec_type)


def _status_by_quantities(order: OrderRow, exec_type: str) -> Status:
    if order.leaves or not order.filled:
        traded = order.filled or order.leaves < order.quantity - order.lapsed
        return Status.PART_FILLED if traded and order.leaves else Status.NEW
    return Status.FILLED if order.quantity else Status.TRADED


def describe(order: OrderRow, view: RoleView) -> None:
    fields = view.fields
    if (client_id := view.text("cl_ord_id")) not in NO_ID:
        order.client_id = client_id
    order.instrument = order.instrument or view.instrument
    order.side = order.side or label(fields.get("side", ""))
    if "ord_type" in fields:
        order.order_type = label(fields["ord_type"])
    if (quantity := view.quantity("order_qty")) is not None:
        order.quantity = quantity
    if price := view.price("price"):
        order.price = price
    if "display_qty" in fields and (view.role != "execution_report" or not order.events):
        order.display_quantity = view.quantity("display_qty")
