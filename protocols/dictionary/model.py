"""The parts of a dictionary file: fields, their codes, and messages.

They are plain dataclasses, which pydantic checks when they come from YAML. FIX 5.0 SP2 has thousands of them,
and those are made directly, in a tenth of the time.
"""

from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from functools import cached_property
from typing import Any, Literal, NamedTuple, TypeAlias

from pydantic import Field, field_validator, model_validator

from protocols.message import Scalar, to_decimal, to_text
from protocols.util.config_files import Strict

Source: TypeAlias = Literal["spec", "third-party", "provisional"]
Role: TypeAlias = Literal["logon", "logout", "heartbeat", "test_request", "session", "framing"]
FieldType: TypeAlias = Literal[
    "text",
    "data",
    "int",
    "decimal",
    "price",
    "qty",
    "time",
    "time_s",
    "date",
    "epoch_s",
    "epoch_ns",
    "epoch_days",
]

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_NANOSECONDS = {"epoch_ns": 1, "epoch_s": 10**9, "epoch_days": 86_400 * 10**9}
_TIME_FORMATS = {"time_s": "%Y%m%d-%H:%M:%S", "date": "%Y%m%d"}


class Code(NamedTuple):
    name: str
    help: str

    @classmethod
    def written(cls, text: object) -> "Code":
        name, _, words = str(text).partition("|")
        return text if isinstance(text, Code) else cls(name.strip(), words.strip())


@dataclass
class Member:
    """A field's place in a message or group. Written `Name`, `Name!` if required, or `{Name: [members]}`."""

    name: str
    required: bool = False
    members: list["Member"] = field(default_factory=list)

    @model_validator(mode="before")
    @classmethod
    def _from_short_form(cls, data: Any) -> Any:
        members: Any = []
        if isinstance(data, dict) and len(data) == 1 and "name" not in data:
            [(data, members)] = data.items()
        if isinstance(data, str):
            return {"name": data.rstrip("!"), "required": data.endswith("!"), "members": members}
        return data


@dataclass
class FieldSpec:
    name: str = ""
    spelling: str = ""
    """What a FIX dictionary itself calls the field, which may not be the latest standard's name."""
    help: str = ""
    tag: int | None = None
    type: FieldType = "text"
    fix_type: str = ""
    """The type that a FIX dictionary gives, in QuickFIX's words."""
    codes: dict[str, Code] = field(default_factory=dict)
    """Written `code: Name | a sentence on what it means`."""
    aliases: dict[str, str] = field(default_factory=dict)
    """Other names by which a file may give a code: `Name: code`."""
    only: list[str] | None = None
    """Narrows included codes to those that this venue uses."""
    secret: bool = False
    id: str | None = None
    """Fields that name the same kind of thing share a word here. It ties replies to requests."""
    source: Source | None = None
    group: list[Member] = field(default_factory=list)
    bits: dict[str, str] = field(default_factory=dict)
    """Fields packed inside this one: `Name: 2` for one bit, `Name: 0-1` for several."""

    @field_validator("codes", mode="before")
    @classmethod
    def _split_codes(cls, codes: Any) -> Any:
        if not isinstance(codes, dict):
            return codes
        return {code: Code.written(text) for code, text in codes.items()}

    def __post_init__(self) -> None:
        if self.only is not None:
            self.codes = {code: meaning for code, meaning in self.codes.items() if code in self.only}

    @property
    def shown_name(self) -> str:
        return self.spelling or self.name

    @cached_property
    def _by_meaning(self) -> dict[str, str]:
        return self.aliases | {meaning.name: code for code, meaning in self.codes.items()}

    @property
    def numeric(self) -> bool:
        return self.type in ("int", "decimal", "price", "qty") or self.type in _NANOSECONDS

    def wire_value(self, value: object) -> Scalar:
        """A code for its meaning, and a moment in this field's own form. Anything else is kept."""
        if isinstance(value, datetime):
            if self.type in _NANOSECONDS:
                return (value - _EPOCH) // timedelta(microseconds=1) * 1000 // _NANOSECONDS[self.type]
            pattern = _TIME_FORMATS.get(self.type)
            return value.strftime(pattern) if pattern else value.strftime("%Y%m%d-%H:%M:%S.%f")[:-3]
        if isinstance(value, str):
            return value if value in self.codes else self._by_meaning.get(value, value)
        number = to_decimal(value)
        return int(value) if isinstance(value, int) else (to_text(value) if number is None else number)

    def meaning(self, value: object) -> str:
        """A code's name, a readable time, or nothing where the value speaks for itself."""
        if code := self.codes.get(to_text(value)):
            return code.name
        if self.codes and self.fix_type.startswith("MULTIPLE"):
            return " ".join(
                self.codes[each].name if each in self.codes else each for each in to_text(value).split()
            )
        if self.type in _NANOSECONDS and isinstance(value, int) and value > 0:
            try:
                moment = _EPOCH + timedelta(microseconds=value * _NANOSECONDS[self.type] // 1000)
            except OverflowError:
                return ""
            return moment.isoformat(" ", "milliseconds")[: 10 if self.type == "epoch_days" else 23]
        return ""


class Refusal(Strict):
    """When a message from the venue means no, and which fields say why."""

    when: dict[str, str | list[str]] = Field(default_factory=dict)
    unless: dict[str, str | list[str]] = Field(default_factory=dict)
    reason: list[str] = Field(default_factory=list)


@dataclass(kw_only=True)
class MessageSpec:
    name: str = ""
    spelling: str = ""
    type: str
    """The code as the guide writes it."""
    label: str = ""
    help: str = ""
    sender: Literal["firm", "venue", "both"]
    role: Role | None = None
    asks_again: bool = False
    """Whether it asks the venue to repeat earlier messages."""
    source: Source = "provisional"
    summary: str = ""
    """Words for the message pane, such as `{Side} {OrderQty}@{Price}`. Empty ones are left out."""
    refusal: Refusal | None = None
    fields: list[Member] = field(default_factory=list)
    length: int | None = None
    layout: list[str] = field(default_factory=list)
    """For a binary message, in place of `fields`: rows of `offset length Name type`."""
