"""The order state's rows and ids: the recent ones in memory, and those of a long run in SQLite tables.

Until a `Store` first saves, an `Index` is a dict and a `StoredRows` is a list. Each save writes, in one
transaction, what was used since the save before, and lets go of what was not. So that a save is no long
pause, its transaction can be written ahead, a little at a time. Nothing leaves memory before it is committed.
"""

import json
import pickle
import sqlite3
import sys
import weakref
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import Field, fields
from itertools import chain, islice
from operator import attrgetter
from typing import Any, ClassVar, Protocol, TypeVar, overload

ROWS_KEPT = 2000
"""Of each table, the latest rows that stay in memory after they are saved."""
ROWS_IN_PLAY = 1000
"""The latest open rows are likely to change again, so they are not written ahead."""
_KEYS_KEPT = 4000
_HASH_BYTES = 1 << 21
_BITS = [1 << first | 1 << second for first in range(8) for second in range(8)]
_SPARE_BITS = sys.hash_info.width - 6
"""A hash's lowest bits choose a byte, and its highest six choose two of that byte's bits."""
_LARGEST = (1 << 63) - 1
_PAGE, _ROWS_AT_ONCE = 500, 40
_IS_OPEN = "status != ''"
"""Only an open row has its status in that column. Testing it against a list would double an insert's time."""


def _temporary() -> sqlite3.Connection:
    return sqlite3.connect("", check_same_thread=False)  # any thread may collect it


class Part(Protocol):
    def attach(self, store: "Store", name: str) -> None: ...
    def write(self, database: sqlite3.Connection, *, everything: bool) -> None: ...
    def committed(self) -> None: ...
    def rolled_back(self) -> None: ...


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

    def write_ahead(self) -> bool:
        """Do some of the next save's work now."""
        return self._write(None)

    def save(self, also: Callable[[sqlite3.Connection], None] = lambda _: None) -> bool:
        """Returns False if the disk would not take it. Everything then stays in memory for the next try."""
        if not self._write(also):
            return False
        for part in self._parts:
            part.committed()
        return True

    def _write(self, finish: Callable[[sqlite3.Connection], None] | None) -> bool:
        try:
            database = self.database
            if not database.in_transaction:
                database.execute("PRAGMA wal_checkpoint")  # apart from the commit, as both wait for the disk
                database.execute("BEGIN")
            for part in self._parts:
                part.write(database, everything=finish is not None)
            if finish:
                finish(database)
                database.commit()
        except (OSError, sqlite3.Error):
            self._roll_back()
            return False
        return True

    def _roll_back(self) -> None:
        if self._database is not None:
            with suppress(sqlite3.Error):
                self._database.rollback()
        for part in self._parts:
            part.rolled_back()

    def close(self) -> None:
        """It opens again if an old row is asked for."""
        if self._database is not None:
            self._roll_back()
            self._closer()
            self._database = None


class Index:
    """Whole numbers, by keys made of text, bytes and numbers."""

    def __init__(self) -> None:
        self._new: dict[Hashable, int] = {}
        self._recent: dict[Hashable, int] = {}
        """Written, if not yet committed."""
        self._store: Store | None = None
        self._name, self._saved, self._has_table = "", False, False
        self._hashes: bytearray | None = None
        """A Bloom filter of the saved keys, so most new ones need no query. Hashes last for one process."""

    def attach(self, store: Store, name: str) -> None:
        self._store, self._name = store, name
        self._saved = self._has_table = store.restored and store.has_rows(name)

    def get(self, key: Hashable) -> int | None:
        if key in self._new:
            return self._new[key]
        if key in self._recent:
            return self._recent[key]
        if not (self._saved and self._store):
            return None
        if self._hashes:
            bits = _BITS[(code := hash(key)) >> _SPARE_BITS]
            if self._hashes[code % _HASH_BYTES] & bits != bits:
                return None
        query = f"SELECT number FROM {self._name} WHERE key = ?"
        found = self._store.database.execute(query, _as_json([key])).fetchone()
        return found and int(found[0])

    def put(self, key: Hashable, number: int) -> None:
        self._new[key] = number

    def clear(self) -> None:
        self._new, self._recent, self._hashes, self._saved, self._has_table = {}, {}, None, False, False

    def write(self, database: sqlite3.Connection, *, everything: bool) -> None:
        if not self._has_table:
            database.execute(f"DROP TABLE IF EXISTS {self._name}")
            database.execute(f"CREATE TABLE {self._name} (key TEXT PRIMARY KEY, number) WITHOUT ROWID")
            self._has_table = True
        if not (new := self._new):
            return
        numbers: list[int] | list[str] = [*new.values()]
        if max(map(abs, new.values())) > _LARGEST:
            numbers = [*map(str, numbers)]
        _insert(database, self._name, [_as_json(new), numbers])
        if not (self._saved or self._hashes):
            self._hashes = bytearray(_HASH_BYTES)
        if hashes := self._hashes:
            for code in map(hash, new):
                hashes[code % _HASH_BYTES] |= _BITS[code >> _SPARE_BITS]
        self._recent |= new
        self._new = {}

    def committed(self) -> None:
        self._saved |= bool(self._recent)
        self._recent = dict(islice(self._recent.items(), max(len(self._recent) - _KEYS_KEPT, 0), None))

    def rolled_back(self) -> None:
        self._new, self._recent, self._has_table = self._recent | self._new, {}, self._saved


class Storable(Protocol):
    """A dataclass that refers to no other row."""

    __dataclass_fields__: ClassVar[dict[str, Any]]
    place: int
    status: Any


RowT = TypeVar("RowT", bound=Storable)
_NESTED = "nested"
NESTED = {_NESTED: True}
"""The metadata of a field that JSON cannot give back. A row's such fields are pickled together."""


def stored_fields(kind: type[Any]) -> list[Field[Any]]:
    """One that the constructor does not take is left out."""
    return [each for each in fields(kind) if each.init]


class StoredRows(Sequence[RowT]):
    """A row is saved if it was added or taken by index since the last save. Iterating is only for reading.

    A row that anything else refers to stays in memory, so there is never a second copy of it.
    """

    def __init__(
        self, row_type: type[RowT], readers: dict[str, Callable[[Any], Any]], sought: Collection[str]
    ) -> None:
        """`readers` turn a stored value back into the field's, where JSON has no such type.

        `sought` are the statuses of open rows, which `having` may be asked for. Only those few are indexed.
        """
        self._row_type, self._readers, self._open = row_type, readers, sought
        stored = stored_fields(row_type)
        self._plain = [each.name for each in stored if _NESTED not in each.metadata]
        self._nested = [each.name for each in stored if _NESTED in each.metadata]
        self._used: dict[int, RowT] = {}
        self._in_play: dict[int, RowT] = {}
        """Used, and passed over when the others were written ahead."""
        self._uncommitted: dict[int, RowT] = {}
        self._unchanged: dict[int, RowT] = {}
        self._store: Store | None = None
        self._name, self._count, self._saved, self._has_table = "", 0, 0, False

    def attach(self, store: Store, name: str) -> None:
        self._store, self._name = store, name
        if store.restored:
            [last] = store.database.execute(f"SELECT max(place) FROM {name}").fetchone()
            self._count = self._saved = 0 if last is None else last + 1
            self._has_table = True

    def __len__(self) -> int:
        return self._count

    @overload
    def __getitem__(self, place: int) -> RowT: ...
    @overload
    def __getitem__(self, place: slice) -> list[RowT]: ...
    def __getitem__(self, place: int | slice) -> RowT | list[RowT]:
        if isinstance(place, slice):
            return [self[each] for each in range(self._count)[place]]
        if not 0 <= place < self._count:
            place = range(self._count)[place]
        row = self._used[place] = (
            self._used.get(place)
            or self._in_play.pop(place, None)
            or self._uncommitted.pop(place, None)
            or self._unchanged.pop(place, None)
            or self._read(place, place + 1)[0]
        )
        return row

    def __iter__(self) -> Iterator[RowT]:
        for start in range(0, self._count, _PAGE):
            stored = self._read(start, min(start + _PAGE, self._saved)) if start < self._saved else []
            for place in range(start, min(start + _PAGE, self._count)):
                row = self._used.get(place) or self._in_play.get(place) or self._uncommitted.get(place)
                yield row or self._unchanged.get(place) or stored[place - start]

    def append(self, row: RowT) -> None:
        row.place = self._count
        self._used[row.place] = row
        self._count += 1

    def having(self, statuses: Collection[str]) -> Iterator[RowT]:
        """Found without reading the other rows."""
        unsaved = chain(self._used.items(), self._in_play.items(), self._uncommitted.items())
        places = {place for place, row in unsaved if row.status in statuses}
        if self._store and self._saved:
            found = self._store.database.execute(f"SELECT place, status FROM {self._name} WHERE {_IS_OPEN}")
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

    def write(self, database: sqlite3.Connection, *, everything: bool) -> None:
        if not self._has_table:
            database.execute(f"DROP TABLE IF EXISTS {self._name}")
            database.execute(f"CREATE TABLE {self._name} (place INTEGER PRIMARY KEY, status, plain, nested)")
            database.execute(f"CREATE INDEX {self._name}_by_status ON {self._name} (status) WHERE {_IS_OPEN}")
            self._has_table = True
        due = self._take_due(everything=everything)
        self._uncommitted |= due
        places, rows = [*due], due.values()
        # One JSON column takes a fifth of the time of a column for each field. sqlite3 binds None, bytes and
        # enums slowly.
        nested = [
            bytearray(pickle.dumps(parts, pickle.HIGHEST_PROTOCOL)) if any(parts) else ""
            for parts in map(attrgetter(*self._nested), rows)
        ]
        plain = _as_json(map(attrgetter(*self._plain), rows))
        statuses = [str(row.status) if row.status in self._open else "" for row in rows]
        _insert(database, self._name, [places, statuses, plain, nested])
        if not everything:
            self._let_go(len(rows))

    def _take_due(self, *, everything: bool) -> dict[int, RowT]:
        due, self._used = self._used, {}
        for place in [place for place, row in due.items() if row.status in self._open]:
            self._in_play[place] = due.pop(place)
        spare = len(self._in_play) - (0 if everything else ROWS_IN_PLAY)
        return {place: self._in_play.pop(place) for place in [*islice(self._in_play, max(spare, 0))]} | due

    def committed(self) -> None:
        self._let_go(len(self._unchanged))  # those from before this save, unless that was done bit by bit
        self._unchanged |= self._uncommitted
        self._uncommitted, self._saved = {}, self._count

    def rolled_back(self) -> None:
        self._used, self._uncommitted = self._uncommitted | self._used, {}
        self._has_table = bool(self._saved)

    def _let_go(self, most: int) -> None:
        spare = len(self._unchanged) + len(self._uncommitted) - ROWS_KEPT
        oldest = [*islice(self._unchanged, max(min(spare, most), 0))]
        watchers = [*map(weakref.ref, map(self._unchanged.pop, oldest))]
        self._unchanged.update((row.place, row) for watcher in watchers if (row := watcher()))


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
