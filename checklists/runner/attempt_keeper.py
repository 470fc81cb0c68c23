"""The attempt in hand: its judge is fed, its timeouts are set, and its verdict is recorded."""

import asyncio
from abc import ABC, abstractmethod
from collections.abc import Callable, Coroutine
from contextlib import suppress
from typing import Any

from checklists.cases.model import Case, Checklist
from checklists.journal.recorder import Recorder
from checklists.records import (
    PROBLEM,
    VERDICT,
    Result,
)
from checklists.runner.attempt import Attempt
from checklists.runner.timeouts import Alarm
from checklists.runner.venue_state import VenueStates
from protocols.errors import CertdeskError, StorageError
from protocols.events import ConnectionEvent, Event


class AttemptKeeper(ABC):
    """The half of a `Runner` that acts by itself. After each batch of events it reviews the attempt."""

    def __init__(self, checklist: Checklist, recorder: Recorder) -> None:
        self.recorder = recorder
        self.attempt: Attempt | None = None
        """The attempt in hand, or the last one."""
        self.states = VenueStates(checklist, recorder)
        self.armed = False
        """Fire a step that has a deadline as soon as it is due."""
        self.listeners: list[Callable[[], None]] = []
        """Called when the attempt has moved."""
        self._open_attempt: Attempt | None = None
        self._seen: object = None
        self._reviewed_index = 0
        self._staff_acted_at = 0  # the prices of fills up to this event may have been asked for
        self._firing = asyncio.Lock()
        self._moved = asyncio.Event()
        self._timer: asyncio.Handle | None = None
        self._review_due = False
        self._background: set[asyncio.Task[None]] = set()
        self._restarting: asyncio.Task[Any] | None = None
        recorder.judges.append(self._judge)
        recorder.listeners.append(self._on_events)

    @abstractmethod
    async def _begin(self, case: Case, restarts: int = 0) -> Attempt: ...

    @abstractmethod
    async def fire(self) -> None: ...

    @abstractmethod
    def _next_alarm(self, attempt: Attempt) -> Alarm | None: ...

    @abstractmethod
    def _attempt_ended(self, attempt: Attempt) -> None: ...

    @abstractmethod
    async def _close_connections(self) -> None: ...

    def _make_room(self, attempt: Attempt) -> str:
        """Other traders have blocked the attempt. If another try can do better, prepare it and say why."""
        return ""

    @property
    def busy(self) -> bool:
        """A step's action is under way."""
        return self._firing.locked()

    async def close(self) -> None:
        """An unfinished attempt stays open in the journal, for when the run is reopened."""
        for task in self._background:
            task.cancel()
        if self._timer:
            self._timer.cancel()
        self._open_attempt, self.recorder.attempt = None, 0
        self.recorder.judges.remove(self._judge)
        self.recorder.listeners.remove(self._on_events)
        await self._close_connections()

    def _hold(self, attempt: Attempt) -> None:
        self.attempt = self._open_attempt = attempt
        self.recorder.attempt, self.states.steps_taken, self._seen = attempt.number, 0, None
        self._reviewed_index = attempt.index
        self._review_soon()

    def abandon(self) -> None:
        """Leave the attempt in hand. If it is unfinished, it is kept as such and changes no verdict."""
        if self._restarting:
            self._restarting.cancel()
        if attempt := self._open_attempt:
            self._conclude(attempt)
            self.attempt = attempt if attempt.finished else None

    def _at(self, attempt: Attempt, index: int) -> bool:
        return self._open_attempt is attempt and not attempt.finished and attempt.judge.index == index

    def _problem(self, reason: str, *, blocked: bool = False) -> None:
        if self._open_attempt and not self._open_attempt.finished:
            self.recorder.add(PROBLEM, index=self._open_attempt.index, reason=reason, blocked=blocked)

    async def settled(self) -> None:
        """Wait until the attempt needs a person again, or has its verdict."""
        while self._restarting or (
            self._open_attempt and (self._review_due or self.busy or self._open_attempt.needs == "waiting")
        ):
            await self._next_move()

    async def _next_move(self) -> None:
        self._moved.clear()
        await self._moved.wait()

    def _record_result(self, case: Case, result: Result) -> None:
        listed = case.id in self.recorder.results.cases
        self.recorder.add(
            VERDICT, **result.model_dump(), **({} if listed else {"info": case.info.model_dump()})
        )

    def _judge(self, event: Event) -> None:
        attempt = self._open_attempt
        if attempt and event.attempt == attempt.number:
            attempt.judge.namespace.blotter = self.recorder.blotter  # it is built anew after a storage fault
            attempt.judge.take([event])

    def _on_events(self, events: list[Event]) -> None:
        for event in events:
            if isinstance(event, ConnectionEvent) and event.state == "closed":
                self.states.lose(event.gateway)
        self._review_soon()

    def _review_soon(self) -> None:
        # Not at once: a connection is in the middle of recording, and nothing else may be recorded meanwhile.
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
        if any(step.exchange for step in attempt.judge.steps[self._reviewed_index : attempt.index + 1]):
            self._staff_acted_at = self.recorder.journal.count
        self._reviewed_index = attempt.index
        with suppress(StorageError):
            self.states.follow(attempt.judge)
        if attempt.judge.interference and (reason := self._make_room(attempt)):
            self._begin_again(attempt, reason)
            return
        if attempt.finished or self.recorder.failure:
            self.abandon()
        else:
            self._watch(attempt)
        if (seen := (attempt.index, attempt.needs, self.busy, attempt.mistake)) != self._seen:
            self._seen = seen
            for listener in list(self.listeners):
                listener()

    def _begin_again(self, attempt: Attempt, reason: str) -> None:
        attempt.restart_reason = reason
        self._conclude(attempt)
        self._restarting = self._in_background(self._begin(attempt.case, attempt.restarts + 1))
        self._restarting.add_done_callback(self._restarted)

    def _restarted(self, task: asyncio.Task[Any]) -> None:
        if not task.cancelled():
            task.exception()  # only storage can fail here, and `recorder.failure` tells of that
        self._restarting = None
        self._moved.set()

    def _in_background(self, work: Coroutine[Any, Any, Any]) -> asyncio.Task[Any]:
        task = asyncio.create_task(work)
        self._background.add(task)
        task.add_done_callback(self._background.discard)
        return task

    def _conclude(self, attempt: Attempt, result: Result | None = None) -> None:
        self._open_attempt, self.armed = None, False
        with suppress(StorageError):  # `recorder.failure` tells of it
            if attempt.number:
                self._record_result(attempt.case, result or attempt.result(self.recorder.clock()))
        self.recorder.attempt = 0
        self._attempt_ended(attempt)
        self._moved.set()

    def _watch(self, attempt: Attempt) -> None:
        if attempt.deadline and self.armed and not self.busy:
            self._in_background(self._fire_armed())
        alarm = self._next_alarm(attempt)
        if alarm and not (self.busy and alarm.kind == PROBLEM):
            delay = max(0.0, alarm.time - self.recorder.clock())
            self._timer = asyncio.get_running_loop().call_later(delay, self._ring, alarm)

    def _ring(self, alarm: Alarm) -> None:
        if not self._review_due:  # or else something has happened since the alarm was set
            with suppress(StorageError):
                self.recorder.add(alarm.kind, **alarm.data)
            self._review_soon()

    async def _fire_armed(self) -> None:
        try:
            await self.fire()
        except CertdeskError as error:
            with suppress(StorageError):
                self._problem(str(error), blocked=True)
