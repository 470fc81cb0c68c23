"""Whole rehearsals in virtual time, for the tests that cover every checklist."""

import functools
import os
import tempfile
from contextlib import asynccontextmanager
from dataclasses import dataclass
from pathlib import Path
from unittest import mock

from checklists.api.desk import open_desk, simulated
from checklists.cases.model import Checklist
from checklists.catalog import list_checklists, load_checklist
from checklists.profile.model import Profile, profile_from
from tests.support.virtual import clock, run_virtually

BUILT_IN = [listing.id for listing in list_checklists() if listing.built_in]
CHECKLISTS = [name for name in BUILT_IN if name not in ("fix42", "fix50sp2")]
"""The standard checklists have one source, so in most tests fix44 stands for the three."""
_KEPT = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)


def lighten(profile_data):
    """Virtual time makes waits free, but not the orders of a load test."""
    profile_data["values"]["load_rehearsal_seconds"] = "0.08"
    return profile_data


@asynccontextmanager
async def rehearsal(checklist, change=lambda profile_data: None, **options):
    """A desk on a seeded simulator. `change` may edit the profile's data first."""
    checklist = load_checklist(checklist) if isinstance(checklist, str) else checklist
    async with simulated(checklist, clock=clock, seed=1) as data:
        change(lighten(data))
        options.setdefault("attended", False)
        async with open_desk(checklist, profile_from(data, checklist), clock=clock, **options) as desk:
            yield desk


def failures(results):
    return {result.case: result.reason for result in results if result.verdict != "passed"}


@dataclass
class WholeRun:
    checklist: Checklist
    profile: Profile
    path: Path
    results: list
    seconds: float
    """How long it would have taken on a real clock, less the time spent computing."""


@functools.cache
def whole_run(checklist_id):
    """Every case in order. It is made once in each process, so do not write to it."""

    async def run():
        async with rehearsal(checklist_id) as desk:
            started = clock()
            results = [await desk.run_case(case.id) for case in desk.checklist.cases]
            return WholeRun(
                desk.checklist, desk.profile, desk.recorder.journal.path, results, clock() - started
            )

    with mock.patch.dict(os.environ, CERTDESK_HOME=_KEPT.name):
        return run_virtually(run())
