"""One instrument's resting orders, by price, then visibility, then time."""

from bisect import bisect_left, insort
from collections import OrderedDict
from collections.abc import Callable, Iterator
from decimal import Decimal
from itertools import accumulate
from typing import NamedTuple

from simulator.model import Order, Quantity, Side

_ANY_PRICE = Decimal("Infinity")


class Match(NamedTuple):
    resting: Order
    quantity: Quantity
    hidden: bool


class PriceLevel(NamedTuple):
    """One price of a ladder. Market orders waiting for an auction have none."""

    price: Decimal | None
    shown: Quantity
    hidden: Quantity
    orders: int


class _Queue:
    def __init__(self) -> None:
        # A plain dict gets slow to read from the front after many removals.
        self.lit: OrderedDict[Order, None] = OrderedDict()
        self.dark: OrderedDict[Order, None] = OrderedDict()

    def __iter__(self) -> Iterator[Order]:
        yield from self.lit
        yield from self.dark

    def parts(self) -> Iterator[Match]:
        """What is on show, then icebergs' reserves, then hidden orders."""
        yield from (Match(order, order.shown, False) for order in self.lit if order.shown)
        yield from (Match(o, o.leaves - o.shown, True) for o in self if o.leaves > o.shown)


def _price_rank(order: Order) -> Decimal:
    return _ANY_PRICE if order.book_price is None else order.book_price * order.side.sign


class Book:
    """It finds matches and changes no quantities. Remove an order before changing its `book_price`."""

    def __init__(self) -> None:
        self._levels: dict[Side, dict[Decimal, _Queue]] = {side: {} for side in Side}
        self._ranks: dict[Side, list[Decimal]] = {side: [] for side in Side}
        self._resting: set[Order] = set()

    def __contains__(self, order: Order) -> bool:
        return order in self._resting

    def __len__(self) -> int:
        return len(self._resting)

    def add(self, order: Order) -> None:
        """Put an order last at its price."""
        levels, rank = self._levels[order.side], _price_rank(order)
        if rank not in levels:
            levels[rank] = _Queue()
            insort(self._ranks[order.side], rank)
        (levels[rank].lit if order.shown else levels[rank].dark)[order] = None
        self._resting.add(order)

    def remove(self, order: Order) -> None:
        """Take an order out, if it is in."""
        if order not in self._resting:
            return
        self._resting.remove(order)
        levels, ranks, rank = self._levels[order.side], self._ranks[order.side], _price_rank(order)
        level = levels[rank]
        del (level.lit if order in level.lit else level.dark)[order]
        if not level.lit and not level.dark:
            del levels[rank], ranks[bisect_left(ranks, rank)]

    def _best_first(self, side: Side) -> Iterator[tuple[Decimal, _Queue]]:
        levels = self._levels[side]
        return ((rank, levels[rank]) for rank in reversed(self._ranks[side]))

    def orders(self, side: Side) -> Iterator[Order]:
        """In priority. Make a list of it before changing the book."""
        return (order for _, level in self._best_first(side) for order in level)

    def visible_prices(self, side: Side) -> Iterator[Decimal]:
        return (rank * side.sign for rank, level in self._best_first(side) if level.lit and rank.is_finite())

    def best(self, side: Side) -> Decimal | None:
        """The best visible price."""
        return next(self.visible_prices(side), None)

    def ladder(self, side: Side) -> Iterator[PriceLevel]:
        for rank, level in self._best_first(side):
            shown, total = sum(order.shown for order in level), sum(order.leaves for order in level)
            price = rank * side.sign if rank.is_finite() else None
            yield PriceLevel(price, shown, total - shown, len(level.lit) + len(level.dark))

    def matches(self, order: Order, may_trade: Callable[[Order, Order], bool]) -> list[Match]:
        """What an incoming order would take now. Resting orders whose minimum it misses are passed over."""
        found: list[Match] = []
        wanted, worst_rank = order.leaves, -_price_rank(order)
        for rank, level in self._best_first(order.side.opposite):
            if rank < worst_rank:
                break
            for resting, available, hidden in level.parts():
                minimum = min(resting.min_quantity, resting.leaves)
                met = wanted >= minimum or any(match.resting is resting for match in found)
                if met and may_trade(order, resting):
                    found.append(Match(resting, min(wanted, available), hidden))
                    wanted -= found[-1].quantity
                    if not wanted:
                        return found
        return found

    def uncrossing(self, reference: Decimal) -> tuple[Decimal, Quantity] | None:
        """The auction's price and volume: most traded, then least left over, then nearest the reference."""
        sizes = {
            side: {level.price: level.shown + level.hidden for level in self.ladder(side)} for side in Side
        }
        prices = sorted({reference, *(price for side in Side for price in sizes[side] if price is not None)})

        def willing(side: Side, in_order: list[Decimal]) -> list[Quantity]:
            at_each = (sizes[side].get(price, 0) for price in in_order)
            return list(accumulate(at_each, initial=sizes[side].get(None, 0)))[1:]

        demand, supply = willing(Side.BUY, prices[::-1])[::-1], willing(Side.SELL, prices)
        volume, _, _, price = max(
            (min(bought, sold), -abs(Decimal(bought - sold)), -abs(price - reference), price)
            for price, bought, sold in zip(prices, demand, supply, strict=True)
        )
        return (price, volume) if volume else None
