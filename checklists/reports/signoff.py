"""What is still open when several runs are taken together."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from checklists.records import Verdict
from checklists.reports.view import CaseView, RunView


@dataclass(frozen=True)
class OpenCase:
    case: CaseView
    """The case as it stands in the run that decides it."""
    verdict: Verdict
    why: str


@dataclass(frozen=True)
class SignOff:
    """One checklist, over all of its runs in the report."""

    checklist: str
    title: str
    rehearsal: bool
    """None of the runs was against a real venue."""
    total: int
    passed: int
    open: list[OpenCase]

    @property
    def clean(self) -> bool:
        return not any(item.verdict in (Verdict.FAILED, Verdict.BLOCKED) for item in self.open)

    def __str__(self) -> str:
        left = f"{len(self.open)} still open" if self.open else "none open"
        place = " in rehearsal, which signs off nothing" if self.rehearsal else ""
        return f"{self.passed} of {self.total} passed and {left}{place}."


def sign_off(runs: Sequence[RunView]) -> list[SignOff]:
    """A case's most recent verdict stands, but a rehearsal never stands in for a real venue."""
    by_checklist: dict[str, list[RunView]] = defaultdict(list)
    for run in runs:
        by_checklist[run.header.checklist].append(run)
    return [_checklist(group) for group in by_checklist.values()]


def _checklist(runs: list[RunView]) -> SignOff:
    rehearsal = all(run.header.rehearsal for run in runs)
    by_id: dict[str, list[CaseView]] = defaultdict(list)
    for run in runs:
        for case in run.cases:
            by_id[case.info.id].append(case)
    passed, still_open = 0, []
    for cases in by_id.values():
        case = max(cases, key=_weight)
        if case.run.header.rehearsal and not rehearsal:
            still_open.append(OpenCase(case, Verdict.NOT_RUN, f"Only rehearsed ({case.verdict} there)."))
        elif case.verdict is Verdict.PASSED:
            passed += 1
        elif case.verdict is not Verdict.SKIPPED or case.info.mandatory:
            still_open.append(OpenCase(case, case.verdict, case.reason))
    header = runs[0].header
    return SignOff(header.checklist, header.title, rehearsal, len(by_id), passed, still_open)


def _weight(case: CaseView) -> tuple[bool, bool, bool, float]:
    # Leaving a case out of a later run, because an earlier one did it, must not undo that verdict.
    judged = case.verdict not in (Verdict.NOT_RUN, Verdict.SKIPPED)
    overrule = case.standing.overrule
    when = overrule.time if overrule else case.ended or case.run.header.started
    return not case.run.header.rehearsal, judged, case.verdict is not Verdict.NOT_RUN, when
