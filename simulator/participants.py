"""The lively mode's other traders. They keep a thin book around a drifting price, and trade now and then."""

from dataclasses import dataclass, field

from simulator.market import Market
from simulator.model import HOUSE, Instrument, Matching, Order, RefusedError, Side

SECONDS_BETWEEN_MOVES = (1.0, 4.0)
MOST_DRIFT_TICKS = 4
HALF_SPREAD_TICKS = (2, 4)
ORDERS_A_SIDE = 3
TRADING_MOVES = 0.3
"""The share of moves in which somebody takes the best bid or offer."""
REACTION_SECONDS = 30
"""How long a member's order rests before anybody here trades with it. A test market is slow."""


@dataclass
class _Interest:
    """The other traders' view of one instrument, in ticks, and their orders in it."""

    instrument: Instrument
    drift: int = 0
    half_spread: int = 0
    orders: list[Order] = field(default_factory=list)


class Participants:
    def __init__(self, market: Market) -> None:
        self._market, self._chance = market, market.context.lively.traders
        self._interests = [_Interest(instrument) for instrument in market.shared_instruments()]
        self._first_seen: dict[Order, float] = {}

    def start(self) -> None:
        for interest in self._interests:
            interest.half_spread = self._chance.randint(*HALF_SPREAD_TICKS)
            self._drift(interest, self._chance.randint(-MOST_DRIFT_TICKS, MOST_DRIFT_TICKS))
        if self._interests:
            self._move_later()

    def _move_later(self) -> None:
        self._market.context.later(self._chance.uniform(*SECONDS_BETWEEN_MOVES), self._move)

    def _move(self) -> None:
        self._move_later()
        market, now = self._market, self._market.context.clock()
        self._first_seen = {order: self._first_seen.get(order, now) for order in market.live.values()}
        interest = self._chance.choice(self._interests)
        instrument = interest.instrument
        if market.phases[instrument.phase] is not Matching.CONTINUOUS or instrument.halted:
            return
        if self._chance.random() < TRADING_MOVES:
            self._take_best(interest)
        step = self._chance.choice((-1, 1))
        self._drift(interest, step if abs(interest.drift + step) <= MOST_DRIFT_TICKS else -step)

    def _drift(self, interest: _Interest, ticks: int) -> None:
        interest.drift += ticks
        if self._market.is_dark(interest.instrument):
            self._market.move_reference(interest.instrument, ticks)
        else:
            self._requote(interest)

    def _requote(self, interest: _Interest) -> None:
        instrument = interest.instrument
        middle = (instrument.reference // instrument.tick + interest.drift) * instrument.tick
        wanted = [
            (side, middle - side.sign * (interest.half_spread + level) * instrument.tick)
            for side in Side
            for level in range(ORDERS_A_SIDE)
        ]
        self._market.mass_cancel(o for o in interest.orders if (o.side, o.price) not in wanted)
        interest.orders = [order for order in interest.orders if order.live]
        for side, price in wanted:
            if not any((order.side, order.price) == (side, price) for order in interest.orders):
                size = self._chance.randint(1, 9) * 100 * instrument.lot
                self._enter(interest, Order(HOUSE, instrument, side, size, price))

    def _take_best(self, interest: _Interest) -> None:
        instrument, side = interest.instrument, self._chance.choice(list(Side))
        best = next(self._market.books[instrument].orders(side.opposite), None)
        if best and best.shown and not self._market.is_dark(instrument):
            size = min(best.shown, self._chance.randint(1, 3) * 100 * instrument.lot)
            self._enter(interest, Order(HOUSE, instrument, side, size, best.book_price))

    def _enter(self, interest: _Interest, order: Order) -> None:
        market, now = self._market, self._market.context.clock()
        order.book_price = order.price
        for match in market.books[order.instrument].matches(order, market.may_trade):
            rested = now - self._first_seen.get(match.resting, now)
            if match.resting.owner is not HOUSE and rested < REACTION_SECONDS:
                return
        try:
            interest.orders.append(market.submit(order))
        except RefusedError:
            return  # such as a price of zero: the venue's rules bind these traders too
