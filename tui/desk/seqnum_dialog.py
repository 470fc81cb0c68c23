"""Setting a gateway's sequence numbers."""

from typing import ClassVar, Literal

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.widgets import Static

from checklists.runner.sessions.manager import Gateways
from protocols.errors import BadInputError
from tui.dialogs.prompts import Dialog
from tui.widgets.bars import Chip
from tui.widgets.text_box import TextBox

_LABELS = ("Next out (ours)", "Next in (the venue's)")


class SequenceDialog(Dialog[Literal["set", "reset"]]):
    """Only a number that was edited is set, since the other may have moved on meanwhile."""

    DEFAULT_CSS = """
    SequenceDialog Horizontal { height: 1; }
    SequenceDialog Horizontal Static { width: 24; }
    SequenceDialog Input { width: 16; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up,down", "app.focus_next", show=False),
        Binding("ctrl+r", "dismiss('reset')", show=False),
    ]

    def __init__(self, gateways: Gateways, name: str) -> None:
        connection = gateways.connection(name)
        mismatch = connection.last_reason if "behind" in connection.last_reason else ""
        super().__init__(f"Sequence numbers of {name}", mismatch or "Setting them sends nothing.", "Set")
        self._gateways, self._gateway = gateways, name
        self._before = [str(number or "") for number in connection.session.sequence() or ()]
        self._inputs = [TextBox(number, max_length=12) for number in self._before]

    def body(self) -> ComposeResult:
        for label, number, box in zip(_LABELS, self._before, self._inputs, strict=True):
            if number:
                yield Horizontal(Static(label), box)

    def chips(self) -> list[Chip]:
        first, last = super().chips()
        return [first, Chip("^r", "Reset to 1", lambda: self.dismiss("reset")), last]

    def answer(self) -> Literal["set"]:
        typed = [box.value.strip() for box in self._inputs]
        edited = [None if now == before else now for now, before in zip(typed, self._before, strict=True)]
        if any(text is not None and not text.isdecimal() for text in edited):
            raise BadInputError("Write a whole number.")
        if edited != [None, None]:
            self._gateways.set_sequence(
                self._gateway, *(None if text is None else int(text) for text in edited)
            )
        return "set"
