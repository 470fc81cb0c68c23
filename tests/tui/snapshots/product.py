"""All that the snapshots import from certdesk."""

import asyncio
import os
import sys
from contextlib import asynccontextmanager
from pathlib import Path
from unittest.mock import patch

import tomlkit
from textual.app import App

from protocols.net.proxy import Forwarder, Relay
from simulator.exchange import start_exchange
from tui.cli import main


def app_for(*arguments):
    """The app that this command line would run at a terminal."""
    with (
        patch.object(App, "run", autospec=True) as run,
        patch("tui.cli.output.has_console", return_value=True),
        patch.object(sys.stdin, "isatty", return_value=True),
        patch.object(sys.stdout, "isatty", return_value=True),
    ):
        assert main(arguments) == 0
    return run.call_args.args[0]


@asynccontextmanager
async def venue(simulator):
    """Serve a simulator, and yield the data of a profile that reaches it."""
    exchange = await start_exchange(simulator, seed=1)
    try:
        yield exchange.profile()
    finally:
        await exchange.close()


def store_profile(name, checklist, data):
    folder = Path(os.environ["CERTDESK_HOME"], "profiles")
    folder.mkdir(parents=True, exist_ok=True)
    (folder / f"{name}.toml").write_text(tomlkit.dumps({"checklist": checklist, **data}), encoding="utf-8")


class _LocalRelay:
    """The watch's relay on this loop. In its own process it would have the real clock and real ports."""

    @classmethod
    async def start(cls, routes):
        relay = cls()
        relay._copies = asyncio.Queue()
        relay._forwarder = Forwarder(relay._copies.put_nowait)
        relay.addresses = [await relay._forwarder.open(*each) for each in enumerate(routes)]
        return relay

    async def copies(self):
        while copy := await self._copies.get():
            yield [copy]

    async def stop(self):
        self._forwarder.close()
        self._copies.put_nowait(None)


def local_relay():
    return patch.object(Relay, "start", _LocalRelay.start)
