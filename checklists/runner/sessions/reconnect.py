"""Deciding when a lost connection is to be made again, and when to catch up on what it missed."""

from collections.abc import Callable, Iterable, Sequence

from checklists.cases.model import Step
from checklists.journal.recorder import Recorder
from checklists.runner.sessions.manager import Gateways
from checklists.runner.sessions.missed_messages import CatchUp
from protocols.events import ConnectionEvent, Event


class Recovery:
    """It acts only when `attended`, and leaves alone a gateway that the `steps_to_come` see to themselves."""

    def __init__(
        self,
        gateways: Gateways,
        recorder: Recorder,
        steps_to_come: Callable[[], Sequence[Step]],
        *,
        attended: bool,
    ) -> None:
        self._gateways, self._recorder, self._steps_to_come = gateways, recorder, steps_to_come
        self._recoverable = {
            name
            for name, connection in gateways.connections.items()
            if attended and connection.dialect.protocol.reconnect.after_drop
        }
        self._catch_up = CatchUp(gateways, recorder)
        recorder.listeners.append(self._on_events)

    def resume(self, logged_on: Iterable[str]) -> None:
        """A reopened run may have missed something anywhere. It logs on again where it was logged on."""
        for gateway in self._recoverable:
            self._catch_up.fall_behind(gateway)
        for gateway in self._gateways.connections.keys() & logged_on:
            self._gateways.reconnect(gateway, at_once=True)

    async def stand_back(self) -> None:
        """Finish what is under way and start no logon, for a case's plan has its own."""
        await self._catch_up.finished()
        for connection in self._gateways.connections.values():
            self._gateways.stop_reconnecting(connection.name)
            await connection.settled()

    def carry_on(self) -> None:
        """Catch up wherever that had to wait for a case."""
        for gateway in self._gateways.connections:
            self._catch_up.start(gateway)

    def close(self) -> None:
        self._catch_up.stop()
        self._recorder.listeners.remove(self._on_events)

    def _on_events(self, events: list[Event]) -> None:
        for event in events:
            if not isinstance(event, ConnectionEvent) or self._has_session_step(event.gateway):
                continue
            if event.state == "closed":
                self._closed(event)
            else:
                self._catch_up.start(event.gateway)

    def _has_session_step(self, gateway: str) -> bool:
        return any(step.session and step.session.gateway == gateway for step in self._steps_to_come())

    def _closed(self, event: ConnectionEvent) -> None:
        gateway = event.gateway
        foreseen = any(step.expects_close(gateway) for step in self._steps_to_come()[:1])
        if gateway in self._recoverable and self._gateways.connections[gateway].was_up and not foreseen:
            self._catch_up.fall_behind(gateway)
            if not event.orderly and not self._recorder.failure:
                self._gateways.reconnect(gateway)
