"""The order state of a long run, saved as it goes, so that reopening the run reads only its last events.

A checkpoint is only a cache, and one that is missing, damaged or of another format is built again. Parts of
it are pickled, so it lives in the user's own folder and never in the run's file, which may be someone else's.
"""

import hashlib
import pickle
import sqlite3
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path

from checklists.journal.admitter import Admitter
from checklists.journal.store import Journal
from checklists.paths import data_folder
from checklists.private_files import lock_file, private_file, private_folder
from protocols.blotter.model import Blotter, History, OrderRow, QuoteRow, Sent, TradeRow
from protocols.blotter.saving import Statement, Store
from protocols.blotter.store import stored_fields

FORMAT = 5
"""Raise it when the same messages give another order state. Until then a checkpoint outlives an upgrade."""
FIRST_SAVE, SAVE_EVERY, ENCODE_EVERY = 2000, 8000, 200
"""Events. A run that is shorter than the first has no checkpoint."""
KEPT = 10
BYTES_PER_EVENT = 100
"""What is pickled whole, such as the public books, is saved less often as it grows."""
_SETTINGS = """
PRAGMA page_size = 16384;
PRAGMA cache_size = -8000;  -- in KB: room for a whole save, so that no page is written twice
PRAGMA journal_mode = WAL;  -- old rows can be read during a save
PRAGMA synchronous = NORMAL;
PRAGMA wal_autocheckpoint = 250;
"""


class Checkpoint:
    """The admission and order state, with `count`, the number of events that they have taken."""

    def __init__(self, journal: Journal) -> None:
        self._journal, self._path = journal, _path(journal)
        self._claim, self._claimed = ExitStack(), False
        try:
            self._restore()
        except Exception:  # a damaged pickle may raise anything
            self._store.close()
            self._begin(Store(self._connect if self._claimed and self._discard() else None))
        self._saved_at = self._encoded_at = self.count
        self._due = self.count + SAVE_EVERY if self.count else min(FIRST_SAVE, SAVE_EVERY)

    def _begin(self, store: Store) -> None:
        self._store, self.count = store, 0
        dialects = self._journal.dialects
        self.admitter = Admitter(dialects)
        rules = {name: dialect.rules for name, dialect in dialects.items()}
        self.blotter = Blotter(rules, store, {name: dialect.codec for name, dialect in dialects.items()})
        store.attach(seen=self.admitter.seen)

    def _restore(self) -> None:
        self._store = store = Store(self._connect)
        if not self._path.exists():
            self._begin(store)
            return
        self._claim_file()
        if self._path.stat().st_size % store.database.execute("PRAGMA page_size").fetchone()[0]:
            raise LookupError("It is cut short.")  # SQLite would take the rest of the last page for zeros
        count, stamp, state = store.database.execute("SELECT count, stamp, state FROM checkpoint").fetchone()
        if count > self._journal.count or stamp != self._stamp(count):
            raise LookupError("It is of another run or format.")
        store.restored = True
        self._begin(store)
        self.count = count
        self.admitter.held, kept = pickle.loads(state)
        self.blotter.restore(kept)

    def _claim_file(self) -> None:
        """Raises OSError if another certdesk has this run open, and its checkpoint with it."""
        if not self._claimed:
            if not self._path.exists():
                _drop_oldest(private_folder(self._path.parent))
            self._claim.callback(lock_file(self._path.with_suffix(".lock")))
            self._claimed = True

    def _connect(self) -> sqlite3.Connection:
        database = sqlite3.connect(private_file(self._path), check_same_thread=False)
        try:
            database.executescript(_SETTINGS)
        except sqlite3.Error:
            database.close()
            raise
        return database

    def _discard(self) -> bool:
        try:
            _remove(self._path)
        except OSError:
            return False
        return True

    def _stamp(self, count: int) -> str:
        """What the state depends on: the run, where it had got to, and the shape of the rows."""
        last = self._journal.event(count)
        kinds = OrderRow, QuoteRow, TradeRow, History
        shapes = [[each.name for each in stored_fields(kind)] for kind in kinds]
        header = self._journal.header
        facts = (
            FORMAT,
            shapes,
            Sent._fields,
            header.id,
            header.started,
            last.time,
            last.message and last.message.raw,
        )
        return hashlib.sha256(repr(facts).encode()).hexdigest()

    def advance(self, count: int) -> None:
        """The state has now taken exactly this many events."""
        self.count = count
        if count >= self._due:
            self._save(self._store.save_in_background)
        elif count >= max(self._encoded_at + ENCODE_EVERY, FIRST_SAVE):
            self._encoded_at = count
            self._store.encode_ahead()

    def _save(self, save: Callable[..., object]) -> None:
        state = pickle.dumps((self.admitter.held, self.blotter.kept()), pickle.HIGHEST_PROTOCOL)
        self._due = self.count + max(SAVE_EVERY, len(state) // BYTES_PER_EVENT)
        self._saved_at = self._encoded_at = self.count
        statements: list[Statement] = [
            ("CREATE TABLE IF NOT EXISTS checkpoint (count, stamp, state)", ()),
            ("DELETE FROM checkpoint", ()),
            ("INSERT INTO checkpoint VALUES (?, ?, ?)", (self.count, self._stamp(self.count), state)),
        ]
        with suppress(OSError):  # everything stays in memory
            if self._store.on_file:
                self._claim_file()
            save(*statements)

    def finish(self) -> None:
        """Save, unless reading the few events since the last save again costs less."""
        if self.count - self._saved_at >= (ENCODE_EVERY if self._saved_at else FIRST_SAVE):
            self._save(self._store.save)
        self.close()

    def close(self) -> None:
        with self._claim:
            self._store.close()
        self._claimed = False


def _path(journal: Journal) -> Path:
    name = hashlib.sha256(journal.header.id.encode(errors="replace")).hexdigest()[:20]
    return data_folder() / "checkpoints" / f"{name}.sqlite"


def _remove(path: Path) -> None:
    for ending in ("", "-wal", "-shm"):
        path.with_name(path.name + ending).unlink(missing_ok=True)


def _drop_oldest(folder: Path) -> None:
    """Those of release 0.1, which were pickles, go too."""
    with suppress(OSError):
        newest_first = sorted(folder.glob("*.sqlite"), key=lambda each: -each.stat().st_mtime)
        for old in (*newest_first[KEPT - 1 :], *folder.glob("*.pickle")):
            _remove(old)
            old.with_suffix(".lock").unlink(missing_ok=True)
