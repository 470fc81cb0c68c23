"""Fits an outgoing message to its dictionary: nothing unlisted, and nothing required missing."""

from collections.abc import Collection, Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from functools import lru_cache
from typing import Any

from protocols.dictionary.dictionary import Dictionary
from protocols.dictionary.model import FieldSpec, Member
from protocols.events import Clock
from protocols.fix.codec import ENVELOPE
from protocols.message import to_decimal, to_text
from simulator.fix.codes import STANDARD, STATES, code_for
from simulator.fix.fields import moment

_PLACEHOLDERS = {"BOOLEAN": "N", "CHAR": "0", "CURRENCY": "XXX", "EXCHANGE": "XXXX", "COUNTRY": "ZZ"}
"""By FIX type. The last three are ISO's codes for none."""
_TIME_PATTERNS = {
    **dict.fromkeys(("LOCALMKTDATE", "UTCDATEONLY", "UTCDATE", "DATE"), "%Y%m%d"),
    "MONTHYEAR": "%Y%m",
    "UTCTIMEONLY": "%H:%M:%S",
}
_OF_THE_SESSION = (*ENVELOPE, "MsgSeqNum", "SenderCompID", "TargetCompID", "SendingTime")
_NUMBERS = ("FLOAT", "AMT", "PERCENTAGE", "PRICEOFFSET", "SEQNUM", "LENGTH", "NUMINGROUP", "INT")


class _Layout:
    """The members of one message or group, indexed when first needed."""

    def __init__(self, members: Sequence[Member], *, group: bool = False) -> None:
        self.members = {member.name: member for member in members}
        # A group's first field opens each entry, whether or not the dictionary marks it as required.
        self.required = [m.name for place, m in enumerate(members) if m.required or (group and not place)]
        self._groups: dict[str, _Layout] = {}

    def group(self, name: str) -> "_Layout":
        if name not in self._groups:
            self._groups[name] = _Layout(self.members[name].members, group=True)
        return self._groups[name]


class Layouts:
    def __init__(self, dictionary: Dictionary, clock: Clock, *, all_codes_known: bool = False) -> None:
        """With `all_codes_known`, a value that the dictionary does not list is never sent."""
        self._dictionary, self._clock, self._all_codes_known = dictionary, clock, all_codes_known
        self._header = _Layout(dictionary.header)
        self._layouts: dict[str, _Layout] = {}
        self._allowed_text = lru_cache(maxsize=2048)(self._allowed_value)  # reports repeat most of theirs
        self._codes: dict[tuple[str, str], str | None] = {}

    def _of(self, message: str) -> _Layout:
        if message not in self._layouts:
            spec = self._dictionary.messages.get(message)
            # Some published dictionaries repeat header fields in a message. They stay the session's.
            header = {*self._header.members, *_OF_THE_SESSION}
            self._layouts[message] = _Layout(
                [m for m in (spec.fields if spec else []) if m.name not in header]
            )
        return self._layouts[message]

    def listed(self, message: str) -> Collection[str]:
        return self._of(message).members

    def lists(self, message: str, field: str) -> bool:
        return field in self._of(message).members

    def requires(self, message: str, field: str) -> bool:
        return field in self._of(message).required

    def code(self, field: str, word: str) -> str | None:
        if (field, word) not in self._codes:
            if word not in STANDARD[field]:
                return word
            self._codes[field, word] = code_for(self._dictionary.field(field), word)
        return self._codes[field, word]

    def fit(self, message: str, fields: Mapping[str, Any], request: Mapping[str, Any]) -> dict[str, Any]:
        """A required field that is not given is the `request`'s, or else a placeholder of its type."""
        header = {name: fields[name] for name in self._header.members.keys() & fields.keys()}
        return self._fit(self._of(message), fields, request) | header

    def missing(self, message: str, fields: Mapping[str, Any], request: Mapping[str, Any]) -> dict[str, Any]:
        """Only the required fields that `fit` would add."""
        layout = self._of(message)
        absent = (name for name in layout.required if fields.get(name) is None)
        return {name: self._stand_in(layout, name, request) for name in absent}

    def missing_from_header(self, fields: Mapping[str, Any]) -> dict[str, Any]:
        """Placeholders for required header fields that neither `fields` nor the session supplies."""
        absent = (
            name for name in self._header.required if name not in fields and name not in _OF_THE_SESSION
        )
        return {name: self._stand_in(self._header, name, {}) for name in absent}

    def _fit(self, layout: _Layout, fields: Mapping[str, Any], request: Mapping[str, Any]) -> dict[str, Any]:
        fitted, listed = {}, layout.members
        for name, value in fields.items():
            if name in listed and value is not None and value != "":
                if self._all_codes_known or name in STANDARD or type(value) is list:
                    value = self._allowed(layout, name, value, request)
                if value is not None:
                    fitted[name] = value
        for name in layout.required:
            if name not in fitted:
                fitted[name] = self._stand_in(layout, name, request)
        return fitted

    def _allowed(self, layout: _Layout, name: str, value: Any, request: Mapping[str, Any]) -> Any:
        if isinstance(value, list):
            group = layout.group(name)
            return [self._fit(group, entry, request) for entry in value if group.members] or None
        if isinstance(value, str):
            return self._allowed_text(name, value)
        if type(value) in (int, Decimal) and not self._dictionary.field(name).codes:
            return value
        return self._allowed_value(name, value)

    def _allowed_value(self, name: str, value: Any) -> Any:
        if name in STATES and value in STANDARD[name]:
            return self.code(name, value) or STANDARD[name][value]
        if isinstance(value, str):
            value = (self.code(name, value) if name in STANDARD else value) or None
        if self._all_codes_known and value is not None:
            field = self._dictionary.field(name)
            if isinstance(value, datetime):
                return self._time(field, value)
            if field.numeric and to_decimal(field.wire_value(value)) is None:
                return None  # such as NONE, where a venue's OrderID is a number
            if field.codes and not set(to_text(field.wire_value(value)).split()) <= field.codes.keys():
                return None
        return value

    def _stand_in(self, layout: _Layout, name: str, request: Mapping[str, Any]) -> Any:
        field, grouped = self._dictionary.field(name), bool(layout.members[name].members)
        sent = None if field.secret else request.get(name)
        if sent is not None and isinstance(sent, list) == grouped:
            return self._allowed(layout, name, sent, request) or self._stand_in(layout, name, {})
        if grouped:
            return [self._fit(layout.group(name), {}, request)]
        for code in field.codes:
            if not field.numeric or to_decimal(code) is not None:
                return code
        fix_type = field.fix_type
        if field.type.startswith(("time", "date", "epoch")) or fix_type in _TIME_PATTERNS:
            return self._time(field, moment(self._clock()))
        if fix_type == "LENGTH":
            return len("NONE")  # of the data field's placeholder
        return 0 if field.numeric or fix_type in _NUMBERS else _PLACEHOLDERS.get(fix_type, "NONE")

    def _time(self, field: FieldSpec, time: datetime) -> Any:
        pattern = _TIME_PATTERNS.get(field.fix_type)
        return time.strftime(pattern) if pattern else time
