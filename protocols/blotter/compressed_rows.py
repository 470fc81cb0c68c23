"""Containers that stay small under millions of entries. Until they fill, they are a dict and a list."""

import marshal
import pickle
import weakref
import zlib
from collections import deque
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import fields
from operator import attrgetter
from typing import Any, ClassVar, Protocol, TypeAlias, TypeVar, overload

from xxhash import xxh3_128_digest

PLAIN_KEYS = 3_000
PLAIN_ROWS = 1_000
BATCH_ROWS = 256
LIVE_BATCH_ROWS = 16
"""Live rows are wanted again in any order, and each time a whole batch is read."""
RECENT_KEYS = 4096
_BUCKETS = 1 << 14
_TOO_LARGE = 1 << 64
_Found: TypeAlias = tuple[int | None, bytearray, bytes]
"""A key's number, and its bucket and digest."""


class NumberIndex:
    """Whole numbers, by keys made of text, bytes and numbers. Once full, it keeps 78-bit digests."""

    def __init__(self) -> None:
        self._plain: dict[Hashable, int] = {}
        """Every key until the index fills, and then those whose numbers do not fit 8 bytes."""
        self._buckets: list[bytearray] = []
        """Each is a run of 8 bytes of digest and 8 of number."""
        self._recent: dict[Hashable, _Found] = {}
        """A key is mostly wanted again soon: to be added, or by its order's next report."""

    def get(self, key: Hashable) -> int | None:
        if not self._buckets:
            return self._plain.get(key)
        return (self._recent.get(key) or self._look_up(key))[0]

    def put(self, key: Hashable, number: int = 0) -> bool:
        """Returns whether the key was there already."""
        if not self._buckets:
            known = key in self._plain
            self._plain[key] = number
            if len(self._plain) > PLAIN_KEYS:
                self._digest_all()
            return known
        before, bucket, digest = self._recent.get(key) or self._look_up(key)
        self._recent[key] = number, bucket, digest
        if before is None and 0 <= number < _TOO_LARGE:
            bucket += digest + number.to_bytes(8)
        elif 0 <= number < _TOO_LARGE and key not in self._plain:
            at = bucket.rfind(digest) + 8
            bucket[at : at + 8] = number.to_bytes(8)
        else:
            self._plain[key] = number
        return before is not None

    __setitem__ = put

    def _digest_all(self) -> None:
        plain, self._plain = self._plain, {}
        self._buckets = [bytearray() for _ in range(_BUCKETS)]
        for key, number in plain.items():
            self.put(key, number)

    def _look_up(self, key: Any) -> _Found:
        try:
            whole = xxh3_128_digest(marshal.dumps(key, 2))  # the last version that writes equal values alike
        except ValueError:
            whole = xxh3_128_digest(repr(key).encode())
        bucket, digest = self._buckets[(whole[8] << 8 | whole[9]) % _BUCKETS], whole[:8]
        at = bucket.rfind(digest)
        number = None if at < 0 else int.from_bytes(bucket[at + 8 : at + 16])
        if self._plain:
            number = self._plain.get(key, number)
        if len(self._recent) >= RECENT_KEYS:
            self._recent.clear()
        found = self._recent[key] = number, bucket, digest
        return found


class Packable(Protocol):
    """A dataclass of plain values, which refers to no other row."""

    __dataclass_fields__: ClassVar[dict[str, Any]]

    @property
    def live(self) -> bool: ...


RowT = TypeVar("RowT", bound=Packable)


class PackedRows(Sequence[RowT]):
    """The rows that were unpacked longest ago are compressed in batches, and come back when asked for.

    A row that anything else refers to is never packed, so a change to it cannot be lost.
    """

    def __init__(self, row_type: type[RowT]) -> None:
        self._row_type = row_type
        self._values = attrgetter(*(field.name for field in fields(row_type)))
        self._rows: list[RowT | bytes] = []
        self._may_be_live = bytearray()
        self._unpacked: deque[int] = deque()
        self._pack_at = PLAIN_ROWS + BATCH_ROWS
        self._last_read: tuple[bytes, dict[int, Any]] = (b"", {})

    def __len__(self) -> int:
        return len(self._rows)

    @overload
    def __getitem__(self, place: int) -> RowT: ...
    @overload
    def __getitem__(self, place: slice) -> list[RowT]: ...
    def __getitem__(self, place: int | slice) -> RowT | list[RowT]:
        if isinstance(place, slice):
            return [self[each] for each in range(len(self))[place]]
        row = self._rows[place]
        return self._unpack(place % len(self), row) if isinstance(row, bytes) else row

    def append(self, row: RowT) -> None:
        self._unpacked.append(len(self._rows))
        self._rows.append(row)
        self._may_be_live.append(True)
        if len(self._unpacked) >= self._pack_at:
            self._pack()

    def live(self) -> Iterator[RowT]:
        """Found without unpacking the rows that are done."""
        place = -1
        while (place := self._may_be_live.find(True, place + 1)) >= 0:
            if (row := self[place]).live:
                yield row

    def _unpack(self, place: int, batch: bytes) -> RowT:
        if self._last_read[0] is not batch:
            places, *columns = pickle.loads(zlib.decompress(batch))
            self._last_read = batch, dict(zip(places, zip(*columns, strict=True), strict=True))
        row = self._rows[place] = self._row_type(*self._last_read[1][place])
        self._may_be_live[place] = True
        self._unpacked.append(place)
        if len(self._unpacked) >= self._pack_at:
            self._pack()
        return row

    def _pack(self) -> None:
        count = min(len(self._unpacked) - PLAIN_ROWS, 2 * BATCH_ROWS)
        places = [self._unpacked.popleft() for _ in range(count)]
        rows: list[Any] = self._rows
        live = [place for place in places if rows[place].live]
        if done := sorted({*places}.difference(live)):
            self._pack_batch(done, live=False)
        for start in range(0, len(live), LIVE_BATCH_ROWS):
            self._pack_batch(live[start : start + LIVE_BATCH_ROWS], live=True)
        self._pack_at = len(self._unpacked) + BATCH_ROWS

    def _pack_batch(self, places: list[int], *, live: bool) -> None:
        rows: list[Any] = [self._rows[place] for place in places]
        batch = zlib.compress(pickle.dumps([places, *zip(*map(self._values, rows), strict=True)]), 1)
        watchers = [*map(weakref.ref, rows)]
        del rows
        for place, watcher in zip(places, watchers, strict=True):
            self._rows[place] = batch
            if (held := watcher()) is None:
                self._may_be_live[place] = live
            else:
                self._rows[place] = held
                self._unpacked.append(place)
