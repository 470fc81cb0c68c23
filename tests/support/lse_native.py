"""A member firm for testing the LSE simulator's binary gateways with no checklist."""

import asyncio
import time

from protocols.net.connection import Connection
from tests.support.lse_firm import CAPACITY, new_id
from tests.support.virtual import until

MAIN = {"SecurityID": 100001}
PARTY = {**CAPACITY, "ExecutingTrader": 3, **MAIN}
_UNKNOWN_TYPE = b"\x02\x01\x00~"


class Member:
    """One session. Messages come back as dicts of meanings, with their own name as `name`."""

    def __init__(self, exchange, gateway):
        self.dialect, table = exchange.gateways[gateway].dialect, exchange.profile()["gateways"][gateway]
        settings = self.dialect.protocol.settings(**table)
        self.connection = Connection(gateway, self.dialect, settings, self._record, time.time, 0.001)
        self.connection.session.password = table.get("password", "")
        self._unread, self._changed = [], asyncio.Event()
        self._gateway = exchange.gateways[gateway]

    def _record(self, events):
        shown = self.dialect.dictionary.shown
        for message in (event.message for event in events if event.direction == "in"):
            fields = {name: shown(name, value) for name, value in message.fields.items()}
            self._unread += [] if message.name == "Heartbeat" else [{"name": message.name, **fields}]
        self._changed.set()

    async def until(self, is_last=lambda message: False):
        """What has come, once the last of it fits or the line is down."""
        async with asyncio.timeout(10):
            while self.connection.up and not (self._unread and is_last(self._unread[-1])):
                self._changed.clear()
                await self._changed.wait()
        unread, self._unread = self._unread, []
        return unread

    async def logon(self, **fields):
        await self.connection.logon(fields)
        await self.connection.settled()
        return await self.until(bool)

    async def drop(self):
        """And wait until the venue has noticed, or it would refuse the next logon as a second one."""
        self.connection.drop()
        await until(lambda: not self._gateway.online)

    async def news(self):
        """On a native channel, the reject of an unknown type shows that no more is due."""
        if self.connection.up:
            self.connection.send_raw(_UNKNOWN_TYPE)
        return [
            m
            for m in await self.until(lambda last: last.get("RefMsgType") == "~")
            if m.get("RefMsgType") != "~"
        ]

    async def ask(self, name, **fields):
        self.connection.send(name, fields)
        return await self.news()

    async def order(self, side="Buy", quantity=100, price="99.5", **more):
        terms = {
            "Side": side,
            "OrdType": "Limit",
            "OrderQty": quantity,
            "DisplayQty": quantity,
            "Price": price,
        }
        return await self.ask("NewOrderSingle", **{"ClOrdID": new_id(), **PARTY, **terms, **more})
