"""A checklist once its routines, templates and patterns are expanded.

The JSON Schema is generated from these models, so a key's description is what an editor shows for it.
"""

from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, Self, TypeAlias

from pydantic import ConfigDict, Field, model_validator

from checklists.records import CaseInfo, SignOffRules
from protocols.dialect import is_fix
from protocols.dictionary.model import Role
from protocols.errors import BadInputError
from protocols.util.config_files import Strict
from protocols.util.text import did_you_mean

TRADING = "trading"
LOGGED_ON, LOGGED_OFF, ANY = "logged_on", "logged_off", "any"

StepKind: TypeAlias = Literal[
    "send", "session", "exchange", "perform", "wait", "confirm", "by_hand", "expect"
]
LineState: TypeAlias = Literal["unreachable", "connected", "up", "closed"]
ACTIONS: tuple[StepKind, ...] = ("send", "session", "exchange", "perform", "wait", "confirm", "by_hand")


def _text(about: str, alias: str | None = None) -> Any:
    return Field("", description=about, alias=alias)


def _flag(about: str) -> Any:
    return Field(False, description=about)


def _table(about: str) -> Any:
    return Field(default_factory=dict, description=about)


class Addressed(Strict):
    """What a send, a session action and an expectation have in common."""

    gateway: str = Field(TRADING, description="trading, unless this says otherwise.")
    name: str = _text("A name by which later steps refer to it.", "as")
    fields: dict[str, Any] = _table("Fields whose names are also keys here.")


class Send(Addressed):
    message: str = Field(description="The message's name in the dictionary.")
    target: str = _text("The name of what it concerns.", "for")
    label: str = _text("What a tester calls it, in menus and in the words of later steps.")
    must: dict[str, Any] = _table("The fields that define the case, checked on what went out.")
    check: str = _text("A condition on what went out.")
    means: str = _text("That condition in words.")
    times: str = _text("How many to send, each with its values worked out afresh.")


class SessionAction(Addressed):
    action: Literal["connect", "logon", "logout", "drop", "set_sequence"]
    address: Literal["", "primary", "secondary", "other"] = ""
    must: dict[str, Any] = _table("The fields that define the case, checked on what went out.")
    or_logout: bool = _flag("With drop: another program may log out instead.")
    next_out: str = _text("The next outgoing sequence number.")
    next_in: str = _text("The next incoming sequence number.")


class Call(Strict):
    """A market operations action on the simulator, or an action of the checklist's plugin."""

    action: str
    arguments: dict[str, Any] = Field(default_factory=dict)


class Expect(Addressed):
    kind: Literal["message", "line", "state", "sequence", "all", "one_of"] = "message"
    children: list["Expect"] = Field(default_factory=list)
    direction: Literal["in", "out"] = "in"
    message: list[str] = Field(default_factory=list, description="The message's name, or several.")
    role: Role | None = None
    refused: bool | None = Field(None, description="Whether the message says no.")
    target: str = _text("The name of what it concerns.", "for")
    replayed: bool = _flag("A repeat of an earlier message may match.")
    count: str = _text("At least this many.")
    total: dict[str, Any] = _table("As many messages as it takes for each of these fields to add up.")
    last: dict[str, Any] = _table("Every such message, up to one that also has these fields.")
    silence: str = _text("None for this many seconds, times the pace.")
    check: str = _text("A condition on `message`.")
    line: LineState | None = None
    by: Literal["", "firm", "venue"] = ""
    orderly: bool | None = Field(None, description="Whether a logout came before the close.")
    address: Literal["", "primary", "secondary"] = ""
    state: str = _text("A condition on the blotter, or a plugin's.")
    means: str = _text("The expectation in words.")

    def leaves(self) -> Iterator["Expect"]:
        if not self.children:
            yield self
        for child in self.children:
            yield from child.leaves()


class Step(Strict):
    do: str = Field(description="The instruction.")
    send: Send | None = None
    session: SessionAction | None = None
    exchange: Call | None = None
    perform: Call | None = None
    wait: str = _text("Seconds, times the pace.")
    confirm: str = _text("A question that only a person can answer.")
    by_hand: str = _text("The result to look for. The tester sends by hand, and attaches the evidence.")
    say: str = _text("The sentence for real staff.")
    expect: Expect | None = None
    record: dict[str, str] = _table("Fields of the step's messages, or labelled expressions, for the report.")
    when: str = _text("If this expression is false, the step is not needed.")
    setup: bool = _flag("It only makes liquidity or tidies. If it cannot be done, the case is blocked.")
    precondition: bool = _flag("Its outcome depends on the market. If it is not met, the case is blocked.")
    resting: str = _text("The instrument whose working price moves if other traders get in this order's way.")
    resends_orders: bool = _flag(
        "From here to the case's end, answered orders are resent and not gap-filled."
    )
    sets: dict[str, str] = _table("The states that it changes.")
    allows: list[Literal["refusal", "drop"]] = Field(
        default_factory=list, description="What does not fail the step at once."
    )
    timeout: str = _text("Seconds to wait for each expected message.")
    deadline: str = _text("Seconds, from the step before, within which it must be sent.")
    or_confirm: str = _text("The question to ask when the profile lacks a gateway that the step uses.")

    @model_validator(mode="after")
    def _one_action(self) -> Self:
        actions = [action for action in ACTIONS if getattr(self, action)]
        if len(actions) > 1 or not (actions or self.expect):
            raise ValueError(f"a step takes one of {', '.join(ACTIONS)}, or an expect alone")
        if self.exchange and not self.say:
            raise ValueError("an exchange step needs `say`, the sentence for the staff")
        if self.resting and not self.send:
            raise ValueError("`resting` belongs on a step that sends an order")
        if self.by_hand and self.expect:
            raise ValueError("a by_hand step rests on the tester's word, and takes no `expect`")
        return self

    @cached_property
    def kind(self) -> StepKind:
        return next((action for action in ACTIONS if getattr(self, action)), "expect")

    @property
    def question(self) -> str:
        """What the tester must answer with yes or no, if the step rests on their word."""
        return self.confirm or self.by_hand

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
    section: str = _text("Its place in the guide.")
    mandatory: bool = _flag("The exchange requires it.")
    assisted: bool = _flag("The exchange's staff take part.")
    scope: list[str] = Field(default_factory=list, description="The questions that must all be answered yes.")
    entry: str = _text("The entry criterion.")
    note: str = _text("Where it departs from the guide.")
    proves: str = _text("What a pass shows.")
    pitfalls: str = _text("What usually goes wrong.")
    needs: dict[str, str] = _table("A gateway logged_on or logged_off, a state's value, or any.")
    continues: str = _text("An earlier case whose orders and names it uses.")
    forbids: list[str] = Field(default_factory=list, description="Faults that fail it in watched traffic.")
    evident: str = _text("A condition without which it is not recognised in traffic, and must be picked.")
    steps: list[Step] = Field(min_length=1)

    @property
    def info(self) -> CaseInfo:
        return CaseInfo(**{name: getattr(self, name) for name in CaseInfo.model_fields})


class GatewayUse(Strict):
    protocol: str = Field(description="Such as lse.fix.")
    label: str = ""
    optional: bool = _flag("A profile may leave it out.")
    feed: bool = _flag("Public data, shown in a pane of its own.")
    same_as: str = _text("The gateway whose settings it takes, unless the profile has a table for it.")
    password_of: str = _text("The gateway whose password it shares.")


class ValueSpec(Strict):
    help: str = ""
    type: Literal["text", "number", "list"] = "text"
    default: Any = None
    optional: bool = False


class StateSpec(Strict):
    """Something at the venue that cases need, such as a trading phase, and the steps that bring it about."""

    assumes: str = Field(description="Its value at the start.")
    lost_with: str = _text("The gateway whose disconnection puts it back to what is assumed.")
    free_desk: str = _text("The value that the free desk brings about after a logon.")
    to: dict[str, list[Step]]


class SignOff(SignOffRules, Strict):
    model_config = ConfigDict(extra="forbid")


class Listing(Strict):
    id: str = Field(pattern=r"^[A-Za-z0-9][A-Za-z0-9_.-]*$")
    title: str
    summary: str = _text("A line for the list of checklists.")
    order: int = Field(1000, description="Its place in that list.")
    built_in: bool = False


class Checklist(Listing):
    named_file: str = ""
    """The path of its file, if it was asked for by that and not by its id."""
    dictionary: list[Path] = Field(default_factory=list)
    """A counterparty's dictionary for its FIX gateways, from the command line."""
    guide: str = _text("The document that it follows.")
    caveat: str = _text("What is provisional.")
    counterparty: str = _text("Who is on the other side, for the report.")
    simulator: str = _text("Such as lse.fix.")
    plugin: str = Field("", pattern=r"^(\w+\.\w+)?$", description="Such as burgundy.hooks.")
    gateways: dict[str, GatewayUse] = Field(min_length=1, description="Order entry is named trading.")
    values: dict[str, ValueSpec] = _table("What a profile supplies.")
    instruments: dict[str, ValueSpec] = _table("The instruments that a profile supplies.")
    instrument_fields: dict[str, ValueSpec] = _table("What a profile says of each instrument.")
    derived: dict[str, Any] = _table("Expressions over the profile's values.")
    questions: dict[str, str] = _table("Yes-or-no questions that set the scope.")
    needs: dict[str, str] = _table("What every case needs first.")
    states: dict[str, StateSpec] = _table("What cases need at the venue, and how to get there.")
    templates: dict[str, Send] = Field(default_factory=dict)
    cancel: dict[str, str] = _table("The template that cancels each kind of blotter row.")
    amend: dict[str, str] = _table("The template that amends each kind of blotter row.")
    sign_off: SignOff = Field(
        default_factory=SignOff, description="What the guide asks of the certification as a whole."
    )
    cases: list[Case]

    @cached_property
    def _by_id(self) -> dict[str, Case]:
        return {case.id: case for case in self.cases}

    def dictionary_of(self, gateway: str) -> list[Path]:
        return self.dictionary if self.dictionary and is_fix(self.gateways[gateway].protocol) else []

    def case(self, case_id: str) -> Case:
        """An exact id wins; letter case is forgiven where that leaves no doubt."""
        if case_id in self._by_id:
            return self._by_id[case_id]
        alike = [case for case in self.cases if case.id.lower() == case_id.lower()]
        if len(alike) == 1:
            return alike[0]
        raise BadInputError(f"{self.id} has no case {case_id}.{did_you_mean(case_id, self._by_id)}")
