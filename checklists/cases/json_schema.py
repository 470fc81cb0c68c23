"""A JSON Schema of a checklist file as people write it, before templates and routines are expanded.

An editor reads `100` as a number and `Yes` as a truth value where certdesk reads text, so both are allowed.
"""

from typing import Any, TypeAlias, get_args

from checklists.cases.model import ACTIONS, LineState, SessionAction
from protocols.dictionary.model import Role

Schema: TypeAlias = dict[str, Any]


def _ref(name: str, about: str = "") -> Schema:
    return _described({"$ref": f"#/$defs/{name}"}, about)


def _described(schema: Schema, about: str) -> Schema:
    return {**schema, "description": about} if about else schema


def _text(about: str = "") -> Schema:
    return _ref("text", about)


def _flag(about: str = "") -> Schema:
    return _ref("flag", about)


def _either(*choices: Schema, about: str = "") -> Schema:
    return _described({"anyOf": list(choices)}, about)


def _word(words: Any, about: str = "") -> Schema:
    return _either({"enum": [word for word in words if word]}, _ref("parameter"), about=about)


def _list(item: Schema, about: str = "") -> Schema:
    return _described({"type": "array", "items": item}, about)


def _some(item: Schema, about: str = "") -> Schema:
    """One, or a list of them."""
    return _either(item, _list(item), about=about)


def _named(value: Schema | bool, about: str = "") -> Schema:
    return _described({"type": "object", "additionalProperties": value}, about)


def _keys(keys: dict[str, Schema], *required: str, others: Schema | bool = False) -> Schema:
    schema = {"type": "object", "properties": keys, "additionalProperties": others}
    return {**schema, "required": list(required)} if required else schema


def _has_one_of(*keys: str) -> Schema:
    return _either(*({"required": [key]} for key in keys))


_ONLY = _some(_text(), "The checklists that it belongs to, in a shared file.")
_FIELDS = _either(_named(_ref("value")), _ref("parameter"))
_ADDRESSED = {
    "gateway": _text("trading, unless this says otherwise."),
    "as": _text("A name by which later steps refer to it."),
    "fields": _described(_FIELDS, "Fields whose names are also keys here."),
}
_MUST = _described(_FIELDS, "The fields that define the case, checked on what went out.")
_FOR = _text("The name of what it concerns.")
_SEND = {
    **_ADDRESSED,
    "template": _some(_text(), "Templates to start from."),
    "message": _text("The message's name in the dictionary."),
    "for": _FOR,
    "must": _MUST,
    "check": _text("A condition on what went out."),
    "times": _text("How many to send."),
}
_SESSION_ACTION = _word(get_args(SessionAction.model_fields["action"].annotation))
_SESSION = {
    **_ADDRESSED,
    "action": _SESSION_ACTION,
    "address": _word(("primary", "secondary", "other")),
    "must": _MUST,
    "next_out": _text("The next outgoing sequence number."),
    "next_in": _text("The next incoming sequence number."),
}
_EXPECT = {
    **_ADDRESSED,
    "message": _some(_text(), "The message's name, or several to choose from."),
    "role": _word(get_args(Role)),
    "refused": _flag("Whether the message says no."),
    "pattern": _text("A named expectation."),
    "sequence": _ref("expect", "Each in turn."),
    "all": _ref("expect", "All, in any order."),
    "one_of": _ref("expect", "Any one."),
    "for": _FOR,
    "direction": _word(("in", "out")),
    "replayed": _flag("A repeat of an earlier message may match."),
    "count": _text("At least this many."),
    "silence": _text("None for this many seconds, times the pace."),
    "check": _text("A condition on `message`."),
    "line": _word(get_args(LineState)),
    "by": _word(("firm", "venue")),
    "orderly": _flag("Whether a logout came before the close."),
    "address": _word(("primary", "secondary")),
    "state": _text("A condition on the blotter, or a plugin's."),
    "means": _text("The expectation in words."),
    "only": _ONLY,
}
_CALL = _either(_text(), _keys({"action": _text()}, "action", others=_ref("value")))
_STEP = {
    "do": _text("The instruction."),
    "send": _ref("send", "A message to send. Keys other than these are its fields."),
    "session": _either(_SESSION_ACTION, _keys(_SESSION, "action", others=_ref("value"))),
    "exchange": _described(_CALL, "What the simulator's staff do."),
    "say": _text("The sentence for real staff."),
    "perform": _described(_CALL, "An action of the plugin."),
    "wait": _text("Seconds, times the pace."),
    "confirm": _text("A question that only a person can answer."),
    "expect": _ref("expect", "What must come."),
    "record": _some(_either(_text(), _named(_text())), "Fields, or labelled expressions, for the report."),
    "when": _text("If this expression is false, the step is not needed."),
    "setup": _flag("It only makes liquidity or tidies."),
    "sets": _named(_text(), "The states that it changes."),
    "allows": _some(_word(("refusal", "drop")), "What does not fail the step at once."),
    "timeout": _text("Seconds to wait for each expected message."),
    "deadline": _text("Seconds, from the step before, within which it must be sent."),
    "or_confirm": _text("The question to ask when the profile lacks a gateway that the step uses."),
    "each": _ref("value", "Repeats the step for each item."),
    "routine": _text("Places a routine's steps."),
    "with": _named(True, "The routine's parameters."),
    "only": _ONLY,
}
_NEEDS = _named(_text(), "A gateway logged_on or logged_off, a state's value, or any.")
_CASE = {
    "id": _text(),
    "title": _text(),
    "block": _text(),
    "section": _text("Its place in the guide."),
    "mandatory": _flag("The exchange requires it."),
    "assisted": _flag("The exchange's staff take part."),
    "entry": _text("The entry criterion."),
    "proves": _text("What a pass shows."),
    "pitfalls": _text("What usually goes wrong."),
    "note": _text("Where it departs from the guide."),
    "scope": _some(_text(), "The questions that must all be answered yes."),
    "needs": _NEEDS,
    "continues": _text("An earlier case whose orders and names it uses."),
    "only": _ONLY,
    "steps": _ref("steps"),
}
_GATEWAY = {
    "protocol": _text("Such as lse.fix."),
    "label": _text(),
    "optional": _flag("A profile may leave it out."),
    "feed": _flag("Public data, shown in a pane of its own."),
    "password_of": _text("The gateway whose password it shares."),
    "same_as": _text("The gateway whose settings it takes."),
}
_VALUE = {
    "help": _text(),
    "type": _word(("text", "number", "list")),
    "default": _ref("value"),
    "optional": _flag(),
}
_STATE = {
    "assumes": _text("Its value at the start."),
    "lost_with": _text("The gateway whose disconnection puts it back."),
    "free_desk": _text("The value that the free desk brings about after a logon."),
    "to": _named(_ref("steps"), "The steps that bring each value about."),
}
_HEADER: dict[str, Schema] = {
    "format": {"enum": [1, "1"]},
    "id": {"type": "string", "pattern": "^[A-Za-z0-9][A-Za-z0-9_.-]*$"},
    "title": _text(),
    "summary": _text("A line for the list of checklists."),
    "order": _text("Its place in that list."),
    "guide": _text("The document that it follows."),
    "counterparty": _text("Who is on the other side, for the report."),
    "caveat": _text("What is provisional."),
    "extends": _text("A checklist that lends its gateways, templates, patterns, routines and simulator."),
    "include": _some(_text(), "Files beside this one, merged under it."),
    "simulator": _text("Such as lse.fix."),
    "plugin": _text("Such as burgundy.plugin."),
    "gateways": _named(_keys(_GATEWAY), "Order entry is named trading."),
    "values": _named(_keys(_VALUE), "What a profile supplies."),
    "instruments": _named(_keys(_VALUE), "The instruments that a profile supplies."),
    "instrument_fields": _named(_keys(_VALUE), "What a profile says of each instrument."),
    "derived": _named(_ref("value"), "Expressions over the profile's values."),
    "questions": _named(_text(), "Yes-or-no questions that set the scope."),
    "needs": _NEEDS,
    "states": _named(_keys(_STATE), "What cases need at the venue, and how to get there."),
    "templates": _named(_ref("send"), "Named sends."),
    "patterns": _named(_ref("expect"), "Named expectations."),
    "routines": _named(
        _either(_ref("steps"), _keys({"with": _named(True), "steps": _ref("steps")}, "steps"))
    ),
    "cancel": _named(_text(), "The template that cancels each kind of blotter row."),
    "amend": _named(_text(), "The template that amends each kind of blotter row."),
    "blocks": _list(_ref("block")),
    "cases": _list(_ref("case")),
}


def checklist_schema() -> Schema:
    """`$defs/included` describes a file under `include`, and `$defs/block` a block's `file`."""
    actions = [{"required": [one, other]} for one in ACTIONS for other in ACTIONS if one < other]
    block = {
        **_CASE,
        "file": _text("A file beside this one that holds the block."),
        "cases": _list(_ref("case")),
    }
    definitions = {
        "text": {"type": ["string", "number", "boolean"]},
        "parameter": {"type": "string", "pattern": r"<\w+>"},
        "flag": _either({"type": "boolean"}, _word(("true", "false", "yes", "no"))),
        "value": _either(_text(), {"type": "null"}, _list(_ref("value")), _named(_ref("value"))),
        "send": _either(_text(), _keys(_SEND, others=_ref("value"))),
        "expect": _either(_text(), _list(_ref("expect")), _keys(_EXPECT, others=_ref("value"))),
        "step": {**_keys(_STEP), **_has_one_of("do", "routine"), "not": _either(*actions)},
        "steps": _some(_ref("step")),
        "case": _keys(_CASE, "id", "title", "steps"),
        "block": _keys(block),
        "included": _keys(_HEADER),
    }
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "A certdesk checklist",
        **_ref("included"),
        "required": ["id", "title"],
        **_has_one_of("extends", "gateways", "include"),
        "$defs": definitions,
    }
