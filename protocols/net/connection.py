"""One gateway's connection: socket, framer and session, with everything recorded before it takes effect."""

import asyncio
import ssl
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeAlias

from protocols.admission import ADMITTED, Admission, AdmissionStatus, refused
from protocols.dialect import Dialect
from protocols.errors import CertdeskError, LineError, StorageError
from protocols.events import LINE, MESSAGE, NOTICE, REPLACED, Clock, Direction, Event
from protocols.message import Message
from protocols.net.transport import Transport, open_transport
from protocols.session import Close, Notice, Output, State
from protocols.settings import GatewaySettings

TICK_SECONDS = 0.1
FLOOD_RATE = 3000
"""Above this many incoming messages a second, the screen's work goes before the next read."""


Record: TypeAlias = Callable[[list[Event]], None]


class Connection:
    """`record` gets each batch of events, and raises StorageError if it cannot keep them."""

    def __init__(
        self,
        name: str,
        dialect: Dialect,
        settings: GatewaySettings,
        record: Record,
        clock: Clock,
        pace: float = 1.0,
    ) -> None:
        self.name, self.dialect, self.settings = name, dialect, settings
        self.session = dialect.protocol.session(dialect, settings, pace)
        self.address = settings.addresses[0]
        """Where we are connected, or last were."""
        self.last_reason = ""
        """Why the connection last closed."""
        self.save: Callable[[dict[str, Any]], None] = lambda snapshot: None
        """Gets the session's snapshot whenever it may have changed, and before bytes leave."""
        self.record_incoming: Callable[[list[Event], Record], None] = self._admit_and_record
        """Gets what arrives, with the call that admits it. A journal stores the bytes first."""
        self.mask: Callable[[str], str] = lambda text: text
        """Hides the passwords in a text that may quote the venue."""
        self.was_up = False
        """Whether the present connection, or the last one, got as far as a logon."""
        self._record, self._clock, self._pace = record, clock, pace
        self._transport: Transport | None = None
        self._incoming, self._outgoing = dialect.codec.framer(), dialect.codec.framer()
        self._held: dict[int, tuple[Message, int]] = {}
        """By its id, each message that waits for a gap to close, with its number in the journal."""
        self._timer: asyncio.TimerHandle | None = None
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
        route = self.session.route(self.address)
        for address in addresses or route:
            for _ in range(policy.tries):
                if failures:
                    await asyncio.sleep(policy.seconds_apart * self._pace)
                transport = Transport(self._received, self._venue_hung_up)
                try:
                    await open_transport(transport, address, self.settings)
                    if self._lost:
                        await transport.check_alive(address)
                except LineError as error:
                    failures[address] = str(error)
                    self._changed_to("unreachable", address=address, reason=str(error))
                    if isinstance(error.__cause__, ssl.SSLError):
                        break  # a certificate does not mend itself
                else:
                    self._opened(transport, address)
                    return
        raise LineError(f"Cannot connect to {self.name}. {'. '.join(failures.values())}.")

    def _opened(self, transport: Transport, address: str) -> None:
        self._transport, self.address, self.was_up = transport, address, False
        self._incoming, self._outgoing = self.dialect.codec.framer(), self.dialect.codec.framer()
        self.session.opened(self._clock())
        try:
            self._changed_to("connected", address=address)
        except StorageError as error:
            self._close(Close(str(error), orderly=False))
            raise
        self._tick()
        transport.start()

    async def logon(
        self, fields: Mapping[str, Any] | None = None, addresses: list[str] | None = None
    ) -> None:
        """Connect if need be, and send the logon. `settled` waits for the answer."""
        if self.state is not State.CONNECTED:
            await self.connect(addresses)
        if self._transport is None:
            raise LineError(f"{self.name} closed before the logon: {self.last_reason}.")
        try:
            self.session.logon(fields or {}, self._clock())
            self._flush()
        except CertdeskError:
            self.session.state = State.CONNECTED
            self.drop("the logon could not be sent")
            raise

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
        if self._transport is None:
            raise LineError(f"{self.name} is not connected.")
        framer = self.dialect.codec.framer()
        self._record(self._events("out", framer.feed(raw) + framer.finish()))
        self._transport.write(raw)

    def set_sequence(self, next_out: int | None = None, next_in: int | None = None) -> None:
        if self.state is State.DOWN:
            self.session.check_day(self._clock())  # or the next connection would undo this
        before = self.session.sequence() or (0, 0)
        self.session.set_sequence(next_out, next_in)
        moved = [now - was for now, was in zip(self.session.sequence() or before, before, strict=True)]
        numbers = {"outgoing": next_out, "incoming": next_in}
        text = " ".join(f"Next {side} number set to {n}." for side, n in numbers.items() if n is not None)
        notice = Event(NOTICE, self._clock(), self.name, data={"text": text, "moved": moved})
        notice.admission = self._with_released(ADMITTED)
        self.save(self.session.snapshot())
        self._record([notice])
        self._flush()

    def _events(self, direction: Direction, messages: list[Message]) -> list[Event]:
        now = self._clock()
        return [Event(MESSAGE, now, self.name, direction, message) for message in messages]

    def _notices(self, outputs: list[Output]) -> list[Event]:
        notices = (output for output in outputs if isinstance(output, Notice))
        data = (
            {"text": each.text, "trouble": True} if each.trouble else {"text": each.text} for each in notices
        )
        return [Event(NOTICE, self._clock(), self.name, data=each) for each in data]

    def _received(self, data: bytes) -> None:
        messages = self._incoming.feed(data)
        if self.settings.transport == "udp":
            messages += self._incoming.finish()
        try:
            self.record_incoming(self._events("in", messages), lambda events: self._admit(events, messages))
            self._flush()
        except StorageError as error:
            self._close(Close(str(error), orderly=False))
        self._rate += len(messages)
        if self._rate > FLOOD_RATE and self._transport and self.settings.transport != "udp":
            self._transport.pace(len(data), len(messages))

    def _admit_and_record(self, events: list[Event], admit: Record) -> None:
        admit(events)
        self._record(events)

    def _admit(self, events: list[Event], messages: list[Message]) -> None:
        """The events' own messages are masked by now, so the session gets those that were read."""
        session = self.session
        for event, message in zip(events, messages, strict=True):
            admission = session.receive(message, event.time)
            if admission.status is AdmissionStatus.HELD:
                self._held[id(message)] = message, event.number
            event.admission = self._with_released(admission) if session.released else admission

    def _with_released(self, admission: Admission) -> Admission:
        released, self.session.released = self.session.released, []
        numbers = tuple(self._held.pop(id(message))[1] for message in released)
        return replace(admission, released=numbers) if numbers else admission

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
        """Messages are recorded before they leave, and kept for a resend only once they have left."""
        outputs = self.session.drain()
        data = b"".join(output for output in outputs if isinstance(output, bytes))
        try:
            if self.up and not self.was_up:
                self.was_up, self.last_reason = True, ""
                self._changed_to("up", address=self.address)
            self.save(self.session.snapshot())
            self._record(self._notices(outputs) + self._events("out", self._outgoing.feed(data)))
        except StorageError:
            if data:
                self.session.take_back()
                self._save_if_possible()
            raise
        self.session.confirm_sent()
        if data and self._transport:
            self._transport.write(data)
            self._save_if_possible()
        for output in outputs:
            if isinstance(output, Close):
                self._close(output)

    def _save_if_possible(self) -> None:
        """The snapshot before is safe to go on from: at worst, it brings a gap fill."""
        with suppress(StorageError):
            self.save(self.session.snapshot())

    def _venue_hung_up(self, reason: str) -> None:
        self._close(Close(reason, "venue", orderly=False))

    def _close(self, close: Close) -> None:
        transport, self._transport = self._transport, None
        if transport is None:
            return
        transport.close()
        if self._timer:
            self._timer.cancel()
        orderly = close.orderly or self.state is State.LOGGING_OFF or self.session.may_be_closed
        self._lost = not orderly
        self.session.closed()
        self._held.clear()
        outputs = self.session.drain()
        if any(isinstance(output, bytes) for output in outputs):
            self.session.take_back()
        self.last_reason = self.mask((self.session.refusal if close.by == "venue" else None) or close.reason)
        cut_short = self._events("in", self._incoming.finish())
        for event in cut_short:
            event.admission = refused("garbled: the connection ended inside it")
        try:
            self._record(cut_short + self._notices(outputs))
            self._changed_to(
                "closed", address=self.address, by=close.by, orderly=orderly, reason=self.last_reason
            )
        except StorageError as error:
            self.last_reason = str(error)
            self._changed.set()

    def _changed_to(self, state: str, **data: object) -> None:
        self._changed.set()
        self._record([Event(LINE, self._clock(), self.name, data={"state": state, **data})])
