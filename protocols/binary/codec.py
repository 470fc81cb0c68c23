"""A codec for any protocol of fixed layouts, built with construct from the dictionary's rows."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import construct

from protocols.binary.layout import Encoding, Row, message_rows, read_rows
from protocols.binary.values import reader, scaled, store, stored_form
from protocols.codec import Codec, Cut, Span, unreadable
from protocols.datafile import validated
from protocols.dictionary import Dictionary
from protocols.errors import BadInputError
from protocols.message import UNKNOWN, UNREADABLE, Fields, Message, to_decimal, to_text
from protocols.specs import Member
from protocols.text import did_you_mean


class Layout:
    """One message's rows, and the compiled struct that reads and writes them."""

    def __init__(self, rows: list[Row], encoding: Encoding, dictionary: Dictionary) -> None:
        self.rows, self.encoding, self.dictionary = rows, encoding, dictionary
        self.length = sum(row.length for row in rows)
        self.named = [row for row in rows if row.type.kind != "reserved"]
        self._readers = [(row.name, read) for row in self.named if (read := reader(row))]
        self._rescaled = [(row.name, row.type.scale_field) for row in self.named if row.type.scale_field]
        self._blankable = [row.name for row in self.named if row.type.blank is not None]
        self.bits = {
            inner: (row.name, *_bit_range(written, inner))
            for row in self.named
            for inner, written in dictionary.field(row.name).bits.items()
        }
        self.names = {row.name for row in self.named} | set(self.bits)

    @cached_property
    def _struct(self) -> Any:
        forms = [(row, stored_form(row, self.encoding)) for row in self.rows]
        parts = [
            construct.Padding(row.length) if row.type.kind == "reserved" else row.name / form
            for row, form in forms
        ]
        return construct.Struct(*parts).compile()

    def parse(self, raw: bytes) -> Fields:
        fields: dict[str, Any] = dict(dict.items(self._struct.parse(raw)))
        for name, read in self._readers:
            fields[name] = read(fields[name])
        for name in self._blankable:
            if fields[name] is None:
                del fields[name]
        for name, scale_field in self._rescaled:
            if name in fields:
                fields[name] = scaled(fields[name], _places(fields.get(scale_field)))
        for inner, (name, shift, mask) in self.bits.items():
            fields[inner] = fields[name] >> shift & mask
        return fields

    def build(self, given: Mapping[str, Any]) -> bytes:
        values: dict[str, Any] = {
            name: self.dictionary.field(name).wire_value(value)
            for name, value in given.items()
            if value is not None and value != ""
        }
        for inner, (name, shift, mask) in self.bits.items():
            if inner in values:
                part, whole = to_decimal(values[inner]), to_decimal(values.get(name, 0))
                if part is None or whole is None or part not in range(mask + 1):
                    raise BadInputError(f"{inner} holds 0 to {mask}, so not {to_text(values[inner])}.")
                values[name] = int(whole) & ~(mask << shift) | int(part) << shift
        for scale_field in {field for _, field in self._rescaled} - set(values):
            prices = (to_decimal(values.get(name)) for name, field in self._rescaled if field == scale_field)
            places = [len(to_text(price).partition(".")[2]) for price in prices if price is not None]
            values[scale_field] = max(places, default=0)
        stored = {
            row.name: store(row, values.get(row.name), self.encoding, self._scale(row, values))
            for row in self.named
        }
        built: bytes = self._struct.build(stored)
        return built

    @staticmethod
    def _scale(row: Row, values: Mapping[str, Any]) -> int:
        return _places(values.get(row.type.scale_field)) if row.type.scale_field else row.type.scale


def _places(value: object) -> int:
    text = to_text(value)
    return int(text) if len(text) == 1 and text in "0123456789" else 0


def _bit_range(written: str, name: str) -> tuple[int, int]:
    low, _, high = written.partition("-")
    high = high or low
    if not (low.isdecimal() and high.isdecimal() and int(low) <= int(high) < 64):
        raise BadInputError(f"The bits of {name} are written like 2 or 0-1, not {written}.")
    return int(low), (1 << int(high) - int(low) + 1) - 1


class BinaryCodec(Codec):
    def __init__(self, dictionary: Dictionary) -> None:
        super().__init__(dictionary)
        self.encoding = encoding = validated(Encoding, dictionary.encoding, dictionary.title, ["encoding"])
        self.header = Layout(read_rows(encoding.header, encoding, dictionary.title), encoding, dictionary)
        rows = {row.name: row for row in self.header.rows}
        for name in filter(None, (encoding.type_field, encoding.length_field, encoding.start_field)):
            if name not in rows:
                raise BadInputError(f"{dictionary.title}: encoding.header has no row for {name}.")
        self._type_row, self._length_row = rows[encoding.type_field], rows[encoding.length_field]
        self._start_row = rows.get(encoding.start_field or "")
        self._start = b""
        if self._start_row:
            self._start = _slice(self.header.build(self._constants(self.header)), self._start_row)
        self.layouts: dict[str, Layout] = {}
        self._names: dict[bytes, str] = {}
        filled_in = {encoding.type_field, encoding.length_field, *encoding.constants}
        for name, spec in dictionary.messages.items():
            self.layouts[name] = layout = Layout(
                message_rows(spec, encoding, dictionary), encoding, dictionary
            )
            spec.fields = [
                Member(name=inner, required=row.required and inner == row.name)
                for row in layout.named
                if row.name not in filled_in
                for inner in dictionary.field(row.name).bits or [row.name]
            ]
            if spec.role != "framing":
                self._names[self._type_bytes(spec.type)] = name

    def _constants(self, layout: Layout) -> dict[str, Any]:
        return {name: value for name, value in self.encoding.constants.items() if name in layout.names}

    def _type_value(self, code: str) -> str | int:
        if self._type_row.type.kind == "text":
            return code
        try:
            return int(code, 0)
        except ValueError:
            raise BadInputError(f"{self.dictionary.title}: the type {code} must be a number.") from None

    def _type_bytes(self, code: str) -> bytes:
        return _slice(self.header.build({self._type_row.name: self._type_value(code)}), self._type_row)

    def cut(self, buffer: bytes, start: int) -> Cut | None:
        if len(buffer) - start < self.header.length:
            return None
        header = buffer[start : start + self.header.length]
        length = int.from_bytes(_slice(header, self._length_row), self.encoding.byte_order)
        length += self.encoding.length_excludes
        # With no trustworthy length there is no telling where the next message starts.
        if self._start_row and _slice(header, self._start_row) != self._start:
            return Cut(len(buffer), f"{self._start_row.name} is wrong: no message starts here", False)
        if not self.header.length <= length <= self.encoding.max_length:
            return Cut(len(buffer), f"a length of {length} bytes is impossible", False)
        return Cut(start + length) if len(buffer) - start >= length else None

    def decode(self, raw: bytes, name: str = "") -> Message:
        if name == UNREADABLE or (name not in self.layouts and len(raw) < self.header.length):
            return unreadable(raw, "shorter than a header")
        if name not in self.layouts:
            name = self._names.get(_slice(raw, self._type_row), UNKNOWN)
        if name == UNKNOWN:
            fields = self.header.parse(raw)
            code = fields[self._type_row.name]
            kind = f"0x{code:02X}" if isinstance(code, int) and self._type_row.length == 1 else to_text(code)
            return Message(kind, name, fields, raw, f"type {kind} is not in the layout file")
        layout, kind = self.layouts[name], self.dictionary.messages[name].type
        if len(raw) == layout.length:
            return Message(kind, name, layout.parse(raw), raw)
        fields = layout.parse(raw.ljust(layout.length, b"\x00"))
        for row in layout.named:
            if row.offset >= len(raw):
                fields.pop(row.name, None)
        return Message(kind, name, fields, raw, f"{len(raw)} bytes where the layout has {layout.length}")

    def encode(self, name: str, fields: Mapping[str, Any]) -> bytes:
        spec = self.dictionary.message(name)
        layout = self.layouts[spec.name]
        for key, value in fields.items():
            if key not in layout.names and value is not None and value != "":
                raise BadInputError(f"{spec.name} has no field {key}.{did_you_mean(key, layout.names)}")
        values = {**self._constants(layout), **fields}
        if spec.role != "framing":
            values[self._type_row.name] = self._type_value(spec.type)
            values[self._length_row.name] = layout.length - self.encoding.length_excludes
        return layout.build(values)

    def spans(self, message: Message) -> list[Span]:
        if message.name == UNREADABLE:
            return []
        layout, size = self.layouts.get(message.name, self.header), len(message.raw)
        spans = {
            row.name: Span(row.name, row.offset, min(row.offset + row.length, size))
            for row in layout.named
            if row.offset < size
        }
        packed = [
            spans[name]._replace(name=inner) for inner, (name, *_) in layout.bits.items() if name in spans
        ]
        return sorted([*spans.values(), *packed], key=lambda span: span.start)


def _slice(raw: bytes, row: Row) -> bytes:
    return raw[row.offset : row.offset + row.length]
