"""A member on the simulated SmartPool's sockets, for tests in virtual time."""

import asyncio
from contextlib import asynccontextmanager

from protocols.dialect import load_dialect
from protocols.net.connection import Connection
from simulator.exchange import start_exchange
from tests.support.virtual import clock

MAIN, CROSSING, STEPPED = "SP0000000001", "SP0000000002", "SP0000000003"
PEG = {
    "Symbol": MAIN,
    "Side": "Buy",
    "OrderQty": 100,
    "OrdType": "Pegged",
    "ExecInst": "M",
    "TimeInForce": "Day",
}
AUCTION = {"Symbol": CROSSING, "OrdType": "Limit", "ExecInst": "Cross", "TimeInForce": "VFA", "Price": "24.6"}


class Heard(list):
    @property
    def types(self):
        return "".join(message.type for message in self)

    def all(self, field):
        return [message.text(field) for message in self if message.text(field)]


class Members:
    """Each act returns the business messages that it brought, on every connection that is up."""

    def __init__(self, exchange):
        self.exchange, self.connections, self._events = exchange, {}, []
        for name, table in exchange.profile()["gateways"].items():
            dialect = load_dialect(exchange.gateways[name].protocol)
            self.connections[name] = Connection(
                name, dialect, dialect.protocol.settings(**table), self._record, clock, 0.1
            )

    def _record(self, events):
        self._events += events

    async def heard(self, seconds=0.01):
        await asyncio.sleep(seconds)
        events, self._events = self._events, []
        incoming = (event.message for event in events if event.direction == "in")
        return Heard(
            message for message in incoming if message.name not in ("Heartbeat", "TradingSessionStatus")
        )

    async def logon(self, gateway="trading", **fields):
        await self.connections[gateway].logon(fields)
        return await self.heard()

    async def send(self, name, gateway="trading", **fields):
        if name in ("NewOrderSingle", "OrderCancelReplaceRequest"):
            fields.setdefault("HandlInst", "Automated")
        self.connections[gateway].send(name, fields)
        return await self.heard()

    async def order(self, gateway="trading", **fields):
        return await self.send("NewOrderSingle" if "fix" in gateway else "NewOrder", gateway, **PEG | fields)

    async def staff(self, action, **arguments):
        await self.exchange.act(action, arguments)
        return await self.heard()


@asynccontextmanager
async def smartpool(*gateways):
    exchange = await start_exchange("smartpool.venue", clock)
    members = Members(exchange)
    try:
        for gateway in gateways:
            await members.logon(gateway)
        yield members
    finally:
        for connection in members.connections.values():
            connection.drop()
        await exchange.close()


def naming(ack):
    """The fields by which a later request names an order."""
    return {"OrigClOrdID": ack.get("ClOrdID"), "OrderID": ack.get("OrderID"), "Symbol": ack.get("Symbol")}
