import base64
import csv
import io
import json
import re
import tracemalloc
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest
from markdown_it import MarkdownIt

from checklists.journal import store as journal_module
from checklists.records import NOTE, OVERRULE, CaseInfo, Difference, StepResult
from checklists.reports import FORMATS, save_report, write_report
from checklists.reports.view import MESSAGES_SHOWN
from protocols.errors import BadInputError
from protocols.events import LINE

HOSTILE = "=1+1 <script>x</script> **b** _i_ [l](http://x) `c` | &amp; ]]> \x1b[31m\x00\uffff\n# h\n```"


def report(run, format):
    out = io.StringIO()
    write_report([run.journal], format, out)
    return out.getvalue()


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)

    def handle_data(self, data):
        self.text += data


def page(run, format):
    text = report(run, format)
    return Page(text if format == "html" else MarkdownIt("commonmark").enable("table").render(text))


@pytest.fixture
def day(new_run):
    names = {"software_name": "Router", "software_version": "4.2.1", "counterparty": "Venue CDS"}
    run = new_run(rehearsal=True, pace=0.02, caveat="The guide is old.", profile="/private/p.toml", **names)
    run.attempt("B", "failed", "First try went wrong.")
    heard = StepResult(text="The screen shows it.", kind="confirm", status="passed", confirmed=True)
    run.attempt("B", "passed", reply=b"35=8|11=C1|37=ORD7|548=X1|", more_steps=[heard])
    run.add(NOTE, case="B", text="Staff were slow.")
    run.add(LINE, "trading", state="closed", by="venue", orderly=False, reason="reset by peer")
    run.skip("A", "We send no such orders.")
    run.attempt("C", "failed", "ExecType differs.")
    run.add(OVERRULE, case="C", verdict="passed", reason="Accepted by phone.")
    return run


@pytest.mark.parametrize("format", FORMATS)
def test_every_format_tells_the_whole_day(day, format):
    text = report(day, format)
    for fact in (
        *("Router", "4.2.1", "Venue CDS", "2027-01-15", "0.02", "The guide is old.", "ORD7"),
        *("The screen shows it.", "Staff were slow.", "reset by peer"),
        *("We send no such orders.", "Accepted by phone.", "judged failed"),
    ):
        assert fact in text
    listed, in_prose = "ExecutionReport on trading (CrossID)", "On trading: ExecutionReport (CrossID)."
    assert (listed if format in ("json", "csv") else in_prose) in text
    assert "rehearsal" in text.lower()
    assert "/private" not in text
    assert format == "csv" or "First try went wrong." in text


@pytest.mark.parametrize("format", ["html", "md", "junit"])
def test_only_a_rehearsal_or_a_confirmation_is_marked_as_one(new_run, day, format):
    plain = report(new_run().attempt("A", "passed"), format).lower()
    for mark in ("rehearsal", "confirmed by a person", "provisional"):
        assert mark in report(day, format).lower()
        assert mark not in plain


def test_json_has_the_contracts_shape_and_only_the_latest_attempt(day):
    data = json.loads(report(day, "json"))
    assert (data["run"], data["checklist"], data["rehearsal"]) == (day.id, "lse-fix", True)
    skipped, retried, overruled = data["cases"]
    assert (skipped["verdict"], skipped["messages"], skipped["attempts"]) == ("skipped", [], [])
    assert (retried["verdict"], retried["reason"], retried["basis"]) == ("passed", None, "wire and person")
    assert [attempt["verdict"] for attempt in retried["attempts"]] == ["failed", "passed"]
    assert (overruled["verdict"], overruled["judged"]) == ("passed", "failed")
    order, reply = retried["messages"]
    told = [order[key] for key in ("gateway", "direction", "type", "name")]
    assert told == ["trading", "out", "D", "NewOrderSingle"]
    assert order["fields"]["Price"] == "9.50"
    assert b"\x01548=X1\x01" in base64.b64decode(reply["raw"])


def test_junit_counts_each_verdict_and_names_the_field_that_differed(new_run):
    differs = Difference(field="ExecType", expected="New", received="Rejected", matches=False)
    step = StepResult(text="Wait.", kind="wait", status="failed", differences=[differs])
    run = new_run().attempt("A", "failed", "Wrong.", more_steps=[step]).attempt("B", "blocked", "No staff.")
    suite = ElementTree.fromstring(report(run, "junit")).find("testsuite")
    assert [suite.get(key) for key in ("tests", "failures", "errors", "skipped")] == ["3", "1", "1", "1"]
    assert suite.find("testcase/failure").text == "ExecType: expected New, received Rejected"


def test_preparation_is_numbered_apart_and_is_no_part_of_the_proof(new_run):
    run = new_run()
    run.begin("A")
    staff = StepResult(text="Open it.", kind="exchange", status="passed", preparation=True, confirmed=True)
    own = StepResult(text="Order.", kind="send", status="passed", evidence=[run.wire("in", b"35=8|")])
    run.end("passed", steps=[staff, own])
    assert re.search(r"\| P1 \| Open it.*\n\| 1 \| Order", report(run, "md"))
    assert json.loads(report(run, "json"))["cases"][0]["basis"] == "wire"


def told_with(new_run, text):
    run = new_run(firm=text, title=text, caveat=text, cases=[CaseInfo(id="A", title=text, block=text)])
    step = StepResult(text=text, kind="wait", status="failed", expected=text, recorded={text: text})
    wire_text = text.replace("|", "").encode(errors="replace") + b"\xff\xfe"
    run.attempt("A", "failed", text, reply=b"35=3|58=" + wire_text + b"|", more_steps=[step])
    run.add(NOTE, case="A", text=text + "\udcff")
    run.add(LINE, "trading", state="closed", reason=text)
    return run


@pytest.mark.parametrize("format", ["html", "md"])
def test_markup_adds_no_element_to_a_page(new_run, format):
    hostile = page(told_with(new_run, HOSTILE), format)
    assert hostile.tags == page(told_with(new_run, "plain"), format).tags
    assert "<script>x</script> **b** _i_ [l](http://x) `c` | &amp; ]]> \\x1b[31m" in hostile.text
    assert "\\xff\\xfe" in hostile.text


@pytest.mark.parametrize("format", FORMATS)
def test_no_control_character_reaches_a_report(new_run, format):
    text = report(told_with(new_run, HOSTILE), format).encode().decode()
    assert not re.search("[\x00-\x09\x0b-\x1f]", text)


def test_hostile_text_stays_text_for_programs(new_run):
    run = told_with(new_run, HOSTILE)
    assert json.loads(report(run, "json"))["cases"][0]["reason"] == HOSTILE
    failure = ElementTree.fromstring(report(run, "junit")).find(".//failure")
    assert failure.get("message").startswith("=1+1 <script>")
    [row] = csv.DictReader(io.StringIO(report(run, "csv")))
    assert row["reason"].startswith("'=1+1")
    assert not any(cell.startswith("=") for cell in row.values())


def long_case(run, messages):
    run.begin("A")
    run.wire("in", *[b"35=j|"] * messages)
    proof = run.wire("in", b"35=8|37=LASTONE|")
    run.end("passed", steps=[StepResult(text="Wait.", kind="wait", status="passed", evidence=[proof])])
    return run


def test_a_long_case_is_cut_short_for_people_but_keeps_its_proof(new_run):
    run = long_case(new_run(), MESSAGES_SHOWN + 50)
    for format in ("html", "md"):
        text = report(run, format)
        assert text.count("|35=j|") == MESSAGES_SHOWN
        assert "37=LASTONE" in text
        assert f"Only the first {MESSAGES_SHOWN} messages" in text
    assert len(json.loads(report(run, "json"))["cases"][0]["messages"]) == MESSAGES_SHOWN + 51


def test_memory_does_not_grow_with_the_messages(new_run, tmp_path, monkeypatch):
    monkeypatch.setattr(journal_module, "_PAGE", 50)
    peaks = []
    for run in (long_case(new_run(), 300), long_case(new_run(), 3000)):
        tracemalloc.start()
        save_report([run.journal], "json", tmp_path / "report.json")
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < peaks[0] * 2


def test_a_failed_save_leaves_the_old_file_and_no_litter(day, tmp_path):
    path = tmp_path / "out" / "report.html"
    path.parent.mkdir()
    path.write_text("old")
    day.journal.close()
    with pytest.raises(BadInputError, match="Cannot read"):
        save_report([day.journal], "html", path)
    assert [found.read_text() for found in path.parent.iterdir()] == ["old"]


def test_a_bad_destination_is_named(day, tmp_path):
    for path, cause in (
        (tmp_path, "it is a folder"),
        (tmp_path / "absent" / "report.md", "there is no folder"),
        (day.journal.path, "the name of a run"),
    ):
        with pytest.raises(BadInputError, match=cause):
            save_report([day.journal], "md", path)
