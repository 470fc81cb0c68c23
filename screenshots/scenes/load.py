"""Burgundy's load test, once the venue's four stages have run."""

import asyncio

from tests.support.piloting import LARGE, SMALL, rehearsing


async def _at_the_peak(shoot, size, name):
    async with rehearsing("burgundy", size) as user:
        await user.go_to("TEC-LOAD")
        results = (await user.desk.begin("TEC-LOAD")).judge.results
        running = asyncio.create_task(user.desk.run_rest())
        await user.until(lambda: any("1000/s from the venue" in step.recorded for step in results), 60)
        running.cancel()
        await shoot(user, name)


async def load(shoot):
    await _at_the_peak(shoot, LARGE, "load")
    await _at_the_peak(shoot, SMALL, "load-small")
