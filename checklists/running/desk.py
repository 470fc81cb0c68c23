"""The desk: runs a checklist's cases against a venue. The app and `certdesk run` both drive one of these."""

import asyncio
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from checklists.judging.judge import Judge
from checklists.judging.scope import Scope, load_plugin
from checklists.model import LOGGED_ON, Call, Checklist, Send, Step
from checklists.profile import Profile
from checklists.recording import Recording
from checklists.records import (
    DONE,
    STEP,
)
from checklists.running.actions import Actions
from checklists.running.alarms import Alarm, next_alarm
from checklists.running.attempt import Attempt
from checklists.running.gateways import Gateways
from checklists.running.open_orders import OpenOrders
from checklists.running.planning import Plan, assumed_states
from checklists.running.recovery import Recovery
from checklists.running.resuming import close_dangling_lines, judge_again, lines_up, unfinished_attempt
from checklists.running.runner import SETTLE_SECONDS, Runner
from checklists.running.sequences import SequenceStore
from checklists.running.staff import Staff
from protocols.blotter import Row
from protocols.errors import BadInputError
from protocols.link import Link
from protocols.message import Message


@dataclass(frozen=True)
class Draft:
    """What a send step would send now."""

    gateway: str
    message: str
    fields: dict[str, Any]
    defining: frozenset[str]
    preview: Message


class Desk(Runner):
    """A runner that does the firm's part itself. Call `open` first and `close` last."""

    fires = ("fire", "staff")

    def __init__(
        self,
        checklist: Checklist,
        profile: Profile,
        recording: Recording,
        *,
        staff: Staff | None = None,
        attended: bool = True,
        sequences: SequenceStore | None = None,
    ) -> None:
        # These two listen first, so that they see each event before it has moved the attempt on.
        self.gateways = Gateways(checklist, profile, recording, sequences)
        self._recovery = Recovery(self.gateways, recording, self._steps_to_come, attended=attended)
        super().__init__(checklist, profile, recording, staff, attended)
        self.actions = Actions(self.gateways, self.fresh)
        self.open_orders = OpenOrders(recording, self.gateways, self.actions, self.scope)
        self._given_up: dict[str, str] = {}
        """Why a gateway's logon failed. Trying again for each case, unattended, may lock the account."""

    @property
    def links(self) -> dict[str, Link]:
        return self.gateways.links

    async def open(self, *, resume: bool = False) -> None:
        """With `resume`, take up the run where its journal ends, and log on again where it was logged on."""
        await self.gateways.restore(self.staff)
        if not resume:
            return
        journal = self.recording.journal
        self.states.restore()
        for gateway in self.links:
            self.states.lose(gateway)
        wanted = close_dangling_lines(self.recording)
        begun = unfinished_attempt(journal)
        if begun and begun.data["case"] in {case.id for case in self.checklist.cases}:
            await self.recording.caught_up()
            judge = judge_again(journal, begun, self.scope())
            wanted |= set(lines_up(journal, max(event.number for event in [begun, *judge.scope.events])))
            judge.resume(self.recording.clock())
            self._hold(Attempt(self.checklist.case(begun.data["case"]), judge, begun.time, begun.number))
            self.states.steps_taken = judge.index
        self._recovery.resume(wanted)

    def draft(self, changes: Mapping[str, Any] | None = None, attempt: Attempt | None = None) -> Draft | None:
        """What the current step would send, if it sends. A bad value in `changes` raises BadInputError."""
        attempt = attempt or self.attempt
        if attempt is None or attempt.needs != "fire" or (send := attempt.step.send) is None:
            return None
        with self.fresh.drafting():
            fields = {**self.actions.fields(send, attempt.judge.scope), **(changes or {})}
        preview = self.gateways.preview(send.gateway, send.message, fields)
        return Draft(send.gateway, send.message, fields, frozenset(send.must), preview)

    async def cancel_all(self) -> list[Row]:
        """Cancel every live order and quote. Returns those that are live still."""
        await self.recording.caught_up()
        return await self.open_orders.cancel(self.recording.blotter.live_rows())

    async def _tidy(self) -> None:
        """Cancel what earlier attempts left. That belongs to no attempt."""
        if rows := self.open_orders.due_leftovers():
            self.recording.attempt = 0
            try:
                await self.open_orders.cancel(rows)
                await asyncio.sleep(SETTLE_SECONDS)
            finally:
                self.recording.attempt = self._open_attempt.number if self._open_attempt else 0

    async def put_back(self) -> None:
        """Leave the venue as it was found: no orders from the cases, and each state as it is assumed."""
        self.abandon()
        await self.recording.caught_up()
        self.open_orders.mark_leftovers()
        await self._tidy()
        changed = {k: v for k, v in assumed_states(self.checklist).items() if self.states[k] != v}
        by_firm = (step for k, v in changed.items() for step in self.checklist.states[k].to.get(v, []))
        logons = {name: LOGGED_ON for step in by_firm for name in step.gateways if name in self.links}
        if steps := self._planner().reach({**logons, **changed}):
            await self.play(steps)

    def _steps_to_come(self) -> list[Step]:
        return self._open_attempt.steps[self._open_attempt.index :] if self._open_attempt else []

    def _logged_on(self) -> dict[str, bool]:
        return {name: link.up for name, link in self.links.items()}

    def _new_judge(self, plan: Plan, scope: Scope) -> Judge:
        return Judge(plan.steps, scope, scope.now, preparation=plan.preparation)

    async def _clear_the_way(self, *, continuing: bool) -> None:
        await self._recovery.stand_back()
        if not continuing:
            self.open_orders.mark_leftovers()
            await self._tidy()

    async def _do_step(self, attempt: Attempt, changes: Mapping[str, Any]) -> None:
        step, scope, index = attempt.step, attempt.judge.scope, attempt.index
        if step.send:
            await self._tidy()
            passwords = await self.actions.passwords(step.send)
            if self._at(attempt, index):
                self._send(step.send, scope, index, {**changes, **passwords})
        elif step.exchange:
            await self._do_staffs_step(attempt, self.actions.values)
        else:
            session = step.session
            if session and session.action == "logon" and (reason := self._given_up.get(session.gateway)):
                raise BadInputError(f"Not tried again. {reason}")
            self.recording.add(STEP, index=index)
            if session:
                await self.actions.session(session, scope)
            elif step.perform:
                await self._perform(step.perform, scope)
            if self._at(attempt, index):
                self.recording.add(DONE, index=index, by_tester=False)

    def _send(self, send: Send, scope: Scope, index: int, changes: Mapping[str, Any]) -> None:
        with self.fresh.drafting():
            self.gateways.check(send.gateway, send.message, {**self.actions.fields(send, scope), **changes})
        self.recording.add(STEP, index=index)
        for _ in range(max(1, int(scope.number(send.times or "1")))):
            self.gateways.send(send.gateway, send.message, {**self.actions.fields(send, scope), **changes})

    async def _perform(self, call: Call, scope: Scope) -> None:
        action = getattr(load_plugin(self.checklist), "ACTIONS", {}).get(call.action)
        if action is None:
            raise BadInputError(f"The checklist's plugin has no action {call.action}.")
        await action(self, scope, **self.actions.values(call.arguments, scope))

    def _next_alarm(self, attempt: Attempt) -> Alarm | None:
        return next_alarm(attempt, self.links, attended=self.attended)

    def _attempt_ended(self, attempt: Attempt) -> None:
        session, result = attempt.step.session, attempt.results[attempt.index]
        logon_failed = result.preparation and result.status == "failed"
        if session and session.action == "logon" and logon_failed and not self.attended:
            self._given_up[session.gateway] = result.reason
        self._recovery.carry_on()

    async def _close_lines(self) -> None:
        self._recovery.close()
        await self.gateways.close()
