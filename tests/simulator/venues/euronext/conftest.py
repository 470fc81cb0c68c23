import asyncio
import time

import pytest

from protocols.dialect import load_dialect
from protocols.net.connection import Connection
from simulator.exchange import start_exchange

QUOTE_FIELDS = ("BidPx", "BidSize", "OfferPx", "OfferSize")


class Provider:
    """A client on the venue's sockets. Each act returns the private messages that it caused, in brief."""

    def __init__(self, exchange, overrides):
        self.exchange, self.events = exchange, []
        self._arrived = asyncio.Event()
        profile = exchange.profile()
        self.symbols = {name: table["id"] for name, table in profile["instruments"].items()}
        self.links = {}
        for name, protocol in (("feed", "euronext.feed"), ("trading", "euronext.fix")):
            dialect = load_dialect(protocol, overrides.get(name))
            settings = dialect.protocol.settings(**profile["gateways"][name])
            self.links[name] = Connection(name, dialect, settings, self._record, time.time)

    def _record(self, events):
        self.events += [event for event in events if event.message]
        self._arrived.set()

    async def until(self, condition):
        async with asyncio.timeout(10):
            while not condition():
                self._arrived.clear()
                await self._arrived.wait()

    def messages(self, name):
        return [event.message for event in self.events if event.message.name == name]

    def said(self, gateway):
        dictionary = self.links[gateway].dialect.dictionary
        heard = [e.message for e in self.events if (e.gateway, e.direction) == (gateway, "in")]
        lines = [f"{m.type} {dictionary.summary(m)}" for m in heard if not dictionary.role(m)]
        for name, symbol in self.symbols.items():
            lines = [line.replace(symbol, name) for line in lines]
        return lines

    async def _outcome(self):
        self.links["trading"].send("TestRequest", {"TestReqID": "SYNC"})
        await self.until(lambda: self.messages("Heartbeat"))
        await self.exchange.act("actions")  # turns the loop, so that the feed is read too
        return self.said("trading")

    async def send(self, name, **fields):
        self.events = []
        self.links["trading"].send(name, fields)
        return await self._outcome()

    async def staff(self, action, **arguments):
        self.events = []
        await self.exchange.act(action, arguments)
        return await self._outcome()

    async def quote(self, *terms, on="main"):
        entry = {"Symbol": self.symbols[on], **dict(zip(QUOTE_FIELDS, terms, strict=False))}
        return await self.send("BulkQuote", QuoteID="Q", NoQuoteEntries=[entry])

    async def one_side(self, side, on="main"):
        return await self.send("OneSideOnlyPeriod", ClOrdID="P", Symbol=self.symbols[on], OneSide=side)

    async def broker(self, side, quantity, price=None, on="main"):
        return await self.staff("broker_order", instrument=on, side=side, quantity=quantity, price=price)

    def trades(self):
        return [f"{trade.quantity}@{trade.price}" for trade in self.exchange.market.trades.values()]


@pytest.fixture
async def connect():
    providers = []

    async def start(venue_overrides=None, own_overrides=None):
        exchange = await start_exchange("euronext.warrants", overrides=venue_overrides)
        providers.append(provider := Provider(exchange, own_overrides or {}))
        await provider.links["feed"].connect()
        await provider.links["trading"].logon()
        await provider.links["trading"].settled()
        return provider

    yield start
    for provider in providers:
        for link in provider.links.values():
            link.drop()
        await provider.exchange.close()


@pytest.fixture
async def lp(connect):
    return await connect()
