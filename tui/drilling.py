"""Putting a drill together: a simulator of its own, and a desk whose run is thrown away afterwards."""

import tempfile
import time
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from pathlib import Path

from checklists.catalog import load_checklist
from checklists.drills.exercise import Exercise
from checklists.drills.model import Drill
from checklists.journal import Journal
from checklists.profile import profile_from
from checklists.recording import Recording
from checklists.running.desk import Desk
from protocols.events import Clock
from simulator.control import ControlClient
from tui.opening import run_header, simulated


@asynccontextmanager
async def open_exercise(drill: Drill, seed: int, clock: Clock = time.time) -> AsyncIterator[Exercise]:
    """Its stage has yet to be played."""
    checklist = load_checklist(drill.checklist)
    async with AsyncExitStack() as stack:
        data = await stack.enter_async_context(simulated(checklist, clock=clock, seed=seed))
        profile = profile_from(data, checklist)
        # A drill is no evidence, and must never become the `last` run of a report.
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True)))
        journal = stack.enter_context(Journal.create(run_header(checklist, profile, clock(), []), folder))
        staff = ControlClient(data["simulator"]["control"])
        desk = Desk(checklist, profile, Recording(journal, clock), staff=staff, attended=False)
        stack.push_async_callback(desk.close)
        await desk.open()
        yield Exercise(drill, seed, desk)
