"""The ways through the binary LSE checklists that a profile chooses, and that the default run leaves out."""

import pytest

from simulator.venues.lse import gtp
from tests.support.runs import rehearsal
from tests.support.virtual import virtual


async def run(checklist, case, change):
    async with rehearsal(checklist, change) as desk:
        result = await desk.run_case(case)
        events = desk.recorder.journal.of_attempt(result.attempt)
        return result, [event.message for event in events if event.message]


def with_values(**values):
    return lambda data: data["values"].update(values)


@pytest.mark.parametrize(("answer", "exec_type"), [("yes", "C"), ("No", "4"), ("false", "4")])
@virtual
async def test_missed_messages_with_and_without_cancel_on_disconnect(answer, exec_type):
    result, messages = await run("lse-native", "MIT-140", with_values(cancel_on_disconnect=answer))
    assert result.verdict == "passed", result.reason
    assert [message.get("ApplID") for message in messages if message.get("ExecType") == exec_type] == [
        1,
        2,
        3,
        4,
    ]


@pytest.mark.parametrize(
    ("change", "verdict", "requests"),
    [
        (lambda data: data["instruments"].pop("fourth"), "passed", 3),
        (lambda data: data["instruments"].pop("third"), "blocked", 0),
        (lambda data: data["instruments"].update(third=data["instruments"]["main"]), "failed", 0),
    ],
)
@virtual
async def test_the_partitions_come_from_the_profile_and_must_differ(change, verdict, requests):
    result, messages = await run("lse-native", "MIT-140", change)
    assert (result.verdict, [message.type for message in messages].count("M")) == (verdict, requests)


@pytest.mark.parametrize(
    "values",
    [
        {"recovery_type": "Status", "recovery_instrument": 7_000_100_001},
        {"recovery_type": "OrderBook", "recovery_instrument": 7_000_100_001},
        {"recovery_type": "Trades", "recovery_group": "SET1"},
    ],
)
@virtual
async def test_other_recoveries_pass(values):
    result, _ = await run("lse-gtp", "MIT-006", with_values(**values))
    assert result.verdict == "passed", result.reason


@virtual
async def test_a_replay_out_of_range_says_so():
    result, _ = await run("lse-gtp", "MIT-005", with_values(first_message=70_000))
    assert result.verdict == "failed"
    assert "OutOfRange" in result.reason


@pytest.mark.parametrize("case", ["MIT-005", "MIT-006"])
@pytest.mark.parametrize("spoil", [lambda data: data[1:], lambda data: data + data[:1]], ids=["few", "many"])
@virtual
async def test_more_or_fewer_messages_than_promised_fail(case, spoil, monkeypatch):
    send = gtp.Service.send_data
    monkeypatch.setattr(
        gtp.Service, "send_data", lambda self, to, data, *first: send(self, to, spoil(list(data)), *first)
    )
    result, _ = await run("lse-gtp", case, with_values())
    assert result.verdict == "failed"
