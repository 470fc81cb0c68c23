"""A drill in hand: the customer's complaint, above the traffic in which its cause lies."""

import secrets
from contextlib import AsyncExitStack
from functools import partial
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import Vertical
from textual.widgets import Static

from checklists.api.drill import open_exercise
from checklists.training.exercise import Exercise
from checklists.training.model import Drill
from checklists.training.progress import changing_progress
from protocols.errors import CertdeskError
from tui.actions import Action, Hook, actions
from tui.app import Opener
from tui.explore.screen import ExploreScreen
from tui.screen import ActionScreen, bindings
from tui.theme import BAD, GOOD, IN, MUTED, WARN, line, retitle
from tui.widgets.bars import Buttons, Chip
from tui.widgets.status import StatusBar

_SEEDS = 10_000
_TOOLS = {"k": "Seat", "e": "Send again", "L": "Log on", "number_sign": "Numbers", "P": "Password"}
"""The keys of the free desk that get a button here."""


class DrillScreen(ExploreScreen):
    """The free desk's tools, with a complaint, hints and an answer added."""

    place = "drill"
    also = ("free", "traffic")  # type: ignore[assignment]
    BINDINGS: ClassVar[list[BindingType]] = bindings(place, *also)
    DEFAULT_CSS = """
    DrillScreen #call { height: auto; padding: 0 1; }
    DrillScreen.-zoomed #call { display: none; }
    """

    def __init__(self, exercise: Exercise) -> None:
        super().__init__(exercise.desk.recorder, exercise.desk)
        self.remove_class("-zoomed")
        self.exercise = exercise
        self._brief, self._call = Static(), Vertical(id="call", classes="pane")
        self._credited, self._failure = False, ""

    def compose(self) -> ComposeResult:
        yield StatusBar(self.recorder, self.sequence, lambda: ["drill"])
        with self._call:
            yield self._brief
            yield Buttons(self._tools)
        yield self.traffic
        yield self.key_bar

    def on_mount(self) -> None:
        self.run_worker(self._stage())

    async def _stage(self) -> None:
        try:
            await self.exercise.stage()
        except CertdeskError as error:
            self._failure = str(error)
        else:
            self._keep_progress()
        self.redraw()

    def _keep_progress(self) -> None:
        exercise = self.exercise
        try:
            with changing_progress(partial(self.tell, problem=True)) as progress:
                if exercise.solved:
                    progress.of(exercise.drill.id).note_solved(exercise.hints_taken)
                else:
                    progress.of(exercise.drill.id).tries += 1
        except CertdeskError as error:
            self.tell(str(error), problem=True)

    @property
    def all_actions(self) -> list[Action]:
        """The drill's own keys win. While the stage is played, the trainee can look but not act."""
        own = actions(self.place)
        rest = [action for action in actions(*self.also) if action not in own]
        looking = [action for action in actions("traffic") if action not in own and action.key not in _TOOLS]
        offered = [*own, *(rest if self.exercise.staged else looking)]
        return sorted(offered, key=lambda action: action.place == "everywhere")

    def chips(self, bar: str) -> list[Chip]:
        return ActionScreen.chips(self, bar)

    def _tools(self) -> list[Chip]:
        available = self.available_actions()
        own = [
            (action, action.title)
            for action in available
            if (action.place, action.bar) == (self.place, "case")
        ]
        keyed = {action.key: action for action in reversed(available)}
        tools = [(keyed[key], words) for key, words in _TOOLS.items() if key in keyed]
        shown = own if self.exercise.solved else own + tools
        return [Chip(action.shown_key, words, partial(self.perform, action)) for action, words in shown]

    async def allowed(self, hook: Hook) -> bool:
        """Whatever is left open ends with the drill's simulator."""
        return hook == "may_leave" or await super().allowed(hook)

    def unzoom(self) -> None:
        self.remove_class("-zoomed")
        super().unzoom()

    def redraw(self) -> None:
        exercise = self.exercise
        if exercise.solved and not self._credited:
            self._credited = True
            self._keep_progress()
            self.unzoom()
        if (brief := Text("\n").join(self._sentences())) != self._brief.content:
            self._brief.update(brief)
        retitle(self._call, line(exercise.drill.title), line(f"↑↓ choose a message · seed {exercise.seed}"))
        super().redraw()

    def _sentences(self) -> list[Text]:
        exercise, drill = self.exercise, self.exercise.drill
        if self._failure:
            return [line((f"✗ {self._failure}", BAD))]
        if not exercise.staged:
            return [line(("◔ Watch the customer's messages below. Their call comes in a few seconds.", WARN))]
        sentences = [line(("Customer: ", MUTED), (f"“{exercise.words(drill.complaint)}”", WARN))]
        if exercise.solved:
            return [*sentences, line(("✓ Solved. ", f"bold {GOOD}"), exercise.words(drill.lesson))]
        sentences.append(line(("Task: ", MUTED), (exercise.words(drill.task), "bold")))
        if drill.goal and drill.question and (exercise.mended or exercise.answered):
            half = "It is mended. Now answer the question." if exercise.mended else "Right. Now mend it."
            sentences.append(line((f"✓ {half}", GOOD)))
        hints = [
            line((f"Hint {number} of {len(drill.hints)}: ", MUTED), (hint, IN))
            for number, hint in enumerate(exercise.hints, 1)
        ]
        return sentences + (hints[-1:] if self.has_class("-compact") else hints)


def drill_opener(drill: Drill, seed: int | None = None) -> Opener:
    async def opener(stack: AsyncExitStack) -> DrillScreen:
        chosen = secrets.randbelow(_SEEDS) if seed is None else seed
        return DrillScreen(await stack.enter_async_context(open_exercise(drill, chosen)))

    return opener
