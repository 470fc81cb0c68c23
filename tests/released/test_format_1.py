"""Files as format 1 stored them. Every later release must open them whole, so never edit the samples."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

from checklists.catalog import load_checklist
from checklists.journal.recorder import Recorder
from checklists.journal.store import Journal
from checklists.profile.model import load_profile
from protocols.dialect import load_dialect
from tests.support.runs import rehearsal
from tests.support.virtual import virtual
from tui.cli.dispatch import main
from tui.preferences import preferred_theme

SAMPLES = Path(__file__).with_name("1")


def test_a_run(tmp_path, capsys):
    path = tmp_path / "old.sqlite"
    with closing(sqlite3.connect(path)) as database:
        database.executescript((SAMPLES / "run.sql").read_text("utf-8"))
    assert main(["report", str(path), "--format", "json"]) == 1
    cases = json.loads(capsys.readouterr().out)["cases"]
    assert [(case["id"], case["verdict"], len(case["messages"])) for case in cases] == [
        ("MIT-102", "passed", 7),
        ("MIT-124", "failed", 19),
        ("MIT-133", "skipped", 0),
        ("MIT-135", "not-run", 0),
    ]
    with Journal.open(path) as journal:
        recorder = Recorder(journal, lambda: 0.0)
        assert not [event for event in journal.events() if event.message and event.message.problem]
    assert [trade.status for trade in recorder.blotter.trades] == ["Traded", "Traded", "Busted", "Busted"]
    assert recorder.results.case("MIT-102").notes[0].data["text"] == "Read the id to the staff."


def test_a_profile_with_its_override():
    checklist = load_checklist("lse-native")
    profile = load_profile(str(SAMPLES / "profile.toml"), checklist)
    names = profile.names(checklist)
    assert (names["firm"], str(names["main"].reference), profile.limits.max_quantity) == (
        "001",
        "100.10",
        10000,
    )
    assert profile.scope == {"quotes": False}
    assert len(load_dialect("lse.native", profile.overrides("trading")).codec.encode("Logout", {})) == 34


@virtual
async def test_a_users_checklist():
    async with rehearsal(str(SAMPLES / "checklist.yaml")) as desk:
        assert (await desk.run_case("S-1")).verdict == "passed"


def test_progress_in_the_drills(home, capsys):
    home.mkdir()
    shutil.copy(SAMPLES / "training.json", home)
    assert main(["drills"]) == 0
    assert "solved, 2 hints" in capsys.readouterr().out


def test_preferences(home):
    home.mkdir()
    shutil.copy(SAMPLES / "preferences.json", home)
    assert not preferred_theme().dark


def test_a_run_is_unsealed_and_can_go_on(tmp_path, capsys):
    path = tmp_path / "old.sqlite"
    with closing(sqlite3.connect(path)) as database:
        database.executescript((SAMPLES / "run.sql").read_text("utf-8"))
    stored = path.read_bytes()
    assert main(["verify", str(path)]) == 1
    assert "Unsealed" in capsys.readouterr().out
    main(["report", str(path), "-o", str(tmp_path / "all.zip")])
    main(["report", str(path)])
    report = capsys.readouterr().out
    assert "unsealed" in report and "FAILS" not in report
    assert path.read_bytes() == stored
    with Journal.open(path) as journal:
        before = list(journal.events())
    with Journal.open(path, write=True) as journal:
        Recorder(journal, lambda: 0.0).add("note", text="A year later.")
    with Journal.open(path) as journal:
        assert list(journal.events())[:-1] == before
    main(["verify", str(path)])
    assert f"Unsealed up to event {len(before)}" in capsys.readouterr().out
