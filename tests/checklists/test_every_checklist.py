"""What must hold for each built-in checklist. They are found, not listed."""

import random
import re
from pathlib import Path

import pytest

import simulator
from checklists.api.desk import open_desk, simulated
from checklists.catalog import load_checklist
from checklists.journal.store import Journal
from checklists.profile.model import profile_from
from protocols.message import UNKNOWN, UNREADABLE, to_text, walk
from tests.support.runs import BUILT_IN, CHECKLISTS, failures, lighten, rehearsal, whole_run
from tests.support.virtual import clock, virtual

each_checklist = pytest.mark.parametrize("name", CHECKLISTS)


@pytest.mark.parametrize("name", BUILT_IN)
def test_the_whole_passes_with_no_confirmation(name):
    run = whole_run(name)
    assert failures(run.results) == {}
    assert not [step.text for result in run.results for step in result.steps if step.confirmed]


@each_checklist
@virtual
async def test_each_case_passes_alone(name):
    results, cases = [], load_checklist(name).cases
    continued = {case.continues for case in cases}
    # A case that another continues is run, from a fresh start, as part of that one.
    for case in (case for case in cases if case.id not in continued):
        async with rehearsal(name, cases=[case]) as desk:
            results.append(await desk.run_case(case.id))
    assert failures(results) == {}


@each_checklist
@virtual
async def test_one_simulator_serves_a_shuffled_run_and_then_one_in_order(name, monkeypatch, tmp_path):
    checklist = load_checklist(name)
    shuffled = [case for case in checklist.cases if not case.continues]
    random.Random(7).shuffle(shuffled)
    async with simulated(checklist, clock=clock, seed=2) as data:
        for number, cases in enumerate((shuffled, checklist.cases)):
            monkeypatch.setenv("CERTDESK_HOME", str(tmp_path / str(number)))
            async with open_desk(
                checklist, profile_from(lighten(data), checklist), attended=False, clock=clock
            ) as desk:
                assert failures([await desk.run_case(case.id) for case in cases]) == {}
                await desk.put_back()


@each_checklist
def test_no_password_is_stored(name):
    run = whole_run(name)
    stored = b"".join(path.read_bytes() for path in run.path.parent.glob(f"{run.path.name}*"))
    passwords = [
        gateway.password.get_secret_value() for gateway in run.profile.gateways.values() if gateway.password
    ]
    assert stored
    assert not [password for password in [*passwords, "Cd7!"] if password.encode() in stored]


@pytest.mark.parametrize("name", BUILT_IN)
def test_everything_that_is_used_is_explained(name):
    run = whole_run(name)
    lacking = {case.id for case in run.checklist.cases if not (case.proves and case.pitfalls)}
    with Journal.open(run.path) as journal:
        seen = {
            (e.gateway, e.message.name, *item)
            for e in journal.events()
            if e.message
            for item in _coded(e, journal)
        }
        for gateway, message, field, value in seen:
            dictionary = journal.dialects[gateway].dictionary
            if message in (UNKNOWN, UNREADABLE):
                continue
            spec = dictionary.field(field)
            lacking |= {message} if not dictionary.messages[message].help else set()
            lacking |= {field} if not spec.help else set()
            if value not in (None, "", "0", "-1") and not (value in spec.codes and spec.codes[value].help):
                lacking.add(f"{field}={value}")
    assert not lacking, " ".join(sorted(lacking))


@each_checklist
def test_a_tester_reads_no_internal_name_or_expression(name):
    steps = (step for result in whole_run(name).results for step in result.steps)
    texts = {text for step in steps for text in (step.text, step.expected, *step.recorded)}
    assert [text for text in texts if re.search(r"[a-z]_[a-z]|[$<>\\^]|==|\w\(", text)] == []
    steps = [step for case in load_checklist(name).cases for step in case.steps]
    conditions = [
        part for step in steps for part in (step.send, *(step.expect.leaves() if step.expect else ()))
    ]
    assert [c for c in conditions if c and (c.check or getattr(c, "state", "")) and not c.means] == []


def _coded(event, journal):
    dictionary = journal.dialects[event.gateway].dictionary
    return [
        (name, to_text(value) if dictionary.field(name).codes else None)
        for name, value in walk(event.message.fields)
    ]


@each_checklist
def test_the_simulator_knows_no_case_id(name):
    sources = "\n".join(path.read_text("utf-8") for path in Path(simulator.__file__).parent.rglob("*.py"))
    words = set(re.findall(r"[\w.-]*\w", sources))
    assert words.isdisjoint(case.id for case in load_checklist(name).cases)
