"""Another program's events on their way into a run: stored, searched for faults, and searched for cases."""

from collections import deque
from collections.abc import Callable, Iterable
from contextlib import suppress

from checklists.cases.model import Checklist
from checklists.journal.recorder import Recorder
from checklists.monitor.case_detector import CaseDetector
from checklists.monitor.signatures import signatures
from checklists.monitor.violations import FaultFinder
from checklists.profile.model import Profile
from checklists.records import FINISHED, VERDICT, Result, Verdict
from protocols.dialect import Dialect
from protocols.events import NOTICE, ConnectionEvent, Event, GatewayEvent
from protocols.fix.codec import FixCodec
from protocols.passive import PassiveSessions
from protocols.settings import GatewaySettings

_LAST_SILENCE_SECONDS = 30.0


class Observer:
    """`in_hand` names the case that the tester has picked. Its attempt gives its verdict, not recognition.

    `wire` is False for a log, in which a gap or a wrong checksum may be the logger's doing.
    """

    def __init__(
        self,
        checklist: Checklist,
        profile: Profile,
        recorder: Recorder,
        rate_limit: int = 0,
        in_hand: Callable[[], str] = lambda: "",
        *,
        wire: bool = True,
    ) -> None:
        self.recorder, self._in_hand = recorder, in_hand
        self._checklist = checklist
        dialects = recorder.journal.dialects
        recorder.admitter.observer = PassiveSessions(dialects, profile.gateways, wire)
        intervals = {
            name: _interval(dialect, profile.gateways.get(name)) for name, dialect in dialects.items()
        }
        self.faults = FaultFinder(dialects, intervals, rate_limit, profile.pace)
        self.signatures = signatures(checklist, profile, dialects)
        in_run = (one for one in self.signatures if one.case.id in recorder.results.cases)
        self.detector = CaseDetector(checklist, profile, recorder.journal, in_run)
        uses = checklist.gateways.items()
        self._twins = {use.same_as: name for name, use in uses if use.same_as and name in dialects}
        self._logged_on: dict[int | None, tuple[str, str | None]] = {}
        self._second_connections: set[int | None] = set()
        self._other_faults = 0
        self._unrecorded: list[Event] = []
        recorder.judges.append(self._look_for_faults)

    @property
    def fault_count(self) -> int:
        """The findings against the firm, those that were only counted included."""
        return self.faults.counts.total() + self._other_faults

    def _look_for_faults(self, event: Event) -> None:
        self.faults.take(event, self.recorder.blotter)
        if event.findings and event.message:
            self._other_faults += sum(finding.side == "firm" for finding in event.findings)

    def take(self, events: Iterable[Event]) -> None:
        batch = [self._placed(event) for event in events] if self._twins else list(events)
        self.recorder.record(batch)
        faults = deque(self.faults.drain())
        self._unrecorded += faults
        for event in batch:
            # A case must learn of a fault that it forbids before the event that would complete it.
            while faults and max(faults[0].findings[0].events, default=0) < event.number:
                self.detector.take_fault(faults.popleft().findings[0])
            self.detector.take(event)
        for notice in faults:
            self.detector.take_fault(notice.findings[0])
        self._publish()

    def _placed(self, event: Event) -> Event:
        """A session's second connection at once belongs to the gateway that the checklist keeps for that."""
        if event.gateway not in self._twins or not isinstance(event, GatewayEvent):
            return event
        if isinstance(event, ConnectionEvent) and event.connection not in self._second_connections:
            # On a live connection the session is not known until its logon.
            sessions = [session for address, session in self._logged_on.values() if address == event.address]
            same_session = sessions and event.session in (None, *sessions)
            if event.state == "connected" and event.address and same_session:
                self._second_connections.add(event.connection)
            elif event.state == "up":
                self._logged_on[event.connection] = event.address, event.session
            elif event.state == "closed":
                self._logged_on.pop(event.connection, None)
        if event.connection in self._second_connections:
            event.gateway = self._twins[event.gateway]
        return event

    def tick(self, now: float) -> None:
        self.faults.tick(now)
        self.detector.advance(now)
        self._publish()

    def outlast(self) -> None:
        """A file has ended. If no connection is left open, then nothing more came, and silences are over."""
        if not self.faults.any_connection:
            self.detector.advance(self.faults.now + _LAST_SILENCE_SECONDS)

    def finish(self) -> None:
        """All the traffic has been taken. A run that never gets here is reported as incomplete."""
        self.faults.finish()
        self.detector.finish()
        self._publish()
        for fault, count in self.faults.unlisted().items():
            self.recorder.add(NOTICE, text=f"Fault: {fault}, {count:,} more times.", fault=fault, evidence=[])
        self.recorder.add(FINISHED)

    def _publish(self) -> None:
        for notice in (late := self.faults.drain()):
            self.detector.take_fault(notice.findings[0])
        events, self._unrecorded = [*self._unrecorded, *late], []
        for result in self.detector.drain():
            # What was recognised in passing undoes no overruling, and a pass only for a fault.
            so_far = self.recorder.results.case(result.case)
            if (
                result.case != self._in_hand()
                and (so_far.verdict is not Verdict.PASSED or self._undoes(result))
                and not so_far.overrule
            ):
                events.append(Event(VERDICT, result.ended, data=result.model_dump()))
        self.recorder.record(events)

    def _undoes(self, result: Result) -> bool:
        return result.verdict is Verdict.FAILED and bool(self._checklist.case(result.case).forbids)


def _interval(dialect: Dialect, settings: GatewaySettings | None) -> float:
    """How often our own session would send heartbeats here. FIX says so in each logon."""
    if (
        settings
        and not isinstance(dialect.codec, FixCodec)
        and dialect.dictionary.with_role("heartbeat", "firm")
    ):
        with suppress(AttributeError):  # the session needs a setting that only a profile can give
            return dialect.protocol.session(dialect, settings, 1.0).heartbeat_seconds
    return 0.0
