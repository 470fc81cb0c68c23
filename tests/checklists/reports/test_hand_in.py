import hashlib
import io
import json
import re
import zlib
from base64 import a85decode
from zipfile import ZipFile

import dpkt
import openpyxl
import pytest
import simplefix

from checklists.journal.store import Journal
from checklists.records import BY_HAND, NOTE, SETTING, VERDICT, CaseInfo, Result, SignOffRules, StepResult
from checklists.reports import FORMATS, pdf_fonts, save_report, write_report
from checklists.reports.pcap import export_pcap
from protocols.admission import refused
from protocols.events import FINDING, MESSAGE, Event
from protocols.findings import Finding
from protocols.fix.codec import wrap
from tests.support.runs import whole_run
from tui.cli.dispatch import main

HOSTILE = '=HYPERLINK("x") <font size=90><img src="/etc/passwd"/> &amp; \x00\x1b\uffff\udcff 株 Łódź'


@pytest.fixture(autouse=True)
def standard_fonts(monkeypatch):
    """With these, a PDF's text can be read straight from its pages."""
    monkeypatch.setattr(pdf_fonts, "_FOLDERS", ())
    pdf_fonts.fonts.cache_clear()
    yield
    pdf_fonts.fonts.cache_clear()


def text_of(run, format, folder):
    save_report([run.journal], format, path := folder / f"report.{format}")
    if format == "xlsx":
        return "\n".join(
            str(cell) for sheet in openpyxl.load_workbook(path) for row in sheet.values for cell in row
        )
    if format != "pdf":
        return path.read_text("utf-8")
    streams = re.findall(rb"stream\r?\n(.*?)~>endstream", path.read_bytes(), re.DOTALL)
    pages = b"".join(zlib.decompress(a85decode(stream)) for stream in streams).decode("latin-1")
    return " ".join(" ".join(re.findall(r"\(((?:\\.|[^\\)])*)\) Tj", pages)).split())


@pytest.mark.parametrize("format", ["html", "md", "pdf", "xlsx"])
def test_it_opens_with_who_what_where_and_the_result(new_run, format, tmp_path):
    rules = SignOffRules(form="MIT503", declaration="It conforms.")
    names = {"firm": "Acme", "tester": "The tester", "software_name": "Router", "counterparty": "Venue CDS"}
    run = new_run(mode="watch", sign_off=rules, **names).attempt("B", "passed")
    text = text_of(run, format, tmp_path)
    order = [
        "Acme",
        "The tester",
        "Router",
        "Venue CDS",
        "1 of 3 passed",
        "It conforms.",
        "MIT503",
        "Signature",
    ]
    assert [text.index(fact) for fact in order] == sorted(text.index(fact) for fact in order)
    assert format == "xlsx" or text.index("1 of 3 passed") < text.index("Still open")


@pytest.mark.parametrize("format", [*FORMATS, "pdf", "xlsx"])
def test_what_happened_off_the_script_is_in_every_format(new_run, format, tmp_path):
    run = new_run()
    run.add(SETTING, path="instruments.main.reference", old="100", new="248.5", by="tester")
    run.add(BY_HAND, "trading", action="send", message="NewOrderSingle")
    run.wire("out", b"35=D|11=EXTRA1|54=1|38=100|")
    run.recorder.record(
        [Event(FINDING, run.tick(), "trading", findings=(Finding("Overfill", "venue", "Toomany."),))]
    )
    stray = run.journal.dialects["trading"].codec.decode(wrap("FIXT.1.1", b"35=0\x01"))
    run.recorder.record([Event(MESSAGE, run.tick(), "trading", "out", stray, admission=refused("Wrongid."))])
    text = text_of(run, format, tmp_path)
    for fact in ("248.5", "EXTRA1", "Overfill", "Toomany.", "Wrongid.", run.journal.digest):
        assert fact in text
    assert re.search(r"sent.by.hand", text)
    for side, kind in (("venue", "Overfill"), ("firm", "Refused message")):
        assert re.search(rf"{side}\W{{1,20}}(\w+\W+){{0,3}}{kind}|{kind}\W+(side\W+)?{side}", text)


@pytest.mark.parametrize("ending", ["skipped", "abandoned", "never ended", "after a verdict"])
@pytest.mark.parametrize("format", ["json", "html", "md"])
def test_a_case_that_was_left_part_way_keeps_what_it_did(new_run, format, ending, tmp_path):
    run = new_run()
    if ending == "after a verdict":
        run.attempt("A", "failed")
    run.begin("A")
    done = StepResult(
        text="Got this far.", kind="send", status="passed", evidence=[run.wire("out", b"35=D|11=KEPT|")]
    )
    if ending != "never ended":
        run.end("not-run", steps=[done])
    if ending == "skipped":
        run.add(VERDICT, **Result(case="A", verdict="skipped", reason="No time.").model_dump())
    text = text_of(run, format, tmp_path)
    assert "KEPT" in text
    assert ("Got this far." in text) is (ending != "never ended")


def test_only_a_case_that_uses_a_provisional_layout_says_so(new_run, tmp_path):
    run = new_run().attempt("A", "passed", reply=b"35=8|11=C1|548=X1|").attempt("B", "passed")
    first, second = text_of(run, "md", tmp_path).split("#### ")[1:]
    assert "Provisional layouts" in first and "rovisional" not in second


def test_the_ladder_shows_who_sent_what(new_run, tmp_path):
    html = text_of(new_run().attempt("A", "passed"), "html", tmp_path)
    assert re.findall(r'class="rung"><div class="(\w+)"[^>]*>([^<]+)', html) == [
        ("firm", "New order"),
        ("venue", "Report"),
    ]


def hostile_run(new_run):
    run = new_run(firm=HOSTILE[:-20], cases=[CaseInfo(id="A", title=HOSTILE.replace("\udcff", ""))])
    run.attempt("A", "failed", "-1+1").add(NOTE, case="A", text=HOSTILE + " word" * 20_000)
    return run


def test_text_stays_text_in_a_pdf_however_long(new_run, tmp_path):
    text = text_of(hostile_run(new_run), "pdf", tmp_path).replace(" ", "")
    assert '<fontsize=90><imgsrc="/etc/passwd"/>&amp;' in text
    assert "\\\\u682a" in text


def test_text_stays_text_in_cells(new_run, tmp_path):
    save_report([hostile_run(new_run).journal], "xlsx", tmp_path / "r.xlsx")
    cells = [
        cell
        for sheet in openpyxl.load_workbook(tmp_path / "r.xlsx")
        for row in sheet
        for cell in row
        if cell.value
    ]
    assert {cell.data_type for cell in cells} == {"s"}
    assert any(cell.value.startswith("=HYPERLINK") and "株 Łódź" in cell.value for cell in cells)


def test_the_bundle_matches_its_manifest(new_run, tmp_path):
    run = new_run().attempt("A", "passed")
    assert main(["report", "last", "-o", str(tmp_path / "day.zip")]) == 0
    with ZipFile(tmp_path / "day.zip") as bundle:
        files = {name: bundle.read(name) for name in bundle.namelist()}
    manifest = json.loads(files["manifest.json"])
    listed = {one["name"]: one["sha256"] for one in manifest["files"]}
    assert {"report.pdf", "report.xlsx", f"{run.id}.log", f"{run.id}.pcap"} < listed.keys()
    assert files.keys() - listed.keys() == {"manifest.json", "SHA256SUMS"}
    assert listed == {name: hashlib.sha256(files[name]).hexdigest() for name in listed}
    assert manifest["runs"][0]["digest"] == run.journal.digest


def test_the_fix_log_reads_in_another_parser(new_run, tmp_path):
    new_run().attempt("A", "passed")
    assert main(["export", "last", "--format", "log", "-o", str(tmp_path / "day.log")]) == 0
    types = []
    for line in (tmp_path / "day.log").read_bytes().splitlines():
        parser = simplefix.FixParser()
        parser.append_buffer(line)
        types.append(parser.get_message().get(35))
    assert types == [b"D", b"8"]


@pytest.mark.xdist_group("lse-gtp")
def test_each_gtp_unit_is_one_segment(capsys):
    path = whole_run("lse-gtp").path
    with Journal.open(path) as journal:
        gateways = journal.header.gateways
        ports = {
            int(one.rpartition(":")[2]) for name in ("replay", "recovery") for one in gateways[name].addresses
        }
        export_pcap(journal, capture := io.BytesIO())
    packets = (
        dpkt.ethernet.Ethernet(frame).data.data
        for _, frame in dpkt.pcap.Reader(io.BytesIO(capture.getvalue()))
    )
    units = [tcp.data for tcp in packets if tcp.data and {tcp.sport, tcp.dport} & ports]
    assert len(units) > 10
    assert [int.from_bytes(unit[:2], "little") for unit in units] == [len(unit) for unit in units]
    assert main(["export", str(path), "--format", "log"]) == 2
    assert "no FIX gateway" in capsys.readouterr().err


def test_a_format_that_is_not_text_cannot_be_written_as_text(new_run):
    with pytest.raises(Exception, match="Save it to a file"):
        write_report([new_run().journal], "pdf", io.StringIO())
