"""Before the call: profiles, the scope, and the agenda for the staff."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from tui.actions import Action
from tui.theme import MUTED, line

if TYPE_CHECKING:
    from checklists.cases.model import Case, Checklist
    from checklists.profile.model import Profile
    from tui.desk.screen import DeskScreen
    from tui.screen import ActionScreen
    from tui.start.screen import StartScreen

ORDER = 30


async def _profiles(screen: "StartScreen") -> None:
    from checklists.catalog import load_checklist
    from tui.app import new_run
    from tui.profiles.screen import Profiles

    assert screen.checklist
    checklist = load_checklist(screen.checklist.id)
    if profile := await screen.ask(Profiles(screen, checklist)):
        await screen.certdesk.show(new_run(checklist, profile))


async def may_leave(screen: "ActionScreen") -> bool:
    """An editor with unsaved changes asks first."""
    for each in screen.app.screen_stack:
        if may_close := getattr(each, "may_close", None):
            return bool(await may_close())
    return True


async def _scope(screen: "DeskScreen") -> None:
    from checklists.preflight.case_selection import answers_of, mandatory_under, set_scope, some
    from tui.dialogs.forms import Ticks
    from tui.dialogs.prompts import Ask

    assert screen.desk
    checklist, before = screen.desk.checklist, answers_of(screen.recorder.journal)
    names = list(checklist.questions)
    options = [
        line((f"{sum(name in case.scope for case in checklist.cases):>3}  ", MUTED), question)
        for name, question in checklist.questions.items()
    ]
    yes = [place for place, name in enumerate(names) if before.get(name, True) is True]
    prompt = "Each no leaves out the number of cases shown. The report says why."
    ticked = await screen.ask(Ticks("Scope", prompt, options, yes, words=("Yes", "No ")))
    if ticked is None:
        return
    answers: dict[str, bool | str] = {}
    for place, name in enumerate(names):
        earlier = before.get(name)
        answers[name] = place in ticked or (earlier if isinstance(earlier, str) else False)
        if answers[name] is False and (mandatory := mandatory_under(checklist, name)):
            prompt = f"{checklist.questions[name]} No.\nThat leaves out {some(mandatory)}. Why?"
            if (reason := await screen.ask(Ask("Mandatory cases", prompt, "Leave out"))) is None:
                return
            answers[name] = reason
    set_scope(screen.desk, answers)
    if (
        not screen.attempt
        and screen.case
        and screen.case.verdict == "skipped"
        and (case := screen.next_case())
    ):
        screen.go_to(case)


def show_agenda(
    screen: "ActionScreen", checklist: "Checklist", profile: "Profile | None", cases: Sequence["Case"]
) -> None:
    from checklists.preflight.agenda import agenda
    from protocols.errors import BadInputError
    from protocols.util.config_files import write_whole
    from tui.dialogs.forms import Page, user_path
    from tui.dialogs.prompts import AskFor
    from tui.widgets.bars import Chip

    text = agenda(checklist, profile, cases)

    def copy() -> None:
        screen.app.copy_to_clipboard(text)
        screen.tell("Copied the agenda.")

    def write(name: str) -> Path:
        if (path := user_path(name)).exists():
            raise BadInputError("That file exists. Choose another name.")
        write_whole(path, text)
        return path

    async def save(_: object) -> None:
        if path := await screen.ask(
            AskFor("Save the agenda", "", write, "Save", f"agenda-{checklist.id}.txt")
        ):
            screen.tell(f"Saved {path}")

    lines = [(0, line((row, "" if row.startswith(" ") else "bold"))) for row in text.splitlines()]
    extra = [Chip("c", "Copy", copy), Chip("s", "Save", partial(screen.perform, Action("", save)))]
    screen.app.push_screen(Page(screen, "Agenda for the staff", lines, extra))


def _agenda(screen: "DeskScreen") -> None:
    from checklists.preflight.case_selection import cases_of_run

    assert screen.desk
    checklist, standing = screen.desk.checklist, screen.recorder.standing
    to_do = [
        case
        for case in cases_of_run(screen.desk)
        if standing.case(case.id).verdict not in ("passed", "skipped")
    ]
    show_agenda(screen, checklist, screen.desk.profile, to_do)


_day = partial(Action, group="The day")
ACTIONS = [
    Action(
        "Profiles",
        _profiles,
        "p",
        "Make, edit or check a profile for a real venue, and start a run on it.",
        place="start",
        group="Starting",
        available=lambda screen: screen.checklist,
        bar="keys",
        label=lambda screen: "" if screen.run else "Profiles",
    ),
    _day(
        "Scope",
        _scope,
        "S",
        "Answer a few questions that select the cases.",
        available=lambda screen: screen.desk and screen.desk.checklist.questions,
    ),
    _day(
        "Agenda",
        _agenda,
        "A",
        "What the staff have still to do, to copy or save.",
        available=lambda screen: screen.desk,
    ),
]
