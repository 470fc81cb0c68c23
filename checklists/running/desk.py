"""The desk: runs a checklist's cases against a venue. The app and `certdesk run` both drive one of these."""

import asyncio
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from checklists.judging.judge import Judge
from checklists.judging.refs import Ref
from checklists.judging.scope import Scope, load_plugin
from checklists.model import LOGGED_OFF, LOGGED_ON, Case, Checklist, Step
from checklists.profile import Profile
from checklists.recording import Recording
from checklists.records import (
    ATTEMPT,
    CONFIRM,
    DONE,
    NOTE,
    OVERRULE,
    PROBLEM,
    STEP,
    VERDICT,
    Result,
    Verdict,
)
from checklists.running.actions import Actions
from checklists.running.alarms import Alarm, next_alarm
from checklists.running.attempt import Attempt, attempt_data
from checklists.running.catching_up import CatchUp
from checklists.running.gateways import Gateways, Staff
from checklists.running.open_orders import OpenOrders
from checklists.running.planning import Plan, Planner, assumed_states
from checklists.running.resuming import close_dangling_lines, judge_again, lines_up, unfinished_attempt
from checklists.running.sequences import SequenceStore
from checklists.running.states import VenueStates
from protocols.blotter import Row
from protocols.errors import BadInputError, CertdeskError, LineError, StorageError
from protocols.events import LINE, Event
from protocols.link import Link
from protocols.message import Message

SETTLE_SECONDS = 0.005  # lets the last step's stragglers arrive, so that they cannot pass this one


@dataclass(frozen=True)
class Draft:
    """What a send step would send now."""

    gateway: str
    message: str
    fields: dict[str, Any]
    defining: frozenset[str]
    preview: Message


class Desk:
    """Call `open` first and `close` last. `attended` says that a person is there to ask and to wait."""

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
        self.checklist, self.profile, self.recording = checklist, profile, recording
        self.staff, self.attended = staff, attended
        self.gateways = Gateways(checklist, profile, recording, sequences)
        self.actions = Actions(self.gateways, recording.clock)
        self.open_orders = OpenOrders(recording, self.gateways, self.actions, self.scope)
        self.catch_up = CatchUp(self.gateways, recording)
        self.attempt: Attempt | None = None
        """The attempt in hand, or the last one."""
        self.states = VenueStates(checklist, recording)
        self.armed = False
        """Fire a step that has a deadline as soon as it is due."""
        self.listeners: list[Callable[[], None]] = []
        """Called when the attempt has moved."""
        self._open_attempt: Attempt | None = None
        self._seen: object = None
        self._given_up: dict[str, str] = {}
        self._firing = asyncio.Lock()
        self._moved = asyncio.Event()
        self._timer: asyncio.Handle | None = None
        self._review_due = False
        self._background: set[asyncio.Task[None]] = set()
        recording.listeners.append(self._on_events)

    @property
    def links(self) -> dict[str, Link]:
        return self.gateways.links

    @property
    def busy(self) -> bool:
        """A step's action is under way."""
        return self._firing.locked()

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
        for gateway in self.links:
            self._fall_behind(gateway)
        for gateway in wanted & self.links.keys():
            self.gateways.reconnect(gateway, at_once=True)

    async def close(self) -> None:
        """Log out. An unfinished attempt stays open in the journal, for when the run is reopened."""
        self.catch_up.stop()
        for task in self._background:
            task.cancel()
        if self._timer:
            self._timer.cancel()
        self._open_attempt, self.recording.attempt = None, 0
        self.recording.listeners.remove(self._on_events)
        await self.gateways.close()

    def scope(self, refs: Mapping[str, Ref] | None = None) -> Scope:
        scope = Scope(
            self.checklist, self.profile, self.recording.journal.dialects, self.recording.blotter, refs
        )
        scope.now = self.recording.clock()
        return scope

    def _planner(self) -> Planner:
        lines = {name: LOGGED_ON if link.up else LOGGED_OFF for name, link in self.links.items()}
        return Planner(self.checklist, {**self.states, **lines}, self.links)

    def _continuing(self, case: Case) -> Attempt | None:
        last = self.attempt
        return (
            last if last and last.case.id == case.continues and last.judge.verdict is Verdict.PASSED else None
        )

    def _plan(self, case: Case) -> tuple[Plan, dict[str, Ref]]:
        if last := self._continuing(case):
            refs = {name: Ref.restored(ref.stored()) for name, ref in last.judge.scope.refs.items()}
            return self._planner().plan(case, continuing=True), refs
        return self._planner().plan(case), {}

    def preview(self, case_id: str) -> Attempt:
        """The attempt that `begin` would make now, to look at. Nothing is recorded."""
        case = self.checklist.case(case_id)
        return self._new_attempt(case, *self._plan(case))

    def _new_attempt(self, case: Case, plan: Plan, refs: Mapping[str, Ref]) -> Attempt:
        now = self.recording.clock()
        return Attempt(case, Judge(plan.steps, self.scope(refs), now, preparation=plan.preparation), now)

    async def begin(self, case_id: str) -> Attempt:
        """Start a case, or start it again. What earlier cases left on the book is cancelled first."""
        case = self.checklist.case(case_id)
        self.abandon()
        async with self._firing:
            await self.recording.caught_up()
            await self.catch_up.finished()
            for link in self.links.values():
                self.gateways.stop_reconnecting(link.name)  # the plan has its own logons
                await link.settled()
            plan, refs = self._plan(case)
            if not self._continuing(case):
                self.open_orders.mark_leftovers()
                await self._tidy()
            attempt = self._new_attempt(case, plan, refs)
            attempt.number = self.recording.attempt = self.recording.journal.count + 1
            try:
                self.recording.add(ATTEMPT, **attempt_data(case, plan, refs))
            except StorageError:
                self.recording.attempt = 0
                raise
            self._hold(attempt)
        if plan.obstacle:
            self._problem(plan.obstacle, blocked=True)
        return attempt

    def _hold(self, attempt: Attempt) -> None:
        self.attempt = self._open_attempt = attempt
        self.recording.attempt, self.states.steps_taken, self._seen = attempt.number, 0, None
        self._review_soon()

    def abandon(self) -> None:
        """Leave the attempt in hand. If it is unfinished, it is kept as such and changes no verdict."""
        if attempt := self._open_attempt:
            self._conclude(attempt)
            self.attempt = attempt if attempt.finished else None

    def draft(self, changes: Mapping[str, Any] | None = None, attempt: Attempt | None = None) -> Draft | None:
        """What the current step would send, if it sends. A bad value in `changes` raises BadInputError."""
        attempt = attempt or self.attempt
        if attempt is None or attempt.needs != "fire" or (send := attempt.step.send) is None:
            return None
        fields = {**self.actions.fields(send, attempt.judge.scope), **(changes or {})}
        preview = self.gateways.preview(send.gateway, send.message, fields)
        return Draft(send.gateway, send.message, fields, frozenset(send.must), preview)

    async def fire(self, changes: Mapping[str, Any] | None = None) -> None:
        """Do the current step, and return without waiting for its outcome. `changes` edit what is sent.

        For the staff's step, this presses the simulator's button; at a real venue it is the tester's word
        that they have acted. When attended, a message that may not be sent raises, and the step stays due.
        """
        attempt = self._open_attempt
        if attempt is None or attempt.needs not in ("fire", "staff") or self.busy:
            return
        index = attempt.index
        async with self._firing:
            await asyncio.sleep(SETTLE_SECONDS)
            if attempt.step.send:
                await self._tidy()
            if not self._at(attempt, index):
                return
            try:
                await self._act(attempt, attempt.step, changes or {})
            except StorageError:
                raise
            except CertdeskError as error:
                if (
                    self.attended
                    and attempt.step.send
                    and not attempt.judge.fired
                    and not isinstance(error, LineError)
                ):
                    raise
                if self._at(attempt, index):
                    self._problem(str(error), blocked=not isinstance(error, LineError))
            finally:
                self._review_soon()

    def _at(self, attempt: Attempt, index: int) -> bool:
        return self._open_attempt is attempt and not attempt.finished and attempt.judge.index == index

    async def _act(self, attempt: Attempt, step: Step, changes: Mapping[str, Any]) -> None:
        scope, index = attempt.judge.scope, attempt.index
        if send := step.send:
            fields = {**self.actions.fields(send, scope), **changes, **await self.actions.passwords(send)}
            self.gateways.check(send.gateway, send.message, fields)
            self.recording.add(STEP, index=index)
            self.actions.identifiers.use_up()
            self.gateways.send(send.gateway, send.message, fields)
            for _ in range(int(scope.number(send.times or "1")) - 1):
                fields = {**fields, **self.actions.fields(send, scope), **changes}
                self.actions.identifiers.use_up()
                self.gateways.send(send.gateway, send.message, fields)
            return
        if step.exchange and not self.staff and not self.attended:
            raise BadInputError(f"The exchange's staff are needed: {attempt.say(index)}")
        if (
            step.session
            and step.session.action == "logon"
            and (reason := self._given_up.get(step.session.gateway))
        ):
            raise BadInputError(f"Not tried again. {reason}")
        self.recording.add(STEP, index=index)
        if step.session:
            await self.actions.session(step.session, scope)
        elif step.perform:
            action = getattr(load_plugin(self.checklist), "ACTIONS", {}).get(step.perform.action)
            if action is None:
                raise BadInputError(f"The checklist's plugin has no action {step.perform.action}.")
            await action(self, scope, **self.actions.arguments(step.perform, scope))
        elif step.exchange and self.staff:
            await self.actions.ask_staff(self.staff, step.exchange, scope)
        if self._at(attempt, index):
            self.recording.add(DONE, index=index, by_tester=bool(step.exchange and not self.staff))

    def confirm(self, yes: bool) -> None:
        if self._open_attempt and self._open_attempt.needs == "confirm":
            self.recording.add(CONFIRM, index=self._open_attempt.index, yes=yes)

    def give_up(self) -> None:
        """Stop waiting, and fail the current step on what has come so far."""
        self._problem("")

    def _problem(self, reason: str, *, blocked: bool = False) -> None:
        if self._open_attempt and not self._open_attempt.finished:
            self.recording.add(PROBLEM, index=self._open_attempt.index, reason=reason, blocked=blocked)

    async def settled(self) -> None:
        """Wait until the attempt needs a person again, or has its verdict."""
        while self._open_attempt and (self._review_due or self.busy or self._open_attempt.needs == "waiting"):
            await self._next_move()

    async def _next_move(self) -> None:
        self._moved.clear()
        await self._moved.wait()

    async def run_rest(self) -> None:
        """Fire every remaining step. When attended, it waits wherever the staff or the tester must act."""
        attempt = self._open_attempt
        while attempt and self._open_attempt is attempt:
            needs = "waiting" if self.busy else attempt.needs
            if needs == "fire" or (needs == "staff" and (self.staff or not self.attended)):
                await self.fire()
            elif needs == "confirm" and not self.attended:
                self._problem(
                    f"A person must confirm: {attempt.results[attempt.index].expected}", blocked=True
                )
            else:
                await self._next_move()
        if self.recording.failure:
            raise StorageError(self.recording.failure)

    async def run_case(self, case_id: str) -> Result:
        attempt = await self.begin(case_id)
        await self.run_rest()
        return attempt.result(self.recording.clock())

    def skip(self, case_id: str, reason: str) -> None:
        if not reason.strip():
            raise BadInputError("Skipping a case needs a reason.")
        case, now = self.checklist.case(case_id), self.recording.clock()
        if self.attempt and self.attempt.case.id == case.id:
            self.abandon()
            self.attempt = None
        self._record_result(
            case, Result(case=case.id, verdict=Verdict.SKIPPED, reason=reason, started=now, ended=now)
        )

    def note(self, case_id: str, text: str) -> None:
        """An empty `case_id` is a note on the whole run."""
        self.recording.add(NOTE, case=case_id, text=text)

    def overrule(self, case_id: str, verdict: Verdict, reason: str) -> None:
        if not reason.strip():
            raise BadInputError("Overruling the judge needs a reason.")
        if self.recording.standing.case(case_id).judged is Verdict.NOT_RUN:
            raise BadInputError(f"{case_id} has no verdict to overrule. Run it first.")
        self.recording.add(OVERRULE, case=case_id, verdict=verdict, reason=reason)

    def _record_result(self, case: Case, result: Result) -> None:
        listed = case.id in self.recording.standing.cases
        self.recording.add(
            VERDICT, **result.model_dump(), **({} if listed else {"info": case.info.model_dump()})
        )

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

    async def play(self, steps: list[Step]) -> Judge:
        """Fire steps that belong to no case, and so leave no verdict in the run."""
        last = self.attempt
        attempt = self._new_attempt(Case(id="-", title="", steps=steps), Plan(steps, len(steps)), {})
        self._hold(attempt)
        await self.run_rest()
        self.attempt = last
        return attempt.judge

    def _on_events(self, events: list[Event]) -> None:
        attempt = self._open_attempt
        for event in events:
            if event.kind == LINE and event.data["state"] == "closed":
                self._line_closed(event)
            elif event.kind == LINE and not self._has_session_step(event.gateway):
                self.catch_up.start(event.gateway)
        if attempt and events[0].attempt == attempt.number:
            attempt.judge.scope.blotter = self.recording.blotter
            attempt.judge.take(events)
        self._review_soon()

    def _line_closed(self, event: Event) -> None:
        self.states.lose(event.gateway)
        link, attempt = self.links[event.gateway], self._open_attempt
        lost = not event.data["orderly"] and link.was_up and not self.recording.failure
        to_come = attempt.steps[attempt.index :] if attempt else []
        planned = self._has_session_step(event.gateway)
        planned |= any(step.expects_close(event.gateway) for step in to_come[:1])
        if link.was_up and not planned:
            self._fall_behind(event.gateway)
        if self.attended and lost and not planned and link.dialect.protocol.reconnect.after_drop:
            self.gateways.reconnect(event.gateway)

    def _has_session_step(self, gateway: str) -> bool:
        """Whether the attempt in hand has yet to log on or off. If so, any recovery is its own affair."""
        to_come = self._open_attempt.steps[self._open_attempt.index :] if self._open_attempt else []
        return any(step.session and step.session.gateway == gateway for step in to_come)

    def _fall_behind(self, gateway: str) -> None:
        if self.attended and self.links[gateway].dialect.protocol.reconnect.after_drop:
            self.catch_up.behind.add(gateway)

    def _review_soon(self) -> None:
        # Not at once: a link is in the middle of recording, and nothing else may be recorded meanwhile.
        if not self._review_due:
            self._review_due = True
            asyncio.get_running_loop().call_soon(self._review)

    def _review(self) -> None:
        self._review_due = False
        self._moved.set()
        if self._timer:
            self._timer.cancel()
        if (attempt := self._open_attempt) is None:
            return
        with suppress(StorageError):
            self.states.follow(attempt.judge)
        if attempt.finished or self.recording.failure:
            self.abandon()
        else:
            self._watch(attempt)
        if (seen := (attempt.index, attempt.needs, self.busy)) != self._seen:
            self._seen = seen
            for listener in list(self.listeners):
                listener()

    def _conclude(self, attempt: Attempt) -> None:
        self._open_attempt, self.armed = None, False
        failed = attempt.step.session if attempt.results[attempt.index].status == "failed" else None
        if (
            failed
            and failed.action == "logon"
            and not self.attended
            and attempt.results[attempt.index].preparation
        ):
            self._given_up[failed.gateway] = attempt.results[attempt.index].reason
        with suppress(StorageError):  # `recording.failure` tells of it
            if attempt.number:
                self._record_result(attempt.case, attempt.result(self.recording.clock()))
        self.recording.attempt = 0
        for gateway in self.links:
            self.catch_up.start(gateway)
        self._moved.set()

    def _watch(self, attempt: Attempt) -> None:
        if attempt.deadline and self.armed and not self.busy:
            task = asyncio.create_task(self._fire_armed())
            self._background.add(task)
            task.add_done_callback(self._background.discard)
        alarm = next_alarm(attempt, self.links, attended=self.attended)
        if alarm and not (self.busy and alarm.kind == PROBLEM):
            delay = max(0.0, alarm.time - self.recording.clock())
            self._timer = asyncio.get_running_loop().call_later(delay, self._ring, alarm)

    def _ring(self, alarm: Alarm) -> None:
        if not self._review_due:  # or else something has happened since the alarm was set
            with suppress(StorageError):
                self.recording.add(alarm.kind, **alarm.data)
            self._review_soon()

    async def _fire_armed(self) -> None:
        try:
            await self.fire()
        except CertdeskError as error:
            with suppress(StorageError):
                self._problem(str(error), blocked=True)
