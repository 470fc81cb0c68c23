"""A drill in hand: the customer's complaint, above the traffic in which its cause lies."""

from collections.abc import Callable
from functools import partial

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Vertical
from textual.widgets import Static

from checklists.training.exercise import Exercise
from checklists.training.model import Drill, all_drills
from checklists.training.progress import read_progress
from checklists.training.tries import keep_try
from protocols.errors import BadInputError, CertdeskError
from tui.actions import Action, only_when
from tui.desk.seat_access import SeatAccess
from tui.dialogs.finder import Finder
from tui.dialogs.prompts import AskFor
from tui.explore.screen import CaselessDesk
from tui.shell import Opener
from tui.theme import BAD, GOOD, IN, MUTED, WARN, fitted, line, retitle
from tui.widgets.bars import Buttons, Chip

_TOOLS = {
    "k": "Seat",
    "e": "Send again",
    "L": "Log on",
    "number_sign": "Numbers",
    "P": "Password",
    "S": "Settings",
}
"""The keys that get a button here."""


class DrillScreen(CaselessDesk):
    """The free desk's tools, with a complaint, hints and an answer added."""

    DEFAULT_CSS = """
    DrillScreen #call { height: auto; padding: 0 1; }
    DrillScreen.-zoomed #call { display: none; }
    """

    def __init__(self, exercise: Exercise, opener_for: Callable[[Drill], Opener], drill_list: Opener) -> None:
        super().__init__(exercise.desk, subscribe=False)  # the venue is left as the drill set it
        self.exercise, self._opener_for, self._drill_list = exercise, opener_for, drill_list
        self._brief, self._call = Static(), Vertical(id="call", classes="pane")
        self._credited, self._failure = exercise.solved, ""

    def compose(self) -> ComposeResult:
        yield self.status_bar()
        with self._call:
            yield self._brief
            yield Buttons(self._tools)
        yield self.traffic
        yield self.key_bar

    def on_mount(self) -> None:
        if not self.exercise.staged:
            self.run_worker(self._stage())

    def remarks(self) -> list[str]:
        return ["drill"]

    async def _stage(self) -> None:
        try:
            await self.exercise.stage()
        except CertdeskError as error:
            self._failure = str(error)
        else:
            self._keep_progress()
        self.redraw()

    def _keep_progress(self) -> None:
        try:
            keep_try(self.exercise, partial(self.tell, problem=True))
        except CertdeskError as error:
            self.tell(str(error), problem=True)

    def own_actions(self) -> list[Action]:
        """While the fault is being staged, the trainee can look but not act."""
        exercise, drill = self.exercise, partial(Action, group="The drill")
        to_list, once_staged = (
            partial(self.app.show, self._drill_list),
            partial(only_when, lambda: exercise.staged),
        )
        return [
            drill(
                "Answer",
                self._answer,
                "enter",
                "Answer the drill's question.",
                available=lambda: exercise.staged and not exercise.answered,
                bar="case",
            ),
            drill(
                "Next drill",
                self._next_drill,
                "enter",
                "Open the next drill that is not solved.",
                available=lambda: exercise.solved,
                bar="case",
            ),
            drill(
                "Hint",
                self._hint,
                "H",
                "Show one more hint. The last all but solves it.",
                available=self._has_hint_left,
                bar="case",
            ),
            drill(
                "Settings",
                self._change_setting,
                "S",
                "See the client's own settings, and change one.",
                available=lambda: exercise.staged,
            ),
            drill("Start again", self._start_again, "t", "The same fault, with other details."),
            drill("Drills", to_list, "d", "Leave this drill for the list.", bar="keys"),
            *once_staged(
                [*self.orders.actions("Exploring", "eax"), *self.sessions.message_actions("Exploring", "s")]
            ),
            self.explain_action(),
            *once_staged([SeatAccess(self, self.desk).take_action()]),
            *self.pane_actions(),
            *once_staged(self.sessions.logon_actions()),
            *self.inspect_actions(),
            self.leave_action(),
        ]

    def _tools(self) -> list[Chip]:
        available = self.available_actions()
        own = [
            (action, action.title)
            for action in available
            if (action.group, action.bar) == ("The drill", "case")
        ]
        keyed = {action.key: action for action in reversed(available)}
        tools = [(keyed[key], words) for key, words in _TOOLS.items() if key in keyed]
        shown = own if self.exercise.solved else own + tools
        return [Chip(action.shown_key, words, partial(self.perform, action.run)) for action, words in shown]

    async def _answer(self) -> None:
        exercise = self.exercise
        assert exercise.drill.question

        def judged(given: str) -> bool:
            if not exercise.answer(given):
                raise BadInputError("That is not it. Esc goes back to the messages.")
            return True

        await self.ask(AskFor("Your answer", exercise.words(exercise.drill.question.ask), judged, "Answer"))

    async def _change_setting(self) -> None:
        settings, desk = self.exercise.settings, self.exercise.desk
        listed = settings.listed()
        options = [line((fitted(".".join(place), 44), "bold"), value) for place, value in listed.items()]
        chosen = await self.ask(Finder("The client's settings", options))
        if not isinstance(chosen, int):
            return
        place = list(listed)[chosen]

        def change(text: str) -> bool:
            settings.change(desk, place, "" if text == "-" else text)
            return True

        prompt = f"It is {listed[place]}. Type the new value, or - to take it away. The client then restarts."
        if await self.ask(AskFor(".".join(place[1:]), prompt, change, "Change")):
            self.tell("The client has restarted. L logs it on.")

    def _has_hint_left(self) -> bool:
        exercise = self.exercise
        return exercise.staged and not exercise.solved and exercise.hints_taken < len(exercise.drill.hints)

    def _hint(self) -> None:
        self.exercise.take_hint()
        self._keep_progress()
        self.unzoom()

    async def _next_drill(self) -> None:
        drills, progress = list(all_drills()), read_progress(partial(self.tell, problem=True))
        ids, current = [drill.id for drill in drills], self.exercise.drill.id
        after = (
            ids.index(current) + 1 if current in ids else 0
        )  # one that was opened by its path is not listed
        others = (each for each in drills[after:] + drills[:after] if each.id != current)
        unsolved = (each for each in others if not progress.of(each.id).solved)
        drill = next(unsolved, None)
        await self.app.show(self._opener_for(drill) if drill else self._drill_list)

    async def _start_again(self) -> None:
        await self.app.show(self._opener_for(self.exercise.written))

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
