"""kill -9 at seeded random points, against a venue that remembers all that it received."""

import asyncio
import json
import random
import sys
import time
from collections import Counter
from pathlib import Path

import pytest

from checklists.journal.recorder import Recorder
from checklists.journal.store import Journal, run_paths
from tests.support.venue import real_venue

KILLS = 4
CASES = {
    "lse-fix": ["MIT-116", "MIT-117", "MIT-130", "MIT-100", "MIT-101", "MIT-102", "MIT-103", "MIT-133"],
    "meff-binary": ["BORD01", "BORD02", "BORD03", "BORD04", "BORD07"],
}


@pytest.mark.parametrize("checklist", CASES)
async def test_nothing_is_lost_when_the_process_is_killed(checklist, seed=6):
    chance, received, kill_at = random.Random(seed), [], None
    async with real_venue(checklist, time.time) as venue:
        venue.data.update(simulator=venue.exchange.profile()["simulator"], reply_seconds=1)
        gateway, profile = venue.exchange.gateway("trading"), venue.store("venue")
        receive = gateway.receive

        def receive_and_kill(connection, message):
            received.append(gateway.dialect.codec.masked(message).raw)
            if len(received) == kill_at:
                # At once, before the venue answers, or somewhere in the handling of the answer.
                delay = chance.choice([0, chance.uniform(0, 0.004), chance.uniform(0, 0.01)])
                asyncio.get_running_loop().call_later(delay, tester.kill) if delay else tester.kill()
            receive(connection, message)

        gateway.receive, reached = receive_and_kill, None
        for life in range(KILLS + 1):
            kill_at = len(received) + chance.randint(2, 5) if life < KILLS else None
            command = ["-m", "tests.support.tester", str(profile), *CASES[checklist]]
            tester = await asyncio.create_subprocess_exec(
                sys.executable, *command, stdout=asyncio.subprocess.PIPE, cwd=Path(__file__).parents[3]
            )
            try:
                output, _ = await asyncio.wait_for(tester.communicate(), 60)
            finally:
                if tester.returncode is None:
                    tester.kill()
            places = [json.loads(line) for line in output.splitlines()]
            assert bool(tester.returncode) == (life < KILLS)
            [path] = run_paths()
            with Journal.open(path) as journal:
                kept = Counter(event.message.raw for event in journal.events() if event.direction == "out")
                assert not Counter(received) - kept
                if reached:
                    assert_reopened_at(journal, reached, places[0])
                reached, recorder = places[-1], Recorder(journal, time.time)
        state = await venue.staff("state")
    assert all(recorder.results.case(case).verdict == "passed" for case in CASES[checklist])
    assert len(recorder.blotter.live_rows()) == len(state["orders"]) == 0
    assert state["trades"]
    assert sum(trade.quantity for trade in recorder.blotter.trades) == sum(
        trade["quantity"]
        for trade in state["trades"]
        for side in ("buyer", "seller")
        if trade[side] == gateway.user.name
    )


def assert_reopened_at(journal, last_shown, reopened):
    """The journal may be one move ahead of what the process had shown, but never behind."""
    attempt, step = last_shown
    if reopened and reopened[0] == attempt:
        assert step <= reopened[1] <= step + 2
    else:
        assert attempt in [event.data["attempt"] for event in journal.of_kind("verdict")]
