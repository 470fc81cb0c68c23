"""A message's present layout, as the rows of a table or as an override to start from."""

from collections.abc import Iterator, Sequence
from typing import Any

import yaml

from protocols.binary.codec import BinaryCodec
from protocols.binary.layout import Encoding, Row
from protocols.dialect import Dialect
from protocols.dictionary.dictionary import Dictionary
from protocols.dictionary.model import Member, MessageSpec

NESTED = "→ "
"""Stands before a field's name once for each group that it is in."""


def layout_table(dialect: Dialect, spec: MessageSpec) -> list[list[str]]:
    """With its headings first."""
    dictionary, codec = dialect.dictionary, dialect.codec
    if isinstance(codec, BinaryCodec):
        rows = [
            [str(row.offset), str(row.length), row.name, type_word(row, codec.encoding), _yes(row.required)]
            for row in codec.layouts[spec.name].rows
        ]
        return [["Offset", "Length", "Name", "Type", "Required"], *rows]
    if dictionary.is_fix:
        return [["Tag", "Name", "Required"], *_fix_rows(dictionary, spec.fields, 0)]
    return [
        ["Tag", "Name", "Required"],
        *(_numbered_row(*row) for row in numbered_rows(dictionary, spec.layout)),
    ]


def layout_override(dialect: Dialect, spec: MessageSpec) -> dict[str, Any]:
    layout: dict[str, Any] = {"source": spec.source}
    if dialect.dictionary.is_fix:
        layout["fields"] = written_members(spec.fields)
    else:
        layout |= {**({"length": spec.length} if spec.length is not None else {}), "layout": spec.layout}
    return {"messages": {spec.name: layout}}


def override_text(override: dict[str, Any]) -> str:
    return yaml.safe_dump(override, sort_keys=False, allow_unicode=True, width=110)


def written_members(members: Sequence[Member]) -> list[Any]:
    names = ((member.name + "!" * member.required, member.members) for member in members)
    return [{name: written_members(inner)} if inner else name for name, inner in names]


def type_word(row: Row, encoding: Encoding) -> str:
    return next((word for word, each in encoding.types.items() if each is row.type), row.type.kind)


def numbered_rows(dictionary: Dictionary, layout: Sequence[str]) -> Iterator[tuple[str, str]]:
    """For a protocol whose fields are numbered message by message: each number and name, blocks placed."""
    for row in layout:
        if row.startswith("@"):
            yield from numbered_rows(dictionary, dictionary.encoding["blocks"][row[1:]])
        else:
            number, name = row.split()
            yield number, name


def _numbered_row(number: str, name: str) -> list[str]:
    return [number, name.rstrip("!"), _yes(name.endswith("!"))]


def _fix_rows(dictionary: Dictionary, members: Sequence[Member], depth: int) -> Iterator[list[str]]:
    for member in members:
        spec = dictionary.field(member.name)
        yield [str(spec.tag), NESTED * depth + spec.shown_name, _yes(member.required)]
        yield from _fix_rows(dictionary, member.members, depth + 1)


def _yes(required: bool) -> str:
    return "Y" if required else "N"
