"""The first screen: the checklists, and earlier runs to reopen."""

import asyncio
from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.widgets import Static

from checklists.listing import Entry, list_entries
from protocols.errors import CertdeskError
from tui.screen import PAINT_SECONDS, ActionScreen, bindings
from tui.theme import BAD, IN, MUTED, OUT, fitted, line
from tui.widgets.rows import Rows


class StoredRun(NamedTuple):
    path: Path
    row: Text


def _read_run(path: Path) -> StoredRun | None:
    """None for a run in which nothing was done."""
    from checklists.journal.results import RunResults
    from checklists.journal.store import Journal
    from checklists.records import Verdict
    from tui.widgets.status import score

    try:
        with Journal.open(path) as journal:
            header, counts, empty = journal.header, RunResults(journal).counts(), not journal.count
    except CertdeskError as error:
        return StoredRun(path, line((f"✗ {path.stem} ", BAD), (str(error).rpartition(": ")[2], MUTED)))
    kind = ("rehearsal", IN) if header.rehearsal else ("real venue", f"bold {BAD}")
    kind = kind if header.mode == "desk" else ("watched" if header.mode == "watch" else "graded", kind[1])
    done = f"{counts.total() - counts[Verdict.NOT_RUN]}/{counts.total()}" if counts else "free"
    row = line(
        (f"{datetime.fromtimestamp(header.started, UTC):%Y-%m-%d %H:%M}  ", MUTED),
        (fitted(header.checklist, 19), "bold"),
        (fitted(kind[0], 11), kind[1]),
        f"{done:>7}  ",
        score(counts, words=False),
        (f"  {Path(header.source or header.profile).name}", MUTED),
    )
    return None if empty else StoredRun(path, row)


class Checklists(Rows):
    def __init__(self, listings: list[Entry]) -> None:
        super().__init__("checklists")
        self.listings = listings

    def row(self, index: int, width: int) -> Text:
        listing = self.listings[index]
        title_width = min(width // 2, max(len(each.title) for each in self.listings))
        id_width = max(len(each.id) for each in self.listings)
        return line(
            (f"{fitted(listing.title, title_width)}  ", "bold"),
            (f"{fitted(listing.id, id_width)}  " if width > 120 else "", IN),
            (listing.summary, MUTED),
        )

    def action_move(self, rows: int) -> None:
        if self.cursor + rows < self.count:
            super().action_move(rows)
        else:
            self.screen.focus_next()


class Runs(Rows):
    empty = "None yet. Every run is kept here as it happens."

    def __init__(self) -> None:
        super().__init__("runs")
        self.runs: list[StoredRun] = []

    def row(self, index: int, width: int) -> Text:
        return self.runs[index].row

    def on_focus(self) -> None:
        self.point_at(self.cursor)

    def action_move(self, rows: int) -> None:
        if self.cursor + rows >= 0 and self.count:
            super().action_move(rows)
        else:
            self.screen.focus_previous()


class StartScreen(ActionScreen):
    place = "start"
    BINDINGS: ClassVar[list[BindingType]] = bindings(place)
    AUTO_FOCUS = "#checklists"

    def __init__(self) -> None:
        super().__init__()
        self._problems: list[str] = []
        self.checklists, self.runs = Checklists(list_entries(self._problems.append)), Runs()
        self._about = Static(id="about")

    def compose(self) -> ComposeResult:
        name = line(("✓ certdesk", f"bold {OUT}"), "  Exchange certification scripts as checklists that run.")
        how = line(("Enter rehearses one on the built-in exchange; p is for a real venue.", MUTED))
        yield Static(Text("\n").join([name, how]), id="welcome")
        for rows, title in ((self.checklists, "Checklists"), (self.runs, "Earlier runs")):
            rows.border_title = title
            yield rows.add_class("pane")
            if rows is self.checklists:
                yield self._about
        yield self.key_bar

    def on_mount(self) -> None:
        self.checklists.set_count(len(self.checklists.listings))
        self.checklists.styles.height = self.checklists.count + 2
        self.checklists.choose(0)
        for problem in self._problems:
            self.tell(problem, problem=True)

    def on_screen_resume(self) -> None:
        # A function and not its coroutine, which would warn if the screen closed before it ran.
        read: Callable[[], Any] = self._read_runs
        self.set_timer(PAINT_SECONDS, lambda: self.run_worker(read, exclusive=True))

    async def _read_runs(self) -> None:
        from checklists.journal.store import run_paths

        found: list[StoredRun] = []
        for path in run_paths():
            found += filter(None, [_read_run(path)])
            if len(found) >= len(self.runs.runs):
                self.runs.runs = found
                self.runs.set_count(len(found))
            await asyncio.sleep(0.002)
        self.runs.runs = found
        self.runs.set_count(len(found))

    @property
    def checklist(self) -> Entry | None:
        """The one under the cursor."""
        return self.checklists.listings[self.checklists.cursor] if self.checklists.count else None

    @property
    def run(self) -> Path | None:
        """The run under the cursor, while the runs have the focus."""
        return (
            self.runs.runs[self.runs.cursor].path if self.runs.has_focus and self.runs.cursor >= 0 else None
        )

    def on_descendant_focus(self) -> None:
        self.call_after_refresh(self.redraw)

    def on_rows_chosen(self, chosen: Rows.Chosen) -> None:
        if listing := self.checklist:
            self._about.update(line((listing.id, IN), f"  {listing.summary}"))
        self.redraw()
        if chosen.clicks > 1:
            self.action_press("enter")
