"""The hash chain that shows whether a run is as it was recorded.

The chain starts from the header. Each transaction adds one link: SHA-256 of the digest so far and of the rows
written. The last row of each link holds the new digest, which locates a change, and the table `seal` holds
the newest one, which gives away a missing tail. There is no key: see docs/reports.md for what that means.
"""

import hashlib
import sqlite3
import struct
from collections.abc import Iterable, Iterator, Sequence
from heapq import merge
from typing import Any, NamedTuple

_NUMBERS = struct.Struct(">qdqqq")


class BrokenSealError(Exception):
    """The text says where the run differs from what was recorded."""


class Seal(NamedTuple):
    unsealed: int
    """How many events a release before format 2 had stored when sealing began."""
    events: int
    digest: bytes


def first_link(header: str, unsealed: int) -> bytes:
    return hashlib.sha256(f"certdesk run\0{unsealed}\0{header}".encode()).digest()


def link_events(digest: bytes, rows: Iterable[Sequence[Any]]) -> bytes:
    parts, pack = [digest, b"events"], _NUMBERS.pack
    for number, time, kind, gateway, direction, attempt, duplicate, name, raw, data in rows:
        parts += (
            pack(number, time, attempt, duplicate, -1 if raw is None else len(raw)),
            f"{kind}\0{gateway}\0{direction}\0{name}\0{data or ''}\0".encode(),
            raw or b"",
        )
    return hashlib.sha256(b"".join(parts)).digest()


def link_assessments(digest: bytes, rows: Iterable[Sequence[Any]]) -> bytes:
    text = "".join(f"{value}\0" for row in rows for value in row)
    return hashlib.sha256(digest + b"assessments" + text.encode()).digest()


def read_seal(database: sqlite3.Connection) -> Seal | None:
    row = database.execute("SELECT unsealed, events, digest FROM seal").fetchone()
    return Seal(int(row[0]), int(row[1]), bytes(row[2])) if row else None


def walk_chain(database: sqlite3.Connection) -> Iterator[tuple[int, bytes]]:
    """Each digest that the run has had, with its count of events then. Raises BrokenSealError at a change."""
    try:
        database.execute("BEGIN")  # one snapshot, since the run may still be growing
        yield from _walk(database)
    except (sqlite3.Error, struct.error, TypeError, ValueError) as error:
        raise BrokenSealError(f"Its records cannot all be read: {error}.") from None
    finally:
        database.rollback()


def _walk(database: sqlite3.Connection) -> Iterator[tuple[int, bytes]]:
    seal, headers = read_seal(database), database.execute("SELECT header FROM run").fetchall()
    if seal is None or len(headers) != 1:
        raise BrokenSealError("Its seal was removed." if seal is None else "It has a second header.")
    digest, count = first_link(headers[0][0], seal.unsealed), seal.unsealed
    if digest != database.execute("SELECT header FROM seal").fetchone()[0]:
        raise BrokenSealError("Its header was changed.")
    yield count, digest
    for last, is_assessment, rows, stored in merge(
        _event_links(database, seal.unsealed), _assessment_links(database), key=lambda link: link[:2]
    ):
        digest = (link_assessments if is_assessment else link_events)(digest, rows)
        if digest != stored:
            where = f"events {count + 1} to {last}" if last > count + 1 else f"event {last}"
            raise BrokenSealError(f"A record was changed, added, moved or removed at or just before {where}.")
        count = last
        yield count, digest
    if (count, digest) != (seal.events, seal.digest):
        raise BrokenSealError(f"What was recorded after event {count} was removed.")


_Link = tuple[int, bool, list[Sequence[Any]], bytes | None]


def _event_links(database: sqlite3.Connection, unsealed: int) -> Iterator[_Link]:
    rows: list[Sequence[Any]] = []
    query = "SELECT * FROM events WHERE number NOT BETWEEN 1 AND ? ORDER BY number"
    for row in database.execute(query, (unsealed,)):
        rows.append(row[:-1])
        if row[-1] is not None:
            yield row[0], False, rows, row[-1]
            rows = []
    if rows:
        yield rows[-1][0], False, rows, None


def _assessment_links(database: sqlite3.Connection) -> Iterator[_Link]:
    rows: list[Sequence[Any]] = []
    query = "SELECT after, number, admission, findings, seal FROM assessments ORDER BY id"
    for row in database.execute(query):
        rows.append(row[:-1])
        if row[-1] is not None:
            yield row[0], True, rows, row[-1]
            rows = []
    if rows:
        yield rows[-1][0], True, rows, None
