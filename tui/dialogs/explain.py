"""What the chosen thing means, with a line for looking up anything else."""

from collections.abc import Callable, Sequence
from typing import ClassVar

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.widgets import Static

from checklists.reports.explain import Explanation
from protocols.errors import CertdeskError
from tui.dialogs.prompts import Dialog
from tui.widgets.bars import Chip
from tui.widgets.explanation import laid_out
from tui.widgets.text_box import TextBox

_FRAME_ROWS = 10


class Explain(Dialog[None]):
    DEFAULT_CSS = """
    Explain {
        VerticalScroll { height: auto; }
        Input { margin-top: 1; }
    }
    """
    AUTO_FOCUS = "Input"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "scroll(-1)", show=False),
        Binding("down", "scroll(1)", show=False),
        Binding("pageup", "scroll(-10)", show=False, priority=True),
        Binding("pagedown", "scroll(10)", show=False, priority=True),
    ]

    def __init__(self, first: Sequence[Explanation], look_up: Callable[[str], list[Explanation]]) -> None:
        super().__init__("Explain")
        self._look_up = look_up
        self._text = Static(
            laid_out(first) if first else "Choose a message or a field first, or type a name."
        )
        self._scroller = VerticalScroll(self._text, can_focus=False)
        self._term = TextBox(placeholder="Look up another: a field, tag, code, message or case")

    def body(self) -> ComposeResult:
        yield self._scroller
        yield self._term

    def on_resize(self, event: events.Resize) -> None:
        self._scroller.styles.max_height = max(3, event.size.height - _FRAME_ROWS)

    def chips(self) -> list[Chip]:
        return [
            Chip("Esc", "Close", self.action_cancel),
            Chip("↑↓", "Scroll", lambda: self.action_scroll(10)),
        ]

    def action_scroll(self, lines: int) -> None:
        self._scroller.scroll_relative(y=lines, animate=False)

    def action_accept(self) -> None:
        if not self._term.value.strip():
            self.action_cancel()
            return
        try:
            self._text.update(laid_out(self._look_up(self._term.value)))
        except CertdeskError as error:
            self.complain(str(error))
        else:
            self.complain("")
            self._term.value = ""
            self._scroller.scroll_home(animate=False)
