"""Sequence numbers and reconnection at a venue that nobody can press buttons on."""

import asyncio
from itertools import pairwise

import pytest

from protocols.errors import BadInputError, LineError
from tests.support.runs import CHECKLISTS
from tests.support.venue import log_on, notices, real_venue
from tests.support.virtual import clock, until, virtual

DAY = 86_400


def sent(desk):
    return [event.message for event in desk.recorder.journal.events() if event.direction == "out"]


async def walk_to_the_staff(desk, case):
    attempt = await desk.begin(case)
    while attempt.needs == "fire":
        await desk.fire()
        await desk.settled()
    [row] = desk.recorder.blotter.live_rows()
    return row


@pytest.mark.parametrize(("checklist", "case"), [("lse-fix", "MIT-117"), ("meff-binary", "BORD02")])
@virtual
async def test_numbers_survive_a_restart_and_midnight(checklist, case):
    days = [0]
    async with real_venue(checklist, lambda: clock() + days[0] * DAY) as venue:
        async with venue.desk(attended=False) as desk:
            assert (await desk.run_case(case)).verdict == "passed"
        before = desk.connections["trading"].session.sequence()
        days[0] = 1
        async with venue.desk(attended=False) as desk:
            assert desk.connections["trading"].session.sequence() == before
            assert before[1] > 3
            assert (await desk.run_case(case)).verdict == "passed"
            assert "behind" not in notices(desk)
            assert not any(message.get("ResetSeqNumFlag") for message in sent(desk))


@virtual
async def test_a_session_goes_on_counting_through_midnight():
    async with real_venue("lse-fix", lambda: clock() + 14 * 3600 - 40) as venue, venue.desk() as desk:
        await log_on(desk)
        await asyncio.sleep(100)
        assert desk.connections["trading"].up
        assert [message.number("MsgSeqNum") for message in sent(desk)] == [1, 2, 3, 4]
        assert len({message.text("SendingTime")[:8] for message in sent(desk)}) == 2


@pytest.mark.parametrize(
    ("theirs", "ours", "words", "recovers"),
    [
        ({"next_in": 50}, (None, None), "We are behind the venue: set the next outgoing number to 50", False),
        ({"next_out": 50}, (None, None), "we are behind the venue", True),
        ({}, (50, None), "The venue is behind us", True),
        ({}, (None, 50), "The venue is behind us", False),
    ],
)
@virtual
async def test_a_mismatch_says_which_side_is_behind_and_a_reset_ends_it(theirs, ours, words, recovers):
    async with real_venue("lse-fix") as venue, venue.desk() as desk:
        await venue.staff("set_sequence", gateway="trading", **theirs)
        desk.gateways.set_sequence("trading", *ours)
        await log_on(desk)
        await asyncio.sleep(10)
        connection = desk.connections["trading"]
        assert words in notices(desk) + connection.last_reason
        assert connection.up == recovers
        await desk.gateways.reset_sequence("trading")
        assert (connection.up, connection.session.sequence()) == (True, (2, 2))


@virtual
async def test_two_copies_share_neither_a_run_nor_a_session_and_hand_the_numbers_over():
    async with real_venue("lse-fix") as venue, venue.desk() as first, venue.desk() as second:
        with pytest.raises(BadInputError, match="open in another certdesk"):
            async with venue.desk(run=first.recorder.journal.path):
                pass
        assert await log_on(first)
        with pytest.raises(LineError, match="Another certdesk"):
            await log_on(second)
        first.connections["trading"].logout()
        await first.connections["trading"].settled()
        assert await log_on(second)
        assert second.connections["trading"].session.sequence() == (4, 4)


@pytest.mark.parametrize("checklist", ["lse-fix", "lse-native"])
@virtual
async def test_lse_is_tried_three_times_three_seconds_apart_and_then_the_secondary(checklist):
    async with real_venue(checklist) as venue, venue.desk() as desk:
        await log_on(desk)
        await venue.staff("fail_over", gateway="trading")
        connection = desk.connections["trading"]
        await until(lambda: connection.up and connection.address == venue.trading["addresses"][1])
        lines = [event for event in desk.recorder.journal.of_kind("line") if event.gateway == "trading"][2:7]
    primary, secondary = venue.trading["addresses"]
    tried = [(event.data["state"], event.data["address"]) for event in lines]
    assert tried == [("closed", primary), *[("unreachable", primary)] * 3, ("connected", secondary)]
    assert [round(later.time - earlier.time) for earlier, later in pairwise(lines)] == [3] * 4


@virtual
async def test_reconnection_stops_at_a_refused_logon():
    async with real_venue("lse-fix") as venue, venue.desk() as desk:
        await log_on(desk)
        await venue.staff("set_password", gateway="trading", password="Another-1")
        await venue.staff("cut_line", gateway="trading")
        await asyncio.sleep(60)
        assert [message.name for message in sent(desk)] == ["Logon", "Logon"]
        assert "refused" in desk.connections["trading"].last_reason


@pytest.mark.parametrize("checklist", ["lse-fix", "lse-native"])
@virtual
async def test_what_happened_while_the_line_was_lost_reaches_the_blotter(checklist):
    async with real_venue(checklist) as venue, venue.desk() as desk:
        row = await walk_to_the_staff(desk, "MIT-130")
        await venue.staff("cut_line", gateway="trading")
        await asyncio.sleep(1)
        assert row.live
        await asyncio.sleep(6)
        assert row.status == "Expired"
        assert [name for name, connection in desk.connections.items() if connection.up] == ["trading"]


@pytest.mark.parametrize("checklist", sorted(set(CHECKLISTS) - {"lse-gtp"}))
@virtual
async def test_only_session_messages_reach_a_venue_that_is_not_confirmed(checklist):
    async with real_venue(checklist) as venue, venue.desk(attended=False) as desk:
        desk.gateways.test_environment, desk.staff = False, venue.exchange
        reasons = [(await desk.run_case(case.id)).reason for case in desk.checklist.cases]
        out = [event for event in desk.recorder.journal.events() if event.direction == "out"]
        assert all(desk.connections[event.gateway].dialect.dictionary.role(event.message) for event in out)
    assert any("--test-environment" in (reason or "") for reason in reasons)


@virtual
async def test_the_staff_may_act_before_the_tester_gets_to_their_step():
    async with real_venue("lse-fix") as venue, venue.desk() as desk:
        gateway = venue.exchange.gateway("trading")
        place = gateway.handlers["NewOrderSingle"]

        def place_and_cancel(user, message):
            place(user, message)
            [order] = (order for order in gateway.market.live.values() if order.owner is user)
            venue.exchange.cancel_order(order.id)

        gateway.handlers["NewOrderSingle"] = place_and_cancel
        assert (await desk.run_case("MIT-130")).verdict == "passed"
