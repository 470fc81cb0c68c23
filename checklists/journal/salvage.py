"""Copying what can still be read of a damaged run into a new one. The damaged file is not touched."""

import json
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from checklists.journal.schema import create_tables
from checklists.journal.store import SUFFIX, Journal
from checklists.paths import runs_folder
from checklists.private_files import private_file, private_folder
from checklists.records import VERDICT, Result, RunHeader
from protocols.errors import BadInputError, StorageError
from protocols.events import NOTICE, Event

_COLUMNS = "number, time, kind, gateway, direction, attempt, duplicate, name, raw, data"
_MOST_LOST_IN_A_ROW = 5000


def salvage(path: Path) -> tuple[Path, int, int]:
    """The new run, with how many events were kept and how many are known to be lost.

    It is unsealed and marked incomplete. A lost event leaves a notice in its place, so that numbers hold.
    """
    try:
        with tempfile.TemporaryDirectory() as folder, closing(_scratch_copy(path, Path(folder))) as damaged:
            header = _header(damaged, path)
            rows = {row[0]: row for row in _rows(damaged) if _is_sound(row, header)}
            assessments = list(_assessments(damaged))
        header.id = f"{path.stem}-salvaged"
        target = private_folder(runs_folder()) / f"{header.id}{SUFFIX}"
        if target.exists():
            raise BadInputError(f"{path.stem} has been salvaged already, as {header.id}.")
        count = max(rows, default=0)
        lost = json.dumps({"text": "This event could not be read."})
        events = (
            rows.get(n) or (n, header.started, NOTICE, "", "", 0, 0, None, None, lost)
            for n in range(1, count + 1)
        )
        with closing(sqlite3.connect(private_file(target))) as database:
            create_tables(database, json.dumps(header.model_dump()), events)
    except (OSError, sqlite3.Error) as error:
        raise StorageError(f"Cannot salvage {path}: {error}.") from None
    with Journal.open(target, write=True) as journal:
        journal.restore_assessments(each for each in assessments if each[0] in rows)
        text = f"It was salvaged from a damaged file: {len(rows):,} events could be read."
        ended = rows[count][1] if count else header.started
        journal.append([Event(NOTICE, ended, data={"text": text, "incomplete": True}, number=count + 1)])
    return target, len(rows), count - len(rows)


def _scratch_copy(path: Path, folder: Path) -> sqlite3.Connection:
    for ending in ("", "-wal"):
        if (part := path.with_name(path.name + ending)).exists():
            shutil.copyfile(part, folder / part.name)
    database = sqlite3.connect(folder / path.name)
    database.execute("PRAGMA writable_schema = ON")  # or else a file that was cut short is refused whole
    return database


def _header(database: sqlite3.Connection, path: Path) -> RunHeader:
    try:
        return RunHeader.model_validate_json(database.execute("SELECT header FROM run").fetchone()[0])
    except (sqlite3.Error, ValueError, TypeError):
        raise BadInputError(f"Nothing of {path} can be read: its header is lost, or it is no run.") from None


def _rows(database: sqlite3.Connection) -> Iterator[Any]:
    """One at a time, so that a bad page costs only its own rows."""
    number, misses = 0, 0
    while misses < _MOST_LOST_IN_A_ROW:
        number, misses = number + 1, misses + 1
        with suppress(sqlite3.Error):
            if row := database.execute(
                f"SELECT {_COLUMNS} FROM events WHERE number = ?", (number,)
            ).fetchone():
                misses = 0
                yield row


def _is_sound(row: Any, header: RunHeader) -> bool:
    _, time, kind, gateway, direction, attempt, duplicate, name, raw, text = row
    try:
        data = json.loads(text or "{}")
        if kind == VERDICT:
            Result.model_validate(data)
    except (ValueError, TypeError):
        return False
    types = [type(value) for value in (time, kind, gateway, direction, attempt, duplicate, data)]
    message_fits = raw is None or (type(raw) is bytes and type(name) is str and gateway in header.gateways)
    return types == [float, str, str, str, int, int, dict] and message_fits


def _assessments(database: sqlite3.Connection) -> Iterator[Any]:
    with suppress(sqlite3.Error):
        yield from database.execute("SELECT number, admission, findings FROM assessments ORDER BY id")
