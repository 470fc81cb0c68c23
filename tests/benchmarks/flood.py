"""10,000 incoming messages a second through session, journal and blotters, with the app open.

The app runs in a terminal of its own. This process is the venue, which sends prepared bytes, and the user,
who moves between cases. A case's order is never answered, so the judge is offered every message.
The peer for the keys is the same app before the flood begins, and for CPU time it is release 0.1.
"""

import argparse
import asyncio
import sys
import time
from contextlib import asynccontextmanager
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import tomlkit

from checklists.api.desk import open_desk, simulated
from checklists.catalog import load_checklist
from checklists.journal.recorder import Recorder
from checklists.journal.store import Journal, find_run
from checklists.profile.model import load_profile
from protocols.dialect import load_dialect
from protocols.venues.lse.native import HEARTBEAT_SECONDS
from tests.benchmarks import fills
from tests.benchmarks.measuring import Targets, Terminal, milliseconds, own_home, percentile, terminal
from tui.app import run_app
from tui.desk.screen import DeskScreen

CASE = "MIT-117"
QUIET_SECONDS, SEND_EVERY_SECONDS = 2.5, 0.001
KEY_SECONDS, LAG_SECONDS, HEARTBEAT_LATE_SECONDS = 0.1, 1.0, 0.3
CPU_TIMES = 1.2
VENUES = {
    "lse-fix": (fills.fix_reports, lambda codec: fills.fix_message("A", 1, "98=0|108=3|1409=0|1137=9")),
    "lse-native": (fills.native_reports, lambda codec: codec.encode("LogonReply", {})),
}


class Flood(NamedTuple):
    app: Terminal
    raws: list
    began: float
    ended: float
    heard: list
    quiet_keys: list
    keys: list
    cpu_each: float
    figure: str


class Venue(asyncio.Protocol):
    def __init__(self, checklist):
        self.dialect = load_dialect(checklist.gateways["trading"].protocol)
        self.framer, self.welcome = self.dialect.codec.framer(), VENUES[checklist.id][1](self.dialect.codec)
        self.logged_on, self.heard = asyncio.Event(), []

    def connection_made(self, transport):
        self.transport = transport

    def data_received(self, data):
        for role in map(self.dialect.dictionary.role, self.framer.feed(data)):
            self.heard.append((role, time.time()))
            if role == "logon":
                self.transport.write(self.welcome)
                self.logged_on.set()

    async def send(self, raws, rate):
        """It never waits for the app, so an app that falls behind is seen to."""
        self.began, sent = time.time(), 0
        while sent < len(raws):
            await asyncio.sleep(SEND_EVERY_SECONDS)
            due = int((time.time() - self.began) * rate)
            self.transport.write(b"".join(raws[sent:due]))
            sent = due


def logged_on_app(name, profile, case=""):
    checklist = load_checklist(name)

    async def opener(stack):
        desk = await stack.enter_async_context(open_desk(checklist, load_profile(profile, checklist)))
        desk.gateways.test_environment = True
        await desk.gateways.logon("trading")
        if case:
            attempt = await desk.begin(case)
            while attempt.needs == "fire":
                await desk.fire()
            assert attempt.needs == "waiting", attempt.needs
        return partial(DeskScreen, desk)

    return run_app(opener)


async def write_profile(checklist, port, path):
    async with simulated(checklist) as data:
        del data["simulator"]
    data["reply_seconds"] = 3600
    for gateway in data["gateways"].values():
        gateway["addresses"] = [f"127.0.0.1:{port}"]
        if "heartbeat" in gateway:
            gateway["heartbeat"] = int(HEARTBEAT_SECONDS)
    path.write_text(tomlkit.dumps(data))


@asynccontextmanager
async def flooded(checklist, options, *command, **settings):
    """The app, once it has taken the whole flood, and what was measured."""
    raws, venue = list(VENUES[checklist.id][0](options.seconds * options.rate)), Venue(checklist)
    with own_home() as home:
        async with await asyncio.get_running_loop().create_server(lambda: venue, "127.0.0.1", 0) as server:
            await write_profile(checklist, server.sockets[0].getsockname()[1], profile := home / "venue.toml")
            async with terminal(*command, profile, *filter(None, [options.case]), **settings) as app:
                await app.paints(
                    (checklist.case(options.case) if options.case else checklist.cases[0]).proves[:60]
                )
                if options.case:
                    await app.answer(
                        "\x1b[H\x1b[B", checklist.cases[0].proves[:60]
                    )  # Home is the block's title
                await venue.logged_on.wait()
                until = time.time() + QUIET_SECONDS
                quiet = await app.walk(checklist, lambda: time.time() > until)
                cpu, sending = app.cpu_seconds(), asyncio.create_task(venue.send(raws, options.rate))
                keys = await app.walk(checklist, sending.done)
                ended, share = time.time(), (app.cpu_seconds() - cpu) / (time.time() - venue.began)
                heard = [(role, at) for role, at in venue.heard if role and at <= ended]
                await until_settled()
                each = (app.cpu_seconds() - cpu) / len(raws)
                figure = (
                    f"{share:.0%} of a core, {each * 1e6:.0f} µs a message, {app.peak_megabytes():.0f} MB"
                )
                yield Flood(app, raws, venue.began, ended, heard, quiet, keys, each, figure)


async def measure(targets, checklist, options):
    async with flooded(checklist, options, "-m", __spec__.name, checklist.id, "--app") as flood:
        await flood.app.answer("q", "Log out and leave?")
        await flood.app.quit("\r")
        targets.show(f"{checklist.id}: {options.rate:,} a second for {options.seconds} s", flood.figure)
        await check_run(targets, flood, options)
    check_answers(targets, flood)
    if options.peer:
        script = Path(__file__).with_name("flood_peer.py")
        async with flooded(checklist, options, script, checklist.id, PYTHONPATH=options.peer) as peer:
            targets.show("release 0.1", peer.figure)
        ratio = flood.cpu_each / peer.cpu_each
        targets.check("CPU time beside it", f"{ratio:.2f} times", f"at most {CPU_TIMES}", ratio <= CPU_TIMES)


def check_answers(targets, flood):
    heard, ended, keys = flood.heard, flood.ended, flood.keys
    gap = max(later - earlier for earlier, later in pairwise([*(at for _, at in heard), ended]))
    on_time = gap < HEARTBEAT_SECONDS + HEARTBEAT_LATE_SECONDS and {role for role, _ in heard[1:]} <= {
        "heartbeat"
    }
    target = f"under {HEARTBEAT_SECONDS + HEARTBEAT_LATE_SECONDS} s"
    targets.check(f"longest gap in {HEARTBEAT_SECONDS:g} s heartbeats", f"{gap:.2f} s", target, on_time)
    for what, times in (("before the flood", flood.quiet_keys), (f"in the flood, {len(keys)} keys", keys)):
        targets.show(f"key to paint {what}", f"median {milliseconds(percentile(times, 50))}")
    slow = percentile(keys, 99)
    targets.check("key to paint, 99th percentile", milliseconds(slow), "under 100 ms", slow < KEY_SECONDS)


async def until_settled():
    """Wait for an app that has fallen behind."""
    counts = [-2, -1]
    while counts[-1] != counts[-2]:
        await asyncio.sleep(0.5)
        with Journal.open(find_run("last")) as journal:
            counts.append(journal.count)


async def check_run(targets, flood, options):
    raws = flood.raws
    with Journal.open(find_run("last")) as journal:
        reports = (
            each for each in journal.events() if each.message and each.message.name == "ExecutionReport"
        )
        pairs = enumerate(zip(reports, raws, strict=False))
        lags = [
            event.time - flood.began - place / options.rate
            for place, (event, raw) in pairs
            if event.message.raw == raw
        ]
        recorder = Recorder(journal, time.time)  # from the checkpoint, so this is the app's own blotter
        await recorder.caught_up()
        orders, *traded = fills.totals(recorder.blotter)
        found = (orders - bool(options.case), *traded)  # less the case's own order
    targets.check("stored, in order", f"{len(lags):,}", f"{len(raws):,}", len(lags) == len(raws))
    figure = f"{found[0]:,} and {found[1]:,}"
    targets.check("orders and trades in the blotter", figure, "as sent", found == fills.expected(len(raws)))
    targets.check("furthest behind the venue", milliseconds(max(lags)), "under 1 s", max(lags) < LAG_SECONDS)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checklist", nargs="?", choices=VENUES)
    parser.add_argument("--seconds", type=int, default=60)
    parser.add_argument("--rate", type=int, default=10_000)
    parser.add_argument("--no-case", dest="case", action="store_const", const="", default=CASE)
    parser.add_argument("--peer", metavar="FOLDERS", help="a PYTHONPATH with commit 9bf9dc0 and xxhash on it")
    parser.add_argument("--app", nargs="+", help=argparse.SUPPRESS)
    options, targets = parser.parse_args(), Targets()
    if options.app:
        return logged_on_app(options.checklist, *options.app)
    for name in [options.checklist] if options.checklist else VENUES:
        asyncio.run(measure(targets, load_checklist(name), options))
    return targets.status


if __name__ == "__main__":
    sys.exit(main())
