import asyncio

import pytest
from hypothesis import given
from hypothesis import strategies as st

from simulator.exchange import start_exchange
from simulator.lively import Lively
from simulator.model import HOUSE, Order, Side, User
from simulator.participants import REACTION_SECONDS
from tests.support.virtual import clock, virtual

VENUES = ["lse.fix", "lse.native", "meff.fix", "euronext.warrants", "smartpool.venue", "burgundy.emapi"]


@given(st.integers(0, 99), st.integers(1, 500), st.integers(0, 300))
def test_a_split_adds_up_and_keeps_the_minimum(seed, lots, least):
    sizes = Lively(True, seed).split(lots, least)
    assert sum(sizes) == lots
    assert len(sizes) == 1 or min(sizes) >= max(least, 1)


def test_switched_off_it_changes_nothing():
    plain = Lively()
    for _ in range(50):
        assert (plain.split(1000), plain.reply_delay(0), plain.pending_first()) == ([1000], 0, False)
        assert plain.leave_out({"Text": "x"}, ["Text"]) == {"Text": "x"}


async def prices_after(seconds, venue, **options):
    exchange = await start_exchange(venue, clock=clock, **options)
    await asyncio.sleep(seconds)
    await exchange.close()
    market = exchange.market
    return [(order.instrument.id, order.side, order.price) for order in market.orders.values()]


@pytest.mark.parametrize("venue", VENUES)
@virtual
async def test_other_traders_keep_moving_and_a_seed_repeats_them(venue):
    plain, first, again, other = [
        await prices_after(60, venue, lively=lively, seed=seed)
        for lively, seed in [(False, 1), (True, 1), (True, 1), (True, 2)]
    ]
    assert first == again != other
    assert len(first) > len(plain) + 12


@virtual
async def test_a_members_order_is_left_alone_at_first_and_taken_in_the_end():
    exchange = await start_exchange("lse.fix", clock=clock, lively=True, seed=3)
    market = exchange.market
    main = market.find_instrument("main")
    price = market.books[main].best(Side.SELL) - main.tick
    order = market.submit(Order(User("FIRM"), main, Side.BUY, 100, price))
    await asyncio.sleep(REACTION_SECONDS - 1)
    assert order.filled == 0
    await asyncio.sleep(1000)
    await exchange.close()
    assert order.filled == 100


@virtual
async def test_only_the_rest_of_the_market_fills_in_parts():
    exchange = await start_exchange("lse.fix", clock=clock, lively=True, seed=1)
    market, firm = exchange.market, User("FIRM")
    main = market.find_instrument("main")
    market.mass_cancel(market.orders_of(HOUSE))

    def rest():
        return market.submit(Order(firm, main, Side.BUY, 1000, main.reference))

    assert {len(market.trade_against(rest())) for _ in range(20)} == {1, 2, 3}
    before = len(market.trades)
    for _ in range(20):
        rest()
        market.submit(Order(firm, main, Side.SELL, 1000, main.reference))
    await exchange.close()
    assert len(market.trades) == before + 20
