"""Two messages side by side, and an order's life."""

from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from checklists.composer.message_diff import compare
from checklists.composer.order_history import timeline
from checklists.journal.store import Journal
from protocols.blotter.model import Row
from protocols.events import Event
from tui.dialogs.prompts import Dialog
from tui.theme import MUTED, WARN, clock_time, fitted, line
from tui.widgets.bars import Chip, Line
from tui.widgets.rows import Rows
from tui.widgets.timeline import Timeline, describe_row


class _Pairs(Rows):
    has_heading = True
    empty = "No field differs."

    def __init__(self, journal: Journal, left: Event, right: Event) -> None:
        super().__init__()
        self._events = left, right
        self.pairs = self.shown = compare(journal, left, right)

    def _cells(self, label: Text, left: str, right: str, style: str, width: int) -> Text:
        side = (width - 26) // 2
        return line(label, (f"{fitted(left, side - 1)} {right}", style))

    def heading(self, width: int) -> Text:
        left, right = (
            f"{clock_time(event.time)} {event.message.name}" for event in self._events if event.message
        )
        return self._cells(line(" " * 26), left, right, "bold underline", width)

    def row(self, index: int, width: int) -> Text:
        pair = self.shown[index]
        label = line(
            ("  " if pair.same else "≠ ", WARN), (f"{fitted(pair.label, 23)} ", MUTED if pair.same else "")
        )
        left, right = ("(absent)" if value is None else value for value in (pair.left, pair.right))
        return self._cells(label, left, right, MUTED if pair.same else f"bold {WARN}", width)


class Comparison(Dialog[None]):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("a", "switch", show=False)]
    CSS = "Comparison .dialog { width: 120; height: 100%; max-height: 40; padding: 0 1; }"

    def __init__(self, journal: Journal, left: Event, right: Event) -> None:
        self._rows = _Pairs(journal, left, right)
        self._differing = [pair for pair in self._rows.pairs if not pair.same]
        super().__init__(f"Compare: {len(self._differing)} of {len(self._rows.pairs)} fields differ")

    def body(self) -> ComposeResult:
        yield self._rows

    def on_mount(self) -> None:
        self.action_switch()

    def action_switch(self) -> None:
        rows = self._rows
        rows.shown, rows.count = self._differing if rows.shown is rows.pairs else rows.pairs, 0
        rows.set_count(len(rows.shown))
        self.query_one(Line).redraw()

    def chips(self) -> list[Chip]:
        other = "Differences only" if self._rows.shown is self._rows.pairs else "All fields"
        return [Chip("Enter", "Close", self.action_cancel), Chip("a", other, self.action_switch)]

    def answer(self) -> None:
        return None


class OrderHistory(Dialog[int]):
    """Answers with the journal number of the message to go to."""

    CSS = "OrderHistory .dialog { width: 120; padding: 1 1 0 1; }"

    def __init__(self, journal: Journal, row: Row) -> None:
        super().__init__(f"Timeline: {describe_row(row)}", accept="Go to the message")
        self._rows = Timeline(journal, timeline(journal, row))

    def body(self) -> ComposeResult:
        yield self._rows

    def on_rows_chosen(self, chosen: Rows.Chosen) -> None:
        if chosen.clicks > 1:
            self.action_accept()

    def answer(self) -> int:
        return self._rows.moments[self._rows.cursor].event.number
