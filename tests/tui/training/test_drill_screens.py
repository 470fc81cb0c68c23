"""Each drill through the keys: a near miss leaves it open, and the right action solves it."""

import re
from decimal import Decimal

import pytest

from checklists.training.model import all_drills, find_drill
from checklists.training.progress import read_progress
from tests.support.exploring import compose, send
from tests.support.piloting import SMALL, running
from tui.training.drill_screen import DrillScreen
from tui.training.drills import drill_opener


class Trainee:
    def __init__(self, user):
        self.user, self.screen = user, user.desk_screen
        self.exercise, self.recorder = self.screen.exercise, self.screen.recorder
        self.blotter = self.recorder.blotter

    def messages(self, name):
        return [e.message for e in self.recorder.journal.events() if e.message and e.message.name == name]

    async def back(self):
        await self.user.until(lambda: self.user.screen is self.screen)

    async def seat(self, row, key, outcome):
        await self.user.press("k")
        await self.user.sees("THE EXCHANGE'S SEAT")
        await self.user.click(row)
        await self.user.press(key)
        await self.user.sees(outcome)
        await self.user.press("escape")
        await self.back()

    async def log_on_or_out(self, gateway="trading"):
        connection, before = self.screen.desk.connections[gateway], self.recorder.journal.count
        await self.user.press("L")
        await self.user.sees("Log on or out")
        await self.user.press(*["down"] * list(self.screen.desk.connections).index(gateway), "enter")
        await self.user.until(lambda: any(e.message for e in self.recorder.journal.events(before + 1)))
        await connection.settled()
        self.user.app.clear_notifications()

    async def fill(self, key, title, text):
        await self.user.press(key)
        if len(self.screen.desk.connections) > 1 and key != "enter":
            await self.user.sees("Enter Choose")
            await self.user.press("enter")
        await self.user.sees(title)
        await self.user.paste(str(text))
        await self.user.press("enter")

    async def set_number(self, number):
        await self.fill("number_sign", "Sequence numbers of", number)
        await self.back()

    async def change_setting(self, key, text):
        await self.user.press("S")
        await self.user.sees("The client's settings")
        await self.user.paste(key)
        await self.user.press("enter")
        await self.user.sees("Type the new value")
        await self.user.paste(text)
        await self.user.press("enter")
        await self.back()
        self.user.app.clear_notifications()

    async def answer(self, text, *, right=True):
        await self.fill("enter", "Your answer", text)
        if not right:
            await self.user.sees("That is not it.")
            await self.user.press("escape")
        await self.back()

    async def send_again(self, row="", **fields):
        """With no `row` to click, the last message sent."""
        if row:
            await self.user.click(row)
        before = self.recorder.journal.count
        self.screen.traffic.catch_up()  # a person would wait to see it
        await self.user.press("e")
        await self.user.sees("Find a field")
        for name, value in fields.items():
            while self.user.screen.rows.slot.name != name:
                await self.user.press("down")
            await self.user.paste(str(value))
        await self.user.press("enter")
        await self.user.until(
            lambda: any(e.direction == "in" for e in self.recorder.journal.events(before + 1))
        )
        await self.back()


async def suspended_user(trainee):
    [(gateway, connection)] = [each for each in trainee.screen.desk.connections.items() if not each[1].up]
    await trainee.log_on_or_out(gateway)
    yield
    await trainee.seat("suspended", "s", "✓ Unsuspend")
    await trainee.log_on_or_out(gateway)
    assert connection.up


async def wrong_password(trainee):
    user = trainee.user
    await user.press("k", "a")
    await user.sees("What the staff can do")
    await user.paste("set pass")
    await user.click("Set password")
    await user.sees("‹ trading ›")
    await user.paste("Fresh-77")
    await user.press("enter")
    await user.sees("✓ Set password")
    await user.press("escape")
    await trainee.back()
    await trainee.log_on_or_out()
    yield
    await trainee.fill("P", "The password that the venue", "Fresh-77")
    await trainee.back()
    await trainee.log_on_or_out()
    assert "Fresh-77" not in str([(e.data, e.message) for e in trainee.recorder.journal.events()])


async def off_tick_price(trainee):
    refused, tick = trainee.blotter.orders[-1], Decimal("0.05")
    below = refused.price // tick * tick
    worse, allowed = (below + tick, below) if refused.side == "Buy" else (below, below + tick)
    await trainee.send_again(Price=worse)
    yield
    await trainee.send_again(Price=allowed)


async def halted_instrument(trainee):
    await trainee.send_again()
    await trainee.seat("halted", "h", "✓ Resume")
    yield
    await trainee.send_again()


async def sequence_too_low(trainee):
    wanted = int(re.search(r"expecting (\d+)", trainee.messages("Logout")[-1].text("Text"))[1])
    await trainee.set_number(wanted - 5)
    await trainee.log_on_or_out()
    yield
    await trainee.set_number(wanted)
    await trainee.log_on_or_out()


async def busted_trade(trainee):
    await trainee.user.press("5")
    await trainee.user.sees("Busted")
    ids = {
        status: line.strip("│▌ ").split()[0]
        for line in trainee.user.lines()
        for status in ("Traded", "Busted")
        if status in line
    }
    await trainee.answer(ids["Traded"], right=False)
    yield
    await trainee.answer(f" {ids['Busted'].lower()}")


async def orders_gone(trainee):
    buy, sell = trainee.blotter.orders
    await trainee.user.press("home")
    await trainee.send_again(f"Sell {sell.quantity} Limit")
    await trainee.user.press("home")
    await trainee.send_again(f"Buy {buy.quantity} Limit")
    yield
    await trainee.user.press("home")
    left = sell.quantity - sell.filled
    await trainee.send_again(f"Sell {sell.quantity} Limit", OrderQty=left, DisplayQty=left)


async def throttling(trainee):
    wanted, taken = len(trainee.blotter.orders), len(trainee.blotter.live_rows())
    await trainee.answer(f"{taken}")
    await trainee.user.sees("Now mend it.")
    yield
    burst = trainee.recorder.journal.event(trainee.blotter.orders[-1].events[-1]).time
    await trainee.user.until(lambda: trainee.recorder.clock() > burst + 1.1)
    for _ in range(wanted - taken):
        await trainee.send_again()


async def missed_heartbeats(trainee):
    await trainee.log_on_or_out()
    await trainee.user.sees("Now answer the question.")
    yield
    await trainee.answer(trainee.messages("TestRequest")[0].text("TestReqID"))


async def gap(trainee):
    await trainee.log_on_or_out()
    yield
    await trainee.log_on_or_out()
    await trainee.user.until(lambda: len(trainee.blotter.trades) == 1)


async def duplicates(trainee):
    await trainee.user.sees("duplicate")
    [order] = trainee.blotter.orders
    await trainee.answer(order.quantity - 2 * order.filled, right=False)
    yield
    await trainee.answer(order.quantity - order.filled)


async def absent_provider(trainee):
    standing, gone = (quote.text("Symbol") for quote in trainee.messages("BulkQuote"))
    await trainee.user.press("home")
    await trainee.send_again(f"{standing} bid")
    yield
    await trainee.user.press("home")
    await trainee.send_again(f"{gone} bid")


async def wrong_comp_id(trainee):
    logon = trainee.messages("Logon")[0]
    key, right = ("target", "VENUE") if logon.text("SenderCompID") == "CLIENT" else ("sender", "CLIENT")
    await trainee.change_setting(key, right.title())
    await trainee.log_on_or_out()
    yield
    await trainee.change_setting(key, right)
    await trainee.log_on_or_out()


async def another_venues_tag(trainee):
    tag = trainee.messages("Reject")[0].text("RefTagID")
    await trainee.answer(tag)
    yield
    await trainee.change_setting(tag, "-")
    await trainee.log_on_or_out()
    await compose(trainee.user, "limit order")
    await send(trainee.user)


async def reused_order_id(trainee):
    first, second = (one.text("OrderID") for one in trainee.messages("ExecutionReport")[:2])
    await trainee.send_again()
    await trainee.answer(second, right=False)
    yield
    await trainee.answer(first)


async def stale_order_id(trainee):
    await trainee.answer("buy-1")
    await trainee.send_again()
    yield
    await trainee.send_again(OrigClOrdID="BUY-1")


async def amended_to_the_rest(trainee):
    [order] = trainee.blotter.orders
    wanted = order.quantity
    await trainee.send_again(OrderQty=1000)
    yield
    await trainee.send_again(OrderQty=wanted + order.filled)


async def too_late_to_cancel(trainee):
    await trainee.answer(trainee.blotter.trades[0].quantity, right=False)
    yield
    await trainee.answer(trainee.messages("ExecutionReport")[-1].text("CumQty"))


@pytest.mark.parametrize("name", [drill.id for drill in all_drills()])
async def test_a_near_miss_does_not_solve_it_and_the_right_action_does(name):
    async with running(drill_opener(find_drill(name), seed=3), SMALL) as user:
        await user.until(lambda: user.desk_screen.exercise.staged, 40)
        await user.sees("Customer:", "H Hint")
        trainee, misses = Trainee(user), 0
        async for _ in globals()[name.replace("-", "_")](trainee):
            misses += 1
            assert not trainee.exercise.solved
        await user.sees("✓ Solved.")
    assert misses == 1
    assert str(read_progress(pytest.fail).of(name)) == "solved, no hints"


async def test_from_the_start_screen_through_hints_to_the_next_drill():
    async with running(size=SMALL) as user:
        await user.click("d Drills")
        await user.sees("0 of 18 solved")
        await user.press("enter")
        await user.sees("Task:")
        await user.click("H Hint")
        await user.sees("Hint 1 of 3")
        await user.press("H")
        await user.sees("Hint 2 of 3")
        assert "Hint 3" not in user.text()
        async for _ in suspended_user(Trainee(user)):
            pass
        await user.click("Enter Next drill")
        await user.sees("No logon after the weekend")
        await user.press("d")
        await user.sees("1 of 18 solved", "solved, 2 hints", "▌·  2")
        await user.click("One order is refused", times=2)
        await user.sees("Customer:")
        first = user.desk_screen
        await user.press("t")
        await user.until(lambda: isinstance(user.screen, DrillScreen) and user.screen is not first)
        await user.sees("Customer:")
        await user.press("d")
        await user.sees("tried")
        await user.press("r")
        await user.sees("Tries, the latest first", "2 hints")
        await user.paste("solved")
        await user.press("enter")
        await user.sees("Transcript", "solved in", "Logon")
        await user.press("escape")
        await user.press("escape")
        await user.sees("None yet. Every run is kept")
