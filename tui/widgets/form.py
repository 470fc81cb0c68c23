"""A message's fields as the rows of a form."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from rich.text import Text

from checklists.composer.field_paths import Place, Tree, leaves, plain_name
from protocols.dictionary.dictionary import Dictionary
from protocols.dictionary.model import Member
from protocols.message import Fields, to_text
from tui.theme import ID, IN, MUTED, WARN, fitted, line
from tui.widgets.rows import Rows


class Slot(NamedTuple):
    place: Place
    member: Member

    @property
    def name(self) -> str:
        return self.member.name


def _holder(fields: Mapping[str, Any], place: Place) -> Any:
    """The entry that holds the field at `place`."""
    holder: Any = fields
    try:
        for part in place[:-1]:
            holder = holder[part]
    except (KeyError, IndexError, TypeError):
        return {}
    return holder if isinstance(holder, dict) else {}


class FormRows(Rows, can_focus=False):
    """Required fields come first, then those that start with a value, then the rest."""

    empty = "This message has no fields."

    def __init__(
        self, dictionary: Dictionary, message: str, fields: Tree, defining: Collection[str] = ()
    ) -> None:
        """`defining` are the fields that make the message the one that a case asks for."""
        super().__init__()
        self._dictionary, self.fields, self._defining = dictionary, fields, defining
        self.sent: Fields = {}
        """The fields of the preview, which has the values of expressions and the session's own."""
        self._first = dict(leaves(fields))
        members = self._with_extras(dictionary.message(message).fields, fields)
        self._members = sorted(
            members,
            key=lambda m: (
                not m.required,
                m.name not in fields,
                bool(m.members),
                not (m.required or self._is_sum(m.name)),
            ),
        )
        self._open: set[Place] = {
            place[:end]
            for place in self._first
            if self._is_sum(str(place[-1]))
            for end in range(1, len(place), 2)
        }
        self.slots = list(self._slots(self._members, fields, ()))

    def _is_sum(self, name: str) -> bool:
        return self._dictionary.field(name).type in ("qty", "price")

    @property
    def first_price(self) -> Place | None:
        """Or with no price, the first size."""
        sums = [slot for slot in self.slots if self._is_sum(slot.name) and self.value(slot)]
        sums.sort(key=lambda slot: self._dictionary.field(slot.name).type != "price")
        return sums[0].place if sums else None

    def _with_extras(self, members: Sequence[Member], fields: Tree) -> list[Member]:
        listed = {member.name for member in members}
        extras = (name for name in fields if name not in listed)
        return [*members, *(Member(name=name, members=self._dictionary.field(name).group) for name in extras)]

    def _slots(self, members: Sequence[Member], fields: Tree, above: Place) -> Iterator[Slot]:
        for member in self._with_extras(members, fields):
            yield Slot(place := (*above, member.name), member)
            entries = fields.get(member.name)
            for number, entry in enumerate(
                entries if place in self._open and isinstance(entries, list) else ()
            ):
                yield from self._slots(member.members, entry, (*place, number))

    def lay_out(self, place: Place | None = None) -> None:
        """Call after groups or fields come or go. The cursor goes to `place`, or to what starts with it."""
        self.slots = list(self._slots(self._members, self.fields, ()))
        self.set_count(len(self.slots))
        found = (
            index for index, slot in enumerate(self.slots) if place and slot.place[: len(place)] == place
        )
        self.point_at(next(found, max(self.cursor, 0)))

    @property
    def slot(self) -> Slot | None:
        return self.slots[self.cursor] if self.cursor >= 0 else None

    def value(self, slot: Slot) -> Any:
        return _holder(self.fields, slot.place).get(slot.name, "")

    def put(self, slot: Slot, value: Any) -> None:
        _holder(self.fields, slot.place)[slot.name] = value

    def is_group(self, slot: Slot) -> bool:
        return bool(slot.member.members) or isinstance(self.value(slot), list)

    @property
    def group(self) -> Slot | None:
        """The group that the cursor is on, or in."""
        slot = self.slot
        if slot is None or self.is_group(slot):
            return slot
        return next((each for each in self.slots if each.place == slot.place[:-2]), None)

    def fold(self, *, opened: bool) -> None:
        if group := self.group:
            (self._open.add if opened else self._open.discard)(group.place)
            self.lay_out(group.place)

    def add_entry(self) -> None:
        if group := self.group:
            entries: list[Tree] = [*(self.value(group) or []), {}]
            self.put(group, entries)
            self._open.add(group.place)
            self.lay_out((*group.place, len(entries) - 1))

    def remove_entry(self) -> None:
        """The entry that the cursor is in, or from the group's own row, its last."""
        if (group := self.group) and self.slot and (entries := self.value(group)):
            del entries[-1 if group == self.slot else self.slot.place[-2]]
            self.lay_out(group.place)

    def row(self, index: int, width: int) -> Text:
        slot = self.slots[index]
        defines = len(slot.place) == 1 and slot.name in self._defining
        return line(self._row(slot), ("  defines the case" if defines else "", IN))

    def _row(self, slot: Slot) -> Text:
        value, spec = self.value(slot), self._dictionary.field(plain_name(slot.name))
        entry = "".join(f"  {part + 1}·" for part in slot.place if isinstance(part, int))
        label = line(
            ("! " if slot.member.required else "  ", WARN),
            (
                fitted(entry + self._dictionary.spelling(slot.name), 28) + " ",
                "" if value or slot.member.required else MUTED,
            ),
        )
        if self.is_group(slot):
            firsts = ", ".join(to_text(next(iter(each.values()), "")) for each in value or ())
            mark, count = "▾" if slot.place in self._open else "▸", len(value or ())
            return line(
                label, (f"{mark} {count} {'entry' if count == 1 else 'entries'}", IN), (f"  {firsts}", MUTED)
            )
        sent = _holder(self.sent, slot.place).get(slot.name)
        if spec.secret:
            return line(label, "*" * len(value or to_text(sent)))
        if not value:
            return line(
                label, (f"{self._dictionary.shown(slot.name, sent)}  filled in" if sent else "", MUTED)
            )
        if value.startswith("$") and not value.startswith("$$"):
            return line(label, (to_text(sent), ID), (f"  {value}", MUTED))
        was, code = self._first.get(slot.place, ""), to_text(spec.wire_value(value))
        return line(
            label,
            (value, "bold" if value == was else f"bold {WARN}"),
            (f"  {code}" if code != value else f"  {spec.meaning(value)}".rstrip(), IN),
            (f"  was {was}" if was and value != was else "", MUTED),
        )
