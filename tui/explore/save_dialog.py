"""Naming a case, and seeing it before it is saved."""

from collections.abc import Callable
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, VerticalScroll
from textual.widgets import Label, Static

from checklists.composer.case_generator import CaseGenerator
from checklists.composer.case_writer import as_yaml
from protocols.errors import BadInputError
from tui.dialogs.prompts import Dialog
from tui.theme import MUTED, WARN, line
from tui.widgets.bars import Chip
from tui.widgets.text_box import TextBox


class SaveDialog(Dialog[tuple[str, str]]):
    """`save` gets the checklist's id and the title. What it returns is the answer."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "scroll(-3)", show=False),
        Binding("down", "scroll(3)", show=False),
    ]
    CSS = """
    SaveDialog .dialog { width: 110; height: 100%; max-height: 40; padding: 0 1; }
    SaveDialog Horizontal { height: 1; }
    SaveDialog Label { width: 11; }
    SaveDialog Input { width: 1fr; }
    SaveDialog .dialog VerticalScroll { margin-top: 1; padding: 0 1; background: $background; }
    """

    def __init__(
        self, generator: CaseGenerator, checklist_id: str, save: Callable[[str, str], tuple[str, str]]
    ) -> None:
        super().__init__(
            f"Save as a case: {len(generator.steps)} step{'s' * (len(generator.steps) > 1)}", accept="Save"
        )
        self._generator, self._save = generator, save
        self._case_title = TextBox(placeholder="What the case shows")
        self._checklist = TextBox(checklist_id)

    def body(self) -> ComposeResult:
        yield Horizontal(Label("Title"), self._case_title)
        yield Horizontal(Label("Checklist"), self._checklist)
        rows = as_yaml(self._generator.steps, width=10**6).splitlines()
        lines = [line((row, "bold" if row.startswith("- ") else MUTED)) for row in rows]
        left_out = (
            [line((f"! Left out: {self._generator.left_out}.", WARN))] if self._generator.left_out else []
        )
        yield VerticalScroll(Static(Text("\n").join(left_out + lines)), can_focus=False)

    def chips(self) -> list[Chip]:
        return [
            *super().chips(),
            Chip("Tab", "Next field", self.focus_next),
            Chip("↑↓", "Scroll", lambda: self.action_scroll(3)),
        ]

    def action_scroll(self, rows: int) -> None:
        self.query_one(VerticalScroll).scroll_relative(y=rows, animate=False)

    def answer(self) -> tuple[str, str]:
        if not (title := self._case_title.value.strip()):
            raise BadInputError("Give the case a title.")
        return self._save(self._checklist.value.strip(), title)
