"""Reports of one run or several. Each is written as it is read, so a long run needs no more memory."""

import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TextIO

from checklists.journal.store import Journal
from checklists.reports.bundle import write_bundle
from checklists.reports.files import save_whole
from checklists.reports.formats import (
    FILE_FORMATS,
    FORMATS,
    TEXT_WRITERS,
    check_format,
    format_of,
    write_bytes,
)
from checklists.reports.view import RunView
from protocols.errors import BadInputError

__all__ = ["FILE_FORMATS", "FORMATS", "format_of", "save_report", "write_report"]


def write_report(journals: Sequence[Journal], format: str, out: TextIO) -> None:
    """`format` is one of FORMATS."""
    with _reading(journals, format) as runs:
        if format not in FORMATS:
            raise BadInputError(f"A {format} report is not text. Save it to a file.")
        TEXT_WRITERS[format](runs, out)


def save_report(journals: Sequence[Journal], format: str, path: Path) -> None:
    """`format` is one of FILE_FORMATS. The file appears whole, or what was there before stays as it was."""
    with _reading(journals, format) as runs:
        write = partial(write_bundle, runs) if format == "bundle" else partial(write_bytes, runs, format)
        save_whole(path, "the report", write)


@contextmanager
def _reading(journals: Sequence[Journal], format: str) -> Iterator[list[RunView]]:
    check_format(format)
    if not journals:
        raise BadInputError("A report needs at least one run.")
    try:
        yield [RunView(journal) for journal in journals]
    except sqlite3.Error as error:
        names = " or ".join(str(journal.path) for journal in journals)
        raise BadInputError(f"Cannot read {names}: {error}.") from None
