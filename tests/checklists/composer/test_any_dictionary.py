"""The composer and the desk on a counterparty's own dictionary, which no template was written for."""

import pytest

from checklists.api.desk import open_desk
from checklists.catalog import load_checklist
from checklists.composer import manual_send
from checklists.composer.prefill import Prefill, Prefiller
from checklists.preflight.readiness import gaps
from tests.support.virtual import clock, until, virtual

FIELDS = {
    "STRING": "8 BeginString,35 MsgType,49 SenderCompID,56 TargetCompID,10 CheckSum,11 ClOrdID,"
    "41 OrigClOrdID,37 OrderID,17 ExecID,55 Symbol,58 Text,112 TestReqID,448 PartyID",
    "INT": "9 BodyLength,34 MsgSeqNum,98 EncryptMethod,108 HeartBtInt,453 NoPartyIDs",
    "UTCTIMESTAMP": "52 SendingTime,60 TransactTime",
    "QTY": "38 OrderQty,14 CumQty,151 LeavesQty",
    "PRICE": "44 Price",
    "CHAR": "150 ExecType,39 OrdStatus",
}
CODED = {"54 Side": "1 BUY,2 SELL", "40 OrdType": "1 MARKET,2 LIMIT", "9001 DeskType": "H HOUSE,C CLIENT"}
MESSAGES = {
    "A Logon": "EncryptMethod! HeartBtInt!",
    "5 Logout": "Text",
    "0 Heartbeat": "TestReqID",
    "1 TestRequest": "TestReqID!",
    "D NewOrderSingle": "ClOrdID! Symbol! Side! OrderQty! OrdType! Price DeskType!",
    "F OrderCancelRequest": "ClOrdID! OrigClOrdID! Symbol! DeskType!",
    "8 ExecutionReport": "OrderID! ExecID! ClOrdID OrigClOrdID ExecType! OrdStatus! Symbol! Side! "
    "OrderQty Price CumQty! LeavesQty! Text",
    "q OrderMassCancelRequest": "ClOrdID! Symbol! TransactTime! DeskType!",
}


def members(names):
    required = {True: "Y", False: "N"}
    return "".join(f"<field name='{n.strip('!')}' required='{required['!' in n]}'/>" for n in names.split())


def field(numbered, kind, codes=""):
    values = "".join(
        "<value enum='{}' description='{}'/>".format(*code.split()) for code in codes.split(",") if code
    )
    return "<field number='{}' name='{}' type='{}'>{}</field>".format(*numbered.split(), kind, values)


@pytest.fixture
def checklist(tmp_path):
    header = members("BeginString! BodyLength! MsgType! SenderCompID! TargetCompID! MsgSeqNum! SendingTime!")
    messages = "".join(
        "<message msgtype='{}' name='{}' msgcat='app'>{}</message>".format(*name.split(), members(names))
        for name, names in MESSAGES.items()
    )
    fields = [field(each, kind) for kind, listed in FIELDS.items() for each in listed.split(",")]
    fields += [field(each, "CHAR", codes) for each, codes in CODED.items()]
    path = tmp_path / "acme.xml"
    path.write_text(
        f"<fix major='4' minor='4'><header>{header}</header><trailer>{members('CheckSum!')}</trailer>"
        f"<messages>{messages}</messages><fields>{''.join(fields)}</fields></fix>"
    )
    return load_checklist("fix44").model_copy(update={"dictionary": [path]})


@virtual
async def test_an_order_and_its_cancel_need_no_typing(checklist):
    async with open_desk(checklist, cases=[], clock=clock) as desk:
        prefiller, blotter = Prefiller(desk), desk.recorder.blotter
        form = prefiller.form(prefiller.offered()[0])
        assert (form.message, form.fields["DeskType"]) == ("NewOrderSingle", "House")
        assert manual_send.preview(desk, form).faults == []
        await manual_send.send(desk, form)
        await until(blotter.live_rows)
        await manual_send.send(desk, prefiller.cancellation(blotter.live_rows()[0]))
        await until(lambda: not blotter.live_rows())
        sweep = prefiller.form(Prefill("trading", "OrderMassCancelRequest"))
        assert manual_send.preview(desk, sweep).faults == []


@virtual
async def test_a_case_whose_message_it_lacks_is_blocked_and_known_beforehand(checklist):
    quoting = next(case for case in checklist.cases if "quotes" in case.scope)
    async with open_desk(checklist, clock=clock, attended=False) as desk:
        assert quoting.id in gaps(checklist, desk.profile, checklist.cases)["gateways.trading.dictionary"]
        result = await desk.run_case(quoting.id)
    assert (result.verdict, result.reason.endswith("The dictionary has no Quote message.")) == (
        "blocked",
        True,
    )


@virtual
async def test_a_case_whose_code_it_lacks_is_blocked(checklist):
    stop = next(case for case in checklist.cases if "stops" in case.scope)
    async with open_desk(checklist, clock=clock, attended=False) as desk:
        result = await desk.run_case(stop.id)
    assert (result.verdict, "The dictionary has no " in result.reason) == ("blocked", True)


@virtual
async def test_a_field_that_it_requires_is_asked_of_the_profile(checklist):
    case = next(case for case in checklist.cases if case.block == "Orders and fills")
    async with open_desk(checklist, clock=clock, attended=False) as desk:
        result = await desk.run_case(case.id)
        assert (result.verdict, "requires DeskType (9001) in NewOrderSingle" in result.reason) == (
            "blocked",
            True,
        )
        desk.settings.set("gateways.trading.fields.NewOrderSingle.DeskType", "H")
        await desk.run_case(case.id)
        assert [
            e.message.text("DeskType")
            for e in desk.recorder.journal.events()
            if e.message and e.message.type == "D"
        ] == ["H"]
