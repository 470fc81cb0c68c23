"""The runner of `watch`: the firm's own application sends, and the relay copies its traffic here."""

import asyncio
from collections import Counter
from collections.abc import AsyncIterable, Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from checklists.cases.model import Case, Checklist
from checklists.journal.recorder import Recorder
from checklists.judge.judge import Judge
from checklists.judge.namespace import Namespace
from checklists.judge.passive import PassiveJudge
from checklists.monitor.pipeline import Observer
from checklists.profile.model import Profile
from checklists.records import STEP
from checklists.runner.attempt import Attempt
from checklists.runner.market_ops import MarketOpsClient
from checklists.runner.prerequisites import Plan
from checklists.runner.runner import Runner
from checklists.runner.timeouts import Alarm, next_alarm
from protocols.errors import LineError, StorageError
from protocols.events import NOTICE, ConnectionEvent, Event, GatewayEvent, MessageEvent
from protocols.logs.chunks import Flow, Piece
from protocols.logs.stream import Conversation
from protocols.net.proxy import FIRM, VENUE, Copy, Route
from protocols.util.text import counted

TICK_SECONDS = 0.25
_DELIVERY_TURNS = 8  # of the loop, in which copies that are waiting in the relay's pipe reach `follow`


class MonitorRunner(Runner):
    """It has no connections, so it can send nothing. It plays the staff, takes answers, and judges."""

    fires = ("staff",)

    def __init__(
        self,
        checklist: Checklist,
        profile: Profile,
        recorder: Recorder,
        routes: Sequence[Route],
        *,
        staff: MarketOpsClient | None = None,
        rate_limit: int = 0,
    ) -> None:
        recorder.listeners.append(self._follow_connections)
        super().__init__(checklist, profile, recorder, staff, attended=True)
        self._routes = routes
        self.observer = Observer(checklist, profile, recorder, rate_limit, self._case_in_hand)
        self.addresses: dict[str, list[str]] = {}
        """Where the application finds each gateway, the primary first."""
        self.numbers: dict[str, list[int]] = {}
        """Each gateway's next sequence numbers out and in, as far as the traffic shows them."""
        self.on_trouble: list[Callable[[str], None]] = []
        """Told at once when traffic goes unrecorded or unjudged, which the run may be unable to store."""
        self.incomplete = False
        self._up: set[tuple[str, int | None]] = set()
        self._unstored = Counter[tuple[str, int | None]]()
        """By connection, the events that were lost and that the run does not yet know of."""
        self._conversations: dict[int, Conversation] = {}
        self._troubles: set[str] = set()
        self._taken_to = 0.0
        """The time up to which all traffic has been taken."""

    def needs_picking(self, case: Case) -> bool:
        """Whether traffic alone cannot earn the case."""
        return any(one.lacking for one in self.observer.signatures if one.case is case)

    async def follow(self, copies: AsyncIterable[list[Copy]]) -> None:
        """Take the relay's copies until they end. No trouble here reaches the traffic."""
        ticking = asyncio.create_task(self._tick())
        try:
            async for batch in copies:
                self._take(batch)
                await asyncio.sleep(0)
        except LineError as error:
            self._trouble(str(error))
        finally:
            ticking.cancel()
        try:
            self._note_losses()
            self.abandon()
            self.observer.take(event for one in self._conversations.values() for event in one.finish())
            self.observer.finish()
        except StorageError as error:
            self._trouble(f"The run could not be finished. {error}")

    def _take(self, batch: list[Copy]) -> None:
        events: list[Event] = []
        stored = self.recorder.journal.count
        try:
            events = [event for copy in batch for event in self._events(copy)]
            self._note_losses()
            stored = self.recorder.journal.count
            self.observer.take(events)
        except StorageError as error:
            if self.recorder.journal.count == stored:
                self._unstored.update(
                    (e.gateway, e.connection) for e in events if isinstance(e, GatewayEvent)
                )
            self._trouble(f"Traffic goes on, but is not being recorded. {error}")
        except Exception as error:
            self._trouble(f"Some traffic was passed on but not judged: {error!r}")
        if any(copy.kind == "gap" for copy in batch):
            self._trouble("Some traffic was passed on, but came too fast to record.")
        if batch:
            self._taken_to = batch[-1].time

    def _note_losses(self) -> None:
        """Once the run can be written again, mark the gap on each connection that has one."""
        for (gateway, connection), count in list(self._unstored.items()):
            text = (
                f"{counted(count, 'event')} could not be stored, and {'is' if count == 1 else 'are'} missing."
            )
            data = {"text": text, "incomplete": True, "gap": True, "line": connection}
            self.recorder.record([Event(NOTICE, self._taken_to, gateway, data=data)])
            del self._unstored[gateway, connection]

    def _trouble(self, text: str) -> None:
        self.incomplete = True
        if text not in self._troubles:
            self._troubles.add(text)
            for listener in list(self.on_trouble):
                listener(text)
            with suppress(StorageError):
                self.recorder.add(NOTICE, text=text, trouble=True, incomplete=True)

    async def _tick(self) -> None:
        """Time passes only as far as the copies are in. A busy machine may keep them waiting for seconds."""
        while True:
            since, taken_to = self.recorder.clock(), self._taken_to
            await asyncio.sleep(TICK_SECONDS)
            for _ in range(_DELIVERY_TURNS):
                await asyncio.sleep(0)
            if self._taken_to == taken_to:  # nothing came, so nothing from before `since` is on its way
                self._taken_to = max(taken_to, since)
            with suppress(StorageError):
                self._note_losses()
                self.observer.tick(self._taken_to)
                self._ring_if_due()

    def _ring_if_due(self) -> None:
        attempt = self._open_attempt
        alarm = self._timed_alarm(attempt) if attempt and not attempt.finished else None
        if alarm and alarm.time <= self._taken_to:
            self.recorder.record([Event(alarm.kind, self._taken_to, data=alarm.data)])

    def _timed_alarm(self, attempt: Attempt) -> Alarm | None:
        """No wait for a reply times out: the application may try again, and takes as long as it takes."""
        timed = attempt.deadline or attempt.judge.wake_at is not None
        return next_alarm(attempt, {}, attended=False) if timed else None

    def _events(self, copy: Copy) -> list[Event]:
        if copy.line not in self._conversations:
            route = self._routes[copy.route]
            feed = route.settings.transport == "udp"
            flow = Flow("udp", (route.venue, "")) if feed else Flow("tcp", ("", route.venue), caller=FIRM)
            dialect = self.recorder.journal.dialects[route.gateway]
            self._conversations[copy.line] = Conversation(
                route.gateway, dialect, flow, FIRM, copy.line, self.recorder.secrets
            )
        conversation = self._conversations[copy.line]
        events = conversation.take(
            Piece(conversation.flow, copy.side, copy.time, copy.kind, copy.data, copy.note)
        )
        if copy.cause and isinstance(closed := events[-1], ConnectionEvent):
            closed.data["reason"] = f"{closed.reason}: {copy.cause}"
        return events

    def _follow_connections(self, events: list[Event]) -> None:
        for event in events:
            if isinstance(event, ConnectionEvent):
                key = event.gateway, event.connection
                self._up = self._up | {key} if event.state == "up" else self._up - {key}
            elif isinstance(event, MessageEvent):
                view = self.recorder.journal.dialects[event.gateway].dictionary.roles.read(event.message)
                if number := view.number("msg_seq_num"):
                    numbers = self.numbers.setdefault(event.gateway, [0, 0])
                    side = FIRM if event.direction == "out" else VENUE
                    floor = numbers[side] if view.text("poss_dup") == "yes" else 0
                    numbers[side] = max(floor, view.number("new_seq_no") or number + 1)

    def _case_in_hand(self) -> str:
        return self._open_attempt.case.id if self._open_attempt else ""

    def _logged_on(self) -> dict[str, bool]:
        up = {gateway for gateway, _ in self._up}
        return {name: name in up or self.checklist.gateways[name].feed for name in self.profile.gateways}

    def _new_judge(self, plan: Plan, namespace: Namespace) -> Judge:
        return PassiveJudge.of_attempt(plan.steps, namespace, namespace.now, plan.preparation)

    async def _prepare_attempt(self, *, continuing: bool) -> None:
        """The application's orders are its own to cancel."""

    async def _do_step(self, attempt: Attempt, changes: Mapping[str, Any]) -> None:
        await self._do_staffs_step(attempt, self.fresh.evaluate)

    def _next_alarm(self, attempt: Attempt) -> Alarm | None:
        """Silences and deadlines go by the traffic's time, and so are left to `_tick`."""
        alarm = next_alarm(attempt, {}, attended=True)
        return alarm if alarm and alarm.kind == STEP else None

    def _attempt_ended(self, attempt: Attempt) -> None:
        """The application's connections are its own to recover."""

    async def _close_connections(self) -> None:
        self.recorder.listeners.remove(self._follow_connections)
