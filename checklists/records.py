"""What a run stores besides the wire: its header, and the events that the desk and the tester add.

The models ignore keys that they do not know and give every later key a default, so that old runs open.
"""

from collections.abc import Mapping, Sequence
from enum import StrEnum
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from protocols.events import Event, Key

ATTEMPT = "attempt"
STEP = "step"
DONE = "done"
STATES = "states"
PROBLEM = "problem"
CONFIRM = "confirm"
VERDICT = "verdict"
NOTE = "note"
OVERRULE = "overrule"
BY_HAND = "by_hand"
SETTING = "setting"
PREREQUISITE = "prerequisite"
FINISHED = "finished"


class Verdict(StrEnum):
    PASSED = "passed"
    FAILED = "failed"
    SKIPPED = "skipped"
    BLOCKED = "blocked"
    NOT_RUN = "not-run"


class Record(BaseModel):
    model_config = ConfigDict(defer_build=True)


class CaseInfo(Record):
    id: str
    title: str
    block: str = ""
    section: str = ""
    mandatory: bool = False
    assisted: bool = False
    note: str = ""


class GatewayInfo(Record):
    protocol: str
    addresses: list[str] = Field(default_factory=list)
    user: str = ""
    transport: str = "tcp"
    overrides: dict[str, dict[str, Any]] = Field(default_factory=dict)


class SignOffRules(Record):
    """What a guide asks of a certification as a whole. A checklist gives them under `sign_off`."""

    source: str = Field(
        default="", description="Where the guide states these rules, such as MIT502 sections 2.2 and 3.1."
    )
    named_software: bool = Field(default=False, description="The software needs both a name and a version.")
    single_day: bool = Field(default=False, description="All cases are to be done on one day.")
    timezone: str = Field(default="UTC", description="Where that day is reckoned, such as Europe/London.")
    retest_hours: float = Field(
        default=0,
        description="A case may be repeated after that day, within this many hours of its attempt on it.",
    )
    unbroken_connection: bool = Field(
        default=False, description="A disconnect that no case asked for fails the certification."
    )
    mandatory_in_scope: list[str] = Field(
        default_factory=list,
        description="Cases that are mandatory exactly when the answers on scope include them.",
    )
    form: str = Field(
        default="",
        description="The name of the exchange's own form, if any. The report says that it is not that form.",
    )
    declaration: str = Field(default="", description="What the firm declares by signing.")
    prerequisites: dict[str, str] = Field(
        default_factory=dict,
        description="What must be arranged before the day, by a short id, for the tester to tick off.",
    )
    confirmations: dict[str, str] = Field(
        default_factory=dict,
        description="By case: what the client is to confirm that they understand. It blocks no case.",
    )

    def requires(self, case: CaseInfo, *, out_of_scope: bool) -> bool:
        return not out_of_scope if case.id in self.mandatory_in_scope else case.mandatory


class RunHeader(Record):
    """Enough to read and report a run after its checklist, profile and override files are gone."""

    id: str = ""
    checklist: str
    checklist_file: str = ""
    """The checklist's path, if it was not found by its id."""
    title: str
    guide: str = ""
    caveat: str = ""
    started: float
    mode: Literal["desk", "watch", "graded", "host"] = "desk"
    """At the desk certdesk sends the firm's messages. In the other modes the firm's own software does."""
    rehearsal: bool
    pace: float = 1.0
    profile: str = ""
    """The profile's path; empty on the built-in simulator."""
    source: str = ""
    """The file that a graded run was made from."""
    firm: str = ""
    counterparty: str = ""
    software_name: str = ""
    software_version: str = ""
    certdesk_version: str = ""
    gateways: dict[str, GatewayInfo]
    cases: list[CaseInfo]
    """The cases that the run sets out to do."""
    other_cases: list[CaseInfo] = Field(default_factory=list)
    """The rest of the checklist, which sign-off counts too."""
    left_out: dict[str, str] = Field(default_factory=dict)
    """The cases that the profile puts out of scope, with the reasons."""
    disconnecting: dict[str, list[str]] = Field(default_factory=dict)
    """By case: the gateways on which it asks for a logout or a disconnect."""
    sign_off: SignOffRules = Field(default_factory=SignOffRules)
    tester: str = ""
    own_simulator: bool = False
    """The counterparty is certdesk's simulator, although the profile does not say so."""

    @property
    def simulated(self) -> bool:
        """The run is a rehearsal, whether or not its profile admits it."""
        return self.rehearsal or self.own_simulator

    @property
    def firm_called(self) -> str:
        """What the run's reader calls the firm."""
        return "the client" if self.mode == "host" else "us"


class Difference(Record):
    """One field of an expectation beside the message that came nearest."""

    field: str
    expected: str
    received: str
    matches: bool


class StepResult(Record):
    text: str
    kind: str
    status: Literal["pending", "waiting", "passed", "failed", "blocked", "not-needed"] = "pending"
    preparation: bool = False
    expected: str = ""
    reason: str = ""
    confirmed: bool = False
    """A person vouched for this step; the wire did not prove it."""
    recorded: dict[str, str] = Field(default_factory=dict)
    """The ids and figures that the guide asks for."""
    evidence: list[int] = Field(default_factory=list)
    """The journal numbers of the events that passed it."""
    nearest: int | None = None
    differences: list[Difference] = Field(default_factory=list)


class Result(Record):
    """The outcome of one attempt, or of skipping a case."""

    case: str
    verdict: Verdict
    reason: str | None = None
    attempt: int = 0
    """The number that this attempt's events carry; 0 if the case was never begun."""
    started: float = 0.0
    ended: float = 0.0
    steps: list[StepResult] = Field(default_factory=list)
    span: tuple[int, int] | None = None
    """For a case recognised in traffic, whose events carry no attempt: its first and last journal numbers."""


class AttemptEvent(Event):
    """An attempt at a case began. It holds enough to judge the attempt again without the checklist."""

    __slots__ = ()
    KIND = ATTEMPT
    case = Key("")
    steps = Key[Sequence[Mapping[str, Any]]](())
    preparation = Key(0)
    """How many of the steps only prepare for the case."""
    refs = Key[Mapping[str, Any]]({})
    """The ids inherited from the case that this one continues."""
    inputs = Key[Mapping[str, Any] | None](None)
    """The values that the steps' expressions read. Runs of format 1 lack them."""


class StepEvent(Event):
    """Something happened to one step of the attempt in hand."""

    __slots__ = ()
    index = Key(-1)


class StepFired(StepEvent):
    """The step was fired, or the exchange's staff were asked."""

    __slots__ = ()
    KIND = STEP
    by_tester = Key(False)
    """The tester asked the staff, and tells only now, so they may have acted already."""


class StepDone(StepEvent):
    """The step's action finished."""

    __slots__ = ()
    KIND = DONE
    by_tester = Key(False)
    """Only the tester's word says so."""
    tick = Key(False)
    """It only marks that a wait or a silence ran its time."""


class StepProblem(StepEvent):
    """The step cannot pass."""

    __slots__ = ()
    KIND = PROBLEM
    reason = Key("")
    """Empty for a time-out."""
    blocked = Key(False)
    """A person or a setting is missing, so the step did not fail on its merits."""


class StepConfirmed(StepEvent):
    """The tester answered the step's question."""

    __slots__ = ()
    KIND = CONFIRM
    yes = Key(False)
    evidence = Key[Sequence[int]](())
    """The journal numbers of the messages that the tester attached to a step done by hand."""


class StatesEvent(Event):
    """What the venue's states, such as the trading phase, are known to be from here on."""

    __slots__ = ()
    KIND = STATES
    states = Key[Mapping[str, str]]({})


class CaseEvent(Event):
    """Something was recorded for a case."""

    __slots__ = ()
    case = Key("")

    @property
    def info(self) -> CaseInfo | None:
        """Given for a case that the run's header does not list."""
        return CaseInfo.model_validate(self.data["info"]) if "info" in self.data else None


class VerdictEvent(CaseEvent):
    """An attempt ended, or a case was skipped. The data is a Result."""

    __slots__ = ()
    KIND = VERDICT

    @property
    def result(self) -> Result:
        return Result.model_validate(self.data)


class NoteEvent(CaseEvent):
    """The tester's note on a case, or on the run if `case` is empty."""

    __slots__ = ()
    KIND = NOTE
    text = Key("")
    unskip = Key(False)
    """The case is back in scope, so its skips no longer stand."""


class OverruleEvent(CaseEvent):
    """The tester set a case's verdict. It stands until the next attempt."""

    __slots__ = ()
    KIND = OVERRULE
    reason = Key("")

    @property
    def verdict(self) -> Verdict:
        return Verdict(self.data["verdict"])


class ByHandEvent(Event):
    """The tester is about to send by hand. It is the next outgoing message on the event's gateway."""

    __slots__ = ()
    KIND = BY_HAND
    action = Key[Literal["send", "raw", "logon", "prepare"]]("send")
    """`prepare` is a message that the desk sends on the tester's behalf."""
    message_name = Key("", stored_as="message")
    fields = Key[Mapping[str, Any]]({})
    """Those given for a logon."""
    step = Key[int | None](None)
    """The index of the step that the message stands in for."""


class SettingEvent(Event):
    """A value of the profile was changed during the run."""

    __slots__ = ()
    KIND = SETTING
    path = Key("")
    """Such as instruments.main.reference."""
    old = Key[Any](None)
    new = Key[Any](None)
    case = Key("")
    """The one case that it holds for; empty if it holds from here on."""
    by = Key[Literal["tester", "market", "edit"]]("tester")
    reason = Key("")
    saved = Key(False)
    """It was also written to the profile's file."""


class PrerequisiteEvent(Event):
    """The tester ticked off a prerequisite, or a case's confirmation of understanding, or took that back."""

    __slots__ = ()
    KIND = PREREQUISITE
    id = Key("")
    """A key of the sign-off rules' `prerequisites` or `confirmations`."""
    done = Key(True)


class FinishedEvent(Event):
    """`watch`, `grade` or `host` took all its traffic. Without this, such a run is incomplete."""

    __slots__ = ()
    KIND = FINISHED
