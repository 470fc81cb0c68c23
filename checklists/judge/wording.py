"""An expectation in the words that a tester reads. A checklist's own names for things stay out of them."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from checklists.cases.model import ANY, Expect, Step
from checklists.judge.field_match import describe
from checklists.judge.namespace import UNKNOWN_YET, Namespace
from protocols.errors import BadInputError
from protocols.message import to_decimal

_CONNECTION_VERBS = {
    "unreachable": "cannot be reached",
    "connected": "connects",
    "up": "is logged on",
    "closed": "disconnects",
}
_CONNECTION_NOUNS = {
    "unreachable": "failed try",
    "connected": "new connection",
    "up": "logon",
    "closed": "disconnect",
}
_NOUNS_BY_ROLE = {
    "new_order": "order",
    "new_cross": "cross",
    "amend": "amendment",
    "cancel": "cancel",
    "quote": "quote",
    "mass_quote": "quote",
    "quote_request": "request for quote",
    "trade_report": "trade report",
    "execution_report": "report",
}


def gateway_label(gateway: str) -> str:
    return gateway.replace("_", " ")


def labels(steps: Sequence[Step], preparation: int, namespace: Namespace) -> dict[str, str]:
    """Words for each name that the steps give with `as`: "the order", or "the order of step 2"."""
    named: dict[str, tuple[str, int]] = {}
    own = {step.send.name: step.send.label for step in steps if step.send and step.send.label}
    for number, step in enumerate(steps, 1 - preparation):
        if step.send and step.send.name:
            named[step.send.name] = _noun(step.send.gateway, [step.send.message], namespace), number
        if step.session and step.session.name:
            named[step.session.name] = step.session.action, number
        for leaf in step.expect.leaves() if step.expect else ():
            if leaf.name:
                earlier = named.get(leaf.name, ("", number))[1]
                # A name that is given twice has no one step.
                named[leaf.name] = _noun(leaf.gateway, leaf.message, namespace), number * (earlier == number)
    alike = Counter(noun for noun, _ in named.values())

    def words(noun: str, number: int) -> str:
        if alike[noun] == 1:
            return f"the {noun}"
        return f"the {noun} of step {number}" if number > 0 else f"the earlier {noun}"

    return {name: own.get(name) or words(*place) for name, place in named.items()}


def _noun(gateway: str, messages: Sequence[str], namespace: Namespace) -> str:
    dialect = namespace.dialects.get(gateway)
    spec = dialect.dictionary.messages.get(messages[0]) if dialect and messages else None
    if dialect is None or spec is None:
        return "message"
    return _NOUNS_BY_ROLE.get(dialect.dictionary.roles.of(spec), spec.name)


def in_words(expect: Expect, namespace: Namespace) -> str:
    if expect.children:
        joint = {"sequence": "; then ", "all": "; and ", "one_of": "; or "}[expect.kind]
        parts = ((in_words(child, namespace), len(child.children) > 1) for child in expect.children)
        return joint.join(f"({text})" if nested else text for text, nested in parts)
    if expect.means or expect.kind == "state":
        return namespace.text(expect.means) or expect.state.removeprefix("$")
    words = _connection(expect) if expect.line else _message(expect, namespace)
    if expect.silence:
        seconds = to_decimal(str(_so_far(expect.silence, namespace)))
        paced = UNKNOWN_YET if seconds is None else f"{float(seconds) * namespace.pace:g}"
        if expect.line:
            words = f"{_CONNECTION_NOUNS[expect.line]} on {gateway_label(expect.gateway)}"
        return f"no {re.sub('^our ', 'outgoing ', words)} for {paced} s"
    if expect.total:
        words += f", as many as add up to {_fields(expect.total, namespace)}"
    if expect.last:
        words += f", the last with {_fields(expect.last, namespace)}"
    return f"{_so_far(expect.count, namespace)} × {words}" if expect.count else words


def _connection(expect: Expect) -> str:
    assert expect.line
    words = f"{gateway_label(expect.gateway)} {_CONNECTION_VERBS[expect.line]}"
    words += f" at the {expect.address} address" if expect.address else ""
    return words + (f" (by the {expect.by})" if expect.by else "")


def _message(expect: Expect, namespace: Namespace) -> str:
    role = (expect.role or "").replace("_", " ")
    words = " or ".join(expect.message) or role or ("refusal" if expect.refused else "message")
    words = f"{words} from {namespace.firm_called}" if expect.direction == "out" else words
    words += f" for {namespace.label(expect.target)}" if expect.target not in ("", ANY) else ""
    return f"{words}, {_fields(expect.fields, namespace)}" if expect.fields else words


def _fields(fields: Mapping[str, Any], namespace: Namespace) -> str:
    return ", ".join(f"{name} {describe(_so_far(wanted, namespace))}" for name, wanted in fields.items())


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
            return "as sent" if simple[1] == "sent" else f"as in {namespace.label(simple[1])}"
        return UNKNOWN_YET
