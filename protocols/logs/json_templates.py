"""A quick way to print the few sequences of tags that make up most of a FIX log.

A template is cut from what `json_line` prints for a message of numbered values, so the two cannot differ.
"""

import json
import re
from binascii import b2a_base64
from collections import Counter
from collections.abc import Callable, Iterator
from typing import NamedTuple

from protocols.events import MESSAGE, Direction, Event
from protocols.fix.codec import FixCodec
from protocols.logs.chunks import Flow
from protocols.logs.output import json_line, moment, shown
from protocols.logs.reader import FoundSession, TrafficReader
from protocols.masking import secret_keys

SIGHTINGS = 30
"""Making a template takes as long as printing this many messages without it."""
_MOST_TAGS, _MOST_ALIKE, _MOST_KEPT = 400, 12, 1000
_PLAIN = rb"([ !#-\[\]-~]*)"
"""A value that JSON writes as it is."""
_PLACE = re.compile(r'"\\u0002(\d+)"')
_TYPE = re.compile(rb"\x0135=(\w+)\x01")


def json_lines(reader: TrafficReader) -> Iterator[list[str]]:
    """Batches of the lines that `json_line` gives for the reader's messages."""
    templates: dict[tuple[Flow, int], _Templates] = {}
    for batch in reader.batches():
        lines = []
        for conversation, session, piece in batch:
            if session.gateway.is_fix and conversation.is_routine(piece):
                direction, time = conversation.placed(piece)
                if (known := templates.get(piece[:2])) is None:
                    known = templates[piece[:2]] = _Templates(session, direction)
                if line := known.line(piece.data, time):
                    session.messages += 1
                    lines.append(line.decode())
                    continue
            lines += shown(json_line, reader.events(conversation, session, piece))
        yield lines
    yield shown(json_line, reader.finish())


class _Template(NamedTuple):
    match: Callable[[bytes], re.Match[bytes] | None]
    text: bytes


class _Templates:
    """For one direction of one flow."""

    def __init__(self, session: FoundSession, direction: Direction) -> None:
        self._session, self._direction = session, direction
        self._known: dict[int, list[_Template]] = {}
        """By the number of fields."""
        self._sightings = Counter[tuple[bytes, ...]]()

    def line(self, raw: bytes, time: float) -> bytes | None:
        """None for a message that has no template."""
        count = raw.count(b"\x01")
        alike = self._known.get(count, ())
        for match, text in alike:
            if time and (found := match(raw)):
                return text % (*found.groups(), b2a_base64(raw, newline=False), moment(time).encode())
        room = len(alike) < _MOST_ALIKE and len(self._known) < _MOST_KEPT and count <= _MOST_TAGS
        if room and (template := self._sighted(raw)):
            self._known.setdefault(count, []).append(template)
        return None

    def _sighted(self, raw: bytes) -> _Template | None:
        if len(self._sightings) > _MOST_KEPT:
            self._sightings.clear()
        kind, tags = _TYPE.search(raw), [field.partition(b"=")[0] for field in raw.split(b"\x01")[:-1]]
        if kind is None:
            return None
        seen = (kind[1], *tags)
        self._sightings[seen] += 1
        return self._template(kind[1], tags) if self._sightings[seen] == SIGHTINGS else None

    def _template(self, kind: bytes, tags: list[bytes]) -> _Template | None:
        gateway = self._session.gateway
        codec = gateway.dialect.codec
        assert isinstance(codec, FixCodec)
        special = secret_keys(codec) | codec.data_fields.length_tags.keys()
        if not all(tag.isdigit() for tag in tags) or any(
            {tag.decode(), codec.name_of(tag.decode())} & special for tag in tags
        ):
            return None
        values = [kind if tag == b"35" else b"\x02%d" % place for place, tag in enumerate(tags)]
        message = codec.decode(b"".join(b"%b=%b\x01" % field for field in zip(tags, values, strict=True)))
        if gateway.dialect.dictionary.role(message) in ("logon", "logout"):
            return None
        data = json.loads(json_line(self._session, Event(MESSAGE, 0, gateway.name, self._direction), message))
        data["raw"] = data["time"] = f"\x02{len(tags)}"
        text = json.dumps(data, separators=(",", ":")).replace("%", "%%")
        places = [int(place) for place in _PLACE.findall(text)]
        if places != sorted(places):
            return None
        fields = (
            b"35=%b" % kind if tag == b"35" else b"%b=%b" % (tag, _PLAIN if place in places else rb"\d+")
            for place, tag in enumerate(tags)  # a group's count is not printed
        )
        return _Template(
            re.compile(b"\x01".join(fields) + b"\x01").fullmatch, _PLACE.sub('"%b"', text).encode()
        )
