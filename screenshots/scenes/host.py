"""Hosting two clients: one has failed a provocation, and its requests are being answered by hand."""

import time

from checklists.api.host import HostOptions
from checklists.catalog import load_checklist
from tests.support.hosting import Trader
from tests.support.piloting import LARGE, running
from tui.host.screen import hosting


async def host(shoot):
    options = HostOptions(client_ids=["ALPHA", "BETA"])
    async with running(hosting(load_checklist("fix44"), [], options), LARGE) as user:
        client = user.desk_screen.client
        async with Trader(client, "takes a duplicate for a fault", now=time.time) as trader:
            await client.runner.run_unattended(client.unattended_cases[:3])
            await user.until(lambda: trader.up)
            trader.order()
            await user.until(lambda: trader.reports()[-1].get(150) == "0")
            await user.press("H")
            trader.cancel()
            await user.sees("1 request held")
            await user.go_to("HOST-03")
            user.app.clear_notifications()
            await shoot(user, "host")
