"""Containers that stay small under millions of entries. Until they fill, they are a dict and a list."""

import pickle
import weakref
import zlib
from collections import deque
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import fields
from hashlib import blake2s
from itertools import compress
from operator import attrgetter
from typing import Any, ClassVar, Protocol, TypeVar, overload

PLAIN_KEYS = 10_000
PLAIN_ROWS = 2_000
BATCH_ROWS = 32
_BUCKETS = 1 << 14


class NumberIndex:
    """Whole numbers, by keys made of text, bytes and numbers. A late key is kept as a 78-bit digest."""

    def __init__(self) -> None:
        self._plain: dict[Hashable, int] = {}
        self._buckets: list[bytearray] = []
        """Each is a run of 8 bytes of digest and 8 of number."""

    def get(self, key: Hashable) -> int | None:
        number = self._plain.get(key)
        if number is not None or not self._buckets:
            return number
        bucket, _, at = self._find(key)
        return None if at < 0 else int.from_bytes(bucket[at + 8 : at + 16])

    def put(self, key: Hashable, number: int = 0) -> bool:
        """Returns whether the key was there already."""
        known = key in self._plain
        if known or len(self._plain) < PLAIN_KEYS or not 0 <= number < 1 << 64:
            self._plain[key] = number
            return known
        if not self._buckets:
            self._buckets = [bytearray() for _ in range(_BUCKETS)]
        bucket, digest, at = self._find(key)
        if at < 0:
            bucket += digest + number.to_bytes(8)
        else:
            bucket[at + 8 : at + 16] = number.to_bytes(8)
        return at >= 0

    __setitem__ = put

    def _find(self, key: Hashable) -> tuple[bytearray, bytes, int]:
        whole = blake2s(repr(key).encode()).digest()
        bucket, digest = self._buckets[(whole[8] << 8 | whole[9]) % _BUCKETS], whole[:8]
        return bucket, digest, bucket.rfind(digest)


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
        self._since_packing = 0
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
        self._rows.append(row)
        self._may_be_live.append(True)
        self._admit(len(self._rows) - 1)

    def live(self) -> Iterator[RowT]:
        """Found without unpacking the rows that are done."""
        rows = (self[place] for place in compress(range(len(self)), self._may_be_live))
        return (row for row in rows if row.live)

    def _unpack(self, place: int, batch: bytes) -> RowT:
        if self._last_read[0] is not batch:
            self._last_read = batch, pickle.loads(zlib.decompress(batch))
        row = self._rows[place] = self._row_type(*self._last_read[1][place])
        self._may_be_live[place] = True
        self._admit(place)
        return row

    def _admit(self, place: int) -> None:
        self._unpacked.append(place)
        self._since_packing += 1
        if self._since_packing >= BATCH_ROWS and len(self._unpacked) >= PLAIN_ROWS + BATCH_ROWS:
            self._since_packing = 0
            self._pack(min(len(self._unpacked) - PLAIN_ROWS, 2 * BATCH_ROWS))

    def _pack(self, count: int) -> None:
        packed = {}
        for place in [self._unpacked.popleft() for _ in range(count)]:
            row = self[place]
            values, live, watcher = self._values(row), row.live, weakref.ref(row)
            self._rows[place] = b""
            del row
            if (held := watcher()) is None:
                packed[place], self._may_be_live[place] = values, live
            else:
                self._rows[place] = held
                self._unpacked.append(place)
        if packed:
            batch = zlib.compress(pickle.dumps(packed), 1)
            for place in packed:
                self._rows[place] = batch
