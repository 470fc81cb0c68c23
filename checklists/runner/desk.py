"""The desk: runs a checklist's cases against a venue. The app and `certdesk run` both drive one of these."""

import asyncio
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from checklists.cases.model import LOGGED_ON, Call, Checklist, Send, Step
from checklists.journal.recorder import Recorder
from checklists.judge.judge import AttemptResumed, Judge
from checklists.judge.namespace import Namespace, load_plugin
from checklists.profile.model import Profile
from checklists.records import (
    BY_HAND,
    DONE,
    SETTING,
    STEP,
    SettingEvent,
)
from checklists.runner.attempt import Attempt
from checklists.runner.edits import implied_settings
from checklists.runner.ids import DRAWS_AN_ID
from checklists.runner.market_ops import MarketOpsClient
from checklists.runner.open_orders import OpenOrders
from checklists.runner.prerequisites import Plan, assumed_states
from checklists.runner.resume import (
    close_dangling_connections,
    logged_on_at,
    resumed_judge,
    unfinished_attempt,
)
from checklists.runner.runner import SETTLE_SECONDS, Runner
from checklists.runner.sessions.manager import Gateways
from checklists.runner.sessions.reconnect import Recovery
from checklists.runner.sessions.seqnum_store import SequenceStore
from checklists.runner.steps import Actions
from checklists.runner.timeouts import Alarm, next_alarm
from protocols.blotter.model import Row
from protocols.errors import BadInputError, CertdeskError
from protocols.events import NOTICE
from protocols.fix.session import FixSession
from protocols.message import Message, to_text
from protocols.net.connection import Connection

MAX_RESTARTS = 8
"""How often a case begins again because of other traders, before it is left blocked."""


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
        recorder: Recorder,
        *,
        staff: MarketOpsClient | None = None,
        attended: bool = True,
        sequences: SequenceStore | None = None,
    ) -> None:
        self.gateways = Gateways(checklist, profile, recorder, sequences)
        self._recovery = Recovery(self.gateways, recorder, self._steps_to_come, attended=attended)
        super().__init__(checklist, profile, recorder, staff, attended)
        self.actions = Actions(self.gateways, self.fresh)
        self.open_orders = OpenOrders(recorder, self.gateways, self.actions, self.namespace)
        self._given_up: dict[str, str] = {}
        """Why a gateway's logon failed. Trying again for each case, unattended, may lock the account."""

    @property
    def connections(self) -> dict[str, Connection]:
        return self.gateways.connections

    async def open(self, *, resume: bool = False) -> None:
        """With `resume`, take up the run where its journal ends, and log on again where it was logged on."""
        self.settings.restore()
        await self.gateways.restore(self.staff)
        if not resume:
            return
        journal = self.recorder.journal
        self.states.restore()
        for gateway in self.connections:
            self.states.lose(gateway)
        wanted = close_dangling_connections(self.recorder)
        begun = unfinished_attempt(journal)
        if begun and begun.case in {case.id for case in self.checklist.cases}:
            await self.recorder.caught_up()
            judge = resumed_judge(self.recorder, begun, self.checklist, self.profile)
            wanted |= set(
                logged_on_at(journal, max(event.number for event in [begun, *judge.namespace.events]))
            )
            self._hold(Attempt(self.checklist.case(begun.case), judge, begun.time, begun.number))
            self.recorder.add(AttemptResumed.KIND)
            self.states.steps_taken = judge.index
        self._recovery.resume(wanted)

    def draft(self, changes: Mapping[str, Any] | None = None, attempt: Attempt | None = None) -> Draft | None:
        """What the current step would send, if it sends. A bad value in `changes` raises BadInputError."""
        attempt = attempt or self.attempt
        if attempt is None or attempt.needs != "fire" or (send := attempt.step.send) is None:
            return None
        with self.fresh.drafting():
            fields = self._edited_fields(send, attempt.judge.namespace, changes or {})
        preview = self.gateways.preview(send.gateway, send.message, fields)
        return Draft(send.gateway, send.message, fields, frozenset(send.must), preview)

    def _edited_fields(self, send: Send, namespace: Namespace, changes: Mapping[str, Any]) -> dict[str, Any]:
        """Fields that were not edited follow those that were. None takes a field away."""
        if settings := self._implied_settings(send, namespace, changes):
            namespace = namespace.with_settings(settings)
        fields, connection = self.actions.fields(send, namespace), self.connections.get(send.gateway)
        if connection and connection.settings.dictionary:  # the counterparty's may lack a template's field
            known = connection.dialect.dictionary.fields
            fields = {name: value for name, value in fields.items() if name in known or name.isdigit()}
        fields |= changes
        return {name: value for name, value in fields.items() if value is not None}

    def _implied_settings(
        self, send: Send, namespace: Namespace, changes: Mapping[str, Any]
    ) -> dict[str, str]:
        with self.fresh.drafting():
            return implied_settings(send, changes, namespace)

    async def cancel_all(self) -> list[Row]:
        """Cancel every live order and quote that this run entered. Returns those that are live still."""
        await self.recorder.caught_up()
        return await self.open_orders.cancel(row for row in self.recorder.blotter.live_rows() if row.ours)

    async def _tidy(self) -> None:
        """Cancel what earlier attempts left. That belongs to no attempt."""
        if rows := self.open_orders.due_leftovers():
            self.recorder.attempt = 0
            try:
                await self.open_orders.cancel(rows)
                await asyncio.sleep(SETTLE_SECONDS)
            finally:
                self.recorder.attempt = self._open_attempt.number if self._open_attempt else 0

    async def put_back(self) -> None:
        """Leave the venue as it was found: no orders from the cases, and each state as it is assumed."""
        self.abandon()
        await self.recorder.caught_up()
        self.open_orders.mark_leftovers()
        await self._tidy()
        changed = {k: v for k, v in assumed_states(self.checklist).items() if self.states[k] != v}
        by_firm = (step for k, v in changed.items() for step in self.checklist.states[k].to.get(v, []))
        logons = {name: LOGGED_ON for step in by_firm for name in step.gateways if name in self.connections}
        if steps := self._planner().reach({**logons, **changed}):
            await self.play(steps)

    def _steps_to_come(self) -> list[Step]:
        """From the step that was open when the events in hand came, though they may have passed it."""
        return self._open_attempt.steps[self._reviewed_index :] if self._open_attempt else []

    def _logged_on(self) -> dict[str, bool]:
        return {name: connection.up for name, connection in self.connections.items()}

    def _new_judge(self, plan: Plan, namespace: Namespace) -> Judge:
        return Judge(plan.steps, namespace, namespace.now, preparation=plan.preparation)

    async def _prepare_attempt(self, *, continuing: bool) -> None:
        await self._recovery.stand_back()
        if not continuing:
            self.open_orders.mark_leftovers()
            await self._tidy()

    async def _do_step(self, attempt: Attempt, changes: Mapping[str, Any]) -> None:
        step, namespace, index = attempt.step, attempt.judge.namespace, attempt.index
        if step.resends_orders:
            self._resend_everything(True)
        if step.send:
            await self._tidy()
            passwords = await self.actions.passwords(step.send)
            if self._at(attempt, index):
                self._send(attempt, step.send, {**changes, **passwords})
        elif step.exchange:
            await self._do_staffs_step(attempt, self.actions.values)
        else:
            session = step.session
            if session and session.action == "logon" and (reason := self._given_up.get(session.gateway)):
                raise BadInputError(f"Not tried again. {reason}")
            self.recorder.add(STEP, index=index)
            if session:
                await self.actions.session(session, namespace, changes)
            elif step.perform:
                await self._perform(step.perform, namespace)
            if self._at(attempt, index):
                self.recorder.add(DONE, index=index, by_tester=False)

    def _send(self, attempt: Attempt, send: Send, changes: Mapping[str, Any]) -> None:
        namespace, index = attempt.judge.namespace, attempt.index
        with self.fresh.drafting():
            fields = self._edited_fields(send, namespace, changes)
            self.gateways.check(send.gateway, send.message, fields)
            self._insist_on_required(send, fields, {*send.fields, *changes})
        for path, new in self._implied_settings(send, namespace, changes).items():
            old = to_text(namespace.value(f"${path.removeprefix('values.')}"))
            reason = "The tester edited a message of the case."
            self.recorder.add(
                SETTING, path=path, old=old, new=new, case=attempt.case.id, by="edit", reason=reason
            )
        self.recorder.add(STEP, index=index)
        if attempt.by_hand:
            self.recorder.add(BY_HAND, send.gateway, action="send", message=send.message, step=index)
        for _ in range(max(1, int(namespace.number(send.times or "1")))):
            self.gateways.send(send.gateway, send.message, self._edited_fields(send, namespace, changes))
            # Each further message needs ids of its own.
            changes = {k: v for k, v in changes.items() if not DRAWS_AN_ID.search(str(send.fields.get(k)))}

    def _insist_on_required(self, send: Send, fields: dict[str, Any], named: set[str]) -> None:
        """A counterparty may require what no case knows of. A `named` field is left out on purpose."""
        connection = self.connections[send.gateway]
        if not connection.settings.dictionary:
            return
        dictionary, message = (
            connection.dialect.dictionary,
            self.gateways.preview(send.gateway, send.message, fields),
        )
        if missing := [name for name in dictionary.missing(message) if name not in named]:
            names = ", ".join(
                f"{dictionary.spelling(name)} ({dictionary.field(name).tag})" for name in missing
            )
            raise BadInputError(
                f"Not sent: the dictionary requires {names} in {send.message}. "
                f"Give it in the profile, under [gateways.{send.gateway}.fields]."
            )

    async def _perform(self, call: Call, namespace: Namespace) -> None:
        action = getattr(load_plugin(self.checklist), "ACTIONS", {}).get(call.action)
        if action is None:
            raise BadInputError(f"The checklist's plugin has no action {call.action}.")
        await action(self, namespace, **self.actions.values(call.arguments, namespace))

    def _make_room(self, attempt: Attempt) -> str:
        """Move the working price clear of the other traders."""
        case_id, found = attempt.case.id, attempt.judge.interference
        if not (found and found.reference and attempt.number and attempt.restarts < MAX_RESTARTS):
            return ""
        if any(
            isinstance(event, SettingEvent) and event.by == "edit" for event in attempt.judge.namespace.events
        ):
            return ""  # the price was the tester's, and says nothing of the profile's
        path, price = f"instruments.{found.instrument}.reference", to_text(found.reference)
        only_for = case_id if self.settings.holds_for_case(case_id, path) else ""
        words = f"{found.cause} The working price moves to {price}, and {case_id} starts again."
        try:
            self.settings.set(path, price, case=only_for, by="market", reason=found.cause)
            self.recorder.add(NOTICE, text=words)
        except CertdeskError:
            return ""
        return words

    def _next_alarm(self, attempt: Attempt) -> Alarm | None:
        return next_alarm(attempt, self.connections, attended=self.attended)

    def _attempt_ended(self, attempt: Attempt) -> None:
        session, result = attempt.step.session, attempt.results[attempt.index]
        logon_failed = result.preparation and result.status == "failed"
        if session and session.action == "logon" and logon_failed and not self.attended:
            self._given_up[session.gateway] = result.reason
        self._resend_everything(False)
        self._recovery.carry_on()

    def _resend_everything(self, wanted: bool) -> None:
        for connection in self.connections.values():
            if isinstance(connection.session, FixSession):
                connection.session.resends_everything = wanted

    async def _close_connections(self) -> None:
        self._recovery.close()
        await self.gateways.close()
