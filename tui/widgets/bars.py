"""One-line widgets: a line of text that repaints only when it changes, and a row of buttons."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from rich.style import Style
from rich.text import Text
from textual import events
from textual.strip import Strip
from textual.widget import Widget

from tui.theme import OUT, line


class Line(Widget):
    """`draw` gets the width."""

    ALLOW_SELECT = False

    def __init__(self, draw: Callable[[int], Text], id: str | None = None) -> None:
        super().__init__(id=id)
        self._draw = draw
        self.text = Text()

    def redraw(self) -> None:
        text = self._draw(self.size.width)
        if text != self.text:
            self.text = text
            self.refresh()

    def on_resize(self) -> None:
        self.redraw()

    def render_line(self, y: int) -> Strip:
        style = self.rich_style
        return (
            Strip(self.text.render(self.app.console))
            .apply_style(style)
            .adjust_cell_length(self.size.width, style)
        )


class Chip(NamedTuple):
    key: str
    label: str
    press: Callable[[], object]


class Buttons(Line):
    """Each shows its key and takes a click. Those that do not fit are left to the help and the palette."""

    def __init__(
        self, chips: Callable[[], Sequence[Chip]], id: str | None = None, *, keep_last: int = 0
    ) -> None:
        super().__init__(self._line, id)
        self._chips, self._keep_last = chips, keep_last
        self._shown: list[Chip] = []

    def _line(self, width: int) -> Text:
        self._shown = shown = list(self._chips())
        while shown[self._keep_last + 1 :] and sum(len(key + label) + 3 for key, label, _ in shown) > width:
            del shown[-1 - self._keep_last]
        text = Text()
        for place, (key, label, _) in enumerate(self._shown):
            if key == "Enter":
                button = line((f" {key} ", f"reverse {OUT}"), (f"{label} ", f"bold reverse {OUT}"))
            else:
                button = line((f" {key} ", f"bold {OUT}"), label)
            button.stylize(Style(meta={"chip": place}))
            text.append_text(button).append(" ")
        return text

    def on_click(self, event: events.Click) -> None:
        place = event.style.meta.get("chip")
        if place is not None and place < len(self._shown):
            self._shown[place].press()
