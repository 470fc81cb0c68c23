"""A quick way to read the few sequences of tags that make up most traffic."""

import re
import sys
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from typing import TypeAlias

from protocols.message import Fields, Value
from protocols.util.unrolled import unrolled

SIGHTINGS = 30
"""Compiling a shape takes as long as reading this many messages without it."""
_MOST_TAGS, _MOST_ALIKE, _MOST_KEPT = 400, 12, 1000
_LONGEST_FIXED = 40

Tags: TypeAlias = tuple[str, ...]


@dataclass(slots=True)
class Shape:
    """One sequence of tags, compiled to a pattern and a function that builds the fields.

    Most values, such as the CompIDs and the parties, are the same each time. They are part of the pattern,
    and all its messages share them. Once enough messages have differed, it is compiled again with fewer.
    """

    name: str
    fixed: list[str]
    """Each `tag=value` that has never varied. For a field that has, an empty text."""
    match: Callable[[str], re.Match[str] | None]
    build: Callable[[tuple[str, ...]], Fields]
    misses: int = 0


class Shapes:
    """`read` is the slow way from a message's type and its `tag=value` pieces to its fields."""

    def __init__(self, read: Callable[[str, list[str]], Fields], is_data: Callable[[str], bool]) -> None:
        self._read, self._is_data = read, is_data
        self._known: dict[tuple[str, int], dict[Tags, Shape]] = {}
        """By message type and number of fields, and then by tags."""
        self._sightings: dict[tuple[str, ...], tuple[int, list[str]]] = {}
        """How often an uncompiled sequence has come, and what could be fixed of its first message."""

    def fields(self, kind: str, text: str) -> tuple[Fields | None, str]:
        """With the name of their shape. None for a message with a data field, which cannot be split so."""
        family = kind, text.count("\x01")
        alike = self._known.get(family) or {}
        for shape in alike.values():
            if found := shape.match(text):
                return shape.build(found.groups()), shape.name
        pieces = text.removesuffix("\x01").split("\x01")
        tags = tuple([piece.partition("=")[0] for piece in pieces])
        if any(map(self._is_data, tags)):
            return None, ""
        if len(tags) == family[1] <= _MOST_TAGS and (fixed := self._to_compile(kind, tags, pieces, alike)):
            self._known[family] = alike | {tags: self._compile(kind, tags, fixed)}
        return self._read(kind, pieces), ""

    def _to_compile(
        self, kind: str, tags: Tags, pieces: list[str], alike: dict[Tags, Shape]
    ) -> list[str] | None:
        """Count a message that no shape matched. Returns the fixed pieces, once it is time to compile."""
        if missed := alike.get(tags):
            missed.fixed, missed.misses = _in_common(missed.fixed, pieces), missed.misses + 1
            return missed.fixed if missed.misses >= SIGHTINGS else None
        if len(alike) >= _MOST_ALIKE or len(self._known) >= _MOST_KEPT:
            return None
        if len(self._sightings) > _MOST_KEPT:
            self._sightings.clear()
        times, first = self._sightings.get(seen := (kind, *tags)) or (0, _in_common(pieces, pieces))
        self._sightings[seen] = times + 1, first
        return _in_common(first, pieces) if times + 1 == SIGHTINGS and all(map(str.isdigit, tags)) else None

    def _compile(self, kind: str, tags: Tags, fixed: list[str]) -> Shape:
        # Tags are digits. Values reach the pattern only escaped, and the code only through `repr`.
        pieces = [re.escape(piece) or f"{tag}=([^\x01]*+)" for tag, piece in zip(tags, fixed, strict=True)]
        groups = count()
        values = [repr(piece.partition("=")[2]) if piece else f"v[{next(groups)}]" for piece in fixed]
        places = self._read(kind, [f"{tag}={place}" for place, tag in enumerate(tags)])
        pattern = re.compile("".join(f"{piece}\x01" for piece in pieces))
        return Shape(f"{kind} {tags} {places}", fixed, pattern.fullmatch, _builder(places, fixed, values))


def _in_common(fixed: list[str], pieces: list[str]) -> list[str]:
    pairs = zip(fixed, pieces, strict=True)
    return [one if one == other and "=" in one and len(one) <= _LONGEST_FIXED else "" for one, other in pairs]


def _builder(places: Fields, fixed: list[str], values: list[str]) -> Callable[[tuple[str, ...]], Fields]:
    """What makes fields like `places`, each of whose values is an index into `fixed` and `values`."""
    blank = {name: "" if isinstance(at, list) else fixed[int(at)] for name, at in places.items()}
    stores = (f"f[{name!r}] = {_source(at, values)}" for name, at in places.items() if not blank[name])
    # Filling a copy of a dict is twice as quick as growing one, and interned names are found sooner.
    start = {sys.intern(name): piece.partition("=")[2] for name, piece in blank.items()}
    return unrolled("start()", stores, {"start": start.copy})


def _source(at: Value, values: list[str]) -> str:
    if not isinstance(at, list):
        return values[int(at)]
    entries = (
        ", ".join(f"{name!r}: {_source(each, values)}" for name, each in entry.items()) for entry in at
    )
    return f"[{', '.join(f'{{{entry}}}' for entry in entries)}]"
