"""The post-trade and drop-copy gateways."""

from datetime import UTC, datetime, timedelta

import pytest

from simulator.venues.lse.reference import FIRM, VALUES
from tests.support.lse_firm import GROUP, MAIN, column, party


@pytest.fixture
async def post_trade(lse_firm):
    firm = lse_firm("post_trade")
    await firm.logon()
    return firm


def cancel(trade_id, side):
    kind = {"TradeReportType": "Cancel", "TradeReportTransType": "New"}
    return {"TradeID": trade_id, **kind, **MAIN, "NoSides": [{"Side": side}]}


def contra(days_ago, capacity="DEAL"):
    now = datetime.now(UTC)
    own = {"Side": "Sell", "NoPartyIDs": [party("ExecutingFirm", FIRM), *GROUP], "OrderCapacity": capacity}
    other = {"Side": "Buy", "NoPartyIDs": [party("Counterparty", VALUES["other_firm"])]}
    kind = {"TradeReportType": "Submit", "TradeReportTransType": "New", "TrdType": 54, "TrdSubType": "PC"}
    terms = {"LastQty": 100, "LastPx": "100", "TransactTime": now - timedelta(days_ago), "SettlDate": now}
    return {"FirmTradeID": "PC1", **kind, **terms, **MAIN, "NoSides": [other, own]}


async def test_the_house_agrees_to_cancel_a_trade(trader, post_trade):
    [fill] = await trader.order(price="101")
    [report] = await post_trade.news()
    assert (report["TradeID"], report["SideExecID"]) == (fill["TradeMatchID"], fill["ExecID"])
    wrong_side = await post_trade.ask("TradeCaptureReport", cancel(report["TradeID"], "Sell"))
    assert column(wrong_side, "TrdRptStatus") == ["Rejected"]
    ack, undone = await post_trade.ask("TradeCaptureReport", cancel(report["TradeID"], "Buy"))
    assert (ack["TrdRptStatus"], undone["TradeReportRefID"]) == ("Accepted", report["TradeReportID"])
    assert column(await trader.news(), "ExecType") == ["TradeCancel", "Canceled"]


async def test_a_trade_within_the_firm_needs_a_request_for_each_side(trader, post_trade):
    await trader.order("Sell")
    await trader.order("Buy")
    trade_id = (await post_trade.news())[0]["TradeID"]
    assert len(await post_trade.ask("TradeCaptureReport", cancel(trade_id, "Buy"))) == 1
    answers = await post_trade.ask("TradeCaptureReport", cancel(trade_id, "Sell"))
    assert column(answers, "ExecType") == [None, "TradeCancel", "TradeCancel"]


async def test_a_contra_is_for_an_earlier_day_and_needs_a_capacity(post_trade):
    [today] = await post_trade.ask("TradeCaptureReport", contra(0))
    [no_capacity] = await post_trade.ask("TradeCaptureReport", contra(1, capacity=None))
    assert (today["TrdRptStatus"], no_capacity["TradeReportRejectReason"]) == ("Rejected", "7806")
    ack, report = await post_trade.ask("TradeCaptureReport", contra(1))
    assert (ack["TrdRptStatus"], report["TrdSubType"], report["FirmTradeID"]) == ("Accepted", "PC", "PC1")


async def test_a_trade_download_counts_filters_and_marks_its_end(trader, post_trade):
    everything = {"TradeRequestID": "D1", "TradeRequestType": "All"}
    assert column(await post_trade.ask("TradeCaptureReportRequest", everything), "TradeRequestResult") == [
        "NoMatch"
    ]
    await trader.order("Buy", 100, "101")
    await trader.order("Sell", 200, "99")
    await post_trade.news()
    ack, *reports = await post_trade.ask("TradeCaptureReportRequest", everything)
    assert (ack["TotNumTradeReports"], column(reports, "LastRptRequested")) == ("2", [None, "Yes"])
    sells = everything | {"TradeRequestType": "Matching", "Side": "Sell"}
    assert column(await post_trade.ask("TradeCaptureReportRequest", sells), "LastQty") == [None, "200"]


async def test_drop_copy_repeats_reports_and_lists_open_orders(trader, lse_firm):
    copies = lse_firm("drop_copy")
    await copies.logon()
    request = {"MassStatusReqID": "S1", "MassStatusReqType": "Party", "NoPartyIDs": GROUP}
    assert column(await copies.ask("OrderMassStatusRequest", request), "OrdStatus") == ["Rejected"]
    originals = (
        await trader.order() + await trader.order() + await trader.order(price="49", SecurityID="300001")
    )
    assert column(await copies.news(), "ExecID", "OnBehalfOfCompID") == [
        (o["ExecID"], FIRM) for o in originals
    ]
    listed = await copies.ask("OrderMassStatusRequest", request)
    assert column(listed, "OrderID") == column(originals, "OrderID")
    assert column(listed, "LastRptRequested") == [None, "Yes", "Yes"]


async def test_a_gateway_refuses_another_gateways_messages(post_trade):
    assert column(await post_trade.order(), "BusinessRejectReason") == ["UnsupportedMessageType"]
