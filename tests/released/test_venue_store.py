"""A hosted client's venue.sqlite in each released format. Never edit the samples."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from checklists.paths import data_folder
from tests.support.hosting import Trader, hosting
from tests.support.virtual import until, virtual


@pytest.mark.parametrize(("sample", "next_number", "quoted"), [("2", 3, 0), ("3", 4, 2)])
@virtual
async def test_the_numbers_the_order_and_its_lost_fill(sample, next_number, quoted):
    folder = data_folder() / "hosting" / "fix44" / "CLIENT"
    folder.mkdir(parents=True)
    with closing(sqlite3.connect(folder / "venue.sqlite")) as database:
        database.executescript((Path(__file__).with_name(sample) / "venue.sql").read_text("utf-8"))
    async with hosting(only="HOST-01"):
        pass  # what it has been migrated to must open as well
    async with hosting(only="HOST-01") as host:
        trader = Trader(client := host.clients[0])
        trader.next_in = trader.next_out = next_number
        async with trader:
            await until(lambda: trader.filled == 100)
        order, *sides = (await client.exchange.act("state"))["orders"]
        assert (order["client_id"], order["leaves"], [one["quote"] for one in sides]) == (
            "C1",
            200,
            [True] * quoted,
        )
