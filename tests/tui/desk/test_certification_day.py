"""The day in the app, at a venue that it knows only by a profile."""

import re
import time
import tomllib

from textual import events

from checklists.journal.store import run_paths
from checklists.paths import profiles_folder
from checklists.runner.market_ops import ask_staff
from simulator.control import ControlClient
from tests.support.piloting import SMALL, rehearsing, running
from tests.support.processes import serving
from tests.support.venue import real_venue
from tui.openers import new_run, stored_run


async def fill(user, *values):
    """Type each value into the next key that the editor says is still to do."""
    for value in values:
        await user.press("ctrl+n")
        await user.paste(str(value))


async def give_password(user, password):
    await user.sees("Password of FIRM1")
    for key in (*password, "enter"):  # all at once, as a password manager types
        user.app.post_message(events.Key(key, key if len(key) == 1 else None))
    await user.no_longer_sees("Password of FIRM1")


async def make_a_profile(user, letter):
    trading, main = letter["gateways"]["trading"], letter["instruments"]["main"]
    await user.press("p")
    await user.sees("None yet", "Enter New")
    await user.press("n")
    await user.sees("3 to mend")
    await fill(user, "nonsense")
    await user.sees('as "host:port"')
    await user.press("ctrl+u")
    await user.paste(", ".join(trading["addresses"]))
    await fill(user, trading["sender_comp_id"], trading["target_comp_id"])
    questions = [key for key in user.screen.form.keys if key.kind == "answer"]
    await user.press(*["pagedown"] * 6)
    for key in reversed(questions):
        assert user.screen.key is key
        await user.paste("Certified last year." if "mandatory" in key.help else "no")
        await user.press("up")
    await fill(user, "FIRM1", "FIRM1TG", main["id"], main["reference"], main["tick"])
    await user.sees("✓ Complete")
    await user.press("ctrl+s")
    await user.sees("Name the profile")
    await user.paste("cds")
    await user.press("enter")
    await user.sees("real venue", "It gives all that they need")


async def walk_the_rest(user, staff):
    desk, screen = user.desk, user.desk_screen
    while screen.shown or screen.next_case():
        attempt = screen.attempt
        if attempt and attempt.needs == "staff":
            index = attempt.index
            call = attempt.step.exchange
            await ask_staff(staff, call.action, desk.actions.values(call.arguments, attempt.judge.namespace))
            if attempt.step.expect:
                await user.until(lambda: attempt.finished or attempt.index != index)  # noqa: B023
                await user.settled()
                continue
        if screen.shown and not desk.gateways.test_environment:
            await user.press("enter")
            await user.sees("test environment")
            await user.press("y")
            await user.until(lambda: desk.gateways.test_environment)
            await user.settled()
        else:
            await user.step()


async def test_the_whole_day(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with serving("lse-fix", tmp_path / "letter.toml"):
        letter = tomllib.loads((tmp_path / "letter.toml").read_text())
        staff, password = (
            ControlClient(letter["simulator"]["control"]),
            letter["gateways"]["trading"]["password"],
        )
        async with running(size=SMALL) as user:
            await make_a_profile(user, letter)
            await user.press("c")
            await give_password(user, password)
            await user.sees("✓ logs on", "Ready.")
            await user.press("enter", "A")
            await user.sees("Agenda: LSE FIX", "MIT503 form")
            await user.press("enter")
            await user.sees("Profiles")
            await user.press("enter")
            await user.sees("REAL VENUE")
            await user.go_to("MIT-130")
            await user.press("enter")
            await user.sees("test environment")
            await user.press("y")
            await user.sees("● trading")  # the password that was typed for the check is not asked for again
            await user.step()
            await user.sees("Please cancel order")
            order = re.search(r"Please cancel order (\w+)", user.text())[1]
            await user.press("q")
            await user.sees("Orders are still open")
            await user.press("escape")
            await staff.act("cancel_order", {"order_id": order})
            await user.sees("✓ Passed")
            await user.go_to("MIT-132")
            await user.step()
            while user.desk.attempt.needs != "staff":
                await user.step()
            place = user.desk.attempt.number, user.desk.attempt.index
            await user.press("X")
            await user.until(lambda: not user.desk.recorder.blotter.live_rows())
            await user.press("q")
            await user.sees("Log out and leave?")
            await user.press("enter")
            await user.until(lambda: user.app.return_code == 0)
        assert "simulator" not in tomllib.loads((profiles_folder() / "cds.toml").read_text())
        async with running(stored_run(run_paths()[0]), SMALL) as user:
            await user.sees("● trading", "Waiting for the staff")
            assert (user.desk.attempt.number, user.desk.attempt.index) == place
            await walk_the_rest(user, staff)
            counts = user.desk.recorder.results.counts()
            assert counts.keys() == {"passed", "skipped"}
            assert counts["passed"] > 10
            await user.press("X")
            await user.until(lambda: not user.desk.recorder.blotter.live_rows())
            await user.press("b", "y")
            await user.sees("Earlier runs", "real venue   55/55")
            await user.press("r")
            await user.sees("Report on several runs")
            await user.press("enter")
            await user.sees("Save the report")
            await user.press("enter")
            await user.sees("Saved")
    [report] = tmp_path.glob("*.html")
    text = report.read_text(encoding="utf-8")
    assert order in text
    assert "Certified last year." in text
    assert password not in text


async def test_the_scope_needs_a_reason_for_mandatory_cases_and_can_be_widened_again():
    async with rehearsing("lse-gtp", SMALL) as user:
        standing = user.desk.recorder.results
        await user.press("S")
        await user.sees("Is the software new")
        await user.press("space", "enter")
        await user.sees("Mandatory cases")
        await user.press("enter")
        assert not standing.counts()["skipped"]
        await user.paste("Passed in May.")
        await user.press("enter")
        await user.until(lambda: standing.counts()["skipped"] == 1)
        assert any("Passed in May." in (case.reason or "") for case in standing.cases.values())
        await user.press("S")
        await user.sees("Is the software new")
        await user.press("space", "enter")
        await user.until(lambda: standing.counts() == {"not-run": 3})


async def test_numbers_are_set_and_reset_and_open_orders_are_cancelled_on_leaving():
    async with real_venue("lse-fix", time.time) as venue:
        venue.data["gateways"] = {"trading": venue.trading}
        await venue.staff("set_sequence", gateway="trading", next_in=70)
        async with running(new_run(venue.checklist, venue.profile), SMALL) as user:
            connection = user.desk.connections["trading"]
            await user.press("L", "enter")
            await user.sees("We are behind")
            await user.press("number_sign")
            await user.sees("Next out", "outgoing number to 70")
            await user.paste("70")
            await user.press("enter", "L", "enter")
            await user.until(lambda: connection.up)
            await user.press("number_sign")
            await user.sees("Next out")
            await user.press("ctrl+r")
            await user.sees("count from 1")
            await user.press("y")
            await user.until(lambda: connection.up and connection.session.sequence() == (2, 2))
            user.desk.gateways.test_environment = True
            await user.go_to("MIT-117")
            await user.step()
            assert (await venue.staff("state"))["orders"]
            await user.press("b")
            await user.sees("Orders are still open")
            await user.press("enter")
            await user.sees("Earlier runs")
            assert not (await venue.staff("state"))["orders"]


async def test_a_full_disk_stops_sending_and_says_why():
    async with rehearsing("lse-fix", SMALL) as user:
        await user.go_to("MIT-117")
        await user.step()
        database = user.desk.recorder.journal._database
        database.execute("PRAGMA max_page_count = 1")
        await user.edit(ClOrdID="A" * 9000)
        await user.sees("Sending has stopped", "full")
        assert not (await user.desk.staff.act("state", {}))["orders"]
        database.execute("PRAGMA max_page_count = 100000")
        await user.press("y", "t")
        await user.until(lambda: not user.desk.recorder.failure)
        await user.settled()
        assert await user.finish_case() == "passed"


async def test_the_editor_imports_and_asks_before_changes_are_lost(tmp_path):
    settings = tmp_path / "client.cfg"
    settings.write_text(
        "[SESSION]\nSenderCompID=[/x]\nTargetCompID=FGW\nSocketConnectHost=h\nSocketConnectPort=9"
    )
    async with running(size=SMALL) as user:
        await user.press("p")
        await user.sees("None yet")
        await user.press("enter")
        await user.sees("Import QuickFIX")
        await user.press("ctrl+o")
        await user.sees("The path of the settings file")
        await user.paste(str(settings))
        await user.press("enter")
        await user.sees("Which gateway is this?")
        await user.press("enter")
        await user.sees("h:9", "[/x]")
        await user.press("ctrl+q")
        await user.sees("There are changes")
        await user.press("escape", "escape")
        await user.sees("There are changes")
        await user.press("down", "enter")
        await user.sees("None yet")


async def test_two_runs_are_compared_and_reported_together(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    async with real_venue("lse-fix", time.time) as venue:
        for size in (0, 100):
            venue.data["values"]["lot"] = size
            async with venue.desk(attended=False) as desk:
                await desk.run_case("MIT-117")
    async with running(size=SMALL) as user:
        await user.sees("✓1", "✗1")
        await user.press("c")
        await user.sees("Compare two runs")
        await user.press("enter")
        await user.sees("1 better", "MIT-117")
        await user.press("enter", "r")
        await user.sees("Report on several runs")
        await user.press("down", "space", "enter")
        await user.sees("1 of 55 passed")
        await user.press("enter")
        await user.sees("Saved")
    text = (tmp_path / "certdesk-2-runs.html").read_text(encoding="utf-8")
    assert all(path.stem in text for path in run_paths())
