"""Orders, quotes and trades as tables."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Generic, TypeVar

from rich.text import Text

from checklists.journal.recorder import Recorder
from protocols.blotter.model import OrderRow, QuoteRow, Status, TradeRow
from protocols.message import to_text
from protocols.role_view import Quantity
from tui.theme import BAD, GOOD, ID, IN, MUTED, WARN, fitted, line
from tui.widgets.rows import Rows

_STATUS_STYLES = {
    Status.SENT: WARN,
    Status.UNANSWERED: f"bold {WARN}",
    Status.PENDING_NEW: WARN,
    Status.NEW: f"bold {IN}",
    Status.SUSPENDED: f"bold {IN}",
    Status.PART_FILLED: f"bold {IN}",
    Status.FILLED: GOOD,
    Status.TRADED: GOOD,
    Status.REJECTED: BAD,
    Status.BUSTED: BAD,
    Status.CORRECTED: WARN,
}


RowT = TypeVar("RowT")


@dataclass(frozen=True)
class Column(Generic[RowT]):
    title: str
    value: Callable[[RowT], object]
    right: bool = False
    style: str = ""
    from_width: int = 0
    """Left out of a pane narrower than this."""
    optional: bool = False
    """Left out until some row has a value for it."""


def price_text(price: Decimal | None) -> str:
    whole, _, fraction = to_text(price).partition(".")
    return f"{whole}.{fraction.rstrip('0'):0<2}" if whole else ""


def quantity_text(quantity: Quantity | None) -> str:
    return "" if quantity is None else f"{quantity:,f}" if isinstance(quantity, Decimal) else f"{quantity:,}"


def _remark(row: OrderRow | QuoteRow) -> str:
    return row.note if row.ours else f"Not ours. {row.note}".strip()


def _display_size(row: OrderRow) -> str:
    return "" if row.display_quantity == row.quantity else quantity_text(row.display_quantity)


_ORDERS: list[Column[OrderRow]] = [
    Column("Order", lambda row: row.order_id or row.client_id, style=ID),
    Column("Client id", lambda row: row.client_id, style=MUTED),
    Column("Instrument", lambda row: row.instrument),
    Column("Side", lambda row: row.side),
    Column("Type", lambda row: row.order_type, optional=True),
    Column("Qty", lambda row: quantity_text(row.quantity), right=True),
    Column("Display", _display_size, right=True, optional=True),
    Column("Price", lambda row: price_text(row.price), right=True),
    Column("Filled", lambda row: quantity_text(row.filled), right=True),
    Column("Left", lambda row: quantity_text(row.leaves), right=True),
    Column("Status", lambda row: row.status),
    Column("Note", _remark, style=MUTED),
]
_QUOTES: list[Column[QuoteRow]] = [
    Column("Quote", lambda row: row.quote_id, style=ID),
    Column("Instrument", lambda row: row.instrument),
    Column("Size", lambda row: quantity_text(row.bid_size or None), right=True),
    Column("Bid", lambda row: price_text(row.bid), right=True),
    Column("Offer", lambda row: price_text(row.offer), right=True),
    Column("Size", lambda row: quantity_text(row.offer_size or None), right=True),
    Column("Status", lambda row: row.status),
    Column("Note", _remark, style=MUTED),
]
_TRADES: list[Column[TradeRow]] = [
    Column("Trade", lambda row: row.trade_id, style=ID),
    Column("Order", lambda row: row.order_id, style=MUTED),
    Column("Instrument", lambda row: row.instrument),
    Column("Side", lambda row: row.side),
    Column("Qty", lambda row: quantity_text(row.quantity), right=True),
    Column("Price", lambda row: price_text(row.price), right=True),
    Column("Status", lambda row: row.status),
    Column("Note", lambda row: row.note, style=MUTED),
]
_WIDEST_CELL, _LEAST_NOTE = 24, 10
_SPARE, _LESS_SPARE = ("Client id", "Left"), ("Filled", "Type")
"""The columns that give way in a narrow pane: the first to the start of a note, the others to the status."""


class BlotterRows(Rows, Generic[RowT]):
    """One of a run's three tables. Its id names which."""

    has_heading = follows = True

    def __init__(
        self, recorder: Recorder, table: str, columns: list[Column[RowT]], rows: Callable[[], Sequence[RowT]]
    ) -> None:
        super().__init__(table)
        self.recorder, self._columns, self._rows = recorder, columns, rows
        self._widths = [0 if column.optional else len(column.title) for column in columns]
        self._version = -1
        self.empty = f"No {table} yet."

    @property
    def rows(self) -> Sequence[RowT]:
        return self._rows()

    @property
    def chosen(self) -> RowT | None:
        return self.rows[self.cursor] if 0 <= self.cursor < len(self.rows) else None

    def catch_up(self) -> None:
        if self._version != self.recorder.blotter.version:
            self._version = self.recorder.blotter.version
            self.set_count(len(self.rows))

    def heading(self, width: int) -> Text:
        # Columns only ever widen, to fit the rows that have come into view, so they hold still.
        top = self.top
        for row in self.rows[top : top + self.page]:
            for place, column in enumerate(self._columns):
                if cell := to_text(column.value(row)):
                    self._widths[place] = max(
                        self._widths[place], len(column.title), min(_WIDEST_CELL, len(cell))
                    )
        return self._line([(column.title, f"bold {MUTED}") for column in self._columns], width)

    def row(self, index: int, width: int) -> Text:
        if index >= len(self.rows):
            return Text()
        row = self.rows[index]
        values = [(column.value(row), column.style) for column in self._columns]
        cells = [
            (to_text(value), _STATUS_STYLES.get(value, MUTED) if isinstance(value, Status) else style)
            for value, style in values
        ]
        return self._line(cells, width)

    def _line(self, cells: list[tuple[str, str]], width: int) -> Text:
        shown = {place: size for place, size in enumerate(self._widths[:-1]) if size}
        titles = [column.title for column in self._columns]
        note = min(self._widths[-1], _LEAST_NOTE) if self._widths[-1] > len(titles[-1]) else 0
        for title, room in (
            *((each, width - note) for each in _SPARE),
            *((each, width) for each in _LESS_SPARE),
        ):
            if title in titles and sum(size + 1 for size in shown.values()) > room:
                shown.pop(titles.index(title), None)
        gap = "  " if sum(size + 2 for size in shown.values()) + min(self._widths[-1], 12) <= width else " "
        sized = [
            (fitted(cells[place][0], size, right=self._columns[place].right) + gap, cells[place][1])
            for place, size in shown.items()
        ]
        return line(*sized, cells[-1])


def blotters_of(recorder: Recorder) -> list[BlotterRows[Any]]:
    return [
        BlotterRows(recorder, "orders", _ORDERS, lambda: recorder.blotter.orders),
        BlotterRows(recorder, "quotes", _QUOTES, lambda: recorder.blotter.quotes),
        BlotterRows(recorder, "trades", _TRADES, lambda: recorder.blotter.trades),
    ]
