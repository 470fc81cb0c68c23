"""Every key that a checklist's profile can have, drawn from the models, and the commented template."""

import textwrap
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby
from pathlib import Path
from typing import Any, Literal, TypeAlias, get_args, get_origin

import tomlkit
from pydantic import BaseModel

from checklists.cases.model import TRADING, Checklist, ValueSpec
from checklists.cases.scope import mandatory_under
from checklists.profile.model import FORMAT_VERSION, Limits, Profile, typed
from protocols.dialect import find_protocol, is_fix
from protocols.settings import GatewaySettings, Tls
from protocols.util.text import visible

Place: TypeAlias = tuple[str, ...]
Kind: TypeAlias = Literal["text", "number", "list", "switch", "answer"]

_GENERAL = (
    "firm",
    "tester",
    "counterparty",
    "software_name",
    "software_version",
    "environment",
    "reply_seconds",
)
_PASSWORDS = ("password_env", "new_password_env")
_FEED = ("transport", "interface")
_SELDOM = ("validation", "daily_reset", "resend_seconds", "next_expected", "timestamp_decimals")
_NETWORK = ("local_address", "proxy", "proxy_password_env")
_FIELDS_HELP = (
    "The firm's own fields, by name or tag. header is for every message; any other key is a message's name."
)
_COMMENT_WIDTH = 100


@dataclass(frozen=True)
class Section:
    place: Place
    title: str
    help: str = ""
    optional: bool = False


@dataclass(frozen=True)
class Key:
    section: Section
    name: str
    help: str
    kind: Kind = "text"
    default: Any = None
    required: bool = False
    is_file: bool = False

    @property
    def place(self) -> Place:
        return (*self.section.place, *self.name.split("."))


def profile_keys(checklist: Checklist) -> list[Key]:
    keys = list(_model_keys(Section((), "The firm"), Profile, _GENERAL))
    for name, use in checklist.gateways.items():
        protocol = find_protocol(use.protocol)
        about = f"Without it, the settings of {use.same_as} are used." if use.same_as else ""
        section = Section(("gateways", name), f"Gateway {name}", about, use.optional)
        own = [field for field in protocol.settings.model_fields if field not in GatewaySettings.model_fields]
        own = [field for field in own if field not in _SELDOM]
        own.sort(key=lambda field: not protocol.settings.model_fields[field].is_required())
        passwords = _PASSWORDS if protocol.session.takes_password and not use.password_of else ()
        keys += _model_keys(section, protocol.settings, ("addresses", *own, *passwords, "tls"))
        keys += _model_keys(section, Tls, tuple(Tls.model_fields), "tls.")
        seldom = [field for field in (*_SELDOM, *_NETWORK) if field in protocol.settings.model_fields]
        files = ("dictionary", "overrides") if is_fix(use.protocol) else ("overrides",)
        keys += _model_keys(section, protocol.settings, (*_FEED * use.feed, *files, *seldom))
    keys += _spec_keys(Section(("values",), "Values"), checklist.values)
    for name, spec in checklist.instruments.items():
        optional = spec.optional or spec.default is not None
        section = Section(("instruments", name), f"Instrument {name}", spec.help, optional)
        keys += _spec_keys(section, checklist.instrument_fields)
    keys += _model_keys(Section(("limits",), "Limits"), Limits, tuple(Limits.model_fields))
    scope = Section(
        ("scope",), "Scope", "Each is true, false, or the reason for a no, which the report shows."
    )
    for name, question in checklist.questions.items():
        count = sum(name in case.scope for case in checklist.cases)
        mandatory = len(mandatory_under(checklist, name))
        cases = f"{count} case{'s' * (count != 1)}"
        cases += f", {mandatory} mandatory: for no, write the reason" if mandatory else ""
        keys.append(Key(scope, name, f"{question} ({cases})", "answer", True))
    return keys


def _model_keys(section: Section, model: type[BaseModel], names: Place, prefix: str = "") -> Iterator[Key]:
    for name in names:
        field = model.model_fields[name]
        types = {field.annotation, *get_args(field.annotation)}
        kind: Kind = (
            "switch" if types & {bool, Tls} else "number" if types & {int, float, Decimal} else "text"
        )
        kind = "list" if get_origin(field.annotation) is list else kind
        default = None if field.is_required() or field.default_factory else field.default
        default = False if Tls in types else default
        yield Key(
            section, prefix + name, field.description or "", kind, default, field.is_required(), Path in types
        )


def _spec_keys(section: Section, specs: Mapping[str, ValueSpec]) -> Iterator[Key]:
    for name, spec in specs.items():
        yield Key(
            section, name, spec.help, spec.type, spec.default, spec.default is None and not spec.optional
        )


def toml_value(key: Key, value: Any) -> Any:
    """Numbers are written as numbers, with the digits that were typed."""
    if key.kind == "number" and type(typed(value)) in (int, Decimal):
        return tomlkit.value(str(value))
    return tomlkit.item(value)


def template(checklist: Checklist) -> str:
    """A profile with every key commented out, each under its explanation."""
    lines = [
        f"# A certdesk profile for {checklist.title}. To use a line, remove its # and fill it in.",
        "# Then try it with: certdesk check --profile NAME",
        f"format = {FORMAT_VERSION}",
        f'checklist = "{checklist.id}"',
    ]
    for section, keys in groupby(profile_keys(checklist), lambda key: key.section):
        if not section.place:
            lines.append("")
        else:
            header = ".".join(tomlkit.key(part).as_string() for part in section.place)
            lines += ["", *_comment(f"{'Optional. ' * section.optional}{section.help}")]
            lines.append(f"{'# ' * section.optional}[{header}]")
        for key in keys:
            blank: Any = [] if key.kind == "list" else ""
            shown = toml_value(
                key, True if key.name == "tls" else blank if key.default is None else key.default
            )
            about = f"{'Required. ' * key.required}{key.help}"
            about += " Leave this line out if you give the tls keys below." if key.name == "tls" else ""
            value = "0" if key.kind == "number" and key.default is None else shown.as_string()
            lines += [*_comment(about), f"# {key.name} = {value}"]
        if section.place == ("gateways", TRADING):
            lines += [*_comment(_FIELDS_HELP), '## For example: fields.header.SenderSubID = "DESK7"']
    return "\n".join(map(visible, lines)) + "\n"


def _comment(text: str) -> list[str]:
    return [f"## {line}" for line in textwrap.wrap(text, _COMMENT_WIDTH)]
