"""Whole checklists on the lively simulator, and what a run holds against the venue."""

from checklists.api.desk import open_desk, simulated
from checklists.catalog import load_checklist
from checklists.profile.model import profile_from
from tests.support.runs import failures
from tests.support.virtual import clock


def against_the_venue(journal, before=None):
    events = (event for event in journal.assessed(with_findings=True) if not before or event.number < before)
    findings = (finding for event in events for finding in event.findings)
    return [finding.text for finding in findings if finding.side == "venue"]


async def lively_run(name, seed, *, lively=True, leave_out=()):
    """The cases that did not pass, with their reasons, and the findings against the venue."""
    checklist = load_checklist(name)
    cases = [case for case in checklist.cases if case.id not in leave_out and "hosted" not in case.scope]
    async with (
        simulated(checklist, clock=clock, seed=seed, lively=lively) as data,
        open_desk(checklist, profile_from(data, checklist), cases=cases, attended=False, clock=clock) as desk,
    ):
        results = [await desk.run_case(case.id) for case in cases]
        return failures(results), against_the_venue(desk.recorder.journal)
