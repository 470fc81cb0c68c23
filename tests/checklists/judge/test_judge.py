"""What counts and what does not, on events written out by hand."""

from dataclasses import replace
from decimal import Decimal

import pytest

from checklists.judge.judge import Judge
from checklists.judge.passive import PassiveJudge
from checklists.records import DONE, STEP
from protocols.admission import held, refused
from protocols.events import LINE
from protocols.findings import Finding
from tests.support.judging import ORDER, Bench


@pytest.fixture
def bench(tmp_path):
    return lambda steps, judge=Judge: Bench(tmp_path, steps, judge)


def test_another_orders_report_does_not_pass(bench):
    desk = bench(ORDER + "  expect: rests")
    desk.send()
    desk.report("New", ClOrdID="C9", OrderID="O9")
    assert desk.judge.verdict is None
    desk.report("New")
    assert desk.judge.verdict == "passed"


def test_a_report_from_before_the_step_does_not_pass(bench):
    desk = bench(ORDER + "  expect: rests")
    desk.report("New")
    desk.send()
    assert "Nothing came in 10 s" in desk.time_out()


def test_a_repeat_does_not_count_twice(bench):
    desk = bench(ORDER + "  expect: {pattern: trades, count: 2}")
    desk.send()
    for _ in range(2):
        desk.report("Trade", ExecID="SAME", LastQty=1)
    reason = desk.time_out()
    assert "Only 1 came" in reason
    assert "a repeat" in reason


def test_a_report_that_names_a_different_order_than_was_cancelled_does_not_pass(bench):
    desk = bench("- {do: Cancel., send: {message: OrderCancelRequest}, expect: cancelled}")
    desk.send("OrderCancelRequest", OrderID="O1")
    desk.report("Canceled", OrderID="O2")
    assert "ids" in desk.time_out()


def test_a_failure_sets_the_nearest_message_beside_what_was_expected(bench):
    desk = bench(ORDER + "  expect: {message: ExecutionReport, ExecType: Trade, LastPx: 9.5}")
    desk.send()
    desk.report("Trade", LastPx="9.60")
    desk.report("New", ClOrdID="C9", OrderID="O9")
    desk.time_out()
    result = desk.judge.results[0]
    assert result.nearest == 3
    assert [(d.field, d.expected, d.received, d.matches) for d in result.differences] == [
        ("ExecType", "Trade", "Trade", True),
        ("LastPx", "9.5", "9.60", False),
    ]


def test_a_refusal_fails_the_step_at_once_with_its_reason(bench):
    desk = bench(ORDER + "  expect: rests")
    desk.send()
    desk.report("Rejected", ClOrdID="C9", OrderID="O9", Text="Someone else's")
    assert desk.judge.verdict is None
    desk.report("Rejected", Text="Price is off the tick")
    assert desk.judge.verdict == "failed"
    assert "Price is off the tick" in desk.judge.reason


def test_what_went_out_must_have_the_defining_fields(bench):
    desk = bench(ORDER + "  expect: rests")
    desk.send(OrdType="Limit")
    assert desk.judge.verdict == "failed"
    assert "OrdType: Limit, not Stop" in desk.judge.reason


def test_watching_waits_for_a_message_with_the_defining_fields(bench):
    desk = bench(ORDER + "  expect: rests", PassiveJudge)
    desk.message("out", "NewOrderSingle", ClOrdID="C1", OrdType="Limit")
    desk.report("New")
    assert desk.judge.verdict is None
    desk.message("out", "NewOrderSingle", ClOrdID="C2", OrdType="Stop")
    desk.report("New", ClOrdID="C2", OrderID="O2")
    assert desk.judge.verdict == "passed"


@pytest.mark.parametrize(
    ("expect", "verdict"),
    [
        ("[rests, cancelled]", None),
        ("{all: [rests, cancelled]}", "passed"),
        ("{one_of: [trades, rests]}", "passed"),
    ],
)
def test_only_a_sequence_minds_the_order(bench, expect, verdict):
    desk = bench(f"{ORDER}  expect: {expect}")
    desk.send()
    desk.report("Canceled")
    desk.report("New")
    assert desk.judge.verdict == verdict


@pytest.mark.parametrize(("noisy", "verdict"), [(True, "failed"), (False, "passed")])
def test_silence(bench, noisy, verdict):
    desk = bench(ORDER + "  expect: {silence: 5}")
    desk.send()
    desk.message("in", "Heartbeat")
    desk.judge.advance(4.9)
    assert desk.judge.verdict is None
    if noisy:
        desk.report("New")
    desk.judge.advance(5.0)
    assert desk.judge.verdict == verdict


def test_a_lost_line_is_no_silence(bench):
    desk = bench(ORDER + "  expect: {silence: 5}")
    desk.send()
    desk.event(LINE, state="closed", by="venue", orderly=False, reason="the other side reset the line")
    assert "the other side reset the line" in desk.judge.reason


@pytest.mark.parametrize(("tie", "verdict"), [("for: order", "passed"), ("for: any", None)])
def test_the_staff_may_be_early_only_about_the_cases_own_order(bench, tie, verdict):
    staff = f"- {{do: Staff., say: Please., exchange: cancel_order, expect: {{pattern: cancelled, {tie}}}}}"
    desk = bench(f"{ORDER}  expect: {{silence: 1, refused: true}}\n{staff}")
    desk.send()
    desk.report("Canceled")
    desk.judge.advance(1.0)
    assert (desk.judge.index > 0, desk.judge.verdict) == (True, verdict)


def test_the_testers_word_is_marked_as_such(bench):
    desk = bench("- {do: Staff., say: Please., exchange: halt}")
    assert desk.judge.verdict is None
    desk.event(DONE, index=0, by_tester=True)
    assert desk.judge.verdict == "passed"
    assert desk.judge.results[0].confirmed


def test_a_case_with_no_step_that_applies_does_not_pass(bench):
    assert bench(ORDER + "  when: $has('drop_copy')").judge.verdict == "blocked"


FILLS = ORDER + "  expect: {message: ExecutionReport, ExecType: Trade, %s}"


@pytest.mark.parametrize(
    ("sizes", "verdict"),
    [
        (["100"], "passed"),
        (["40", "60"], "passed"),
        (["99.9", "0.1"], "passed"),
        (["40"], None),
        (["40", "70"], "failed"),
    ],
)
def test_fills_add_up_to_a_total(bench, sizes, verdict):
    desk = bench(FILLS % "total: {LastQty: 100}")
    desk.send()
    for size in sizes:
        desk.report("Trade", LastQty=size)
    assert desk.judge.verdict == verdict
    if verdict is None:
        assert "1 came (total LastQty: 40, not 100)" in desk.time_out()
    assert len(desk.judge.results[0].evidence) == 1 + len(sizes)


def test_a_series_ends_with_its_last_message(bench):
    desk = bench(FILLS % "last: {OrdStatus: Filled}")
    desk.send()
    desk.report("Trade", OrdStatus="PartiallyFilled")
    assert desk.judge.verdict is None
    desk.report("Trade", OrdStatus="Filled")
    assert desk.judge.results[0].evidence == [2, 3, 4]


@pytest.mark.parametrize(
    ("fields", "verdict"), [({}, "passed"), ({"Text": "TOO late"}, "passed"), ({"Text": "x"}, None)]
)
def test_an_optional_field_may_be_absent_but_not_wrong(bench, fields, verdict):
    desk = bench(ORDER + "  expect: {message: ExecutionReport, Text: {optional: {contains: too LATE}}}")
    desk.send()
    desk.report("New", **fields)
    assert desk.judge.verdict == verdict


def test_a_refused_message_never_counts_and_the_step_says_why(bench):
    desk = bench(ORDER + "  expect: rests")
    desk.send()
    desk.report("New", admission=refused("SenderCompID (49) is OTHER, not B"))
    desk.event(LINE, state="closed", by="firm", orderly=True, reason="logged out")
    assert desk.judge.verdict == "failed"
    assert "does not count: SenderCompID (49) is OTHER, not B" in desk.judge.reason
    assert "OrderID" not in desk.judge.namespace.refs["order"].values


@pytest.mark.parametrize("closes", [True, False])
def test_a_held_message_counts_when_its_gap_closes(bench, closes):
    desk = bench(ORDER + "  expect: rests")
    desk.send()
    early = desk.report("New", admission=held("number 4 came where 3 was due"))
    assert desk.judge.verdict is None
    if closes:
        desk.judge.take([replace(early, admission=early.admission.on_release())])
        assert (desk.judge.verdict, desk.judge.results[0].evidence) == ("passed", [2, 3])
    else:
        assert "held until a gap closes (number 4 came where 3 was due)" in desk.time_out()


@pytest.mark.parametrize(("contradiction", "verdict"), [(True, "failed"), (False, "passed")])
def test_a_contradiction_fails_the_step_that_rests_on_it(bench, contradiction, verdict):
    desk = bench(ORDER + "  expect: rests")
    desk.send()
    finding = Finding("Wrong echo", "venue", "Side is Sell, but Buy was sent.", contradiction=contradiction)
    desk.report("New", findings=(finding,))
    assert (desk.judge.verdict, desk.judge.reason) == (
        verdict,
        f"Step 1: {finding.text}" * contradiction or None,
    )


def test_a_pending_acknowledgement_breaks_no_silence(bench):
    desk = bench(ORDER + "  expect: {silence: 5}")
    desk.send()
    desk.report("A")
    desk.judge.advance(5.0)
    assert desk.judge.verdict == "passed"


@pytest.mark.parametrize(
    ("key", "verdict"), [("setup", "blocked"), ("precondition", "blocked"), ("when", "failed")]
)
def test_a_set_up_that_cannot_be_had_blocks(bench, key, verdict):
    desk = bench(f"{ORDER}  {key}: 'True'\n  expect: rests")
    desk.send()
    desk.report("Rejected", Text="Market is closed")
    assert desk.judge.verdict == verdict
    assert "Market is closed" in desk.judge.reason


def test_a_tester_reads_no_name_or_pattern_of_the_checklists(bench):
    steps = "".join(ORDER.replace("as: order", f"as: {name}") for name in ("whole", "part"))
    wanted = "{message: ExecutionReport, for: part, Text: {matches: '^a.*b'}, Price: $whole.Price}"
    desk = bench(f"{steps}- {{do: Wait., expect: {wanted}}}")
    assert desk.judge.describe()[2].expected == (
        "ExecutionReport for the order of step 2, Text in the expected form, Price as in the order of step 1"
    )


@pytest.mark.parametrize(("prices", "moved_to"), [(["8"], Decimal("7.5")), (["9"], None), (["9", "8"], None)])
def test_only_a_first_fill_at_better_than_the_limit_is_not_the_staffs(bench, prices, moved_to):
    staff = "- {do: Staff., say: Please., exchange: halt}\n"
    desk = bench(f"{ORDER}  resting: main\n  expect: rests\n{staff}{staff}")
    desk.send(Side="Buy", Price=9, OrderQty=100)
    desk.report("New")
    desk.event(DONE, index=1, by_tester=True)
    for price in prices:
        desk.report("Trade", LastQty=10, LastPx=price)
    assert (desk.judge.interference and desk.judge.interference.reference) == moved_to


@pytest.mark.parametrize(("by_tester", "verdict"), [(True, "passed"), (False, "blocked")])
def test_real_staff_may_fill_before_the_tester_says_that_they_were_asked(bench, by_tester, verdict):
    staff = "- {do: Staff., say: Please., exchange: halt, expect: {pattern: trades, for: order, count: 2}}"
    desk = bench(f"{ORDER}  resting: main\n  expect: rests\n{staff}")
    desk.send(Side="Buy", Price=9, OrderQty=100)
    desk.report("New")
    desk.report("Trade", LastQty=10, LastPx=9)
    desk.event(STEP, index=1, by_tester=by_tester)
    desk.report("Trade", LastQty=10, LastPx=9)
    assert desk.judge.verdict == verdict


def test_a_refusal_that_ended_the_session_is_told_once(bench):
    desk = bench(ORDER + "  expect: rests")
    desk.send()
    desk.report("New", admission=refused("SenderCompID (49) is OTHER"))
    desk.event(LINE, state="closed", by="firm", reason="We refused it: SenderCompID (49) is OTHER.")
    assert desk.judge.reason.count("SenderCompID") == 1
