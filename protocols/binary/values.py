"""One field of a binary message, between its stored form and its value."""

import struct
import sys
from collections.abc import Callable
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import Any

import construct

from protocols.binary.layout import Encoding, Row
from protocols.errors import BadInputError
from protocols.message import to_decimal, to_text
from protocols.util.unrolled import unrolled

_NANOS = 10**9
_STRUCT_LETTERS = {1: "b", 2: "h", 4: "l", 8: "q"}
_ORDERS = {"little": "<", "big": ">"}
_BYTE_KINDS = ("text", "bytes", "reserved")
_CHARACTERS = {bytes([code]): chr(code).strip("\0 ") for code in range(256)}


def _letter(row: Row) -> str:
    if row.type.kind in _BYTE_KINDS:
        return f"{row.length}{'x' if row.type.kind == 'reserved' else 's'}"
    letter = _STRUCT_LETTERS[row.length]
    return letter if row.type.kind == "int" and not row.type.sign_magnitude else letter.upper()


class Record:
    """A message's rows in their stored forms: numbers and bytes.

    construct builds them. They are read by one `struct` call, which is ten times as fast, since a flood or a
    capture brings far more messages than certdesk ever sends.
    """

    def __init__(self, rows: list[Row], encoding: Encoding) -> None:
        order = _ORDERS[encoding.byte_order]
        forms = (
            construct.Bytes(row.length)
            if row.type.kind in _BYTE_KINDS
            else construct.FormatField(order, _letter(row))
            for row in rows
        )
        # A sequence and not a struct, so that a field may be called anything, `items` included.
        self.build: Callable[[list[int | bytes]], bytes] = construct.Sequence(*forms).compile().build
        self._unpack = struct.Struct(order + "".join(map(_letter, rows))).unpack_from
        self._rows = [row for row in rows if row.type.kind != "reserved"]

    @cached_property
    def _fill(self) -> Callable[[tuple[Any, ...]], dict[str, Any]]:
        lines = []
        names: dict[str, object] = {"blank": dict.fromkeys(sys.intern(row.name) for row in self._rows).copy}
        names["characters"] = _CHARACTERS
        for place, row in enumerate(self._rows):
            value = f"v[{place}]"
            if row.type.kind == "text" and row.length == 1:
                value = f"characters[{value}]"
            elif row.type.kind == "text":
                value += '.partition(b"\\0")[0].rstrip(b" ").decode("latin-1")'
            elif read := _reader(row):
                names[f"read{place}"], value = read, f"read{place}({value})"
            lines.append(f"f[{row.name!r}] = {value}")
        return unrolled("blank()", lines, names)

    def parse(self, raw: bytes) -> dict[str, Any]:
        """The rows' values. One that holds its type's `blank` is None."""
        return self._fill(self._unpack(raw))


@lru_cache(maxsize=4096)  # a market trades at few prices
def scaled(number: int, places: int) -> Decimal:
    """The exact value, without the trailing zeros that the scale would add."""
    while places and number % 10 == 0:
        number //= 10
        places -= 1
    return Decimal(number).scaleb(-places)


def _reader(row: Row) -> Callable[[Any], Any] | None:
    """What turns the stored form into the value; None where they are the same, and for text."""
    kind, places, blank = row.type.kind, row.type.scale, row.type.blank
    if kind == "text":
        return None
    if kind == "bytes":
        return bytes.hex
    if kind == "seconds_nanos":
        return lambda stored: (stored & 0xFFFFFFFF) * _NANOS + (stored >> 32)
    sign_bit = 1 << (row.length * 8 - 1) if row.type.sign_magnitude else 0
    if not (places or sign_bit or blank is not None):
        return None

    def read(stored: int) -> int | Decimal | None:
        if stored == blank:
            return None
        if stored & sign_bit:
            stored = sign_bit - stored
        return scaled(stored, places) if places else stored

    return read


def store(row: Row, value: object, encoding: Encoding, places: int) -> int | bytes:
    kind = row.type.kind
    if kind == "reserved":
        return bytes(row.length)
    if kind in ("text", "bytes"):
        spaces = kind == "text" and (row.type.pad or encoding.pad) == "space"
        return _store_bytes(row, to_text(value), b" " if spaces else b"\x00")
    if value is None or value == "":
        return row.type.blank or 0
    number = to_decimal(value)
    if number is None:
        raise BadInputError(f"{row.name} must be a number, not {to_text(value)!r}.")
    numerator, denominator = number.as_integer_ratio()
    stored, remainder = divmod(int(numerator * 10**places), denominator)
    if remainder:
        finest = f"at most {places} decimal places" if places else "whole numbers"
        raise BadInputError(f"{row.name} takes {finest}, so not {to_text(value)}.")
    bits = row.length * 8
    if kind == "seconds_nanos":
        lowest, highest = 0, (1 << 32) * _NANOS - 1
    elif kind == "int":
        lowest, highest = -(1 << bits - 1) + row.type.sign_magnitude, (1 << bits - 1) - 1
    else:
        lowest, highest = 0, (1 << bits) - 1
    if not lowest <= stored <= highest:
        limits = f"{to_text(scaled(lowest, places))} to {to_text(scaled(highest, places))}"
        raise BadInputError(f"{row.name} holds {limits}, so not {to_text(value)}.")
    if kind == "seconds_nanos":
        return stored // _NANOS | stored % _NANOS << 32
    return (1 << bits - 1) - stored if row.type.sign_magnitude and stored < 0 else stored


def _store_bytes(row: Row, text: str, pad: bytes) -> bytes:
    try:
        stored = text.encode("latin-1") if row.type.kind == "text" else bytes.fromhex(text)
    except ValueError:
        needed = "characters of one byte each" if row.type.kind == "text" else "hex digits"
        raise BadInputError(f"{row.name} takes only {needed}.") from None
    if row.type.kind == "text" and b"\x00" in stored.rstrip(b"\x00"):
        raise BadInputError(f"{row.name} cannot hold a zero byte: the text would end there.")
    if len(stored) > row.length:
        raise BadInputError(f"{row.name} holds {row.length} bytes, and the value has {len(stored)}.")
    return stored.ljust(row.length, pad)
