"""The firm's own fields from a profile, such as sub ids, accounts and custom tags, added to what it sends."""

from collections.abc import Mapping, Sequence
from copy import deepcopy
from typing import Any

from protocols.dictionary.dictionary import Dictionary
from protocols.dictionary.model import FieldSpec, Member
from protocols.dictionary.names import code_name
from protocols.errors import BadInputError
from protocols.message import to_decimal
from protocols.util.text import did_you_mean

HEADER = "header"
_KEPT_BY_THE_SESSION = frozenset({8, 9, 10, 34, 35, 43, 49, 52, 56, 122})


class OwnFields:
    """`tables` is a gateway's `fields`. A mistake in it raises BadInputError, naming the key."""

    def __init__(self, dictionary: Dictionary, tables: Mapping[str, Mapping[str, Any]]) -> None:
        self._dictionary, self._is_fix = dictionary, dictionary.is_fix
        self.tables = deepcopy(tables)
        self.header: dict[str, Any] = {}
        self._by_message: dict[str, dict[str, Any]] = {}
        for key, table in tables.items():
            fields = self._resolved(table, f"fields.{key}")
            if key.lower() == HEADER:
                self.header |= fields
                continue
            name = self._message_name(key)
            self._by_message[name] = self._by_message.get(name, {}) | fields
            for field in () if self._is_fix else fields.keys() - self._placed(name):
                raise BadInputError(f"fields.{key}.{field}: the layout of {name} has no such field.")

    def __bool__(self) -> bool:
        return bool(self.header or self._by_message)

    @property
    def tags(self) -> set[str]:
        names = (name for table in (self.header, *self._by_message.values()) for name in table)
        return {str(self._dictionary.field(name).tag or name) for name in names}

    def added_to(self, name: str, fields: Mapping[str, Any]) -> Mapping[str, Any]:
        """What a step or the tester gives comes first. A group gains the entries that it lacks."""
        if not self:
            return fields
        name = self._dictionary.message(name).name
        # A binary layout has no header of the firm's, so such a field goes wherever there is a place for it.
        header = {
            key: value for key, value in self.header.items() if self._is_fix or key in self._placed(name)
        }
        merged = {self._key(key) or key: value for key, value in fields.items()}
        for key, own in (header | self._by_message.get(name, {})).items():
            given = merged.get(key)
            if given in (None, "", []):
                merged[key] = own
            elif isinstance(given, list) and isinstance(own, list):
                merged[key] = given + [entry for entry in own if not any(self._same(entry, g) for g in given)]
        return merged

    def _same(self, own: Mapping[str, Any], given: Any) -> bool:
        field = self._dictionary.field
        return isinstance(given, Mapping) and all(
            self._dictionary.same(key, field(key).wire_value(given.get(key, "")), value)
            for key, value in own.items()
        )

    def _placed(self, message: str) -> set[str]:
        members: Sequence[Member] = self._dictionary.messages[message].fields
        names = {member.name for member in (*self._dictionary.header, *members)}
        return names | {bit for name in names for bit in self._dictionary.field(name).bits}

    def _message_name(self, key: str) -> str:
        messages = self._dictionary.messages
        spec = messages.get(key) or self._dictionary.by_type.get(key)
        alike = (
            name for name, each in messages.items() if key.lower() in (name.lower(), each.spelling.lower())
        )
        name = spec.name if spec else next(alike, None)
        if name is None:
            mend = did_you_mean(key, [HEADER, *messages]) or " Write header, or a message's name."
            raise BadInputError(f"fields.{key} is not a message of {self._dictionary.title}.{mend}")
        return name

    def _key(self, written: str) -> str | None:
        return self._dictionary.known_as(str(written))

    def _resolved(self, table: Mapping[str, Any], place: str) -> dict[str, Any]:
        fields: dict[str, Any] = {}
        for written, value in table.items():
            key = self._key(written)
            if key is None:
                mend = (
                    did_you_mean(written, self._dictionary.fields) or " Give its tag instead." * self._is_fix
                )
                raise BadInputError(f"{place}.{written} is not a known field.{mend}")
            spec = self._dictionary.field(key)
            if self._is_fix and spec.tag in _KEPT_BY_THE_SESSION:
                raise BadInputError(f"{place}.{written} is the session's to fill in. Remove it.")
            if isinstance(value, list) and all(isinstance(entry, Mapping) for entry in value):
                fields[key] = [self._resolved(entry, f"{place}.{written}") for entry in value]
            elif isinstance(value, list | Mapping):
                raise BadInputError(f"{place}.{written} takes one value, or for a group [{{...}}, {{...}}].")
            elif isinstance(value, bool):
                fields[key] = "NY"[value] if self._is_fix else int(value)
            elif self._is_fix and "\x01" in str(value) and spec.type != "data":
                raise BadInputError(f"{place}.{written} cannot hold the field separator (SOH).")
            elif spec.numeric and isinstance(value, str) and to_decimal(spec.wire_value(value)) is None:
                raise BadInputError(f"{place}.{written} must be a number, not {value!r}.")
            else:
                fields[key] = _code(spec, value)
        return fields


def _code(spec: FieldSpec, value: Any) -> Any:
    """A code's name may be written as the counterparty's file has it, such as PARTIAL_FILL."""
    if not isinstance(value, str) or value in spec.codes:
        return value
    names = {code.name: wire for wire, code in spec.codes.items()} | spec.aliases
    return next(
        (wire for name, wire in names.items() if name.lower() == code_name(value).lower() != ""), value
    )
