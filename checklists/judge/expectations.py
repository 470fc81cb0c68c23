"""Expectations as they wait: each is offered events until it is met or broken."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from checklists.cases.conditions import is_operator
from checklists.cases.model import ANY, Expect
from checklists.judge.correlation import Ref, kinds
from checklists.judge.field_match import ABSENT, Matcher
from checklists.judge.namespace import Namespace
from checklists.records import Difference
from protocols.admission import AdmissionStatus
from protocols.errors import BadInputError
from protocols.events import ConnectionEvent, Event
from protocols.message import UNREADABLE, Fields, to_decimal

EAGER_QUESTIONS, REST_SECONDS = 100, 0.05


@dataclass
class Context:
    """What the expectations of one step share."""

    namespace: Namespace
    second_hand: bool
    """The traffic is another program's: it uses other addresses, and its logger may have spoilt checksums."""
    quiet_from: int
    """The number of the last event that an earlier step took. No silence reaches back past it."""
    request: Ref | None = None
    """The message that the step sent. A reply with no `for` is tied to it."""


class Node:
    def __init__(self, expect: Expect, context: Context) -> None:
        self.expect, self.context, self.namespace = expect, context, context.namespace
        self.done = False
        self.broken = False
        self.evidence: list[Event] = []
        self.nearest: Event | None = None
        self.differences: list[Difference] = []
        self.wake_at: float | None = None
        """When time alone will meet this expectation."""

    def poll(self, now: float) -> None:
        """Begin if this is the first call, and take account of the time and the blotter."""

    def offer(self, event: Event, early: bool) -> bool:
        """Whether the event was taken. An early one, from before the step, must be tied to a named ref."""
        return False

    def waiting(self) -> Iterator["Node"]:
        """The single expectations that are due next, or that were broken."""
        if not self.done:
            yield self

    def matches(self) -> list[tuple[Expect, Event]]:
        return [(self.expect, event) for event in self.evidence]


class StateNode(Node):
    """Asked after every event, until there have been so many that it must be a load."""

    _questions, _asked_at, _stale = 0, 0.0, False

    def offer(self, event: Event, early: bool) -> bool:
        self._stale = True
        return False

    def poll(self, now: float) -> None:
        if self._questions > EAGER_QUESTIONS and now < self._asked_at + REST_SECONDS:
            self.wake_at = self._asked_at + REST_SECONDS if self._stale else None
            return
        self._questions, self._asked_at, self._stale, self.wake_at = self._questions + 1, now, False, None
        found = "not so"
        try:
            self.done = self.done or self.namespace.holds(self.expect.state)
        except BadInputError as error:
            found = str(error)
        if not self.done and not (self.differences and self.differences[0].received == found):
            wanted = self.namespace.text(self.expect.means) or self.expect.state.removeprefix("$")
            self.differences = [Difference(field="condition", expected=wanted, received=found, matches=False)]


class EventNode(Node):
    """Some number of like events, or a time with none."""

    any_admission = False
    """Take a message even if its session refused it, or holds it ahead of a gap."""
    _needed: int | None = None
    _best_score = (-1, -1, -1)

    def poll(self, now: float) -> None:
        if self._needed is None:
            self._needed = int(self.namespace.number(self.expect.count)) if self.expect.count else 1
            if self.expect.silence:
                self.wake_at = now + self.namespace.number(self.expect.silence) * self.namespace.pace
        if self.wake_at is None:
            self.done = len(self.evidence) >= self._needed
        elif not self.broken:
            self.done = now >= self.wake_at

    def offer(self, event: Event, early: bool) -> bool:
        expect = self.expect
        if self.done or event.gateway != expect.gateway or (early and expect.target in ("", ANY)):
            return False
        if expect.silence and event.number <= self.context.quiet_from:
            return False
        if expect.silence and not expect.message and self.namespace.is_pending(event):
            return False
        if not (self._line_fits(event) if expect.line else self.fits(event)):
            return False
        if expect.silence:
            self.broken, self.nearest, self.differences = True, event, []
            return True
        self.evidence.append(event)
        self.nearest, self.differences, self._best_score = None, [], EventNode._best_score
        if expect.name and event.message:
            self.namespace.refs[expect.name] = Ref(self.namespace.read(event), {*self.namespace.ids(event)})
        return True

    def _line_fits(self, event: Event) -> bool:
        expect = self.expect
        if not isinstance(event, ConnectionEvent) or event.state != expect.line:
            return False
        settings = self.namespace.profile.gateways.get(event.gateway)
        primary = settings is not None and event.address == settings.addresses[0]
        return (
            expect.by in ("", event.by)
            and expect.orderly in (None, event.orderly)
            and (self.context.second_hand or expect.address in ("", "primary" if primary else "secondary"))
        )

    def is_kind(self, event: Event) -> bool:
        expect, message = self.expect, event.message
        if message is None or (event.gateway, event.direction) != (expect.gateway, expect.direction):
            return False
        if message.name == UNREADABLE:
            return False
        role = self.namespace.dialects[event.gateway].dictionary.role(message)
        if expect.message:
            return message.name in expect.message or message.type in expect.message
        return role == expect.role or (expect.refused is not None and expect.role is None)

    def fits(self, event: Event) -> bool:
        """Whether a message is the one described. The one that comes nearest is kept."""
        message, dialect = event.message, self.namespace.dialects[event.gateway]
        if message is None or event.direction != self.expect.direction:
            return False
        is_kind = self.is_kind(event)
        if not is_kind and (self._best_score[0] > 0 or dialect.dictionary.role(message) == "heartbeat"):
            return False
        tied = self.tied(event)
        if not tied and self._best_score[:2] >= (is_kind, False):
            return False
        differences = self._compare(event, is_kind, tied)
        if all(difference.matches for difference in differences):
            return True
        score = (int(is_kind), int(tied), sum(difference.matches for difference in differences))
        if score >= self._best_score:
            self._best_score, self.nearest, self.differences = score, event, differences
        return False

    def has_seen_nearer(self, untied: Event) -> bool:
        """Whether a message like this one, about another order, would not be kept as the nearest."""
        return self._best_score[:2] >= (self.is_kind(untied), False)

    def tied(self, event: Event) -> bool:
        target, request = self.expect.target, self.context.request
        if target == ANY or (not target and request is None):
            return True
        ref, ids = self.namespace.refs.get(target) if target else request, self.namespace.ids(event)
        if ref is None:
            return False
        return ref.ties(ids, self.namespace.sent_ids) or (not target and not kinds(ids) & kinds(ref.ids))

    def _compare(self, event: Event, is_kind: bool, tied: bool) -> list[Difference]:
        expect, namespace, message = self.expect, self.namespace, event.message
        assert message
        dialect = namespace.dialects[event.gateway]
        names = self._names(event)
        wrong: list[tuple[str, str, str]] = []
        if not is_kind:
            wrong.append(("message", " or ".join(expect.message) or expect.role or "a refusal", message.name))
        if not tied:
            ids = ", ".join(sorted(value for _, value in namespace.ids(event)))
            wrong.append(("ids", f"those of {namespace.label(expect.target)}", ids or ABSENT))
        if event.duplicate:
            wrong += [] if expect.replayed else [("message", "a new one", "a repeat of an earlier one")]
        elif not (event.admission.counts or self.any_admission):
            held = event.admission.status is AdmissionStatus.HELD
            fate = "held until a gap closes" if held else "refused by the session"
            wrong.append(("message", "admitted", f"{fate} ({event.admission.reason})"))
        elif message.problem and dialect.codec.textual and not self.context.second_hand:
            wrong.append(("message", "well formed", f"garbled: {message.problem}"))
        refusal = dialect.rules.refusal(message) if expect.refused is not None else None
        if expect.refused is not None and expect.refused != bool(refusal):
            wrong.append(("outcome", "refused" if expect.refused else "accepted", refusal or "accepted"))
        if expect.check and (found := self._unmet_check(names)):
            wrong.append(("condition", namespace.text(expect.means) or expect.check.removeprefix("$"), found))
        return [
            *(
                Difference(field=name, expected=want, received=got, matches=False)
                for name, want, got in wrong
            ),
            *self._matcher(event, names).differences(expect.fields, message.fields),
        ]

    def _names(self, event: Event) -> dict[str, Any]:
        ref, request = self.namespace.refs.get(self.expect.target), self.context.request
        return {
            "message": self.namespace.read(event),
            "duplicate": event.duplicate,
            **({"it": ref.values} if ref else {}),
            **({"sent": request.values} if request else {}),
        }

    def _matcher(self, event: Event, names: dict[str, Any]) -> Matcher:
        dictionary = self.namespace.dialects[event.gateway].dictionary
        return Matcher(dictionary, lambda written: self.namespace.value(written, **names))

    def _unmet_check(self, names: dict[str, Any]) -> str:
        try:
            return "" if self.namespace.holds(self.expect.check, **names) else "not so"
        except BadInputError as error:
            return str(error)


class SeriesNode(EventNode):
    """Like messages, such as an order's fills, until they add up to a total or the last one has come."""

    def __init__(self, expect: Expect, context: Context) -> None:
        super().__init__(expect, context)
        self._sums = dict.fromkeys(expect.total, Decimal(0))

    def poll(self, now: float) -> None:
        """Only a message can complete a series."""

    def offer(self, event: Event, early: bool) -> bool:
        if not super().offer(event, early):
            return False
        assert event.message
        names = self._names(event)
        matcher = self._matcher(event, names)
        for name in self._sums:
            self._sums[name] += to_decimal(event.message.get(name)) or 0
        sums: Fields = dict(self._sums)
        totals = [
            each.model_copy(update={"field": f"total {each.field}"})
            for each in matcher.differences(self.expect.total, sums)
        ]
        self.differences = totals + matcher.differences(self.expect.last, event.message.fields)
        self.done = all(each.matches for each in self.differences)
        self.broken = not self.done and self._is_over(names)
        self.nearest = None if self.done else event
        self._best_score = (2, 0, 0)  # no other message tells more than the series so far
        return True

    def _is_over(self, names: dict[str, Any]) -> bool:
        exact = ((name, each) for name, each in self.expect.total.items() if not is_operator(each))
        limits = ((name, to_decimal(self.namespace.value(each, **names))) for name, each in exact)
        return any(limit is not None and self._sums[name] > limit for name, limit in limits)


class Compound(Node):
    def __init__(self, expect: Expect, context: Context) -> None:
        super().__init__(expect, context)
        self.children = [build(child, context) for child in expect.children]

    def _due(self) -> list[Node]:
        open_children = [child for child in self.children if not child.done]
        return open_children[:1] if self.expect.kind == "sequence" else open_children

    def poll(self, now: float) -> None:
        if self.done:
            return
        for child in self.children:
            if not child.done:
                child.poll(now)
            if self.expect.kind == "sequence" and not child.done:
                break
        either = self.expect.kind == "one_of"
        met = [child for child in self.children if child.done]
        self.done = bool(met) if either else len(met) == len(self.children)
        self.broken = (all if either else any)(child.broken for child in self.children)
        counted = met[:1] if either else self.children
        self.evidence = [event for child in counted for event in child.evidence]

    def offer(self, event: Event, early: bool) -> bool:
        if self.expect.kind == "one_of":
            return any([child.offer(event, early) for child in self._due()])  # noqa: C419  every branch sees it
        due = sorted(self._due(), key=lambda child: bool(child.expect.silence))
        return any(child.offer(event, early) for child in due)

    def waiting(self) -> Iterator[Node]:
        for child in self._due() if not self.done else ():
            yield from child.waiting()

    def matches(self) -> list[tuple[Expect, Event]]:
        met = [child for child in self.children if child.done]
        return [
            match for child in (met[:1] if self.expect.kind == "one_of" else met) for match in child.matches()
        ]


def build(expect: Expect, context: Context) -> Node:
    if expect.children:
        return Compound(expect, context)
    if expect.kind == "state":
        return StateNode(expect, context)
    return (SeriesNode if expect.total or expect.last else EventNode)(expect, context)
