"""A host in virtual time, and a small FIX 4.4 client that is sound but for the defect that it is given."""

import asyncio
import itertools
from contextlib import asynccontextmanager, suppress
from datetime import UTC, datetime

import simplefix

from checklists.api.host import HostOptions, open_host
from checklists.catalog import load_checklist
from checklists.records import SignOffRules
from checklists.runner.prerequisites import chain
from protocols.settings import split_address
from tests.support.virtual import clock

RECONNECT_SECONDS = 2
_SESSION_TYPES = "012345A"


@asynccontextmanager
async def hosting(name="fix44", profiles=(), only="HOST-", **options):
    """The checklist is cut down to the cases whose ids begin with `only`, which is quicker."""
    checklist = load_checklist(name)
    wanted = {
        one.id for case in checklist.cases if case.id.startswith(only) for one in chain(checklist, case)
    }
    checklist = narrowed(checklist, [case for case in checklist.cases if case.id in wanted])
    async with open_host(checklist, profiles, HostOptions(**options), clock) as host:
        yield host


def narrowed(checklist, cases):
    """The rules for signing off name cases that are now gone, so they go too."""
    return checklist.model_copy(update={"cases": cases, "sign_off": SignOffRules()})


def verdicts(client):
    cases = client.runner.recorder.results.cases
    return {name: case.verdict for name, case in cases.items() if case.latest}


class Trader:
    """It logs on, reconnects and answers alone. An operator calls `order`, `cancel` and so on."""

    def __init__(self, client, defect="", heartbeat=30, now=clock, tls=None, **ids):
        settings = client.runner.profile.gateways["trading"]
        self.address, self.defect, self.heartbeat, self.now = settings.addresses[0], defect, heartbeat, now
        self.ids = ids.get("sender", settings.sender_comp_id), ids.get("target", settings.target_comp_id)
        self.tls, self.next_out, self.next_in = tls, 1, 1
        self.up, self.received = False, []
        self.last_order, self.filled, self.cancelling = {}, 0, False
        self._executions, self._serial, self._asked_to = set(), itertools.count(1), 0

    async def __aenter__(self):
        self._task = asyncio.create_task(self._stay_connected())
        return self

    async def __aexit__(self, *_):
        self._task.cancel()
        with suppress(asyncio.CancelledError):
            await self._task

    async def _stay_connected(self):
        while True:
            with suppress(OSError):
                await self._connection()
            self.up = False
            if self.defect == "forgets its numbers":
                self.next_out = 1
            await asyncio.sleep(0.01 if self.defect == "reconnects at once" else RECONNECT_SECONDS)

    async def _connection(self):
        reader, self._writer = await asyncio.open_connection(*split_address(self.address), ssl=self.tls)
        parser, self._asked_to, self._probed = simplefix.FixParser(), 0, False
        self._heard_at = self.now()
        self.send("A", {98: 0, 108: self.heartbeat})
        timers = asyncio.create_task(self._keep_time())
        try:
            while data := await reader.read(65536):
                parser.append_buffer(data)
                while (message := parser.get_message()) and not self._writer.is_closing():
                    self._heard_at, self._probed = self.now(), False
                    fields = {int(tag): value.decode() for tag, value in message.pairs}
                    checksum = sum(message.encode(raw=True)[:-7]) % 256
                    if checksum == int(fields[10]) or self.defect == "reads garbled messages":
                        self._take(fields)
        finally:
            timers.cancel()
            self._writer.close()

    async def _keep_time(self):
        while True:
            await asyncio.sleep(self.heartbeat / 10)
            silent = self.now() - self._heard_at > 1.2 * self.heartbeat
            if silent and not self._probed and self.defect != "never probes":
                self._probed = True
                self.send("1", {112: "ANYBODY"})
            elif self.now() - self._sent_at >= self.heartbeat:
                self.send("0", {})

    def send(self, kind, fields, number=None):
        message, self._sent_at = simplefix.FixMessage(), self.now()
        header = {8: "FIX.4.4", 35: kind, 49: self.ids[0], 56: self.ids[1], 34: number or self.next_out}
        again = {43: "Y", 122: self._stamp()} if number else {}
        for tag, value in {**header, 52: self._stamp(), **again, **fields}.items():
            message.append_pair(tag, value)
        self.next_out += not number
        self._writer.write(message.encode())

    def _stamp(self):
        return datetime.fromtimestamp(self.now(), UTC).strftime("%Y%m%d-%H:%M:%S.%f")[:-3]

    def _take(self, fields):
        kind, number = fields[35], int(fields[34])
        if kind == "5":
            if self.up and self.defect != "hangs up on a logout":
                self.send("5", {})
            self.next_in += number == self.next_in
            self._writer.close()
            return
        self.up |= kind == "A"
        if number < self.next_in:
            if fields.get(43) != "Y" or self.defect == "takes a duplicate for a fault":
                self.send("5", {58: "MsgSeqNum too low"})
                self.up = False
        elif number > self.next_in and self.defect != "ignores gaps":
            if number > self._asked_to:
                self._asked_to = number + 100
                self.send("2", {7: self.next_in, 16: 0})
        else:
            self.next_in, self._asked_to = int(fields[36]) if kind == "4" else number + 1, 0
            self.received.append(fields)
            self._act_on(kind, fields)

    def _act_on(self, kind, fields):
        if kind == "1":
            self.send("0", {} if self.defect == "drops the TestReqID" else {112: fields[112]})
        elif kind == "2" and self.defect != "ignores resend requests":
            self.send("4", {123: "Y", 36: self.next_out}, number=int(fields[7]))
        elif kind == "j" and self.defect == "repeats a throttled order":
            self.defect = ""
            self.order()
        elif kind == "8" and fields[150] == "F":
            repeat = fields[17] in self._executions and self.defect != "books a fill twice"
            written_off = self.cancelling and self.defect == "takes a pending cancel for done"
            self._executions.add(fields[17])
            self.filled += 0 if repeat or written_off else int(fields[32])

    def order(self, quantity=300, price="99.9"):
        terms = {11: f"C{next(self._serial)}", 55: "TESTA", 54: 1, 60: self._stamp(), 38: quantity}
        self.last_order, self.filled, self.cancelling = terms, 0, False
        self.send("D", {**terms, 40: 2, 44: price, 59: 0})

    def cancel(self):
        self.cancelling = True
        self.send("F", {**self.last_order, 41: self.last_order[11], 11: f"C{next(self._serial)}"})

    def order_the_rest(self):
        self.order(self.last_order[38] - self.filled)

    def reports(self):
        return [fields for fields in self.received if fields[35] not in _SESSION_TYPES]
