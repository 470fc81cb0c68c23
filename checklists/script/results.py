"""Writing a run's results into a copy of the spreadsheet that its checklist came from."""

import csv
import io
from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from checklists.journal.results import CaseResults, RunResults
from checklists.journal.store import Journal
from checklists.records import Verdict
from checklists.script.rows import ScriptCase, read_script
from protocols.errors import BadInputError, StorageError
from protocols.util.tables import Table
from protocols.util.text import visible

_HEADINGS = {"result": "Result", "comment": "Evidence", "time": "Tested (UTC)"}
_FORMULA_STARTS = ("=", "+", "-", "@")
_MAX_CELL = 2000


class _Cell(NamedTuple):
    sheet: str
    row: int
    column: int
    """From 0."""
    text: str


def write_results(script: Path, journals: Sequence[Journal], output: Path) -> int:
    """Returns how many of the script's tests have a result. Of several runs, the last to try a case holds."""
    if output.exists() and output.samefile(script):
        raise BadInputError("The results go into a copy. Choose another file than the script itself.")
    cases, found = read_script(script), dict[str, tuple[CaseResults, Journal]]()
    for journal in sorted(journals, key=lambda journal: journal.header.started):
        for case_id, results in RunResults(journal).cases.items():
            if results.verdict is not Verdict.NOT_RUN or case_id not in found:
                found[case_id] = results, journal
    if not any(case.id in found for case in cases):
        raise BadInputError(f"{script} has none of the run's cases. Is it the script that was imported?")
    cells = [cell for table in _tables(cases) for cell in _cells(table, cases, found)]
    workbook = bool(cases[0].table.sheet.name)
    if workbook != (output.suffix.lower() in (".xlsx", ".xlsm")):
        raise BadInputError(
            f"The copy is of the script's own kind. End its name in {'.xlsx' if workbook else '.csv'}."
        )
    content = _workbook(script, cells, output) if workbook else _text(cases[0].table, cells)
    try:
        output.write_bytes(content)
    except OSError as error:
        raise StorageError(f"Cannot write {output}: {error.strerror}.") from None
    return sum(case.id in found and found[case.id][0].verdict is not Verdict.NOT_RUN for case in cases)


def _tables(cases: Sequence[ScriptCase]) -> list[Table]:
    return list({id(case.table): case.table for case in cases}.values())


def _cells(
    table: Table, cases: Sequence[ScriptCase], found: dict[str, tuple[CaseResults, Journal]]
) -> list[_Cell]:
    """The script's own columns for results are used if they are empty. Nothing is overwritten."""
    sheet, cells, columns = table.sheet.name, list[_Cell](), dict[str, int]()
    free = max(map(len, table.sheet.rows))
    for key, heading in _HEADINGS.items():
        if key in table.columns and not any(record[key] for _, record in table.records()):
            columns[key] = table.columns[key]
        else:
            columns[key], free = free, free + 1
            cells.append(_Cell(sheet, table.header, columns[key], heading))
    for case in cases:
        if case.table is table and case.id in found:
            texts = _texts(*found[case.id])
            cells += [_Cell(sheet, case.rows[0].number, columns[key], texts[key]) for key in columns]
    return cells


def _texts(results: CaseResults, journal: Journal) -> dict[str, str]:
    latest, verdict = results.latest, results.verdict.replace("-", " ").capitalize()
    steps = [step for step in latest.steps if not step.preparation] if latest else []
    marks = ["on the tester's word"] * (any(step.confirmed for step in steps) or results.overrule is not None)
    marks += ["rehearsal"] * journal.header.simulated
    ids: dict[str, None] = {}
    for number in (number for step in steps for number in step.evidence[:20]):
        if message := (event := journal.event(number)).message:
            kinds = journal.dialects[event.gateway].rules.id_kinds
            ids |= {f"{name}={message.text(name)}": None for name in message.fields if name in kinds}
    evidence = " ".join(filter(None, [results.reason, ", ".join(ids)]))
    done = latest and results.verdict is not Verdict.NOT_RUN
    return {
        "result": f"{verdict} ({', '.join(marks)})" if marks and done else verdict,
        "comment": visible(evidence)[:_MAX_CELL],
        "time": f"{datetime.fromtimestamp(latest.ended, UTC):%Y-%m-%d %H:%M:%S}" if latest and done else "",
    }


def _workbook(script: Path, cells: Sequence[_Cell], output: Path) -> bytes:
    import openpyxl  # slow to load

    book = openpyxl.load_workbook(io.BytesIO(script.read_bytes()), keep_vba=output.suffix.lower() == ".xlsm")
    for each in cells:
        sheet, row, column = book[each.sheet], each.row, each.column + 1
        for span in sheet.merged_cells.ranges:
            if span.min_row <= row <= span.max_row and span.min_col <= column <= span.max_col:
                row, column = span.min_row, span.min_col
        cell = sheet.cell(row, column, each.text)
        cell.data_type = "s"  # text from the wire is never a formula
    book.save(content := io.BytesIO())
    return content.getvalue()


def _text(table: Table, cells: Sequence[_Cell]) -> bytes:
    rows = [list(row) for row in table.sheet.rows]
    for cell in cells:
        row = rows[cell.row - 1]
        row += [""] * (cell.column + 1 - len(row))
        row[cell.column] = f"'{cell.text}" if cell.text.startswith(_FORMULA_STARTS) else cell.text
    csv.writer(text := io.StringIO(), delimiter=table.sheet.separator or ",").writerows(rows)
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel reads it in the local code page
