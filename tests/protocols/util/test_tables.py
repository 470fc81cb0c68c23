import zipfile

import openpyxl
import pytest

from protocols.errors import BadInputError
from protocols.util import tables
from protocols.util.tables import find_tables, read_sheets

HEADINGS = {"name": ["name", "field"], "length": ["length", "size"], "type": ["type"]}
ROWS = [["Field Name", "Length (bytes)", "Field type"], ["Prix é", "8", "Price"], ["Side", "1", "UInt8"]]
WANTED = [
    {"name": "Prix é", "length": "8", "type": "Price"},
    {"name": "Side", "length": "1", "type": "UInt8"},
]


def records(path):
    [table] = find_tables(read_sheets(path), HEADINGS, ["name", "length"])
    return table.records()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("separator", [",", ";", "\t", " | ", "    "])
def test_text_reads_the_same_however_it_was_saved(tmp_path, encoding, separator):
    lines = ["Table 3, the order; version 2", "", *(separator.join(row) for row in ROWS), ""]
    (path := tmp_path / "table.txt").write_bytes("\r\n".join(lines).encode(encoding))
    assert records(path) == list(enumerate(WANTED, 4))


def test_a_markdown_table_with_its_headings_repeated(tmp_path):
    rows = [ROWS[0], ["---"] * 3, ROWS[1], ROWS[0], ROWS[2]]
    (path := tmp_path / "table.md").write_text("\n".join(f"| {' | '.join(row)} |" for row in rows), "utf-8")
    assert [cells for _, cells in records(path)] == WANTED


def test_a_workbook_with_a_cover_sheet_and_numbers(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = "Cover"
    sheet = book.create_sheet("Order")
    for number, row in enumerate([ROWS[0], ["Prix é", 8.0, "Price"], ["Side", 1, "UInt8"]], 3):
        for column, value in enumerate(row, 2):
            sheet.cell(number, column, value)
    book.save(path := tmp_path / "table.csv")
    assert records(path) == list(enumerate(WANTED, 4))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "it is empty"),
        (b"Name,Kind\nSide,1", "no column for the length. Head it with one of: length, size"),
        (b"\xd0\xcf\x11\xe0\xa1", "Save it as XLSX or CSV"),
        (b"PK\x03\x04 and no more", "not a readable XLSX workbook"),
        (b"Name,Size\n" + b"a,1\n" * 20_001, "more than the limit of 20,000 rows"),
    ],
    ids=["empty", "no column", "old", "damaged", "long"],
)
def test_what_cannot_be_read_says_why(tmp_path, content, words):
    (path := tmp_path / "table").write_bytes(content)
    with pytest.raises(BadInputError, match=words):
        records(path)


def test_a_workbook_that_unpacks_past_the_limit_is_not_opened(tmp_path, monkeypatch):
    monkeypatch.setattr(tables, "MAX_UNPACKED_BYTES", 1000)
    with zipfile.ZipFile(path := tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", " " * 1001)
    with pytest.raises(BadInputError, match="unpacks to more than the limit"):
        records(path)
