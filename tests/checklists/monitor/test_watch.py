import asyncio
from unittest import mock

import pytest

from checklists.cases.model import Expect, Step
from checklists.monitor import case_detector
from protocols.errors import StorageError
from protocols.events import NoticeEvent
from simulator.venues.lse.market import LseMarket
from tests.support.traffic import fix
from tests.support.virtual import until, virtual
from tests.support.watching import COMMON, LIMIT, TERMS, Application, Copies, faults_in, passed, watching

PASSIVE_ORDER, CANCEL, STAFF_CANCEL, STOP_ORDER = "MIT-104A", "MIT-117", "MIT-130", "MIT-110"
CANCEL_ON_DISCONNECT = "MIT-129"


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
        opening = desk.recorder.results.case(CANCEL).latest.span[0]
        assert desk.recorder.journal.event(opening).message.text("ClOrdID") == "A"
        assert passed(desk) == {PASSIVE_ORDER, CANCEL}


@virtual
async def test_a_refused_request_fails_only_the_case_that_it_marks_until_that_is_done_right():
    async with watching() as desk:
        app = await logged_on(desk)
        await app.ask("D", f"11=A|{COMMON}|{TERMS}|40=2|44=99.123456")
        await app.ask("D", f"11=B|{COMMON}|{TERMS}|40=3|99=99.123456")
        await asyncio.sleep(0.1)
        cases = desk.recorder.results.cases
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
        assert [result.attempt for result in desk.recorder.results.case(STAFF_CANCEL).results] == [
            attempt.number
        ]


@virtual
async def test_a_picked_case_fails_when_the_application_does_the_staffs_part():
    async with watching() as desk:
        app = await logged_on(desk)
        await desk.begin(STAFF_CANCEL)
        await cancel(app, await app.ask("D", f"11=A|{LIMIT}"))
        case = desk.recorder.results.case(STAFF_CANCEL)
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


@virtual
async def test_the_firms_own_cancels_are_not_taken_for_cancel_on_disconnect(monkeypatch):
    monkeypatch.setattr(LseMarket, "disconnected", lambda market, user: None)
    async with watching() as desk:
        app = await logged_on(desk)
        orders = [await app.ask("D", f"11={name}|{LIMIT}") for name in "ABC"]
        app.drop()
        await asyncio.sleep(5)
        await app.log_on()
        for order in orders:
            await cancel(app, order)
        assert CANCEL_ON_DISCONNECT not in passed(desk)
    assert (
        "the firm's own OrderCancelRequest" in desk.recorder.results.case(CANCEL_ON_DISCONNECT).latest.reason
    )


@virtual
async def test_cancel_on_disconnect_may_be_shown_by_a_logout():
    async with watching() as desk:
        app = await logged_on(desk)
        for name in "ABC":
            await app.ask("D", f"11={name}|{LIMIT}")
        app.send("5")
        await app.receive("5")
        app.drop()
        await asyncio.sleep(5)
        await app.log_on()
        await until(lambda: CANCEL_ON_DISCONNECT in passed(desk))
        assert STAFF_CANCEL not in passed(desk)


@pytest.mark.parametrize(
    ("refusals", "apart", "verdict"),
    [(1, 3, "passed"), (3, 3, "passed"), (3, 0.1, "failed"), (4, 3, "failed"), (40, 0.2, "failed")],
)
@virtual
async def test_a_fault_that_a_case_forbids_fails_it(refusals, apart, verdict):
    async with watching(gateways=["trading"]) as desk:
        await desk.staff.act("suspend", {"gateway": "trading"})
        app = Application(desk)
        for _ in range(refusals):
            app.number = 0
            await app.log_on()
            app.drop()
            await asyncio.sleep(apart)
        await asyncio.sleep(20)
        await desk.staff.act("unsuspend", {"gateway": "trading"})
        app.number = 0
        assert (await app.log_on())[35] == "A"
        await asyncio.sleep(1)
        assert desk.recorder.results.case("MIT-400").verdict == verdict


@virtual
async def test_an_order_that_the_session_refuses_earns_nothing_and_is_a_fault():
    async with watching() as desk:
        app = await logged_on(desk)
        app.write(fix("D", 2, f"11=A|{LIMIT}", ids=("FIRM1", "ELSEWHERE")))
        await asyncio.sleep(1)
        [fault] = faults_in(desk.recorder.journal)
        assert (passed(desk), "ELSEWHERE" in fault.text) == (set(), True)


@virtual
async def test_traffic_lost_to_a_full_disk_is_told_at_once_and_marked_in_the_run():
    async with watching() as desk:
        desk.on_trouble.append((told := []).append)
        app, journal = await logged_on(desk), desk.recorder.journal
        await asyncio.sleep(0.1)
        with mock.patch.object(journal, "append", side_effect=StorageError("The disk is full.")):
            assert (await app.ask("D", f"11=A|{LIMIT}"))[150] == "0"
            await asyncio.sleep(0.1)
            assert told == ["Traffic goes on, but is not being recorded. The disk is full."]
        await app.ask("D", f"11=B|{LIMIT}")
        await until(lambda: PASSIVE_ORDER in passed(desk))
        assert [one.text for one in journal.of_type(NoticeEvent) if one.incomplete] == [
            "2 events could not be stored, and are missing."
        ]
