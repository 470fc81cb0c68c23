"""Dialogs that belong to a screen: one that asks questions, a list to tick, and a page to read."""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable, Iterable, Sequence
from pathlib import Path
from typing import ClassVar

from rich.console import Group
from rich.padding import Padding
from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.widgets import Static

from protocols.errors import BadInputError, CertdeskError
from tui.dialogs.prompts import Answer, Ask, Choices, Dialog
from tui.screen import ActionScreen
from tui.theme import BAD, GOOD, MUTED, line
from tui.widgets.bars import Chip
from tui.widgets.rows import Rows

_LAYOUT_SECONDS = 0.1


def user_path(text: str) -> Path:
    """As it is typed, or pasted in quotes from a file manager."""
    try:
        return Path(text.strip("\"'")).expanduser().resolve()
    except (OSError, RuntimeError, ValueError) as error:
        raise BadInputError(f"That name cannot be used: {error}") from None


async def ask_password(screen: ActionScreen, question: str) -> str | None:
    return await screen.ask(Ask("Password", question, secret=True))


class OwnedDialog(Dialog[Answer]):
    """It asks further questions through its owner. With a `size`, it fills the window up to that."""

    def __init__(
        self,
        owner: ActionScreen,
        title: str,
        prompt: str = "",
        accept: str = "OK",
        size: tuple[int, int] | None = None,
    ) -> None:
        super().__init__(title, prompt, accept)
        self.owner, self._size_wanted, self._working = owner, size, False

    def on_mount(self) -> None:
        if self._size_wanted:
            styles = self.query_one(".dialog").styles
            styles.width, styles.max_height = self._size_wanted
            styles.height, styles.padding = "100%", (0, 1)

    def attempt(self, work: Callable[[], Awaitable[None]]) -> None:
        """One at a time. A CertdeskError becomes a toast."""

        async def alone() -> None:
            try:
                await work()
            finally:
                self._working = False

        if not self._working:
            self._working = True
            self.owner.perform(alone)


class TickList(Dialog[list[int]]):
    """Answers with the places of the ticked options. `check` raises if they will not do."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("space", "tick", show=False)]

    def __init__(
        self,
        title: str,
        prompt: str,
        options: Sequence[Text],
        ticked: Iterable[int],
        check: Callable[[list[int]], None] = lambda ticked: None,
        words: tuple[str, str] = ("[x]", "[ ]"),
    ) -> None:
        super().__init__(title, prompt)
        self._options, self._ticked, self._check, self._words = options, set(ticked), check, words
        self._choices, self._in_full = Choices(self._lines()), Static(classes="in-full")

    def _lines(self) -> list[Text]:
        yes, no = (f"{self._words[0]} ", f"bold {GOOD}"), (f"{self._words[1]} ", MUTED)
        return [line(yes if place in self._ticked else no, each) for place, each in enumerate(self._options)]

    def body(self) -> ComposeResult:
        yield self._choices
        yield self._in_full

    def on_mount(self) -> None:
        self.widen_for(self._choices.options)
        self.call_after_refresh(self._show_in_full)

    def _show_in_full(self) -> None:
        """An option that is cut short can be read under the list."""
        choices = self._choices
        self._in_full.display = any(each.cell_len > choices.row_width for each in choices.options)
        self._in_full.update(
            line((self._options[choices.cursor].plain.strip(), MUTED)) if self._options else ""
        )

    def chips(self) -> list[Chip]:
        first, last = super().chips()
        return [first, Chip("Space", "Change", self.action_tick), last]

    def on_rows_chosen(self, chosen: Rows.Chosen) -> None:
        self._show_in_full()
        if chosen.clicks:
            self.action_tick()

    def action_tick(self) -> None:
        self._ticked ^= {self._choices.cursor}
        self._choices.options = self._lines()
        self._choices.refresh()
        self.complain("")

    def answer(self) -> list[int]:
        self._check(sorted(self._ticked))
        return sorted(self._ticked)


class Page(OwnedDialog[None]):
    """Lines to read, each with its indent, shown as they come. `extra` are more keys."""

    def __init__(
        self,
        owner: ActionScreen,
        title: str,
        lines: Iterable[tuple[int, Text]] | AsyncIterator[tuple[int, Text]],
        extra: Sequence[Chip] = (),
    ) -> None:
        super().__init__(owner, title, size=(110, 40))
        self._source, self._extra, self._text = lines, extra, Static()
        self._shown: list[Padding] = []
        self._scroll = VerticalScroll(self._text)
        self._following = asyncio.Lock()

    def body(self) -> ComposeResult:
        yield self._scroll

    def chips(self) -> list[Chip]:
        return [Chip("Enter", "Close", self.action_cancel), *self._extra]

    def on_key(self, event: events.Key) -> None:
        for chip in self._extra:
            if chip.key == event.key:
                event.stop()  # or a key that closes the page would reach the screen under it too
                chip.press()

    def on_mount(self) -> None:
        if isinstance(self._source, Iterable):
            self._add(self._source)
        else:
            self.run_worker(self._follow(self._source))

    async def _follow(self, lines: AsyncIterator[tuple[int, Text]]) -> None:
        try:
            async with self._following:
                async for each in lines:
                    self._add([each], line(("Trying…", MUTED)))
            self._add([])
        except CertdeskError as error:
            self._add([(0, line((f"✗ {error}", BAD)))])
        self.set_timer(_LAYOUT_SECONDS, lambda: self._scroll.scroll_end(animate=False))

    async def finished(self) -> None:
        """After the page has closed, wait until the source of its lines has tidied up."""
        async with self._following:
            pass

    def _add(self, lines: Iterable[tuple[int, Text]], *more: Text) -> None:
        self._shown += [Padding(text, (0, 0, 0, indent)) for indent, text in lines]
        self._text.update(Group(*self._shown, *more))

    def answer(self) -> None:
        return None
