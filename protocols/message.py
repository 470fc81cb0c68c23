"""The one message type that every protocol decodes to."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal, InvalidOperation
from functools import lru_cache
from typing import Any, TypeAlias

Scalar: TypeAlias = str | int | Decimal
Value: TypeAlias = "Scalar | list[Fields]"
Fields: TypeAlias = dict[str, Value]
Ids: TypeAlias = frozenset[tuple[str, str]]
"""The identifiers in a message, each with its kind, such as ("order", "O17")."""

UNREADABLE = "Unreadable"
UNKNOWN = "Unknown"
_SCALARS = (str, int, Decimal)
_MAX_EXPONENT = 40  # 1e999999 is a valid Decimal that takes minutes to turn into an int


def to_decimal(value: object) -> Decimal | None:
    """The value as a number, or None where it is not one of a size that a market uses."""
    if isinstance(value, bool) or not isinstance(value, _SCALARS):
        return None
    try:
        number = Decimal(value)
    except InvalidOperation:
        return None
    return number if number.is_finite() and abs(number.adjusted()) <= _MAX_EXPONENT else None


_common_decimal = lru_cache(maxsize=4096)(to_decimal)  # a market trades at few prices


def to_text(value: object) -> str:
    if value is None:
        return ""
    return format(value, "f") if isinstance(value, Decimal) else str(value)


def walk(fields: Fields) -> Iterator[tuple[str, Scalar]]:
    """Every plain field, those inside groups included, in wire order."""
    for name, value in fields.items():
        if isinstance(value, list):
            for entry in value:
                yield from walk(entry)
        else:
            yield name, value


def _first_in_groups(fields: Fields) -> dict[str, Scalar]:
    found: dict[str, Any] = {}
    for entries in [value for value in fields.values() if type(value) is list][::-1]:
        for entry in reversed(entries):
            found |= entry
    if list in map(type, found.values()):  # groups inside groups, which need the slow way
        groups: Fields = {name: value for name, value in fields.items() if type(value) is list}
        return dict(reversed(list(walk(groups))))
    return found


def jsonable(fields: Fields) -> dict[str, Any]:
    """The fields with prices as text, so that no reader makes floats of them."""
    return {
        name: [jsonable(entry) for entry in value]
        if isinstance(value, list)
        else (to_text(value) if isinstance(value, Decimal) else value)
        for name, value in fields.items()
    }


@dataclass(slots=True)
class Message:
    """Fields hold what the wire holds: codes, not their meanings. A group is a list of entries."""

    type: str
    name: str
    fields: Fields
    raw: bytes
    problem: str | None = None
    in_groups: Mapping[str, Scalar] | None = field(default=None, init=False, repr=False, compare=False)
    """Each field's first occurrence inside a group; None until it is known."""
    shape: str = field(default="", init=False, repr=False, compare=False)
    """A codec gives one text to messages of one type with the same fields, if there are many of them.

    Decoding `raw` again then gives just these fields.
    """
    ids: Ids | None = field(default=None, init=False, repr=False, compare=False)
    """Where `Rules.ids` keeps its answer."""
    by_role: tuple[object, dict[str, Any]] | None = field(default=None, init=False, repr=False, compare=False)
    """Where `Roles.read` keeps its answer."""

    def __reduce__(self) -> tuple[Any, ...]:
        """What was worked out from the fields stays behind, since it refers to the dictionary."""
        return Message, (self.type, self.name, self.fields, self.raw, self.problem)

    def get(self, name: str) -> Scalar | None:
        """A plain field, or failing that its first occurrence inside a group."""
        value = self.fields.get(name)
        if value is not None:
            return None if isinstance(value, list) else value
        if self.in_groups is None:
            self.in_groups = _first_in_groups(self.fields)
        return self.in_groups.get(name)

    def text(self, name: str) -> str:
        value = self.fields.get(name)
        if type(value) is str:
            return value
        if type(value) is int:
            return str(value)
        value = self.get(name)
        return "" if value is None else to_text(value)

    def price(self, name: str) -> Decimal | None:
        value = self.fields.get(name)
        if type(value) is str and len(value) <= _MAX_EXPONENT:
            return _common_decimal(value)
        value = self.get(name)
        return None if value is None else to_decimal(value)

    def number(self, name: str, default: int = 0) -> int:
        value = self.fields.get(name)
        if type(value) is str and len(value) <= _MAX_EXPONENT and value.isdecimal():
            return int(value)
        if type(value) is int:
            return value
        number = to_decimal(self.get(name))
        return default if number is None else int(number)

    def group(self, name: str) -> list["Message"]:
        """A group's entries, each readable like a message."""
        entries = self.fields.get(name)
        if not isinstance(entries, list):
            return []
        return [Message(self.type, self.name, entry, b"") for entry in entries]
