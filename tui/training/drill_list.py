"""The drills, with the trainee's progress."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from rich.text import Text
from textual.app import ComposeResult
from textual.widgets import Static

from checklists.catalog import list_checklists
from checklists.reports.times import readable
from checklists.training.model import Drill, all_drills
from checklists.training.progress import Progress, read_progress
from checklists.training.tries import stored_tries, transcript
from tui.actions import Action
from tui.dialogs.finder import Finder
from tui.dialogs.forms import Page
from tui.screen import ActionScreen
from tui.shell import Opener
from tui.theme import GOOD, IN, MARKS, MUTED, OUT, fitted, line
from tui.widgets.rows import Rows


class DrillRows(Rows):
    def __init__(self, drills: list[Drill], progress: Progress) -> None:
        super().__init__("drills")
        self.drills, self.progress = drills, progress
        self._venues = {listing.id: listing.title for listing in list_checklists()}

    def row(self, index: int, width: int) -> Text:
        drill = self.drills[index]
        done = self.progress.of(drill.id)
        return line(
            MARKS["passed" if done.solved else "not-run"],
            (f" {index + 1:>2} ", MUTED),
            (fitted(drill.title, 32), "bold"),
            (fitted(self._venues.get(drill.checklist, Path(drill.checklist).name), 20), IN),
            (str(done), GOOD if done.solved else MUTED),
        )


class DrillList(ActionScreen):
    AUTO_FOCUS = "#drills"

    def __init__(self, opener_for: Callable[[Drill], Opener]) -> None:
        problems: list[str] = []
        drills, progress = all_drills(problems.append), read_progress(problems.append)
        super().__init__(" ".join(problems))
        self.rows, self._opener_for = DrillRows(drills, progress), opener_for

    def own_actions(self) -> list[Action]:
        training = partial(Action, group="Training", bar="keys")
        return [
            training(
                "Begin",
                lambda: self.app.show(self._opener_for(self.drill)),
                "enter",
                "Open the chosen drill.",
            ),
            training("Results", self._results, "r", "See every try, and open its transcript."),
            training("Back", self.to_start_screen, "escape", "Go to the start screen."),
        ]

    async def _results(self) -> None:
        tries = stored_tries(partial(self.tell, problem=True))
        if not tries:
            self.tell("No drill has been tried yet.")
            return
        options = [
            line(
                (f"{readable(one.started)[5:16]} ", MUTED),
                (fitted(one.trainee, 10), "bold"),
                fitted(one.title, 22) + " ",
                (one.outcome, GOOD if one.solved else MUTED),
            )
            for one in tries
        ]
        chosen = await self.ask(Finder("Tries, the latest first", options))
        if isinstance(chosen, int):
            await self.ask(Page(self, "Transcript", [(0, line(text)) for text in transcript(tries[chosen])]))

    def compose(self) -> ComposeResult:
        how = "Each is a real fault. Hear the complaint, find the cause, and mend it."
        yield Static(Text("\n").join([line(("Drills", f"bold {OUT}")), line((how, MUTED))]), id="welcome")
        yield self.rows.add_class("pane")
        yield self.key_bar

    def on_mount(self) -> None:
        solved = [bool(self.rows.progress.of(drill.id).solved) for drill in self.rows.drills]
        self.rows.border_title = f"{sum(solved)} of {len(solved)} solved"
        self.rows.set_count(len(solved))
        self.rows.point_at(solved.index(False) if False in solved else 0)

    @property
    def drill(self) -> Drill:
        return self.rows.drills[self.rows.cursor]

    def on_rows_chosen(self, chosen: Rows.Chosen) -> None:
        if chosen.clicks > 1:
            self.action_press("enter")
