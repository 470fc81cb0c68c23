"""Our two ends of a FIX session behind one face, for scripts that play the other end. Use virtual time."""

import asyncio
from contextlib import suppress

from protocols.dialect import load_dialect
from protocols.errors import CertdeskError
from protocols.fix.session import FixSettings
from protocols.net.connection import Connection
from tests.support.virtual import clock


class Line(asyncio.Protocol):
    """The script's end of one connection."""

    def __init__(self, codec):
        self.framer, self.unread, self.closed = codec.framer(), [], False

    def connection_made(self, transport):
        self.transport = transport

    def data_received(self, data):
        self.unread += self.framer.feed(data)

    def connection_lost(self, exc):
        self.closed = True

    async def write(self, raw):
        if not self.closed:
            self.transport.write(raw)
        await asyncio.sleep(0.01)

    async def next(self, seconds=0.5):
        """The next message from our end, or None if it has closed or stays quiet."""
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                while not (self.unread or self.closed):
                    await asyncio.sleep(min(seconds / 10, 0.2))
        return self.unread.pop(0) if self.unread else None


class ClientEnd:
    """certdesk's session, which calls the script. `answer(message)` gives its reply to a business message."""

    def __init__(self, protocol, sender, target, answer, **settings):
        self.dialect, self.answer = load_dialect(protocol), answer
        self._table = {"sender_comp_id": sender, "target_comp_id": target, **settings}
        self.events, self.lines = [], []

    async def __aenter__(self):
        def accept():
            self.lines.append(Line(self.dialect.codec))
            return self.lines[-1]

        self._server = await asyncio.get_running_loop().create_server(accept, "127.0.0.1", 0)
        address = f"127.0.0.1:{self._server.sockets[0].getsockname()[1]}"
        settings = FixSettings(addresses=[address], **self._table)
        self.connection = Connection("trading", self.dialect, settings, self._record, clock)
        self.connection.record_incoming = self._record
        return self

    def _record(self, events, admit=lambda events: None):
        for event in events:
            self.events.append(event)
            event.number = len(self.events)
        admit(events)
        for event in events:
            counted = [event] * (event.direction == "in" and event.admission.counts)
            for each in counted + [self.events[number - 1] for number in event.admission.released]:
                if self.dialect.dictionary.role(each.message) is None:
                    asyncio.get_running_loop().call_soon(self._reply, each.message)

    def _reply(self, message):
        if self.connection.up and (reply := self.answer(message)):
            with suppress(CertdeskError):
                self.connection.send(*reply)

    async def connect(self, **logon):
        """Our Logon is the first message on the line."""
        await self.connection.logon(logon)
        await asyncio.sleep(0.01)
        return self.lines[-1]

    async def __aexit__(self, *_):
        self.connection.drop()
        self._server.close()
        for line in self.lines:
            line.transport.abort()


async def call(gateway):
    """A connection to one of the simulator's gateways."""
    host, port = gateway.addresses[0].split(":")
    loop = asyncio.get_running_loop()
    return (await loop.create_connection(lambda: Line(gateway.dialect.codec), host, int(port)))[1]
