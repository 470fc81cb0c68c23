"""Reopening and filtering a run of a million messages, beside one of a thousand.

Times are from Enter on the start screen, or from the command, until the run is painted. The first opening is
of a run with no checkpoint, as from another machine: its blotters fill in the background, which makes one.
"""

import argparse
import asyncio
import os
import statistics
import sys
import time
from contextlib import suppress
from itertools import islice

from checklists.api.desk import run_header, simulated
from checklists.catalog import load_checklist
from checklists.journal.store import Journal
from checklists.profile.model import profile_from
from protocols.events import MESSAGE, Event
from protocols.message import Message
from tests.benchmarks import fills
from tests.benchmarks.measuring import Targets, milliseconds, own_home, percentile, terminal

SHORT, ROUNDS, FILTER_SECONDS = 1000, 3, 5
OPEN_SECONDS, MEGABYTES, KEY_SECONDS = 1.0, 250, 0.1


async def stored(checklist, messages, home):
    async with simulated(checklist) as data:
        header = run_header(checklist, profile_from(data, checklist), time.time())
    reports = enumerate(fills.fix_reports(messages), 1)
    events = (
        Event(
            MESSAGE, header.started, "trading", "in", Message("8", "ExecutionReport", {}, raw), number=number
        )
        for number, raw in reports
    )
    with Journal.create(header, home / "runs") as journal:
        while batch := list(islice(events, 10_000)):
            journal.append(batch)
    return journal.path


async def reopen(path, messages, then=None, *, by_command=False):
    """Seconds until the newest message is painted and until the blotters are whole, and peak megabytes."""
    *_, (last_order, _) = fills.stages(messages)
    orders, trades, _ = fills.expected(messages)
    os.environ["CERTDESK_HOME"] = str(path.parents[1])
    async with terminal("-m", "tui", *(["open", "--run", path] if by_command else [])) as app:
        if not by_command:
            await app.paints("rehearsal")
            await app.answer("\t", "Reopen")
            await asyncio.sleep(0.5)
            app.began = time.perf_counter()
            await app.answer("\r", "")
        shown = await app.paints(f"O{last_order:011}")
        await app.paints(f"Orders ({orders:,})", seconds=600)
        whole = await app.paints(f"Trades ({trades:,})")
        if then:
            await then(app)
        megabytes = app.peak_megabytes()
        await app.quit()
    return shown - app.began, whole - app.began, megabytes


async def measure(targets, messages, home):
    checklist, keys = load_checklist("lse-fix"), []
    short, long = await stored(checklist, SHORT, home / "short"), await stored(checklist, messages, home)

    async def filtering(app):
        await app.answer("/", "ExecType=Trade")
        await app.answer("OrderID=O00000000007\r", "searching")
        for _ in range(2):  # Shift+Tab, back to the cases
            await asyncio.sleep(0.5)
            await app.answer("\x1b[Z", "")
        until = time.time() + FILTER_SECONDS
        times = await app.walk(checklist, lambda: time.time() > until)
        with suppress(AssertionError):  # the search has ended, so some keys were timed with nothing to do
            await app.answer("", "searching", seconds=10)
            keys.extend(times)

    def check(what, seconds, megabytes):
        met = seconds < OPEN_SECONDS and megabytes < MEGABYTES
        targets.check(what, f"{milliseconds(seconds)}, {megabytes:.0f} MB", "under 1 s, 250 MB", met)

    await reopen(short, SHORT)  # compiles the source
    shown, whole, megabytes = await reopen(long, messages)
    check(f"{messages:,} messages, no checkpoint", shown, megabytes)
    targets.show("its blotters are whole after", f"{whole:.0f} s")
    for how, by_command in (("from the start screen", False), ("by certdesk open --run", True)):
        runs = (long, messages), (short, SHORT)
        rounds = [[await reopen(*run, by_command=by_command) for run in runs] for _ in range(ROUNDS)]
        ours, peer = (
            [*map(statistics.median, zip(*each, strict=True))] for each in zip(*rounds, strict=True)
        )
        check(f"{messages:,} messages, {how}", *ours[1:])
        targets.show(f"{SHORT:,} messages, {how}", f"{milliseconds(peer[1])}, {peer[2]:.0f} MB")
    await reopen(long, messages, filtering)
    what = "key to paint while filtering, 99%"
    if keys:
        slow = percentile(keys, 99)
        targets.check(what, milliseconds(slow), "under 100 ms", slow < KEY_SECONDS)
    else:
        targets.check(what, "the search ended too soon", "more --messages", met=False)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--messages", type=int, default=1_000_000)
    targets = Targets()
    with own_home() as home:
        asyncio.run(measure(targets, parser.parse_args().messages, home))
    return targets.status


if __name__ == "__main__":
    sys.exit(main())
