"""The public order book, as the venue's market data gives it."""

from decimal import Decimal
from typing import ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType

from checklists.journal.recorder import Recorder
from protocols.blotter.book import Level
from tui.theme import ID, IN, MUTED, OUT, line
from tui.widgets.blotters import price_text, quantity_text
from tui.widgets.rows import Rows


class BookRows(Rows):
    """One instrument's bids beside its offers, the best first. The arrows go to another instrument."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left", "turn(-1)", show=False),
        Binding("right", "turn(1)", show=False),
    ]
    has_heading = True
    empty = "No market data has come yet."

    def __init__(self, recorder: Recorder) -> None:
        super().__init__("book")
        self._recorder, self._version = recorder, -1
        self.instrument = ""
        self._bids: list[Level] = []
        self._offers: list[Level] = []

    @property
    def _published(self) -> list[str]:
        return [name for name, book in self._recorder.blotter.books.items() if book.published]

    @property
    def price(self) -> Decimal | None:
        """Where the market in the shown instrument stands."""
        book = self._recorder.blotter.books.get(self.instrument)
        best = [levels[0].price for levels in (self._bids, self._offers) if levels]
        return (book.price if book else None) or next(iter(best), None)

    def catch_up(self) -> None:
        blotter = self._recorder.blotter
        if self.display and self._version != blotter.version:  # sorting a book that nobody sees is waste
            self._version = blotter.version
            if self.instrument not in blotter.books:
                self.instrument = next(iter(self._published), "")
            book = blotter.books.get(self.instrument)
            self._bids, self._offers = (book.bids, book.offers) if book else ([], [])
            self.empty = "The book is empty." if book else type(self).empty
            self.set_count(max(len(self._bids), len(self._offers)))

    def action_turn(self, step: int) -> None:
        if self.instrument in (names := self._published):
            self.instrument, self._version = names[(names.index(self.instrument) + step) % len(names)], -1
            self.catch_up()

    def heading(self, width: int) -> Text:
        book = self._recorder.blotter.books.get(self.instrument)
        return line(
            (f"{'Size':>9} {'Bid':>10}  {'Offer':<10} {'Size':<9} ", f"bold {MUTED}"),
            (self.instrument, f"bold {ID}"),
            (f" last {price_text(book.last_price)}" if book and book.last_price else "", MUTED),
            ("  ←→ others" if len(self._published) > 1 else "", MUTED),
        )

    def row(self, index: int, width: int) -> Text:
        (bid, bid_size), (offer, offer_size) = (
            (price_text(levels[index].price), quantity_text(levels[index].size))
            if index < len(levels)
            else ("", "")
            for levels in (self._bids, self._offers)
        )
        return line(
            f"{bid_size:>9} ", (f"{bid:>10}  ", f"bold {OUT}"), (f"{offer:<10} ", f"bold {IN}"), offer_size
        )
