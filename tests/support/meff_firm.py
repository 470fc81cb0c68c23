"""A member of the simulated MEFF, on either protocol, for tests that use no checklist."""

import asyncio
import itertools
from datetime import UTC, datetime

from protocols.dialect import load_dialect
from protocols.message import walk
from protocols.net.connection import Connection
from tests.support.blotting import Tape

NOON = datetime(2026, 3, 2, 12, tzinfo=UTC)
CLIENT_DATA = {
    "Account": "00P00",
    "LastCapacity": "Principal",
    "DecisorID": 7,
    "ExecutorID": 8,
    "Persistence": "Persist",
}
_UNKNOWN_TYPE = bytes([7, 0, 0xEE])
_serial = itertools.count(1)


class Clock:
    def __init__(self):
        self.now = NOON.timestamp()

    def __call__(self):
        return self.now


def party(role, code, kind=None):
    sub_ids = [{"PartySubID": kind}] if kind else []
    return {"PartyID": code, "PartyIDSource": "D", "PartyRole": role, "NoPartySubIDs": sub_ids}


SHORT_CODES = [party("InvestmentDecisionMaker", 7), party("ExecutingTrader", 8)]
RECORD = {"Account": "00P00", "LastCapacity": "Principal", "NoPartyIDs": SHORT_CODES}


def stipulations(**terms):
    return [{"StipulationType": name, "StipulationValue": value} for name, value in terms.items()]


def told(messages, *names):
    """The named fields of each message, joined by spaces."""
    return [" ".join(message[name] for name in names if message.get(name)) for message in messages]


class Member:
    """Messages come back as flat dicts of meanings, with their own name as `name`."""

    def __init__(self, exchange, gateway="trading", **settings):
        self.exchange, self.dialect = exchange, load_dialect(exchange.gateways[gateway].protocol)
        table = exchange.profile()["gateways"][gateway] | settings
        model, self.clock = self.dialect.protocol.settings, exchange.context.clock
        self.connection = Connection(gateway, self.dialect, model(**table), self._keep, self.clock, 0.001)
        self.connection.session.password = table["password"]
        self.blotter = Tape(**{gateway: self.dialect})
        self.unread, self._woken = [], asyncio.Event()

    def _keep(self, events):
        for event in events:
            self.blotter.take(event)
            if event.direction == "in":
                assert not event.message.problem and not self.dialect.dictionary.missing(event.message)
                flat = {
                    name: self.dialect.dictionary.shown(name, v) for name, v in walk(event.message.fields)
                }
                self.unread.append(flat | {"name": event.message.name, "duplicate": event.duplicate})
        self._woken.set()

    async def wait_for(self, condition):
        while not condition():
            self._woken.clear()
            await asyncio.wait_for(self._woken.wait(), 10)

    async def news(self):
        """What has come since the last call. The answer to a probe shows that no more is due."""
        number = next(_serial)
        probe = _UNKNOWN_TYPE + number.to_bytes(4, "little")
        if self.connection.up and self.dialect.codec.textual:
            self.connection.session.transmit("TestRequest", {"TestReqID": probe.hex()}, self.clock())
            self.connection.send_raw(b"".join(self.connection.session.drain()))
        elif self.connection.up:
            self.connection.send_raw(probe)
        await self.wait_for(
            lambda: not self.connection.up or any(probe.hex() in each.values() for each in self.unread)
        )
        news, self.unread = self.unread, []
        return [each for each in news if probe.hex() not in each.values()]

    async def logon(self, **fields):
        await self.connection.logon(fields)
        await self.connection.settled()
        return await self.news()

    async def drop(self):
        self.connection.drop()
        gateway = self.exchange.gateways[self.connection.name]
        while gateway.online:
            await asyncio.sleep(0)

    async def staff(self, action, **arguments):
        self.answer = await self.exchange.act(action, arguments)
        return await self.news()

    async def ask(self, name, **fields):
        self.connection.send(name, fields)
        return await self.news()


class FixMember(Member):
    def order_fields(self, **changes):
        terms = {"Symbol": "FZZ", "Side": "Buy", "OrderQty": 10, "OrdType": "Limit", "Price": "24.95"}
        return {"ClOrdID": f"C{next(_serial)}", "TransactTime": NOON, **RECORD, **terms, **changes}

    async def order(self, **changes):
        return await self.ask("NewOrderSingle", **self.order_fields(**changes))

    async def register(self, kind, trader="351", terms=None, **changes):
        fields = {"RegistID": f"R{next(_serial)}", "RegistTransType": "New", **RECORD}
        fields["NoPartyIDs"] = [*SHORT_CODES, party("OriginatingTrader", trader, kind)]
        fields["NoStipulations"] = stipulations(**terms or {})
        return await self.ask("RegistrationInstructions", **fields | changes)

    async def quote(self, **changes):
        sides = {"BidPx": "24.95", "BidSize": 10, "OfferPx": "25.05", "OfferSize": 10}
        return await self.ask(
            "Quote", **{"QuoteID": f"Q{next(_serial)}", "Symbol": "FZZ", **sides, **changes}
        )


class BinaryMember(Member):
    async def request(self, name, **fields):
        return await self.ask(name, RequestID=next(_serial), **fields)

    async def order(self, **changes):
        terms = {
            "SecurityCode": 1001,
            "OrderID": next(_serial),
            "Side": "Buy",
            "Price": "24.95",
            "OrderQty": 10,
        }
        return await self.request(
            "NewOrderWithClientData", **CLIENT_DATA | terms | {"TimeInForce": "Day"} | changes
        )

    async def quote(self, **changes):
        sides = {"BidPx": "24.95", "BidSize": 10, "AskPx": "25.05", "AskSize": 10}
        return await self.request("NewQuote", **{"SecurityCode": 1001, "ClientDataID": 1, **sides, **changes})
