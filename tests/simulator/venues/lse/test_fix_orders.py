from datetime import UTC, datetime, timedelta

import pytest

from simulator.venues.lse.reference import FIRM, base36, base62
from tests.support.lse_firm import GROUP, PARTIES, column, party, stamped

AUCTION = {"instrument": "main", "phase": "closing_auction"}
CONTINUOUS = {"instrument": "main", "phase": "continuous"}


def amendment(report, quantity, price, **more):
    terms = {"OrdType": "Limit", "OrderQty": quantity, "DisplayQty": quantity, "Price": price, **more}
    return stamped(OrigClOrdID=report["ClOrdID"], NoPartyIDs=GROUP, Side=report["Side"], **terms)


def test_ids_are_written_as_the_specification_shows():
    assert base62.as_text(61512470073704470) == "004Xj7Wu76ta"
    assert base36.as_text(73120274710544) == "G5DIF33YV0"


async def test_an_order_rests_is_amended_and_is_cancelled(trader):
    [new] = await trader.order()
    [amended] = await trader.ask("OrderCancelReplaceRequest", amendment(new, 200, "99.6"))
    cancel = stamped(OrigClOrdID=amended["ClOrdID"], NoPartyIDs=GROUP, Side="Buy")
    [cancelled] = await trader.ask("OrderCancelRequest", cancel)
    assert column([new, amended, cancelled], "ExecType", "LeavesQty", "Price", "OrigClOrdID") == [
        ("New", "100", "99.5", None),
        ("Replaced", "200", "99.6", new["ClOrdID"]),
        ("Canceled", "0", "99.6", amended["ClOrdID"]),
    ]
    again = await trader.ask("OrderCancelRequest", cancel)
    unknown = await trader.ask("OrderCancelRequest", cancel | {"OrigClOrdID": "nothing"})
    assert column(again + unknown, "CxlRejReason", "OrderID") == [
        ("TooLate", new["OrderID"]),
        ("UnknownOrder", "NONE"),
    ]


async def test_an_order_that_trades_on_entry_gets_no_acknowledgement_first(trader):
    reports = await trader.order(price=None, OrdType="Market")
    assert column(reports, "OrdStatus", "LastPx", "TradeLiquidityIndicator") == [
        ("Filled", "101.00", "Removed")
    ]


@pytest.mark.parametrize(
    ("lifetime", "changes"), [("IOC", ["Trade", "Trade", "Expired"]), ("FOK", ["Expired"])]
)
async def test_immediate_orders_leave_nothing(trader, lifetime, changes):
    await trader.order("Sell", 100, "100")
    assert column(await trader.order("Buy", 300, "100", TimeInForce=lifetime), "ExecType") == changes


async def test_an_iceberg_fills_its_peak_then_its_reserve_and_refills(trader):
    [new] = await trader.order("Sell", 1000, "100", DisplayQty=200)
    reports = [one for one in await trader.order("Buy", 300, "100") if one["Side"] == "Sell"]
    assert column(reports, "ExecType", "LastQty", "TypeOfTrade", "DisplayQty") == [
        ("Trade", "200", "Visible", "0"),
        ("Trade", "100", "Hidden", "0"),
        ("Restated", None, None, "200"),
    ]
    assert reports[2]["ExecRestatementReason"] == "IcebergRefill"
    assert reports[2]["MDEntryID"] != new["MDEntryID"]


async def test_a_random_iceberg_varies_its_peak(lse, trader):
    [new] = await trader.order("Sell", 10_000, "100", DisplayQty=200, DisplayMethod="Random")
    for _ in range(5):
        await lse.act("trade_against", {"order_id": new["OrderID"], "quantity": 300})
    peaks = {int(one["DisplayQty"]) for one in await trader.news() if one["ExecType"] == "Restated"}
    assert len(peaks) > 1
    assert all(200 <= peak <= 300 for peak in peaks)


async def test_a_stop_is_parked_until_a_trade_reaches_it(trader):
    [stop] = await trader.order(price=None, OrdType="Stop", StopPx="100.5")
    assert (stop["ExecType"], stop["OrdStatus"]) == ("Suspended", "Suspended")
    await trader.order("Sell", 100, "100.5")
    *_, fill = await trader.order("Buy", 100, "100.5")
    assert (fill["OrderID"], fill["LastPx"]) == (stop["OrderID"], "101.00")
    assert column(await trader.order(OrdType="StopLimit", StopPx="100.5"), "ExecType") == ["New"]


async def test_a_peg_follows_the_middle_and_trades_only_with_those_who_ask(trader):
    await trader.order(price=None, OrdType="Pegged", DisplayQty=0)
    assert column(await trader.order("Sell", 100, "100"), "ExecType") == ["New"]
    fills = await trader.order("Sell", 100, "99.5", PeggedExecInst=1)
    assert column(fills, "LastPx") == ["99.50", "99.50"]


@pytest.mark.parametrize(
    ("condition", "price", "outcome"),
    [
        ("NoVisibleMatch", "98", "New"),
        ("NoVisibleMatch", "101", "Expired"),
        ("NewBest", "99.55", "New"),
        ("NewBest", "99.5", "Expired"),
        ("JoinBest", "99.5", "New"),
        ("JoinBest", "99.45", "Expired"),
        ("WithinOneLevel", "99", "New"),
        ("WithinOneLevel", "98.95", "Expired"),
        ("WithinTwoLevels", "98.95", "New"),
    ],
)
async def test_passive_only_conditions(trader, condition, price, outcome):
    await trader.order(price="99.5")
    assert column(await trader.order(price=price, PassiveOnlyOrder=condition), "ExecType") == [outcome]


@pytest.mark.parametrize(("side", "offset", "price"), [("Buy", -52, "99.45"), ("Sell", -52, "100.55")])
async def test_an_offset_order_waits_for_the_closing_auction(lse, trader, side, offset, price):
    reports = await trader.order(side, 100, None, OrdType="Offset", Offset=offset, TimeInForce="AtTheClose")
    await lse.act("phase", AUCTION)
    await lse.act("phase", CONTINUOUS)
    assert column(reports + await trader.news(), "ExecType", "Price") == [
        ("Suspended", None),
        ("New", price),
        ("Expired", price),
    ]


async def test_an_auction_trades_at_one_price_when_it_ends(lse, trader):
    await lse.act("phase", AUCTION)
    entered = await trader.order("Buy", 100, "100.5") + await trader.order(
        "Sell", 100, None, OrdType="Market"
    )
    assert column(entered, "ExecType") == ["New", "New"]
    await lse.act("phase", CONTINUOUS)
    assert column(await trader.news(), "LastPx", "TradeLiquidityIndicator") == [("100", "Auction")] * 2


@pytest.mark.parametrize(
    ("fields", "name", "words"),
    [
        ({"SecurityID": "7"}, "BusinessMessageReject", "Unknown instrument 7"),
        ({"OrderQty": 0, "DisplayQty": 0}, "ExecutionReport", "quantity must be from 1"),
        ({"OrderQty": "1.5"}, "Reject", "OrderQty must be whole"),
        ({"DisplayQty": 101}, "ExecutionReport", "display quantity"),
        ({"DisplayQty": 0}, "ExecutionReport", "hidden order"),
        ({"DisplayQty": None}, "Reject", "Required tag missing: DisplayQty"),
        ({"Price": None}, "Reject", "tag missing: Price"),
        ({"Price": "99.51"}, "ExecutionReport", "tick 0.05"),
        ({"Price": "-1"}, "ExecutionReport", "above 0"),
        ({"Symbol": "VOD"}, "Reject", "not defined for this message: Symbol"),
        ({"Side": "9"}, "BusinessMessageReject", "Side 9"),
        ({"AccountType": "9"}, "ExecutionReport", "AccountType 9"),
        ({"MinQty": 50}, "ExecutionReport", "pegged"),
        ({"TimeInForce": "GTD"}, "Reject", "ExpireTime or ExpireDate"),
        ({"TimeInForce": "GTD", "ExpireDate": "20010101"}, "ExecutionReport", "has passed"),
        ({"NoPartyIDs": GROUP}, "ExecutionReport", "lack Client"),
        ({"NoPartyIDs": PARTIES[1:]}, "BusinessMessageReject", "Trader group"),
        ({"NoPartyIDs": [party("TraderGroup", "X"), *PARTIES[1:]]}, "ExecutionReport", "trader group X"),
    ],
)
async def test_bad_orders_are_refused_with_the_reason(lse, trader, fields, name, words):
    [answer] = await trader.order(**fields)
    assert (answer["name"], answer.get("ExecType", "Rejected")) == (name, "Rejected")
    assert words in answer["Text"]
    assert not (await lse.act("state"))["orders"]


async def test_a_good_till_date_order_is_taken(trader):
    [new] = await trader.order(TimeInForce="GTD", ExpireDate=datetime.now(UTC) + timedelta(days=5))
    assert new["ExecType"] == "New"


async def test_an_order_cannot_be_amended_into_a_hidden_one(trader):
    [new] = await trader.order("Buy", 10_000)
    answers = await trader.ask("OrderCancelReplaceRequest", amendment(new, 10_000, "99.5", DisplayQty=0))
    assert column(answers, "name", "CxlRejResponseTo", "OrdStatus") == [
        ("OrderCancelReject", "OrderCancelReplaceRequest", "New")
    ]


async def test_a_mass_cancel_is_answered_by_each_partition_before_its_orders(trader):
    await trader.order()
    await trader.order(price="49", SecurityID="300001")
    target = {"TargetPartyID": FIRM, "TargetPartyIDSource": "D", "TargetPartyRole": "ExecutingFirm"}
    request = stamped(MassCancelRequestType="All", NoTargetPartyIDs=[target])
    answers = await trader.ask("OrderMassCancelRequest", request)
    assert [one.get("ApplID", one.get("ExecType")) for one in answers] == [
        "1",
        "Canceled",
        "2",
        "3",
        "Canceled",
        "4",
    ]
    assert set(column(answers, "ClOrdID")) == {request["ClOrdID"]}


async def test_staff_cancel_an_order(lse, trader):
    [new] = await trader.order()
    await lse.act("cancel_order", {"order_id": new["OrderID"]})
    names = "ExecType", "ExecRestatementReason", "ClOrdID", "OrigClOrdID"
    assert column(await trader.news(), *names) == [("Canceled", "MarketOperations", new["ClOrdID"], None)]


@pytest.mark.parametrize(
    ("traded", "after"), [(100, ("Canceled", "100", "0")), (30, ("Restated", "70", "70"))]
)
async def test_a_bust_cancels_a_filled_order_and_shrinks_an_open_one(lse, trader, traded, after):
    [new] = await trader.order()
    await lse.act("trade_against", {"order_id": new["OrderID"], "quantity": traded})
    [fill] = await trader.news()
    await lse.act("bust_trade", {"trade_id": fill["TradeMatchID"]})
    bust, second = await trader.news()
    assert (bust["ExecType"], bust["ExecRefID"]) == ("TradeCancel", fill["ExecID"])
    assert (second["ExecType"], second["OrderQty"], second["LeavesQty"]) == after


async def test_a_halted_instrument_refuses_orders_until_it_resumes(lse, trader):
    await lse.act("halt", {"instrument": "100001"})
    [refused] = await trader.order()
    await lse.act("resume", {"instrument": "main"})
    assert "halted" in refused["Text"]
    assert column(await trader.order(), "ExecType") == ["New"]


TOMORROW = datetime.now(UTC) + timedelta(days=1)
RANDOM_PEAK = {"DisplayQty": 20, "DisplayMethod": "Random"}
OFFSET = {"OrdType": "Offset", "Offset": 5, "Price": None}


@pytest.mark.parametrize(
    ("lifetime", "terms", "needed", "tag"),
    [
        ("GTD", {"ExpireTime": TOMORROW}, "ExpireTime", "126"),
        ("GTD", {"ExpireDate": TOMORROW}, "ExpireDate", "432"),
        ("Day", RANDOM_PEAK, "DisplayMethod", "1084"),
        ("AtTheClose", OFFSET, "Offset", "27018"),
    ],
)
async def test_an_amendment_must_repeat_what_the_order_depends_on(trader, lifetime, terms, needed, tag):
    [new] = await trader.order(TimeInForce=lifetime, **terms)
    whole = amendment(new, 200, "99.5", **terms)
    [refused] = await trader.ask("OrderCancelReplaceRequest", whole | {needed: None})
    assert (refused["name"], refused["RefTagID"]) == ("Reject", tag)
    assert column(await trader.ask("OrderCancelReplaceRequest", whole), "ExecType") == ["Replaced"]


@pytest.mark.parametrize(
    ("lifetime", "terms", "change", "text"),
    [
        ("AtTheClose", OFFSET, {"Price": "99.5"}, "cannot be given one"),
        ("Day", RANDOM_PEAK, {"DisplayMethod": "Hidden"}, "hidden"),
    ],
)
async def test_an_amendment_cannot_change_the_kind_of_order(trader, lifetime, terms, change, text):
    [new] = await trader.order(TimeInForce=lifetime, **terms)
    [refused] = await trader.ask("OrderCancelReplaceRequest", amendment(new, 200, "99.5", **terms | change))
    assert refused["name"] == "OrderCancelReject"
    assert text in refused["Text"]
