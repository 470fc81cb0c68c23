"""Two runs side by side, case by case: the verdicts, and what differs in the messages."""

from dataclasses import dataclass

from checklists.journal.store import Journal
from checklists.records import Verdict
from checklists.reports.view import CaseView, RunView
from protocols.errors import BadInputError
from protocols.message import to_text, walk

_BAD = (Verdict.FAILED, Verdict.BLOCKED)


@dataclass(frozen=True)
class Change:
    id: str
    title: str
    first: Verdict | None
    """None where the run does not have the case."""
    second: Verdict | None
    change: str
    """`same`, `better`, `worse`, `changed`, `added` or `removed`."""
    first_reason: str | None
    second_reason: str | None
    only_first: list[str]
    """Messages, fields and codes that only the first run had on the wire."""
    only_second: list[str]

    @property
    def details(self) -> list[str]:
        reasons = {"first": self.first_reason, "second": self.second_reason}
        differing = reasons.items() if self.first_reason != self.second_reason else ()
        return [
            *(f"{side}: {reason}" for side, reason in differing if reason),
            *(f"only in the first: {text}" for text in self.only_first),
            *(f"only in the second: {text}" for text in self.only_second),
        ]


def compare(first: Journal, second: Journal) -> list[Change]:
    if first.header.checklist != second.header.checklist:
        raise BadInputError(
            f"These runs are of different checklists, {first.header.checklist} and "
            f"{second.header.checklist}. To see them together, use certdesk report with both."
        )
    before, after = ({case.info.id: case for case in RunView(run).cases} for run in (first, second))
    return [_change(case, before.get(name), after.get(name)) for name, case in (before | after).items()]


def _change(case: CaseView, first: CaseView | None, second: CaseView | None) -> Change:
    before, after = (side.verdict if side else None for side in (first, second))
    old, new = (_shapes(side) if first and second and side else {} for side in (first, second))
    reasons = [side.results.reason if side else None for side in (first, second)]
    only = [_lacking(old, new), _lacking(new, old)] if old and new else [[], []]
    word = _direction(before, after)
    return Change(case.info.id, case.info.title, before, after, word, reasons[0], reasons[1], *only)


def _direction(before: Verdict | None, after: Verdict | None) -> str:
    if before is None or after is None:
        return "added" if before is None else "removed"
    if before is after:
        return "same"
    if after is Verdict.PASSED:
        return "better"
    return "worse" if after in _BAD and before not in _BAD else "changed"


def _shapes(case: CaseView) -> dict[str, set[str]]:
    """Each kind of message with its fields and codes. Ids, times and prices differ in every run."""
    shapes: dict[str, set[str]] = {}
    for event in case.messages():
        dictionary = case.run.reader.dictionary(event.gateway)
        if event.message is None or dictionary.role(event.message):
            continue
        shape = shapes.setdefault(f"{event.direction} {event.message.name}", set())
        for name, value in walk(event.message.fields):
            spec = dictionary.fields.get(name)
            coded = spec and to_text(value) in spec.codes
            shape.add(f"{name}={dictionary.shown(name, value)}" if coded else name)
    return shapes


def _lacking(ours: dict[str, set[str]], theirs: dict[str, set[str]]) -> list[str]:
    return [
        f"{name}: {', '.join(sorted(shape - theirs[name]))}" if name in theirs else name
        for name, shape in ours.items()
        if name not in theirs or shape - theirs[name]
    ]
