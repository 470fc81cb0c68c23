"""The checklist by block, with progress and verdicts."""

from collections.abc import Callable
from typing import ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType

from checklists.journal.results import CaseResults, RunResults
from checklists.records import Verdict
from tui.theme import BAD, GOOD, MARKS, MUTED, WARN, fitted, line, retitle
from tui.widgets.rows import Rows

_KEY = line(("M", "bold"), " mandatory ", ("A", "bold"), " assisted")


class CaseTree(Rows):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left", "fold(True)", show=False),
        Binding("right", "fold(False)", show=False),
    ]

    def __init__(self, results: RunResults, moved: Callable[[], None]) -> None:
        """`moved` is called as a key moves the cursor, so that the case is painted in the same frame."""
        super().__init__("cases")
        self.add_class("pane")
        self.results, self._moved = results, moved
        self.running: str | None = None
        self.folded: set[str] = set()
        self.blocks: dict[str, list[CaseResults]] = {}
        self.items: list[str | CaseResults] = []
        """Block names and the cases of the open blocks."""

    def on_mount(self) -> None:
        self.redraw()

    def redraw(self) -> None:
        self.blocks = {}
        for case in self.results.cases.values():
            self.blocks.setdefault(case.info.block or "Cases", []).append(case)
        self.items = []
        for block, cases in self.blocks.items():
            self.items += [block] if block in self.folded else [block, *cases]
        done = len(self.results.cases) - self.results.counts()[Verdict.NOT_RUN]
        retitle(self, line(f"Checklist {done}/{len(self.results.cases)}"), _KEY)
        self.set_count(len(self.items))

    @property
    def chosen(self) -> CaseResults | None:
        """The case under the cursor. On a block, its first case that has not been run."""
        item = self.items[self.cursor] if self.cursor >= 0 else None
        if isinstance(item, str):
            cases = self.blocks[item]
            return next((case for case in cases if case.verdict is Verdict.NOT_RUN), cases[0])
        return item

    def choose(self, index: int) -> None:
        super().choose(index)
        self._moved()

    def point_at_case(self, case_id: str) -> None:
        if case := self.results.cases.get(case_id):
            self.folded.discard(case.info.block or "Cases")
            self.redraw()
            self.point_at(next(index for index, item in enumerate(self.items) if item is case))

    def action_fold(self, fold: bool) -> None:
        if case := self.chosen:
            block = case.info.block or "Cases"
            if fold != (block in self.folded):
                self.folded ^= {block}
                self.redraw()
                self.point_at(self.items.index(block))

    def on_rows_chosen(self, chosen: Rows.Chosen) -> None:
        item = self.items[chosen.index]
        if chosen.clicks and isinstance(item, str):
            self.action_fold(item not in self.folded)

    def row(self, index: int, width: int) -> Text:
        item = self.items[index]
        if isinstance(item, str):
            verdicts = [case.verdict for case in self.blocks[item]]
            done, failed = len(verdicts) - verdicts.count(Verdict.NOT_RUN), verdicts.count(Verdict.FAILED)
            tally = line(
                (f" ✗{failed}" if failed else "", BAD),
                (f" {done}/{len(verdicts)}", GOOD if done == len(verdicts) and not failed else MUTED),
            )
            name = f"{'▸' if item in self.folded else '▾'} {item}"
            return line((fitted(name, width - tally.cell_len), "bold"), tally)
        info = item.info
        mark, style = MARKS["current" if info.id == self.running else item.verdict]
        flags = ("✎" if item.notes else "") + ("A" if info.assisted else "") + ("M" if info.mandatory else "")
        flags = f" {flags}" if flags else ""
        return line(
            (f" {mark} ", f"bold {style}"),
            (f"{info.id} ", MUTED if item.verdict is Verdict.NOT_RUN else style),
            fitted(info.title, width - 4 - len(info.id) - len(flags)),
            (flags, WARN),
        )
