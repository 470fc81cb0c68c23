"""A specification's table as an override, with a preview of what it changes."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from protocols.binary.codec import BinaryCodec
from protocols.dialect import load_dialect
from protocols.layouts.binary import binary_correction
from protocols.layouts.present import NESTED, layout_table, override_text
from protocols.layouts.printed import printed_rows
from protocols.layouts.tagged import fix_correction, numbered_correction
from protocols.util.config_files import parse_yaml
from protocols.util.tables import Sheet


class Preview(NamedTuple):
    override: str
    """As YAML. It has been loaded once, so it is known to load."""
    changes: list[str]
    remarks: list[str]


def corrected(
    protocol: str, overrides: Mapping[str, dict[str, Any]], message: str, sheets: Sequence[Sheet]
) -> Preview:
    dialect = load_dialect(protocol, overrides)
    dictionary, spec = dialect.dictionary, dialect.dictionary.message(message)
    if isinstance(dialect.codec, BinaryCodec):
        rows, left_out = printed_rows(sheets, ["name"], spec.name)
        override, remarks = binary_correction(dialect.codec, spec, rows)
    else:
        correct = fix_correction if dictionary.is_fix else numbered_correction
        rows, left_out = printed_rows(sheets, ["name", "tag"], spec.name)
        override, remarks = correct(dictionary, spec, rows)
    text, origin = override_text(override), f"the layout made from {sheets[0].origin}"
    after = load_dialect(protocol, {**overrides, origin: parse_yaml(text, origin)})
    tables = layout_table(dialect, spec), layout_table(after, after.dictionary.message(spec.name))
    changes = list(_changes(*map(_by_name, tables)))
    if (length := after.dictionary.message(spec.name).length) != spec.length:
        changes.append(f"~ The message has {length} bytes, not {spec.length}.")
    return Preview(text, changes, [*left_out, *remarks])


def _by_name(table: list[list[str]]) -> dict[str, dict[str, str]]:
    rows = (dict(zip(map(str.lower, table[0]), row, strict=True)) for row in table[1:])
    return {
        row.pop("name").replace(NESTED, "in a group: ", 1).replace(NESTED, ""): row
        for row in rows
        if row.get("type") != "reserved"
    }


def _changes(before: dict[str, dict[str, str]], after: dict[str, dict[str, str]]) -> Iterator[str]:
    for name, row in after.items():
        if name not in before:
            yield f"+ {name}: {', '.join(f'{key} {value}' for key, value in row.items())}"
        elif moved := [
            f"{key} {before[name][key]} → {value}" for key, value in row.items() if value != before[name][key]
        ]:
            yield f"~ {name}: {', '.join(moved)}"
    yield from (
        f"- {name}: not in the table, so a case that uses it will fail"
        for name in before
        if name not in after
    )
