"""The first screen: the checklists, and earlier runs to reopen.

Whatever needs YAML, pydantic or a protocol is imported when it is first used, so that the screen is soon up.
"""

import asyncio
from collections.abc import Callable
from functools import partial
from typing import Any

from rich.text import Text
from textual.app import ComposeResult
from textual.widgets import Static

from checklists.listing import Entry, list_entries
from tui.actions import Action
from tui.screen import ActionScreen
from tui.start.lists import Checklists, Runs, StoredRun
from tui.theme import IN, MUTED, OUT, line
from tui.widgets.rows import Rows

_PAINT_SECONDS = 0.15
"""How long work is put off whose imports would hold up the first paint."""


class StartScreen(ActionScreen):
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
        self.set_timer(_PAINT_SECONDS, partial(self.perform, self._offer_tour))

    def on_screen_resume(self) -> None:
        # A function and not its coroutine, which would warn if the screen closed before it ran.
        read: Callable[[], Any] = self._read_runs
        self.set_timer(_PAINT_SECONDS, lambda: self.run_worker(read, exclusive=True))

    async def _offer_tour(self) -> None:
        from tui.start.tour_offer import offer_tour

        await offer_tour(self)

    async def _read_runs(self) -> None:
        from tui.start.stored_runs import stored_runs

        found: list[StoredRun] = []
        for path, row in stored_runs():
            found += [StoredRun(path, row)] if row else []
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

    def on_descendant_focus(self) -> None:
        self.call_after_refresh(self.redraw)

    def on_rows_chosen(self, chosen: Rows.Chosen) -> None:
        if listing := self.checklist:
            self._about.update(line((listing.id, IN), f"  {listing.summary}"))
        self.redraw()
        if chosen.clicks > 1:
            self.action_press("enter")

    def own_actions(self) -> list[Action]:
        runs, start = self.runs, partial(Action, group="Starting", bar="keys")

        def on_a_checklist() -> bool:
            return bool(self.checklist) and not runs.chosen

        def with_the_runs(label: str) -> str:
            """The footer has room for it while the runs have the focus."""
            return label if runs.chosen else ""

        return [
            start(
                "Explore",
                partial(self._open, free_desk=True),
                "e",
                "Open a free desk on the chosen venue's simulator.",
                available=on_a_checklist,
            ),
            start(
                "Explore with a profile",
                partial(self._open_with_profile, free_desk=True),
                "E",
                "Open a free desk on a real venue.",
                available=on_a_checklist,
                bar="",
            ),
            start(
                "Profiles",
                self._open_with_profile,
                "p",
                "Make, edit or check a profile for a real venue, and start a run on it.",
                available=lambda: self.checklist,
                label=lambda: "" if runs.chosen else "Profiles",
            ),
            start(
                "Report",
                self._report,
                "r",
                "One report over several runs.",
                available=lambda: runs.runs,
                label=partial(with_the_runs, "Report"),
            ),
            start(
                "Compare",
                self._compare,
                "c",
                "Two runs, case by case.",
                available=lambda: len(runs.runs) > 1,
                label=partial(with_the_runs, "Compare"),
            ),
            start("Tour", self._tour, "u", "A few minutes, from logon to report.", group="Training"),
            start(
                "Drills", self._drills, "d", "Practise on faults, as support meets them.", group="Training"
            ),
            start(
                "Open",
                self._open,
                "enter",
                "Rehearse the chosen checklist, or reopen the chosen run.",
                label=lambda: "Reopen" if runs.chosen else "Rehearse",
            ),
        ]

    async def _open(self, *, free_desk: bool = False) -> None:
        from tui.openers import rehearsal, stored_run

        if self.runs.chosen:
            await self.app.show(stored_run(self.runs.chosen))
        elif self.checklist:
            await self.app.show(rehearsal(self.checklist.id, cases=[] if free_desk else None))

    async def _open_with_profile(self, *, free_desk: bool = False) -> None:
        from tui.start.profile_choice import open_with_profile

        if self.checklist:
            await open_with_profile(self, self.checklist.id, free_desk=free_desk)

    async def _report(self) -> None:
        from tui.start.reports import report_on_runs

        await report_on_runs(self, self.runs)

    async def _compare(self) -> None:
        from tui.start.reports import compare_runs

        await compare_runs(self, self.runs)

    async def _tour(self) -> None:
        from tui.training.tour import tour

        await self.app.show(tour)

    async def _drills(self) -> None:
        from tui.training.drills import drill_list

        await self.app.show(drill_list)
