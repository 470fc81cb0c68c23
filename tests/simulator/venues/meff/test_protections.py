import pytest

from tests.support.meff_firm import CLIENT_DATA, party, told

OUTCOME = ("ExecType", "QuoteStatus", "RegistStatus", "OrdRejReason")


async def test_the_kill_button_pulls_everything_and_refuses_more_until_lifted(fix):
    await fix.order()
    await fix.register("QuoteParameters")
    await fix.quote(BidPx="24.90")
    killed = await fix.register("KillButton", RegistID="kill")
    assert told(killed, *OUTCOME) == ["Accepted", "Canceled KillButton", "Canceled KillButton"]
    assert not fix.blotter.live_rows()
    assert told(await fix.order() + await fix.quote(), *OUTCOME) == ["Rejected KillButton"] * 2
    await fix.register("KillButton", RegistTransType="Cancel", RegistRefID="kill")
    assert told(await fix.order(), *OUTCOME) == ["New"]


async def test_a_kill_sent_on_fix_stops_only_the_named_trader_on_the_binary_gateway(fix, binary):
    await binary.order()
    await fix.register("KillButton", trader="353")
    assert told(await binary.news() + await binary.order(), *OUTCOME) == [
        "Canceled KillButton",
        "Rejected KillButton",
    ]
    assert told(await fix.order(), *OUTCOME) == ["New"]


async def test_a_member_cannot_kill_another(fix):
    [answer] = await fix.register("KillButton", NoPartyIDs=[party("OriginatingFirm", "T901", "KillButton")])
    assert answer["RegistStatus"] == "Rejected" and "only for itself" in answer["RegistRejReasonText"]


async def test_a_volume_filter_covers_its_family_and_amendments_too(fix):
    await fix.register("VolumeFilter", terms={"MaxOrderSize": 20}, SecurityType="Future")
    assert told(await fix.order(OrderQty=20, ClOrdID="a") + await fix.order(OrderQty=21), *OUTCOME) == [
        "New",
        "Rejected VolumeFilter",
    ]
    assert told(await fix.order(Symbol="CZZ2400", Price="1.75", OrderQty=21), *OUTCOME) == ["New"]
    amendment = fix.order_fields(OrigClOrdID="a", OrderQty=21, NoPartyIDs=None, LastCapacity=None)
    raised = await fix.ask("OrderCancelReplaceRequest", **amendment)
    assert told(raised, "name", "CxlRejReason") == ["OrderCancelReject VolumeFilter"]


@pytest.mark.parametrize(("price", "outcome"), [("24.90", "New"), ("24.89", "Rejected PriceFilter")])
async def test_a_price_filter_counts_ticks_from_the_reference(fix, price, outcome):
    await fix.register("PriceFilter", terms={"PriceBand": 10})
    assert told(await fix.order(Price=price), *OUTCOME) == [outcome]


@pytest.mark.parametrize(
    ("kind", "terms", "words"),
    [
        ("VolumeFilter", {"MaxOrderSize": 10_000}, "supervisor"),
        ("PriceFilter", {"PriceBand": 1_000}, "supervisor"),
        ("PriceFilter", {}, "needs PriceBand"),
        ("PriceFilter", {"PriceBand": "ten"}, "whole number"),
        ("QuoteParameters", {"DeltaSeconds": 61, "DeltaVolume": 5}, "0 to 60"),
        ("PositionLimit", {"MaxLong": 10**15, "MaxShort": 0}, "0 to 999999999999999"),
    ],
)
async def test_a_registration_must_be_sound_and_tighter_than_the_supervisors(fix, kind, terms, words):
    [answer] = await fix.register(kind, terms=terms)
    assert answer["RegistStatus"] == "Rejected" and words in answer["RegistRejReasonText"]


async def test_a_refused_replacement_leaves_the_filter_in_force(fix):
    await fix.register("VolumeFilter", terms={"MaxOrderSize": 5}, RegistID="v")
    await fix.register(
        "VolumeFilter", terms={"MaxOrderSize": 99_999}, RegistTransType="Replace", RegistRefID="v"
    )
    assert told(await fix.register("VolumeFilter", RegistTransType="Cancel", RegistRefID="x"), *OUTCOME) == [
        "Rejected"
    ]
    assert told(await fix.order(), *OUTCOME) == ["Rejected VolumeFilter"]


async def test_a_position_limit_counts_trades_and_live_orders_of_one_account(fix):
    await fix.register("PositionLimit", terms={"MaxLong": 25, "MaxShort": 0})
    [first] = await fix.order()
    await fix.staff("trade_against", order_id=first["OrderID"])
    await fix.order()
    assert told(await fix.order(OrderQty=6) + await fix.order(OrderQty=5), *OUTCOME) == [
        "Rejected IntradayLimit",
        "New",
    ]
    assert told(await fix.order(Account="00C01"), *OUTCOME) == ["New"]
    sales = [
        *await fix.order(Side="Sell", Price="25.1", OrderQty=11),
        *await fix.order(Side="Sell", Price="25.1"),
    ]
    assert told(sales, *OUTCOME) == ["Rejected IntradayLimit", "New"]


async def test_delta_protection_pulls_all_covered_quotes_until_it_is_rearmed(fix):
    terms = {"DeltaSeconds": 10, "DeltaVolume": 6}
    await fix.register("QuoteParameters", terms=terms, RegistID="d")
    await fix.quote()
    await fix.quote(Symbol="CZZ2400", BidPx="1.75", OfferPx="1.85")
    assert told(await fix.staff("trade_quote", instrument="main", side="Buy", quantity=5), *OUTCOME) == [
        "Trade"
    ]
    tripped = await fix.staff("trade_quote", instrument="main", side="Sell", quantity=1)
    assert told(tripped, *OUTCOME) == ["Trade", "Canceled DeltaVolume", "Canceled DeltaVolume"]
    assert told(await fix.quote() + await fix.order(), *OUTCOME) == ["Rejected DeltaVolume", "New"]
    await fix.register("QuoteParameters", terms=terms, RegistTransType="Replace", RegistRefID="d")
    assert told(await fix.quote(), *OUTCOME) == ["Accepted"]


async def test_delta_protection_forgets_fills_that_have_left_its_window(fix, clock):
    await fix.register("QuoteParameters", terms={"DeltaSeconds": 10, "DeltaVolume": 6})
    await fix.quote()
    await fix.staff("trade_quote", instrument="main", side="Buy", quantity=5)
    clock.now += 10
    assert told(await fix.staff("trade_quote", instrument="main", side="Sell", quantity=5), *OUTCOME) == [
        "Trade"
    ]


@pytest.mark.parametrize(("seconds", "pulled"), [(5, ["Canceled DeltaVolume"]), (0, [])])
async def test_binary_delta_protection_trips_unless_its_time_is_zero(fix, binary, seconds, pulled):
    any_product = {"SecurityGroup": "??", "ProductType": "Any"}
    await binary.request(
        "DeltaProtectionParameters", **any_product, DeltaProtectionTime=seconds, DeltaProtectionVolume=3
    )
    await binary.quote()
    await fix.order(Side="Sell", OrderQty=3)
    fill, *rest = await binary.news()
    assert fill["name"] == "BuyExecution" and told(rest, *OUTCOME) == pulled


async def test_binary_delta_protection_takes_at_most_a_minute(binary):
    answer = await binary.request(
        "DeltaProtectionParameters", DeltaProtectionTime=61, DeltaProtectionVolume=3
    )
    assert told(answer, "Status") == ["Rejected"]


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"OrderOrigination": "DEA"}, "direct electronic access"),
        ({"LastCapacity": "Agent"}, "client's short code"),
        ({"NoPartyIDs": [party("InvestmentDecisionMaker", 7)]}, "executor"),
        ({"NoPartyIDs": [party("ExecutingTrader", 8)]}, "decision maker"),
    ],
)
async def test_record_keeping_must_fit_the_members_profile(fix, fields, words):
    [answer] = await fix.order(**fields)
    assert answer["OrdRejReason"] == "RecordKeeping" and words in answer["Text"]


async def test_only_a_liquidity_provider_may_flag_liquidity_provision(meff, binary):
    flagged = CLIENT_DATA | {"ClientDataID": 2, "LiquidityProvisionActivity": "Yes"}
    assert told(await binary.request("ClientDataParameters", **flagged), "Status") == ["Accepted"]
    meff.gateways["binary"].user.details["liquidity_provider"] = False
    assert told(await binary.request("ClientDataParameters", **flagged), "Status") == ["Rejected"]


@pytest.mark.parametrize(("yields", "live"), [("Incoming", ["1"]), ("Resting", ["2"]), ("Both", [])])
async def test_orders_with_one_self_match_id_never_trade(binary, yields, live):
    await binary.order(OrderID=1, SelfMatchPreventionID=9)
    await binary.order(OrderID=2, SelfMatchPreventionID=9, Side="Sell", SelfMatchPreventionType=yields)
    assert [row.client_id for row in binary.blotter.live_rows()] == live and not binary.blotter.trades
