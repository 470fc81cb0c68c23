"""New counterparty, from the start screen to an acknowledged order."""

import time
from pathlib import Path

import fixcore
import pytest

from checklists.profile.model import stored_profiles
from checklists.records import StepConfirmed
from tests.support.piloting import SMALL, running
from tests.support.venue import real_venue
from tui.start.counterparty import checklist_for

FIX42 = next(Path(fixcore.__file__).parent.rglob("FIX42.xml"))


async def answer(user, *texts):
    for text in texts:
        await user.paste(str(text))
        await user.press("enter")


async def first_order(user):
    await user.press("m", "enter")
    await user.sees("test environment")
    await user.press("y")
    await user.sees("NewOrderSingle to trading")
    await user.press("enter")
    await user.until(user.desk.recorder.blotter.live_rows)


@pytest.mark.parametrize(
    ("version", "checklist"), [("FIX.4.0", "fix42"), ("FIX.4.3", "fix44"), ("FIX.5.0SP1", "fix50sp2")]
)
def test_each_version_has_a_checklist(version, checklist):
    assert checklist_for(version) == checklist


async def test_from_a_dictionary_and_an_address_to_an_acknowledged_order(tmp_path):
    (tmp_path / "notes.xml").write_text("<notes/>")
    async with real_venue("fix42", time.time) as venue, running(size=SMALL) as user:
        await user.press("n", "enter")
        await answer(user, tmp_path / "notes.xml")
        await user.sees("<notes>")
        await user.press("ctrl+u")
        await answer(user, f'"{FIX42}"')
        await user.sees("What Standard FIX 4.2 needs")
        await answer(user, "acme", venue.trading["addresses"][0], "CLIENT", "WRONG", "TESTA", "dear", "0.01")
        await user.sees("✗ Reference price")
        await answer(user, "100")
        await user.sees("Not ready.")
        await user.press("e")
        await user.sees("What Standard FIX 4.2 needs")
        await user.press("down", "down")
        await answer(user, "VENUE")
        await user.sees("✓ logs on", "Ready.")
        await user.press("enter")
        await user.sees("REAL VENUE", "free desk")
        await first_order(user)
        assert user.desk.profile.gateways["trading"].dictionary == [FIX42]
        assert [path.stem for path in stored_profiles()] == ["acme"]


async def test_from_quickfix_settings_and_a_spreadsheet_to_a_case_that_runs(tmp_path):
    (tmp_path / "script.csv").write_text("Id,Action,Expected result\nT1,Send any order,It is acknowledged\n")
    async with real_venue("fix44", time.time) as venue, running(size=SMALL) as user:
        host, port = venue.trading["addresses"][0].split(":")
        (tmp_path / "q.cfg").write_text(
            f"[SESSION]\nSenderCompID=CLIENT\nTargetCompID=VENUE\nSocketConnectHost={host}\nSocketConnectPort={port}"
        )
        await user.press("n", "down", "enter", "ctrl+o")
        await answer(user, tmp_path / "q.cfg", "acme", "TESTA", "100", "0.01")
        await user.sees("Ready.")
        await user.press("s")
        await answer(user, tmp_path / "script.csv")
        await user.sees("T1", "REAL VENUE")
        user.desk.gateways.test_environment = True
        await user.walk_until(lambda: user.desk.attempt and user.desk.attempt.needs == "confirm")
        await user.press("m", "enter")
        await user.sees("NewOrderSingle to trading")
        await user.press("enter")
        await user.until(user.desk.recorder.blotter.live_rows)
        await user.press("enter")
        await user.sees("Attach the evidence", "[x] → ", "[x] ← ")
        await user.press("enter")
        await user.sees("Passed")
        [confirmed] = user.desk.recorder.journal.of_type(StepConfirmed)
        assert len(confirmed.evidence) == 2
        await user.press("w")
        await user.sees("Saved in")
        await user.press("t")
        await user.sees("Enter Send")
        assert await user.finish_case() == "passed"
        assert not any(step.confirmed for step in user.desk_screen.case.latest.steps)
