"""A quick way to print a FIX message as JSON: its values go into a template.

Messages with the same type and sequence of tags share a template. It is cut from what the codec reads in a
message of numbered values, so groups and repeated tags come out just as `json_line` prints them.
"""

import re
import sys
from binascii import b2a_base64
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import NamedTuple

from protocols.dialect import Dialect
from protocols.events import Direction
from protocols.fix.codec import SOH, FixCodec
from protocols.logs.chunks import Piece
from protocols.logs.output import json_content, json_line, json_text, moment, shown
from protocols.logs.reader import FoundSession, TrafficReader
from protocols.masking import secret_keys

_MOST_TEMPLATES, _MOST_BYTES = 10_000, 10_000
_PLAIN = bytes(set(range(32, 127)) - set(b'"\\='))
"""The bytes that JSON writes as they are, and that part no fields."""
_TYPE = re.compile(r"35=(?<![^\x01]35=)(\w+)\x01")
_PLACE = re.compile(r'@(?<=:"@)(\d+)')


class _Template(NamedTuple):
    texts: list[str]
    """What stands in for each tag, and what comes last."""
    left_out: list[int]
    """Where the values are that the texts already tell: the type, and each group's count."""


def json_lines(reader: TrafficReader) -> Iterator[list[str]]:
    """Batches of the lines that `json_line` gives for the reader's messages."""
    for batch in reader.batches():
        lines = []
        for conversation, session, given in batch:
            for piece in conversation.split(given) if given.kind == "data" else (given,):
                if conversation.is_routine(piece) and (
                    line := _line(session, piece, *conversation.placed(piece))
                ):
                    session.messages += 1
                    reader.flagged += bool(piece.note)
                    lines.append(line)
                else:
                    lines += shown(json_line, reader.events(conversation, session, piece))
        yield lines
    yield shown(json_line, reader.finish())


def _line(session: FoundSession, piece: Piece, direction: Direction, time: float) -> str | None:
    """None for a message that has no template, or a value that is not plain."""
    raw = piece.data
    marks = raw.translate(None, _PLAIN)
    if marks != b"=\x01" * (len(marks) // 2) or len(raw) > _MOST_BYTES:
        return None
    text = raw.decode()
    parts = text.replace("=", SOH).split(SOH)
    kind = _TYPE.search(text)
    template = kind and _template(session.gateway.dialect, kind[1], SOH.join(parts[::2]))
    if not template:
        return None
    parts[::2], left_out = template
    for place in left_out:
        parts[place] = ""
    start, end = _envelope(session, direction, piece.note)
    encoded, stamp = b2a_base64(raw, newline=False).decode(), f'"{moment(time)}"' if time else "null"
    return f'{start},{"".join(parts)},"raw":"{encoded}","time":{stamp},{end}'


@lru_cache(maxsize=_MOST_TEMPLATES)
def _template(dialect: Dialect, kind: str, sequence: str) -> _Template | None:
    """None for a message that changes the session's state, or whose fields need more than splitting."""
    *tags, rest = sequence.split(SOH)
    plain = not rest and all(map(str.isdigit, tags)) and tags.count("35") == 1
    if not plain or not _special_tags(dialect).isdisjoint(tags):
        return None
    numbered = [f"{tag}=@{place}{SOH}" for place, tag in enumerate(tags)]
    numbered[tags.index("35")] = f"35={kind}{SOH}"
    message = dialect.codec.decode("".join(numbered).encode())
    if dialect.dictionary.role(message) in ("logon", "logout"):
        return None
    *cut, last = _PLACE.split(json_text(json_content(dialect.dictionary, message))[1:-1])
    places = list(map(int, cut[1::2]))
    if places != sorted(places):
        return None
    before = dict(zip(places, map(sys.intern, cut[::2]), strict=True))
    texts = [before.get(place, "") for place in range(len(tags))]
    return _Template([*texts, last], [2 * place + 1 for place, text in enumerate(texts) if not text])


@cache
def _special_tags(dialect: Dialect) -> frozenset[str]:
    """Those of data fields and secrets."""
    codec = dialect.codec
    assert isinstance(codec, FixCodec)
    keys = secret_keys(codec) | codec.data_fields.length_tags.keys()
    return frozenset(codec.tags.get(key, key) for key in keys)


@lru_cache(maxsize=4096)
def _envelope(session: FoundSession, direction: Direction, problem: str) -> tuple[str, str]:
    """The text at a line's start and at its end."""
    start = {"gateway": session.gateway.name or None, "direction": direction}
    end = {"session": session.name, "protocol": session.gateway.protocol, "problem": problem or None}
    return json_text(start)[:-1], json_text(end)[1:]
