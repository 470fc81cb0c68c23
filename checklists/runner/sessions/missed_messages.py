"""Fetching what a venue sent while a connection was down, on protocols whose logon does not bring it."""

import asyncio
from contextlib import suppress

from checklists.journal.recorder import Recorder
from checklists.runner.sessions.manager import Gateways
from checklists.runner.sessions.unacknowledged import report_unanswered
from protocols.blotter.rules import Request
from protocols.errors import CertdeskError, LineError
from protocols.events import NOTICE, ConnectionEvent, Event
from protocols.message import Message
from protocols.net.connection import Connection

QUIET_SECONDS = 30.0
TRIES = 3


class CatchUp:
    """The protocol's rules say what to ask for. This does the asking."""

    def __init__(self, gateways: Gateways, recorder: Recorder) -> None:
        self._gateways, self._recorder = gateways, recorder
        self._lost_at: dict[str, int] = {}
        """The gateways that may have missed something, each with the last event before its loss."""
        self._tasks: dict[str, asyncio.Task[None]] = {}
        self._reports: dict[str, asyncio.Task[None]] = {}

    def fall_behind(self, gateway: str) -> None:
        self._lost_at[gateway] = self._recorder.journal.count
        if report := self._reports.pop(gateway, None):
            report.cancel()

    def start(self, gateway: str) -> None:
        connection, task = self._gateways.connections[gateway], self._tasks.get(gateway)
        if gateway in self._lost_at and connection.up and (task is None or task.done()):
            self._tasks[gateway] = asyncio.create_task(self._run(connection))

    def stop(self) -> None:
        """What is not finished is still owed."""
        for tasks in (self._tasks, self._reports):
            while tasks:
                tasks.popitem()[1].cancel()

    async def finished(self) -> None:
        if self._tasks:
            await asyncio.wait(self._tasks.values())

    async def _run(self, connection: Connection) -> None:
        failures = 0
        while connection.name in self._lost_at and connection.up:
            lost_at = self._lost_at.pop(connection.name)  # a loss meanwhile puts it back
            try:
                await self._fetch(connection)
            except CertdeskError as error:
                failures += isinstance(error, LineError)
                if isinstance(error, LineError) and failures < TRIES:
                    self._lost_at.setdefault(connection.name, lost_at)
                    await asyncio.sleep(connection.dialect.protocol.reconnect.seconds_apart)
                else:
                    self._notify(
                        connection,
                        f"Missed messages were not fetched, so the blotters may be behind. {error}",
                    )
            else:
                if connection.name not in self._lost_at:  # a task of its own, so that no case waits for it
                    report = report_unanswered(connection, self._recorder, lost_at)
                    self._reports[connection.name] = asyncio.create_task(report)

    async def _fetch(self, connection: Connection) -> None:
        await self._recorder.caught_up()
        requests = connection.dialect.rules.catch_up(self._recorder.blotter)
        if (request := next(requests, None)) is None:
            return
        channel = self._channel(connection, request)
        self._notify(connection, "Asking for what the venue sent while the line was down.")
        if borrowed := not channel.up:
            await self._gateways.logon(channel.name)
            await channel.settled()
            if not channel.up:
                raise CertdeskError(channel.last_reason)  # a refused logon is not repeated
        try:
            with suppress(StopIteration):
                while True:
                    request = requests.send(await self._ask(channel, request))
        finally:
            if borrowed:
                channel.logout()
        await channel.settled()

    def _channel(self, connection: Connection, request: Request) -> Connection:
        if not request.protocol:
            return connection
        for other in self._gateways.connections.values():
            if other.dialect.name == request.protocol:
                return other
        raise CertdeskError(f"The profile has no gateway for {request.protocol}.")

    async def _ask(self, channel: Connection, request: Request) -> list[Message]:
        arrived, answers = asyncio.Queue[Event](), list[Message]()

        def on_events(events: list[Event]) -> None:
            for event in events:
                if event.gateway == channel.name and (
                    event.direction == "in" or isinstance(event, ConnectionEvent)
                ):
                    arrived.put_nowait(event)

        dictionary = channel.dialect.dictionary
        self._recorder.listeners.append(on_events)
        try:
            channel.send(request.message, request.fields)
            async with asyncio.timeout(QUIET_SECONDS) as quiet:
                while message := (await arrived.get()).message:
                    answers.append(message)
                    if request.ended_by(message):
                        return answers
                    if not dictionary.role(message):
                        quiet.reschedule(asyncio.get_running_loop().time() + QUIET_SECONDS)
        except TimeoutError:
            raise CertdeskError(f"{request.message} got no full answer in {QUIET_SECONDS:g} s.") from None
        finally:
            self._recorder.listeners.remove(on_events)
        raise LineError(f"{channel.name} closed: {channel.last_reason}.")

    def _notify(self, connection: Connection, text: str) -> None:
        with suppress(CertdeskError):
            self._recorder.add(NOTICE, connection.name, text=text)
