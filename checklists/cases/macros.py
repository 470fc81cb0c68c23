"""From what a checklist file says to plain steps: routines, templates and patterns are filled in here."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Any

from checklists.cases.conditions import is_group, is_operator
from checklists.cases.model import TRADING, Expect, Send, SessionAction
from protocols.errors import BadInputError
from protocols.util.text import did_you_mean

MAX_NESTING = 12
MAX_STEPS = 2000
MAX_WORK = 300_000
"""The values in one checklist, with all its routines, templates and patterns written out."""

_PARAMETER = re.compile(r"<(\w+)>")
_COMPOUNDS = ("sequence", "all", "one_of")


@cache
def _keys(model: type[Send | SessionAction | Expect]) -> set[str]:
    return {field.alias or name for name, field in model.model_fields.items()} - {"kind", "children"}


def _mapping(data: Any, what: str) -> dict[str, Any]:
    if not isinstance(data, dict):
        raise BadInputError(f"{what} needs keys and values, not {data!r:.40}.")
    return data


def as_list(data: Any) -> list[Any]:
    return data if isinstance(data, list) else [data]


def _split(data: Mapping[str, Any], keys: set[str]) -> dict[str, Any]:
    """Move whatever is not one of our keys under `fields`."""
    fields = {key: value for key, value in data.items() if key not in keys}
    own = {key: value for key, value in data.items() if key in keys}
    return {**own, "fields": {**fields, **_mapping(data.get("fields", {}), "fields")}}


def substituted(data: Any, parameters: Mapping[str, Any]) -> Any:
    """Put each parameter in place of its <name>. One that stands alone may be a list or a mapping."""
    if isinstance(data, dict):
        return {substituted(key, parameters): substituted(value, parameters) for key, value in data.items()}
    if isinstance(data, list):
        return [substituted(item, parameters) for item in data]
    if "<" not in data:
        return data
    if whole := _PARAMETER.fullmatch(data):
        return parameters.get(whole[1], data)
    return _PARAMETER.sub(lambda found: str(parameters.get(found[1], found[0])), data)


def _layered(below: Mapping[str, Any], above: Mapping[str, Any]) -> dict[str, Any]:
    """A send over its template. A defining value is also what is sent, unless a plain one is given."""
    fields, must = dict(below.get("fields", {})), _mapping(above.get("must", {}), "must")
    for name, wanted in must.items():
        if is_operator(wanted):
            fields.update({name: ""} if "absent" in wanted else {})
        elif is_group(wanted):
            fields.setdefault(name, wanted)
        elif wanted and not is_operator(first := as_list(wanted)[0]):
            fields[name] = first
    kept = {name: wanted for name, wanted in {**below.get("must", {}), **must}.items() if wanted != ""}
    inherited = {key: value for key, value in below.items() if key != "label"}
    return {**inherited, **above, "fields": {**fields, **above["fields"]}, "must": kept}


def _under(own: Mapping[str, Any], outer: Mapping[str, Any]) -> dict[str, Any]:
    """What is written around an expectation wins, but for what it says of its own ref and gateway."""
    return {**own, **outer, **{key: own[key] for key in own.keys() & {"for", "gateway"}}}


class Expander:
    """`ids` are the checklist's own id and those that it extends, for `only`."""

    def __init__(self, header: Mapping[str, Any], ids: Sequence[str]) -> None:
        self._header, self._ids = header, set(ids)
        self._work = 0

    def applies(self, data: Mapping[str, Any]) -> bool:
        return "only" not in data or any(only in self._ids for only in map(str, as_list(data["only"])))

    def _named(self, section: str, name: Any, depth: int) -> Any:
        named = _mapping(self._header.get(section, {}), section)
        if not isinstance(name, str) or name not in named:
            raise BadInputError(f"{name} is not among the {section}.{did_you_mean(str(name), named)}")
        if depth > MAX_NESTING:
            raise BadInputError(f"{name} nests {section} deeper than the limit of {MAX_NESTING}.")
        self._count(named[name])
        return named[name]

    def _count(self, data: Any, parameters: Mapping[str, Any] | None = None) -> None:
        """Measure what `data` will come to, before it is built."""
        self._work += 1 + (len(data) // 100 if isinstance(data, str) else 0)
        if self._work > MAX_WORK:
            raise BadInputError(f"Written out, the checklist has more than the limit of {MAX_WORK:,} values.")
        if not isinstance(data, str):
            for item in data.items() if isinstance(data, dict) else data:
                self._count(item, parameters)
        elif parameters and "<" in data:
            for name in _PARAMETER.findall(data):
                self._count(parameters.get(name, ""))

    def _substituted(self, data: Any, parameters: Mapping[str, Any]) -> Any:
        self._count(data, parameters)
        return substituted(data, parameters)

    def steps(self, written: Any) -> list[dict[str, Any]]:
        steps = []
        for visited, step in enumerate(self._unrolled(written, {}, 0)):
            if visited >= MAX_STEPS:
                raise BadInputError(f"More than the limit of {MAX_STEPS:,} steps.")
            if step:
                steps.append(self._step(step))
        return steps

    def _unrolled(self, written: Any, inherited: Mapping[str, Any], depth: int) -> Iterator[dict[str, Any]]:
        for item in as_list(written):
            step = dict(_mapping(item, "A step"))
            yield {}  # counts towards the limit, even if nothing comes of it
            if not self.applies(step):
                continue
            step.pop("only", None)
            if "each" in step:
                for value in as_list(step.pop("each")):
                    parameters = value if isinstance(value, dict) else {"each": value}
                    yield from self._unrolled(self._substituted(step, parameters), inherited, depth + 1)
            elif "routine" in step:
                routine = self._named("routines", step.pop("routine"), depth)
                routine = routine if isinstance(routine, dict) and "steps" in routine else {"steps": routine}
                defaults, given = (_mapping(part.pop("with", {}), "with") for part in (dict(routine), step))
                parameters = {**inherited, **defaults, **given}
                inner = self._unrolled(self._substituted(routine["steps"], parameters), parameters, depth + 1)
                yield from (each and {**each, **step} for each in inner)
            else:
                yield step

    def _step(self, step: dict[str, Any]) -> dict[str, Any]:
        gateway = TRADING
        if "send" in step:
            written = step["send"]
            step["send"] = self.send({"template": written} if isinstance(written, str) else written)
            gateway = step["send"].get("gateway", gateway)
        if "session" in step:
            written = step["session"]
            session = {"action": written} if isinstance(written, str) else _mapping(written, "session")
            step["session"] = _layered({}, _split(session, _keys(SessionAction)))
            gateway = session.get("gateway", gateway)
        for key in step.keys() & {"exchange", "perform"}:
            call = {"action": step[key]} if isinstance(step[key], str) else dict(_mapping(step[key], key))
            step[key] = {"action": call.pop("action", None), "arguments": call}
        if "expect" in step:
            step["expect"] = self._expect(step["expect"], {}, gateway, 0)
        if "record" in step:
            entries = ({entry: ""} if isinstance(entry, str) else entry for entry in as_list(step["record"]))
            step["record"] = {k: v for entry in entries for k, v in _mapping(entry, "record").items()}
        if "allows" in step:
            step["allows"] = as_list(step["allows"])
        return step

    def send(self, written: Any, depth: int = 0) -> dict[str, Any]:
        """A bare name gives that template, with the label that no user of it inherits."""
        if isinstance(written, str):
            return self.send(self._named("templates", written, depth), depth + 1)
        send = dict(_mapping(written, "send"))
        below: dict[str, Any] = {}
        for name in as_list(send.pop("template", [])):
            template = self.send(self._named("templates", name, depth), depth + 1)
            below = _layered(below, template)
        return _layered(below, _split(send, _keys(Send)))

    def _expect(self, written: Any, outer: Mapping[str, Any], gateway: str, depth: int) -> dict[str, Any]:
        """`outer` holds the keys written around a pattern or a compound, which reach each message in it."""
        if isinstance(written, str):
            written = {"pattern": written}
        own = {"sequence": written} if isinstance(written, list) else dict(_mapping(written, "expect"))
        own.pop("only", None)
        if "pattern" in own:
            pattern = self._named("patterns", own.pop("pattern"), depth)
            return self._expect(pattern, _under(own, outer), gateway, depth + 1)
        if compound := next((key for key in _COMPOUNDS if key in own), None):
            items = [i for i in as_list(own.pop(compound)) if not isinstance(i, dict) or self.applies(i)]
            if not items:
                raise BadInputError(f"{compound} has nothing in it.")
            children = [self._expect(item, _under(own, outer), gateway, depth) for item in items]
            return {"kind": compound, "children": children}
        if "state" in own:
            return {"kind": "state", **own}
        keys = {"gateway": gateway, **_under(own, outer)}
        if "line" in own:
            return {"kind": "line", **own, "gateway": keys["gateway"]}
        leaf = _split({key: value for key, value in keys.items() if value != ""}, _keys(Expect))
        if not leaf.keys() & {"message", "role", "refused", "silence"}:
            raise BadInputError("An expectation needs a message, role, line, state, silence or pattern.")
        return {**leaf, "message": as_list(leaf.get("message", []))}
