"""Small questions. Await one with `screen.ask(...)`; Escape answers None."""

from collections.abc import Callable, Sequence
from typing import ClassVar, TypeVar

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.await_complete import AwaitComplete
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.screen import ModalScreen
from textual.widgets import Static

from protocols.errors import BadInputError, CertdeskError
from tui.theme import line
from tui.widgets.bars import Buttons, Chip
from tui.widgets.rows import Rows
from tui.widgets.text_box import TextBox

Answer = TypeVar("Answer")


class Dialog(ModalScreen[Answer | None]):
    """Subclasses give `body` and `answer`. A CertdeskError from `answer` is shown, and the dialog stays."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape", "cancel", show=False),
        Binding("enter", "accept", show=False, priority=True),
    ]

    def __init__(self, title: str, prompt: str = "", accept: str = "OK") -> None:
        super().__init__()
        self._heading, self._prompt, self._accept = title, prompt, accept
        self._problem = Static(classes="problem")

    def body(self) -> ComposeResult:
        yield from ()

    def answer(self) -> Answer:
        raise NotImplementedError

    def chips(self) -> list[Chip]:
        return [Chip("Enter", self._accept, self.action_accept), Chip("Esc", "Cancel", self.action_cancel)]

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog") as frame:
            frame.border_title = line(self._heading)
            if self._prompt:
                yield Static(Text("\n").join(map(line, self._prompt.splitlines())), classes="prompt")
            yield from self.body()
            yield self._problem
            yield Buttons(self.chips)

    def widen_for(self, rows: Sequence[Text]) -> None:
        """As far as the window allows."""
        widest = max((row.cell_len for row in rows), default=0)
        self.query_one(".dialog").styles.width = max(76, min(widest + 8, 130))

    async def may_close(self) -> bool:
        """Asked before the app quits under it."""
        return True

    def complain(self, text: str) -> None:
        self._problem.update(line(f"✗ {text}"))
        self._problem.display = bool(text)

    def action_accept(self) -> None:
        try:
            self.dismiss(self.answer())
        except CertdeskError as error:
            self.complain(str(error))

    def action_cancel(self) -> None:
        self.dismiss(None)

    def dismiss(self, result: Answer | None = None) -> AwaitComplete:
        """Textual pops whatever is on top, so a key that came twice would close the screen underneath."""
        return super().dismiss(result) if self.is_active else AwaitComplete()


class Confirm(Dialog[bool]):
    """With a `key` other than Enter, someone who is walking a checklist cannot agree without reading."""

    def __init__(self, title: str, prompt: str, accept: str = "OK", key: str = "Enter") -> None:
        super().__init__(title, prompt, accept)
        self._key = key

    def chips(self) -> list[Chip]:
        return [Chip(self._key, self._accept, super().action_accept), *super().chips()[1:]]

    def action_accept(self) -> None:
        if self._key == "Enter":
            super().action_accept()

    def on_key(self, event: events.Key) -> None:
        if event.key in (self._key, "y"):
            super().action_accept()

    def answer(self) -> bool:
        return True


class AskFor(Dialog[Answer]):
    """One line of text, which may not be empty, and which `read` turns into the answer or refuses."""

    def __init__(
        self, title: str, prompt: str, read: Callable[[str], Answer], accept: str = "OK", value: str = ""
    ) -> None:
        super().__init__(title, prompt, accept)
        self._read, self._input = read, TextBox(value)

    def body(self) -> ComposeResult:
        yield self._input

    def answer(self) -> Answer:
        if not (text := self._input.value.strip()):
            raise BadInputError("Type something, or press Esc to go back.")
        return self._read(self._input.value if self._input.password else text)


class Ask(AskFor[str]):
    def __init__(self, title: str, prompt: str, accept: str = "OK", *, secret: bool = False) -> None:
        super().__init__(title, prompt, str, accept)
        self._input.password = secret


class Choices(Rows):
    def __init__(self, options: Sequence[Text], id: str | None = None) -> None:
        super().__init__(id)
        self.options = options
        self.styles.height = min(len(options), 12)

    def on_mount(self) -> None:
        self.set_count(len(self.options))
        self.point_at(0)

    def row(self, index: int, width: int) -> Text:
        return self.options[index]


class Pick(Dialog[int]):
    """Answers with the place of the chosen option. `keys` gives each option a key that chooses it."""

    def __init__(
        self, title: str, options: Sequence[Text], prompt: str = "", keys: Sequence[str] = ()
    ) -> None:
        super().__init__(title, prompt, "Choose")
        self._choices, self._keys = Choices(options), keys

    def on_mount(self) -> None:
        self.widen_for(self._choices.options)

    def on_key(self, event: events.Key) -> None:
        if event.key in self._keys:
            event.stop()
            self.dismiss(self._keys.index(event.key))

    def body(self) -> ComposeResult:
        yield self._choices

    def on_rows_chosen(self, chosen: Rows.Chosen) -> None:
        if chosen.clicks:
            self.action_accept()

    def answer(self) -> int:
        return self._choices.cursor
