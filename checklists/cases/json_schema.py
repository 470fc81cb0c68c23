"""The JSON Schema of a checklist file as people write it, before templates and routines are expanded.

Each model here is its expanded counterpart in `model.py`, with the keys that expansion uses up or reshapes.
They are never validated against, only described.
"""

from copy import copy
from types import GenericAlias
from typing import Annotated, Any, Literal, TypeAlias

from pydantic import BaseModel, ConfigDict, Field, RootModel, create_model
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core import core_schema

from checklists.cases import model

Parameter: TypeAlias = Annotated[str, Field(pattern=r"<\w+>")]
Fields: TypeAlias = dict[str, Any] | Parameter
Only: TypeAlias = Annotated[
    str | list[str], Field(description="The checklists that it belongs to, in a shared file.")
]
_PARAMETER = {"type": "string", "pattern": r"<\w+>"}


def _key(annotation: Any, about: str | None = None, alias: str | None = None) -> Any:
    return annotation, Field(None, description=about, alias=alias)


def _list(item: Any) -> Any:
    return GenericAlias(list, item)


def _some(item: Any) -> Any:
    return item | _list(item)


def _named(value: Any) -> Any:
    return GenericAlias(dict, (str, value))


def _written(
    name: str,
    expanded: type[BaseModel],
    /,
    *,
    without: tuple[str, ...] = (),
    required: tuple[str, ...] = (),
    other_keys: bool = False,
    rules: dict[str, Any] | None = None,
    **reshaped: Any,
) -> Any:
    """The keys of `expanded`. Few are required, since a template, a block or an include may supply them."""
    keys: dict[str, Any] = {}
    for key, info in expanded.model_fields.items():
        if key not in without:
            field = copy(info)
            field.default, field.default_factory = None, None
            keys[key] = reshaped.pop(key, info.annotation), field
    config = ConfigDict(
        extra="allow" if other_keys else "forbid",
        json_schema_extra={**({"required": list(required)} if required else {}), **(rules or {})},
    )
    return create_model(name, __config__=config, **keys, **reshaped)


def _has_any(*keys: str) -> dict[str, Any]:
    return {"anyOf": [{"required": [key]} for key in keys]}


def _file_model() -> Any:
    send = _written(
        "send",
        model.Send,
        other_keys=True,
        fields=Fields,
        must=Fields,
        template=_key(_some(str), "Templates to start from."),
    )
    session = _written(
        "session", model.SessionAction, required=("action",), other_keys=True, fields=Fields, must=Fields
    )
    call = _written("call", model.Call, without=("arguments",), required=("action",), other_keys=True)
    expectation = _written(
        "expectation",
        model.Expect,
        without=("kind", "children"),
        other_keys=True,
        fields=Fields,
        total=Fields,
        last=Fields,
        message=_some(str),
        pattern=_key(str, "A named expectation."),
        sequence=_key("expect", "Each in turn."),
        all=_key("expect", "All, in any order."),
        one_of=_key("expect", "Any one."),
        only=_key(Only),
    )
    forms = str | expectation | _list("expect")
    expect: Any = create_model("expect", __base__=RootModel, root=(forms, ...))
    expect.model_rebuild()
    expectation.model_rebuild()
    two_actions = [
        {"required": [one, other]} for one in model.ACTIONS for other in model.ACTIONS if one < other
    ]
    step = _written(
        "step",
        model.Step,
        rules={**_has_any("do", "routine"), "not": {"anyOf": two_actions}},
        send=str | send,
        session=model.SessionAction.model_fields["action"].annotation | session,
        exchange=str | call,
        perform=str | call,
        expect=expect,
        record=_some(str | dict[str, str]),
        allows=_some(Literal["refusal", "drop"]),
        each=_key(Any, "Repeats the step for each item."),
        routine=_key(str, "Places a routine's steps."),
        parameters=_key(dict[str, Any], "The routine's parameters.", "with"),
        only=_key(Only),
    )
    steps = _some(step)
    of_case = {"scope": _some(str), "steps": steps, "only": _key(Only)}
    case = _written("case", model.Case, required=("id",), **of_case)
    block = _written(
        "block",
        model.Case,
        **of_case,
        file=_key(str, "A file beside this one that holds the block."),
        cases=_key(_list(case)),
    )
    routine = _written(
        "routine",
        BaseModel,
        required=("steps",),
        parameters=_key(dict[str, Any], alias="with"),
        steps=_key(steps),
    )
    return _written(
        "included",
        model.Checklist,
        without=("built_in", "named_file", "dictionary"),
        gateways=_named(_written("gateway", model.GatewayUse)),
        states=_named(_written("state", model.StateSpec, to=_named(steps))),
        templates=_named(str | send),
        cases=_list(case),
        format=_key(Literal[1, "1"]),
        extends=_key(str, "A checklist that lends all but its cases."),
        variant_of=_key(str, "A checklist that lends everything, its cases too."),
        left_out=_key(_some(str), "The inherited cases that a variant leaves out.", "without"),
        include=_key(_some(str), "Files beside this one, merged under it."),
        patterns=_key(_named(expect), "Named expectations."),
        routines=_key(_named(steps | routine), "Named runs of steps."),
        blocks=_key(_list(block)),
    )


class _AsAnEditorReadsIt(GenerateJsonSchema):
    """An editor reads `100` as a number and `Yes` as a truth value where certdesk reads text."""

    def str_schema(self, schema: core_schema.StringSchema) -> JsonSchemaValue:
        return (
            super().str_schema(schema) if "pattern" in schema else {"type": ["string", "number", "boolean"]}
        )

    def int_schema(self, schema: core_schema.IntSchema) -> JsonSchemaValue:
        return {"type": ["integer", "string"]}

    def bool_schema(self, schema: core_schema.BoolSchema) -> JsonSchemaValue:
        return {"anyOf": [{"type": "boolean"}, {"enum": ["true", "false", "yes", "no"]}, _PARAMETER]}

    def literal_schema(self, schema: core_schema.LiteralSchema) -> JsonSchemaValue:
        return {"anyOf": [{"enum": [word for word in schema["expected"] if word]}, _PARAMETER]}

    def default_schema(self, schema: core_schema.WithDefaultSchema) -> JsonSchemaValue:
        return self.generate_inner(schema["schema"])

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def checklist_schema() -> JsonSchemaValue:
    """`$defs/included` describes a file under `include`, and `$defs/block` a block's `file`."""
    included = _file_model().model_json_schema(schema_generator=_AsAnEditorReadsIt)
    definitions = included.pop("$defs")
    return {
        "$schema": _AsAnEditorReadsIt.schema_dialect,
        "title": "A certdesk checklist",
        "$ref": "#/$defs/included",
        "required": ["id", "title"],
        **_has_any("extends", "variant_of", "gateways", "include"),
        "$defs": {**definitions, "included": included},
    }
