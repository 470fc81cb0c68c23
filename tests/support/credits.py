"""One case run alone on the simulator, exported as a capture, and graded against its whole checklist."""

from unittest import mock

from checklists.api import grade
from checklists.journal.store import Journal
from checklists.profile.model import profile_from
from checklists.reports.pcap import export_pcap
from tests.support.runs import lighten, rehearsal
from tests.support.virtual import run_virtually


def export_alone(checklist, case, path):
    """As `certdesk run CHECKLIST CASE` and `certdesk export` do."""

    async def run():
        async with rehearsal(checklist, cases=[case]) as desk:
            result = await desk.run_case(case.id)
            assert result.verdict == "passed", result.reason
            await desk.put_back()
            return desk.recorder.journal.path

    with Journal.open(run_virtually(run())) as journal, path.open("wb") as file:
        export_pcap(journal, file)


def grade_export(checklist, path):
    """The result of each case that has one. No profile is given, but the run's load test was a short one."""
    short = mock.patch.object(grade, "profile_from", lambda data, *rest: profile_from(lighten(data), *rest))
    with short, grade.graded(checklist, str(path)) as (observer, _):
        return {name: case.latest for name, case in observer.recorder.standing.cases.items() if case.latest}
