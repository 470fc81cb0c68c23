"""The judge at work on traffic that nobody announced, with the doubts that this calls for."""

import re
from collections.abc import Mapping
from contextlib import suppress

from checklists.judging.judge import Judge
from checklists.judging.scope import Scope
from checklists.records import Result, Verdict
from checklists.running.planning import Plan
from checklists.traffic.traces import Trace
from protocols.errors import BadInputError
from protocols.events import Event

REPLY_SECONDS = 30.0
"""Anything later than this is not taken for the reply to a request, unless the step allows longer."""

_SWEEPING = re.compile("(?i)mass|bulk|global|(cancel|delete).*all")


class ObservingJudge(Judge):
    """The judge, told nothing of what the application means to do.

    `primaries` has each gateway's first address. The request numbered `opening` is never given up.
    """

    def __init__(
        self, plan: Plan, scope: Scope, started: float, primaries: Mapping[str, str], opening: int = 0
    ) -> None:
        super().__init__(plan.steps, scope, started, preparation=plan.preparation, observed=True)
        self._primaries, self._opening = primaries, opening

    @property
    def request(self) -> Event | None:
        """What the firm sent for the current step."""
        return self._sent

    def _take(self, event: Event) -> None:
        if reason := self._another_cause(event):
            self._fail(reason)
            return
        if self._is_second_try(event):
            self.index -= 1
            self._next()
        super()._take(event)

    def _is_second_try(self, event: Event) -> bool:
        """The request that the step took was answered otherwise, so it was for some other purpose."""
        send, sent, request = self.step.send, self._sent, self._context.request
        if not (send and sent and request and self._trigger) or send.times or sent.number == self._opening:
            return False
        if event.gateway != send.gateway or not self._trigger.is_kind(event) or self.wake_at is not None:
            return False
        answers = (one for one in self._unused if one.direction == "in" and one.number > sent.number)
        answered = (self._root and self._root.evidence) or any(
            request.ids & self.scope.ids(one) for one in answers
        )
        return bool(answered) and self._trigger.fits(event)

    def _another_cause(self, event: Event) -> str:
        """How the firm brought about by other means what the step waits for, if it did."""
        step, scope, data = self.step, self.scope, event.data
        session = step.session if step.session and step.session.gateway == event.gateway else None
        if session and session.action == "drop" and data.get("state") == "closed":
            can_log_out = scope.dialects[event.gateway].dictionary.with_role("logout", "firm")
            if (can_log_out and data.get("orderly")) or data.get("by") == "venue":
                return "The line was not dropped by the application, but logged out or closed by the venue."
        elif session and session.address in ("secondary", "other") and data.get("state") == "up":
            primary = self._primaries.get(event.gateway, "")
            lines = (one for one in reversed(scope.events) if one.gateway == event.gateway)
            last = next((one.data["address"] for one in lines if one.data.get("state") == "closed"), primary)
            if data["address"] == (last if session.address == "other" else primary):
                return "The application did not move to another address."
        elif step.exchange and event.direction == "out" and event.message and scope.refs:
            foreseen = step.expect and any(leaf.direction == "out" for leaf in step.expect.leaves())
            concerns = any(not ref.ids.isdisjoint(scope.ids(event)) for ref in scope.refs.values())
            if not foreseen and (concerns or _SWEEPING.search(event.message.name)):
                return f"The application sent {event.message.name} where the staff were to act."
        return ""


class Hearing:
    """One supposition: that `opening` began the case. `scope` has a blotter of its own."""

    def __init__(self, trace: Trace, scope: Scope, opening: Event, primaries: Mapping[str, str]) -> None:
        self.trace, self.opening = trace, opening
        plan = Plan(trace.steps, trace.preparation)
        self.judge = ObservingJudge(plan, scope, opening.time, primaries, opening.number)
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
        judge, last = self.judge, self.judge.scope.events[-1]
        failed = judge.verdict is Verdict.FAILED and judge.request and judge.request.number == self.told
        return bool(
            failed and last.message and judge.scope.dialects[last.gateway].rules.refusal(last.message)
        )

    def take(self, event: Event) -> None:
        judge, self.heard = self.judge, event.number
        self.advance(event.time)
        sessions = {one.data.get("session") for one in (event, self.opening)} - {None}
        if self.over or (event.gateway == self.opening.gateway and len(sessions) > 1):
            return
        before = judge.index, judge.fired, judge.progress_at
        if event.message and not event.duplicate:
            judge.scope.blotter.rules[event.gateway].apply(judge.scope.blotter, event, event.message)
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
            return REPLY_SECONDS + self.judge.scope.number(self.judge.step.timeout or "0")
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
            ended=self.judge.scope.now,
            steps=steps,
            span=(
                self.opening.number,
                self.judge.scope.events[-1].number if self.judge.verdict else self.moved_at,
            ),
        )
