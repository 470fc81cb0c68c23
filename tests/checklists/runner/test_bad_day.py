"""A booked slot in which little goes to plan, against a simulator in a process of its own.

The profile has no [simulator], so the desk takes it for a real venue and cannot reach the staff. The test
plays them through the control port. Only the guide's long waits are shortened.
"""

import tomllib

import tomlkit

from checklists.api.desk import open_desk
from checklists.catalog import load_checklist
from checklists.composer import manual_send
from checklists.composer.prefill import Prefill, Prefiller
from checklists.composer.step_form import fire_form, step_form
from checklists.judge.replay import judge_again
from checklists.profile.model import Profile, load_profile
from checklists.records import ByHandEvent, SettingEvent
from checklists.runner.market_ops import ask_staff
from protocols.events import ConnectionEvent
from simulator.control import ControlClient
from tests.support.attending import go_on, reach_the_tester
from tests.support.processes import serving
from tests.support.runs import failures
from tests.support.virtual import until

PACE = 0.04


class Day:
    def __init__(self, desk, staff, instruments):
        self.desk, self.staff, self.instruments = desk, staff, instruments

    async def as_scripted(self, case_id=None):
        """The staff do as they are asked, and the tester says so where the wire cannot."""
        desk = self.desk
        attempt = await (reach_the_tester(desk, case_id) if case_id else go_on(desk))
        while not attempt.finished:
            index, call, judge = attempt.index, attempt.step.exchange, attempt.judge
            await until(lambda judge=judge, index=index: judge.fired or judge.index != index)
            await ask_staff(self.staff, call.action, judge.namespace.value(call.arguments))
            if attempt.index == index and not attempt.step.expect:
                await desk.fire()
            await until(lambda a=attempt, index=index: a.finished or a.index != index)
            attempt = await go_on(desk)

    async def another_trader(self, side, price, quantity):
        order = {"instrument": self.instruments["main"]["id"], "side": side, "price": price}
        await self.staff.act("place_order", {**order, "quantity": quantity})

    async def the_price_rises(self, case_id):
        await self.another_trader("Buy", "100.40", "1000")
        await self.as_scripted(case_id)
        assert self.desk.attempt.restarts == 1

    async def the_price_falls(self, case_id):
        """An order by hand shows it, and the tester takes the price that is offered."""
        await self.another_trader("Sell", "99.50", "50000")
        await self.order_by_hand(Price="100.00")
        await until(self.desk.stale_price)
        stale = self.desk.stale_price()
        self.desk.settings.set(stale.path, str(stale.suggested))
        await self.as_scripted(case_id)

    async def order_by_hand(self, **fields):
        form = Prefiller(self.desk).form(Prefill("trading", "NewOrderSingle", "limit_order"))
        form.fields |= fields
        await manual_send.send(self.desk, form)
        row = self.desk.recorder.blotter.orders[len(self.desk.recorder.blotter.orders) - 1]
        await until(lambda: not row.unanswered)
        return row

    async def one_more_order(self, case_id):
        attempt = await self.desk.begin(case_id)
        await self.order_by_hand(Price="90")
        assert attempt.index == 0
        await self.as_scripted()

    async def another_instrument_and_a_fill_for_a_cancel(self, case_id):
        desk, other = self.desk, self.instruments["second"]["id"]
        for mistaken in (True, False):
            await desk.begin(case_id)
            form = step_form(desk)
            form.fields |= {"SecurityID": other, "Price": "249.50"}
            await fire_form(desk, form)
            attempt = await go_on(desk)
            order_id = attempt.judge.namespace.value("$order.OrderID")
            assert attempt.say(attempt.index) == f"Please cancel order {order_id} in {other}."
            if mistaken:
                await until(lambda a=attempt: a.judge.fired)
                await self.staff.act("trade_against", {"order_id": order_id})
                await until(lambda a=attempt: a.mistake)
                assert "filled the order instead" in attempt.mistake
        await self.as_scripted()

    async def the_wrong_trade_is_cancelled(self, case_id):
        earlier = self.desk.recorder.blotter.trades[0].trade_id
        attempt = await reach_the_tester(self.desk, case_id)
        await until(lambda: attempt.judge.fired)
        await self.staff.act("bust_trade", {"trade_id": earlier})
        await until(lambda: attempt.mistake)
        assert "another order or trade" in attempt.mistake
        await self.as_scripted()


def asks_to_disconnect(case):
    actions = {step.session.action for step in case.steps if step.session}
    return bool(actions & {"logout", "drop"}) or "logged_off" in case.needs.values()


async def test_every_case_passes_with_no_logout_that_no_case_asked_for(tmp_path, monkeypatch):
    checklist, path = load_checklist("lse-fix"), tmp_path / "cds.toml"
    monkeypatch.setattr(Profile, "pace", PACE)
    with serving("lse-fix", path, "--pace", PACE, "--seed", 1):
        data = tomllib.loads(path.read_text("utf-8"))
        staff = ControlClient(data.pop("simulator")["control"])
        path.write_text(tomlkit.dumps(data), "utf-8")
        async with open_desk(checklist, load_profile(str(path), checklist)) as desk:
            desk.gateways.test_environment = True

            async def new_password(question):
                return "Chosen-4-test"

            desk.gateways.passwords.prompt = new_password
            day = Day(desk, staff, data["instruments"])
            troubles = {
                "MIT-104": day.the_price_rises,
                "MIT-113": day.the_price_falls,
                "MIT-117": day.one_more_order,
                "MIT-130": day.another_instrument_and_a_fill_for_a_cancel,
                "MIT-132": day.the_wrong_trade_is_cancelled,
            }
            for case in checklist.cases:
                await troubles.get(case.id, day.as_scripted)(case.id)
            await desk.settled()
            journal, standing = desk.recorder.journal, desk.recorder.results
            assert failures(case.latest for case in standing.cases.values()) == {}
            assert {event.by for event in journal.of_type(SettingEvent)} == {"market", "tester", "edit"}
            assert len(list(journal.of_type(ByHandEvent))) == 2
            closed_in = {e.attempt for e in journal.of_type(ConnectionEvent) if e.state == "closed"}
            asking = {case.id for case in checklist.cases if asks_to_disconnect(case)}
            assert asking.isdisjoint(troubles)
            assert {journal.event(number).case if number else "no case" for number in closed_in} <= asking
            assert all(stored.verdict == again.verdict for stored, again in judge_again(journal))
