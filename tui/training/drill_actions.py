"""Choosing a drill, and what a trainee does in one besides mending it."""

from functools import partial
from typing import TYPE_CHECKING

from protocols.errors import BadInputError
from tui.actions import Action

if TYPE_CHECKING:
    from checklists.training.model import Drill
    from tui.screen import ActionScreen
    from tui.training.drill_screen import DrillScreen

ORDER = 41


async def _list(screen: "ActionScreen") -> None:
    from tui.training.drill_list import drill_list

    await screen.certdesk.show(drill_list)


async def _open(screen: "ActionScreen", drill: "Drill") -> None:
    from tui.training.drill_screen import drill_opener

    await screen.certdesk.show(drill_opener(drill))


async def _again(screen: "DrillScreen") -> None:
    from checklists.training.model import find_drill

    await _open(screen, find_drill(screen.exercise.drill.id))


async def _answer(screen: "DrillScreen") -> None:
    from tui.dialogs.prompts import AskFor

    exercise = screen.exercise
    assert exercise.drill.question

    def judged(given: str) -> bool:
        if not exercise.answer(given):
            raise BadInputError("That is not it. Esc goes back to the messages.")
        return True

    await screen.ask(AskFor("Your answer", exercise.words(exercise.drill.question.ask), judged, "Answer"))


def _hint(screen: "DrillScreen") -> None:
    screen.exercise.take_hint()
    screen.unzoom()


def _hint_left(screen: "DrillScreen") -> bool:
    exercise = screen.exercise
    return exercise.staged and not exercise.solved and exercise.hints_taken < len(exercise.drill.hints)


_training = partial(Action, group="Training")
_drill = partial(Action, place="drill", group="The drill")
ACTIONS = [
    _training("Drills", _list, "d", "Practise on faults, as support meets them.", "start", bar="keys"),
    _training(
        "Begin",
        lambda screen: _open(screen, screen.drill),
        "enter",
        "Open the chosen drill.",
        "drills",
        bar="keys",
    ),
    _training(
        "Back",
        lambda screen: screen.certdesk.show(),
        "escape",
        "Go to the start screen.",
        "drills",
        bar="keys",
    ),
    _drill(
        "Answer",
        _answer,
        "enter",
        "Answer the drill's question.",
        available=lambda screen: screen.exercise.staged and not screen.exercise.answered,
        bar="case",
    ),
    _drill(
        "Next drill",
        _list,
        "enter",
        "Go to the list, at the first drill that is not solved.",
        available=lambda screen: screen.exercise.solved,
        bar="case",
    ),
    _drill(
        "Hint",
        _hint,
        "H",
        "Show one more hint. The last all but solves it.",
        available=_hint_left,
        bar="case",
    ),
    _drill("Start again", _again, "t", "The same fault, with other details."),
    _drill("Drills", _list, "d", "Leave this drill for the list.", bar="keys"),
]
