"""The hash chain that shows whether a run is as it was recorded.

The chain starts from the header. Each transaction adds one link: SHA-256 of the digest so far and of the rows
written. The last row of each link holds the new digest, which locates a change, and the table `seal` holds
the newest one, which gives away a missing tail. It lags by one batch of messages until the session's
decisions on those are stored, so a run that was killed in between shows which messages were never decided.
There is no key: see docs/reports.md for what that means.
"""

import hashlib
import sqlite3
import struct
from collections.abc import Iterable, Iterator, Sequence
from heapq import merge
from operator import itemgetter
from typing import Any, NamedTuple

_NUMBERS = struct.Struct(">qdqqq")
_SEALED = "WHERE number NOT BETWEEN 1 AND ?"


class BrokenSealError(Exception):
    """The text says where the run differs from what was recorded."""


class Seal(NamedTuple):
    unsealed: int
    """How many events a release before format 2 had stored when sealing began."""
    events: int
    stamp: bytes

    @property
    def digest(self) -> bytes:
        return self.stamp[: hashlib.sha256().digest_size]


def first_link(header: str, unsealed: int) -> bytes:
    return hashlib.sha256(f"certdesk run\0{unsealed}\0{header}".encode()).digest()


def link_events(digest: bytes, rows: Iterable[Sequence[Any]]) -> bytes:
    return hashlib.sha256(digest + _events_bytes(rows)).digest()


def link_assessments(digest: bytes, rows: Iterable[Sequence[Any]]) -> bytes:
    return hashlib.sha256(digest + _assessments_bytes(rows)).digest()


def _events_bytes(rows: Iterable[Sequence[Any]]) -> bytes:
    parts, pack = list[bytes](), _NUMBERS.pack
    for number, time, kind, gateway, direction, attempt, duplicate, name, raw, data in rows:
        parts += (
            pack(number, time, attempt, duplicate, -1 if raw is None else len(raw)),
            f"{kind}\0{gateway}\0{direction}\0{name}\0{data or ''}\0".encode(),
            raw or b"",
        )
    return b"".join(parts)


def _assessments_bytes(rows: Iterable[Sequence[Any]]) -> bytes:
    return "".join(
        f"assessment\0{after}\0{number}\0{admission}\0{findings}\0"
        for after, number, admission, findings in rows
    ).encode()


def stamped(digest: bytes) -> bytes:
    """As the table `seal` holds it. An earlier link's digest cannot simply be copied there to hide a tail."""
    return digest + hashlib.sha256(b"newest" + digest).digest()


def read_seal(database: sqlite3.Connection) -> Seal | None:
    row = database.execute("SELECT unsealed, events, digest FROM seal").fetchone()
    return Seal(int(row[0]), int(row[1]), bytes(row[2])) if row else None


def newest_link(database: sqlite3.Connection) -> bytes:
    """For when the table `seal` lags."""
    query = """SELECT coalesce(
        (SELECT assessments.seal FROM assessments WHERE after = events.number ORDER BY id DESC LIMIT 1), seal
    ) FROM events ORDER BY number DESC LIMIT 1"""
    return bytes(database.execute(query).fetchone()[0] or b"")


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
    events = database.execute(f"SELECT * FROM events {_SEALED} ORDER BY number", (seal.unsealed,))
    assessments = database.execute(
        "SELECT after, number, admission, findings, seal FROM assessments ORDER BY id"
    )
    # Assessments take their place after the last event that was stored when they were.
    rows = merge(
        ((row[0], _events_bytes([row[:-1]]), row[-1]) for row in events),
        ((row[0], _assessments_bytes([row[:-1]]), row[-1]) for row in assessments),
        key=itemgetter(0),
    )
    link, loose = hashlib.sha256(digest), False
    reached, beyond = (count, stamped(digest)) == (seal.events, seal.stamp), set[int]()
    for last, data, stored in rows:
        link.update(data)
        if loose := stored is None:
            continue
        if link.digest() != stored:
            where = f"among events {count + 1} to {last}" if last > count + 1 else f"at event {last}"
            raise BrokenSealError(f"A record was changed, added, moved or removed {where}.")
        count, digest, link = last, stored, hashlib.sha256(stored)
        if reached:
            beyond.add(count)
        reached = reached or (count == seal.events and stamped(digest) == seal.stamp)
        yield count, digest
    if loose or not reached or len(beyond) > 1:
        raise BrokenSealError(f"Records after event {count} were added or removed.")
