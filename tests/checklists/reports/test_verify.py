import json
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

from checklists.journal.store import Journal
from checklists.records import NOTE, VerdictEvent
from checklists.reports import FORMATS
from protocols.admission import refused
from protocols.events import MESSAGE, Event
from tests.support.runs import rehearsal
from tests.support.virtual import run_virtually
from tui.cli.dispatch import main

A_MESSAGE = "(SELECT min(number) FROM events WHERE name = 'ExecutionReport')"
LAST = "(SELECT max(number) FROM events)"
TAMPERING = {
    "a verdict": """UPDATE events SET data = replace(data, '"blocked"', '"passed"') WHERE kind = 'verdict'""",
    "the rehearsal mark": "UPDATE run SET header = json_set(header, '$.rehearsal', json('false'))",
    "the firm": "UPDATE run SET header = json_set(header, '$.firm', 'Acme')",
    "a message's bytes": f"UPDATE events SET raw = CAST(raw || 'x' AS BLOB) WHERE number = {A_MESSAGE}",
    **{
        f"a message's {column}": f"UPDATE events SET {column} = {value} WHERE number = {A_MESSAGE}"
        for column, value in {
            "time": "time + 0.000001",
            "direction": "'out'",
            "gateway": "'drop_copy'",
            "attempt": "0",
            "duplicate": "1",
            "name": "'Reject'",
            "kind": "'notice'",
            "data": "'[]'",
        }.items()
    },
    "removing the first event": "DELETE FROM events WHERE number = 1",
    "removing a message": f"DELETE FROM events WHERE number = {A_MESSAGE}",
    "removing the last event": f"DELETE FROM events WHERE number = {LAST}",
    "cutting the tail and its seal": "DELETE FROM events WHERE number > 1; DELETE FROM assessments;"
    "UPDATE seal SET events = 1, digest = (SELECT seal FROM events)",
    "removing every event": "DELETE FROM events",
    "swapping two events": "UPDATE events SET number = -number WHERE number IN (3, 4);"
    "UPDATE events SET number = 7 + number WHERE number < 0",
    "adding an event": "INSERT INTO events VALUES (NULL, 0, 'note', '', '', 0, 0, NULL, NULL, '{}', NULL)",
    "removing a refusal": "DELETE FROM assessments",
    "changing a refusal": "UPDATE assessments SET admission = NULL",
    "an admission": """INSERT INTO assessments VALUES (NULL, 5, 5, '{"status": "duplicate"}', NULL, NULL)""",
    "calling events unsealed": "UPDATE seal SET unsealed = 1000",
    "removing the seal": "DELETE FROM seal",
    "claiming format 1": "PRAGMA user_version = 1",
    "making it format 1": "PRAGMA user_version = 1; DROP TABLE seal; DROP TABLE assessments",
}


@pytest.fixture(scope="module")
def recorded(tmp_path_factory):
    """A case that passed, one that was blocked for want of staff, and a refused message."""

    async def run():
        async with rehearsal("lse-fix") as desk:
            assert (await desk.run_case("MIT-117")).verdict == "passed"
            desk.staff = None
            assert (await desk.run_case("MIT-130")).verdict == "blocked"
            stray = desk.recorder.journal.dialects["trading"].codec.decode(b"35=0\x01")
            desk.recorder.record([Event(MESSAGE, 1.0, "trading", "in", stray, admission=refused("No ids."))])
            return desk.recorder.journal.path

    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("CERTDESK_HOME", str(tmp_path_factory.mktemp("recorded")))
        return run_virtually(run())


@pytest.fixture
def run(recorded, tmp_path):
    return shutil.copy(recorded, tmp_path / "run.sqlite")


def alter(path, script):
    with closing(sqlite3.connect(path)) as database:
        database.executescript(script)


def test_an_untouched_run_verifies(run, capsys):
    assert main(["verify", str(run), "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["state"], found["judged_again"], len(found["digest"])) == ("intact", 2, 64)


@pytest.mark.parametrize("change", TAMPERING)
def test_each_change_is_noticed(run, change, capsys):
    alter(run, TAMPERING[change])
    assert main(["verify", str(run)]) == 1
    assert "NOT as it was recorded" in capsys.readouterr().out
    status = main(["report", str(run)])
    printed = capsys.readouterr()
    assert "is damaged" in printed.err if status == 2 else "FAILS VERIFICATION" in printed.out[:200]


@pytest.mark.parametrize("format", FORMATS)
def test_every_format_tells_of_a_failed_verification(run, format, capsys):
    alter(run, TAMPERING["a verdict"])
    main(["report", str(run), "--format", format])
    assert "A record was changed" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("disguise", "told"),
    [
        ({}, "MIT-130 is stored as passed, but its events make it blocked"),
        ({"attempt": 0, "span": [1, 9]}, "was never attempted"),
        ({"case": "MIT-504"}, "MIT-504 is stored as passed, but was never attempted"),
    ],
)
def test_a_forged_verdict_under_a_fresh_chain_is_caught_by_judging_again(
    run, tmp_path, capsys, disguise, told
):
    with Journal.open(run) as honest, Journal.create(honest.header.model_copy(), tmp_path) as forged:
        passed = {"verdict": "passed", "reason": None, **disguise}
        forged.append(
            [
                replace(one, data=one.data | passed) if isinstance(one, VerdictEvent) else one
                for one in honest.events()
            ]
        )
    assert main(["verify", str(forged.path)]) == 1
    assert told in capsys.readouterr().out


def test_an_earlier_reports_digest_holds_while_the_run_only_grows(run):
    with Journal.open(run, write=True) as journal:
        earlier = journal.digest
        journal.append([Event(NOTE, 2.0, data={"text": "Later."}, number=journal.count + 1)])
        assert journal.digest != earlier
    assert main(["verify", str(run), "--digest", earlier.upper()]) == 0
    assert main(["verify", str(run), "--digest", "0" * 64]) == 1
    assert main(["verify", str(run), "--digest", "abc"]) == 2
