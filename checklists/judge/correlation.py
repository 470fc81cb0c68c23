"""The orders, quotes and requests that a case has named, and which messages concern them."""

import json
from collections.abc import Set
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Self, TypeAlias

from checklists.cases.values import Values
from protocols.dictionary.dictionary import Dictionary
from protocols.message import Fields, to_decimal, to_text

Ids: TypeAlias = Set[tuple[str, str]]


def readable(fields: Fields, dictionary: Dictionary) -> Values:
    """A field inside a group can also be read directly, as its first occurrence."""
    values = Values()
    for name, value in fields.items():
        spec = dictionary.fields.get(name)
        if isinstance(value, list):
            values[name] = [readable(entry, dictionary) for entry in value]
            for entry in values[name]:
                values.update({inner: item for inner, item in entry.items() if inner not in values})
        elif spec and (code := spec.codes.get(to_text(value))):
            values[name] = code.name
        elif spec and spec.numeric and isinstance(value, str) and (number := to_decimal(value)) is not None:
            values[name] = number if spec.type == "price" or number != int(number) else int(number)
        else:
            values[name] = value
    return values


def kinds(ids: Ids) -> set[str]:
    return {kind for kind, _ in ids}


@dataclass
class Ref:
    values: Values = field(default_factory=Values)
    ids: set[tuple[str, str]] = field(default_factory=set)
    sent_kinds: set[str] = field(default_factory=set)
    follows: set[str] = field(default_factory=set)
    """The gateways whose reports update `values`. A ref to a received message keeps that message's."""
    entered: Values = field(default_factory=Values)
    """The fields as the firm sent them, with its accepted amendments and nothing that reports added."""
    amendment: Values | None = None
    """One that the venue has yet to answer."""

    @classmethod
    def of_request(cls, values: Values, gateway: str) -> Self:
        return cls(values, follows={gateway}, entered=Values(values))

    def amended(self) -> None:
        """The venue has accepted the pending amendment."""
        self.entered, self.amendment = Values(self.entered | (self.amendment or {})), None

    def add_request(self, ids: Ids) -> None:
        self.ids |= ids
        self.sent_kinds |= kinds(ids)

    def ties(self, ids: Ids, all_sent: Ids) -> bool:
        """An id is shared, and no id of a kind that we sent contradicts it."""
        return not self.ids.isdisjoint(ids) and not (kinds(ids) & self.sent_kinds) - kinds(
            ids & (self.ids | all_sent)
        )

    def learn(self, ids: Ids) -> None:
        """Only new kinds: a fill may also name the other side's order."""
        known = kinds(self.ids)
        self.ids |= {each for each in ids if each[0] not in known}

    def update(self, values: Values) -> None:
        # Fixed layouts fill the fields that do not apply with blanks and zero prices.
        for name, value in values.items():
            if name not in self.values or not (value == "" or (isinstance(value, Decimal) and not value)):
                self.values[name] = value

    def stored(self) -> str:
        parts = [self.values, sorted(self.ids), sorted(self.sent_kinds), sorted(self.follows), self.entered]
        return json.dumps(parts, default=lambda number: {"$": str(number)})

    @classmethod
    def restored(cls, text: str) -> Self:
        values, ids, sent_kinds, follows, *entered = json.loads(
            text, object_hook=lambda data: Decimal(data["$"]) if "$" in data else Values(data)
        )
        return cls(values, {(kind, value) for kind, value in ids}, set(sent_kinds), set(follows), *entered)
