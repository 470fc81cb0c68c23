"""A gateway in any protocol: its loopback listeners, its users, and the faults that staff can cause.

A binary gateway sets `protocol` and implements `receive` (calling `admit` for a good logon),
`on_report` and `settings`. If it numbers its messages, it also overrides `encode`, `sequence` and
`set_sequence`. For FIX, subclass `simulator.fix.acceptor.FixGateway`.
"""

import asyncio
import ssl
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, ClassVar, TypeAlias

from protocols.dialect import load_dialect
from protocols.dictionary.model import Role
from protocols.errors import BadInputError
from protocols.message import Message
from simulator.connection import Connection
from simulator.market import Market
from simulator.model import User

LOOPBACK = "127.0.0.1"
REPEATABLE_MESSAGES = 100

Outgoing: TypeAlias = tuple[str, Mapping[str, Any]]


class Gateway(ABC):
    protocol: ClassVar[str]
    """The dialect's name, such as lse.fix."""
    sites: ClassVar[int] = 2
    """How many addresses it listens on."""
    logon_seconds: ClassVar[float] = 60.0
    """How long a connection may wait before it logs on; 0 for ever."""
    queues_while_logged_off: ClassVar[bool] = True
    """Whether `send` keeps messages for the next logon. If not, they only go through `encode`."""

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
        self._recent = {user: deque[Outgoing](maxlen=REPEATABLE_MESSAGES) for user in users}
        self._servers: dict[int, asyncio.Server] = {}
        self._ports = [0] * self.sites
        self._failed: set[int] = set()
        self._tls: ssl.SSLContext | None = None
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

    def encode(self, user: User, name: str, fields: Mapping[str, Any]) -> bytes:
        """A numbered protocol adds its header here, and keeps the message for replay."""
        return self.dialect.codec.encode(name, fields)

    def sequence(self) -> dict[str, Any]:
        """What the firm's `Session.restore` needs to be in step with `self.user`'s session."""
        return {}

    def set_sequence(self, next_in: int | None, next_out: int | None) -> None:
        """The numbers as the gateway sees them: in is from the firm."""
        raise BadInputError(f"{self.name} has no sequence numbers to set.")

    def opened(self, connection: Connection) -> None:  # noqa: B027
        """A socket was accepted."""

    def closed(self, connection: Connection) -> None:
        self.release(connection)

    def tick(self, connection: Connection, now: float) -> None:
        if connection.user is None and 0 < self.logon_seconds < now - connection.opened_at:
            connection.close()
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
            self.market.disconnected(user)

    def send(self, user: User, name: str, fields: Mapping[str, Any]) -> None:
        """Send a business message, which is subject to queueing, loss and repeats."""
        connection = self.online.get(user)
        if connection is None and self.queues_while_logged_off:
            self.backlog[user].append((name, fields))
            return
        raw = self.encode(user, name, fields)
        self._recent[user].append((name, fields))
        if connection and self.to_lose:
            self.to_lose -= 1
        elif connection:
            connection.write(raw)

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

    @property
    def addresses(self) -> list[str]:
        return [f"{LOOPBACK}:{port}" for port in self._ports]

    async def start(self, tls: ssl.SSLContext | None = None) -> None:
        self._tls = tls
        for site in range(self.sites):
            await self.start_site(site)

    async def start_site(self, site: int) -> None:
        """Listen on a site's address, which stays the same after a stop."""
        if site not in self._servers:
            self._servers[site] = server = await asyncio.get_running_loop().create_server(
                lambda: Connection(self, site), LOOPBACK, self._ports[site], ssl=self._tls
            )
            self._ports[site] = server.sockets[0].getsockname()[1]

    def stop_site(self, site: int) -> None:
        """Cut a site's connections and refuse new ones."""
        if server := self._servers.pop(site, None):
            server.close()
        for connection in [connection for connection in self.connections if connection.site == site]:
            connection.close()

    def _revive(self) -> None:
        async def listen_again(site: int) -> None:
            with suppress(OSError):  # another program has taken the port, so the site stays down
                await self.start_site(site)

        while self._failed:
            self.context.spawn(listen_again(self._failed.pop()))

    def close(self) -> None:
        for connection in list(self.connections):
            connection.abort()
        for site in range(self.sites):
            self.stop_site(site)
