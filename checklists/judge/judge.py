"""The judge of an attempt in which certdesk sends. The package's docstring tells how it works."""

from collections.abc import Iterable, Sequence
from typing import ClassVar

from checklists.cases.model import Expect, Step
from checklists.judge.by_hand import SentByHand
from checklists.judge.bystanders import Bystanders
from checklists.judge.correlation import Ref
from checklists.judge.diagnosis import nearest, recorded, shortfall
from checklists.judge.expectations import Context, Node
from checklists.judge.interference import Interference, RestingOrders
from checklists.judge.namespace import Namespace
from checklists.judge.open_step import OpenStep, expectation, leaves_no_trace, session_role
from checklists.judge.setbacks import setback, staff_mistake
from checklists.judge.states import Move, StepState
from checklists.judge.wording import in_words, labels
from checklists.records import (
    ByHandEvent,
    StepConfirmed,
    StepDone,
    StepEvent,
    StepFired,
    StepProblem,
    StepResult,
    Verdict,
)
from protocols.errors import BadInputError
from protocols.events import ConnectionEvent, Event, MessageEvent

MAX_LOOK_BACK = 20_000


class AttemptResumed(Event):
    """The run was reopened, and its unfinished attempt goes on."""

    __slots__ = ()
    KIND = "resumed"


class Judge:
    """Give it an attempt's events in order. `verdict` is None until they decide it."""

    second_hand: ClassVar[bool] = False
    """The traffic is another program's."""

    def __init__(
        self, steps: Sequence[Step], namespace: Namespace, started: float, *, preparation: int = 0
    ) -> None:
        self.steps, self.namespace = steps, namespace
        self.results = [
            StepResult(text=step.do, kind=step.kind, preparation=index < preparation)
            for index, step in enumerate(steps)
        ]
        self.verdict: Verdict | None = None
        self.reason: str | None = None
        self.matches: list[tuple[Expect, Event]] = []
        """Each event that counted, with the expectation that it met."""
        self.interference: Interference | None = None
        """What other traders did, if that is why the attempt is blocked."""
        self.mistake = ""
        """What happened in place of what the staff were asked for. The step still waits."""
        self.index = -1
        self._unused: list[Event] = []  # since the firm last acted, and taken by no step
        self._fresh_from = 0  # an event numbered below this came before the open step's action
        self._latest = 0
        self._by_hand, self._bystanders = SentByHand(namespace), Bystanders(namespace, steps)
        self._resting = RestingOrders(namespace) if any(step.resting for step in steps) else None
        namespace.now = started
        namespace.labels = labels(steps, preparation, namespace)
        self._open_step(0)

    @property
    def step(self) -> Step:
        return self.steps[min(self.index, len(self.steps) - 1)]

    @property
    def request(self) -> Event | None:
        """What the firm sent for the current step."""
        return self.current.request

    @property
    def fired(self) -> bool:
        return self.current.reached is not StepState.DUE

    @property
    def acted(self) -> bool:
        return self.current.reached is StepState.ACTED

    @property
    def opened_at(self) -> float:
        return self.current.opened_at

    @property
    def progress_at(self) -> float:
        """When the current step last moved on."""
        return self.current.progress_at

    @property
    def wake_at(self) -> float | None:
        """When time alone will move the current step on."""
        times = [node.wake_at for node in self._waiting()] + [self.current.wait_until]
        return min((time for time in times if time is not None and time > self.namespace.now), default=None)

    def take(self, events: Iterable[Event]) -> None:
        for event in events:
            if self._bystanders.changes_nothing(event):
                self._pass_over(event)
                continue
            self.advance(event.time)
            if self.verdict:
                return
            self._latest = max(self._latest, event.number)
            try:
                self.namespace.take(event)
                self._take(event)
            except BadInputError as error:
                self._cannot_judge(error)
            self.advance(event.time)
            unused = not self.verdict and self._unused and self._unused[-1] is event
            if unused and self._bystanders.recognise(event, self.current, self._followed(), self.wake_at):
                self._bystanders.keep(event, self._unused)

    def advance(self, now: float) -> None:
        """Let time pass, for waits and silences."""
        self._bystanders.look_again()
        self.namespace.now = max(now, self.namespace.now)
        try:
            while not self.verdict and self._is_met():
                self._close(Move.PASS).status = "passed"
                self._open_step(self.index + 1)
        except BadInputError as error:
            self._cannot_judge(error)

    def _resume(self, now: float) -> None:
        """After a break: an action that may not have happened is due again, and a silence starts anew."""
        step, root = self.step, self.current.root
        self.namespace.now = self.current.progress_at = now
        if step.session or step.wait or ((step.send or step.perform) and not self.acted):
            self.results[self.index].status = "pending"
            self._open_step(self.index)
        elif root and any(node.expect.silence for node in root.waiting()):
            self._unused = sorted([*root.evidence, *self._unused], key=lambda event: event.number)
            self._begin_looking()

    def describe(self) -> list[StepResult]:
        """The results, with the words of unfinished steps brought up to date."""
        for index in range(len(self.steps)):
            if self.results[index].status in ("pending", "waiting"):
                self._describe(index)
        return self.results

    def _describe(self, index: int) -> None:
        step, result, namespace = self.steps[index], self.results[index], self.namespace
        expect = expectation(step, namespace)
        result.text = namespace.text(step.do)
        result.expected = in_words(expect, namespace) if expect else namespace.text(step.question)

    # Opening a step

    def _open_step(self, index: int) -> None:
        """Open the first step from `index` on that is needed, or conclude."""
        self.index, self.mistake = index, ""
        quiet_from = max((event.number for _, event in self.matches), default=0)
        context = Context(self.namespace, self.second_hand, quiet_from)
        try:
            while self.index < len(self.steps):
                self.current = OpenStep(self.step, context, self._latest)
                if self._is_needed(self.step):
                    self._arrive(self.step)
                    return
                self._describe(self.index)
                self.results[self.index].status = "not-needed"
                self.index += 1
            self._conclude()
        except BadInputError as error:
            self._cannot_judge(error)

    def _conclude(self) -> None:
        own = [result.status for result in self.results if not result.preparation]
        if own and "passed" not in own:
            self.verdict, self.reason = Verdict.BLOCKED, "None of the steps applies with this profile."
        else:
            self.verdict = Verdict.PASSED

    def _is_needed(self, step: Step) -> bool:
        return not step.when or self.namespace.holds(step.when)

    def _arrive(self, step: Step) -> None:
        current, namespace = self.current, self.namespace
        if step.send:
            current.await_send()
        elif self._must_see_session_message(step) and (role := session_role(step, namespace)):
            current.await_session_message(role)
        if step.wait:
            current.wait_until = namespace.now + namespace.number(step.wait) * namespace.pace
        changes_market = step.exchange and step.expect and step.sets.keys() - namespace.dialects.keys()
        if self._resting and (step.perform or changes_market):
            self._resting.leave_to_others()  # an auction, for one, fills orders at better than their limits
        unprompted = self._starts_unprompted(step)
        if step.exchange or (unprompted and step.kind != "expect"):
            self._fresh_from = self._latest + 1
        if unprompted:
            current.move(Move.ACT if step.kind in ("expect", "wait") else Move.START)
        if unprompted or step.exchange or step.question:
            self.results[self.index].status = "waiting"
            if not self._needs_report(step):
                self._begin_looking()

    def _must_see_session_message(self, step: Step) -> bool:
        """Our own logon or logout need only be looked at if the step says something about it."""
        return bool(step.session and (step.session.must or step.session.name))

    def _starts_unprompted(self, step: Step) -> bool:
        return step.kind in ("expect", "wait")

    def _needs_report(self, step: Step) -> bool:
        return leaves_no_trace(step)

    def _begin_looking(self) -> None:
        """Begin to wait for the expectation, looking first at what has come already."""
        self.current.begin_looking()
        if self.current.root:
            self._unused = [event for event in self._unused if not self._offer(event)]

    # Taking an event

    def _take(self, event: Event) -> None:
        if isinstance(event, MessageEvent | ConnectionEvent):
            if not self._by_hand.owns(event):
                self._take_traffic(event)
        elif isinstance(event, ByHandEvent):
            if event.step != self.index:
                self._by_hand.announce(event)
        elif isinstance(event, StepEvent) and event.index == self.index:
            self._take_report(event)
        elif isinstance(event, AttemptResumed):
            self._resume(event.time)

    def _pass_over(self, bystander: Event) -> None:
        namespace = self.namespace
        self._latest, namespace.now = max(self._latest, bystander.number), max(namespace.now, bystander.time)
        namespace.keep(bystander)
        self._unused.append(bystander)
        self._bystanders.keep(bystander, self._unused)
        if self.current.step.exchange:  # it may show that the staff acted on another order
            self._check_setback(bystander)

    def _followed(self) -> list[Ref]:
        request, resting = self.current.context.request, self._resting.refs() if self._resting else []
        return [*self.namespace.refs.values(), *self._by_hand.refs(), *resting, *filter(None, [request])]

    def _take_report(self, event: StepEvent) -> None:
        current, step, result = self.current, self.step, self.results[self.index]
        if isinstance(event, StepFired) and current.move(Move.START):
            current.progress_at, self._fresh_from, result.status = event.time, event.number, "waiting"
            asked_now = step.exchange and not (self.second_hand or event.by_tester)
            if asked_now and self._resting and (hit := self._resting.traded_early()):
                self._block_for(hit)  # before the staff were asked, and not what they were to do
            if step.session or step.perform:
                self._unused = []
                self._begin_looking()
        elif isinstance(event, StepDone) and not event.tick:
            current.move(Move.START if current.trigger else Move.ACT)
            current.progress_at = event.time
            if self._needs_report(step):
                result.confirmed = event.by_tester
                if current.root is None:
                    self._begin_looking()
        elif isinstance(event, StepConfirmed) and step.question:
            current.move(Move.ACT)
            current.attached, result.confirmed = list(event.evidence), True
            if not event.yes:
                self._fail(f"The tester answered no: {self.namespace.text(step.question)}")
        elif isinstance(event, StepProblem):
            if event.blocked and self._resting and (hit := self._resting.traded_early()):
                self._block_for(hit)  # which is why the staff could not act on the order
            elif event.blocked:
                self._end(Move.BLOCK, event.reason)
            else:
                self._fail(event.reason)

    def _take_traffic(self, event: Event) -> None:
        if self._resting and (found := self._resting.disturbance(event, self.current)):
            self._block_for(found)
        elif self._is_request(event):
            self._request_sent(event)
        elif self._is_further_request(event):
            self._name_request(event)
        elif not self._offer(event):
            self._unused.append(event)
            if len(self._unused) > 2 * MAX_LOOK_BACK:
                del self._unused[:MAX_LOOK_BACK]
            self._check_setback(event)

    def _is_request(self, event: Event) -> bool:
        trigger = self.current.trigger
        if trigger is None or self.current.state is not StepState.STARTED or not trigger.is_kind(event):
            return False
        if trigger.fits(event):
            return True
        self._end(Move.FAIL, f"What was sent does not meet the case. {self._shortfall(trigger)}", trigger)
        return False

    def _is_further_request(self, event: Event) -> bool:
        send, trigger = self.step.send, self.current.trigger
        return bool(
            send
            and send.times
            and trigger
            and self.request
            and trigger.is_kind(event)
            and trigger.fits(event)
        )

    def _request_sent(self, event: Event) -> None:
        step, namespace, current = self.step, self.namespace, self.current
        current.move(Move.ACT)
        current.request, current.progress_at = event, event.time
        self.results[self.index].status = "waiting"
        current.context.request = Ref(namespace.read(event))
        if step.send and (target := namespace.refs.get(step.send.target)) and target.follows:
            target.follows.add(event.gateway)
        if (action := step.send or step.session) and action.name:
            namespace.refs[action.name] = Ref.of_request(namespace.read(event), event.gateway)
        self._name_request(event)
        if step.deadline and (late := event.time - current.opened_at - namespace.number(step.deadline)) > 0:
            self._fail(f"Sent {late:.1f} s after the time allowed.")
        elif current.root is None:
            connecting = ("connected", "unreachable") if step.session else ()
            self._unused = [
                each
                for each in self._unused
                if isinstance(each, ConnectionEvent) and each.state in connecting
            ]
            self._fresh_from = 0
            self._begin_looking()

    def _name_request(self, event: Event) -> None:
        """Replies to this message now concern the step, and the refs that it names."""
        step, refs = self.step, self.namespace.refs
        action = step.send or step.session
        names = (action.name if action else "", step.send.target if step.send else "")
        for ref in (self.current.context.request, *map(refs.get, names)):
            if ref:
                ref.add_request(self.namespace.ids(event))
        if self._resting:
            self._resting.sent(event, step.resting)

    def _offer(self, event: Event) -> bool:
        current = self.current
        root = current.root
        if root is None or root.done or root.broken or self.verdict:
            return False
        if not root.offer(event, event.number < self._fresh_from or current.state is StepState.DUE):
            return False
        current.progress_at, self.mistake = self.namespace.now, ""
        root.poll(self.namespace.now)
        if event.findings and (wrong := [each.text for each in event.findings if each.contradiction]):
            self._end(Move.FAIL, " ".join(wrong[:3]))
            self.results[self.index].nearest = event.number
        return True

    def _waiting(self) -> list[Node]:
        return [] if self.verdict else self.current.waiting()

    def _check_setback(self, event: Event) -> None:
        if self.verdict or event.direction == "out" or not event.admission.counts:
            return
        if reason := setback(self.current, event, self._unused):
            self._fail(reason)
        elif self.step.exchange and self.fired:
            self.mistake = staff_mistake(self.current, event) or self.mistake

    # Ending a step

    def _is_met(self) -> bool:
        current, now = self.current, self.namespace.now
        if current.root:
            current.root.poll(now)
            if current.root.broken:
                self._fail("")
                return False
        if current.state is not StepState.ACTED and (current.trigger or self._needs_report(current.step)):
            return False
        if current.wait_until is not None and now < current.wait_until:
            return False
        return current.root.done if current.root else self.fired and not current.expect

    def _cannot_judge(self, error: BadInputError) -> None:
        self._end(Move.BLOCK, f"The step cannot be judged: {error}.")

    def _shortfall(self, node: Node) -> str:
        return shortfall(node, self._unused, self.namespace.now - self.progress_at)

    def _block_for(self, interference: Interference) -> None:
        self.interference = interference
        self._end(Move.BLOCK, interference.cause)

    def _fail(self, reason: str) -> None:
        """The step did not get what it wanted. With no reason, say what came nearest."""
        current, step = self.current, self.step
        if self.verdict:
            return
        if self._resting and not step.exchange and (found := self._resting.traded_with_others()):
            self._block_for(found)
            return
        unsent = current.trigger if current.state is StepState.STARTED else None
        node = unsent or nearest(self._waiting())
        if node and not reason:
            reason = f"{self.mistake} {self._shortfall(node)}".strip()
        if step.setup or step.precondition:
            self._end(Move.BLOCK, f"The set-up could not be had. {reason}".strip(), node)
        else:
            self._end(Move.FAIL, reason, node)

    def _end(self, move: Move, reason: str, node: Node | None = None) -> None:
        if self.verdict:
            return
        self.index = min(self.index, len(self.steps) - 1)
        result = self._close(move)
        if node:
            result.nearest = node.nearest.number if node.nearest else None
            result.differences = node.differences
        result.reason = reason or "The step did not finish in time."
        result.status = "blocked" if move is Move.BLOCK else "failed"
        if result.preparation:
            self.verdict = Verdict.BLOCKED
            self.reason = f"Preparation ({result.text.rstrip('.')}): {result.reason}"
        else:
            number = sum(not earlier.preparation for earlier in self.results[: self.index + 1])
            self.verdict = Verdict.BLOCKED if move is Move.BLOCK else Verdict.FAILED
            self.reason = f"Step {number}: {result.reason}"

    def _close(self, move: Move) -> StepResult:
        current, result = self.current, self.results[self.index]
        current.move(move)
        self._describe(self.index)
        evidence = current.evidence()
        self.matches += current.matches()
        result.evidence = sorted({*(event.number for event in evidence), *current.attached})
        result.recorded = recorded(self.step.record, evidence, self.namespace)
        if self._resting and self.step.exchange:
            self._resting.leave_to_staff()
        return result
