"""An order's life, a message to a line."""

from rich.text import Text

from checklists.composer.order_history import Moment
from checklists.journal.store import Journal
from protocols.blotter.model import OrderRow, QuoteRow, Row
from protocols.message import to_text
from tui.theme import GOOD, MUTED, WARN, clock_time, line
from tui.widgets.blotters import quantity_text
from tui.widgets.event_text import describe
from tui.widgets.rows import Rows
from tui.widgets.traffic import row_id


def describe_row(row: Row) -> str:
    terms = ""
    if isinstance(row, OrderRow):
        terms = f"{row.side} {quantity_text(row.quantity)}" + (
            f" at {to_text(row.price.normalize())}" if row.price else ""
        )
    elif isinstance(row, QuoteRow):
        terms = " / ".join(to_text(price.normalize()) if price else "none" for price in (row.bid, row.offer))
    return ", ".join(filter(None, [row_id(row), row.instrument, terms, row.status.lower()]))


def duration(seconds: float) -> str:
    if abs(seconds) < 1:
        return f"{seconds * 1000:.1f} ms"
    return f"{seconds:.1f} s" if abs(seconds) < 600 else f"{seconds / 60:,.0f} min"


class Timeline(Rows):
    has_heading = True

    def __init__(self, journal: Journal, moments: list[Moment]) -> None:
        super().__init__()
        self._journal, self.moments = journal, moments
        self.styles.height = min(len(moments), 14) + 1

    def on_mount(self) -> None:
        self.set_count(len(self.moments))
        self.point_at(0)

    def heading(self, width: int) -> Text:
        clock = f"{'Time':13}" if width > 90 else ""
        return line((f"{clock}{'Age':>9}   {'Reply in':>8}  Message", f"bold {MUTED}"))

    def row(self, index: int, width: int) -> Text:
        moment = self.moments[index]
        took = "no reply" if moment.unanswered else "" if moment.took is None else duration(moment.took)
        return line(
            (f"{clock_time(moment.event.time)} " if width > 90 else "", MUTED),
            (f"{duration(moment.age):>9} ", MUTED),
            "●" if moment.event.direction == "out" else "│",
            (f" {took:>8}  ", f"bold {WARN if moment.unanswered else GOOD}"),
            describe(moment.event, self._journal),
        )
