"""A member firm for testing the LSE simulator's FIX gateways with no checklist."""

import asyncio
import itertools
import time
from datetime import UTC, datetime

from protocols.dialect import load_dialect
from protocols.fix.session import FixSettings
from protocols.message import walk
from protocols.net.connection import Connection
from simulator.venues.lse.reference import TRADER_GROUP

MAIN = {"SecurityID": "100001", "SecurityIDSource": "Exchange"}
_serial = itertools.count(1)


def party(role, party_id, source="D"):
    return {"PartyID": party_id, "PartyIDSource": source, "PartyRole": role}


GROUP = [party("TraderGroup", TRADER_GROUP)]
PARTIES = [
    *GROUP,
    party("Client", "0", "P"),
    party("InvestmentDecisionMaker", "0", "P"),
    party("ExecutingTrader", "3", "P"),
]
CAPACITY = {"AccountType": "House", "OrderCapacity": "DEAL"}


def new_id():
    return f"T{next(_serial)}"


def stamped(**fields):
    return {"ClOrdID": new_id(), "TransactTime": datetime.now(UTC), **MAIN, **fields}


def order_fields(side="Buy", quantity=100, price="99.5", **more):
    terms = {"Side": side, "OrdType": "Limit", "OrderQty": quantity, "DisplayQty": quantity, "Price": price}
    return stamped(**{"NoPartyIDs": PARTIES, **CAPACITY, **terms, **more})


def column(messages, *names):
    """One field of each message, or a tuple of several."""
    rows = [tuple(message.get(name) for name in names) for message in messages]
    return [row[0] for row in rows] if len(names) == 1 else rows


class Firm:
    """One gateway's session. Messages come back as flat dicts of meanings, with their own name as `name`."""

    def __init__(self, table, **settings):
        self.dialect = load_dialect("lse.fix")
        self.connection = Connection(
            "test", self.dialect, FixSettings(**table | settings), self._record, time.time, 0.001
        )
        self.connection.session.password = table.get("password", "")
        self.events = []
        self._unread = []
        self._changed = asyncio.Event()

    def _record(self, events):
        self.events += events
        meaning = self.dialect.dictionary.shown
        for message in (event.message for event in events if event.direction == "in"):
            shown = {name: meaning(name, value) for name, value in walk(message.fields)}
            self._unread.append({"name": message.name, **shown})
            assert not self.dialect.dictionary.missing(message)
        self._changed.set()

    async def until(self, condition):
        async with asyncio.timeout(10):
            while not condition():
                self._changed.clear()
                await self._changed.wait()

    async def logon(self, **fields):
        await self.connection.logon(fields)
        await self.connection.settled()
        return await self.news()

    async def logout(self):
        self.connection.logout()
        await self.connection.settled()
        return await self.news()

    async def news(self):
        """All that has come since the last call. The answer to a test request shows that no more is due."""
        token = new_id()
        if self.connection.up:
            self.connection.send("TestRequest", {"TestReqID": token})
            await self.until(lambda: not self.connection.up or token in column(self._unread, "TestReqID"))
        unread, self._unread = self._unread, []
        return [message for message in unread if message["name"] != "Heartbeat"]

    async def ask(self, name, fields):
        self.connection.send(name, fields)
        return await self.news()

    async def order(self, *terms, **more):
        return await self.ask("NewOrderSingle", order_fields(*terms, **more))
