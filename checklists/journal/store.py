"""A run on disk: one SQLite file of events, each stored before it is shown or sent."""

import json
import secrets
import sqlite3
from collections.abc import Callable, Collection, Iterator, Sequence
from datetime import UTC, datetime
from functools import cached_property
from itertools import chain, pairwise
from pathlib import Path
from typing import Any, Self

from checklists.journal.wal import Flusher
from checklists.paths import runs_folder
from checklists.records import Result, RunHeader
from protocols.dialect import Dialect, load_dialect
from protocols.errors import BadInputError, StorageError
from protocols.events import MESSAGE, Event
from protocols.util.text import did_you_mean

FORMAT_VERSION = 1
SUFFIX = ".sqlite"

_SCHEMA = f"""
PRAGMA journal_mode = WAL;
BEGIN;
PRAGMA user_version = {FORMAT_VERSION};
CREATE TABLE run (header TEXT NOT NULL);
CREATE TABLE events (
    number INTEGER PRIMARY KEY, time REAL NOT NULL, kind TEXT NOT NULL, gateway TEXT NOT NULL,
    direction TEXT NOT NULL, attempt INTEGER NOT NULL, duplicate INTEGER NOT NULL,
    name TEXT, raw BLOB, data TEXT
);
CREATE INDEX others ON events (kind) WHERE kind != '{MESSAGE}';
CREATE INDEX attempts ON events (attempt) WHERE attempt != 0;
"""
_PAGE = 2000
_ROW = "(?, ?, ?, ?, ?, ?, ?, ?, ?, nullif(?, ''))"
_INSERT = f"INSERT INTO events VALUES {_ROW}"
_COLUMNS, _ROWS_AT_ONCE = _ROW.count("?"), 16


class Journal:
    """Open one with `create` or `open`. A writer holds a lock that ends with its process."""

    def __init__(self, path: Path, database: sqlite3.Connection, lock: Any) -> None:
        self.path, self._database, self._lock = path, database, lock
        self.header = RunHeader.model_validate_json(database.execute("SELECT header FROM run").fetchone()[0])
        self.count: int = database.execute("SELECT coalesce(max(number), 0) FROM events").fetchone()[0]
        self.before_close: Callable[[], None] | None = None
        self._flusher = Flusher(path, database)

    @classmethod
    def create(cls, header: RunHeader, folder: Path | None = None) -> Self:
        started = datetime.fromtimestamp(header.started, UTC)
        header.id = f"{started:%Y%m%d-%H%M%S}-{header.checklist}-{secrets.token_hex(2)}"
        path = (folder or runs_folder()) / f"{header.id}{SUFFIX}"
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            lock = _locked(path)
            database = _connect(path)
            database.executescript(_SCHEMA)
            database.execute("INSERT INTO run VALUES (?)", (json.dumps(header.model_dump()),))
            database.commit()
        except (OSError, sqlite3.Error) as error:
            raise StorageError(f"Cannot create a run in {path.parent}: {error}.") from None
        return cls(path, database, lock)

    @classmethod
    def open(cls, path: Path, *, write: bool = False) -> Self:
        lock = _locked(path) if write else None
        database = None
        try:
            database = _connect(path)
            version = database.execute("PRAGMA user_version").fetchone()[0]
            if version <= FORMAT_VERSION:
                return cls(path, database, lock)
            reason = f"a newer certdesk wrote it (format {version}). Upgrade to open it"
        except (sqlite3.Error, ValueError, TypeError):
            reason = "it is not a certdesk run, or is damaged"
        if database:
            database.close()
        if lock:
            lock.release()
        raise BadInputError(f"Cannot open {path}: {reason}.")

    def close(self) -> None:
        last_call, self.before_close = self.before_close, None
        try:
            if last_call:
                last_call()
        finally:
            self._flusher.finish()
            self._database.close()
            if self._lock:
                self._lock.release()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @cached_property
    def dialects(self) -> dict[str, Dialect]:
        return {
            name: load_dialect(info.protocol, info.overrides) for name, info in self.header.gateways.items()
        }

    def append(self, events: Sequence[Event]) -> None:
        """Store events that are numbered on from `count`, all or none."""
        values: list[object] = []
        for event in events:
            message, data = event.message, event.data
            if message and message.problem:
                data = {**data, "problem": message.problem}
            # sqlite3 looks for an adapter for None, bool and bytes, which doubles the time of an insert.
            values += (
                event.number,
                event.time,
                event.kind,
                event.gateway,
                event.direction,
                event.attempt,
                int(event.duplicate),
                message and message.name,
                message and bytearray(message.raw),
                json.dumps(data) if data else "",
            )
        try:
            with self._database:
                for start in range(0, len(values), _ROWS_AT_ONCE * _COLUMNS):
                    some = values[start : start + _ROWS_AT_ONCE * _COLUMNS]
                    self._database.execute(_INSERT + f",{_ROW}" * (len(some) // _COLUMNS - 1), some)
        except sqlite3.Error as error:
            raise StorageError(
                f"Cannot write to {self.path}: {error}. Nothing is sent until it can be."
            ) from None
        self.count += len(events)
        self._flusher.wrote(len(events))

    def event(self, number: int) -> Event:
        return self._event(
            self._database.execute("SELECT * FROM events WHERE number = ?", (number,)).fetchone()
        )

    def events(self, first: int = 1, last: int | None = None) -> Iterator[Event]:
        return self._select("number <= ?", (self.count if last is None else last,), first)

    def of_kind(self, *kinds: str) -> Iterator[Event]:
        """Events other than messages, found without reading the messages."""
        condition = f"kind != '{MESSAGE}' AND kind IN ({_marks(kinds)})"
        return self._select(condition, kinds, table="events INDEXED BY others")

    def of_attempt(self, attempt: int) -> Iterator[Event]:
        return self._select("attempt != 0 AND attempt = ?", (attempt,))

    def messages_of(self, result: Result) -> Iterator[Event]:
        events = self.events(*result.span) if result.span else self.of_attempt(result.attempt)
        return (event for event in events if event.message)

    def numbers(
        self,
        first: int,
        last: int,
        kinds: Collection[str],
        without_gateways: Collection[str] = (),
        without_messages: Collection[tuple[str, str]] = (),
    ) -> list[int]:
        """Those of some kinds of event, found without decoding. Messages are named with their gateway."""
        query = (
            "SELECT group_concat(number) FROM events WHERE number BETWEEN ? AND ?"
            f" AND kind IN ({_marks(kinds)}) AND gateway NOT IN ({_marks(without_gateways)})"
            + " AND NOT (gateway = ? AND name IS ?)"
            * len(without_messages)
        )
        values = first, last, *kinds, *without_gateways, *chain.from_iterable(without_messages)
        return sorted(json.loads(f"[{self._database.execute(query, values).fetchone()[0] or ''}]"))

    def _select(
        self, condition: str, values: Sequence[object], first: int = 1, table: str = "events"
    ) -> Iterator[Event]:
        # Page by page, so that no cursor stays open while the caller appends.
        query = f"SELECT * FROM {table} WHERE number >= ? AND {condition} ORDER BY number LIMIT {_PAGE}"
        while rows := self._database.execute(query, (first, *values)).fetchall():
            yield from map(self._event, rows)
            first = rows[-1][0] + 1

    def _event(self, row: Any) -> Event:
        number, time, kind, gateway, direction, attempt, duplicate, name, raw, text = row
        data = json.loads(text) if text else {}
        message = None
        if raw is not None:
            message = self.dialects[gateway].codec.decode(raw, name)
            message.problem = data.pop("problem", None)
        return Event(kind, time, gateway, direction, message, data, bool(duplicate), attempt, number)


def _marks(values: Collection[object]) -> str:
    return ", ".join("?" * len(values))


def _connect(path: Path) -> sqlite3.Connection:
    database = sqlite3.connect(path)
    # A commit survives the process being killed. Only a power cut can lose the last moments.
    database.execute("PRAGMA synchronous = NORMAL")
    return database


def _locked(path: Path) -> Any:
    import filelock

    lock = filelock.FileLock(path.with_suffix(".lock"), thread_local=False)
    try:
        lock.acquire(blocking=False)
    except filelock.Timeout:
        raise BadInputError(
            f"The run {path.stem} is open in another certdesk. Close it there first."
        ) from None
    return lock


def run_paths() -> list[Path]:
    """Every stored run, the most recently started first."""
    paths = sorted(runs_folder().glob(f"*{SUFFIX}"), reverse=True)
    seconds = [path.name[:15] for path in paths]
    tied = {second for second, following in pairwise(seconds) if second == following}
    return sorted(
        paths, key=lambda path: (path.name[:15], path.name[:15] in tied and _started(path)), reverse=True
    )


def _started(path: Path) -> float:
    try:
        with Journal.open(path) as journal:
            return journal.header.started
    except BadInputError:
        return 0.0


def find_run(name: str) -> Path:
    """`name` is a run's id, `last`, or the path of its file."""
    paths = {path.stem: path for path in run_paths()}
    if name == "last" and paths:
        return next(iter(paths.values()))
    if name in paths:
        return paths[name]
    if name.endswith(SUFFIX) and Path(name).is_file():
        return Path(name)
    if not paths:
        raise BadInputError(f"There are no runs yet in {runs_folder()}.")
    raise BadInputError(f"There is no run {name}.{did_you_mean(name, paths) or ' See certdesk runs.'}")
