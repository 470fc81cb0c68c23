"""Before the call: a profile half filled in, and the check of a finished one."""

import time

from tests.support.piloting import SMALL, running
from tests.support.venue import real_venue


async def profile(shoot):
    async with running(size=(120, 36)) as user:
        await user.press("p")
        await user.sees("None yet")
        await user.press("enter")
        await user.sees("to mend")
        for value in (
            "Example Securities",
            "",
            "Example OMS",
            "4.10",
            "",
            "",
            "primary.example:4001, standby.example",
        ):
            await user.press(*["down"] * bool(user.screen.form.modified))
            await user.paste(value)
        await user.press("down")
        await user.paste("EXAMPLE1")
        await user.press("down")
        await user.paste("FGW")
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
