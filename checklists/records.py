"""What a run stores besides the wire: its header, and the events that the desk and the tester add.

The models ignore keys that they do not know and give every later key a default, so that old runs open.
"""

from enum import StrEnum
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field

ATTEMPT = "attempt"
"""An attempt began: `case`, its `steps` as data, how many of them are `preparation`, and inherited `refs`."""
STEP = "step"
"""The step at `index` was fired, or the staff were asked."""
DONE = "done"
"""The action of the step at `index` finished, perhaps on the word of the tester (`by_tester`).
With `tick`, it only marks that a wait or a silence ran its time."""
STATES = "states"
"""What the venue's states, such as the trading phase, are known to be from here on: `states`."""
PROBLEM = "problem"
"""The step at `index` cannot pass: `reason` (empty for a time-out), and `blocked` if a person is missing."""
CONFIRM = "confirm"
"""The tester answered the step at `index` with `yes`, true or false."""
VERDICT = "verdict"
"""A Result."""
NOTE = "note"
"""The tester's `text` on a `case`, or on the run if that is empty."""
OVERRULE = "overrule"
"""The tester set a `case` to `verdict`, for a `reason`. It stands until the next attempt."""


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
    mode: Literal["desk", "watch", "graded"] = "desk"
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
