import pytest

from tests.support.soaking import DEALINGS, soak
from tests.support.virtual import virtual


@pytest.mark.parametrize("checklist_id", DEALINGS)
@virtual
async def test_after_a_day_on_a_bad_line_the_blotters_equal_the_books(checklist_id):
    outcome = await soak(checklist_id, orders=200, seed=1)
    assert outcome.differences == []
    assert all(
        outcome.counts[what] > 1 for what in ("fills", "amends", "cancels", "cuts", "stalls", "reopened")
    )
