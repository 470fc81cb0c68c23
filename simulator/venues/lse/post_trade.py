"""What a firm may do about a trade afterwards: cancel it on the day, or reverse it on a later one."""

from collections.abc import Collection

from simulator.fix.fields import DAY_SECONDS
from simulator.market import Market
from simulator.market_events import TradeReport
from simulator.model import HOUSE, Order, Reason, RefusedError, Side, Trade, User


class PostTrade:
    """Each request has a check of its own, because the gateway acknowledges before the outcome."""

    def __init__(self, market: Market) -> None:
        self._market = market

    def check_cancel(self, user: User, trade: Trade, sides: Collection[Side]) -> None:
        if any(trade.order(side).owner.firm != user.firm for side in sides):
            raise RefusedError(Reason.OTHER, f"That side of trade {trade.id} is not the firm's")
        if trade.busted:
            raise RefusedError(Reason.TOO_LATE, f"Trade {trade.id} is already cancelled")
        if set(sides) <= trade.details.get("asked", set()):
            raise RefusedError(Reason.TOO_LATE, "That side has already asked to cancel")

    def cancel(self, trade: Trade, sides: Collection[Side]) -> None:
        """A trade goes once both sides have asked. The house always agrees."""
        asked = trade.details.setdefault("asked", set())
        asked.update(sides, (side for side in Side if trade.order(side).owner is HOUSE))
        if len(asked) == len(Side):
            trade.details["cancelled_by_parties"] = True
            self._market.bust(trade)

    def check_contra(self, own: Order, traded_at: float, settles_at: float) -> None:
        self._market.check_quantity(own.instrument, own.quantity)
        today = self._market.context.clock() // DAY_SECONDS * DAY_SECONDS
        if own.price is None or own.price <= 0:
            raise RefusedError(Reason.PRICE, "The price must be above 0")
        if traded_at >= today:
            raise RefusedError(
                Reason.OTHER, "A contra is for an earlier day's trade: cancel today's by its id"
            )
        if settles_at < today:
            raise RefusedError(Reason.OTHER, "The settlement date has passed")

    def contra(self, own: Order, other: Order, traded_at: float, firm_trade_id: str) -> None:
        """Book a new, opposite trade. It has no orders behind it, so only a TradeReport tells of it."""
        assert own.price is not None
        number, market = next(self._market.numbers), self._market
        buy, sell = (own, other) if own.side is Side.BUY else (other, own)
        terms = own.instrument, own.price, own.quantity, buy, sell, traded_at
        details = {"FirmTradeID": firm_trade_id, "reporter": own.side}
        market.publish(
            TradeReport(Trade(number, market.trade_id(number), *terms, kind="contra", details=details))
        )
