"""A gateway in any protocol: its addresses, its users, and the faults that staff can cause.

A binary gateway sets `protocol` and implements `receive` (calling `admit` for a good logon),
`on_report` and `settings`. If it numbers its messages, it also overrides `encode`, `sequence` and
`set_sequence`, and `series` and `restore_session` so that `host` keeps the numbers. For FIX,
subclass `simulator.fix.acceptor.FixGateway`.
"""

import asyncio
import ssl
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, ClassVar, NamedTuple, TypeAlias

from protocols.codec import Framer
from protocols.dialect import load_dialect
from protocols.dictionary.model import Role
from protocols.errors import BadInputError, LineError
from protocols.message import Message
from protocols.settings import GatewaySettings
from simulator.connection import Connection, Tap
from simulator.hosting.listener import Listener
from simulator.market import Market
from simulator.model import RefusedError, User

REPEATABLE_MESSAGES = 100
KEPT_MESSAGES = 1000
"""Of a series that the protocol lets a venue cut short, those that can still be had after a restart."""

Outgoing: TypeAlias = tuple[str, Mapping[str, Any]]


class Request(NamedTuple):
    """A business message from the firm, and the call that would handle it."""

    connection: Connection
    message: Message
    handle: Callable[[], None]


class Series(NamedTuple):
    """A run of numbered messages that the firm can ask for again."""

    last: int
    kept: int = 0
    """How many of the latest outlive a restart; 0 is all."""


class SavedSeries(NamedTuple):
    last: int
    messages: dict[int, Any]
    """By number and in order, as they were given to `on_numbered`."""


class Gateway(ABC):
    protocol: ClassVar[str]
    """The dialect's name, such as lse.fix."""
    sites: ClassVar[int] = 2
    """How many addresses it listens on."""
    logon_seconds: ClassVar[float] = 60.0
    """How long a connection may wait before it logs on; 0 for ever."""
    queues_while_logged_off: ClassVar[bool] = True
    """Whether `send` keeps messages for the next logon. If not, they only go through `encode`."""
    numbers_session_messages: ClassVar[bool] = False
    """If so, a request cannot wait in front of the session, and `receive` must pass it to `deliver`."""

    def __init__(self, name: str, market: Market, users: Sequence[User]) -> None:
        """`name` is the gateway's in the profile, which logs on as the first of `users`."""
        self.name, self.market, self.context = name, market, market.context
        self.dialect = load_dialect(self.protocol, self.context.overrides.get(name))
        self.dictionary = self.dialect.dictionary
        self.user = users[0]
        self.users = {user.name: user for user in users}
        self.connections: list[Connection] = []
        self.online: dict[User, Connection] = {}
        self.backlog: dict[User, list[Outgoing]] = {user: [] for user in users}
        self.per_second = 0
        """The throttle that `Connection.over_limit` applies; 0 is none."""
        self.to_lose = 0
        """How many of the next business messages vanish on the way."""
        self.silent = False
        self.bytes_read = 0
        self.listeners: list[Listener] = []
        """One for each site. Those that are not given before `start` are on free loopback ports."""
        self.tap: Tap = lambda connection, activity, data: None
        self.intercept: Callable[[Request], None] | None = None
        """Gets each request in place of its handler, while the staff reply by hand."""
        self.garble: Callable[[bytes], bytes] | None = None
        """Spoils the next message that is written."""
        self.logons_to_refuse = 0
        self.takes_any_number = False
        """Whether the next logon sets the number that is expected in."""
        self.on_numbered: Callable[[str, int, bytes | Outgoing], None] = lambda series, number, message: None
        """The gateway calls it with each message of its `series`, whether or not that can leave."""
        self.last_sent: dict[User, bytes] = {}
        """Each user's latest business message."""
        self._recent = {user: deque[Outgoing](maxlen=REPEATABLE_MESSAGES) for user in users}
        self._failed: set[int] = set()
        self._stopping = False
        self._silence: asyncio.TimerHandle | None = None
        market.listeners.append(self.on_report)

    # What a venue implements or overrides.

    @abstractmethod
    def receive(self, connection: Connection, message: Message) -> None:
        """Every frame from the firm, unreadable ones included."""

    @abstractmethod
    def on_report(self, report: object) -> None:
        """Everything that the market publishes, about anybody. `serves` tells whose it is."""

    @abstractmethod
    def settings(self) -> dict[str, Any]:
        """The profile's keys for `self.user`, other than the addresses."""

    def adopt(self, settings: GatewaySettings) -> None:
        """Take the ids and the password of a profile's gateway for `self.user`: the reverse of `settings`."""
        self.user.name = settings.user or self.user.name
        self.user.password = settings.password.get_secret_value() if settings.password else ""
        self.users = {user.name: user for user in self.users.values()}

    def encode(self, user: User, name: str, fields: Mapping[str, Any]) -> bytes:
        """A numbered protocol adds its header here, and keeps the message for replay."""
        return self.dialect.codec.encode(name, fields)

    def sequence(self) -> dict[str, Any]:
        """What the firm's `Session.restore` needs to be in step with `self.user`'s session."""
        return {}

    def set_sequence(self, next_in: int | None, next_out: int | None) -> None:
        """The numbers as the gateway sees them: in is from the firm."""
        raise BadInputError(f"{self.name} has no sequence numbers to set.")

    def encoded(self, user: User, raw: bytes) -> None:  # noqa: B027
        """`send` has made a business message."""

    def series(self) -> dict[str, Series]:
        """What is numbered for `self.user`, under names of the gateway's choosing."""
        return {}

    def saved_session(self) -> dict[str, Any]:
        """What else of `self.user`'s session must outlive a restart, as data for JSON."""
        return {}

    def restore_session(self, saved: Mapping[str, Any], series: Mapping[str, SavedSeries]) -> None:  # noqa: B027
        """Take those two up again. A file of an earlier release may lack any key."""

    def opened(self, connection: Connection) -> None:  # noqa: B027
        """A socket was accepted."""

    def refuse(self, user: User, message: Message, refusal: RefusedError) -> None:
        """Reject any request, if the protocol has a message for that."""
        raise BadInputError(f"A {message.name} cannot be rejected by hand here. Accept it instead.")

    def on_held(self, user: User, message: Message) -> None:  # noqa: B027
        """The staff are holding a request. A venue that has pending states reports one here."""

    def closed(self, connection: Connection) -> None:
        self.release(connection)

    def tick(self, connection: Connection, now: float) -> None:
        if connection.user is None and 0 < self.logon_seconds < now - connection.opened_at:
            connection.close(f"no logon came in {self.logon_seconds:g} s")
        elif 0 < connection.heartbeat_timeout < now - connection.last_received:
            self.log_out(connection, "No heartbeat")
        elif 0 < connection.heartbeat_seconds <= now - connection.last_sent:
            self.send_role(connection, "heartbeat")

    def log_out(self, connection: Connection, reason: str) -> None:
        """End a session from the venue's side. Override to say why on the wire."""
        self.send_role(connection, "logout")
        connection.close()

    def suspend(self, user: User) -> None:
        user.suspended = True
        if user in self.online:
            self.log_out(self.online[user], "User suspended")

    def fail_over(self) -> None:
        """The site in use dies without a word. It listens again once somebody has logged on at another."""
        if self.sites < 2:
            raise BadInputError(f"{self.name} has no second address to fail over to.")
        site = self.online[self.user].site if self.user in self.online else 0
        self._revive()
        self._failed.add(site)
        self.stop_site(site)

    # What a venue calls.

    def deliver(self, connection: Connection, message: Message, handle: Callable[[], None]) -> None:
        """Handle a request now, unless the staff reply by hand."""
        if self.intercept:
            self.intercept(Request(connection, message, handle))
        else:
            handle()

    def serves(self, user: User) -> bool:
        return user in self.backlog

    def admit(self, connection: Connection, user: User) -> None:
        """Count a user as logged on. Answer the logon, then call `send_backlog`."""
        connection.user, self.online[user] = user, connection
        self._revive()

    def release(self, connection: Connection) -> None:
        """Count the connection's user as logged off, which may cancel its orders."""
        user = connection.user
        if user and self.online.get(user) is connection:
            del self.online[user]
            if not self._stopping:
                self.market.disconnected(user)

    def send(self, user: User, name: str, fields: Mapping[str, Any]) -> None:
        """Send a business message, which is subject to queueing, loss and repeats."""
        connection = self.online.get(user)
        if connection is None and self.queues_while_logged_off:
            self.backlog[user].append((name, fields))
            return
        raw = self.last_sent[user] = self.encode(user, name, fields)
        self._recent[user].append((name, fields))
        self.encoded(user, raw)
        if connection and self.to_lose:
            self.to_lose -= 1
        elif connection:
            connection.write(raw)

    def latest(self, user: User) -> Outgoing | None:
        """The last business message that was sent to a user, or kept for it."""
        return next((messages[-1] for messages in (self.backlog[user], self._recent[user]) if messages), None)

    def send_backlog(self, user: User) -> None:
        waiting, self.backlog[user] = self.backlog[user], []
        for name, fields in waiting:
            self.send(user, name, fields)

    def repeat(self, user: User, count: int, marks: Mapping[str, Any] | None = None) -> None:
        """Send the last business messages again as new ones, with `marks` added, such as PossResend."""
        for name, fields in list(self._recent[user])[-count:] if count else ():
            self.send(user, name, {**fields, **(marks or {})})

    def reply(self, connection: Connection, name: str, fields: Mapping[str, Any]) -> None:
        """Send a session message on this connection, logged on or not, past `encode`."""
        connection.write(self.dialect.codec.encode(name, fields))

    def send_role(self, connection: Connection, role: Role, fields: Mapping[str, Any] | None = None) -> None:
        if spec := self.dictionary.with_role(role, "venue"):
            self.reply(connection, spec.name, fields or {})

    def go_silent(self, seconds: float) -> None:
        """Hold everything back, and stop the timers, for real seconds. The sockets stay open."""

        def speak() -> None:
            self.silent = False
            for connection in self.connections:
                connection.flush()

        if self._silence:
            self._silence.cancel()
        self.silent, self._silence = True, self.context.later(seconds, speak)

    def cut_line(self) -> None:
        for connection in list(self.connections):
            connection.close()

    # What listeners and connections call.

    def framer(self) -> Framer:
        return self.dialect.codec.framer()

    def recognises(self, values: set[str]) -> int:
        """How many of this gateway's ids are among a logon's values; 0 if no user's is."""
        ids = {value for key, value in self.settings().items() if key != "password" and type(value) is str}
        return 0 if values.isdisjoint(self.users) else len(values & {*ids, *self.users})

    def accept(self, listener: Listener, transport: asyncio.Transport, data: bytes) -> Connection:
        """Take over a socket, from which `data` has been read already."""
        connection = Connection(self, self.listeners.index(listener))
        transport.set_protocol(connection)
        connection.connection_made(transport)
        if data:
            connection.data_received(data)
        return connection

    def take(self, connection: Connection, message: Message) -> None:
        """`receive`, unless the staff have stepped in."""
        logon = connection.user is None and self.dictionary.role(message) == "logon"
        if logon and self.takes_any_number and self.user not in self.online:
            self.takes_any_number = False
            with suppress(BadInputError):
                self.set_sequence(self.dictionary.roles.read(message).number("msg_seq_num") or None, None)
        if logon and self.logons_to_refuse:
            self.logons_to_refuse -= 1
            suspended, self.user.suspended = self.user.suspended, True
            self.receive(connection, message)
            self.user.suspended = suspended
        elif self.intercept and not self.numbers_session_messages and self._is_request(connection, message):
            self.deliver(connection, message, partial(self.receive, connection, message))
        else:
            self.receive(connection, message)

    def _is_request(self, connection: Connection, message: Message) -> bool:
        return bool(connection.user) and not message.problem and self.dictionary.role(message) is None

    # Listening.

    @property
    def addresses(self) -> list[str]:
        return [listener.address for listener in self.listeners]

    async def start(self, tls: ssl.SSLContext | None = None) -> None:
        self.listeners += [Listener(tls=tls) for _ in range(self.sites - len(self.listeners))]
        for site in range(self.sites):
            await self.start_site(site)

    async def start_site(self, site: int) -> None:
        """Listen on a site's address, which stays the same after a stop."""
        await self.listeners[site].serve(self)

    def stop_site(self, site: int) -> None:
        """Cut a site's connections and refuse new ones."""
        self.listeners[site].stop_serving(self)
        for connection in [connection for connection in self.connections if connection.site == site]:
            connection.close()

    def _revive(self) -> None:
        async def listen_again(site: int) -> None:
            with suppress(LineError):  # another program has taken the port, so the site stays down
                await self.start_site(site)

        while self._failed:
            self.context.spawn(listen_again(self._failed.pop()))

    def close(self) -> None:
        """The firm has not gone away, so nothing is cancelled on disconnect."""
        self._stopping = True
        for connection in list(self.connections):
            connection.abort()
        for listener in self.listeners:
            listener.stop_serving(self)
