"""`watch`: the venue or the simulator, the relay before it, and the run."""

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
from protocols.errors import BadInputError
from protocols.net.proxy import Relay, Route
from protocols.util.config_files import read_text, write_whole
from simulator.control import ControlClient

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
        staff = ControlClient(sim.control, sim.token_file) if (sim := profile.simulator) else None
        runner = MonitorRunner(
            checklist, profile, recorder, routes, staff=staff, rate_limit=options.rate_limit
        )
        runner.addresses = addresses
        stack.push_async_callback(runner.close)
        following = asyncio.create_task(runner.follow(relay.copies()))
        try:
            yield runner
        finally:
            await asyncio.gather(relay.stop(), following)


def _let_traffic_go_first() -> None:
    """Judging and drawing can wait for a core. The relay has started already, so it keeps its priority."""
    if sys.platform != "win32":
        with suppress(OSError):
            os.nice(NICENESS)


def _pointed_at(addresses: dict[str, list[str]], data: dict[str, Any], profile: Profile) -> str:
    """The profile again, as the application must see it. TLS and any proxy are the relay's business."""
    for name, table in data["gateways"].items():
        table["addresses"] = addresses[name]
        for key in ("tls", "interface", "proxy", "local_address"):
            table.pop(key, None)
        settings = profile.gateways[name]
        for key, paths in (("overrides", settings.overrides), ("dictionary", settings.dictionary)):
            if paths:
                table[key] = [str(path.resolve()) for path in paths]
    return tomlkit.dumps(data)


def address_lines(runner: MonitorRunner) -> list[str]:
    width = max(map(len, runner.addresses))
    lines = []
    for name, addresses in runner.addresses.items():
        settings = runner.profile.gateways[name]
        ids = " → ".join(filter(None, [settings.user, getattr(settings, "target_comp_id", "")]))
        detail = "listen here, on UDP" if settings.transport == "udp" else ids
        lines.append(f"{name:{width}}  {', '.join(addresses)}  {detail}".rstrip())
    return lines
