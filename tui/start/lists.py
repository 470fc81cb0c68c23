"""The start screen's two lists: checklists, and earlier runs."""

from pathlib import Path
from typing import NamedTuple

from rich.text import Text

from checklists.listing import Entry
from tui.theme import IN, MUTED, fitted, line
from tui.widgets.rows import Rows


class StoredRun(NamedTuple):
    path: Path
    row: Text


class Checklists(Rows):
    def __init__(self, listings: list[Entry]) -> None:
        super().__init__("checklists")
        self.listings = listings

    def add(self, listings: list[Entry]) -> None:
        self.listings += listings
        self.styles.height = len(self.listings) + 2
        self.set_count(len(self.listings))

    def row(self, index: int, width: int) -> Text:
        listing = self.listings[index]
        title_width = min(width // 2, max(len(each.title) for each in self.listings))
        id_width = max(len(each.id) for each in self.listings)
        return line(
            (f"{fitted(listing.title, title_width)}  ", "bold"),
            (f"{fitted(listing.id, id_width)}  " if width > 120 else "", IN),
            (listing.summary, MUTED),
        )

    def action_move(self, rows: int) -> None:
        if self.cursor + rows < self.count:
            super().action_move(rows)
        else:
            self.screen.focus_next()


class Runs(Rows):
    empty = "Reading…"

    def __init__(self) -> None:
        super().__init__("runs")
        self.runs: list[StoredRun] = []

    def row(self, index: int, width: int) -> Text:
        return self.runs[index].row

    @property
    def chosen(self) -> Path | None:
        """The run under the cursor, while the runs have the focus."""
        return self.runs[self.cursor].path if self.has_focus and self.cursor >= 0 else None

    def on_focus(self) -> None:
        self.point_at(self.cursor)

    def action_move(self, rows: int) -> None:
        if self.cursor + rows >= 0 and self.count:
            super().action_move(rows)
        else:
            self.screen.focus_previous()
