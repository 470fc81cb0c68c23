"""What a report says about one case of a run."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from itertools import count, islice
from typing import TYPE_CHECKING

from checklists.journal.results import CaseResults
from checklists.journal.store import DamagedRunError
from checklists.records import Result, StepResult, Verdict
from checklists.reports.disconnects import Disconnect
from checklists.reports.incidents import PlacedFinding
from checklists.reports.messages import MESSAGES_SHOWN, Excerpt
from protocols.events import Event

if TYPE_CHECKING:
    from checklists.reports.view import RunView

_MOST_INSTRUMENTS = 6


def numbered(steps: list[StepResult]) -> list[tuple[str, StepResult]]:
    """Preparation is counted apart, so that the numbers agree with the judge's reasons."""
    own, preparing = count(1), count(1)
    return [(f"P{next(preparing)}" if step.preparation else str(next(own)), step) for step in steps]


class CaseView:
    def __init__(self, run: "RunView", results: CaseResults, unfinished: Result | None = None) -> None:
        self.run, self.results, self.info = run, results, results.info
        self.verdict, self.reason, self.latest = results.verdict, results.reason or "", results.latest
        # A skip repeats the attempt that it cut short.
        begun = {
            one.attempt or one.span: one for one in (*results.results, unfinished) if one and _begun(one)
        }
        self.attempts = sorted(begun.values(), key=lambda one: one.span[0] if one.span else one.attempt)
        last = self.attempts[-1] if self.attempts else None
        left = last if last and last.verdict in (Verdict.NOT_RUN, Verdict.SKIPPED) else None
        self.shown = self.latest if self.latest and (_begun(self.latest) or not left) else left
        """The attempt whose steps and messages are shown: the deciding one, or else one that was left."""
        self.abandoned = left if left is not self.shown else None
        """A later attempt that was left part-way, and so changes no verdict."""
        self.started = self.shown.started if self.shown else 0.0
        self.ended = self.shown.ended if self.shown else 0.0
        self.steps: list[StepResult] = self.shown.steps if self.shown else []

    @property
    def left_out(self) -> str:
        """Why the profile puts it out of scope, where the run did not record that as a skip."""
        at_desk = self.run.header.mode == "desk" and self.info.id in self.run.results.cases
        return (
            ""
            if at_desk or self.verdict is not Verdict.NOT_RUN
            else self.run.header.left_out.get(self.info.id, "")
        )

    @property
    def confirmed(self) -> list[StepResult]:
        """The case's own steps that rest on the tester's word. Its preparation proves nothing either way."""
        return [
            step for step in self.steps if step.confirmed and step.status == "passed" and not step.preparation
        ]

    @property
    def basis(self) -> str:
        """What a pass rests on: `wire`, `person`, `wire and person`, or `overruled`."""
        if self.results.overrule:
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
        return [note.text for note in self.results.notes]

    @property
    def disconnects(self) -> list[Disconnect]:
        return [found for found in self.run.disconnects if found.case == self.info.id]

    @property
    def findings(self) -> list[PlacedFinding]:
        return [found for found in self.run.findings if found.case == self.info.id]

    @property
    def instruments(self) -> list[str]:
        """The SecurityIDs, or failing those the symbols, in the messages that the steps rest on."""
        return self._about[0]

    @property
    def gateways(self) -> list[str]:
        return self._about[1]

    @property
    def provisional(self) -> list[str]:
        """The messages of this case whose layout, or a field of it, no public source gives."""
        return self._about[2]

    @cached_property
    def _about(self) -> tuple[list[str], list[str], list[str]]:
        reader, instruments, gateways, provisional = self.run.reader, list[str](), list[str](), list[str]()
        proof = {number for step in self.steps if not step.preparation for number in step.evidence}
        for event in self._events(self.shown)[0]:
            if (message := event.message) is None:
                continue
            if reader.provisional_in(event.gateway, message) is not None:
                provisional.append(message.name)
            if event.number in proof or (event.direction == "out" and not proof):
                view = reader.dictionary(event.gateway).roles.read(message)
                entries = [
                    view,
                    *(entry for value in view.fields.values() if type(value) is list for entry in value),
                ]
                instruments += (entry.text("security_id") or entry.instrument for entry in entries)
                gateways.append(event.gateway)
        named = list(dict.fromkeys(filter(None, instruments)))
        more = [f"and {len(named) - _MOST_INSTRUMENTS} more"] if len(named) > _MOST_INSTRUMENTS else []
        return (
            named[:_MOST_INSTRUMENTS] + more,
            list(dict.fromkeys(gateways)),
            list(dict.fromkeys(provisional)),
        )

    def messages(self) -> Iterator[Event]:
        """Everything on the wire during the attempt that is shown."""
        return self.run.journal.messages_of(self.shown) if self.shown else iter(())

    def excerpt(self, result: Result | None = None) -> Excerpt:
        """The first messages that are not routine, and besides them those on which the verdict rests."""
        result = result or self.shown
        events, cut = self._events(result)
        marks = _marks(result)
        return Excerpt([self.run.reader.row(event, marks.get(event.number, [])) for event in events], cut)

    def _events(self, result: Result | None) -> tuple[list[Event], bool]:
        if result is None or not _begun(result):
            return [], False
        journal = self.run.journal
        during = journal.events(*result.span) if result.span else journal.of_attempt(result.attempt)
        events = list(islice(filter(self.run.reader.shown, during), MESSAGES_SHOWN + 1))
        shown = {event.number: event for event in events[:MESSAGES_SHOWN]}
        for number in sorted(_marks(result).keys() - shown.keys())[-MESSAGES_SHOWN:]:
            with suppress(DamagedRunError):  # it is gone, which the verification reports
                event = journal.event(number)
                shown |= {number: event} if event.message else {}
        return [shown[number] for number in sorted(shown)], len(events) > MESSAGES_SHOWN


def _begun(result: Result) -> bool:
    return bool(result.attempt or result.span)


def _marks(result: Result | None) -> dict[int, list[str]]:
    marks: dict[int, list[str]] = defaultdict(list)
    for label, step in numbered(result.steps if result else []):
        for number in step.evidence:
            marks[number].append(f"step {label}")
        if step.nearest and step.status != "passed":
            marks[step.nearest].append(f"nearest for step {label}")
    return marks
