"""A time-out that suits a rehearsal can be too short for real heartbeats and waits."""

import pytest

from checklists.api.desk import open_desk, simulated
from checklists.catalog import load_checklist
from checklists.profile.model import profile_from
from tests.support.runs import failures
from tests.support.virtual import clock, virtual

TIMED_CASES = {
    "lse-fix": ["MIT-129", "MIT-400", "MIT-501", "MIT-502", "MIT-503", "MIT-504"],
    "lse-native": ["MIT-129", "MIT-140", "MIT-400"],
    "lse-gtp": ["MIT-005", "MIT-006"],
    "euronext-warrants": ["U03.2", "U03.3"],
    "burgundy": ["SES-3", "TEC-FAILOVER"],
}


@pytest.mark.parametrize(("name", "cases"), TIMED_CASES.items())
@virtual
async def test_the_timed_cases_pass_at_the_real_pace(name, cases):
    checklist = load_checklist(name)
    async with (
        simulated(checklist, clock=clock, pace=1, seed=1) as data,
        open_desk(checklist, profile_from(data, checklist), attended=False, clock=clock) as desk,
    ):
        assert failures([await desk.run_case(case) for case in cases]) == {}
