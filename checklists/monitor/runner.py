"""The desk while the firm's own application does the sending."""

import asyncio
from collections.abc import AsyncIterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from checklists.cases.model import Checklist
from checklists.journal.recorder import Recorder
from checklists.judge.judge import Judge
from checklists.judge.namespace import Namespace
from checklists.judge.passive import Observed
from checklists.monitor.pipeline import Observer
from checklists.profile.model import Profile
from checklists.records import STEP
from checklists.runner.attempt import Attempt
from checklists.runner.market_ops import MarketOpsClient
from checklists.runner.prerequisites import Plan
from checklists.runner.runner import Runner
from checklists.runner.timeouts import Alarm, next_alarm
from protocols.errors import LineError, StorageError
from protocols.events import LINE, NOTICE, Event
from protocols.logs.chunks import Flow, Piece
from protocols.logs.stream import Conversation
from protocols.net.proxy import FIRM, VENUE, Copy, Route

TICK_SECONDS = 0.25
_DELIVERY_TURNS = 8  # of the loop, in which copies that are waiting in the relay's pipe reach `follow`


class MonitorRunner(Runner):
    """A runner that has no links, so it can send nothing. It plays the staff, takes answers, and judges."""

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
        recorder.listeners.append(self._follow_lines)
        super().__init__(checklist, profile, recorder, staff, attended=True)
        self._routes = routes
        self.observer = Observer(checklist, profile, recorder, rate_limit, self._case_in_hand)
        self.addresses: dict[str, list[str]] = {}
        """Where the application finds each gateway, the primary first."""
        self.numbers: dict[str, list[int]] = {}
        """Each gateway's next sequence numbers out and in, as far as the traffic shows them."""
        self._up: set[tuple[str, int]] = set()
        self._conversations: dict[int, Conversation] = {}
        self._troubles: set[str] = set()
        self._heard_to = 0.0
        """The time up to which all traffic has been taken."""

    async def follow(self, copies: AsyncIterable[list[Copy]]) -> None:
        """Take the relay's copies until they end. No trouble here reaches the traffic."""
        ticking = asyncio.create_task(self._tick())
        try:
            async for batch in copies:
                try:
                    self.observer.take([event for copy in batch for event in self._events(copy)])
                except Exception as error:
                    self._trouble(error)
                if batch:
                    self._heard_to = batch[-1].time
                await asyncio.sleep(0)
        except LineError as error:
            self._trouble(error)
        finally:
            ticking.cancel()
        with suppress(StorageError):
            self.abandon()
            self.observer.take(event for one in self._conversations.values() for event in one.finish())
            self.observer.finish()

    async def _tick(self) -> None:
        """Time passes only as far as the copies are in. A busy machine may keep them waiting for seconds."""
        while True:
            since, heard_to = self.recorder.clock(), self._heard_to
            await asyncio.sleep(TICK_SECONDS)
            for _ in range(_DELIVERY_TURNS):
                await asyncio.sleep(0)
            if self._heard_to == heard_to:  # nothing came, so nothing from before `since` is on its way
                self._heard_to = max(heard_to, since)
            with suppress(StorageError):
                self.observer.tick(self._heard_to)
                self._ring_if_due()

    def _ring_if_due(self) -> None:
        """No wait for a reply times out: the application may try again, and takes as long as it takes."""
        attempt = self._open_attempt
        if attempt and not attempt.finished and (attempt.deadline or attempt.judge.wake_at is not None):
            alarm = next_alarm(attempt, {}, attended=False)
            if alarm and alarm.time <= self._heard_to:
                self.recorder.record([Event(alarm.kind, self._heard_to, data=alarm.data)])

    def _trouble(self, error: Exception) -> None:
        text = (
            str(error)
            if isinstance(error, LineError)
            else f"Some traffic was passed on but not judged: {error!r}"
        )
        if not isinstance(error, StorageError) and text not in self._troubles:  # the recording tells of that
            self._troubles.add(text)
            with suppress(StorageError):
                self.recorder.add(NOTICE, text=text, trouble=True)

    def _events(self, copy: Copy) -> list[Event]:
        if copy.line not in self._conversations:
            route = self._routes[copy.route]
            feed = route.settings.transport == "udp"
            flow = Flow("udp", (route.venue, "")) if feed else Flow("tcp", ("", route.venue), caller=FIRM)
            dialect = self.recorder.journal.dialects[route.gateway]
            self._conversations[copy.line] = Conversation(route.gateway, dialect, flow, FIRM, copy.line)
        conversation = self._conversations[copy.line]
        return conversation.take(Piece(conversation.flow, *copy[2:]))

    def _follow_lines(self, events: list[Event]) -> None:
        for event in events:
            if event.kind == LINE:
                line = event.gateway, event.data["line"]
                self._up = self._up | {line} if event.data["state"] == "up" else self._up - {line}
            elif (message := event.message) and (number := message.number("MsgSeqNum")):
                numbers = self.numbers.setdefault(event.gateway, [0, 0])
                side = FIRM if event.direction == "out" else VENUE
                floor = numbers[side] if message.fields.get("PossDupFlag") == "Y" else 0
                numbers[side] = max(floor, message.number("NewSeqNo") or number + 1)

    def _case_in_hand(self) -> str:
        return self._open_attempt.case.id if self._open_attempt else ""

    def _logged_on(self) -> dict[str, bool]:
        up = {gateway for gateway, _ in self._up}
        return {name: name in up or self.checklist.gateways[name].feed for name in self.profile.gateways}

    def _new_judge(self, plan: Plan, namespace: Namespace) -> Judge:
        # The application is spared the steps that only set things up, but the staff still have to be asked.
        steps = [step.model_copy(update={"setup": False}) if step.exchange else step for step in plan.steps]
        primaries = {name: settings.addresses[0] for name, settings in self.profile.gateways.items()}
        return Judge(
            steps, namespace, namespace.now, preparation=plan.preparation, observed=Observed(primaries)
        )

    async def _clear_the_way(self, *, continuing: bool) -> None:
        """The application's orders are its own to cancel."""

    async def _do_step(self, attempt: Attempt, changes: Mapping[str, Any]) -> None:
        await self._do_staffs_step(attempt, self.fresh.evaluate)

    def _next_alarm(self, attempt: Attempt) -> Alarm | None:
        """Silences and deadlines go by the traffic's time, and so are left to `_tick`."""
        alarm = next_alarm(attempt, {}, attended=True)
        return alarm if alarm and alarm.kind == STEP else None

    def _attempt_ended(self, attempt: Attempt) -> None:
        """The application's lines are its own to recover."""

    async def _close_lines(self) -> None:
        self.recorder.listeners.remove(self._follow_lines)
