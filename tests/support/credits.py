"""One case run alone on the simulator, exported as a capture, and graded against its whole checklist."""

from functools import cache
from pathlib import Path
from unittest import mock

from checklists.api import grade
from checklists.journal.store import Journal
from checklists.profile.model import profile_from
from checklists.reports.pcap import export_pcap
from protocols.errors import BadInputError
from protocols.util.config_files import read_yaml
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
        return {name: case.latest for name, case in observer.recorder.results.cases.items() if case.latest}


@cache
def _table():
    return read_yaml(Path(__file__).parents[1] / "checklists" / "monitor" / "credits.yaml")


def listed_checklists():
    return list(_table())


def expected_credits(checklist, case_id):
    """The cases that the table says this one's export earns, itself among them."""
    ids, table = [case.id for case in checklist.cases], _table()[checklist.id]
    earned = set() if case_id in table.get("must be picked", {}) else {case_id}
    for word in table["also earns"].get(case_id, "").split():
        first, _, last = word.partition("..")
        earned.update(ids[ids.index(first) : ids.index(last or first) + 1])
    return earned


def actual_credits(checklist, case, folder):
    """Those that pass, and with an exclamation mark any that fail."""
    export_alone(checklist, case, path := folder / "case.pcap")
    try:
        results = grade_export(checklist, path)
    except BadInputError:  # the case sends no message
        return set()
    marks = {"passed": "", "failed": "!"}
    return {name + marks[result.verdict] for name, result in results.items() if result.verdict in marks}
