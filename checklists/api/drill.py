"""Putting a drill together: a simulator of its own, and a desk whose run is kept as the try's transcript."""

import re
import time
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from pathlib import Path
from typing import Any

from checklists.api.desk import run_header, simulated
from checklists.catalog import load_checklist
from checklists.journal.recorder import Recorder
from checklists.journal.store import Journal
from checklists.runner.desk import Desk
from checklists.training.exercise import Exercise
from checklists.training.model import Drill
from checklists.training.settings import ClientSettings, laid_over
from checklists.training.tries import default_trainee, keep_try, tries_folder
from protocols.errors import BadInputError, CertdeskError
from protocols.events import Clock
from simulator.control import ControlClient


@asynccontextmanager
async def open_exercise(
    drill: Drill, seed: int, clock: Clock = time.time, trainee: str = ""
) -> AsyncIterator[Exercise]:
    """Its stage has yet to be played. If it never is, nothing is kept."""
    checklist = load_checklist(drill.checklist)
    async with AsyncExitStack() as stack:
        data = await stack.enter_async_context(simulated(checklist, clock=clock, seed=seed))
        settings = ClientSettings(checklist, _with_fault(data, drill.varied(seed)))
        profile = settings.profile
        # A drill is no evidence, and must never become the `last` run of a report.
        journal = Journal.create(run_header(checklist, profile, clock(), []), tries_folder())
        stack.callback(_remove_unless_kept, journal.path)
        stack.enter_context(journal)
        staff = ControlClient(data["simulator"]["control"])
        desk = Desk(checklist, profile, Recorder(journal, clock), staff=staff, attended=False)
        stack.push_async_callback(desk.close)
        await desk.open()
        exercise = Exercise(drill, seed, desk, settings, trainee or default_trainee())
        stack.callback(_keep_last_state, exercise)
        yield exercise


def _with_fault(data: dict[str, Any], drill: Drill) -> dict[str, Any]:
    """A drill may come from anyone, so it cannot send the client elsewhere or hand it a real password."""
    gateways = drill.profile.get("gateways", {})
    if drill.profile.keys() - {"gateways", "values", "instruments"} or not isinstance(gateways, dict):
        raise BadInputError(f"{drill.id}: profile takes only the tables gateways, values and instruments.")
    for name, table in gateways.items():
        if name not in data["gateways"] or not isinstance(table, dict):
            raise BadInputError(
                f"{drill.id}: profile.gateways takes tables for {', '.join(data['gateways'])}."
            )
        if barred := [key for key in table if _reaches_outside(key)]:
            raise BadInputError(f"{drill.id}: a drill stays on its simulator, so it cannot set {barred[0]}.")
    return laid_over(data, drill.profile)


def _reaches_outside(key: str) -> bool:
    plain = re.sub(r"[^a-z]", "", str(key).lower())  # a profile forgives the spelling of its keys
    return plain.endswith("env") or plain.startswith(
        ("address", "proxy", "local", "interface", "transport", "tls")
    )


def _keep_last_state(exercise: Exercise) -> None:
    if exercise.staged:
        with suppress(CertdeskError):  # the screen has told of it already
            keep_try(exercise, lambda problem: None)


def _remove_unless_kept(run: Path) -> None:
    unwanted = [run.with_suffix(".lock")] + ([] if run.with_suffix(".json").exists() else [run])
    for path in unwanted:
        with suppress(OSError):
            path.unlink()
