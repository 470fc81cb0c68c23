"""The recorder's masking of events, before anything is stored or derived from them."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from checklists.records import AttemptEvent
from protocols.admission import ADMITTED
from protocols.dialect import Dialect
from protocols.events import Event
from protocols.masking import Secrets, secret_keys

_OUR_OWN_WORDS = frozenset({"action", "by", "case", "gateway", "kind", "line", "state", "status", "verdict"})
"""What stands under these keys never came from a password, even if one happens to read the same."""
_NAME = re.compile(r"\$(?:\w+\.)*(\w+)")
_QUOTED = re.compile(r"""\$\s*(['"])(.*)\1\s*""")


def mask_events(events: Sequence[Event], secrets: Secrets, dialects: Mapping[str, Dialect]) -> None:
    """An event gets a masked copy of its message, so the session can keep the one that it was given."""
    for event in events:
        if event.message is not None:
            stream = event.gateway, event.direction, event.data.get("line")
            event.message = secrets.masked(dialects[event.gateway].codec, event.message, stream)
            continue
        if isinstance(event, AttemptEvent):
            keys = {key for dialect in dialects.values() for key in secret_keys(dialect.codec)}
            event.data = {**event.data, "steps": _without_passwords(event.steps, keys, event, secrets)}
        event.data = secrets.mask_data(event.data, _OUR_OWN_WORDS)
    mask_remarks(events, secrets)


def mask_remarks(events: Sequence[Event], secrets: Secrets) -> None:
    """A session reads the unmasked message, and may quote it."""
    for event in events:
        if event.admission is not ADMITTED:
            reason = secrets.mask_text(event.admission.reason)
            if reason != event.admission.reason:
                event.admission = replace(event.admission, reason=reason)
        if event.findings:
            event.findings = tuple(
                replace(each, text=secrets.mask_text(each.text)) for each in event.findings
            )


def _without_passwords(data: Any, keys: set[str], attempt: AttemptEvent, secrets: Secrets) -> Any:
    """A copy of steps with stars for each password that they spell out. `secrets` learns those."""
    if isinstance(data, list | tuple):
        return [_without_passwords(each, keys, attempt, secrets) for each in data]
    if not isinstance(data, Mapping):
        return data
    copy = {key: _without_passwords(value, keys, attempt, secrets) for key, value in data.items()}
    for key, value in data.items():
        if str(key) not in keys or not isinstance(value, str | int):
            continue
        text = str(value)
        if named := _NAME.fullmatch(text):
            for password in _values_named(named[1], attempt.inputs):
                secrets.add(password)
        elif (quoted := _QUOTED.fullmatch(text)) or text.startswith("$$") or not text.startswith("$"):
            password = quoted[2] if quoted else text.removeprefix("$")
            secrets.add(password)
            copy[key] = "*" * len(password)
    return copy


def _values_named(name: str, data: Any) -> Iterator[str]:
    for key, value in data.items() if isinstance(data, Mapping) else ():
        if key == name and isinstance(value, str):
            yield value
        yield from _values_named(name, value)
