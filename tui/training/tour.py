"""The tour: a short rehearsal on the real desk, with a line of guidance that follows what the user does."""

from collections.abc import Callable
from contextlib import AsyncExitStack
from functools import partial
from typing import NamedTuple

from rich.style import Style
from rich.text import Text
from textual.screen import Screen
from textual.widget import Widget
from textual.widgets import Static

from checklists.api.desk import open_desk
from checklists.catalog import load_checklist
from checklists.records import Verdict
from tui.actions import Action
from tui.desk.screen import DeskScreen
from tui.dialogs.explain import Explain
from tui.dialogs.report import ReportDialog
from tui.screen import Answer
from tui.shell import ScreenBuilder
from tui.theme import MUTED, OUT, line, retitle

CHECKLIST, OWN_CANCEL, STAFF_CANCEL = "lse-fix", "MIT-117", "MIT-130"


class Stop(NamedTuple):
    words: str
    """Keys are written between bars."""
    done: Callable[["TourScreen"], object]
    instead_of_enter: str = ""
    """The key that the lesson is about, where Enter would run past it."""


def _passed(case_id: str) -> Callable[["TourScreen"], bool]:
    return lambda screen: screen.recorder.results.case(case_id).verdict is Verdict.PASSED


def _staff_asked(screen: "TourScreen") -> bool:
    return bool(screen.attempt and screen.attempt.needs == "staff") and _passed(OWN_CANCEL)(screen)


STOPS = [
    Stop(
        "An exchange's test script is below on the left, and the chosen case on the right. The exchange is "
        "simulated, so try anything. Press |Enter| to log on.",
        lambda screen: screen.desk.connections["trading"].up,
    ),
    Stop(
        "You are logged on: see the ● at the top. The step marked ▶ says what it will send, and what must "
        "come back. Press |Enter| to send the order.",
        lambda screen: screen.recorder.blotter.orders,
    ),
    Stop(
        "The order went out (→), the reply came in (←), and the step kept the ids that the exchange will "
        "ask for. Press |2| to see the reply's fields.",
        lambda screen: screen.traffic.detail.fields.has_focus,
        "2",
    ),
    Stop(
        "Choose a field with |↓| and press |i| to have it explained. That key also explains a message, a "
        "reject or a case.",
        lambda screen: screen.explained,
        "i",
    ),
    Stop(
        "Press |Esc| to return to the case, then |Enter| to cancel the order. A case passes only on what "
        "crossed the wire.",
        _passed(OWN_CANCEL),
    ),
    Stop(
        "Passed. The next case needs the exchange's staff, as many do. Press |Enter| to go to it, and "
        "|Enter| again to place an order.",
        _staff_asked,
    ),
    Stop(
        "On the day you would read that sentence to the staff. Here you play them: |k| takes their seat, "
        "|x| cancels the order, and |Esc| comes back.",
        lambda screen: _passed(OWN_CANCEL)(screen) and _passed(STAFF_CANCEL)(screen),
        "k",
    ),
    Stop(
        "Both cases have passed. Press |r| for the report that goes to the exchange, and |Enter| to save it.",
        lambda screen: screen.reported and _passed(STAFF_CANCEL)(screen),
    ),
    Stop(
        "That is all: Enter walks any checklist, and |?| lists the other keys. Press |u| for the start "
        "screen, where |d| has drills to practise on.",
        lambda screen: False,
    ),
]
_OFF_THE_PATH = "This case did not pass, which is no harm here. Press |t| to try it again."


class TourScreen(DeskScreen):
    """Enter waits for each lesson. The desk's other keys work as ever, and the tour follows them."""

    DEFAULT_CSS = """
    TourScreen #tour { height: auto; padding: 0 1; border: round $warning; }
    """
    explained: bool = False
    reported: bool = False
    _reached, _told = 0, ""

    def banners(self) -> list[Widget]:
        """At the top, where no toast covers it."""
        return [Static(_with_keys(STOPS[0].words), id="tour", classes="pane")]

    def training_actions(self) -> list[Action]:
        end = Action("End the tour", self.to_start_screen, "u", "Go to the start screen.", "Training")
        return [*super().training_actions(), end]

    def next_move(self) -> Action | None:
        if (key := STOPS[self._reached].instead_of_enter) and self.attempt and self.shown:
            return Action("", partial(self.tell, f"Press {key} first, as the box at the top says."))
        return super().next_move()

    async def ask(self, dialog: Screen[Answer]) -> Answer | None:
        answer = await super().ask(dialog)
        self.explained |= isinstance(dialog, Explain)
        self.reported |= isinstance(dialog, ReportDialog) and answer is not None
        return answer

    def on_descendant_focus(self) -> None:
        self.call_after_refresh(self.redraw)

    def redraw(self) -> None:
        self._reached = max([self._reached, *(n for n, stop in enumerate(STOPS, 1) if stop.done(self))])
        super().redraw()
        astray = self.case and self.case.verdict in (Verdict.FAILED, Verdict.BLOCKED) and not self.shown
        words, bar = _OFF_THE_PATH if astray else STOPS[self._reached].words, self.query_one("#tour", Static)
        if words != self._told:
            self._told = words
            bar.update(_with_keys(words))
        leave = line(("u ", f"bold {OUT}"), ("End the tour", MUTED))
        leave.stylize(Style(meta={"@click": "screen.press('u')"}))
        retitle(bar, line(f"Tour {self._reached + 1} of {len(STOPS)}"), leave)


def _with_keys(words: str) -> Text:
    return line(*((part, f"bold {OUT}" if place % 2 else "") for place, part in enumerate(words.split("|"))))


async def tour(stack: AsyncExitStack) -> ScreenBuilder:
    checklist = load_checklist(CHECKLIST)
    cases = [checklist.case(OWN_CANCEL), checklist.case(STAFF_CANCEL)]
    desk = await stack.enter_async_context(open_desk(checklist, cases=cases))
    return partial(TourScreen, desk)
