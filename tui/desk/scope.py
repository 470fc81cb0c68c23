"""The questions that select a run's cases."""

from checklists.cases.model import Case
from checklists.cases.scope import mandatory_under, some
from checklists.preflight.case_selection import answers_of, cases_of_run, set_scope
from checklists.runner.desk import Desk
from tui.dialogs.forms import TickList
from tui.dialogs.prompts import Ask
from tui.screen import ActionScreen
from tui.theme import MUTED, line


def cases_to_do(desk: Desk) -> list[Case]:
    results = desk.recorder.results
    return [case for case in cases_of_run(desk) if results.case(case.id).verdict not in ("passed", "skipped")]


async def ask_scope(screen: ActionScreen, desk: Desk) -> None:
    checklist, before = desk.checklist, answers_of(desk.recorder.journal)
    names = list(checklist.questions)
    options = [
        line((f"{sum(name in case.scope for case in checklist.cases):>3}  ", MUTED), question)
        for name, question in checklist.questions.items()
    ]
    yes = [place for place, name in enumerate(names) if before.get(name, True) is True]
    prompt = "Each no leaves out the number of cases shown. The report says why."
    ticked = await screen.ask(TickList("Scope", prompt, options, yes, words=("Yes", "No ")))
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
    set_scope(desk, answers)
