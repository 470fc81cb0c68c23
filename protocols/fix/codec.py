"""FIX tag=value messages, read and written in the dictionary's order with their groups."""

import re
import zlib
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

from protocols.codec import Codec, Cut, Framer, Span, unreadable
from protocols.dictionary.dictionary import Dictionary
from protocols.dictionary.model import FieldSpec, Member
from protocols.errors import BadInputError
from protocols.fix.data_fields import DataFields
from protocols.fix.fast_decode import Shapes
from protocols.fix.tags import HEADER_TAGS, LENGTH_TAGS
from protocols.message import UNKNOWN, UNREADABLE, Fields, Message, to_decimal, to_text
from protocols.util.text import did_you_mean

SOH = "\x01"
MAX_MESSAGE_BYTES = 1_000_000
MAX_FIELDS = 50_000
ENVELOPE = ("BeginString", "BodyLength", "MsgType", "CheckSum")

_MARK = b"8=FIX"
_START = re.compile(rb"8=FIX[^\x01=]{0,12}\x019=(\d{1,9})\x01")
_LONGEST_START = 31
_TRAILER = re.compile(rb"\x0110=(\d{3})\x01")
_TRAILERS = [b"\x0110=%03d\x01" % due for due in range(256)]
_TYPE = re.compile("\x0135=([^\x01]*)")
_FIX_TYPES = {
    "int": "INT",
    "decimal": "FLOAT",
    "price": "PRICE",
    "qty": "QTY",
    "time": "UTCTIMESTAMP",
    "time_s": "UTCTIMESTAMP",
    "date": "LOCALMKTDATE",
    "data": "DATA",
}


def checksum(data: bytes) -> int:
    # Adler-32's low half is one more than the sum, until that reaches 65,521. It is far quicker than `sum`.
    fits = len(data) <= 256 or (len(data) <= 512 and data.isascii())
    return (zlib.adler32(data) - 1 if fits else sum(data)) & 255


def has_its_checksum(raw: bytes) -> bool:
    return raw.endswith(_TRAILERS[checksum(raw[:-7])])


def sound_messages(buffer: bytes) -> tuple[list[bytes], bytes]:
    """The messages at the buffer's start whose length and checksum are right, and what follows them."""
    messages, start = [], 0
    while head := _START.match(buffer, start):
        end = head.end() + int(head[1]) + 7
        if end > len(buffer) or end - start > MAX_MESSAGE_BYTES:
            break
        if not has_its_checksum(raw := buffer[start:end]) or _START.search(raw, 1):
            break
        messages.append(raw)
        start = end
    return messages, buffer[start:]


def wrap(begin_string: str, body: bytes) -> bytes:
    """Put the version, length and checksum around a body that starts with tag 35."""
    head = b"8=%b\x019=%d\x01%b" % (begin_string.encode(), len(body), body)
    return b"%b10=%03d\x01" % (head, checksum(head))


@dataclass(slots=True)
class Layout:
    """The members of a message or of one group, by tag. A group's own layout is made when first met."""

    members: dict[str, Member]
    first: str
    groups: dict[str, "Layout"]


class FixCodec(Codec):
    textual = True

    def __init__(self, dictionary: Dictionary) -> None:
        super().__init__(dictionary)
        self.begin_string: str = dictionary.encoding["begin_string"]
        self.tags = {name: str(spec.tag) for name, spec in dictionary.fields.items() if spec.tag}
        self.names = {tag: name for name, tag in self.tags.items()}
        self._layouts: dict[str, Layout] = {}
        if untagged := dictionary.fields.keys() - self.tags.keys():
            raise BadInputError(f"{dictionary.title}: the field {min(untagged)} needs a tag.")
        self._message_names = {code: spec.name for code, spec in dictionary.by_type.items()}
        # A message lists hundreds of fields, and a sender uses the same few again and again.
        self._listed = lru_cache(maxsize=256)(self._members_by_name)
        self._field_order = lru_cache(maxsize=256)(self._in_order)
        self._shapes = Shapes(self._read, self._is_data)
        self._secret_marks = [f"{self.tags[name]}=".encode() for name in self.secrets]
        secret_tags = "|".join(self.tags[name] for name in self.secrets)
        self._secret = re.compile(rf"(?<![0-9])((?:{secret_tags})=)([^\x01]*)".encode())

    @cached_property
    def data_fields(self) -> DataFields:
        """The dictionary has the last word, since a venue may use a standard tag for something else."""
        lengths: dict[str, str | None] = dict(LENGTH_TAGS)
        for spec in self.dictionary.fields.values():
            if fix_type(spec) in ("DATA", "XMLDATA"):
                lengths.setdefault(str(spec.tag), None)
            elif spec.numeric or spec.codes:
                lengths.pop(str(spec.tag), None)
        return DataFields(lengths)

    def _is_data(self, tag: str) -> bool:
        return tag in self.data_fields.length_tags

    def name_of(self, tag: int | str) -> str:
        """The key under which a tag appears in a message's fields."""
        return self.names.get(str(tag), str(tag))

    def layout(self, msg_type: str) -> Layout:
        """With the header's members. An unknown type has no others."""
        spec = self.dictionary.by_type.get(msg_type)
        key = msg_type if spec else ""
        if key not in self._layouts:
            self._layouts[key] = self._layout([*self.dictionary.header, *(spec.fields if spec else ())])
        return self._layouts[key]

    def group_layout(self, outer: Layout, tag: str) -> Layout | None:
        """That of the group which `tag` counts, if it counts one."""
        member = outer.members.get(tag)
        if member and member.members and tag not in outer.groups:
            outer.groups[tag] = self._layout(member.members)
        return outer.groups.get(tag)

    def _layout(self, members: Sequence[Member]) -> Layout:
        by_tag = {self.tags[member.name]: member for member in members}
        return Layout(by_tag, next(iter(by_tag), ""), {})

    def framer(self) -> Framer:
        return _FixFramer(self)

    def cut(self, buffer: bytes, start: int) -> Cut | None:
        head = _START.match(buffer, start)
        if head is None:
            return _cut_noise(buffer, start)
        declared = int(head[1])
        if declared > MAX_MESSAGE_BYTES:
            return Cut(head.end(), f"BodyLength {declared} is over the limit of {MAX_MESSAGE_BYTES:,}", False)
        end = head.end() + declared + 7
        if self._next_start(buffer, head.end(), end) is None:
            if len(buffer) < end:
                return None
            if trailer := _TRAILER.match(buffer, end - 8):
                due = checksum(buffer[start : end - 7])
                wrong = None if due == int(trailer[1]) else f"CheckSum is {trailer[1].decode()}, not {due:03}"
                return Cut(end, wrong)
        return self._cut_at_trailer(buffer, start, head.end(), f"BodyLength {declared} is wrong")

    def _next_start(self, buffer: bytes, body: int, end: int) -> int | None:
        """Where another message begins before `end`. One that is quoted in a data field does not count."""
        found = _START.search(buffer, body, end)
        if found:
            for field in self.data_fields.split(buffer, body, min(end, len(buffer)), more_to_come=True):
                if found is None or field.start > found.start():
                    break
                if self._is_data(field.tag) and found.end() - 1 <= field.end < end:
                    found = _START.search(buffer, field.end, end)
        return found.start() if found else None

    def _cut_at_trailer(self, buffer: bytes, start: int, body: int, problem: str) -> Cut | None:
        """With no length to trust, a message ends at its checksum or where the next begins."""
        following = self._next_start(buffer, body, len(buffer))
        for field in self.data_fields.split(buffer, body, following):
            if field.tag == "10" and (trailer := _TRAILER.match(buffer, field.start - 4)):
                return Cut(trailer.end(), problem)
        if following:
            return Cut(following, problem)
        return Cut(len(buffer), problem, readable=False) if len(buffer) - start > MAX_MESSAGE_BYTES else None

    def decode(self, raw: bytes, name: str = "") -> Message:
        if len(raw) > MAX_FIELDS and raw.count(b"\x01") > MAX_FIELDS:
            return unreadable(raw, f"more than the limit of {MAX_FIELDS:,} fields")
        try:
            text, encoding = raw.decode(), "utf-8"
        except UnicodeDecodeError:
            text, encoding = raw.decode("latin-1"), "latin-1"
        kind = _TYPE.search(text) or _TYPE.match(SOH + text)  # a log's line may begin at 35=
        if kind is None or name == UNREADABLE:
            return unreadable(raw, "no MsgType (35)")
        code = kind[1]
        fields, shape = self._shapes.fields(code, text)
        if fields is None:
            fields = self._read(code, self._pieces(raw, encoding))
        message = Message(code, self._message_names.get(code, UNKNOWN), fields, raw)
        message.shape = shape
        return message

    def _pieces(self, raw: bytes, encoding: str) -> list[str]:
        return [
            f"{tag}{'=' * bool(tag)}{raw[start:end].decode(encoding, 'replace')}"
            for tag, start, end in self.data_fields.split(raw)
        ]

    def _read(self, kind: str, pieces: list[str]) -> Fields:
        names = self.names
        fields: Fields = {}
        layout, entry = self.layout(kind), fields
        entries: list[Fields] = []
        outer: list[tuple[Layout, list[Fields], Fields]] = []
        name, inside_until = "", 0
        for place, piece in enumerate(pieces):
            tag, equals, value = piece.partition("=")
            if not equals or (tag not in names and not tag.isdigit()):
                if isinstance(before := entry.get(name, ""), str) and self._is_free_text(name):
                    entry[name] = f"{before}{SOH}{piece}"  # a separator inside the value before
                continue
            name = names.get(tag, tag)
            if outer and tag not in layout.members and place >= inside_until:
                # A tag that the dictionary does not place belongs to a group only if the group goes on.
                open_layouts = [*(each for each, _, _ in outer), layout]
                inside_until, depth = _next_listed(pieces, place, open_layouts)
                while len(outer) > depth:
                    layout, entries, entry = outer.pop()
            if outer and (not entries or tag == layout.first or name in entry):
                entry = {}
                entries.append(entry)
            if name in entry:
                name = f"{name}#{len(entry)}"
            if group := self.group_layout(layout, tag):
                outer.append((layout, entries, entry))
                layout, entries = group, []
                entry[name] = entries
                entry = {}
            else:
                entry[name] = value
        return fields

    def _is_free_text(self, name: str) -> bool:
        spec = self.dictionary.field(name)
        return not (spec.numeric or spec.codes or str(spec.tag) in HEADER_TAGS)

    def encode(self, name: str, fields: Mapping[str, Any]) -> bytes:
        spec = self.dictionary.message(name)
        body = f"35={spec.type}{SOH}".encode() + self.encode_body(name, fields)
        return wrap(to_text(fields.get("BeginString", self.begin_string)), body)

    def encode_body(self, name: str, fields: Mapping[str, Any], own_header: Collection[str] = ()) -> bytes:
        """Header fields first, then the message's own in the dictionary's order, then any others.

        `own_header` names further fields that belong in the header.
        """
        body = {self._key(key): value for key, value in fields.items()}
        for key in ENVELOPE:
            body.pop(key, None)
        order = self._field_order(name, tuple(body), tuple(own_header))
        listed = self._listed(name)
        return "".join(self._write(listed, {key: body[key] for key in order})).encode(errors="replace")

    def _members_by_name(self, name: str) -> dict[str, Member]:
        members = self.layout(self.dictionary.message(name).type).members
        return {member.name: member for member in members.values()}

    def _in_order(self, name: str, keys: tuple[str, ...], own_header: tuple[str, ...]) -> tuple[str, ...]:
        in_header = [member.name for member in self.dictionary.header if member.name in keys]
        in_header += [key for key in keys if self.tags.get(key, key) in HEADER_TAGS or key in own_header]
        return tuple(dict.fromkeys([*in_header, *(key for key in self._listed(name) if key in keys), *keys]))

    def _write(self, listed: Mapping[str, Member], fields: Mapping[str, Any]) -> Iterator[str]:
        length_tags = self.data_fields.length_tags
        given = [
            (self._tag(name), name, value)
            for name, value in fields.items()
            if not (value is None or value == "" or value == [])
        ]
        lengths = {length_tags[tag] for tag, _, _ in given if tag in length_tags}
        for tag, name, value in given:
            if isinstance(value, list):
                yield f"{tag}={len(value)}{SOH}"
                members = (listed[name].members if name in listed else ()) or self.dictionary.field(
                    name
                ).group
                for entry in value:
                    yield from self._write_entry(name, members, entry)
            elif tag in length_tags:
                text = to_text(value)
                if length_tags[tag]:
                    yield f"{length_tags[tag]}={len(text.encode(errors='replace'))}{SOH}"
                yield f"{tag}={text}{SOH}"
            elif tag not in lengths:
                yield f"{tag}={self._text(name.partition('#')[0], value)}{SOH}"

    def _write_entry(self, group: str, members: Sequence[Member], entry: object) -> Iterator[str]:
        if not isinstance(entry, Mapping):
            raise BadInputError(f"{group} is a group: each entry needs field names and values.")
        listed = {member.name: member for member in members}
        named = {self._key(key): value for key, value in entry.items()}
        return self._write(listed, {key: named[key] for key in (*listed, *named) if key in named})

    def _key(self, written: str) -> str:
        """A field may be given by its tag, or by another version's name for it."""
        return written if written in self.tags else self.dictionary.known_as(str(written)) or str(written)

    def _tag(self, name: str) -> str:
        plain_name = str(name).partition("#")[0]
        tag = self.tags.get(plain_name, plain_name)
        if not tag.isdigit():
            raise BadInputError(f"{name} is not a known field.{did_you_mean(plain_name, self.tags)}")
        return tag

    def _text(self, name: str, value: object) -> str:
        spec = self.dictionary.field(name)
        text = to_text(spec.wire_value(value))
        if SOH in text:
            raise BadInputError(f"{name} cannot hold the field separator (SOH).")
        if spec.numeric and to_decimal(text) is None:
            raise BadInputError(f"{name} must be a number, not {text!r}.")
        return text

    def spans(self, message: Message) -> list[Span]:
        fields = self.data_fields.split(message.raw)
        return [Span(self.name_of(tag), start, end) for tag, start, end in fields if tag]

    def masked(self, message: Message) -> Message:
        # By pattern rather than by field, so that a garbled logon gives nothing away either.
        for mark in self._secret_marks:
            if message.raw.find(mark) >= 0:
                return self._starred(message) if self._secret.search(message.raw) else message
        return message

    def _starred(self, message: Message) -> Message:
        raw = self._secret.sub(lambda found: found[1] + b"*" * len(found[2]), message.raw)
        if has_its_checksum(message.raw):
            # The old checksum would tell something of the password, and make an exported logon look garbled.
            raw = raw[:-8] + _TRAILERS[checksum(raw[:-7])]
        fields = self.decode(raw, message.name).fields
        return Message(message.type, message.name, fields, raw, message.problem)


class _FixFramer(Framer):
    """Takes a run of faultless messages by a short cut, and leaves the rest to `cut`."""

    def feed(self, data: bytes) -> list[Message]:
        sound, rest = sound_messages(self.pending + data)
        self.pending = b""
        return [*map(self.codec.decode, sound), *super().feed(rest)]


def _cut_noise(buffer: bytes, start: int) -> Cut | None:
    """Bytes that start no message run up to the next that might."""
    rest = buffer[start : start + _LONGEST_START]
    may_yet_start = rest.startswith(_MARK) and len(rest) < _LONGEST_START and rest.count(b"\x01") < 2
    if may_yet_start or _MARK.startswith(rest):
        return None
    end = buffer.find(_MARK, start + 1)
    if end < 0:
        held_back = next(size for size in range(len(_MARK) - 1, -1, -1) if buffer.endswith(_MARK[:size]))
        end = len(buffer) - held_back
    return Cut(end, "not a FIX message", readable=False)


def _next_listed(pieces: Sequence[str], place: int, open_layouts: Sequence[Layout]) -> tuple[int, int]:
    """The first piece from `place` on that an open layout lists, and the depth of the innermost such."""
    for index in range(place, len(pieces)):
        tag = pieces[index].partition("=")[0]
        for depth in reversed(range(len(open_layouts))):
            if tag in open_layouts[depth].members:
                return index, depth
    return len(pieces), 0


def fix_type(spec: FieldSpec) -> str:
    """The field's type as QuickFIX's dictionaries name it; nothing for plain text."""
    return spec.fix_type or _FIX_TYPES.get(spec.type, "")
