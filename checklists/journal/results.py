"""Where each case of a run stands, from the verdicts, notes and overrulings in its journal."""

from collections import Counter
from dataclasses import dataclass, field

from checklists.journal.store import Journal
from checklists.records import (
    CaseEvent,
    CaseInfo,
    NoteEvent,
    OverruleEvent,
    PrerequisiteEvent,
    Result,
    Verdict,
    VerdictEvent,
)


@dataclass
class CaseResults:
    info: CaseInfo
    results: list[Result] = field(default_factory=list)
    notes: list[NoteEvent] = field(default_factory=list)
    overrule: OverruleEvent | None = None

    @property
    def latest(self) -> Result | None:
        """An attempt that was left unfinished does not take away an earlier verdict."""
        finished = (result for result in reversed(self.results) if result.verdict is not Verdict.NOT_RUN)
        return next(finished, self.results[-1] if self.results else None)

    @property
    def judged(self) -> Verdict:
        """The judge's verdict, whatever the tester made of it."""
        return self.latest.verdict if self.latest else Verdict.NOT_RUN

    @property
    def verdict(self) -> Verdict:
        return self.overrule.verdict if self.overrule else self.judged

    @property
    def reason(self) -> str | None:
        if self.overrule:
            return f"Overruled by the tester (judged {self.judged}): {self.overrule.reason}"
        return self.latest.reason if self.latest else None


class RunResults:
    def __init__(self, journal: Journal) -> None:
        self.cases = {info.id: CaseResults(info) for info in journal.header.cases}
        self.notes: list[NoteEvent] = []
        """Notes on the run as a whole."""
        for event in journal.of_type(CaseEvent):
            try:
                self.apply(event)
            except (ValueError, TypeError, KeyError):
                raise journal.damaged(f"event {event.number} makes no sense") from None

    def case(self, case_id: str) -> CaseResults:
        """A case that the header does not list joins the run when something is recorded for it."""
        return self.cases.get(case_id) or CaseResults(CaseInfo(id=case_id, title=case_id))

    def apply(self, event: CaseEvent) -> None:
        if isinstance(event, NoteEvent) and not event.case:
            self.notes.append(event)
            return
        case = self.cases.setdefault(event.case, self.case(event.case))
        case.info = event.info or case.info
        if isinstance(event, NoteEvent):
            case.notes.append(event)
            if event.unskip:
                case.results = [each for each in case.results if each.verdict is not Verdict.SKIPPED]
        elif isinstance(event, OverruleEvent):
            case.overrule = event
        elif isinstance(event, VerdictEvent):
            case.results.append(result := event.result)
            if result.verdict is not Verdict.NOT_RUN:
                case.overrule = None

    def skipped(self) -> dict[str, str]:
        """The reason for each case that stands skipped."""
        return {
            name: case.reason or "" for name, case in self.cases.items() if case.verdict is Verdict.SKIPPED
        }

    def counts(self) -> Counter[Verdict]:
        return Counter(case.verdict for case in self.cases.values())

    @property
    def clean(self) -> bool:
        """Nothing failed or was blocked."""
        counts = self.counts()
        return not (counts[Verdict.FAILED] or counts[Verdict.BLOCKED])


def ticked_in(journal: Journal) -> dict[str, float]:
    """The prerequisites and confirmations that stand ticked off, each with its time."""
    latest = {event.id: event for event in journal.of_type(PrerequisiteEvent)}
    return {name: event.time for name, event in latest.items() if event.done}
