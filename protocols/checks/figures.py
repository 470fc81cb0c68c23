"""What one execution report must say of itself, whoever's order it is about."""

from decimal import Decimal

from protocols.checks.review import Kind, Review
from protocols.checks.terms import may_change
from protocols.message import to_text
from protocols.role_view import Quantity

ENDED = frozenset({"filled", "canceled", "expired", "rejected"})
OPEN = frozenset({"new", "active", "partially_filled", "replaced", "suspended", "pending_new", "stopped"})
REVERSALS = frozenset({"trade_cancel", "trade_correct"})
BUYS = frozenset({"buy", "buy_minus"})
SELLS = frozenset({"sell", "sell_plus", "sell_short", "sell_short_exempt"})
_PENDING = frozenset({"pending_cancel", "pending_replace"})
_WORKING = (OPEN - {"pending_new"}) | _PENDING
_KNOWN = ENDED | OPEN | _PENDING | {"done_for_day"}
_STATUSES_AFTER = {
    "pending_new": {"pending_new"},
    "new": _WORKING,
    "suspended": {"suspended"} | _PENDING,
    "triggered": _WORKING,
    "replaced": _WORKING | {"filled"},
    "pending_replace": _WORKING | {"pending_new"},
    "pending_cancel": _WORKING | {"pending_new"},
    "trade": {"partially_filled", "filled", "active", "suspended", "stopped"} | _PENDING,
    "canceled": {"canceled"},
    "expired": {"expired", "canceled"},
    "done_for_day": {"done_for_day"},
    **dict.fromkeys(REVERSALS, _KNOWN - {"rejected", "pending_new"}),
}
"""By ExecType, after FIX's order state matrices. A reject, a restatement or a status may have any."""
_ENDS_EARLY = frozenset({"canceled", "expired", "rejected", "done_for_day", "calculated"})
_CENT, _AVERAGE_TOLERANCE = Decimal("0.01"), Decimal("0.00001")
_MISMATCHED_FILLS = frozenset({("partial_fill", "filled"), ("fill", "partially_filled")})
"""Up to FIX 4.2, ExecType also says whether a fill is the last."""
_NO_LIMIT = frozenset({"market", "stop", "market_on_close", "market_if_touched", "market_to_limit"})


def check_figures(review: Review, quantity: Quantity | None, lapsed: Quantity = 0) -> None:
    """`quantity` is the order's, and `lapsed` what an earlier bust took from it for good."""
    exec_type, status, cum, leaves = review.exec_type, review.status, review.cum, review.leaves
    if cum is None or leaves is None:
        _check_numbers(review, "cum_qty", "leaves_qty")
    last = review.view.quantity("last_qty") if exec_type == "trade" else None
    if exec_type == "trade" and (last is None or review.view.price("last_px") is None):
        _check_deal_is_given(review)
    unfit = status in _KNOWN and status not in _STATUSES_AFTER.get(exec_type, _KNOWN)
    if unfit or (
        exec_type == "trade" and (review.view.fields.get("stated_exec_type"), status) in _MISMATCHED_FILLS
    ):
        review.wrong(Kind.STATUS, "ord_status", review.stated("exec_type"))
    if last is not None:
        _check_fill(review, last, quantity)
    elif (
        exec_type in REVERSALS
        and "exec_trans_type" in review.view.fields
        and "exec_ref_id" not in review.view.fields
    ):
        review.wrong(Kind.ID, "exec_trans_type", "the report names no earlier fill")
    if status == "pending_new" and not leaves:
        leaves = None  # some venues count nothing as open until they have accepted it
    if leaves is not None:
        _check_leaves(review, leaves, quantity)
    if cum is None:
        return
    if cum < 0 or (cum and status in ("new", "pending_new", "rejected") and exec_type != "rejected"):
        review.wrong(Kind.QUANTITIES, "cum_qty", review.stated("ord_status"))
    elif not cum and status == "partially_filled" and not lapsed:
        review.wrong(Kind.STATUS, "ord_status", review.stated("cum_qty"))
    elif quantity and cum > quantity:
        review.wrong(Kind.OVERFILL, "cum_qty", f"the order is for {to_text(quantity)}")
    elif quantity and status not in _ENDS_EARLY and exec_type != "rejected":
        total = cum + (leaves or 0)
        known = leaves is not None or status == "filled"
        short = total < quantity and exec_type not in REVERSALS
        if known and (short or total > quantity) and total != quantity - lapsed:
            left = "" if leaves is None else f"{review.stated('leaves_qty')} and "
            review.wrong(Kind.QUANTITIES, "cum_qty", f"{left}the order is for {to_text(quantity)}")


def _check_numbers(review: Review, *roles: str) -> None:
    """Of figures that could not be read."""
    for role in roles:
        if role in review.view.fields and review.view.quantity(role) is None:
            review.wrong(Kind.QUANTITIES, role, "that is not a number")


def _check_deal_is_given(review: Review) -> None:
    fields = review.view.fields
    for role in ("last_qty", "last_px"):
        if review.view.price(role) is not None:
            continue
        if role in fields:
            review.wrong(Kind.QUANTITIES, role, "that is not a number")
        else:
            name, because = review.view.name(role), "the report is of a fill"
            review.wrong_field(Kind.QUANTITIES, name, f"{name} is absent", because, (), contradiction=False)


def _check_fill(review: Review, last: Quantity, quantity: Quantity | None) -> None:
    view = review.view
    if last <= 0:
        review.wrong(Kind.QUANTITIES, "last_qty", "the report is of a fill")
    elif review.cum is not None and last > review.cum:
        review.wrong(Kind.QUANTITIES, "last_qty", review.stated("cum_qty"))
    elif quantity and last + (review.leaves or 0) > quantity:
        left = f"{review.stated('leaves_qty')} and " if review.leaves else ""
        review.wrong(Kind.OVERFILL, "last_qty", f"{left}the order is for {to_text(quantity)}")
    elif "avg_px" in view.fields and last in (review.cum, quantity) and (price := view.price("last_px")):
        check_average(review, price)


def check_average(review: Review, average: Decimal) -> None:
    """Many venues send 0 for "not worked out", and all round it."""
    if stated := review.view.price("avg_px"):
        last_place = Decimal(1).scaleb(int(stated.as_tuple().exponent))
        if abs(stated - average) > max(min(last_place, _CENT), abs(average) * _AVERAGE_TOLERANCE):
            review.wrong(Kind.AVERAGE, "avg_px", f"the fills average {round(float(average), 8):.12g}")


def _check_leaves(review: Review, leaves: Quantity, quantity: Quantity | None) -> None:
    status = review.status
    if leaves < 0:
        review.wrong(Kind.QUANTITIES, "leaves_qty", "what is open cannot be less than nothing")
    elif leaves and status in ENDED:
        # FIX lets a rejected order's report give the whole quantity as open.
        allowed = "leaves_qty" in may_change(review, {}, review.exec_type)[0]
        if not (allowed or (status == "rejected" and leaves == quantity)):
            review.wrong(Kind.QUANTITIES, "leaves_qty", review.stated("ord_status"))
    elif not leaves and status in OPEN and quantity and review.exec_type not in REVERSALS:
        review.wrong(Kind.QUANTITIES, "leaves_qty", review.stated("ord_status"))
    elif quantity and leaves > quantity:
        review.wrong(Kind.QUANTITIES, "leaves_qty", f"the order is for {to_text(quantity)}")


def check_limit(review: Review, side: str, ord_type: str, limits: list[Decimal], *earlier: int) -> None:
    """While an amendment is on its way there are several limits, and a fill need only keep to one."""
    price = review.view.price("last_px")
    if price is None or not limits or ord_type in _NO_LIMIT:
        return
    if price <= 0 < min(limits):
        review.wrong(Kind.THROUGH_LIMIT, "last_px", f"the order's price was {min(limits):f}", *earlier)
    elif side in BUYS and price > max(limits):
        review.wrong(
            Kind.THROUGH_LIMIT, "last_px", f"the limit was to buy at {max(limits):f} at most", *earlier
        )
    elif side in SELLS and price < min(limits):
        review.wrong(
            Kind.THROUGH_LIMIT, "last_px", f"the limit was to sell at {min(limits):f} at least", *earlier
        )
