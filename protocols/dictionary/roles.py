"""Roles: what each message, field and code is for, whatever its dictionary calls it.

Order state, the reply checks and fault detection read messages only through roles. FIX's are declared once,
by MsgType, tag and wire value, in protocols/roles.yaml. A dictionary adds its own under `roles`:

    roles:
      messages:
        NewOrder: new_order
        OrderAck: {role: execution_report, implies: {exec_type: new}}
      fields: {UTPEXID: trade_id}
      codes: {side: {B: buy, S: sell}}

A role that only one venue's code knows is written with a dot, as in `acme.batch_id`. An empty one takes
a role away.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from sys import intern
from typing import Any

from pydantic import Field, model_validator

from protocols.dictionary.model import FieldSpec, MessageSpec, Refusal
from protocols.errors import BadInputError
from protocols.message import Fields, Message
from protocols.role_view import RoleView
from protocols.util.config_files import Strict, merged, read_yaml
from protocols.util.text import did_you_mean
from protocols.util.unrolled import unrolled

_OTHER_MESSAGE_ROLES = ("quote_amend", "reject", "top_of_book")
_OTHER_FIELD_ROLES = ("request_id", "rate_limit", "reject_reason")
_OTHER_CODE_ROLES = ("throttled", "active")
"""These have no counterpart in standard FIX."""
_BY_EXEC_TRANS_TYPE = {"cancel": "trade_cancel", "correct": "trade_correct", "status": "order_status"}
_SETTLED = frozenset({"new", "trade"})
_FILLS = frozenset({"partial_fill", "fill", "partially_filled", "filled"})


class PartRoles(Strict):
    implies: dict[str, str] = Field(default_factory=dict)
    """What the message's type tells without a field: a field's role, and its code's role."""
    fields: dict[str, str] = Field(default_factory=dict)
    """Fields that have another role here than in the rest of the dictionary."""


class MessageRoles(PartRoles):
    role: str
    parts: list[PartRoles] = Field(default_factory=list)

    @model_validator(mode="before")
    @classmethod
    def _from_short_form(cls, data: Any) -> Any:
        return {"role": data} if isinstance(data, str) else data


class MayChange(Strict):
    """What a venue may rightly report otherwise than it was sent. Each condition lists a role's values."""

    fields: list[str]
    order: dict[str, list[str]] = Field(default_factory=dict)
    """Conditions on the order as sent. With only these, the venue works the field out each time."""
    report: dict[str, list[str]] = Field(default_factory=dict)
    """Conditions on the report. What such a report changes holds from then on."""


class RoleDeclarations(Strict):
    messages: dict[str, MessageRoles] = Field(default_factory=dict)
    """By name or type."""
    fields: dict[str, str] = Field(default_factory=dict)
    """By name or tag."""
    codes: dict[str, dict[str, str]] = Field(default_factory=dict)
    """By the field's role, and then by wire value."""
    echoed: dict[str, str] = Field(default_factory=dict)
    """Fields with no role that a reply must repeat unchanged, by name or tag: `yes`, `no`, or for a
    group the field by which its entries are paired."""
    may_change: dict[str, MayChange] = Field(default_factory=dict)
    """Under a name of the dictionary's choosing. A standard rule is replaced by giving its name."""


@dataclass(slots=True)
class _Reader:
    role: str
    names: dict[str, str]
    implies: dict[str, str]
    parts: tuple["_Reader", ...] = ()
    unrolled: dict[str, Callable[[Fields], dict[str, Any]]] = field(default_factory=dict)
    """By `Message.shape`."""
    entries: "_Reader | None" = None


@cache
def _fix() -> dict[str, Any]:
    return read_yaml(Path(__file__).parents[1] / "roles.yaml")


@cache
def _standard_changes() -> dict[str, MayChange]:
    return {name: MayChange(**rule) for name, rule in _fix()["may_change"].items()}


class Roles:
    """One dictionary's roles. Readers use `read`; writers ask `message_for`, `field_for` and `code_for`."""

    def __init__(
        self,
        fields: Mapping[str, FieldSpec],
        messages: Mapping[str, MessageSpec],
        declared: RoleDeclarations,
        *,
        fix: bool,
    ) -> None:
        self._fields, self._messages = fields, messages
        standard = _fix() if fix else {"messages": {}, "fields": {}, "codes": {}, "echoed": {}}
        _check_vocabulary(declared, fields, messages)
        by_tag = standard["fields"] | declared.fields
        found = {name: by_tag.get(name, by_tag.get(str(spec.tag))) for name, spec in fields.items()}
        self.field_roles: dict[str, str] = {name: role for name, role in found.items() if role}
        """By the field's name."""
        self._codes: dict[str, dict[Any, str]] = {
            role: {key: intern(word) for code, word in codes.items() if word for key in _forms(code)}
            for role, codes in merged(standard["codes"], declared.codes).items()
        }
        names = {str(spec.tag): name for name, spec in fields.items() if spec.tag}
        echoed = {names.get(tag, tag): key for tag, key in (standard["echoed"] | declared.echoed).items()}
        self.echoed = {
            name: "" if key == "yes" else names.get(key, key) for name, key in echoed.items() if key != "no"
        }
        """By the field's name. A group has the name of the field by which its entries are paired."""
        self.may_change = [*(_standard_changes() | declared.may_change).values()]
        self._readers: dict[str, _Reader] = {}
        for name, spec in messages.items():
            if own := declared.messages.get(name) or declared.messages.get(spec.type):
                whole = self._reader(own.role, own, _Reader("", self.field_roles, {}))
                whole.parts = tuple(self._reader(own.role, part, whole) for part in own.parts)
                self._readers[name] = whole
            else:
                role = standard["messages"].get(spec.type) or spec.role or ""
                self._readers[name] = _Reader(role, self.field_roles, {})
        self._unknown = _Reader("", self.field_roles, {})
        self.last_wins = False
        """Whether a tag that is given twice has its last value, as some venues rule."""

    @staticmethod
    def _reader(role: str, own: PartRoles, outer: _Reader) -> _Reader:
        taken = set(own.fields.values())
        names = {name: each for name, each in outer.names.items() if each not in taken} | own.fields
        return _Reader(
            role, {name: each for name, each in names.items() if each}, outer.implies | own.implies
        )

    def of(self, message: Message | MessageSpec) -> str:
        """A message's role, or nothing."""
        return self._readers.get(message.name, self._unknown).role

    def read(self, message: Message) -> RoleView:
        """Several stages ask in turn about one message, so it keeps the answer."""
        reader = self._readers.get(message.name, self._unknown)
        if (known := message.by_role) is None or known[0] is not reader:
            known = message.by_role = reader, self._fields_of(message, reader)
        view = RoleView(message, reader.role, known[1], reader.names)
        if reader.parts:
            view.parts = tuple(self._view(message, part) for part in reader.parts)
        return view

    def _view(self, message: Message, reader: _Reader) -> RoleView:
        return RoleView(message, reader.role, self._fields_of(message, reader), reader.names)

    def _fields_of(self, message: Message, reader: _Reader) -> dict[str, Any]:
        quick = reader.unrolled.get(message.shape)
        fields = quick(message.fields) if quick else self._by_role(message, reader)
        if reader.implies:
            fields |= reader.implies
        if reader.role == "execution_report" and (
            fields.get("exec_type") not in _SETTLED or "exec_trans_type" in fields
        ):
            fields["exec_type"], fields["stated_exec_type"] = _exec_type(fields), fields.get("exec_type", "")
        return fields

    def _by_role(self, message: Message, reader: _Reader) -> dict[str, Any]:
        fields: dict[str, Any] = {}
        for name, value in message.fields.items():
            role = reader.names.get(name) if "#" not in name else self._role_of(name, reader)
            if role is None:
                continue
            if type(value) is list:
                inner = reader.entries = reader.entries or _Reader("", reader.names, {})
                entries = (Message(message.type, message.name, entry, b"") for entry in value)
                fields[role] = [self._view(entry, inner) for entry in entries]
            elif value or type(value) is not str:
                fields[role] = self._codes[role].get(value, value) if role in self._codes else value
        if message.shape and list not in map(type, fields.values()):
            reader.unrolled[message.shape] = self._unrolled(message.fields, reader)
        return fields

    def _role_of(self, name: str, reader: _Reader) -> str | None:
        # The codec calls a tag's later values Price#2 and so on.
        return reader.names.get(name.partition("#")[0] if self.last_wins else name)

    def _unrolled(self, given: Fields, reader: _Reader) -> Callable[[Fields], dict[str, Any]]:
        """What `_by_role` does, for the messages that have just these fields and no group with a role."""
        lines, names = list[str](), dict[str, object](type=type, str=str)
        for place, name in enumerate(given):
            if role := self._role_of(name, reader):
                names[f"codes{place}"] = codes = self._codes.get(role)
                value = f"codes{place}.get(x, x)" if codes else "x"
                lines.append(f"if (x := v[{name!r}]) or type(x) is not str: f[{role!r}] = {value}")
        return unrolled("{}", lines, names)

    def message_for(self, role: str, sender: str = "") -> MessageSpec | None:
        """The first message with this role that `sender` (firm or venue) may send."""
        specs = (self._messages[name] for name, reader in self._readers.items() if reader.role == role)
        return next((spec for spec in specs if not sender or spec.sender in (sender, "both")), None)

    def field_for(self, role: str, message: MessageSpec | None = None) -> str | None:
        """The name of the field with this role. Of several, one that `message` lists comes first."""
        names = self._readers[message.name].names if message else self.field_roles
        found = [name for name, each in names.items() if each == role]
        listed = {member.name for member in message.fields} if message else ()
        return next((name for name in found if name in listed), found[0] if found else None)

    def code_for(self, field_role: str, code_role: str) -> str | None:
        """The wire value with this role, among those that the dictionary allows."""
        name = self.field_for(field_role)
        if name is None:
            return None
        allowed, codes = self._fields[name].codes, self._codes.get(field_role, {})
        found = (code for code, role in codes.items() if role == code_role and isinstance(code, str))
        return next((code for code in found if not allowed or code in allowed), None)

    def is_code_role(self, field_role: str, value: object) -> bool:
        return value in self._codes.get(field_role, {}).values()

    def write(self, role: str, values: Mapping[str, Any]) -> tuple[str, dict[str, Any]]:
        """The name and fields of a message from the firm, given by roles."""
        spec = self.message_for(role, "firm")
        if spec is None:
            raise BadInputError(f"The dictionary has no message with the role {role}.")
        named = {
            self.field_for(each, spec) or each: self.code_for(each, value) or value
            for each, value in values.items()
        }
        return spec.name, named

    def standard_refusal(self, spec: MessageSpec) -> Refusal | None:
        """When a FIX message of this role says no, in this dictionary's names."""
        rule = _fix()["refusals"].get(self.of(spec))
        if rule is None:
            return None
        reason = [name for role in rule["reason"] if (name := self.field_for(role))]
        if "when" not in rule:
            return Refusal(reason=reason)
        listed = {member.name for member in spec.fields}
        for role, code_role in rule["when"].items():
            if (name := self.field_for(role)) in listed and name and (code := self.code_for(role, code_role)):
                return Refusal(when={name: code}, reason=reason)
        return None


def _forms(code: str) -> tuple[str | int, ...]:
    """A binary codec gives a numeric code as a number."""
    return (code, int(code)) if code.isdecimal() else (code,)


def _exec_type(fields: Mapping[str, Any]) -> str:
    """ExecType as FIX 4.3 and later have it. Earlier versions use ExecTransType, and 4.0 has no ExecType."""
    if told := _BY_EXEC_TRANS_TYPE.get(fields.get("exec_trans_type", "")):
        return told
    exec_type: str = fields.get("exec_type") or fields.get("ord_status", "")
    return "trade" if exec_type in _FILLS else exec_type


def _check_vocabulary(
    declared: RoleDeclarations, fields: Mapping[str, FieldSpec], messages: Mapping[str, MessageSpec]
) -> None:
    """A misspelt role would otherwise leave a blotter silently empty."""

    def check(place: str, word: str, known: Any, what: str) -> None:
        if word and word not in known and "." not in word:
            raise BadInputError(f"roles.{place}: {word} is not a known {what}.{did_you_mean(word, known)}")

    field_roles = {*_fix()["fields"].values(), *_OTHER_FIELD_ROLES}
    message_roles = {*_fix()["messages"].values(), *_OTHER_MESSAGE_ROLES}
    for name, own in declared.messages.items():
        check("messages", name, {*messages, *(spec.type for spec in messages.values())}, "message")
        check(f"messages.{name}", own.role, message_roles, "role")
        for part in (own, *own.parts):  # a part's fields may come from a block that the codec expands later
            for role in (*part.fields.values(), *part.implies):
                check(f"messages.{name}", role, field_roles, "role")
    for name, role in declared.fields.items():
        check("fields", "" if name.isdecimal() else name, fields, "field")
        check(f"fields.{name}", role, field_roles, "role")
    for name, rule in declared.may_change.items():
        for role in (*rule.fields, *rule.order, *rule.report):
            check(f"may_change.{name}", role, field_roles, "role")
    for role, codes in declared.codes.items():
        check("codes", role, field_roles, "role")
        for code_role in codes.values() if role in _fix()["codes"] else ():
            check(f"codes.{role}", code_role, {*_fix()["codes"][role].values(), *_OTHER_CODE_ROLES}, "role")


def roles_kept(data: dict[str, Any], override: dict[str, Any]) -> dict[str, Any]:
    """Declarations by which what an override gives a new tag, type or code keeps the role that it had."""
    standard = _fix() if "begin_string" in data.get("encoding", {}) else {}
    known = merged(standard, data.get("roles", {}))
    kept: dict[str, Any] = {"messages": {}, "fields": {}, "codes": {}}
    for section, wire_key in (("messages", "type"), ("fields", "tag")):
        changes, roles = override.get(section), known.get(section, {})
        for name, change in changes.items() if isinstance(changes, dict) else ():
            before = data.get(section, {}).get(name, {})
            role = roles.get(name, roles.get(str(before.get(wire_key))))
            if not (role and isinstance(change, dict)):
                continue
            kept[section][name] = role
            if section == "fields" and isinstance(codes := change.get("codes"), dict):
                code_roles = known.get("codes", {}).get(role, {})
                by_name = {
                    _code_name(text): code_roles.get(code) for code, text in before.get("codes", {}).items()
                }
                moved = {code: by_name.get(_code_name(text)) for code, text in codes.items()}
                kept["codes"][role] = {code: each for code, each in moved.items() if each}
    return {"roles": kept}


def _code_name(text: object) -> str:
    return str(text).partition("|")[0].strip()
