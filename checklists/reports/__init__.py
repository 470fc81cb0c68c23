"""Reports of one run or several. Each is written as it is read, so a long run needs no more memory."""

import os
import sqlite3
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TextIO

from checklists.journal.store import SUFFIX, Journal
from checklists.reports.csv_format import write_csv
from checklists.reports.documents import write_html, write_markdown
from checklists.reports.json_format import write_json
from checklists.reports.junit_format import write_junit
from checklists.reports.view import RunView
from protocols.errors import BadInputError
from protocols.util.text import did_you_mean

__all__ = ["FORMATS", "format_of", "save_report", "write_report"]

FORMATS = {"html": ".html", "md": ".md", "json": ".json", "junit": ".xml", "csv": ".csv"}
"""Each format's name, with the usual ending of its files."""

_WRITERS: dict[str, Callable[[Sequence[RunView], TextIO], None]] = {
    "html": write_html,
    "md": write_markdown,
    "json": write_json,
    "junit": write_junit,
    "csv": write_csv,
}


def format_of(path: Path) -> str | None:
    """The format that a file's name suggests."""
    names = {suffix: name for name, suffix in FORMATS.items()} | {".htm": "html", ".markdown": "md"}
    return names.get(path.suffix.lower())


def write_report(journals: Sequence[Journal], format: str, out: TextIO) -> None:
    if format not in _WRITERS:
        mend = did_you_mean(format, FORMATS) or f" Choose from {', '.join(FORMATS)}."
        raise BadInputError(f"There is no report format {format}.{mend}")
    if not journals:
        raise BadInputError("A report needs at least one run.")
    try:
        _WRITERS[format]([RunView(journal) for journal in journals], out)
    except sqlite3.Error as error:
        names = " or ".join(str(journal.path) for journal in journals)
        raise BadInputError(f"Cannot read {names}: {error}.") from None


def save_report(journals: Sequence[Journal], format: str, path: Path) -> None:
    """The file appears whole, or what was there before stays as it was."""
    target = Path(os.path.realpath(path))
    if target.suffix == SUFFIX:
        raise BadInputError(f"Cannot save the report as {path}: that is the name of a run. Choose another.")
    try:
        if path.is_dir():
            raise BadInputError(f"Cannot save the report as {path}: it is a folder. Name a file in it.")
        if path.exists() and not path.is_file():
            _write_file(journals, format, path)  # a pipe or a device cannot be replaced
            return
        if not target.parent.is_dir():
            raise BadInputError(f"Cannot save the report as {path}: there is no folder {target.parent}.")
        draft = target.with_name(f".report-{os.urandom(4).hex()}.part")
        try:
            _write_file(journals, format, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise BadInputError(f"Cannot save the report as {path}: {error.strerror or error}.") from None


def _write_file(journals: Sequence[Journal], format: str, path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as out:
        write_report(journals, format, out)
