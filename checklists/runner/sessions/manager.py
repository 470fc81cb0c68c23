"""A profile's gateways: logging on with the right password and numbers, and guarding what is sent."""

import asyncio
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

from checklists.cases.model import Checklist
from checklists.journal.recorder import Recorder
from checklists.profile.model import Profile
from checklists.runner.market_ops import MarketOpsClient
from checklists.runner.sessions.passwords import Passwords
from checklists.runner.sessions.seqnum_store import SequenceStore, session_key
from protocols.errors import BadInputError, CertdeskError, LineError, StorageError
from protocols.events import NOTICE, REPLACED, ConnectionEvent, Event
from protocols.message import Message, to_decimal, to_text, walk
from protocols.net.connection import Connection
from protocols.session import State

CLOSING_SECONDS = 0.5
RESET_FIELD = "ResetSeqNumFlag"


class UnconfirmedVenueError(CertdeskError):
    """An order was about to go to a real venue that nobody has confirmed to be a test environment."""


class Gateways:
    def __init__(
        self, checklist: Checklist, profile: Profile, recorder: Recorder, sequences: SequenceStore | None
    ) -> None:
        self._profile, self._recorder, self._sequences = profile, recorder, sequences
        self._trades = bool(checklist.cancel)
        self.passwords = Passwords(checklist, profile, lasting=sequences is not None)
        self.passwords.on_known = recorder.secrets.add
        self.test_environment = profile.rehearsal
        """Set once the tester has confirmed that orders reach no live market."""
        self.storage_failure = ""
        """Why something was last not sent or not read. It stays, though a smaller write may yet succeed."""
        self.connections = {
            name: Connection(
                name,
                recorder.journal.dialects[name],
                settings,
                self._watched(recorder.record),
                recorder.clock,
                profile.pace,
            )
            for name, settings in profile.gateways.items()
        }
        for connection in self.connections.values():
            connection.record_incoming = self._watched(recorder.record)
            connection.mask = recorder.secrets.mask_text
        self._keys = {
            name: session_key(name, connection.dialect.name, connection.settings.user, profile.place(name))
            for name, connection in self.connections.items()
        }
        self._logons: dict[str, tuple[str, str]] = {}
        """The password used and the one offered, for each logon that awaits its answer."""
        self.advice: dict[str, str] = {}
        """What to do after a gateway's last refused logon."""
        self._passwords_in_use: dict[str, str] = {}
        self._connecting = {name: asyncio.Lock() for name in self.connections}
        self._reconnecting: dict[str, asyncio.Task[None]] = {}
        recorder.listeners.append(self._on_events)

    def _watched(self, store: Callable[..., None]) -> Callable[..., None]:
        def watched(*arguments: Any) -> None:
            try:
                store(*arguments)
            except StorageError as error:
                self.storage_failure = str(error)
                raise

        return watched

    async def restore(self, staff: MarketOpsClient | None) -> None:
        """Take up the stored sequence numbers. With none, a simulator that was used before tells its own."""
        if self._sequences is None:
            return
        for name, connection in self.connections.items():
            key = self._keys[name]
            snapshot = self._sequences.load(key)
            if snapshot is None and staff:
                with suppress(CertdeskError):  # the logon will say what is wrong
                    snapshot = await staff.act("sequence", {"gateway": name})
            connection.session.restore(snapshot or {})
            connection.save = self._watched(partial(self._sequences.save, key))

    def connection(self, gateway: str) -> Connection:
        if gateway not in self.connections:
            raise BadInputError(f"The profile has no {gateway} gateway.")
        return self.connections[gateway]

    def addresses(self, gateway: str, which: str) -> list[str] | None:
        """`which` is primary, secondary, other (than the last one used), or empty for the venue's policy."""
        connection = self.connection(gateway)
        known = connection.settings.addresses
        chosen = {
            "primary": known[:1],
            "secondary": known[1:],
            "other": [a for a in known if a != connection.address],
        }
        if which and not chosen[which]:
            raise BadInputError(f"The profile gives {gateway} only one address, and this step needs two.")
        return chosen.get(which)

    async def logon(self, gateway: str, fields: Mapping[str, Any] | None = None, address: str = "") -> None:
        """Connect if need be and send the logon. `Connection.settled` waits for the answer."""
        connection = self.connection(gateway)
        self.stop_reconnecting(gateway)
        async with self._connecting[gateway]:  # two at once would leave a connection open that nobody holds
            await self._logon(connection, fields or {}, self.addresses(gateway, address))

    async def _logon(
        self, connection: Connection, fields: Mapping[str, Any], addresses: list[str] | None
    ) -> None:
        gateway, session = connection.name, connection.session
        password = await self.passwords.current(gateway) if session.needs_password else ""
        offered = str(fields.get(session.new_password_field) or "")
        if connection.state is not State.CONNECTED:
            connection.drop(REPLACED)
        try:
            self._claim(connection)
            if offered:
                if connection.state is State.DOWN:
                    await connection.connect(addresses)  # a change that cannot be sent leaves no doubt
                self.passwords.offered(gateway, offered)
            session.password = password
            own = (name for name in fields if name != session.new_password_field)
            if password and not any(connection.dialect.dictionary.field(name).secret for name in own):
                self._logons[gateway] = password, offered
            await connection.logon(fields, addresses)
        finally:
            self._release(connection)

    def can_change_password(self, gateway: str) -> bool:
        """Whether this gateway's logon can carry a new password."""
        connection = self.connection(gateway)
        logon, session = connection.dialect.dictionary.with_role("logon", "firm"), connection.session
        fields = [member.name for member in logon.fields] if logon else []
        return (
            session.needs_password
            and session.new_password_field in fields
            and gateway in self.passwords.owners()
        )

    async def logon_changing_password(self, gateway: str, address: str = "") -> None:
        """The new password is that of `new_password_env`, or is asked for twice."""
        if not self.can_change_password(gateway):
            raise BadInputError(f"The logon of {gateway} cannot change the password.")
        field = self.connection(gateway).session.new_password_field
        await self.logon(gateway, {field: await self.passwords.new(gateway)}, address)

    def _claim(self, connection: Connection) -> None:
        """Another process, such as `certdesk check`, may have used the session since this one did."""
        if self._sequences:
            self._sequences.claim(self._keys[connection.name], connection.name)
            if snapshot := self._sequences.load(self._keys[connection.name]):
                connection.session.restore(snapshot)

    def _release(self, connection: Connection) -> None:
        if self._sequences and connection.state is State.DOWN:
            self._sequences.release(self._keys[connection.name])

    def numbers(self, gateway: str) -> str:
        """The sequence numbers in words, or nothing if the protocol has none."""
        session = self.connection(gateway).session
        numbers = zip(("out", "in"), session.sequence() or (), strict=False)
        words = ", ".join(f"next {side} {number}" for side, number in numbers if number)
        over = session.schedule and "" < session.day < session.schedule.day(self._recorder.clock())
        return (
            f"{words} (of {session.day}; the next logon begins a new day)"
            if over and session.state is State.DOWN
            else words
        )

    def set_sequence(self, gateway: str, next_out: int | None, next_in: int | None) -> None:
        connection = self.connection(gateway)
        try:
            self._claim(connection)
            connection.set_sequence(next_out, next_in)
        finally:
            self._release(connection)

    def resets_at_logon(self, gateway: str) -> bool:
        """Whether a logon can ask the venue to start its numbers again too."""
        return RESET_FIELD in self.connection(gateway).dialect.dictionary.fields

    async def reset_sequence(self, gateway: str) -> None:
        """Log out and start again from 1. Where a logon can ask the venue to do likewise, send it."""
        connection = self.connection(gateway)
        self.stop_reconnecting(gateway)
        connection.logout()
        await connection.settled()
        if self.resets_at_logon(gateway):
            await self.logon(gateway, {RESET_FIELD: "Y"})
            await connection.settled()
            if not connection.up:
                raise LineError(connection.last_reason)
        else:
            self.set_sequence(
                gateway, *(1 if number else None for number in connection.session.sequence() or (1, 1))
            )

    def preview(self, gateway: str, name: str, fields: Mapping[str, Any]) -> Message:
        """The message as it would go out now, secrets masked. A field that does not fit raises here."""
        connection = self.connection(gateway)
        codec = connection.dialect.codec
        return codec.masked(codec.decode(connection.session.preview(name, fields, self._recorder.clock())))

    def check(self, gateway: str, name: str, fields: Mapping[str, Any]) -> None:
        """Raise if the message may not be sent."""
        self.check_message(gateway, self.preview(gateway, name, fields))

    def check_message(self, gateway: str, message: Message) -> None:
        dialect = self.connection(gateway).dialect
        size, limits = dialect.rules.order_size(message), self._profile.limits
        # Accepting a trade or pressing a kill switch has no size, and must not reach a live market either.
        acts = size or (self._trades and not dialect.dictionary.role(message))
        if acts and not self.test_environment:
            raise UnconfirmedVenueError(
                "This is a real venue. Confirm that it is a test environment before sending orders "
                "(for certdesk run, add --test-environment)."
            )
        if limits.max_quantity and size > limits.max_quantity:
            raise BadInputError(f"Not sent: {size:,} is over limits.max_quantity, {limits.max_quantity:,}.")
        is_price = (
            value for field, value in walk(message.fields) if dialect.dictionary.field(field).type == "price"
        )
        value = size * max((to_decimal(price) or 0 for price in is_price), default=0)
        if limits.max_value and value > limits.max_value:
            raise BadInputError(
                f"Not sent: a value of {to_text(value)} is over limits.max_value, {limits.max_value}."
            )

    def send(self, gateway: str, name: str, fields: Mapping[str, Any]) -> None:
        self.check(gateway, name, fields)
        connection = self.connection(gateway)
        if connection.up and (offered := fields.get(connection.session.new_password_field)):
            self.passwords.offered(gateway, str(offered))
        connection.send(name, fields)

    def _on_events(self, events: list[Event]) -> None:
        connection, last = self.connections.get(events[0].gateway), events[-1]
        if connection is None:
            return
        soon = asyncio.get_running_loop().call_soon
        if isinstance(last, ConnectionEvent) and last.state == "up":
            self._logons.pop(connection.name, None)
            self._password_accepted(connection)
        elif isinstance(last, ConnectionEvent) and last.state == "closed":
            self._release(connection)
            logon = self._logons.pop(connection.name, None)
            if connection.session.refusal:
                answered = last.by == "venue" and last.orderly
                self.advice[connection.name] = self._advice(connection, logon, answered=answered)
                soon(self._notice, connection.name, self.advice[connection.name])
        elif connection.up and connection.session.needs_password and last.direction == "in":
            # A session takes a changed password only after the message that grants it is recorded.
            soon(self._follow_password, connection, last)

    def _advice(self, connection: Connection, logon: tuple[str, str] | None, *, answered: bool) -> str:
        session, (used, offered) = connection.session, logon or ("", "")
        if session.advice and not offered:
            return (
                session.advice
            )  # the password was not at fault, so it is neither doubted nor asked for again
        if session.password_expired and not offered and not self.passwords.in_doubt(connection.name):
            change = (
                "If the password is newly issued or has expired, change it: certdesk check --change-password."
            )
        else:
            change = ""
        about_password = (
            self.passwords.refused(connection.name, used, offered, answered=answered) if logon else ""
        )
        return " ".join(filter(None, (session.advice, about_password, change)))

    def _password_accepted(self, connection: Connection) -> None:
        self._passwords_in_use[connection.name] = connection.session.password
        self.passwords.accepted(connection.name, connection.session.password)

    def _follow_password(self, connection: Connection, event: Event) -> None:
        if connection.up and connection.session.password != self._passwords_in_use.get(connection.name):
            self._password_accepted(connection)
        elif (
            self.passwords.in_doubt(connection.name)
            and event.message
            and connection.dialect.rules.refusal(event.message)
        ):
            self.passwords.try_first(connection.name, connection.session.password)

    def _notice(self, gateway: str, text: str) -> None:
        if text and self._on_events in self._recorder.listeners:
            with suppress(CertdeskError):
                self._recorder.add(NOTICE, gateway, text=text)

    def reconnect(self, gateway: str, *, at_once: bool = False) -> None:
        """Log on again in the background, by the venue's policy. A refused logon is not repeated."""
        self.stop_reconnecting(gateway)
        self._reconnecting[gateway] = asyncio.create_task(self._reconnect(self.connections[gateway], at_once))

    async def _reconnect(self, connection: Connection, at_once: bool) -> None:
        await asyncio.sleep(
            0 if at_once else connection.dialect.protocol.reconnect.seconds_apart * self._profile.pace
        )
        try:
            if connection.session.needs_password:
                await self.passwords.current(connection.name, patient=True)
            if connection.state is State.DOWN:
                self._recorder.add(NOTICE, connection.name, text="The line was lost. Connecting again.")
                await self.logon(connection.name)
        except CertdeskError as error:
            self._notice(connection.name, f"Gave up. {error}")

    def stop_reconnecting(self, gateway: str) -> None:
        task = self._reconnecting.get(gateway)
        if task and task is not asyncio.current_task():
            task.cancel()

    async def close(self) -> None:
        """Log out everywhere, without waiting long for a venue that does not answer."""
        for name, connection in self.connections.items():
            self.stop_reconnecting(name)
            with suppress(CertdeskError):
                connection.logout()
        with suppress(TimeoutError):
            async with asyncio.timeout(CLOSING_SECONDS):
                for connection in self.connections.values():
                    await connection.settled()
        for connection in self.connections.values():
            connection.drop("certdesk was closed")
        self._recorder.listeners.remove(self._on_events)
        if self._sequences:
            self._sequences.close()
        await self.passwords.close()
