"""Making a dictionary from its files, in layers: a FIX definition if there is one, YAML, then overrides."""

from collections.abc import Mapping
from dataclasses import fields, replace
from functools import cache
from pathlib import Path
from typing import Any

from protocols.dictionary.counterparty import (
    DEFINITION_KEY,
    Counterparty,
    holds_definition,
    read_counterparty,
    with_version,
)
from protocols.dictionary.definition import LATEST, MAX_GROUP_DEPTH, STANDARD_FOLDER, TRANSPORT, standard
from protocols.dictionary.dictionary import Dictionary
from protocols.dictionary.fallback import standard_field
from protocols.dictionary.from_definition import dictionary_data
from protocols.dictionary.model import FieldSpec, Member
from protocols.dictionary.roles import roles_kept
from protocols.errors import BadInputError
from protocols.util.config_files import merged, read_yaml, validated
from protocols.util.text import did_you_mean

_MAX_INCLUDE_DEPTH = 8


def load_dictionary(path: Path, overrides: Mapping[str, dict[str, Any]]) -> Dictionary:
    """`overrides` are keyed by origin. One of them may hold a counterparty's whole definition."""
    own = {"dictionary": path.name} if path.suffix == ".xml" else _with_includes(path)
    given = {origin: each for origin, each in overrides.items() if holds_definition(each)}
    data = _base(own, path, *list(given.items())[-1:])
    # A definition's layouts are whole, and too large to walk.
    layouts = (message.get("fields") for message in data.get("messages", {}).values())
    defined = {id(members[0]) for members in layouts if members and isinstance(members[0], Member)}
    for name, override in overrides.items():
        data = data if name in given else _overridden(data, override)
    origin = ", ".join(overrides) or str(path)
    dictionary = validated(Dictionary, data, origin)
    for name, field in dictionary.fields.items():
        field.name = name
    for name, spec in dictionary.messages.items():
        spec.name = name
        if spec.fields and id(spec.fields[0]) not in defined:
            _resolve(dictionary, spec.fields, f"{origin}: messages.{name}", depth=0)
    _resolve(dictionary, dictionary.header, f"{origin}: header", depth=0)
    try:
        roles = dictionary.roles
    except BadInputError as error:
        raise BadInputError(f"{origin}: {error}") from None
    for spec in dictionary.messages.values() if dictionary.is_fix else ():
        spec.refusal = spec.refusal or roles.standard_refusal(spec)
    return dictionary


def _base(own: dict[str, Any], path: Path, given: tuple[str, dict[str, Any]] | None = None) -> dict[str, Any]:
    """A protocol's own file names the `standard` or a `dictionary`, or else holds its whole dictionary."""
    version, files = str(own.pop("standard", "")).upper(), own.pop("dictionary", None)
    if given:
        title, found = Path(given[0]).name, Counterparty(given[1][DEFINITION_KEY], given[1].get("mended", []))
    elif files:
        paths = [path.parent / str(name) for name in (files if isinstance(files, list) else [files])]
        title, found = paths[-1].name, read_counterparty(paths)
    elif version:
        found = Counterparty(standard(version), [])
        title = version.replace("FIX.", "FIX ").replace("SP", " SP")
    else:
        return own
    begin_string = own.get("encoding", {}).get("begin_string", "FIX.4.4")
    definition, mended = with_version(
        found, version or (LATEST if begin_string == TRANSPORT else begin_string), title
    )
    if version or files:
        data = dictionary_data(definition, _words(), keep_all=False)
        return _overridden({**data, "title": title, "source": "spec", "mended": mended}, own)
    if "begin_string" not in own.get("encoding", {}):
        raise BadInputError(f"{title} is a FIX dictionary, and {own['title']} is not FIX.")
    return {**dictionary_data(definition, own, keep_all=True), "mended": mended}


@cache
def _words() -> dict[str, Any]:
    return _with_includes(STANDARD_FOLDER / "help.yaml")


def _with_includes(path: Path, depth: int = 0) -> dict[str, Any]:
    if depth > _MAX_INCLUDE_DEPTH:
        raise BadInputError(f"{path}: includes go deeper than the limit of {_MAX_INCLUDE_DEPTH}.")
    own = read_yaml(path)
    data: dict[str, Any] = {}
    for included in own.pop("include", []):
        data = merged(data, _with_includes(path.parent / included, depth + 1))
    return merged(data, own)


def _overridden(data: dict[str, Any], override: dict[str, Any]) -> dict[str, Any]:
    """An override may call a field or a message by the dictionary's own spelling."""
    data, override = dict(data), dict(override)
    for section in ("fields", "messages"):
        if isinstance(changes := override.get(section), dict) and isinstance(data.get(section), dict):
            entries = data[section] = dict(data[section])
            names = {_spelling(entry): name for name, entry in entries.items()}
            override[section] = {
                key if key in entries else names.get(key, key): each for key, each in changes.items()
            }
            for name in override[section]:
                if isinstance(entries.get(name), FieldSpec):
                    entries[name] = _as_written(entries[name])
    return merged(merged(data, roles_kept(data, override)), override)


def _spelling(entry: object) -> str:
    return entry.get("spelling", "") if isinstance(entry, dict) else getattr(entry, "spelling", "")


def _as_written(spec: FieldSpec) -> dict[str, Any]:
    codes = {code: f"{meaning.name} | {meaning.help}" for code, meaning in spec.codes.items()}
    return {**{part.name: getattr(spec, part.name) for part in fields(spec)}, "codes": codes}


def _resolve(dictionary: Dictionary, members: list[Member], place: str, depth: int) -> None:
    """Check the names in a written layout, and give each group its members."""
    if depth > MAX_GROUP_DEPTH:
        raise BadInputError(f"{place}: groups are nested deeper than the limit of {MAX_GROUP_DEPTH}.")
    for member in members:
        if member.name not in dictionary.fields:
            member.name = _supplied(dictionary, member.name, place)
        member.members = member.members or dictionary.fields[member.name].group
        if member.members:
            _resolve(dictionary, member.members, place, depth + 1)


def _supplied(dictionary: Dictionary, written: str, place: str) -> str:
    """A layout may name any field of the standard with no more ado."""
    key = dictionary.known_as(written) or ""
    if key in dictionary.fields:
        return key
    spec = standard_field(key)
    if spec is None or dictionary.fields.setdefault(spec.name, replace(spec)).tag != spec.tag:
        mend = did_you_mean(written, dictionary.fields) or " Add it under fields."
        raise BadInputError(f"{place}: {written} is not a known field.{mend}")
    return spec.name
