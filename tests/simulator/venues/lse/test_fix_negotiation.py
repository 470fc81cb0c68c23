"""Quotes, requests for quote and crosses."""

import pytest

from protocols.errors import BadInputError
from simulator.venues.lse.reference import TRADER_GROUP, VALUES
from tests.support.lse_firm import CAPACITY, GROUP, MAIN, PARTIES, column, new_id, party, stamped

TARGET = [{"TargetPartyID": TRADER_GROUP, "TargetPartyIDSource": "D", "TargetPartyRole": "TraderGroup"}]


def quote(kind="Executable", bid="99.5", offer="100.5", **more):
    prices = {"BidPx": bid, "BidSize": 100, "OfferPx": offer, "OfferSize": 100}
    ids = {"QuoteMsgID": new_id(), "QuoteID": 1, "QuoteType": kind, "NoPartyIDs": PARTIES}
    return {**ids, **MAIN, **CAPACITY, **prices, **more}


def quote_cancel(kind="Instrument"):
    return {
        "QuoteMsgID": new_id(),
        "QuoteCancelType": kind,
        "NoTargetPartyIDs": TARGET,
        "NoQuoteEntries": [MAIN],
    }


def rfq(**more):
    terms = {**MAIN, "Side": "Buy", "OrderQty": 500, "NoPartyIDs": PARTIES, **more}
    return {"QuoteReqID": new_id(), "PrivateQuote": "Y", "OrderBook": "RFQ", "NoRelatedSym": [terms]}


def response(rfq_id, kind="Hit", **more):
    ids = {"QuoteMsgID": new_id(), "RFQID": rfq_id, "QuoteRespType": kind}
    return {**ids, **MAIN, "OrderBook": "RFQ", "NoPartyIDs": GROUP, **more}


def cross(kind, quantity=100, price="100"):
    own = [{"Side": side, "ClOrdID": new_id(), "NoPartyIDs": PARTIES, **CAPACITY} for side in ("Sell", "Buy")]
    if kind.startswith("Committed"):
        own[1] = {"Side": "Buy", "NoPartyIDs": [party("Counterparty", VALUES["other_firm"])]}
    sides = [side | {"OrderQty": quantity} for side in own]
    terms = {"OrdType": "Limit", "Price": price, "TimeInForce": "Day", "NoSides": sides}
    return stamped(ClOrdID=None, CrossID=new_id(), CrossType=kind, **terms)


async def best_bid(lse):
    return (await lse.act("book", {"instrument": "main"}))["bids"][0]["price"]


async def test_a_quote_replaces_the_last_and_a_refused_one_leaves_it(lse, trader):
    answers = [await trader.ask("Quote", quote(bid=bid)) for bid in ("99.8", "99.6", "100.5")]
    assert [column(one, "QuoteStatus") for one in answers] == [["Accepted"], ["Accepted"], ["Rejected"]]
    assert await best_bid(lse) == "99.6"
    assert column(await trader.ask("QuoteCancel", quote_cancel()), "QuoteStatus") == ["Canceled"]
    assert await best_bid(lse) == "99.00"
    assert column(await trader.ask("QuoteCancel", quote_cancel()), "QuoteStatus") == ["Rejected"]


async def test_only_an_executable_quote_trades(trader):
    assert column(await trader.ask("Quote", quote("Firm", "101", "102")), "name") == ["QuoteStatusReport"]
    status, fill = await trader.ask("Quote", quote("Executable", "101", "102"))
    assert (fill["ExecType"], fill["ClOrdID"], fill["CumQty"]) == ("Trade", status["QuoteMsgID"], "0")
    assert column(await trader.ask("QuoteCancel", quote_cancel("All")), "ApplID") == ["1", "2", "3", "4"]


async def test_staff_remove_a_quote(lse, trader):
    [status] = await trader.ask("Quote", quote())
    await lse.act("cancel_quote", {"quote_id": status["QuoteMsgID"]})
    assert column(await trader.news(), "QuoteStatus", "QuoteMsgID") == [("Removed", status["QuoteMsgID"])]


async def test_a_requester_hits_a_quote(lse, trader):
    [status] = await trader.ask("QuoteRequest", rfq())
    early = await trader.ask("QuoteResponse", response(status["RFQID"]))
    assert column(early, "QuoteStatus") == ["Rejected"]
    await lse.act("quote_rfq", {"rfq_id": status["RFQID"]})
    [offered] = await trader.news()
    hit = response(status["RFQID"], OfferID=offered["OfferID"], Price=offered["OfferPx"], Side="Buy")
    fill, over = await trader.ask("QuoteResponse", hit)
    assert (fill["LastQty"], fill["LastPx"], fill["TrdType"]) == ("500", "100.05", "RFQ")
    assert over["QuoteRespType"] == "End"


async def test_an_automatic_request_trades_by_itself(lse, trader):
    [status] = await trader.ask("QuoteRequest", rfq(QuoteRequestType="Automatic", MarketMakerRank=1))
    await lse.act("quote_rfq", {"rfq_id": status["RFQID"]})
    await trader.until(lambda: lse.market.trades)
    assert column(await trader.news(), "name") == ["Quote", "ExecutionReport", "QuoteResponse"]


async def test_a_market_maker_answers_one_request_and_declines_another(lse, trader):
    for _ in range(2):
        await lse.act("send_rfq", {"instrument": "main", "side": "Sell", "quantity": "100"})
    first, second = column(await trader.news(), "RFQID")
    decline = {"RFQID": second, "OrderBook": "RFQ", "NoRelatedSym": [{**MAIN, "NoPartyIDs": GROUP}]}
    assert await trader.ask("QuoteRequestReject", decline) == []
    for rfq_id, outcome in [(first, "Accepted"), (second, "Rejected")]:
        answer = quote("RFQ", RFQID=rfq_id, PrivateQuote="Y")
        assert column(await trader.ask("Quote", answer), "QuoteAckStatus") == [outcome]
    await lse.act("hit_quote", {"rfq_id": first})
    fill, _ = await trader.news()
    assert (fill["Side"], fill["LastPx"], fill["RFQID"]) == ("Buy", "99.5", first)
    with pytest.raises(BadInputError, match="No quote fits"):
        await lse.act("hit_quote", {"rfq_id": second})


@pytest.mark.parametrize(
    ("kind", "quantity", "price", "outcome"),
    [
        ("InternalCross", 100, "100", "Trade"),
        ("InternalCross", 100, "102", "Rejected"),
        ("InternalBTF", 10_000, "102", "Trade"),
        ("InternalBTF", 10_000, "110", "Rejected"),
        ("InternalBTF", 100, "100", "Rejected"),
    ],
)
async def test_an_internal_cross_trades_at_once_within_its_limits(trader, kind, quantity, price, outcome):
    assert (
        column(await trader.ask("NewOrderCross", cross(kind, quantity, price)), "ExecType") == [outcome] * 2
    )


async def test_a_committed_cross_outlives_the_session_and_waits_for_the_other_firm(lse, trader):
    [new] = await trader.ask("NewOrderCross", cross("CommittedCross"))
    await trader.logout()
    await lse.act("match_cross", {"cross_id": new["CrossID"]})
    _, fill = await trader.logon()
    assert (new["ExecType"], fill["OrdStatus"], fill["CrossID"]) == ("New", "Filled", new["CrossID"])


async def test_a_committed_cross_is_cancelled_once(trader):
    [new] = await trader.ask("NewOrderCross", cross("CommittedBTF", 10_000))
    sides = [{"Side": "Sell", "OrigClOrdID": new["ClOrdID"], "ClOrdID": new_id()}]
    cancel = stamped(
        ClOrdID=None, CrossID="X", OrigCrossID=new["CrossID"], CrossType="CommittedBTF", NoSides=sides
    )
    assert column(await trader.ask("CrossOrderCancelRequest", cancel), "ExecType") == ["Canceled"]
    assert column(await trader.ask("CrossOrderCancelRequest", cancel), "name") == ["OrderCancelReject"]
