"""A watch in virtual time, and a bare FIX client that will commit any fault on request."""

import asyncio
from contextlib import asynccontextmanager, contextmanager

import simplefix

from checklists.api.desk import run_header, simulated
from checklists.catalog import load_checklist
from checklists.journal.recorder import Recorder
from checklists.journal.store import Journal
from checklists.monitor.runner import MonitorRunner
from checklists.profile.model import profile_from
from protocols.events import NoticeEvent
from protocols.net.proxy import Forwarder, Route
from protocols.settings import split_address
from simulator.control import ControlClient
from simulator.venues.lse.reference import TRADER_GROUP
from tests.support.traffic import fix
from tests.support.virtual import clock

PARTIES = f"453=4|448={TRADER_GROUP}|447=D|452=76|448=0|447=P|452=3|448=0|447=P|452=122|448=3|447=P|452=12"
COMMON = f"{PARTIES}|48=100001|22=8|54=1|60=20260105-09:00:00.000"
TERMS = "38=100|1138=100|581=3|528=P|59=0"
LIMIT = f"{COMMON}|{TERMS}|40=2|44=99.5"
AMENDED = f"{COMMON}|38=100|1138=100|40=2|44=99"


class Copies(asyncio.Queue):
    """What the relay has copied to the watch, and the watch's clock."""

    _held = _stalled_at = None

    def add(self, copy):
        (self.put_nowait if self._held is None else self._held.append)(copy)

    @contextmanager
    def stalled(self):
        """The watch gets no processor. It wakes to a later time, and only then reads what has piled up."""
        self._held, self._stalled_at = [], clock()
        yield
        self._stalled_at = None

    def clock(self):
        if self._held is not None and self._stalled_at is None:
            held, self._held = self._held, None
            for copy in held:
                self.put_nowait(copy)
        return self._stalled_at or clock()


@asynccontextmanager
async def watching(name="lse-fix", copies=None, gateways=(), **options):
    """As `open_watch`, but with the relay on this loop, where time can jump."""
    checklist, copies = load_checklist(name), copies or Copies()

    async def batches():
        while copy := await copies.get():
            yield [copy]

    async with simulated(checklist, clock=clock, seed=1) as data:
        data["gateways"] = {name: data["gateways"][name] for name in gateways or data["gateways"]}
        profile, forwarder = profile_from(data, checklist), Forwarder(copies.add, clock)
        tables = {name: profile.gateways[name] for name in data["gateways"]}
        routes = [Route(name, address, one) for name, one in tables.items() for address in one.addresses]
        with Journal.create(run_header(checklist, profile, clock(), mode="watch")) as journal:
            staff = ControlClient(profile.simulator.control)
            desk = MonitorRunner(
                checklist, profile, Recorder(journal, copies.clock), routes, staff=staff, **options
            )
            for index, route in enumerate(routes):
                desk.addresses.setdefault(route.gateway, []).append(await forwarder.open(index, route))
            following = asyncio.create_task(desk.follow(batches()))
            try:
                yield desk
            finally:
                forwarder.close()
                copies.put_nowait(None)
                await following
                await desk.close()


def passed(desk):
    return {case_id for case_id, case in desk.recorder.results.cases.items() if case.verdict == "passed"}


class Application:
    """It does nothing unasked, not even answer a test request."""

    def __init__(self, desk):
        self._settings, self._address = desk.profile.gateways["trading"], desk.addresses["trading"][0]
        self.number = 0

    async def connect(self):
        self._reader, self._writer = await asyncio.open_connection(*split_address(self._address))
        self._parser = simplefix.FixParser()

    async def log_on(self, heartbeat=30, password=None):
        await self.connect()
        password = password or self._settings.password.get_secret_value()
        self.send("A", f"98=0|108={heartbeat}|554={password}|1137=9")
        return await self.receive("A", "5")

    def send(self, kind, body=""):
        self.number += 1
        self.write(fix(kind, self.number, body, ids=(self._settings.user, self._settings.target_comp_id)))

    def write(self, raw):
        self._writer.write(raw)

    async def ask(self, kind, body):
        self.send(kind, body)
        return await self.receive("8", "9", "3", "j")

    async def receive(self, *kinds):
        """The next message of these types; None if the line closes first."""
        while True:
            while message := self._parser.get_message():
                if message.message_type.decode() in kinds:
                    return {int(tag): value.decode() for tag, value in message.pairs}
            if not (data := await self._reader.read(65536)):
                return None
            self._parser.append_buffer(data)

    def drop(self):
        self._writer.close()


def faults_in(journal):
    return (notice for notice in journal.of_type(NoticeEvent) if notice.fault)
