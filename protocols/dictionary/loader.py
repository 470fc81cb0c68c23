"""A protocol's dictionary: what its messages and fields are called, and what they mean."""

import re
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from pydantic import Field

from protocols.dictionary.model import FieldSpec, Member, MessageSpec, Role, Source
from protocols.dictionary.roles import RoleDeclarations, Roles, roles_kept
from protocols.errors import BadInputError
from protocols.message import Fields, Message, Scalar, to_decimal, to_text
from protocols.util.config_files import Strict, merged, read_yaml, validated
from protocols.util.text import did_you_mean

_PLACEHOLDER = re.compile(r"\{(\w+)\}")
_LEAST_TRUSTED_LAST: tuple[Source, ...] = ("spec", "third-party", "provisional")


class Dictionary(Strict):
    title: str
    source: Source
    """Where layouts come from, for messages that do not say."""
    encoding: dict[str, Any] = Field(default_factory=dict)
    """Settings that the protocol's codec reads."""
    header: list[Member] = Field(default_factory=list)
    fields: dict[str, FieldSpec]
    messages: dict[str, MessageSpec]
    declared_roles: RoleDeclarations = Field(default_factory=RoleDeclarations, alias="roles")

    @cached_property
    def roles(self) -> Roles:
        return Roles(self.fields, self.messages, self.declared_roles, fix="begin_string" in self.encoding)

    @cached_property
    def by_type(self) -> dict[str, MessageSpec]:
        return {spec.type: spec for spec in self.messages.values()}

    def field(self, name: str) -> FieldSpec:
        """A field's description; an unknown field gets a bare one."""
        return self.fields.get(name) or FieldSpec(name=name)

    def message(self, name: str) -> MessageSpec:
        spec = self.messages.get(name) or self.by_type.get(name)
        if spec is None:
            raise BadInputError(f"{self.title} has no message {name}.{did_you_mean(name, self.messages)}")
        return spec

    def with_role(self, role: Role, sender: str) -> MessageSpec | None:
        found = (spec for spec in self.messages.values() if spec.role == role)
        return next((spec for spec in found if spec.sender in (sender, "both")), None)

    def role(self, message: Message) -> Role | None:
        spec = self.messages.get(message.name)
        return spec.role if spec else None

    @cached_property
    def meaning(self) -> Callable[[Message, str], str]:
        """Gives the name of the code in a message's field, or the field's text where it has no name."""
        # Not a method, because a model's attributes are slow to reach and every report needs several.
        names = {
            name: {code: sys.intern(each.name) for code, each in spec.codes.items()}
            for name, spec in self.fields.items()
        }

        def meaning(message: Message, name: str) -> str:
            try:
                return names[name][f"{message.fields[name]}"]
            except KeyError:
                return self.shown(name, message.get(name))

        return meaning

    def shown(self, name: str, value: Scalar | None) -> str:
        spec = self.fields.get(name)
        return (spec.meaning(value) if spec else "") or to_text(value)

    def same(self, name: str, found: object, wanted: object) -> bool:
        """Whether a field's value is the wanted one, given as a code, a meaning or a number."""
        spec = self.field(name)
        wanted = spec.wire_value(wanted)
        if to_text(found) == to_text(wanted):
            return True
        if not (spec.numeric or not isinstance(found, str)):
            return False
        number = to_decimal(found)
        return number is not None and number == to_decimal(wanted)

    def label(self, message: Message) -> str:
        spec = self.messages.get(message.name)
        return (spec.label or spec.name) if spec else f"{message.name} {message.type}".strip()

    def summary(self, message: Message) -> str:
        spec = self.messages.get(message.name)
        words = [] if message.problem is None else [message.problem]
        for word in spec.summary.split() if spec else ():
            values = {name: self._brief(message, name) for name in _PLACEHOLDER.findall(word)}
            if all(values.values()):
                words.append(word.format_map(values) if values else word)
        return " ".join(words)

    def _brief(self, message: Message, name: str) -> str:
        value = message.fields.get(name)
        if isinstance(value, list):
            return str(len(value))
        shown = self.meaning(message, name)
        return "" if shown == "0" and self.field(name).type == "price" else shown

    def source_of(self, message: Message) -> Source:
        """The least trusted source among the message's layout and the fields that it carries."""
        spec = self.messages.get(message.name)
        if spec is None:
            return "provisional"
        sources = {spec.source, *(self.field(name).source or "spec" for name in _names(message.fields))}
        return max(sources, key=_LEAST_TRUSTED_LAST.index)

    def missing(self, message: Message) -> list[str]:
        """The required fields that a message lacks."""
        spec = self.messages.get(message.name)
        return list(_missing(spec.fields, message.fields)) if spec else []


def _names(fields: Fields) -> Iterator[str]:
    for name, value in fields.items():
        yield name
        for entry in value if isinstance(value, list) else ():
            yield from _names(entry)


def _missing(members: Sequence[Member], fields: Fields) -> Iterator[str]:
    for member in members:
        value = fields.get(member.name)
        if member.required and value in (None, "", []):
            yield member.name
        for entry in value if isinstance(value, list) else ():
            yield from _missing(member.members, entry)


def load_dictionary(path: Path, overrides: Mapping[str, dict[str, Any]]) -> Dictionary:
    """Read a dictionary with its includes, then lay the user's overrides, keyed by origin, over it."""
    data = _with_includes(path)
    for override in overrides.values():
        data = merged(merged(data, roles_kept(data, override)), override)
    origin = ", ".join(overrides) or str(path)
    dictionary = validated(Dictionary, data, origin)
    for name, field in dictionary.fields.items():
        field.name = name
    for name, spec in dictionary.messages.items():
        spec.name = name
        if "source" not in spec.model_fields_set:
            spec.source = dictionary.source
        _resolve_groups(dictionary, spec.fields, f"{origin}: messages.{name}", depth=0)
    _resolve_groups(dictionary, dictionary.header, f"{origin}: header", depth=0)
    try:
        roles = dictionary.roles
    except BadInputError as error:
        raise BadInputError(f"{origin}: {error}") from None
    for spec in dictionary.messages.values() if "begin_string" in dictionary.encoding else ():
        spec.refusal = spec.refusal or roles.standard_refusal(spec)
    return dictionary


def _with_includes(path: Path) -> dict[str, Any]:
    own = read_yaml(path)
    data: dict[str, Any] = {}
    for included in own.pop("include", []):
        data = merged(data, _with_includes(path.parent / included))
    return merged(data, own)


MAX_GROUP_DEPTH = 8


def _resolve_groups(dictionary: Dictionary, members: list[Member], place: str, depth: int) -> None:
    if depth > MAX_GROUP_DEPTH:
        raise BadInputError(f"{place}: groups are nested deeper than the limit of {MAX_GROUP_DEPTH}.")
    for member in members:
        if member.name not in dictionary.fields:
            mend = did_you_mean(member.name, dictionary.fields) or " Add it under fields."
            raise BadInputError(f"{place}: {member.name} is not a known field.{mend}")
        member.members = member.members or dictionary.fields[member.name].group
        if member.members:
            _resolve_groups(dictionary, member.members, place, depth + 1)
