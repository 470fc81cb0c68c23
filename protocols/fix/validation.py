"""Checking a FIX message against its dictionary: tags, order, formats, codes, groups and required fields."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from enum import IntEnum
from typing import Any, Literal, NamedTuple

from protocols.fix.codec import FixCodec, Layout, fix_type
from protocols.fix.tags import HEADER_TAGS, LOGON, SESSION_TYPES, TRAILER_TAGS
from protocols.fix.timestamps import DATE, TIME_OF_DAY, TIMESTAMP
from protocols.message import Fields, Message
from protocols.util.config_files import Strict, validated


class RejectReason(IntEnum):
    """SessionRejectReason (373)."""

    INVALID_TAG = 0
    REQUIRED_TAG_MISSING = 1
    TAG_NOT_FOR_MESSAGE = 2
    NO_VALUE = 4
    VALUE_OUT_OF_RANGE = 5
    BAD_FORMAT = 6
    COMP_ID = 9
    SENDING_TIME = 10
    INVALID_MSG_TYPE = 11
    REPEATED_TAG = 13
    TAG_OUT_OF_ORDER = 14
    GROUP_OUT_OF_ORDER = 15
    GROUP_COUNT = 16
    OTHER = 99


class Violation(NamedTuple):
    reason: RejectReason | None
    """None where the standard's answer has no Reject."""
    tag: str
    text: str
    always_refused: bool = False
    """Whether even a tolerant session cannot count the message."""
    ends_session: bool = False
    """Whether a session that refuses the message also logs out."""


class _Shape(NamedTuple):
    """A sequence of tags: a pattern that matches it if every value is sound, and any flaw in the tags."""

    matches: Callable[[bytes], object]
    violation: Violation | None


class Departures(Strict):
    """What a venue's own document lets a firm get away with. A dictionary gives it as `encoding.session`."""

    repeated_tags: Literal["rejected", "last_wins"] = "rejected"
    unknown_tags: Literal["rejected", "ignored_in_session_messages", "ignored"] = "rejected"
    unknown_codes: Literal["rejected", "left_to_the_application"] = "rejected"
    sending_time: Literal["checked", "unchecked"] = "checked"

    @classmethod
    def of(cls, encoding: Mapping[str, Any]) -> "Departures":
        return validated(cls, encoding.get("session", {}), "the dictionary", ["encoding", "session"])


_ANY = "[^\x01]++"
_FORMS = {
    fix_type: pattern
    for types, pattern in {
        "INT": r"-?+\d{1,30}+",
        "LENGTH SEQNUM NUMINGROUP TAGNUM DAYOFMONTH": r"\d{1,30}+",
        "FLOAT PRICE PRICEOFFSET QTY AMT PERCENTAGE": r"-?+(?:\d{1,30}+(?:\.\d{0,30}+|)|\.\d{1,30}+)",
        "CHAR": "[^\x01]",
        "BOOLEAN": "[YN]",
        "UTCTIMESTAMP TIME": TIMESTAMP,
        "UTCTIMEONLY": TIME_OF_DAY,
        "UTCDATE UTCDATEONLY LOCALMKTDATE DATE": DATE,
        "MONTHYEAR": r"\d{4}(?:0[1-9]|1[0-2])(?:\d\d|w[1-5])?",
    }.items()
    for fix_type in types.split()
}
_IN_THE_TAGS_ALONE = (
    RejectReason.INVALID_TAG,
    RejectReason.REQUIRED_TAG_MISSING,
    RejectReason.TAG_NOT_FOR_MESSAGE,
    RejectReason.TAG_OUT_OF_ORDER,
)
_NOT_CODED = frozenset({"8", "35", "372"})
_CREDENTIALS = frozenset({"553", "554", "925", "789"})  # venues take these in versions that lack them


class Validator:
    """`also_allowed` are tags agreed with the sender, which any message may carry."""

    def __init__(
        self, codec: FixCodec, departures: Departures | None = None, also_allowed: Collection[str] = ()
    ) -> None:
        self.codec, self.departures, self._also_allowed = codec, departures or Departures(), also_allowed
        self._shapes: dict[str, _Shape] = {}
        """By `Message.shape`."""

    def label(self, tag: str) -> str:
        name = self.codec.names.get(tag)
        return f"{name} ({tag})" if name else f"tag {tag}"

    def violation(self, message: Message) -> Violation | None:
        """The worst thing wrong with a message, or the first among equals."""
        if (known := self._shapes.get(message.shape)) and known.matches(message.raw):
            return known.violation
        pairs = [
            (tag, message.raw[start:end].decode("latin-1"))
            for tag, start, end in self.codec.data_fields.split(message.raw)
        ]
        found = list(self._violations(message, pairs))
        worst = max(found, key=lambda each: each.always_refused, default=None)
        if message.shape and not known and all(each.reason in _IN_THE_TAGS_ALONE for each in found):
            self._shapes[message.shape] = _Shape(self._pattern(pairs, message.fields).fullmatch, worst)
        return worst

    def _violations(self, message: Message, pairs: list[tuple[str, str]]) -> Iterator[Violation]:
        if message.type not in self.codec.dictionary.by_type:
            yield Violation(
                RejectReason.INVALID_MSG_TYPE, "35", f"MsgType (35) {message.type} is not defined"
            )
            return
        yield from self._misplaced(pairs)
        yield from self._miscounted(pairs, message.fields)
        yield from self._missing(self.codec.layout(message.type), message.fields)
        yield from self._members(message.type, self.codec.layout(message.type), message.fields, top=True)
        for tag, value in pairs:
            yield from self._bad_value(tag, value)

    def _misplaced(self, pairs: list[tuple[str, str]]) -> Iterator[Violation]:
        header = HEADER_TAGS | self.codec.layout("").members.keys()
        reached = 0
        for tag, value in pairs:
            if not tag:
                written = value.partition("=")[0]
                number = written if re.fullmatch(r"-\d{1,9}", written) else ""
                yield Violation(RejectReason.INVALID_TAG, number, "a field is not written as tag=value")
            elif tag[0] == "0" and any(other == tag.lstrip("0") for other, _ in pairs):
                text = f"{self.label(tag.lstrip('0'))} appears twice, once written as {tag}"
                yield Violation(RejectReason.REPEATED_TAG, tag.lstrip("0"), text, always_refused=True)
            elif tag in self.codec.names and tag not in self._also_allowed:
                part = 0 if tag in header else 2 if tag in TRAILER_TAGS else 1
                if part < reached:
                    place = "the header" if part == 0 else "the body"
                    text = f"{self.label(tag)} belongs in {place}, which has ended"
                    yield Violation(RejectReason.TAG_OUT_OF_ORDER, tag, text)
                reached = max(reached, part)

    def _miscounted(self, pairs: list[tuple[str, str]], fields: Fields) -> Iterator[Violation]:
        rest = iter(pairs)
        for tag, entries in self._groups(fields):
            stated = next((value for found, value in rest if found == tag), "")
            if stated.lstrip("0") != str(entries).lstrip("0"):
                text = f"{self.label(tag)} is {stated}, but the group has {entries}"
                yield Violation(RejectReason.GROUP_COUNT, tag, text)

    def _groups(self, fields: Fields) -> Iterator[tuple[str, int]]:
        for name, entries in fields.items():
            if isinstance(entries, list):
                yield self._tag(name), len(entries)
                for entry in entries:
                    yield from self._groups(entry)

    def _tag(self, key: str) -> str:
        name = key.partition("#")[0]
        return self.codec.tags.get(name, name)

    def _members(self, msg_type: str, layout: Layout, fields: Fields, *, top: bool) -> Iterator[Violation]:
        for key, value in fields.items():
            tag, (name, again, _) = self._tag(key), key.partition("#")
            framing = top and tag in self.codec.names and (tag in HEADER_TAGS or tag in TRAILER_TAGS)
            if tag not in layout.members and not framing:
                if not self._may_be_unlisted(msg_type, tag):
                    yield self._unlisted(tag)
            elif again and self.departures.repeated_tags == "rejected":
                differs = value != fields[name]
                text = f"{self.label(tag)} appears twice{', with different values' * differs}"
                yield Violation(RejectReason.REPEATED_TAG, tag, text, always_refused=differs)
            if isinstance(value, list) and (group := self.codec.group_layout(layout, tag)):
                for entry in value:
                    if self._tag(next(iter(entry), "")) != group.first:
                        text = f"an entry of {self.label(tag)} does not begin with {self.label(group.first)}"
                        yield Violation(RejectReason.GROUP_OUT_OF_ORDER, tag, text)
                    yield from self._members(msg_type, group, entry, top=False)

    def _may_be_unlisted(self, msg_type: str, tag: str) -> bool:
        ignored = self.departures.unknown_tags
        return (
            ignored == "ignored"
            or (ignored == "ignored_in_session_messages" and msg_type in SESSION_TYPES)
            or (msg_type == LOGON and tag in _CREDENTIALS)
            or tag in self._also_allowed
        )

    def _unlisted(self, tag: str) -> Violation:
        if tag in self.codec.names:
            text = f"Tag not defined for this message: {self.label(tag)}"
            return Violation(RejectReason.TAG_NOT_FOR_MESSAGE, tag, text)
        return Violation(RejectReason.INVALID_TAG, tag, f"tag {tag} is not in the dictionary")

    def _missing(self, layout: Layout, fields: Fields) -> Iterator[Violation]:
        for tag, member in layout.members.items():
            value = fields.get(member.name)
            # The session itself looks for the header's required fields.
            if member.required and value in (None, []) and tag not in HEADER_TAGS and tag not in TRAILER_TAGS:
                yield Violation(
                    RejectReason.REQUIRED_TAG_MISSING, tag, f"Required tag missing: {self.label(tag)}"
                )
            if isinstance(value, list) and (group := self.codec.group_layout(layout, tag)):
                for entry in value:
                    yield from self._missing(group, entry)

    def _bad_value(self, tag: str, value: str) -> Iterator[Violation]:
        if tag and not value:
            yield Violation(RejectReason.NO_VALUE, tag, f"{self.label(tag)} has no value")
        elif tag in self.codec.names and tag not in self.codec.data_fields.length_tags:
            codes = self._codes(tag)
            if value in codes:
                return
            # A value is quoted whole and as written, or not at all, so that a password in it can be masked.
            quotable = (
                len(value) <= 40 and value.isascii() and self.codec.names[tag] not in self.codec.secrets
            )
            shown = f" {value}" if quotable else ""
            if not re.fullmatch(self._form(tag), value, re.ASCII):
                yield Violation(
                    RejectReason.BAD_FORMAT, tag, f"Incorrect data format: {self.label(tag)}{shown}"
                )
            elif codes and not all(part in codes or part.lstrip("0") in codes for part in value.split(" ")):
                text = f"{self.label(tag)}{shown} is not one of its codes"
                yield Violation(RejectReason.VALUE_OUT_OF_RANGE, tag, text)

    def _codes(self, tag: str) -> Collection[str]:
        if tag in _NOT_CODED or tag not in self.codec.names or self.departures.unknown_codes != "rejected":
            return ()
        return self.codec.dictionary.fields[self.codec.names[tag]].codes

    def _form(self, tag: str) -> str:
        if tag not in self.codec.names or (tag == "52" and self.departures.sending_time == "unchecked"):
            return _ANY
        kind = fix_type(self.codec.dictionary.fields[self.codec.names[tag]])
        if kind == "CHAR" and self.codec.begin_string in ("FIX.4.0", "FIX.4.1"):
            return _ANY  # these versions call every text a char
        return _FORMS.get(kind, _ANY)

    def _pattern(self, pairs: list[tuple[str, str]], fields: Fields) -> re.Pattern[bytes]:
        """It stands in for all the checks on a common sequence of tags."""
        counters = {tag for tag, _ in self._groups(fields)}

        def sound(tag: str, value: str) -> str:
            if tag in counters:
                return re.escape(value)
            return "|".join(map(re.escape, self._codes(tag))) or self._form(tag)

        return re.compile("".join(f"{tag}=(?:{sound(tag, value)})\x01" for tag, value in pairs).encode())
