from checklists.api.desk import simulated
from checklists.catalog import load_checklist
from checklists.profile.model import profile_from
from tests.support.piloting import SMALL, running
from tests.support.virtual import clock, virtual
from tests.tui.snapshots.world import timer_sleep
from tui.openers import new_run


@virtual
async def test_the_chart_opens_by_itself_and_shows_the_stages(monkeypatch):
    monkeypatch.setattr("textual.timer.sleep", timer_sleep)
    checklist = load_checklist("burgundy")
    async with simulated(checklist, clock=clock) as data:
        data["values"].update(load_sender="venue", load_rehearsal_seconds="0.2")
        async with running(new_run(checklist, profile_from(data, checklist), clock=clock), SMALL) as user:
            assert "Backlog" not in user.text()
            await user.desk.run_case("TEC-LOAD")
            await user.sees("200/200 venue orders", "20 trades", "0 lost", "Backlog", "Latency")
            [rate] = (row for row in user.lines() if "Rate " in row)
    bars = [mark for mark in rate if "▁" <= mark <= "█"]
    assert bars[0] < bars[len(bars) // 2] < bars[-1]
