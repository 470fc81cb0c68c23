"""`host`: certdesk as the venue, with a run for each client. `host_venues` has the side that serves them."""

import asyncio
import time
from collections.abc import AsyncIterator, Callable, Mapping, Sequence
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import tomlkit

from checklists.api.desk import run_header
from checklists.api.host_process import ENDED, VenueProcess
from checklists.api.host_profiles import (
    built_in_profile,
    client_folder,
    for_client,
    is_loopback,
    main_gateway,
)
from checklists.api.host_venues import TOKEN, Served, VenuePlan, Venues
from checklists.cases.model import Case, Checklist
from checklists.cases.scope import in_scope
from checklists.journal.recorder import Recorder
from checklists.journal.store import Journal
from checklists.monitor.connection_sheet import connection_sheet, quickfix_settings
from checklists.monitor.host_runner import Copies, HostRunner, unattended_cases
from checklists.paths import data_folder
from checklists.profile.model import Profile, SimulatorSettings, profile_from
from protocols.errors import BadInputError, StorageError
from protocols.events import NOTICE, Clock
from protocols.net.proxy import Copy, Route
from protocols.util.config_files import write_whole
from simulator.hosting.listener import LOOPBACK

SHEET, QUICKFIX_SETTINGS, PROFILE = "connection-sheet.txt", "quickfix.cfg", "profile.toml"
MAX_CLIENTS = 100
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
    tls: Path | None = None
    """The venue's certificate and key, in one PEM file."""
    client_ca: Path | None = None
    rate_limit: int = 0
    pace: float | None = None
    lively: bool = False
    fresh: bool = False
    """Forget the sequence numbers and open orders of earlier sittings."""
    unattended: bool = False
    """The runs set out to do only the cases that need nothing of the client's operator."""
    case_ids: Sequence[str] = ()
    own_process: bool = False
    """Serve the clients from a second process, which goes by the system's clock."""


class ClientsVenue:
    """One client's venue as its run and its staff see it, in whichever process it is served."""

    def __init__(self, venues: Venues | VenueProcess, client: int) -> None:
        self._venues, self._client = venues, client
        self.copies = Copies()
        self.held: dict[str, dict[str, Any]] = {}
        """By gateway, the latest of what `held_requests` says. Empty until requests are first held."""

    async def act(self, action: str, arguments: Mapping[str, Any] | None = None) -> dict[str, Any]:
        return await self._venues.act(self._client, action, arguments or {})

    def expect_connection(self, expected: bool) -> None:
        self._venues.expect_connection(self._client, expected)

    async def flush(self) -> None:
        await self._venues.flush()


@dataclass
class Client:
    name: str
    runner: HostRunner
    exchange: ClientsVenue
    served: Served
    unattended_cases: list[Case]
    files: dict[str, Path]
    """What was written for it, by SHEET, QUICKFIX_SETTINGS and PROFILE."""

    @property
    def remarks(self) -> list[str]:
        """What its staff should know at the start."""
        return self.served.remarks


@dataclass
class Host:
    checklist: Checklist
    clients: list[Client] = field(default_factory=list)
    on_notice: list[Callable[[str], None]] = field(default_factory=list)
    """Told what belongs to no client's run, such as a stranger's logon."""
    _told: set[str] = field(default_factory=set)
    serving: AsyncExitStack = field(default_factory=AsyncExitStack)
    venues: list[ClientsVenue] = field(default_factory=list)
    """Each client's. They are there before the runs, so that no traffic is missed."""
    ended: asyncio.Event = field(default_factory=asyncio.Event)
    """Set once no client is served, as when the venues' process has been killed."""

    async def stop(self) -> None:
        """Close the connections and finish the runs, which stay open to be read."""
        await self.serving.aclose()

    def copied(self, client: int, copy: Copy) -> None:
        self.venues[client].copies.add(copy)

    def held(self, client: int, by_gateway: dict[str, dict[str, Any]]) -> None:
        self.venues[client].held = by_gateway

    def end_traffic(self, trouble: str = "") -> None:
        self.ended.set()
        for venue in self.venues:
            venue.copies.end(trouble)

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
    plan = VenuePlan(
        checklist.simulator,
        wanted,
        [client_folder(data_folder() / "hosting", checklist, name) for name in names],
        ports_from_profiles=bool(profiles) and not options.first_port,
        listen=options.listen,
        first_port=options.first_port,
        tls=options.tls,
        client_ca=options.client_ca,
        pace=options.pace,
        lively=options.lively,
        fresh=options.fresh,
    )
    host = Host(checklist)
    async with AsyncExitStack() as stack:
        venues: Venues | VenueProcess = (
            await VenueProcess.open(host, on_end=lambda: host.end_traffic(ENDED))
            if options.own_process
            else Venues(host, clock)
        )
        stack.push_async_callback(venues.close)
        host.venues = [ClientsVenue(venues, client) for client in range(len(wanted))]
        # Every venue starts before any run is made, so that a port in use leaves no empty runs behind.
        served = await venues.start(plan)
        following: list[asyncio.Task[None]] = []
        host.serving.push_async_callback(_stop, host, venues, following)
        try:
            for client in range(len(wanted)):
                host.clients.append(opened := _open_run(host, stack, plan, served[client], options, clock))
                following.append(asyncio.create_task(opened.runner.follow(opened.exchange.copies)))
            yield host
        finally:
            await host.stop()


async def _stop(host: Host, venues: Venues | VenueProcess, following: list[asyncio.Task[None]]) -> None:
    try:
        await venues.hang_up()
    finally:
        host.end_traffic()
        await asyncio.gather(*following)


def _open_run(
    host: Host, stack: AsyncExitStack, plan: VenuePlan, served: Served, options: HostOptions, clock: Clock
) -> Client:
    """For the next client that has none."""
    checklist, given, venue = host.checklist, plan.profiles[len(host.clients)], host.venues[len(host.clients)]
    data = {**served.profile_data, "checklist": checklist.id}
    for name, table in data["gateways"].items() if plan.ports_from_profiles else ():
        del table["addresses"][len(given.gateways[name].addresses) :]  # the rest change each time
    profile = profile_from(data, checklist)
    files = _write_files(host, served, data, profile, options)
    profile.simulator = SimulatorSettings(control=served.control_address, pace=served.pace)
    profile.path = given.path
    cases = [checklist.case(name) for name in dict.fromkeys(options.case_ids)]
    cases = cases or in_scope(checklist, profile.scope)
    automatic = unattended_cases(checklist, profile, cases)
    if options.unattended and (not automatic or (options.case_ids and automatic != cases)):
        which = next((case.id for case in cases if options.case_ids and case not in automatic), "Every case")
        raise BadInputError(
            f"{which} of {checklist.id} needs the client's operator, so it cannot run unattended."
        )
    header = run_header(checklist, profile, clock(), automatic if options.unattended else cases, mode="host")
    header.firm = profile.firm or main_gateway(given).user
    header.software_name, header.software_version = profile.software_name, profile.software_version
    recorder = Recorder(stack.enter_context(Journal.create(header)), clock)
    routes = [
        Route(name, [*profile.gateways[name].addresses[site:], address][0], profile.gateways[name])
        for name, addresses in served.addresses.items()
        for site, address in enumerate(addresses)
    ]
    runner = HostRunner(checklist, profile, recorder, routes, venue, options.rate_limit)
    runner.addresses = {name: profile.gateways[name].addresses for name in served.addresses}
    stack.push_async_callback(runner.close)
    for text in served.remarks:
        recorder.add(NOTICE, text=text)
    return Client(main_gateway(given).user, runner, venue, served, automatic, files)


def _write_files(
    host: Host, served: Served, data: dict[str, Any], profile: Profile, options: HostOptions
) -> dict[str, Path]:
    folder = own = served.folder
    if options.sheet_folder:
        folder = options.sheet_folder if len(host.venues) == 1 else options.sheet_folder / own.name
    files = {SHEET: folder / SHEET, PROFILE: own / PROFILE}
    if written := options.write_profile:
        files[PROFILE] = written.with_stem(f"{written.stem}-{own.name}") if host.clients else written
    write_whole(files[SHEET], connection_sheet(host.checklist, profile))
    if settings := quickfix_settings(host.checklist, profile):
        write_whole(files.setdefault(QUICKFIX_SETTINGS, folder / QUICKFIX_SETTINGS), settings)
    if is_loopback(options.listen):  # a profile that has the control port must be wholly on this machine
        token = str((own / TOKEN).resolve())
        control = {"control": served.control_address, "token_file": token, "pace": served.pace}
        data = {**data, "simulator": control}
    write_whole(files[PROFILE], tomlkit.dumps(data))
    return files
