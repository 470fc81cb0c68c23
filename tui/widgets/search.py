"""Which events of a journal a message pane shows, found a slice at a time."""

import re
from array import array
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass

from checklists.journal.store import Journal
from checklists.records import ATTEMPT, CONFIRM, NOTE, OVERRULE, SETTING, VERDICT
from protocols.events import FINDING, LINE, MESSAGE, NOTICE, Event
from protocols.message import to_text, walk

SHOWN_KINDS = frozenset({MESSAGE, LINE, NOTICE, ATTEMPT, VERDICT, NOTE, CONFIRM, OVERRULE, SETTING, FINDING})
_TERM = re.compile(r'(-?)(?:(\w+)=)?(?:"([^"]*)"?|(\S*))')
_SLICE, _DECODED_SLICE = 2000, 50


@dataclass(frozen=True)
class Term:
    """`word`, `Field=Value` or `gateway=name`. A leading minus turns it round, and quotes keep spaces."""

    negated: bool
    field: str
    value: str

    def holds(self, event: Event, journal: Journal, shown: Callable[[Event], str]) -> bool:
        if self.field in ("gateway", "direction"):
            return str(getattr(event, self.field)).lower().startswith(self.value)
        message = event.message
        if message is None:
            return not self.field and self.value in shown(event).lower()
        if not self.field:
            values = (to_text(value) for _, value in walk(message.fields))
            return self.value in " ".join([shown(event), message.name, *values]).lower()
        dictionary = journal.dialects[event.gateway].dictionary
        for name, value in walk(message.fields):
            spec = dictionary.described(name)
            if self.field not in (name.lower(), spec.shown_name.lower(), str(spec.tag or "")):
                continue
            if self.value.lower() in ("", spec.meaning(value).lower()):
                return True
            # Codes and ids may differ by case alone: MsgType d is not D.
            if dictionary.same(name, value, self.value):
                return True
        return False


def parse_terms(text: str) -> list[Term]:
    terms = []
    for minus, field, quoted, bare in _TERM.findall(text):
        value, field = quoted or bare, field.lower()
        if field or value:
            keeps_case = field not in ("", "gateway", "direction")
            terms.append(Term(bool(minus), field, value if keeps_case else value.lower()))
    return terms


class Search(Sequence[int]):
    """The numbers of the matching events. It works back from the newest, which are shown first."""

    def __init__(
        self,
        journal: Journal,
        shown: Callable[[Event], str],
        terms: Sequence[Term] = (),
        *,
        heartbeats: bool = True,
        without_gateways: Collection[str] = (),
        among: Sequence[int] | None = None,
    ) -> None:
        """`among` limits it to some events, and may grow, as a blotter row's list does."""
        self._journal, self._shown, self._terms = journal, shown, terms
        self._without_gateways, self._among = without_gateways, among
        self._hidden = {
            (gateway, name)
            for gateway, dialect in journal.dialects.items()
            for name, spec in dialect.dictionary.messages.items()
            if not heartbeats and spec.role in ("heartbeat", "framing")
        }
        self.older, self._newer = array("I"), array("I")
        self._low = self._high = self._total

    @property
    def _total(self) -> int:
        return self._journal.count if self._among is None else len(self._among)

    @property
    def done(self) -> bool:
        return self._low == 0 and self._high >= self._total

    @property
    def share_read(self) -> float:
        return (self._high - self._low) / max(1, self._total)

    def __len__(self) -> int:
        return len(self.older) + len(self._newer)

    def __getitem__(self, index: int) -> int:  # type: ignore[override]
        index -= len(self.older)
        return self._newer[index] if index >= 0 else self.older[-index - 1]

    def advance(self) -> None:
        """Read one more slice, which takes a few milliseconds."""
        size = _DECODED_SLICE if self._terms else _SLICE
        if self._high < self._total:
            start, self._high = self._high, min(self._high + size, self._total)
            self._newer.extend(self._matching(start, self._high))
        elif self._low:
            end, self._low = self._low, max(0, self._low - size)
            self.older.extend(reversed(list(self._matching(self._low, end))))

    def _matching(self, start: int, end: int) -> Iterator[int]:
        if self._among is None:
            left_out = self._without_gateways, self._hidden
            numbers: Sequence[int] = self._journal.numbers(start + 1, end, SHOWN_KINDS, *left_out)
        else:
            numbers = self._among[start:end]
        return filter(self._passes, numbers) if self._terms else iter(numbers)

    def _passes(self, number: int) -> bool:
        event = self._journal.event(number)
        return all(term.holds(event, self._journal, self._shown) != term.negated for term in self._terms)
