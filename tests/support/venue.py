"""The simulator as a real venue: a profile with no [simulator] section, and the staff out of its reach."""

from contextlib import asynccontextmanager
from dataclasses import dataclass

import tomlkit

from checklists.api.desk import open_desk
from checklists.cases.model import Checklist
from checklists.catalog import load_checklist
from checklists.paths import profiles_folder
from checklists.profile.model import profile_from
from simulator.exchange import Exchange, start_exchange
from tests.support.virtual import clock as virtual_clock


@dataclass
class Venue:
    checklist: Checklist
    exchange: Exchange
    data: dict
    clock: object

    @property
    def trading(self):
        return self.data["gateways"]["trading"]

    @property
    def profile(self):
        return profile_from(self.data, self.checklist)

    def store(self, name):
        path = profiles_folder() / f"{name}.toml"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(tomlkit.dumps(self.data), encoding="utf-8")
        return path

    async def staff(self, action, **arguments):
        return await self.exchange.act(action, arguments)

    @asynccontextmanager
    async def desk(self, **options):
        async with open_desk(self.checklist, self.profile, clock=self.clock, **options) as desk:
            desk.gateways.test_environment = True
            yield desk


@asynccontextmanager
async def real_venue(checklist_id, clock=virtual_clock, **options):
    checklist = load_checklist(checklist_id)
    exchange = await start_exchange(checklist.simulator, clock=clock, pace=1, seed=1, **options)
    try:
        data = {"checklist": checklist.id, **exchange.profile()}
        data["gateways"] = {
            name: table for name, table in data["gateways"].items() if name in checklist.gateways
        }
        del data["simulator"]
        yield Venue(checklist, exchange, data, clock)
    finally:
        await exchange.close()


async def log_on(desk, gateway="trading", **fields):
    await desk.gateways.logon(gateway, fields)
    await desk.connections[gateway].settled()
    return desk.connections[gateway].up


def notices(desk):
    return " ".join(event.data["text"] for event in desk.recorder.journal.of_kind("notice"))
