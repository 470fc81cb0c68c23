"""The day: a new counterparty, a profile half filled in, its check, and the staff off the script."""

import time

from tests.support.piloting import SMALL, running
from tests.support.venue import real_venue
from tui.openers import new_run


async def profile(shoot):
    async with running(size=(120, 36)) as user:
        await user.press("p")
        await user.sees("None yet")
        await user.press("enter")
        await user.sees("to mend")
        for name, value in {
            "firm": "Example Securities",
            "software_name": "Example OMS",
            "software_version": "4.10",
            "addresses": "primary.example:4001, standby.example",
            "sender_comp_id": "EXAMPLE1",
            "target_comp_id": "FGW",
        }.items():
            while user.screen.key.name != name:
                await user.press("down")
            await user.paste(value)
        await user.press("up", "up", "end")
        await shoot(user, "profile")


async def check(shoot):
    async with real_venue("lse-fix", time.time) as venue, running(size=SMALL) as user:
        del venue.data["values"]["other_firm"]
        for table in venue.data["gateways"].values():
            table["addresses"] = table["addresses"][: 2 if table is venue.trading else 1]
        await venue.staff("set_sequence", gateway="drop_copy", next_in=212)
        venue.store("cds")
        await user.press("p")
        await user.sees("Check")
        await user.press("c")
        await user.sees("Not ready")
        await shoot(user, "check")


async def counterparty(shoot):
    async with running(size=(100, 26)) as user:
        await user.press("n", "down", "enter")
        for value in ("acme", "fix.acme.example:9878", "EXAMPLE1", "ACME", "VOD", "71.50"):
            await user.paste(value)
            await user.press("enter")
        await user.paste("0.02")
        await shoot(user, "counterparty")


async def off_script(shoot):
    async with (
        real_venue("lse-fix", time.time) as venue,
        running(new_run(venue.checklist, venue.profile), (110, 30)) as user,
    ):
        user.desk.gateways.test_environment = True
        await user.go_to("MIT-130")
        await user.press("g")
        await user.sees("Please cancel order", "Waiting for the staff")
        await venue.staff("trade_against", order_id=user.desk.recorder.blotter.orders[-1].order_id)
        await user.sees("Start afresh")
        await shoot(user, "off-script")
