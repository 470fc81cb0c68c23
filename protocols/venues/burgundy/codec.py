"""EMAPI on the wire: a fixed header, then a TagWire body."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from protocols.binary.codec import Layout as HeaderLayout
from protocols.binary.layout import Row, read_rows
from protocols.codec import Codec, Cut, Span, unreadable
from protocols.dictionary.dictionary import Dictionary
from protocols.errors import BadInputError
from protocols.message import UNKNOWN, UNREADABLE, Fields, Message, to_decimal, to_text
from protocols.util.config_files import validated
from protocols.venues.burgundy.layout import EmapiEncoding, Layout
from protocols.venues.burgundy.tagwire import EMPTY, Item, TagWireError, parse, unescape

_FLAT = re.compile(rb"(\d{1,9})=\[([^\[\]]*)\]")


def _place(row: Row) -> slice:
    return slice(row.offset, row.offset + row.length)


class EmapiCodec(Codec):
    """Of the header, the request's reference and the kind of delivery become fields of the message."""

    textual = True

    def __init__(self, dictionary: Dictionary) -> None:
        super().__init__(dictionary)
        self.encoding = encoding = validated(
            EmapiEncoding, dictionary.encoding, dictionary.title, ["encoding"]
        )
        header = HeaderLayout(read_rows(encoding.header, encoding, dictionary.title), encoding, dictionary)
        rows = {row.name: row for row in header.rows}
        wanted = [encoding.start_field, encoding.length_field, encoding.reference_field, encoding.type_field]
        if missing := [name for name in wanted if name not in rows]:
            raise BadInputError(f"{dictionary.title}: encoding.header has no row for {missing[0]}.")
        self._start, self._size, self._reference, self._delivery = (_place(rows[str(n)]) for n in wanted)
        self._size_in_digits = rows[encoding.length_field].type.kind == "text"
        sizes = (10 if self._size_in_digits else 256) ** rows[encoding.length_field].length
        self._longest = min(encoding.max_length, sizes - 1)
        self._blank_header = header.build(encoding.constants)
        self._magic = self._blank_header[self._start]
        self._header_fields = frozenset({encoding.reference_field, encoding.type_field})
        self._deliveries = dictionary.field(encoding.type_field)
        self._layouts: dict[str, Layout] = {}
        for name, spec in dictionary.messages.items():
            self._layouts[spec.type] = layout = Layout(name, spec.layout, encoding, dictionary)
            spec.fields = layout.members
        self._no_layout = Layout(UNKNOWN, [], encoding, dictionary)
        self._secret_fields = [
            (
                re.compile(rb"%b=\[" % re.escape(kind).encode()),
                re.compile(rb"[\[|]%b=([^|]*)" % number.encode()),
            )
            for kind, layout in self._layouts.items()
            for number, slot in layout.by_number.items()
            if slot.name in self.secrets
        ]

    def cut(self, buffer: bytes, start: int) -> Cut | None:
        header = buffer[start : start + len(self._blank_header)]
        if len(header) < len(self._blank_header):
            return None
        size = self._body_size(header[self._size])
        if header[self._start] != self._magic:
            problem = f"no message starts here: the header lacks {self._magic.decode('latin-1')}"
        elif not 0 <= size <= self.encoding.max_length:
            problem = "the header's size is impossible"
        else:
            end = start + len(header) + size
            return Cut(end) if end <= len(buffer) else None
        limit = start + self.encoding.max_length
        following = buffer.find(self._magic, start + self._start.start + 1, limit)
        if following >= 0:
            return Cut(following - self._start.start, problem, readable=False)
        return Cut(limit, problem, readable=False) if len(buffer) >= limit else None

    def _body_size(self, stored: bytes) -> int:
        if self._size_in_digits:
            return int(stored) if stored.isdigit() else -1
        return int.from_bytes(stored, self.encoding.byte_order)

    def decode(self, raw: bytes, name: str = "") -> Message:
        start = len(self._blank_header)
        if name == UNREADABLE or len(raw) < start:
            return unreadable(raw, "not an EMAPI message")
        fields: Fields = {
            self.encoding.reference_field: int.from_bytes(raw[self._reference], self.encoding.byte_order),
            self.encoding.type_field: raw[self._delivery].decode("latin-1"),
        }
        if (flat := _FLAT.fullmatch(raw, start)) and (message := self._decode_flat(raw, flat, dict(fields))):
            return message
        try:
            body = parse(raw, start)
        except TagWireError as error:
            return unreadable(raw, f"not TagWire: {error}")
        layout = self._layouts.get(body.number, self._no_layout)
        problems = [f"message {body.number} is not in the layout file"] if layout is self._no_layout else []
        fields.update(_read(raw, body, layout, problems))
        return Message(body.number, layout.name, fields, raw, problems[0] if problems else None)

    def _decode_flat(self, raw: bytes, flat: re.Match[bytes], fields: Fields) -> Message | None:
        """The quick way, for a faultless message with no arrays: nearly all of a load is of that kind."""
        try:
            layout = self._layouts[kind := flat[1].decode()]
            slots = layout.by_number
            for part in flat[2].decode().split("|"):
                number, text = part.split("=")
                _, name, read, _, entry = slots[number]
                if entry:
                    return None
                fields[name] = read(text)
        except (KeyError, ValueError):
            return None
        return Message(kind, layout.name, fields, raw)

    def encode(self, name: str, fields: Mapping[str, Any]) -> bytes:
        spec, encoding = self.dictionary.message(name), self.encoding
        text = f"{spec.type}={self._layouts[spec.type].write(fields, self._header_fields)}"
        try:
            body = text.encode()
        except UnicodeEncodeError:
            raise BadInputError(f"{spec.name} holds a character that UTF-8 cannot carry.") from None
        if len(body) > self._longest:
            raise BadInputError(f"{spec.name} has {len(body):,} bytes, and the limit is {self._longest:,}.")
        width = self._size.stop - self._size.start
        header = bytearray(self._blank_header)
        header[self._size] = (
            b"%0*d" % (width, len(body))
            if self._size_in_digits
            else len(body).to_bytes(width, encoding.byte_order)
        )
        if reference := fields.get(encoding.reference_field):
            header[self._reference] = self._reference_bytes(reference)
        if delivery := fields.get(encoding.type_field):
            letter = to_text(self._deliveries.wire_value(delivery))
            if len(letter) != self._delivery.stop - self._delivery.start or not letter.isascii():
                raise BadInputError(f"{encoding.type_field} is one letter, not {letter!r}.")
            header[self._delivery] = letter.encode()
        return bytes(header) + body

    def _reference_bytes(self, reference: object) -> bytes:
        width = self._reference.stop - self._reference.start
        number = reference if isinstance(reference, int) else to_decimal(reference)
        if number is None or not 0 <= number < 256**width or number % 1:
            name = self.encoding.reference_field
            raise BadInputError(f"{name} holds 0 to {256**width - 1}, so not {to_text(reference)}.")
        return int(number).to_bytes(width, self.encoding.byte_order)

    def spans(self, message: Message) -> list[Span]:
        if message.name == UNREADABLE:
            return []
        body = parse(message.raw, len(self._blank_header))
        header = [
            Span(self.encoding.reference_field, self._reference.start, self._reference.stop),
            Span(self.encoding.type_field, self._delivery.start, self._delivery.stop),
        ]
        return [*header, *_spans(body, self._layouts.get(body.number, self._no_layout))]

    def masked(self, message: Message) -> Message:
        """In a damaged message too, whatever stands where a password would."""
        if message.problem is None:
            return super().masked(message)
        raw = bytearray(message.raw)
        for opening, field in self._secret_fields:
            if begun := opening.search(message.raw):
                for found in field.finditer(message.raw, begun.end() - 1):
                    length = len(found[1].removesuffix(b"]"))
                    raw[found.start(1) : found.start(1) + length] = b"*" * length
        if raw == message.raw:
            return message
        hidden = self.decode(bytes(raw), message.name)
        hidden.problem = message.problem
        return hidden


def _members(item: Item) -> list[Item]:
    """Some writers put a message id, or a second pair of brackets, around a nested message."""
    inner = item.inner or []
    return inner[0].inner if len(inner) == 1 and not inner[0].number and inner[0].inner else inner


def _read(raw: bytes, item: Item, layout: Layout, problems: list[str]) -> Fields:
    fields: Fields = {}
    for member in _members(item):
        text = raw[member.start : member.end].decode(errors="backslashreplace")
        slot = layout.by_number.get(member.number)
        if not member.number:
            if text != EMPTY:
                problems.append(f"a value in {layout.name} has no field number")
        elif slot is None:
            fields[member.number] = unescape(text) if member.inner is None else text
        elif slot.entry and (member.inner is not None or text == EMPTY):
            fields[slot.name] = [_read(raw, entry, slot.entry, problems) for entry in member.inner or ()]
        elif member.inner is not None:
            fields[slot.name] = text[1:-1].replace("|", " ")
        else:
            try:
                fields[slot.name] = slot.read(text)
            except ValueError:
                fields[slot.name] = text
                problems.append(f"{slot.name} is not a whole number")
    return fields


def _spans(item: Item, layout: Layout) -> Iterator[Span]:
    for member in _members(item):
        slot = layout.by_number.get(member.number)
        if member.number:
            yield Span(slot.name if slot else member.number, member.start, member.end)
        if slot and slot.entry:
            for entry in member.inner or ():
                yield from _spans(entry, slot.entry)
