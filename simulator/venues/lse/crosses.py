"""Crosses and block trades (BTFs): agreed trades that bypass the book's queue."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from simulator.actions import action
from simulator.market import Market
from simulator.market_events import Change
from simulator.model import HOUSE, Order, Reason, RefusedError, Side, User
from simulator.venues.lse.reference import LARGE_IN_SCALE

BTF_BAND = Decimal("0.05")
"""How far from the reference price a block trade may be. The figure is the simulator's own."""


@dataclass
class Cross:
    id: str
    kind: str
    """InternalCross, InternalBTF, CommittedCross or CommittedBTF."""
    orders: list[Order]
    """The sender's own sides, as limit orders: two if internal, one if committed."""
    counterparty: str = ""


class Crosses:
    def __init__(self, market: Market) -> None:
        self._market = market
        self._committed: dict[str, Order] = {}

    def enter(self, cross: Cross) -> None:
        """An internal cross trades at once, and a committed one waits for the other firm.

        The orders' details gain CrossID and CrossType, even if the cross is then refused.
        """
        for order in cross.orders:
            order.details |= {"CrossID": cross.id, "CrossType": cross.kind}
        self._check(cross)
        first, *others = (self._market.register(order) for order in cross.orders)
        if others:
            self._trade(first, others[0])
        else:
            self._committed[cross.id] = first
            self._market.report(Change.NEW, first)

    def restore(self, waiting: Iterable[Order]) -> None:
        self._committed |= {order.details["CrossID"]: order for order in waiting}

    def cancel(self, user: User, cross_id: str, client_id: str) -> None:
        order = self._waiting(cross_id)
        self._market.cancel(self._market.find_order(order.id, user), client_id)

    @action("Enter the other firm's half of a committed cross or BTF, which then trades.")
    def match_cross(self, cross_id: str) -> None:
        order = self._waiting(cross_id)
        self._market.check_open(order.instrument)
        other = Order(HOUSE, order.instrument, order.side.opposite, order.leaves, order.price)
        self._trade(order, self._market.register(other))

    def _waiting(self, cross_id: str) -> Order:
        order = self._committed.get(cross_id)
        if order is None or not order.live:
            raise RefusedError(Reason.UNKNOWN_ORDER, f"No committed cross is waiting under the id {cross_id}")
        return order

    def _trade(self, one: Order, other: Order) -> None:
        assert one.price is not None
        self._market.trade(one, other, one.leaves, one.price, kind="cross")

    def _check(self, cross: Cross) -> None:
        internal = cross.kind.startswith("Internal")
        if not len(cross.orders) == len({order.side for order in cross.orders}) == (2 if internal else 1):
            sides = "a buy and a sell" if internal else "one side"
            raise RefusedError(Reason.OTHER, f"This type of cross needs {sides} of the firm's own")
        for order in cross.orders:
            self._market.check(order)
        order = cross.orders[0]
        if order.quantity != cross.orders[-1].quantity:
            raise RefusedError(Reason.QUANTITY, "The sides' quantities differ")
        if not self._market.trading(order.instrument):
            raise RefusedError(Reason.PHASE, "Crosses are taken in continuous trading only")
        if not internal and cross.counterparty != HOUSE.firm:
            raise RefusedError(Reason.OTHER, f"Unknown counterparty {cross.counterparty}")
        if not internal and cross.id in self._committed and self._committed[cross.id].live:
            raise RefusedError(Reason.OTHER, f"The cross id {cross.id} is in use")
        self._check_price(order, block=cross.kind.endswith("BTF"))

    def _check_price(self, order: Order, *, block: bool) -> None:
        instrument = order.instrument
        low, high = (self._market.books[instrument].best(side) for side in Side)
        if block:
            if order.quantity < LARGE_IN_SCALE:
                raise RefusedError(Reason.OTHER, f"A BTF must be for {LARGE_IN_SCALE} or more")
            low, high = instrument.reference * (1 - BTF_BAND), instrument.reference * (1 + BTF_BAND)
        if order.price is None or low is None or high is None or not low <= order.price <= high:
            raise RefusedError(Reason.PRICE, f"The price is outside the {'BTF band' if block else 'spread'}")
