"""Noticing that the market has left an instrument's reference price."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from protocols.blotter.model import Blotter
from protocols.message import to_decimal, to_text

STALE_TICKS = 5
"""Cases place their passive orders about twice this far from the reference."""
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
    instruments: Mapping[str, Mapping[str, Any]], blotter: Blotter, since: int
) -> StalePrice | None:
    """`since` is the journal number of the last change to the settings. Earlier fills say nothing."""
    for name, values in instruments.items():
        reference, tick = (to_decimal(values.get(key)) for key in ("reference", "tick"))
        if reference is None or not tick:
            continue
        instrument = to_text(values.get("id"))
        for price, source in _market_prices(instrument, blotter, since):
            if abs(ticks := round((price - reference) / tick)) > STALE_TICKS:
                path = f"instruments.{name}.reference"
                return StalePrice(path, instrument, reference, reference + ticks * tick, source)
            break
    return None


def _market_prices(instrument: str, blotter: Blotter, since: int) -> Iterator[tuple[Decimal, str]]:
    """The best evidence first. A fill at the limit of one of our own orders shows only what we asked."""
    if (book := blotter.books.get(instrument)) and book.published and (price := book.price):
        yield price, "the public feed has it at"
    rows = (blotter.trades[place] for place in reversed(range(len(blotter.trades))[-_ROWS_READ:]))
    trades = [row for row in rows if row.instrument == instrument and row.events and row.events[0] > since]
    ours = {order.price for trade in trades if (order := blotter.order_of(trade))}
    for trade in trades:
        if trade.price and trade.price not in ours:
            yield trade.price, "the last fill was at"
