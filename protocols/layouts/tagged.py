"""A table of tags and names, as an override of a FIX message or of one whose fields are numbered."""

from collections.abc import Sequence
from typing import Any

from protocols.dictionary.dictionary import Dictionary
from protocols.dictionary.fallback import standard_field
from protocols.dictionary.model import Member, MessageSpec
from protocols.layouts.present import numbered_rows, written_members
from protocols.layouts.printed import Correction, Printed, by_spelling, spelling_key

_ENVELOPE_TAGS = (8, 9, 35, 10)


def fix_correction(dictionary: Dictionary, spec: MessageSpec, rows: Sequence[Printed]) -> Correction:
    header = {dictionary.field(member.name).tag for member in dictionary.header}
    described: dict[str, Any] = {}
    top = Member(spec.name)
    path, today = [top], [Member(spec.name, members=spec.fields)]
    marked = any(row.depth for row in rows)
    for row in rows:
        tag = row.number("tag")
        if tag is None or tag in header or tag in _ENVELOPE_TAGS:
            continue
        name = dictionary.known_as(str(tag)) or ""
        if name not in dictionary.fields:
            name = known.name if (known := standard_field(str(tag))) else row.field_name
            name = f"{name}_{tag}" if name in dictionary.fields or name in described else name
            described |= {} if known and known.name == name else {name: {"tag": tag}}
        # A table that does not mark its groups has those that the message has today.
        holders = (depth for depth in range(len(today))[::-1] if _member(today[depth], name))
        depth = row.depth if marked else next(holders, 0)
        if depth >= len(path):
            raise row.refusal(f"{row.name} is marked as in a group, but no count stands before it")
        present = _member(today[depth], name) or Member(name, members=dictionary.field(name).group)
        member = Member(name, present.required if row.required is None else row.required)
        path[depth].members.append(member)
        path[depth + 1 :], today[depth + 1 :] = [member], [present]
    message = {"source": "spec", "fields": written_members(top.members)}
    return Correction({**({"fields": described} if described else {}), "messages": {spec.name: message}}, [])


def _member(group: Member, name: str) -> Member | None:
    return next((member for member in group.members if member.name == name), None)


def numbered_correction(dictionary: Dictionary, spec: MessageSpec, rows: Sequence[Printed]) -> Correction:
    required = {name[:-1] for _, name in numbered_rows(dictionary, spec.layout) if name.endswith("!")}
    known, lines, described = by_spelling(dictionary.fields), [], dict[str, Any]()
    for row in rows:
        if (number := row.number("tag")) is None:
            raise row.refusal(f"{row.name} has no number")
        name = (
            row.name if row.name in dictionary.fields else known.get(spelling_key(row.name), row.field_name)
        )
        described |= {} if name in dictionary.fields else {name: {"type": "text"}}
        lines.append(f"{number} {name}{'!' * (name in required if row.required is None else row.required)}")
    message = {"source": "spec", "layout": lines}
    return Correction({**({"fields": described} if described else {}), "messages": {spec.name: message}}, [])
