import pytest

from tests.support.standard_firm import MAIN, column, standard_firm
from tests.support.virtual import virtual

each_version = pytest.mark.parametrize("version", ["fix42", "fix44", "fix50sp2"])
QUOTE = {"QuoteID": "Q", "BidPx": "99.9", "BidSize": 10, "OfferPx": "100.1", "OfferSize": 20, **MAIN}


def subscription(kind="1", symbol="TESTA", types="012", **more):
    groups = {
        "NoMDEntryTypes": [{"MDEntryType": each} for each in types],
        "NoRelatedSym": [{"Symbol": symbol}],
    }
    return {
        "MDReqID": "M",
        "SubscriptionRequestType": kind,
        "MarketDepth": 0,
        "MDUpdateType": "1",
        **groups,
        **more,
    }


def entries(messages, kind):
    names = ("MDUpdateAction", "MDEntryType", "MDEntryPx", "MDEntrySize")
    found = [
        entry for message in messages if message["type"] == kind for entry in message["fields"]["NoMDEntries"]
    ]
    return [" ".join(filter(None, row)) for row in column(found, *names)]


@each_version
@virtual
async def test_a_subscriber_gets_the_book_and_then_each_change(version):
    async with standard_firm(version) as firm:
        assert entries(await firm.ask("MarketDataRequest", **subscription()), "W") == [
            "0 99.80 100000",
            "1 100.20 100000",
        ]
        answers = await firm.order(MaxFloor=30)
        order = {"order_id": answers[0]["OrderID"]}
        answers += await firm.staff("trade_against", quantity=10, **order) + await firm.staff(
            "cancel_order", **order
        )
        assert entries(answers, "X") == ["0 0 99.9 30", "0 2 99.9 10", "1 0 99.9 20", "2 0 99.9"]
        refusals = await firm.ask("MarketDataRequest", **subscription())
        await firm.ask("MarketDataRequest", **subscription("2"))
        refusals += await firm.ask("MarketDataRequest", **subscription(symbol="NOSUCH"))
        refusals += await firm.ask("MarketDataRequest", **subscription(types="4"))
        assert column(refusals, "type", "MDReqRejReason") == [("Y", "1"), ("Y", "0"), ("Y", "8")]
        assert column(await firm.order(), "type") == ["8"]


@virtual
async def test_a_full_refresh_keeps_to_its_depth_and_an_empty_one_is_valid():
    async with standard_firm() as firm:
        await firm.ask("MarketDataRequest", **subscription(types="0", MarketDepth=1, MDUpdateType="0"))
        assert entries(await firm.order(), "W") == ["0 99.9 100"]
        assert column(await firm.order(Price="99"), "type") == ["8"]
        [empty] = await firm.ask("MarketDataRequest", **subscription("0", types="2", MDReqID="N"))
        assert empty["fields"]["NoMDEntries"] == []


@each_version
@virtual
async def test_a_quote_is_acknowledged_trades_and_is_cancelled(version):
    async with standard_firm(version) as firm:
        answer = "b" if version == "fix42" else "AI"
        answers = await firm.ask("Quote", **QUOTE) + await firm.ask("Quote", **QUOTE | {"BidPx": "101"})
        [fill] = await firm.staff("place_order", instrument="main", side="Buy", quantity=5)
        assert column([fill], "Side", "LastPx", "LeavesQty") == [("2", "100.1", "15")]
        answers += await firm.ask("QuoteStatusRequest", **MAIN)
        answers += await firm.ask("QuoteCancel", QuoteID="Z", QuoteCancelType="1", NoQuoteEntries=[MAIN])
        assert column(answers, "type", "QuoteStatus", "QuoteRejectReason") == [
            *[(answer, "0", None), (answer, "5", None if version == "fix44" else "7")],
            *[(answer, "0", None), (answer, "1", None)],
        ]
        assert not firm.exchange.market.quotes


@virtual
async def test_a_mass_quote_is_taken_whole_or_not_at_all():
    async with standard_firm() as firm:
        for symbol, status, standing in [("NOSUCH", "5", 0), ("TESTB", "0", 2)]:
            listed = [
                {"QuoteEntryID": each, "Symbol": each, "BidPx": 40, "BidSize": 1}
                for each in ("TESTA", symbol)
            ]
            sets = [{"QuoteSetID": "1", "TotNoQuoteEntries": 2, "NoQuoteEntries": listed}]
            answers = await firm.ask("MassQuote", QuoteID="Q", NoQuoteSets=sets)
            assert (column(answers, "QuoteStatus"), len(firm.exchange.market.quotes)) == ([status], standing)


@each_version
@virtual
async def test_reference_data_and_trading_status(version):
    async with standard_firm(version) as firm:
        asked = {"SecurityStatusReqID": "S", "SubscriptionRequestType": "1"}
        statuses = await firm.ask("SecurityStatusRequest", **asked, **MAIN)
        statuses += await firm.staff("halt", instrument="main") + await firm.staff(
            "resume", instrument="main"
        )
        statuses += await firm.ask("SecurityStatusRequest", **asked, Symbol="NOSUCH")
        assert column(statuses, "SecurityTradingStatus") == ["17", "2", "17", "20"]
        answers = await firm.ask(
            "SecurityDefinitionRequest", SecurityReqID="D", SecurityRequestType="0", **MAIN
        )
        answers += await firm.ask("QuoteRequest", QuoteReqID="R", NoRelatedSym=[MAIN])
        answers += await firm.ask(
            "TradingSessionStatusRequest", TradSesReqID="T", SubscriptionRequestType="0"
        )
        assert column(answers, "type", "Symbol") == [("d", "TESTA"), ("S", "TESTA"), ("h", None)]
        if version != "fix42":
            [listing] = await firm.ask("SecurityListRequest", SecurityReqID="L", SecurityListRequestType="4")
            assert column(listing["fields"]["NoRelatedSym"], "Symbol") == ["TESTA", "TESTB"]
