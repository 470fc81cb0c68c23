"""A list of any length that draws only the lines in view."""

from dataclasses import dataclass
from functools import lru_cache
from typing import ClassVar, NamedTuple

from rich.console import Console
from rich.segment import Segment
from rich.style import Style
from rich.text import Span, Text
from textual import events
from textual.binding import Binding, BindingType
from textual.geometry import Region
from textual.message import Message
from textual.strip import Strip
from textual.widget import Widget

from tui.theme import MUTED, OUT, line

_WHEEL_ROWS = 3


class _Drawn(NamedTuple):
    plain: str
    spans: tuple[Span, ...]
    at_cursor: bool
    on_thumb: bool


@lru_cache(maxsize=1000)
def _strip(drawn: _Drawn, width: int, style: Style, console: Console) -> Strip:
    text = Text(drawn.plain, spans=list(drawn.spans))
    text.truncate(width, overflow="ellipsis", pad=True)
    gutter = Segment("▌" if drawn.at_cursor else " ", Style(color=OUT))
    bar = Segment("▐" if drawn.on_thumb else " ", Style(color=MUTED, dim=True))
    return Strip([gutter, *text.render(console), bar], width + 2).apply_style(style)


class Rows(Widget, can_focus=True):
    """Subclasses give `row`, and call `set_count` when the rows change.

    It scrolls by itself, because Textual's ScrollView lays the whole screen out again for each new row.
    """

    ALLOW_SELECT = False
    COMPONENT_CLASSES: ClassVar[set[str]] = {"rows--cursor"}
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "move(-1)", show=False),
        Binding("down", "move(1)", show=False),
        Binding("pageup", "page(-1)", show=False),
        Binding("pagedown", "page(1)", show=False),
        Binding("home", "first", show=False),
        Binding("end", "last", show=False),
    ]
    has_heading = False
    follows = False
    """Whether the newest row is kept in view until the reader scrolls or chooses one."""
    empty = ""

    @dataclass
    class Chosen(Message):
        """The reader moved the cursor. `clicks` is 0 for a key."""

        rows: "Rows"
        index: int
        clicks: int = 0

    def __init__(self, id: str | None = None) -> None:
        super().__init__(id=id)
        self.count, self.cursor = 0, -1
        self.following = self.follows
        self._top = 0
        self._drawn: list[_Drawn] = []
        self._drawn_width = 0
        self._styles = (Style(), Style())

    def row(self, index: int, width: int) -> Text:
        raise NotImplementedError

    def heading(self, width: int) -> Text:
        raise NotImplementedError

    def catch_up(self) -> None:
        """Take in what is new, where the rows come from something that grows."""

    @property
    def page(self) -> int:
        return max(1, self.size.height - self.has_heading)

    @property
    def row_width(self) -> int:
        return max(1, self.size.width - 2)

    @property
    def top(self) -> int:
        """The first row in view."""
        return max(0, min(self.count if self.following else self._top, self.count - self.page))

    def set_count(self, count: int, *, inserted_above: int = 0) -> None:
        top, self.count = self.top, count
        self.cursor = min(self.cursor + inserted_above if self.cursor >= 0 else -1, count - 1)
        self.place(top + inserted_above)

    def place(self, top: int) -> None:
        self._top = top
        self.repaint()

    def reveal(self, index: int, margin: int = 0) -> None:
        margin = min(margin, (self.page - 1) // 2)
        self.place(min(max(self.top, index + margin - self.page + 1), index - margin))

    def point_at(self, index: int) -> None:
        """Move the cursor without telling anyone."""
        self._top, self.following = self.top, False
        self.cursor = max(0, min(index, self.count - 1)) if self.count else -1
        self.reveal(self.cursor, margin=2)

    def choose(self, index: int) -> None:
        if self.count:
            self.point_at(index)
            self.post_message(self.Chosen(self, self.cursor))

    def follow(self) -> None:
        self.following, self.cursor = True, -1
        self.repaint()

    def action_move(self, rows: int) -> None:
        last_in_view = min(self.count, self.top + self.page) - 1
        self.choose(self.cursor + rows if self.cursor >= 0 else (last_in_view if self.follows else self.top))

    def action_page(self, pages: int) -> None:
        self.choose((self.cursor if self.cursor >= 0 else self.top) + pages * self.page)

    def action_first(self) -> None:
        self.choose(0)

    def action_last(self) -> None:
        self.choose(self.count - 1)

    def _scroll(self, top: int) -> None:
        self.following = self.follows and self.cursor < 0 and top >= self.count - self.page
        self.place(top)

    def on_mouse_scroll_down(self) -> None:
        self._scroll(self.top + _WHEEL_ROWS)

    def on_mouse_scroll_up(self) -> None:
        self._scroll(self.top - _WHEEL_ROWS)

    def _on_bar(self, event: events.MouseEvent) -> bool:
        return self.count > self.page and event.get_content_offset_capture(self).x == self.size.width - 1

    def on_mouse_down(self, event: events.MouseDown) -> None:
        if self._on_bar(event):
            self.capture_mouse()
            self.on_mouse_move(event)

    def on_mouse_move(self, event: events.MouseEvent) -> None:
        if self.app.mouse_captured is self:
            share = (event.get_content_offset_capture(self).y - self.has_heading) / max(1, self.page - 1)
            self._scroll(round(share * (self.count - self.page)))

    def on_mouse_up(self) -> None:
        self.release_mouse()

    def on_click(self, event: events.Click) -> None:
        offset = event.get_content_offset(self)
        if offset is not None and offset.y >= self.has_heading and not self._on_bar(event):
            index = self.top + offset.y - self.has_heading
            if index < self.count:
                self._top, self.cursor, self.following = self.top, index, False
                self.repaint()
                self.post_message(self.Chosen(self, index, event.chain))

    def on_resize(self) -> None:
        if self.cursor >= 0:
            self.reveal(self.cursor, margin=2)

    def _in_view(self) -> list[_Drawn]:
        width, height, top, page = self.row_width, self.size.height, self.top, self.page
        length = max(1, page * page // self.count) if self.count > page else 0
        start = round(top * (page - length) / (self.count - page)) if length else 0
        texts = [self.heading(width)] if self.has_heading and height else []
        texts += [self.row(index, width) for index in range(top, min(self.count, top + height - len(texts)))]
        texts += [] if self.count else [line((self.empty, f"italic {MUTED}"))]
        texts += [Text()] * (height - len(texts))
        return [
            _Drawn(text.plain, tuple(text.spans), y >= 0 and top + y == self.cursor, 0 <= y - start < length)
            for y, text in enumerate(texts[:height], -self.has_heading)
        ]

    def repaint(self) -> None:
        """Draw again the lines that have changed."""
        before, self._drawn, self._drawn_width = self._drawn, self._in_view(), self.size.width
        changed = [y for y, drawn in enumerate(self._drawn) if before[y : y + 1] != [drawn]]
        if changed:
            self.refresh(*(Region(0, y, self._drawn_width, 1) for y in changed))

    def render_lines(self, crop: Region) -> list[Strip]:
        if (self._drawn_width, len(self._drawn)) != self.size:
            self._drawn, self._drawn_width = self._in_view(), self.size.width
        plain = self.rich_style
        self._styles = (plain, plain + self.get_component_rich_style("rows--cursor"))
        return super().render_lines(crop)

    def render_line(self, y: int) -> Strip:
        drawn = self._drawn[y] if y < len(self._drawn) else _Drawn("", (), False, False)
        return _strip(drawn, max(1, self._drawn_width - 2), self._styles[drawn.at_cursor], self.app.console)
