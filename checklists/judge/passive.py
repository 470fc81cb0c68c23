"""The judge of another program's traffic, which never says what its messages are for.

A step begins when a message with its defining fields goes out, and a message that does not fit is passed
over. Steps that only certdesk would do are not needed. Since nobody announces an action, the judge must also
doubt: what a step waits for may have been brought about in another way.
"""

from collections.abc import Mapping, Sequence
from typing import Self

from checklists.cases.model import Step
from checklists.judge.judge import Judge
from checklists.judge.namespace import Namespace
from checklists.judge.open_step import CONNECTION_AFTER
from checklists.judge.states import Move, StepState
from protocols.events import ConnectionEvent, Event, MessageEvent

_SWEEPING_ROLES = ("mass_cancel", "quote_cancel")


class PassiveJudge(Judge):
    """`primaries` has each gateway's first address. The request numbered `opening` is never given up."""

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
    ) -> None:
        self._primaries, self._opening = primaries or {}, opening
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
        if self._is_second_try(event):
            self._open_step(self.index)
        if self._is_session_action(event):
            self.current.move(Move.ACT)
            self._unused = [event]
            self._begin_looking()
        else:
            super()._take_traffic(event)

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
            role = namespace.dialects[event.gateway].dictionary.roles.of(event.message)
            if not foreseen and (concerns or role in _SWEEPING_ROLES):
                return f"The application sent {event.message.name} where the staff were to act."
        return ""

    def _wrong_session_action(self, event: ConnectionEvent) -> str:
        session, namespace = self.step.session, self.namespace
        if session is None or session.gateway != event.gateway:
            return ""
        if session.action == "drop" and event.state == "closed":
            can_log_out = namespace.dialects[event.gateway].dictionary.with_role("logout", "firm")
            if (can_log_out and event.orderly) or event.by == "venue":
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
