"""Fields with their groups, addressed by place."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeAlias

from checklists.cases.model import Expect, Send
from protocols.dictionary.dictionary import Dictionary
from protocols.message import to_text

Place: TypeAlias = tuple[str | int, ...]
"""A field's name, after the group and the entry that hold it: `("NoPartyIDs", 0, "PartyID")`."""
Tree: TypeAlias = dict[str, Any]
_OWN_KEYS = {field.alias or name for model in (Send, Expect) for name, field in model.model_fields.items()}
_OWN_KEYS |= {"template", "pattern", "only", "all", "one_of", "sequence", "action"}


def leaves(fields: Mapping[str, Any], above: Place = ()) -> Iterator[tuple[Place, Any]]:
    for name, value in fields.items():
        if isinstance(value, list):
            for number, entry in enumerate(value):
                yield from leaves(entry, (*above, name, number))
        else:
            yield (*above, name), value


def mapped(fields: Mapping[str, Any], change: Callable[[str, Any], Any]) -> Tree:
    """A copy with each plain field changed. One that comes out empty is left out."""
    changed = {
        name: [mapped(entry, change) for entry in value] if isinstance(value, list) else change(name, value)
        for name, value in fields.items()
    }
    return {name: value for name, value in changed.items() if value not in ("", None, [])}


def beside_keys(fields: Tree) -> Tree:
    """Fields as a step writes them, beside its own keys unless they share a name with one."""
    clashing = {name: fields[name] for name in fields if name in _OWN_KEYS}
    return {name: fields[name] for name in fields if name not in clashing} | (
        {"fields": clashing} if clashing else {}
    )


def label_of(place: Place) -> str:
    """A field of a group's second entry reads `2·PartyID`."""
    return "".join(f"{part + 1}·" for part in place if isinstance(part, int)) + str(place[-1])


def plain_name(name: str) -> str:
    """A FIX tag that comes twice is decoded as `Name#12`."""
    return name.partition("#")[0]


def literal(text: str) -> str:
    """Text as a case must write it, so that it is not taken for an expression."""
    return f"${text}" if text.startswith("$") else text


def written(dictionary: Dictionary, name: str, value: object) -> str:
    """A value as a person writes it: a code by its meaning, and a price without a tail of zeros."""
    spec = dictionary.field(name)
    wire = "" if value is None else spec.wire_value(value)
    text = to_text(wire)
    if (code := spec.codes.get(text)) and spec.wire_value(code.name) == text:
        return code.name
    return literal(text.rstrip("0").rstrip(".") if "." in text and not isinstance(wire, str) else text)
