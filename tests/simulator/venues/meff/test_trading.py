"""Orders and quotes on both gateways, and what the firm's blotter makes of them."""

from decimal import Decimal

import pytest

from simulator.exchange import start_exchange
from tests.support.meff_firm import NOON, BinaryMember, FixMember, told


async def test_the_two_gateways_share_one_book_and_a_privileged_trader_sees_both_sides(fix, binary):
    await binary.order(OrderQty=4)
    assert told(await fix.news(), "ExecType", "PartyID") == ["New 353"]
    reports = await fix.order(Side="Sell")
    assert told(reports, "ExecType", "PartyID", "LeavesQty") == ["New 351 10", "Trade 351 6", "Trade 353 0"]
    [fill] = await binary.news()
    assert told([fill], "name", "LastPx", "GrossTradeAmt", "AggressorIndicator") == [
        "BuyExecution 24.95 9980 Passive"
    ]
    assert fill["TrdMatchID"] == reports[1]["TradeMatchID"]


async def test_the_binary_checklists_simulator_serves_fix_on_the_same_book(clock):
    exchange = await start_exchange("meff.binary", clock)
    binary, fix = BinaryMember(exchange), FixMember(exchange, "fix")
    try:
        assert (await exchange.act("other_gateway"))["addresses"] == fix.connection.settings.addresses
        await binary.logon()
        await fix.logon()
        await binary.order()
        assert told(await fix.order(Side="Sell"), "ExecType") == ["New", "Trade"]
        assert told(await binary.news(), "name") == ["BuyExecution"]
    finally:
        await exchange.close()


async def test_another_traders_quote_leaves_our_own_row_alone(fix):
    await fix.register("QuoteParameters")
    await fix.quote()
    heard = await fix.staff("enter_quote", instrument="main", quantity=3, bid="24.90", offer="25.10")
    heard += await fix.staff("cancel_quote", instrument="main", colleague=True)
    assert told(heard, "QuoteStatus", "PartyID") == ["Accepted 352", "Canceled 352"]
    assert [(row.status, row.bid_size) for row in fix.blotter.quotes] == [("New", 10)]


async def test_an_ordinary_trader_sees_only_its_own_orders(meff, fix, binary):
    meff.gateways["trading"].user.details["privileged"] = False
    await binary.order()
    assert await fix.news() == []


async def test_a_trader_on_both_sides_gets_one_binary_execution(binary):
    await binary.order()
    _, both = await binary.order(Side="Sell", OrderQty=4)
    assert told([both], "name", "OrdStatus", "OrdStatus2") == ["TwoSidedExecution PartiallyFilled Filled"]
    assert [(order.filled, order.leaves) for order in binary.blotter.orders] == [(4, 6), (4, 0)]
    assert [trade.side for trade in binary.blotter.trades] == ["Buy", "Sell"]


@pytest.mark.parametrize("protocol", ["fix", "binary"])
async def test_a_corrected_trade_counts_once_and_a_cancelled_one_not_at_all(meff, fix, binary, protocol):
    member = fix if protocol == "fix" else binary
    await member.order()
    [order] = member.blotter.orders
    await member.staff("trade_against", order_id=order.order_id, quantity=4)
    await member.staff("amend_trade", trade_id=member.blotter.trades[0].trade_id, price="24.97")
    trades = [(trade.status, trade.price) for trade in member.blotter.trades]
    assert trades == [("Corrected", Decimal("24.95")), ("Traded", Decimal("24.97"))] and order.filled == 4
    await member.staff("bust_trade", trade_id=member.answer["trade_id"])
    assert member.blotter.trades[1].status == "Busted" and order.filled == 0


@pytest.mark.parametrize(
    ("fields", "outcome"),
    [
        ({"Price": "24.955"}, ["Rejected BadPrice"]),
        ({"OrderQty": 0}, ["Rejected BadVolume"]),
        ({"OrderQty": 10_001}, ["Rejected VolumeFilter"]),
        ({"TimeInForce": "IOC"}, ["New", "Canceled NotImmediate"]),
    ],
)
async def test_both_gateways_refuse_for_the_same_reasons(fix, binary, fields, outcome):
    assert told(await fix.order(**fields), "ExecType", "OrdRejReason") == outcome
    assert told(await binary.order(**fields), "ExecType", "OrdRejReason") == outcome
    assert not fix.blotter.live_rows() and not binary.blotter.live_rows()


async def test_a_binary_order_id_is_unique_among_a_contracts_live_orders(binary):
    await binary.order(OrderID=5)
    assert told(await binary.order(OrderID=5), "OrdRejReason") == ["BadID"]
    assert told(await binary.order(OrderID=5, SecurityCode=1002, Price="1.75"), "ExecType") == ["New"]
    await binary.request("CancelOrder", SecurityCode=1001, OrderID=5)
    assert [order.status for order in binary.blotter.orders] == ["Cancelled", "Rejected", "New"]


async def test_a_part_filled_binary_order_is_modified_and_then_cancelled_as_p(binary):
    [ack] = await binary.order(OrderID=5)
    await binary.staff("trade_against", order_id=ack["SecondaryOrderID"], quantity=4)
    named = {"SecurityCode": 1001, "OrderID": 5}
    too_small = await binary.request("ModifyOrder", **named, Side="Buy", Price="24.96", OrderQty=4)
    assert told(too_small, "CxlRejResponseTo", "CxlRejReason") == ["Amend BadVolume"]
    changed = await binary.request("ModifyOrder", **named, Side="Buy", Price="24.96", OrderQty=12)
    assert told(changed, "ExecType", "DisplayQty", "SecondaryExecID") == ["Replaced 8 3"]
    assert told(await binary.request("CancelOrder", **named), "OrdStatus") == ["CanceledAfterFill"]
    assert told(await binary.request("CancelOrder", **named), "name") == ["OrderCancelReject"]


@pytest.mark.parametrize(
    ("fields", "reason"), [({"ClientDataID": 2}, "BadClientDataID"), ({"SecurityCode": 9}, "UnknownSecurity")]
)
async def test_binary_requests_need_known_client_data_and_contracts(binary, fields, reason):
    assert told(await binary.quote(**fields), "BusinessRejectReason", "RefMsgType") == [f"{reason} 83"]
    assert binary.blotter.quotes[0].status == "Rejected"


async def test_a_binary_mass_cancel_keeps_to_its_criteria(binary):
    await binary.order(OrderID=1)
    await binary.order(OrderID=2, Side="Sell", Price="25.10")
    await binary.order(OrderID=3, SecurityCode=1002, Price="1.75")
    await binary.quote()
    answers = await binary.request(
        "MassCancel", ProductType="Future", Side="Buy", OrderOrQuoteCancel="Orders"
    )
    assert told(answers, "name", "OrderID") == ["OrderStatus 1", "MassCancelComplete"]
    assert told(await binary.request("MassCancel", OrderOrQuoteCancel="X"), "name") == ["MassCancelReject"]
    await binary.request("MassCancel", SecurityGroup="??", OrderOrQuoteCancel="Both")
    assert not binary.blotter.live_rows()


async def test_a_fix_mass_cancel_keeps_to_its_criteria(fix):
    await fix.order(ClOrdID="buy")
    await fix.order(ClOrdID="sell", Side="Sell", Price="25.10")
    request = {"ClOrdID": "m", "MassCancelRequestType": "All", "TransactTime": NOON}
    answers = await fix.ask("OrderMassCancelRequest", **request, Side="Sell")
    assert told(answers, "MassCancelResponse", "ExecType", "ClOrdID") == ["All m", "Canceled sell"]
    assert told(await fix.ask("OrderMassCancelRequest", **request, Symbol="NONE"), "MassCancelResponse") == [
        "Rejected"
    ]


async def test_a_new_binary_quote_cancels_the_last_and_a_modification_keeps_its_ids(binary):
    await binary.quote()
    old, new = await binary.quote(BidSize=7)
    assert told([old, new], "ExecType", "OrdRejReason") == ["Canceled QuoteReplaced", "New"]
    named = {"SecurityCode": 1001, "ClientDataID": 1}
    [moved] = await binary.request(
        "ModifyQuote", **named, BidPx="25.06", AskPx="25.08"
    )  # past its own old ask
    assert moved["SecondaryOrderID"] == new["SecondaryOrderID"]
    crossed = await binary.request("ModifyQuote", **named, BidPx="25.08", AskPx="25.08")
    assert told(crossed, "BusinessRejectReason") == ["QuoteRefused"]
    [quote] = binary.blotter.live_rows()
    assert (quote.bid, quote.bid_size, quote.offer) == (Decimal("25.06"), 7, Decimal("25.08"))


async def test_a_fix_quote_needs_parameters_and_a_refused_one_leaves_the_last_standing(fix):
    assert told(await fix.quote(), "OrdRejReason") == ["NoQuoteParameters"]
    await fix.register("QuoteParameters")
    await fix.quote()
    await fix.quote(BidPx="25.05")
    await fix.staff("trade_quote", instrument="main", side="Buy", quantity=4)
    [quote] = fix.blotter.live_rows()
    assert (quote.bid, quote.bid_size, quote.offer_size) == (Decimal("24.95"), 6, 10)
    assert [trade.quantity for trade in fix.blotter.trades] == [4] and not fix.blotter.orders
    await fix.quote(BidPx=0, BidSize=0, OfferPx=0, OfferSize=0)
    assert quote.status == "Cancelled"


async def test_an_unknown_code_is_refused_by_the_fix_session_and_by_the_binary_market(fix, binary):
    assert told(await fix.order(Side="9"), "name", "RefTagID") == ["Reject 54"]
    assert told(await binary.order(Side="9"), "ExecType", "OrdRejReason") == ["Rejected BadData"]
