"""Two messages side by side."""

from dataclasses import dataclass
from typing import Any

from checklists.composer.field_paths import Place, label_of, leaves
from checklists.journal.store import Journal
from protocols.events import Event
from protocols.message import to_text


@dataclass(frozen=True)
class FieldPair:
    label: str
    left: str | None
    right: str | None
    """None where the message lacks the field."""
    same: bool


def _fields(journal: Journal, event: Event) -> dict[Place, tuple[object, str]]:
    assert event.message
    dictionary = journal.dialects[event.gateway].dictionary

    def shown(name: str, value: Any) -> str:
        spec = dictionary.field(name)
        return (
            f"{to_text(value)} {spec.meaning(value)}".rstrip()
            if spec.codes
            else dictionary.shown(name, value)
        )

    return {place: (value, shown(str(place[-1]), value)) for place, value in leaves(event.message.fields)}


def compare(journal: Journal, left: Event, right: Event) -> list[FieldPair]:
    """Fields pair by name, and a group's entries by their order. 9.5 is the same price as 9.50."""
    ours, theirs = _fields(journal, left), _fields(journal, right)
    dictionary, pairs = journal.dialects[left.gateway].dictionary, []
    for place in {**ours, **theirs}:
        one, other = ours.get(place), theirs.get(place)
        same = bool(one and other and dictionary.same(str(place[-1]), one[0], other[0]))
        pairs.append(FieldPair(label_of(place), one[1] if one else None, other[1] if other else None, same))
    return pairs
