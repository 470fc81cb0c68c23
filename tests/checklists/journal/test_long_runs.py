"""A long run's order state is saved as it goes, or else read in the background. Here every run is long."""

import shutil
from contextlib import closing
from dataclasses import astuple, replace

import pytest

from checklists.journal import checkpoints, wal
from checklists.journal import recorder as recording_module
from checklists.journal.recorder import Recorder
from checklists.journal.store import Journal
from checklists.paths import data_folder
from protocols.blotter import store
from protocols.events import NOTICE, Event
from tests.support.runs import CHECKLISTS, whole_run


def shorten_limits(monkeypatch):
    monkeypatch.setattr(recording_module, "SHORT_RUN", 5)
    monkeypatch.setattr(checkpoints, "SAVE_EVERY", 5)
    monkeypatch.setattr(checkpoints, "BYTES_PER_EVENT", 10**9)
    monkeypatch.setattr(store, "ROWS_KEPT", 0)


def contents(blotter):
    tables = blotter.orders, blotter.quotes, blotter.trades
    rows = [[(row.fields, astuple(replace(row))) for row in table] for table in tables]  # less their codecs
    return rows, blotter.duplicates, blotter.books


@pytest.mark.parametrize("checklist", CHECKLISTS)
def test_checkpoints_change_no_row_and_no_finding(checklist, monkeypatch, tmp_path):
    with Journal.open(whole_run(checklist).path) as source:
        header, events = source.header, list(source.events())
    with Journal.create(header.model_copy(), tmp_path) as journal:
        plain = Recorder(journal, lambda: 0)
        plain.record([replace(event) for event in events])
        findings = [event.findings for event in journal.assessed(with_findings=True)]
    shutil.rmtree(data_folder() / "checkpoints", ignore_errors=True)
    shorten_limits(monkeypatch)
    with Journal.create(header.model_copy(), tmp_path) as journal:
        path = journal.path
    third = len(events) // 3 + 1
    for start in range(0, len(events), third):
        with Journal.open(path, write=True) as journal:
            recorder = Recorder(journal, lambda: 0)
            assert not recorder.behind
            for first in range(start, start + third, 100):
                recorder.record([replace(event) for event in events[first : min(first + 100, start + third)]])
    assert contents(recorder.blotter) == contents(plain.blotter)
    with Journal.open(path) as journal:
        assert [event.findings for event in journal.assessed(with_findings=True)] == findings


@pytest.mark.xdist_group("lse-gtp")
def test_closing_saves_the_last_events_so_that_no_opening_reads_them_again(tmp_path):
    with Journal.open(whole_run("lse-gtp").path) as source:
        header = source.header
    with Journal.create(header, tmp_path) as journal:
        recorder = Recorder(journal, lambda: 0)
        for count in (checkpoints.FIRST_SAVE, checkpoints.FIRST_SAVE - 1):
            recorder.record([Event(NOTICE, 0) for _ in range(count)])
    with Journal.open(journal.path) as journal, closing(checkpoints.Checkpoint(journal)) as checkpoint:
        assert checkpoint.count == journal.count


@pytest.mark.xdist_group("lse-gtp")
def test_a_busy_journal_reaches_its_own_file_while_it_is_open(monkeypatch, tmp_path):
    monkeypatch.setattr(wal, "FLUSH_EVENTS", 50)
    with Journal.open(whole_run("lse-gtp").path) as source:
        header, events = source.header, list(source.events(1, 50))
    with Journal.create(header, tmp_path) as journal:
        journal.append(events)
        journal._flusher.finish()
        without_its_log = shutil.copy(journal.path, tmp_path / "copy.sqlite")
    with Journal.open(without_its_log) as copy:
        assert list(copy.events()) == events


@pytest.fixture
def run(monkeypatch, tmp_path):
    """A run without a checkpoint, and what its blotter should hold."""
    path = shutil.copy(whole_run("lse-fix").path, tmp_path / "run.sqlite")
    monkeypatch.setattr(recording_module, "SHORT_RUN", 10**6)
    with Journal.open(path) as journal:
        expected = contents(Recorder(journal, lambda: 0).blotter)
    shorten_limits(monkeypatch)
    return path, expected


@pytest.mark.xdist_group("lse-fix")
class TestWithoutACheckpoint:
    async def test_it_opens_at_once_and_catches_up(self, run):
        path, expected = run
        with Journal.open(path, write=True) as journal:
            recorder = Recorder(journal, lambda: 0)
            recorder.add(NOTICE, text="Reopened.")
            assert recorder.behind == journal.count
            await recorder.caught_up()
            assert contents(recorder.blotter) == expected
        with Journal.open(path) as journal:
            assert not Recorder(journal, lambda: 0).behind

    async def test_what_comes_meanwhile_is_stored_at_once_and_checked_in_its_turn(self, run):
        with Journal.open(run[0], write=True) as journal:
            repeat = next(each for each in journal.events() if each.message and each.message.type == "8")
            codec, fields = journal.dialects["trading"].codec, repeat.message.fields
            odd = {**fields, "ExecID": "ODD", "OrderID": "ODD", "ClOrdID": "ODD", "LeavesQty": -1}
            wrong = replace(repeat, message=codec.decode(codec.encode("ExecutionReport", odd)))
            recorder = Recorder(journal, lambda: 0)
            recorder.record([repeat, wrong])
            assert recorder.behind == journal.count == wrong.number
            await recorder.caught_up()
            repeat, wrong = journal.events(repeat.number)
            assert repeat.duplicate and [finding.field for finding in wrong.findings][:1] == ["LeavesQty"]
            assert recorder.blotter.orders[-1].order_id == "ODD"
            assert list(journal.chain())[-1][1].hex() == journal.digest

    async def test_it_outlives_a_crash(self, run, tmp_path, monkeypatch):
        path, expected = run
        with Journal.open(path) as journal:
            recorder = Recorder(journal, lambda: 0)
            await recorder.caught_up()
            recorder._checkpoint._store.wait()
            ignored = shutil.ignore_patterns("*.lock", "*-shm")  # Windows lets nobody read them
            shutil.copytree(data_folder(), tmp_path / "as the crash left it", ignore=ignored)
            monkeypatch.setenv("CERTDESK_HOME", str(tmp_path / "after"))
            shutil.copytree(tmp_path / "as the crash left it", data_folder())
        with Journal.open(path) as journal:
            recorder = Recorder(journal, lambda: 0)
            assert not recorder.behind and contents(recorder.blotter) == expected

    async def test_one_that_is_deleted_while_in_use_loses_no_row(self, run):
        path, expected = run
        with Journal.open(path) as journal:
            recorder = Recorder(journal, lambda: 0)
            for _ in range(3):
                recorder._replay(journal.count // 6)
            recorder._checkpoint._store.wait()
            shutil.rmtree(data_folder() / "checkpoints", ignore_errors=True)  # as Windows would refuse
            await recorder.caught_up()
            assert contents(recorder.blotter) == expected
            recorder._checkpoint._store.wait()
            assert not recorder._checkpoint._store._failed

    async def test_one_that_is_in_use_is_left_to_its_user(self, run):
        path, expected = run
        with Journal.open(path) as first, Journal.open(path) as second:
            recorders = []
            for journal in (first, second):
                recorders.append(Recorder(journal, lambda: 0))
                await recorders[-1].caught_up()
            assert [contents(recorder.blotter) for recorder in recorders] == [expected, expected]

    @pytest.mark.parametrize("fault", ["damaged", "another format"])
    async def test_an_unusable_one_is_built_again(self, run, fault, monkeypatch):
        path, expected = run
        with Journal.open(path) as journal:
            await Recorder(journal, lambda: 0).caught_up()
        [checkpoint] = (data_folder() / "checkpoints").glob("*.sqlite")
        if fault == "damaged":
            checkpoint.write_bytes(checkpoint.read_bytes()[:-5000])
        else:
            monkeypatch.setattr(checkpoints, "FORMAT", checkpoints.FORMAT + 1)
        with Journal.open(path) as journal:
            recorder = Recorder(journal, lambda: 0)
            assert recorder.behind == journal.count
            await recorder.caught_up()
            assert contents(recorder.blotter) == expected
