"""A run as it is being made: each event goes to the journal and the blotter, and then to whoever listens."""

from collections.abc import Callable
from typing import Any

from checklists.journal import Journal
from checklists.standing import Standing
from protocols.blotter import Blotter
from protocols.errors import StorageError
from protocols.events import Clock, Event


class Recording:
    """The desk, `watch` and `grade` all write through one of these, and the panes read from it."""

    def __init__(self, journal: Journal, clock: Clock) -> None:
        self.journal, self.clock = journal, clock
        self.standing = Standing(journal)
        self.listeners: list[Callable[[list[Event]], None]] = []
        self.attempt = 0
        """Stamped on each event that is recorded."""
        self.failure: str | None = None
        """Why the last write failed, until one succeeds."""
        self.blotter = self._rebuilt_blotter()

    def _rebuilt_blotter(self) -> Blotter:
        blotter = Blotter({name: dialect.rules for name, dialect in self.journal.dialects.items()})
        for event in self.journal.events():
            blotter.apply(event)
        return blotter

    def record(self, events: list[Event]) -> None:
        if not events:
            return
        for number, event in enumerate(events, self.journal.count + 1):
            event.number, event.attempt = number, self.attempt
            self.blotter.apply(event)  # first, because it marks the duplicates that the journal keeps
        try:
            self.journal.append(events)
        except StorageError as error:
            if self.failure is None or any(event.message for event in events):
                self.blotter = self._rebuilt_blotter()
            self.failure = str(error)
            raise
        self.failure = None
        for event in events:
            self.standing.apply(event)
        for listener in list(self.listeners):
            listener(events)

    def add(self, kind: str, gateway: str = "", /, **data: Any) -> Event:
        event = Event(kind, self.clock(), gateway, data=data)
        self.record([event])
        return event
