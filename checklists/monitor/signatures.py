"""Each case's signature: the messages that it must leave on the wire, and how much of the case they prove."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import zip_longest
from typing import Any

from checklists.cases.model import ANY, Case, Checklist, Expect, Send, Step
from checklists.judge.namespace import Namespace
from checklists.judge.open_step import expectation
from checklists.monitor.prefilter import Pattern
from checklists.profile.model import Profile
from checklists.runner.prerequisites import chain
from protocols.blotter.model import Blotter
from protocols.dialect import Dialect
from protocols.errors import BadInputError
from protocols.message import to_text

_LOOSE = re.compile(r'"(above|below|at_least|at_most|not|absent|present|entries)":|"\$')
_SHOWN_BY_REPLIES = re.compile("liquidity|^(?!cancel).*_order$|^fill_before_cancel$|^hold_requests$")
"""The simulator's actions that only set the scene. The replies that the later steps expect show them."""


@dataclass(eq=False)
class Signature:
    case: Case
    steps: list[Step] = field(default_factory=list)
    """Those of the cases that it continues, then its own. What leaves no trace is marked `setup`."""
    preparation: int = 0
    needs: list[list[set[Pattern]]] = field(default_factory=list)
    """For each step, the events without which it cannot pass, each as the patterns of which it fits one."""
    burst: int = 0
    """How many like requests it sends, if the first thing that it does is to send many at once."""
    unseen: set[str] = field(default_factory=set)
    """What the staff must have done, of which the wire says nothing."""
    lacking: str = ""
    """Why the wire alone cannot prove the case; empty if it can."""
    distinctive: set[Pattern] = field(default_factory=set)
    """What the firm sends in this case and in no other."""
    peculiar: set[Pattern] = field(default_factory=set)
    """That, and what the firm receives in this case and in no other."""

    def patterns(self, *, own: bool = False) -> set[Pattern]:
        needs = self.needs[self.preparation if own else 0 :]
        return {pattern for step in needs for choices in step for pattern in choices}


def signatures(checklist: Checklist, profile: Profile, dialects: Mapping[str, Dialect]) -> list[Signature]:
    blotter = Blotter({name: dialect.rules for name, dialect in dialects.items()})
    namespace = Namespace(checklist, profile, dialects, blotter)
    found = [_signature(checklist, case, namespace) for case in checklist.cases]
    owners: dict[Pattern, set[Signature]] = defaultdict(set)
    for signature in found:
        for pattern in signature.patterns(own=True) | _as_sent(signature.case, namespace):
            owners[pattern].add(signature)

    @cache
    def cases_with(pattern: Pattern) -> set[Signature]:
        return set[Signature]().union(*(its for other, its in owners.items() if other.implies(pattern)))

    plain = [signature.patterns() for signature in found if not signature.unseen]
    for signature in found:
        own_steps = list(zip(signature.steps, signature.needs, strict=True))[signature.preparation :]
        for step, needs in own_steps:
            if step.send and needs:
                marked = _sent(step.send, _marks(step.send, signature.case), namespace)
                signature.distinctive |= needs[0] if cases_with(marked) <= {signature} else set()
        replies = (pattern for pattern in signature.patterns(own=True) if pattern.direction == "in")
        signature.peculiar = signature.distinctive | {
            one for one in replies if cases_with(_without_optional(one)) <= {signature}
        }
        # The staff's part is taken as read, unless a case with no such part leaves the very same trace.
        own = signature.patterns()
        if signature.unseen and any(all(_implied(pattern, other) for pattern in own) for other in plain):
            signature.lacking = (
                signature.lacking or f"The wire does not show the staff's part: {min(signature.unseen)}."
            )
    return found


def _as_sent(case: Case, namespace: Namespace) -> set[Pattern]:
    """The case's messages with their mere defaults too, for those may look like another case's mark."""
    sends = (step.send for step in case.steps if step.send and step.send.gateway in namespace.dialects)
    return {_sent(send, {**send.must, **send.fields}, namespace) for send in sends}


def _sent(send: Send, fields: dict[str, Any], namespace: Namespace) -> Pattern:
    return _pattern(
        Expect(gateway=send.gateway, direction="out", message=[send.message], fields=fields), namespace
    )


def _marks(send: Send, case: Case) -> dict[str, Any]:
    """The defining fields, less the bounds, absences, profile's values and header that others have too."""
    header = {name for step in case.steps if step.session for name in step.session.must}
    marks = ((name, wanted) for name, wanted in send.must.items() if name not in header)
    return {name: wanted for name, wanted in marks if not _LOOSE.search(json.dumps(wanted))}


def _without_optional(pattern: Pattern) -> Pattern:
    """A field that may be left out sets a message apart from no other."""
    conditions = (one for one in pattern.conditions if not one[1].startswith('{"optional"'))
    return replace(pattern, conditions=frozenset(conditions))


def _implied(pattern: Pattern, others: set[Pattern]) -> bool:
    return pattern in others or any(other.implies(pattern) for other in others)


def _signature(checklist: Checklist, case: Case, namespace: Namespace) -> Signature:
    signature = Signature(case)
    for earlier in chain(checklist, case):
        signature.preparation = len(signature.steps)
        for name, value in earlier.needs.items():
            state = checklist.states.get(name)
            special = state is not None and value not in (ANY, checklist.needs.get(name, state.assumes))
            if state and special and any(step.exchange for step in state.to.get(value, [])):
                signature.unseen.add(f"{name} {value}".replace("_", " "))
        for step, following in zip_longest(earlier.steps, earlier.steps[1:]):
            _add(signature, step, following, namespace, own=earlier is case)
    sends = [step.send for step in signature.steps if step.send and not step.setup]
    first = next((step for step, needs in zip(signature.steps, signature.needs, strict=True) if needs), None)
    if first and first.send and first.send.times:
        with suppress(BadInputError):
            later = sum(send.message == first.send.message for send in sends[1:])
            signature.burst = int(namespace.number(first.send.times)) + later
    if not signature.lacking and not signature.patterns(own=True):
        signature.lacking = "The case leaves no trace of its own on the wire."
    return signature


def _add(
    signature: Signature, step: Step, following: Step | None, namespace: Namespace, *, own: bool
) -> None:
    applies = _applies(step, namespace)
    if applies is not False and not step.setup and (reason := _unprovable(step, namespace)):
        if step.exchange and step.gateways <= namespace.dialects.keys():
            states = namespace.checklist.states
            restores = step.sets and all(
                name in states and states[name].assumes == value for name, value in step.sets.items()
            )
            shown_next = (
                following
                and following.kind == "expect"
                and not _unprovable(following, namespace)
                and any(_step_needs(following, namespace))
            )
            harmless = restores or _SHOWN_BY_REPLIES.search(step.exchange.action)
            signature.unseen |= set() if harmless or shown_next else {_staff_action(step)}
        elif own:
            signature.lacking = signature.lacking or reason
        step = step.model_copy(update={"setup": True})
    signature.steps.append(step)
    signature.needs.append(list(_step_needs(step, namespace)) if applies and not step.setup else [])


def _staff_action(step: Step) -> str:
    assert step.exchange
    said = [f"{name} {value}" for name, value in step.sets.items()] or [step.exchange.action]
    return ", ".join(said).replace("_", " ")


def _applies(step: Step, namespace: Namespace) -> bool | None:
    """None where that depends on the traffic."""
    try:
        return not step.when or namespace.holds(step.when)
    except BadInputError:
        return None


def _unprovable(step: Step, namespace: Namespace) -> str:
    if absent := step.gateways - namespace.dialects.keys():
        return f"There is no traffic of the {min(absent)} gateway."
    if step.confirm:
        return f"A person must confirm: {namespace.text(step.confirm)}"
    shown = step.expect and (
        step.perform or any(not leaf.silence and leaf.kind != "state" for leaf in step.expect.leaves())
    )
    return (
        f"The wire does not show this step: {namespace.text(step.do)}"
        if (step.exchange or step.perform) and not shown
        else ""
    )


def _step_needs(step: Step, namespace: Namespace) -> Iterator[set[Pattern]]:
    if send := step.send:
        yield {_sent(send, send.must, namespace)}
    elif (session := step.session) and session.action in ("logon", "logout"):
        request = {
            "gateway": session.gateway,
            "direction": "out",
            "role": session.action,
            "fields": session.must,
        }
        if (pattern := _pattern(Expect.model_validate(request), namespace)).names:
            yield {pattern}
    if expect := expectation(step, namespace):
        yield from _needs(expect, namespace)


def _needs(expect: Expect, namespace: Namespace) -> Iterator[set[Pattern]]:
    if expect.kind == "one_of":
        branches = [list(_needs(child, namespace)) for child in expect.children]
        if all(branches):
            yield {pattern for branch in branches for pattern in branch[0]}
    elif expect.children:
        for child in expect.children:
            yield from _needs(child, namespace)
    elif (
        expect.kind != "state"
        and not expect.silence
        and not (expect.count and _fixed(expect.count, namespace) in ("0", None))
    ):
        yield {_pattern(expect, namespace)}


def _pattern(expect: Expect, namespace: Namespace) -> Pattern:
    if expect.line:
        return Pattern(expect.gateway, "", frozenset({expect.line}))
    specs, named = namespace.dialects[expect.gateway].dictionary.messages.items(), expect.message
    if named:
        names = {name for name, spec in specs if name in named or spec.type in named}
    else:
        names = {name for name, spec in specs if expect.role in (None, spec.role)}
    fixed = {name: _fixed(wanted, namespace) for name, wanted in expect.fields.items()}
    conditions = {
        (name, json.dumps(wanted, sort_keys=True)) for name, wanted in fixed.items() if wanted is not None
    }
    return Pattern(
        expect.gateway, expect.direction, frozenset(names), frozenset(conditions), bool(expect.refused)
    )


def _fixed(wanted: Any, namespace: Namespace) -> Any:
    """What is wanted, if the profile alone settles it; otherwise None."""
    if isinstance(wanted, Mapping | list):
        items = [
            _fixed(item, namespace) for item in (wanted.values() if isinstance(wanted, Mapping) else wanted)
        ]
        if None in items:
            return None
        return dict(zip(wanted, items, strict=True)) if isinstance(wanted, Mapping) else items
    if not str(wanted).startswith("$"):
        return to_text(wanted)
    if "(" in wanted or "blotter" in wanted:
        return None
    known = namespace.memory.setdefault(__name__, {})  # templates repeat the same few expressions
    if wanted not in known:
        try:
            value = namespace.value(wanted)
        except BadInputError:
            value = []
        known[wanted] = None if isinstance(value, Mapping | list) else to_text(value)
    return known[wanted]
