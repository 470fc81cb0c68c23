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


def check_trade_report(review: Review) -> None:
    """What a trade report must say of itself."""
    view = review.view
    trans_type = view.text("trade_report_trans_type")
    submitted = (view.text("trade_report_type"), trans_type) == ("submit", "new")
    cancels_new = submitted and review.exec_type == "trade_cancel"
    if cancels_new or (trans_type == "cancel" and review.exec_type == "order_status"):
        review.wrong(Kind.STATUS, "exec_type", review.stated("trade_report_trans_type"))
    sides = view.group("sides")
    if len(sides) == 2 and sides[0].text("side") == sides[1].text("side") in ("buy", "sell"):
        name = sides[0].name("side")
        stated = f"{name} is {label(sides[0].text('side'))} on both sides"
        review.wrong_field(
            Kind.TRADE, name, stated, "a trade has a buyer and a seller", (), contradiction=True
        )
