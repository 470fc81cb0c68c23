"""TagWire's syntax: `id=[number=value|number=[element|element]]`, with no knowledge of any field."""

import re
from typing import NamedTuple

EMPTY = '"'
MAX_DEPTH = 16

_ESCAPES = {"=": "%1", "[": "%2", "]": "%3", "|": "%4", '"': "%5", "%": "%%"}
_SPECIAL = re.compile(r'[=\[\]|"%]')
_UNESCAPE = {escaped: character for character, escaped in _ESCAPES.items()}
_ESCAPED = re.compile("%[1-5%]")
_NUMBER = re.compile(rb"(\d{1,9})=")
_PLAIN = re.compile(rb"[^\[\]|]*")


class TagWireError(ValueError):
    pass


class Item(NamedTuple):
    """A field, or with no `number` an array's element. `start` and `end` enclose its value."""

    number: str
    start: int
    end: int
    inner: "list[Item] | None"


def escape(text: str) -> str:
    return _SPECIAL.sub(_escaped, text) or EMPTY


def _escaped(found: re.Match[str]) -> str:
    return _ESCAPES[found[0]]


def unescape(text: str) -> str:
    if text == EMPTY:
        return ""
    return _ESCAPED.sub(lambda found: _UNESCAPE[found[0]], text) if "%" in text else text


def parse(raw: bytes, start: int) -> Item:
    """The message whose body runs from `start` to the end."""
    body = _item(raw, start, 0)
    if not body.number or body.inner is None:
        raise TagWireError("the body does not begin with a message id and [")
    if body.end != len(raw):
        raise TagWireError("bytes follow the closing bracket")
    return body


def _item(raw: bytes, at: int, depth: int) -> Item:
    numbered = _NUMBER.match(raw, at)
    number, start = (numbered[1].decode(), numbered.end()) if numbered else ("", at)
    if raw[start : start + 1] != b"[":
        plain = _PLAIN.match(raw, start)
        return Item(number, start, plain.end() if plain else start, None)
    if depth == MAX_DEPTH:
        raise TagWireError(f"brackets are nested deeper than the limit of {MAX_DEPTH}")
    inner, at = [], start + 1
    while (mark := raw[at : at + 1]) != b"]":
        if not mark:
            raise TagWireError("a bracket is never closed")
        if mark == b"|":
            at += 1
            continue
        inner.append(item := _item(raw, at, depth + 1))
        at = item.end
        if raw[at : at + 1] not in b"|]":
            raise TagWireError(f"a bar is missing before byte {at}")
    return Item(number, start, at + 1, inner)
