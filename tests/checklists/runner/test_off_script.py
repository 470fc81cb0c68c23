"""What the market, the staff and the tester do that no script foresees."""

import json
import tomllib
from decimal import Decimal

import pytest

from checklists.api.desk import open_desk
from checklists.catalog import load_checklist
from checklists.composer import manual_send
from checklists.composer.prefill import Prefill, Prefiller
from checklists.composer.step_form import departures, fire_form, step_form
from checklists.judge.replay import judge_again
from checklists.profile.model import load_profile
from checklists.records import SettingEvent
from checklists.runner.desk import MAX_RESTARTS
from checklists.runner.row_refs import ref_of_row
from protocols.errors import BadInputError
from tests.support.attending import go_on, reach_the_tester
from tests.support.runs import rehearsal
from tests.support.venue import real_venue
from tests.support.virtual import clock, until, virtual


def sent(desk, message_type):
    events = desk.recorder.journal.events()
    return [e.message for e in events if e.direction == "out" and e.message.type == message_type]


def reference(desk):
    return Decimal(str(desk.profile.instruments["main"]["reference"]))


async def stranger(desk, side, ticks, quantity=100_000):
    main = desk.profile.instruments["main"]
    price = reference(desk) + ticks * Decimal(str(main["tick"]))
    order = {"instrument": str(main["id"]), "side": side.title(), "price": str(price), "quantity": quantity}
    await desk.staff.act("place_order", order)
    return price


def limit_order(desk, **fields):
    form = Prefiller(desk).form(Prefill("trading", "NewOrderSingle", "limit_order"))
    form.fields |= fields
    return form


def assert_judged_the_same_again(desk):
    pairs = list(judge_again(desk.recorder.journal))
    assert pairs
    assert [(a.verdict, a.steps) for _, a in pairs] == [(s.verdict, s.steps) for s, _ in pairs]


@pytest.mark.parametrize(
    ("case", "side", "ticks"),
    [("MIT-104", "buy", 0), ("MIT-113", "sell", 0), ("MIT-113", "sell", -3), ("MIT-117", "sell", -12)],
)
@virtual
async def test_the_working_price_moves_clear_of_another_trader(case, side, ticks):
    async with rehearsal("lse-fix") as desk:
        theirs = await stranger(desk, side, ticks)
        assert (await desk.run_case(case)).verdict == "passed"
        assert reference(desk) > theirs if side == "buy" else reference(desk) < theirs
        first = desk.recorder.results.case(case).results[0]
        assert (first.verdict, "The working price moves to" in first.reason) == ("not-run", True)
        assert_judged_the_same_again(desk)


@virtual
async def test_a_spread_with_no_room_blocks_the_case():
    async with rehearsal("lse-fix") as desk:
        await stranger(desk, "buy", 0)
        await stranger(desk, "sell", 1)
        result = await desk.run_case("MIT-113")
        assert (result.verdict, "another participant's" in result.reason) == ("blocked", True)
        assert len(desk.recorder.results.case("MIT-113").results) == MAX_RESTARTS + 1


@virtual
async def test_a_value_holds_for_one_case_or_from_here_on():
    async with rehearsal("lse-fix") as desk:
        desk.settings.set("lot", "300", case="MIT-117")
        for case in ("MIT-117", "MIT-104A"):
            await desk.run_case(case)
        await desk.begin("MIT-104A")
        desk.settings.set("values.lot", "500")
        await desk.run_rest()
        assert [order.number("OrderQty") for order in sent(desk, "D")] == [300, 100, 500]
        changes = [(e.old, e.new, e.case) for e in desk.recorder.journal.of_type(SettingEvent)]
        assert changes == [("100", "300", "MIT-117"), ("100", "500", "")]
        assert_judged_the_same_again(desk)


@pytest.mark.parametrize(
    ("path", "text", "words"),
    [
        ("main.reference", "cheap", "takes a number"),
        ("main.tick", "0", "above zero"),
        ("main.id", "", "needs a value"),
        ("limits.max_quantity", "-1", "max_quantity"),
        ("gateways.trading.sender_comp_id", "X", "cannot be changed"),
        ("values.lott", "1", "Did you mean values.lot"),
    ],
)
@virtual
async def test_a_bad_value_changes_nothing(path, text, words):
    async with rehearsal("lse-fix") as desk:
        before = desk.settings.listed()
        with pytest.raises(BadInputError, match=words):
            desk.settings.set(path, text)
        assert desk.settings.listed() == before
        assert not list(desk.recorder.journal.of_type(SettingEvent))


@virtual
async def test_a_change_is_saved_on_request_and_outlasts_a_reopening_either_way():
    async with real_venue("lse-fix") as venue:
        path = venue.store("uat")
        async with open_desk(venue.checklist, load_profile("uat", venue.checklist), clock=clock) as desk:
            desk.settings.set("main.reference", "101.50", save=True)
            desk.settings.set("limits.max_quantity", "50")
            run = desk.recorder.journal.path
        stored = tomllib.loads(path.read_text("utf-8"))
        assert (stored["instruments"]["main"]["reference"], "limits" in stored) == (101.5, False)
        async with open_desk(
            venue.checklist, load_profile("uat", venue.checklist), run=run, clock=clock
        ) as desk:
            assert (reference(desk), desk.profile.limits.max_quantity) == (Decimal("101.5"), 50)


@virtual
async def test_the_firms_own_field_can_be_set_during_a_run():
    async with rehearsal("lse-fix") as desk:
        await desk.run_case("MIT-104A")
        desk.settings.set("gateways.trading.fields.NewOrderSingle.Account", "ACC9")
        await desk.run_case("MIT-104A")
        assert [order.text("Account") for order in sent(desk, "D")] == ["", "ACC9"]


@virtual
async def test_a_fill_far_from_the_reference_suggests_a_new_one():
    async with rehearsal("lse-fix") as desk:
        await desk.run_case("MIT-104")
        assert desk.stale_price() is None
        theirs = await stranger(desk, "sell", -12)
        await manual_send.send(desk, limit_order(desk))
        await until(desk.stale_price)
        stale = desk.stale_price()
        assert (stale.path, stale.suggested) == ("instruments.main.reference", theirs)
        desk.settings.set(stale.path, str(stale.suggested))
        assert desk.stale_price() is None


@virtual
async def test_an_edit_carries_through_its_case_and_no_further():
    async with rehearsal("lse-fix", attended=True) as desk:
        usual, tick = reference(desk), Decimal(str(desk.profile.instruments["main"]["tick"]))
        await desk.run_case("MIT-104A")
        await desk.begin("MIT-116")
        form = step_form(desk)
        form.fields |= {"Price": "90", "OrderQty": "300", "DisplayQty": "300"}
        await fire_form(desk, form)
        assert (await go_on(desk)).judge.verdict == "passed"
        amendment = sent(desk, "G")[0]
        assert (Decimal(amendment.text("Price")), amendment.number("OrderQty")) == (90 + tick, 600)
        await desk.run_case("MIT-104A")
        assert Decimal(sent(desk, "D")[-1].text("Price")) == usual - 10 * tick
        assert_judged_the_same_again(desk)


@virtual
async def test_an_order_by_hand_satisfies_a_step_only_if_the_tester_says_so():
    async with rehearsal("lse-fix", attended=True) as desk:
        await desk.run_case("MIT-104A")
        attempt = await desk.begin("MIT-117")
        await manual_send.send(desk, limit_order(desk))
        await manual_send.send(desk, limit_order(desk, SecurityID="1"))
        await until(lambda: not any(row.unanswered for row in desk.recorder.blotter.orders))
        assert (attempt.index, attempt.needs) == (0, "fire")
        market = limit_order(desk, OrdType="Market", Price="")
        assert departures(desk, market) == ["The case needs OrdType Limit, not Market."]
        with pytest.raises(BadInputError, match="cannot stand for the step"):
            await fire_form(desk, market, by_hand=True)
        await fire_form(desk, limit_order(desk), by_hand=True)
        assert (await go_on(desk)).judge.verdict == "passed"
        await desk.run_case("MIT-117")
        assert [row.client_id for row in desk.recorder.blotter.live_rows()] == [
            sent(desk, "D")[1].text("ClOrdID")
        ]
        assert_judged_the_same_again(desk)


@pytest.mark.parametrize(("for_step", "verdict"), [(False, None), (True, "passed")])
@virtual
async def test_a_cancel_by_hand_is_not_taken_for_a_reply_that_a_step_awaits(tmp_path, for_step, verdict):
    path = tmp_path / "mine.yaml"
    path.write_text(
        "{id: mine, title: M, extends: lse-fix, cases: [{id: C, title: C, steps: [{routine: resting_order},"
        " {do: Wait., timeout: 600, expect: {pattern: cancelled, for: order}}]}]}"
    )
    async with rehearsal(str(path), attended=True) as desk:
        attempt = await desk.begin("C")
        while attempt.needs == "fire" or attempt.step.send or attempt.step.session:
            await desk.fire()
            await until(lambda: attempt.needs == "fire" or attempt.step.kind == "expect")
        [row] = desk.recorder.blotter.live_rows()
        await manual_send.send(desk, Prefiller(desk).cancellation(row), for_step=for_step)
        await until(lambda: not row.live)
        assert attempt.judge.verdict == verdict


@virtual
async def test_a_logon_can_be_edited():
    async with rehearsal("lse-fix", attended=True) as desk:
        await desk.begin("MIT-117")
        form = step_form(desk)
        form.fields["HeartBtInt"] = "17"
        await fire_form(desk, form)
        assert (await go_on(desk)).judge.verdict == "passed"
        assert sent(desk, "A")[0].number("HeartBtInt") == 17


@virtual
async def test_the_staffs_mistake_is_named_and_kept_in_the_reason():
    async with real_venue("lse-fix") as venue, venue.desk() as desk:
        attempt = await reach_the_tester(desk, "MIT-130")
        await until(lambda: attempt.judge.fired)
        await venue.staff("trade_against", order_id=desk.recorder.blotter.orders[0].order_id)
        await until(lambda: attempt.mistake)
        assert "filled the order instead. This came: Report Trade" in attempt.mistake
        desk.give_up()
        assert "filled the order instead" in attempt.judge.reason


@virtual
async def test_a_case_skipped_part_way_keeps_its_steps_and_messages():
    async with real_venue("lse-fix") as venue, venue.desk() as desk:
        await reach_the_tester(desk, "MIT-130")
        desk.skip("MIT-130", "The staff had to go.")
        [result] = desk.recorder.results.case("MIT-130").results
        assert (result.verdict, [step.status for step in result.steps]) == (
            "skipped",
            ["passed", "passed", "waiting"],
        )
        assert [event.message.type for event in desk.recorder.journal.messages_of(result)][-2:] == ["D", "8"]


@virtual
async def test_only_a_case_with_a_provisional_layout_has_the_caveat():
    async with rehearsal("lse-fix") as desk:
        warned = {case.block for case in desk.checklist.cases if desk.caveat(case.id)}
        assert warned == {"Crosses"}


@pytest.mark.parametrize("name", ["lse-fix", "meff-binary"])
@virtual
async def test_a_calm_market_gives_no_warning_of_a_stale_price(name):
    async with rehearsal(name) as desk:
        for case in desk.checklist.cases:
            await desk.run_case(case.id)
            assert desk.stale_price() is None, case.id


@pytest.mark.parametrize(("asked", "times_sent"), [("false", 1), ("true", 2)])
@virtual
async def test_an_answered_order_is_resent_only_if_the_case_asks(tmp_path, asked, times_sent):
    path = tmp_path / "mine.yaml"
    path.write_text(
        "{id: mine, title: M, extends: lse-fix, cases: [{id: C, title: C, steps: [{routine: resting_order},"
        " {do: Rewind., say: Rewind., exchange: {action: set_sequence, gateway: trading, next_in: 2}},"
        f" {{do: Ask., resends_orders: {asked}, send: {{message: TestRequest, TestReqID: T}},"
        " expect: {message: SequenceReset, direction: out, for: any}}]}]}"
    )
    async with rehearsal(str(path)) as desk:
        assert (await desk.run_case("C")).reason is None
        assert len(sent(desk, "D")) == times_sent


@virtual
async def test_a_blotter_row_remembers_what_the_firm_itself_sent():
    async with rehearsal("lse-fix") as desk:
        await desk.run_case("MIT-116")
        [row] = desk.recorder.blotter.live_rows()
        ref = ref_of_row(row, desk.recorder.journal)
        assert (ref.entered.OrderQty, "LeavesQty" in ref.entered, ref.values.LeavesQty) == (200, False, 200)


@virtual
async def test_a_password_written_in_a_step_is_sent_whole_after_a_reopening(tmp_path):
    async with real_venue("lse-fix") as venue:
        path, logon = tmp_path / "mine.yaml", {"action": "logon", "Password": venue.trading["password"]}
        case = {
            "id": "C",
            "title": "C",
            "needs": {"trading": "logged_off"},
            "steps": [{"do": "In.", "session": logon}],
        }
        path.write_text(json.dumps({"id": "mine", "title": "M", "extends": "lse-fix", "cases": [case]}))
        venue.checklist = load_checklist(str(path))
        async with venue.desk() as desk:
            await desk.begin("C")
            run = desk.recorder.journal.path
        async with venue.desk(run=run) as desk:
            assert (await go_on(desk)).judge.verdict == "passed"
