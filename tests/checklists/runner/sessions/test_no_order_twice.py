"""Whatever is dropped or repeated, and wherever the disk fills or the process dies, orders and fills add up.

The venue here is a naive one of the test's own: it enters every order that comes in sequence, repeat or not.
"""

import asyncio
import os
import tempfile
from collections import Counter
from contextlib import suppress
from unittest.mock import patch

from hypothesis import example, given, settings
from hypothesis import strategies as st

from checklists.api.desk import run_header
from checklists.catalog import load_checklist
from checklists.journal.recorder import Recorder
from checklists.journal.store import Journal
from checklists.profile.model import profile_from
from checklists.runner.sessions.manager import Gateways
from checklists.runner.sessions.seqnum_store import SequenceStore
from protocols.dialect import load_dialect
from protocols.errors import CertdeskError, StorageError
from protocols.fix.codec import wrap
from protocols.fix.timestamps import write_timestamp
from tests.support.virtual import clock, run_virtually

QUANTITY = 1000


class Venue(asyncio.Protocol):
    def __init__(self):
        self.codec, self.transport = load_dialect("lse.fix").codec, None
        self.entered, self.filled = Counter(), Counter()
        self.to_lose = self.to_ignore = 0
        self.restart_numbers()

    def restart_numbers(self):
        self.next_in, self.sent = 1, []

    def connection_made(self, transport):
        self.transport, self.framer = transport, self.codec.framer()

    def write(self, number, again=False):
        kind, body, time = self.sent[number - 1]
        if again and kind != "8":
            kind, body = "4", f"123=Y|36={number + 1}|"
        repeat = f"43=Y|122={time}|" * again
        text = f"35={kind}|34={number}|49=FGW|56=FIRM|52={write_timestamp(clock())}|{repeat}{body}"
        if self.to_lose and kind != "A":
            self.to_lose -= 1
        elif self.transport and not self.transport.is_closing():
            self.transport.write(wrap("FIXT.1.1", text.replace("|", "\x01").encode()))

    def send(self, kind, body=""):
        self.sent.append((kind, body, write_timestamp(clock())))
        self.write(len(self.sent))

    def report(self, order, kind, trade=""):
        done = self.filled[order]
        state = f"39={int(bool(done))}|38={QUANTITY}|14={done}|151={QUANTITY - done}"
        self.send("8", f"11={order}|37=O{order}|17={order}-{done}|150={kind}|{state}|54=1|{trade}")

    def fill(self):
        if self.entered:
            order = list(self.entered)[-1]
            self.filled[order] += 1
            self.report(order, "F", "32=1|31=10|")

    def data_received(self, data):
        for message in self.framer.feed(data):
            number = message.number("MsgSeqNum")
            if self.to_ignore and message.type != "A":
                self.to_ignore -= 1
                continue
            if message.type == "A":
                self.send("A", "98=0|108=30|1137=9|")
            elif message.type == "2":
                for each in range(
                    message.number("BeginSeqNo"), (message.number("EndSeqNo") or len(self.sent)) + 1
                ):
                    self.write(each, again=True)
            if number > self.next_in:
                self.send("2", f"7={self.next_in}|16=0|")
            elif number == self.next_in:
                self.next_in = message.number("NewSeqNo") or number + 1
                if message.type == "D":
                    self.entered[message.text("ClOrdID")] += 1
                    self.report(message.text("ClOrdID"), "0")


class Firm:
    """One run, through as many processes as it takes."""

    def __init__(self, port):
        self.checklist, self.path = load_checklist("lse-fix"), None
        ids = {"sender_comp_id": "FIRM", "target_comp_id": "FGW", "password": "Sesame-12"}
        gateways = {"trading": {"addresses": [f"127.0.0.1:{port}"], **ids}}
        self.profile = profile_from({"checklist": "lse-fix", "gateways": gateways}, self.checklist)
        self.refused, self.orders = set(), 0
        self.writes_left, self.dies = None, False

    async def start(self):
        header = run_header(self.checklist, self.profile, clock(), [])
        self.journal = Journal.open(self.path, write=True) if self.path else Journal.create(header)
        self.path, self.store, self.dead = self.journal.path, SequenceStore(), False
        self.journal.append, self.store.save = (
            self.failing(self.journal.append),
            self.failing(self.store.save),
        )
        self.recorder = Recorder(self.journal, clock)
        self.gateways = Gateways(self.checklist, self.profile, self.recorder, self.store)
        self.connection = self.gateways.connections["trading"]
        await self.gateways.restore(None)

    def failing(self, write):
        def perhaps(*arguments, **options):
            if self.writes_left == 0 or self.dead:
                if self.dies:
                    self.dead = True
                    self.connection.drop()  # at once, so that nothing more leaves
                raise StorageError("The disk is full.")
            self.writes_left = self.writes_left and self.writes_left - 1
            write(*arguments, **options)

        return perhaps

    def stop(self):
        """As a killed process does: nothing more is written."""
        self.dead = True
        self.connection.drop()
        self.recorder.listeners.clear()
        self.journal.before_close = None
        self.journal.close()
        self.store.close()

    async def recover(self):
        self.writes_left = None
        if self.dead:
            self.stop()
            await self.start()
        if not self.connection.up:
            await self.gateways.logon("trading")
            await self.connection.settled()

    def order(self):
        self.orders += 1
        fields = {"ClOrdID": f"C{self.orders}", "Side": "Buy", "OrderQty": QUANTITY, "Price": 10}
        try:
            self.connection.send("NewOrderSingle", fields)
        except CertdeskError:
            self.refused.add(fields["ClOrdID"])


async def settle(venue, firm):
    venue.to_lose = venue.to_ignore = 0
    for _ in range(3):
        await firm.recover()
        firm.connection.send("Heartbeat", {})
        venue.send("0")
        await asyncio.sleep(0.05)
        if firm.connection.session.engine.inbound.in_gap:
            await asyncio.sleep(32)


async def take(step, count, venue, firm):
    if step == "order":
        firm.order()
    elif step == "fill":
        venue.fill()
    elif step == "venue loses its own":
        venue.to_lose = count
    elif step == "venue loses ours":
        venue.to_ignore = count
    elif step == "venue repeats":
        venue.write(max(len(venue.sent) - count, 1), again=True)
    elif step == "venue repeats under a new number" and venue.sent[-1][0] == "8":
        venue.send("8", "97=Y|" + venue.sent[-1][1])
    elif step == "cut":
        venue.transport.abort()
    elif step in ("disk fills", "process dies"):
        firm.writes_left, firm.dies = count, step == "process dies"
    elif step == "recover":
        with suppress(CertdeskError):
            await firm.recover()
    elif step == "venue restarts its numbers":
        await settle(venue, firm)
        firm.connection.drop()
        venue.restart_numbers()
        firm.gateways.set_sequence("trading", None, 1)
        await firm.recover()
    await asyncio.sleep(0.01)


async def play(steps):
    venue = Venue()
    server = await asyncio.get_running_loop().create_server(lambda: venue, "127.0.0.1", 0)
    firm = Firm(server.sockets[0].getsockname()[1])
    await firm.start()
    try:
        await firm.recover()
        for step, count in steps:
            await take(step, count, venue, firm)
        await settle(venue, firm)
        assert set(venue.entered.values()) <= {1}
        assert firm.refused.isdisjoint(venue.entered)
        counted = Counter()
        for order in firm.recorder.blotter.orders:
            counted[order.client_id] += order.filled
        assert counted == venue.filled
        return venue
    finally:
        firm.stop()
        server.close()
        venue.transport.abort()


STEPS = [
    *["order", "fill", "recover"] * 3,
    *["venue loses its own", "venue loses ours", "venue repeats", "venue repeats under a new number"],
    *["cut", "disk fills", "process dies", "venue restarts its numbers"],
]


@settings(max_examples=int(os.environ.get("CERTDESK_EXAMPLES", "12")))
@given(st.lists(st.tuples(st.sampled_from(STEPS), st.integers(0, 4)), min_size=6, max_size=25))
@example([("disk fills", 1), ("order", 0), ("recover", 0), ("order", 0)])
@example([("order", 0), ("fill", 0), ("venue restarts its numbers", 0)])
def test_no_order_is_entered_twice_and_no_fill_is_lost(steps):
    with tempfile.TemporaryDirectory() as home, patch.dict(os.environ, CERTDESK_HOME=home):
        run_virtually(play(steps))


def test_an_order_that_was_lost_on_its_way_is_sent_again_after_a_restart():
    steps = [("venue loses ours", 1), ("order", 0), ("process dies", 0), ("order", 0)]
    assert run_virtually(play(steps)).entered == {"C1": 1}
