"""The one message type that every protocol decodes to."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from typing import Any, TypeAlias

Scalar: TypeAlias = str | int | Decimal
Value: TypeAlias = "Scalar | list[Fields]"
Fields: TypeAlias = dict[str, Value]

UNREADABLE = "Unreadable"
UNKNOWN = "Unknown"
_MAX_EXPONENT = 40  # 1e999999 is a valid Decimal that takes minutes to turn into an int


def to_decimal(value: object) -> Decimal | None:
    """The value as a number, or None where it is not one of a size that a market uses."""
    if isinstance(value, bool) or not isinstance(value, str | int | Decimal):
        return None
    try:
        number = Decimal(value)
    except InvalidOperation:
        return None
    return number if number.is_finite() and abs(number.adjusted()) <= _MAX_EXPONENT else None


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

    def get(self, name: str) -> Scalar | None:
        """A plain field, or failing that its first occurrence inside a group."""
        value = self.fields.get(name)
        if value is not None:
            return None if isinstance(value, list) else value
        for entries in self.fields.values():
            if isinstance(entries, list):
                for entry in entries:
                    for inner_name, inner in walk(entry):
                        if inner_name == name:
                            return inner
        return None

    def text(self, name: str) -> str:
        value = self.get(name)
        return value if isinstance(value, str) else to_text(value)

    def price(self, name: str) -> Decimal | None:
        return to_decimal(self.get(name))

    def number(self, name: str, default: int = 0) -> int:
        value = to_decimal(self.get(name))
        return default if value is None else int(value)

    def group(self, name: str) -> list["Message"]:
        """A group's entries, each readable like a message."""
        entries = self.fields.get(name)
        if not isinstance(entries, list):
            return []
        return [Message(self.type, self.name, entry, b"") for entry in entries]
