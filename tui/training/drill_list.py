"""The drills, with the trainee's progress."""

from collections.abc import Callable
from functools import partial

from rich.text import Text
from textual.app import ComposeResult
from textual.widgets import Static

from checklists.catalog import list_checklists
from checklists.training.model import Drill, all_drills
from checklists.training.progress import Progress, read_progress
from tui.actions import Action
from tui.screen import ActionScreen
from tui.shell import Opener
from tui.theme import GOOD, IN, MARKS, MUTED, OUT, fitted, line
from tui.widgets.rows import Rows


class DrillRows(Rows):
    def __init__(self, progress: Progress) -> None:
        super().__init__("drills")
        self.progress = progress
        self._venues = {listing.id: listing.title for listing in list_checklists()}

    def row(self, index: int, width: int) -> Text:
        drill = all_drills()[index]
        done = self.progress.of(drill.id)
        return line(
            MARKS["passed" if done.solved else "not-run"],
            (f" {index + 1:>2} ", MUTED),
            (fitted(drill.title, 32), "bold"),
            (fitted(self._venues[drill.checklist], 20), IN),
            (str(done), GOOD if done.solved else MUTED),
        )


class DrillList(ActionScreen):
    AUTO_FOCUS = "#drills"

    def __init__(self, opener_for: Callable[[Drill], Opener]) -> None:
        problems: list[str] = []
        progress = read_progress(problems.append)
        super().__init__(" ".join(problems))
        self.rows, self._opener_for = DrillRows(progress), opener_for

    def own_actions(self) -> list[Action]:
        training = partial(Action, group="Training", bar="keys")
        return [
            training(
                "Begin",
                lambda: self.app.show(self._opener_for(self.drill)),
                "enter",
                "Open the chosen drill.",
            ),
            training("Back", self.to_start_screen, "escape", "Go to the start screen."),
        ]

    def compose(self) -> ComposeResult:
        how = "Each is a real fault. Hear the complaint, find the cause, and mend it."
        yield Static(Text("\n").join([line(("Drills", f"bold {OUT}")), line((how, MUTED))]), id="welcome")
        yield self.rows.add_class("pane")
        yield self.key_bar

    def on_mount(self) -> None:
        solved = [bool(self.rows.progress.of(drill.id).solved) for drill in all_drills()]
        self.rows.border_title = f"{sum(solved)} of {len(solved)} solved"
        self.rows.set_count(len(solved))
        self.rows.point_at(solved.index(False) if False in solved else 0)

    @property
    def drill(self) -> Drill:
        return all_drills()[self.rows.cursor]

    def on_rows_chosen(self, chosen: Rows.Chosen) -> None:
        if chosen.clicks > 1:
            self.action_press("enter")
