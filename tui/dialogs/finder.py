"""Choosing from a long list by typing."""

from collections.abc import Sequence
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from protocols.errors import BadInputError
from tui.dialogs.prompts import Choices, Dialog
from tui.widgets.rows import Rows
from tui.widgets.text_box import TextBox

MOVING: list[BindingType] = [
    Binding(key, f"move({rows})", show=False, priority=True)
    for key, rows in {"up,shift+tab": -1, "down,tab": 1, "pageup": -10, "pagedown": 10}.items()
]
"""For a dialog whose input keeps the focus while the arrows go through a list."""


class Finder(Dialog[int | str]):
    """Answers with the place of the chosen option. With `numbers`, digits that match none are an answer."""

    BINDINGS: ClassVar[list[BindingType]] = MOVING
    CSS = "Finder .dialog { width: 110; } Finder Input { margin-bottom: 1; }"

    def __init__(
        self,
        title: str,
        options: Sequence[Text],
        *,
        numbers: bool = False,
        placeholder: str = "Type to search",
    ) -> None:
        super().__init__(title, accept="Choose")
        self._options, self._found, self._numbers = options, list(range(len(options))), numbers
        self._choices = Choices(options)
        self._choices.can_focus, self._choices.empty = False, "Nothing matches."
        self._input = TextBox(placeholder=placeholder)

    def body(self) -> ComposeResult:
        yield self._input
        yield self._choices

    def action_move(self, rows: int) -> None:
        self._choices.action_move(rows)

    def on_input_changed(self) -> None:
        words = self._input.value.lower().split()
        texts = [option.plain.lower() for option in self._options]
        found = [place for place, text in enumerate(texts) if all(word in text for word in words)]
        # A name that is typed in full comes before a sentence that mentions it.
        found.sort(
            key=lambda place: (
                texts[place].split()[: len(words)] != words,
                texts[place].find(" ".join(words)) != 0,
            )
        )
        if found != self._found:
            self._found, self._choices.options = found, [self._options[place] for place in found]
            self._choices.cursor = -1
            self._choices.set_count(len(found))
            self._choices.point_at(0)

    def on_rows_chosen(self, chosen: Rows.Chosen) -> None:
        if chosen.clicks:
            self.action_accept()

    def answer(self) -> int | str:
        self.on_input_changed()
        typed = self._input.value.strip()
        if self._numbers and typed.isascii() and typed.isdecimal():
            whole = (place for place in self._found if typed in self._options[place].plain.split()[:2])
            return next(whole, typed)
        if not self._found:
            raise BadInputError("Nothing matches. Type less, or press Esc to go back.")
        return self._found[self._choices.cursor]
