"""The judge at work on traffic that nobody announced."""

from collections.abc import Mapping
from contextlib import suppress

from checklists.judge.judge import Judge
from checklists.judge.namespace import Namespace
from checklists.judge.passive import Observed
from checklists.monitor.signatures import Trace
from checklists.records import Result, Verdict
from protocols.errors import BadInputError
from protocols.events import Event

REPLY_SECONDS = 30.0
"""Anything later than this is not taken for the reply to a request, unless the step allows longer."""


class Candidate:
    """One supposition: that `opening` began the case. `scope` has a blotter of its own."""

    def __init__(
        self, trace: Trace, namespace: Namespace, opening: Event, primaries: Mapping[str, str]
    ) -> None:
        self.trace, self.opening = trace, opening
        observed = Observed(primaries, opening.number)
        self.judge = Judge(
            trace.steps, namespace, opening.time, preparation=trace.preparation, observed=observed
        )
        self._exacting = [
            bool(step.expect and any(leaf.count or leaf.silence for leaf in step.expect.leaves()))
            for step in trace.steps
        ]
        self.dismissed = False
        """A reply was too long in coming."""
        self.told = 0
        """The number of a request that a step took, and that only this case sends."""
        self.heard = 0
        """The number of the last event that it was given."""
        self.moved_at = opening.number

    @property
    def over(self) -> bool:
        return self.dismissed or self.judge.verdict is not None

    @property
    def hears_all(self) -> bool:
        """Whether the current step counts events, or must know that some did not come."""
        return self._exacting[min(self.judge.index, len(self._exacting) - 1)]

    @property
    def refused(self) -> bool:
        """Whether the venue said no to the very request that marks the case."""
        judge, last = self.judge, self.judge.namespace.events[-1]
        failed = judge.verdict is Verdict.FAILED and judge.request and judge.request.number == self.told
        return bool(
            failed and last.message and judge.namespace.dialects[last.gateway].rules.refusal(last.message)
        )

    def take(self, event: Event) -> None:
        judge, self.heard = self.judge, event.number
        self.advance(event.time)
        sessions = {one.data.get("session") for one in (event, self.opening)} - {None}
        if self.over or (event.gateway == self.opening.gateway and len(sessions) > 1):
            return
        before = judge.index, judge.fired, judge.progress_at
        if event.message and not event.duplicate:
            judge.namespace.blotter.rules[event.gateway].apply(judge.namespace.blotter, event, event.message)
        judge.take([event])
        if before != (judge.index, judge.fired, judge.progress_at):
            self.moved_at = event.number

    def advance(self, now: float) -> None:
        judge = self.judge
        if self.over:
            return
        timed = judge.step.kind in ("send", "session") or judge.step.timeout
        if timed and judge.fired and judge.wake_at is None and now - judge.progress_at > self._patience():
            self.dismissed = True
            return
        # One silence after another: the second begins when the first ends, not when the next event comes.
        while (wake_at := judge.wake_at) is not None and wake_at < now:
            judge.advance(wake_at)
        judge.advance(now)

    def _patience(self) -> float:
        with suppress(BadInputError):
            return REPLY_SECONDS + self.judge.namespace.number(self.judge.step.timeout or "0")
        return REPLY_SECONDS

    def result(self, verdict: Verdict, reason: str | None) -> Result:
        steps = self.judge.describe()
        for step, planned in zip(steps, self.trace.steps, strict=True):
            if planned.confirm and verdict is not Verdict.PASSED:
                step.status = "pending"
        return Result(
            case=self.trace.case.id,
            verdict=verdict,
            reason=reason,
            started=self.opening.time,
            ended=self.judge.namespace.now,
            steps=steps,
            span=(
                self.opening.number,
                self.judge.namespace.events[-1].number if self.judge.verdict else self.moved_at,
            ),
        )
