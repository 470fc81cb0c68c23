"""A list of any length that draws only the lines in view."""

from dataclasses import dataclass
from typing import ClassVar

from rich.segment import Segment
from rich.style import Style
from rich.text import Text
from textual import events
from textual.binding import Binding, BindingType
from textual.geometry import Size
from textual.message import Message
from textual.scroll_view import ScrollView
from textual.strip import Strip

from tui.look import OUT


class Rows(ScrollView, can_focus=True):
    """Subclasses give `row`, and call `set_count` when the rows change."""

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

        @property
        def control(self) -> "Rows":
            return self.rows

    def __init__(self, id: str | None = None) -> None:
        super().__init__(id=id)
        self.count, self.cursor = 0, -1
        self.following = self.follows
        self._placing = False

    def row(self, index: int, width: int) -> Text:
        raise NotImplementedError

    def heading(self, width: int) -> Text:
        raise NotImplementedError

    @property
    def page(self) -> int:
        return max(1, self.size.height - self.has_heading)

    @property
    def row_width(self) -> int:
        return max(1, self.scrollable_content_region.width - 1)

    def set_count(self, count: int, *, inserted_above: int = 0) -> None:
        self.count = count
        self.cursor = min(self.cursor + inserted_above if self.cursor >= 0 else -1, count - 1)
        self.virtual_size = Size(0, count + self.has_heading)
        self._place(count if self.following else self.scroll_offset.y + inserted_above)
        self.refresh()

    def _place(self, top: int) -> None:
        self._placing = True
        self.scroll_to(y=max(0, min(top, self.count - self.page)), animate=False, force=True)
        self._placing = False

    def reveal(self, index: int, margin: int = 0) -> None:
        margin = min(margin, (self.page - 1) // 2)
        self._place(min(max(self.scroll_offset.y, index + margin - self.page + 1), index - margin))

    def point_at(self, index: int) -> None:
        """Move the cursor without telling anyone."""
        self.cursor, self.following = max(0, min(index, self.count - 1)) if self.count else -1, False
        self.reveal(self.cursor, margin=2)
        self.refresh()

    def choose(self, index: int, clicks: int = 0) -> None:
        if self.count:
            self.point_at(index)
            self.post_message(self.Chosen(self, self.cursor, clicks))

    def follow(self) -> None:
        self.following, self.cursor = True, -1
        self.set_count(self.count)

    def action_move(self, rows: int) -> None:
        last_in_view = min(self.count, self.scroll_offset.y + self.page) - 1
        self.choose(self.cursor + rows if self.cursor >= 0 else (last_in_view if self.follows else 0))

    def action_page(self, pages: int) -> None:
        self.choose((self.cursor if self.cursor >= 0 else self.scroll_offset.y) + pages * self.page)

    def action_first(self) -> None:
        self.choose(0)

    def action_last(self) -> None:
        self.choose(self.count - 1)

    def on_click(self, event: events.Click) -> None:
        offset = event.get_content_offset(self)
        if offset is not None and offset.y >= self.has_heading:
            index = self.scroll_offset.y + offset.y - self.has_heading
            if index < self.count:
                self.cursor, self.following = index, False
                self.refresh()
                self.post_message(self.Chosen(self, index, event.chain))

    def on_resize(self) -> None:
        if self.following:
            self._place(self.count)
        elif self.cursor >= 0:
            self.reveal(self.cursor, margin=2)

    def watch_scroll_y(self, old_value: float, new_value: float) -> None:
        super().watch_scroll_y(old_value, new_value)
        if self.follows and not self._placing:
            self.following = new_value >= self.max_scroll_y and self.cursor < 0

    def render_line(self, y: int) -> Strip:
        index, width = self.scroll_offset.y + y - self.has_heading, self.row_width
        style, gutter = self.rich_style, Segment(" ")
        if self.has_heading and y == 0:
            text = self.heading(width)
        elif index < self.count:
            text = self.row(index, width)
            if index == self.cursor:
                style += self.get_component_rich_style("rows--cursor")
                gutter = Segment("▌", Style(color=OUT))
        else:
            text = Text.assemble((self.empty if index == 0 else "", "italic bright_black"))
        if text.cell_len > width:
            text = text.copy()
            text.truncate(width, overflow="ellipsis")
        strip = Strip([gutter, *text.render(self.app.console)])
        return strip.apply_style(style).adjust_cell_length(width + 1, style)
