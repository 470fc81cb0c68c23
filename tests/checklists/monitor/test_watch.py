import asyncio

import pytest

from checklists.cases.model import Expect, Step
from checklists.monitor import case_detector
from tests.support.virtual import until, virtual
from tests.support.watching import COMMON, LIMIT, TERMS, Application, Copies, passed, watching

PASSIVE_ORDER, CANCEL, STAFF_CANCEL, STOP_ORDER = "MIT-104A", "MIT-117", "MIT-130", "MIT-110"


async def logged_on(desk):
    app = Application(desk)
    await app.log_on()
    return app


async def cancel(app, order):
    await app.ask("F", f"11=X{order[11]}|41={order[11]}|37={order[37]}|{COMMON}")
    await asyncio.sleep(0.1)


@virtual
async def test_the_firms_own_cancel_is_not_taken_for_the_staffs():
    async with watching() as desk:
        app = await logged_on(desk)
        await cancel(app, await app.ask("D", f"11=A|{LIMIT}"))
        assert passed(desk) == {PASSIVE_ORDER, CANCEL}
        await desk.staff.act("cancel_order", {"order_id": (await app.ask("D", f"11=B|{LIMIT}"))[37]})
        await until(lambda: STAFF_CANCEL in passed(desk))


@virtual
async def test_a_case_is_recognised_across_much_other_traffic(monkeypatch):
    monkeypatch.setattr(case_detector, "FAR", 100)
    async with watching() as desk:
        app = await logged_on(desk)
        first = await app.ask("D", f"11=A|{LIMIT}")
        for number in range(case_detector.FAR):
            await app.ask("D", f"11=B{number}|{LIMIT}")
        await cancel(app, first)
        opening = desk.recorder.standing.case(CANCEL).latest.span[0]
        assert desk.recorder.journal.event(opening).message.text("ClOrdID") == "A"
        assert passed(desk) == {PASSIVE_ORDER, CANCEL}


@virtual
async def test_a_refused_request_fails_only_the_case_that_it_marks_until_that_is_done_right():
    async with watching() as desk:
        app = await logged_on(desk)
        await app.ask("D", f"11=A|{COMMON}|{TERMS}|40=2|44=99.123456")
        await app.ask("D", f"11=B|{COMMON}|{TERMS}|40=3|99=99.123456")
        await asyncio.sleep(0.1)
        cases = desk.recorder.standing.cases
        assert {name: case.verdict for name, case in cases.items() if case.latest} == {STOP_ORDER: "failed"}
        assert "refused" in cases[STOP_ORDER].reason


@virtual
async def test_a_picked_case_ticks_as_the_application_sends_and_the_staff_act():
    async with watching() as desk:
        attempt = await desk.begin(STAFF_CANCEL)
        assert (attempt.step.session.action, attempt.needs) == ("logon", "fire")
        await asyncio.sleep(600)
        app = await logged_on(desk)
        await app.ask("D", f"11=A|{LIMIT}")
        await until(lambda: attempt.needs == "staff")
        await desk.fire()
        await until(lambda: STAFF_CANCEL in passed(desk))
        assert [result.attempt for result in desk.recorder.standing.case(STAFF_CANCEL).results] == [
            attempt.number
        ]


@virtual
async def test_a_picked_case_fails_when_the_application_does_the_staffs_part():
    async with watching() as desk:
        app = await logged_on(desk)
        await desk.begin(STAFF_CANCEL)
        await cancel(app, await app.ask("D", f"11=A|{LIMIT}"))
        case = desk.recorder.standing.case(STAFF_CANCEL)
        assert (case.verdict, "where the staff were to act" in case.reason) == ("failed", True)


@pytest.mark.parametrize(("orders", "status"), [(0, "passed"), (1, "failed")])
@virtual
async def test_a_silence_is_not_vouched_for_until_its_traffic_has_been_read(orders, status):
    silence = Step(
        do="Send no order.", expect=Expect(silence="20", message=["NewOrderSingle"], direction="out")
    )
    async with watching(copies=(copies := Copies())) as desk:
        app = await logged_on(desk)
        playing = asyncio.create_task(desk.play([silence]))
        await asyncio.sleep(0.1)
        with copies.stalled():
            for _ in range(orders):
                await app.ask("D", f"11=A|{LIMIT}")
            await asyncio.sleep(25)
        assert (await playing).results[0].status == status


@virtual
async def test_a_fault_in_judging_does_not_stop_the_traffic(monkeypatch):
    async with watching() as desk:
        monkeypatch.setattr(desk.observer.detector, "take", lambda event: 1 / 0)
        app = await logged_on(desk)
        assert (await app.ask("D", f"11=A|{LIMIT}"))[150] == "0"
        [notice] = desk.recorder.journal.of_kind("notice")
        assert "passed on but not judged" in notice.data["text"]


@virtual
async def test_the_next_numbers_follow_a_reset_and_not_a_repeat():
    async with watching() as desk:
        app = await logged_on(desk)
        app.send("4", "36=20")
        await asyncio.sleep(0.1)
        assert desk.numbers["trading"][0] == 20
        app.number = 0
        app.send("4", "43=Y|122=20260105-09:00:00.000|123=Y|36=2")
        await asyncio.sleep(0.1)
        app.drop()
        assert desk.numbers["trading"][0] == 20
