"""Measuring one stage of a load test from its events: counts, gaps, rate, backlog and latency."""

import asyncio
from abc import ABC, abstractmethod
from array import array
from collections.abc import AsyncIterator, Hashable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from protocols.blotter.rules import Rules
from protocols.events import ConnectionEvent, Event
from protocols.message import Message

ORDERS_PER_TRADE = 10
SAMPLES = 120
SHORTEST_SAMPLE_SECONDS = 0.1
_TURN_SECONDS = 0.01
_LARGEST_BATCH = 100


async def paced(rate: int, total: int) -> AsyncIterator[range]:
    """The numbers up to `total`, in batches as they fall due. After a stall it catches up bit by bit."""
    clock, done = asyncio.get_running_loop().time, 0
    start = clock()
    while done < total:
        due = min(int((clock() - start) * rate) + 1, total)
        batch = range(done, min(due, done + _LARGEST_BATCH))
        yield batch
        done = batch.stop
        await asyncio.sleep(_TURN_SECONDS if done == due else 0)


@dataclass(frozen=True)
class Stage:
    sender: Literal["venue", "firm"]
    rate: int
    """Orders a second."""
    seconds: float
    full_seconds: float
    """How long it lasts when no rehearsal shortens it."""

    @property
    def orders(self) -> int:
        return round(self.rate * self.seconds)


class Reading(NamedTuple):
    """What one message adds to a load."""

    kind: Literal["", "request", "answer", "order", "trade"] = ""
    """A request is an order of the firm's; an order is one that the venue publishes."""
    key: Hashable = None
    """What ties an answer to its request, or the reports of one trade together."""
    series: Hashable = None
    number: int = 0
    """The message's place in its series."""
    stamped: float | None = None
    """When an order was published, by the venue's clock."""


class LoadRules(Rules, ABC):
    """The rules of a protocol whose load can be measured."""

    @abstractmethod
    def reading(self, message: Message) -> Reading: ...


@dataclass(slots=True)
class Sample:
    orders: int = 0
    backlog: int = 0
    latency: float = 0.0
    """The worst in the sample, in seconds; the backlog is the worst too."""


@dataclass(slots=True)
class Pulse:
    """How fast orders pass one point on their way."""

    count: int = 0
    first: float = 0.0
    last: float = 0.0
    longest_pause: float = 0.0

    def beat(self, time: float) -> None:
        if not self.count:
            self.first = self.last = time
        self.count += 1
        self.longest_pause = max(self.longest_pause, time - self.last)
        self.last = max(self.last, time)

    def rate(self, pardon: float) -> float:
        """Leaving out up to `pardon` seconds of the longest pause, since a hiccup is not a slow rate."""
        seconds = self.last - self.first - min(self.longest_pause, pardon)
        return self.count / seconds if seconds > 0 else float("inf")


class Meter:
    """An order counts when it is published to us or, if we sent it, when it is accepted.

    The backlog is the orders that the stage's rate has made due and that have not counted yet. Latency is
    the round trip of our own orders. For the venue's it is the delay beyond the shortest one so far, so
    that the two clocks need not agree.
    """

    def __init__(self, stage: Stage, rules: LoadRules, gateway: str) -> None:
        self.stage, self._rules, self._gateway = stage, rules, gateway
        self.sample_seconds = max(stage.seconds / SAMPLES, SHORTEST_SAMPLE_SECONDS)
        self.samples: list[Sample] = []
        self.orders = self.sent = self.refused = self.missed = self.disconnects = 0
        self.leaving, self.arriving = Pulse(), Pulse()
        """The orders as their sender's clock has them go, and as they count."""
        self.first = self.last = 0.0
        self._trades: set[Hashable] = set()
        self._waiting: dict[Hashable, float] = {}
        self._numbers: dict[Hashable, int] = {}
        self._latencies = array("d")
        self._shortest_delay = float("inf")

    def afresh(self) -> "Meter":
        return Meter(self.stage, self._rules, self._gateway)

    @property
    def trades(self) -> int:
        return len(self._trades)

    @property
    def unanswered(self) -> int:
        return len(self._waiting)

    @property
    def rate(self) -> float:
        """Over the stage's own length, or as much longer as the orders took."""
        return self.orders / max(self.last - self.first, self.stage.seconds)

    @property
    def worst_backlog(self) -> int:
        return max((sample.backlog for sample in self.samples), default=0)

    @property
    def complete(self) -> bool:
        """All that was planned has come."""
        planned = self.stage.orders
        return self.orders + self.refused >= planned and self.trades >= planned // ORDERS_PER_TRADE

    def latencies(self, *fractions: float) -> list[float]:
        """For each fraction of the orders, the latency in seconds that it stayed within."""
        ranked = sorted(self._latencies) or [0.0]
        return [ranked[min(int(fraction * len(ranked)), len(ranked) - 1)] for fraction in fractions]

    def take(self, event: Event) -> None:
        if event.gateway != self._gateway or event.duplicate:
            return
        if event.message is None:
            self.disconnects += isinstance(event, ConnectionEvent) and event.state == "closed"
            return
        kind, key, series, number, stamped = self._rules.reading(event.message)
        if series is not None:
            last = self._numbers.get(series, number - 1)
            self.missed += max(number - last - 1, 0)
            self._numbers[series] = max(last, number)
        if kind == "trade":
            self._trades.add(key)
        elif self.stage.sender == "venue":
            if kind == "order":
                self._forget_background(event.time)
                left_at = event.time if stamped is None else stamped
                self.leaving.beat(left_at)
                delay = event.time - left_at
                self._shortest_delay = min(self._shortest_delay, delay)
                self._count(event.time, delay - self._shortest_delay)
        elif kind == "request":
            self.first = self.first or event.time
            self.sent += 1
            self.leaving.beat(event.time)
            self._waiting[key] = event.time
        elif kind == "answer" and (sent_at := self._waiting.pop(key, None)) is not None:
            if self._rules.refusal(event.message):
                self.refused += 1
            else:
                self._count(event.time, event.time - sent_at)

    def _forget_background(self, now: float) -> None:
        """The venue's stage has not begun while a second brings less than a tenth of its rate."""
        if self.orders * 10 < self.stage.rate and self.first and now - self.first > 1:
            self.first, self.orders, self.leaving, self.arriving = 0.0, 0, Pulse(), Pulse()
            del self.samples[:], self._latencies[:]
            self._trades.clear()

    def _count(self, now: float, latency: float) -> None:
        self.first = self.first or now
        self.last = max(self.last, now)
        # Whatever comes after twice the stage's length shares the last sample.
        index = min(int((self.last - self.first) / self.sample_seconds), 2 * SAMPLES)
        while len(self.samples) <= index:
            self.samples.append(Sample(backlog=self._backlog(len(self.samples) * self.sample_seconds)))
        sample = self.samples[index]
        sample.backlog = max(sample.backlog, self._backlog(self.last - self.first))
        sample.latency = max(sample.latency, latency)
        sample.orders += 1
        self.orders += 1
        self.arriving.beat(now)
        self._latencies.append(latency)

    def _backlog(self, elapsed: float) -> int:
        return max(min(int(self.stage.rate * elapsed), self.stage.orders) - self.orders, 0)
