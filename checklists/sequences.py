"""Each session's sequence numbers, kept between runs. Nothing here ever resets them."""

import json
import sqlite3
from typing import Any

from checklists.folders import data_folder
from protocols.errors import StorageError
from protocols.settings import GatewaySettings, split_address


def session_key(gateway: str, protocol: str, settings: GatewaySettings, environment: str) -> str:
    """Not the port, which differs when `watch` or a tunnel stands between."""
    place = environment or split_address(settings.addresses[0])[0]
    return json.dumps([protocol, gateway, settings.user, place])


class SequenceStore:
    def __init__(self) -> None:
        self._path = data_folder() / "sessions.sqlite"
        self._saved: dict[str, str] = {}
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            self._database = sqlite3.connect(self._path, isolation_level=None)
            self._database.executescript(
                "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;"
                "CREATE TABLE IF NOT EXISTS sessions (key TEXT PRIMARY KEY, snapshot TEXT NOT NULL)"
            )
        except (OSError, sqlite3.Error) as error:
            raise StorageError(f"Cannot keep sequence numbers in {self._path}: {error}.") from None

    def load(self, key: str) -> dict[str, Any] | None:
        row = self._database.execute("SELECT snapshot FROM sessions WHERE key = ?", (key,)).fetchone()
        return json.loads(row[0]) if row else None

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

    def close(self) -> None:
        self._database.close()
