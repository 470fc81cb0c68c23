"""Orders, quotes and trades as tables."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from rich.text import Text

from checklists.journal.recorder import Recorder
from protocols.blotter.model import Row, Status
from protocols.message import to_text
from tui.theme import BAD, GOOD, ID, IN, MUTED, WARN, fitted, line
from tui.widgets.rows import Rows

_STATUS_STYLES = {
    Status.SENT: WARN,
    Status.UNANSWERED: f"bold {WARN}",
    Status.NEW: f"bold {IN}",
    Status.PARKED: f"bold {IN}",
    Status.PART_FILLED: f"bold {IN}",
    Status.FILLED: GOOD,
    Status.TRADED: GOOD,
    Status.REJECTED: BAD,
    Status.BUSTED: BAD,
    Status.CORRECTED: WARN,
}


class Column(NamedTuple):
    title: str
    value: Callable[[Any], object]
    right: bool = False
    style: str = ""
    from_width: int = 0
    """Left out of a pane narrower than this."""


_INSTRUMENT = Column("Instrument", lambda row: row.instrument)
_DEAL = [
    Column("Side", lambda row: row.side),
    Column("Qty", lambda row: row.quantity, right=True),
    Column("Price", lambda row: row.price, right=True),
]
_STATE = [Column("Status", lambda row: row.status), Column("Note", lambda row: row.note, style=MUTED)]
COLUMNS = {
    "orders": [
        Column("Order", lambda row: row.order_id or row.client_id, style=ID),
        Column("Client id", lambda row: row.client_id, style=MUTED, from_width=90),
        _INSTRUMENT,
        *_DEAL,
        Column("Filled", lambda row: row.filled, right=True),
        Column("Left", lambda row: row.leaves, right=True),
        *_STATE,
    ],
    "quotes": [
        Column("Quote", lambda row: row.quote_id, style=ID),
        _INSTRUMENT,
        Column("Size", lambda row: row.bid_size or None, right=True),
        Column("Bid", lambda row: row.bid, right=True),
        Column("Offer", lambda row: row.offer, right=True),
        Column("Size", lambda row: row.offer_size or None, right=True),
        *_STATE,
    ],
    "trades": [
        Column("Trade", lambda row: row.trade_id, style=ID),
        Column("Order", lambda row: row.order_id, style=MUTED),
        _INSTRUMENT,
        *_DEAL,
        *_STATE,
    ],
}
_WIDEST_CELL = 24


def _cell(value: object) -> str:
    if isinstance(value, Decimal):
        whole, _, fraction = to_text(value).partition(".")
        return f"{whole}.{fraction.rstrip('0'):0<2}"
    return f"{value:,}" if isinstance(value, int) else to_text(value)


class BlotterRows(Rows):
    """One of a recording's three tables. Its id names which."""

    has_heading = follows = True

    def __init__(self, recorder: Recorder, table: str) -> None:
        super().__init__(table)
        self.recorder, self._table, self._columns = recorder, table, COLUMNS[table]
        self._widths = [len(column.title) for column in self._columns]
        self._version = -1
        self.empty = f"No {table} yet."

    @property
    def rows(self) -> Sequence[Row]:
        rows: Sequence[Row] = getattr(self.recorder.blotter, self._table)
        return rows

    @property
    def chosen(self) -> Row | None:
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
                self._widths[place] = max(
                    self._widths[place], min(_WIDEST_CELL, len(_cell(column.value(row))))
                )
        return self._line([(column.title, f"bold {MUTED}") for column in self._columns], width)

    def row(self, index: int, width: int) -> Text:
        if index >= len(self.rows):
            return Text()
        row = self.rows[index]
        values = [(column.value(row), column.style) for column in self._columns]
        cells = [
            (_cell(value), _STATUS_STYLES.get(value, MUTED) if isinstance(value, Status) else style)
            for value, style in values
        ]
        return self._line(cells, width)

    def _line(self, cells: list[tuple[str, str]], width: int) -> Text:
        shown = (
            size
            for column, size in zip(self._columns[:-1], self._widths, strict=False)
            if width >= column.from_width
        )
        gap = "  " if sum(size + 2 for size in shown) + min(self._widths[-1], 12) <= width else " "
        sized = [
            (fitted(words, size, right=column.right) + gap, style)
            for (words, style), column, size in zip(cells[:-1], self._columns, self._widths, strict=False)
            if width >= column.from_width
        ]
        return line(*sized, cells[-1])
