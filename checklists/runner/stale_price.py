"""Noticing that the market has left an instrument's reference price."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice
from typing import Any

from protocols.blotter.model import Blotter
from protocols.message import to_decimal, to_text

STALE_TICKS = 7
"""Cases place passive orders about ten ticks from the reference, so the warning comes before they trade."""
_ROWS_READ = 20


@dataclass(frozen=True)
class StalePrice:
    path: str
    """The setting to change."""
    instrument: str
    reference: Decimal
    suggested: Decimal
    source: str

    @property
    def text(self) -> str:
        return (
            f"The reference price of {self.instrument} is {to_text(self.reference)}, "
            f"but {self.source} {to_text(self.suggested)}."
        )


def stale_price(
    instruments: Mapping[str, Mapping[str, Any]], blotter: Blotter, since: int, *, by_feed: bool
) -> StalePrice | None:
    """`since` is a journal number. Fills up to it say nothing."""
    for name, values in instruments.items():
        reference, tick = (to_decimal(values.get(key)) for key in ("reference", "tick"))
        if reference is None or not tick:
            continue
        instrument = to_text(values.get("id"))
        for price, source in _prices_beyond(reference, instrument, blotter, since, by_feed=by_feed):
            if abs(ticks := round((price - reference) / tick)) > STALE_TICKS:
                path = f"instruments.{name}.reference"
                return StalePrice(path, instrument, reference, reference + ticks * tick, source)
    return None


def _prices_beyond(
    reference: Decimal, instrument: str, blotter: Blotter, since: int, *, by_feed: bool
) -> Iterator[tuple[Decimal, str]]:
    """Prices which show that the reference is outside the spread. A wide spread around it is no sign."""
    rows = (blotter.trades[place] for place in reversed(range(len(blotter.trades))[-_ROWS_READ:]))
    trades = [row for row in rows if row.instrument == instrument and row.events and row.events[0] > since]
    fills = [(trade.price, order) for trade in trades if trade.price and (order := blotter.order_of(trade))]
    # The limit of one of our own orders shows only what we asked.
    ours = {order.price for _, order in fills}
    book = blotter.books.get(instrument) if by_feed else None
    if not (book and book.published) and all(price in ours for price, _ in fills):
        return  # as usual, and finding the live orders of a long run is slow
    ours |= {order.price for order in islice(blotter.orders.live(), _ROWS_READ)}
    if book and book.published and (price := book.price):
        bids, offers = (
            [level.price for level in side if level.price not in ours] for side in (book.bids, book.offers)
        )
        if bids and offers and not bids[0] <= reference <= offers[0]:
            yield price, "the public feed has it at"
    for price, order in [fill for fill in fills if fill[0] not in ours][:1]:
        if order.is_buy == (price < reference):
            yield price, "the last fill was at"
