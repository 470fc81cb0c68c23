"""Burgundy's peak with the app open: 1,000 orders a second for two minutes, while keys are pressed.

The simulator runs inside the same process, as it does for a user. The exit status is 1 if the stage
fails, if the journal lacks anything, or if a key takes more than half a second.

    python -m tests.benchmarks.peak_load [--seconds 120] [--sender venue|firm]
"""

import argparse
import asyncio
import statistics
import sys
import time
from collections import Counter

from checklists.api.desk import simulated
from checklists.catalog import load_checklist
from checklists.profile.model import profile_from
from tests.benchmarks.measuring import Targets, milliseconds, own_home
from tests.support.piloting import running
from tui.openers import new_run

PEAK = 1000
SLOWEST_KEY_SECONDS = 0.5


def peak_only():
    """The checklist with the load case cut down to its subscriptions and its last stage."""
    checklist = load_checklist("burgundy")
    case = checklist.case("TEC-LOAD")
    steps = [step for step in case.steps if step.send or f" {PEAK} orders" in step.do + step.say]
    cut = {**dict(checklist), "cases": [case.model_copy(update={"steps": steps})]}
    return type(checklist).model_construct(**cut)


async def answer_to_a_key(app):
    """From a key being due to the screen having been drawn with the focus moved."""
    due = time.perf_counter() + 0.25
    await asyncio.sleep(0.25)
    before, drawn = app.focused, asyncio.Event()
    app.simulate_key("tab")
    while app.focused is before:
        await asyncio.sleep(0.002)
    app.call_after_refresh(drawn.set)
    await drawn.wait()
    return time.perf_counter() - due


def stored(journal):
    """Counted again from the file, apart from the judge's own meter."""
    found = Counter()
    for event in journal.events():
        if message := event.message:
            found["orders"] += message.name == "OrderInsertRsp" or (message.name, message.get("change")) == (
                "OrderEvent",
                1,
            )
            found["trades"] += message.name == "TradeEvent" or (message.name, message.get("side")) == (
                "TradeEventPrivate",
                1,
            )
    return found


async def measure(seconds, sender):
    checklist = peak_only()
    async with simulated(checklist) as data:
        data["values"].update(load_sender=sender, load_rehearsal_seconds=seconds)
        async with running(new_run(checklist, profile_from(data, checklist))) as user:
            started, cpu, keys = time.perf_counter(), time.process_time(), []
            case = asyncio.create_task(user.desk.run_case("TEC-LOAD"))
            while not case.done():
                keys.append(await answer_to_a_key(user.app))
            share = (time.process_time() - cpu) / (time.perf_counter() - started)
            result, found = case.result(), stored(user.desk.recorder.journal)
    targets = Targets()
    targets.check("verdict", f"{result.verdict} {result.reason or ''}", "passed", result.verdict == "passed")
    for step in result.steps:
        if figures := step.recorded.get(f"{PEAK}/s from the {sender}"):
            targets.show("judged", figures)
    for name, due in {"orders": PEAK * seconds, "trades": PEAK * seconds // 10}.items():
        targets.check(f"{name} stored", f"{found[name]:,}", f"{due:,}", found[name] == due)
    targets.show("CPU, simulator included", f"{share:.0%} of a core")
    targets.show("key to paint, median", milliseconds(statistics.median(keys)))
    targets.check("slowest key", milliseconds(max(keys)), "under 500 ms", max(keys) < SLOWEST_KEY_SECONDS)
    return targets.status


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seconds", type=int, default=120, choices=range(1, 121), metavar="1..120")
    parser.add_argument("--sender", choices=["venue", "firm"], default="venue")
    arguments = parser.parse_args()
    with own_home():
        return asyncio.run(measure(arguments.seconds, arguments.sender))


if __name__ == "__main__":
    sys.exit(main())
