"""The standard checklists against FIX engines and dictionaries that are not ours."""

from types import SimpleNamespace

import pytest
import quickfix

from checklists.api.desk import open_desk
from checklists.catalog import load_checklist
from checklists.journal.store import Journal
from checklists.profile.model import profile_from
from tests.support.fixcore_venue import VERSIONS, fixcore_venue
from tests.support.runs import failures, whole_run
from tests.support.virtual import clock, virtual

each_version = pytest.mark.parametrize("name", VERSIONS)


@each_version
@virtual
async def test_the_cases_that_need_no_staff_pass_against_a_validating_fixcore_acceptor(name, monkeypatch):
    monkeypatch.setattr("fixcore.session.session.time", SimpleNamespace(monotonic=clock))
    checklist = load_checklist(name)
    cases = [case for case in checklist.cases if not case.assisted and "hosted" not in case.scope]
    async with fixcore_venue(name, clock) as data:
        profile = profile_from(data, checklist)
        async with open_desk(checklist, profile, cases=cases, attended=False, clock=clock) as desk:
            desk.gateways.test_environment = True
            results = [await desk.run_case(case.id) for case in cases]
    assert len(results) >= 50
    assert failures(results) == {}


def quickfix_objection(raw, transport, application):
    """What QuickFIX's validation says against a message, if anything."""
    try:
        message = quickfix.Message(raw.decode(), transport, application, True)
        quickfix.DataDictionary.validate(message, transport, transport if message.isAdmin() else application)
    except quickfix.FIXException as error:
        return str(error)
    return ""


@each_version
def test_quickfix_finds_every_message_valid_but_the_one_that_a_case_spoils(name):
    keys, run = VERSIONS[name], whole_run(name)
    transport, application = (
        quickfix.DataDictionary(str(keys.get(key) or keys["DataDictionary"]))
        for key in ("TransportDataDictionary", "AppDataDictionary")
    )
    invalid, count = set(), 0
    with Journal.open(run.path) as journal:
        for result in (result for result in run.results if not result.case.startswith("HOST")):
            for event in (event for event in journal.of_attempt(result.attempt) if event.message):
                count += 1
                if objection := quickfix_objection(event.message.raw, transport, application):
                    invalid.add((result.case, event.direction, event.message.name, objection))
    assert count > 400
    assert invalid == {("REJ-04", "out", "NewOrderSingle", "Required tag missing: 54")}
