"""Recognising cases in traffic, in linear time and bounded memory.

Each event is only sorted into patterns. When one could complete a case, the judge goes over the traffic from
each event that may have opened it. Traffic of a shape that has often failed a case is heard ever more rarely.
"""

import sys
from collections import Counter, OrderedDict, deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import chain

from checklists.cases.model import TRADING, Checklist
from checklists.journal.store import Journal
from checklists.judge.namespace import Namespace
from checklists.monitor.candidate import Candidate
from checklists.monitor.prefilter import Pattern, Patterns
from checklists.monitor.signatures import Trace, traces
from checklists.profile.model import Profile
from checklists.records import Result, Verdict
from protocols.blotter.model import Blotter
from protocols.events import LINE, Event
from protocols.message import Fields, to_decimal

NEAR = 16
"""The judge hears every event this soon after a step moved, or this recent. Of the rest it hears a choice."""
FAR = 50_000
"""Of older events it hears only the changes of lines, and those that share the case's ids."""
LIKELY_EVENTS = 200
"""How many events between the two it is given at a time because they fit one of the case's patterns."""
REMEMBERED_IDS = 200_000
FREE_TRIES = 24
"""Hearings of one case on one shape of traffic, before they thin out."""
OPEN_HEARINGS = 4
_THREAD_EVENTS = 64
_MOST_SHAPES = 100_000


@dataclass(slots=True, eq=False)
class _Thread:
    """Messages that share ids, such as an order with its amendments and reports."""

    numbers: list[int] = field(default_factory=list)
    patterns: int = 0
    request: int = 0
    """The number of the firm's latest message."""
    changes: int = 0
    """A digest of what that one raised and lowered, which is all that tells some cases apart."""


class PendingCase:
    """A case that has not passed yet."""

    def __init__(self, trace: Trace, patterns: Patterns) -> None:
        self.trace = trace
        needs = [[patterns.bits(choices) for choices in step] for step in trace.needs]
        self.needs = {choices for step in needs for choices in step}
        self.patterns = patterns.bits(trace.patterns())
        last_needed = max(index for index, step in enumerate(needs) if step)
        actions = [at for at, step in enumerate(trace.steps[: last_needed + 1]) if step.kind != "expect"]
        self.closing_step = max(actions, default=0)
        """From the last action on, messages come in any order, so any of them may be the last."""
        closing = (choices for step in trace.needs[self.closing_step :] for choices in step)
        self.closing = patterns.bits(set[Pattern]().union(*closing))
        self.telling = patterns.bits(trace.telling)
        first = next(
            index
            for index, step in enumerate(trace.steps)
            if needs[index] or step.wait or (step.expect and not step.setup)
        )
        step = trace.steps[first]
        openers = trace.needs[first][: 1 if step.send or step.session else None]
        idle = {Pattern(min(step.gateways, default=TRADING), "", frozenset({"up"}))}
        self.opening = patterns.bits(set[Pattern]().union(*openers) or idle)
        leaves = [leaf for step in trace.steps if step.expect for leaf in step.expect.leaves()]
        counts = any(leaf.count for leaf in leaves)
        self.openings: deque[int] = deque(maxlen=min(64, (24 if counts else 3) + sum(map(len, needs)) // 2))
        self.hearings: dict[int, Candidate | None] = {}
        """By opening. Each is taken further when the judge is next called; None once it is over."""
        self.live: list[Candidate] = []
        """Those so near their end that they hear each event as it comes."""
        self.nearest: Candidate | None = None
        self.failed = False

    def patience(self, hearing: Candidate) -> int:
        """How many events a live hearing may sit through. After that, only a closing event wakes it."""
        if hearing.judge.step.timeout:
            return sys.maxsize  # its time bounds it, as in a load test
        return FAR if hearing.judge.wake_at is not None else _THREAD_EVENTS


class Recogniser:
    """Takes events that are in the journal, in order. `drain` gives the results that they have brought."""

    def __init__(
        self, checklist: Checklist, profile: Profile, journal: Journal, only: Sequence[Trace] = ()
    ) -> None:
        self._checklist, self._profile, self._dialects = checklist, profile, journal.dialects
        self._event = lru_cache(maxsize=2000)(journal.event)
        self._patterns = Patterns(self._dialects)
        self.traces = list(only) or traces(checklist, self._namespace())
        worth_seeking = (one for one in self.traces if not one.lacking or one.telling)
        self._quarries = [PendingCase(trace, self._patterns) for trace in worth_seeking]
        self._concerned = lru_cache(maxsize=4096)(self._find_concerned)
        self._heard: dict[PendingCase, None] = {}
        self._seen = 0
        self._fitting = [0] * FAR
        self._primaries: dict[str, str] = {}
        self._threads: OrderedDict[int, _Thread] = OrderedDict()
        self._lines: deque[int] = deque(maxlen=_THREAD_EVENTS)
        self._tries = Counter[int]()
        self._results: list[Result] = []

    def _namespace(self) -> Namespace:
        blotter = Blotter({name: dialect.rules for name, dialect in self._dialects.items()})
        return Namespace(self._checklist, self._profile, self._dialects, blotter)

    def drain(self) -> list[Result]:
        results, self._results = self._results, []
        return results

    def take(self, event: Event) -> None:
        fitting = self._fitting[event.number % FAR] = self._patterns.fitting(event)
        thread = self._thread(event, fitting)
        if event.kind == LINE:
            self._lines.append(event.number)
            self._note_primary(event)
        if fitting & ~self._seen:
            self._seen |= fitting
            self._concerned.cache_clear()
        for quarry in list(self._heard):
            for hearing in quarry.live:
                hearing.take(event)
            self._review(quarry, event.number)
        opened, prompted = self._concerned(fitting)
        for quarry in opened:
            quarry.openings.append(event.number)
        for quarry in prompted:
            if self._worth_a_try(quarry, fitting, thread):
                self._hear(quarry, event, thread, told=bool(fitting & quarry.telling))

    def advance(self, now: float) -> None:
        for quarry in list(self._heard):
            for hearing in quarry.live:
                hearing.advance(now)
            self._review(quarry, 0)

    def finish(self) -> None:
        """Say how far each case got that was plainly begun."""
        for quarry in self._quarries:
            if (hearing := quarry.nearest) and not quarry.failed:
                step = hearing.judge.describe()[min(hearing.judge.index, len(quarry.trace.steps) - 1)]
                reason = (
                    f"Begun, but this was not seen through: {step.text} Expected {step.expected or 'more'}."
                )
                self._results.append(hearing.result(Verdict.NOT_RUN, reason))

    def settle(self, case_id: str) -> None:
        """Stop looking for a case."""
        for quarry in [quarry for quarry in self._quarries if quarry.trace.case.id == case_id]:
            self._quarries.remove(quarry)
            self._heard.pop(quarry, None)
            self._concerned.cache_clear()

    def _note_primary(self, event: Event) -> None:
        """Where the profile does not know the address, the first that was tried counts as the primary."""
        settings, address = self._profile.gateways.get(event.gateway), event.data["address"]
        listed = settings.addresses if settings else []
        self._primaries.setdefault(event.gateway, listed[0] if address in listed else address)

    def _find_concerned(self, fitting: int) -> tuple[list[PendingCase], list[PendingCase]]:
        """The cases that such an event may open, and those for which it calls the judge."""
        return [quarry for quarry in self._quarries if fitting & quarry.opening], [
            quarry
            for quarry in self._quarries
            if fitting & quarry.telling
            or (fitting & quarry.closing and all(self._seen & choices for choices in quarry.needs))
        ]

    def _thread(self, event: Event, fitting: int) -> _Thread:
        if event.message is None:
            return _Thread()
        threads = self._threads
        keys = [hash(one) for one in sorted(self._dialects[event.gateway].rules.ids(event.message))]
        thread = next((threads[key] for key in keys if key in threads), None) or _Thread()
        for key in keys:
            threads.setdefault(key, thread)
        while len(threads) > REMEMBERED_IDS:
            threads.popitem(last=False)
        thread.patterns |= fitting
        thread.numbers.append(event.number)
        if len(thread.numbers) > _THREAD_EVENTS:
            del thread.numbers[_THREAD_EVENTS // 2]
        if event.direction == "out":
            if thread.request and (earlier := self._event(thread.request).message):
                thread.changes = hash(
                    tuple(self._changes(event.gateway, earlier.fields, event.message.fields))
                )
            thread.request = event.number
        return thread

    def _changes(self, gateway: str, before: Fields, after: Fields) -> Iterator[tuple[str, bool]]:
        specs = self._dialects[gateway].dictionary.fields
        for name, value in after.items():
            if name in before and before[name] != value and name in specs and not specs[name].id:
                sized = specs[name].type in ("price", "qty")
                yield name, sized and (to_decimal(value) or 0) > (to_decimal(before[name]) or 0)

    def _worth_a_try(self, quarry: PendingCase, fitting: int, thread: _Thread) -> bool:
        if len(self._tries) > _MOST_SHAPES:
            self._tries.clear()
        # A pattern that is new to the traffic gives every case a fresh start.
        shape = hash((id(quarry), fitting, thread.patterns, thread.changes, self._seen & quarry.patterns))
        tries = self._tries[shape] = self._tries[shape] + 1
        return tries <= FREE_TRIES or tries.bit_count() == 1

    def _hear(self, quarry: PendingCase, event: Event, thread: _Thread, *, told: bool) -> None:
        own = [
            number
            for number in thread.numbers[:4]
            if self._patterns.fitting(self._event(number)) & quarry.opening
        ]
        openings = dict.fromkeys([*own, *reversed(quarry.openings)])
        quarry.hearings = {number: one for number, one in quarry.hearings.items() if number in openings}
        for number in openings:
            if number not in quarry.hearings:
                quarry.hearings[number] = self._opened(quarry.trace, self._event(number))
            if (hearing := quarry.hearings[number]) is None:
                continue
            for each in self._unheard(quarry, hearing, event, thread):
                hearing.take(self._event(each))
                if hearing.over:
                    quarry.hearings[number] = None
                    break
            judge = hearing.judge
            if told and hearing.moved_at == event.number:
                hearing.told = event.number
            if hearing not in quarry.live and (hearing.told or judge.index >= quarry.closing_step):
                quarry.live.append(hearing)
            # A request that has found its place is enough for now: its replies will call the judge again.
            placed = event.direction == "out" and judge.request and judge.request.number == event.number
            if placed or judge.verdict is Verdict.PASSED:
                break
        self._heard[quarry] = None
        self._review(quarry, event.number)

    def _opened(self, trace: Trace, opening: Event) -> Candidate:
        hearing = Candidate(trace, self._namespace(), opening, self._primaries)
        for number in (*self._calls_before(opening), opening.number):
            hearing.take(self._event(number))
        return hearing

    def _unheard(
        self, quarry: PendingCase, hearing: Candidate, event: Event, thread: _Thread
    ) -> Iterator[int]:
        numbers = range(hearing.heard + 1, event.number + 1)
        if len(numbers) <= NEAR:
            yield from numbers
            return
        opening, likely = hearing.opening, LIKELY_EVENTS
        ids = self._dialects[opening.gateway].rules.ids(opening.message) if opening.message else ()
        threads = [thread, *filter(None, (self._threads.get(hash(one)) for one in ids))]
        related = {*self._lines, *numbers[-NEAR:]}.union(*(one.numbers for one in threads))
        older = numbers[:-FAR]
        for number in chain(sorted(n for n in related.union(older[:NEAR]) if n in older), numbers[-FAR:]):
            if hearing.hears_all and number in older:
                hearing.dismissed = True  # too much has gone unheard to count messages or vouch for silence
            if number in related or hearing.hears_all or number - hearing.moved_at <= NEAR:
                yield number
            elif likely and self._fitting[number % FAR] & quarry.patterns:
                likely -= 1
                yield number

    def _calls_before(self, opening: Event) -> Iterator[int]:
        """The tries at connecting that led up to a logon."""
        calls: list[int] = []
        if opening.message and self._dialects[opening.gateway].dictionary.role(opening.message) == "logon":
            earlier = (self._event(number) for number in reversed(self._lines) if number < opening.number)
            for line in (line for line in earlier if line.gateway == opening.gateway):
                if line.data["state"] not in ("connected", "unreachable"):
                    break
                calls.append(line.number)
        return reversed(calls)

    def _review(self, quarry: PendingCase, latest: int) -> None:
        for hearing in quarry.live:
            judge, lacking = hearing.judge, quarry.trace.lacking
            if judge.verdict is Verdict.PASSED:
                reason = f"The rest was seen. {lacking}" if lacking else None
                self._results.append(hearing.result(Verdict.NOT_RUN if lacking else Verdict.PASSED, reason))
                self.settle(quarry.trace.case.id)
                return
            if hearing.told and hearing.refused and not (lacking or quarry.failed):
                quarry.failed = True
                self._results.append(hearing.result(Verdict.FAILED, judge.reason))
            elif hearing.told and (quarry.nearest is None or judge.index >= quarry.nearest.judge.index):
                quarry.nearest = hearing
        alive = (one for one in quarry.live if not one.over and latest - one.moved_at < quarry.patience(one))
        quarry.live = sorted(alive, key=lambda one: (one.judge.index, one.moved_at))[-OPEN_HEARINGS:]
        if not quarry.live:
            self._heard.pop(quarry, None)
