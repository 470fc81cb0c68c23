"""Whether a checklist's runs, taken together, make a certification by the rules of its guide."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, tzinfo
from functools import cached_property
from zoneinfo import ZoneInfo

from checklists.cases.scope import OUT_OF_SCOPE, some
from checklists.journal.results import ticked_in
from checklists.records import Verdict
from checklists.reports.case_view import CaseView
from checklists.reports.times import moment, readable
from checklists.reports.view import RunView

_UNJUDGED = (Verdict.NOT_RUN, Verdict.SKIPPED)


@dataclass(frozen=True)
class CaseStatus:
    case: CaseView
    """The case as it stands in the run that decides it."""
    verdict: Verdict
    why: str
    mandatory: bool


class SignOff:
    """One checklist, over all of its runs in the report.

    A case's most recent verdict stands. But a rehearsal never stands in for a real venue, and one software or
    version never for another: the latest run says which is being certified.
    """

    def __init__(self, runs: Sequence[RunView]) -> None:
        self.runs = sorted(runs, key=lambda run: run.header.started)
        self.rehearsal = all(run.rehearsal for run in runs)
        """None of the runs was against a real venue."""
        self._eligible = [run for run in self.runs if run.rehearsal == self.rehearsal]
        judged = (
            run for run in reversed(self._eligible) if any(c.verdict not in _UNJUDGED for c in run.cases)
        )
        self.latest = next(judged, self._eligible[-1])
        self.counted = [run for run in self._eligible if _identity(run) == _identity(self.latest)]
        self.checklist, self.title, self.rules = (
            self.latest.header.checklist,
            self.latest.header.title,
            self.latest.rules,
        )
        self._by_id: dict[str, list[CaseView]] = defaultdict(list)
        for run in self.runs:
            for case in (*run.cases, *run.other_cases):
                self._by_id[case.info.id].append(case)
        self.cases = [self._status(cases) for cases in self._by_id.values()]
        self.total = len(self.cases)
        self.passed = sum(one.verdict is Verdict.PASSED for one in self.cases)
        self.left_out = [one for one in self.cases if one.verdict is Verdict.SKIPPED and not one.mandatory]
        self.open = [
            one for one in self.cases if one.verdict is not Verdict.PASSED and one not in self.left_out
        ]

    def _status(self, cases: list[CaseView]) -> CaseStatus:
        case = max(cases, key=lambda case: (case.run in self.counted, *_weight(case)))
        verdict, why = (Verdict.SKIPPED, case.left_out) if case.left_out else (case.verdict, case.reason)
        elsewhere = max(cases, key=_weight)
        if case.run not in self.counted or (
            verdict is Verdict.NOT_RUN and elsewhere.verdict not in _UNJUDGED
        ):
            run, verdict = elsewhere.run, Verdict.NOT_RUN
            where = "rehearsed" if run.rehearsal != self.rehearsal else f"run with {_described(run)}"
            why = f"Only {where} ({elsewhere.verdict} there)." if elsewhere.verdict not in _UNJUDGED else ""
        out_of_scope = verdict is Verdict.SKIPPED and why.startswith(OUT_OF_SCOPE)
        return CaseStatus(case, verdict, why, self.rules.requires(case.info, out_of_scope=out_of_scope))

    @property
    def clean(self) -> bool:
        """No case stands failed or blocked, with whatever software. This decides the exit status."""
        latest = (
            max((case for case in cases if case.run in self._eligible), key=_weight, default=None)
            for cases in self._by_id.values()
        )
        return not any(case and case.verdict in (Verdict.FAILED, Verdict.BLOCKED) for case in latest)

    @cached_property
    def obstacles(self) -> list[str]:
        """What stands in the way of sign-off, besides the open cases."""
        found = ["A rehearsal against certdesk's simulator signs off nothing."] if self.rehearsal else []
        for run in self.counted:
            found += [f"The run {run.header.id} fails verification."] if run.verification.problems else []
            found += [f"The run {run.header.id} is incomplete."] if run.incomplete else []
        if self.rules.named_software and not (
            self.latest.named_software and self.latest.header.software_version
        ):
            found.append(
                "The software needs a name and a version: software_name and software_version in the profile."
            )
        if self.rules.single_day:
            found += self._days()
        if self.rules.unbroken_connection:
            found += self._lost_connections()
        return found

    @property
    def remarks(self) -> list[str]:
        """What qualifies the result without barring it."""
        others = dict.fromkeys(_described(run) for run in self._eligible if run not in self.counted)
        remarks = [
            f"Runs with {name} count for nothing here: one version is certified at a time." for name in others
        ]
        if overruled := [one.case.info.id for one in self._passes() if one.case.basis == "overruled"]:
            remarks.append(f"Passed only by the tester's overruling: {some(overruled, 10)}.")
        if vouched := [one.case.info.id for one in self._passes() if one.case.basis == "person"]:
            remarks.append(f"Passed on the tester's word alone: {some(vouched, 10)}.")
        lost = sum(found.cause == "unexpected" for run in self.counted for found in run.disconnects)
        if lost and not self.rules.unbroken_connection:
            remarks.append(f"Unexpected disconnects: {lost}. Each is listed with its run.")
        if any(run.verification.state == "unsealed" for run in self.counted):
            remarks.append("It rests on an unsealed run, in which changes would not show.")
        return remarks

    @property
    def signed_off(self) -> bool:
        return bool(self.passed) and not self.open and not self.obstacles

    @cached_property
    def ticked(self) -> dict[str, float]:
        """When the tester ticked off each prerequisite and confirmation."""
        return {name: time for run in self.counted for name, time in ticked_in(run.journal).items()}

    def _passes(self) -> Iterator[CaseStatus]:
        return (one for one in self.cases if one.verdict is Verdict.PASSED)

    def _days(self) -> list[str]:
        """The test day is that of the first pass. A later pass must be a retest of what was tried on it."""
        zone, hours = _zone(self.rules.timezone), self.rules.retest_hours
        passes = [one.case for one in self._passes() if moment(one.case.started)]
        if not passes:
            return []
        day = _day(min(case.started for case in passes), zone)
        late = []
        for case in passes:
            tries = (
                one for each in self._by_id[case.info.id] if each.run in self.counted for one in each.attempts
            )
            on_the_day = [
                one.started for one in tries if moment(one.started) and _day(one.started, zone) == day
            ]
            retest = on_the_day and case.started - max(on_the_day) <= hours * 3600
            late += [] if _day(case.started, zone) == day or retest else [case.info.id]
        allowed = f", or be repeated within {hours:g} hours" if hours else ""
        return (
            [f"All cases must be done on one day{allowed}. Not so for {some(late, 5)}, after {day}."]
            if late
            else []
        )

    def _lost_connections(self) -> list[str]:
        lost = [
            f"{found.gateway} at {readable(found.time) or 'a time not given'}"
            for run in self.counted
            for found in run.disconnects
            if found.cause == "unexpected" and found.logged_on
        ]
        rule = "A lost connection fails this certification, even if the case was then repeated"
        return [f"{rule}: {some(lost)}."] if lost else []

    @property
    def tally(self) -> str:
        mandatory = sum(one.mandatory for one in self.open)
        left = f"{len(self.open)} still open" if self.open else "none open"
        left += f" ({mandatory} mandatory)" if mandatory else ""
        skipped = f", {len(self.left_out)} left out" if self.left_out else ""
        return f"{self.passed} of {self.total} passed{skipped} and {left}"

    def __str__(self) -> str:
        if self.rehearsal:
            return f"{self.tally} in rehearsal, which signs off nothing."
        return f"{self.tally}. {'Ready' if self.signed_off else 'Not ready'} for sign-off."


def sign_off(runs: Sequence[RunView]) -> list[SignOff]:
    by_checklist: dict[str, list[RunView]] = defaultdict(list)
    for run in runs:
        by_checklist[run.header.checklist].append(run)
    return [SignOff(group) for group in by_checklist.values()]


def _identity(run: RunView) -> tuple[bool, str]:
    return run.header.mode == "desk", " ".join(run.named_software.casefold().split())


def _described(run: RunView) -> str:
    if run.header.mode == "desk":
        return f"certdesk sending for {run.named_software or 'unnamed software'}"
    return run.named_software or "unnamed software"


def _weight(case: CaseView) -> tuple[bool, bool, float]:
    # Leaving a case out of a later run, because an earlier one did it, must not undo that verdict.
    overrule = case.results.overrule
    when = overrule.time if overrule else (case.latest and case.latest.ended) or case.run.header.started
    return case.verdict not in _UNJUDGED, case.verdict is not Verdict.NOT_RUN or bool(case.left_out), when


def _zone(name: str) -> tzinfo:
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        return UTC


def _day(seconds: float, zone: tzinfo) -> date:
    return datetime.fromtimestamp(seconds, zone).date()
