"""Comparing a message's fields with what a case wants of them."""

import operator
import re
from collections.abc import Callable, Mapping
from typing import Any

from checklists.cases.conditions import is_group, is_operator
from checklists.records import Difference
from protocols.dictionary.dictionary import Dictionary
from protocols.errors import BadInputError
from protocols.message import Fields, to_decimal, to_text, walk

ABSENT = "(absent)"
_COMPARISONS = {"above": operator.gt, "below": operator.lt, "at_least": operator.ge, "at_most": operator.le}
MAX_MATCHED = 256
_LITERAL = re.compile(r"\\.|\[\^?\]?(?:\\.|[^]\\])*\]|\(\?")


def _quick_pattern(written: str) -> re.Pattern[str]:
    """A search cannot be interrupted, so the forms that can take for ever are refused."""
    bare = _LITERAL.sub("a", written[:MAX_MATCHED])
    repeats, choices = len(re.findall(r"[*+]|\{\d*,", bare)), len(re.findall(r"[?|]", bare))
    if len(written) > MAX_MATCHED or repeats > 2 or choices > 6 or re.search(r"\)\s*[*+{]", bare):
        raise BadInputError(
            f"{written:.80} is over a pattern's limit: two of * and +, six of ? and |, no repeated group"
        )
    try:
        return re.compile(written)
    except (re.error, OverflowError) as error:
        raise BadInputError(f"{written} is not a regular expression: {error}") from None


def _describe_test(key: str, value: Any) -> str:
    if key in ("present", "absent"):
        return key
    if key == "matches":
        return "in the expected form"
    if key == "optional":
        return f"{describe(value)} (if given)"
    if key == "contains":
        return "containing " + " and ".join(f'"{to_text(each)}"' for each in _each(value))
    return f"{key.replace('_', ' ')} {describe(value)}"


def _each(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def describe(wanted: Any) -> str:
    if is_operator(wanted):
        return " and ".join(_describe_test(key, value) for key, value in wanted.items())
    if isinstance(wanted, dict):
        return f"[{', '.join(f'{name} {describe(value)}' for name, value in wanted.items())}]"
    if isinstance(wanted, list):
        return (" " if is_group(wanted) else " or ").join(map(describe, wanted))
    return to_text(wanted)


def _found(fields: Fields, name: str) -> list[Any]:
    """A field of the message itself, or else each of its occurrences inside groups."""
    return [fields[name]] if name in fields else [value for inner, value in walk(fields) if inner == name]


class Matcher:
    """`fill` turns the expressions in a wanted value into values."""

    def __init__(self, dictionary: Dictionary, fill: Callable[[Any], Any]) -> None:
        self._dictionary, self._fill = dictionary, fill

    def differences(self, wanted: Mapping[str, Any], fields: Fields) -> list[Difference]:
        return [self._difference(name, written, fields) for name, written in wanted.items()]

    def _difference(self, name: str, written: Any, fields: Fields) -> Difference:
        found = _found(fields, name)
        received = ", ".join(self._shown(name, value) for value in found[:5]) or ABSENT
        try:
            # A secret is stored as stars, so only its presence can be judged.
            secret = self._dictionary.field(name).secret and not is_operator(written)
            wanted = {"present": "true"} if secret else self._fill(written)
            matches = self._holds(name, wanted, found)
        except BadInputError as error:
            # An optional field has nothing to differ from if the earlier message lacked it too.
            optional = is_operator(written) and written.keys() == {"optional"}
            return Difference(field=name, expected=str(error), received=received, matches=optional)
        return Difference(field=name, expected=describe(wanted), received=received, matches=matches)

    def _shown(self, name: str, value: Any) -> str:
        if not isinstance(value, list):
            return self._dictionary.shown(name, value) or ABSENT
        entries = [{inner: self._shown(inner, item) for inner, item in entry.items()} for entry in value[:5]]
        return " ".join(map(describe, entries)) + (f" … {len(value)} entries" if len(value) > 5 else "")

    def _holds(self, name: str, wanted: Any, found: list[Any]) -> bool:
        if is_operator(wanted):
            return all(self._operator(name, key, value, found) for key, value in wanted.items())
        if is_group(wanted):
            entries = [entry for value in found if isinstance(value, list) for entry in value]
            return all(any(self._entry_holds(each, entry) for entry in entries) for each in wanted)
        if isinstance(wanted, list):
            return any(self._holds(name, choice, found) for choice in wanted)
        return any(self._dictionary.same(name, value, wanted) for value in found)

    def _entry_holds(self, wanted: Any, entry: Fields) -> bool:
        return isinstance(wanted, dict) and all(
            self._holds(name, value, _found(entry, name)) for name, value in wanted.items()
        )

    def _operator(self, name: str, key: str, value: Any, found: list[Any]) -> bool:
        if key == "not":
            return not self._holds(name, value, found)
        if key in ("present", "absent"):
            return any(item not in ("", []) for item in found) == (key == "present")
        if key == "optional":  # a fixed layout cannot leave a field out, and writes a blank or a zero
            return not any(found) or self._holds(name, value, found)
        if key == "contains":
            parts = [to_text(part).casefold() for part in _each(value)]
            return any(all(part in to_text(item).casefold() for part in parts) for item in found)
        if key == "entries":
            return self._holds("", value, [sum(len(item) for item in found if isinstance(item, list))])
        if key == "matches":
            return any(_quick_pattern(str(value)).search(to_text(item)[:MAX_MATCHED]) for item in found)
        bound = to_decimal(value)
        numbers = (number for item in found if (number := to_decimal(item)) is not None)
        return bound is not None and any(_COMPARISONS[key](number, bound) for number in numbers)
