"""The admission stage: it finishes the session's decision on each message, and lets held ones through.

A live session has judged an event's sequence and header before it gets here. For another program's traffic,
a passive session does that now. What is left for this stage is the repeat that only its content gives away,
such as one execution under two sequence numbers or on two gateways.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Protocol

from protocols.admission import DUPLICATE, Admission, AdmissionStatus
from protocols.blotter.store import Index
from protocols.dialect import Dialect
from protocols.events import ConnectionEvent, Event, GatewayEvent, NoticeEvent


class Observer(Protocol):
    def admit(self, event: Event) -> Admission: ...


class HeldMessages:
    """The events that wait for a gap to close."""

    def __init__(self) -> None:
        self.events: dict[int, GatewayEvent] = {}

    def after(self, event: Event) -> list[Event]:
        """Take the next event. Returns copies, which count, of the held events that it releases."""
        admission = event.admission
        if admission.status is AdmissionStatus.HELD and isinstance(event, GatewayEvent):
            self.events[event.number] = event
        freed = [self.events.pop(number) for number in admission.released if number in self.events]
        if isinstance(event, ConnectionEvent) and event.state == "closed":
            connection = event.gateway, event.connection
            kept = self.events.items()
            self.events = {n: held for n, held in kept if (held.gateway, held.connection) != connection}
        return [replace(held, admission=held.admission.on_release()) for held in freed]


def in_counting_order(events: Iterable[Event]) -> Iterator[Event]:
    """Stored events, each released one a second time at the place where it came to count."""
    held = HeldMessages()
    for event in events:
        yield event
        yield from held.after(event)


class Admitter:
    """`seen` and `held` are its state, which a checkpoint keeps with the order state."""

    def __init__(self, dialects: Mapping[str, Dialect]) -> None:
        self.dialects = dialects
        self.observer: Observer | None = None
        """The passive sessions of `watch`, `grade` and `host`."""
        self.seen = Index()
        self.held = HeldMessages()

    def decide(self, events: Sequence[Event]) -> list[Event]:
        """Settle the admission of new, numbered events. Returns them in counting order."""
        ordered: list[Event] = []
        for event in events:
            if self.observer:
                event.admission = self.observer.admit(event)
            if event.admission.counts and self._is_repeat(event):
                event.admission = replace(DUPLICATE, released=event.admission.released)
            if released := event.admission.released:
                waiting = self.held.events
                fresh = (n for n in released if n in waiting and not self._is_repeat(waiting[n]))
                event.admission = replace(event.admission, released=tuple(fresh))
            ordered.append(event)
            if event.message is None or released or not event.admission.counts:
                ordered += self._follow(event)
        return ordered

    def replay(self, events: Iterable[Event]) -> Iterator[Event]:
        """Learn from stored events, whose admission stands. Yields them in counting order."""
        for stored in events:
            for event in (stored, *self._follow(stored)):
                if event.admission.counts:
                    self._is_repeat(event)
                yield event

    def _follow(self, event: Event) -> list[Event]:
        if isinstance(event, NoticeEvent) and event.new_venue:
            self.seen.clear()
        return self.held.after(event)

    def _is_repeat(self, event: Event) -> bool:
        if event.direction != "in" or event.message is None or event.gateway not in self.dialects:
            return False
        rules = self.dialects[event.gateway].rules
        content = rules.duplicate_key(event.message)
        if content is None:
            return False
        key = f"{rules.stream or event.gateway} {content}"
        if self.seen.get(key):
            return True
        self.seen.put(key, 1)
        return False
