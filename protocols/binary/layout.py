"""Layout files: rows of offset, length, name and type, checked against each other when they load."""

from collections import Counter
from dataclasses import replace
from functools import cached_property
from typing import Literal, NamedTuple

from pydantic import Field

from protocols.dictionary.dictionary import Dictionary
from protocols.dictionary.model import MessageSpec
from protocols.errors import BadInputError
from protocols.util.config_files import Strict
from protocols.util.text import did_you_mean

INTEGER_LENGTHS = (1, 2, 4, 8)
MAX_LAYOUT_BYTES = 65_535


class WireType(Strict):
    kind: Literal["uint", "int", "text", "bytes", "reserved", "seconds_nanos"]
    scale: int = Field(0, ge=0, le=18)
    """Implied decimal places."""
    scale_field: str | None = None
    """The field that gives the decimal places, message by message."""
    sign_magnitude: bool = False
    blank: int | None = None
    """The number that stands for no value. Such a field is left out of the decoded message."""
    pad: Literal["nul", "space"] | None = None
    """What fills unused text, where that differs from the rest of the protocol."""


class OtherForm(Strict):
    """An id that is a number in one place and text in another. It is decoded beside the field `of`."""

    of: str
    digits: str = Field(min_length=2)
    width: int = Field(0, ge=0, le=64)

    @cached_property
    def _values(self) -> dict[str, int]:
        return {digit: self.digits.index(digit) for digit in self.digits}

    def as_text(self, number: int) -> str:
        text, digits, base, number = "", self.digits, len(self.digits), int(number)
        while number > 0:
            text = digits[number % base] + text
            number //= base
        return text.rjust(self.width, digits[0])

    def as_number(self, text: str) -> int | None:
        """None where the text has a character that is no digit."""
        number, values, base = 0, self._values, len(self.digits)
        try:
            for character in text:
                number = number * base + values[character]
        except KeyError:
            return None
        return number


class Encoding(Strict):
    """The `encoding` section of a binary dictionary."""

    byte_order: Literal["little", "big"]
    pad: Literal["nul", "space"] = "nul"
    header: list[str]
    """The rows that every message starts with."""
    type_field: str
    length_field: str
    length_excludes: int = 0
    """Bytes of the message that the length field does not count."""
    max_length: int = 65_535
    constants: dict[str, str] = Field(default_factory=dict)
    """Fields that are filled in unasked."""
    start_field: str | None = None
    """A constant in the header without which the bytes are no message."""
    types: dict[str, WireType] = Field(default_factory=dict)
    blocks: dict[str, list[str]] = Field(default_factory=dict)
    """Runs of rows that several messages share. A row `offset length @Block [suffix]` places one."""
    other_forms: dict[str, OtherForm] = Field(default_factory=dict)


class Row(NamedTuple):
    offset: int
    length: int
    name: str
    type: WireType
    required: bool
    plain_name: str
    """The name before any block added a suffix. Help and codes are found under it."""


_PLAIN_KINDS = ("uint", "int", "text", "bytes", "reserved", "seconds_nanos")


def read_rows(lines: list[str], encoding: Encoding, place: str, inside: tuple[str, ...] = ()) -> list[Row]:
    """Parse rows, placing blocks, and insist that each starts where the one before it ends."""
    rows: list[Row] = []
    end = 0
    for line in lines:
        words = line.split()
        if len(words) not in (3, 4) or not (words[0].isdecimal() and words[1].isdecimal()):
            raise BadInputError(f"{place}: write {line!r} as 'offset length Name type'.")
        offset, length, name, last = int(words[0]), int(words[1]), words[2], "".join(words[3:])
        if offset != end:
            raise BadInputError(f"{place}: {name} is at offset {offset}, but the row before ends at {end}.")
        end += length
        if end > MAX_LAYOUT_BYTES:
            raise BadInputError(f"{place}: {name} ends past the limit of {MAX_LAYOUT_BYTES:,} bytes.")
        if name.startswith("@"):
            rows += _place_block(name[1:], last, offset, length, encoding, place, inside)
        else:
            wire_type = _wire_type(last or name, length, encoding, f"{place}: {name}")
            plain = name.rstrip("!")
            rows.append(Row(offset, length, plain, wire_type, name.endswith("!"), plain))
    return rows


def _place_block(
    name: str, suffix: str, offset: int, length: int, encoding: Encoding, place: str, inside: tuple[str, ...]
) -> list[Row]:
    if name not in encoding.blocks or name in inside:
        raise BadInputError(f"{place}: cannot place the block {name}.{did_you_mean(name, encoding.blocks)}")
    rows = read_rows(encoding.blocks[name], encoding, f"{place}: block {name}", (*inside, name))
    if (actual := sum(row.length for row in rows)) != length:
        raise BadInputError(f"{place}: the block {name} has {actual} bytes, not {length}.")
    return [row._replace(offset=row.offset + offset, name=row.name + suffix) for row in rows]


def _wire_type(word: str, length: int, encoding: Encoding, place: str) -> WireType:
    wire_type = encoding.types.get(word)
    if wire_type is None:
        if word not in _PLAIN_KINDS:
            mend = did_you_mean(word, [*_PLAIN_KINDS, *encoding.types])
            raise BadInputError(f"{place}: {word} is not a known type.{mend}")
        wire_type = WireType.model_validate({"kind": word})
    allowed = {"uint": INTEGER_LENGTHS, "int": INTEGER_LENGTHS, "seconds_nanos": (8,)}.get(wire_type.kind)
    if length < 1 or (allowed and length not in allowed):
        raise BadInputError(f"{place}: a {word} cannot be {length} bytes long.")
    return wire_type


def message_rows(spec: MessageSpec, encoding: Encoding, dictionary: Dictionary) -> list[Row]:
    """A framing message, such as a packet header, stands alone; any other follows the common header."""
    place = f"{dictionary.title}: messages.{spec.name}"
    rows = read_rows([*([] if spec.role == "framing" else encoding.header), *spec.layout], encoding, place)
    if (total := sum(row.length for row in rows)) != spec.length:
        raise BadInputError(f"{place}: the rows add up to {total} bytes, but length is {spec.length}.")
    for name, count in Counter(row.name for row in rows if row.type.kind != "reserved").items():
        if count > 1 or not name.isidentifier() or name.startswith("_"):
            raise BadInputError(f"{place}: {name} must be one word, and stand once in the message.")
    for row in rows:
        if row.name not in dictionary.fields and (plain := dictionary.fields.get(row.plain_name)):
            dictionary.fields[row.name] = replace(plain, name=row.name)
    return rows
