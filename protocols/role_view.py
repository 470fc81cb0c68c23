"""A message read by the roles of its fields, so that one piece of code can read any protocol."""

from decimal import Decimal
from functools import lru_cache
from typing import Any, TypeAlias

from protocols.message import Message, to_decimal, to_text

Quantity: TypeAlias = int | Decimal
"""Exact. A whole quantity is always an int, so it is written without a decimal point."""

NO_ID = ("", "0", "NONE")
"""What venues put in an id field that they have nothing for."""
_LONGEST_NUMBER = 40


def exact(quantity: Quantity) -> Quantity:
    """A sum of quantities, in the form that `Quantity` promises."""
    return quantity if type(quantity) is int or quantity != int(quantity) else int(quantity)


@lru_cache(maxsize=256)
def label(code: object) -> str:
    """A code's role as a blotter shows it, such as `Stop limit`. A code with no role stays as it is."""
    text = to_text(code).rpartition(".")[2]
    return text.replace("_", " ").capitalize() if len(text) > 2 and text.islower() else text


def to_quantity(value: object) -> Quantity | None:
    if type(value) is str and len(value) <= _LONGEST_NUMBER and value.isdecimal():
        return int(value)
    number = to_decimal(value)
    if number is None:
        return None
    return int(number) if number == number.to_integral_value() else number


_common_price = lru_cache(maxsize=4096)(to_decimal)  # a market trades at few prices
_common_quantity = lru_cache(maxsize=4096)(to_quantity)


class RoleView:
    """`fields` is keyed by role. A code with a role appears as that role, and any other as on the wire."""

    __slots__ = ("fields", "message", "names", "parts", "role")

    def __init__(self, message: Message, role: str, fields: dict[str, Any], names: dict[str, str]) -> None:
        self.message, self.role, self.fields = message, role, fields
        self.names = names
        """The role of each of the dictionary's fields in this view."""
        self.parts: tuple[RoleView, ...] = ()
        """For a flat layout that tells of several orders, such as the halves of a cross: one for each."""

    def text(self, role: str) -> str:
        if role not in self.fields:
            return ""
        value = self.fields[role]
        return value if type(value) is str else to_text(value)

    def price(self, role: str) -> Decimal | None:
        value = self.fields.get(role)
        if type(value) is str and len(value) <= _LONGEST_NUMBER:
            return _common_price(value)
        return value if value is None or type(value) is Decimal else to_decimal(value)

    def quantity(self, role: str) -> Quantity | None:
        value = self.fields.get(role)
        if type(value) is str and len(value) <= _LONGEST_NUMBER:
            return _common_quantity(value)
        return value if value is None or type(value) is int else to_quantity(value)

    def number(self, role: str) -> int:
        """A count or a sequence number; 0 if it is absent."""
        value = self.fields.get(role, 0)
        if type(value) is str and len(value) <= _LONGEST_NUMBER and value.isdecimal():
            return int(value)
        return value if type(value) is int else int(to_quantity(value) or 0)

    def group(self, role: str) -> list["RoleView"]:
        entries = self.fields.get(role)
        return entries if type(entries) is list else []

    def within(self, outer: "RoleView") -> "RoleView":
        """A group's entry, with the fields of the message or entry around it."""
        whole = Message(
            outer.message.type, outer.message.name, outer.message.fields | self.message.fields, b""
        )
        return RoleView(whole, outer.role, outer.fields | self.fields, outer.names)

    def name(self, role: str) -> str:
        """The dictionary's name for the field that has this role here."""
        names = [name for name, found in self.names.items() if found == role]
        return next((name for name in names if name in self.message.fields), names[0] if names else role)

    @property
    def instrument(self) -> str:
        symbol = self.text("symbol")
        return symbol if symbol not in ("", "[N/A]") else self.text("security_id")
