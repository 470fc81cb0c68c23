"""A run as it is being made: each event goes to the journal and the blotter, and then to whoever listens."""

from collections.abc import Callable
from typing import Any

from checklists.journal.checkpoints import load_checkpoint, save_checkpoint
from checklists.journal.results import RunResults
from checklists.journal.store import Journal
from checklists.records import VERDICT
from protocols.errors import StorageError
from protocols.events import Clock, Event
from protocols.net.backpressure import idle

SHORT_RUN = 2000
"""Up to this many events are read into the blotter at once, and need no checkpoint."""
CHECKPOINT_EVENTS = 20_000
"""A verdict saves a checkpoint once the run has grown by this many events, and by a quarter."""
_SLICE = 150


class Recorder:
    """The desk, `watch` and `grade` all write through one of these, and the panes read from it."""

    def __init__(self, journal: Journal, clock: Clock) -> None:
        self.journal, self.clock = journal, clock
        self.standing = RunResults(journal)
        self.listeners: list[Callable[[list[Event]], None]] = []
        self.attempt = 0
        """Stamped on each event that is recorded."""
        self.failure: str | None = None
        """Why the last write failed, until one succeeds."""
        self.blotter, self._taken = load_checkpoint(journal)
        """While `behind`, it is only fit to be shown. Await `caught_up` before acting on it."""
        self._saved, self._version = self._taken, self.blotter.version
        if self.behind <= SHORT_RUN:
            self._replay(self.behind)
        journal.before_close = self._save

    @property
    def behind(self) -> int:
        """How many of a reopened run's events the blotter has yet to take."""
        return self.journal.count - self._taken

    async def caught_up(self) -> None:
        while self.behind:
            self._replay(min(self.behind, _SLICE))
            await idle()

    def _replay(self, count: int) -> None:
        last = self._taken + count
        for event in self.journal.events(self._taken + 1, last):
            self.blotter.apply(event)
        self._taken, self._version = last, self.blotter.version

    def _save(self) -> None:
        # An interrupt may have come when the blotter had taken an event that was not yet counted.
        if self.blotter.version == self._version and self._taken - self._saved > SHORT_RUN:
            save_checkpoint(self.journal, self.blotter, self._taken)
            self._saved = self._taken

    def record(self, events: list[Event]) -> None:
        if not events:
            return
        if self.behind and any(event.message for event in events):
            self._replay(self.behind)
        in_step = not self.behind
        for number, event in enumerate(events, self.journal.count + 1):
            event.number, event.attempt = number, self.attempt
            if in_step:
                self.blotter.apply(event)  # first, because it marks the duplicates that the journal keeps
        try:
            self.journal.append(events)
        except StorageError as error:
            if in_step and (self.failure is None or any(event.message for event in events)):
                self.blotter, self._taken = load_checkpoint(self.journal)
                self._replay(self.behind)
            self.failure = str(error)
            raise
        self.failure = None
        if in_step:
            self._taken, self._version = self.journal.count, self.blotter.version
        for event in events:
            if event.message is None:
                self.standing.apply(event)
        for listener in list(self.listeners):
            listener(events)
        # Between cases, a pause harms nothing. After a crash, only what follows must be read again.
        if events[-1].kind == VERDICT and self._taken - self._saved > max(
            CHECKPOINT_EVENTS, self._saved // 4
        ):
            self._save()

    def add(self, kind: str, gateway: str = "", /, **data: Any) -> Event:
        event = Event(kind, self.clock(), gateway, data=data)
        self.record([event])
        return event
