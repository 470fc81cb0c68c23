"""The venue's rules, as two members see them on the wire."""

import asyncio
import time
from decimal import Decimal

import pytest

from protocols.dialect import load_dialect
from protocols.errors import BadInputError
from simulator.connection import Connection
from simulator.context import Context
from simulator.venues.burgundy.emapi import build
from simulator.venues.burgundy.flows import KEPT_EVENTS

DIALECT = load_dialect("burgundy.emapi")


class Client:
    """Stands in for the socket of one connection."""

    def __init__(self, exchange):
        self.gateway, self.heard = exchange.gateway("trading"), []
        self.connection = Connection(self.gateway, 0)
        self.connection.connection_made(self)

    def write(self, data):
        self.heard += DIALECT.codec.framer().feed(data)

    def is_closing(self):
        return False

    def close(self):
        pass

    abort = close

    def log_on(self, name, **changes):
        user = self.gateway.users[name]
        return self.ask(
            "TaxLoginReq", **{"member": user.firm, "user": name, "password": user.password} | changes
        )

    def ask(self, name, **fields):
        """The reply. What came before it is forgotten."""
        self.connection.flush()
        self.heard.clear()
        self.connection.data_received(DIALECT.codec.encode(name, fields))
        self.connection.flush()
        return self.heard.pop(0)

    def subscribe(self, flow, book=None, wanted="Live"):
        return self.ask("TaxSnapshotSubscribeReq", flow=flow, requestType=wanted, orderbookFilter=book)

    def order(self, side, quantity, price=None, **terms):
        return self.ask(
            "OrderInsertReq", **{"orderBook": "OB1"} | terms, side=side, quantity=quantity, price=price
        )

    def quote(self, *entries):
        quotes = [dict(zip(("orderBook", "side", "price", "quantity"), one, strict=False)) for one in entries]
        return self.ask("QuoteInsertReq", quotes=quotes)

    def seen(self, name, fields):
        self.connection.flush()
        found = (message for message in self.heard if message.name == name)
        return [" ".join(DIALECT.dictionary.meaning(one, field) for field in fields.split()) for one in found]


@pytest.fixture
async def exchange():
    exchange = build(Context())
    yield exchange
    await exchange.close()


def member(exchange, name):
    client = Client(exchange)
    client.log_on(name)
    client.subscribe("PrivateEvents")
    return client


@pytest.fixture
async def firm(exchange):
    return member(exchange, "TRADER1")


@pytest.fixture
async def other(exchange):
    return member(exchange, "TRADER3")


def refusal(reply):
    return DIALECT.rules.refusal(reply) or ""


async def test_a_logon_written_by_hand_is_answered_over_tcp(exchange):
    await exchange.start()
    reader, writer = await asyncio.open_connection(*exchange.gateway("trading").addresses[0].split(":"))
    writer.write(b"XMMA1\x00000035\x00\x00\x00\x09RW  63=[2=FIRM|3=TRADER1|4=Rehearsal-1]")
    answer = await reader.readuntil(b"]")
    writer.close()
    assert answer == b"XMMA1\x00000049\x00\x00\x00\x09RW  64=[1=3001|6=T|8=T|9=Simulator site 1|11=15|12=4]"


@pytest.mark.parametrize("changes", [{"password": "wrong"}, {"member": "OTHER"}, {"user": "NOBODY"}])
async def test_wrong_credentials_are_refused(exchange, changes):
    client = Client(exchange)
    assert client.log_on("TRADER1", **changes).get("logonAccepted") == "F"
    assert client.connection.closed


async def test_a_user_is_at_one_site_at_a_time(exchange, firm):
    assert "already logged on" in refusal(Client(exchange).log_on("TRADER1"))
    assert not firm.connection.closed


async def test_nothing_is_served_before_the_logon(exchange):
    assert "Log on first" in refusal(Client(exchange).ask("QueryUsersReq"))


async def test_only_heartbeats_keep_a_session_alive(exchange, firm, other):
    start = time.time()
    exchange.context.clock = lambda: start + 50
    firm.ask("TaxHeartbeatReq")
    other.ask("QueryUsersReq")
    for client in (firm, other):
        client.gateway.tick(client.connection, start + 61)
    assert (firm.connection.closed, other.connection.closed) == (False, True)
    assert other.seen("TaxSessionStatus", "responseText") == ["4 heartbeats were missed"]


async def test_only_subscribed_events_are_delivered(exchange, firm, other):
    handle = firm.subscribe("PublicOrders", "OB1").get("handle")
    other.order("Buy", 1, 9)
    other.order("Buy", 2, 9, orderBook="OB2")
    other.order("Buy", 3, 9, isDark=True)
    other.order("Buy", 400, 9, openQuantity=4)
    await exchange.act("announce", {"text": "for them", "member": "OTHER"})
    assert firm.seen("OrderEvent", "sequenceNumber quantity") == ["1 1", "2 4"]
    assert len(firm.heard) == 2
    firm.ask("TaxRemoveSubscriptionReq", handle=handle)
    other.order("Buy", 5, 9)
    assert firm.seen("OrderEvent", "quantity") == []


async def test_a_snapshot_has_what_stands_and_a_replay_what_happened(firm):
    gone = firm.order("Buy", 1, 9).get("orderId")
    firm.order("Sell", 2, 11)
    firm.ask("OrderCancelReq", orderId=gone)
    firm.subscribe("PublicOrders", "OB1", "Snapshot")
    assert [one.name for one in firm.heard] == ["TaxStartSnapshot", "OrderEvent", "TaxEndSnapshot"]
    assert firm.seen("OrderEvent", "msgType quantity") == ["Snapshot 2"]
    firm.ask("TaxReplayReq", flow="PublicOrders", orderbookFilter="OB1", afterSequenceNumber=1)
    assert firm.seen("OrderEvent", "msgType sequenceNumber change") == [
        "Replayed 2 Inserted",
        "Replayed 3 Cancelled",
    ]


async def test_a_replay_of_more_than_is_kept_is_refused(firm):
    for _ in range(KEPT_EVENTS + 1):
        firm.gateway.flows.publish("TradeEvent", {"orderBook": "OB1"})
    reply = firm.ask("TaxReplayReq", flow="PublicTrades", orderbookFilter="OB1", afterSequenceNumber=0)
    assert "must be from 1 to" in refusal(reply)


async def test_a_call_publishes_its_figures_and_sums_levels_at_its_price(exchange, firm):
    await exchange.act("new_day", {"instrument": "ob1"})
    firm.subscribe("PublicOrders", "OB1")
    firm.subscribe("MarketByLevel", "OB1")
    firm.order("Buy", 100, 12)
    firm.order("Sell", 250, 10)
    await exchange.act("phase", {"instrument": "ob1", "phase": "opening_call"})
    assert firm.seen("TradeEventPrivate", "price") == []
    firm.order("Buy", 200, 11)
    assert firm.seen("AuctionEvent", "calculatedAuctionPrice matchedQuantity imbalance") == ["10 250 50"]
    [levels] = (one.fields["levels"] for one in firm.heard if one.name == "MarketByLevelEvent")
    assert [(level["price"], level["quantity"]) for level in levels] == [(10, 300), (10, 250)]


async def test_a_peg_follows_up_to_its_cap(firm, other):
    other.order("Buy", 1, 9)
    firm.order("Buy", 5, pegType="BestBid", pegOffset=2, pegCap="9.6")
    other.order("Buy", 1, "9.5")
    other.order("Buy", 1, "9.9")
    assert firm.seen("OrderEventPrivate", "change price") == [
        "Inserted 9.02",
        "Repriced 9.52",
        "Repriced 9.6",
    ]


async def test_the_midpoint_serves_takers_and_gives_way_to_a_new_best_price(firm, other):
    other.order("Buy", 1, 9)
    other.order("Sell", 1, 11)
    firm.order("Buy", 500, pegType="Midpoint", isDark=True)
    other.order("Sell", 20, 9)
    other.order("Sell", 30, "9.8")
    assert firm.seen("TradeEventPrivate", "quantity price") == ["20 10"]
    assert firm.seen("OrderEventPrivate", "change price")[-1] == "Repriced 9.4"


async def test_the_close_spares_only_orders_that_outlast_the_day(exchange, firm):
    firm.order("Buy", 1, 9, validity="GoodTillCancel")
    firm.order("Buy", 2, 9, validity="GoodTillDate", validTillDate="29991231")
    firm.quote(("OB1", "Sell", 12, 5))
    lapsing = firm.order("Buy", 3, 9).get("orderId")
    await exchange.act("phase", {"instrument": "ob1", "phase": "termination"})
    assert "closed" in refusal(firm.order("Buy", 4, 9))
    assert not refusal(firm.ask("OrderUpdateReq", orderId=lapsing, quantity=5))
    await exchange.act("phase", {"instrument": "ob1", "phase": "closed"})
    assert firm.seen("OrderEventPrivate", "change quantity") == ["Updated 5", "Expired 5"]
    assert firm.seen("QuoteEventPrivate", "change") == ["Expired"]


async def test_a_quote_trades_level_by_level_and_a_bad_one_changes_nothing(firm, other):
    firm.quote(("OB1", "Buy", 9, 10), ("OB1", "Buy", 8, 10))
    assert "below every offer" in refusal(firm.quote(("OB1",), ("OB2", "Buy", 2, 1), ("OB2", "Sell", 1, 1)))
    other.order("Sell", 15, 8)
    assert firm.seen("TradeEventPrivate", "quantity price") == ["10 9", "5 8"]
    assert firm.heard[-1].fields["levels"] == [{"side": 1, "price": Decimal(8), "quantity": 5}]


async def test_trade_reports_match_only_on_the_same_terms(firm, other):
    terms = {"orderBook": "OB1", "quantity": 100, "price": 10}
    report = firm.ask("TradeReportReq", side="Buy", counterparty="OTHER", **terms).get("tradeReportId")
    assert refusal(other.ask("TradeCancelReq", tradeReportId=report))
    other.ask("TradeReportReq", side="Sell", counterparty="FIRM", **terms | {"price": 11})
    other.ask("TradeReportReq", side="Sell", counterparty="HOUSE", **terms)
    assert firm.seen("TradeEventPrivate", "price") == []
    other.ask("TradeReportReq", side="Sell", counterparty="FIRM", **terms)
    assert firm.seen("TradeEventPrivate", "tradeReportId tradeType") == [f"{report} Reported"]
    assert refusal(firm.ask("TradeCancelReq", tradeReportId=report))


async def test_one_member_cannot_touch_anothers_orders(firm, other):
    order = firm.order("Buy", 1, 9).get("orderId")
    assert "Unknown order" in refusal(other.ask("OrderCancelReq", orderId=order))
    assert other.ask("MassUpdateReq").get("orderCount") == 0


@pytest.mark.parametrize(
    ("terms", "complaint"),
    [
        ({"price": "9.001"}, "not a multiple of the tick"),
        ({"price": None}, "needs a price"),
        ({"quantity": "1.5"}, "whole number"),
        ({"quantity": None}, "quantity is missing"),
        ({"side": 7}, "side cannot be 7"),
        ({"orderBook": "NONE"}, "Unknown instrument"),
        ({"validity": "GoodTillDate"}, "A date goes with"),
        ({"validity": "GoodTillDate", "validTillDate": "20010101"}, "has passed"),
        ({"validity": "GoodTillDate", "validTillDate": "soon"}, "YYYYMMDD"),
        ({"pegType": "Midpoint", "price": None}, "must be dark"),
        ({"pegType": "BestBid"}, "cap in place of a price"),
    ],
)
async def test_bad_orders_are_refused_with_the_reason(firm, terms, complaint):
    assert complaint in refusal(firm.order(**{"side": "Buy", "quantity": 1, "price": 9} | terms))


async def test_the_load_has_one_trade_to_ten_orders(exchange, firm):
    firm.subscribe("PublicOrders")
    firm.subscribe("PublicTrades")
    await exchange.act("generate_load", {"rate": 10_000, "seconds": "0.03"})
    while len(firm.seen("TradeEvent", "price")) < 30:
        await asyncio.sleep(0.01)
    assert firm.seen("OrderEvent", "change").count("Inserted") == 300
    with pytest.raises(BadInputError, match="rate cannot be"):
        await exchange.act("generate_load", {"rate": 10**6, "seconds": 1})
