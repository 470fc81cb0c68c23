"""The order state's rows and ids: the recent ones in memory, and those of a long run in SQLite tables.

Until a `Store` first saves, an `Index` is a dict and a `StoredRows` is a list. Each save writes, in one
transaction, what was used since the save before, and lets go of what was not. Nothing leaves memory before it
is committed.
"""

import json
import pickle
import sys
import weakref
from base64 import b64decode
from collections.abc import Callable, Collection, Hashable, Iterator, Sequence
from dataclasses import Field, fields
from itertools import chain, islice
from operator import attrgetter
from typing import Any, ClassVar, Protocol, TypeVar, overload

from protocols.blotter.saving import Encoded, Statement, Store, as_json

ROWS_KEPT = 2000
"""Of each table, the latest rows that stay in memory after they are saved."""
ROWS_IN_PLAY = 1000
"""The latest open rows are likely to change again, so they are not encoded ahead."""
_KEYS_KEPT = 4000
_HASH_BYTES = 1 << 21
_BITS = [1 << first | 1 << second for first in range(8) for second in range(8)]
_SPARE_BITS = sys.hash_info.width - 6
"""A hash's lowest bits choose a byte, and its highest six choose two of that byte's bits."""
_LARGEST = (1 << 63) - 1
_PAGE = 500
_STATUS = """CASE WHEN substr(value, 1, 3) != '[""' THEN json_extract(value, '$[0]') END"""
"""A row's entry begins with its status if it is open. The others need not be parsed."""
_IS_OPEN = "status IS NOT NULL"


class Index:
    """Whole numbers, by keys made of text, bytes and numbers."""

    def __init__(self) -> None:
        self._new: dict[Hashable, int] = {}
        self._recent: dict[Hashable, int] = {}
        """Encoded, if not yet committed."""
        self._encoded = Encoded()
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
        query = f"SELECT number FROM {self._name} WHERE key = json(?)"
        found = self._store.database.execute(query, [as_json([key]).decode()]).fetchone()
        return found and int(found[0])

    def put(self, key: Hashable, number: int) -> None:
        self._new[key] = number

    def clear(self) -> None:
        self._new, self._recent, self._hashes, self._saved, self._has_table = {}, {}, None, False, False
        self._encoded = Encoded()

    def encode(self, *, everything: bool) -> None:
        if not (new := self._new):
            return
        too_large = max(map(abs, new.values())) > _LARGEST
        self._encoded.add(
            [(key, str(number)) for key, number in new.items()] if too_large else [*new.items()]
        )
        if not (self._saved or self._hashes):
            self._hashes = bytearray(_HASH_BYTES)
        if hashes := self._hashes:
            for code in map(hash, new):
                hashes[code % _HASH_BYTES] |= _BITS[code >> _SPARE_BITS]
        self._recent |= new
        self._new = {}

    def statements(self) -> list[Statement]:
        fresh, self._has_table = not self._has_table, True
        table = _new_table(self._name, "(key TEXT PRIMARY KEY, number) WITHOUT ROWID") if fresh else []
        # A key stays JSON, as an array of one, since SQLite would end its text at a zero byte.
        return table + self._encoded.take(
            self._name, "json_remove(value, '$[1]'), json_extract(value, '$[1]')"
        )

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
        """Used, and passed over when the others were encoded ahead."""
        self._uncommitted: dict[int, RowT] = {}
        self._unchanged: dict[int, RowT] = {}
        self._store: Store | None = None
        self._name, self._count, self._saved, self._has_table = "", 0, 0, False
        self._encoded, self._count_at_save = Encoded(), 0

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
        query = f"SELECT entry FROM {self._name} WHERE place >= ? AND place < ? ORDER BY place"
        rows = []
        for [entry] in self._store.database.execute(query, (start, end)):
            _, plain, nested = json.loads(entry)
            named = dict(zip(self._plain, plain, strict=True))
            named |= {
                name: read(named[name]) for name, read in self._readers.items() if named.get(name) is not None
            }
            named.update(zip(self._nested, pickle.loads(b64decode(nested)), strict=True) if nested else ())
            rows.append(self._row_type(**named))
        return rows

    def encode(self, *, everything: bool) -> None:
        due = self._take_due(everything=everything)
        self._uncommitted |= due
        rows = due.values()
        statuses = [row.status if row.status in self._open else "" for row in rows]
        plain = map(attrgetter(*self._plain), rows)
        nested = [
            pickle.dumps(parts, pickle.HIGHEST_PROTOCOL) if any(parts) else ""
            for parts in map(attrgetter(*self._nested), rows)
        ]
        self._encoded.add(dict(zip(due, zip(statuses, plain, nested, strict=True), strict=True)))
        if not everything:
            self._let_go(len(rows))

    def statements(self) -> list[Statement]:
        name, table = self._name, list[Statement]()
        if not self._has_table:
            table += _new_table(name, "(place INTEGER PRIMARY KEY, status, entry)")
            table.append((f"CREATE INDEX {name}_by_status ON {name} (status) WHERE {_IS_OPEN}", ()))
        self._has_table, self._count_at_save = True, self._count
        return table + self._encoded.take(name, f"key, {_STATUS}, value")

    def _take_due(self, *, everything: bool) -> dict[int, RowT]:
        due, self._used = self._used, {}
        for place in [place for place, row in due.items() if row.status in self._open]:
            self._in_play[place] = due.pop(place)
        spare = len(self._in_play) - (0 if everything else ROWS_IN_PLAY)
        return {place: self._in_play.pop(place) for place in [*islice(self._in_play, max(spare, 0))]} | due

    def committed(self) -> None:
        self._let_go(len(self._unchanged))  # those from before this save, unless that was done bit by bit
        self._unchanged |= self._uncommitted
        self._uncommitted, self._saved = {}, self._count_at_save

    def rolled_back(self) -> None:
        self._used, self._uncommitted = self._uncommitted | self._used, {}
        self._has_table = bool(self._saved)

    def _let_go(self, most: int) -> None:
        spare = len(self._unchanged) + len(self._uncommitted) - ROWS_KEPT
        oldest = [*islice(self._unchanged, max(min(spare, most), 0))]
        watchers = [*map(weakref.ref, map(self._unchanged.pop, oldest))]
        self._unchanged.update((row.place, row) for watcher in watchers if (row := watcher()))


def _new_table(name: str, columns: str) -> list[Statement]:
    return [(f"DROP TABLE IF EXISTS {name}", ()), (f"CREATE TABLE {name} {columns}", ())]
