"""Venues and profiles that differ from the simulator's usual ones."""

import pytest

from simulator.model import Reason, RefusedError
from simulator.venues.smartpool import gateways
from simulator.venues.smartpool.market import DarkMarket
from simulator.venues.smartpool.session import SessionGateway
from tests.support.runs import failures, rehearsal
from tests.support.virtual import virtual


async def failed(*cases, change=lambda data: None):
    async with rehearsal("smartpool", change) as desk:
        return failures([await desk.run_case(case) for case in cases])


@virtual
async def test_an_unmatched_ioc_may_be_rejected(monkeypatch):
    def refuse(market, order):
        raise RefusedError(Reason.QUANTITY, "No shares available")

    monkeypatch.setattr(DarkMarket, "submit", refuse)
    assert await failed("T03.2b", "T04.3b") == {}


@virtual
async def test_the_rest_of_an_ioc_may_be_rejected_after_its_acknowledgement(monkeypatch):
    send = SessionGateway.send

    def rejecting(gateway, user, name, fields):
        if name == "OrderKilled":
            name, fields = "Reject", {k: v for k, v in fields.items() if k not in ("OrderID", "Price")}
        send(gateway, user, name, fields)

    monkeypatch.setattr(SessionGateway, "send", rejecting)
    assert await failed("P01.4", "T03.2b") == {}


@virtual
async def test_every_sle_is_in_step_after_the_night():
    around = ("P02.7b", "P01.12", "P04.2", "P04.3")
    assert await failed(*around, "P01.2", *around, "T03.1", *around) == {}


@virtual
async def test_either_wrong_prefix_may_have_either_outcome(monkeypatch):
    monkeypatch.setattr(gateways, "OTHER_BUREAU_PREFIX", "999")
    assert await failed("C05.bureau-1b", "C05.bureau-3") == {}


@virtual
async def test_a_bureau_can_use_its_one_sle_for_every_case():
    def change(data):
        data["gateways"] = dict.fromkeys(("trading", "bureau"), data["gateways"]["bureau"])

    assert await failed("C01.4", "P02.2", "C05.bureau-1a", "P02.3", "P04.1", "C03.1", change=change) == {}


@virtual
async def test_a_market_that_the_profile_lacks_is_left_out():
    assert await failed("P03.1", change=lambda data: data["instruments"].pop("arca")) == {}


@virtual
async def test_smartpool_alone_is_not_several_markets():
    def change(data):
        del data["instruments"]["arca"], data["instruments"]["euronext"]

    assert list(await failed("P03.1", "P03.2", change=change)) == ["P03.1", "P03.2"]


@virtual
async def test_a_replay_with_a_hole_fails(monkeypatch):
    log_on = SessionGateway._log_on

    def with_a_hole(gateway, connection, logon):
        if gateway.history:
            gateway.history[1] = b""
        log_on(gateway, connection, logon)

    monkeypatch.setattr(SessionGateway, "_log_on", with_a_hole)
    assert "MsgSeqNum 3 came where 2 was due" in (await failed("C03.1"))["C03.1"]


@virtual
async def test_an_order_that_lapses_early_fails(monkeypatch):
    monkeypatch.setattr(DarkMarket, "_time", lambda market, order: market.expire([order]))
    reasons = await failed("T03.4a", change=lambda data: data["values"].update(gtt_seconds=100))
    assert "killed at its ExpireTime" in reasons["T03.4a"]


@pytest.mark.parametrize(
    ("table", "words"), [("1-0.5", "from:tick"), ("5:0.01", "no band"), ("0:0.0001", "every price of four")]
)
@virtual
async def test_a_tick_table_that_cannot_serve_is_explained(table, words):
    reasons = await failed(
        "T05.4", change=lambda data: data["instruments"]["stepped"].update(tick_table=table)
    )
    assert words in reasons["T05.4"]
