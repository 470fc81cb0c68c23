"""The keys of the screen underneath, and what the marks mean."""

from collections.abc import Sequence
from itertools import groupby

from rich.table import Table
from textual.app import ComposeResult
from textual.containers import VerticalScroll
from textual.widgets import Static

from tui.actions import Action
from tui.dialogs.prompts import Dialog
from tui.theme import MARKS, MUTED, OUT, WARN, line
from tui.widgets.bars import Chip

_MOVING = [
    ("↑ ↓", "Move", "Also PageUp, PageDown, Home, End and the mouse."),
    ("← →", "Fold", "Close or open a block of the checklist."),
    ("Tab", "Next pane", "The pane with the bright border takes the arrows."),
]


class Help(Dialog[None]):
    def __init__(self, actions: Sequence[Action]) -> None:
        walks = any(action.group == "Steps" for action in actions)
        super().__init__("Help", "Enter alone walks a whole checklist." if walks else "")
        self._actions = actions

    def body(self) -> ComposeResult:
        groups: dict[str, list[tuple[str, str, str]]] = {}
        for (group, words), alike in groupby(self._actions, lambda action: (action.group, action.help)):
            first, *others = alike
            row = (
                (f"{first.shown_key}-{others[-1].shown_key}", "")
                if others
                else (first.shown_key, first.title)
            )
            groups.setdefault(group, []).append((*row, words))
        table = Table.grid(padding=(0, 1))
        table.add_column(style=f"bold {OUT}", justify="right", no_wrap=True)
        table.add_column(max_width=16)
        table.add_column(style=MUTED)
        for group, rows in {**groups, "Moving about": _MOVING}.items():
            table.add_row("", line((group, "bold underline")))
            for cells in rows:
                table.add_row(*map(line, cells))
            table.add_row()
        table.add_row("", line(("Marks", "bold underline")))
        for name in ("passed", "failed", "blocked", "skipped", "not-run", "current", "waiting"):
            table.add_row(line(MARKS[name]), name.replace("-", " ").capitalize())
        table.add_row(line(("M", WARN)), "Mandatory", "The exchange requires this case.")
        table.add_row(line(("A", WARN)), "Assisted", "The exchange's staff take part.")
        table.add_row(line(("*", WARN)), "Provisional", "No public source gives this layout.")
        table.add_row(line(("→ ←", OUT)), "Direction", "To the venue, and from it. Times are UTC.")
        yield VerticalScroll(Static(table))

    def chips(self) -> list[Chip]:
        return [Chip("Enter", "Close", self.action_cancel)]

    def answer(self) -> None:
        return None
