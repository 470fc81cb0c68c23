"""Splitting a FIX message into fields when a data field may hold the separator, or a whole other message."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

_LONGEST_TAG = 10


class RawField(NamedTuple):
    """`tag` is empty for bytes that are not tag=value. `end` is where the separator is, or is due."""

    tag: str
    start: int
    end: int


class DataFields:
    """`length_tags` gives each data field's length field; None means whichever field comes just before it."""

    def __init__(self, length_tags: Mapping[str, str | None]) -> None:
        self.length_tags = length_tags

    def split(
        self, raw: bytes, start: int = 0, stop: int | None = None, *, more_to_come: bool = False
    ) -> Iterator[RawField]:
        """A length that does not end at a separator is wrong, and its field is read like any other."""
        stop = len(raw) if stop is None else stop
        seen: dict[str | None, RawField] = {}
        while start < stop:
            end = raw.find(b"\x01", start, stop)
            end = stop if end < 0 else end
            equals = raw.find(b"=", start, min(end, start + _LONGEST_TAG))
            tag = raw[start:equals].decode("latin-1") if equals > start else ""
            if not (tag.isascii() and tag.isdigit()):
                yield RawField("", start, end)
            else:
                if tag in self.length_tags and (length := seen.pop(self.length_tags[tag], None)):
                    digits = raw[length.start : length.end]
                    due = equals + 1 + int(digits) if digits.isdigit() and len(digits) < 9 else end
                    if raw[due : due + 1] == b"\x01" or due == stop or (more_to_come and due > stop):
                        end = due
                seen[tag] = seen[None] = field = RawField(tag, equals + 1, end)
                yield field
            start = end + 1
