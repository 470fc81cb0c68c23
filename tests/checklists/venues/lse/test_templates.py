"""What the LSE templates put on the wire."""

import asyncio

import pytest

from tests.support.runs import rehearsal
from tests.support.virtual import virtual

CODES = {
    "mifid_client": "1001",
    "mifid_decision_maker": "1002",
    "mifid_decision_maker_kind": "Algorithm",
    "mifid_trader": "1003",
}


def last(desk, direction, name):
    messages = (e.message for e in desk.recorder.journal.events() if e.message and e.direction == direction)
    return [message for message in messages if message.name == name][-1]


async def amended(desk, template, **terms):
    """Enter an order, amend it as the blotter would, and return the amendment."""
    await desk.run_case("MIT-117")
    fields = desk.actions.fields(desk.checklist.templates[template], desk.namespace())
    desk.gateways.send("trading", "NewOrderSingle", fields | terms)
    await asyncio.sleep(1)
    send, fields = desk.open_orders.request(desk.recorder.blotter.orders[-1], desk.checklist.amend)
    desk.gateways.send(send.gateway, send.message, fields)
    await asyncio.sleep(1)
    assert last(desk, "in", "ExecutionReport").get("ExecType") == "5"
    return last(desk, "out", send.message)


@pytest.mark.parametrize(
    ("template", "terms", "repeated"),
    [
        ("limit_order", {"TimeInForce": "6", "ExpireDate": "20270104"}, "ExpireDate"),
        ("limit_order", {"TimeInForce": "6", "ExpireTime": "20261221-15:00:00"}, "ExpireTime"),
        ("random_iceberg", {"OrderQty": 1000}, "DisplayMethod"),
        ("offset_order", {}, "Offset"),
    ],
)
@virtual
async def test_an_amendment_repeats_the_terms_that_the_gateway_requires(template, terms, repeated):
    async with rehearsal("lse-fix") as desk:
        amendment = await amended(desk, template, **terms)
        order = last(desk, "out", "NewOrderSingle")
    conditional = {"ExpireDate", "ExpireTime", "DisplayMethod", "Offset", "Price"}
    assert amendment.get(repeated) == order.get(repeated)
    assert conditional & amendment.fields.keys() == conditional & order.fields.keys()


@pytest.mark.parametrize("checklist", ["lse-fix", "lse-native"])
@virtual
async def test_an_offset_order_is_amended_without_the_price_that_the_venue_gave_it(checklist):
    async with rehearsal(checklist) as desk:
        assert (await desk.run_case("MIT-105a")).verdict == "passed"
        assert not last(desk, "out", "OrderCancelReplaceRequest").get("Price")


@pytest.mark.parametrize(
    ("values", "parties"),
    [
        ({}, [("0", None), ("0", None), ("3", None)]),
        (CODES, [("1001", "23"), ("1002", "22"), ("1003", "24")]),
    ],
)
@virtual
async def test_a_fix_order_carries_the_profiles_short_codes(values, parties):
    async with rehearsal("lse-fix", lambda data: data["values"].update(values)) as desk:
        assert (await desk.run_case("MIT-104A")).verdict == "passed"
        sent = last(desk, "out", "NewOrderSingle").fields["NoPartyIDs"][1:]
    assert [(party["PartyID"], party.get("PartyRoleQualifier")) for party in sent] == parties


@pytest.mark.parametrize(
    ("case", "name", "side"), [("MIT-104A", "NewOrderSingle", ""), ("MIT-118", "NewOrderCross", "Sell")]
)
@virtual
async def test_a_native_order_carries_the_profiles_short_codes(case, name, side):
    wanted = {"ClientID": 1001, "InvestmentDecisionMaker": 1002, "ExecutingTrader": 1003}
    wanted |= {"ClientQualifier": 1, "DecisionMakerQualifier": 2, "TraderQualifier": 3}
    async with rehearsal("lse-native", lambda data: data["values"].update(CODES)) as desk:
        assert (await desk.run_case(case)).verdict == "passed"
        sent = last(desk, "out", name)
    assert {field: sent.number(side + field) for field in wanted} == wanted
