"""One try at a case: its steps as planned, the judge at work on them, and what it needs next."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from checklists.cases.model import Case, Step
from checklists.judge.correlation import Ref
from checklists.judge.inputs import stored_inputs
from checklists.judge.judge import Judge
from checklists.judge.namespace import Namespace
from checklists.records import Result, StepResult, Verdict
from checklists.runner.prerequisites import Plan
from protocols.errors import BadInputError
from protocols.events import Event

Need: TypeAlias = Literal["fire", "staff", "confirm", "waiting", "finished"]


@dataclass
class Attempt:
    case: Case
    judge: Judge
    started: float
    number: int = 0
    """The journal number of the event that began it; 0 for one that is only being looked at."""
    restarts: int = 0
    """How often the case has been begun again because of other traders, before this attempt."""
    restart_reason: str = ""
    """Why this attempt was given up for another, which began by itself."""
    by_hand: bool = False
    """The message of the step that is being fired was composed by the tester."""

    @property
    def steps(self) -> list[Step]:
        return list(self.judge.steps)

    @property
    def results(self) -> list[StepResult]:
        """One for each step, with the live ids filled in."""
        return self.judge.describe()

    @property
    def index(self) -> int:
        return min(self.judge.index, len(self.judge.steps) - 1)

    @property
    def step(self) -> Step:
        return self.judge.step

    @property
    def finished(self) -> bool:
        return self.judge.verdict is not None

    @property
    def needs(self) -> Need:
        """`staff`: the exchange has yet to act. `waiting`: only the wire or the clock can move it on."""
        judge = self.judge
        if judge.verdict:
            return "finished"
        if judge.step.question:
            return "confirm"
        if judge.step.exchange:
            return "waiting" if judge.acted else "staff"
        return "waiting" if judge.fired else "fire"

    def say(self, index: int) -> str:
        """The sentence for the exchange's staff."""
        return self.judge.namespace.text(self.judge.steps[index].say)

    @property
    def deadline(self) -> float | None:
        """The time by which the current step must be fired, if the venue sets one."""
        if self.needs != "fire" or not self.step.deadline:
            return None
        try:
            return self.judge.opened_at + self.judge.namespace.number(self.step.deadline)
        except BadInputError:
            return None

    @property
    def can_arm(self) -> bool:
        """Whether a step with a deadline is still to come."""
        return not self.finished and any(step.deadline for step in self.judge.steps[self.index :])

    @property
    def mistake(self) -> str:
        """What the staff seem to have done in place of what the current step asks of them."""
        return "" if self.finished else self.judge.mistake

    def attachable(self) -> list[Event]:
        """The messages since the current step came up, if it is done by hand. Heartbeats are left out."""
        namespace, since = self.judge.namespace, self.judge.current.opened_after
        return [
            event
            for event in (namespace.events if self.step.by_hand else ())
            if event.message
            and event.number > since
            and namespace.dialects[event.gateway].dictionary.role(event.message)
            not in ("heartbeat", "framing")
        ]

    def result(self, ended: float) -> Result:
        return Result(
            case=self.case.id,
            verdict=Verdict.NOT_RUN if self.restart_reason else self.judge.verdict or Verdict.NOT_RUN,
            reason=self.restart_reason or (self.judge.reason if self.finished else "Left unfinished."),
            attempt=self.number,
            started=self.started,
            ended=ended,
            steps=self.results,
        )


def attempt_data(case: Case, plan: Plan, refs: Mapping[str, Ref], namespace: Namespace) -> dict[str, Any]:
    """The data of an ATTEMPT event: enough to judge the attempt again after the checklist has changed."""
    return {
        "case": case.id,
        "steps": [step.model_dump(exclude_defaults=True, by_alias=True) for step in plan.steps],
        "preparation": plan.preparation,
        "refs": {name: ref.stored() for name, ref in refs.items()},
        "inputs": stored_inputs(namespace.checklist, namespace.profile),
    }
