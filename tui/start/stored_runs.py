"""Earlier runs, as rows of the start screen."""

from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path

from rich.text import Text

from checklists.journal.results import RunResults
from checklists.journal.store import DamagedRunError, Journal, run_paths
from checklists.records import Verdict
from protocols.errors import CertdeskError
from tui.theme import BAD, ID, IN, MUTED, fitted, line
from tui.widgets.status import score

_DAMAGED = "damaged. Enter offers what can still be read."
_MODES = {"watch": "watched", "graded": "graded", "host": "hosted"}


def stored_runs() -> Iterator[tuple[Path, Text | None]]:
    """The newest first. A run in which nothing was done has no row."""
    return ((path, _row(path)) for path in run_paths())


def _row(path: Path) -> Text | None:
    try:
        with Journal.open(path) as journal:
            return _summary(journal) if journal.count else None
    except DamagedRunError:
        cause = _DAMAGED
    except CertdeskError as error:
        cause = str(error).rpartition(": ")[2]
    except Exception:  # whatever is wrong with one run, the others must be listed
        cause = _DAMAGED
    return line((f"✗ {path.stem} ", BAD), (cause, MUTED))


def _summary(journal: Journal) -> Text:
    header, counts = journal.header, RunResults(journal).counts()
    kind, style = ("rehearsal", IN) if header.rehearsal else ("real venue", f"bold {BAD}")
    done = f"{counts.total() - counts[Verdict.NOT_RUN]}/{counts.total()}" if counts else "free"
    hosted = header.mode == "host"
    name = (header.firm, "bold") if hosted else (Path(header.source or header.profile).name, MUTED)
    return line(
        (f"{datetime.fromtimestamp(header.started, UTC):%Y-%m-%d %H:%M}  ", MUTED),
        (fitted(header.checklist, 19), "bold"),
        (fitted(_MODES.get(header.mode, kind), 11), ID if hosted else style),
        f"{done:>7}  ",
        score(counts, words=False),
        "  ",
        name,
        (", our simulator" if header.own_simulator else "", IN),
    )
