"""A run's tables, and the one migration between its formats. The format is in SQLite's `user_version`.

Format 1 has the header in `run`, and `events`. Format 2 adds the hash chain, and `assessments`: the admission
and findings of the few events that have any, written once the event's bytes are safe. Rows are only ever
added. Where an event has several, its admission is the latest and its findings are all of them.
"""

import sqlite3
from collections.abc import Iterable, Sequence

from checklists.journal.seal import first_link, stamped
from protocols.events import MESSAGE

FORMAT_VERSION = 2

_FORMAT_1 = (
    "CREATE TABLE run (header TEXT NOT NULL)",
    """CREATE TABLE events (
    number INTEGER PRIMARY KEY, time REAL NOT NULL, kind TEXT NOT NULL, gateway TEXT NOT NULL,
    direction TEXT NOT NULL, attempt INTEGER NOT NULL, duplicate INTEGER NOT NULL,
    name TEXT, raw BLOB, data TEXT
)""",
    f"CREATE INDEX others ON events (kind) WHERE kind != '{MESSAGE}'",
    "CREATE INDEX attempts ON events (attempt) WHERE attempt != 0",
)
_FORMAT_2 = (
    "ALTER TABLE events ADD COLUMN seal BLOB",
    """CREATE TABLE assessments (
    id INTEGER PRIMARY KEY, after INTEGER NOT NULL, number INTEGER NOT NULL,
    admission TEXT, findings TEXT, seal BLOB
)""",
    "CREATE INDEX assessed ON assessments (number)",
    """CREATE TABLE seal (
    unsealed INTEGER NOT NULL, header BLOB NOT NULL, events INTEGER NOT NULL, digest BLOB NOT NULL
)""",
    "PRAGMA user_version = 2",
)


def create_tables(
    database: sqlite3.Connection, header: str, unsealed: Iterable[Sequence[object]] = ()
) -> None:
    """`unsealed` are rows of events that come from elsewhere, and that the chain must not vouch for."""
    database.execute("PRAGMA journal_mode = WAL")
    with database:
        database.execute("BEGIN")
        for statement in _FORMAT_1:
            database.execute(statement)
        database.execute("INSERT INTO run VALUES (?)", (header,))
        database.executemany("INSERT INTO events VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", unsealed)
        _add_format_2(database)


def upgrade(database: sqlite3.Connection) -> None:
    """For a run of format 1 that is to go on. What it holds stays as it is, and stays unsealed."""
    with database:
        database.execute("BEGIN")
        _add_format_2(database)


def _add_format_2(database: sqlite3.Connection) -> None:
    for statement in _FORMAT_2:
        database.execute(statement)
    count = database.execute("SELECT coalesce(max(number), 0) FROM events").fetchone()[0]
    digest = first_link(database.execute("SELECT header FROM run").fetchone()[0], count)
    database.execute("INSERT INTO seal VALUES (?, ?, ?, ?)", (count, digest, count, stamped(digest)))
