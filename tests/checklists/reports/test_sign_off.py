import io
import json

import pytest

from checklists.catalog import load_checklist
from checklists.journal.store import Journal
from checklists.preflight.agenda import agenda
from checklists.records import FINISHED, PREREQUISITE, CaseInfo, SignOffRules
from checklists.reports import FORMATS, write_report
from checklists.reports.signoff import sign_off
from checklists.reports.view import RunView
from checklists.runner.lint import check_checklist
from protocols.errors import BadInputError
from protocols.events import LINE, NOTICE
from tests.support.runs import CHECKLISTS, rehearsal, whole_run
from tests.support.venue import log_on, real_venue
from tests.support.virtual import virtual

HOUR = 3600
ROUTER = {"mode": "watch", "software_name": "Router", "software_version": "1.0"}


def signed(*runs):
    [signing] = sign_off([RunView(run.journal) for run in runs])
    return signing


def report(journal, format):
    write_report([journal], format, out := io.StringIO())
    return out.getvalue()


def passing(run, cases="ABC"):
    for case in cases:
        run.attempt(case, "passed")
    run.add(FINISHED)
    return run


@virtual
async def test_one_case_of_a_checklist_leaves_the_rest_open():
    async with real_venue("lse-fix") as venue, venue.desk(cases=[venue.checklist.case("MIT-117")]) as desk:
        await desk.run_case("MIT-117")
        data = json.loads(report(desk.recorder.journal, "json"))
    [signing] = data["sign_off"]
    assert [case["id"] for case in data["cases"]] == ["MIT-117"]
    assert (signing["passed"], signing["total"], len(signing["open"])) == (1, 55, 54)
    assert any(case["mandatory"] for case in signing["open"])
    assert data["cases"][0]["instruments"] == [str(venue.data["instruments"]["main"]["id"])]


@pytest.mark.parametrize("forgotten", [(), ("environment",)])
@virtual
async def test_our_simulator_is_named_although_the_profile_hides_it(forgotten):
    async with real_venue("lse-native") as venue:
        venue.data = {key: value for key, value in venue.data.items() if key not in forgotten}
        async with venue.desk() as desk:
            assert json.loads(report(desk.recorder.journal, "json"))["rehearsal"]
            assert "REHEARSAL" in report(desk.recorder.journal, "html")


@virtual
async def test_a_tunnel_to_another_venue_is_no_rehearsal():
    async with real_venue("lse-native") as venue:
        venue.data["environment"] = "CDS"
        for table in venue.data["gateways"].values():
            table |= {key: "ACME01" for key in ("username", "sender_comp_id") if key in table}
        async with venue.desk() as desk:
            assert not desk.recorder.journal.header.simulated


def test_two_versions_are_not_merged(new_run):
    first = passing(new_run(**ROUTER), "AB")
    same = passing(new_run(**ROUTER), "C")
    assert signed(first, same).signed_off
    signing = signed(first, passing(new_run(**ROUTER | {"software_version": "2.0"}), "C"))
    assert [(one.case.info.id, one.why) for one in signing.open] == [
        (case, "Only run with Router 1.0 (passed there).") for case in "AB"
    ]
    assert not signing.signed_off


@pytest.mark.parametrize(
    "names", [{"software_name": ""}, {"software_version": ""}, {"software_name": "certdesk"}]
)
def test_software_needs_a_name_and_a_version_where_the_guide_says_so(new_run, names):
    assert signed(passing(new_run(**ROUTER | names))).signed_off
    signing = signed(passing(new_run(**ROUTER | names, sign_off=SignOffRules(named_software=True))))
    assert not signing.signed_off and "name and a version" in signing.obstacles[0]


@pytest.mark.parametrize("format", ["html", "md", "junit", "csv"])
def test_what_certdesk_sent_is_not_the_firms_software(new_run, format):
    rules = SignOffRules(declaration="Our application conforms.")
    at_desk = report(passing(new_run(**ROUTER | {"mode": "desk"}, sign_off=rules)).journal, format)
    assert "Router 1.0 was not tested" in at_desk and "conforms" not in at_desk
    watched = report(passing(new_run(**ROUTER, sign_off=rules)).journal, format)
    assert "not tested" not in watched and (format in ("junit", "csv") or "conforms" in watched)


@pytest.mark.parametrize(
    ("tried_on_the_day", "hours_later", "accepted"),
    [(False, 2, True), (False, 20, False), (True, 20, True), (True, 25, False)],
)
def test_one_day_with_retests_within_24_hours(new_run, tried_on_the_day, hours_later, accepted):
    run = passing(new_run(sign_off=SignOffRules(single_day=True, retest_hours=24)), "AB")  # at 08:00
    if tried_on_the_day:
        run.attempt("C", "failed")
    run.now += hours_later * HOUR
    assert signed(passing(run, "C")).signed_off is accepted


def test_doing_it_all_again_on_one_later_day_is_accepted(new_run):
    run = passing(new_run(sign_off=SignOffRules(single_day=True)), "AB")
    run.now += 100 * HOUR
    assert signed(passing(run)).signed_off


@pytest.mark.parametrize("strict", [False, True])
def test_a_lost_connection_fails_burgundys_kind_of_test_for_good(new_run, strict):
    run = new_run(sign_off=SignOffRules(unbroken_connection=strict))
    run.add(LINE, "trading", state="up")
    run.begin("A")
    run.add(LINE, "trading", state="closed", by="venue", orderly=False)
    run.end("failed")
    run.add(LINE, "trading", state="up")
    passing(run).add(LINE, "trading", state="closed", by="firm", orderly=True)
    signing = signed(run)
    assert [found.cause for found in signing.latest.disconnects] == ["unexpected", "end"]
    assert (signing.open, signing.signed_off, signing.clean) == ([], not strict, True)


@pytest.mark.parametrize("checklist", ["lse-fix", "meff-binary", "smartpool", "burgundy"])
def test_a_day_that_goes_to_plan_has_no_unexpected_disconnect_and_verifies(checklist):
    with Journal.open(whole_run(checklist).path) as journal:
        run = RunView(journal)
        assert {found.cause for found in run.disconnects} - {"end"} == {"asked"}
        assert (run.verification.state, run.verification.judged_again) == ("intact", len(run.cases))


@virtual
async def test_a_logout_in_mid_test_is_unexpected():
    async with real_venue("lse-fix") as venue, venue.desk() as desk:
        await log_on(desk)
        desk.connections["trading"].logout()
        await desk.connections["trading"].settled()
        await desk.run_case("MIT-117")
        assert [found.cause for found in RunView(desk.recorder.journal).disconnects] == ["unexpected"]


@pytest.mark.parametrize(("reason", "still_open"), [("No time.", ["B"]), ("Out of scope: Do you? No.", [])])
def test_a_case_that_is_mandatory_only_in_scope(new_run, reason, still_open):
    run = passing(new_run(sign_off=SignOffRules(mandatory_in_scope=["B"])), "AC").skip("B", reason)
    assert [one.case.info.id for one in signed(run).open] == still_open


def test_the_profiles_scope_covers_the_cases_that_a_run_did_not_take(new_run):
    others = [CaseInfo(id=name, title="") for name in "DE"]
    signing = signed(passing(new_run(other_cases=others, left_out={"D": "Out of scope: no quotes."})))
    assert signing.tally == "3 of 5 passed, 1 left out and 1 still open"


@pytest.mark.parametrize("format", FORMATS)
def test_traffic_that_was_cut_short_is_said_to_be(new_run, format):
    whole, unfinished, lossy = passing(new_run(**ROUTER)), new_run(**ROUTER), passing(new_run(**ROUTER))
    lossy.add(NOTICE, text="The disk was full.", incomplete=True)
    assert "cut short" not in report(whole.journal, format)
    assert "cut short" in report(unfinished.journal, format)
    assert "The disk was full." in report(lossy.journal, format)
    assert not signed(lossy).signed_off


def test_ticks_are_reported_and_bar_nothing(new_run):
    rules = SignOffRules(
        prerequisites={"notice": "Give notice.", "ids": "Get ids."}, confirmations={"A": "Halts."}
    )
    run = passing(new_run(sign_off=rules))
    for name, done in (("notice", True), ("ids", True), ("ids", False), ("A", True)):
        run.add(PREREQUISITE, id=name, done=done)
    text = report(run.journal, "md")
    for row in ("| Give notice. | ticked 2027", "| Get ids. | not ticked |", "| A | Halts. | confirmed 2027"):
        assert row in text
    assert signed(run).signed_off


def test_the_agenda_has_the_prerequisites_and_what_is_left_out():
    checklist = load_checklist("lse-fix")
    text = agenda(checklist, None, [], {"MIT-124": "We cancel no trades.", "MIT-131": "We do not quote."})
    assert text.count("[ ] ") == len(checklist.sign_off.prerequisites) > 0
    assert "  - MIT-124 (mandatory)\n    We cancel no trades.\n  - MIT-131" in text


def test_the_built_in_checklists_hold_their_guides_rules():
    checklists = {name: load_checklist(name) for name in CHECKLISTS}
    rules = {name: checklist.sign_off for name, checklist in checklists.items()}
    for checklist in checklists.values():
        check_checklist(checklist, {})
        assert checklist.sign_off.prerequisites
    for lse in (rules[name] for name in ("lse-fix", "lse-native", "lse-gtp")):
        assert (lse.named_software, lse.single_day, lse.retest_hours) == (True, True, 24)
    assert [name for name, one in rules.items() if one.unbroken_connection] == ["burgundy"]
    assert rules["meff-fix"].requires(checklists["meff-fix"].case("ZQTE07").info, out_of_scope=False)
    assert rules["euronext-warrants"].confirmations


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ({"mandatory_in_scope": ["MIT-40"]}, "no case MIT-40. Did you mean"),
        ({"confirmations": {"X": "Halts."}}, "confirmations: there is no case X"),
        ({"timezone": "London"}, "such as Europe/London"),
    ],
)
def test_a_mistake_in_the_rules_is_named(rules, cause):
    with pytest.raises(BadInputError, match=cause):
        check_checklist(load_checklist("lse-gtp").model_copy(update={"sign_off": SignOffRules(**rules)}), {})


@virtual
async def test_an_attempt_that_is_open_at_quitting_keeps_its_steps():
    async with rehearsal("lse-fix", attended=True) as desk:
        attempt, path = await desk.begin("MIT-117"), desk.recorder.journal.path
        while attempt.index < len(attempt.results) - 1:
            await desk.fire()
            await desk.settled()
    with Journal.open(path) as journal:
        [case] = [case for case in json.loads(report(journal, "json"))["cases"] if case["id"] == "MIT-117"]
    *done, last = (step["status"] for step in case["steps"])
    assert (case["verdict"], set(done)) == ("not-run", {"passed"}) and last != "passed"
    assert "OrderID" in case["recorded"]


def test_a_variant_may_drop_a_case_that_the_rules_name(tmp_path):
    (path := tmp_path / "ours.yaml").write_text(
        "id: ours\ntitle: Ours\nvariant_of: lse-gtp\nwithout: [MIT-400]\n"
    )
    check_checklist(checklist := load_checklist(str(path)), {})
    assert (checklist.sign_off.mandatory_in_scope, checklist.sign_off.single_day) == ([], True)
