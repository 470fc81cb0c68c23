"""A protocol's dictionary: what its messages and fields are called, and what they mean."""

import re
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, lru_cache
from typing import Any

from pydantic import Field, model_validator

from protocols.dictionary.fallback import standard_field, standard_message_name, standard_tag
from protocols.dictionary.model import FieldSpec, Member, MessageSpec, Role, Source
from protocols.dictionary.roles import RoleDeclarations, Roles
from protocols.errors import BadInputError
from protocols.message import Fields, Message, Scalar, to_decimal, to_text
from protocols.util.config_files import Strict
from protocols.util.text import did_you_mean

_PLACEHOLDER = re.compile(r"\{(\w+)\}")
_LEAST_TRUSTED_LAST: tuple[Source, ...] = ("spec", "third-party", "provisional")


class Dictionary(Strict):
    title: str
    source: Source
    """Where layouts come from, for messages that do not say."""
    mended: list[str] = Field(default_factory=list)
    """What was supplied or put right in a counterparty's files."""
    encoding: dict[str, Any] = Field(default_factory=dict)
    """Settings that the protocol's codec reads."""
    header: list[Member] = Field(default_factory=list)
    fields: dict[str, FieldSpec]
    messages: dict[str, MessageSpec]
    declared_roles: RoleDeclarations = Field(default_factory=RoleDeclarations, alias="roles")

    @model_validator(mode="before")
    @classmethod
    def _with_sources(cls, data: Any) -> Any:
        if not (isinstance(data, dict) and "source" in data and isinstance(data.get("messages"), dict)):
            return data
        messages = {
            name: {"source": data["source"], **written} if isinstance(written, dict) else written
            for name, written in data["messages"].items()
        }
        return {**data, "messages": messages}

    @cached_property
    def roles(self) -> Roles:
        return Roles(self.fields, self.messages, self.declared_roles, fix=self.is_fix)

    @cached_property
    def by_type(self) -> dict[str, MessageSpec]:
        return {spec.type: spec for spec in self.messages.values()}

    def field(self, name: str) -> FieldSpec:
        """A field's description; an unknown field gets a bare one."""
        return self.fields.get(name) or FieldSpec(name=name)

    @property
    def is_fix(self) -> bool:
        return "begin_string" in self.encoding

    def described(self, key: str) -> FieldSpec:
        """For showing a key of a message's fields. The standard describes a tag that we lack."""
        name = key.partition("#")[0]
        if name not in self.fields and self.is_fix and (spec := standard_field(name)):
            return spec
        return self.field(name)

    @cached_property
    def spelling(self) -> Callable[[str], str]:
        """Gives what to call a key of a message's fields, in the dictionary's own spelling."""

        @lru_cache(maxsize=4096)
        def spelling(key: str) -> str:
            _, mark, repeat = key.partition("#")
            return self.described(key).shown_name + mark + repeat

        return spelling

    def known_as(self, text: str) -> str | None:
        """The key for a field that someone gives by name, spelling or tag, in any letter case."""
        if text in self.fields:
            return text
        if found := self._keys.get(text.lower()):
            return found
        tag = text if text.isascii() and text.isdecimal() else standard_tag(text)
        return self._keys.get(tag, tag) if tag and self.is_fix else None

    @cached_property
    def _keys(self) -> dict[str, str]:
        specs = self.fields.values()
        keys = {text.lower(): spec.name for spec in specs for text in (spec.spelling, spec.name) if text}
        return keys | {str(spec.tag): spec.name for spec in specs if spec.tag}

    def message_name(self, message: Message) -> str:
        """In the dictionary's own spelling. The standard names a type that this dictionary lacks."""
        if spec := self.messages.get(message.name):
            return spec.spelling or spec.name
        return (self.is_fix and standard_message_name(message.type)) or message.name

    def message(self, name: str) -> MessageSpec:
        spec = self.messages.get(name) or self.by_type.get(name)
        spec = spec or next((each for each in self.messages.values() if each.spelling == name), None)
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
            if spec.codes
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
        return (
            (spec.label or spec.spelling or spec.name)
            if spec
            else f"{self.message_name(message)} {message.type}".strip()
        )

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
        if not (member.required or member.members):
            continue
        value = fields.get(member.name)
        if member.required and value in (None, "", []):
            yield member.name
        for entry in value if isinstance(value, list) else ():
            yield from _missing(member.members, entry)
