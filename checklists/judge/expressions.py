"""A checklist may be a stranger's, so its expressions can only read, and not for long."""

import ast
import re
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from functools import partial
from typing import Any, NoReturn, TypeAlias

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


_Handler: TypeAlias = Callable[[Any], Any]


class _Handlers(dict[type, _Handler]):
    """simpleeval's table of a handler for each kind of node. Each one that is put in runs through `meter`."""

    def __init__(self, meter: Callable[[_Handler, ast.AST], Any]) -> None:
        super().__init__()
        self._meter = meter

    def update(self, handlers: Mapping[type, _Handler]) -> None:  # type: ignore[override]
        """A comprehension puts in its own handler of names, and afterwards puts ours back."""
        for kind, handler in handlers.items():
            self[kind] = handler if isinstance(handler, partial) else partial(self._meter, handler)

    def __missing__(self, kind: type) -> NoReturn:
        raise LimitError(f"{kind.__name__} is not available in an expression")


class Evaluator(simpleeval.EvalWithCompoundTypes):  # type: ignore[misc]
    nodes: dict[type, _Handler]

    def __init__(self, names: Mapping[str, Any], functions: Mapping[str, Any]) -> None:
        super().__init__(_OPERATORS, functions, names)
        self.budget = Budget()
        self._entered: ast.AST | None = None
        handlers = _Handlers(self._metered)
        handlers.update(self.nodes | {ast.Attribute: self._attribute, ast.FormattedValue: self._formatted})
        self.nodes = handlers

    def _metered(self, handler: _Handler, node: ast.AST) -> Any:
        if node is self._entered:  # a comprehension passes on a name that is not its own
            return handler(node)
        self._entered = node
        try:
            value = handler(node)
        finally:
            self._entered = None
        self.budget.spend(value)
        return value

    def _value(self, node: ast.AST) -> Any:
        return self.nodes[type(node)](node)

    def _attribute(self, node: ast.Attribute) -> Any:
        owner, name = self._value(node.value), node.attr
        if not name.startswith("_") and (name in _OF_BLOTTER or not isinstance(owner, Blotter)):
            if isinstance(owner, dict) and name in owner and name not in _METHODS:
                return owner[name]
            if not callable(owner) and (not callable(value := getattr(owner, name)) or name in _METHODS):
                return value
        raise LimitError(f".{name} is not available in an expression")

    def _formatted(self, node: ast.FormattedValue) -> Any:
        form = self._value(node.format_spec) if node.format_spec else ""
        if _WIDE.search(form):
            raise LimitError("a format is over the limit of 999 characters")
        return format(self._value(node.value), form)
