"""The load and failover cases against a venue that misbehaves."""

import asyncio
import re
from dataclasses import replace

import pytest

from protocols.blotter.load_meter import Meter, paced
from protocols.events import LOAD
from tests.support.runs import rehearsal
from tests.support.virtual import virtual


def short(sender, **more):
    return lambda data: data["values"].update(load_sender=sender, load_rehearsal_seconds="0.2", **more)


async def run_with_fault(desk, action, **arguments):
    """The fault strikes as soon as the first stage has been announced."""
    announced = asyncio.Event()
    desk.recorder.listeners.append(lambda events: events[0].kind == LOAD and announced.set())
    case = asyncio.create_task(desk.run_case("TEC-LOAD"))
    await announced.wait()
    await asyncio.sleep(0.1)
    await desk.staff.act(action, arguments)
    return await case


@pytest.mark.parametrize("sender", ["venue", "firm"])
@virtual
async def test_the_figures_are_recorded_and_say_that_it_was_a_rehearsal(sender):
    async with rehearsal("burgundy", short(sender)) as desk:
        result = await desk.run_case("TEC-LOAD")
    stages = [text for step in result.steps for label, text in step.recorded.items() if "/s" in label]
    rates = [int(re.search(r"at ([\d,]+)/s", text)[1].replace(",", "")) for text in stages]
    assert rates == pytest.approx([250, 500, 750, 1000], rel=0.05)
    assert stages[3].startswith("200 of 200 orders and 20 trades for 0.2 s (a rehearsal of 120 s)")


@pytest.mark.parametrize(
    ("sender", "action", "arguments", "reason"),
    [
        ("venue", "lose_messages", {"gateway": "trading", "count": 20}, "numbered events are missing"),
        ("venue", "generate_load", {"rate": 0, "seconds": 0}, "of 50 orders came in time"),
        ("venue", "go_silent", {"gateway": "trading", "seconds": "0.08"}, "behind the rate; an order took"),
        ("venue", "cut_line", {"gateway": "trading"}, "the connection closed"),
        ("firm", "throttle", {"gateway": "trading", "per_second": 5}, "orders were refused"),
        ("firm", "go_silent", {"gateway": "trading", "seconds": 30}, "orders were not answered"),
        ("firm", "lose_messages", {"gateway": "trading", "count": 1}, "1 numbered events are missing"),
    ],
)
@virtual
async def test_a_fault_fails_the_load_and_is_named(sender, action, arguments, reason):
    async with rehearsal("burgundy", short(sender, load_lag_seconds="0.05")) as desk:
        result = await run_with_fault(desk, action, **arguments)
    assert result.verdict == "failed"
    assert reason in result.reason


@pytest.mark.parametrize(
    ("sender", "generator", "reason"),
    [
        ("venue", "simulator.venues.burgundy.load.paced", "the venue did not deliver the rate: it sent"),
        ("firm", "checklists.venues.burgundy.load.paced", "the firm did not keep the rate: it sent"),
    ],
)
@virtual
async def test_a_short_stage_at_a_lower_rate_fails_and_names_the_side(sender, generator, reason, monkeypatch):
    monkeypatch.setattr(generator, lambda rate, total: paced(rate * 6 // 10, total))
    async with rehearsal("burgundy", short(sender)) as desk:
        result = await desk.run_case("TEC-LOAD")
    assert result.verdict == "failed"
    assert reason in result.reason


@virtual
async def test_a_firm_that_reads_too_slowly_fails(monkeypatch):
    take = Meter.take
    monkeypatch.setattr(Meter, "take", lambda meter, event: take(meter, replace(event, time=event.time * 2)))
    async with rehearsal("burgundy", short("venue")) as desk:
        result = await desk.run_case("TEC-LOAD")
    assert result.verdict == "failed"
    assert "the firm did not keep up: it read" in result.reason


@virtual
async def test_one_hiccup_at_the_end_of_a_short_stage_passes_and_is_reported(monkeypatch):
    async def with_a_hiccup(rate, total):
        async for batch in paced(rate, total):
            await asyncio.sleep(0.08 if batch.stop == total else 0)
            yield batch

    monkeypatch.setattr("simulator.venues.burgundy.load.paced", with_a_hiccup)
    async with rehearsal("burgundy", short("venue")) as desk:
        result = await desk.run_case("TEC-LOAD")
    assert result.verdict == "passed"
    assert any(
        "/s (short of the rate; longest pause 0.0" in text
        for step in result.steps
        for text in step.recorded.values()
    )


@virtual
async def test_the_firms_load_respects_the_profiles_limits():
    def limited(data):
        short("firm")(data)
        data["limits"] = {"max_quantity": 99}

    async with rehearsal("burgundy", limited) as desk:
        result = await desk.run_case("TEC-LOAD")
        assert (result.verdict, list(desk.recorder.blotter.orders)) == ("blocked", [])
    assert "limits.max_quantity" in result.reason


@virtual
async def test_an_unknown_sender_is_named():
    async with rehearsal("burgundy", short("client")) as desk:
        result = await desk.run_case("TEC-LOAD")
    assert result.verdict == "blocked"
    assert "load_sender must be venue, firm or both" in result.reason


@virtual
async def test_a_second_failover_goes_back_to_the_first_site():
    async with rehearsal("burgundy") as desk:
        visited = []
        for _ in range(2):
            assert (await desk.run_case("TEC-FAILOVER")).verdict == "passed"
            visited.append(desk.connections["trading"].address)
        assert visited == desk.profile.gateways["trading"].addresses[::-1]
        assert [trade.quantity for trade in desk.recorder.blotter.trades] == [100, 100]


@virtual
async def test_a_stage_that_falls_short_within_the_tolerance_passes():
    async with rehearsal("burgundy", short("venue", load_tolerance="0.7")) as desk:
        result = await run_with_fault(desk, "generate_load", rate=0, seconds=0)
    assert result.verdict == "passed"


@virtual
async def test_a_long_load_is_counted_whole_though_its_events_are_let_go(monkeypatch):
    monkeypatch.setattr("checklists.venues.burgundy.load._EVENTS_HELD", 50)
    async with rehearsal("burgundy", short("venue")) as desk:
        assert (await desk.run_case("TEC-LOAD")).verdict == "passed"
        assert len(desk.attempt.judge.namespace.events) < 200
