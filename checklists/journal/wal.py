"""Moving a journal's write-ahead log into its file on another thread, since that waits for the disk."""

import sqlite3
import threading
from contextlib import closing, suppress
from pathlib import Path

FLUSH_EVENTS = 2000
_LOG_PAGES = 10_000


class Flusher:
    def __init__(self, path: Path, database: sqlite3.Connection) -> None:
        self._path, self._unflushed = path, 0
        self._thread: threading.Thread | None = None
        # Only the writer's own flush lets a busy log start again. By then it finds little left to move.
        database.execute(f"PRAGMA wal_autocheckpoint = {_LOG_PAGES}")

    def wrote(self, events: int) -> None:
        self._unflushed += events
        if self._unflushed >= FLUSH_EVENTS and not (self._thread and self._thread.is_alive()):
            self._unflushed, self._thread = 0, threading.Thread(target=self._flush)
            self._thread.start()

    def _flush(self) -> None:
        # What is not moved stays safe in the log, and a full disk fails the writer's next commit.
        with suppress(sqlite3.Error), closing(sqlite3.connect(self._path)) as database:
            database.execute("PRAGMA wal_checkpoint(PASSIVE)")

    def finish(self) -> None:
        if self._thread:
            self._thread.join()
