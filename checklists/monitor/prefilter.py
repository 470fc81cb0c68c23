"""A quick filter before the judge: which of the messages that a checklist's cases name an event could be."""

import json
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from checklists.judge.field_match import Matcher
from protocols.dialect import Dialect
from protocols.events import ConnectionEvent, Event
from protocols.message import Fields, Message, walk


@dataclass(frozen=True)
class Pattern:
    """What can be asked of one event alone. The judge asks the rest: ids, order, expressions."""

    gateway: str
    direction: str
    """Empty for a change of the connection, whose state is then in `names`."""
    names: frozenset[str]
    conditions: frozenset[tuple[str, str]] = frozenset()
    """Each field with what is wanted of it, as JSON."""
    refused: bool = False

    def implies(self, other: "Pattern") -> bool:
        """Whether an event that fits this one may, for that alone, fit the other."""
        same_way = (self.gateway, self.direction) == (other.gateway, other.direction)
        narrower = self.conditions >= other.conditions and self.refused >= other.refused
        return same_way and narrower and not self.names.isdisjoint(other.names)


class _MessageFilter:
    """The patterns of one kind of message. Traffic repeats its codes, so each value is judged once."""

    def __init__(self, dialect: Dialect, patterns: Mapping[Pattern, int]) -> None:
        self._dialect, self._patterns = dialect, patterns
        self._matcher = Matcher(dialect.dictionary, lambda wanted: wanted)
        self._conditions: dict[str, dict[str, Any]] = defaultdict(dict)
        for pattern in patterns:
            for name, wanted in pattern.conditions:
                self._conditions[name][wanted] = json.loads(wanted)
        self._asks_refusal = any(pattern.refused for pattern in patterns)
        self._met = lru_cache(maxsize=1024)(self._conditions_met)
        self._fitting = lru_cache(maxsize=1024)(self._patterns_met)

    def fits(self, message: Message) -> int:
        fields, inner = message.fields, None
        met = []
        for name in self._conditions:
            value = fields.get(name)
            if isinstance(value, list):
                met.append(self._judged(name, fields))
            elif value is not None:
                met.append(self._met(name, (value,)))
            else:
                if inner is None:
                    inner = list(walk({key: item for key, item in fields.items() if isinstance(item, list)}))
                met.append(self._met(name, tuple(item for key, item in inner if key == name)))
        return self._fitting(tuple(met), self._asks_refusal and bool(self._dialect.rules.refusal(message)))

    def _conditions_met(self, name: str, values: tuple[Any, ...]) -> frozenset[tuple[str, str]]:
        return self._judged(name, {"": [{name: value} for value in values]})

    def _judged(self, name: str, fields: Fields) -> frozenset[tuple[str, str]]:
        wanted = self._conditions[name].items()
        return frozenset(
            (name, text) for text, one in wanted if self._matcher.differences({name: one}, fields)[0].matches
        )

    def _patterns_met(self, met: tuple[frozenset[tuple[str, str]], ...], refused: bool) -> int:
        held = frozenset[tuple[str, str]]().union(*met)
        return sum(
            bit for one, bit in self._patterns.items() if one.conditions <= held and one.refused <= refused
        )


class Patterns:
    """A set of patterns is an int, with one bit for each."""

    def __init__(self, dialects: Mapping[str, Dialect]) -> None:
        self._dialects = dialects
        self._bits: dict[Pattern, int] = {}
        self._filters: dict[tuple[str, str, str], _MessageFilter] = {}

    def bits(self, patterns: set[Pattern]) -> int:
        return sum(self._bits.setdefault(pattern, 1 << len(self._bits)) for pattern in patterns)

    def fitting(self, event: Event) -> int:
        if isinstance(event, ConnectionEvent):
            return sum(self._of(event.gateway, "", event.state).values())
        if event.message is None:
            return 0
        key = event.gateway, event.direction, event.message.name
        if key not in self._filters:
            self._filters[key] = _MessageFilter(self._dialects[event.gateway], self._of(*key))
        return self._filters[key].fits(event.message)

    def _of(self, gateway: str, direction: str, name: str) -> dict[Pattern, int]:
        return {
            pattern: bit
            for pattern, bit in self._bits.items()
            if (pattern.gateway, pattern.direction) == (gateway, direction) and name in pattern.names
        }
