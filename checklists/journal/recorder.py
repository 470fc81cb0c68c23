"""The one way that events take through a run, at the desk and in `watch`, `grade` and `host` alike.

    journal -> session -> admission -> order state and checks -> judge -> screens

1. Journal. The bytes are stored first, whatever they are, with passwords masked.
2. Session. The caller's session decides what each message is: in sequence, held, refused and so on.
3. Admission. Repeats are found by their content, and held messages are let through when their gap closes.
4. Order state and checks. The blotter takes the event, and gives the findings against it.
5. Judge. It takes each event right after the blotter has, so it sees the orders as that event left them.
6. Screens. The admissions and findings are stored, and then the listeners are told, in any order.
"""

from collections.abc import Callable
from typing import Any, TypeAlias

from checklists.journal.checkpoints import Checkpoint
from checklists.journal.masking import mask_events, mask_remarks
from checklists.journal.results import RunResults
from checklists.journal.store import UNDECIDED, Assessment, Journal
from checklists.records import CaseEvent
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
        self._checkpoint = Checkpoint(journal)
        self.admitter, self.blotter = self._checkpoint.admitter, self._checkpoint.blotter
        """While `behind`, the blotter is only fit to be shown. Await `caught_up` before acting on it."""
        if self.behind <= SHORT_RUN:
            self._replay(self.behind)
        journal.before_close = lambda: self._checkpoint.close()

    def add(self, kind: str, gateway: str = "", /, **data: Any) -> Event:
        """Record an event that is no message. The kind's class lists the keys of `data`."""
        event = Event(kind, self.clock(), gateway, data=data)
        self.record([event])
        return event

    def record(self, events: list[Event], admit: BatchHandler | None = None) -> None:
        """Take events through every stage. `admit` is their session, which sets each one's `admission`."""
        if not events:
            return
        if self.behind and any(event.message for event in events):
            self._replay(self.behind)
        in_step = not self.behind  # if not, the order state meets these events when it catches up
        self._store(events)
        stored = [event.admission for event in events]
        try:
            if admit:
                admit(events)
                mask_remarks(events, self.secrets)
            ordered = self.admitter.decide(events) if in_step else events
        except BaseException:
            self.journal.assess([(event.number, UNDECIDED, ()) for event in events if event.message])
            self._start_again()
            raise
        assessments: list[Assessment] = [
            (event.number, event.admission, ())
            for event, before in zip(events, stored, strict=True)
            if event.admission is not before
        ]
        try:
            for event in ordered:
                if in_step and (findings := self.blotter.apply(event)):
                    event.findings += tuple(findings)
                    assessments.append((event.number, None, findings))
                if isinstance(event, CaseEvent):
                    self.results.apply(event)
                for judge in self.judges:
                    judge(event)
        except BaseException:
            # The order state has taken only part of the batch, so it is built again from the journal.
            self._start_again()
            raise
        finally:
            self.journal.assess(assessments)
        if in_step:
            self._checkpoint.advance(self.journal.count)
        for listener in list(self.listeners):
            listener(events)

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
        observer = self.admitter.observer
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
        taken, last = self._checkpoint.count, self._checkpoint.count + count
        for first in range(taken + 1, last + 1, SHORT_RUN):
            until = min(first + SHORT_RUN - 1, last)
            for event in self.admitter.replay(self.journal.events(first, until)):
                self.blotter.apply(event)
            self._checkpoint.advance(until)
