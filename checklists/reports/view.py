"""What a report says about one run. Every format reads it from here, so they all say the same."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby
from operator import itemgetter
from pathlib import PureWindowsPath

from checklists.catalog import load_checklist
from checklists.journal.admitter import in_counting_order
from checklists.journal.results import CaseResults, RunResults
from checklists.journal.store import Journal
from checklists.judge.replay import new_blotter, stored_judge
from checklists.listing import built_in_paths
from checklists.records import (
    AttemptEvent,
    CaseInfo,
    FinishedEvent,
    Result,
    SettingEvent,
    SignOffRules,
    StepResult,
    Verdict,
)
from checklists.reports.case_view import CaseView
from checklists.reports.disconnects import Disconnect, disconnects_in
from checklists.reports.incidents import PlacedFinding, findings_in, sent_by_hand
from checklists.reports.messages import MESSAGES_SHOWN, Excerpt, MessageReader
from checklists.reports.times import readable
from checklists.reports.verification import Verification, verify
from protocols.errors import BadInputError
from protocols.events import Event, NoticeEvent

__all__ = ["MESSAGES_SHOWN", "CaseView", "RunView", "file_name"]

FINDINGS_OF_A_KIND = 50
"""How many are listed, except in JSON."""

_METHODS = {
    "desk": "certdesk sent the firm's messages",
    "watch": "The firm's own application, watched by certdesk",
    "graded": "Judged afterwards from a log or capture",
    "host": "The firm's own application, with certdesk as the venue",
}


def file_name(path: str) -> str:
    """A report leaves the firm, so it names files without their folders. Either slash separates."""
    return PureWindowsPath(path).name


@dataclass
class Traffic:
    """What one pass over the whole journal finds."""

    provisional: dict[tuple[str, str], set[str]] = field(default_factory=lambda: defaultdict(set))
    """By gateway and message: the fields at fault, or none where it is the whole layout."""
    outside: list[Event] = field(default_factory=list)
    messages: int = 0
    ended: float = 0.0


class RunView:
    def __init__(self, journal: Journal) -> None:
        self.journal, self.header = journal, journal.header
        self.rehearsal = self.header.simulated
        self.results = RunResults(journal)
        counts = self.results.counts()
        self.counts = {verdict: counts[verdict] for verdict in Verdict}
        self.notes = [note.text for note in self.results.notes]
        self._notices = [one for one in journal.of_type(NoticeEvent) if one.fault or one.incomplete]
        self.faults = [notice for notice in self._notices if notice.fault]
        self.changes = list(journal.of_type(SettingEvent))
        self.by_hand = list(sent_by_hand(journal))
        self.reader = MessageReader(journal, {event.number for event in self.by_hand})
        self.rules, others = self._rules_and_other_cases()
        unfinished = self._unfinished()
        self.cases = [CaseView(self, one, unfinished.get(name)) for name, one in self.results.cases.items()]
        self.other_cases = [
            CaseView(self, CaseResults(one)) for one in others if one.id not in self.results.cases
        ]
        """The rest of the checklist, which this run did not set out to do."""
        attempts = [result for case in self.cases for result in case.attempts]
        self._attempts = {result.attempt: result for result in attempts if result.attempt}
        self._recognised = [result for result in attempts if result.span]

    def _rules_and_other_cases(self) -> tuple[SignOffRules, list[CaseInfo]]:
        """Format 1 kept neither, so its runs are held to the built-in checklist as it is today."""
        header = self.header
        if (
            "sign_off" not in header.model_fields_set
            and header.checklist in built_in_paths()
            and header.cases
        ):
            with suppress(BadInputError):
                checklist = load_checklist(header.checklist)
                return checklist.sign_off, [case.info for case in checklist.cases]
        return header.sign_off, header.other_cases

    def _unfinished(self) -> dict[str, Result]:
        """By case: an attempt that the run ended in, which therefore has no verdict."""
        ended = {result.attempt for case in self.results.cases.values() for result in case.results}
        return {
            begun.case: Result(
                case=begun.case,
                verdict=Verdict.NOT_RUN,
                reason="Begun, and not finished.",
                attempt=begun.number,
                started=begun.time,
                steps=self._steps_so_far(begun),
            )
            for begun in self.journal.of_type(AttemptEvent)
            if begun.number not in ended
        }

    def _steps_so_far(self, begun: AttemptEvent) -> list[StepResult]:
        """No result was stored, so the attempt's events are judged now. Format 1 lacks their inputs."""
        try:
            judge = stored_judge(self.journal, begun, blotter := new_blotter(self.journal))
            for event in in_counting_order(self.journal.of_attempt(begun.number)):
                blotter.apply(event)
                judge.take([event])
            return judge.describe()
        except (BadInputError, ValueError, TypeError, KeyError):  # or it was altered, which the alarm says
            return []

    def attempt_at(self, event: Event) -> Result | None:
        """The attempt during which an event came."""
        spanning = (
            one for one in self._recognised if one.span and one.span[0] <= event.number <= one.span[1]
        )
        return self._attempts.get(event.attempt) or next(spanning, None)

    @property
    def named_software(self) -> str:
        """The firm's software, as the profile names it. A header has certdesk where the profile has none."""
        header = self.header
        name = "" if header.software_name == "certdesk" else header.software_name
        return f"{name} {header.software_version}".strip() if name else ""

    @property
    def tested(self) -> str:
        """The software that sent the firm's messages; empty if it has no name."""
        at_desk = self.header.mode == "desk"
        return f"certdesk {self.header.certdesk_version}".strip() if at_desk else self.named_software

    @property
    def software(self) -> str:
        if self.header.mode == "desk" and self.named_software:
            return f"{self.tested}, which sent the messages. The firm's {self.named_software} was not tested."
        return self.tested

    @property
    def counterparty(self) -> str:
        named = self.header.counterparty
        if self.header.own_simulator:
            return "certdesk's simulator" + (f", standing in for {named}" if named else "")
        return named

    @cached_property
    def verification(self) -> Verification:
        return verify(self.journal)

    @cached_property
    def incomplete(self) -> list[str]:
        """Why traffic is missing from the run, if any is."""
        reasons = list(dict.fromkeys(notice.text for notice in self._notices if notice.incomplete))
        must_finish = self.header.mode != "desk" and not self.journal.unsealed and self.journal.sealed
        if must_finish and not reasons and not any(self.journal.of_type(FinishedEvent)):
            return ["It was cut short, or is still going on."]
        return reasons

    @property
    def alarms(self) -> list[str]:
        """What goes on top of a report, since it puts all the rest in doubt."""
        name, check = self.header.id, self.verification
        alarms = [f"FAILS VERIFICATION: the run {name} is {check}"] if check.problems else []
        if self.incomplete:
            alarms.append(f"INCOMPLETE: the run {name} lacks traffic. {' '.join(self.incomplete[:3])}")
        return alarms

    @cached_property
    def traffic(self) -> Traffic:
        found = Traffic()
        for event in self.journal.events():
            found.ended = max(found.ended, event.time)
            if (message := event.message) is None:
                continue
            found.messages += 1
            if (fields := self.reader.provisional_in(event.gateway, message)) is not None:
                found.provisional[event.gateway, message.name] |= fields
            if len(found.outside) <= MESSAGES_SHOWN and not (event.attempt or self.reader.routine(event)):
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
        return ", ".join(filter(None, ["REHEARSAL" if self.rehearsal else "", pace]))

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
            "Rehearsal": rehearsal if self.rehearsal else "",
            "Pace": pace if header.pace != 1 else "",
            "About this checklist": header.caveat,
            "Provisional layouts": chosen if self.provisional else "",
            "Dictionaries and layouts supplied by the firm": ", ".join(sorted(overrides)),
        }
        return [(heading, text) for heading, text in warnings.items() if text]

    @property
    def facts(self) -> list[tuple[str, str]]:
        header = self.header
        facts = {
            "Firm": header.firm or "not given",
            "Tester": header.tester,
            "Software": self.software or "not given",
            "Counterparty": self.counterparty or "not given",
            "Guide": header.guide,
            "Started": readable(header.started),
            "Last event": readable(self.traffic.ended),
            "Method": _METHODS[header.mode] + (f": {file_name(header.source)}" if header.source else ""),
            "Messages": f"{self.traffic.messages:,}",
            "Run": header.id,
            "Recorded by": f"certdesk {header.certdesk_version}".strip(),
            "Digest": self.verification.digest,
            "Integrity": str(self.verification),
        }
        return [(name, value) for name, value in facts.items() if value]

    @cached_property
    def disconnects(self) -> list[Disconnect]:
        return list(disconnects_in(self.journal, self.attempt_at))

    def all_findings(self) -> Iterator[PlacedFinding]:
        return findings_in(self.journal, self.attempt_at)

    @cached_property
    def _findings(self) -> tuple[list[PlacedFinding], Counter[tuple[str, str]]]:
        listed, counts = [], Counter[tuple[str, str]]()
        for placed in self.all_findings():
            counts[kind := (placed.finding.kind, placed.finding.side)] += 1
            listed += [placed] if counts[kind] <= FINDINGS_OF_A_KIND else []
        return listed, counts

    @property
    def findings(self) -> list[PlacedFinding]:
        return self._findings[0]

    @property
    def unlisted_findings(self) -> list[str]:
        return [
            f"{kind} ({side} at fault): {count - FINDINGS_OF_A_KIND:,} more, which the JSON report lists."
            for (kind, side), count in self._findings[1].items()
            if count > FINDINGS_OF_A_KIND
        ]

    def outside(self) -> Excerpt:
        """Messages that belong to no attempt. Only the desk marks its attempts on the messages."""
        events = self.traffic.outside if self.header.mode == "desk" else []
        return self.excerpt(events[:MESSAGES_SHOWN], cut=len(events) > MESSAGES_SHOWN)

    def excerpt(self, events: Iterable[Event], *, cut: bool = False) -> Excerpt:
        return Excerpt([self.reader.row(event, []) for event in events], cut)
