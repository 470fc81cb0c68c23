"""A tester in a process of its own, to be killed: python -m tests.support.tester PROFILE CASE...

It takes up the last run, prints each place that it reaches, and goes on until every case has passed.
"""

import asyncio
import json
import sys

from checklists.api.desk import open_desk
from checklists.journal.store import run_paths
from tests.support.virtual import until
from tui.cli.arguments import profile_with_checklist


async def work(profile, case_ids):
    async with open_desk(*profile_with_checklist(profile), run=next(iter(run_paths()), None)) as desk:

        def tell():
            attempt = desk.attempt
            print(json.dumps(attempt and [attempt.number, attempt.judge.index]), flush=True)

        tell()
        desk.listeners.append(tell)
        if desk.attempt and not desk.attempt.finished:
            await until(lambda: desk.connections["trading"].up or desk.attempt.step.session)
            await desk.run_rest()
        for case_id in case_ids:
            while desk.recorder.results.case(case_id).verdict != "passed":
                await desk.run_case(case_id)
        await desk.put_back()


if __name__ == "__main__":
    asyncio.run(work(sys.argv[1], sys.argv[2:]))
