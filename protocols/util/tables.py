"""Tables as people save them: XLSX, CSV with any separator, or text pasted from a document."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, time
from pathlib import Path

from protocols.errors import BadInputError
from protocols.util.config_files import decoded, read_bytes

MAX_TABLE_BYTES = 10_000_000
MAX_UNPACKED_BYTES = 100_000_000
MAX_ROWS = 20_000
MAX_COLUMNS = 200
MAX_TITLE_ROWS = 50

_SEPARATORS = "\t,;|"
_EXCELS_HINT = re.compile(r'"?sep=(.)"?\n', re.IGNORECASE)
_RULE = re.compile(r"[\s|:+=-]*---[\s|:+=-]*")
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


@dataclass
class Sheet:
    origin: str
    """The file, and in a workbook the sheet, for messages."""
    rows: list[list[str]]
    """Every row, blank ones too, so that `rows[n - 1]` is the one that a spreadsheet numbers n."""
    name: str = ""
    """Its name in a workbook; empty for text."""
    separator: str = ""
    """What parts the cells of a CSV file."""


@dataclass
class Table:
    sheet: Sheet
    header: int
    """The number of the row with the headings."""
    columns: dict[str, int]
    """The place of each column that was found, from 0."""

    def records(self) -> list[tuple[int, dict[str, str]]]:
        """Each row below the headings, with its number. Blank rows and repeated headings are left out."""
        found = [
            (number, {key: "".join(row[place : place + 1]) for key, place in self.columns.items()})
            for number, row in enumerate(self.sheet.rows, 1)
            if number >= self.header
        ]
        return [(number, cells) for number, cells in found if any(cells.values()) and cells != found[0][1]]


def read_sheets(path: Path) -> list[Sheet]:
    """By what the file holds, whatever its name ends in."""
    content = read_bytes(path, MAX_TABLE_BYTES)
    if content.startswith(_OLD_OFFICE):
        raise BadInputError(f"{path}: an old or encrypted Excel file. Save it as XLSX or CSV.")
    if content.startswith(b"PK"):
        return _workbook(content, path)
    return text_sheets(decoded(content, path), str(path))


def text_sheets(text: str, origin: str) -> list[Sheet]:
    """The text as each likely separator would part it. `find_tables` takes the reading that has headings."""
    text = text.replace("\xa0", " ").replace("\x00", "")
    if hint := _EXCELS_HINT.match(text):
        return [_separated(text[hint.end() :], hint[1], origin)]
    lines = text.split("\n")
    if len(lines) > MAX_ROWS * 10:
        raise BadInputError(f"{origin}: more than the limit of {MAX_ROWS:,} rows.")
    sheets = [_separated(text, each, origin) for each in _SEPARATORS if each in text]
    return [*sheets, Sheet(origin, [re.split(r"\s{2,}", line.strip()) for line in lines])]


def _separated(text: str, separator: str, origin: str) -> Sheet:
    rows: list[list[str]] = []
    try:
        for row in csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=separator != "\t"):
            rows.append([] if _RULE.fullmatch("".join(row)) else [cell.strip() for cell in row[:MAX_COLUMNS]])
            if len(rows) > MAX_ROWS:
                raise BadInputError(f"{origin}: more than the limit of {MAX_ROWS:,} rows.")
    except csv.Error as error:
        raise BadInputError(
            f"{origin}, row {len(rows) + 1}: {error}. Is a quotation mark left open?"
        ) from None
    return Sheet(origin, rows, separator=separator)


def _workbook(content: bytes, path: Path) -> list[Sheet]:
    import openpyxl  # slow to load

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise BadInputError(
                    f"{path}: it unpacks to more than the limit of {MAX_UNPACKED_BYTES:,} bytes."
                )
            if "content.xml" in archive.namelist():
                raise BadInputError(f"{path}: an OpenDocument file. Save it as XLSX or CSV.")
        sheets = []
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions that do not matter here
            for sheet in openpyxl.load_workbook(
                io.BytesIO(content), read_only=True, data_only=True
            ).worksheets:
                origin, rows = f"{path}, sheet {sheet.title}", list[list[str]]()
                cells = sheet.iter_rows(
                    min_row=1, min_col=1, max_row=MAX_ROWS + 1, max_col=MAX_COLUMNS, values_only=True
                )
                for row in cells:
                    filled = max(
                        (place + 1 for place, value in enumerate(row) if value is not None), default=0
                    )
                    rows.append([_cell_text(value) for value in row[:filled]])
                while rows and not rows[-1]:
                    rows.pop()
                if len(rows) > MAX_ROWS:
                    raise BadInputError(f"{origin}: more than the limit of {MAX_ROWS:,} rows.")
                sheets.append(Sheet(origin, rows, sheet.title))
    except BadInputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its XML and zip readers raise
        raise BadInputError(f"{path}: not a readable XLSX workbook: {error!s:.100}.") from None
    return sheets


def _cell_text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, datetime) and value.time() == time.min:
        value = value.date()
    return "" if value is None else re.sub("\r\n?|_x000D_\n?", "\n", str(value)).replace("\xa0", " ").strip()


def csv_text(rows: Sequence[Sequence[str]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def write_workbook(path: Path, title: str, rows: Sequence[Sequence[str]]) -> None:
    import openpyxl  # slow to load

    book = openpyxl.Workbook()
    sheet = book.worksheets[0]
    sheet.title = title[:31]
    for number, row in enumerate(rows, 1):
        for column, text in enumerate(row, 1):
            cell = sheet.cell(number, column, text)
            cell.data_type = "s"  # never a formula
            width = sheet.column_dimensions[cell.column_letter]
            width.width = max(width.width, len(text) + 2)
    try:
        book.save(path)
    except OSError as error:
        raise BadInputError(f"Cannot write {path}: {error.strerror}.") from None


def find_tables(
    sheets: Sequence[Sheet], headings: Mapping[str, Sequence[str]], required: Sequence[str]
) -> list[Table]:
    """A table for each sheet of a workbook that has the required columns, or the best reading of a text.

    `headings` gives the words that may head each column, the likeliest first. Letter case, punctuation and
    further words in a heading do not matter.
    """
    found = [
        max(_candidates(sheet, headings), key=lambda one: _merit(one, required))
        for sheet in sheets
        if any(map(any, sheet.rows))
    ]
    best = max(found, key=lambda one: _merit(one, required), default=None)
    if best is None:
        raise BadInputError(f"{sheets[0].origin if sheets else 'The table'}: it is empty.")
    if lacking := [key for key in required if key not in best.columns]:
        words = ", ".join(headings[lacking[0]][:4])
        raise BadInputError(
            f"{best.sheet.origin}: no column for the {lacking[0]}. Head it with one of: {words}."
        )
    return [one for one in found if set(required) <= one.columns.keys()] if best.sheet.name else [best]


def _merit(table: Table, required: Sequence[str]) -> tuple[int, int]:
    return sum(key in table.columns for key in required), len(table.columns)


def _candidates(sheet: Sheet, headings: Mapping[str, Sequence[str]]) -> list[Table]:
    return [
        Table(sheet, number, _columns(row, headings))
        for number, row in enumerate(sheet.rows[:MAX_TITLE_ROWS], 1)
    ]


def _columns(row: list[str], headings: Mapping[str, Sequence[str]]) -> dict[str, int]:
    """A heading that is just the word beats one that only has it, so `Type` is not taken for `Field type`."""
    cells = [_words(cell) for cell in row]
    matches = sorted(
        (cell != words, rank, place, key)
        for key, choices in headings.items()
        for rank, words in enumerate(map(_words, choices))
        for place, cell in enumerate(cells)
        if words in cell and len(cell) < 50
    )
    columns: dict[str, int] = {}
    for _, _, place, key in matches:
        if key not in columns and place not in columns.values():
            columns[key] = place
    return columns


def _words(text: str) -> str:
    words = re.findall(r"[^\W_]+|#", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower())
    return f" {' '.join(words)} "
