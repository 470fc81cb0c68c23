"""Putting a drill together: a simulator of its own, and a desk whose run is thrown away afterwards."""

import tempfile
import time
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from pathlib import Path

from checklists.api.desk import run_header, simulated
from checklists.catalog import load_checklist
from checklists.journal.recorder import Recorder
from checklists.journal.store import Journal
from checklists.profile.model import profile_from
from checklists.runner.desk import Desk
from checklists.training.exercise import Exercise
from checklists.training.model import Drill
from protocols.events import Clock
from simulator.control import ControlClient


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
        desk = Desk(checklist, profile, Recorder(journal, clock), staff=staff, attended=False)
        stack.push_async_callback(desk.close)
        await desk.open()
        yield Exercise(drill, seed, desk)
