"""An instrument's public book and last price, from FIX market data or a venue's own feed."""

from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from protocols.role_view import Quantity, RoleView, exact

MARKET_DATA = frozenset({"market_data_snapshot", "market_data_incremental", "top_of_book"})
_SIDES = ("bid", "offer")


class Level(NamedTuple):
    price: Decimal
    size: Quantity
    entries: int
    """How many orders, or entries of the feed, make it up."""


class Entry(NamedTuple):
    side: str
    price: Decimal | None
    size: Quantity


@dataclass(slots=True)
class Book:
    entries: dict[Hashable, Entry] = field(default_factory=dict)
    """By the feed's id for each, or else by side and price."""
    last_price: Decimal | None = None
    published: bool = False
    """Whether a feed has told of it. Otherwise only the firm's own fills have."""

    @property
    def bids(self) -> list[Level]:
        """The best first."""
        return self._levels("bid")[::-1]

    @property
    def offers(self) -> list[Level]:
        """The best first."""
        return self._levels("offer")

    @property
    def price(self) -> Decimal | None:
        """The last trade's, unless the book has moved away from it or there is none: then the middle."""
        bids, offers, last = self.bids, self.offers, self.last_price
        if not (bids and offers) or (last is not None and bids[0].price <= last <= offers[0].price):
            return last
        return (bids[0].price + offers[0].price) / 2

    def _levels(self, side: str) -> list[Level]:
        sizes: dict[Decimal, Quantity] = {}
        counts = Counter[Decimal]()
        for entry in self.entries.values():
            if entry.side == side and entry.price is not None:
                sizes[entry.price] = exact(sizes.get(entry.price, 0) + entry.size)
                counts[entry.price] += 1
        return [Level(price, sizes[price], counts[price]) for price in sorted(sizes)]

    def traded(self, price: Decimal | None) -> None:
        self.last_price = price or self.last_price

    def update(self, entry: RoleView) -> None:
        """Take one entry of a snapshot or an incremental refresh."""
        kind, action = entry.text("md_entry_type"), entry.text("md_update_action")
        price, size = entry.price("md_entry_px"), entry.quantity("md_entry_size")
        if kind == "trade":
            self.traded(None if action == "delete" else price)
        elif kind == "empty_book":
            self.entries.clear()
        elif not kind or kind in _SIDES:
            key = entry.text("md_entry_id") or (kind, price)
            before = self.entries.pop(entry.text("md_entry_ref_id") or self._key_at(entry) or key, None)
            if before:
                kind, price = kind or before.side, before.price if price is None else price
                size = before.size if size is None else size
            if kind and action != "delete" and size != 0:
                self.entries[key] = Entry(kind, price or None, size or 0)

    def _key_at(self, entry: RoleView) -> Hashable | None:
        """A feed by price level names the level that it changes or deletes by its depth."""
        depth = entry.number("md_price_level") or entry.number("md_entry_position")
        if "md_entry_id" in entry.fields or entry.text("md_update_action") not in ("change", "delete"):
            return None
        side = entry.text("md_entry_type")
        levels = [] if not depth else self.bids if side == "bid" else self.offers
        return (side, levels[depth - 1].price) if 0 < depth <= len(levels) else None


def take_market_data(books: dict[str, Book], view: RoleView) -> None:
    instrument = view.instrument
    entries = view.group("md_entries") or [view]
    # Trades and statistics may come in a snapshot of their own, which says nothing of the book.
    of_the_book = any(entry.text("md_entry_type") in ("", *_SIDES) for entry in entries)
    if view.role != "market_data_incremental" and instrument and of_the_book:
        _published(books, instrument).entries.clear()
    if view.role == "top_of_book":
        for side in _SIDES if instrument else ():
            if size := view.quantity(f"{side}_size"):
                books[instrument].entries[side] = Entry(side, view.price(f"{side}_px") or None, size)
        return
    for entry in entries:
        # An entry that names no instrument is about that of its id, or of the entry before it.
        known_as = entry.text("md_entry_ref_id") or entry.text("md_entry_id")
        holders = (name for name, book in books.items() if known_as and known_as in book.entries)
        if instrument := entry.instrument or view.instrument or next(holders, instrument):
            _published(books, instrument).update(entry)


def _published(books: dict[str, Book], instrument: str) -> Book:
    if instrument not in books:
        books[instrument] = Book()
    books[instrument].published = True
    return books[instrument]
