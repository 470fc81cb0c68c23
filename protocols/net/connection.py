"""One gateway's connection: socket, framer and session, with everything recorded before it takes effect."""

import asyncio
import ssl
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from protocols.dialect import Dialect
from protocols.errors import BadInputError, LineError, StorageError
from protocols.events import LINE, MESSAGE, NOTICE, REPLACED, Clock, Direction, Event
from protocols.message import Message
from protocols.net.transport import Transport, open_transport
from protocols.session import Close, Notice, Output, State
from protocols.settings import GatewaySettings

TICK_SECONDS = 0.1
FLOOD_RATE = 3000
"""Above this many incoming messages a second, the screen's work goes before the next read."""


class Connection:
    """`record` gets each batch of events, secrets masked, and raises StorageError if it cannot keep them."""

    def __init__(
        self,
        name: str,
        dialect: Dialect,
        settings: GatewaySettings,
        record: Callable[[list[Event]], None],
        clock: Clock,
        pace: float = 1.0,
    ) -> None:
        self.name, self.dialect, self.settings = name, dialect, settings
        self.session = dialect.protocol.session(dialect, settings, pace)
        self.address = settings.addresses[0]
        """Where we are connected, or last were."""
        self.last_reason = ""
        """Why the line last closed."""
        self.save: Callable[[dict[str, Any]], None] = lambda snapshot: None
        """Gets the session's snapshot whenever it may have changed, and before bytes leave."""
        self._record, self._clock, self._pace = record, clock, pace
        self._wire: Transport | None = None
        self._incoming, self._outgoing = dialect.codec.framer(), dialect.codec.framer()
        self._timer: asyncio.TimerHandle | None = None
        self.was_up = False
        """Whether the present connection, or the last one, got as far as a logon."""
        self._lost = False
        self._changed = asyncio.Event()
        self._rate = 0.0
        """Incoming messages, fading with each tick, so about those of the last second."""

    @property
    def state(self) -> State:
        return self.session.state

    @property
    def up(self) -> bool:
        return self.session.state is State.UP

    async def connect(self, addresses: list[str] | None = None) -> None:
        """Try each address by the venue's policy, the primary first."""
        self.drop(REPLACED)
        policy, failures = self.dialect.protocol.reconnect, dict[str, str]()
        for address in addresses or self.session.route(self.address):
            for _ in range(policy.tries):
                if failures:
                    await asyncio.sleep(policy.seconds_apart * self._pace)
                wire = Transport(
                    self._received, lambda reason: self._close(Close(reason, "venue", orderly=False))
                )
                try:
                    await open_transport(wire, address, self.settings)
                    if self._lost:
                        await wire.check_alive(address)
                except LineError as error:
                    failures[address] = str(error)
                    self._line("unreachable", address=address, reason=str(error))
                    if isinstance(error.__cause__, ssl.SSLError):
                        break  # a certificate does not mend itself
                else:
                    self._opened(wire, address)
                    return
        raise LineError(f"Cannot connect to {self.name}. {'. '.join(failures.values())}.")

    def _opened(self, wire: Transport, address: str) -> None:
        self._wire, self.address, self.was_up = wire, address, False
        self._incoming, self._outgoing = self.dialect.codec.framer(), self.dialect.codec.framer()
        self.session.opened(self._clock())
        self._line("connected", address=address)
        self._tick()
        wire.start()

    async def logon(
        self, fields: Mapping[str, Any] | None = None, addresses: list[str] | None = None
    ) -> None:
        """Connect if need be, and send the logon. `settled` waits for the answer."""
        if self.state is not State.CONNECTED:
            await self.connect(addresses)
        if self._wire is None:
            raise LineError(f"{self.name} closed before the logon: {self.last_reason}.")
        try:
            self.session.logon(fields or {}, self._clock())
        except BadInputError:
            self.drop("the logon could not be built")
            raise
        self._flush()

    async def settled(self) -> None:
        """Wait until a logon or logout has had its outcome. The session's own time-outs bound this."""
        while self.state in (State.LOGGING_ON, State.LOGGING_OFF):
            self._changed.clear()
            await self._changed.wait()

    def logout(self) -> None:
        if self.up:
            self.session.logout(self._clock())
            self._flush()
        else:
            self.drop()

    def drop(self, reason: str = "dropped by the tester") -> None:
        self._close(Close(reason))

    def send(self, name: str, fields: Mapping[str, Any]) -> None:
        self.send_all(name, [fields])

    def send_all(self, name: str, batch: Iterable[Mapping[str, Any]]) -> None:
        """Several messages of one type, recorded and written together."""
        if not self.up:
            raise LineError(f"{self.name} is not logged on. {self.last_reason}".strip())
        try:
            for fields in batch:
                self.session.send(name, fields, self._clock())
        finally:
            self._flush()

    def send_raw(self, raw: bytes) -> None:
        """Put bytes on the wire as they are, past the session."""
        if self._wire is None:
            raise LineError(f"{self.name} is not connected.")
        framer = self.dialect.codec.framer()
        self._record(self._events("out", framer.feed(raw) + framer.finish()))
        self._wire.write(raw)

    def set_sequence(self, next_out: int | None = None, next_in: int | None = None) -> None:
        before = self.session.sequence() or (0, 0)
        self.session.set_sequence(next_out, next_in)
        moved = [now - was for now, was in zip(self.session.sequence() or before, before, strict=True)]
        self.save(self.session.snapshot())
        numbers = {"outgoing": next_out, "incoming": next_in}
        text = " ".join(f"Next {side} number set to {n}." for side, n in numbers.items() if n is not None)
        self._record([Event(NOTICE, self._clock(), self.name, data={"text": text, "moved": moved})])

    def _events(self, direction: Direction, messages: list[Message]) -> list[Event]:
        now, masked = self._clock(), self.dialect.codec.masked
        return [Event(MESSAGE, now, self.name, direction, masked(message)) for message in messages]

    def _notices(self, outputs: list[Output]) -> list[Event]:
        notices = (output for output in outputs if isinstance(output, Notice))
        return [Event(NOTICE, self._clock(), self.name, data={"text": each.text}) for each in notices]

    def _received(self, data: bytes) -> None:
        messages = self._incoming.feed(data)
        if self.settings.transport == "udp":
            messages += self._incoming.finish()
        try:
            self._record(self._events("in", messages))
            now = self._clock()
            for message in messages:
                self.session.receive(message, now)
            self._flush()
        except StorageError as error:
            self._close(Close(str(error), orderly=False))
        self._rate += len(messages)
        if self._rate > FLOOD_RATE and self._wire and self.settings.transport != "udp":
            self._wire.give_way()

    def _tick(self) -> None:
        self._rate *= 1 - TICK_SECONDS
        self._timer = asyncio.get_running_loop().call_later(TICK_SECONDS, self._tick)
        self.session.tick(self._clock())
        if self.session.outputs or self.up != self.was_up:
            try:
                self._flush()
            except StorageError as error:
                self._close(Close(str(error), orderly=False))

    def _flush(self) -> None:
        outputs = self.session.drain()
        data = b"".join(output for output in outputs if isinstance(output, bytes))
        events = self._notices(outputs)
        if self.up and not self.was_up:
            self.was_up, self.last_reason = True, ""
            self._line("up", address=self.address)
        self.save(self.session.snapshot())
        if events or data:
            self._record(events + self._events("out", self._outgoing.feed(data)))
        if data and self._wire:
            self._wire.write(data)
        for output in outputs:
            if isinstance(output, Close):
                self._close(output)

    def _close(self, close: Close) -> None:
        wire, self._wire = self._wire, None
        if wire is None:
            return
        wire.close()
        if self._timer:
            self._timer.cancel()
        orderly = close.orderly or self.state is State.LOGGING_OFF or self.session.may_be_closed
        self._lost = not orderly and close.by == "venue"
        self.session.closed()
        notices = self._notices(self.session.drain())
        self.last_reason = (self.session.refusal if close.by == "venue" else None) or close.reason
        try:
            self._record(self._events("in", self._incoming.finish()) + notices)
            self._line("closed", address=self.address, by=close.by, orderly=orderly, reason=self.last_reason)
        except StorageError as error:
            self.last_reason = str(error)
            self._changed.set()

    def _line(self, state: str, **data: object) -> None:
        self._changed.set()
        self._record([Event(LINE, self._clock(), self.name, data={"state": state, **data})])
