"""Another program's events on their way into a run: stored, searched for faults, and searched for cases."""

from collections.abc import Callable, Iterable
from contextlib import suppress

from checklists.cases.model import Checklist
from checklists.journal.recorder import Recorder
from checklists.monitor.case_detector import Recogniser
from checklists.monitor.violations import FaultFinder
from checklists.profile.model import Profile
from checklists.records import VERDICT, Verdict
from protocols.dialect import Dialect
from protocols.events import NOTICE, Event
from protocols.fix.codec import FixCodec
from protocols.settings import GatewaySettings


class Observer:
    """`in_hand` names the case that the tester has picked. Its attempt gives its verdict, not recognition."""

    def __init__(
        self,
        checklist: Checklist,
        profile: Profile,
        recorder: Recorder,
        rate_limit: int = 0,
        in_hand: Callable[[], str] = lambda: "",
    ) -> None:
        self.recorder, self._in_hand = recorder, in_hand
        dialects = recorder.journal.dialects
        intervals = {
            name: _interval(dialect, profile.gateways.get(name)) for name, dialect in dialects.items()
        }
        self.faults = FaultFinder(dialects, intervals, rate_limit, profile.pace)
        self.recogniser = Recogniser(checklist, profile, recorder.journal)
        uses = checklist.gateways.items()
        self._twins = {use.same_as: name for name, use in uses if use.same_as and name in dialects}
        self._logged_on: dict[object, tuple[object, object]] = {}
        self._second_lines: set[object] = set()

    def take(self, events: Iterable[Event]) -> None:
        batch: list[Event] = []
        for event in events:
            batch.append(self._placed(event) if self._twins else event)
            if self.faults.reads_blotter(event):
                self._record(batch)
                batch = []
        self._record(batch)

    def _placed(self, event: Event) -> Event:
        """A session's second line at once belongs to the gateway that the checklist keeps for that."""
        line, state = event.data.get("line"), event.data.get("state")
        if event.gateway in self._twins:
            address, session = event.data.get("address"), event.data.get("session")
            # On a live line the session is not known until its logon.
            same = (one[0] == address and session in (None, one[1]) for one in self._logged_on.values())
            if state == "connected" and address and any(same):
                self._second_lines.add(line)
            if line in self._second_lines:
                event.gateway = self._twins[event.gateway]
            elif state == "up":
                self._logged_on[line] = address, session
            elif state == "closed":
                self._logged_on.pop(line, None)
        return event

    def _record(self, events: list[Event]) -> None:
        self.recorder.record(events)
        for event in events:
            self.faults.take(event, self.recorder.blotter)
            self.recogniser.take(event)
        self._publish()

    def tick(self, now: float) -> None:
        self.faults.tick(now)
        self.recogniser.advance(now)
        self._publish()

    def finish(self) -> None:
        self.faults.finish()
        self.recogniser.finish()
        self._publish()
        for fault, count in self.faults.unlisted().items():
            self.recorder.add(NOTICE, text=f"Fault: {fault}, {count:,} more times.", fault=fault, evidence=[])

    def _publish(self) -> None:
        events = self.faults.drain()
        for result in self.recogniser.drain():
            # What was recognised in passing never takes away a pass or the tester's own word.
            standing = self.recorder.standing.case(result.case)
            if (
                result.case != self._in_hand()
                and standing.verdict is not Verdict.PASSED
                and not standing.overrule
            ):
                events.append(Event(VERDICT, result.ended, data=result.model_dump()))
        self.recorder.record(events)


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
