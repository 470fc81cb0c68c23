"""Turning a case that was done by hand into one that runs."""

from pathlib import Path

from checklists.catalog import checklist_path
from checklists.composer.case_generator import CaseGenerator
from checklists.composer.case_writer import replace_steps
from checklists.composer.transcript import first_event
from checklists.records import Verdict
from checklists.runner.desk import Desk
from protocols.errors import BadInputError


def can_automate(desk: Desk, case_id: str) -> bool:
    """Whether the case has just passed, on the tester's word, in a checklist of the user's own."""
    attempt = desk.attempt
    if attempt is None or attempt.case.id != case_id or desk.checklist.built_in:
        return False
    return attempt.judge.verdict is Verdict.PASSED and any(step.by_hand for step in attempt.case.steps)


def automate(desk: Desk, case_id: str) -> Path:
    """Write what the last attempt sent and got as the case's steps. They hold from its next attempt on.

    An order that it changed but did not enter is entered first, so that the case stands alone.
    """
    attempt, checklist = desk.attempt, desk.checklist
    if attempt is None or not can_automate(desk, case_id):
        raise BadInputError(f"Do {case_id} by hand first. It must pass, in a checklist of your own.")
    last = max(event.number for event in attempt.judge.namespace.events)
    generator = CaseGenerator(desk, first_event(desk.recorder, attempt.number + 1), last)
    path = checklist_path(checklist.named_file or checklist.id)
    saved = replace_steps(path, case_id, generator.needs, generator.steps).case(case_id)
    case = checklist.case(case_id)
    case.steps, case.needs, case.continues = saved.steps, saved.needs, saved.continues
    return path
