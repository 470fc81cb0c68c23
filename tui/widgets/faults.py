"""What either side did wrong. Choosing a finding narrows the messages to those that show it."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from rich.text import Text

from checklists.journal.recorder import Recorder
from protocols.events import Event, NoticeEvent
from protocols.findings import Finding
from tui.theme import BAD, IN, MUTED, OUT, WARN, clock_time, line
from tui.widgets.listening import Listener
from tui.widgets.rows import Rows

MOST_LISTED = 5000


class Fault(NamedTuple):
    number: int
    time: float
    finding: Finding


def _faults(events: Iterable[Event]) -> Iterator[Fault]:
    for event in events:
        if event.findings:
            yield from (Fault(event.number, event.time, finding) for finding in event.findings)
        elif isinstance(event, NoticeEvent) and event.fault:  # as runs of format 1 store them
            text = event.text.removeprefix("Fault: ")
            yield Fault(event.number, event.time, Finding(event.fault, "firm", text, tuple(event.evidence)))


class FaultRows(Rows):
    empty = "Nothing wrong has been found, on either side."

    def __init__(self, recorder: Recorder) -> None:
        super().__init__("faults")
        self._listener = Listener(self, recorder, self._on_events)
        self._recorder, self._was_behind = recorder, bool(recorder.behind)
        self.faults, self._built_at = self._stored(), recorder.journal.count

    def _stored(self) -> list[Fault]:
        journal = self._recorder.journal
        stored = journal.assessed(with_findings=True) if journal.sealed else journal.of_type(NoticeEvent)
        return list(islice(_faults(stored), MOST_LISTED))

    def on_mount(self) -> None:
        if self._recorder.journal.count != self._built_at:  # the listener has missed those events
            self.faults = self._stored()
        self._listener.start()

    def on_unmount(self) -> None:
        self._listener.stop()

    def _on_events(self, events: list[Event]) -> None:
        if len(self.faults) < MOST_LISTED:
            self.faults += _faults([event for event in events if event.findings])

    def catch_up(self) -> None:
        if self._was_behind and not self._recorder.behind:  # what came meanwhile has only now been checked
            self._was_behind, self.faults = False, self._stored()
        if self.count != len(self.faults):
            self.set_count(len(self.faults))

    def row(self, index: int, width: int) -> Text:
        _, time, finding = self.faults[index]
        return line(
            (f"{clock_time(time)[:8]} ", MUTED),
            ("✗ ", BAD) if finding.contradiction else ("! ", WARN),
            (f"{finding.side.capitalize():<6}", f"bold {OUT if finding.side == 'firm' else IN}"),
            finding.text[:1].upper() + finding.text[1:],
        )
