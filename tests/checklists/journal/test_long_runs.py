"""A long run's blotter is packed, checkpointed and read in the background. Here every run counts as long."""

import shutil
from dataclasses import astuple, replace

import pytest

from checklists.journal import recorder as recording_module
from checklists.journal import wal
from checklists.journal.checkpoints import load_checkpoint
from checklists.journal.recorder import Recorder
from checklists.journal.store import Journal
from checklists.paths import data_folder
from protocols.blotter import compressed_rows
from protocols.events import NOTICE
from tests.support.runs import CHECKLISTS, whole_run


def shorten_limits(monkeypatch):
    monkeypatch.setattr(recording_module, "SHORT_RUN", 5)
    for name in ("PLAIN_KEYS", "PLAIN_ROWS", "BATCH_ROWS"):
        monkeypatch.setattr(compressed_rows, name, 2)


def contents(blotter):
    tables = blotter.orders, blotter.quotes, blotter.trades
    return [[astuple(row) for row in table] for table in tables], blotter.duplicates


@pytest.mark.parametrize("checklist", CHECKLISTS)
def test_packing_and_checkpoints_change_no_row(checklist, monkeypatch, tmp_path):
    with Journal.open(whole_run(checklist).path) as source:
        header, events = source.header, list(source.events())
    with Journal.create(header.model_copy(), tmp_path) as journal:
        plain = Recorder(journal, lambda: 0)
        plain.record([replace(event) for event in events])
    shorten_limits(monkeypatch)
    with Journal.create(header.model_copy(), tmp_path) as journal:
        path = journal.path
    third = len(events) // 3 + 1
    for start in range(0, len(events), third):
        with Journal.open(path, write=True) as journal:
            recorder = Recorder(journal, lambda: 0)
            assert not recorder.behind
            recorder.record([replace(event) for event in events[start : start + third]])
    assert contents(recorder.blotter) == contents(plain.blotter)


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

    def test_no_message_is_recorded_before_the_blotter_is_whole(self, run):
        with Journal.open(run[0], write=True) as journal:
            repeat = next(each for each in journal.events() if each.message and each.message.type == "8")
            recorder = Recorder(journal, lambda: 0)
            recorder.record([repeat])
            assert repeat.duplicate and not recorder.behind

    def test_a_verdict_saves_one_that_outlives_a_crash(self, run, monkeypatch):
        monkeypatch.setattr(recording_module, "CHECKPOINT_EVENTS", 5)
        with Journal.open(run[0]) as source:
            header, events = source.header, list(source.events())
        with Journal.create(header) as journal:
            recorder = Recorder(journal, lambda: 0)
            for event in events:
                recorder.record([event])
            with Journal.open(journal.path) as reopened:
                _, blotter, taken = load_checkpoint(reopened)
                for event in reopened.events(taken + 1):
                    blotter.apply(event)
        assert taken > len(events) * 0.7
        assert contents(blotter) == contents(recorder.blotter)

    async def test_a_damaged_one_is_passed_over(self, run):
        with Journal.open(run[0]) as journal:
            await Recorder(journal, lambda: 0).caught_up()
        [checkpoint] = (data_folder() / "checkpoints").iterdir()
        checkpoint.write_bytes(checkpoint.read_bytes()[:-100])
        with Journal.open(run[0]) as journal:
            assert Recorder(journal, lambda: 0).behind == journal.count
