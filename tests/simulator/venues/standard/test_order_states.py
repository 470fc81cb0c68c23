"""The standard venue against FIX's order state matrices."""

import asyncio
from datetime import UTC, datetime

import pytest

from protocols.errors import BadInputError
from tests.support.standard_firm import MAIN, column, standard_firm
from tests.support.virtual import clock, virtual

STATE = ("ExecType", "OrdStatus", "CumQty", "LeavesQty")


@pytest.mark.parametrize(
    "version", ["fix40", "fix41", "fix42", "fix43", "fix44", "fix50", "fix50sp1", "fix50sp2"]
)
@virtual
async def test_every_version_follows_an_order_from_entry_to_cancel(version):
    async with standard_firm(version) as firm:
        [new] = await firm.order(Account="ACC")
        [amended] = await firm.amend(new, OrderQty=300)
        [fill] = await firm.staff("trade_against", order_id=new["OrderID"], quantity=50)
        [corrected] = await firm.staff("correct_trade", trade_id=fill["ExecID"], price="99.8")
        [busted] = await firm.staff("bust_trade", trade_id=corrected["ExecID"])
        [restated] = await firm.staff("restate_order", order_id=new["OrderID"], quantity=200)
        [status] = await firm.ask("OrderStatusRequest", ClOrdID=amended["ClOrdID"], Side="1", **MAIN)
        [cancelled] = await firm.cancel(amended)
        reports = [new, amended, fill, corrected, busted, restated, status, cancelled]
        assert column(reports, "CumQty", "AvgPx")[2:5] == [("50", "99.9"), ("50", "99.8"), ("0", "0")]
        assert column(reports, "OrderQty") == ["100", *["300"] * 4, *["200"] * 3]
        assert column([corrected, busted], "ExecRefID") == column([fill, corrected], "ExecID")
        assert set(column(reports, "Account", "Symbol", "OrderID")) == {("ACC", "TESTA", new["OrderID"])}
        refusals = (
            await firm.cancel(cancelled) + await firm.order(Symbol="NOSUCH") + await firm.order(Price=None)
        )
        assert column(refusals, "type") == ["9", "8", "3" if version < "fix42" else "j"]


@pytest.mark.parametrize(
    ("version", "wanted"),
    [
        ("fix42", ["0 0 0", "5 5 0", "1 1 0", "1 1 2", "1 0 1", "0 0 3", "2 2 0"]),
        ("fix44", ["0 0", "5 0", "F 1", "G 1", "H 0", "I 0", "F 2"]),
    ],
)
@virtual
async def test_each_version_reports_in_its_own_manner(version, wanted):
    async with standard_firm(version) as firm:
        reports = await firm.order()
        reports += await firm.amend(reports[0], OrderQty=300)
        order = {"order_id": reports[0]["OrderID"]}
        reports += await firm.staff("trade_against", quantity=50, **order)
        reports += await firm.staff("correct_trade", trade_id=reports[2]["ExecID"], quantity=40)
        reports += await firm.staff("bust_trade", trade_id=reports[2]["ExecID"])
        reports += await firm.ask("OrderStatusRequest", ClOrdID=reports[1]["ClOrdID"], Side="1", **MAIN)
        reports += await firm.staff("trade_against", **order)
        rows = column(reports, "ExecType", "OrdStatus", "ExecTransType")
        assert [" ".join(filter(None, row)) for row in rows] == wanted


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"Symbol": "NOSUCH"}, "1"),
        ({"OrderQty": 0}, "13"),
        ({"OrderQty": "1.5"}, "13"),
        ({"Price": "99.901"}, "99"),
        ({"OrdType": "K"}, "11"),
        ({"TimeInForce": "5"}, "11"),
        ({"Side": "8"}, "11"),
        ({"ClOrdID": "FIRST"}, "6"),
    ],
)
@virtual
async def test_a_refused_order_gets_the_standards_reason(fields, reason):
    async with standard_firm() as firm:
        await firm.order(ClOrdID="FIRST")
        assert column(await firm.order(**fields), *STATE, "OrdRejReason") == [("8", "8", "0", "0", reason)]
        assert len((await firm.exchange.act("state"))["orders"]) == 1


@virtual
async def test_cancel_rejects_say_why_and_give_the_orders_status():
    async with standard_firm() as firm:
        [new] = await firm.order()
        answers = await firm.amend(new, Side="2") + await firm.cancel({"ClOrdID": "NOSUCH"})
        answers += await firm.cancel(new, ClOrdID=new["ClOrdID"])
        await firm.staff("trade_against", order_id=new["OrderID"])
        answers += await firm.cancel(new)
        assert column(answers, "type", "CxlRejResponseTo", "CxlRejReason", "OrdStatus") == [
            ("9", "2", "99", "0"),
            ("9", "1", "1", "8"),
            ("9", "1", "6", "0"),
            ("9", "1", "0", "2"),
        ]


@virtual
async def test_an_amendment_down_to_the_filled_quantity_completes_the_order():
    async with standard_firm() as firm:
        [new] = await firm.order()
        await firm.staff("trade_against", order_id=new["OrderID"], quantity=70)
        assert column(await firm.amend(new, OrderQty=60), "type") == ["9"]
        assert column(await firm.amend(new, OrderQty=70), *STATE) == [("5", "2", "70", "0")]
        assert not (await firm.exchange.act("state"))["orders"]


@virtual
async def test_a_bust_opens_a_filled_order_again_but_not_an_immediate_one():
    async with standard_firm() as firm:
        [new] = await firm.order()
        [fill] = await firm.staff("trade_against", order_id=new["OrderID"])
        assert column(await firm.staff("bust_trade", trade_id=fill["ExecID"]), *STATE) == [
            ("H", "0", "0", "100")
        ]
        assert column(
            await firm.staff("place_order", instrument="main", side="Sell", quantity=100), "CumQty"
        ) == ["100"]
        _, fill = await firm.order(Price="101", TimeInForce="3")
        assert column(await firm.staff("bust_trade", trade_id=fill["ExecID"]), "ExecType") == ["H", "4"]


@virtual
async def test_a_correction_cannot_overfill():
    async with standard_firm() as firm:
        [new] = await firm.order()
        [fill] = await firm.staff("trade_against", order_id=new["OrderID"], quantity=50)
        with pytest.raises(BadInputError, match="overfill"):
            await firm.staff("correct_trade", trade_id=fill["ExecID"], quantity=101)
        assert column(await firm.staff("correct_trade", trade_id=fill["ExecID"], quantity=100), *STATE) == [
            ("G", "2", "100", "0")
        ]


@virtual
async def test_times_in_force():
    async with standard_firm() as firm:
        await firm.staff("place_order", instrument="main", side="Sell", quantity=40, price="100")
        assert column(await firm.order(Price="100", TimeInForce="4"), "ExecType") == ["0", "4"]
        assert column(await firm.order(Price="100", TimeInForce="3"), *STATE)[1:] == [
            ("F", "1", "40", "60"),
            ("4", "4", "40", "0"),
        ]
        await firm.order(TimeInForce="6", ExpireTime=datetime.fromtimestamp(clock() + 5, UTC))
        await asyncio.sleep(6)
        assert column(await firm.news(), "ExecType") == ["C"]
        [lasting], _ = await firm.order(TimeInForce="1"), await firm.order()
        assert column(await firm.staff("done_for_day", order_id=lasting["OrderID"]), *STATE) == [
            ("3", "3", "0", "100")
        ]
        assert column(await firm.staff("next_day"), "ExecType", "OrdStatus", "ExecRestatementReason") == [
            ("3", "3", None),
            ("D", "0", "1"),
        ]


@virtual
async def test_a_stop_is_a_new_order_until_it_trades():
    async with standard_firm() as firm:
        assert column(await firm.order(OrdType="3", Price=None, StopPx="100.1"), *STATE) == [
            ("0", "0", "0", "100")
        ]
        assert column(
            await firm.staff("place_order", instrument="main", side="Buy", quantity=1), "ExecType"
        ) == ["F"]


@pytest.mark.parametrize(
    ("action", "state"),
    [
        ("cancel_order", "4"),
        ("expire_order", "C"),
        ("done_for_day", "3"),
        ("reject_order", "8"),
        ("suspend_order", "9"),
    ],
)
@virtual
async def test_the_staff_take_an_order_off_the_book(action, state):
    async with standard_firm() as firm:
        [new] = await firm.order()
        assert column(await firm.staff(action, order_id=new["OrderID"]), "ExecType", "OrdStatus") == [
            (state, state)
        ]
        assert not await firm.staff("place_order", instrument="main", side="Sell", quantity=100, price="99.9")
        if action == "suspend_order":
            assert column(await firm.staff("release_order", order_id=new["OrderID"]), "ExecType") == [
                "D",
                "F",
            ]


@virtual
async def test_a_held_request_is_pending_and_the_order_can_still_fill():
    async with standard_firm() as firm:
        await firm.staff("hold_requests", gateway="trading")
        reports = await firm.order()
        reports += await firm.staff("accept_request", gateway="trading")
        reports += await firm.amend(reports[0], OrderQty=200)
        reports += await firm.staff("reject_request", gateway="trading")
        reports += await firm.cancel(reports[0])
        reports += await firm.staff("trade_against", order_id=reports[0]["OrderID"])
        reports += await firm.staff("accept_request", gateway="trading")
        assert column(reports, "ExecType", "OrdStatus") == [
            *[("A", "A"), ("0", "0"), ("E", "E"), (None, "0")],
            *[("6", "6"), ("F", "6"), (None, "2")],
        ]
        assert len(set(column(reports, "OrderID"))) == 1


@virtual
async def test_a_possible_resend_never_makes_a_second_order():
    async with standard_firm() as firm:
        reports = [report for _ in "12" for report in await firm.order(ClOrdID="A", PossResend="Y")]
        assert column(reports, "ExecType", "OrderID") == [(kind, reports[0]["OrderID"]) for kind in "0I"]


@virtual
async def test_mass_status_and_mass_cancel():
    async with standard_firm() as firm:
        for fields in ({}, {}, {"Symbol": "TESTB", "Price": "49.9"}):
            await firm.order(**fields)
        statuses = await firm.ask("OrderMassStatusRequest", MassStatusReqID="M", MassStatusReqType="7")
        assert column(statuses, "TotNumReports", "LastRptRequested") == [("3", "N"), ("3", "N"), ("3", "Y")]
        answers = await firm.ask("OrderMassCancelRequest", ClOrdID="Q1", MassCancelRequestType="1", **MAIN)
        assert column(answers, "TotalAffectedOrders", "ExecType") == [("2", None), (None, "4"), (None, "4")]
        answers = await firm.ask("OrderMassCancelRequest", ClOrdID="Q2", MassCancelRequestType="3")
        assert column(answers, "MassCancelResponse", "MassCancelRejectReason") == [("0", "0")]
        unknown = await firm.ask("OrderStatusRequest", ClOrdID="NOSUCH", Side="1", **MAIN)
        assert column(unknown, "ExecType", "OrdStatus", "OrdRejReason") == [("I", "8", "5")]


@pytest.mark.parametrize(("enabled", "after"), [("yes", ["A", "8"]), ("no", ["A"])])
@virtual
async def test_cancel_on_disconnect(enabled, after):
    async with standard_firm() as firm:
        await firm.staff("cancel_on_disconnect", gateway="trading", enabled=enabled)
        await firm.order()
        firm.drop()
        await asyncio.sleep(1)
        assert column(await firm.logon(), "type") == after


@virtual
async def test_a_suspended_instrument_loses_its_orders_and_takes_none():
    async with standard_firm() as firm:
        await firm.order()
        assert column(await firm.staff("suspend_instrument", instrument="main"), "ExecType") == ["4"]
        assert column(await firm.order(), "ExecType", "OrdRejReason") == [("8", "2")]
        await firm.staff("resume", instrument="main")
        assert column(await firm.order(), "ExecType") == ["0"]


@pytest.mark.parametrize("version", ["fix42", "fix44"])
@virtual
async def test_the_lively_mode_stays_valid_and_sends_pending_states(version):
    async with standard_firm(version, lively=True, seed=2) as firm:
        reports = []
        for _ in range(8):
            reports += await firm.order(Price="99")
            reports += await firm.amend(reports[-1], Price="98")
            reports += await firm.cancel(reports[-1])
            reports += await firm.order(OrdType="1", Price=None)
        assert {"A", "E", "6"} < set(column(reports, "ExecType"))
        assert sum(int(report.get("LastQty", 0)) for report in reports) == 800
        assert sum("LastQty" in report for report in reports) > 8
