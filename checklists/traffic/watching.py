"""The desk while the firm's own application does the sending."""

import asyncio
from collections.abc import AsyncIterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from checklists.judging.refs import Ref
from checklists.model import LOGGED_OFF, LOGGED_ON, Case, Checklist
from checklists.profile import Profile
from checklists.recording import Recording
from checklists.running.attempt import Attempt
from checklists.running.desk import Desk
from checklists.running.gateways import Staff
from checklists.running.planning import Plan, Planner
from checklists.traffic.hearing import ObservingJudge
from checklists.traffic.observer import Observer
from protocols.errors import LineError, StorageError
from protocols.events import LINE, NOTICE, Event
from protocols.logs.conversation import Conversation
from protocols.logs.pieces import Flow, Piece
from protocols.relay import FIRM, VENUE, Copy, Route

TICK_SECONDS = 0.25


class WatchDesk(Desk):
    """It has no links, so it can send nothing. It plays the staff, takes answers, and judges."""

    def __init__(
        self,
        checklist: Checklist,
        profile: Profile,
        recording: Recording,
        routes: Sequence[Route],
        *,
        staff: Staff | None = None,
        rate_limit: int = 0,
    ) -> None:
        super().__init__(checklist, profile.model_copy(update={"gateways": {}}), recording, staff=staff)
        self.profile, self._routes = profile, routes
        self.observer = Observer(checklist, profile, recording, rate_limit)
        self.addresses: dict[str, list[str]] = {}
        """Where the application finds each gateway, the primary first."""
        self.numbers: dict[str, list[int]] = {}
        """Each gateway's next sequence numbers out and in, as far as the traffic shows them."""
        self._up: set[tuple[str, int]] = set()
        self._conversations: dict[int, Conversation] = {}
        self._troubles: set[str] = set()

    async def follow(self, copies: AsyncIterable[list[Copy]]) -> None:
        """Take the relay's copies until they end. No trouble here reaches the traffic."""
        ticking = asyncio.create_task(self._tick())
        try:
            async for batch in copies:
                try:
                    self.observer.take([event for copy in batch for event in self._events(copy)])
                except Exception as error:
                    self._trouble(error)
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
        while True:
            await asyncio.sleep(TICK_SECONDS)
            # Copies may still be on their way, so the present is taken to be a little while ago.
            if self.recording.clock() - self.observer.busy_at > TICK_SECONDS:
                with suppress(StorageError):
                    self.observer.tick(self.recording.clock() - TICK_SECONDS)

    def _trouble(self, error: Exception) -> None:
        text = (
            str(error)
            if isinstance(error, LineError)
            else f"Some traffic was passed on but not judged: {error!r}"
        )
        if not isinstance(error, StorageError) and text not in self._troubles:  # the recording tells of that
            self._troubles.add(text)
            with suppress(StorageError):
                self.recording.add(NOTICE, text=text, trouble=True)

    def _events(self, copy: Copy) -> list[Event]:
        if copy.line not in self._conversations:
            route = self._routes[copy.route]
            feed = route.settings.transport == "udp"
            flow = Flow("udp", (route.venue, "")) if feed else Flow("tcp", ("", route.venue), caller=FIRM)
            dialect = self.recording.journal.dialects[route.gateway]
            self._conversations[copy.line] = Conversation(route.gateway, dialect, flow, FIRM, copy.line)
        conversation = self._conversations[copy.line]
        return conversation.take(Piece(conversation.flow, *copy[2:]))

    def _on_events(self, events: list[Event]) -> None:
        for event in events:
            if event.kind == LINE:
                line = event.gateway, event.data["line"]
                self._up = self._up | {line} if event.data["state"] == "up" else self._up - {line}
                if event.data["state"] == "closed":
                    self.states.lose(event.gateway)
            elif event.message and (number := event.message.number("MsgSeqNum")):
                side = FIRM if event.direction == "out" else VENUE
                self.numbers.setdefault(event.gateway, [0, 0])[side] = number + 1
        if (attempt := self._open_attempt) and events[0].attempt == attempt.number:
            attempt.judge.scope.blotter = self.recording.blotter
            attempt.judge.take(events)
        self._review_soon()

    def _planner(self) -> Planner:
        up = {gateway for gateway, _ in self._up}
        uses = {name: self.checklist.gateways[name] for name in self.profile.gateways}
        lines = {name: LOGGED_ON if name in up or use.feed else LOGGED_OFF for name, use in uses.items()}
        return Planner(self.checklist, {**self.states, **lines}, uses)

    def _new_attempt(self, case: Case, plan: Plan, refs: Mapping[str, Ref]) -> Attempt:
        now = self.recording.clock()
        # The application is spared the steps that only set things up, but the staff still have to be asked.
        steps = [step.model_copy(update={"setup": False}) if step.exchange else step for step in plan.steps]
        primaries = {name: settings.addresses[0] for name, settings in self.profile.gateways.items()}
        return Attempt(
            case, ObservingJudge(Plan(steps, plan.preparation), self.scope(refs), now, primaries), now
        )

    def _hold(self, attempt: Attempt) -> None:
        self.observer.in_hand = attempt.case.id
        super()._hold(attempt)

    def _conclude(self, attempt: Attempt) -> None:
        self.observer.in_hand = ""
        super()._conclude(attempt)

    async def fire(self, changes: Mapping[str, Any] | None = None) -> None:
        """Only the staff's steps are ours to fire."""
        if self._open_attempt and self._open_attempt.needs == "staff":
            await super().fire()

    async def _tidy(self) -> None:
        """The application's orders are its own to cancel."""

    def _watch(self, attempt: Attempt) -> None:
        """No wait for a reply times out: the application may try again, and takes as long as it takes."""
        if attempt.needs != "waiting" or attempt.judge.wake_at is not None:
            super()._watch(attempt)
