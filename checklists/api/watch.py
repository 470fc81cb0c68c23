"""Putting a watch together: the venue or the simulator, the relay before it, and the run."""

import asyncio
import os
import sys
import time
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import tomlkit

from checklists.api.desk import run_header, simulated
from checklists.cases.model import Checklist
from checklists.journal.recorder import Recorder
from checklists.journal.store import Journal
from checklists.monitor.runner import MonitorRunner
from checklists.profile.model import DEFAULT_PACE, Profile, profile_from
from checklists.records import VERDICT, Verdict
from protocols.errors import BadInputError
from protocols.events import LINE, NOTICE, Event
from protocols.net.proxy import Relay, Route
from protocols.util.config_files import read_text, write_whole
from protocols.util.text import visible
from simulator.control import ControlClient
from tui.cli.log_output import outcome_lines
from tui.cli.serve import until_stopped

NICENESS = 10


@dataclass(frozen=True)
class WatchOptions:
    listen: str = "127.0.0.1"
    first_port: int = 0
    """The addresses take ports from this one up; 0 takes any that are free."""
    write_profile: Path | None = None
    rate_limit: int = 0
    pace: float = DEFAULT_PACE


@asynccontextmanager
async def open_watch(
    checklist: Checklist, profile: Profile | None, options: WatchOptions
) -> AsyncIterator[MonitorRunner]:
    """With no profile, the built-in simulator is the venue."""
    if profile and options.write_profile and options.write_profile.resolve() == profile.path:
        raise BadInputError(f"{options.write_profile} is the venue's own profile. Write to another file.")
    async with AsyncExitStack() as stack:
        built_in = profile is None
        if profile is None:
            data = await stack.enter_async_context(simulated(checklist, pace=options.pace))
            profile = profile_from(data, checklist)
        else:
            data = (
                tomlkit.parse(read_text(profile.path))
                if profile.path
                else profile.model_dump(mode="json", exclude_none=True)
            )
        listed = {name: profile.gateways[name] for name in data["gateways"]}
        places = [(name, address, one) for name, one in listed.items() for address in one.addresses]
        routes = [
            Route(*place, options.listen, options.first_port and options.first_port + index)
            for index, place in enumerate(places)
        ]
        header = run_header(checklist, profile, time.time(), mode="watch")
        header.software_name, header.software_version = profile.software_name, profile.software_version
        relay = await Relay.start(routes)
        stack.push_async_callback(relay.stop)
        if not built_in:  # or else this process is the venue
            _let_traffic_go_first()
        addresses: dict[str, list[str]] = {name: [] for name in listed}
        for route, address in zip(routes, relay.addresses, strict=True):
            addresses[route.gateway].append(address)
        if options.write_profile:
            write_whole(options.write_profile, _pointed_at(addresses, data, profile))
        recorder = Recorder(stack.enter_context(Journal.create(header)), time.time)
        staff = ControlClient(profile.simulator.control) if profile.simulator else None
        desk = MonitorRunner(checklist, profile, recorder, routes, staff=staff, rate_limit=options.rate_limit)
        desk.addresses = addresses
        stack.push_async_callback(desk.close)
        following = asyncio.create_task(desk.follow(relay.copies()))
        try:
            yield desk
        finally:
            await asyncio.gather(relay.stop(), following)


def _let_traffic_go_first() -> None:
    """Judging and drawing can wait for a core. The relay has started already, so it keeps its priority."""
    if sys.platform != "win32":
        with suppress(OSError):
            os.nice(NICENESS)


def _pointed_at(addresses: dict[str, list[str]], data: dict[str, Any], profile: Profile) -> str:
    """The profile again, as the application must see it. The relay speaks any TLS to the venue."""
    for name, table in data["gateways"].items():
        table["addresses"] = addresses[name]
        table.pop("tls", None)
        table.pop("interface", None)
        if overrides := profile.gateways[name].overrides:
            table["overrides"] = [str(path) for path in overrides]
    return tomlkit.dumps(data)


def address_lines(desk: MonitorRunner) -> list[str]:
    width = max(map(len, desk.addresses))
    lines = []
    for name, addresses in desk.addresses.items():
        settings = desk.profile.gateways[name]
        ids = " → ".join(filter(None, [settings.user, getattr(settings, "target_comp_id", "")]))
        detail = "listen here, on UDP" if settings.transport == "udp" else ids
        lines.append(f"{name:{width}}  {', '.join(addresses)}  {detail}".rstrip())
    return lines


async def watch_without_screen(checklist: Checklist, profile: Profile | None, options: WatchOptions) -> int:
    stopping = asyncio.create_task(until_stopped())
    await asyncio.sleep(0)  # the signals must be caught before anyone learns that we listen
    async with open_watch(checklist, profile, options) as desk:
        venue = "the simulator" if desk.profile.rehearsal else "the venue"
        print(f"Watching {visible(checklist.title)} before {venue}. Ctrl+C stops. Point the application at:")
        print("\n".join(f"  {visible(line)}" for line in address_lines(desk)))
        hint = "Add --write-profile FILE for the ids and passwords." if profile is None else ""
        print(f"Profile: {options.write_profile}" if options.write_profile else hint, flush=True)
        desk.recorder.listeners.append(lambda events: _tell(desk, events))
        await stopping
    print("\n".join(outcome_lines(desk.recorder, sum(desk.observer.faults.counts.values()))))
    return 0 if desk.recorder.standing.clean else 1


def _tell(desk: MonitorRunner, events: list[Event]) -> None:
    for event in events:
        data = event.data
        if event.kind == VERDICT and data["verdict"] != Verdict.NOT_RUN:
            title = desk.recorder.standing.case(data["case"]).info.title
            words = f"{data['verdict']:8}{data['case']}  {title}  {data['reason'] or ''}"
        elif event.kind == LINE:
            words = f"{'':8}{event.gateway} {data['state']}  {data.get('reason', '')}"
        elif event.kind == NOTICE:
            words = f"{'':8}{event.gateway} {data['text']}"
        else:
            continue
        print(visible(words.rstrip()), flush=True)
