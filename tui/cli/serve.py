"""Serving the simulator until the process is told to stop."""

import argparse
import asyncio
import os
import signal
import sys
from pathlib import Path
from typing import Any

import tomlkit
from pydantic import SecretStr

from checklists.api.desk import simulated
from checklists.cases.model import Checklist
from checklists.catalog import load_checklist
from checklists.profile.model import DEFAULT_PACE, Profile, load_profile
from protocols.dialect import is_fix
from protocols.errors import BadInputError, LineError
from protocols.fix.quickfix_session import require_quickfix
from protocols.settings import GatewaySettings
from protocols.util.config_files import read_yaml, write_whole
from simulator.hosting.listener import server_context
from tui.signals import termination_signals


async def until_stopped() -> None:
    """Return on Ctrl+C or a termination signal."""
    loop, stopped = asyncio.get_running_loop(), asyncio.Event()
    for number in (signal.SIGINT, *termination_signals()):
        signal.signal(number, lambda *_: loop.call_soon_threadsafe(stopped.set))
    await stopped.wait()


async def serve(arguments: argparse.Namespace) -> None:
    checklist = load_checklist(arguments.checklist, arguments.dictionary)
    try:
        if any(is_fix(gateway.protocol) for gateway in checklist.gateways.values()):
            require_quickfix()
    except LineError as error:  # any binary gateways can still serve
        print(f"certdesk: {error}", file=sys.stderr)
    given = load_profile(arguments.profile, checklist) if arguments.profile else None
    files = _override_files(arguments.override, checklist)
    overrides = {name: given.overrides(name) for name in given.gateways} if given else {}
    for name, paths in files.items():
        overrides[name] = overrides.get(name, {}) | {str(path): read_yaml(path) for path in paths}
    options: dict[str, Any] = {
        "overrides": overrides,
        "tls": server_context(arguments.tls, arguments.client_ca),
        "lively": arguments.lively,
        **({} if arguments.seed is None else {"seed": arguments.seed}),
        **(_identity(given, checklist) if given else {}),
    }
    stopping = asyncio.create_task(until_stopped())
    async with simulated(checklist, pace=arguments.pace or DEFAULT_PACE, **options) as profile:
        for name, table in profile["gateways"].items():
            if given and name in given.gateways:
                _keep_own_keys(table, given.gateways[name])
        for name, paths in files.items():
            profile["gateways"][name].setdefault("overrides", []).extend(map(str, paths))
        await asyncio.sleep(0)  # the signals must be caught before anyone learns that we listen
        if arguments.write_profile:
            if given and given.path == arguments.write_profile.resolve():
                raise BadInputError("--write-profile would overwrite the profile. Give another file.")
            write_whole(arguments.write_profile, tomlkit.dumps(profile))
        print(f"The {checklist.title} simulator is listening. Ctrl+C stops it.")
        for name, table in profile["gateways"].items():
            ids = [table.get(key) for key in ("sender_comp_id", "target_comp_id")]
            session = " (SenderCompID {}, TargetCompID {})".format(*ids) if all(ids) else ""
            print(f"  {name}: {', '.join(table['addresses'])}{session}")
        print(f"  staff: {profile['simulator']['control']}")
        hint = "Add --write-profile FILE for the ids and passwords."
        print(f"Profile: {arguments.write_profile}" if arguments.write_profile else hint, flush=True)
        await stopping


def _identity(profile: Profile, checklist: Checklist) -> dict[str, Any]:
    """The options of `start_exchange` that make it the profile's venue, though always on loopback."""
    gateways = {}
    for name, settings in profile.gateways.items():
        owner = profile.gateways.get(checklist.gateways[name].password_of or name, settings)
        password = owner.password or SecretStr(os.environ.get(owner.password_env or "", ""))
        borrowed = profile.gateways.get(checklist.gateways[name].same_as or "")
        if settings != borrowed:  # one port cannot be two gateways, so the copy keeps the simulator's ids
            gateways[name] = settings.model_copy(update={"password": password})
    return {"profile": {"values": profile.values, "instruments": profile.instruments}, "gateways": gateways}


def _keep_own_keys(table: dict[str, Any], settings: GatewaySettings) -> None:
    """The written profile keeps the firm's dictionary and fields, and no password from the environment."""
    own = settings.model_dump(mode="json", include={"dictionary", "overrides", "fields", "password_env"})
    table |= {key: value for key, value in own.items() if value} | table
    if settings.password_env and not settings.password:
        table.pop("password", None)


def _override_files(written: list[str], checklist: Checklist) -> dict[str, list[Path]]:
    files: dict[str, list[Path]] = {}
    for gateway, _, path in (text.partition("=") for text in written):
        if gateway not in checklist.gateways or not path:
            raise BadInputError(
                f"Write --override as GATEWAY=FILE, with one of {', '.join(checklist.gateways)}."
            )
        files.setdefault(gateway, []).append(Path(path).resolve())
    return files
