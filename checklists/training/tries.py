"""The record of each try at a drill, for a trainer: who, when, how long, the hints, and the transcript.

A try is a small JSON file beside the run that holds its messages, so a class's tries can be copied into one
folder. They are kept apart from the runs, since a drill is no evidence.
"""

import csv
import getpass
import os
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, TextIO

from pydantic import BaseModel, ConfigDict, NonNegativeInt

from checklists.journal.store import SUFFIX, Journal
from checklists.paths import data_folder
from checklists.reports.csv_format import spreadsheet_cell
from checklists.reports.messages import MessageReader
from checklists.reports.times import moment, readable, time_of_day
from checklists.training.exercise import DrillEvent, Exercise
from checklists.training.progress import Progress, changing_progress
from protocols.errors import BadInputError
from protocols.events import NoticeEvent
from protocols.util.config_files import read_text, write_whole
from protocols.util.text import did_you_mean, visible

FORMAT_VERSION = 1
COLUMNS = (
    "try",
    "trainee",
    "drill",
    "title",
    "started",
    "seconds",
    "solved",
    "hints",
    "wrong_answers",
    "seed",
    "remark",
)


class Try(BaseModel):
    model_config = ConfigDict(extra="allow")

    format: int = FORMAT_VERSION
    id: str
    drill: str
    title: str
    trainee: str
    seed: int
    started: float
    seconds: float
    """From the customer's call until it was solved or left."""
    solved: bool
    hints: NonNegativeInt
    wrong_answers: NonNegativeInt

    @property
    def outcome(self) -> str:
        minutes, seconds = divmod(round(self.seconds), 60)
        hints = f"{self.hints or 'no'} hint{'s' * (self.hints != 1)}"
        return f"{'solved in' if self.solved else 'left after'} {minutes}:{seconds:02}, {hints}"


def tries_folder() -> Path:
    return data_folder() / "tries"


def default_trainee() -> str:
    try:
        return os.environ.get("CERTDESK_TRAINEE") or getpass.getuser()
    except (OSError, KeyError, ImportError):  # the account has no name
        return ""


def keep_try(exercise: Exercise, on_problem: Callable[[str], None]) -> None:
    """Store how a staged try stands, and count it in the progress. Call it as often as the try moves on."""
    recorder = exercise.desk.recorder
    path = recorder.journal.path.with_suffix(".json")
    before = _read(path) if path.exists() else None
    if before and before.solved:
        return
    record = Try(
        id=path.stem,
        drill=exercise.drill.id,
        title=exercise.drill.title,
        trainee=exercise.trainee,
        seed=exercise.seed,
        started=exercise.began,
        seconds=round(recorder.clock() - exercise.began, 1),
        solved=exercise.solved,
        hints=exercise.hints_taken,
        wrong_answers=exercise.wrong_answers,
    )
    write_whole(path, record.model_dump_json(indent=2))
    if before is None or record.solved:
        with changing_progress(on_problem) as progress:
            progress.of(record.drill).tries += before is None
            if record.solved:
                progress.of(record.drill).note_solved(record.hints)


def _read(path: Path) -> Try:
    try:
        record = Try.model_validate_json(read_text(path))
    except ValueError:
        raise BadInputError(f"{path} is damaged, or is no record of a try.") from None
    if record.format > FORMAT_VERSION:
        raise BadInputError(f"{path} is from a newer certdesk.")
    return record.model_copy(update={"id": path.stem})


def stored_tries(on_problem: Callable[[str], None]) -> list[Try]:
    """The latest first."""
    tries = []
    for path in tries_folder().glob("*.json"):
        try:
            tries.append(_read(path))
        except BadInputError as error:
            on_problem(str(error))
    return sorted(tries, key=lambda one: one.started, reverse=True)


def find_try(name: str) -> Try:
    """`name` is a try's id, or `last`."""
    tries = {one.id: one for one in stored_tries(lambda problem: None)}
    if found := next(iter(tries.values()), None) if name == "last" else tries.get(name):
        return found
    raise BadInputError(
        f"There is no try {name}.{did_you_mean(name, tries) or ' See certdesk drills --results.'}"
    )


def results(tries: Sequence[Try], progress: Progress) -> list[dict[str, Any]]:
    """A row for each try. Releases before 0.2 only counted tries, so those get one row for each drill."""
    rows = [
        {"try": one.id, **one.model_dump(include=set(COLUMNS)), "started": moment(one.started)}
        for one in tries
    ]
    recorded, solved = Counter(one.drill for one in tries), Counter(one.drill for one in tries if one.solved)
    for drill, counted in progress.drills.items():
        if (earlier := counted.tries - recorded[drill]) > 0:
            passes = max(0, counted.solved - solved[drill])
            remark = f"Earlier tries, which were only counted: {earlier}, with {passes} solved."
            hints = counted.fewest_hints if passes and not solved[drill] else None
            rows.append({"drill": drill, "solved": bool(passes), "hints": hints, "remark": remark})
    return [{column: row.get(column) for column in COLUMNS} for row in rows]


def write_results(rows: Sequence[dict[str, Any]], out: TextIO) -> None:
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(COLUMNS)
    writer.writerows(
        [spreadsheet_cell("" if value is None else value) for value in row.values()] for row in rows
    )


def transcript(record: Try) -> Iterator[str]:
    yield visible(f"{record.title} ({record.drill}, seed {record.seed})")
    yield visible(f"{record.trainee}, {readable(record.started)}: {record.outcome}")
    yield ""
    with Journal.open(tries_folder() / f"{record.id}{SUFFIX}") as journal:
        reader = MessageReader(journal, set())
        for event in journal.events():
            if isinstance(event, DrillEvent | NoticeEvent):
                text = f"* {event.text}"
            elif reader.shown(event):
                row, arrow = reader.row(event, []), {"out": "→", "in": "←"}.get(event.direction, "·")
                text = f"{arrow} {event.gateway}  {row.label}  {row.summary}"
            else:
                continue
            yield visible(f"{time_of_day(event.time)[:8]} {text}".rstrip())
