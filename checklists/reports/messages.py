"""Stored messages as a report shows them."""

from collections.abc import Set
from dataclasses import dataclass

from checklists.journal.store import UNDECIDED, Journal
from checklists.reports.times import moment
from protocols.admission import AdmissionStatus
from protocols.dictionary.dictionary import Dictionary
from protocols.events import ConnectionEvent, Event
from protocols.message import Message, walk
from protocols.util.text import visible

MESSAGES_SHOWN = 200
"""For one case, in the formats that people read."""
BYTES_SHOWN = 4000
CUT_SHORT = (
    f"Only the first {MESSAGES_SHOWN} messages are shown, with those that decided a step. "
    "The JSON report has them all."
)

_ADMISSION_MARKS = {
    AdmissionStatus.DUPLICATE: "repeat",
    AdmissionStatus.HELD: "ahead of a gap",
    AdmissionStatus.REFUSED: "refused",
    AdmissionStatus.IRREGULAR: "irregular",
}
_CONNECTION_LABELS = {"connected": "connected", "closed": "disconnected", "unreachable": "could not connect"}


@dataclass(frozen=True, slots=True)
class MessageRow:
    """A message, or a change of the connection between messages."""

    event: Event
    label: str
    summary: str
    raw: str
    marks: list[str]

    def __str__(self) -> str:
        event, marks = self.event, f"[{', '.join(self.marks)}]" if self.marks else ""
        parts = moment(event.time), event.gateway, event.direction, self.label, self.summary, marks
        return " ".join(filter(None, parts))


@dataclass(frozen=True, slots=True)
class Excerpt:
    rows: list[MessageRow]
    cut: bool


class MessageReader:
    def __init__(self, journal: Journal, by_hand: Set[int]) -> None:
        self._journal, self.by_hand = journal, by_hand
        self._provisional: dict[str, set[str]] = {}

    def dictionary(self, gateway: str) -> Dictionary:
        return self._journal.dialects[gateway].dictionary

    def routine(self, event: Event) -> bool:
        """A heartbeat or a packet's header, with nothing wrong or unusual about it."""
        message = event.message
        if not message or message.problem or event.findings or event.number in self.by_hand:
            return False
        return event.admission.counts and self.dictionary(event.gateway).role(message) in (
            "heartbeat",
            "framing",
        )

    def shown(self, event: Event) -> bool:
        if isinstance(event, ConnectionEvent):
            return event.state in _CONNECTION_LABELS
        return event.message is not None and not self.routine(event)

    def provisional_in(self, gateway: str, message: Message) -> set[str] | None:
        """The message's fields that no public source gives; empty if that is its whole layout; else None."""
        dictionary = self.dictionary(gateway)
        spec = dictionary.messages.get(message.name)
        if spec is None or spec.source == "provisional":
            return None if spec is None else set()
        if (names := self._provisional.get(gateway)) is None:
            names = {name for name, field in dictionary.fields.items() if field.source == "provisional"}
            self._provisional[gateway] = names
        if not names:
            return None
        found = names.intersection(message.fields)
        for value in message.fields.values():
            if isinstance(value, list):
                found.update(name for entry in value for name, _ in walk(entry) if name in names)
        return found or None

    def row(self, event: Event, marks: list[str]) -> MessageRow:
        message = event.message
        if isinstance(event, ConnectionEvent):
            label = _CONNECTION_LABELS.get(event.state, "logged on")
            by = f" by the {event.by}" if event.by else ""
            return MessageRow(event, label + by, visible(event.reason or event.address), "", marks)
        if message is None:
            return MessageRow(event, event.kind, "", "", marks)
        dictionary, head = self.dictionary(event.gateway), message.raw[:BYTES_SHOWN]
        if self._journal.dialects[event.gateway].codec.textual:
            raw = visible(head.replace(b"\x01", b"|").decode(errors="backslashreplace"))
        else:
            raw = head.hex(" ")
        if len(message.raw) > BYTES_SHOWN:
            raw += f" … (the first {BYTES_SHOWN:,} of {len(message.raw):,} bytes)"
        more = [
            "sent by hand" if event.number in self.by_hand else "",
            "never decided"
            if event.admission == UNDECIDED
            else _ADMISSION_MARKS.get(event.admission.status, ""),
            *(f"{finding.kind}: {finding.side} at fault" for finding in event.findings),
            "provisional" if self.provisional_in(event.gateway, message) is not None else "",
        ]
        summary = visible(dictionary.summary(message)[:BYTES_SHOWN])
        marks = list(dict.fromkeys([*marks, *filter(None, more)]))
        return MessageRow(event, visible(dictionary.label(message)), summary, raw, marks)
