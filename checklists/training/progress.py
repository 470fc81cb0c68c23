"""What a trainee has done so far, in one small file."""

import itertools
import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock
from pydantic import BaseModel, ConfigDict, Field, NonNegativeInt

from checklists.paths import data_folder
from checklists.private_files import private_folder
from protocols.errors import BadInputError, StorageError
from protocols.util.config_files import read_text, write_whole

FORMAT_VERSION = 1
_LOCK_SECONDS = 2


class DrillProgress(BaseModel):
    model_config = ConfigDict(extra="allow")

    tries: NonNegativeInt = 0
    solved: NonNegativeInt = 0
    fewest_hints: NonNegativeInt | None = None

    def note_solved(self, hints: int) -> None:
        self.solved += 1
        self.fewest_hints = hints if self.fewest_hints is None else min(hints, self.fewest_hints)

    def __str__(self) -> str:
        if not self.solved:
            return "tried" if self.tries else ""
        return f"solved, {self.fewest_hints or 'no'} hint{'s' * (self.fewest_hints != 1)}"


class Progress(BaseModel):
    model_config = ConfigDict(extra="allow")

    format: int = FORMAT_VERSION
    tour_offered: bool = False
    drills: dict[str, DrillProgress] = Field(default_factory=dict)

    def of(self, drill_id: str) -> DrillProgress:
        return self.drills.setdefault(drill_id, DrillProgress())


class _DamagedError(BadInputError):
    pass


def progress_path() -> Path:
    return data_folder() / "training.json"


def _read(path: Path) -> Progress:
    if not path.exists():
        return Progress()
    try:
        data = json.loads(read_text(path))
        if isinstance(data, dict) and int(data.get("format", FORMAT_VERSION)) > FORMAT_VERSION:
            raise StorageError(f"{path} is from a newer certdesk, so this one keeps no progress.")
        return Progress.model_validate(data)
    except (BadInputError, ValueError, TypeError, OverflowError, RecursionError):
        raise _DamagedError(f"{path} is damaged, so progress starts afresh.") from None


def read_progress(on_problem: Callable[[str], None]) -> Progress:
    """A file that cannot be used reads as no progress, and is left alone."""
    try:
        return _read(progress_path())
    except (_DamagedError, StorageError, OSError) as error:
        on_problem(str(error))
        return Progress()


@contextmanager
def changing_progress(on_problem: Callable[[str], None]) -> Iterator[Progress]:
    """What is changed inside is saved. A damaged file is first moved aside, under a name not yet in use."""
    path = progress_path()
    try:
        private_folder(path.parent)
        with FileLock(path.with_suffix(".lock"), _LOCK_SECONDS):
            try:
                progress = _read(path)
            except _DamagedError as error:
                names = (path.with_suffix(f".damaged-{number}.json") for number in itertools.count(1))
                kept = path.rename(next(name for name in names if not name.exists()))
                on_problem(f"{error} It is kept as {kept.name}.")
                progress = Progress()
            yield progress
            write_whole(path, progress.model_dump_json(indent=2))
    except OSError as error:
        raise StorageError(f"Cannot keep progress in {path}: {error.strerror or error}.") from None
