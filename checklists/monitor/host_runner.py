"""The runner of `host`: certdesk is the venue, and one client's application does the sending."""

import asyncio
from collections.abc import AsyncIterator, Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any, Protocol

from checklists.cases.model import Case, Checklist, Step
from checklists.journal.recorder import Recorder
from checklists.monitor.runner import MonitorRunner
from checklists.profile.model import Profile
from checklists.records import PROBLEM, Result, Verdict
from checklists.runner.attempt import Attempt
from checklists.runner.market_ops import MarketOpsClient
from checklists.runner.timeouts import Alarm, next_alarm
from protocols.errors import CertdeskError, LineError, StorageError
from protocols.events import NOTICE, ConnectionEvent, Event, MessageEvent
from protocols.fix.session import FixSettings
from protocols.net.proxy import Copy, Route

LOGON_SECONDS = 60.0
"""How long an unattended run waits for the client to connect, at the start and after each disconnection."""
BATCH_SECONDS = 0.02
BATCH_COPIES = 20
"""The sockets get a turn after each batch, so on a busy machine verdicts fall behind before replies do."""
_SETTLE_SECONDS = 0.2  # what the client still has to say about one case must not fall into the next


class Copies:
    """A client's traffic on its way from the venue's sockets to its run, which takes it in batches."""

    def __init__(self) -> None:
        self._waiting: list[Copy] = []
        self._arrived = asyncio.Event()
        self._ended = False
        self._trouble = ""

    def add(self, copy: Copy) -> None:
        self._waiting.append(copy)
        self._arrived.set()

    def end(self, trouble: str = "") -> None:
        """`trouble` says why, if the venue was not asked to stop."""
        self._ended, self._trouble = True, self._trouble if self._ended else trouble
        self._arrived.set()

    def drain(self, most: int | None = None) -> list[Copy]:
        batch = self._waiting[:most]
        del self._waiting[:most]
        return batch

    async def __aiter__(self) -> AsyncIterator[list[Copy]]:
        while not self._ended or self._waiting:
            if not self._waiting:
                self._arrived.clear()
                await self._arrived.wait()
                await asyncio.sleep(0 if self._ended else BATCH_SECONDS)
            yield self.drain(BATCH_COPIES)
        if self._trouble:
            raise LineError(self._trouble)


class HostedVenue(MarketOpsClient, Protocol):
    copies: Copies

    def expect_connection(self, expected: bool) -> None:
        """While one is expected, any connection counts as the client's, whatever ids it gives."""

    async def flush(self) -> None:
        """Return once `copies` has all the traffic so far."""


class HostRunner(MonitorRunner):
    """Unlike `watch`, it knows when the venue has acted, so it can time the client's reaction."""

    staff: HostedVenue

    def __init__(
        self,
        checklist: Checklist,
        profile: Profile,
        recorder: Recorder,
        routes: Sequence[Route],
        staff: HostedVenue,
        rate_limit: int = 0,
    ) -> None:
        super().__init__(checklist, profile, recorder, routes, staff=staff, rate_limit=rate_limit)
        self.logon_seconds = LOGON_SECONDS
        self._logged_out = False  # by the venue, and with no connection since
        self._was_up = False
        self._unattended: asyncio.Task[None] | None = None
        self._expects_connection = False
        recorder.listeners.append(self._follow_logons)
        self.listeners.append(self._follow_attempt)

    @property
    def logged_on(self) -> bool:
        """To every gateway that the checklist cannot do without."""
        uses = self.checklist.gateways
        return all(up for name, up in self._logged_on().items() if not uses[name].optional)

    def _follow_attempt(self) -> None:
        """A picked case may ask for a bare connection, or for a logon that has wrong ids."""
        attempt = self._open_attempt
        session = attempt.step.session if attempt and not attempt.finished else None
        expected = bool(session and (session.action == "connect" or session.fields or session.must))
        if expected != self._expects_connection:
            self._expects_connection = expected
            self.staff.expect_connection(expected)

    async def _catch_up(self) -> None:
        await self.staff.flush()
        self._take(self.staff.copies.drain())

    def _follow_logons(self, events: list[Event]) -> None:
        """The cases must go by the heartbeat interval that the client really asked for."""
        for event in events:
            if isinstance(event, ConnectionEvent):
                was_up, self._was_up = self._was_up, event.state == "up"
                self._logged_out = was_up and event.orderly and event.by == "venue"
            elif isinstance(event, MessageEvent) and event.direction == "out":
                roles = self.recorder.journal.dialects[event.gateway].dictionary.roles
                settings = self.profile.gateways[event.gateway]
                if roles.of(event.message) == "logon" and isinstance(settings, FixSettings):
                    settings.heartbeat = (
                        max(0, roles.read(event.message).number("heart_bt_int")) or settings.heartbeat
                    )

    async def act_by_hand(self, action: str, arguments: Mapping[str, Any], words: str) -> None:
        """A staff action outside any case. `words` go into the run, ahead of its effects."""
        await self._catch_up()
        notice = Event(NOTICE, self.recorder.clock(), data={"text": words})
        await self.staff.act(action, arguments)
        with suppress(StorageError):
            self.recorder.record([notice])

    def start_unattended(self, cases: Sequence[Case]) -> None:
        self.attended = False
        self._unattended = self._in_background(self._run_quietly(cases))

    async def _run_quietly(self, cases: Sequence[Case]) -> None:
        with suppress(StorageError):  # the recorder tells of that
            await self.run_unattended(cases)

    def stop_unattended(self) -> None:
        if self._unattended:
            self._unattended.cancel()
        self.attended = True

    async def run_unattended(
        self, cases: Sequence[Case], on_result: Callable[[Result], None] = lambda result: None
    ) -> None:
        """Run cases in turn with nobody there. Give it those of `unattended_cases`."""
        self.attended = False
        try:
            gone = False
            for case in cases:
                gone = not await self._await_logon(0 if gone else self.logon_seconds)
                result = self._leave_out(case) if gone else await self.run_case(case.id)
                if result.verdict is Verdict.FAILED and case.pitfalls:  # the report is all that CI keeps
                    self.note(case.id, f"The usual cause: {case.pitfalls}")
                on_result(result)
                await self._calm()
                for name, up in self._logged_on().items():
                    if not (up or gone or self.checklist.gateways[name].same_as):
                        # A client that has lost its numbers fails one case for that, not all the rest.
                        await self.staff.act("take_any_number", {"gateway": name})
        finally:
            self.attended = True
            self.abandon()

    async def _await_logon(self, seconds: float) -> bool:
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                while not self.logged_on:
                    await self._next_move()
                await asyncio.sleep(_SETTLE_SECONDS)
        return self.logged_on

    def _leave_out(self, case: Case) -> Result:
        verdict, reason = Verdict.BLOCKED, f"The client did not log on within {self.logon_seconds:g} s."
        if self._logged_out:
            verdict = Verdict.SKIPPED
            reason = "The client stayed away after the venue's logout, as it may. Run this one with --case."
        now = self.recorder.clock()
        result = Result(case=case.id, verdict=verdict, reason=reason, started=now, ended=now)
        self._record_result(case, result)
        return result

    async def _calm(self) -> None:
        """A case that failed half way must not leave its provocation to the next."""
        for name, use in self.checklist.gateways.items():
            if name in self.profile.gateways and not use.same_as:
                await self.staff.act("calm", {"gateway": name})
        await asyncio.sleep(_SETTLE_SECONDS)

    def _attempt_ended(self, attempt: Attempt) -> None:
        self._follow_attempt()
        provoked = any(step.exchange for step in attempt.steps[: attempt.index + 1])
        if self.attended and provoked and attempt.judge.verdict is not Verdict.PASSED:
            self._in_background(self._calm_quietly())

    async def _calm_quietly(self) -> None:
        with suppress(CertdeskError):
            await self._calm()

    async def _prepare_attempt(self, *, continuing: bool) -> None:
        await self._catch_up()

    async def _do_step(self, attempt: Attempt, changes: Mapping[str, Any]) -> None:
        await self._catch_up()  # what came before the venue acts is not the client's reaction
        if not attempt.finished and attempt.needs == "staff":
            await super()._do_step(attempt, changes)

    def _timed_alarm(self, attempt: Attempt) -> Alarm | None:
        if alarm := super()._timed_alarm(attempt):
            return alarm
        if attempt.needs == "waiting" and (
            attempt.step.exchange or attempt.step.timeout or not self.attended
        ):
            return None if self.busy else next_alarm(attempt, {}, attended=False)
        if attempt.needs == "fire" and not self.attended:
            reason = f"The client did not log on again within {self.logon_seconds:g} s."
            data = {"index": attempt.index, "reason": reason}
            return Alarm(attempt.judge.progress_at + self.logon_seconds, PROBLEM, data)
        return None


def unattended_cases(checklist: Checklist, profile: Profile, cases: Sequence[Case]) -> list[Case]:
    """Those that a logged-on application does by itself: it only reacts, and logs on again when cut off."""
    return [case for case in cases if not any(_operators_part(checklist, profile, case))]


def _operators_part(checklist: Checklist, profile: Profile, case: Case) -> Iterator[object]:
    yield case.continues
    for name, value in {**checklist.needs, **case.needs}.items():
        if state := checklist.states.get(name):
            yield value != state.assumes and any(not step.exchange for step in state.to.get(value, []))
        else:
            yield name in profile.gateways and value == "logged_off"
    cut_off = provoked = False
    for step in (step for step in case.steps if step.exchange or not step.setup):
        yield not step.gateways <= profile.gateways.keys()
        yield step.kind not in ("exchange", "expect", "wait") and not (cut_off and _is_plain_logon(step))
        cut_off |= any(map(step.expects_close, step.gateways))
        provoked |= step.kind in ("exchange", "expect")
    yield not provoked


def _is_plain_logon(step: Step) -> bool:
    session = step.session
    return bool(
        session and session.action == "logon" and not (session.must or session.fields or session.address)
    )
