"""The flows: numbered series of events, kept for replay and delivered to those who subscribe."""

from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime
from itertools import count
from typing import Any

from protocols.events import Clock
from protocols.venues.burgundy.view import FLOWS, FLOWS_BY_BOOK, Topic
from simulator.gateway import KEPT_MESSAGES, Outgoing, SavedSeries, Series
from simulator.model import Reason, RefusedError, User

KEPT_EVENTS = 20_000
"""Of each series."""


@dataclass
class _Series:
    group: int
    last: int = 0
    kept: deque[Outgoing] = field(default_factory=lambda: deque(maxlen=KEPT_EVENTS))


class Flows:
    """A flow has a series for each order book or for each member, or one for the whole market."""

    def __init__(self, clock: Clock, send: Callable[[User, str, Mapping[str, Any]], None]) -> None:
        self._clock, self._send = clock, send
        self._series: dict[tuple[str, str], _Series] = {}
        self._subscriptions: dict[User, dict[int, Topic]] = {}
        self._handles = count(1)
        self.on_published: Callable[[str, int, Outgoing], None] = lambda series, number, event: None

    def series(self) -> dict[str, Series]:
        """In the order of their subscription groups, which `restore` therefore gives out again."""
        return {" ".join(key): Series(one.last, KEPT_MESSAGES) for key, one in self._series.items()}

    def restore(self, saved: Mapping[str, SavedSeries]) -> None:
        for name, (last, events) in saved.items():
            flow, _, scope = name.partition(" ")
            series = self._find(flow, scope)
            series.last = last
            series.kept.extend(events.values())

    def subscribe(self, user: User, topic: Topic) -> int:
        """Asking again gives the same handle."""
        held = self._subscriptions.setdefault(user, {})
        handle = next((handle for handle in held if held[handle] == topic), None) or next(self._handles)
        held[handle] = topic
        return handle

    def unsubscribe(self, user: User, handle: int) -> None:
        if self._subscriptions.get(user, {}).pop(handle, None) is None:
            raise RefusedError(Reason.UNKNOWN_ORDER, f"No subscription has the handle {handle}")

    def forget(self, user: User) -> None:
        self._subscriptions.pop(user, None)

    def audience(self, flow: str, scope: str) -> list[User]:
        wanted = {(flow, ""), (flow, scope)}
        return [
            user
            for user, topics in self._subscriptions.items()
            if not wanted.isdisjoint(topics.values()) and scope == _scope(user, Topic(flow, scope))
        ]

    def publish(self, name: str, fields: dict[str, Any], member: str = "") -> None:
        """`member` is given for the flows that each member has to itself."""
        flow = FLOWS[name]
        scope = fields["orderBook"] if flow in FLOWS_BY_BOOK else member
        series = self._find(flow, scope)
        series.last += 1
        fields.update(
            msgType="B",
            subscriptionGroup=series.group,
            sequenceNumber=series.last,
            timeOfEvent=datetime.fromtimestamp(self._clock(), UTC).isoformat(timespec="milliseconds")[:23],
        )
        series.kept.append((name, fields))
        self.on_published(f"{flow} {scope}", series.last, (name, fields))
        for user in self.audience(flow, scope):
            self._send(user, name, fields)

    def last_number(self, user: User, topic: Topic) -> int:
        return self._find(topic.flow, _scope(user, topic)).last

    def replay(self, user: User, topic: Topic, after: int | None) -> list[Outgoing]:
        if topic.flow in FLOWS_BY_BOOK and not topic.book:
            raise RefusedError(Reason.OTHER, f"A replay of {topic.flow} needs an orderbookFilter")
        series = self._find(topic.flow, _scope(user, topic))
        dropped = series.last - len(series.kept)
        if after is not None and not dropped <= after <= series.last:
            raise RefusedError(Reason.OTHER, f"afterSequenceNumber must be from {dropped} to {series.last}")
        return list(series.kept)[0 if after is None else after - dropped :]

    def _find(self, flow: str, scope: str) -> _Series:
        if (flow, scope) not in self._series:
            self._series[flow, scope] = _Series(len(self._series) + 1)
        return self._series[flow, scope]


def _scope(user: User, topic: Topic) -> str:
    if topic.flow in FLOWS_BY_BOOK:
        return topic.book
    return "" if topic.flow == "SystemStatus" else user.firm
