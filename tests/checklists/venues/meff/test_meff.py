"""What the generic checklist tests leave out: other profiles, edited messages, and override files."""

import pytest

from checklists.api.desk import open_desk
from checklists.catalog import load_checklist
from checklists.profile.model import profile_from
from checklists.runner.prerequisites import chain
from protocols.util.config_files import read_yaml
from simulator.exchange import start_exchange
from tests.support.runs import failures, rehearsal
from tests.support.venue import log_on, notices
from tests.support.virtual import clock, until, virtual

MANDATORY = {
    "meff-fix": "ZCNX01 ZCNX02 ZCNX04 ZCNX05 ZCNX06 ZIDF01 ZIDF02 ZORD01 ZORD02 ZORD04 ZORD07 ZORD09 "
    "ZORD10 ZORD11 ZQTE01 ZQTE02 ZQTE03 ZQTE04 ZQTE06 ZBLK01 ZBLK02 ZBLK03 ZBLK04 ZRFQ01 ZRFQ02 ZRFQ03",
    "meff-binary": "BCNX01 BCNX02 BCNX04 BCNX05 BCNX06 BORD01 BORD02 BORD03 BORD04 BORD05 BORD07 BORD09 "
    "BQTE02 BQTE03 BQTE04",
}


def with_values(**values):
    return lambda data: data["values"].update(values)


def sent(desk, name):
    events = desk.recorder.journal.events()
    return [event.message for event in events if event.direction == "out" and event.message.name == name]


async def fire_edited(desk, case_id, changes):
    """Run a case, editing the first message of its own that it sends."""
    attempt = await desk.begin(case_id)
    while desk.draft() is None or attempt.results[attempt.index].preparation:
        await desk.fire()
        await desk.settled()
    await desk.fire(changes)
    await desk.run_rest()
    return attempt.result(clock())


@pytest.mark.parametrize(("name", "size"), [("meff-fix", 56), ("meff-binary", 19)])
def test_the_mandatory_marks_are_the_guides(name, size):
    cases = load_checklist(name).cases
    assert len(cases) == size and [case.id for case in cases if case.mandatory] == MANDATORY[name].split()


@pytest.mark.parametrize("name", MANDATORY)
def test_the_cases_that_need_the_staff_are_marked_assisted(name):
    checklist = load_checklist(name)
    for case in checklist.cases:
        assert case.assisted == any(
            step.exchange for connection in chain(checklist, case) for step in connection.steps
        )


@pytest.mark.parametrize(
    ("name", "case_id", "changes"),
    [
        ("meff-fix", "ZORD01", {"LastCapacity": "Principal"}),
        ("meff-fix", "ZORD01", {"OrderOrigination": "DEA"}),
        ("meff-fix", "ZORD01", {"NoOrderAttributes": ""}),
        ("meff-fix", "ZORD01", {"NoStipulations": [{"StipulationType": "Retail", "StipulationValue": "Y"}]}),
        ("meff-fix", "ZQTE01", {"SelfMatchPreventionID": 2}),
        ("meff-fix", "ZQTE01", {"AlgorithmicTradeIndicator": "Yes"}),
        ("meff-fix", "ZQTE01", {"NoPartyIDs": [{"PartyID": 9, "PartyIDSource": "P", "PartyRole": "12"}]}),
        ("meff-binary", "BPAR01", {"ExecutorID": 9}),
    ],
)
@virtual
async def test_a_mifid_field_that_departs_from_the_profile_fails_by_name(name, case_id, changes):
    async with rehearsal(name) as desk:
        result = await fire_edited(desk, case_id, changes)
    assert result.verdict == "failed" and f"{next(iter(changes))}: " in result.reason


@virtual
async def test_another_kind_of_fix_member_passes_with_its_own_fields():
    own = {
        "capacity": "Principal",
        "client": 0,
        "liquidity_provision": "N",
        "algorithmic": "Y",
        "retail": "y",
    }
    async with rehearsal("meff-fix", with_values(**own, quoting="N", rearm_by="resend")) as desk:
        assert failures([await desk.run_case(case) for case in ("ZORD01", "ZORD07")]) == {}
        assert not sent(desk, "Quote")
        order = sent(desk, "NewOrderSingle")[0].raw
        assert b"\x012667=1\x01" in order and b"\x01234=Y\x01" in order and b"2594=" not in order
        assert (await desk.run_case("ZQTE07")).verdict == "passed"
        assert [each.text("RegistTransType") for each in sent(desk, "RegistrationInstructions")] == list(
            "0202"
        )


@virtual
async def test_a_profile_that_claims_direct_access_is_refused_by_the_venue():
    async with rehearsal("meff-fix", with_values(dea="Y")) as desk:
        result = await desk.run_case("ZORD01")
    assert result.verdict == "failed" and "does not provide direct electronic access" in result.reason


@virtual
async def test_binary_orders_can_carry_their_own_client_data():
    async with rehearsal("meff-binary", with_values(inline_client_data="Y")) as desk:
        assert failures([await desk.run_case(case) for case in ("BORD01", "BORD05", "BORD09")]) == {}
        assert len(sent(desk, "NewOrderWithClientData")) == 5 and not sent(desk, "NewOrder")


@virtual
async def test_declining_a_block_trade_passes_too():
    async with rehearsal("meff-fix") as desk:
        assert (await fire_edited(desk, "ZBLK02", {"TradeReportType": "Decline"})).verdict == "passed"
        assert desk.recorder.blotter.trades[0].status == "Rejected"


@virtual
async def test_a_report_that_draws_a_reject_fails_a_case_that_expects_no_answer():
    async with rehearsal("meff-fix") as desk:
        attempt = await desk.begin("ZXRS09")
        while (draft := desk.draft()) is None or draft.message != "ExecutionReport":
            await desk.fire()
            await desk.settled()
        await desk.fire({"LastQty": 11})
        await desk.run_rest()
        assert attempt.result(clock()).verdict == "failed"


@pytest.mark.parametrize(
    ("name", "case_id", "nothing"), [("meff-fix", "ZCNX06", ""), ("meff-binary", "BCNX06", 0)]
)
@virtual
async def test_without_subscriptions_a_person_must_confirm_the_status(name, case_id, nothing):
    async with rehearsal(
        name, lambda data: data["gateways"]["trading"].update(subscriptions=nothing)
    ) as desk:
        result = await desk.run_case(case_id)
    assert result.verdict == "blocked" and "other source" in result.reason


@virtual
async def test_a_long_outage_moves_the_desk_to_the_other_gateway_and_the_case_still_passes():
    async with rehearsal("meff-fix", attended=True) as desk:
        attempt, connection = await desk.begin("ZCNX04"), desk.connections["trading"]
        while attempt.index < len(attempt.steps) - 1:
            await desk.fire()
            await desk.settled()
        await until(lambda: connection.up and connection.address == connection.settings.addresses[1])
        await desk.run_rest()
        assert attempt.result(clock()).verdict == "passed"


@virtual
async def test_the_cases_pass_under_a_tight_throttle():
    async with rehearsal("meff-fix") as desk:
        await desk.staff.act("throttle", {"gateway": "trading", "per_second": 2})
        assert (
            failures([await desk.run_case(case) for case in ("ZORD01", "ZORD03", "ZQTE03", "ZXRS08")]) == {}
        )


@virtual
async def test_messages_held_when_the_line_drops_are_counted_in_a_notice():
    async with rehearsal("meff-fix") as desk:
        await desk.staff.act("throttle", {"gateway": "trading", "per_second": 1})
        await log_on(desk)
        desk.connections["trading"].send_all("QuoteCancel", [{"QuoteCancelType": "All"}] * 3)
        desk.connections["trading"].drop()
        assert not sent(desk, "QuoteCancel") and "because of the closed connection: 3." in notices(desk)


CORRECTIONS = """
fields:
  AutoSubscriptionsID: {tag: 7001, source: spec}
  MatchType:
    codes: {W: AwaitingBuyer | From the venue's table.}
"""


@virtual
async def test_an_override_file_changes_the_bytes_on_the_wire(tmp_path):
    checklist, path = load_checklist("meff-fix"), tmp_path / "corrections.yaml"
    path.write_text(CORRECTIONS)
    exchange = await start_exchange("meff.fix", clock, overrides={"trading": {path.name: read_yaml(path)}})
    data = {"checklist": checklist.id, **exchange.profile()}
    data["gateways"] = {"trading": data["gateways"]["trading"] | {"overrides": [str(path)]}}
    try:
        async with open_desk(checklist, profile_from(data, checklist), attended=False, clock=clock) as desk:
            assert failures([await desk.run_case(case) for case in ("ZIDF01", "ZBLK01")]) == {}
            wire = b"".join(event.message.raw for event in desk.recorder.journal.events() if event.message)
    finally:
        await exchange.close()
    assert b"\x017001=ALL\x01" in wire and b"\x01574=W\x01" in wire and b"21502=" not in wire


@virtual
async def test_a_cancel_that_the_throttle_holds_back_is_still_waited_for():
    async with rehearsal("meff-fix") as desk:
        await log_on(desk)
        order = desk.checklist.templates["order"]
        for _ in range(3):
            desk.gateways.send("trading", order.message, desk.actions.fields(order, desk.namespace()))
        await until(lambda: len(desk.recorder.blotter.live_rows()) == 3)
        desk.connections["trading"].session.throttle.limit = 3
        assert await desk.cancel_all() == []
        assert "Holding messages back" in notices(desk)
