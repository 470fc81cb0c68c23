"""A codec for any protocol of fixed layouts, built with construct from the dictionary's rows."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Any

from protocols.binary.framer import BinaryFramer
from protocols.binary.layout import Encoding, OtherForm, Row, message_rows, read_rows
from protocols.binary.values import Record, scaled, store
from protocols.blotter.rules import NO_ID
from protocols.codec import Codec, Cut, Framer, Span, unreadable
from protocols.dictionary.dictionary import Dictionary
from protocols.dictionary.model import Member
from protocols.errors import BadInputError
from protocols.message import UNKNOWN, UNREADABLE, Fields, Message, Scalar, to_decimal, to_text
from protocols.util.config_files import validated
from protocols.util.text import did_you_mean

_LONGEST_ID = 64
_RECENT_IDS = 2048
_NO_GROUPS: Mapping[str, Scalar] = {}


class Layout:
    """One message's rows, and what reads and writes them."""

    def __init__(self, rows: list[Row], encoding: Encoding, dictionary: Dictionary) -> None:
        self.rows, self.encoding, self.dictionary = rows, encoding, dictionary
        self.length = sum(row.length for row in rows)
        self.named = [row for row in rows if row.type.kind != "reserved"]
        self._rescaled = [(row.name, row.type.scale_field) for row in self.named if row.type.scale_field]
        self._blankable = [row.name for row in self.named if row.type.blank is not None]
        self.bits = {
            inner: (row.name, *_bit_range(written, inner))
            for row in self.named
            for inner, written in dictionary.field(row.name).bits.items()
        }
        kinds = {row.name: row.type.kind for row in self.named}
        self._forms = [
            (name, form, kinds[form.of] == "text")
            for name, form in encoding.other_forms.items()
            if form.of in kinds and name not in kinds
        ]
        self._form_readers: list[tuple[str, str, Callable[[Any], Any]]] = [
            (name, form.of, lru_cache(_RECENT_IDS)(form.as_number if is_text else form.as_text))
            for name, form, is_text in self._forms
        ]
        self.derived = {inner: name for inner, (name, *_) in self.bits.items()}
        """Fields that are read out of another row's bytes, each with that row's name."""
        self.derived.update((name, form.of) for name, form, _ in self._forms)
        self.names = {*kinds, *self.derived}
        self.optional = [*self._blankable, *(name for name, _, _ in self._forms)]

    @cached_property
    def _record(self) -> Record:
        return Record(self.rows, self.encoding)

    def parse(self, raw: bytes) -> Fields:
        fields = self._record.parse(raw)
        for name in self._blankable:
            if fields[name] is None:
                del fields[name]
        for name, scale_field in self._rescaled:
            if name in fields:
                fields[name] = scaled(fields[name], _places(fields.get(scale_field)))
        for inner, (name, shift, mask) in self.bits.items():
            if isinstance(whole := fields.get(name), int):
                fields[inner] = whole >> shift & mask
        for name, stored_name, read in self._form_readers:
            if (
                (value := fields.get(stored_name))
                and value not in NO_ID
                and (other := read(value)) is not None
            ):
                fields[name] = other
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
                if part is None or not 0 <= part <= mask or part != int(part):
                    raise BadInputError(f"{inner} holds 0 to {mask}, so not {to_text(values[inner])}.")
                if whole is not None and whole == int(whole):  # anything else is refused when it is stored
                    values[name] = int(whole) & ~(mask << shift) | int(part) << shift
        for name, form, stored_as_text in self._forms:
            if name in values and form.of not in values:
                values[form.of] = _from_other_form(name, values[name], form, stored_as_text)
        for scale_field in {field for _, field in self._rescaled} - set(values):
            prices = (to_decimal(values.get(name)) for name, field in self._rescaled if field == scale_field)
            places = [len(to_text(price).partition(".")[2]) for price in prices if price is not None]
            values[scale_field] = max(places, default=0)
        stored = [
            store(row, values.get(row.name), self.encoding, self._scale(row, values)) for row in self.rows
        ]
        return self._record.build(stored)

    @staticmethod
    def _scale(row: Row, values: Mapping[str, Any]) -> int:
        return _places(values.get(row.type.scale_field)) if row.type.scale_field else row.type.scale


def _from_other_form(name: str, value: object, form: OtherForm, stored_as_text: bool) -> str | int:
    text = to_text(value)
    if len(text) <= _LONGEST_ID:
        if stored_as_text and text.isdecimal():
            return form.as_text(int(text))
        if not stored_as_text and (number := form.as_number(text)) is not None:
            return number
    raise BadInputError(f"{name} is not a way to write a {form.of}.")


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
        self._type_bytes_at = slice(self._type_row.offset, self._type_row.offset + self._type_row.length)
        self._start_row = rows.get(encoding.start_field or "")
        self._start = b""
        if self._start_row:
            self._start = _slice(self.header.build(self._constants(self.header)), self._start_row)
        self._measured = lru_cache(maxsize=256)(self._measure)
        self.layouts: dict[str, Layout] = {}
        self._names: dict[bytes, str] = {}
        self._kinds = {name: spec.type for name, spec in dictionary.messages.items()}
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

        # Blocks may have added fields since the base class looked.
        self.secrets = frozenset(name for name, field in dictionary.fields.items() if field.secret)
        self._with_secrets = {
            code: self.layouts[name]
            for code, name in self._names.items()
            if self.secrets & self.layouts[name].names
        }

    def framer(self) -> Framer:
        return BinaryFramer(self)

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
        header = bytes(buffer[start : start + self.header.length])
        if len(header) < self.header.length:
            return None
        length, problem, readable = self._measured(header)
        return Cut(start + length, problem, readable) if len(buffer) - start >= length else None

    def _measure(self, header: bytes) -> Cut:
        length = int.from_bytes(_slice(header, self._length_row), self.encoding.byte_order)
        length += self.encoding.length_excludes
        problem = None
        if self._start_row and _slice(header, self._start_row) != self._start:
            problem = f"{self._start_row.name} is wrong: no message starts here"
        elif not self.header.length <= length <= self.encoding.max_length:
            problem = f"a length of {length} bytes is impossible"
        if problem:
            # A broken logon is kept in one piece, so that its password can be found and masked.
            length = self._with_secrets.get(_slice(header, self._type_row), self.header).length
        return Cut(length, problem, not problem)

    def decode(self, raw: bytes, name: str = "") -> Message:
        if name == UNREADABLE or (name not in self.layouts and len(raw) < self.header.length):
            return unreadable(raw, "shorter than a header")
        if name not in self.layouts:
            name = self._names.get(raw[self._type_bytes_at], UNKNOWN)
        if name == UNKNOWN:
            fields = self.header.parse(raw)
            code = fields.get(self._type_row.name)
            kind = f"0x{code:02X}" if isinstance(code, int) and self._type_row.length == 1 else to_text(code)
            return Message(kind, name, fields, raw, f"type {kind} is not in the layout file")
        layout, kind = self.layouts[name], self._kinds[name]
        if len(raw) == layout.length:
            message = Message(kind, name, layout.parse(raw), raw)
            message.in_groups = _NO_GROUPS
            message.shape = " ".join((name, *filter(message.fields.__contains__, layout.optional)))
            return message
        fields = layout.parse(raw.ljust(layout.length, b"\x00"))
        # The start of a text is still worth showing; the start of a number is not.
        absent = {
            row.name
            for row in layout.named
            if row.offset + (1 if row.type.kind == "text" else row.length) > len(raw)
        }
        fields = {key: value for key, value in fields.items() if layout.derived.get(key, key) not in absent}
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
            spans[name]._replace(name=inner)
            for inner, name in layout.derived.items()
            if name in spans and inner in message.fields
        ]
        return sorted([*spans.values(), *packed], key=lambda span: span.start)

    def masked(self, message: Message) -> Message:
        if message.name != UNREADABLE:
            return super().masked(message)
        raw = bytearray(message.raw)
        for start, layout in self._secret_holders(message.raw):
            for row in layout.named:
                if row.name in self.secrets:
                    at = start + row.offset
                    used = len(raw[at : at + row.length].rstrip(b"\x00 "))
                    raw[at : at + used] = b"*" * used
        return replace(message, raw=bytes(raw))

    def _secret_holders(self, raw: bytes) -> Iterator[tuple[int, Layout]]:
        """Where messages with secrets begin among unreadable bytes: first, or known by type and length."""
        for code, layout in self._with_secrets.items():
            size = layout.length - self.encoding.length_excludes
            length = size.to_bytes(self._length_row.length, self.encoding.byte_order)
            for found in re.finditer(b"(?=%b)" % re.escape(code), raw):
                start = found.start() - self._type_row.offset
                header = raw[start : start + self.header.length]
                if start == 0 or (start > 0 and _slice(header, self._length_row) == length):
                    yield start, layout


def _slice(raw: bytes, row: Row) -> bytes:
    return raw[row.offset : row.offset + row.length]
