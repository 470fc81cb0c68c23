"""Checking a checklist's steps against the dictionaries, to catch a misspelt name before any is sent."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any
from zoneinfo import ZoneInfo

from checklists.cases.conditions import is_group, is_operator
from checklists.cases.model import Case, Checklist, Step
from checklists.judge.namespace import parse_expression
from checklists.runner.dictionary_gaps import has_message
from protocols.dialect import Dialect, load_dialect
from protocols.dictionary.dictionary import Dictionary
from protocols.errors import BadInputError
from protocols.util.text import did_you_mean


def check_checklist(checklist: Checklist, dialects: Mapping[str, Dialect]) -> None:
    """Gateways that are not in `dialects` are passed over."""
    _check_sign_off(checklist)
    places = [(f"case {case.id}", case.steps) for case in checklist.cases]
    places += [
        (f"state {name}", steps) for name, state in checklist.states.items() for steps in state.to.values()
    ]
    for place, steps in places:
        for number, step in enumerate(steps, 1):
            try:
                _check_step(step, checklist, dialects)
            except BadInputError as error:
                raise BadInputError(f"{checklist.id}: {place}, step {number}: {error}") from None


def _check_sign_off(checklist: Checklist) -> None:
    """A misspelt id or zone would quietly drop one of the guide's rules."""
    rules, ids = checklist.sign_off, [case.id for case in checklist.cases]
    for key, named in (
        ("mandatory_in_scope", rules.mandatory_in_scope),
        ("confirmations", rules.confirmations),
    ):
        if unknown := next((name for name in named if name not in ids), None):
            mend = did_you_mean(unknown, ids)
            raise BadInputError(f"{checklist.id}: sign_off.{key}: there is no case {unknown}.{mend}")
    try:
        ZoneInfo(rules.timezone)
    except (KeyError, ValueError, OSError):
        raise BadInputError(
            f"{checklist.id}: sign_off.timezone: write a zone such as Europe/London."
        ) from None


def names_used(step: Step) -> Iterator[tuple[str, list[str], dict[str, Any]]]:
    """Each gateway with the messages and fields that the step names on it."""
    for action in (step.send, step.session):
        if action:
            messages = [step.send.message] if step.send else []
            yield action.gateway, messages, action.fields
            yield action.gateway, messages, action.must
    for leaf in step.expect.leaves() if step.expect else ():
        yield leaf.gateway, leaf.message, leaf.fields
        yield from ((leaf.gateway, leaf.message, fields) for fields in (leaf.total, leaf.last) if fields)


def provisional_layouts(case: Case, dialects: Mapping[str, Dialect]) -> list[str]:
    """The messages and fields among the case's own whose layout no public source gives."""
    found: list[str] = []
    for step in case.steps:
        used = list(names_used(step))
        if (session := step.session) and session.action == "logon" and session.gateway in dialects:
            logon = dialects[session.gateway].dictionary.with_role("logon", "firm")
            used += [(session.gateway, [logon.name], {})] if logon else []
        for gateway, messages, fields in used:
            if gateway in dialects:
                dictionary = dialects[gateway].dictionary
                known = [name for name in messages if has_message(dictionary, name)]
                doubtful = [name for name in known if dictionary.message(name).source == "provisional"]
                found += doubtful or [
                    name for name in fields if dictionary.field(name).source == "provisional"
                ]
    return list(dict.fromkeys(found))


def _check_step(step: Step, checklist: Checklist, dialects: Mapping[str, Dialect]) -> None:
    for gateway, messages, fields in names_used(step):
        if gateway not in dialects:
            continue
        parts: list[tuple[list[str], dict[str, Any]]] = [([name], {}) for name in messages]
        for part in parts + [([], {name: value}) for name, value in fields.items()]:
            try:
                _check_names(dialects[gateway].dictionary, *part)
            except BadInputError as error:
                # A counterparty's dictionary may lack what its protocol has. That is no misspelling.
                try:
                    _check_names(load_dialect(checklist.gateways[gateway].protocol).dictionary, *part)
                except BadInputError:
                    raise error from None


def _check_names(dictionary: Dictionary, messages: Iterable[str], fields: Mapping[str, Any]) -> None:
    for message in messages:
        dictionary.message(message)
    _check_fields(dictionary, fields)


def _check_fields(dictionary: Dictionary, fields: Mapping[str, Any]) -> None:
    for name, value in fields.items():
        laid_out = (member.name for spec in dictionary.messages.values() for member in spec.fields)
        if name not in dictionary.fields and not name.isdigit() and name not in laid_out:
            raise BadInputError(f"{name} is not a known field.{did_you_mean(name, dictionary.fields)}")
        _check_value(dictionary, name, value)


def _check_value(dictionary: Dictionary, name: str, value: Any) -> None:
    if is_operator(value):
        _check_value(dictionary, name, value.get("not", value.get("optional", "")))
    elif isinstance(value, list):
        for item in value:
            if is_group(value) and isinstance(item, dict):
                _check_fields(dictionary, item)
            else:
                _check_value(dictionary, name, item)
    elif isinstance(value, dict):
        raise BadInputError(f"{name} takes a value, a list, or tests such as not, above and present.")
    elif value.startswith("$") and not value.startswith("$$"):
        parse_expression(value)
    elif (spec := dictionary.field(name)).codes and len(value) > 3 and value.isalpha():
        # A short or numeric value may be a code that the dictionary lacks; a word can only be a meaning.
        meanings = [code.name for code in spec.codes.values()]
        if value not in meanings and value not in spec.codes and (mend := did_you_mean(value, meanings)):
            raise BadInputError(f"{value} is not a value of {name}.{mend}")
