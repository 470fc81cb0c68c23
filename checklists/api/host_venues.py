"""The venue's side of `host`: a simulator for each client, behind addresses that they share.

So a halt, a dropped connection or any other provocation reaches one client only, and the staff's actions need
not say which. Nothing here knows of a run. It can therefore have a process of its own (`host_process`).
"""

import secrets
import ssl
import tempfile
from collections.abc import Callable, Mapping, Sequence
from contextlib import AsyncExitStack
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any, Protocol

from checklists.api.host_profiles import clients_view, gateway_tls, main_gateway, unheeded_keys, with_password
from checklists.private_files import private_folder
from checklists.profile.model import DEFAULT_PACE, Profile
from protocols.errors import StorageError
from protocols.events import Clock
from protocols.fix.quickfix_session import require_quickfix
from protocols.net.proxy import FIRM, VENUE, Copy
from protocols.settings import split_address
from simulator.connection import Activity, Connection
from simulator.control import write_token
from simulator.exchange import build_exchange
from simulator.fix.acceptor import FixGateway
from simulator.gateway import Gateway
from simulator.hosting.listener import Listener, logon_values, server_context
from simulator.hosting.store import StoreInUseError, VenueStore

TOKEN = "token"
_MOST_UNCLAIMED = 200  # reads from a connection that has not said whose it is


@dataclass(frozen=True)
class VenuePlan:
    """What to serve. The fields that `HostOptions` has too mean the same."""

    simulator: str
    profiles: Sequence[Profile]
    folders: Sequence[Path]
    """Where each client's numbers and orders are kept."""
    ports_from_profiles: bool
    listen: str
    first_port: int
    tls: Path | None
    client_ca: Path | None
    pace: float | None
    lively: bool
    fresh: bool


@dataclass(frozen=True)
class Served:
    """One client's venue, once it listens."""

    folder: Path
    profile_data: dict[str, Any]
    """A profile with which the client reaches it."""
    addresses: dict[str, list[str]]
    """By gateway. A copy's `route` is its address's place among all of these."""
    control_address: str
    pace: float
    actions: list[dict[str, Any]]
    """What the staff can do."""
    users: set[str]
    remarks: list[str]


class Audience(Protocol):
    """Who is told what happens. `client` is a place among the plan's profiles."""

    def copied(self, client: int, copy: Copy) -> None: ...

    def held(self, client: int, by_gateway: dict[str, dict[str, Any]]) -> None:
        """What `held_requests` now says, with only the oldest request."""

    def notify(self, text: str) -> None:
        """What belongs to no client's run, such as a stranger's logon."""


class Venues:
    def __init__(self, audience: Audience, clock: Clock) -> None:
        self._audience, self._clock = audience, clock
        self._venues: list[_Venue] = []
        self._stack = AsyncExitStack()

    async def start(self, plan: VenuePlan) -> list[Served]:
        addresses = _Addresses(plan, self._audience.notify)
        self._venues = [_Venue(plan, at, self._audience, self._clock) for at in range(len(plan.profiles))]
        return [await venue.start(self._stack, addresses) for venue in self._venues]

    async def act(self, client: int, action: str, arguments: Mapping[str, Any]) -> dict[str, Any]:
        return await self._venues[client].exchange.act(action, arguments)

    def expect_connection(self, client: int, expected: bool) -> None:
        """While one is expected, any connection counts as the client's, whatever ids it gives."""
        self._venues[client].expects_connection = expected

    async def flush(self) -> None:
        """Return once the audience has been told all that has happened, which here is at once."""

    async def hang_up(self) -> None:
        for venue in self._venues:
            for gateway in venue.exchange.gateways.values():
                gateway.close()

    async def close(self) -> None:
        await self._stack.aclose()


class _Addresses:
    """Gateways share a listener where a logon can tell them apart."""

    def __init__(self, plan: VenuePlan, on_stranger: Callable[[str], None]) -> None:
        self._plan, self._on_stranger = plan, on_stranger
        self.tls = server_context(plan.tls, plan.client_ca)
        self._listeners: dict[object, tuple[Listener, list[Gateway]]] = {}
        self._ports = count(plan.first_port)

    def assign(self, gateway: Gateway, written: Sequence[str], tls: ssl.SSLContext | None) -> None:
        given = [split_address(address)[1] for address in written]
        ports = given if self._plan.ports_from_profiles else []
        for site in range(gateway.sites):
            port = ports[site] if site < len(ports) and ports[site] not in ports[:site] else 0
            key: object = port or (gateway.name, site)
            if key in self._listeners and not self._can_share(gateway, tls, *self._listeners[key]):
                key, port = object(), 0
            if key not in self._listeners:
                port = next(self._ports) if self._plan.first_port else port
                self._listeners[key] = Listener(self._plan.listen, port, tls), []
            listener, gateways = self._listeners[key]
            listener.on_stranger = self._on_stranger
            gateway.listeners.append(listener)
            gateways.append(gateway)

    @staticmethod
    def _can_share(gateway: Gateway, tls: object, listener: Listener, others: list[Gateway]) -> bool:
        alike = bool(tls) == bool(listener.tls) and all(
            other.protocol == gateway.protocol for other in others
        )
        distinct = all(other.settings() != gateway.settings() for other in others)
        return alike and distinct and gateway.dictionary.with_role("logon", "firm") is not None


class _Venue:
    """One client's simulator, with its store and a tap on its connections."""

    def __init__(self, plan: VenuePlan, client: int, audience: Audience, clock: Clock) -> None:
        self._plan, self._client, self._audience, self._clock = plan, client, audience, clock
        self._profile = profile = plan.profiles[client]
        self._folder = plan.folders[client]
        self.exchange = build_exchange(
            plan.simulator,
            clock,
            plan.pace or (profile.simulator.pace if profile.simulator else DEFAULT_PACE),
            secrets.randbits(31),
            {name: profile.overrides(name) for name in profile.gateways},
            plan.lively,
            profile.model_dump(include={"values", "instruments"}),
        )
        self.exchange.provocations.on_held_change = self._tell_held
        self.expects_connection = False
        served = self.exchange.gateways
        self._gateways = {name: served[name] for name in profile.gateways if name in served}
        places = [(name, site) for name, one in self._gateways.items() for site in range(one.sites)]
        self._routes = {place: route for route, place in enumerate(places)}
        self._remarks: list[str] = []
        self._connections: dict[Connection, int] = {}
        self._unclaimed: dict[Connection, list[Copy]] = {}
        self._numbers = count(1)

    async def start(self, stack: AsyncExitStack, addresses: _Addresses) -> Served:
        for name, gateway in self._gateways.items():
            if isinstance(gateway, FixGateway):
                require_quickfix()  # now, so that the first logon does not wait for it to load
            place = f"{self._profile.path or 'the profile'}: gateways.{name}"
            settings = with_password(self._profile.gateways[name], place)
            gateway.adopt(settings)
            gateway.tap = self._tap
            addresses.assign(gateway, settings.addresses, addresses.tls or gateway_tls(settings, place))
            if keys := unheeded_keys(settings, gateway.settings()):
                self._remarks.append(f"{name} keeps the simulator's own {', '.join(keys)}. See the sheet.")
        self._open_store(stack)
        exchange = self.exchange
        stack.push_async_callback(exchange.close)
        await exchange.start(token=write_token(self._folder / TOKEN))
        return Served(
            self._folder,
            clients_view(self._profile, exchange, list(self._gateways), own_tls=bool(addresses.tls)),
            {name: gateway.addresses for name, gateway in self._gateways.items()},
            exchange.control_address,
            exchange.context.pace,
            exchange.actions()["actions"],
            {user.name for gateway in exchange.gateways.values() for user in gateway.users.values()},
            self._remarks,
        )

    def _open_store(self, stack: AsyncExitStack) -> None:
        try:
            private_folder(self._folder)
            self._store = VenueStore(self._folder / "venue.sqlite", self.exchange, fresh=self._plan.fresh)
        except OSError as error:
            raise StorageError(f"Cannot make {self._folder}: {error.strerror}.") from None
        except StoreInUseError:
            name = main_gateway(self._profile).user
            self._remarks.append(f"Another certdesk is hosting {name}, so this one keeps nothing.")
            self._folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="certdesk-host-")))
            self._store = VenueStore(self._folder / "venue.sqlite", self.exchange)
        stack.callback(self._store.close)
        self._store.on_failure = self._audience.notify
        if (orders := self._store.restored) is not None:
            kept = f"Open orders and quoted prices: {orders}."
            self._remarks.append(f"Going on from the last sitting's numbers. {kept} --fresh starts anew.")

    def _tell_held(self) -> None:
        show = self.exchange.provocations.held_requests
        self._audience.held(self._client, {name: show(name, limit=1) for name in self._gateways})

    def _tap(self, connection: Connection, activity: Activity, data: bytes) -> None:
        if activity == "sent":
            self._store.save()
        else:
            self._store.save_soon()
        if activity == "connected":
            self._connections[connection], self._unclaimed[connection] = next(self._numbers), []
        route = self._routes[connection.gateway.name, connection.site]
        side = VENUE if activity in ("sent", "closed by venue") else FIRM
        copy = Copy(route, self._connections[connection], side, self._clock(), "data", data)
        if activity == "connected":
            copy = copy._replace(kind="connected")
        elif connection.closed:
            del self._connections[connection]
            copy = copy._replace(kind="closed", note="closed", cause=connection.close_reason)
        if connection in self._unclaimed:
            self._sift(connection, copy)
        else:
            self._audience.copied(self._client, copy)

    def _sift(self, connection: Connection, copy: Copy) -> None:
        """A connection joins the run once it is known to be the client's. Anybody can open one."""
        copies, gateway = self._unclaimed[connection], connection.gateway
        if len(copies) < _MOST_UNCLAIMED or connection.closed:
            copies.append(copy)
        answered = copy.side == VENUE or connection.closed
        received = b"".join(one.data for one in copies if one.side == FIRM) if answered else b""
        named = received and gateway.recognises(logon_values(gateway.framer().feed(received)))
        if named or not connection.idle or self.expects_connection:
            for one in self._unclaimed.pop(connection):
                self._audience.copied(self._client, one)
        elif connection.closed:
            del self._unclaimed[connection]
            if received:
                cause = connection.close_reason or "it sent no logon of a client's"
                address = gateway.addresses[connection.site]
                self._audience.notify(f"Refused a connection to {address}: {cause}.")
