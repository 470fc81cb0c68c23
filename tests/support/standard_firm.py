"""A bare FIX client for the standard venue. QuickFIX's own DataDictionary validates all that it receives."""

import asyncio
import functools
import itertools
from contextlib import asynccontextmanager
from datetime import UTC, datetime
from importlib.resources import files

import quickfix

from protocols.message import walk
from protocols.settings import split_address
from simulator.exchange import start_exchange
from tests.support.virtual import clock

MAIN = {"Symbol": "TESTA"}


@functools.cache
def _published(name):
    return quickfix.DataDictionary(str(files("fixcore") / "specs" / f"{name}.xml"))


def quickfix_validator(version):
    application = _published(version.upper())
    transport = _published("FIXT11") if version.startswith("fix5") else application

    def validate(raw, admin):
        body = transport if admin else application
        quickfix.DataDictionary.validate(
            quickfix.Message(raw.decode(), transport, body, True), transport, body
        )

    return validate


class StandardFirm:
    """Messages come back as flat dicts of wire values by name, with the MsgType as `type`."""

    def __init__(self, exchange, validate, header):
        self.exchange, self.gateway, self._validate = exchange, exchange.gateway("trading"), validate
        self.dictionary, self._codec = self.gateway.dictionary, self.gateway.dialect.codec
        self._header, self.traffic = header, []
        self._numbers, self._ids = itertools.count(1), itertools.count(1)

    async def logon(self, **fields):
        self._reader, self._writer = await asyncio.open_connection(*split_address(self.gateway.addresses[0]))
        self._framer = self._codec.framer()
        version = self.dictionary.encoding.get("appl_ver_id")
        return await self.ask("Logon", EncryptMethod=0, HeartBtInt=3000, DefaultApplVerID=version, **fields)

    def drop(self):
        self._writer.close()

    def send(self, name, **fields):
        """Fields that this version's message lacks are left out, unless they are given by tag."""
        listed = {member.name for member in (*self.dictionary.header, *self.dictionary.message(name).fields)}
        ids = self.gateway.settings()
        header = {"SenderCompID": ids["sender_comp_id"], "TargetCompID": ids["target_comp_id"]}
        header |= self._header
        now = datetime.fromtimestamp(clock(), UTC)
        fields = {
            "MsgSeqNum": next(self._numbers),
            "SendingTime": now,
            "TransactTime": now,
            **header,
            **fields,
        }
        kept = {key: value for key, value in fields.items() if key in listed or key.isdecimal()}
        self.traffic.append(("out", self._codec.decode(self._codec.encode(name, kept))))
        self._writer.write(self.traffic[-1][1].raw)

    async def news(self):
        """The answer to a test request shows that nothing more is due."""
        token, rows = self.new_id(), []
        self.send("TestRequest", TestReqID=token)
        while data := await asyncio.wait_for(self._reader.read(1_000_000), 10):
            for message in self._framer.feed(data):
                self.traffic.append(("in", message))
                self._validate(message.raw, admin=message.type in "012345A")
                rows.append({"type": message.type, **dict(walk(message.fields)), "fields": message.fields})
            if any(row.get("TestReqID") == token for row in rows):
                break
        return [row for row in rows if row["type"] != "0"]

    async def ask(self, name, **fields):
        self.send(name, **fields)
        return await self.news()

    async def staff(self, action, **arguments):
        await self.exchange.act(action, arguments)
        return await self.news()

    def new_id(self):
        return f"C{next(self._ids)}"

    def _terms(self, fields):
        usual = {
            "HandlInst": "1",
            "Side": "1",
            "OrderQty": 100,
            "OrdType": "2",
            "Price": "99.9",
            "CxlType": "F",
        }
        return {"ClOrdID": self.new_id(), **MAIN, **usual, **fields}

    async def order(self, **fields):
        return await self.ask("NewOrderSingle", **self._terms(fields))

    async def amend(self, report, **fields):
        return await self.ask(
            "OrderCancelReplaceRequest", **self._terms({"OrigClOrdID": report["ClOrdID"], **fields})
        )

    async def cancel(self, report, **fields):
        return await self.ask(
            "OrderCancelRequest", **self._terms({"OrigClOrdID": report["ClOrdID"], **fields})
        )


@asynccontextmanager
async def standard_firm(version="fix44", validate=None, header=None, **options):
    exchange = await start_exchange(f"standard.{version}", clock=clock, **options)
    firm = StandardFirm(exchange, validate or quickfix_validator(version), header or {})
    try:
        assert (await firm.logon())[0]["type"] == "A"
        yield firm
    finally:
        firm.drop()
        await exchange.close()


def column(rows, *names):
    picked = [tuple(row.get(name) for name in names) for row in rows]
    return [each[0] for each in picked] if len(names) == 1 else picked
