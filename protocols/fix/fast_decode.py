"""A quick way to read the few sequences of tags that make up most traffic."""

import re
import sys
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from protocols.message import Fields, Value
from protocols.util.unrolled import unrolled

SIGHTINGS = 30
"""Compiling a shape takes as long as reading this many messages without it."""
_MOST_TAGS, _MOST_ALIKE, _MOST_KEPT = 400, 12, 1000


class Shape(NamedTuple):
    match: Callable[[str], re.Match[str] | None]
    build: Callable[[tuple[str, ...]], Fields]
    name: str


class Shapes:
    """A shape is one sequence of tags, compiled to a pattern and a function that builds the fields.

    `read` is the slow way from a message's type and its `tag=value` pieces to its fields.
    """

    def __init__(self, read: Callable[[str, list[str]], Fields], is_data: Callable[[str], bool]) -> None:
        self._read, self._is_data = read, is_data
        self._known: dict[tuple[str, int], list[Shape]] = {}
        """By message type and number of fields."""
        self._sightings = Counter[tuple[str, ...]]()

    def fields(self, kind: str, text: str) -> tuple[Fields | None, str]:
        """With the name of their shape. None for a message with a data field, which cannot be split so."""
        family = kind, text.count("\x01")
        alike = self._known.get(family, ())
        for match, build, name in alike:
            if found := match(text):
                return build(found.groups()), name
        pieces = text.removesuffix("\x01").split("\x01")
        tags = [piece.partition("=")[0] for piece in pieces]
        if any(map(self._is_data, tags)):
            return None, ""
        room = len(alike) < _MOST_ALIKE and len(self._known) < _MOST_KEPT
        if room and len(tags) == family[1] <= _MOST_TAGS and (shape := self._sighted(kind, tags)):
            self._known.setdefault(family, []).append(shape)
        return self._read(kind, pieces), ""

    def _sighted(self, kind: str, tags: list[str]) -> Shape | None:
        if len(self._sightings) > _MOST_KEPT:
            self._sightings.clear()
        seen = (kind, *tags)
        self._sightings[seen] += 1
        if self._sightings[seen] != SIGHTINGS or not all(map(str.isdigit, tags)):
            return None
        # Only tags reach the pattern and the code, and they are digits.
        pattern = re.compile("".join(f"{tag}=([^\x01]*+)\x01" for tag in tags))
        places = self._read(kind, [f"{tag}={place}" for place, tag in enumerate(tags)])
        return Shape(pattern.fullmatch, _builder(places), f"{kind} {tags} {places}")


def _builder(places: Fields) -> Callable[[tuple[str, ...]], Fields]:
    """What makes fields like `places`, each of whose values is an index into the builder's argument."""
    stores = (f"f[{name!r}] = {_source(at)}" for name, at in places.items())
    # Filling a copy of a dict is twice as quick as growing one, and interned names are found sooner.
    return unrolled("blank()", stores, {"blank": dict.fromkeys(map(sys.intern, places)).copy})


def _source(at: Value) -> str:
    if not isinstance(at, list):
        return f"v[{int(at)}]"
    entries = (", ".join(f"{name!r}: {_source(inner)}" for name, inner in entry.items()) for entry in at)
    return f"[{', '.join(f'{{{entry}}}' for entry in entries)}]"
