"""A possible match of one case, in traffic that nobody announced."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress

from checklists.judge.passive import PassiveJudge, is_sweep
from checklists.monitor.candidate_namespace import CandidateNamespace
from checklists.monitor.signatures import Signature
from checklists.records import Result, Verdict
from protocols.errors import BadInputError
from protocols.events import Event, GatewayEvent, MessageEvent

REPLY_SECONDS = 30.0
"""Anything later than this is not taken for the reply to a request, unless the step allows longer."""
_ORDER_ROLES = ("new_order", "amend", "cancel", "execution_report")


class Candidate:
    """The judge on one case, starting at the event `opening`."""

    def __init__(
        self,
        signature: Signature,
        namespace: CandidateNamespace,
        opening: Event,
        primaries: Mapping[str, str],
        history: Callable[[Event], Iterable[Event]],
    ) -> None:
        self.signature, self.opening, self._namespace = signature, opening, namespace
        self.judge = PassiveJudge(
            signature.steps,
            namespace,
            opening.time,
            preparation=signature.preparation,
            primaries=primaries,
            opening=opening.number,
            history=history,
        )
        self._counts_events = [
            bool(step.expect and any(leaf.count or leaf.silence for leaf in step.expect.leaves()))
            for step in signature.steps
        ]
        self.timed_out = False
        """A reply was too long in coming."""
        self.distinctive_request = 0
        """The number of a request that a step took, and that only this case sends."""
        self.begun = False
        """Whether a step took a message, in either direction, that belongs to this case alone."""
        self.ignores_other_orders = False
        """Whether nothing that the firm does with its other orders can matter to the case."""
        self.fed_to = 0
        """The number of the last event that it was given."""
        self.moved_at = opening.number

    @property
    def over(self) -> bool:
        return self.timed_out or self.judge.verdict is not None

    @property
    def needs_every_event(self) -> bool:
        """Whether the current step counts events, or must know that some did not come."""
        return self._counts_events[min(self.judge.index, len(self._counts_events) - 1)]

    @property
    def refused(self) -> bool:
        """Whether the venue said no to the very request that marks the case."""
        judge, last = self.judge, self.judge.namespace.events[-1]
        failed = (
            judge.verdict is Verdict.FAILED
            and judge.request
            and judge.request.number == self.distinctive_request
        )
        return bool(
            failed and last.message and judge.namespace.dialects[last.gateway].rules.refusal(last.message)
        )

    def feed(self, event: Event) -> None:
        judge, self.fed_to = self.judge, max(self.fed_to, event.number)
        if self.ignores_other_orders and self._is_of_another_order(event):
            return
        self.advance(event.time)
        sessions = {one.session for one in (event, self.opening) if isinstance(one, GatewayEvent)} - {None}
        if self.over or (event.gateway == self.opening.gateway and len(sessions) > 1):
            return
        before = judge.index, judge.fired, judge.progress_at
        if event.message and event.admission.counts:
            self._namespace.add_to_blotter(event, event.message)
        judge.take([event])
        if before != (judge.index, judge.fired, judge.progress_at):
            self.moved_at = self.fed_to

    def _is_of_another_order(self, event: Event) -> bool:
        namespace = self._namespace
        if not (isinstance(event, MessageEvent) and namespace.refs):
            return False
        dialect = namespace.dialects[event.gateway]
        if dialect.dictionary.roles.of(event.message) not in _ORDER_ROLES or is_sweep(dialect, event):
            return False
        ids = namespace.ids(event)
        return bool(ids) and all(ref.ids.isdisjoint(ids) for ref in namespace.refs.values())

    def advance(self, now: float) -> None:
        judge = self.judge
        if self.over:
            return
        timed = judge.step.kind in ("send", "session") or judge.step.timeout
        if (
            timed
            and judge.fired
            and now - judge.progress_at > self._reply_seconds()
            and judge.wake_at is None
        ):
            self.timed_out = True
            return
        # One silence after another: the second begins when the first ends, not when the next event comes.
        while (wake_at := judge.wake_at) is not None and wake_at < now:
            judge.advance(wake_at)
        judge.advance(now)

    def _reply_seconds(self) -> float:
        with suppress(BadInputError):
            if timeout := self.judge.step.timeout:
                return REPLY_SECONDS + self.judge.namespace.number(timeout)
        return REPLY_SECONDS

    def is_evident(self, before: list[Event]) -> bool:
        """Ask the case's own condition. `before` are the events that came just ahead of the opening."""
        namespace, condition = self.judge.namespace, self.signature.case.evident
        seen, namespace.events = namespace.events, [*before, *namespace.events]
        try:
            return not condition or namespace.holds(condition)
        except BadInputError:
            return False
        finally:
            namespace.events = seen

    def shortfall(self) -> str:
        """What is missing from a case that was begun."""
        judge = self.judge
        if judge.verdict is Verdict.BLOCKED:
            return f"Begun, but it could not be judged. {judge.reason} A profile may give what is missing."
        if judge.verdict is Verdict.FAILED:
            return f"Begun, but not as the case asks. {judge.reason}"
        step = judge.describe()[min(judge.index, len(judge.steps) - 1)]
        expected = f" Expected {step.expected}." if step.expected else ""
        return f"Begun, but this was not seen through: {step.text}{expected} {judge.doubt}".strip()

    def result(self, verdict: Verdict, reason: str | None) -> Result:
        steps = self.judge.describe()
        for step, planned in zip(steps, self.signature.steps, strict=True):
            if planned.confirm and verdict is not Verdict.PASSED:
                step.status = "pending"
        return Result(
            case=self.signature.case.id,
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
