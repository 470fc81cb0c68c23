"""What the venue says of a quote, against the quote that was sent."""

from typing import Any

from protocols.blotter.model import QuoteRow, Sent
from protocols.checks.figures import OPEN, check_figures, check_limit
from protocols.checks.review import Kind, Review
from protocols.checks.terms import check_flags, check_terms
from protocols.message import to_decimal, to_text
from protocols.role_view import Quantity, to_quantity

QUOTE_SIDES = {"buy": "bid", "sell": "offer"}
_WHAT = "the quote was sent with"
_WHOLE_QUOTE = ("symbol", "security_id", "security_id_source", "quote_type", "account")
_PRICES = ("bid_px", "offer_px")


def check_quote_status(review: Review, sent: Sent, *, fresh: bool) -> None:
    """The answer to a quote repeats its sizes. A later status gives what is left of them."""
    check_terms(
        review, sent, _WHAT, (*_WHOLE_QUOTE, *_PRICES, *(("bid_size", "offer_size") if fresh else ()))
    )
    check_flags(review, sent, _WHAT)


def check_quote_side(review: Review, quote: QuoteRow, *, whole: bool) -> None:
    """An execution report of one side. `whole` is whether every earlier report has come."""
    view, sent = review.view, quote.accepted
    check_figures(review, view.quantity("order_qty"))
    side = QUOTE_SIDES.get(view.text("side"))
    if sent is None or side is None or review.exec_type in ("rejected", "trade_cancel", "trade_correct"):
        return
    check_terms(review, sent, _WHAT, _WHOLE_QUOTE)
    check_flags(review, sent, _WHAT)
    price, size = to_decimal(sent.terms.get(f"{side}_px")), to_quantity(sent.terms.get(f"{side}_size"))
    if review.exec_type != "restated":
        as_order = {role: value for role, value in (("price", price), ("order_qty", size)) if value}
        check_terms(review, sent._replace(terms=as_order), f"the quote's {side} was sent with", as_order)
    before: Quantity = getattr(quote, f"{side}_size")
    if review.exec_type == "trade":
        check_limit(review, view.text("side"), "", [] if price is None else [price], sent.event)
        _check_left(review, sent, side, before, view.quantity("last_qty") or 0, whole=whole)
    elif review.exec_type == "new" and review.status in OPEN and size:
        _check_left(review, sent, side, size, 0, whole=True)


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
