"""A dialect in which every message, field and code has another name, for code that must not go by names."""

import copy
from dataclasses import replace

from protocols.dictionary.model import Code, Member, Refusal
from protocols.dictionary.roles import RoleDeclarations
from protocols.message import UNKNOWN, UNREADABLE, Message


def new_name(name):
    return f"x{name[::-1].swapcase()}"


def _renamed_fields(fields):
    return {
        new_name(name): [*map(_renamed_fields, value)] if isinstance(value, list) else value
        for name, value in fields.items()
    }


def renamed_message(message):
    name = message.name if message.name in (UNKNOWN, UNREADABLE) else new_name(message.name)
    return Message(message.type, name, _renamed_fields(message.fields), message.raw, message.problem)


def renamed_event(event):
    return replace(event, message=renamed_message(event.message)) if event.message else replace(event)


def _members(members):
    return [Member(new_name(each.name), each.required, _members(each.members)) for each in members]


def _refusal(dictionary, refusal):
    def by_wire_value(conditions):
        return {
            new_name(name): [
                str(dictionary.field(name).wire_value(each))
                for each in ([value] if isinstance(value, str) else value)
            ]
            for name, value in conditions.items()
        }

    reason = [*map(new_name, refusal.reason)]
    return Refusal(when=by_wire_value(refusal.when), unless=by_wire_value(refusal.unless), reason=reason)


def _declarations(dictionary):
    """A dictionary declares the roles of its own messages and fields under their names."""

    def named(mapping):
        return {key if key.isdecimal() else new_name(key): value for key, value in mapping.items()}

    data = dictionary.declared_roles.model_dump()
    for own in data["messages"].values():
        for part in (own, *own["parts"]):
            part["fields"] = named(part["fields"])
    data["echoed"] = {
        name: new_name(key) if key in dictionary.fields else key for name, key in data["echoed"].items()
    }
    return RoleDeclarations(**data | {key: named(data[key]) for key in ("messages", "fields", "echoed")})


def renamed_dialect(dialect):
    """Its dictionary and rules are new. Its codec is not, so give it messages through `renamed_message`."""
    old = dialect.dictionary
    fields = {
        new_name(name): replace(
            spec,
            name=new_name(name),
            spelling="",
            aliases={},
            codes={wire: Code(new_name(code.name), code.help) for wire, code in spec.codes.items()},
            group=_members(spec.group),
        )
        for name, spec in old.fields.items()
    }
    messages = {
        new_name(name): replace(
            spec,
            name=new_name(name),
            spelling="",
            label="",
            summary="",
            fields=_members(spec.fields),
            refusal=spec.refusal and _refusal(old, spec.refusal),
        )
        for name, spec in old.messages.items()
    }
    changes = {
        "fields": fields,
        "messages": messages,
        "header": _members(old.header),
        "declared_roles": _declarations(old),
    }
    renamed = copy.copy(dialect)
    renamed.dictionary = type(old).model_construct(
        **{name: getattr(old, name) for name in type(old).model_fields} | changes
    )
    renamed.rules = dialect.protocol.rules(renamed.dictionary)
    return renamed
