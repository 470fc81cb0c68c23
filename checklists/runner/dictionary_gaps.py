"""What a case rests on that a counterparty's own dictionary lacks. Such a case is blocked, not failed."""

from collections.abc import Iterable, Mapping
from typing import Any

from checklists.cases.conditions import allows_absence, is_operator
from checklists.cases.macros import as_list
from checklists.cases.model import Expect, Send, SessionAction, Step
from protocols.dialect import Dialect
from protocols.dictionary.dictionary import Dictionary
from protocols.errors import BadInputError


def lacking_in_dictionary(steps: Iterable[Step], dialects: Mapping[str, Dialect]) -> str:
    """A sentence, if a step rests on a message, field or code that the counterparty's dictionary lacks."""
    for step in (step for step in steps if not step.when):
        action, what = step.send or step.session, ""
        if action and action.gateway in dialects:
            what = _unsendable(action, dialects[action.gateway].dictionary)
        if what := what or (step.expect and _unreceivable(step.expect, dialects)) or "":
            return f"The dictionary has no {what}."
    return ""


def _unsendable(action: Send | SessionAction, dictionary: Dictionary) -> str:
    message = action.message if isinstance(action, Send) else ""
    if message and not has_message(dictionary, message):
        return f"{message} message"
    for name, wanted in action.must.items() if dictionary.is_fix else ():
        value, left_out = action.fields.get(name), name not in dictionary.fields and allows_absence(wanted)
        if not value or name.isdigit() or left_out:
            continue
        if what := _lacking_code(dictionary, name, value):
            return what
        members = [*dictionary.header, *dictionary.message(message).fields] if message else []
        if members and all(member.name != name for member in members):
            return f"{name} in {message}"
    return ""


def _unreceivable(expect: Expect, dialects: Mapping[str, Dialect]) -> str:
    if expect.children:
        found = [_unreceivable(child, dialects) for child in expect.children]
        return "" if expect.kind == "one_of" and not all(found) else next(filter(None, found), "")
    dictionary = dialects[expect.gateway].dictionary if expect.gateway in dialects else None
    if dictionary is None or not dictionary.is_fix or expect.silence:
        return ""
    if expect.message and not any(has_message(dictionary, name) for name in expect.message):
        return f"{expect.message[0]} message"
    for name, wanted in expect.fields.items():
        found = [_lacking_code(dictionary, name, choice) for choice in as_list(wanted)]
        if all(found) and not name.isdigit() and not any(map(is_operator, as_list(wanted))):
            return next(iter(found), "")
    return ""


def _lacking_code(dictionary: Dictionary, name: str, value: Any) -> str:
    if name not in dictionary.fields:
        return name
    # A bare code may be wrong on purpose. A word can only be a meaning.
    spec, is_word = dictionary.fields[name], isinstance(value, str) and len(value) > 2 and value.isalpha()
    return f"{name} {value}" if is_word and spec.codes and spec.wire_value(value) not in spec.codes else ""


def has_message(dictionary: Dictionary, name: str) -> bool:
    try:
        return bool(dictionary.message(name))
    except BadInputError:
        return False
