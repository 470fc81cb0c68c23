"""A checklist may be a stranger's, so its expressions can only read, and not for long."""

import ast
import re
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from typing import Any

import simpleeval

from checklists.cases.values import Values
from protocols.blotter.model import Blotter

MAX_WORK = 200_000
"""Each operation counts one, and so does each item of a list and each ten characters that it handles."""
MAX_DIGITS = 100

_TEXT_METHODS = ("lower", "upper", "strip", "split", "startswith", "endswith")
_METHODS = frozenset({"get", "keys", "values", "items", "live_rows", *_TEXT_METHODS})
_OF_BLOTTER = frozenset({"orders", "quotes", "trades", "duplicates", "live_rows"})
_TOO_LARGE = 10**MAX_DIGITS
_WIDE = re.compile(r"\d{4}")


class LimitError(Exception):
    pass


class Budget:
    """Shared by an expression and the derived values that it uses."""

    def __init__(self) -> None:
        self.left = MAX_WORK

    def spend(self, value: Any) -> None:
        self.left -= 1
        if isinstance(value, str | bytes):
            self.left -= len(value) // 10
        elif isinstance(value, int | Decimal):
            if abs(value) >= _TOO_LARGE:
                raise LimitError(f"a number is over the limit of {MAX_DIGITS} digits")
        elif isinstance(value, list | tuple | set | dict) and not isinstance(value, Values):
            for item in value.items() if isinstance(value, dict) else value:
                self.spend(item)
        if self.left < 0:
            raise LimitError(f"it takes more than the limit of {MAX_WORK:,} operations")


def _places(count: Any) -> Any:
    if abs(count) > MAX_DIGITS:
        raise LimitError(f"{count} is over the limit of {MAX_DIGITS} digits")
    return count


def _sum(numbers: Iterable[Any]) -> Any:
    return sum(numbers)


def _round(number: Any, places: int | None = None) -> Any:
    return round(number) if places is None else round(number, _places(places))


def _whole(value: Any) -> int:
    return int(value)


FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{function.__name__: function for function in (min, max, abs, len, all, any, sorted)},
    "int": _whole,
    "sum": _sum,
    "round": _round,
}
_OPERATORS: dict[type, Callable[[Any, Any], Any]] = {
    **simpleeval.DEFAULT_OPERATORS,
    ast.Div: lambda left, right: Decimal(left) / Decimal(right),
    ast.Mod: lambda left, right: divmod(left, right)[1],  # and so not the formatting of text
    ast.Pow: lambda left, right: left ** _places(right),
    ast.BitOr: lambda left, right: {**left, **right} if isinstance(left, dict) else left | right,
}


class Evaluator(simpleeval.EvalWithCompoundTypes):  # type: ignore[misc]
    def __init__(self, names: Mapping[str, Any], functions: Mapping[str, Any]) -> None:
        super().__init__(_OPERATORS, functions, names)
        self.budget = Budget()

    def _eval(self, node: ast.AST) -> Any:
        if type(node) not in self.nodes:
            raise LimitError(f"{type(node).__name__} is not available in an expression")
        value = self.nodes[type(node)](node)
        self.budget.spend(value)
        return value

    def _eval_attribute(self, node: ast.Attribute) -> Any:
        owner, name = self._eval(node.value), node.attr
        if not name.startswith("_") and (name in _OF_BLOTTER or not isinstance(owner, Blotter)):
            if isinstance(owner, dict) and name in owner and name not in _METHODS:
                return owner[name]
            if not callable(owner) and (not callable(value := getattr(owner, name)) or name in _METHODS):
                return value
        raise LimitError(f".{name} is not available in an expression")

    def _eval_formattedvalue(self, node: ast.FormattedValue) -> Any:
        form = self._eval(node.format_spec) if node.format_spec else ""
        if _WIDE.search(form):
            raise LimitError("a format is over the limit of 999 characters")
        return format(self._eval(node.value), form)
