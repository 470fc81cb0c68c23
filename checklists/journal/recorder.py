"""The one way that events take through a run, at the desk and in `watch`, `grade` and `host` alike.

    journal -> session -> admission -> order state and checks -> judge -> screens

1. Journal. The bytes are stored first, whatever they are, with passwords masked.
2. Session. The caller's session decides what each message is: in sequence, held, refused and so on.
3. Admission. Repeats are found by their content, and held messages are let through when their gap closes.
4. Order state and checks. The blotter takes the event, and gives the findings against it.
5. Judge. It takes each event right after the blotter has, so it sees the orders as that event left them.
6. Screens. The admissions and findings are stored, and then the listeners are told, in any order.

A long run with no checkpoint takes a while to read. Its sessions go on meanwhile, and stages 3 and 4 follow.
"""

from collections.abc import Callable
from typing import Any, TypeAlias

from checklists.journal.checkpoints import Checkpoint
from checklists.journal.masking import mask_events, mask_remarks
from checklists.journal.results import RunResults
from checklists.journal.store import UNDECIDED, Assessment, Journal
from checklists.records import CaseEvent
from protocols.admission import Admission
from protocols.errors import StorageError
from protocols.events import Clock, Event
from protocols.masking import Secrets
from protocols.net.backpressure import idle

SHORT_RUN = 2500
"""Up to this many events are read into the blotter at once, when a run is opened."""
_SLICE = 150

BatchHandler: TypeAlias = Callable[[list[Event]], None]


class Recorder:
    def __init__(self, journal: Journal, clock: Clock) -> None:
        self.journal, self.clock = journal, clock
        self.results = RunResults(journal)
        self.secrets = Secrets()
        """It learns the passwords that cross the wire. Add any other before it can be quoted."""
        self.judges: list[Callable[[Event], None]] = []
        """They get each event in counting order, so a held message twice. They must record nothing."""
        self.listeners: list[BatchHandler] = []
        """They get each batch in the journal's order, once it has been through every stage."""
        self.attempt = 0
        """Stamped on each event that is recorded."""
        self.failure: str | None = None
        """Why the last write failed, until one succeeds."""
        self._may_put_off = True
        self._unchecked_from: int | None = None
        """The first event that was recorded while `behind`, and has yet to go through the later stages."""
        self._checkpoint = Checkpoint(journal)
        self.admitter, self.blotter = self._checkpoint.admitter, self._checkpoint.blotter
        """While `behind`, the blotter is only fit to be shown. Await `caught_up` before acting on it."""
        if self.behind <= SHORT_RUN:
            self._replay(self.behind)
        journal.before_close = lambda: self._checkpoint.finish()

    def add(self, kind: str, gateway: str = "", /, **data: Any) -> Event:
        """Record an event that is no message. The kind's class lists the keys of `data`."""
        event = Event(kind, self.clock(), gateway, data=data)
        self.record([event])
        return event

    def record(self, events: list[Event], admit: BatchHandler | None = None) -> None:
        """Take events through every stage. `admit` is their session, which sets each one's `admission`."""
        if not events:
            return
        may_wait = self._may_put_off and not (self.attempt or self.admitter.observer)
        if self.behind and not may_wait and any(event.message for event in events):
            self._replay(self.behind)
        in_step = not self.behind  # if not, the order state meets these events when it catches up
        self._store(events)
        stored = [event.admission for event in events]
        try:
            if admit:
                admit(events)
                mask_remarks(events, self.secrets)
        except BaseException:
            self._leave_undecided(events)
            raise
        if in_step:
            self._take(events, stored)
        else:
            self._put_off(events, stored)
        for listener in list(self.listeners):
            listener(events)

    def _leave_undecided(self, events: list[Event]) -> None:
        self.journal.assess([(event.number, UNDECIDED, ()) for event in events if event.message])
        self._start_again()

    def _take(self, events: list[Event], stored: list[Admission], *, judged: bool = True) -> None:
        """Stages 3 to 5. `stored` has each event's admission as the journal has it."""
        try:
            ordered = self.admitter.decide(events)
        except BaseException:
            self._leave_undecided(events)
            raise
        assessments, judges = _new_admissions(events, stored), self.judges if judged else []
        try:
            for event in ordered:
                if findings := self.blotter.apply(event):
                    event.findings += tuple(findings)
                    assessments.append((event.number, None, findings))
                if event.message is None and judged and isinstance(event, CaseEvent):
                    self.results.apply(event)
                for judge in judges:
                    judge(event)
        except BaseException:
            # The order state has taken only part of the batch, so it is built again from the journal.
            self._start_again()
            raise
        finally:
            self.journal.assess(assessments)
        self._checkpoint.advance(events[-1].number)

    def _put_off(self, events: list[Event], stored: list[Admission]) -> None:
        """No case can begin until the run has been read, so the judge misses no message."""
        if self._unchecked_from is None and any(event.message for event in events):
            self._unchecked_from = events[0].number
        self.journal.assess(_new_admissions(events, stored))
        for event in events:
            if isinstance(event, CaseEvent):
                self.results.apply(event)
            for judge in self.judges if event.message is None else ():
                judge(event)

    def _store(self, events: list[Event]) -> None:
        mask_events(events, self.secrets, self.journal.dialects)
        for number, event in enumerate(events, self.journal.count + 1):
            event.number, event.attempt = number, self.attempt
        try:
            self.journal.append(events, undecided=any(map(self._awaits_decision, events)))
        except StorageError as error:
            self.failure = str(error)
            raise
        self.failure = None

    def _awaits_decision(self, event: Event) -> bool:
        """What certdesk itself sends is admitted as it stands."""
        return event.message is not None and (event.direction == "in" or self.admitter.observer is not None)

    def _start_again(self) -> None:
        observer, self._may_put_off = self.admitter.observer, False
        self._checkpoint.close()
        self._checkpoint = Checkpoint(self.journal)
        self.admitter, self.blotter = self._checkpoint.admitter, self._checkpoint.blotter
        self.admitter.observer = observer

    @property
    def behind(self) -> int:
        """How many of a reopened run's events the blotter has yet to take."""
        return self.journal.count - self._checkpoint.count

    async def caught_up(self) -> None:
        while self.behind:
            self._replay(min(self.behind, _SLICE))
            await idle()

    def _replay(self, count: int) -> None:
        last = self._checkpoint.count + count
        while (first := self._checkpoint.count + 1) <= last:
            until = min(first + SHORT_RUN - 1, last)
            if first == self._unchecked_from:
                self._unchecked_from = until + 1 if until < self.journal.count else None
                events = list(self.journal.events(first, until))
                self._take(events, [event.admission for event in events], judged=False)
                continue
            until = min(until, self._unchecked_from - 1) if self._unchecked_from else until
            for event in self.admitter.replay(self.journal.events(first, until)):
                self.blotter.apply(event)
            self._checkpoint.advance(until)


def _new_admissions(events: list[Event], stored: list[Admission]) -> list[Assessment]:
    pairs = zip(events, stored, strict=True)
    return [(event.number, event.admission, ()) for event, before in pairs if event.admission is not before]
