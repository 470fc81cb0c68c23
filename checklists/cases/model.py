"""A checklist once its routines, templates and patterns are expanded."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, Literal, Self, TypeAlias

from pydantic import Field, model_validator

from checklists.records import CaseInfo
from protocols.dictionary.model import Role
from protocols.errors import BadInputError
from protocols.util.config_files import Strict
from protocols.util.text import did_you_mean

TRADING = "trading"
LOGGED_ON, LOGGED_OFF, ANY = "logged_on", "logged_off", "any"

StepKind: TypeAlias = Literal["send", "session", "exchange", "perform", "wait", "confirm", "expect"]
LineState: TypeAlias = Literal["unreachable", "connected", "up", "closed"]
ACTIONS: tuple[StepKind, ...] = ("send", "session", "exchange", "perform", "wait", "confirm")


class Send(Strict):
    message: str
    gateway: str = TRADING
    name: str = Field("", alias="as")
    target: str = Field("", alias="for")
    fields: dict[str, Any] = Field(default_factory=dict)
    must: dict[str, Any] = Field(default_factory=dict)
    """The fields that define the case, checked on what really went out."""
    check: str = ""
    times: str = ""
    """How many to send, each with its values worked out afresh."""


class SessionAction(Strict):
    action: Literal["connect", "logon", "logout", "drop", "set_sequence"]
    gateway: str = TRADING
    address: Literal["", "primary", "secondary", "other"] = ""
    name: str = Field("", alias="as")
    fields: dict[str, Any] = Field(default_factory=dict)
    must: dict[str, Any] = Field(default_factory=dict)
    next_out: str = ""
    next_in: str = ""


class Call(Strict):
    """A staff action on the simulator, or an action of the checklist's plugin."""

    action: str
    arguments: dict[str, Any] = Field(default_factory=dict)


class Expect(Strict):
    kind: Literal["message", "line", "state", "sequence", "all", "one_of"] = "message"
    children: list["Expect"] = Field(default_factory=list)
    gateway: str = TRADING
    direction: Literal["in", "out"] = "in"
    message: list[str] = Field(default_factory=list)
    role: Role | None = None
    refused: bool | None = None
    target: str = Field("", alias="for")
    name: str = Field("", alias="as")
    replayed: bool = False
    count: str = ""
    silence: str = ""
    check: str = ""
    fields: dict[str, Any] = Field(default_factory=dict)
    line: LineState | None = None
    by: Literal["", "firm", "venue"] = ""
    orderly: bool | None = None
    address: Literal["", "primary", "secondary"] = ""
    state: str = ""
    means: str = ""

    def leaves(self) -> Iterator["Expect"]:
        if not self.children:
            yield self
        for child in self.children:
            yield from child.leaves()


class Step(Strict):
    do: str
    send: Send | None = None
    session: SessionAction | None = None
    exchange: Call | None = None
    perform: Call | None = None
    wait: str = ""
    confirm: str = ""
    say: str = ""
    expect: Expect | None = None
    record: dict[str, str] = Field(default_factory=dict)
    """Each label with its expression; with none, the label is a field of the step's messages."""
    when: str = ""
    setup: bool = False
    sets: dict[str, str] = Field(default_factory=dict)
    allows: list[Literal["refusal", "drop"]] = Field(default_factory=list)
    timeout: str = ""
    deadline: str = ""
    or_confirm: str = ""

    @model_validator(mode="after")
    def _one_action(self) -> Self:
        actions = [action for action in ACTIONS if getattr(self, action)]
        if len(actions) > 1 or not (actions or self.expect):
            raise ValueError(f"a step takes one of {', '.join(ACTIONS)}, or an expect alone")
        if self.exchange and not self.say:
            raise ValueError("an exchange step needs `say`, the sentence for the staff")
        return self

    @cached_property
    def kind(self) -> StepKind:
        return next((action for action in ACTIONS if getattr(self, action)), "expect")

    def expects_close(self, gateway: str) -> bool:
        leaves = self.expect.leaves() if self.expect else ()
        return any(leaf.line == "closed" and not leaf.silence and leaf.gateway == gateway for leaf in leaves)

    @cached_property
    def gateways(self) -> set[str]:
        leaves = self.expect.leaves() if self.expect else ()
        acting = self.send or self.session
        return {leaf.gateway for leaf in leaves if leaf.kind != "state"} | (
            {acting.gateway} if acting else set()
        )


class Case(Strict):
    id: str = Field(min_length=1)
    title: str
    block: str = ""
    section: str = ""
    mandatory: bool = False
    assisted: bool = False
    scope: list[str] = Field(default_factory=list)
    """The questions that must all be answered yes for the case to apply."""
    entry: str = ""
    note: str = ""
    proves: str = ""
    pitfalls: str = ""
    needs: dict[str, str] = Field(default_factory=dict)
    continues: str = ""
    steps: list[Step] = Field(min_length=1)

    @property
    def info(self) -> CaseInfo:
        return CaseInfo(**{name: getattr(self, name) for name in CaseInfo.model_fields})


class GatewayUse(Strict):
    protocol: str
    label: str = ""
    optional: bool = False
    feed: bool = False
    """Public data, which the app shows in a pane of its own."""
    same_as: str = ""
    """A second line with another gateway's settings, unless the profile has a table for it."""
    password_of: str = ""
    """Another gateway whose password this one shares."""


class ValueSpec(Strict):
    help: str = ""
    type: Literal["text", "number", "list"] = "text"
    default: Any = None
    optional: bool = False


class StateSpec(Strict):
    """Something at the venue that cases need, such as a trading phase, and the steps that bring it about."""

    assumes: str
    lost_with: str = ""
    """A gateway whose disconnection puts the state back to what is assumed."""
    free_desk: str = ""
    """The value that the free desk brings about after a logon, where the firm's own messages can."""
    to: dict[str, list[Step]]


class Listing(Strict):
    id: str = Field(pattern=r"^[A-Za-z0-9][A-Za-z0-9_.-]*$")
    title: str
    summary: str = ""
    order: int = 1000
    built_in: bool = False


class Checklist(Listing):
    named_file: str = ""
    """The path of its file, if it was asked for by that and not by its id."""
    guide: str = ""
    caveat: str = ""
    counterparty: str = ""
    simulator: str = ""
    plugin: str = Field("", pattern=r"^(\w+\.\w+)?$")
    gateways: dict[str, GatewayUse] = Field(min_length=1)
    values: dict[str, ValueSpec] = Field(default_factory=dict)
    instruments: dict[str, ValueSpec] = Field(default_factory=dict)
    instrument_fields: dict[str, ValueSpec] = Field(default_factory=dict)
    derived: dict[str, Any] = Field(default_factory=dict)
    questions: dict[str, str] = Field(default_factory=dict)
    needs: dict[str, str] = Field(default_factory=dict)
    states: dict[str, StateSpec] = Field(default_factory=dict)
    templates: dict[str, Send] = Field(default_factory=dict)
    cancel: dict[str, str] = Field(default_factory=dict)
    """The template that removes each kind of blotter row."""
    amend: dict[str, str] = Field(default_factory=dict)
    cases: list[Case]

    @cached_property
    def _by_id(self) -> dict[str, Case]:
        return {case.id: case for case in self.cases}

    def case(self, case_id: str) -> Case:
        """An exact id wins; letter case is forgiven where that leaves no doubt."""
        if case_id in self._by_id:
            return self._by_id[case_id]
        alike = [case for case in self.cases if case.id.lower() == case_id.lower()]
        if len(alike) == 1:
            return alike[0]
        raise BadInputError(f"{self.id} has no case {case_id}.{did_you_mean(case_id, self._by_id)}")
