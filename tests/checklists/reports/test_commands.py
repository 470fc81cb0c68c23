import json

import pytest

from checklists.records import OVERRULE
from tui.cli.dispatch import main


@pytest.fixture
def as_json(capsys):
    def command(*arguments):
        status = main(arguments)
        return status, json.loads(capsys.readouterr().out)

    return command


def still_open(as_json, *runs):
    status, data = as_json("report", *(run.id for run in runs), "--format", "json")
    return status, {item["id"]: item["verdict"] for signing in data["sign_off"] for item in signing["open"]}


def test_the_latest_verdict_decides_in_whatever_order_runs_are_named(new_run, as_json):
    first = new_run().attempt("A", "failed").attempt("B", "passed").attempt("C", "passed")
    second = new_run().attempt("A", "passed").attempt("B", "failed").skip("C", "Done last week.")
    assert still_open(as_json, first, second) == still_open(as_json, second, first) == (1, {"B": "failed"})
    second.add(OVERRULE, case="B", verdict="passed", reason="Accepted.")
    assert still_open(as_json, first, second) == (0, {})


def test_a_rehearsal_closes_nothing_that_the_real_venue_left_open(new_run, as_json):
    real = new_run().attempt("A", "failed").attempt("C", "passed")
    rehearsal = new_run(rehearsal=True).attempt("A", "passed").attempt("B", "passed").attempt("C", "failed")
    assert still_open(as_json, real, rehearsal) == (1, {"A": "failed", "B": "not-run"})


def test_a_skipped_case_stays_open_only_if_mandatory(new_run, as_json):
    run = new_run().skip("A", "No time.").skip("B", "No quotes.").attempt("C", "passed")
    assert still_open(as_json, run) == (0, {"A": "skipped"})


def test_each_checklist_is_signed_off_by_itself(new_run, as_json):
    runs = new_run().attempt("A", "passed"), new_run(checklist="lse-native").attempt("A", "failed")
    _, data = as_json("report", runs[0].id, "last", runs[1].id, "--format", "json")
    assert [run["run"] for run in data["runs"]] == [run.id for run in runs]
    passed = {signing["checklist"]: signing["passed"] for signing in data["sign_off"]}
    assert passed == {"lse-fix": 1, "lse-native": 0}


def test_the_files_name_chooses_the_format(new_run, tmp_path, capsys):
    new_run().attempt("A", "passed")
    assert main(["report", "last", "--output", str(tmp_path / "day.HTML")]) == 0
    assert (tmp_path / "day.HTML").read_text("utf-8").startswith("<!DOCTYPE html>")
    assert main(["report", "last"]) == 0
    assert capsys.readouterr().out.startswith("# Certification report: LSE FIX")


def test_bad_input_gets_one_message(new_run, capsys):
    first, other = new_run(), new_run(checklist="lse-native")
    for arguments, cause in (
        (["report", "last", "--format", "htm"], "Did you mean html?"),
        (["report", "nonsense"], "There is no run nonsense"),
        (["compare", first.id, other.id], "different checklists"),
    ):
        assert main(arguments) == 2
        printed = capsys.readouterr()
        assert cause in printed.err
        assert (printed.out, printed.err.count("\n")) == ("", 1)


def test_compare_shows_verdicts_and_what_differs_on_the_wire(new_run, as_json, capsys):
    first = new_run().attempt("A", "passed").attempt("B", "failed").attempt("C", "passed")
    second = new_run().attempt("A", "failed", "Refused.", reply=b"35=8|11=C2|37=O8|150=8|58=No|")
    second.attempt("B", "passed").attempt("C", "passed", reply=b"35=8|11=C3|37=O9|150=0|").attempt(
        "D", "passed"
    )
    status, data = as_json("compare", first.id, second.id, "--json")
    assert (status, [case["change"] for case in data["cases"]]) == (1, ["worse", "better", "same", "added"])
    worse, _, same, _ = data["cases"]
    assert worse["only_first"] == ["in ExecutionReport: ExecType=New"]
    assert worse["only_second"] == ["in ExecutionReport: ExecType=Rejected, Text"]
    assert same["only_first"] == same["only_second"] == []
    main(["compare", first.id, second.id])
    assert "A     passed   failed   worse    Case A\n        second: Refused." in capsys.readouterr().out
