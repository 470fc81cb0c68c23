"""Keeping passwords out of all that is stored or shown, by their fields and by their values.

A codec masks the fields that its dictionary calls secret. `Secrets` adds what a dictionary cannot know: it
remembers each password, and masks it wherever it turns up again, as in a Logout that quotes it. It also
finds logons that are garbled, cut in pieces, or of another protocol. Stars replace bytes one for one, so
lengths and offsets hold.
"""

import re
from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress
from functools import cache
from typing import Any

from protocols.codec import Codec, unreadable
from protocols.dialect import is_fix, load_dialect, protocol_names
from protocols.errors import CertdeskError
from protocols.fix.codec import FixCodec, checksum
from protocols.message import UNREADABLE, Message, to_text, walk

# SecureData, Password, NewPassword, EncryptedPassword and EncryptedNewPassword, whatever the dictionary says.
_FIX_TAGS = ("91", "554", "925", "1402", "1404")
_RAW_DATA = "96"  # before FIX 4.3 had tag 554, this carried the password
_LOGON_TYPES = ("A", "BE")
_FIX_PASSWORD = re.compile(rb"(?<![0-9])(?:554|925|1402|1404)=([^\x01]*)")
_FIX_DATA = re.compile(rb"(?<![0-9])(?:90|95|1401|1403)=([0-9]{1,6})\x01(?:91|96|1402|1404)=")
_FIX_BARE_DATA = re.compile(rb"\x01(?:91|96)=([^\x01]*)")
_ESCAPE = re.compile(rb"%[0-9A-Fa-f%]")  # as in a URL or in TagWire; a binary number often holds a bare %

_SHORTEST = 5
_SHORTEST_NUMBER = 9
"""A shorter password could be a quantity, a date or a code by chance. It is masked only in prose."""
_MOST_PASSWORDS = 64
_LONGEST = 256
_TAIL_BYTES = 512
_PADDING = b"\xff" * 8


class Secrets:
    """The passwords of one run or file."""

    def __init__(self) -> None:
        self._distinct: dict[str, re.Pattern[bytes]] = {}
        self._commonplace: dict[str, re.Pattern[bytes]] = {}
        self._needles: list[bytes] = []
        """Bytes that hold none of these, and no escape, hold no password."""
        self._tails: dict[Hashable, bytes] = {}
        """The last bytes of each stream that is in the midst of something unreadable."""

    def add(self, password: str, *, also_an_id: bool = False) -> None:
        known = password in self._distinct or password in self._commonplace
        if known or not password.strip("* \x00") or len(password) > _LONGEST:
            return
        pattern = b"".join(map(_spellings, password))
        if also_an_id or len(password) < (_SHORTEST_NUMBER if password.isdecimal() else _SHORTEST):
            kept, pattern = self._commonplace, rb"(?<![0-9A-Za-z])%b(?![0-9A-Za-z])" % pattern
        else:
            kept = self._distinct
        kept[password] = re.compile(pattern)
        if len(kept) > _MOST_PASSWORDS:  # a client that tries one after another
            del kept[next(iter(kept))]
        forms = (form for each in (*self._distinct, *self._commonplace) for form in _plain_forms(each))
        self._needles = [*dict.fromkeys(forms)]

    def is_clear(self, raw: bytes) -> bool:
        """Whether the bytes surely hold none of the passwords that are known."""
        for needle in self._needles:
            if raw.find(needle) >= 0:  # `in` is slower on bytes
                return False
        return not (self._needles and raw.find(b"%") >= 0 and _ESCAPE.search(raw))

    def mask_text(self, text: str) -> str:
        if not self._needles:
            return text
        try:
            raw = text.encode(errors="surrogateescape")
        except UnicodeEncodeError:
            raw = text.encode(errors="backslashreplace")
        hidden = bytearray(raw)
        self._star_values(raw, hidden, prose=True)
        return text if hidden == raw else hidden.decode(errors="surrogateescape")

    def mask_data(self, data: Any, keep: frozenset[str] = frozenset()) -> Any:
        """A copy of nested JSON data with its texts masked, except under the keys in `keep`."""
        if isinstance(data, str):
            # One word alone is more likely a number or a name than a commonplace password.
            return self.mask_text(data) if " " in data or self._holds_distinct(data) else data
        if isinstance(data, Mapping):
            return {key: value if key in keep else self.mask_data(value, keep) for key, value in data.items()}
        return [self.mask_data(each, keep) for each in data] if isinstance(data, list | tuple) else data

    def _holds_distinct(self, text: str) -> bool:
        raw = text.encode(errors="replace")
        return any(word in text or pattern.search(raw) for word, pattern in self._distinct.items())

    def masked(self, codec: Codec, message: Message, stream: Hashable = None) -> Message:
        """`stream` names one direction of one connection, whose messages must come here in order."""
        raw = message.raw
        # A logger's stand-in for the checksum makes a problem of every message, but hides no field.
        damaged = message.problem is not None and not (codec.textual and message.type and raw[-1:] == b"\x01")
        in_pieces = damaged or (self._tails and stream in self._tails)
        if not in_pieces and message.fields.keys().isdisjoint(_suspects(codec)) and self.is_clear(raw):
            return codec.masked(message)
        self._learn(codec, message)
        by_field = codec.masked(message)
        hidden = bytearray(by_field.raw)
        for start, end in _secret_spans(codec, message):
            hidden[start:end] = b"*" * (end - start)
        tail = self._tails.pop(stream, b"")
        if damaged or (tail and not codec.textual):
            hidden = self._mask_damaged(tail + raw, bytearray(tail) + hidden)[len(tail) :]
            if damaged:
                self._tails[stream] = (tail + raw)[-_TAIL_BYTES:]
        self._star_message(codec, message, hidden)
        if hidden == by_field.raw and not message.problem:
            return by_field
        if isinstance(codec, FixCodec) and by_field.raw[-7:] == _trailer(by_field.raw):
            hidden[-7:] = _trailer(bytes(hidden))  # so that an export of the run still reads as sound
        problem = message.problem and self.mask_text(message.problem)
        if message.name == UNREADABLE and not message.fields:
            return Message(message.type, message.name, {}, bytes(hidden), problem)
        fields = (
            by_field.fields if hidden == by_field.raw else codec.decode(bytes(hidden), message.name).fields
        )
        return Message(self.mask_text(message.type), message.name, fields, bytes(hidden), problem)

    def _learn(self, codec: Codec, message: Message) -> None:
        names = _secret_names(codec, message)
        values = [(name, to_text(value)) for name, value in walk(message.fields)]
        public = {value for name, value in values if name not in names and name in _id_names(codec)}
        for name, value in values:
            if name in names:
                self.add(value, also_an_id=value in public)

    def _star_values(self, raw: bytes, hidden: bytearray, *, prose: bool, start: int = 0) -> None:
        """Every match is sought in the unmasked bytes, since one password may hold another."""
        for pattern in (*self._distinct.values(), *(self._commonplace.values() if prose else ())):
            for found in pattern.finditer(raw):
                hidden[start + found.start() : start + found.end()] = b"*" * len(found[0])

    def _star_message(self, codec: Codec, message: Message, hidden: bytearray) -> None:
        raw = message.raw
        self._star_values(raw, hidden, prose=message.name == UNREADABLE)
        text_field = codec.name_of(58) if isinstance(codec, FixCodec) else ""
        # The protocol's own escapes may hide a password in the bytes that shows in the field.
        fields = walk(message.fields) if b"%" in raw else ()
        escaped = {name for name, value in fields if self._holds_distinct(to_text(value))}
        for name, start, end in codec.spans(message) if self._commonplace or escaped else ():
            value = raw[start:end].rstrip(b"\x00 ")
            if name == text_field or b" " in value.lstrip():
                self._star_values(value, hidden, prose=True, start=start)
            if name in escaped and b"%" in value and hidden[start:end] == raw[start:end]:
                hidden[start : start + len(value)] = b"*" * len(value)

    def _mask_damaged(self, raw: bytes, hidden: bytearray) -> bytearray:
        """Bytes that make no sound message may be a logon of any protocol, or a piece of one."""
        places = [found.span(1) for found in _FIX_PASSWORD.finditer(raw)]
        places += (found.span(1) for found in _FIX_BARE_DATA.finditer(raw))
        places += ((found.end(), found.end() + int(found[1])) for found in _FIX_DATA.finditer(raw))
        for mask in _binary_masks():
            # A codec takes first bytes of a logon's type for a logon. After padding, it wants more proof.
            starred = mask(unreadable(_PADDING + raw, "not a message")).raw[len(_PADDING) :]
            if starred != raw:
                runs = (found.span() for found in re.finditer(rb"\*+", starred))
                places += ((start, end) for start, end in runs if raw[start:end].strip(b"*"))
        for start, end in places:
            hidden[start:end] = b"*" * len(raw[start:end])
            if end < len(raw) and (text := raw[start:end].decode(errors="surrogateescape")).isprintable():
                self.add(text)
        self._star_values(raw, hidden, prose=False)
        for password in self._distinct:  # the bytes may end inside a password
            whole = password.encode(errors="replace")
            length = next((n for n in range(len(whole) - 1, 1, -1) if raw.endswith(whole[:n])), 0)
            hidden[len(raw) - length :] = b"*" * length
        return hidden


def secret_keys(codec: Codec) -> set[str]:
    """The names and tags under which a checklist's step may give a password."""
    tags = (*_FIX_TAGS, _RAW_DATA) if isinstance(codec, FixCodec) else ()
    return {*_suspects(codec), *tags}


def _plain_forms(password: str) -> list[bytes]:
    forms = [password.encode(errors="backslashreplace")]
    for encoding in ("utf-8", "latin-1"):
        with suppress(UnicodeEncodeError):
            forms.append(password.encode(encoding, "surrogateescape"))
    return [*dict.fromkeys(forms), *(form.replace(b" ", b"+") for form in forms if b" " in form)]


def _spellings(character: str) -> bytes:
    """A pattern for one character, as it is or URL-encoded."""
    forms = _plain_forms(character)
    encoded = (b"(?i:%b)" % b"".join(b"%%%02x" % byte for byte in form) for form in forms)
    return b"(?:%b)" % b"|".join([*encoded, *map(re.escape, forms)])


def _trailer(raw: bytes) -> bytes:
    return b"10=%03d\x01" % checksum(raw[:-7])


@cache
def _suspects(codec: Codec) -> tuple[str, ...]:
    """The fields that may hold a secret."""
    tags = (*_FIX_TAGS, _RAW_DATA)
    return (*codec.secrets, *(map(codec.name_of, tags) if isinstance(codec, FixCodec) else ()))


@cache
def _id_names(codec: Codec) -> frozenset[str]:
    """The fields of a logon that are no secret. A password that equals one of them is public anyway."""
    logon = codec.dictionary.with_role("logon", "firm")
    members = [*codec.dictionary.header, *(logon.fields if logon else ())]
    prose = codec.name_of(58) if isinstance(codec, FixCodec) else ""
    return frozenset(member.name for member in members if member.name != prose)


def _secret_names(codec: Codec, message: Message) -> set[str]:
    names = set(_suspects(codec))
    if isinstance(codec, FixCodec) and message.type not in _LOGON_TYPES:
        names -= {codec.name_of(_RAW_DATA)} - codec.secrets
    return names


def _secret_spans(codec: Codec, message: Message) -> list[tuple[int, int]]:
    if not isinstance(codec, FixCodec):
        return []
    names = _secret_names(codec, message)
    return [(start, end) for name, start, end in codec.spans(message) if name in names]


@cache
def _binary_masks() -> list[Callable[[Message], Message]]:
    """They are loaded when the first unreadable bytes come, which in most runs is never."""
    masks: list[Callable[[Message], Message]] = []
    for name in protocol_names():
        if not is_fix(name):
            with suppress(CertdeskError):
                codec = load_dialect(name).codec
                masks += [codec.masked] if codec.secrets else []
    return masks
