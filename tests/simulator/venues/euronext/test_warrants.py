import pytest

from protocols.errors import BadInputError

QUOTE = ("0.74", 1000, "0.78", 1000)
ACCEPTED = "UJ Accepted Q"


async def test_an_instrument_trades_only_while_its_provider_is_there(lp):
    await lp.broker("Buy", 10, "0.76", on="vanilla")
    await lp.broker("Sell", 10, "0.76", on="vanilla")
    await lp.quote("0.74", 1000, on="vanilla")
    assert lp.trades() == []
    assert await lp.quote(*QUOTE, on="vanilla") == [ACCEPTED]
    assert lp.trades() == ["10@0.76"]
    assert "505 #1003 Opened" in lp.said("feed")
    assert await lp.quote("0.74", 1000, on="vanilla") == [ACCEPTED, "UL vanilla CancelledByProvider"]
    assert "505 #1003 Halted NoProvider" in lp.said("feed")


async def test_the_feed_shows_at_which_level_the_provider_stands(lp):
    await lp.quote(*QUOTE)
    assert lp.said("feed")[-1] == "140 #1001 level 1 bid=1000@0.74 offer=1000@0.78 provider=Both"
    await lp.broker("Buy", 5, "0.75")
    assert lp.said("feed") == [
        "140 #1001 level 1 bid=5@0.75 offer=1000@0.78 provider=Ask",
        "140 #1001 level 2 bid=1000@0.74 provider=Bid",
    ]


@pytest.mark.parametrize(("count", "status", "quoted"), [(150, "0", 150), (151, "5", 0)])
async def test_a_bulk_quote_holds_150_instruments_at_most(lp, count, status, quoted):
    entries = [{"Symbol": f"SIMW{1001 + n:08}", "BidPx": "0.74", "BidSize": 1} for n in range(count)]
    await lp.send("BulkQuote", QuoteID="Q", NoQuoteEntries=entries)
    assert lp.messages("BulkQuoteAck")[0].text("QuoteAckStatus") == status
    assert len(lp.exchange.market.live) == quoted


@pytest.mark.parametrize(
    ("bid", "size", "error"),
    [("", 5, "2"), ("0.75", "", "3"), ("0.745", 5, "4"), ("-1", 5, "4"), ("0.75", 0, "5")],
)
async def test_a_refused_side_stands_and_the_rest_of_the_message_is_taken(lp, bid, size, error):
    await lp.quote(*QUOTE)
    entries = [
        {"Symbol": "NONSENSE", "BidPx": 1, "BidSize": 1},
        {"Symbol": lp.symbols["main"], "BidPx": bid, "BidSize": size, "OfferPx": "0.79", "OfferSize": 7},
    ]
    await lp.send("BulkQuote", QuoteID="Q2", NoQuoteEntries=entries)
    verdicts = lp.messages("BulkQuoteAck")[0].group("NoQuoteEntries")
    assert [(v.text("BidErrorCode"), v.text("OfferErrorCode")) for v in verdicts] == [
        ("1", "1"),
        (error, "0"),
    ]
    assert lp.said("feed") == ["140 #1001 level 1 bid=1000@0.74 offer=7@0.79 provider=Both"]


async def test_a_crossed_quote_is_refused(lp):
    assert await lp.quote("0.78", 1, "0.78", 1) == ["UJ Rejected Q main: The bid must be below the offer"]
    assert lp.said("feed") == []


async def test_only_the_providers_account_type_is_barred_from_single_orders(lp):
    order = {"Symbol": lp.symbols["main"], "Side": "Buy", "OrderQty": 5, "OrdType": "Limit", "Price": "0.70"}
    [refusal] = await lp.send("NewOrderSingle", ClOrdID="1", Rule80A="LiquidityProvider", **order)
    assert refusal.startswith("8 Rejected")
    assert await lp.send("NewOrderSingle", ClOrdID="2", Rule80A="House", **order) == ["8 New Buy main left=5"]
    cancel = {"OrigClOrdID": "2", "Symbol": order["Symbol"]}
    assert await lp.send("OrderCancelRequest", ClOrdID="3", **cancel) == ["8 Canceled Buy main left=0"]
    assert (await lp.send("OrderCancelRequest", ClOrdID="4", **cancel))[0].startswith("9 TooLate")


@pytest.mark.parametrize("product", ["vanilla", "investment"])
async def test_other_products_trade_with_no_request_for_execution(lp, product):
    await lp.quote(*QUOTE, on=product)
    assert await lp.broker("Buy", 1000, "0.90", on=product) == [
        f"8 Fill Sell {product} 1000@0.78 left=0",
        f"UL {product} FullyMatched",
    ]


@pytest.mark.parametrize(
    ("answer", "trades"),
    [
        (QUOTE, ["400@0.78"]),
        (("0.74", 1000, "0.78", 300), ["300@0.78"]),
        (("0.74", 1000, "0.79", 1000), ["400@0.79"]),
        (("0.74", 1000, "0.80", 1000), []),
    ],
)
async def test_a_leverage_trade_waits_for_the_providers_answer(lp, answer, trades):
    await lp.quote(*QUOTE)
    assert await lp.broker("Buy", 400, "0.79") == ["UM main answer with a bulk quote"]
    assert (lp.trades(), lp.said("feed")) == ([], [])
    await lp.quote(*answer)
    assert lp.trades() == trades


async def test_an_unanswered_request_trades_when_its_time_is_up(lp):
    lp.exchange.market.answer_seconds = 0.01
    await lp.quote(*QUOTE)
    await lp.broker("Sell", 400, "0.74")
    await lp.until(lambda: lp.messages("ExecutionReport"))
    assert lp.said("trading") == [
        "UM main answer with a bulk quote",
        "8 PartialFill Buy main 400@0.74 left=600",
    ]


async def test_a_bid_of_074_lets_brokers_trade_up_to_080(lp):
    await lp.one_side("Bid", on="vanilla")
    await lp.quote("0.74", 1000, on="vanilla")
    for price in ("0.81", "0.80"):
        await lp.broker("Sell", 10, price, on="vanilla")
        await lp.broker("Buy", 10, price, on="vanilla")
    assert lp.trades() == ["10@0.80"]


async def test_an_offer_only_period_has_a_virtual_bid_of_one_tick(lp):
    await lp.one_side("V", on="vanilla")
    await lp.quote("", "", "0.02", 1000, on="vanilla")
    await lp.broker("Buy", 10, "0.01", on="vanilla")
    await lp.broker("Sell", 10, on="vanilla")
    assert lp.trades() == ["10@0.01"]


async def test_a_period_needs_an_empty_quote_and_ends_with_the_other_side(lp):
    await lp.quote(*QUOTE)
    await lp.one_side("Bid")
    assert lp.messages("OneSideOnlyPeriodAck")[0].text("ErrorCode") == "20504"
    assert not lp.messages("OneSideOnlyPeriodNotice")
    await lp.quote()
    assert await lp.one_side("Bid") == ["UP main error=None", "UN main Start Bid"]
    assert (await lp.one_side("Offer"))[1:] == ["UN main End", "UN main Start Offer"]
    assert await lp.quote("", "", "0.78", 5) == [ACCEPTED]
    assert await lp.quote(*QUOTE) == [ACCEPTED, "UN main End"]
    assert lp.said("feed")[0] == "505 #1001 OneSideEnds"


async def test_the_staff_cancel_a_quote(lp):
    await lp.quote(*QUOTE)
    *kills, request = await lp.staff("cancel_quote", instrument="main")
    assert [kill.split()[1:3] for kill in kills] == [["Canceled", "Buy"], ["Canceled", "Sell"]]
    assert request == "UL main CancelledByMarketControl"
    with pytest.raises(BadInputError, match="no such quote"):
        await lp.staff("cancel_quote", instrument="main")


async def test_only_an_absent_provider_is_warned_before_the_opening(lp):
    await lp.staff("phase", instrument="main", phase="call")
    assert await lp.staff("near_opening", instrument="main") == ["UL main NoQuote15Minutes"]
    assert await lp.staff("phase", instrument="main", phase="continuous") == ["UL main NoQuote2Seconds"]
    assert lp.said("feed")[-1] == "505 #1001 HaltedAtAuction Halted NoProvider"
    await lp.staff("phase", instrument="main", phase="call")
    await lp.quote(*QUOTE)
    assert await lp.staff("near_opening", instrument="main") == []
    assert await lp.staff("phase", instrument="main", phase="continuous") == []


@pytest.mark.parametrize(
    ("orders", "price", "volume"),
    [
        ([("Buy", 50, "0.77"), ("Sell", 50, "0.77")], "0.77", 50),
        ([("Buy", 3000, "0.85"), ("Sell", 3000, "0.82")], "0.78", 1000),
        ([("Sell", 3000, "0.60"), ("Buy", 3000, "0.65")], "0.74", 1000),
        ([("Buy", 1000, None)], "0.78", 1000),
    ],
)
async def test_the_opening_price_is_held_inside_the_quote(lp, orders, price, volume):
    await lp.staff("phase", instrument="main", phase="call")
    await lp.quote(*QUOTE)
    published = []
    for order in orders:
        await lp.broker(*order)
        published += [line for line in lp.said("feed") if line.startswith("530")]
    assert (published[-1], lp.trades()) == (f"530 #1001 would open {volume}@{price}", [])
    await lp.staff("phase", instrument="main", phase="continuous")
    assert lp.trades() == [f"{volume}@{price}"]


async def test_quotes_are_lost_in_a_failover(lp):
    await lp.quote(*QUOTE)
    await lp.exchange.act("fail_over", {"gateway": "trading"})
    assert (await lp.exchange.act("state"))["orders"] == []


async def test_an_override_changes_the_bytes_on_the_wire(connect):
    moved = {"trading": {"ours.yaml": {"fields": {"OneSide": {"tag": "7001"}}}}}
    for overrides, on_the_wire in (({}, b"\x0110076=1\x01"), (moved, b"\x017001=1\x01")):
        lp = await connect(overrides, overrides)
        assert (await lp.one_side("Bid"))[-1] == "UN main Start Bid"
        for name in ("OneSideOnlyPeriod", "OneSideOnlyPeriodNotice"):
            assert on_the_wire in lp.messages(name)[0].raw
    uncorrected_venue = await connect({}, moved)
    await uncorrected_venue.one_side("Bid")
    assert uncorrected_venue.messages("Reject")[0].text("RefTagID") == "10076"
