"""`host`: certdesk as the venue, with a run for each client.

Each client has a simulator of its own behind the shared addresses. So a halt, a dropped connection or any
other provocation reaches one client only, and the staff's actions need not say which.
"""

import asyncio
import secrets
import ssl
import tempfile
import time
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import Any

import tomlkit

from checklists.api.desk import run_header
from checklists.api.host_profiles import (
    built_in_profile,
    client_folder,
    clients_view,
    for_client,
    is_loopback,
    main_gateway,
    server_context,
    unheeded_keys,
    with_password,
)
from checklists.cases.model import Case, Checklist
from checklists.cases.scope import in_scope
from checklists.journal.recorder import Recorder
from checklists.journal.store import Journal
from checklists.monitor.connection_sheet import connection_sheet, quickfix_settings
from checklists.monitor.host_runner import HostRunner, unattended_cases
from checklists.paths import data_folder
from checklists.private_files import private_folder
from checklists.profile.model import DEFAULT_PACE, Profile, SimulatorSettings, profile_from
from protocols.dialect import is_fix
from protocols.errors import BadInputError, StorageError
from protocols.events import NOTICE, Clock
from protocols.fix.quickfix_session import require_quickfix
from protocols.net.proxy import FIRM, VENUE, Copy, Route
from protocols.settings import split_address
from protocols.util.config_files import write_whole
from simulator.connection import Activity, Connection
from simulator.control import write_token
from simulator.exchange import Exchange, build_exchange
from simulator.gateway import Gateway
from simulator.hosting.listener import LOOPBACK, Listener, logon_values
from simulator.hosting.store import StoreInUseError, VenueStore

SHEET, QUICKFIX_SETTINGS, PROFILE = "connection-sheet.txt", "quickfix.cfg", "profile.toml"
MAX_CLIENTS = 100
_MOST_UNCLAIMED = 200  # reads from a connection that has not said whose it is
_MOST_NOTICES = 100


@dataclass(frozen=True)
class HostOptions:
    listen: str = LOOPBACK
    first_port: int = 0
    """The addresses take ports from this one up. With 0, a profile's own ports, or else any that are free."""
    client_ids: Sequence[str] = ()
    """Clients that differ from the first profile only in their id. They take its place."""
    write_profile: Path | None = None
    sheet_folder: Path | None = None
    tls: ssl.SSLContext | None = None
    rate_limit: int = 0
    pace: float | None = None
    lively: bool = False
    fresh: bool = False
    """Forget the sequence numbers and open orders of earlier sittings."""
    unattended: bool = False
    """The runs set out to do only the cases that need nothing of the client's operator."""
    case_ids: Sequence[str] = ()


@dataclass
class Client:
    name: str
    runner: HostRunner
    exchange: Exchange
    unattended_cases: list[Case]
    files: dict[str, Path]
    """What was written for it, by SHEET, QUICKFIX_SETTINGS and PROFILE."""
    remarks: list[str]
    """What its staff should know at the start."""


@dataclass
class Host:
    checklist: Checklist
    clients: list[Client] = field(default_factory=list)
    on_notice: list[Callable[[str], None]] = field(default_factory=list)
    """Told what belongs to no client's run, such as a stranger's logon."""
    _told: set[str] = field(default_factory=set)
    serving: AsyncExitStack = field(default_factory=AsyncExitStack)

    async def stop(self) -> None:
        """Close the connections and finish the runs, which stay open to be read."""
        await self.serving.aclose()

    def notify(self, text: str) -> None:
        """A program that is refused tries again and again, so each text is told once."""
        if text in self._told or len(self._told) >= _MOST_NOTICES:
            return
        self._told.add(text)
        if len(self.clients) == 1:  # a stranger is then most likely that client, with a wrong id
            with suppress(StorageError):
                self.clients[0].runner.recorder.add(NOTICE, text=text, trouble=True)
        for listener in list(self.on_notice):
            listener(text)


@asynccontextmanager
async def open_host(
    checklist: Checklist, profiles: Sequence[Profile], options: HostOptions, clock: Clock = time.time
) -> AsyncIterator[Host]:
    """Each profile is one client's. With none, the simulator's own ids serve."""
    if not checklist.simulator:
        raise BadInputError(f"{checklist.id} names no simulator, so certdesk cannot be its venue.")
    target = options.write_profile and options.write_profile.resolve()
    if target and target in (profile.path for profile in profiles):
        raise BadInputError(
            f"{options.write_profile} is the profile that is being hosted. Write to another file."
        )
    first, *others = profiles or [built_in_profile(checklist)]
    wanted = [*([for_client(first, name) for name in options.client_ids] or [first]), *others]
    names = [main_gateway(profile).user for profile in wanted]
    if twice := [name for name in names if names.count(name) > 1]:
        raise BadInputError(f"Two clients have the id {twice[0]}. Each needs its own.")
    if len(wanted) > MAX_CLIENTS:
        raise BadInputError(f"One host takes at most {MAX_CLIENTS} clients.")
    if any(is_fix(checklist.gateways[name].protocol) for name in first.gateways):
        require_quickfix()  # now, so that the first logon does not wait for it to load
    host = Host(checklist)
    addresses = _Addresses(options, host.notify, from_profiles=bool(profiles))
    async with AsyncExitStack() as stack:
        # Every venue starts before any run is made, so that a port in use leaves no empty runs behind.
        venues = [_Venue(host, profile, options, clock) for profile in wanted]
        for venue in venues:
            await venue.start(stack, addresses)
        try:
            for venue in venues:
                host.clients.append(venue.open_run(stack, alone=len(venues) == 1))
            yield host
        finally:
            await host.stop()


class _Addresses:
    """Gateways share a listener where a logon can tell them apart."""

    def __init__(self, options: HostOptions, on_stranger: Callable[[str], None], from_profiles: bool) -> None:
        self._options, self._on_stranger = options, on_stranger
        self.from_profiles = from_profiles and not options.first_port
        self._listeners: dict[object, tuple[Listener, list[Gateway]]] = {}
        self._ports = count(options.first_port)

    def assign(self, gateway: Gateway, written: Sequence[str], tls: ssl.SSLContext | None) -> None:
        given = [split_address(address)[1] for address in written]
        ports = given if self.from_profiles else []
        for site in range(gateway.sites):
            port = ports[site] if site < len(ports) and ports[site] not in ports[:site] else 0
            key: object = port or (gateway.name, site)
            if key in self._listeners and not self._can_share(gateway, tls, *self._listeners[key]):
                key, port = object(), 0
            if key not in self._listeners:
                port = next(self._ports) if self._options.first_port else port
                self._listeners[key] = Listener(self._options.listen, port, tls), []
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
    """One client's simulator, and the way from its sockets to that client's run."""

    def __init__(self, host: Host, profile: Profile, options: HostOptions, clock: Clock) -> None:
        self._host, self._profile, self._options, self._clock = host, profile, options, clock
        self._name = main_gateway(profile).user
        self._folder = client_folder(data_folder() / "hosting", host.checklist, self._name)
        self._pace = options.pace or (profile.simulator.pace if profile.simulator else DEFAULT_PACE)
        self._exchange = build_exchange(
            host.checklist.simulator,
            clock,
            self._pace,
            secrets.randbits(31),
            {name: profile.overrides(name) for name in profile.gateways},
            options.lively,
            profile.model_dump(include={"values", "instruments"}),
        )
        self._gateways = [name for name in profile.gateways if name in self._exchange.gateways]
        self._remarks: list[str] = []
        self._connections: dict[Connection, int] = {}
        self._unclaimed: dict[Connection, list[Copy]] = {}
        self._numbers = count(1)
        self._routes: dict[tuple[str, int], int] = {}

    async def start(self, stack: AsyncExitStack, addresses: _Addresses) -> None:
        self._addresses = addresses
        for name in self._gateways:
            gateway, place = (
                self._exchange.gateways[name],
                f"{self._profile.path or 'the profile'}: gateways.{name}",
            )
            settings = with_password(self._profile.gateways[name], place)
            gateway.adopt(settings)
            addresses.assign(
                gateway, settings.addresses, self._options.tls or server_context(settings, place)
            )
            if keys := unheeded_keys(settings, gateway.settings()):
                self._remarks.append(f"{name} keeps the simulator's own {', '.join(keys)}. See the sheet.")
        self._open_store(stack)
        stack.push_async_callback(self._exchange.close)
        await self._exchange.start(token=write_token(self._folder / "token"))

    def _open_store(self, stack: AsyncExitStack) -> None:
        try:
            private_folder(self._folder)
            self._store = VenueStore(self._folder / "venue.sqlite", self._exchange, fresh=self._options.fresh)
        except OSError as error:
            raise StorageError(f"Cannot make {self._folder}: {error.strerror}.") from None
        except StoreInUseError:
            self._remarks.append(f"Another certdesk is hosting {self._name}, so this one keeps nothing.")
            self._folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="certdesk-host-")))
            self._store = VenueStore(self._folder / "venue.sqlite", self._exchange)
        stack.callback(self._store.close)
        self._store.on_failure = self._host.notify
        if (orders := self._store.restored) is not None:
            self._remarks.append(
                f"Going on from the last sitting's numbers. Open orders: {orders}. --fresh starts anew."
            )

    def open_run(self, stack: AsyncExitStack, *, alone: bool) -> Client:
        checklist, options = self._host.checklist, self._options
        data = clients_view(self._profile, self._exchange, self._gateways, own_tls=bool(options.tls))
        data["checklist"] = checklist.id
        for name, table in data["gateways"].items() if self._addresses.from_profiles else ():
            del table["addresses"][len(self._profile.gateways[name].addresses) :]  # the rest change each time
        profile = profile_from(data, checklist)
        files = self._write_files(data, profile, alone)
        profile.simulator = SimulatorSettings(control=self._exchange.control_address, pace=self._pace)
        profile.path = self._profile.path
        cases = [checklist.case(name) for name in dict.fromkeys(options.case_ids)] or in_scope(
            checklist, profile.scope
        )
        automatic = unattended_cases(checklist, profile, cases)
        if options.unattended and (not automatic or (options.case_ids and automatic != cases)):
            which = next(
                (case.id for case in cases if options.case_ids and case not in automatic), "Every case"
            )
            raise BadInputError(
                f"{which} of {checklist.id} needs the client's operator, so it cannot run unattended."
            )
        header = run_header(
            checklist, profile, self._clock(), automatic if options.unattended else cases, mode="host"
        )
        header.firm = profile.firm or self._name
        header.software_name, header.software_version = profile.software_name, profile.software_version
        recorder = Recorder(stack.enter_context(Journal.create(header)), self._clock)
        routes: list[Route] = []
        for name in self._gateways:
            self._exchange.gateways[name].tap = self._tap
            for site, address in enumerate(self._exchange.gateways[name].addresses):
                self._routes[name, site] = len(routes)
                settings = profile.gateways[name]
                routes.append(Route(name, [*settings.addresses[site:], address][0], settings))
        runner = self._runner = HostRunner(
            checklist, profile, recorder, routes, self._exchange, options.rate_limit
        )
        runner.addresses = {name: profile.gateways[name].addresses for name in self._gateways}
        stack.push_async_callback(runner.close)
        self._host.serving.push_async_callback(self._stop, asyncio.create_task(runner.follow(runner.copies)))
        for text in self._remarks:
            recorder.add(NOTICE, text=text)
        return Client(self._name, runner, self._exchange, automatic, files, self._remarks)

    def _write_files(self, data: dict[str, Any], profile: Profile, alone: bool) -> dict[str, Path]:
        checklist, options = self._host.checklist, self._options
        folder = self._folder
        if options.sheet_folder:
            folder = options.sheet_folder if alone else options.sheet_folder / self._folder.name
        files = {SHEET: folder / SHEET, PROFILE: self._folder / PROFILE}
        if written := options.write_profile:
            first = not self._host.clients
            files[PROFILE] = written if first else written.with_stem(f"{written.stem}-{self._folder.name}")
        write_whole(files[SHEET], connection_sheet(checklist, profile))
        if settings := quickfix_settings(checklist, profile):
            write_whole(files.setdefault(QUICKFIX_SETTINGS, folder / QUICKFIX_SETTINGS), settings)
        if is_loopback(options.listen):  # a profile that has the control port must be wholly on this machine
            token = str((self._folder / "token").resolve())
            control = {"control": self._exchange.control_address, "token_file": token, "pace": self._pace}
            data = {**data, "simulator": control}
        write_whole(files[PROFILE], tomlkit.dumps(data))
        return files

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
            self._runner.copies.add(copy)

    def _sift(self, connection: Connection, copy: Copy) -> None:
        """A connection joins the run once it is known to be the client's. Anybody can open one."""
        copies, gateway = self._unclaimed[connection], connection.gateway
        if len(copies) < _MOST_UNCLAIMED or connection.closed:
            copies.append(copy)
        answered = copy.side == VENUE or connection.closed
        received = b"".join(one.data for one in copies if one.side == FIRM) if answered else b""
        named = received and gateway.recognises(logon_values(gateway.framer().feed(received)))
        if named or not connection.idle or self._runner.awaits_connection:
            for one in self._unclaimed.pop(connection):
                self._runner.copies.add(one)
        elif connection.closed:
            del self._unclaimed[connection]
            if received:
                cause = connection.close_reason or "it sent no logon of a client's"
                self._host.notify(f"Refused a connection to {gateway.addresses[connection.site]}: {cause}.")

    async def _stop(self, following: asyncio.Task[None]) -> None:
        for gateway in self._exchange.gateways.values():
            gateway.close()
        self._runner.copies.end()
        await following
