"""The report as a workbook, to copy into an exchange's own form. Every cell is text, and never a formula."""

from collections.abc import Iterable, Iterator, Sequence
from typing import BinaryIO

from openpyxl import Workbook
from openpyxl.cell import Cell, WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from checklists.reports.case_view import numbered
from checklists.reports.document import BASES, outcome
from checklists.reports.incidents import described_change
from checklists.reports.opening import SIGNATURE_LINES, declaration, identity, ticks
from checklists.reports.signoff import SignOff, sign_off
from checklists.reports.times import moment, readable
from checklists.reports.view import RunView
from protocols.util.text import visible

_LONGEST_CELL = 32_000  # Excel holds 32,767 characters
_TALLEST_ROW = 409
_TOP = Alignment(vertical="top", wrap_text=True)
_PLAIN, _BOLD = Font("Calibri", 11), Font("Calibri", 11, bold=True)
_HEAD = Font("Calibri", 11, bold=True, color="FFFFFF")
_HEAD_FILL = PatternFill("solid", fgColor="1B2430")
_FILLS = {"passed": "D8F0DC", "failed": "FAD9D9", "blocked": "FFF0CC"}
_RUN = {"Run": 32}

Row = Sequence[str]


def write_xlsx(runs: Sequence[RunView], out: BinaryIO) -> None:
    book, signings = Workbook(write_only=True), sign_off(runs)
    book.properties.creator = "certdesk"
    _sheet(book, "Summary", {"Certification report": 26, "": 110}, _summary(runs, signings), labels=True)
    cases = {"Case": 14, "Title": 40, "Mandatory": 12, "Verdict": 10, "Basis": 20, "Started": 24, "Ended": 24}
    cases |= {"Gateways": 14, "Instrument": 14, "Recorded": 44, "Comments": 56, **_RUN}
    _sheet(book, "Cases", cases, _cases(signings))
    steps = {
        "Case": 14,
        "Step": 7,
        "Instruction": 56,
        "Expected": 50,
        "Outcome": 20,
        "Recorded": 36,
        "Reason": 40,
    }
    _sheet(book, "Steps", steps | _RUN, _steps(runs))
    findings = {
        "Time": 25,
        "Gateway": 13,
        "At fault": 10,
        "Kind": 24,
        "Finding": 80,
        "Contradiction": 15,
        "Case": 14,
    }
    _sheet(book, "Findings", findings | _RUN, _findings(runs))
    disconnects = {
        "Time": 25,
        "Gateway": 13,
        "Cause": 13,
        "Connection": 24,
        "Reason": 56,
        "Address": 22,
        "Case": 14,
    }
    _sheet(book, "Disconnects", disconnects | _RUN, _disconnects(runs))
    messages = {
        "Case": 14,
        "Number": 10,
        "Time": 25,
        "Gateway": 13,
        "Sender": 9,
        "Message": 30,
        "Content": 80,
    }
    _sheet(book, "Messages", messages | {"Marks": 24, **_RUN}, _messages(runs))
    book.save(out)


def _sheet(
    book: Workbook, title: str, widths: dict[str, int], rows: Iterable[Row], labels: bool = False
) -> None:
    sheet = book.create_sheet(title)
    for index, width in enumerate(widths.values(), 1):
        sheet.column_dimensions[get_column_letter(index)].width = width
    sheet.freeze_panes = "A2"
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.print_title_rows = "1:1"

    def cell(text: str, font: Font, fill: PatternFill | None = None) -> Cell:
        lines = (
            visible(line).replace("\ufffe", "\\ufffe").replace("\uffff", "\\uffff")
            for line in text.split("\n")
        )
        made = WriteOnlyCell(sheet, "\n".join(lines)[:_LONGEST_CELL])
        made.data_type, made.number_format, made.font, made.alignment = "s", "@", font, _TOP
        if fill:
            made.fill = fill
        return made

    sheet.append([cell(name, _HEAD, _HEAD_FILL) for name in widths])
    fills = {verdict: PatternFill("solid", fgColor=colour) for verdict, colour in _FILLS.items()}
    count = 1
    for count, row in enumerate(rows, 2):
        sheet.row_dimensions[count].height = _height(row, widths.values())
        sheet.append(
            [
                cell(text, _BOLD if labels and not at else _PLAIN, fills.get(text))
                for at, text in enumerate(row)
            ]
        )
    if not labels:
        sheet.auto_filter.ref = f"A1:{get_column_letter(len(widths))}{count}"


def _height(row: Row, widths: Iterable[int]) -> float:
    """In points. Not every spreadsheet program fits a row to its wrapped text."""
    lines = (
        sum(len(line) // width + 1 for line in text.split("\n"))
        for text, width in zip(row, widths, strict=False)
    )
    return min(15.0 * max(lines, default=1), _TALLEST_ROW)


def _summary(runs: Sequence[RunView], signings: Sequence[SignOff]) -> Iterator[Row]:
    yield from (("Warning", alarm) for run in runs for alarm in run.alarms)
    for signing in signings:
        yield "Checklist", signing.title
        yield from identity(signing)
        yield "Result", str(signing)
        yield from (("Bars sign-off", text) for text in signing.obstacles)
        yield from (("Remark", text) for text in signing.remarks)
        for _, text, state in ticks(signing, signing.rules.prerequisites, "ticked", "not ticked"):
            yield "Before the day", f"{text} ({state})"
        for case, text, state in ticks(signing, signing.rules.confirmations, "confirmed", "not recorded"):
            yield f"Understanding, {case}", f"{text} ({state})"
        yield "Declaration", " ".join(declaration(signing))
        for label in () if signing.rehearsal else SIGNATURE_LINES:
            yield label, signing.latest.header.tester * (label == "Name")
        yield ()
    for run in runs:
        yield from (*run.facts, *run.warnings)
        yield from (("Tester's note", note) for note in run.notes)
        yield from (
            ("Value changed", f"{readable(one.time)}: {described_change(one)}") for one in run.changes
        )
        yield ()


def _recorded(values: dict[str, str]) -> str:
    return "\n".join(f"{name} {value}" for name, value in values.items())


def _cases(signings: Sequence[SignOff]) -> Iterator[Row]:
    for status in (status for signing in signings for status in signing.cases):
        case, counts = status.case, status.case.verdict is status.verdict and bool(status.case.attempts)
        comments = [
            status.why,
            *case.notes,
            *(f"Unexpected disconnect: {one}" for one in case.disconnects if one.cause == "unexpected"),
            f"Provisional layouts: {', '.join(case.provisional)}." if case.provisional else "",
        ]
        about = [BASES[case.basis], readable(case.started), readable(case.ended), ", ".join(case.gateways)]
        about += ", ".join(case.instruments), _recorded(case.recorded)
        yield (
            *(case.info.id, case.info.title, "yes" if status.mandatory else "no", status.verdict.value),
            *(text if counts else "" for text in about),
            *("\n".join(filter(None, comments)), case.run.header.id),
        )


def _steps(runs: Sequence[RunView]) -> Iterator[Row]:
    for case in (case for run in runs for case in run.cases):
        for label, step in numbered(case.steps):
            about = step.text, step.expected, outcome(step), _recorded(step.recorded), step.reason
            yield case.info.id, label, *about, case.run.header.id


def _findings(runs: Sequence[RunView]) -> Iterator[Row]:
    for run in runs:
        for one in run.findings:
            about = (
                one.finding.side,
                one.finding.kind,
                one.finding.text,
                "yes" if one.finding.contradiction else "no",
            )
            yield moment(one.time), one.gateway, *about, one.case, run.header.id
        yield from (("", "", "", "", text, "", "", run.header.id) for text in run.unlisted_findings)


def _disconnects(runs: Sequence[RunView]) -> Iterator[Row]:
    for run in runs:
        for one in run.disconnects:
            yield (
                moment(one.time),
                one.gateway,
                one.cause,
                one.what,
                one.reason,
                one.address,
                one.case,
                run.header.id,
            )


def _messages(runs: Sequence[RunView]) -> Iterator[Row]:
    for run in runs:
        excerpts = ((case.info.id, case.excerpt()) for case in run.cases)
        for name, excerpt in (pair for pairs in (excerpts, [("", run.outside())]) for pair in pairs):
            for row in excerpt.rows:
                event = row.event
                sender = {"out": "firm", "in": "venue"}.get(event.direction, "")
                about = sender, row.label, row.summary, ", ".join(row.marks)
                yield name, str(event.number), moment(event.time), event.gateway, *about, run.header.id
            if excerpt.cut:
                yield name, "", "", "", "", "", "More messages are in the JSON report.", "", run.header.id
