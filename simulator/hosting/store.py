"""What a hosted venue remembers across a restart: sequence numbers, open orders and the latest reports."""

import asyncio
import json
import sqlite3
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any

from protocols.errors import BadInputError, StorageError
from simulator.exchange import Exchange
from simulator.fix.acceptor import FixGateway
from simulator.market_events import OrderReport
from simulator.model import Order, User
from simulator.saved_orders import restore_orders, saved_order

FORMAT = 1
KEPT_MESSAGES = 1000
"""The FIX business messages that can still be resent after a restart. Older ones get a gap fill."""


class StoreInUseError(StorageError):
    """Another process is hosting the same client."""


class VenueStore:
    """One client's. Call `save` before bytes leave, so that not even a kill can make a number go back."""

    def __init__(self, path: Path, exchange: Exchange, *, fresh: bool = False) -> None:
        self.on_failure: Callable[[str], None] = lambda text: None
        self._path, self._exchange = path, exchange
        self._users = {user for gateway in exchange.gateways.values() for user in gateway.users.values()}
        self._changed: dict[str, Order] = {}
        self._sessions: dict[str, tuple[dict[str, Any], int]] = {}
        self._numbered: list[tuple[str, int, bytes]] = []
        self._due: asyncio.Handle | None = None
        self._failing = False
        self._database = _open(path, fresh)
        try:
            self.restored = self._restore()
            """How many open orders came back; None if nothing was stored."""
        except (sqlite3.Error, BadInputError, KeyError, ValueError, TypeError) as error:
            self._database.close()
            raise _unusable(path, error) from None
        exchange.market.listeners.append(self._note)
        for gateway in exchange.gateways.values():
            if isinstance(gateway, FixGateway):
                gateway.on_numbered = partial(self._note_message, gateway)

    def _restore(self) -> int | None:
        sessions = self._database.execute("SELECT gateway, numbers, backlog FROM sessions").fetchall()
        for name, numbers, backlog in sessions:
            if gateway := self._exchange.gateways.get(name):
                gateway.backlog[gateway.user] = [(message, fields) for message, fields in _loads(backlog)]
                if sequence := _loads(numbers):
                    with suppress(BadInputError):  # its numbers count a day's messages, which are not kept
                        gateway.set_sequence(sequence["next_out"], sequence["next_in"])
                if isinstance(gateway, FixGateway):
                    self._restore_fix(gateway, sequence)
        rows = [json.loads(row) for (row,) in self._database.execute("SELECT saved FROM orders")]
        orders = restore_orders(self._exchange.market, self._users, rows)
        return len(orders) if sessions else None

    def _restore_fix(self, gateway: FixGateway, sequence: dict[str, Any]) -> None:
        if "day" in sequence:
            gateway.days[gateway.user] = sequence["day"]
        for (raw,) in self._database.execute("SELECT raw FROM messages WHERE gateway = ?", (gateway.name,)):
            gateway.engines[gateway.user].store(raw)

    def _note_message(self, gateway: FixGateway, user: User, raw: bytes) -> None:
        if user is gateway.user:
            self._numbered.append((gateway.name, gateway.engines[user].next_out - 1, raw))
            del self._numbered[:-KEPT_MESSAGES]
            self.save_soon()

    def _note(self, report: object) -> None:
        if isinstance(report, OrderReport) and report.order.owner in self._users and not report.order.quote:
            self._changed[report.order.id] = report.order
            self.save_soon()

    def save_soon(self) -> None:
        self._due = self._due or asyncio.get_running_loop().call_soon(self.save)

    def save(self) -> None:
        """A failure is told once, and the venue goes on serving."""
        if self._due:
            self._due.cancel()
            self._due = None
        gateways = self._exchange.gateways
        sessions = {name: (one.sequence(), len(one.backlog[one.user])) for name, one in gateways.items()}
        if sessions == self._sessions and not self._changed:
            return
        try:
            with self._database:
                self._database.executemany("REPLACE INTO messages VALUES (?, ?, ?)", self._numbered)
                for name, session in sessions.items():
                    if session != self._sessions.get(name):
                        row = name, _dumps(session[0]), _dumps(gateways[name].backlog[gateways[name].user])
                        self._database.execute("REPLACE INTO sessions VALUES (?, ?, ?)", row)
                        self._forget_messages(name, session[0].get("next_in", 0))
                for order in self._changed.values():
                    self._save_order(order)
        except sqlite3.Error as error:
            if not self._failing:
                self.on_failure(f"Numbers and orders will not survive a restart: {self._path}: {error}.")
            self._failing = True
        else:
            self._sessions, self._changed, self._numbered, self._failing = sessions, {}, [], False

    def _forget_messages(self, gateway: str, next_number: int) -> None:
        """The oldest, and those from before a reset."""
        for condition, number in (("<", next_number - KEPT_MESSAGES), (">=", next_number)):
            self._database.execute(
                f"DELETE FROM messages WHERE gateway = ? AND number {condition} ?", (gateway, number)
            )

    def _save_order(self, order: Order) -> None:
        if order.live:
            row = order.id, json.dumps(saved_order(self._exchange.market, order), default=str)
            self._database.execute("REPLACE INTO orders VALUES (?, ?)", row)
        else:
            self._database.execute("DELETE FROM orders WHERE id = ?", (order.id,))

    def close(self) -> None:
        self.save()
        self._exchange.market.listeners.remove(self._note)
        for gateway in self._exchange.gateways.values():
            gateway.on_numbered = lambda user, raw: None
        self._database.close()


def _open(path: Path, fresh: bool) -> sqlite3.Connection:
    try:
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        path.touch(mode=0o600)
        database = sqlite3.connect(path, timeout=0)
    except (OSError, sqlite3.Error) as error:
        raise StorageError(f"Cannot open {path}: {getattr(error, 'strerror', error)}.") from None
    try:
        # The lock lasts until the file is closed. Without a sync, a commit still outlives the process.
        database.executescript(
            "PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL; PRAGMA synchronous = OFF;"
        )
        if database.execute("PRAGMA user_version").fetchone()[0] > FORMAT and not fresh:
            raise sqlite3.DatabaseError("it was written by a newer certdesk")
        database.executescript(
            "".join(f"DROP TABLE IF EXISTS {table};" for table in ("sessions", "orders", "messages") if fresh)
            + "CREATE TABLE IF NOT EXISTS sessions (gateway TEXT PRIMARY KEY, numbers TEXT, backlog TEXT);"
            "CREATE TABLE IF NOT EXISTS orders (id TEXT PRIMARY KEY, saved TEXT);"
            "CREATE TABLE IF NOT EXISTS messages"
            " (gateway TEXT, number INTEGER, raw BLOB, PRIMARY KEY (gateway, number));"
            f"PRAGMA user_version = {FORMAT};"
        )
    except sqlite3.Error as error:
        database.close()
        if getattr(error, "sqlite_errorcode", 0) == sqlite3.SQLITE_BUSY:
            raise StoreInUseError(f"{path} is in use.") from None
        if fresh and path.stat().st_size:
            path.unlink()
            return _open(path, fresh=False)
        raise _unusable(path, error) from None
    return database


def _unusable(path: Path, error: Exception) -> StorageError:
    cause = str(error).rstrip(".")
    return StorageError(
        f"Cannot take up the numbers and orders in {path}: {cause}. --fresh starts without them."
    )


def _dumps(value: object) -> str:
    def tagged(item: object) -> dict[str, str]:
        if isinstance(item, datetime):
            return {"$time": item.isoformat()}
        return {"$decimal" if isinstance(item, Decimal) else "$text": str(item)}

    return json.dumps(value, default=tagged)


def _loads(text: str) -> Any:
    readers: dict[str, Callable[[str], object]] = {
        "$time": datetime.fromisoformat,
        "$decimal": Decimal,
        "$text": str,
    }

    def untagged(table: dict[str, Any]) -> object:
        return next((readers[tag](table[tag]) for tag in readers.keys() & table.keys()), table)

    return json.loads(text, object_hook=untagged)
