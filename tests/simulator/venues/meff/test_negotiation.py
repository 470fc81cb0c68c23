"""Block trades, requests for quote, xRolling and strategies."""

import pytest

from protocols.errors import BadInputError
from tests.support.meff_firm import party, stipulations, told


def block(buyer="T900", seller="T901", **changes):
    members = {"Buy": buyer, "Sell": seller}
    sides = [{"Side": side, "NoPartyIDs": [party("OriginatingFirm", code)]} for side, code in members.items()]
    terms = {"Symbol": "FZZ", "LastQty": 500, "LastPx": 25, "NoSides": sides}
    return {"TradeReportID": "B", "TradeReportType": "Submit", **terms, **changes}


async def respond(fix, request, kind, **fields):
    ids = {"QuoteRespID": "A", "RFQID": request["RFQID"], "Symbol": request["Symbol"]}
    return await fix.ask("QuoteResponse", **ids, QuoteRespType=kind, **fields)


async def ask_rolling(fix, kind, *providers, **changes):
    entry = {"Symbol": "RZZ", "QuoteType": kind, "Side": "Buy", "OrderQty": 10, **changes}
    entry["NoPartyIDs"] = [party("LiquidityProvider", provider) for provider in providers]
    return await fix.ask("QuoteRequest", QuoteReqID="X", NoRelatedSym=[entry])


async def report(fix, request, event, status, quantity=None):
    order = {"RFQID": request["RFQID"], "OrderID": "S1", "ExecID": "E", "Symbol": "RZZ", "Side": "Buy"}
    sizes = {"LastQty": quantity, "LeavesQty": 0, "CumQty": 0}
    return told(
        await fix.ask("ExecutionReport", **order, **sizes, ExecType=event, OrdStatus=status), "ExecAckStatus"
    )


@pytest.mark.parametrize(
    ("register", "stage", "status"), [(True, "Registered", "Traded"), (False, "Refused", "Rejected")]
)
async def test_a_block_is_a_trade_only_once_it_is_registered(fix, register, stage, status):
    [entered] = await fix.ask("TradeCaptureReport", **block(buyer="T901", seller="T900"))
    [row] = fix.blotter.trades
    assert (entered["MatchType"], row.status, row.side) == ("AwaitingBuyer", "Parked", "Sell")
    decided = await fix.staff("decide_block", trade_id=entered["TradeID"], register=register)
    assert told(decided, "MatchType") == ["AwaitingSupervision", stage] and row.status == status


async def test_only_the_awaited_party_answers_a_block_and_only_once(fix):
    [own] = await fix.ask("TradeCaptureReport", **block())
    [refused] = await fix.ask("TradeCaptureReport", **block(TradeReportType="Accept", TradeID=own["TradeID"]))
    assert "not waiting for T900" in refused["Text"] and fix.blotter.trades[0].status == "Parked"
    [theirs] = await fix.staff("enter_block", instrument="main", side="Buy", quantity=500, price=25)
    declined = await fix.ask(
        "TradeCaptureReport", **block(TradeReportType="Decline", TradeID=theirs["TradeID"])
    )
    assert told(declined, "MatchType") == ["Declined"]
    with pytest.raises(BadInputError, match="not waiting for Market Supervision"):
        await fix.staff("decide_block", trade_id=theirs["TradeID"])


FLEXIBLE = {"Symbol": "[N/A]", "FlexibleIndicator": "Y", "SecurityID": "ZZ", "MaturityDate": "20260417"}


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        (block(buyer="T902"), "one of them T900"),
        (block(seller="T999"), "Unknown member"),
        (block(LastPx="25.001"), "tick"),
        (block(**FLEXIBLE, SecurityType="Option"), "a strike"),
        (block(**FLEXIBLE | {"MaturityDate": "20260101"}, SecurityType="Future"), "after today"),
    ],
)
async def test_a_bad_block_is_refused_and_lists_nothing(fix, fields, words):
    [answer] = await fix.ask("TradeCaptureReport", **fields)
    assert words in answer["Text"] and not fix.blotter.trades


async def test_a_flexible_contract_is_listed_by_its_first_block(fix):
    option = block(**FLEXIBLE, SecurityType="Option", PutOrCall="Put", StrikePrice="24.5", LastPx="1.2")
    listed, entered = await fix.ask("TradeCaptureReport", **option)
    assert (listed["name"], listed["Symbol"]) == ("SecurityListUpdateReport", entered["Symbol"])
    assert told(await fix.ask("TradeCaptureReport", **option), "Symbol") == [entered["Symbol"]]


async def test_a_strategy_is_listed_once_and_can_be_traded(fix):
    legs = [
        {"LegSymbol": s, "LegRatioQty": 1, "LegSide": side} for s, side in (("CZZ2400", 1), ("CZZ2600", 2))
    ]
    request = {"SecurityReqID": "S", "SecurityRequestType": "Create"}
    listed, defined = await fix.ask("SecurityDefinitionRequest", **request, NoLegs=legs)
    assert listed["Symbol"] == defined["Symbol"]
    assert told(await fix.ask("SecurityDefinitionRequest", **request, NoLegs=legs[::-1]), "Symbol") == [
        listed["Symbol"]
    ]
    assert told(await fix.order(Symbol=listed["Symbol"], Price="1.10"), "ExecType") == ["New"]
    for bad in (legs[:1], legs[:1] * 2, [legs[0], legs[1] | {"LegSymbol": "FZZ"}]):
        assert told(
            await fix.ask("SecurityDefinitionRequest", **request, NoLegs=bad), "SecurityResponseType"
        ) == ["Refused"]


async def test_an_indication_is_for_options_only(fix):
    answer = await fix.ask(
        "IndicationOfInterest", IOIID="I", IOITransType="New", Symbol="FZZ", Side="Buy", IOIQty=5
    )
    assert told(answer, "name", "BusinessRejectRefID") == ["BusinessMessageReject I"]


async def test_an_addressee_answers_an_open_request_with_prices_and_cannot_cancel_it(fix):
    [request] = await fix.staff("request_quote", instrument="call", quantity=100)
    assert "may not" in told(await respond(fix, request, "Cancel"), "Text")[0]
    assert "needs a bid" in told(await respond(fix, request, "Counter"), "Text")[0]
    assert told(await respond(fix, request, "Counter", BidPx="1.79"), "MatchType", "BidPx") == ["Quoted 1.79"]
    await fix.staff("cancel_request", request_id=request["RFQID"])
    assert "no longer open" in told(await respond(fix, request, "Counter", BidPx="1.79"), "Text")[0]


@pytest.mark.parametrize(
    ("kind", "providers", "changes"),
    [
        ("RollingToOne", ["T901", "T902"], {}),
        ("RollingToSeveral", ["T901"], {}),
        ("RollingToOne", ["T901"], {"Symbol": "FZZ"}),
        ("Tradeable", [], {}),
    ],
)
async def test_a_rolling_request_must_fit_its_type(fix, kind, providers, changes):
    assert told(await ask_rolling(fix, kind, *providers, **changes), "name") == ["BusinessMessageReject"]


async def test_a_provider_reports_only_once_chosen_and_never_more_than_was_asked(fix):
    [request] = await fix.staff(
        "request_rolling", instrument="rolling", side="Buy", quantity=10, several=True
    )
    assert told(await respond(fix, request, "Counter"), "MatchType") == ["AwaitingSelection"]
    assert await report(fix, request, "New", "New") == ["Rejected"]
    await fix.staff("select_provider", request_id=request["RFQID"])
    assert await report(fix, request, "New", "PendingNew") == ["Rejected"]
    assert await report(fix, request, "Trade", "Filled", 4) == ["Rejected"]
    assert await report(fix, request, "Trade", "PartiallyFilled", 4) == []
    assert await report(fix, request, "Trade", "Filled", 7) == ["Rejected"]
    assert await report(fix, request, "Trade", "Filled", 6) == []
    assert await report(fix, request, "Canceled", "Canceled") == ["Rejected"]
    assert not fix.blotter.orders


async def test_a_providers_filter_caps_the_requesters_position(fix):
    both = [party("LiquidityProvider", "T900"), party("RequestingParty", "T901")]
    limits = {"NoPartyIDs": both, "NoStipulations": stipulations(MaxLong=15, MaxShort=0)}
    assert told(await fix.register(None, **limits), "RegistStatus") == ["Rejected"]  # no contract
    await fix.register(None, **limits, Symbol="RZZ")
    [request] = await fix.staff("request_rolling", instrument="rolling", side="Buy", quantity=10)
    await respond(fix, request, "Counter")
    await report(fix, request, "Trade", "Filled", 10)
    with pytest.raises(BadInputError, match="position that T900 allows"):
        await fix.staff("request_rolling", instrument="rolling", side="Buy", quantity=6)
    assert await fix.staff("request_rolling", instrument="rolling", side="Sell", quantity=10)
