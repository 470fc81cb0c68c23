"""What a hosted venue keeps over a restart: sequence numbers, open orders and messages to send again."""

import asyncio
import sqlite3
from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from protocols.errors import BadInputError, StorageError
from simulator.exchange import Exchange
from simulator.gateway import Gateway, Outgoing, SavedSeries, Series
from simulator.market_events import OrderReport, QuoteReport
from simulator.model import Order
from simulator.saved_orders import from_json, restore_orders, saved_order, to_json

FORMAT = 2
_TABLES = {
    "sessions": "gateway TEXT PRIMARY KEY, numbers TEXT, backlog TEXT",
    "orders": "id TEXT PRIMARY KEY, saved TEXT",
    "messages": "gateway TEXT, series TEXT, number INTEGER, raw BLOB, PRIMARY KEY (gateway, series, number)",
}
_FROM_FORMAT_1 = {"sessions": "*", "orders": "*", "messages": "gateway, '', number, raw"}
_TRIMMED_EVERY = 100


class StoreInUseError(StorageError):
    """Another process is hosting the same client."""


class VenueStore:
    """One client's. Call `save` before bytes leave, so that not even a kill can make a number go back."""

    def __init__(self, path: Path, exchange: Exchange, *, fresh: bool = False) -> None:
        self.on_failure: Callable[[str], None] = lambda text: None
        self._path, self._exchange = path, exchange
        self._users = {user for gateway in exchange.gateways.values() for user in gateway.users.values()}
        self._changed: dict[str, Order] = {}
        self._sessions: dict[str, tuple[dict[str, Any], dict[str, Series], int]] = {}
        """By gateway, as last saved: its session, its series, and the length of its backlog."""
        self._numbered: list[tuple[str, str, int, bytes | Outgoing]] = []
        self._due: asyncio.Handle | None = None
        self._failing = False
        self._database = _open(path, fresh)
        exchange.market.listeners.append(self._note)
        for gateway in exchange.gateways.values():
            gateway.on_numbered = partial(self._note_message, gateway.name)
        try:
            self.restored = self._restore()
            """How many open orders and sides of quotes came back; None if nothing was stored."""
        except (sqlite3.Error, BadInputError, LookupError, ValueError, TypeError, ArithmeticError) as error:
            self._let_go()
            raise _unusable(path, error) from None

    def _restore(self) -> int | None:
        sessions = self._database.execute("SELECT gateway, numbers, backlog FROM sessions").fetchall()
        for name, numbers, backlog in sessions:
            if gateway := self._exchange.gateways.get(name):
                gateway.backlog[gateway.user] = [(message, fields) for message, fields in from_json(backlog)]
                self._restore_session(gateway, from_json(numbers))
        rows = [row for (row,) in self._database.execute("SELECT saved FROM orders")]
        orders = restore_orders(self._exchange.market, self._users, rows)
        return sum(order.live for order in orders) if sessions else None

    def _restore_session(self, gateway: Gateway, session: dict[str, Any]) -> None:
        lasts: dict[str, int] = session.pop("series", {})
        messages = defaultdict[str, dict[int, Any]](dict)
        query = "SELECT series, number, raw FROM messages WHERE gateway = ? ORDER BY series, number"
        for name, number, raw in self._database.execute(query, (gateway.name,)):
            messages[name][number] = raw if isinstance(raw, bytes) else tuple(from_json(raw))
        self._sessions[gateway.name] = {}, {name: Series(last) for name, last in lasts.items()}, -1
        series = {name: SavedSeries(lasts.get(name, 0), messages[name]) for name in (*lasts, *messages)}
        gateway.restore_session(session, series)

    def _note_message(self, gateway: str, series: str, number: int, message: bytes | Outgoing) -> None:
        self._numbered.append((gateway, series, number, message))
        self.save_soon()

    def _note(self, report: object) -> None:
        if isinstance(report, OrderReport):
            orders = [report.order]
        elif isinstance(report, QuoteReport):
            orders = report.quote.sides
        else:
            return
        for order in orders:
            if order.owner in self._users:
                self._changed[order.id] = order
        self.save_soon()  # another's order may have used up a number

    def save_soon(self) -> None:
        self._due = self._due or asyncio.get_running_loop().call_soon(self.save)

    def save(self) -> None:
        """A failure is told once, and the venue goes on serving."""
        if self._due:
            self._due.cancel()
            self._due = None
        sessions = {
            name: (gateway.saved_session(), gateway.series(), len(gateway.backlog[gateway.user]))
            for name, gateway in self._exchange.gateways.items()
        }
        if sessions == self._sessions and not (self._changed or self._numbered):
            return
        try:
            with self._database:
                for name, session in sessions.items():
                    if session != self._sessions.get(name):
                        self._save_session(self._exchange.gateways[name], *session[:2])
                self._database.executemany(
                    "REPLACE INTO messages VALUES (?, ?, ?, ?)",
                    [
                        (name, series, number, message if isinstance(message, bytes) else to_json(message))
                        for name, series, number, message in self._numbered
                        if number <= sessions[name][1].get(series, Series(0)).last
                    ],
                )
                for order in self._changed.values():
                    self._save_order(order)
        except sqlite3.Error as error:
            if not self._failing:
                self.on_failure(f"Numbers and orders will not survive a restart: {self._path}: {error}.")
            self._failing = True
        else:
            self._sessions, self._changed, self._numbered, self._failing = sessions, {}, [], False

    def _save_session(self, gateway: Gateway, session: dict[str, Any], series: Mapping[str, Series]) -> None:
        numbers = to_json({**session, "series": {name: one.last for name, one in series.items()}})
        row = gateway.name, numbers, to_json(gateway.backlog[gateway.user])
        self._database.execute("REPLACE INTO sessions VALUES (?, ?, ?)", row)
        for name, before in self._sessions[gateway.name][1].items() if gateway.name in self._sessions else ():
            last, kept = series.get(name, Series(0))
            if last < before.last:  # it has begun again
                self._forget_messages(gateway, name, before.last)
            elif kept and last // _TRIMMED_EVERY > before.last // _TRIMMED_EVERY:
                self._forget_messages(gateway, name, last - kept)

    def _forget_messages(self, gateway: Gateway, series: str, last: int) -> None:
        statement = "DELETE FROM messages WHERE gateway = ? AND series = ? AND number <= ?"
        self._database.execute(statement, (gateway.name, series, last))

    def _save_order(self, order: Order) -> None:
        market = self._exchange.market
        if order.live and market.outlives_restart(order):
            self._database.execute(
                "REPLACE INTO orders VALUES (?, ?)", (order.id, saved_order(market, order))
            )
        else:
            self._database.execute("DELETE FROM orders WHERE id = ?", (order.id,))

    def close(self) -> None:
        self.save()
        self._let_go()

    def _let_go(self) -> None:
        if self._due:
            self._due.cancel()
        self._exchange.market.listeners.remove(self._note)
        for gateway in self._exchange.gateways.values():
            gateway.on_numbered = lambda series, number, message: None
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
        [found] = database.execute("PRAGMA user_version").fetchone()
        if found > FORMAT and not fresh:
            raise sqlite3.DatabaseError("it was written by a newer certdesk")
        database.executescript(_set_up(found, fresh))
    except sqlite3.Error as error:
        database.close()
        if getattr(error, "sqlite_errorcode", 0) == sqlite3.SQLITE_BUSY:
            raise StoreInUseError(f"{path} is in use.") from None
        if fresh and path.stat().st_size:
            path.unlink()
            return _open(path, fresh=False)
        raise _unusable(path, error) from None
    return database


def _set_up(found: int, fresh: bool) -> str:
    """One transaction that leaves the tables in the present format, from the one that was `found`."""
    statements = []
    for table, columns in _TABLES.items():
        # With no row ids there is no separate index, which halves the pages that a commit writes.
        create = f"CREATE TABLE IF NOT EXISTS {table} ({columns}) WITHOUT ROWID"
        if fresh:
            statements += [f"DROP TABLE IF EXISTS {table}", create]
        elif found == 1:
            copy = f"INSERT INTO {table} SELECT {_FROM_FORMAT_1[table]} FROM earlier"
            statements += [f"ALTER TABLE {table} RENAME TO earlier", create, copy, "DROP TABLE earlier"]
        else:
            statements.append(create)
    return ";".join(["BEGIN", *statements, f"PRAGMA user_version = {FORMAT}", "COMMIT"])


def _unusable(path: Path, error: Exception) -> StorageError:
    cause = str(error).rstrip(".")
    return StorageError(
        f"Cannot take up the numbers and orders in {path}: {cause}. --fresh starts without them."
    )
