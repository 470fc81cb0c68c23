"""The two themes, and the marks and styles that every pane shares.

Panes name terminal colours only. Each theme says what those are, so no pane needs to know the theme.
"""

from datetime import UTC, datetime
from weakref import WeakKeyDictionary

from rich.terminal_theme import TerminalTheme
from rich.text import Text
from textual.color import Color
from textual.theme import Theme
from textual.widget import Widget

from protocols.util.text import visible

GOOD, BAD, WARN, MUTED = "green", "red", "yellow", "bright_black"
OUT, IN, ID = "blue", "cyan", "magenta"

MARKS = {
    "passed": ("✓", GOOD),
    "failed": ("✗", BAD),
    "blocked": ("!", WARN),
    "skipped": ("–", MUTED),
    "not-needed": ("–", MUTED),
    "not-run": ("·", MUTED),
    "pending": ("·", MUTED),
    "waiting": ("◔", WARN),
    "current": ("▶", OUT),
}
"""Verdicts and step statuses. Each has its own shape, so that none is told by colour alone."""

DARK = Theme(
    "certdesk-dark",
    primary="#6cb6ff",
    secondary="#56d4dd",
    accent="#6cb6ff",
    success="#6bd68a",
    warning="#f0c05a",
    error="#ff7b72",
    foreground="#dde4ec",
    background="#11161d",
    surface="#19202a",
    panel="#232d3a",
    variables={"line": "#3a4757", "muted": "#8b98a9", "id": "#d2a8ff"},
)
LIGHT = Theme(
    "certdesk-light",
    primary="#0b5fc2",
    secondary="#0a6e7a",
    accent="#0b5fc2",
    success="#17733a",
    warning="#8a5a00",
    error="#c4232e",
    foreground="#1f2630",
    background="#fcfcfa",
    surface="#f1f3f5",
    panel="#e1e6ec",
    dark=False,
    variables={"line": "#b3bdc9", "muted": "#5f6b7a", "id": "#7a3fc9"},
)


def terminal_colours(theme: Theme) -> TerminalTheme:
    def rgb(colour: str | None) -> tuple[int, int, int]:
        return Color.parse(colour or "").rgb

    hues = [theme.error, theme.success, theme.warning, theme.primary, theme.variables["id"], theme.secondary]
    rest = [*map(rgb, hues), rgb(theme.foreground)]
    page = rgb(theme.background)
    return TerminalTheme(page, rgb(theme.foreground), [page, *rest], [rgb(theme.variables["muted"]), *rest])


def line(*parts: str | Text | tuple[str, str]) -> Text:
    """Text from pieces, each with its style. Whatever they hold stays text: no markup, no escapes."""
    text = Text()
    for part in parts:
        if isinstance(part, Text):
            text.append_text(part)
        else:
            words, style = (part, "") if isinstance(part, str) else part
            text.append(visible(words), style or None)
    return text


def fitted(words: str, width: int, *, right: bool = False) -> str:
    """Exactly `width` cells, cut with an ellipsis if need be."""
    words = visible(words[: width * 2 + 1])
    if len(words) <= width and words.isascii():
        return words.rjust(width) if right else words.ljust(width)
    text = Text(words)
    text.truncate(max(width, 1), overflow="ellipsis")
    gap = " " * (width - text.cell_len)
    return gap + text.plain if right else text.plain + gap


def clock_time(seconds: float) -> str:
    """The time of day in UTC, as exchanges give it."""
    try:
        return f"{datetime.fromtimestamp(seconds, UTC):%H:%M:%S.%f}"[:-3]
    except (OverflowError, ValueError, OSError):
        return "--:--:--.---"


_titles: "WeakKeyDictionary[Widget, object]" = WeakKeyDictionary()


def retitle(pane: Widget, title: Text, subtitle: Text) -> None:
    """Set a pane's titles if they have changed. Setting them always would repaint an idle screen."""
    titles = (title, subtitle, pane.app.theme)
    if _titles.get(pane) != titles:
        _titles[pane] = titles
        pane.border_title, pane.border_subtitle = title, subtitle
