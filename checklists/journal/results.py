"""Where each case of a run stands, from the verdicts, notes and overrulings in its journal."""

from collections import Counter
from dataclasses import dataclass, field

from checklists.journal.store import Journal
from checklists.records import NOTE, OVERRULE, VERDICT, CaseInfo, Result, Verdict
from protocols.events import Event


@dataclass
class CaseResults:
    info: CaseInfo
    results: list[Result] = field(default_factory=list)
    notes: list[Event] = field(default_factory=list)
    overrule: Event | None = None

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
        return Verdict(self.overrule.data["verdict"]) if self.overrule else self.judged

    @property
    def reason(self) -> str | None:
        if self.overrule:
            return f"Overruled by the tester (judged {self.judged}): {self.overrule.data['reason']}"
        return self.latest.reason if self.latest else None


class RunResults:
    def __init__(self, journal: Journal) -> None:
        self.cases = {info.id: CaseResults(info) for info in journal.header.cases}
        self.notes: list[Event] = []
        """Notes on the run as a whole."""
        for event in journal.of_kind(VERDICT, NOTE, OVERRULE):
            self.apply(event)

    def case(self, case_id: str) -> CaseResults:
        """A case that the header does not list joins the run when something is recorded for it."""
        return self.cases.get(case_id) or CaseResults(CaseInfo(id=case_id, title=case_id))

    def apply(self, event: Event) -> None:
        if event.kind not in (VERDICT, NOTE, OVERRULE):
            return
        if not event.data.get("case"):
            self.notes.append(event)
            return
        case = self.cases.setdefault(event.data["case"], self.case(event.data["case"]))
        if "info" in event.data:
            case.info = CaseInfo.model_validate(event.data["info"])
        if event.kind == NOTE:
            case.notes.append(event)
            if event.data.get("unskip"):
                case.results = [each for each in case.results if each.verdict is not Verdict.SKIPPED]
        elif event.kind == OVERRULE:
            case.overrule = event
        else:
            case.results.append(result := Result.model_validate(event.data))
            if result.verdict is not Verdict.NOT_RUN:
                case.overrule = None

    def counts(self) -> Counter[Verdict]:
        return Counter(case.verdict for case in self.cases.values())

    @property
    def clean(self) -> bool:
        """Nothing failed or was blocked."""
        counts = self.counts()
        return not (counts[Verdict.FAILED] or counts[Verdict.BLOCKED])
