"""GTP's services show what has happened in the simulator's own books."""

import pytest

from simulator.exchange import start_exchange
from simulator.venues.lse.gtp_channel import gtp_number
from tests.support.lse_firm import column
from tests.support.lse_native import MAIN, Member


@pytest.fixture
async def venue():
    exchange = await start_exchange("lse.gtp", pace=0.001)
    yield exchange
    await exchange.close()


@pytest.fixture
async def trader(venue):
    member = Member(venue, "trading")
    await member.logon()
    yield member
    member.connection.drop()


async def request(venue, service, **fields):
    """The response and all that follows, up to the idle disconnect."""
    reader = Member(venue, service)
    await reader.logon()
    reader.connection.send(venue.gateways[service].request, {"RequestID": 7, **fields})
    return [message for message in await reader.until() if message["name"] != "UnitHeader"]


def main_only(venue):
    return {"RequestLevel": "Instrument", "Instrument": gtp_number(venue.market.find_instrument("main"))}


async def test_a_replay_tells_an_orders_life_under_the_gateways_ids(venue, trader):
    first = venue.gateways["replay"].channel.last_number + 1
    [order] = await trader.order()
    await venue.act("trade_against", {"order_id": order["OrderID"], "quantity": 40})
    fill, _ = await trader.ask("F", ClOrdID="C", OrderID=order["OrderID"], Side="Buy", **MAIN)
    _, added, trade, changed, deleted, end = await request(venue, "replay", FirstMessage=first, Count=4)
    assert column([added, changed, deleted], "name", "OrderID") == [
        (name, order["MDEntryID"]) for name in ("AddOrderIncremental", "OrderModify", "OrderDelete")
    ]
    assert (added["Size"], added["Price"], changed["NewQuantity"]) == ("100", "99.5", "60")
    assert (trade["TradeMatchID"], end["RequestID"]) == (fill["TradeMatchID"], "7")


@pytest.mark.parametrize(("first", "count"), [(0, 1), (1, 0), (1, 70_000)])
async def test_a_range_outside_the_cache_is_refused(venue, first, count):
    answers = await request(venue, "replay", FirstMessage=first, Count=count)
    assert column(answers, "ReplayStatus", "Count") == [("OutOfRange", "0")]


async def test_a_book_snapshot_shows_only_what_is_visible(venue, trader):
    await trader.order(quantity=1000, DisplayQty=100, price="99.9")
    await trader.order(quantity=9000, DisplayQty=0, price="99.95")
    response, clear, *orders, book_end, end = await request(
        venue, "recovery", RecoveryType="OrderBook", **main_only(venue)
    )
    book = await venue.act("book", {"instrument": "main"})
    shown = [(float(rung["price"]), rung["shown"]) for rung in book["bids"] + book["offers"] if rung["shown"]]
    assert [(float(order["Price"]), int(order["Size"])) for order in orders] == shown
    assert (clear["name"], int(response["Count"])) == ("OrderBookClear", len(orders) + 1)
    assert column([book_end, end], "TradingStatus") == ["Continuous", ""]


@pytest.mark.parametrize(
    ("kind", "names"),
    [
        ("Directory", ["InstrumentDirectoryEquities"] * 4),
        ("Trades", ["Trade"] * 4),
        ("Statistics", ["StatisticsSnapshot"] * 4),
        ("Status", ["InstrumentStatus"] * 4),
        ("SystemEvent", ["SystemEvent"]),
    ],
)
async def test_each_type_of_recovery(venue, kind, names):
    response, *data, _ = await request(
        venue, "recovery", RecoveryType=kind, RequestLevel="Group", GroupID="SET1"
    )
    assert (column(data, "name"), int(response["Count"])) == (names, len(names))


async def test_statistics_and_status_follow_the_market(venue, trader):
    await trader.order(price="100.2")
    await venue.act("halt", {"instrument": "main"})
    _, figures, end = await request(venue, "recovery", RecoveryType="Statistics", **main_only(venue))
    assert (figures["Volume"], figures["NumberOfTrades"], end["TradingStatus"]) == ("300", "2", "Halt")


@pytest.mark.parametrize(
    ("fields", "status"),
    [
        ({"RequestLevel": "Instrument", "Instrument": 1}, "BadGroupOrInstrument"),
        ({"RecoveryType": 5}, "BadTypeOrLevel"),
    ],
)
async def test_refused_recoveries(venue, fields, status):
    assert column(await request(venue, "recovery", **fields), "RecoveryStatus") == [status]


async def test_a_comp_id_has_one_service_at_a_time(venue):
    replay = Member(venue, "replay")
    await replay.logon()
    assert (await Member(venue, "recovery").logon())[-1]["LoginStatus"] == "ConnectionLimit"
    assert (await Member(venue, "recovery").logon(Username="OTHER"))[-1]["LoginStatus"] == "BadCompID"
    replay.connection.drop()
