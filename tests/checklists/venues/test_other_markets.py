"""The cases on a venue that keeps to its guide and differs from the plain simulator."""

from contextlib import asynccontextmanager

import pytest

from checklists.api.desk import open_desk
from checklists.catalog import load_checklist
from checklists.journal.store import Journal
from checklists.profile.model import profile_from
from simulator.exchange import start_exchange
from simulator.matching import Matcher
from simulator.model import HOUSE, Order, Side
from tests.support.lively import against_the_venue, lively_run
from tests.support.runs import CHECKLISTS, failures, whole_run
from tests.support.virtual import clock, virtual

LSE_TRADING = "100 101 102 103 104 110 113 114 118 120 122 124 132"


@pytest.mark.parametrize("name", CHECKLISTS)
@virtual
async def test_every_case_passes_on_a_lively_venue_with_nothing_held_against_it(name):
    assert await lively_run(name, seed=3, leave_out=["TEC-LOAD"]) == ({}, [])


@pytest.mark.parametrize("name", CHECKLISTS)
def test_nothing_is_held_against_the_plain_simulator(name):
    run = whole_run(name)
    provoked = min((result.attempt for result in run.results if result.case.startswith("HOST")), default=None)
    with Journal.open(run.path) as journal:
        assert against_the_venue(journal, before=provoked) == []


@asynccontextmanager
async def venue(name):
    checklist = load_checklist(name)
    exchange = await start_exchange(checklist.simulator, clock=clock, seed=1, pace=0.05)
    data = {"checklist": name, **exchange.profile()}
    data["gateways"] = {key: table for key, table in data["gateways"].items() if key in checklist.gateways}
    try:
        async with open_desk(checklist, profile_from(data, checklist), attended=False, clock=clock) as desk:
            yield desk, exchange
    finally:
        await exchange.close()


@pytest.mark.parametrize(
    ("name", "side", "size"),
    [("lse-fix", Side.BUY, 1_000_000), ("lse-fix", Side.SELL, 1_000_000), ("lse-native", Side.BUY, 50)],
)
@virtual
async def test_another_traders_order_at_the_reference_price_spoils_no_case(name, side, size):
    results = []
    for number in [*LSE_TRADING.split(), *(["201", "504"] if name == "lse-fix" else [])]:
        async with venue(name) as (desk, exchange):
            main = exchange.market.find_instrument("main")
            exchange.market.submit(Order(HOUSE, main, side, size, main.reference))
            results.append(await desk.run_case(f"MIT-{number}"))
    assert failures(results) == {}


@pytest.mark.parametrize("case", ["P01.4", "P01.8", "T04.4", "T07.1b"])
@virtual
async def test_a_partial_fill_that_another_seller_spoils_is_blocked(case):
    async with venue("smartpool") as (desk, exchange):
        await exchange.act("add_liquidity", {"instrument": "main", "side": "Sell", "quantity": 100})
        result = await desk.run_case(case)
    assert result.verdict in ("blocked", "passed"), result.reason


@pytest.mark.parametrize(
    ("name", "cases"),
    [
        ("lse-fix", "MIT-113 MIT-132 MIT-504"),
        ("lse-native", "MIT-113 MIT-132"),
        ("burgundy", "INF-25 TRD-31 TEC-FAILOVER"),
        ("meff-fix", "ZORD04 ZORD05 ZORD08 ZORD10 ZORD11 ZQTE06 ZQTE07"),
        ("meff-binary", "BORD04 BORD05 BPAR03"),
        ("euronext-warrants", "U01.6 U02.12 U02.13 U03.1 U03.3 U03.4 U04.5 U04.7 U07.3 U07.4"),
        ("smartpool", "P01.4 P01.8 P01.9 P01.10 P01.12 T03.3b T03.4b T04.2c T04.4"),
    ],
)
@virtual
async def test_fills_that_always_come_in_two_are_added_up(name, cases, monkeypatch):
    whole = Matcher.trade

    def in_halves(self, one, other, quantity, price, **more):
        if half := quantity // 2:
            whole(self, one, other, half, price, **more)
        return whole(self, one, other, quantity - half, price, **more)

    monkeypatch.setattr(Matcher, "trade", in_halves)
    async with venue(name) as (desk, _):
        assert failures([await desk.run_case(case) for case in cases.split()]) == {}


@virtual
async def test_burgundys_day_does_not_rest_on_the_unit_of_a_peg_offset():
    async with venue("burgundy") as (desk, exchange):
        exchange.market.find_instrument("ob1").tick /= 2
        assert (await desk.run_case("TRD-31")).verdict == "passed"
