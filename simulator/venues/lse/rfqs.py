"""Requests for quote. An answer is an off-book Quote whose details hold its `rfq`."""

from collections.abc import Collection
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from simulator.actions import action
from simulator.market import Market
from simulator.model import (
    HOUSE,
    Instrument,
    Order,
    OrderType,
    Quantity,
    Quote,
    Reason,
    RefusedError,
    Side,
    Status,
    User,
    both_sides,
)

LIFE_SECONDS = 900.0
"""Long enough for a person to walk through one, so the pace does not shorten it."""
RFQ_OVER = "The request for quote is over"


@dataclass(eq=False)
class Rfq:
    owner: User
    instrument: Instrument
    side: Side | None
    quantity: Quantity
    client_id: str = ""
    limit: Decimal | None = None
    automatic: bool = False
    delay_seconds: float = 0
    min_quotes: int = 1
    expires_at: float | None = None
    details: dict[str, Any] = field(default_factory=dict)
    """As an order's. The requester's fill carries them."""
    id: str = ""
    makers: list[User] = field(default_factory=list)
    """Those asked who have not declined."""


@dataclass(slots=True)
class RfqOpened:
    """For the requester, and for each of the makers."""

    rfq: Rfq


@dataclass(slots=True)
class RfqDeclined:
    rfq: Rfq
    maker: User


@dataclass(slots=True)
class RfqEnded:
    rfq: Rfq
    outcome: str
    """End or Expired."""


class Rfqs:
    def __init__(self, market: Market) -> None:
        self._market = market
        self.makers: list[User] = []
        """The users who are sent the house's requests. Each trading gateway adds its own."""
        self._open: dict[str, Rfq] = {}

    def find(self, rfq_id: str, requester: User | None = None) -> Rfq:
        rfq = self._open.get(rfq_id)
        if rfq is None or requester not in (None, rfq.owner):
            raise RefusedError(Reason.UNKNOWN_ORDER, f"No open request for quote has the id {rfq_id}")
        return rfq

    def request(self, rfq: Rfq) -> None:
        market, now = self._market, self._market.context.clock()
        market.check(self._order(rfq, rfq.side or Side.BUY, rfq.quantity, rfq.client_id))
        rfq.expires_at = rfq.expires_at or now + LIFE_SECONDS
        if rfq.expires_at <= now:
            raise RefusedError(Reason.EXPIRY, "The expiry time has passed")
        if not market.trading(rfq.instrument):
            raise RefusedError(Reason.PHASE, "Requests for quote are taken in continuous trading only")
        if rfq.automatic and rfq.side is None:
            raise RefusedError(Reason.OTHER, "An automatic request needs a side")
        if len(rfq.client_id) > 10:
            raise RefusedError(Reason.OTHER, "The request's id is over 10 characters")
        rfq.id = market.order_id(next(market.numbers))[-10:]
        rfq.makers = [user for user in (HOUSE, *self.makers) if user.firm != rfq.owner.firm]
        self._open[rfq.id] = rfq
        market.context.later(rfq.expires_at - now, lambda: self.end(rfq, "Expired"))
        market.publish(RfqOpened(rfq))

    def quote(self, rfq: Rfq, quote: Quote) -> None:
        self._check_asked(rfq, quote.owner)
        if quote.instrument is not rfq.instrument:
            raise RefusedError(Reason.OTHER, "The quote is not in the instrument asked for")
        quote.slot, quote.on_book, quote.details["rfq"] = rfq.id, False, rfq
        for order in quote.sides:
            order.details["RFQID"] = rfq.id
        self._market.enter_quote(quote)
        if rfq.automatic:
            context = self._market.context
            context.later(max(rfq.delay_seconds, 1) * context.pace, lambda: self._complete(rfq))

    def decline(self, rfq: Rfq, maker: User) -> None:
        self._check_asked(rfq, maker)
        rfq.makers.remove(maker)
        for quote in self._quotes(rfq):
            if quote.owner is maker:
                self._market.withdraw_quote(quote, RFQ_OVER)
        self._market.publish(RfqDeclined(rfq, maker))

    def hit(
        self,
        rfq: Rfq,
        client_id: str = "",
        side: Side | None = None,
        quantity: Quantity = 0,
        limit: Decimal | None = None,
        quote_ids: Collection[str] = (),
    ) -> None:
        """Trade with the best quote, or with the one that has any of `quote_ids`, and end the request."""
        side, market = side or rfq.side, self._market
        if side is None or rfq.side not in (None, side):
            raise RefusedError(Reason.OTHER, "The side is missing, or is not the request's")
        market.check_open(rfq.instrument)
        best = self._best(rfq, side, limit or rfq.limit, quote_ids)
        if best is None or best.price is None:
            raise RefusedError(Reason.OTHER, "No quote fits the side, price and id")
        most = min(rfq.quantity, best.leaves)
        if not 0 <= quantity <= most:
            raise RefusedError(Reason.QUANTITY, f"The quantity must be from 1 to {most}")
        order = market.register(self._order(rfq, side, quantity or most, client_id or rfq.client_id))
        market.trade(order, best, order.quantity, best.price, kind="rfq", aggressor=side)
        self.end(rfq)

    def end(self, rfq: Rfq, outcome: str = "End") -> None:
        if self._open.pop(rfq.id, None):
            for quote in self._quotes(rfq):
                self._market.withdraw_quote(quote, RFQ_OVER, Status.EXPIRED)
            self._market.publish(RfqEnded(rfq, outcome))

    @action("Send the firm a request for quote, as another firm would.")
    def send_rfq(self, instrument: str, side: Side, quantity: Quantity) -> dict[str, Any]:
        rfq = Rfq(HOUSE, self._market.find_instrument(instrument), side, quantity)
        self.request(rfq)
        return {"rfq_id": rfq.id}

    @action("Answer the firm's request for quote on both sides, inside the spread.")
    def quote_rfq(self, rfq_id: str) -> None:
        rfq = self.find(rfq_id)
        instrument, tick = rfq.instrument, rfq.instrument.tick
        middle = (self._market.midpoint(instrument) or instrument.reference) // tick * tick
        sides = both_sides(HOUSE, instrument, rfq.quantity, middle - tick, middle + tick)
        self.quote(rfq, Quote(HOUSE, instrument, "", sides))

    @action("Trade with the firm's answer to a request that the staff sent.")
    def hit_quote(self, rfq_id: str) -> None:
        self.hit(self.find(rfq_id, HOUSE))

    def _order(self, rfq: Rfq, side: Side, quantity: Quantity, client_id: str) -> Order:
        details = {**rfq.details, "RFQID": rfq.id}
        return Order(
            rfq.owner, rfq.instrument, side, quantity, None, client_id, OrderType.MARKET, details=details
        )

    def _check_asked(self, rfq: Rfq, maker: User) -> None:
        if maker not in rfq.makers:
            raise RefusedError(
                Reason.OTHER, f"{maker.name} was not asked to quote for {rfq.id}, or has declined"
            )

    def _quotes(self, rfq: Rfq) -> list[Quote]:
        return [quote for quote in self._market.quotes.values() if quote.slot == rfq.id]

    def _best(self, rfq: Rfq, side: Side, limit: Decimal | None, quote_ids: Collection[str]) -> Order | None:
        offered = [
            (order.price * side.sign, order.number, order)
            for quote in self._quotes(rfq)
            if not quote_ids or any(half.id in quote_ids for half in quote.sides)
            if (order := quote.side(side.opposite)) and order.live and order.price is not None
            if limit is None or (limit - order.price) * side.sign >= 0
        ]
        return min(offered)[2] if offered else None

    def _complete(self, rfq: Rfq) -> None:
        enough = len(self._quotes(rfq)) >= rfq.min_quotes and self._market.trading(rfq.instrument)
        if enough and rfq.side and self._best(rfq, rfq.side, rfq.limit, ()):
            self.hit(rfq)
