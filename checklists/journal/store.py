"""A run on disk: one SQLite file of events, each stored before it is shown or sent."""

import json
import os
import secrets
import shutil
import sqlite3
import tempfile
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, suppress
from datetime import UTC, datetime
from functools import cache, cached_property
from itertools import chain, pairwise
from pathlib import Path
from typing import Any, Self, TypeVar

from checklists.journal.schema import FORMAT_VERSION, create_tables, upgrade
from checklists.journal.seal import link_assessments, link_events, newest_link, read_seal, stamped, walk_chain
from checklists.journal.wal import Flusher
from checklists.paths import runs_folder
from checklists.private_files import lock_file, private_file, private_folder
from checklists.records import Result, RunHeader
from protocols.admission import ADMITTED, Admission, AdmissionStatus
from protocols.dialect import Dialect, load_dialect
from protocols.errors import BadInputError, StorageError
from protocols.events import MESSAGE, Event
from protocols.findings import Finding
from protocols.util.text import did_you_mean

SUFFIX = ".sqlite"

EventT = TypeVar("EventT", bound=Event)
Assessment = tuple[int, Admission | None, Sequence[Finding]]
"""An event's number, its admission if that is news, and findings to add to it."""

UNDECIDED = Admission(AdmissionStatus.HELD, "certdesk stopped before the session had decided on it")
"""Nothing releases it. The session's numbers did not move either, so the venue sends it again."""

_PAGE = 100
"""Events read at once. They are gone before the garbage collector takes them for old, which is slow."""
_COLUMNS = "number, time, kind, gateway, direction, attempt, duplicate, name, raw, data"
_ROW = "(?, ?, ?, ?, ?, ?, ?, ?, ?, nullif(?, ''), {})"
_ROWS_AT_ONCE = 16
_SALVAGE = "To keep what can be read, use certdesk runs --salvage {}"


class DamagedRunError(BadInputError):
    """The file is no run, or a part of it cannot be read."""


class Journal:
    """Open one with `create` or `open`. A writer holds a lock that ends with its process."""

    def __init__(self, path: Path, database: sqlite3.Connection, resources: ExitStack) -> None:
        self.path, self._database = path, database
        self.format: int = database.execute("PRAGMA user_version").fetchone()[0]
        self.header = RunHeader.model_validate_json(database.execute("SELECT header FROM run").fetchone()[0])
        self.count: int = database.execute("SELECT coalesce(max(number), 0) FROM events").fetchone()[0]
        # A run that has the tables of format 2 is held to them, whatever format it claims.
        self.sealed = self.format > 1 or bool(database.execute("PRAGMA table_info(seal)").fetchall())
        seal = read_seal(database) if self.sealed else None
        self.unsealed = seal.unsealed if seal else self.count
        """How many of the first events were stored in format 1, and so are outside the hash chain."""
        self._digest = seal.digest if seal else b""
        self._undecided = range(seal.events + 1, self.count + 1) if seal else range(0)
        """The last batch, if the process was killed before its admissions were stored."""
        if self._undecided:
            self._digest = newest_link(database)
        self._unstored: list[Assessment] = []
        self._seal_lags = False
        self.before_close: Callable[[], None] | None = None
        self._flusher = Flusher(path, database)
        self._resources = resources.pop_all()

    @classmethod
    def create(cls, header: RunHeader, folder: Path | None = None) -> Self:
        folder = folder or runs_folder()
        try:
            with ExitStack() as on_failure, ExitStack() as resources:
                path = _new_file(header, private_folder(folder))
                header.id = path.stem
                on_failure.callback(_remove, path)
                _lock(path, resources)
                database = resources.enter_context(closing(_connect(path)))
                create_tables(database, json.dumps(header.model_dump()))
                journal = cls(path, database, resources)
                on_failure.pop_all()
                return journal
        except (OSError, sqlite3.Error) as error:
            raise StorageError(f"Cannot create a run in {folder}: {error}.") from None

    @classmethod
    def open(cls, path: Path, *, write: bool = False) -> Self:
        path = Path(path)
        try:
            path.stat()
            if not os.access(path, os.R_OK):
                raise BadInputError(f"Cannot open {path}: you may not read it.")
            with ExitStack() as resources:
                if write:
                    if not _writable(path):
                        raise BadInputError(f"The run {path.stem} cannot go on: {path} is read-only.")
                    _lock(path, resources)
                database = _connect(private_file(path)) if write else _connect_to_read(path, resources)
                resources.callback(database.close)
                version = database.execute("PRAGMA user_version").fetchone()[0]
                if version > FORMAT_VERSION:
                    reason = f"a newer certdesk wrote it (format {version}). Upgrade to open it"
                    raise BadInputError(f"Cannot open {path}: {reason}.")
                if write and version == 1:
                    upgrade(database)
                return cls(path, database, resources)
        except OSError as error:
            raise BadInputError(f"Cannot open {path}: {error.strerror or error}.") from None
        except (sqlite3.Error, ValueError, TypeError):
            reason = "it is not a certdesk run, or is damaged"
            raise DamagedRunError(f"Cannot open {path}: {reason}. {_SALVAGE.format(path.stem)}") from None

    def close(self) -> None:
        last_call, self.before_close = self.before_close, None
        with self._resources:
            try:
                self.assess([])
                if last_call:
                    last_call()
            finally:
                self._flusher.finish()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @cached_property
    def dialects(self) -> dict[str, Dialect]:
        return {
            name: load_dialect(info.protocol, info.overrides) for name, info in self.header.gateways.items()
        }

    @property
    def digest(self) -> str:
        """SHA-256 over all that was recorded, in hex. Empty for a run of format 1."""
        return self._digest.hex()

    def chain(self) -> Iterator[tuple[int, bytes]]:
        """Work out every digest that the run has had. Raises BrokenSealError where it was changed."""
        return walk_chain(self._database)

    def append(self, events: Sequence[Event], *, undecided: bool = False) -> None:
        """Store events that are numbered on from `count`, all or none.

        With `undecided`, their messages count for nothing in the file until `assess` has been called.
        """
        if not events:
            return
        rows, assessed = list[tuple[Any, ...]](), list[Assessment]()
        for event in events:
            message, data = event.message, event.data
            if message and message.problem:
                data = {**data, "problem": message.problem}
            if event.admission is not ADMITTED or event.findings:
                assessed.append((event.number, event.admission, event.findings))
            # sqlite3 looks for an adapter for None, bool and bytes, which doubles the time of an insert.
            rows.append(
                (
                    event.number,
                    event.time,
                    event.kind,
                    event.gateway,
                    event.direction,
                    event.attempt,
                    0,  # format 1 marked duplicates here
                    message and message.name,
                    message and bytearray(message.raw),
                    json.dumps(data) if data else "",
                )
            )
        try:
            if self._undecided:
                messages = self.numbers(self._undecided[0], self._undecided[-1], [MESSAGE])
                self._unstored += ((number, UNDECIDED, ()) for number in messages)
                self._undecided, self._seal_lags = range(0), True
            if self._seal_lags:
                self._commit([], [])
            self._commit(rows, assessed, move_seal=not undecided)
        except sqlite3.Error as error:
            raise StorageError(
                f"Cannot write to {self.path}: {error}. Nothing is sent until it can be."
            ) from None
        self._flusher.wrote(len(events))

    def assess(self, assessments: Sequence[Assessment]) -> None:
        """Store what was made of events that are stored. If the disk is full, it goes with the next write."""
        self._unstored += assessments
        if self._unstored or self._seal_lags:
            with suppress(sqlite3.Error):
                self._commit([], [])

    def _commit(
        self, rows: list[tuple[Any, ...]], assessed: list[Assessment], *, move_seal: bool = True
    ) -> None:
        database, digest, count = self._database, self._digest, self.count + len(rows)
        with database:
            if rows:
                digest = link_events(digest, rows)
                for start in range(0, len(rows), _ROWS_AT_ONCE):
                    some, last = rows[start : start + _ROWS_AT_ONCE], start + _ROWS_AT_ONCE >= len(rows)
                    database.execute(
                        _insert(len(some)), [*chain.from_iterable(some), digest if last else None]
                    )
            if assessed := self._unstored + assessed:
                texts = [(count, *_assessment_row(*each)) for each in assessed]
                digest = link_assessments(digest, texts)
                database.executemany(
                    "INSERT INTO assessments VALUES (NULL, ?, ?, ?, ?, ?)",
                    [*((*row, None) for row in texts[:-1]), (*texts[-1], digest)],
                )
            if move_seal:
                self._move_seal(count, digest)
        self._digest, self.count, self._unstored, self._seal_lags = digest, count, [], not move_seal

    def _move_seal(self, count: int, digest: bytes) -> None:
        self._database.execute("UPDATE seal SET events = ?, digest = ?", (count, stamped(digest)))

    def restore_assessments(self, rows: Iterable[tuple[int, str | None, str | None]]) -> None:
        """Store another file's rows of assessments, as far as they can be read."""
        for row in rows:
            with suppress(ValueError, TypeError, KeyError):
                self._unstored.append(_assessment(*row))
        self.assess([])

    def damaged(self, detail: str) -> DamagedRunError:
        advice = _SALVAGE.format(self.path.stem)
        return DamagedRunError(f"Cannot read {self.path}: it is damaged ({detail}). {advice}")

    def event(self, number: int) -> Event:
        found = self._read(f"SELECT {_COLUMNS} FROM events WHERE number = ?", (number,))
        if not found:
            raise self.damaged(f"it has no event {number}")
        return found[0]

    def events(self, first: int = 1, last: int | None = None) -> Iterator[Event]:
        return self._select("number <= ?", (self.count if last is None else last,), first)

    def of_kind(self, *kinds: str) -> Iterator[Event]:
        """Events other than messages, found without reading the messages."""
        condition = f"kind != '{MESSAGE}' AND kind IN ({_marks(kinds)})"
        return self._select(condition, kinds, table="events INDEXED BY others")

    def of_type(self, wanted: type[EventT]) -> Iterator[EventT]:
        """Like `of_kind`, by a class of events or by one of their base classes."""
        return (event for event in self.of_kind(*_kinds_of(wanted)) if isinstance(event, wanted))

    def of_attempt(self, attempt: int) -> Iterator[Event]:
        return self._select("attempt != 0 AND attempt = ?", (attempt,))

    def assessed(self, *, with_findings: bool = False) -> Iterator[Event]:
        """The events that have findings or were not plainly admitted, found without reading the others."""
        which = "AND findings IS NOT NULL" if with_findings else ""
        page = (
            f"SELECT DISTINCT number FROM assessments WHERE number > ? {which} ORDER BY number LIMIT {_PAGE}"
        )
        query, last = f"SELECT {_COLUMNS} FROM events WHERE number IN ({page}) ORDER BY number", 0
        while self.sealed and (events := self._read(query, (last,))):
            yield from events
            last = events[-1].number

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
        query = (
            f"SELECT {_COLUMNS} FROM {table} WHERE number >= ? AND {condition} ORDER BY number LIMIT {_PAGE}"
        )
        while events := self._read(query, (first, *values)):
            yield from events
            first = events[-1].number + 1

    def _read(self, query: str, values: Sequence[object]) -> list[Event]:
        try:
            events = {row[0]: self._event(row) for row in self._database.execute(query, values)}
            if events and self.sealed:
                self._add_assessments(events)
            for event in events.values() if self._undecided else ():
                if event.message and event.number in self._undecided:
                    event.admission = UNDECIDED
        except (sqlite3.Error, ValueError, TypeError, KeyError, AttributeError) as error:
            raise self.damaged(str(error)) from None
        return list(events.values())

    def _add_assessments(self, events: dict[int, Event]) -> None:
        query = (
            "SELECT number, admission, findings FROM assessments"
            " WHERE number IN (SELECT value FROM json_each(?)) ORDER BY id"
        )
        for row in self._database.execute(query, (json.dumps(list(events)),)):
            number, admission, findings = _assessment(*row)
            event = events[number]
            event.admission, event.findings = admission or event.admission, (*event.findings, *findings)

    def _event(self, row: Any) -> Event:
        number, time, kind, gateway, direction, attempt, duplicate, name, raw, text = row
        data = {**json.loads(text)} if text else {}
        message = None
        if raw is not None:
            message = self.dialects[gateway].codec.decode(raw, name)
            message.problem = data.pop("problem", None)
        return Event(kind, time, gateway, direction, message, data, bool(duplicate), attempt, number)


@cache
def _insert(rows: int) -> str:
    """A statement for that many rows, of which only the last takes a seal."""
    return "INSERT INTO events VALUES " + ",".join([*[_ROW.format("NULL")] * (rows - 1), _ROW.format("?")])


def _assessment(number: int, admission: str | None, findings: str | None) -> Assessment:
    return (
        number,
        Admission.from_json(json.loads(admission)) if admission else None,
        [Finding.from_json(each) for each in json.loads(findings or "[]")],
    )


def _assessment_row(
    number: int, admission: Admission | None, findings: Sequence[Finding]
) -> tuple[int, str | None, str | None]:
    return (
        number,
        json.dumps(admission.to_json()) if admission else None,
        json.dumps([finding.to_json() for finding in findings]) if findings else None,
    )


def _kinds_of(wanted: type[Event]) -> list[str]:
    own = [wanted.KIND] if hasattr(wanted, "KIND") else []
    return own + [kind for subclass in wanted.__subclasses__() for kind in _kinds_of(subclass)]


def _marks(values: Collection[object]) -> str:
    return ", ".join("?" * len(values))


def _connect(path: Path) -> sqlite3.Connection:
    database = sqlite3.connect(path)
    # A commit survives the process being killed. Only a power cut can lose the last moments.
    database.execute("PRAGMA synchronous = NORMAL")
    return database


def _writable(path: Path) -> bool:
    return os.access(path, os.W_OK) and os.access(path.parent, os.W_OK)


def _connect_to_read(path: Path, resources: ExitStack) -> sqlite3.Connection:
    """SQLite reads a file in WAL mode through helper files beside it, which a read-only place forbids."""
    if _writable(path):
        return _connect(path)
    log = path.with_name(f"{path.name}-wal")
    if not (log.exists() and log.stat().st_size):
        return sqlite3.connect(f"{path.resolve().as_uri()}?immutable=1", uri=True)
    copy = Path(resources.enter_context(tempfile.TemporaryDirectory()), path.name)
    shutil.copyfile(path, copy)
    shutil.copyfile(log, copy.with_name(log.name))
    return _connect(copy)


def _lock(path: Path, resources: ExitStack) -> None:
    try:
        resources.callback(lock_file(path.with_suffix(".lock")))
    except TimeoutError:
        raise BadInputError(
            f"The run {path.stem} is open in another certdesk. Close it there first."
        ) from None


def _new_file(header: RunHeader, folder: Path) -> Path:
    """Empty, and named by an id that no other run has, even one that begins in the same second."""
    started = datetime.fromtimestamp(header.started, UTC)
    while True:
        path = folder / f"{started:%Y%m%d-%H%M%S}-{header.checklist}-{secrets.token_hex(2)}{SUFFIX}"
        with suppress(FileExistsError):
            path.touch(0o600, exist_ok=False)
            return path


def _remove(path: Path) -> None:
    for ending in (SUFFIX, f"{SUFFIX}-wal", f"{SUFFIX}-shm", f"{SUFFIX}-journal", ".lock"):
        with suppress(OSError):
            path.with_suffix(ending).unlink()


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
