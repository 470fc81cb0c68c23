"""A run's scope: recording the answers to the checklist's questions, and skipping what they leave out."""

from checklists.cases.model import Case
from checklists.cases.scope import OUT_OF_SCOPE, Answers, left_out
from checklists.journal.store import Journal
from checklists.records import NOTE, Verdict
from checklists.runner.desk import Desk
from protocols.events import NOTICE, NoticeEvent


def cases_of_run(desk: Desk) -> list[Case]:
    """A run may have been given only some of its checklist's cases, and a free desk has none."""
    return [case for case in desk.checklist.cases if case.id in desk.recorder.results.cases]


def answers_of(journal: Journal) -> dict[str, bool | str]:
    """The answers last given in a run."""
    given = [event.scope for event in journal.of_type(NoticeEvent) if event.scope is not None]
    return dict(given[-1]) if given else {}


def set_scope(desk: Desk, answers: Answers) -> None:
    """Skip what is out of scope, and bring back what no longer is. A case that was run keeps its verdict."""
    out, recorder = left_out(desk.checklist, answers), desk.recorder
    if answers == answers_of(recorder.journal):
        return
    total = len(desk.checklist.cases)
    recorder.add(NOTICE, text=f"{total - len(out)} of {total} cases are in scope.", scope=dict(answers))
    for case_id, case in recorder.results.cases.items():
        scoped_out = case.verdict is Verdict.SKIPPED and (case.reason or "").startswith(OUT_OF_SCOPE)
        if case_id in out and (scoped_out or case.verdict is Verdict.NOT_RUN) and case.reason != out[case_id]:
            desk.skip(case_id, out[case_id])
        elif scoped_out and case_id not in out:
            recorder.add(NOTE, case=case_id, text="Brought back into scope.", unskip=True)
