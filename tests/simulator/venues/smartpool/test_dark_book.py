from tests.support.smartpool import AUCTION, CROSSING, MAIN, PEG, STEPPED, naming, smartpool
from tests.support.virtual import virtual

REFUSED_TERMS = [
    ({"Symbol": "FR0000120271"}, "Unknown instrument"),
    ({"MIC": "XPAR"}, "is on XSMP"),
    ({"OnBehalfOfCompID": "00000102"}, "Not entitled"),
    ({"ExecInst": ""}, "A peg is ExecInst M"),
    ({"TimeInForce": "VWAP"}, "A peg is ExecInst M"),
    ({"OrdType": "Limit", "Price": 10}, "for crosses"),
    (AUCTION | {"OrdType": "Market"}, "has no price"),
    (AUCTION | {"Price": ""}, "needs a price"),
    (AUCTION | {"Price": "-1"}, "out of range"),
    (AUCTION | {"Symbol": STEPPED, "Price": "5.0005"}, "tick of 0.001"),
    ({"Symbol": "XX0000000004"}, "lit market"),
    ({"OrderQty": 0}, "quantity"),
    ({"MinQty": 70}, "multiple of 50"),
    ({"Side": "9"}, "Side 9"),
    ({"Rule80A": "Z"}, "Rule80A Z"),
    ({"TimeInForce": "GTT"}, "ExpireTime goes with GTT"),
    ({"TimeInForce": "GTT", "ExpireTime": "110000"}, "Flag must be T"),
    ({"TimeInForce": "GTT", "ExpireTimeFlag": "T", "ExpireTime": "256100"}, "HHMMSS"),
    ({"TimeInForce": "GTT", "ExpireTimeFlag": "T", "ExpireTime": "095959"}, "has passed"),
]


@virtual
async def test_bad_terms_are_rejected_with_their_reason():
    async with smartpool("trading") as venue:
        for fields, words in REFUSED_TERMS:
            [reply] = await venue.order(**fields)
            assert (reply.name, words in reply.text("Text")) == ("Reject", True), (fields, reply.text("Text"))


@virtual
async def test_pegs_of_two_members_meet_at_the_midpoint_in_time_order():
    async with smartpool("trading", "second") as venue:
        [first], [second] = await venue.order(), await venue.order(Price=11)
        fills = await venue.order("second", Side="Sell", OrderQty=150)
        bought = [(m.get("OrderID"), m.get("LastQty")) for m in fills if m.text("LiquidityIndicator") == "A"]
        assert bought == [(first.get("OrderID"), 100), (second.get("OrderID"), 50)]
        assert fills.all("LastPx") == ["10.5"] * 4


@virtual
async def test_a_peg_waits_until_the_midpoint_is_within_its_limit():
    async with smartpool("trading") as venue:
        await venue.staff("add_liquidity", instrument="main", side="Sell", quantity=100)
        assert (await venue.order(Price="10.4")).types == "a"
        replies = await venue.send("PriceInput", Symbol=MAIN, Price="10.3975")
        assert (replies.types, replies.all("LastPx")) == ("2y", ["10.3975"])


@virtual
async def test_only_a_liquidity_provider_may_give_a_price():
    async with smartpool("second") as venue:
        assert (await venue.send("PriceInput", "second", Symbol=MAIN, Price=1)).all("Outcome") == ["R"]


@virtual
async def test_a_minimum_binds_on_entry_only():
    async with smartpool("trading") as venue:
        await venue.staff("add_liquidity", instrument="main", side="Sell", quantity=100)
        assert (await venue.order(OrderQty=300, MinQty=150)).all("Text") == ["No shares available"]
        assert (await venue.order(OrderQty=300, MinQty=100)).types == "a2"
        small = await venue.staff("add_liquidity", instrument="main", side="Sell", quantity=1)
        assert small.all("LastQty") == ["1"]


@virtual
async def test_the_vwap_crossing_fills_only_limits_that_reach_it_and_leaves_pegs_alone():
    async with smartpool("trading") as venue:
        await venue.order(Symbol=CROSSING)
        await venue.staff("phase", instrument="crossing", phase="vwap_call")
        [low] = await venue.order(**AUCTION | {"TimeInForce": "VWAP", "Price": "24.61"})
        [high] = await venue.order(**AUCTION | {"TimeInForce": "VWAP", "Price": "24.62"})
        assert not await venue.staff("add_liquidity", instrument="crossing", side="Sell", quantity=500)
        fill, kill = await venue.staff("phase", instrument="crossing", phase="continuous")
        assert (fill.get("OrderID"), fill.text("LastPx")) == (high.get("OrderID"), "24.6125")
        assert (kill.type, kill.get("OrderID")) == ("4", low.get("OrderID"))


@virtual
async def test_an_auction_order_waits_for_its_call_and_trades_at_the_auction_price():
    async with smartpool("trading", "second") as venue:
        await venue.order(**AUCTION | {"Price": "24.9"})
        assert (await venue.order("second", **AUCTION | {"Side": "Sell", "Price": "24.8"})).types == "a"
        await venue.staff("phase", instrument="crossing", phase="auction_call")
        fills = await venue.staff("phase", instrument="crossing", phase="continuous")
        assert fills.all("LastPx") == ["24.8", "24.8"]


@virtual
async def test_a_reserved_instrument_takes_orders_and_trades_when_it_reopens():
    async with smartpool("trading") as venue:
        await venue.staff("add_liquidity", instrument="main", side="Sell", quantity=100)
        await venue.staff("set_status", instrument="main", status="reserved")
        assert (await venue.order()).types == "a"
        assert (await venue.staff("set_status", instrument="main", status="open")).types == "2"


@virtual
async def test_an_amendment_moves_the_expiry():
    timed = {"TimeInForce": "GTT", "ExpireTimeFlag": "T"}
    async with smartpool("trading") as venue:
        [ack] = await venue.order(**timed, ExpireTime="100005")
        assert (
            await venue.send("CancelReplace", **PEG | naming(ack) | timed, ExpireTime="100010")
        ).types == "E5"
        assert [(await venue.heard(seconds)).types for seconds in (9, 2)] == ["", "4"]


@virtual
async def test_an_order_answers_only_to_its_member_and_its_latest_id():
    async with smartpool("trading", "second") as venue:
        [ack] = await venue.order()
        assert (await venue.send("Cancel", "second", **naming(ack))).all("Text") == ["Unknown order"]
        _, replaced = await venue.send("CancelReplace", **PEG | naming(ack) | {"OrderQty": 50})
        assert (await venue.send("Cancel", **naming(ack))).types == "8"
        assert (await venue.send("Cancel", **naming(replaced) | {"OrderID": 0})).types == "64"
        assert (await venue.send("Cancel", **naming(replaced))).types == "8"


@virtual
async def test_a_bulk_cancel_selects_by_class_side_and_connection():
    async with smartpool("trading", "second", "fix") as venue:
        for gateway, fields in [
            ("trading", {}),
            ("fix", {}),
            ("second", {}),
            ("trading", {"Symbol": CROSSING}),
        ]:
            await venue.order(gateway, **fields)
        selections = [
            {"Symbol": MAIN, "Side": "Sell"},
            {"Symbol": MAIN, "CancelByLocationID": "SLE101F"},
            {"ClassID": "S1"},
            {"ClassID": "S2"},
        ]
        counts = [(await venue.send("Cancel", **one)).all("TotalAffectedOrders") for one in selections]
        assert counts == [["0"], ["1"], ["1"], ["1"]]
        assert (await venue.send("Cancel")).types == "8"
        assert [order["user"] for order in (await venue.exchange.act("state"))["orders"]] == ["SLE102A"]


@virtual
async def test_the_drop_copy_has_its_own_members_trades_and_busts_and_takes_no_orders():
    async with smartpool("second", "drop_copy") as venue:
        trade = {"instrument": "main", "side": "Buy", "quantity": 5, "price": "10.1234"}
        assert (await venue.staff("create_trade", gateway="second", **trade)).types == "2"
        [copy] = await venue.staff("create_trade", gateway="trading", **trade)
        [bust] = await venue.staff("bust_trade", trade_id=copy.get("UTPEXID"))
        assert [(m.type, m.get("ReportType"), m.text("LastPx")) for m in (copy, bust)] == [
            ("x", "F", "10.1234"),
            ("x", "H", "10.1234"),
        ]
        assert (await venue.order("drop_copy")).types == "8"


@virtual
async def test_fix_takes_over_an_order_only_with_a_numeric_id():
    async with smartpool("trading", "fix") as venue:
        [ack] = await venue.order()
        change = PEG | naming(ack) | {"OrderQty": 200}
        refused = await venue.send("OrderCancelReplaceRequest", "fix", **change, ClOrdID="A1")
        assert (refused.types, refused.all("Text")) == ("9", ["ClOrdID must be numeric"])
        assert (await venue.send("OrderCancelReplaceRequest", "fix", **change)).all("ExecType") == ["5"]
        [fill] = await venue.staff("trade_against", order_id=ack.get("OrderID"), quantity=50)
        assert [fill.text(name) for name in ("ExecType", "LeavesQty")] == ["1", "150"]
        [bust] = await venue.staff("bust_trade", trade_id=fill.get("UTPExID"))
        assert (bust.get("ExecTransType"), bust.get("ExecRefID")) == ("1", fill.get("ExecID"))


@virtual
async def test_the_client_id_policy_holds_across_connections():
    async with smartpool("trading", "fix", "bureau") as venue:
        tries = [
            ("trading", 7),
            ("fix", 7),
            ("trading", -7),
            ("bureau", 1231),
            ("bureau", -4561),
            ("bureau", -1231),
        ]
        texts = [(await venue.order(gateway, ClOrdID=given))[0].text("Text") for gateway, given in tries]
        assert [text.split()[-1:] for text in texts] == [
            [],
            ["ClOrdID"],
            ["positive"],
            ["negative"],
            ["123"],
            [],
        ]
        assert not await venue.order("bureau", ClOrdID=-2_010_000_000_000_001)
        assert not venue.connections["bureau"].up
