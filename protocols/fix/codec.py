"""FIX tag=value messages, read and written in the dictionary's order with their groups."""

import re
import zlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from protocols.codec import Codec, Cut, Framer, Span, unreadable
from protocols.dictionary.loader import Dictionary
from protocols.dictionary.model import Member
from protocols.errors import BadInputError
from protocols.fix.fast_decode import Shapes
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


def checksum(data: bytes) -> int:
    # Adler-32's low half is one more than the sum, until that reaches 65,521. It is far quicker than `sum`.
    fits = len(data) <= 256 or (len(data) <= 512 and data.isascii())
    return (zlib.adler32(data) - 1 if fits else sum(data)) & 255


def wrap(begin_string: str, body: bytes) -> bytes:
    """Put the version, length and checksum around a body that starts with tag 35."""
    head = b"8=%b\x019=%d\x01%b" % (begin_string.encode(), len(body), body)
    return b"%b10=%03d\x01" % (head, checksum(head))


@dataclass(slots=True)
class _Level:
    """The tags of a message or a group, for decoding."""

    first: str
    tags: frozenset[str]
    groups: dict[str, "_Level"]


class FixCodec(Codec):
    textual = True

    def __init__(self, dictionary: Dictionary) -> None:
        super().__init__(dictionary)
        self.begin_string: str = dictionary.encoding["begin_string"]
        self.tags = {name: str(spec.tag) for name, spec in dictionary.fields.items() if spec.tag}
        self._names = {tag: name for name, tag in self.tags.items()}
        self._levels = {spec.type: self._level(spec.fields) for spec in dictionary.messages.values()}
        self._message_names = {code: spec.name for code, spec in dictionary.by_type.items()}
        self._shapes = Shapes(self._read)
        self._secret_marks = [f"{self.tags[name]}=".encode() for name in self.secrets]
        secret_tags = "|".join(self.tags[name] for name in self.secrets)
        self._secret = re.compile(rf"(?<![0-9])((?:{secret_tags})=)([^\x01]*)".encode())

    def _level(self, members: Sequence[Member]) -> _Level:
        for member in members:
            if member.name not in self.tags:
                raise BadInputError(f"{self.dictionary.title}: the field {member.name} needs a tag.")
        tags = [self.tags[member.name] for member in members]
        groups = {self.tags[member.name]: self._level(member.members) for member in members if member.members}
        return _Level(tags[0] if tags else "", frozenset(tags), groups)

    def framer(self) -> Framer:
        return _FixFramer(self)

    def cut(self, buffer: bytes, start: int) -> Cut | None:
        head = _START.match(buffer, start)
        if head is None:
            return _cut_noise(buffer, start)
        declared = int(head[1])
        trailer_at = head.end() + declared - 1
        if not _START.search(buffer, head.end(), trailer_at + 8) and declared <= MAX_MESSAGE_BYTES:
            if len(buffer) < trailer_at + 8:
                return None
            if trailer := _TRAILER.match(buffer, trailer_at):
                due = checksum(buffer[start : trailer_at + 1])
                wrong = None if due == int(trailer[1]) else f"CheckSum is {trailer[1].decode()}, not {due:03}"
                return Cut(trailer.end(), wrong)
        if declared > MAX_MESSAGE_BYTES:
            return Cut(head.end(), f"BodyLength {declared} is over the limit of {MAX_MESSAGE_BYTES:,}", False)
        return _cut_at_trailer(buffer, start, f"BodyLength {declared} is wrong")

    def decode(self, raw: bytes, name: str = "") -> Message:
        if len(raw) > MAX_FIELDS and raw.count(b"\x01") > MAX_FIELDS:
            return unreadable(raw, f"more than the limit of {MAX_FIELDS:,} fields")
        try:
            text = raw.decode()
        except UnicodeDecodeError:
            text = raw.decode("latin-1")
        kind = _TYPE.search(text)
        if kind is None or name == UNREADABLE:
            return unreadable(raw, "no MsgType (35)")
        code = kind[1]
        return Message(code, self._message_names.get(code, UNKNOWN), self._shapes.fields(code, text), raw)

    def _read(self, kind: str, pieces: list[str]) -> Fields:
        names = self._names
        fields: Fields = {}
        level, entry = self._levels.get(kind) or _Level("", frozenset(), {}), fields
        entries: list[Fields] = []
        outer: list[tuple[_Level, list[Fields], Fields]] = []
        name = ""
        for piece in pieces:
            tag, equals, value = piece.partition("=")
            known = names.get(tag)
            if not equals or (known is None and not tag.isdigit()):
                # A data field may hold the separator itself.
                entry[name] = f"{entry.get(name, '')}{SOH}{piece}"
                continue
            name = known or tag
            if outer:
                while outer and known and tag not in level.tags:
                    level, entries, entry = outer.pop()
                if outer and (not entries or tag == level.first or name in entry):
                    entry = {}
                    entries.append(entry)
            if name in entry:
                name = f"{name}#{len(entry)}"
            if tag in level.groups:
                outer.append((level, entries, entry))
                level, entries = level.groups[tag], []
                entry[name] = entries
                entry = {}
            else:
                entry[name] = value
        return fields

    def encode(self, name: str, fields: Mapping[str, Any]) -> bytes:
        spec = self.dictionary.message(name)
        body = f"35={spec.type}{SOH}".encode() + self.encode_body(name, fields)
        return wrap(to_text(fields.get("BeginString", self.begin_string)), body)

    def encode_body(self, name: str, fields: Mapping[str, Any]) -> bytes:
        """Header fields first, then the message's own in the dictionary's order, then any others."""
        members = [*self.dictionary.header, *self.dictionary.message(name).fields]
        body = {key: value for key, value in fields.items() if key not in ENVELOPE}
        return "".join(self._write(members, body)).encode(errors="replace")

    def _write(self, members: Sequence[Member], fields: Mapping[str, Any]) -> Iterator[str]:
        listed = {member.name: member.members for member in members}
        for name in (
            *(key for key in listed if key in fields),
            *(key for key in fields if key not in listed),
        ):
            value = fields[name]
            if value is None or value == "" or value == []:
                continue
            plain_name = name.partition("#")[0]
            tag = self.tags.get(plain_name, plain_name)
            if not tag.isdigit():
                raise BadInputError(f"{name} is not a known field.{did_you_mean(name, self.tags)}")
            if isinstance(value, list):
                yield f"{tag}={len(value)}{SOH}"
                for entry in value:
                    if not isinstance(entry, Mapping):
                        raise BadInputError(f"{name} is a group: each entry needs field names and values.")
                    yield from self._write(listed.get(name) or self.dictionary.field(name).group, entry)
            else:
                yield f"{tag}={self._text(plain_name, value)}{SOH}"

    def _text(self, name: str, value: object) -> str:
        spec = self.dictionary.field(name)
        text = to_text(spec.wire_value(value))
        if SOH in text:
            raise BadInputError(f"{name} cannot hold the field separator (SOH).")
        if spec.numeric and to_decimal(text) is None:
            raise BadInputError(f"{name} must be a number, not {text!r}.")
        return text

    def spans(self, message: Message) -> list[Span]:
        return [
            Span(self._names.get(tag := found[1].decode(), tag), found.start(2), found.end(2))
            for found in re.finditer(rb"(?:^|\x01)(\d+)=([^\x01]*)", message.raw)
        ]

    def masked(self, message: Message) -> Message:
        # By pattern rather than by field, so that a garbled logon gives nothing away either.
        for mark in self._secret_marks:
            if message.raw.find(mark) >= 0:
                return self._starred(message) if self._secret.search(message.raw) else message
        return message

    def _starred(self, message: Message) -> Message:
        raw = self._secret.sub(lambda found: found[1] + b"*" * len(found[2]), message.raw)
        fields = self.decode(raw, message.name).fields
        return Message(message.type, message.name, fields, raw, message.problem)


class _FixFramer(Framer):
    """Takes a run of faultless messages by a short cut, and leaves the rest to `cut`."""

    def feed(self, data: bytes) -> list[Message]:
        buffer, start, decode = self.pending + data, 0, self.codec.decode
        messages = []
        while head := _START.match(buffer, start):
            end = head.end() + int(head[1]) + 7
            if end > len(buffer) or end - start > MAX_MESSAGE_BYTES:
                break
            raw = buffer[start:end]
            if raw[-8:] != _TRAILERS[checksum(raw[:-7])] or _START.search(raw, 1):
                break
            messages.append(decode(raw))
            start = end
        self.pending = b""
        return messages + super().feed(buffer[start:])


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


def _cut_at_trailer(buffer: bytes, start: int, problem: str) -> Cut | None:
    """With no length to trust, a message ends at its checksum or where the next begins."""
    following = _START.search(buffer, start + 1)
    if trailer := _TRAILER.search(buffer, start, following.start() if following else len(buffer)):
        return Cut(trailer.end(), problem)
    if following:
        return Cut(following.start(), problem)
    return Cut(len(buffer), problem, readable=False) if len(buffer) - start > MAX_MESSAGE_BYTES else None
