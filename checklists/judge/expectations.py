"""Expectations as they wait: each is offered events until it is met or broken."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from checklists.cases.model import ANY, Expect
from checklists.judge.correlation import Ref, kinds
from checklists.judge.field_match import ABSENT, Matcher, describe
from checklists.judge.namespace import UNKNOWN_YET, Namespace
from checklists.records import Difference
from protocols.errors import BadInputError
from protocols.events import LINE, Event
from protocols.message import UNREADABLE, to_decimal

EAGER_QUESTIONS, REST_SECONDS = 100, 0.05

_LINE_WORDS = {
    "unreachable": "cannot be reached",
    "connected": "connects",
    "up": "is logged on",
    "closed": "disconnects",
}
_LINE_NOUNS = {
    "unreachable": "failed try",
    "connected": "new connection",
    "up": "logon",
    "closed": "disconnect",
}


@dataclass
class Context:
    """What the expectations of one step share."""

    namespace: Namespace
    observed: bool
    quiet_from: int
    """The number of the last event that an earlier step took. No silence reaches back past it."""
    request: Ref | None = None
    """The message that the step sent. A reply with no `for` is tied to it."""


def in_words(expect: Expect, namespace: Namespace) -> str:
    if expect.children:
        joint = {"sequence": "; then ", "all": "; and ", "one_of": "; or "}[expect.kind]
        parts = ((in_words(child, namespace), len(child.children) > 1) for child in expect.children)
        return joint.join(f"({text})" if nested else text for text, nested in parts)
    if expect.means or expect.kind == "state":
        return namespace.text(expect.means) or expect.state.removeprefix("$")
    if expect.line:
        words = f"{expect.gateway} {_LINE_WORDS[expect.line]}"
        words += f" at the {expect.address} address" if expect.address else ""
        words += f" (by the {expect.by})" if expect.by else ""
    else:
        role = (expect.role or "").replace("_", " ")
        words = " or ".join(expect.message) or role or ("refusal" if expect.refused else "message")
        words = f"our {words}" if expect.direction == "out" else words
        words += f" for {expect.target.replace('_', ' ')}" if expect.target not in ("", ANY) else ""
        shown = (f", {name} {describe(_so_far(wanted, namespace))}" for name, wanted in expect.fields.items())
        words += "".join(shown)
    if expect.silence:
        seconds = to_decimal(str(_so_far(expect.silence, namespace)))
        paced = UNKNOWN_YET if seconds is None else f"{float(seconds) * namespace.pace:g}"
        subject = f"{_LINE_NOUNS[expect.line]} on {expect.gateway}" if expect.line else words
        return f"no {subject.replace('our ', 'outgoing ', 1)} for {paced} s"
    return f"{_so_far(expect.count, namespace)} × {words}" if expect.count else words


def _so_far(written: Any, namespace: Namespace) -> Any:
    """A value where it can be worked out already, and otherwise a name for it."""
    if isinstance(written, dict):
        return {key: _so_far(value, namespace) for key, value in written.items()}
    if isinstance(written, list):
        return [_so_far(item, namespace) for item in written]
    try:
        return namespace.value(written)
    except BadInputError:
        if simple := re.fullmatch(r"\$(\w+)\.(\w+)", written):
            return "as sent" if simple[1] == "sent" else f"the {simple[1].replace('_', ' ')}'s {simple[2]}"
        return UNKNOWN_YET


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
            wanted = self.expect.state.removeprefix("$")
            self.differences = [Difference(field="state", expected=wanted, received=found, matches=False)]


class EventNode(Node):
    """Some number of like events, or a time with none."""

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
        if not (self._line_fits(event) if expect.line else self.fits(event)):
            return False
        if expect.silence:
            self.broken, self.nearest, self.differences = True, event, []
            return True
        self.evidence.append(event)
        self.nearest, self.differences, self._best_score = None, [], EventNode._best_score
        if expect.name and event.message:
            self.namespace.refs[expect.name] = Ref(self.namespace.read(event), self.namespace.ids(event))
        return True

    def _line_fits(self, event: Event) -> bool:
        expect, data = self.expect, event.data
        if event.kind != LINE or data.get("state") != expect.line:
            return False
        settings = self.namespace.profile.gateways.get(event.gateway)
        primary = settings is not None and data.get("address") == settings.addresses[0]
        return (
            expect.by in ("", data.get("by"))
            and expect.orderly in (None, data.get("orderly"))
            and (self.context.observed or expect.address in ("", "primary" if primary else "secondary"))
        )

    def is_kind(self, event: Event) -> bool:
        expect, message = self.expect, event.message
        if message is None or event.direction != expect.direction or message.name == UNREADABLE:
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
        if not tied and self._best_score[:2] >= (is_kind, tied):
            return False
        differences = self._compare(event, is_kind, tied)
        if all(difference.matches for difference in differences):
            return True
        score = (int(is_kind), int(tied), sum(difference.matches for difference in differences))
        if score >= self._best_score:
            self._best_score, self.nearest, self.differences = score, event, differences
        return False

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
        ref = namespace.refs.get(expect.target)
        names = {
            "message": namespace.read(event),
            "duplicate": event.duplicate,
            **({"it": ref.values} if ref else {}),
            **({"sent": self.context.request.values} if self.context.request else {}),
        }
        wrong: list[tuple[str, str, str]] = []
        if not is_kind:
            wrong.append(("message", " or ".join(expect.message) or expect.role or "a refusal", message.name))
        if not tied:
            ids = ", ".join(sorted(value for _, value in namespace.ids(event)))
            wrong.append(("ids", f"those of {expect.target or 'the request'}", ids or ABSENT))
        if event.duplicate and not expect.replayed:
            wrong.append(("message", "a new one", "a repeat of an earlier one"))
        if message.problem and dialect.codec.textual and not self.context.observed:
            wrong.append(("message", "well formed", f"garbled: {message.problem}"))
        refusal = dialect.rules.refusal(message) if expect.refused is not None else None
        if expect.refused is not None and expect.refused != bool(refusal):
            wrong.append(("outcome", "refused" if expect.refused else "accepted", refusal or "accepted"))
        if expect.check and (found := self._unmet_check(names)):
            wrong.append(("check", namespace.text(expect.means) or expect.check.removeprefix("$"), found))
        matcher = Matcher(dialect.dictionary, lambda written: namespace.value(written, **names))
        return [
            *(
                Difference(field=name, expected=want, received=got, matches=False)
                for name, want, got in wrong
            ),
            *matcher.differences(expect.fields, message.fields),
        ]

    def _unmet_check(self, names: dict[str, Any]) -> str:
        try:
            return "" if self.namespace.holds(self.expect.check, **names) else "not so"
        except BadInputError as error:
            return str(error)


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
        self.evidence = [event for child in (met[:1] if either else met) for event in child.evidence]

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
    node = Compound if expect.children else StateNode if expect.kind == "state" else EventNode
    return node(expect, context)
