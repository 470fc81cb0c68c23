"""The desk when things go wrong: each gives a clear reason, and the run keeps everything."""

import asyncio
import socket
import sqlite3

import pytest

from checklists.api.desk import open_desk, simulated
from checklists.catalog import load_checklist
from checklists.profile.model import profile_from
from checklists.runner.sessions.manager import UnconfirmedVenueError
from protocols.errors import BadInputError, StorageError
from simulator.control import ControlClient
from tests.support.runs import rehearsal
from tests.support.virtual import clock, until, virtual

LSE = load_checklist("lse-fix")


def real_venue(data):
    del data["simulator"]


def sent(desk, name):
    return [e for e in desk.recorder.journal.events() if e.direction == "out" and e.message.name == name]


async def walk_to_the_order(desk, case="MIT-117"):
    attempt = await desk.begin(case)
    while attempt.step.send is None:
        await desk.fire()
        await desk.settled()
    return attempt


@virtual
async def test_a_refused_connection_blocks_the_cases_and_is_not_tried_for_each():
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{unused.getsockname()[1]}"
        async with rehearsal(
            LSE, lambda data: data["gateways"]["trading"].update(addresses=[address])
        ) as desk:
            results = [await desk.run_case(case) for case in ("MIT-116", "MIT-117")]
            tries = list(desk.recorder.journal.of_kind("line"))
    assert [result.verdict for result in results] == ["blocked", "blocked"]
    assert all("connection refused" in result.reason for result in results)
    assert len(tries) == 3


@virtual
async def test_a_wrong_password_is_tried_once():
    async with rehearsal(LSE, lambda data: data["gateways"]["trading"].update(password="Wrong!123")) as desk:
        results = [await desk.run_case(case) for case in ("MIT-116", "MIT-117")]
        assert len(sent(desk, "Logon")) == 1
    assert all("logon was refused" in result.reason for result in results)


@pytest.mark.parametrize(
    ("answer", "reason"), [(b"", "No answer to the logon"), (b"\x00\xffHTTP/1.1 400\r\n", "cannot be read")]
)
@virtual
async def test_a_venue_that_is_silent_or_speaks_nonsense(answer, reason):
    async def serve(reader, writer):
        writer.write(answer)
        await reader.read()
        writer.close()

    async with await asyncio.start_server(serve, "127.0.0.1", 0) as server:
        address = f"127.0.0.1:{server.sockets[0].getsockname()[1]}"
        async with rehearsal(
            LSE, lambda data: data["gateways"]["trading"].update(addresses=[address])
        ) as desk:
            assert reason in (await desk.run_case("MIT-117")).reason


@pytest.mark.parametrize(
    ("action", "reason"),
    [(("go_silent", {"seconds": 60}), "Nothing came in 5 s"), (("cut_line", {}), "not logged on")],
)
@virtual
async def test_a_venue_that_fails_in_the_middle_of_a_case(action, reason):
    async with rehearsal(LSE) as desk:
        attempt = await walk_to_the_order(desk)
        await desk.staff.act(action[0], {"gateway": "trading", **action[1]})
        await desk.run_rest()
    assert attempt.judge.verdict == "failed"
    assert reason in attempt.judge.reason


@virtual
async def test_an_id_comes_again_only_after_a_draft():
    async with rehearsal(LSE) as desk:

        def draw():
            return desk.actions.fields(desk.checklist.templates["limit_order"], desk.namespace())["ClOrdID"]

        with desk.fresh.drafting():
            shown = draw()
        assert shown == draw() != draw()


@virtual
async def test_an_edit_goes_out_as_previewed_and_every_attempt_is_kept():
    async with rehearsal(LSE, attended=True) as desk:
        attempt = await walk_to_the_order(desk)
        with pytest.raises(BadInputError, match="Price must be a number"):
            await desk.fire({"Price": "cheap"})
        preview = desk.draft({"Price": "99.51"}).preview
        await desk.fire({"Price": "99.51"})
        await desk.settled()
        [order] = sent(desk, "NewOrderSingle")
        assert [order.message.get(name) for name in ("ClOrdID", "Price")] == [preview.get("ClOrdID"), "99.51"]
        assert "refused" in attempt.judge.reason
        await desk.run_case("MIT-117")
        assert [r.verdict for r in desk.recorder.results.case("MIT-117").results] == ["failed", "passed"]


@virtual
async def test_what_a_case_leaves_is_cancelled_outside_the_next_ones_evidence():
    async with rehearsal(LSE) as desk:
        await desk.run_case("MIT-104A")
        [left] = desk.recorder.blotter.live_rows()
        await desk.run_case("MIT-106")
        assert left.status == "Cancelled"
        assert [event.attempt for event in sent(desk, "OrderCancelRequest")] == [0]


@virtual
async def test_no_order_reaches_a_real_venue_unconfirmed_or_over_the_limits():
    def change(data):
        real_venue(data)
        data["limits"] = {"max_quantity": 500, "max_value": "20000"}

    async with rehearsal(LSE, change, attended=True) as desk:
        await walk_to_the_order(desk)
        with pytest.raises(UnconfirmedVenueError):
            await desk.fire()
        desk.gateways.test_environment = True
        for size, limit in ((501, "max_quantity"), (300, "max_value")):
            with pytest.raises(BadInputError, match=limit):
                await desk.fire({"OrderQty": size})
        assert not sent(desk, "NewOrderSingle")


@virtual
async def test_with_nobody_there_an_assisted_case_is_blocked():
    async with rehearsal(LSE, real_venue) as desk:
        desk.gateways.test_environment = True
        result = await desk.run_case("MIT-130")
    assert result.verdict == "blocked"
    assert result.steps[1].recorded["OrderID"] in result.reason


@virtual
async def test_a_reopened_run_goes_on_at_the_same_step_however_long_the_staff_take():
    async with simulated(LSE, clock=clock) as data:
        staff = ControlClient(data.pop("simulator")["control"])
        profile = profile_from(data, LSE)
        async with open_desk(LSE, profile, clock=clock) as desk:
            desk.gateways.test_environment = True
            await walk_to_the_order(desk, "MIT-123")
            await desk.fire()
            await desk.settled()
            path = desk.recorder.journal.path
        async with open_desk(LSE, profile, run=path, clock=clock) as desk:
            await until(lambda: desk.connections["trading"].up)
            await asyncio.sleep(300)
            assert (desk.attempt.case.id, desk.attempt.needs) == ("MIT-123", "staff")
            [row] = desk.recorder.blotter.live_rows()
            assert row.fields["CrossID"] in desk.attempt.say(desk.attempt.index)
            await staff.act("match_cross", {"cross_id": row.fields["CrossID"]})
            await until(lambda: desk.recorder.results.case("MIT-123").verdict == "passed")


@virtual
async def test_a_lost_line_is_taken_up_again_only_when_attended():
    for attended in (True, False):
        async with rehearsal(LSE, attended=attended) as desk:
            await desk.run_case("MIT-117")
            await desk.staff.act("cut_line", {"gateway": "trading"})
            await asyncio.sleep(5)
            assert desk.connections["trading"].up == attended


@virtual
async def test_nothing_is_sent_when_the_disk_is_full():
    async with rehearsal(LSE, attended=True) as desk:
        await walk_to_the_order(desk)
        database = desk.recorder.journal._database
        database.execute("PRAGMA max_page_count = 1")
        with pytest.raises(sqlite3.OperationalError, match="full"):
            database.execute("INSERT INTO run VALUES (zeroblob(100000))")
        with pytest.raises(StorageError, match="full"):
            await desk.fire({"Account": "A" * 20_000})
        database.execute("PRAGMA max_page_count = 100000")
        assert not sent(desk, "NewOrderSingle")
        assert not [order for order in (await desk.staff.act("state", {}))["orders"] if order.get("user")]


@virtual
async def test_skipping_and_overruling_need_reasons_and_keep_the_judges_verdict():
    async with rehearsal(LSE, attended=True) as desk:
        with pytest.raises(BadInputError, match="reason"):
            desk.skip("MIT-100", " ")
        await walk_to_the_order(desk)
        await desk.fire({"OrderQty": 0})
        await desk.settled()
        desk.overrule("MIT-117", "passed", "The staff accepted it.")
        case = desk.recorder.results.case("MIT-117")
    assert (case.judged, case.verdict) == ("failed", "passed")


@virtual
async def test_a_tunnel_that_hangs_up_at_once_counts_as_a_dead_address():
    async with (
        await asyncio.start_server(lambda _, writer: writer.close(), "127.0.0.1", 0) as tunnel,
        rehearsal(LSE, attended=True) as desk,
    ):
        await desk.run_case("MIT-117")
        connection = desk.connections["trading"]
        connection.settings.addresses[0] = f"127.0.0.1:{tunnel.sockets[0].getsockname()[1]}"
        await desk.staff.act("cut_line", {"gateway": "trading"})
        await until(lambda: connection.up and connection.address == connection.settings.addresses[1])
        assert len(sent(desk, "Logon")) == 2
