"""The checklist, the case in hand and the traffic. The modules beside it hold its actions."""

from functools import partial
from typing import TYPE_CHECKING, ClassVar

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import Horizontal

from checklists.journal.recorder import Recorder
from checklists.journal.results import CaseResults
from checklists.records import StepResult, Verdict
from protocols.errors import CertdeskError
from protocols.message import to_text
from tui.screen import ActionScreen, bindings
from tui.theme import BAD, MARKS, MUTED, OUT, WARN, line
from tui.widgets.bars import Buttons, Line
from tui.widgets.cases import CaseTree
from tui.widgets.pane import Pane
from tui.widgets.rows import Rows
from tui.widgets.status import StatusBar
from tui.widgets.steps import CaseView, Steps
from tui.widgets.traffic import TICK_SECONDS, Traffic

if TYPE_CHECKING:
    from checklists.runner.attempt import Attempt
    from checklists.runner.desk import Desk
    from checklists.runner.runner import Runner

_COUNTDOWN_CELLS = 12


class DeskScreen(ActionScreen):
    """With a `desk` the tester fires steps; with only a `guide` they follow; with neither they read."""

    place, also = "desk", ("traffic",)
    BINDINGS: ClassVar[list[BindingType]] = bindings(place, *also)
    AUTO_FOCUS = "#cases"

    def __init__(self, recorder: Recorder, desk: "Desk | None" = None, guide: "Runner | None" = None) -> None:
        super().__init__()
        self.recorder, self.desk, self.guide = recorder, desk, guide or desk
        uses = self.guide.checklist.gateways if self.guide else {}
        self.cases, self.steps = CaseTree(recorder.standing, self.redraw), Steps()
        self.traffic = Traffic(recorder, feeds=[name for name, use in uses.items() if use.feed])
        self.shown: Attempt | None = None
        """The unfinished attempt at the chosen case, or if the case has no verdict, a look at one."""
        self._pane = Pane(id="case")
        self._outcome_line = Line(self._outcome, id="outcome")
        self._followed: object = None
        self._listed: object = None
        self._drawn: object = None
        self._ticked: object = None
        self._counted = 0

    def compose(self) -> ComposeResult:
        yield StatusBar(self.recorder, self.sequence, self.remarks)
        with Horizontal(id="work"):
            yield self.cases
            with self._pane:
                yield self.steps
                yield self._outcome_line
                yield Buttons(partial(self.chips, "case"), id="buttons")
        yield self.traffic
        yield self.key_bar

    def on_mount(self) -> None:
        if first := self.next_case() or next(iter(self.recorder.standing.cases), None):
            self.cases.point_at_case(first)
        self.set_interval(TICK_SECONDS, self._tick)
        self.call_after_refresh(self.redraw)

    def on_resize(self, event: events.Resize) -> None:
        self.call_next(self.redraw)  # once the base class has said whether the screen is compact

    @property
    def case(self) -> CaseResults | None:
        return self.cases.chosen

    @property
    def attempt(self) -> "Attempt | None":
        """The attempt under way, whichever case is chosen."""
        attempt = self.guide.attempt if self.guide else None
        return attempt if attempt and not attempt.finished else None

    def next_case(self) -> str | None:
        """The first case without a verdict after the chosen one, going round to the start."""
        cases = list(self.recorder.standing.cases.values())
        place = next((place for place, case in enumerate(cases, 1) if case is self.case), 0)
        waiting = (case for case in cases[place:] + cases[:place] if case.verdict is Verdict.NOT_RUN)
        return next((case.info.id for case in waiting), None)

    def go_to(self, case_id: str) -> None:
        self.cases.point_at_case(case_id)
        self.redraw()

    def unzoom(self) -> None:
        super().unzoom()
        if self.attempt:
            self.go_to(self.attempt.case.id)
        self.call_after_refresh(self.cases.focus)

    def sequence(self, gateway: str) -> tuple[int, int] | None:
        """The next numbers out and in, for the status bar."""
        connection = self.desk.connections.get(gateway) if self.desk else None
        return connection.session.sequence() if connection else None

    def remarks(self) -> list[str]:
        """Words for the status bar, the weightiest first."""
        if self.desk is None:
            return [] if self.guide else ["read-only"]
        specs = self.desk.checklist.states
        return [
            f"{name}: {value}".replace("_", " ")
            for name, value in self.desk.states.items()
            if name in specs and value != specs[name].assumes and not specs[name].lost_with
        ]

    def _tick(self) -> None:
        # An idle desk draws nothing. Only a new event, or a step that is being timed, can change it.
        if not self.traffic.rested:
            self._counted = self.recorder.journal.count
        moved = (self._counted, self.recorder.failure, self._moment())
        if moved != self._ticked:
            self._ticked = moved
            self.redraw()
        elif self.shown and self.shown.number:
            self._outcome_line.redraw()

    def _moment(self) -> object:
        attempt, desk = self.guide.attempt if self.guide else None, self.desk
        return (
            attempt and (attempt.number, attempt.index, attempt.needs),
            desk and (desk.busy, [connection.up for connection in desk.connections.values()]),
        )

    def redraw(self) -> None:
        attempt = self.guide.attempt if self.guide else None
        if attempt and attempt.number != self._followed:
            self._followed = attempt.number
            self.cases.point_at_case(attempt.case.id)
        records = sum(len(each.results) + len(each.notes) for each in self.recorder.standing.cases.values())
        case = self.case
        listed = (case and case.overrule, records, self._moment(), self.app.theme)
        if listed != self._listed:
            self._listed = listed
            self.cases.running = self.attempt.case.id if self.attempt else None
            self.cases.redraw()
        if case and (drawn := (case.info.id, listed, self.has_class("-compact"))) != self._drawn:
            self._drawn = drawn
            self._draw_case(case)
        super().redraw()

    def _draw_case(self, case: CaseResults) -> None:
        info, view = case.info, CaseView(case)
        header = self.recorder.journal.header
        known = self.guide and next((each for each in self.guide.checklist.cases if each.id == info.id), None)
        self.shown = self.attempt if self.attempt and self.attempt.case.id == info.id else None
        if self.shown is None and self.guide and known and case.verdict is Verdict.NOT_RUN:
            self.shown = self.guide.preview(info.id)
        if shown := self.shown:
            view.steps, view.current, view.action = shown.results, shown.index, self._action(shown)
            view.begun = bool(shown.number)
        elif case.latest:
            view.steps = case.latest.steps
            if failed := next((step for step in view.steps if step.nearest), None):
                self._show_step(failed)
        untouched = not self.attempt and not any(
            each.results for each in self.recorder.standing.cases.values()
        )
        remarks = {
            "Assumes": known.entry if known else "",
            "Often": known.pitfalls if known and case.verdict is Verdict.FAILED and not self.shown else "",
            "Note": info.note,
            "Proves": known.proves if known and not self.has_class("-compact") else "",
            "Layouts": header.caveat if untouched else "",
        }
        view.remarks = [(label, words) for label, words in remarks.items() if words]
        self.steps.show(view)
        facts = {f"§ {info.section}": info.section, "mandatory": info.mandatory, "assisted": info.assisted}
        self._pane.retitle(line((f"{info.id} ", OUT), info.title), line(" · ".join(filter(facts.get, facts))))

    def _action(self, attempt: "Attempt") -> tuple[str, Text] | None:
        step = attempt.step
        if step.exchange:
            return "Say", line((f"“{attempt.say(attempt.index)}”", f"bold {WARN}"))
        if step.send is None or (self.desk and attempt.needs != "fire"):
            return None
        try:
            draft = self.desk.draft(attempt=attempt) if self.desk else None
            defining = draft.fields if draft else attempt.judge.namespace.value(step.send.must)
        except CertdeskError as error:
            return "Send", line((f"{step.send.message} ", f"bold {OUT}"), (str(error), BAD))
        dictionary = self.recorder.journal.dialects[step.send.gateway].dictionary
        plain = {name: defining.get(name) for name in step.send.must}
        must = ", ".join(
            f"{name} {dictionary.shown(name, value)}"
            for name, value in plain.items()
            if to_text(value) and not isinstance(value, list | dict)
        )
        provisional = draft and dictionary.source_of(draft.preview) == "provisional"
        return "Send", line(
            (f"{step.send.message}{'*' if provisional else ''} ", f"bold {OUT}"),
            dictionary.summary(draft.preview) if draft else "",
            (f" with {must}" if must else "", MUTED if draft else ""),
        )

    def _outcome(self, width: int) -> Text:
        case, shown, now = self.case, self.shown, self.recorder.clock()
        if self.recorder.failure:
            return line((f"✗ {self.recorder.failure}", f"bold {BAD}"))
        armed = " Armed: it goes by itself." if self.desk and self.desk.armed else ""
        if shown and shown.number and (deadline := shown.deadline):
            left = max(0.0, deadline - now)
            cells = round(_COUNTDOWN_CELLS * left / max(deadline - shown.judge.opened_at, left, 0.001))
            bar = "█" * cells + "░" * (_COUNTDOWN_CELLS - cells)
            return line((f"{bar} {left:.1f} s left to answer.{armed}", f"bold {WARN}"))
        if shown and shown.number and shown.needs in ("waiting", "staff"):
            if wake_at := shown.judge.wake_at:
                return line((f"◔ Waiting, {max(0, wake_at - now):.0f} s to go.{armed}", WARN))
            who = "the staff" if shown.step.exchange else "the venue"
            return line((f"◔ Waiting for {who}, {now - shown.judge.progress_at:.0f} s.{armed}", WARN))
        if shown and shown.can_arm and self.desk:
            return line((armed.strip() or "A step has a time limit: arm it beforehand.", WARN))
        if shown or case is None or case.verdict is Verdict.NOT_RUN:
            return Text()
        mark, style = MARKS[case.verdict]
        tries = sum(bool(result.attempt) for result in case.results)
        return line(
            (f"{mark} {case.verdict.capitalize()}", f"bold {style}"),
            (" by the tester's overruling" if case.overrule else "", style),
            (f" · attempt {tries}" if tries > 1 else "", MUTED),
        )

    def _show_step(self, step: StepResult) -> None:
        if step.nearest:
            self.traffic.show_event(step.nearest, step.differences)
        elif step.evidence:
            self.traffic.show_event(step.evidence[-1])

    def on_rows_chosen(self, chosen: Rows.Chosen) -> None:
        if chosen.rows is self.steps and (step := self.steps.chosen):
            self._show_step(step)
        if chosen.rows is not self.cases or chosen.clicks:
            self.redraw()
