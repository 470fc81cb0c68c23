"""A spreadsheet becomes a checklist, is run, and gets its results back."""

import csv
from contextlib import asynccontextmanager

import openpyxl
import pytest

from checklists.api.desk import open_desk, simulated
from checklists.catalog import load_checklist
from checklists.composer import manual_send
from checklists.composer.prefill import Prefiller
from checklists.profile.model import profile_from
from checklists.script.automate import automate, can_automate
from checklists.script.importer import import_script
from checklists.script.results import write_results
from checklists.script.rows import ScriptCase, ScriptRow
from checklists.script.steps import StepWriter
from protocols.dialect import load_dialect
from protocols.dictionary.counterparty import dictionary_override
from protocols.errors import BadInputError
from tests.support.attending import reach_the_tester
from tests.support.runs import failures
from tests.support.virtual import clock, until, virtual
from tui.cli.dispatch import main

AUTOMATIC = ["1.1", "2.1", "2.2", "2.3", "2.4", "4.1"]


@asynccontextmanager
async def imported_desk(script, name="Acme script.xlsx", **options):
    base = load_checklist("fix44")
    async with simulated(base, clock=clock, seed=1) as data:
        path = script(name, data["instruments"]["main"])
        checklist = import_script(path, base).checklist
        async with open_desk(checklist, profile_from(data, checklist), clock=clock, **options) as desk:
            yield desk, path


async def enter_and_cancel(desk):
    prefiller = Prefiller(desk)
    await manual_send.send(desk, prefiller.form(prefiller.offered()[0]))
    await until(lambda: desk.recorder.blotter.live_rows())
    await manual_send.send(desk, prefiller.cancellation(desk.recorder.blotter.live_rows()[0]))
    await until(lambda: not desk.recorder.blotter.live_rows())


def test_both_kinds_of_file_give_the_same_cases(script):
    base = load_checklist("fix44")
    book = import_script(script(), base)
    text = import_script(script("acme.csv"), base)
    assert book.checklist.cases == text.checklist.cases
    assert book.by_hand == ["2.5", "3.1", "3.2"]
    cases = {case.id: case for case in book.checklist.cases}
    placed = [(case.block, case.mandatory) for case in cases.values()]
    assert placed[:3] == [("Session", True), ("Orders", True), ("Orders", False)]
    assert (cases["2.3"].continues, len(cases["2.4"].steps), cases["3.1"].title) == ("2.2", 2, "Größe")


@virtual
async def test_spelt_out_rows_run_twice_and_alone(script):
    async with imported_desk(script, attended=False) as (desk, _):
        results = [await desk.run_case(case_id) for case_id in (*AUTOMATIC, *AUTOMATIC, "2.3")]
        assert failures(results) == {}
        assert not any(step.confirmed for result in results for step in result.steps)
        assert "A person must confirm" in (await desk.run_case("3.1")).reason


@virtual
async def test_a_prose_row_is_the_testers_word_with_evidence_and_can_then_run(script):
    async with imported_desk(script) as (desk, _):
        attempt = await reach_the_tester(desk, "3.1")
        assert not can_automate(desk, "3.1")
        await enter_and_cancel(desk)
        desk.confirm(True)
        await desk.settled()
        step = attempt.results[-1]
        assert (attempt.judge.verdict, step.confirmed) == ("passed", True)
        assert [desk.recorder.journal.event(n).message.type for n in step.evidence] == ["D", "8", "F", "8"]
        others = [case for case in load_checklist("acme-script").cases if case.id != "3.1"]
        automate(desk, "3.1")
        again = await desk.run_case("3.1")
        assert (again.verdict, [step.kind for step in again.steps]) == ("passed", ["send", "send"])
        assert [case for case in load_checklist("acme-script").cases if case.id != "3.1"] == others


@virtual
async def test_spelt_out_replies_to_a_prose_action_are_judged_on_the_wire(script):
    async with imported_desk(script) as (desk, _):
        await reach_the_tester(desk, "3.2")
        desk.confirm(True)
        await desk.settled()
        assert desk.attempt.judge.verdict == "failed"
        await reach_the_tester(desk, "3.2")
        await enter_and_cancel(desk)
        desk.confirm(True)
        await desk.settled()
        assert desk.attempt.judge.verdict == "passed"


@pytest.mark.parametrize("name", ["acme.xlsx", "acme.csv"])
@virtual
async def test_results_go_into_a_copy(script, name):
    async with imported_desk(script, name, attended=False) as (desk, path):
        await desk.run_case("2.1")
        desk.skip("2.2", "=HYPERLINK(1)")
        before, copy = path.read_bytes(), path.with_stem("copy")
        assert write_results(path, [desk.recorder.journal], copy) == 2
        with pytest.raises(BadInputError, match="into a copy"):
            write_results(path, [desk.recorder.journal], path)
    assert path.read_bytes() == before
    if name.endswith("xlsx"):
        cells = list(openpyxl.load_workbook(copy)["Tests"].iter_rows())
        assert not [cell for row in cells for cell in row if cell.data_type == "f"]
        rows = [[cell.value or "" for cell in row] for row in cells]
    else:
        rows = list(csv.reader(copy.read_text("utf-8-sig").splitlines(), delimiter=";"))
        assert rows[7][6] == "'=HYPERLINK(1)"
    assert rows[2][5:] == ["Pass/Fail", "Comments", "Tested (UTC)"]
    assert [row[5] for row in rows[6:9]] == ["Passed (rehearsal)", "Skipped (rehearsal)", "Not run"]
    assert "OrderID=" in rows[6][6]


def test_the_command_keeps_an_earlier_import(script, capsys):
    path = str(script())
    assert main(["script", "import", path]) == 0
    assert "9 cases, 6 of them automatic" in capsys.readouterr().out
    assert main(["script", "import", path]) == 2
    assert "exists already" in capsys.readouterr().err
    assert main(["script", "import", path, "--replace"]) == 0


def test_groups_are_gathered_and_no_password_is_written(script):
    rows = [
        ["Action", "Expected"],
        ["35=A|553=me|554=hunter2", ""],
        ["35=D|453=2|448=A|452=1|448=B|452=3|54=2|40=1", "150=0"],
    ]
    imported = import_script(script("s.csv", rows=rows), load_checklist("fix44"))
    fields = imported.checklist.cases[1].steps[0].send.fields
    role_3 = load_dialect("standard.fix44").dictionary.shown("PartyRole", "3")
    assert fields["NoPartyIDs"] == [
        {"PartyID": "A", "PartyRole": "ExecutingFirm"},
        {"PartyID": "B", "PartyRole": role_3},
    ]
    assert fields["Price"] == ""
    assert "hunter2" not in imported.path.read_text("utf-8")


def test_a_required_field_of_the_counterpartys_own_is_left_to_the_profile(script, tmp_path):
    (xml := tmp_path / "venue.xml").write_text(
        '<fix major="4" minor="4"><messages><message name="Order" msgtype="D"><field name="Side"/>'
        '<field name="Flow" required="Y"/></message></messages><fields>'
        '<field number="9001" name="Flow" type="CHAR"><value enum="A"/></field></fields></fix>'
    )
    dictionary = load_dialect("standard.fix44", dictionary_override([xml])).dictionary
    row = ScriptRow(2, "35=D|54=1", "")
    case = StepWriter(load_checklist("fix44"), dictionary).case(ScriptCase("1", "", "", False, None, [row]))
    assert "Buy" in str(case["steps"]) and "Flow" not in str(case["steps"])


def test_a_sheet_with_no_such_columns_is_refused(script):
    with pytest.raises(BadInputError, match="no column for the"):
        import_script(script("s.csv", rows=[["Fruit", "Price"], ["Apple", "1"]]), load_checklist("fix44"))


def test_a_prose_row_about_the_last_order_keeps_it(script):
    rows = [
        ["Action", "Expected"],
        ["35=D 54=1", "150=0"],
        ["Acme fills the order.", "39=2"],
        ["Log off.", "OK"],
    ]
    cases = import_script(script("s.csv", rows=rows), load_checklist("fix44")).checklist.cases
    assert [case.continues for case in cases] == ["", "R2", ""]
