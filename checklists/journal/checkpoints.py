"""The blotter of a long run, kept so that reopening the run need not read every message again.

A checkpoint is only a cache. It is a pickle, so it lives in the user's own folder and never in the run's
file, which may have come from someone else. One that is missing, damaged or out of date is passed over.
"""

import hashlib
import pickle
import sqlite3
import tempfile
from contextlib import suppress
from pathlib import Path

import protocols
from checklists.journal.admitter import Admitter
from checklists.journal.store import Journal
from checklists.paths import data_folder
from protocols.blotter.model import Blotter

KEPT = 10


def load_checkpoint(journal: Journal) -> tuple[Admitter, Blotter, int]:
    """The admission and order state, and how many events they have taken: none, if nothing was kept."""
    rules = {name: dialect.rules for name, dialect in journal.dialects.items()}
    with suppress(Exception), _path(journal).open("rb") as file:  # a damaged pickle may raise anything
        count, stamp = pickle.load(file)
        if count <= journal.count and stamp == _stamp(journal, count):
            admitter, blotter = pickle.load(file)
            admitter.dialects, blotter.rules = journal.dialects, rules
            return admitter, blotter, count
    return Admitter(journal.dialects), Blotter(rules), 0


def save_checkpoint(journal: Journal, admitter: Admitter, blotter: Blotter, count: int) -> None:
    path = _path(journal)
    with suppress(OSError, sqlite3.Error):
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent) as folder:
            with (draft := Path(folder, "draft")).open("wb") as file:
                pickle.dump((count, _stamp(journal, count)), file)
                pickle.dump((admitter, blotter), file, protocol=5)  # which reads byte arrays without a copy
            draft.replace(path)
        for old in sorted(path.parent.glob("*.pickle"), key=lambda each: each.stat().st_mtime)[:-KEPT]:
            old.unlink()


def _path(journal: Journal) -> Path:
    name = hashlib.sha256(journal.header.id.encode(errors="replace")).hexdigest()[:20]
    return data_folder() / "checkpoints" / f"{name}.pickle"


def _stamp(journal: Journal, count: int) -> tuple[object, ...]:
    """What the blotter depends on: the run, where it had got to, and the code that read it."""
    last = journal.event(count)
    sources = (path for path in Path(protocols.__file__).parent.rglob("*") if path.suffix in (".py", ".yaml"))
    code = max(path.stat().st_mtime_ns for path in sources)
    return journal.header.model_dump(), last.time, last.message and last.message.raw, code
