"""What the chosen cases need and a profile does not give, found before the call."""

import ast
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

from checklists.cases.model import LOGGED_OFF, Case, Checklist, Step
from checklists.judge.namespace import Namespace, load_plugin, parse_expression
from checklists.profile.model import Profile
from checklists.runner.dictionary_gaps import lacking_in_dictionary
from checklists.runner.prerequisites import Planner, assumed_states
from protocols.blotter.model import Blotter
from protocols.dialect import Dialect, load_dialect
from protocols.errors import BadInputError

_SENTENCES = ("do", "say", "confirm", "by_hand", "means", "or_confirm")
_CONDITIONS = ("when", "check", "state")


def gaps(checklist: Checklist, profile: Profile, cases: Iterable[Case]) -> dict[str, list[str]]:
    """Each missing key, such as `instruments.main.tick`, with the cases that it would stop."""
    namespace, given = Namespace(checklist, profile, {}, Blotter({})), profile.names(checklist)
    states = {**assumed_states(checklist), **dict.fromkeys(profile.gateways, LOGGED_OFF)}
    found, own = dict[str, list[str]](), _counterpartys_dialects(checklist, profile)
    for case in cases:
        planned = Planner(checklist, states, profile.gateways).plan(case).steps
        steps = [step for step in planned if may_apply(step, namespace)]
        missing = [key for step in steps or planned[-1:] for key in _gateways_lacking(step, profile)]
        missing += [
            f"gateways.{name}.dictionary" for name in own if lacking_in_dictionary(steps, {name: own[name]})
        ]
        missing += _values_lacking(steps, checklist, given)
        for key in dict.fromkeys(missing):
            found.setdefault(key, []).append(case.id)
    return found


def _counterpartys_dialects(checklist: Checklist, profile: Profile) -> dict[str, Dialect]:
    dialects = {}
    for name, settings in profile.gateways.items():
        if settings.dictionary:
            with suppress(BadInputError):  # opening the gateway tells of a file that cannot be read
                dialects[name] = load_dialect(checklist.gateways[name].protocol, profile.overrides(name))
    return dialects


def may_apply(step: Step, namespace: Namespace) -> bool:
    try:
        return not step.when or namespace.holds(step.when)
    except BadInputError:
        return True  # it depends on what the venue answers


def _gateways_lacking(step: Step, profile: Profile) -> Iterator[str]:
    yield from (f"gateways.{name}" for name in sorted(step.gateways) if name not in profile.gateways)
    for use in (step.session, *(step.expect.leaves() if step.expect else ())):
        settings = use and use.address in ("secondary", "other") and profile.gateways.get(use.gateway)
        if use and settings and len(settings.addresses) < 2:
            yield f"gateways.{use.gateway}.addresses"


def _values_lacking(steps: list[Step], checklist: Checklist, given: dict[str, Any]) -> Iterator[str]:
    written = [pair for step in steps for pair in _texts(step.model_dump(exclude_defaults=True))]
    needs = getattr(load_plugin(checklist), "NEEDS", {})
    written += [("", needs.get(step.perform.action, "")) for step in steps if step.perform]
    own_names = {text for key, text in written if key == "name"}
    expressions, followed = [each for pair in written for each in _expressions(*pair)], set(own_names)
    for expression in expressions:  # which grows by the derived values that it uses
        for name, field in _names(expression):
            if name in own_names:
                continue
            if name in checklist.values and name not in given:
                yield f"values.{name}"
            elif name in checklist.instruments and name not in given:
                yield f"instruments.{name}"
            elif name in checklist.instruments:
                # A plugin that is handed the whole instrument may read any field that is not optional.
                specs = checklist.instrument_fields.items()
                wanted = (key for key, spec in specs if key == field or not spec.optional)
                yield from (f"instruments.{name}.{key}" for key in wanted if key not in given[name])
            elif name in checklist.derived and name not in given and name not in followed:
                followed.add(name)
                expressions += [
                    each for pair in _texts(checklist.derived[name]) for each in _expressions(*pair)
                ]


def _texts(data: Any, key: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(data, str):
        yield key, data
    elif isinstance(data, dict | list):
        for inner, item in data.items() if isinstance(data, dict) else ((key, each) for each in data):
            yield from _texts(item, inner)


def _expressions(key: str, text: str) -> list[str]:
    if key in _SENTENCES:
        return re.findall(r"\{([^{}]+)\}", text)
    return [text] if key in _CONDITIONS or (text.startswith("$") and not text.startswith("$$")) else []


def _names(expression: str) -> Iterator[tuple[str, str]]:
    """Each name with the field that is read from it. One that has() asks about may be absent."""
    with suppress(BadInputError):
        nodes = list(ast.walk(parse_expression(expression)))
        guarded = {node.value for node in nodes if isinstance(node, ast.Constant)}
        for node in nodes:
            name, field = (node.value, node.attr) if isinstance(node, ast.Attribute) else (node, None)
            if isinstance(name, ast.Name) and name.id not in guarded:
                yield name.id, "" if field is None or field in guarded else field


def gap_words(key: str) -> str:
    if key.endswith(".dictionary"):
        return f"{key} lacks a message or field"
    return f"{key} has no second address" if key.endswith(".addresses") else f"{key} is not given"
