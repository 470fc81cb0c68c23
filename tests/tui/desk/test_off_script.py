"""Whatever the staff ask for, at a venue known only by a profile, and without leaving the session."""

import time
import tomllib
from contextlib import asynccontextmanager

from checklists.journal.results import ticked_in
from checklists.profile.model import load_profile
from checklists.records import ByHandEvent, SettingEvent
from protocols.events import FINDING, LINE, ConnectionEvent, Event, NoticeEvent
from protocols.findings import Finding
from tests.support.piloting import SMALL, rehearsing, running
from tests.support.venue import log_on, real_venue
from tui.openers import new_run
from tui.widgets.faults import FaultRows


@asynccontextmanager
async def on_the_call(case, reference=None):
    """Logged on, at the case's first order. It fails if anything ended the session."""
    async with real_venue("lse-fix", time.time) as venue:
        if reference:
            venue.data["instruments"]["main"]["reference"] = reference
        profile = load_profile(str(venue.store("uat")), venue.checklist)
        async with running(new_run(venue.checklist, profile), SMALL) as user:
            user.desk.gateways.test_environment = True
            await user.go_to(case)
            await user.step()
            await user.sees("● trading")
            yield user, venue
            states = [event.state for event in user.desk.recorder.journal.of_type(ConnectionEvent)]
            assert states == ["connected", "up"]


def orders(user):
    return user.desk.recorder.blotter.orders


async def send_composed(user, *keys):
    count = len(orders(user))
    await user.press("m", "enter")
    await user.sees("For the step: no")
    await user.press(*keys, "enter")
    await user.until(lambda: len(orders(user)) > count and orders(user)[-1].live)


async def test_another_instrument_for_one_case_and_a_size_that_is_saved():
    async with on_the_call("MIT-117") as (user, _):
        await user.press("V")
        await user.paste("200001")
        await user.press("down")
        await user.paste("dear")
        await user.press("enter", "down", "enter")
        await user.sees("takes a number")
        await user.paste("250")
        await user.press("enter", "down", "enter")
        await user.sees("@249.50")
        assert await user.finish_case() == "passed"
        await user.go_to("MIT-116")
        await user.sees("@99.50")
        await user.press("V")
        await user.click("lot  ")
        await user.paste("300")
        await user.press("enter", "down", "down", "enter")
        await user.sees("Buy 300")
        assert tomllib.loads(user.desk.profile.path.read_text("utf-8"))["values"]["lot"] == 300
        assert [(each.instrument, each.quantity) for each in orders(user)] == [("200001", 100)]
        changes = user.desk.recorder.journal.of_type(SettingEvent)
        assert [each.case for each in changes] == ["MIT-117", "MIT-117", ""]


async def test_an_extra_order_satisfies_the_step_only_if_the_tester_says_so():
    async with on_the_call("MIT-117") as (user, _):
        attempt, due = user.desk.attempt, user.desk.attempt.index
        await send_composed(user)
        assert attempt.index == due
        await user.press("M")
        await user.paste("99.55")
        await user.press("enter")
        await user.sees("price 99.5→99.55")
        await user.press("C")
        await user.until(lambda: not orders(user)[0].live)
        await send_composed(user, "ctrl+s")
        await user.until(lambda: attempt.index == due + 1)
        assert await user.finish_case() == "passed"
        by_hand = user.desk.recorder.journal.of_type(ByHandEvent)
        assert [each.step for each in by_hand] == [None, None, None, due]


async def test_the_staff_fill_what_they_were_to_cancel_and_t_works_while_g_waits():
    async with on_the_call("MIT-130") as (user, venue):
        await user.press("g")
        await user.sees("Please cancel order", "g Pause")
        # A fill that comes before the staff were asked is another participant's.
        await user.until(lambda: user.desk.attempt.step.exchange and user.desk.attempt.judge.fired)
        await venue.staff("trade_against", order_id=orders(user)[-1].order_id)
        await user.sees("✗ But", "t starts the case afresh", "Enter Start afresh")
        await user.press("t")
        await user.sees("Enter Send")
        await user.step()
        await venue.staff("cancel_order", order_id=orders(user)[-1].order_id)
        await user.sees("Passed · attempt 2")


async def test_a_stale_price_is_offered_and_taken():
    async with on_the_call("MIT-102", reference="103") as (user, _):
        await user.finish_case()
        await user.sees("The reference price of 100001 is 103", "R Use")
        offered = user.desk.stale_price().suggested
        await user.click("R Use")
        await user.no_longer_sees("R Use")
        assert user.desk.profile.instruments["main"]["reference"] == str(offered)


async def test_in_a_flood_the_offer_of_a_price_changes_only_with_the_panes():
    async with on_the_call("MIT-102", reference="103") as (user, _):
        await user.finish_case()
        await user.sees("R Use")
        user.desk.settings.set("main.reference", str(user.desk.stale_price().suggested))
        user.screen.traffic.rested = 1
        user.screen.redraw()  # as a key does
        assert user.screen.query_one("#stale-price").display
        await user.no_longer_sees("R Use")


async def test_the_status_bar_shows_a_logon_that_came_while_it_was_being_built():
    async with rehearsing("lse-fix", SMALL) as user:
        bar = user.screen.status_bar()
        user.desk.recorder.add(LINE, "drop_copy", state="up")
        await user.screen.query_one("#status").remove()
        await user.screen.mount(bar, before=0)
        await user.sees("● drop_copy")


async def test_the_faults_pane_lists_a_fault_that_came_while_it_was_being_built():
    async with rehearsing("lse-fix", SMALL) as user:
        recorder, late = user.desk.recorder, Finding("Late", "venue", "It came late.", ())
        pane = FaultRows(recorder)
        recorder.record([Event(FINDING, recorder.clock(), "trading", findings=(late,))])
        await user.screen.mount(pane)
        assert [fault.finding for fault in pane.faults] == [late]


async def test_leaving_a_real_venue_asks_before_it_logs_out():
    async with on_the_call("MIT-117") as (user, _):
        for key in "bq":
            await user.press(key)
            await user.sees("Leaving logs out of trading")
            await user.press("escape")


async def test_the_editor_takes_a_new_tag_and_a_logon():
    async with rehearsing("lse-fix", SMALL) as user:
        await user.go_to("MIT-117")
        await user.edit(HeartBtInt="45")
        await user.edit(**{"526": "second-id"})
        sent = b"".join(event.message.raw for event in user.desk.recorder.journal.events() if event.message)
        assert b"\x01108=45\x01" in sent and b"\x01526=second-id\x01" in sent


async def test_the_book_pane_sets_the_reference_price():
    async with rehearsing("fix44", SMALL) as user:
        user.desk.settings.set("main.reference", "50")
        await user.press("m", *"market", "space", *"data", "enter")
        await user.sees("MarketDataRequest to trading")
        await user.press("enter", "7")
        await user.sees("Offer", "TESTA", "R Set reference")
        await user.press("R")
        await user.sees("The reference price of TESTA is now")
        assert abs(float(user.desk.profile.instruments["main"]["reference"]) - 100) < 1


async def test_the_first_logon_changes_the_password():
    async with real_venue("lse-fix", time.time) as venue:
        await venue.staff("issue_password", gateway="trading", password=venue.trading["password"])
        async with running(new_run(venue.checklist, venue.profile), SMALL) as user:
            await user.press("L", "enter")
            await user.sees("trading wants a new password")
            await user.press("enter")
            for prompt in ("New password for", "again"):
                await user.sees(prompt)
                await user.paste("Fresh-pass-77!")
                await user.press("enter")
            await user.sees("● trading")
            assert await user.desk.gateways.passwords.current("trading") == "Fresh-pass-77!"
            assert "Fresh-pass" not in user.text()


async def test_prerequisites_are_ticked_off_and_taken_back():
    async with rehearsing("lse-fix", SMALL) as user:
        first, second, *_ = user.desk.checklist.sign_off.prerequisites
        await user.press("D", "space", "down", "space", "enter")
        assert list(ticked_in(user.desk.recorder.journal)) == [first, second]
        await user.press("D", "space", "enter")
        assert list(ticked_in(user.desk.recorder.journal)) == [second]


async def test_the_daily_reset_is_told_at_the_first_logon_of_a_day():
    days = [0]

    def clock():
        return time.time() + days[0] * 86_400

    async with real_venue("lse-fix", clock) as venue:
        async with venue.desk() as yesterday:
            assert await log_on(yesterday)
        days[0] = 1
        async with running(new_run(venue.checklist, venue.profile, clock=clock), SMALL) as user:
            await user.press("L", "enter")
            await user.sees("● trading 2/2")
            [notice] = [each for each in user.desk.recorder.journal.of_type(NoticeEvent) if each.trouble]
            await user.sees(f"▌ {notice.text[:30]}")
