"""Earlier runs, as rows of the start screen."""

from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path

from rich.text import Text

from checklists.journal.results import RunResults
from checklists.journal.store import Journal, run_paths
from checklists.records import Verdict
from protocols.errors import CertdeskError
from tui.theme import BAD, IN, MUTED, fitted, line
from tui.widgets.status import score


def stored_runs() -> Iterator[tuple[Path, Text | None]]:
    """The newest first. A run in which nothing was done has no row."""
    return ((path, _row(path)) for path in run_paths())


def _row(path: Path) -> Text | None:
    try:
        with Journal.open(path) as journal:
            header, counts, empty = journal.header, RunResults(journal).counts(), not journal.count
    except CertdeskError as error:
        return line((f"✗ {path.stem} ", BAD), (str(error).rpartition(": ")[2], MUTED))
    kind = ("rehearsal", IN) if header.rehearsal else ("real venue", f"bold {BAD}")
    kind = kind if header.mode == "desk" else ("watched" if header.mode == "watch" else "graded", kind[1])
    done = f"{counts.total() - counts[Verdict.NOT_RUN]}/{counts.total()}" if counts else "free"
    row = line(
        (f"{datetime.fromtimestamp(header.started, UTC):%Y-%m-%d %H:%M}  ", MUTED),
        (fitted(header.checklist, 19), "bold"),
        (fitted(kind[0], 11), kind[1]),
        f"{done:>7}  ",
        score(counts, words=False),
        (f"  {Path(header.source or header.profile).name}", MUTED),
    )
    return None if empty else row
