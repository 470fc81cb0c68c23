"""What every hosted venue must do, tried with certdesk's client: outlive a kill, and make changes by hand."""

import asyncio
import shutil
from contextlib import AsyncExitStack, asynccontextmanager
from decimal import Decimal

import pytest

from checklists.api.desk import open_desk
from checklists.api.host import PROFILE
from checklists.catalog import load_checklist
from checklists.profile.model import load_profile
from protocols.errors import BadInputError
from protocols.events import ConnectionEvent, NoticeEvent
from tests.support.hosting import hosting
from tests.support.virtual import clock, until, virtual

ORDERS = {
    "lse-fix": "MIT-130",
    "lse-native": "MIT-130",
    "meff-fix": "ZORD01",
    "meff-binary": "BORD01",
    "smartpool": "C02.1",
    "burgundy": "TRD-1",
    "fix44": "ORD-01",
}
QUOTES = {
    "lse-fix": "MIT-131",
    "lse-native": "MIT-131",
    "meff-fix": "ZQTE02",
    "meff-binary": "BQTE02",
    "euronext-warrants": "U01.4",
    "burgundy": "MM-1",
    "fix44": "QTE-01",
}


@asynccontextmanager
async def desk_with_one_open(client, name, case_id):
    """The case is left as soon as the venue has acknowledged an order or a quote."""
    checklist = load_checklist(name)
    profile = load_profile(str(client.files[PROFILE]), checklist)
    async with open_desk(checklist, profile, attended=False, clock=clock) as desk:
        attempt = await desk.begin(case_id)
        while not any(row.ours for row in desk.recorder.blotter.live_rows()):
            assert not attempt.finished, attempt.judge.reason
            await desk.fire()
            await asyncio.sleep(0.2)
        desk.abandon()
        yield desk


def complaints(desk):
    events = list(desk.recorder.journal.events())
    findings = [finding.text for event in events for finding in event.findings]
    return findings + [event.admission.reason for event in events if not event.admission.counts]


@pytest.mark.parametrize(("name", "case_id"), [*ORDERS.items(), *QUOTES.items()])
@virtual
async def test_numbers_orders_and_quotes_outlive_a_kill(name, case_id, tmp_path):
    async with AsyncExitStack() as stack:
        async with hosting(name, only=case_id) as host:
            [client] = host.clients
            desk = await stack.enter_async_context(desk_with_one_open(client, name, case_id))
            before = (await client.exchange.act("state"))["orders"]
            shutil.copytree(client.served.folder, tmp_path / "killed")  # all that a kill would leave
            connections = [one for one in desk.connections.values() if one.up]
        shutil.rmtree(client.served.folder)
        shutil.copytree(tmp_path / "killed", client.served.folder)
        await until(lambda: not any(one.up for one in connections))
        async with hosting(name, [desk.profile], only=case_id) as host:
            [client] = host.clients
            cancelled_by_rule = name.startswith("meff") and case_id in QUOTES.values()
            assert before
            assert (await client.exchange.act("state"))["orders"] == ([] if cancelled_by_rule else before)
            for connection in connections:
                if not connection.up:
                    await desk.gateways.logon(connection.name)
            await until(lambda: all(one.up for one in connections))
            if name == "burgundy":  # its subscriptions end with the connection
                subscription = {"flow": "PrivateEvents", "requestType": "Live"}
                desk.gateways.send("trading", "TaxSnapshotSubscribeReq", subscription)
            await asyncio.sleep(0.5)
            await desk.cancel_all()
            await asyncio.sleep(0.5)
            assert (await client.exchange.act("state"))["orders"] == []
            assert (list(desk.recorder.blotter.live_rows()), complaints(desk)) == ([], [])
            states = [one.state for one in client.runner.recorder.journal.of_type(ConnectionEvent)]
            assert "closed" not in states


@virtual
async def test_stopping_the_host_is_no_disconnection_that_cancels_orders():
    async with AsyncExitStack() as stack:
        async with hosting("lse-native", only="MIT-130") as host:
            desk = await stack.enter_async_context(
                desk_with_one_open(host.clients[0], "lse-native", "MIT-130")
            )
            before = (await host.clients[0].exchange.act("state"))["orders"]
        async with hosting("lse-native", [desk.profile], only="MIT-130") as host:
            assert (await host.clients[0].exchange.act("state"))["orders"] == before != []
            [notice] = host.clients[0].runner.recorder.journal.of_type(NoticeEvent)
            assert "Open orders and quoted prices: 1." in notice.text


@pytest.mark.parametrize(
    ("name", "refused"),
    [
        ("lse-fix", {"correct price", "correct quantity"}),
        ("lse-native", {"restate price", "correct price", "correct quantity"}),
        ("meff-fix", {"correct quantity"}),
        ("meff-binary", {"correct quantity"}),
        ("smartpool", {"restate price", "restate quantity"}),
        ("burgundy", {"correct price", "correct quantity"}),
        ("fix44", set()),
    ],
)
@virtual
async def test_the_staff_restate_and_correct_what_the_protocol_can_report(name, refused):
    async with (
        hosting(name, only=ORDERS[name]) as host,
        desk_with_one_open(client := host.clients[0], name, ORDERS[name]) as desk,
    ):
        blotter, act = desk.recorder.blotter, client.exchange.act
        [order] = [row for row in blotter.live_rows() if row.ours]
        [listed] = (await act("state"))["orders"]
        tick = Decimal(str(desk.profile.instruments[listed["instrument"]]["tick"]))

        async def changed(what, field, value, read, **ids):
            action = {"restate": "restate_order", "correct": "correct_trade"}[what]
            if f"{what} {field}" in refused:
                with pytest.raises(BadInputError, match=r"no way to report|Only a trade's price"):
                    await act(action, {**ids, field: value})
            else:
                await act(action, {**ids, field: value})
                await asyncio.sleep(0.2)
                assert read() == value

        def standing():
            return [one for one in blotter.trades if one.status not in ("Busted", "Corrected")][-1]

        await changed("restate", "quantity", order.leaves - 1, lambda: order.leaves, order_id=listed["id"])
        price = (order.price or 1) - tick
        await changed("restate", "price", price, lambda: order.price, order_id=listed["id"])
        [trade] = (await act("trade_against", {"order_id": listed["id"], "quantity": 2}))["trades"]
        price = Decimal(trade["price"]) - tick
        await changed("correct", "price", price, lambda: standing().price, trade_id=trade["id"])
        [trade] = (await act("trade_against", {"order_id": listed["id"], "quantity": 2}))["trades"]
        await changed("correct", "quantity", 1, lambda: order.filled - 2, trade_id=trade["id"])
        assert complaints(desk) == []
