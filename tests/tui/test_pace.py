"""The desk under hurried keys and heavy traffic."""

from textual import events

from protocols.events import MESSAGE, Event
from tests.benchmarks import fills
from tests.support.piloting import SMALL, rehearsing


async def test_keys_hard_on_one_that_opens_a_dialog_open_no_more():
    async with rehearsing("lse-fix", SMALL) as user:
        for key in "nns":
            user.app.post_message(events.Key(key, key))
        await user.until(lambda: user.screen is not user.desk_screen)
        await user.handled()
        assert user.app.screen_stack[-2] is user.desk_screen


async def test_a_small_window_leaves_out_what_a_case_proves_from_the_start():
    async with rehearsing("lse-fix", SMALL) as user:
        await user.sees("Say")
        await user.no_longer_sees("Proves")


async def test_every_pane_shows_the_end_of_a_flood():
    async with rehearsing("lse-fix") as user:
        recorder, count = user.desk.recorder, 3000
        decode = recorder.journal.dialects["trading"].codec.decode
        recorder.record(
            [Event(MESSAGE, 0.0, "trading", "in", decode(raw)) for raw in fills.fix_reports(count)]
        )
        orders, trades, _ = fills.expected(count)
        newest = recorder.journal.event(count).message
        tabs = f"Orders ({orders:,})", f"Trades ({trades:,})"
        await user.sees(
            *tabs, f"O{orders - 1:011}", newest.text("ExecID"), "ExecutionReport (8) from trading"
        )
