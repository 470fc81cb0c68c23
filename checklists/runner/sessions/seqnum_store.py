"""Each session's snapshot, kept between runs: its sequence numbers, their day, and its unanswered orders."""

import hashlib
import json
import sqlite3
from collections.abc import Callable
from typing import Any

from checklists.paths import data_folder
from checklists.private_files import lock_file, private_file, private_folder
from protocols.errors import LineError, StorageError


def session_key(gateway: str, protocol: str, user: str, place: str) -> str:
    return json.dumps([protocol, gateway, user, place])


class SequenceStore:
    def __init__(self) -> None:
        self._path = data_folder() / "sessions.sqlite"
        self._saved: dict[str, str] = {}
        self._locks: dict[str, Callable[[], None]] = {}
        try:
            private_folder(self._path.parent)
            self._database = sqlite3.connect(private_file(self._path), isolation_level=None)
            self._database.executescript(
                "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;"
                "CREATE TABLE IF NOT EXISTS sessions (key TEXT PRIMARY KEY, snapshot TEXT NOT NULL)"
            )
        except (OSError, sqlite3.Error) as error:
            raise StorageError(f"Cannot keep sequence numbers in {self._path}: {error}.") from None

    def load(self, key: str) -> dict[str, Any] | None:
        """The stored snapshot, unless it is the one that this process last loaded or saved."""
        try:
            row = self._database.execute("SELECT snapshot FROM sessions WHERE key = ?", (key,)).fetchone()
            if row is None or row[0] == self._saved.get(key):
                return None
            self._saved[key] = row[0]
            return dict(json.loads(row[0]))
        except (sqlite3.Error, ValueError) as error:
            raise StorageError(f"Cannot read the sequence numbers in {self._path}: {error}.") from None

    def save(self, key: str, snapshot: dict[str, Any]) -> None:
        text = json.dumps(snapshot)
        if not snapshot or self._saved.get(key) == text:
            return
        try:
            self._database.execute("INSERT OR REPLACE INTO sessions VALUES (?, ?)", (key, text))
        except sqlite3.Error as error:
            raise StorageError(
                f"Cannot write to {self._path}: {error}. Nothing is sent until it can be."
            ) from None
        self._saved[key] = text

    def claim(self, key: str, gateway: str) -> None:
        """One process at a time counts a session's messages. The claim ends with the process."""
        if key not in self._locks:
            path = self._path.parent / "locks" / hashlib.sha256(key.encode()).hexdigest()[:20]
            try:
                private_folder(path.parent)
                self._locks[key] = lock_file(path)
            except TimeoutError:
                raise LineError(f"Another certdesk is logged on to {gateway}. Log out there first.") from None
            except OSError as error:
                raise StorageError(f"Cannot write to {path}: {error.strerror}.") from None

    def release(self, key: str) -> None:
        if release := self._locks.pop(key, None):
            release()

    def close(self) -> None:
        for key in list(self._locks):
            self.release(key)
        self._database.close()
