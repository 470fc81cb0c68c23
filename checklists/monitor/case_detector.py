"""Recognising cases in traffic, in linear time and bounded memory.

Each event is only sorted into patterns. When one could complete a case, the judge goes over the traffic from
each event that may have opened it. Traffic of a shape that has often failed a case is tried ever more rarely.
"""

from collections import Counter, OrderedDict, deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import chain

from checklists.cases.model import Checklist
from checklists.journal.store import Journal
from checklists.judge.passive import is_sweep
from checklists.monitor.candidate import REPLY_SECONDS, Candidate
from checklists.monitor.candidate_namespace import CandidateNamespace, Readings
from checklists.monitor.pending_case import CHAIN_EVENTS, FAR, PendingCase
from checklists.monitor.prefilter import Patterns
from checklists.monitor.signatures import Signature
from checklists.profile.model import Profile
from checklists.records import Result, Verdict
from protocols.events import ConnectionEvent, Event, MessageEvent
from protocols.findings import Finding
from protocols.message import Fields, to_decimal

NEAR = 16
"""A candidate is fed every event this soon after a step moved, or this recent, and a choice of the rest."""
LIKELY_EVENTS = 200
"""How many events between the two it is given at a time because they fit one of the case's patterns."""
REMEMBERED_IDS = 200_000
FREE_TRIES = 24
"""How often one case is judged on one shape of traffic, before the tries thin out."""
FREE_EVENTS = 600
"""How many events those tries may cost, beyond a tenth of the traffic. Past that, the case waits."""
LIVE_CANDIDATES = 4
_RECENT_EVENTS = 256  # kept at hand, since reading one back from the journal decodes it again
_MOST_SHAPES = 100_000
_NOT_EVIDENT = "Its messages were seen, but they may have another cause. Pick the case in watch to earn it."


@dataclass(slots=True, eq=False)
class _OrderChain:
    """Messages that share ids, such as an order with its amendments and reports."""

    numbers: list[int] = field(default_factory=list)
    patterns: int = 0
    request: int = 0
    """The number of the firm's latest message."""
    changes: int = 0
    """A digest of what that one raised and lowered, which is all that tells some cases apart."""


class CaseDetector:
    """Takes events that are in the journal, in order. `drain` gives the results that they have brought."""

    def __init__(
        self, checklist: Checklist, profile: Profile, journal: Journal, sought: Iterable[Signature]
    ) -> None:
        self._checklist, self._profile, self._dialects = checklist, profile, journal.dialects
        self._firm_called = journal.header.firm_called
        self._recent: dict[int, Event] = {}
        self._stored = lru_cache(maxsize=2000)(journal.event)
        self._patterns, self._readings = Patterns(self._dialects), Readings(self._dialects)
        worth_seeking = (one for one in sought if one.patterns(own=True))
        self._pending = [PendingCase(signature, self._patterns) for signature in worth_seeking]
        self._forbidding = [case for case in self._pending if case.signature.case.forbids]
        self._sweeps: deque[Event] = deque(maxlen=NEAR)
        self._concerned = lru_cache(maxsize=4096)(self._find_concerned)
        self._active: dict[PendingCase, None] = {}
        self._seen = 0
        self._fitting = [0] * FAR
        self._primaries: dict[str, str] = {}
        self._chains: OrderedDict[int, _OrderChain] = OrderedDict()
        self._connection_events: deque[ConnectionEvent] = deque(maxlen=CHAIN_EVENTS)
        self._tries, self._costs, self._fed = Counter[int](), Counter[int](), 0
        self._results: list[Result] = []

    def _namespace(self) -> CandidateNamespace:
        namespace = CandidateNamespace(self._checklist, self._profile, self._dialects, self._readings)
        namespace.firm_called = self._firm_called
        return namespace

    def _event(self, number: int) -> Event:
        return self._recent.get(number) or self._stored(number)

    def drain(self) -> list[Result]:
        results, self._results = self._results, []
        return results

    def take(self, event: Event) -> None:
        self._recent[event.number] = event
        if len(self._recent) > _RECENT_EVENTS:
            self._recent = dict(list(self._recent.items())[-_RECENT_EVENTS // 2 :])
        fitting = self._patterns.fitting(event)
        order_chain = self._order_chain(event, fitting, event.number)
        # The event that closes a gap stands for the held messages too, since they count from there.
        for released in self._released_by(event):
            fitting |= (its_own := self._patterns.fitting(released))
            order_chain = self._order_chain(released, its_own, event.number)
        self._fitting[event.number % FAR] = fitting
        if isinstance(event, ConnectionEvent):
            self._connection_events.append(event)
            self._note_primary(event)
        elif isinstance(event, MessageEvent) and is_sweep(self._dialects[event.gateway], event):
            self._sweeps.append(event)
        if fitting & ~self._seen:
            self._seen |= fitting
            self._concerned.cache_clear()
        for case in list(self._active):
            for candidate in case.live:
                self._feed(candidate, event)
            self._review(case, event.number)
        opened, prompted = self._concerned(fitting)
        for case in opened:
            case.openings.append(event.number)
        for case in prompted:
            if len(case.openings) < case.signature.burst:
                continue
            own_order = case.ignores_other_orders and order_chain.patterns & case.opening
            if own_order and not case.calls_judge(fitting, order_chain.patterns):
                continue  # this order has not been through the earlier steps, whatever others have
            if (shape := self._shape_to_try(case, fitting, order_chain, event.number)) is not None:
                fed = self._fed
                self._judge(case, event, order_chain, fitting)
                self._costs[shape] += self._fed - fed

    def take_fault(self, fault: Finding) -> None:
        """A case that forbids it fails at once if its own replies show the fault, or else when it is done."""
        for case in self._forbidding:
            if fault.kind not in case.signature.case.forbids or not fault.events:
                continue
            case.faults.append(fault)
            events = [self._event(number) for number in fault.events]
            if not case.failed and any(self._patterns.fitting(event) & case.replies for event in events):
                candidate = self._opened(case, events[0])
                result = candidate.result(Verdict.FAILED, f"The case forbids this: {fault.text}")
                result.span, result.ended = (fault.events[0], fault.events[-1]), events[-1].time
                self._results.append(result)
                case.failed = True
                if case not in self._pending:
                    case.candidates, case.live = {}, []
                    self._pending.append(case)
                    self._concerned.cache_clear()

    def _forbidden(self, case: PendingCase, candidate: Candidate) -> Finding | None:
        """A forbidden fault since the logon that the candidate began under, or that last came before it."""
        opening = candidate.opening
        logons = (
            one.number
            for one in self._connection_events
            if one.state == "up" and one.gateway == opening.gateway
        )
        since = max((number for number in logons if number < opening.number), default=0)
        return next((fault for fault in case.faults if fault.events[-1] >= since), None)

    def _history(self, event: Event) -> list[Event]:
        if event.message is None:
            return list(self._connection_events)
        ids = self._dialects[event.gateway].rules.ids(event.message)
        chains = filter(None, (self._chains.get(hash(one)) for one in ids))
        numbers = {
            number for order_chain in chains for number in order_chain.numbers if number < event.number
        }
        return [*map(self._event, numbers.difference(one.number for one in self._sweeps)), *self._sweeps]

    def _just_before(self, opening: Event) -> list[Event]:
        events = map(self._event, range(max(1, opening.number - NEAR), opening.number))
        return [event for event in events if opening.time - event.time < REPLY_SECONDS]

    def _released_by(self, event: Event) -> list[Event]:
        held = map(self._event, event.admission.released)
        return [replace(one, admission=one.admission.on_release()) for one in held]

    def _feed(self, candidate: Candidate, event: Event) -> None:
        self._fed += 1
        for each in (event, *self._released_by(event)) if event.admission.released else (event,):
            candidate.feed(each)

    def advance(self, now: float) -> None:
        for case in list(self._active):
            for candidate in case.live:
                candidate.advance(now)
            self._review(case, 0)

    def finish(self) -> None:
        """Say what is missing from each case that was plainly begun."""
        for case in self._pending:
            if (candidate := case.nearest) and not case.failed:
                reason = _NOT_EVIDENT if candidate.judge.verdict is Verdict.PASSED else candidate.shortfall()
                self._results.append(candidate.result(Verdict.NOT_RUN, reason))

    def settle(self, case_id: str) -> None:
        """Stop looking for a case."""
        for case in [case for case in self._pending if case.signature.case.id == case_id]:
            self._pending.remove(case)
            self._active.pop(case, None)
            self._concerned.cache_clear()

    def _note_primary(self, event: ConnectionEvent) -> None:
        """Where the profile does not know the address, the first that was tried counts as the primary."""
        settings, address = self._profile.gateways.get(event.gateway), event.address
        listed = settings.addresses if settings else []
        self._primaries.setdefault(event.gateway, listed[0] if address in listed else address)

    def _find_concerned(self, fitting: int) -> tuple[list[PendingCase], list[PendingCase]]:
        """The cases that such an event may open, and those for which it calls the judge."""
        opened = [case for case in self._pending if fitting & case.opening]
        marked = (case for case in self._pending if fitting & (case.peculiar | case.closing))
        return opened, [case for case in marked if case.calls_judge(fitting, self._seen)]

    def _order_chain(self, event: Event, fitting: int, counts_from: int) -> _OrderChain:
        if event.message is None:
            return _OrderChain()
        chains = self._chains
        keys = [hash(one) for one in sorted(self._dialects[event.gateway].rules.ids(event.message))]
        order_chain = next((chains[key] for key in keys if key in chains), None) or _OrderChain()
        for key in keys:
            chains.setdefault(key, order_chain)
        while len(chains) > REMEMBERED_IDS:
            chains.popitem(last=False)
        order_chain.patterns |= fitting
        order_chain.numbers.append(counts_from)
        if len(order_chain.numbers) > CHAIN_EVENTS:
            del order_chain.numbers[CHAIN_EVENTS // 2]
        if event.direction == "out":
            if order_chain.request and (earlier := self._event(order_chain.request).message):
                order_chain.changes = hash(
                    tuple(self._changes(event.gateway, earlier.fields, event.message.fields))
                )
            order_chain.request = event.number
        return order_chain

    def _changes(self, gateway: str, before: Fields, after: Fields) -> Iterator[tuple[str, bool]]:
        specs = self._dialects[gateway].dictionary.fields
        for name, value in after.items():
            if name in before and before[name] != value and name in specs and not specs[name].id:
                sized = specs[name].type in ("price", "qty")
                yield name, sized and (to_decimal(value) or 0) > (to_decimal(before[name]) or 0)

    def _shape_to_try(
        self, case: PendingCase, fitting: int, order_chain: _OrderChain, number: int
    ) -> int | None:
        """A digest of the case and this kind of traffic, unless that has been tried enough for now."""
        if len(self._tries) > _MOST_SHAPES:
            self._tries.clear()
            self._costs.clear()
        # A pattern that is new to the traffic gives every case a fresh start.
        shape = hash(
            (id(case), fitting, order_chain.patterns, order_chain.changes, self._seen & case.patterns)
        )
        tries = self._tries[shape] = self._tries[shape] + 1
        due = tries <= FREE_TRIES or tries.bit_count() == 1
        affordable = case.streams or self._costs[shape] <= FREE_EVENTS + number // 10
        return shape if due and affordable else None

    def _judge(self, case: PendingCase, event: Event, order_chain: _OrderChain, fitting: int) -> None:
        own = [
            number
            for number in order_chain.numbers[:4]
            if self._patterns.fitting(self._event(number)) & case.opening
        ]
        openings = dict.fromkeys([*own, *case.likely_openings()])
        case.candidates = {number: one for number, one in case.candidates.items() if number in openings}
        for number in own if own and case.one_order else openings:
            if number not in case.candidates:
                case.candidates[number] = self._opened(case, self._event(number))
            if (candidate := case.candidates[number]) is None:
                continue
            for each in self._unfed(case, candidate, event, order_chain):
                self._feed(candidate, self._event(each))
                if candidate.over:
                    case.candidates[number] = None
                    break
            judge = candidate.judge
            if fitting & case.peculiar and candidate.moved_at == event.number:
                candidate.begun = True
                if fitting & case.distinctive:
                    candidate.distinctive_request = event.number
            if candidate not in case.live and (candidate.begun or judge.index >= case.closing_step):
                case.live.append(candidate)
            # A request that has found its place is enough for now: its replies will call the judge again.
            placed = event.direction == "out" and judge.request and judge.request.number == event.number
            if placed or judge.verdict is Verdict.PASSED:
                break
        self._active[case] = None
        self._review(case, event.number)

    def _opened(self, case: PendingCase, opening: Event) -> Candidate:
        candidate = Candidate(case.signature, self._namespace(), opening, self._primaries, self._history)
        candidate.ignores_other_orders = case.ignores_other_orders
        for event in (*self._attempts_before(opening), opening):
            self._feed(candidate, event)
        return candidate

    def _unfed(
        self, case: PendingCase, candidate: Candidate, event: Event, order_chain: _OrderChain
    ) -> Iterator[int]:
        numbers = range(candidate.fed_to + 1, event.number + 1)
        if len(numbers) <= NEAR:
            yield from numbers
            return
        opening, likely = candidate.opening, LIKELY_EVENTS
        ids = self._dialects[opening.gateway].rules.ids(opening.message) if opening.message else ()
        chains = [order_chain, *filter(None, (self._chains.get(hash(one)) for one in ids))]
        related = {one.number for one in self._connection_events}
        related.update(numbers[-NEAR:], *(one.numbers for one in chains))
        older = numbers[:-FAR]
        for number in chain(sorted(n for n in related.union(older[:NEAR]) if n in older), numbers[-FAR:]):
            if candidate.needs_every_event and number in older:
                candidate.timed_out = True  # too much was left out to count, or to vouch for silence
            if number in related or candidate.needs_every_event or number - candidate.moved_at <= NEAR:
                yield number
            elif likely and self._fitting[number % FAR] & case.patterns:
                likely -= 1
                yield number

    def _attempts_before(self, opening: Event) -> Iterator[Event]:
        """The tries at connecting that led up to a logon."""
        attempts: list[Event] = []
        if opening.message and self._dialects[opening.gateway].dictionary.role(opening.message) == "logon":
            for event in reversed(self._connection_events):
                if event.number < opening.number and event.gateway == opening.gateway:
                    if event.state not in ("connected", "unreachable"):
                        break
                    attempts.append(event)
        return reversed(attempts)

    def _review(self, case: PendingCase, latest: int) -> None:
        for candidate in case.live:
            judge, lacking = candidate.judge, case.signature.lacking
            passed = judge.verdict is Verdict.PASSED
            if passed and (fault := self._forbidden(case, candidate)):
                if not (lacking or case.failed):
                    self._results.append(
                        candidate.result(Verdict.FAILED, f"The case forbids this: {fault.text}")
                    )
                case.failed = True
            elif passed and (
                not case.signature.case.evident or candidate.is_evident(self._just_before(candidate.opening))
            ):
                reason = f"The rest was seen. {lacking}" if lacking else None
                self._results.append(candidate.result(Verdict.NOT_RUN if lacking else Verdict.PASSED, reason))
                case.failed = False
                self.settle(case.signature.case.id)
                return
            elif candidate.distinctive_request and candidate.refused and not (lacking or case.failed):
                case.failed = True
                self._results.append(candidate.result(Verdict.FAILED, judge.reason))
            elif (passed or candidate.begun or judge.doubt) and (
                case.nearest is None or judge.index >= case.nearest.judge.index
            ):
                case.nearest = candidate
        alive = (
            one for one in case.live if not one.over and latest - one.moved_at < case.events_allowed(one)
        )
        case.live = sorted(alive, key=lambda one: (one.judge.index, one.moved_at))[-LIVE_CANDIDATES:]
        if not case.live:
            self._active.pop(case, None)
