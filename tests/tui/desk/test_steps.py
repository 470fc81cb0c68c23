"""Walking checklists in the real app, against the simulator, by keys and clicks."""

import json

from checklists.api.desk import simulated
from checklists.catalog import load_checklist
from checklists.journal.store import run_paths
from checklists.profile.model import profile_from
from tests.support.piloting import SMALL, rehearsing, running
from tui.openers import new_run, stored_run

HOSTILE = "[/x] [bold red]a[/] \x1b[2J $primary"
HOSTILE_AS_SHOWN = "[/x] [bold red]a[/] \\x1b[2J $primary"

QUESTION = """
id: question
title: "Own [/x] list"
extends: lse-fix
cases:
  - id: "Q[/1]"
    title: "Look [bold]up"
    steps:
      - {do: "Look at [/the] lamp.", confirm: Is it green?}
"""


async def test_enter_alone_walks_lse_fix_from_the_start_screen_to_a_saved_report(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    async with running(size=SMALL) as user:
        await user.press("enter")
        await user.sees("REHEARSAL")
        await user.walk_until(lambda: user.screen is not user.desk_screen)
        await user.sees("55 passed")
        await user.press("enter")
        await user.sees("Saved")
    [report] = tmp_path.glob("certdesk-*-lse-fix-*.html")
    assert "MIT-504" in report.read_text(encoding="utf-8")


async def test_a_step_shows_what_it_will_send_and_expects_then_its_ids():
    async with rehearsing("lse-fix") as user:
        await user.press("pagedown")
        await user.click("MIT-117")
        await user.sees("First: Log on", "Enter Log on")
        await user.click("Enter Log on")
        await user.sees("● trading 2/2", "Send   NewOrderSingle Buy 100 Limit", "ExecType New")
        assert not user.desk.recorder.blotter.orders
        await user.click("Run case")
        await user.sees("✓ Passed", "✓ MIT-117", "Checklist 1/55", "Enter Next case")
        [order] = user.desk.recorder.blotter.orders
        await user.sees(f"OrderID {order.order_id}", "Cancelled")
        await user.press("c")
        assert order.order_id in user.app.clipboard


async def test_an_edited_step_fails_field_by_field_and_can_be_overruled_or_tried_again():
    async with rehearsing("lse-fix", SMALL) as user:
        await user.go_to("MIT-117")
        await user.step()
        await user.press("e")
        await user.click("OrderQty")
        await user.type("many")
        await user.press("enter")
        await user.sees("Not sent. OrderQty must be a number")
        await user.press("ctrl+u")
        await user.type("-5")
        await user.press("enter")
        await user.sees("✗ Failed", "The venue refused it")
        await user.press("o")
        await user.type("Accepted by phone")
        await user.press("enter")
        await user.sees("✓ Passed by the tester's overruling")
        await user.press("t")
        assert await user.finish_case() == "passed"
        await user.sees("✓ Passed · attempt 2")


async def test_a_failure_shows_expected_beside_received_and_marks_the_message():
    async with rehearsing("lse-fix") as user:
        await user.go_to("MIT-117")
        await user.step()
        await user.edit(SecurityID="999")
        await user.sees("✗ Failed", "Expected", "Received", "(absent)")
        assert user.desk_screen.traffic.event.direction == "in"


async def test_an_assisted_step_gives_the_sentence_with_live_ids_and_waits():
    async with rehearsing("lse-fix") as user:
        await user.go_to("MIT-130")
        await user.step()
        await user.step()
        [order] = user.desk.recorder.blotter.orders
        await user.sees(f"cancel order {order.order_id}", "Waiting for the staff")
        await user.click("Play the staff")
        await user.sees("✓ Passed")


async def test_choosing_another_case_asks_before_leaving_the_one_under_way():
    async with rehearsing("lse-fix", SMALL) as user:
        await user.go_to("MIT-117")
        await user.step()
        await user.press("up", "enter")
        await user.sees("MIT-117 is under way")
        await user.press("escape", "escape")
        assert user.desk_screen.case.info.id == "MIT-117"
        assert await user.finish_case() == "passed"


async def test_a_dropped_line_shows_and_the_desk_logs_on_again():
    async with rehearsing("lse-fix") as user:
        await user.go_to("MIT-130")
        await user.step()
        await user.step()
        await user.desk.staff.act("cut_line", {"gateway": "trading"})
        await user.sees("✗ Failed", "The line to trading closed", "The line was lost")
        await user.sees("● trading")
        await user.press("t")
        assert await user.finish_case() == "passed"


async def test_a_real_venue_is_marked_confirmed_by_its_own_key_and_asked_for_a_password():
    checklist = load_checklist("lse-fix")
    async with simulated(checklist) as data:
        del data["simulator"]
        password = data["gateways"]["trading"].pop("password")
        async with running(new_run(checklist, profile_from(data, checklist)), SMALL) as user:
            await user.sees("REAL VENUE")
            await user.go_to("MIT-117")
            await user.press("enter")
            await user.sees("test environment")
            await user.press("enter", "enter")
            assert user.desk.recorder.journal.count == 0
            await user.press("y")
            await user.sees("Password")
            await user.type(password)
            assert password not in user.text()
            await user.press("enter")
            await user.sees("● trading")


async def test_a_refused_connection_blocks_the_case_with_its_reason():
    checklist = load_checklist("lse-fix")
    async with simulated(checklist, pace=0.001) as data:
        profile = profile_from(data, checklist)
        profile.simulator.pace = 0.001
    async with running(new_run(checklist, profile)) as user:
        await user.go_to("MIT-117")
        await user.press("enter")
        await user.sees("! Blocked", "Cannot connect to trading", "✗ trading")


async def test_markup_and_escapes_stay_text_in_notes_reasons_and_wire_text():
    async with rehearsing("lse-fix") as user:
        await user.go_to("MIT-117")
        await user.step()
        await user.press("n")
        await user.paste(HOSTILE)
        await user.press("enter")
        await user.sees(f"✎ {HOSTILE_AS_SHOWN}")
        await user.edit(ClOrdID="[/x]\x1b[bold]")
        await user.until(lambda: user.text().count("[/x]\\x1b[bold]") >= 4)  # step, log, detail and blotter
        await user.press("c")
        await user.sees("Copied")
        await user.press("s")
        await user.paste(HOSTILE)
        await user.press("enter")
        await user.click("MIT-117")
        await user.sees(f"Reason: {HOSTILE_AS_SHOWN}")
        assert "\x1b" not in user.text()


async def test_a_question_in_a_checklist_of_ones_own_is_answered_and_marked_as_the_testers_word(home):
    (home / "checklists").mkdir(parents=True)
    (home / "checklists" / "question.yaml").write_text(QUESTION)
    async with running() as user:
        await user.click("Own [/x] list", times=2)
        await user.sees("Q[/1] Look [bold]up", "Look at [/the] lamp.")
        await user.walk_until(lambda: user.screen.attempt and user.screen.attempt.needs == "confirm", most=5)
        await user.sees("Is it green?", "Enter Yes")
        await user.press("x")
        await user.sees("The tester answered no")
        await user.press("t")
        assert await user.finish_case() == "passed"
        await user.sees("On the tester's word")


async def test_an_answer_with_a_time_limit_counts_down_and_can_be_armed():
    async with rehearsing("euronext-warrants") as user:
        await user.go_to("U03.2")
        await user.walk_until(lambda: user.desk_screen.shown.deadline, most=10)
        await user.sees("s left to answer")
        await user.press("t")
        await user.settled()
        await user.press("a")
        await user.sees("Armed")
        while shown := user.desk_screen.shown:
            await (user.no_longer_sees("left to answer") if shown.deadline else user.step())
            await user.settled()
        await user.sees("✓ Passed")
        await user.press("6")
        await user.until(lambda: user.desk_screen.traffic.tabs["feed"].count)


async def test_a_run_reopens_from_the_start_screen_and_goes_on(tmp_path):
    async with rehearsing("lse-fix", SMALL) as user:
        await user.press("g")
        await user.sees("✓ Passed")
        await user.press("b")
        await user.click("1/55", times=2)
        await user.sees("Checklist 1/55", "─ MIT-101")
        await user.press("g")
        await user.sees("2 passed")
        await user.press("r", "ctrl+u")
        await user.type(str(tmp_path / "out.json"))
        await user.press("enter")
        await user.sees("Saved")
    verdicts = [case["verdict"] for case in json.loads((tmp_path / "out.json").read_text())["cases"]]
    assert verdicts[:3] == ["passed", "passed", "not-run"]
    assert len(run_paths()) == 1


async def test_a_run_that_cannot_go_on_opens_read_only_and_says_why():
    async with rehearsing("lse-fix") as user:
        await user.press("g")
        await user.sees("✓ Passed")
    async with running(stored_run(run_paths()[0], "gone.toml")) as user:
        await user.sees("read-only", "gone.toml", "MIT-100 passed")
        count = user.desk_screen.recorder.journal.count
        await user.press("home", "down", "g", "t", "n", "s")
        await user.sees("✓ Passed")
        assert user.desk_screen.recorder.journal.count == count


async def test_leaving_a_run_ends_a_logon_that_is_still_being_tried():
    checklist = load_checklist("lse-fix")
    async with simulated(checklist) as data:
        profile = profile_from(data, checklist)
    profile.simulator.pace = 1
    async with running(new_run(checklist, profile), SMALL) as user:
        await user.press("L")
        await user.click("logged off")
        await user.sees("refused")
        [trying] = [worker for worker in user.app.workers if worker.group == "actions"]
        await user.press("b")
        await user.sees("Earlier runs")
        await user.until(lambda: trying.is_cancelled, 1)


async def test_a_case_chosen_while_its_pane_has_no_room_keeps_no_steps_of_the_last():
    async with rehearsing("lse-fix", (80, 24)) as user:
        steps = user.screen.steps
        await user.until(lambda: steps.lines)
        await user.pilot.resize_terminal(12, 24)
        await user.until(lambda: not steps.size.width)
        user.screen.go_to("MIT-104A")
        steps.action_last()
        assert steps.chosen is None
