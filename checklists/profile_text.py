"""Changing one key of a TOML text, and leaving everything else that its owner wrote."""

import copy
import re
import tomllib
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from checklists.profile import plain_key
from checklists.profile_keys import Place
from protocols.errors import BadInputError

_LINE = re.compile(r"(?P<off># )?\s*(?:\[(?P<table>[\w.-]+)\]\s*(?:#.*)?$|(?P<key>[\w.-]+)\s*=)")


def value_at(data: Any, place: Place) -> Any:
    for part in place:
        data = data.get(part) if isinstance(data, dict) else None
    return data


def put(data: Any, place: Place, value: Any) -> None:
    """None removes the key."""
    if value is None:
        if isinstance(table := value_at(data, place[:-1]), dict) and place[-1] in table:
            del table[place[-1]]
        return
    for part in place[:-1]:
        if not isinstance(data.get(part), dict):
            data[part] = {}
        data = data[part]
    data[place[-1]] = value


def changed(text: str, place: Place, value: Any, help: str = "") -> str:
    """`value` is a tomlkit item, or None to comment the key, or the whole table, out."""
    before = tomllib.loads(text)
    place = _as_spelt(before, place)
    wanted = copy.deepcopy(before)
    put(wanted, place, None if value is None else value.unwrap())
    if wanted == before:
        return text
    # Switching a line on or off keeps it beside its explanation. Each try is checked by reading it back.
    for start in (_switched(text, place, on=value is not None), text):
        with suppress(TOMLKitError, tomllib.TOMLDecodeError):
            document = tomlkit.parse(start)
            is_new = value_at(document, place) is None
            put(document, place, value)
            if (
                is_new
                and value is not None
                and isinstance(value_at(document, place[:-1]), tomlkit.items.Table)
            ):
                value.comment(help)
            if _filled(tomllib.loads(result := tomlkit.dumps(document))) == _filled(wanted):
                return result
    raise BadInputError(f"{'.'.join(place)} cannot be changed where it stands. Edit the file by hand.")


def _filled(data: Any) -> Any:
    if not isinstance(data, dict):
        return data
    return {key: inner for key, value in data.items() if (inner := _filled(value)) != {}}


def _as_spelt(data: Any, place: Place) -> Place:
    spelt = []
    for part in place:
        table = data if isinstance(data, dict) else {}
        alike = (key for key in table if plain_key(key) == plain_key(part))
        spelt.append(part if part in table else next(alike, part))
        data = table.get(spelt[-1])
    return tuple(spelt)


def _placed(lines: list[str]) -> Iterator[tuple[int, Place, bool, bool]]:
    """Each key's or header's line number and place, whether it is commented out, and whether a header."""
    table: Place = ()
    for number, line in enumerate(lines):
        if found := _LINE.match(line):
            table = tuple(found["table"].split(".")) if found["table"] else table
            place = (*table, *found["key"].split(".")) if found["key"] else table
            yield number, place, bool(found["off"]), not found["key"]


def _switched(text: str, place: Place, *, on: bool) -> str:
    lines, seen = text.split("\n"), set[Place]()
    placed = list(_placed(lines))
    if on:
        seen = {here for _, here, off, _ in placed if not off}
    for number, here, off, header in placed:
        if on and off and here not in seen and (here == place[: len(here)] if header else here == place):
            lines[number] = lines[number].removeprefix("# ")
            seen.add(here)
        elif not on and not off and here[: len(place)] == place:
            lines[number] = f"# {lines[number]}"
    return "\n".join(lines)
