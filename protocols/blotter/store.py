"""The order state's rows and ids: the recent ones in memory, and those of a long run in SQLite tables.

Until a `Store` first saves, an `Index` is a dict and a `StoredRows` is a list. Each save writes, in one
transaction, what was used since the save before, and lets go of what was not.
"""

import json
import pickle
import sqlite3
import weakref
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from dataclasses import fields
from itertools import chain, islice
from operator import attrgetter
from typing import Any, ClassVar, Protocol, TypeVar, overload

ROWS_KEPT = 2000
"""Of each table, the latest rows that stay in memory after they are saved."""
_SLOTS = 1 << 23
_LARGEST = (1 << 63) - 1
_PAGE, _ROWS_AT_ONCE = 500, 40


def _temporary() -> sqlite3.Connection:
    return sqlite3.connect("", check_same_thread=False)  # any thread may collect it


class Part(Protocol):
    def attach(self, store: "Store", name: str) -> None: ...
    def write(self, database: sqlite3.Connection) -> None: ...
    def written(self) -> None: ...


class Store:
    def __init__(self, connect: Callable[[], sqlite3.Connection] | None = None) -> None:
        """By default the database is a temporary one, which goes with the store."""
        self._connect = connect or _temporary
        self.restored = False
        """Whether parts that are attached start from what its tables hold. Otherwise they replace that."""
        self._database: sqlite3.Connection | None = None
        self._parts: list[Part] = []

    @property
    def database(self) -> sqlite3.Connection:
        if self._database is None:
            self._database = self._connect()
            self._closer = weakref.finalize(self, self._database.close)
        return self._database

    def has_rows(self, table: str) -> bool:
        return self.database.execute(f"SELECT 1 FROM {table} LIMIT 1").fetchone() is not None

    def attach(self, **parts: Part) -> None:
        for name, part in parts.items():
            part.attach(self, name)
            self._parts.append(part)

    def save(self, also: Callable[[sqlite3.Connection], None] = lambda _: None) -> bool:
        """Returns False if the disk would not take it. Everything then stays in memory for the next try."""
        try:
            with self.database as database:
                database.execute("BEGIN")
                for part in self._parts:
                    part.write(database)
                also(database)
        except (OSError, sqlite3.Error):
            return False
        for part in self._parts:
            part.written()
        return True

    def close(self) -> None:
        """It opens again if an old row is asked for."""
        if self._database is not None:
            self._closer()
            self._database = None


class Index:
    """Whole numbers, by keys made of text, bytes and numbers."""

    def __init__(self) -> None:
        self._new: dict[Hashable, int] = {}
        self._recent: dict[Hashable, int] = {}
        self._store: Store | None = None
        self._name, self._saved = "", False
        self._hashes: bytearray | None = None
        """Marks the saved keys, so that most new ones need no query. Hashes last only for a process."""

    def attach(self, store: Store, name: str) -> None:
        self._store, self._name = store, name
        self._saved = store.restored and store.has_rows(name)

    def get(self, key: Hashable) -> int | None:
        number = self._new.get(key)
        if number is not None or not self._saved:
            return number
        if (number := self._recent.get(key)) is not None:
            return number
        if self._store is None or (self._hashes and not self._hashes[hash(key) % _SLOTS]):
            return None
        query = f"SELECT number FROM {self._name} WHERE key = ?"
        found = self._store.database.execute(query, _as_json([key])).fetchone()
        return found and int(found[0])

    def put(self, key: Hashable, number: int) -> None:
        self._new[key] = number

    def clear(self) -> None:
        self._new, self._recent, self._hashes, self._saved = {}, {}, None, False

    def write(self, database: sqlite3.Connection) -> None:
        if not self._saved:
            database.execute(f"DROP TABLE IF EXISTS {self._name}")
            database.execute(f"CREATE TABLE {self._name} (key TEXT PRIMARY KEY, number) WITHOUT ROWID")
        numbers: list[int] | list[str] = [*self._new.values()]
        if max(map(abs, self._new.values()), default=0) > _LARGEST:
            numbers = [*map(str, numbers)]
        _insert(database, self._name, [_as_json(self._new), numbers])

    def written(self) -> None:
        if not self._saved and self._new:
            self._hashes = bytearray(_SLOTS)
        if hashes := self._hashes:
            for key in self._new:
                hashes[hash(key) % _SLOTS] = 1
        self._saved |= bool(self._new)
        self._recent, self._new = self._new, {}


class Storable(Protocol):
    """A dataclass that refers to no other row."""

    __dataclass_fields__: ClassVar[dict[str, Any]]
    place: int
    status: Any


RowT = TypeVar("RowT", bound=Storable)
_NESTED = "nested"
NESTED = {_NESTED: True}
"""The metadata of a field that JSON cannot give back. A row's such fields are pickled together."""


class StoredRows(Sequence[RowT]):
    """A row is saved if it was added or taken by index since the last save. Iterating is only for reading.

    A row that anything else refers to stays in memory, so there is never a second copy of it.
    """

    def __init__(
        self, row_type: type[RowT], readers: dict[str, Callable[[Any], Any]], sought: Collection[str]
    ) -> None:
        """`readers` turn a stored value back into the field's, where JSON has no such type.

        `sought` are the statuses that `having` may be asked for. Only those few rows are indexed.
        """
        self._sought = f"status IN ({', '.join(repr(str(status)) for status in sorted(sought))})"
        self._row_type, self._readers = row_type, readers
        self._plain = [each.name for each in fields(row_type) if _NESTED not in each.metadata]
        self._nested = [each.name for each in fields(row_type) if _NESTED in each.metadata]
        self._used: dict[int, RowT] = {}
        self._unchanged: dict[int, RowT] = {}
        self._store: Store | None = None
        self._name, self._count, self._saved = "", 0, 0

    def attach(self, store: Store, name: str) -> None:
        self._store, self._name = store, name
        if store.restored:
            [last] = store.database.execute(f"SELECT max(place) FROM {name}").fetchone()
            self._count = self._saved = 0 if last is None else last + 1

    def __len__(self) -> int:
        return self._count

    @overload
    def __getitem__(self, place: int) -> RowT: ...
    @overload
    def __getitem__(self, place: slice) -> list[RowT]: ...
    def __getitem__(self, place: int | slice) -> RowT | list[RowT]:
        if isinstance(place, slice):
            return [self[each] for each in range(self._count)[place]]
        if (row := self._used.get(place)) is None:
            place = range(self._count)[place]
            row = self._used.get(place) or self._unchanged.pop(place, None) or self._read(place, place + 1)[0]
            self._used[place] = row
        return row

    def __iter__(self) -> Iterator[RowT]:
        for start in range(0, self._count, _PAGE):
            stored = self._read(start, start + _PAGE) if start < self._saved else []
            for place in range(start, min(start + _PAGE, self._count)):
                yield self._used.get(place) or self._unchanged.get(place) or stored[place - start]

    def append(self, row: RowT) -> None:
        row.place = self._count
        self._used[row.place] = row
        self._count += 1

    def having(self, statuses: Collection[str]) -> Iterator[RowT]:
        """Found without reading the other rows."""
        places = {place for place, row in self._used.items() if row.status in statuses}
        if self._store and self._saved:
            found = self._store.database.execute(
                f"SELECT place, status FROM {self._name} WHERE {self._sought}"
            )
            places.update(place for place, status in found if status in statuses)
        return (row for place in sorted(places) if (row := self[place]).status in statuses)

    def _read(self, start: int, end: int) -> list[RowT]:
        assert self._store
        query = f"SELECT plain, nested FROM {self._name} WHERE place >= ? AND place < ? ORDER BY place"
        rows = []
        for plain, nested in self._store.database.execute(query, (start, end)):
            named = dict(zip(self._plain, json.loads(plain), strict=True))
            named |= {
                name: read(named[name]) for name, read in self._readers.items() if named.get(name) is not None
            }
            named.update(zip(self._nested, pickle.loads(nested), strict=True) if nested else ())
            rows.append(self._row_type(**named))
        return rows

    def write(self, database: sqlite3.Connection) -> None:
        if not self._saved:
            database.execute(f"DROP TABLE IF EXISTS {self._name}")
            database.execute(f"CREATE TABLE {self._name} (place INTEGER PRIMARY KEY, status, plain, nested)")
            database.execute(
                f"CREATE INDEX {self._name}_by_status ON {self._name} (status) WHERE {self._sought}"
            )
        rows = self._used.values()
        # One JSON column takes a fifth of the time of a column for each field. sqlite3 binds None, bytes and
        # enums slowly.
        nested = [
            bytearray(pickle.dumps(parts, pickle.HIGHEST_PROTOCOL)) if any(parts) else ""
            for parts in map(attrgetter(*self._nested), rows)
        ]
        plain = _as_json(map(attrgetter(*self._plain), rows))
        _insert(database, self._name, [[*self._used], [str(row.status) for row in rows], plain, nested])

    def written(self) -> None:
        self._unchanged |= self._used
        self._used, self._saved = {}, self._count
        oldest = [*islice(self._unchanged, max(len(self._unchanged) - ROWS_KEPT, 0))]
        watchers = [(place, weakref.ref(self._unchanged.pop(place))) for place in oldest]
        self._unchanged.update((place, row) for place, watcher in watchers if (row := watcher()))


def _as_json(values: Iterable[object]) -> list[str]:
    """Decimals go as text."""
    from msgspec.json import Encoder  # only a long run needs it

    return Encoder().encode_lines(values).decode().split("\n")[:-1]


def _insert(database: sqlite3.Connection, table: str, columns: Sequence[Sequence[Any]]) -> None:
    """Many rows to a statement, which costs half as much as one statement for each."""
    values = [*chain.from_iterable(zip(*columns, strict=True))]
    row, size = f"({', '.join('?' * len(columns))})", _ROWS_AT_ONCE * len(columns)
    whole = len(values) - len(values) % size
    insert = f"INSERT OR REPLACE INTO {table} VALUES "
    batches = (values[start : start + size] for start in range(0, whole, size))
    database.executemany(insert + ", ".join([row] * _ROWS_AT_ONCE), batches)
    rest = (values[start : start + len(columns)] for start in range(whole, len(values), len(columns)))
    database.executemany(insert + row, rest)
