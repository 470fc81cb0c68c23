"""The judge of another program's traffic, which never says what its messages are for.

A step begins when a message with its defining fields goes out, and a message that does not fit is passed
over. Steps that only certdesk would do are not needed. Since nobody announces an action, the judge must also
doubt: what a step waits for may have been brought about in another way.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Self

from checklists.cases.model import Step
from checklists.judge.expectations import EventNode
from checklists.judge.judge import Judge
from checklists.judge.namespace import Namespace
from checklists.judge.open_step import CONNECTION_AFTER
from checklists.judge.states import Move, StepState
from protocols.admission import AdmissionStatus
from protocols.dialect import Dialect
from protocols.events import ConnectionEvent, Event, MessageEvent
from protocols.role_view import NO_ID

SWEEP_SECONDS = 30.0
"""How long after the firm's mass cancel an order's cancellation may be its result."""
_SWEEPING_ROLES = ("mass_cancel", "quote_cancel")
_ENDINGS = ("canceled", "expired")
_LOOK_BACK = 2000


def is_sweep(dialect: Dialect, event: MessageEvent) -> bool:
    """Whether it is the firm's request to cancel many at once, which may be written as a bare cancel."""
    if event.direction != "out" or (role := dialect.dictionary.roles.of(event.message)) != "cancel":
        return event.direction == "out" and role in _SWEEPING_ROLES
    view = dialect.dictionary.roles.read(event.message)
    own_id = "" if "orig_cl_ord_id" in view.names.values() else view.text("cl_ord_id")
    return all(value in NO_ID for value in (view.text("order_id"), view.text("orig_cl_ord_id"), own_id))


class PassiveJudge(Judge):
    """`primaries` has each gateway's first address. The request numbered `opening` is never given up.

    A judge that is given only part of the traffic needs `history`: for a message, the earlier ones that
    share its ids, and the firm's mass cancels; for a change of a connection, the earlier changes.
    """

    second_hand = True

    def __init__(
        self,
        steps: Sequence[Step],
        namespace: Namespace,
        started: float,
        *,
        preparation: int = 0,
        primaries: Mapping[str, str] | None = None,
        opening: int = 0,
        history: Callable[[Event], Iterable[Event]] | None = None,
    ) -> None:
        self._primaries, self._opening = primaries or {}, opening
        self._history = history or self._own_history
        self._requests: set[int] = set()  # the firm's messages that the steps took
        self._closed_in: int | None = None  # the staff's step during which a connection closed
        self.doubt = ""
        """Why a message that fitted a step was not counted, if one was not."""
        super().__init__(steps, namespace, started, preparation=preparation)

    @classmethod
    def of_attempt(
        cls, steps: Sequence[Step], namespace: Namespace, started: float, preparation: int
    ) -> Self:
        """For a case that the tester chose. The application is spared the set-up, but the staff are not."""
        steps = [step.model_copy(update={"setup": False}) if step.exchange else step for step in steps]
        primaries = {name: settings.addresses[0] for name, settings in namespace.profile.gateways.items()}
        return cls(steps, namespace, started, preparation=preparation, primaries=primaries)

    def _is_needed(self, step: Step) -> bool:
        only_ours = step.setup or (step.session and step.session.action == "set_sequence")
        return not only_ours and super()._is_needed(step)

    def _must_see_session_message(self, step: Step) -> bool:
        return True

    def _starts_unprompted(self, step: Step) -> bool:
        return step.kind in ("expect", "wait", "exchange", "perform")

    def _needs_report(self, step: Step) -> bool:
        return not (step.perform and step.expect) and super()._needs_report(step)

    def _take_traffic(self, event: Event) -> None:
        if reason := self._another_cause(event):
            self._end(Move.FAIL, reason)
            return
        if isinstance(event, ConnectionEvent) and event.state == "closed" and self.step.exchange:
            self._closed_in = self.index
        if self._is_second_try(event):
            self._open_step(self.index)
        if self._is_session_action(event):
            self.current.move(Move.ACT)
            self._unused = [event]
            self._begin_looking()
        else:
            super()._take_traffic(event)

    def _name_request(self, event: Event) -> None:
        self._requests.add(event.number)
        super()._name_request(event)

    def _offer(self, event: Event) -> bool:
        if self.step.exchange and self._closed_before_logon(event):
            return False  # the staff were to end the session, and this was some other connection
        if isinstance(event, MessageEvent) and event.direction == "in" and (doubt := self._doubt(event)):
            self.doubt = self.mistake = doubt
            return False
        if super()._offer(event):
            return True
        if event.message and event.direction == "in" and event.admission.status is AdmissionStatus.REFUSED:
            nodes = (node for node in self._waiting() if isinstance(node, EventNode))
            if any(node.is_kind(event) and node.tied(event) for node in nodes):
                self.doubt = f"{event.message.name} #{event.number} does not count: {event.admission.reason}."
        return False

    def _closed_before_logon(self, event: Event) -> bool:
        if not (isinstance(event, ConnectionEvent) and event.state == "closed"):
            return False
        earlier = {
            one.state
            for one in self._history(event)
            if isinstance(one, ConnectionEvent)
            and (one.gateway, one.connection) == (event.gateway, event.connection)
        }
        return "connected" in earlier and "up" not in earlier

    def _check_setback(self, event: Event) -> None:
        """A reject that names another message by its sequence number says nothing of the step's request."""
        if event.message and self.request and self.request.message:
            roles = self.namespace.dialects[event.gateway].dictionary.roles
            named = roles.read(event.message).number("ref_seq_num")
            own = roles.read(self.request.message).number("msg_seq_num") if named else 0
            if own and named != own and not (self.step.send and self.step.send.times):
                return
        super()._check_setback(event)

    def _doubt(self, event: MessageEvent) -> str:
        """Why a message that the step is waiting for may not be what the case is about."""
        by_staff = self._awaits_staff()
        dictionary = self.namespace.dialects[event.gateway].dictionary
        roles = dictionary.roles
        ends = (
            roles.of(event.message) == "execution_report"
            and roles.read(event.message).text("exec_type") in _ENDINGS
        )
        if not (by_staff or ends) or self.step.perform or dictionary.role(event.message):
            return ""
        nodes = [node for node in self._waiting() if isinstance(node, EventNode) and not node.expect.silence]
        if not any(
            node.expect.gateway == event.gateway and node.is_kind(event) and node.fits(event)
            for node in nodes
        ):
            return ""
        earlier = sorted(
            (
                one
                for one in self._history(event)
                if one.number < event.number and isinstance(one, MessageEvent)
            ),
            key=lambda one: one.number,
        )
        if request := self._foreign_request(event, earlier, by_staff=by_staff, ends=ends):
            return f"{event.message.name} #{event.number} may answer the firm's own {request.message.name}."
        if by_staff and ends and self._follows_bust(event, earlier):
            return f"{event.message.name} #{event.number} may only follow from the trade's cancellation."
        if by_staff and ends and self._closed_in == self.index and not self.step.expects_close(event.gateway):
            return f"{event.message.name} #{event.number} may be a cancel on disconnect."
        return ""

    def _awaits_staff(self) -> bool:
        """Whether the step is the staff's, or only looks for the outcome of theirs."""
        before = reversed(self.steps[: self.index + 1])
        return next((bool(step.exchange) for step in before if step.kind != "expect"), False)

    def _foreign_request(
        self, event: MessageEvent, earlier: list[MessageEvent], *, by_staff: bool, ends: bool
    ) -> MessageEvent | None:
        """The firm's message, taken by no step, that may have brought this one about."""
        dialects = self.namespace.dialects
        sweeps = [one for one in earlier if is_sweep(dialects[one.gateway], one)]
        related = [one for one in earlier if one not in sweeps]
        latest = next((one for one in reversed(related) if one.direction == "out"), None)
        expected = [*(one for _, one in self.matches), *self.current.evidence()]
        if latest and latest.number not in self._requests and latest not in expected:
            role = dialects[latest.gateway].dictionary.roles.of(latest.message)
            answers = (one for one in related if one.number > latest.number)
            refused = any(dialects[one.gateway].rules.refusal(one.message) for one in answers)
            if (by_staff or role == "cancel") and not refused:
                return latest
        if ends and sweeps and related:
            sweep = sweeps[-1]
            in_time = related[0].number < sweep.number and event.time - sweep.time < SWEEP_SECONDS
            return sweep if in_time and sweep.number not in self._requests else None
        return None

    def _follows_bust(self, event: MessageEvent, earlier: list[MessageEvent]) -> bool:
        last = next(
            (one for one in reversed(earlier) if one.gateway == event.gateway and one.direction == "in"), None
        )
        if last is None or last in self.current.evidence():
            return False
        roles = self.namespace.dialects[last.gateway].dictionary.roles
        return roles.read(last.message).text("exec_type") == "trade_cancel"

    def _own_history(self, event: Event) -> Iterable[Event]:
        namespace = self.namespace
        if isinstance(event, ConnectionEvent):
            yield from namespace.events[-_LOOK_BACK:]
            return
        ids = set(namespace.ids(event))
        for one in reversed(namespace.events[-_LOOK_BACK:]):
            if isinstance(one, MessageEvent):
                if not ids.isdisjoint(its_ids := namespace.ids(one)):
                    ids |= its_ids
                    yield one
                elif is_sweep(namespace.dialects[one.gateway], one):
                    yield one

    def _is_request(self, event: Event) -> bool:
        trigger = self.current.trigger
        return bool(trigger and not self.request and trigger.is_kind(event) and trigger.fits(event))

    def _is_session_action(self, event: Event) -> bool:
        """Whether the connection did what a session step with no message of its own asks for."""
        session, current = self.step.session, self.current
        if not (session and isinstance(event, ConnectionEvent)) or current.trigger:
            return False
        wanted = session.gateway, CONNECTION_AFTER[session.action]
        return current.state is StepState.DUE and (event.gateway, event.state) == wanted

    def _is_second_try(self, event: Event) -> bool:
        """The request that the step took was answered otherwise, so it was for some other purpose."""
        current, send = self.current, self.step.send
        sent, ref, trigger = current.request, current.context.request, current.trigger
        if not (send and sent and ref and trigger) or send.times or sent.number == self._opening:
            return False
        if not trigger.is_kind(event) or self.wake_at is not None:
            return False
        answers = (one for one in self._unused if one.direction == "in" and one.number > sent.number)
        answered = (current.root and current.root.evidence) or any(
            ref.ids & self.namespace.ids(one) for one in answers
        )
        return bool(answered) and trigger.fits(event)

    def _another_cause(self, event: Event) -> str:
        """How the firm brought about by other means what the step waits for, if it did."""
        if isinstance(event, ConnectionEvent):
            return self._wrong_session_action(event)
        step, namespace = self.step, self.namespace
        if step.exchange and isinstance(event, MessageEvent) and event.direction == "out" and namespace.refs:
            foreseen = step.expect and any(leaf.direction == "out" for leaf in step.expect.leaves())
            concerns = any(not ref.ids.isdisjoint(namespace.ids(event)) for ref in namespace.refs.values())
            if not foreseen and (concerns or is_sweep(namespace.dialects[event.gateway], event)):
                return f"The application sent {event.message.name} where the staff were to act."
        return ""

    def _wrong_session_action(self, event: ConnectionEvent) -> str:
        session, namespace = self.step.session, self.namespace
        if session is None or session.gateway != event.gateway:
            return ""
        if session.action == "drop" and event.state == "closed":
            can_log_out = namespace.dialects[event.gateway].dictionary.with_role("logout", "firm")
            if (can_log_out and event.orderly and not session.or_logout) or event.by == "venue":
                return "The line was not dropped by the application, but logged out or closed by the venue."
        elif session.address in ("secondary", "other") and event.state == "up":
            primary = self._primaries.get(event.gateway, "")
            closes = (
                one.address
                for one in reversed(namespace.events)
                if isinstance(one, ConnectionEvent) and (one.gateway, one.state) == (event.gateway, "closed")
            )
            if event.address == (next(closes, primary) if session.address == "other" else primary):
                return "The application did not move to another address."
        return ""
