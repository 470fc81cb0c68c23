"""The answers to a checklist's questions, and the cases that they leave out."""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

from checklists.cases.model import Case, Checklist
from protocols.errors import BadInputError
from protocols.util.text import did_you_mean

Answers: TypeAlias = Mapping[str, bool | str]
"""True, False, or the reason for a no. A question that is not answered counts as yes."""

OUT_OF_SCOPE = "Out of scope"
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
            reasons[question] = f"{OUT_OF_SCOPE}: {checklist.questions[question]} No. {answer or ''}".strip()
    denied = {case.id: [reasons[name] for name in case.scope if name in reasons] for case in checklist.cases}
    return {case_id: why[0] for case_id, why in denied.items() if why}


def in_scope(checklist: Checklist, answers: Answers) -> list[Case]:
    out = left_out(checklist, answers)
    return [case for case in checklist.cases if case.id not in out]
