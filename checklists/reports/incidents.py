"""What happened off the script: findings against either side, messages sent by hand, and changed values."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from heapq import merge

from checklists.journal.store import Journal
from checklists.records import ByHandEvent, Result, SettingEvent, StepFired
from checklists.reports.times import moment
from protocols.admission import AdmissionStatus
from protocols.events import Event, NoticeEvent
from protocols.findings import Finding, Party

_SENT_WITHIN = 100
"""How many events after the tester's word are searched for the message that they sent."""
_ADMISSION_KINDS = {
    AdmissionStatus.REFUSED: "Refused message",
    AdmissionStatus.IRREGULAR: "Irregular message",
}
_CHANGED_BY = {
    "tester": "the tester",
    "market": "certdesk, to follow the market",
    "edit": "the tester's edit",
}


@dataclass(frozen=True, slots=True)
class PlacedFinding:
    time: float
    gateway: str
    case: str
    finding: Finding

    @property
    def blame(self) -> str:
        return f"{self.finding.side} at fault{', a contradiction' if self.finding.contradiction else ''}"

    def __str__(self) -> str:
        where = f"{moment(self.time)} {self.gateway}".strip()
        return f"{where} {self.finding.kind} ({self.blame}): {self.finding.text}"


def findings_in(journal: Journal, attempt_at: Callable[[Event], Result | None]) -> Iterator[PlacedFinding]:
    # Format 1 kept only the faults of another program's traffic, as notices.
    notices = (one for one in journal.of_type(NoticeEvent) if one.fault and not one.findings)
    for event in merge(journal.assessed(), notices, key=lambda event: event.number):
        for finding in event.findings or _implied(event):
            result = attempt_at(event)
            if not result and finding.events and event.message is None:  # it was found after its messages
                result = attempt_at(Event(event.kind, event.time, number=finding.events[-1]))
            yield PlacedFinding(event.time, event.gateway, result.case if result else "", finding)


def _implied(event: Event) -> list[Finding]:
    if isinstance(event, NoticeEvent) and event.fault:
        return [Finding(event.fault, "firm", event.text.removeprefix("Fault: "), tuple(event.evidence))]
    if kind := _ADMISSION_KINDS.get(event.admission.status):
        sender: Party = "firm" if event.direction == "out" else "venue"
        return [Finding(kind, sender, event.admission.reason, (event.number,))]
    return []


def sent_by_hand(journal: Journal) -> Iterator[Event]:
    for said in journal.of_type(ByHandEvent):
        if said.action == "prepare":
            continue
        for event in journal.events(said.number + 1, said.number + _SENT_WITHIN):
            if isinstance(event, ByHandEvent | StepFired):
                break  # it was never sent
            ours = (event.gateway, event.direction) == (said.gateway, "out")
            if ours and event.message and said.message_name in ("", event.message.name):
                yield event
                break


def described_change(change: SettingEvent) -> str:
    old, new = ("nothing" if value in (None, "") else value for value in (change.old, change.new))
    extent = f"for {change.case}" if change.case else "from then on"
    text = f"{change.path} went from {old} to {new} {extent}, by {_CHANGED_BY.get(change.by, change.by)}."
    return f"{text} {change.reason}".strip()
