"""Changing one key of a TOML text, and leaving everything else that its owner wrote."""

import copy
import re
import tomllib
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from checklists.profile.keys import Place
from checklists.profile.model import plain_key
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
    for result in _tries(text, place, value, help):
        with suppress(tomllib.TOMLDecodeError):
            if _filled(tomllib.loads(result)) == _filled(wanted):
                return result
    raise BadInputError(f"{'.'.join(place)} cannot be changed where it stands. Edit the file by hand.")


def _tries(text: str, place: Place, value: Any, help: str) -> Iterator[str]:
    """Switching a line on or off comes first, since that keeps it beside its explanation."""
    yield (switched := _switched(text, place, None if value is None else value.as_string()))
    for start in (switched, text):
        with suppress(TOMLKitError):
            document = tomlkit.parse(start)
            is_new = value is not None and value_at(document, place) is None
            put(document, place, value)
            if is_new and help and isinstance(value_at(document, place[:-1]), tomlkit.items.Table):
                value.comment(help)
            yield tomlkit.dumps(document)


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


def _switched(text: str, place: Place, value: str | None) -> str:
    lines = text.split("\n")
    placed = list(_placed(lines))
    live = {here for _, here, off, _ in placed if not off}
    for number, here, off, header in placed:
        if value is None:
            if not off and here[: len(place)] == place:
                lines[number] = f"# {lines[number]}"
        elif here not in live and (here == place[: len(here)] if header else here == place):
            line = lines[number].removeprefix("# ")
            lines[number] = line if header else f"{line.partition('=')[0]}= {value}"
            live.add(here)
    return "\n".join(lines)
