"""The judge: a function of a case's steps and events, with no sockets, widgets or clock."""

from collections.abc import Iterable, Sequence
from typing import Literal

from checklists.cases.model import ANY, Expect, SessionAction, Step
from checklists.judge.correlation import Ref
from checklists.judge.diagnosis import garbled, nearest, recorded, shortfall
from checklists.judge.expectations import Context, EventNode, Node, build, in_words
from checklists.judge.namespace import Namespace
from checklists.judge.passive import Observed
from checklists.records import CONFIRM, DONE, PROBLEM, STEP, StepResult, Verdict
from protocols.errors import BadInputError
from protocols.events import LINE, MESSAGE, REPLACED, Event

MAX_LOOK_BACK = 20_000
_LINE_AFTER = {"connect": "connected", "logon": "up", "logout": "closed", "drop": "closed"}


def expectation(step: Step, namespace: Namespace) -> Expect | None:
    """What the step says, or for a session step that says nothing, the plain outcome of its action."""
    session = step.session
    if step.expect or session is None or session.action not in _LINE_AFTER:
        return step.expect
    line = Expect.model_validate(
        {"kind": "line", "gateway": session.gateway, "line": _LINE_AFTER[session.action]}
    )
    dialect = namespace.dialects.get(session.gateway)
    if session.action != "logon" or not (dialect and dialect.dictionary.with_role("logon", "venue")):
        return line
    answer = Expect(gateway=session.gateway, role="logon", refused=False, means="the logon is accepted")
    return Expect(kind="sequence", children=[answer, line])


class Judge:
    """Give it an attempt's events in order; `verdict` is None until they decide it.

    Live, a STEP event says that a step was fired. With `observed`, other software does the sending: a step
    begins when a message with its defining fields goes out, and `setup` and `set_sequence` steps are passed
    over. Either way a step that leaves no trace on the wire waits for a DONE or CONFIRM event.
    """

    def __init__(
        self,
        steps: Sequence[Step],
        namespace: Namespace,
        started: float,
        *,
        preparation: int = 0,
        observed: Observed | None = None,
    ) -> None:
        self.steps, self.namespace, self.observed = steps, namespace, observed
        self.results = [
            StepResult(text=step.do, kind=step.kind, preparation=index < preparation)
            for index, step in enumerate(steps)
        ]
        self.verdict: Verdict | None = None
        self.reason: str | None = None
        self.matches: list[tuple[Expect, Event]] = []
        """Each event that counted, with the expectation that it met."""
        self.index = -1
        self._unused: list[Event] = []  # since the firm last acted, and taken by no step
        self._fresh_from = 0
        self._latest = 0
        namespace.now = self.progress_at = started
        self._next()

    @property
    def step(self) -> Step:
        return self.steps[min(self.index, len(self.steps) - 1)]

    @property
    def request(self) -> Event | None:
        """What the firm sent for the current step."""
        return self._sent

    @property
    def wake_at(self) -> float | None:
        """When time alone will move the current step on."""
        times = [node.wake_at for node in self._waiting()] + [self._wait_until]
        return min((time for time in times if time is not None and time > self.namespace.now), default=None)

    def take(self, events: Iterable[Event]) -> None:
        for event in events:
            self.advance(event.time)
            if self.verdict:
                return
            self._latest = event.number
            self.namespace.take(event)
            try:
                self._take(event)
            except BadInputError as error:
                self._fail(f"The step cannot be judged: {error}.", blocked=True)
            self.advance(event.time)

    def advance(self, now: float) -> None:
        """Let time pass, for waits and silences."""
        self.namespace.now = max(now, self.namespace.now)
        try:
            while not self.verdict and self._settled():
                self._pass()
        except BadInputError as error:
            self._fail(f"The step cannot be judged: {error}.", blocked=True)

    def resume(self, now: float) -> None:
        """After a break: an action that may not have happened is due again, and a silence starts anew."""
        step, root = self.step, self._root
        if self.verdict:
            return
        self.namespace.now = self.progress_at = now
        if (step.send and not self._sent) or step.session or step.wait or (step.perform and not self.acted):
            self.results[self.index].status = "pending"
            self._begin_step_again()
        elif root and any(node.expect.silence for node in root.waiting()):
            self._unused = sorted([*root.evidence, *self._unused], key=lambda event: event.number)
            self._open()

    def describe(self) -> list[StepResult]:
        """The results, with the words of unfinished steps brought up to date."""
        for index in range(len(self.steps)):
            if self.results[index].status in ("pending", "waiting"):
                self._describe(index)
        return self.results

    def _describe(self, index: int) -> None:
        step, result = self.steps[index], self.results[index]
        expect = expectation(step, self.namespace)
        result.text = self.namespace.text(step.do)
        result.expected = in_words(expect, self.namespace) if expect else self.namespace.text(step.confirm)

    def _next(self) -> None:
        self.fired = self.acted = False
        self.opened_at = self.progress_at = self.namespace.now
        self._context = Context(
            self.namespace, bool(self.observed), max((e.number for _, e in self.matches), default=0)
        )
        self._root: Node | None = None
        self._trigger: EventNode | None = None
        self._sent: Event | None = None
        self._wait_until: float | None = None
        try:
            self.index += 1
            while self.index < len(self.steps) and not self._needed(self.step):
                self._describe(self.index)
                self.results[self.index].status = "not-needed"
                self.index += 1
            if self.index < len(self.steps):
                self._arrive(self.step)
            else:
                self._conclude()
        except BadInputError as error:
            self._fail(f"The step cannot be judged: {error}.", blocked=True)

    def _begin_step_again(self) -> None:
        self.index -= 1
        self._next()

    def _conclude(self) -> None:
        own = [result.status for result in self.results if not result.preparation]
        if own and "passed" not in own:
            self.verdict, self.reason = Verdict.BLOCKED, "None of the steps applies with this profile."
        else:
            self.verdict = Verdict.PASSED

    def _needed(self, step: Step) -> bool:
        if self.observed and (step.setup or (step.session and step.session.action == "set_sequence")):
            return False
        return not step.when or self.namespace.holds(step.when)

    def _arrive(self, step: Step) -> None:
        if step.send:
            send = step.send
            keys = {
                "message": [send.message],
                "fields": send.must,
                "for": send.target or ANY,
                "check": send.check,
            }
            self._await_request({**keys, "gateway": send.gateway})
        elif step.session and step.session.action in ("logon", "logout") and self._sends(step.session):
            session = step.session
            self._await_request({"role": session.action, "fields": session.must, "gateway": session.gateway})
        if step.kind in ("exchange", "wait") or (step.perform and self.observed):
            self._fresh_from = self._latest + 1
        if step.wait:
            self._wait_until = self.namespace.now + self.namespace.number(step.wait) * self.namespace.pace
        if step.kind in ("expect", "wait") or (self.observed and step.kind in ("exchange", "perform")):
            self.fired = True
        if step.kind in ("expect", "wait", "exchange", "confirm") or self.fired:
            self.results[self.index].status = "waiting"
            if not self._needs_done():
                self._open()

    def _sends(self, session: SessionAction) -> bool:
        dialect = self.namespace.dialects.get(session.gateway)
        role: Literal["logon", "logout"] = "logon" if session.action == "logon" else "logout"
        wanted = bool(self.observed or session.must or session.name)
        return wanted and dialect is not None and dialect.dictionary.with_role(role, "firm") is not None

    def _await_request(self, keys: dict[str, object]) -> None:
        self._trigger = EventNode(Expect.model_validate({**keys, "direction": "out"}), self._context)

    def _needs_done(self) -> bool:
        """Whether the wire alone cannot show that the step's action took place."""
        step = self.step
        if step.exchange and step.expect:
            return all(leaf.silence or leaf.kind == "state" for leaf in step.expect.leaves())
        if step.perform:
            return not (self.observed and step.expect)
        resets = step.session is not None and step.session.action == "set_sequence"
        return resets or step.kind in ("exchange", "confirm")

    def _open(self) -> None:
        """Begin to wait, looking first at what has come already."""
        if expect := expectation(self.step, self.namespace):
            self._root = build(expect, self._context)
            self._root.poll(self.namespace.now)
            self._unused = [event for event in self._unused if not self._offer(event)]

    def _take(self, event: Event) -> None:
        if self.observed:
            if reason := self.observed.another_cause(self.step, self.namespace, event):
                self._fail(reason)
                return
            if self._is_second_try(event, self.observed.opening):
                self._begin_step_again()
        if event.kind in (MESSAGE, LINE):
            if self._is_request(event):
                self._request_sent(event)
            elif self._is_further_request(event):
                self._name_request(event)
            elif self._is_observed_line_action(event):
                self.fired, self._unused = True, [event]
                self._open()
            elif not self._offer(event):
                self._unused.append(event)
                if len(self._unused) > 2 * MAX_LOOK_BACK:
                    del self._unused[:MAX_LOOK_BACK]
                self._check_setback(event)
        elif event.data.get("index") != self.index:
            return
        elif event.kind == STEP:
            self._fire(event)
        elif event.kind == DONE and not event.data.get("tick"):
            self._acted(event)
        elif event.kind == CONFIRM and self.step.confirm:
            self.acted = self.results[self.index].confirmed = True
            if not event.data["yes"]:
                self._fail(f"The tester answered no: {self.namespace.text(self.step.confirm)}")
        elif event.kind == PROBLEM:
            self._fail(event.data.get("reason", ""), blocked=event.data.get("blocked", False))

    def _fire(self, event: Event) -> None:
        if self.fired:
            return
        self.fired, self.progress_at, self._fresh_from = True, event.time, event.number
        self.results[self.index].status = "waiting"
        if self.step.kind in ("session", "perform"):
            self._unused = []
            self._open()

    def _acted(self, event: Event) -> None:
        self.fired = self.acted = True
        self.progress_at = event.time
        if self._needs_done():
            self.results[self.index].confirmed = bool(event.data.get("by_tester"))
            if self._root is None:
                self._open()

    def _is_request(self, event: Event) -> bool:
        trigger = self._trigger
        if trigger is None or self._sent or event.gateway != trigger.expect.gateway:
            return False
        if not ((self.fired or self.observed) and trigger.is_kind(event)):
            return False
        if trigger.fits(event):
            return True
        if not self.observed:
            self._fail("What was sent does not meet the case.", nodes=[trigger])
        return False

    def _is_second_try(self, event: Event, opening: int) -> bool:
        """The request that the step took was answered otherwise, so it was for some other purpose."""
        send, sent, request = self.step.send, self._sent, self._context.request
        if not (send and sent and request and self._trigger) or send.times or sent.number == opening:
            return False
        if event.gateway != send.gateway or not self._trigger.is_kind(event) or self.wake_at is not None:
            return False
        answers = (one for one in self._unused if one.direction == "in" and one.number > sent.number)
        answered = (self._root and self._root.evidence) or any(
            request.ids & self.namespace.ids(one) for one in answers
        )
        return bool(answered) and self._trigger.fits(event)

    def _is_further_request(self, event: Event) -> bool:
        send, trigger = self.step.send, self._trigger
        if not (send and send.times and trigger and self._sent and event.gateway == send.gateway):
            return False
        return trigger.is_kind(event) and trigger.fits(event)

    def _name_request(self, event: Event) -> None:
        """Replies to this message now concern the step, and the refs that it names."""
        step, refs = self.step, self.namespace.refs
        action = step.send or step.session
        for ref in (
            self._context.request,
            action and refs.get(action.name),
            step.send and refs.get(step.send.target),
        ):
            if ref:
                ref.add_request(self.namespace.ids(event))

    def _is_observed_line_action(self, event: Event) -> bool:
        session = self.step.session
        if not (self.observed and session and event.kind == LINE) or self.fired or self._trigger:
            return False
        return (event.gateway, event.data.get("state")) == (session.gateway, _LINE_AFTER[session.action])

    def _request_sent(self, event: Event) -> None:
        step, namespace = self.step, self.namespace
        self._sent, self.fired, self.progress_at = event, True, event.time
        self.results[self.index].status = "waiting"
        self._context.request = Ref(namespace.read(event))
        if step.send and (target := namespace.refs.get(step.send.target)) and target.follows:
            target.follows.add(event.gateway)
        if (action := step.send or step.session) and action.name:
            namespace.refs[action.name] = Ref(namespace.read(event), follows={event.gateway})
        self._name_request(event)
        if step.deadline and (late := event.time - self.opened_at - namespace.number(step.deadline)) > 0:
            self._fail(f"Sent {late:.1f} s after the time allowed.")
        elif self._root is None:
            connecting = ("connected", "unreachable") if step.session else ()
            self._unused = [each for each in self._unused if each.data.get("state") in connecting]
            self._fresh_from = 0
            self._open()

    def _offer(self, event: Event) -> bool:
        root = self._root
        if root is None or root.done or root.broken:
            return False
        early = event.number < self._fresh_from or not self.fired
        if not root.offer(event, early):
            return False
        self.progress_at = self.namespace.now
        root.poll(self.namespace.now)
        return True

    def _waiting(self) -> list[Node]:
        return list(self._root.waiting()) if self._root and not self.verdict else []

    def _check_setback(self, event: Event) -> None:
        """A refusal or a lost line ends the step at once, rather than at its time-out."""
        step = self.step
        if self.verdict or event.direction == "out" or event.duplicate:
            return
        nodes = [
            node
            for node in self._waiting()
            if isinstance(node, EventNode) and node.expect.gateway == event.gateway
        ]
        if event.message and nodes and "refusal" not in step.allows:
            refusal = self.namespace.dialects[event.gateway].rules.refusal(event.message)
            if refusal and any(self._concerns(node, event) for node in nodes):
                self._fail(f"The venue refused it. {refusal.rstrip('.')}.")
        elif event.data.get("state") == "closed" and "drop" not in step.allows:
            foreseen = event.data.get("reason") == REPLACED or step.expects_close(event.gateway)
            if nodes and not foreseen and (step.session or not all(node.expect.line for node in nodes)):
                reason = str(event.data.get("reason", "")).rstrip(".")
                self._fail(f"The line to {event.gateway} closed: {reason}.{garbled(self._unused)}")

    def _concerns(self, node: EventNode, refusal: Event) -> bool:
        request, ids = self._context.request, self.namespace.ids(refusal)
        if request and (not ids or request.ties(ids, self.namespace.sent_ids)):
            return True
        return node.expect.target not in ("", ANY) and node.tied(refusal)

    def _settled(self) -> bool:
        root = self._root
        if root:
            root.poll(self.namespace.now)
            if root.broken:
                self._fail("")
                return False
        if (self._trigger and not self._sent) or (self._needs_done() and not self.acted):
            return False
        if self._wait_until is not None and self.namespace.now < self._wait_until:
            return False
        return (
            root.done if root else (self.fired or self.acted) and not expectation(self.step, self.namespace)
        )

    def _pass(self) -> None:
        self._close_step().status = "passed"
        self._next()

    def _close_step(self) -> StepResult:
        self._describe(self.index)
        result = self.results[self.index]
        evidence = [*([self._sent] if self._sent else []), *(self._root.evidence if self._root else [])]
        self.matches += [*([(self._trigger.expect, self._sent)] if self._trigger and self._sent else [])]
        self.matches += self._root.matches() if self._root else []
        result.evidence = sorted(event.number for event in evidence)
        result.recorded = recorded(self.step.record, evidence, self.namespace)
        return result

    def _fail(self, reason: str, *, blocked: bool = False, nodes: list[Node] | None = None) -> None:
        if self.verdict:
            return
        self.index = min(self.index, len(self.steps) - 1)
        unsent = [self._trigger] if self._trigger and self.fired and not self._sent else []
        waiting = nodes or unsent or self._waiting()
        result = self._close_step()
        node = nearest(waiting)
        if node:
            result.nearest, result.differences = (
                node.nearest.number if node.nearest else None,
                node.differences,
            )
        if node and (nodes or not reason):
            reason = (
                f"{reason} {shortfall(node, self._unused, self.namespace.now - self.progress_at)}".strip()
            )
        result.reason = reason or "The step did not finish in time."
        result.status = "blocked" if blocked else "failed"
        if result.preparation:
            self.verdict, self.reason = (
                Verdict.BLOCKED,
                f"Preparation ({result.text.rstrip('.')}): {result.reason}",
            )
        else:
            number = sum(not earlier.preparation for earlier in self.results[: self.index + 1])
            self.verdict = Verdict.BLOCKED if blocked else Verdict.FAILED
            self.reason = f"Step {number}: {result.reason}"
