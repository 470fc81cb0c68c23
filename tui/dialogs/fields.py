"""A form of named values, one to a row, typed into one line below them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import Horizontal
from textual.widgets import Static

from tui.dialogs.finder import MOVING
from tui.dialogs.prompts import Answer, Dialog
from tui.theme import MUTED, OUT, WARN, fitted, line
from tui.widgets.bars import Chip
from tui.widgets.rows import Rows
from tui.widgets.text_box import TextBox

_LABEL_CELLS, _MOST_ROWS, _FRAME_ROWS = 24, 20, 13


@dataclass
class Field:
    label: str
    help: str = ""
    value: str = ""
    was: str | None = None
    """The value before any edit, where an edit should be marked."""

    @property
    def changed(self) -> bool:
        return self.was is not None and self.value.strip() != self.was


class _FieldRows(Rows, can_focus=False):
    def __init__(self, fields: Sequence[Field]) -> None:
        super().__init__()
        self.fields = fields

    def row(self, index: int, width: int) -> Text:
        field = self.fields[index]
        return line(
            f"{fitted(field.label, _LABEL_CELLS)} ",
            (field.value, f"bold {WARN}" if field.changed else "bold"),
            (f"  was {field.was or 'empty'}" if field.changed else "", MUTED),
        )


class FieldsDialog(Dialog[Answer]):
    """It changes `fields` in place. A subclass gives `answer`."""

    BINDINGS: ClassVar[list[BindingType]] = MOVING
    DEFAULT_CSS = """
    FieldsDialog .dialog { width: 90; padding-top: 0; }
    FieldsDialog Horizontal { height: 1; margin-top: 1; }
    FieldsDialog #name { width: 26; padding-left: 1; }
    FieldsDialog Input { width: 1fr; }
    FieldsDialog #about { height: 2; padding: 0 1; }
    """

    def __init__(
        self, title: str, prompt: str, accept: str, fields: Sequence[Field], problem: str = ""
    ) -> None:
        super().__init__(title, prompt, accept)
        self.fields, self._rows, self._first_problem = fields, _FieldRows(fields), problem
        self._input, self._label, self._about = TextBox(), Static(id="name"), Static(id="about")

    def body(self) -> ComposeResult:
        yield self._rows
        yield Horizontal(self._label, self._input)
        yield self._about

    def chips(self) -> list[Chip]:
        return [*super().chips(), Chip("↑↓", "Choose a line, then type", lambda: self.action_move(1))]

    def on_mount(self) -> None:
        self._rows.set_count(len(self.fields))
        self.edit(next((place for place, field in enumerate(self.fields) if field.changed), 0))
        self.complain(self._first_problem)

    def on_resize(self) -> None:
        self._rows.styles.height = max(1, min(len(self.fields), _MOST_ROWS, self.size.height - _FRAME_ROWS))

    @property
    def cursor(self) -> int:
        return self._rows.cursor

    def edit(self, place: int) -> None:
        self._rows.point_at(place)
        field = self.fields[self._rows.cursor]
        self._input.value = field.value
        self._input.select_all()
        self._label.update(line((field.label, f"bold {OUT}")))
        self._about.update(line((field.help, MUTED)))

    def action_move(self, rows: int) -> None:
        self.edit(self._rows.cursor + rows)

    def on_rows_chosen(self, chosen: Rows.Chosen) -> None:
        self.edit(chosen.index)

    def on_input_changed(self) -> None:
        if self._rows.cursor >= 0:
            self.fields[self._rows.cursor].value = self._input.value
            self._rows.repaint()
