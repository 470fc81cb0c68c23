"""Saving the order state's tables to SQLite, each time in one transaction.

So that a save is no long pause, its rows are encoded ahead, a little at a time, and another thread can write
them. That thread needs Python's lock for each statement, so a table's rows go in one, as JSON.
"""

import sqlite3
import weakref
from collections.abc import Callable, Collection, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, closing
from typing import Protocol, TypeAlias

Statement: TypeAlias = tuple[str, Sequence[object]]


def _temporary() -> sqlite3.Connection:
    return sqlite3.connect("", check_same_thread=False)  # any thread may collect it


class Part(Protocol):
    def attach(self, store: "Store", name: str) -> None: ...
    def encode(self, *, everything: bool) -> None: ...
    def statements(self) -> list[Statement]: ...
    def committed(self) -> None: ...
    def rolled_back(self) -> None: ...


class Store:
    """If the disk will not take a save, everything stays in memory for the next."""

    def __init__(self, connect: Callable[[], sqlite3.Connection] | None = None) -> None:
        """By default the database is a temporary one, which goes with the store."""
        self._connect, self.on_file = connect or _temporary, connect is not None
        self.restored = False
        """Whether parts that are attached start from what its tables hold. Otherwise they replace that."""
        self._database: sqlite3.Connection | None = None
        self._writer: sqlite3.Connection | None = None
        """The other thread's. Both stay open, so that the file may be deleted meanwhile."""
        self._connections = ExitStack()
        weakref.finalize(self, self._connections.close)
        self._parts: list[Part] = []
        self._saving: Future[bool] | None = None
        self._failed = False

    @property
    def database(self) -> sqlite3.Connection:
        self._database = self._database or self._open()
        return self._database

    def _open(self) -> sqlite3.Connection:
        return self._connections.enter_context(closing(self._connect()))

    def has_rows(self, table: str) -> bool:
        return self.database.execute(f"SELECT 1 FROM {table} LIMIT 1").fetchone() is not None

    def attach(self, **parts: Part) -> None:
        for name, part in parts.items():
            part.attach(self, name)
            self._parts.append(part)

    def encode_ahead(self) -> None:
        """Do some of the next save's work now."""
        if self._saving and self._saving.done():
            self.wait()
        for part in () if self._saving or self._failed else self._parts:
            part.encode(everything=False)

    def save(self, *also: Statement) -> bool:
        """Whether it succeeded."""
        statements = [*self._statements(), *also]
        return self._settle(succeeded=self._can_write() and self._commit(self.database, statements))

    def save_in_background(self, *also: Statement) -> None:
        """What is saved is the state as it stands now."""
        if self._can_write() and self._writer:
            statements, thread = [*self._statements(), *also], ThreadPoolExecutor(1)
            self._saving = thread.submit(self._commit, self._writer, statements)
            thread.shutdown(wait=False)
        else:
            self.save(*also)

    def _can_write(self) -> bool:
        try:
            self._database = self._database or self._open()
            if self.on_file:  # a temporary database takes no second connection
                self._writer = self._writer or self._open()
        except (OSError, sqlite3.Error):
            return False
        return True

    def wait(self) -> None:
        """For a save that is under way."""
        saving, self._saving = self._saving, None
        if saving:
            self._settle(succeeded=saving.result())

    def _statements(self) -> list[Statement]:
        self.wait()
        for part in self._parts:
            part.encode(everything=True)
        return [statement for part in self._parts for statement in part.statements()]

    def _settle(self, *, succeeded: bool) -> bool:
        self._failed = not succeeded
        for part in self._parts:
            if succeeded:
                part.committed()
            else:
                part.rolled_back()
        return succeeded

    def close(self) -> None:
        """It opens again if an old row is asked for."""
        self.wait()
        self._connections.close()
        self._database = self._writer = None

    def _commit(self, database: sqlite3.Connection, statements: list[Statement]) -> bool:
        """A method, so that the store is not collected, and its connection closed, during a save."""
        try:
            with database:
                database.execute("BEGIN")
                for statement in statements:
                    database.execute(*statement)
        except sqlite3.Error:
            return False
        return True


class Encoded:
    """Lists or dicts on their way into a table, as one JSON array or object."""

    def __init__(self) -> None:
        self._pieces: list[bytes] = []

    def add(self, values: Collection[object]) -> None:
        if values:
            self._pieces.append(as_json(values))

    def take(self, table: str, columns: str) -> list[Statement]:
        """`columns` are SQL on the `key` and `value` that json_each gives."""
        if not (pieces := self._pieces):
            return []
        self._pieces, inside = [], b",".join(piece[1:-1] for piece in pieces)
        insert = f"INSERT OR REPLACE INTO {table} SELECT {columns} FROM json_each(CAST(? AS TEXT))"
        return [(insert, [b"".join((pieces[0][:1], inside, pieces[0][-1:]))])]


def as_json(value: object) -> bytes:
    """Decimals go as text, and bytes as Base64."""
    from msgspec.json import encode  # only a long run needs it

    return encode(value)
