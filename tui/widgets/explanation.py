"""Explanations laid out as text, for the app's dialog and for the command line."""

from collections.abc import Iterator, Sequence

from rich.console import Group, RenderableType
from rich.table import Table

from checklists.reports.explain import Explanation
from tui.theme import IN, OUT, line


def laid_out(explanations: Sequence[Explanation]) -> Group:
    return Group(*[part for each in explanations for part in _parts(each)][:-1])


def _parts(explanation: Explanation) -> Iterator[RenderableType]:
    yield line((explanation.title, f"bold {OUT}"))
    if explanation.text:
        yield line(explanation.text)
    points = Table.grid(padding=(0, 2))
    points.add_column(style=IN, max_width=24, overflow="fold")
    points.add_column(overflow="fold")
    for label, words in explanation.points:
        points.add_row(line(label), line(words))
    yield points
    yield ""
