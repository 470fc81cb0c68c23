import asyncio
import io
import json
from contextlib import asynccontextmanager

import pytest

from checklists.api.desk import open_desk, simulated
from checklists.catalog import load_checklist
from checklists.profile.model import profile_from
from checklists.reports import write_report
from protocols.util.config_files import read_yaml


@pytest.fixture
def desk_with(tmp_path):
    @asynccontextmanager
    async def opened(edit=lambda profile: None, attended=True, **options):
        checklist = load_checklist("euronext-warrants")
        async with simulated(checklist, pace=0.02, **options) as data:
            edit(data)
            profile = profile_from(data, checklist, tmp_path / "profile.toml")
            async with open_desk(checklist, profile, attended=attended) as desk:
                yield desk

    return opened


def no_feed(profile):
    del profile["gateways"]["feed"], profile["gateways"]["drop_copy"]


async def walk(desk, until=lambda attempt: False):
    while not (desk.attempt.finished or until(desk.attempt)):
        if desk.attempt.needs == "confirm":
            desk.confirm(True)
        else:
            await desk.fire()
        await desk.settled()


async def test_with_no_feed_the_tester_confirms_and_the_report_says_so(desk_with):
    async with desk_with(no_feed) as desk:
        for case in ("U02.13", "U07.2", "U02.8"):
            await desk.begin(case)
            await walk(desk)
        write_report([desk.recorder.journal], "json", out := io.StringIO())
    cases = {case["id"]: case for case in json.loads(out.getvalue())["cases"] if case["verdict"] == "passed"}
    bases = {name: case["basis"] for name, case in cases.items()}
    assert bases == {"U02.8": "wire", "U02.13": "wire and person", "U07.2": "wire and person"}
    asked = [step["expected"] for step in cases["U07.2"]["steps"] if step["confirmed"]]
    question = "Does the public feed show the brokers' orders in {} (140), and an indicative price of 0.75?"
    assert question.format("SIMW00001001") in asked


async def test_with_no_feed_and_nobody_to_ask_a_case_is_blocked(desk_with):
    async with desk_with(no_feed, attended=False) as desk:
        assert (await desk.run_case("U02.1")).verdict == "blocked"


async def test_an_armed_answer_goes_by_itself(desk_with):
    async with desk_with() as desk:
        attempt = await desk.begin("U03.1")
        await walk(desk, until=lambda attempt: attempt.step.exchange)
        assert attempt.can_arm
        desk.armed = True
        await desk.fire()
        await until_finished(desk)
        assert attempt.judge.verdict == "passed"


async def test_an_answer_that_is_not_sent_in_time_fails(desk_with):
    async with desk_with(lambda profile: profile["values"].update(answer_seconds="0.2")) as desk:
        attempt = await desk.begin("U03.1")
        await walk(desk, until=lambda attempt: attempt.step.deadline)
        await until_finished(desk)
        assert (attempt.judge.verdict, "time allowed" in attempt.judge.reason) == ("failed", True)
        assert (await desk.run_case("U02.1")).verdict == "passed"


async def until_finished(desk):
    moved = asyncio.Event()
    desk.listeners.append(moved.set)
    async with asyncio.timeout(10):
        while not desk.attempt.finished:
            await moved.wait()
            moved.clear()


async def test_an_answer_does_not_pass_for_silence(desk_with):
    async with desk_with() as desk:
        attempt = await desk.begin("U03.3")
        await walk(desk, until=lambda attempt: attempt.step.exchange)
        await desk.fire()
        row = desk.recorder.blotter.quotes[0]
        desk.connections["trading"].send(
            "BulkQuote", {"QuoteID": row.quote_id, "NoQuoteEntries": [row.fields]}
        )
        filled = asyncio.Event()
        desk.recorder.listeners.append(lambda events: desk.recorder.blotter.trades and filled.set())
        await asyncio.wait_for(filled.wait(), 10)
        desk.give_up()
        assert attempt.judge.verdict == "failed"
        assert [found.field for found in attempt.results[attempt.index].differences if not found.matches] == [
            "condition"
        ]


async def test_an_override_named_in_the_profile_changes_the_bytes(desk_with, tmp_path):
    path = tmp_path / "tags.yaml"
    path.write_text("fields:\n  OneSide: {tag: 7001, source: spec}\n")
    venue = {"trading": {path.name: read_yaml(path)}}

    def corrected(profile):
        profile["gateways"]["trading"]["overrides"] = [path.name]

    async with desk_with(corrected, overrides=venue) as desk:
        result = await desk.run_case("U04.1")
        wire = b"".join(event.message.raw for event in desk.recorder.journal.messages_of(result))
    assert (result.verdict, wire.count(b"\x017001=1\x01"), b"10076=" in wire) == ("passed", 2, False)
