"""What the venue says of a quote, against the quote that was sent."""

from typing import Any

from protocols.blotter.model import QuoteRow, Sent
from protocols.checks.figures import ENDED, OPEN, check_figures, check_limit
from protocols.checks.review import Kind, Review
from protocols.checks.terms import INSTRUMENT, check_flags, check_terms, may_change
from protocols.message import to_decimal, to_text
from protocols.role_view import NO_ID, Quantity, to_quantity

QUOTE_SIDES = {"buy": "bid", "sell": "offer"}
_WHAT = "the quote was sent with"
_WHOLE_QUOTE = (
    *INSTRUMENT,
    "quote_type",
    "account",
    "order_capacity",
    "account_type",
    "ord_type",
    "time_in_force",
)
_STATUSES_WITH = {"accepted": OPEN, "canceled": {"canceled", "expired"}, "expired": {"canceled", "expired"}}


def check_quote_status(review: Review, sent: Sent, *, fresh: bool) -> None:
    """The answer to a quote repeats its sizes. A later status gives what is left of them."""
    sizes = ("bid_size", "offer_size") if fresh else ()
    check_terms(review, sent, _WHAT, (*_WHOLE_QUOTE, "quote_id", "bid_px", "offer_px", *sizes))
    check_flags(review, sent, _WHAT)


def check_quote_outcome(review: Review) -> None:
    allowed = _STATUSES_WITH.get(review.view.text("quote_status"))
    if allowed and review.status in OPEN | ENDED and review.status not in allowed:
        review.wrong(Kind.STATUS, "ord_status", review.stated("quote_status"))


def check_side_terms(review: Review, sent: Sent, side: str) -> None:
    """An execution report of one side describes it as if it were an order."""
    view = review.view
    check_terms(review, sent, _WHAT, _WHOLE_QUOTE)
    check_flags(review, sent, _WHAT)
    price, size = to_decimal(sent.terms.get(f"{side}_px")), to_quantity(sent.terms.get(f"{side}_size"))
    what = f"the quote's {side} was sent with"
    as_order = {role: value for role, value in (("price", price), ("order_qty", size)) if value}
    free = may_change(review, as_order, review.exec_type)[0]
    check_terms(review, sent._replace(terms=as_order), what, as_order.keys() - free)
    for role in ("display_qty", "leaves_qty") if size else ():
        if (view.quantity(role) or 0) > (size or 0) and review.exec_type != "restated":
            review.wrong(Kind.QUANTITIES, role, f"{what} {to_text(size)}", sent.event)
    if size and review.leaves == size and review.status == "partially_filled":
        review.wrong(Kind.STATUS, "ord_status", f"all of the quote's {side} is left", sent.event)
    if review.exec_type == "trade":
        check_limit(review, view.text("side"), "", [] if price is None else [price], sent.event)


def check_quote_side(review: Review, quote: QuoteRow, *, whole: bool) -> None:
    """Against the side as it stood. `whole` is whether every earlier report has come."""
    view, sent = review.view, quote.accepted
    check_figures(review, view.quantity("order_qty"))
    side = QUOTE_SIDES.get(view.text("side"))
    if sent is None or review.exec_type == "rejected":
        return
    if side is None:
        if "side" in view.fields:
            review.wrong(Kind.TERMS, "side", "a quote has only a bid and an offer", sent.event)
        return
    check_side_terms(review, sent, side)
    order_id = quote.side_ids.get(side)
    if order_id and review.exec_type != "new" and view.text("order_id") not in (*NO_ID, order_id):
        review.wrong(Kind.ID, "order_id", f"the id of the quote's {side} is {order_id}", quote.events[-1])
    before: Quantity = getattr(quote, f"{side}_size")
    size = to_quantity(sent.terms.get(f"{side}_size")) or 0
    if review.exec_type == "trade":
        _check_left(review, sent, side, before, view.quantity("last_qty") or 0, whole=whole)
    elif review.exec_type == "new" and review.status in OPEN and size:
        _check_left(review, sent, side, size, 0, whole=True)
    elif review.exec_type == "canceled" and whole and before == size and review.cum:
        review.wrong(Kind.QUANTITIES, "cum_qty", f"none of the quote's {side} has traded", sent.event)


def _check_left(
    review: Review, sent: Sent, side: str, before: Quantity, last: Quantity, *, whole: bool
) -> None:
    had = f"the quote's {side} had {to_text(before)} left"
    if whole and last > before:
        review.wrong(Kind.OVERFILL, "last_qty", had, sent.event)
    elif whole and review.leaves is not None and review.leaves != before - last:
        traded = f" and {to_text(last)} traded" if last else ""
        review.wrong(Kind.QUANTITIES, "leaves_qty", had + traded, sent.event)


def check_quote_levels(levels: list[Review], sent: list[dict[str, Any]], event: int, *, fresh: bool) -> None:
    """A quote in depth, each level with a side, a price and a quantity. `fresh` if none has traded yet."""
    sizes = {
        (each.get("side"), to_decimal(each.get("price"))): to_quantity(each.get("order_qty")) for each in sent
    }
    for review in levels:
        side, price = review.view.text("side"), review.view.price("price")
        size, came = sizes.get((side, price)), review.view.quantity("order_qty") or 0
        if size is None:
            role = "side" if any(price == known for _, known in sizes) else "price"
            review.wrong(Kind.TERMS, role, "the quote was sent with no such level", event)
        elif came > size or (fresh and came != size):
            review.wrong(Kind.TERMS, "order_qty", f"that level was sent with {to_text(size)}", event)
