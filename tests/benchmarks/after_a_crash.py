"""A process that has recorded a million execution reports is killed, and another opens the run.

The time is from opening the run's file until the order state is whole, which is what a logon waits for.
"""

import argparse
import asyncio
import multiprocessing
import sys
import time
from itertools import islice

from checklists.api.desk import run_header, simulated
from checklists.catalog import load_checklist
from checklists.journal.recorder import Recorder
from checklists.journal.store import Journal
from checklists.profile.model import profile_from
from protocols.events import MESSAGE, Event
from tests.benchmarks import fills
from tests.benchmarks.measuring import Targets, milliseconds, own_home

READY_SECONDS, BATCH = 3.0, 90


async def new_header():
    checklist = load_checklist("lse-fix")
    async with simulated(checklist) as data:
        return run_header(checklist, profile_from(data, checklist), time.time())


def record(messages, pipe):
    journal = Journal.create(asyncio.run(new_header()))
    recorder, decode = Recorder(journal, time.time), journal.dialects["trading"].codec.decode
    events = (
        Event(MESSAGE, time.time(), "trading", "in", decode(raw)) for raw in fills.fix_reports(messages)
    )
    while batch := list(islice(events, BATCH)):
        recorder.record(batch)
    pipe.send(journal.path)
    pipe.recv()  # until it is killed


async def reopen(targets, path, messages):
    began, cpu = time.perf_counter(), time.process_time()
    with Journal.open(path, write=True) as journal:
        recorder = Recorder(journal, time.time)
        await recorder.caught_up()
        recorder.blotter.live_rows()
        seconds, cpu = time.perf_counter() - began, time.process_time() - cpu
        figure = f"{milliseconds(seconds)} ({milliseconds(cpu)} of CPU)"
        targets.check(f"{messages:,} messages, ready after", figure, "under 3 s", seconds < READY_SECONDS)
        right = fills.totals(recorder.blotter) == fills.expected(messages)
        targets.check("orders, trades and filled quantity", "right" if right else "wrong", "right", right)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--messages", type=int, default=1_000_000)
    messages, targets, context = parser.parse_args().messages, Targets(), multiprocessing.get_context("spawn")
    with own_home():
        ours, theirs = context.Pipe()
        process = context.Process(target=record, args=(messages, theirs))
        process.start()
        theirs.close()
        path = ours.recv()
        process.kill()
        process.join()
        asyncio.run(reopen(targets, path, messages))
    return targets.status


if __name__ == "__main__":
    sys.exit(main())
