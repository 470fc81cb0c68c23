"""The formats of a report, by name."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import BinaryIO, TextIO

from checklists.reports.csv_format import write_csv
from checklists.reports.files import write_utf8
from checklists.reports.html_format import write_html
from checklists.reports.json_format import write_json
from checklists.reports.junit_format import write_junit
from checklists.reports.markdown_format import write_markdown
from checklists.reports.view import RunView
from protocols.errors import BadInputError
from protocols.util.text import did_you_mean

FORMATS = {"html": ".html", "md": ".md", "json": ".json", "junit": ".xml", "csv": ".csv"}
"""Each text format's name, with the usual ending of its files."""
FILE_FORMATS = FORMATS | {"pdf": ".pdf", "xlsx": ".xlsx", "bundle": ".zip"}
"""Those, and the formats that can only be saved."""

TEXT_WRITERS: dict[str, Callable[[Sequence[RunView], TextIO], None]] = {
    "html": write_html,
    "md": write_markdown,
    "json": write_json,
    "junit": write_junit,
    "csv": write_csv,
}


def format_of(path: Path) -> str | None:
    """The format that a file's name suggests."""
    names = {suffix: name for name, suffix in FILE_FORMATS.items()} | {".htm": "html", ".markdown": "md"}
    return names.get(path.suffix.lower())


def check_format(format: str) -> None:
    if format not in FILE_FORMATS:
        mend = did_you_mean(format, FILE_FORMATS) or f" Choose from {', '.join(FILE_FORMATS)}."
        raise BadInputError(f"There is no report format {format}.{mend}")


def write_bytes(runs: Sequence[RunView], format: str, out: BinaryIO) -> None:
    """Any format but the bundle. reportlab and openpyxl are slow to import, so each waits to be needed."""
    if format == "pdf":
        from checklists.reports.pdf_format import write_pdf

        write_pdf(runs, out)
    elif format == "xlsx":
        from checklists.reports.xlsx_format import write_xlsx

        write_xlsx(runs, out)
    else:
        write_utf8(out, partial(TEXT_WRITERS[format], runs))
