import asyncio

import pytest

from checklists.journal.recorder import Recorder
from protocols.blotter.model import UNANSWERED_UP_TO, Blotter
from protocols.events import NOTICE, Event
from tests.support.runs import failures, rehearsal
from tests.support.venue import log_on, notices, real_venue
from tests.support.virtual import clock, until, virtual


def send(desk, template, **changes):
    message = desk.checklist.templates[template]
    fields = desk.actions.fields(message, desk.namespace())
    desk.gateways.send("trading", message.message, fields | changes)


async def resting(desk, template, **changes):
    await log_on(desk)
    send(desk, template, **changes)
    await until(desk.recorder.blotter.live_rows)
    return desk.recorder.blotter.orders[0]


@virtual
async def test_a_download_that_stops_at_its_limit_is_asked_for_again(monkeypatch):
    monkeypatch.setattr("simulator.venues.lse.recovery.MESSAGES_PER_REQUEST", 3)
    async with real_venue("lse-native") as venue, venue.desk() as desk:
        order = await resting(desk, "limit_order", AutoCancel="Never")
        await venue.staff("cut_line", gateway="trading")
        for _ in range(10):
            await venue.staff("trade_against", order_id=order.order_id, quantity=10)
        await until(lambda: order.status == "Filled" and not desk.connections["recovery"].up)
        assert (order.filled, len(desk.recorder.blotter.trades)) == (100, 10)


@virtual
async def test_the_tester_is_told_when_missed_messages_cannot_be_fetched():
    async with real_venue("lse-native") as venue, venue.desk() as desk:
        await resting(desk, "limit_order")
        venue.exchange.gateways["recovery"].logon_status = lambda user, logon: "NoRealTimeSession"
        await venue.staff("cut_line", gateway="trading")
        await asyncio.sleep(60)
        assert notices(desk).count("the blotters may be behind. The logon was refused") == 1


@pytest.mark.parametrize(("checklist_id", "template"), [("lse-native", "limit_order"), ("burgundy", "order")])
@virtual
async def test_a_reopened_run_learns_what_happened_while_it_was_closed(checklist_id, template):
    async with real_venue(checklist_id) as venue:
        venue.exchange.gateways["trading"].user.cancel_on_disconnect = False
        async with venue.desk() as desk:
            order_id, run = (await resting(desk, template)).order_id, desk.recorder.journal.path
        await venue.staff("trade_against", order_id=order_id)
        async with venue.desk(run=run) as desk:
            await log_on(desk)
            await until(lambda: desk.recorder.blotter.orders[0].status == "Filled")
            assert len(desk.recorder.blotter.trades) == 1


@pytest.mark.parametrize(("checklist_id", "case"), [("lse-native", "MIT-140"), ("burgundy", "TEC-FAILOVER")])
@virtual
async def test_a_case_that_recovers_by_hand_is_left_to_it(checklist_id, case):
    async with rehearsal(checklist_id, attended=True) as desk:
        assert not failures([await desk.run_case(case)])
        await asyncio.sleep(5)
        assert "Asking for what" not in notices(desk)
        await desk.staff.act("cut_line", {"gateway": "trading"})
        await until(lambda: "Asking for what" in notices(desk))
        assert not failures([await desk.run_case(case)])


LOSERS = [
    ("lse-native", "limit_order"),
    ("burgundy", "order"),
    ("meff-fix", "order"),
    ("meff-binary", "order_with_client_data"),
]


async def lose(desk, template):
    """The order is in the journal, and the line drops before its bytes leave."""
    desk.connections["trading"]._transport.write = lambda data: None
    send(desk, template)
    await desk.staff.act("cut_line", {"gateway": "trading"})
    return desk.recorder.blotter.orders[-1]


@pytest.mark.parametrize(("checklist_id", "template"), LOSERS)
@virtual
async def test_an_order_lost_on_its_way_is_marked_and_a_reopened_run_agrees(checklist_id, template):
    async with rehearsal(checklist_id, attended=True) as desk:
        answered, lost = await resting(desk, template), await lose(desk, template)
        await until(lambda: lost.status != "Sent")
        assert (lost.status, answered.unanswered) == ("No answer", False)
        assert f"No answer to order {lost.client_id}, sent before" in notices(desk)
        reopened = Recorder(desk.recorder.journal, clock)
        assert [row.status for row in reopened.blotter.orders] == [answered.status, lost.status]


@pytest.mark.parametrize(("checklist_id", "status"), [("burgundy", "New"), ("meff-binary", "Rejected")])
@virtual
async def test_a_late_answer_still_reaches_an_order_that_had_none(checklist_id, status):
    async with rehearsal(checklist_id, attended=True) as desk:
        await log_on(desk)
        send(desk, "order")  # MEFF refuses it, as no client data is registered
        await asyncio.sleep(1)
        events = list(desk.recorder.journal.events())
        [order], blotter = desk.recorder.blotter.orders, Blotter(desk.recorder.blotter.rules)
        for event in events:
            blotter.apply(event)
            if event.number == order.events[0]:
                blotter.apply(Event(NOTICE, 0, "trading", data={UNANSWERED_UP_TO: event.number}))
                assert blotter.orders[0].status == "No answer"
        assert [(row.status, row.fields) for row in blotter.orders] == [(status, order.fields)]


@virtual
async def test_an_order_stays_sent_while_missed_messages_cannot_be_fetched():
    async with real_venue("lse-native") as venue, venue.desk() as desk:
        await log_on(desk)
        venue.exchange.gateways["recovery"].logon_status = lambda user, logon: "NoRealTimeSession"
        desk.staff = venue.exchange
        lost = await lose(desk, "limit_order")
        await asyncio.sleep(60)
        assert (lost.status, "may be behind" in notices(desk)) == ("Sent", True)
