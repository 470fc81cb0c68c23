"""A case's steps: what to do, what will be sent, what is expected, and what came of it."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from rich.text import Text

from checklists.journal.results import CaseResults
from checklists.records import StepResult
from tui.theme import BAD, GOOD, ID, IN, MARKS, MUTED, OUT, WARN, fitted, line
from tui.widgets.rows import Rows

_INDENT = " " * 5


@dataclass
class CaseView:
    results: CaseResults
    steps: list[StepResult] = field(default_factory=list)
    current: int | None = None
    """The step that is next, or under way."""
    begun: bool = False
    action: tuple[str, Text] | None = None
    """A label and words for what the current step does: the message, or the sentence for the staff."""
    mistake: str = ""
    """What the staff did in place of what the current step asks."""
    remarks: list[tuple[str, str]] = field(default_factory=list)
    """Labelled sentences to show under the steps."""


class Steps(Rows):
    empty = "This case was not run."

    def __init__(self) -> None:
        super().__init__("steps")
        self.view: CaseView | None = None
        self.lines: list[tuple[int | None, Text]] = []
        """Each line on screen, with the step that it belongs to."""

    def show(self, view: CaseView) -> None:
        self.view, self.cursor = view, -1
        self.lines, self.count = [], 0  # with no room to lay them out, the last case's lines would stay
        self.on_resize()

    @property
    def chosen(self) -> StepResult | None:
        index = self.lines[self.cursor][0] if self.cursor >= 0 else None
        return None if index is None or self.view is None else self.view.steps[index]

    def on_resize(self) -> None:
        if (view := self.view) is None or not self.size.width:
            return
        self.lines = self._wrapped(view, spacious=True) if 3 * len(view.steps) <= self.page + 1 else []
        if not 0 < len(self.lines) <= self.page:
            self.lines = self._wrapped(view, spacious=False)
        self.count = len(self.lines)
        self.cursor = min(self.cursor, self.count - 1)
        ended = [
            index for index, step in enumerate(view.steps) if step.status not in ("pending", "not-needed")
        ]
        focal = max(ended, default=None) if view.current is None else view.current
        places = [place for place, (index, _) in enumerate(self.lines) if index == focal is not None]
        last = places[-1] + (1 if view.current is not None else len(view.results.notes)) if places else 0
        self.place(min(max(0, last - self.page + 1), places[0] if places else 0))

    def row(self, index: int, width: int) -> Text:
        return self.lines[index][1]

    def _wrapped(self, view: CaseView, *, spacious: bool) -> list[tuple[int | None, Text]]:
        lines: list[tuple[int | None, Text]] = []

        def add(index: int | None, lead: Text, words: Text) -> None:
            room = max(10, self.row_width - lead.cell_len)
            pieces = words.wrap(self.app.console, room) if words.cell_len > room else [words]
            hanging = Text(" " * lead.cell_len)
            lines.extend(
                (index, line(hanging if place else lead, piece)) for place, piece in enumerate(pieces)
            )

        def gap() -> None:
            if spacious and lines:
                lines.append((None, Text()))

        number = 0
        for index, step in enumerate(view.steps):
            number += not step.preparation
            if step.preparation and step.status == "not-needed":
                continue
            gap()
            current = index == view.current
            mark, style = MARKS[
                "current" if current and (step.status == "pending" or not view.begun) else step.status
            ]
            faint = MUTED if step.preparation or step.status == "not-needed" else ""
            lead = line((mark, f"bold {style}"), ("    " if step.preparation else f" {number:>2} ", MUTED))
            words = ("First: " if step.preparation else "") + step.text
            add(index, lead, line((words, "bold" if current else faint)))
            for label, text in self._particulars(view, index, spacious=spacious):
                add(index, line((f"{_INDENT}{label:<7}" if label else _INDENT, MUTED)), text)
        decided_by_tester = view.results.overrule or (view.results.verdict == "skipped" and not view.begun)
        if view.results.notes or not view.steps or decided_by_tester:
            gap()
        if view.results.reason and (decided_by_tester or not view.steps):
            add(None, line(("Reason: ", WARN)), line(view.results.reason))
        for note in view.results.notes:
            add(None, line(("✎ ", WARN)), line(note.text))
        if view.remarks and lines:
            lines.append((None, Text()))
        for label, words in view.remarks:
            add(None, line((f"{label}: ", WARN)), line((words, MUTED)))
        return lines

    def _particulars(self, view: CaseView, index: int, *, spacious: bool) -> Iterator[tuple[str, Text]]:
        step, current = view.steps[index], index == view.current
        if current and view.action:
            yield view.action
        if current and view.mistake:
            yield "✗ But", line((view.mistake, f"bold {BAD}"))
            return
        if step.expected and step.kind == "confirm":
            if current or spacious:
                yield "Check", line((step.expected, f"bold {WARN}" if current else MUTED))
        elif step.expected and (current or (spacious and not step.preparation and not step.reason)):
            yield "Expect", line((step.expected, IN if current else MUTED))
        if step.status == "not-needed":
            yield "", line(("Not needed here.", MUTED))
        if step.confirmed and step.status == "passed":
            yield "", line(("On the tester's word; the wire did not prove it.", WARN))
        if step.recorded:
            pairs = (
                line((f"{name} ", MUTED), (value, f"bold {ID}")) for name, value in step.recorded.items()
            )
            yield "", Text("  ").join(pairs)
        if step.reason:
            yield "", line((step.reason, MARKS[step.status][1]))
        if step.differences:
            yield from (("", row) for row in self._differences(step))

    def _differences(self, step: StepResult) -> Iterator[Text]:
        room = self.row_width - len(_INDENT) - 6
        rows = [
            ("Field", "Expected", "Received"),
            *((d.field, d.expected, d.received) for d in step.differences),
        ]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        while sum(widths) > max(room, 20):
            widths[widths.index(max(widths))] = max(widths) * 19 // 20
        first, second, third = widths
        marks = [("  ", MUTED), *(("✓ ", GOOD) if each.matches else ("✗ ", BAD) for each in step.differences)]
        for place, ((name, expected, received), mark) in enumerate(zip(rows, marks, strict=True)):
            yield line(
                mark,
                (f"{fitted(name, first)}  ", "" if place else MUTED),
                (f"{fitted(expected, second)}  ", OUT if place else MUTED),
                (
                    received if " " in received else fitted(received, third).rstrip(),
                    f"bold {mark[1]}" if place else MUTED,
                ),
            )
