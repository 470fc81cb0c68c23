"""What a report says about one run. Every format reads it from here, so they all say the same."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property
from itertools import count, filterfalse, groupby, islice
from operator import itemgetter
from pathlib import PureWindowsPath

from checklists.journal.results import CaseResults, RunResults
from checklists.journal.store import Journal
from checklists.monitor.violations import faults_in
from checklists.records import Result, StepResult, Verdict
from protocols.dictionary.loader import Dictionary
from protocols.events import LINE, Event
from protocols.message import Message, walk
from protocols.util.text import visible

MESSAGES_SHOWN = 200
"""For one case, in the formats that people read."""
BYTES_SHOWN = 4000
CUT_SHORT = (
    f"Only the first {MESSAGES_SHOWN} messages are shown, with those that decided a step. "
    "The JSON report has them all."
)

_MODES = {
    "desk": "certdesk sent the firm's messages",
    "watch": "The firm's own application, watched by certdesk",
    "graded": "Judged afterwards from a log or capture",
}


def moment(seconds: float) -> str:
    """ISO 8601 in UTC, or nothing for a log that gave no time."""
    try:
        when = datetime.fromtimestamp(seconds, UTC)
    except (OverflowError, OSError, ValueError):
        return ""
    return when.isoformat(timespec="milliseconds").replace("+00:00", "Z") if seconds > 0 else ""


def file_name(path: str) -> str:
    """A report leaves the firm, so it names files without their folders. Either slash separates."""
    return PureWindowsPath(path).name


@dataclass(frozen=True, slots=True)
class Disconnect:
    time: float
    gateway: str
    address: str
    what: str
    reason: str
    case: str

    def __str__(self) -> str:
        return f"{moment(self.time)} {self.gateway} {self.what}: {self.reason}".strip(": ")


@dataclass(frozen=True, slots=True)
class MessageRow:
    event: Event
    label: str
    summary: str
    raw: str
    marks: list[str]


@dataclass(frozen=True, slots=True)
class Excerpt:
    rows: list[MessageRow]
    cut: bool


class CaseView:
    def __init__(self, run: "RunView", standing: CaseResults) -> None:
        self.run, self.standing, self.info = run, standing, standing.info
        self.verdict, self.reason, self.latest = standing.verdict, standing.reason or "", standing.latest
        self.attempts = [result for result in standing.results if result.attempt or result.span]
        self.started = self.latest.started if self.latest else 0.0
        self.ended = self.latest.ended if self.latest else 0.0
        self.steps: list[StepResult] = self.latest.steps if self.latest else []
        own, preparing = count(1), count(1)
        self.numbered = [(f"P{next(preparing)}" if s.preparation else str(next(own)), s) for s in self.steps]
        """Preparation is counted apart, so that the numbers agree with the judge's reasons."""

    @property
    def confirmed(self) -> list[StepResult]:
        """The case's own steps that a person vouched for. Its preparation proves nothing either way."""
        return [
            step for step in self.steps if step.confirmed and step.status == "passed" and not step.preparation
        ]

    @property
    def basis(self) -> str:
        """What a pass rests on: `wire`, `person`, `wire and person`, or `overruled`."""
        if self.standing.overrule:
            return "overruled"
        if self.verdict is not Verdict.PASSED:
            return ""
        if not self.confirmed:
            return "wire"
        proved = any(step.evidence and not (step.confirmed or step.preparation) for step in self.steps)
        return "wire and person" if proved else "person"

    @property
    def recorded(self) -> dict[str, str]:
        """The ids and figures of all the steps, each name once."""
        values: dict[str, list[str]] = defaultdict(list)
        for step in self.steps:
            for name, value in step.recorded.items():
                values[name].append(value)
        return {name: ", ".join(dict.fromkeys(found)) for name, found in values.items()}

    @property
    def notes(self) -> list[str]:
        return [str(note.data.get("text", "")) for note in self.standing.notes]

    @property
    def disconnects(self) -> list[Disconnect]:
        return [found for found in self.run.disconnects if found.case == self.info.id]

    def messages(self) -> Iterator[Event]:
        """Everything on the wire during the latest attempt."""
        return self.run.journal.messages_of(self.latest) if self.latest else iter(())

    def excerpt(self) -> Excerpt:
        """The first messages that are not routine, and besides them those on which the verdict rests."""
        events = list(islice(filterfalse(self.run.routine, self.messages()), MESSAGES_SHOWN + 1))
        cut = len(events) > MESSAGES_SHOWN
        marks: dict[int, list[str]] = defaultdict(list)
        for index, step in self.numbered:
            for number in step.evidence:
                marks[number].append(f"step {index}")
            if step.nearest and step.status != "passed":
                marks[step.nearest].append(f"nearest for step {index}")
        shown = {event.number: event for event in events[:MESSAGES_SHOWN]}
        beyond = sorted(number for number in marks if number not in shown and 0 < number <= self.run.count)
        shown.update((number, self.run.journal.event(number)) for number in beyond[-MESSAGES_SHOWN:])
        rows = [
            self.run.row(event, event.message, marks[number])
            for number, event in sorted(shown.items())
            if event.message
        ]
        return Excerpt(rows, cut)


@dataclass
class Traffic:
    """What one pass over the whole journal finds."""

    provisional: dict[tuple[str, str], set[str]]
    """By gateway and message: the fields at fault, or none where it is the whole layout."""
    outside: list[Event]
    messages: int = 0
    ended: float = 0.0


class RunView:
    def __init__(self, journal: Journal) -> None:
        self.journal, self.header, self.count = journal, journal.header, journal.count
        self.standing = RunResults(journal)
        self.cases = [CaseView(self, standing) for standing in self.standing.cases.values()]
        counts = self.standing.counts()
        self.counts = {verdict: counts[verdict] for verdict in Verdict}
        self.notes = [str(note.data.get("text", "")) for note in self.standing.notes]
        self.faults = list(faults_in(journal))
        self.software = f"{self.header.software_name} {self.header.software_version}".strip()

    def dictionary(self, gateway: str) -> Dictionary:
        return self.journal.dialects[gateway].dictionary

    def routine(self, event: Event) -> bool:
        """A heartbeat or a packet's header, with nothing wrong in it."""
        message = event.message
        role = message and not message.problem and self.dictionary(event.gateway).role(message)
        return role in ("heartbeat", "framing")

    @cached_property
    def traffic(self) -> Traffic:
        found = Traffic(defaultdict(set), [])
        doubtful = {
            gateway: {
                name for name, spec in dialect.dictionary.fields.items() if spec.source == "provisional"
            }
            for gateway, dialect in self.journal.dialects.items()
        }
        for event in self.journal.events():
            found.ended = max(found.ended, event.time)
            if (message := event.message) is None:
                continue
            found.messages += 1
            spec = self.dictionary(event.gateway).messages.get(message.name)
            if spec and spec.source == "provisional":
                found.provisional[event.gateway, message.name] = set()
            elif spec and (names := _carried(message, doubtful[event.gateway])):
                found.provisional[event.gateway, message.name] |= names
            if len(found.outside) <= MESSAGES_SHOWN and not (event.attempt or self.routine(event)):
                found.outside.append(event)
        return found

    def _provisional(self) -> Iterator[tuple[str, str, str]]:
        """Gateway, message and, where only some fields are provisional, those in brackets."""
        for (gateway, name), fields in sorted(self.traffic.provisional.items()):
            yield gateway, name, f" ({', '.join(sorted(fields))})" if fields else ""

    @property
    def provisional(self) -> list[str]:
        """The messages of this run whose layout, or a field of it, no public source gives."""
        return [f"{name} on {gateway}{fields}" for gateway, name, fields in self._provisional()]

    @property
    def environment(self) -> str:
        """A few words that mark a rehearsal and its pace; nothing for a real venue at full pace."""
        pace = f"waits at {self.header.pace:g} of their length" if self.header.pace != 1 else ""
        return ", ".join(filter(None, ["REHEARSAL" if self.header.rehearsal else "", pace]))

    @property
    def warnings(self) -> list[tuple[str, str]]:
        """What a reader must know before trusting the verdicts, each under a heading."""
        header = self.header
        overrides = {file_name(name) for info in header.gateways.values() for name in info.overrides}
        rehearsal = "This run was against certdesk's simulator. It is no evidence for the exchange."
        pace = f"The guide's waits were run at {header.pace:g} of their length."
        chosen = "No public source gives these, so certdesk chose them." + "".join(
            f" On {gateway}: {', '.join(name + fields for _, name, fields in messages)}."
            for gateway, messages in groupby(self._provisional(), itemgetter(0))
        )
        warnings = {
            "Rehearsal": rehearsal if header.rehearsal else "",
            "Pace": pace if header.pace != 1 else "",
            "About this checklist": header.caveat,
            "Provisional layouts": chosen if self.provisional else "",
            "Layouts corrected by the firm": ", ".join(sorted(overrides)),
        }
        return [(heading, text) for heading, text in warnings.items() if text]

    @property
    def facts(self) -> list[tuple[str, str]]:
        header = self.header
        facts = {
            "Firm": header.firm or "not given",
            "Software": self.software or "not given",
            "Counterparty": header.counterparty or "not given",
            "Guide": header.guide,
            "Started": readable(header.started),
            "Last event": readable(self.traffic.ended),
            "Method": _MODES[header.mode] + (f": {file_name(header.source)}" if header.source else ""),
            "Messages": f"{self.traffic.messages:,}",
            "Run": header.id,
            "Recorded by": f"certdesk {header.certdesk_version}".strip(),
        }
        return [(name, value) for name, value in facts.items() if value]

    @cached_property
    def disconnects(self) -> list[Disconnect]:
        """Every connection that ended, and every one that could not be made."""
        attempts = [result for case in self.cases for result in case.attempts]
        return [
            Disconnect(
                event.time,
                event.gateway,
                str(event.data.get("address", "")),
                _how_it_ended(event),
                str(event.data.get("reason", "")),
                next((result.case for result in attempts if _during(result, event)), ""),
            )
            for event in self.journal.of_kind(LINE)
            if event.data.get("state") in ("closed", "unreachable")
        ]

    def outside(self) -> Excerpt:
        """Messages that belong to no attempt. Only the desk marks its attempts on the messages."""
        events = self.traffic.outside if self.header.mode == "desk" else []
        rows = [self.row(event, event.message, []) for event in events[:MESSAGES_SHOWN] if event.message]
        return Excerpt(rows, len(events) > MESSAGES_SHOWN)

    def row(self, event: Event, message: Message, marks: list[str]) -> MessageRow:
        dialect = self.journal.dialects[event.gateway]
        dictionary, head = dialect.dictionary, message.raw[:BYTES_SHOWN]
        if dialect.codec.textual:
            raw = visible(head.replace(b"\x01", b"|").decode(errors="backslashreplace"))
        else:
            raw = head.hex(" ")
        if len(message.raw) > BYTES_SHOWN:
            raw += f" … (the first {BYTES_SHOWN:,} of {len(message.raw):,} bytes)"
        if event.duplicate:
            marks = [*marks, "repeat"]
        if message.name in dictionary.messages and dictionary.source_of(message) == "provisional":
            marks = [*marks, "provisional"]
        summary = visible(dictionary.summary(message)[:BYTES_SHOWN])
        return MessageRow(event, visible(dictionary.label(message)), summary, raw, marks)


def readable(seconds: float) -> str:
    stamp = moment(seconds)
    return f"{stamp[:10]} {stamp[11:19]} UTC" if stamp else ""


def _carried(message: Message, names: set[str]) -> set[str]:
    if not names:
        return names
    found = names.intersection(message.fields)
    for value in message.fields.values():
        if isinstance(value, list):
            found.update(name for entry in value for name, _ in walk(entry) if name in names)
    return found


def _during(result: Result, event: Event) -> bool:
    if result.span:
        return result.span[0] <= event.number <= result.span[1]
    return result.attempt == event.attempt


def _how_it_ended(event: Event) -> str:
    if event.data["state"] == "unreachable":
        return "could not connect"
    how = "closed" if event.data.get("orderly") else "lost"
    return f"{how}, by the {event.data['by']}" if event.data.get("by") else how
