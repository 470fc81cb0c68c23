"""After the call, from the start screen: one report over several runs, and a comparison of two."""

import asyncio
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import TypeVar

from rich.text import Text

from checklists.journal.store import Journal
from checklists.reports import save_report
from checklists.reports.comparison import Change, compare
from checklists.reports.signoff import sign_off
from checklists.reports.view import RunView
from protocols.errors import BadInputError
from tui.dialogs.forms import Page, TickList
from tui.dialogs.report import ReportDialog
from tui.screen import ActionScreen
from tui.start.lists import Runs
from tui.theme import BAD, GOOD, MARKS, MUTED, WARN, fitted, line

Found = TypeVar("Found")
_CHANGE_STYLES = {"better": GOOD, "worse": BAD}


async def _choose(
    screen: ActionScreen, rows: Runs, title: str, prompt: str, exactly: int | None
) -> list[Path]:
    """The earliest comes first."""

    def check(ticked: list[int]) -> None:
        if not ticked or len(ticked) != (exactly or len(ticked)):
            raise BadInputError(f"Tick {exactly or 'some'} runs with Space.")

    runs = list(rows.runs)
    start = min(rows.cursor if rows.chosen else 0, len(runs) - (exactly or 1))
    first = range(start, start + (exactly or 1))
    ticked = await screen.ask(TickList(title, prompt, [run.row for run in runs], first, check))
    return [runs[place].path for place in reversed(ticked or [])]


async def _reading(paths: Sequence[Path], use: Callable[[list[Journal]], Found]) -> Found:

    def work() -> Found:
        with ExitStack() as stack:
            return use([stack.enter_context(Journal.open(path)) for path in paths])

    return await asyncio.to_thread(work)


async def report_on_runs(screen: ActionScreen, rows: Runs) -> None:

    prompt = "The runs go into one report, with what is still open for sign-off."
    if paths := await _choose(screen, rows, "Report on several runs", prompt, None):
        signed = await _reading(paths, lambda journals: sign_off([RunView(each) for each in journals]))
        summary = "\n".join(f"{each.title}: {each}" for each in signed)
        name = f"certdesk-{paths[0].stem}" if len(paths) == 1 else f"certdesk-{len(paths)}-runs"
        if chosen := await screen.ask(ReportDialog(name, summary)):
            await _reading(paths, lambda journals: save_report(journals, *chosen))
            screen.tell(f"Saved {chosen[1]}")


async def compare_runs(screen: ActionScreen, rows: Runs) -> None:

    if paths := await _choose(
        screen, rows, "Compare two runs", "Two runs of one checklist, case by case.", 2
    ):
        changes = await _reading(paths, lambda journals: compare(*journals))
        await screen.ask(Page(screen, "Comparison", _comparison(paths, changes)))


def _comparison(paths: Sequence[Path], changes: list[Change]) -> Iterator[tuple[int, Text]]:
    for side, path in zip(("First   ", "Second  "), paths, strict=True):
        yield 0, line((side, MUTED), path.stem)
    counts = Counter(change.change for change in changes)
    yield 0, line((", ".join(f"{count} {word}" for word, count in counts.most_common()), "bold"))
    width = max([4, *(len(change.id) for change in changes)]) + 2
    yield 0, line("")
    yield 0, line((f"{'Case':<{width}}First      Second     Change", MUTED))
    for change in sorted(changes, key=lambda change: change.change == "same"):
        verdicts = [
            (fitted(f"{MARKS[each][0]} {each}", 11), MARKS[each][1]) if each else (" " * 11, "")
            for each in (change.first, change.second)
        ]
        word = (
            fitted(change.change, 9),
            _CHANGE_STYLES.get(change.change, MUTED if change.change == "same" else WARN),
        )
        yield 0, line((fitted(change.id, width), "bold"), *verdicts, word, fitted(change.title, 28))
        yield from ((width, line((detail, MUTED))) for detail in change.details)
