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

from checklists.listing import Entry, built_in_entries, other_paths
from tui.actions import Action
from tui.screen import ActionScreen
from tui.start.lists import Checklists, Runs, StoredRun
from tui.theme import IN, MUTED, OUT, line
from tui.widgets.bars import Buttons
from tui.widgets.rows import Rows

_PAINT_SECONDS = 0.15
"""How long work is put off whose imports would hold up the first paint."""


class StartScreen(ActionScreen):
    AUTO_FOCUS = "#checklists"

    def __init__(self) -> None:
        super().__init__()
        self.checklists, self.runs = Checklists(built_in_entries()), Runs()
        self._about = Static(id="about")

    def compose(self) -> ComposeResult:
        name = line(("✓ certdesk", f"bold {OUT}"), "  Exchange certification scripts as checklists that run.")
        how = line(("Rehearse one on the built-in exchange, or take a profile to a real venue.", MUTED))
        yield Static(Text("\n").join([name, how]), id="welcome")
        for rows, title in ((self.checklists, "Checklists"), (self.runs, "Earlier runs")):
            rows.border_title = title
            yield rows.add_class("pane")
            if rows is self.checklists:
                yield self._about
                yield Buttons(partial(self.chips, "case"), id="buttons")
        yield self.key_bar

    def on_mount(self) -> None:
        self.checklists.add([])
        self.checklists.choose(0)
        self.set_timer(_PAINT_SECONDS, partial(self.perform, self._after_first_paint))

    def on_screen_resume(self) -> None:
        # A function and not its coroutine, which would warn if the screen closed before it ran.
        read: Callable[[], Any] = self._read_runs
        self.set_timer(_PAINT_SECONDS, lambda: self.run_worker(read, exclusive=True))

    async def _after_first_paint(self) -> None:
        from tui.start.tour_offer import offer_tour

        if other_paths():
            from checklists.catalog import other_entries

            self.checklists.add(other_entries(partial(self.tell, problem=True)))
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
        self.runs.runs, self.runs.empty = found, "None yet. Every run is kept here as it happens."
        self.runs.set_count(len(found))
        self.runs.refresh()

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
        runs, start = self.runs, partial(Action, group="Starting", bar="case")
        training = partial(Action, group="Training", bar="keys")

        def on_a_checklist() -> bool:
            return bool(self.checklist) and not runs.chosen

        def beside(label: str, *, run: bool) -> Callable[[], str]:
            """The buttons are those for the list that has the focus."""
            return lambda: label if bool(runs.chosen) == run else ""

        return [
            start(
                "Open",
                self._open,
                "enter",
                "Rehearse the chosen checklist, or reopen the chosen run.",
                label=lambda: "Reopen" if runs.chosen else "Rehearse",
            ),
            start(
                "Lively rehearsal",
                partial(self._open, lively=True),
                "l",
                "Rehearse among other traders, with a drifting price, split fills and slow replies.",
                available=on_a_checklist,
                label=lambda: "Lively market",
            ),
            start(
                "Explore",
                partial(self._open, free_desk=True),
                "e",
                "Open a free desk on the chosen venue's simulator.",
                available=on_a_checklist,
            ),
            start(
                "Profiles",
                self._open_with_profile,
                "p",
                "Make, edit or check a profile for a real venue, and start a run on it.",
                label=beside("Profiles", run=False),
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
                "Be the venue",
                self._host,
                "h",
                "Listen as the chosen checklist's venue, and judge the client that connects.",
                available=on_a_checklist,
                bar="",
            ),
            start(
                "New counterparty",
                self._new_counterparty,
                "n",
                "From a FIX version or a dictionary, and an address, to a first order.",
                bar="keys",
            ),
            start(
                "Import a test script",
                self._import_script,
                "I",
                "Make a checklist from a spreadsheet, on the chosen checklist's gateway.",
                available=on_a_checklist,
                bar="",
            ),
            start(
                "Report",
                self._report,
                "r",
                "One report over several runs.",
                available=lambda: runs.runs,
                label=beside("Report", run=True),
            ),
            start(
                "Compare",
                self._compare,
                "c",
                "Two runs, case by case.",
                available=lambda: len(runs.runs) > 1,
                label=beside("Compare", run=True),
            ),
            training("Tour", self._tour, "u", "A few minutes, from logon to report."),
            training("Drills", self._drills, "d", "Practise on faults, as support meets them."),
        ]

    async def _open(self, *, free_desk: bool = False, lively: bool = False) -> None:
        from tui.openers import rehearsal, reopen

        if self.runs.chosen:
            await reopen(self, self.runs.chosen)
        elif self.checklist:
            await self.app.show(rehearsal(self.checklist.id, cases=[] if free_desk else None, lively=lively))

    async def _open_with_profile(self, *, free_desk: bool = False) -> None:
        from tui.start.profile_choice import open_with_profile

        if self.checklist:
            await open_with_profile(self, self.checklist.id, free_desk=free_desk)

    async def _host(self) -> None:
        from checklists.api.host import HostOptions
        from checklists.catalog import load_checklist
        from tui.host.screen import hosting

        if self.checklist:
            await self.app.show(hosting(load_checklist(self.checklist.id), [], HostOptions()))

    async def _new_counterparty(self) -> None:
        from tui.start.counterparty import new_counterparty

        await new_counterparty(self)

    async def _import_script(self) -> None:
        from tui.start.spreadsheet import rehearse_spreadsheet

        if self.checklist:
            await rehearse_spreadsheet(self, self.checklist.id)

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
