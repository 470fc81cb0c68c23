"""The numbered fields of an EMAPI message, and how each one's value is written."""

import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from functools import lru_cache, partial
from typing import Any, NamedTuple

from pydantic import Field

from protocols.binary.layout import Encoding
from protocols.binary.values import scaled
from protocols.dictionary.definition import MAX_GROUP_DEPTH
from protocols.dictionary.dictionary import Dictionary
from protocols.dictionary.model import FieldSpec, Member
from protocols.errors import BadInputError
from protocols.message import Scalar, to_decimal, to_text
from protocols.util.text import did_you_mean
from protocols.venues.burgundy.tagwire import EMPTY, escape, unescape

_LONG = range(-(2**63), 2**63)
_INTEGER = re.compile(r"-?[0-9]{1,19}")
_ROW = re.compile(r"([0-9]{1,9}) +(\w+)(!?)")


class EmapiEncoding(Encoding):
    """`header` is the frame's. A block is rows of `number name`; one named like a field is its entry."""

    reference_field: str
    price_places: int = Field(ge=0, le=12)
    quantity_places: int = Field(ge=0, le=12)
    integer_arrays: list[str] = Field(default_factory=list)
    """Shown and typed as numbers with spaces between."""


class Slot(NamedTuple):
    number: str
    name: str
    read: Callable[[str], Scalar]
    """Raises ValueError for text that the field's type cannot hold."""
    write: Callable[[Any], str]
    entry: "Layout | None"


class Layout:
    def __init__(
        self, name: str, rows: list[str], encoding: EmapiEncoding, dictionary: Dictionary, depth: int = 0
    ) -> None:
        self.name = name
        self.by_number: dict[str, Slot] = {}
        self.members: list[Member] = []
        place = f"{dictionary.title}: {name}"
        if depth > MAX_GROUP_DEPTH:
            raise BadInputError(f"{place}: groups are nested deeper than the limit of {MAX_GROUP_DEPTH}.")
        for row in (inner for written in rows for inner in _placed(written, encoding, place)):
            if not (found := _ROW.fullmatch(row)):
                raise BadInputError(f"{place}: write {row!r} as 'number name'.")
            number, field, required = found.groups()
            if field not in dictionary.fields:
                mend = did_you_mean(field, dictionary.fields) or " Add it under fields."
                raise BadInputError(f"{place}: {field} is not a known field.{mend}")
            if number in self.by_number or any(member.name == field for member in self.members):
                raise BadInputError(f"{place}: {row!r} repeats a number or a name.")
            block = encoding.blocks.get(field)
            entry = None if block is None else Layout(field, block, encoding, dictionary, depth + 1)
            self.by_number[number] = Slot(number, field, *_forms(dictionary.fields[field], encoding), entry)
            inner = entry.members if entry else []
            self.members.append(Member(name=field, required=bool(required), members=inner))
        self.by_name = {slot.name: slot for slot in self.by_number.values()}

    def write(self, fields: Mapping[str, Any], skip: frozenset[str] = frozenset()) -> str:
        """A field that the layout lacks can be sent by its number."""
        parts = [
            f"{number}={self._entries(entry, value) if entry else write(value)}"
            for number, name, _, write, entry in self.by_name.values()
            if (value := fields.get(name)) is not None and (type(value) is not str or value)
        ]
        if extra := fields.keys() - self.by_name.keys() - skip:
            parts += [self._extra(name, value) for name, value in fields.items() if name in extra and value]
        return f"[{'|'.join(parts)}]"

    def _extra(self, name: str, value: object) -> str:
        if not _ROW.fullmatch(f"{name} _"):
            raise BadInputError(f"{self.name} has no field {name}.{did_you_mean(name, self.by_name)}")
        if name in self.by_number:
            raise BadInputError(f"Field {name} of {self.name} is {self.by_number[name].name}. Use its name.")
        return f"{name}={escape(to_text(value))}"

    @staticmethod
    def _entries(entry: "Layout", entries: object) -> str:
        if not isinstance(entries, list) or not all(isinstance(one, Mapping) for one in entries):
            raise BadInputError(f"{entry.name} is a list of entries, each with {', '.join(entry.by_name)}.")
        return f"[{'|'.join(map(entry.write, entries))}]" if entries else EMPTY


def _placed(row: str, encoding: EmapiEncoding, place: str) -> list[str]:
    if not row.startswith("@"):
        return [row]
    if row[1:] not in encoding.blocks:
        raise BadInputError(f"{place}: there is no block {row[1:]}.{did_you_mean(row[1:], encoding.blocks)}")
    return encoding.blocks[row[1:]]


def _forms(spec: FieldSpec, encoding: EmapiEncoding) -> tuple[Callable[[str], Scalar], Callable[[Any], str]]:
    if spec.name in encoding.integer_arrays:
        return unescape, partial(_write_array, spec)
    if spec.codes.keys() == {"T", "F"}:
        return (lambda text: "F" if text == EMPTY else text), partial(_write_boolean, spec)
    if not spec.numeric:
        return unescape, partial(_write_text, spec)
    places = {"price": encoding.price_places, "qty": encoding.quantity_places}.get(spec.type, 0)
    # Prices, sizes and codes repeat, and converting them is most of the cost of a message.
    read = lru_cache(1024)(partial(_read_number, places, spec.type == "price"))
    write = partial(_write_number, spec, places)
    remembered = lru_cache(1024, typed=True)(write)

    def write_quickly(value: Any) -> str:
        try:
            return remembered(value)
        except TypeError:  # it cannot be hashed, so it is no number and will be refused
            return write(value)

    return read, write_quickly


def _write_text(spec: FieldSpec, value: object) -> str:
    if type(value) is str and not spec.codes:
        return value if value.isalnum() else escape(value)
    return escape(to_text(spec.wire_value(value)))


def _read_number(places: int, price: bool, text: str) -> int | Decimal:
    if not _INTEGER.fullmatch(text):
        raise ValueError(text)
    whole, rest = divmod(int(text), 10**places)
    return scaled(int(text), places) if price or rest else whole


def _write_number(spec: FieldSpec, places: int, value: object) -> str:
    if type(value) is int:
        stored = value * 10**places
    else:
        number = to_decimal(spec.wire_value(value))
        if number is None:
            choices = "".join(f", {code.name}" for code in spec.codes.values())
            raise BadInputError(f"{spec.name} must be a number{choices}, not {to_text(value)!r}.")
        numerator, denominator = number.as_integer_ratio()
        stored, rest = divmod(numerator * 10**places, denominator)
        if rest:
            raise BadInputError(f"{spec.name} takes at most {places} decimal places, so not {value}.")
    if stored not in _LONG:
        raise BadInputError(f"{spec.name} cannot hold {value}: it does not fit in 64 bits.")
    return str(stored)


def _write_boolean(spec: FieldSpec, value: object) -> str:
    letter = {"t": "T", "true": "T", "f": "F", "false": "F"}.get(str(value).lower())
    if letter is None:
        raise BadInputError(f"{spec.name} is True or False, not {to_text(value)!r}.")
    return letter


def _write_array(spec: FieldSpec, value: object) -> str:
    return f"[{'|'.join(_write_number(spec, 0, word) for word in to_text(value).split())}]"
