"""The standard venue with a counterparty's own dictionary."""

from importlib.resources import files

import pytest
import quickfix
from defusedxml import ElementTree

from protocols.dictionary.counterparty import dictionary_override
from protocols.errors import BadInputError
from tests.support.standard_firm import column, standard_firm
from tests.support.virtual import virtual

DESK = {"7001": "D7"}


@pytest.fixture
def narrow(tmp_path):
    """FIX 4.4 as a venue might narrow it, with habits that published dictionaries have."""
    tree = ElementTree.parse(files("fixcore") / "specs" / "FIX44.xml")
    fields, root = tree.find("fields"), tree.getroot()

    def part(parent, name):
        return parent.find(f"*[@name='{name}']")

    report, order, amendment = (
        part(root.find("messages"), name)
        for name in ("ExecutionReport", "NewOrderSingle", "OrderCancelReplaceRequest")
    )
    fields.append(fields.makeelement("field", {"number": "7001", "name": "Desk", "type": "STRING"}))
    for message in (order, report):
        message.append(message.makeelement("field", {"name": "Desk", "required": "Y"}))
        message.append(message.makeelement("field", {"name": "SenderCompID", "required": "N"}))
    for name in ("Currency", "TradeDate", "LastQty", "Parties"):
        part(report, name).set("required", "Y")
    part(part(root.find("components"), "Parties"), "NoPartyIDs").set("required", "Y")
    part(root.find("header"), "SenderSubID").set("required", "Y")
    amendment.remove(part(amendment, "OrdType"))
    part(fields, "OrderID").set("type", "INT")
    exec_type = part(fields, "ExecType")
    for code in "HAI":
        exec_type.remove(exec_type.find(f"*[@enum='{code}']"))
    exec_type.find("*[@enum='F']").set("description", "EXECUTION")
    tree.write(tmp_path / "venue.xml")
    published = quickfix.DataDictionary(str(tmp_path / "venue.xml"))

    def validate(raw, admin):
        quickfix.DataDictionary.validate(
            quickfix.Message(raw.decode(), published, True), published, published
        )

    return {"validate": validate, "overrides": {"trading": dictionary_override([tmp_path / "venue.xml"])}}


@virtual
async def test_replies_keep_to_the_dictionary_and_so_must_requests(narrow):
    async with standard_firm(**narrow, header={"SenderSubID": "TRADER"}) as firm:
        assert column(await firm.order(), "type", "RefTagID") == [("3", "7001")]
        reports = await firm.order(**DESK)
        reports += await firm.amend(reports[0], OrderQty=200)
        reports += await firm.staff("trade_against", order_id=reports[0]["OrderID"], quantity=10)
        await firm.staff("hold_requests", gateway="trading")
        assert await firm.order(**DESK) == []  # it has no ExecType for Pending New
        assert column(await firm.staff("hold_requests", gateway="trading", hold="no"), "ExecType") == ["0"]
        reports += await firm.order(Symbol="NOSUCH", **DESK)
        assert column(reports, "ExecType", "OrderQty", "LastQty") == [
            *[("0", "100", "0"), ("5", "200", "0")],
            *[("F", "200", "10"), ("8", "100", "0")],
        ]
        assert set(column(reports, "Desk", "Currency", "TargetSubID", "SenderCompID")) == {
            ("D7", "XXX", "TRADER", "VENUE")
        }
        again = await firm.order(ClOrdID=reports[1]["ClOrdID"], PossResend="Y", **DESK)
        assert column(again, "ExecType", "OrdRejReason") == [("8", "6")]  # it has no status report
        with pytest.raises(BadInputError, match="no way to report a cancelled trade"):
            await firm.staff("bust_trade", trade_id=reports[2]["ExecID"])


@virtual
async def test_a_profile_lists_instruments_with_their_fix_fields_and_lots():
    coin = {"id": "BTC-EUR", "reference": "60000", "tick": "0.5", "Currency": "EUR", "SecurityID": "42"}
    async with standard_firm(profile={"instruments": {"coin": coin | {"lot": "0.001"}}}) as firm:
        reports = await firm.order(
            Symbol=None, SecurityID="42", Price="59999.5", OrderQty="0.3", OnBehalfOfCompID="FUND"
        )
        assert column(reports, "Symbol", "Currency", "DeliverToCompID") == [("BTC-EUR", "EUR", "FUND")]
        assert column(await firm.order(Symbol="BTC-EUR", OrderQty="0.0005"), "OrdRejReason") == ["13"]
        order = {"order_id": reports[0]["OrderID"]}
        fills = [await firm.staff("trade_against", quantity=size, **order) for size in ("0.1", "0.2")]
        assert column(fills[1], "OrdStatus", "CumQty", "LeavesQty") == [("2", "0.3", "0.0")]
