"""A table of offsets, lengths, names and types, as an override of a binary message.

Cases and the order state know a field by our name, so each row is matched to the field that it is today.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from protocols.binary.codec import BinaryCodec
from protocols.binary.layout import INTEGER_LENGTHS, Row
from protocols.dictionary.model import MessageSpec
from protocols.layouts.present import type_word
from protocols.layouts.printed import Correction, Printed, by_spelling, spelling_key

_UNUSED = re.compile(r"reserved|filler|padding|pad\b|unused|spare", re.IGNORECASE)
_KINDS = {
    "text": r"alpha|string|str\b|char|text|ascii",
    "uint": r"uint|u\d|unsigned|bit|flag|byte$|bool|enum",
    "int": r"int|i\d|signed|short|long",
    "bytes": r"bytes$|raw|data",
}
"""How specifications write each of our plain types."""
_NUMBERS = re.compile(r"binary|numeric|number|time|date|udt|epoch")


@dataclass
class _Field:
    printed: Printed
    offset: int
    length: int
    today: Row | None = None

    @property
    def unused(self) -> bool:
        return bool(_UNUSED.match(self.printed.name) or _UNUSED.match(self.printed.cells.get("type", "")))


def binary_correction(codec: BinaryCodec, spec: MessageSpec, rows: Sequence[Printed]) -> Correction:
    return _Corrector(codec, spec).correction(rows)


class _Corrector:
    def __init__(self, codec: BinaryCodec, spec: MessageSpec) -> None:
        self.codec, self.spec, self.remarks = codec, spec, list[str]()
        self.header = [] if spec.role == "framing" else codec.header.rows
        self.start = sum(row.length for row in self.header)
        self.today = [row for row in codec.layouts[spec.name].named if row.offset >= self.start]

    def correction(self, rows: Sequence[Printed]) -> Correction:
        fields = self._body(_measured(rows))
        self._match(fields)
        lines, described, end = [], dict[str, Any](), self.start
        for field in fields:
            if field.offset < end:
                raise field.printed.refusal(
                    f"{field.printed.name} starts at {field.offset}, but the row before ends at {end}"
                )
            if field.offset > end:
                self.remarks.append(
                    f"The table skips offsets {end} to {field.offset - 1}; they are reserved."
                )
                lines.append(f"{end} {field.offset - end} reserved")
            end = field.offset + field.length
            if field.unused:
                lines.append(f"{field.offset} {field.length} reserved")
                continue
            name, word = field.today.name if field.today else self._new_name(field), self._type(field)
            required = (
                field.today and field.today.required
                if field.printed.required is None
                else field.printed.required
            )
            lines.append(f"{field.offset} {field.length} {name}{'!' * bool(required)} {word}")
            described |= self._description(field, name, word)
        message = {"source": "spec", "length": end, "layout": lines}
        return Correction(
            {**({"fields": described} if described else {}), "messages": {self.spec.name: message}},
            self.remarks,
        )

    def _body(self, fields: list[_Field]) -> list[_Field]:
        """Tables differ in whether they show the header, and in where they count from."""
        first, names = fields[0], {spelling_key(row.name) for row in self.header}
        leading = [each for each in fields if each.offset + each.length <= first.offset + self.start]
        keys = {spelling_key(each.printed.name) for each in leading}
        shows_header = first.offset < max(self.start, 2) and (
            keys & names or any("header" in key for key in keys)
        )
        origin = (
            first.offset + self.start if shows_header else first.offset if first.offset <= 1 else self.start
        )
        if origin != self.start:
            self.remarks.append(
                f"The table's offset {origin} is taken as {self.start}, the first after the header."
            )
        body = [each for each in fields if each.offset >= origin] if shows_header else fields
        for field in body:
            field.offset += self.start - origin
        return body

    def _match(self, fields: list[_Field]) -> None:
        """By name; then a run of rows that stands, with the same lengths, where a run of ours does."""
        wanted = [field for field in fields if not field.unused]
        free = {spelling_key(row.name): row for row in self.today}
        for field in wanted:
            field.today = free.pop(spelling_key(field.printed.name), None)
        following = dict(zip([None, *(row.name for row in self.today)], self.today, strict=False))
        before: str | None = None
        for field in wanted:
            if field.today is None:
                there = (row for row in free.values() if row.offset == field.offset)
                for row in (following.get(before), *there):
                    if row and row.length == field.length and free.pop(spelling_key(row.name), None):
                        field.today = row
                        self.remarks.append(
                            f"{field.printed.name} is taken as {row.name}, by its place and length."
                        )
                        break
            before = field.today.name if field.today else before

    def _new_name(self, field: _Field) -> str:
        known = by_spelling(self.codec.dictionary.fields)
        return known.get(spelling_key(field.printed.name), field.printed.field_name)

    def _type(self, field: _Field) -> str:
        """Ours stays where the table's says less, as Int64 does of a price."""
        written, types = field.printed.cells.get("type", "").lower(), self.codec.encoding.types
        ours = field.today and type_word(field.today, self.codec.encoding)
        own = by_spelling([*types, "seconds_nanos"]).get(spelling_key(written))
        kind = next((kind for kind, words in _KINDS.items() if re.match(words, written)), None)
        if own:
            return own
        if field.today and ours:
            present = field.today.type.kind
            if written and kind is None and not _NUMBERS.search(written):
                self.remarks.append(
                    f"The type {written:.40} is not known, so {field.today.name} stays {ours}."
                )
            as_number = kind in ("int", "uint") and present not in ("text", "bytes")
            if (
                kind in (None, present)
                or (as_number and ours != present)
                or (present == "seconds_nanos" and as_number)
            ):
                return ours
        if kind is None and not _NUMBERS.search(written):
            choices = ", ".join(["UInt8", "Int32", "Alpha", *types])
            raise field.printed.refusal(
                f"the type {written or 'that is left blank':.40} is not known. Write one such as {choices}"
            )
        return "bytes" if kind != "text" and field.length not in INTEGER_LENGTHS else kind or "uint"

    def _description(self, field: _Field, name: str, word: str) -> dict[str, Any]:
        """A new field needs one, and so does a field that had its name from a block."""
        fields = self.codec.dictionary.fields
        if field.today and field.today.plain_name != name and (plain := fields.get(field.today.plain_name)):
            codes = {code: f"{each.name} | {each.help}" for code, each in plain.codes.items()}
            copied = {
                "help": plain.help,
                "type": plain.type,
                "codes": codes,
                "secret": plain.secret,
                "id": plain.id,
                "bits": plain.bits,
            }
            return {name: {key: value for key, value in copied.items() if value}}
        if name in fields:
            return {}
        wire_type = self.codec.encoding.types.get(word)
        scaled = wire_type and (wire_type.scale or wire_type.scale_field)
        kind = "decimal" if scaled else "int" if word in ("int", "uint") else "text"
        return {name: {"type": kind, **({"secret": True} if "password" in name.lower() else {})}}


def _measured(rows: Sequence[Printed]) -> list[_Field]:
    """A missing offset follows from the row before, and a missing length from the type or the next offset."""
    fields: list[_Field] = []
    for row, following in zip(rows, [*rows[1:], None], strict=True):
        offset = row.number("offset")
        if offset is None:
            offset = fields[-1].offset + fields[-1].length if fields else 0
        length = row.number("length") or _length_of(row.cells.get("type", ""))
        if length is None and following and (next_offset := following.number("offset")):
            length = next_offset - offset
        if length is None or length < 1:
            raise row.refusal(f"{row.name} has no length")
        fields.append(_Field(row, offset, length))
    return fields


def _length_of(written: str) -> int | None:
    if bits := re.fullmatch(r"(?:u?int|[ui])(8|16|32|64)(?:_t)?", written.lower()):
        return int(bits[1]) // 8
    given = re.search(r"[(\[](\d{1,5})[)\]]", written)
    return int(given[1]) if given else None
