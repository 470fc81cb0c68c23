import json
import shutil
import sqlite3
from contextlib import closing

import pytest

from checklists.journal import store
from checklists.journal.store import Journal
from checklists.paths import runs_folder
from checklists.records import NOTE, RunHeader
from protocols.errors import BadInputError, StorageError
from protocols.events import Event
from tests.support.runs import whole_run
from tui.cli.dispatch import main

pytestmark = pytest.mark.xdist_group("lse-native")
PAGE = 4096


def header():
    return RunHeader(checklist="own", title="", started=1, rehearsal=True, gateways={}, cases=[])


def stored(name):
    runs_folder().mkdir(parents=True, exist_ok=True)
    return shutil.copy(whole_run("lse-native").path, runs_folder() / f"{name}.sqlite")


def cut_short(path):
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])


def lose_pages(path):
    data = bytearray(path.read_bytes())
    start = len(data) // 2 // PAGE * PAGE
    data[start : start + 8 * PAGE] = bytes(8 * PAGE)
    path.write_bytes(data)


def spoil_a_verdict(path):
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("UPDATE events SET data = '{}' WHERE kind = 'verdict' AND number > 400")


@pytest.mark.parametrize("damage", [cut_short, lose_pages, spoil_a_verdict])
def test_a_damaged_run_is_named_passed_over_and_salvaged(damage, capsys):
    stored("sound")
    damage(path := stored("hurt"))
    before = path.read_bytes()
    assert main(["runs", "--json"]) == 0
    printed = capsys.readouterr()
    assert len(json.loads(printed.out)) == 1
    assert "certdesk runs --salvage hurt" in printed.err
    assert main(["runs", "--salvage", "hurt"]) == 0
    capsys.readouterr()
    assert main(["report", "hurt-salvaged", "--format", "json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert 5 < report["counts"]["passed"] < len(report["cases"])
    assert "salvaged" in report["incomplete"][0] and report["verification"]["state"] != "intact"
    assert path.read_bytes() == before


def test_an_export_that_fails_keeps_the_old_file(tmp_path):
    lose_pages(path := stored("hurt"))
    (output := tmp_path / "out" / "day.pcap").parent.mkdir()
    output.write_bytes(b"old")
    assert main(["export", str(path), "-o", str(output)]) == 2
    assert [file.read_bytes() for file in output.parent.iterdir()] == [b"old"]


@pytest.mark.parametrize("crashed", [False, True])
def test_a_run_in_a_read_only_folder_opens_and_nothing_is_written_there(tmp_path, monkeypatch, crashed):
    (folder := tmp_path / "read only #1").mkdir()
    with Journal.create(header(), tmp_path) as journal:
        journal.append([Event(NOTE, 1.0, number=1)])
        if crashed:  # its last events are still in the write-ahead log
            shutil.copy(f"{journal.path}-wal", folder / "run.sqlite-wal")
            shutil.copy(journal.path, folder / "run.sqlite")
    if not crashed:
        shutil.copy(journal.path, folder / "run.sqlite")
    before = sorted(folder.iterdir())
    monkeypatch.setattr(store, "_writable", lambda path: False)  # rights alone would not stop root
    with Journal.open(folder / "run.sqlite") as journal:
        assert (len(list(journal.events())), sorted(folder.iterdir())) == (1, before)
    with pytest.raises(BadInputError, match="read-only"):
        Journal.open(folder / "run.sqlite", write=True)


def test_a_run_that_cannot_be_created_leaves_nothing(monkeypatch):
    connect = store._connect

    def on_a_full_disk(path):
        database = connect(path)
        database.execute("PRAGMA max_page_count = 2")
        return database

    monkeypatch.setattr(store, "_connect", on_a_full_disk)
    with pytest.raises(StorageError, match="full"):
        Journal.create(header())
    assert not list(runs_folder().iterdir())


def test_two_runs_of_one_second_never_share_an_id(monkeypatch):
    drawn = iter(["aaaa", "aaaa", "bbbb"])
    monkeypatch.setattr(store.secrets, "token_hex", lambda length: next(drawn))
    for _ in range(2):
        Journal.create(header()).close()
    assert sorted(path.stem[-4:] for path in store.run_paths()) == ["aaaa", "bbbb"]
