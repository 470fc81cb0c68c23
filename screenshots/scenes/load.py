"""Burgundy's load test, at its peak."""

import asyncio

from tests.support.piloting import LARGE, SMALL, rehearsing


async def load(shoot):
    for size, name in ((LARGE, "load"), (SMALL, "load-small")):
        async with rehearsing("burgundy", size) as user:
            await user.go_to("TEC-LOAD")
            await user.desk.begin("TEC-LOAD")
            running = asyncio.create_task(user.desk.run_rest())
            await user.until(
                lambda: sum("Rate" in step.recorded for step in user.desk.attempt.judge.results) == 4, 60
            )
            running.cancel()
            await shoot(user, name)
