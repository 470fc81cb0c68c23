"""A test script's rows, gathered into cases, under whatever headings the counterparty chose."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from protocols.errors import BadInputError
from protocols.util.tables import Table, find_tables, read_sheets

MAX_CASES = 1000
MAX_CELL = 4000

HEADINGS = {
    "expected": (
        *("expected result", "expected results", "expected", "expected outcome", "expectation"),
        *("pass criteria", "success criteria", "acceptance criteria", "response", "outcome"),
    ),
    "action": (
        *(
            "action",
            "actions",
            "client action",
            "test steps",
            "steps",
            "procedure",
            "instructions",
            "instruction",
        ),
        *("input", "request", "send", "message", "step description"),
    ),
    "id": (
        *(
            "id",
            "test id",
            "case id",
            "test case id",
            "test no",
            "test number",
            "test ref",
            "test #",
            "case no",
        ),
        *("ref", "reference", "#", "no", "nr", "number"),
    ),
    "description": (
        *("description", "title", "test name", "scenario", "summary", "objective", "purpose", "name"),
        *("test case", "test", "case"),
    ),
    "section": ("section", "category", "area", "group"),
    "mandatory": ("mandatory", "required", "m/o", "compulsory"),
    "result": ("result", "pass/fail", "pass or fail", "status", "verdict", "test result"),
    "comment": ("actual result", "actual", "evidence", "comments", "comment", "remarks", "notes"),
}
_YES = frozenset({"y", "yes", "m", "mandatory", "required", "true", "x", "1", "r"})
_LOOKS_LIKE_AN_ID = re.compile(r"\S{0,15}\d\S{0,8}")


@dataclass
class ScriptRow:
    number: int
    action: str
    expected: str


@dataclass
class ScriptCase:
    id: str
    title: str
    block: str
    mandatory: bool
    table: Table
    rows: list[ScriptRow] = field(default_factory=list)


def read_script(path: Path) -> list[ScriptCase]:
    """Every sheet with the columns is read. Ids are made distinct, and a case with none gets its row's."""
    cases: list[ScriptCase] = []
    tables = _tables(path)
    for table in tables:
        cases += _cases(table, table.sheet.name if len(tables) > 1 else "")
    if not cases:
        raise BadInputError(f"{path}: there is no test under its headings.")
    if len(cases) > MAX_CASES:
        raise BadInputError(f"{path}: more than the limit of {MAX_CASES:,} tests.")
    taken: set[str] = set()
    for case in cases:
        written, copy = case.id, 1
        while case.id.lower() in taken:
            copy += 1
            case.id = f"{written}-{copy}"
        taken.add(case.id.lower())
    return cases


def _tables(path: Path) -> list[Table]:
    """A script with no column of actions says what to do in its descriptions."""
    sheets = read_sheets(path)
    try:
        return find_tables(sheets, HEADINGS, ["expected", "action"])
    except BadInputError:
        try:
            return find_tables(sheets, HEADINGS, ["expected", "description"])
        except BadInputError:
            return find_tables(sheets, HEADINGS, ["action", "id"])


def _cases(table: Table, block: str) -> list[ScriptCase]:
    records = table.records()
    if "id" not in table.columns:
        _find_id_column(table, [number for number, _ in records])
        records = table.records()
    cases: list[ScriptCase] = []
    open_case: ScriptCase | None = None
    for number, cells in records:
        if any(len(text) > MAX_CELL for text in cells.values()):
            raise BadInputError(
                f"{table.sheet.origin}, row {number}: a cell is over {MAX_CELL:,} characters."
            )
        case_id, title, expected = (cells.get(key, "") for key in ("id", "description", "expected"))
        action = cells.get("action", title if expected else "")
        case_id = "-".join(case_id.split())
        block = _one_line(cells.get("section", "")) or block
        if not (action or expected):
            # A heading between tests, unless the rows below it are its steps.
            is_case = bool(title and _LOOKS_LIKE_AN_ID.fullmatch(case_id))
            open_case = _new_case(case_id, title, block, cells, table) if is_case else None
            block = block if is_case else _one_line(title or cells.get("id", "")) or block
            continue
        if "id" in table.columns:
            goes_on = open_case is not None and case_id in ("", open_case.id)
        else:
            goes_on = "description" in table.columns and not title
        if open_case is None or not goes_on:
            if open_case and not open_case.rows:
                block = open_case.title
            open_case = _new_case(case_id or f"R{number}", title or action or expected, block, cells, table)
        if not open_case.rows:
            cases.append(open_case)
        open_case.rows.append(ScriptRow(number, action or ("" if open_case.rows else title), expected))
    return cases


def _new_case(case_id: str, title: str, block: str, cells: dict[str, str], table: Table) -> ScriptCase:
    mandatory = cells.get("mandatory", "").lower() in _YES
    return ScriptCase(case_id[:60], _one_line(title)[:120], block, mandatory, table)


def _find_id_column(table: Table, numbers: list[int]) -> None:
    """A first column of ids may have no heading, or one such as Test that could also head the titles."""
    rows = (table.sheet.rows[number - 1] for number in numbers)
    cells = [row[0] for row in rows if row and row[0] and sum(map(bool, row)) > 1]
    used_as = next((key for key, place in table.columns.items() if place == 0), "")
    if cells and used_as in ("", "description") and all(map(_LOOKS_LIKE_AN_ID.fullmatch, cells)):
        table.columns.pop(used_as, None)
        table.columns["id"] = 0


def _one_line(text: str) -> str:
    return " ".join(text.split())
