"""Two messages about one trade agree: a fill, and its bust, drop copy, trade report or other side."""

from collections.abc import Collection

from protocols.blotter.model import TradeRow
from protocols.checks.review import Kind, Review
from protocols.message import to_text
from protocols.role_view import NO_ID, label

DEAL = ("last_qty", "last_px")
WHOLE = (*DEAL, "instrument", "side", "order_id", "trade_id")


def check_trade(review: Review, trade: TradeRow, source: str, roles: Collection[str] = WHOLE) -> None:
    """`source` is how the earlier message is spoken of, such as "the fill"."""
    view = review.view
    instrument_role = "symbol" if view.instrument == view.text("symbol") else "security_id"
    pairs = (
        ("last_qty", view.quantity("last_qty"), trade.quantity),
        ("last_px", view.price("last_px"), trade.price),
        ("instrument", view.instrument, trade.instrument),
        ("side", label(view.text("side")), trade.side),
        ("order_id", view.text("order_id"), trade.order_id),
        ("trade_id", view.text("trade_id"), trade.trade_id if trade.matched_by_id else ""),
    )
    for role, came, known in pairs:
        if role in roles and came and known and came != known and came not in NO_ID:
            at_fault = instrument_role if role == "instrument" else role
            review.wrong(Kind.TRADE, at_fault, f"{source} says {to_text(known)}", trade.events[0])
