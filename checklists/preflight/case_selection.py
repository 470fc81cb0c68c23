"""The answers to a checklist's questions, and the cases that they leave out."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, TypeAlias

from checklists.cases.model import Case, Checklist
from checklists.records import NOTE, Verdict
from protocols.errors import BadInputError
from protocols.events import NOTICE
from protocols.util.text import did_you_mean

if TYPE_CHECKING:
    from checklists.journal.store import Journal
    from checklists.runner.desk import Desk

Answers: TypeAlias = Mapping[str, bool | str]
"""True, False, or the reason for a no. A question that is not answered counts as yes."""

_OUT_OF_SCOPE = "Out of scope"
_WORDS = {"": False, "n": False, "no": False, "false": False, "y": True, "yes": True, "true": True}


def answer_in(text: str) -> bool | str:
    return _WORDS.get(text.strip().lower(), text.strip())


def some(ids: Sequence[str], most: int = 3) -> str:
    return ", ".join(ids[:most]) + (f" and {len(ids) - most} more" if len(ids) > most else "")


def mandatory_under(checklist: Checklist, question: str) -> list[str]:
    return [case.id for case in checklist.cases if case.mandatory and question in case.scope]


def answer_problem(checklist: Checklist, question: str, answer: bool | str) -> str:
    if question not in checklist.questions:
        return f"is not a question of {checklist.id}.{did_you_mean(question, checklist.questions)}"
    if answer is False and (mandatory := mandatory_under(checklist, question)):
        return f"leaves out mandatory cases ({some(mandatory)}). Write the reason in place of the no."
    return ""


def left_out(checklist: Checklist, answers: Answers) -> dict[str, str]:
    """Each case that is out of scope, with the reason that the report gives."""
    reasons = {}
    for question, answer in answers.items():
        if problem := answer_problem(checklist, question, answer):
            raise BadInputError(f"{question} {problem}")
        if answer is not True:
            reasons[question] = f"{_OUT_OF_SCOPE}: {checklist.questions[question]} No. {answer or ''}".strip()
    denied = {case.id: [reasons[name] for name in case.scope if name in reasons] for case in checklist.cases}
    return {case_id: why[0] for case_id, why in denied.items() if why}


def in_scope(checklist: Checklist, answers: Answers) -> list[Case]:
    out = left_out(checklist, answers)
    return [case for case in checklist.cases if case.id not in out]


def cases_of_run(desk: "Desk") -> list[Case]:
    """A run may have been given only some of its checklist's cases, and a free desk has none."""
    return [case for case in desk.checklist.cases if case.id in desk.recorder.standing.cases]


def answers_of(journal: "Journal") -> dict[str, bool | str]:
    """The answers last given in a run."""
    given = [event.data["scope"] for event in journal.of_kind(NOTICE) if "scope" in event.data]
    return given[-1] if given else {}


def set_scope(desk: "Desk", answers: Answers) -> None:
    """Skip what is out of scope, and bring back what no longer is. A case that was run keeps its verdict."""
    out, recorder = left_out(desk.checklist, answers), desk.recorder
    if answers == answers_of(recorder.journal):
        return
    total = len(desk.checklist.cases)
    recorder.add(NOTICE, text=f"{total - len(out)} of {total} cases are in scope.", scope=dict(answers))
    for case_id, case in recorder.standing.cases.items():
        scoped_out = case.verdict is Verdict.SKIPPED and (case.reason or "").startswith(_OUT_OF_SCOPE)
        if case_id in out and (scoped_out or case.verdict is Verdict.NOT_RUN) and case.reason != out[case_id]:
            desk.skip(case_id, out[case_id])
        elif scoped_out and case_id not in out:
            recorder.add(NOTE, case=case_id, text="Brought back into scope.", unskip=True)
