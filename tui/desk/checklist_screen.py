"""A run's checklist, the chosen case and the traffic. The desk, `watch` and `host` each build on it."""

from functools import partial

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal
from textual.widget import Widget

from checklists.journal.recorder import Recorder
from checklists.journal.results import CaseResults
from checklists.records import StepResult, Verdict
from checklists.runner.attempt import Attempt
from checklists.runner.runner import Runner
from protocols.errors import BadInputError
from tui.actions import Action, only_when
from tui.desk.prerequisites import prerequisite_actions
from tui.desk.run_screen import RunScreen
from tui.dialogs.prompts import Ask
from tui.theme import BAD, MARKS, MUTED, OUT, WARN, line
from tui.widgets.bars import Buttons, Line
from tui.widgets.cases import CaseTree
from tui.widgets.pane import Pane
from tui.widgets.rows import Rows
from tui.widgets.steps import CaseView, Steps

_COUNTDOWN_CELLS = 12


class ChecklistScreen(RunScreen):
    """With no `runner`, the run is read-only."""

    AUTO_FOCUS = "#cases"

    def __init__(self, recorder: Recorder, runner: Runner | None = None, greeting: str = "") -> None:
        super().__init__(recorder, runner.checklist if runner else None, greeting)
        self.runner = runner
        self.cases, self.steps = CaseTree(recorder.results, self.redraw), Steps()
        self.shown: Attempt | None = None
        """The unfinished attempt at the chosen case, or if the case has no verdict, a preview of one."""
        self._pane = Pane(id="case")
        self._outcome_line = Line(lambda width: self.outcome(), id="outcome")
        self._followed: object = None
        self._listed: object = None
        self._drawn: object = None

    def banners(self) -> list[Widget]:
        """What goes between the status bar and the checklist."""
        return []

    def compose(self) -> ComposeResult:
        yield self.status_bar()
        yield from self.banners()
        with Horizontal(id="work"):
            yield self.cases
            with self._pane:
                yield self.steps
                yield self._outcome_line
                yield Buttons(partial(self.chips, "case"), id="buttons")
        yield self.traffic
        yield self.key_bar

    def on_mount(self) -> None:
        if first := self.next_case() or next(iter(self.recorder.results.cases), None):
            self.cases.point_at_case(first)

    @property
    def case(self) -> CaseResults | None:
        return self.cases.chosen

    @property
    def attempt(self) -> Attempt | None:
        """The attempt under way, whichever case is chosen."""
        attempt = self.runner.attempt if self.runner else None
        return attempt if attempt and not attempt.finished else None

    def next_case(self) -> str | None:
        """The first case without a verdict after the chosen one, going round to the start."""
        cases = list(self.recorder.results.cases.values())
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

    def remarks(self) -> list[str]:
        return [] if self.runner else ["read-only"]

    def chosen_case_id(self) -> str:
        return self.case.info.id if self.case else ""

    def case_ids(self) -> dict[str, str]:
        steps = self.steps.view.steps if self.steps.view else []
        return {name: value for step in steps for name, value in step.recorded.items()}

    def case_to_explain(self) -> str:
        return self.case.info.id if self.case else ""

    # Actions

    def own_actions(self) -> list[Action]:
        return [
            *self.step_actions(),
            *self._evidence_actions(),
            self.explain_action(),
            *self.training_actions(),
            *self.pane_actions(),
            Action("Go to a case", self._find_case, "f", "Find a case by its id or title.", "The app"),
            *self.session_actions(),
            *only_when(lambda: self.runner, prerequisite_actions(self)),
            *self.inspect_actions(),
            self.leave_action(),
        ]

    def step_actions(self) -> list[Action]:
        """Enter, and whatever else moves a case on."""
        return [
            Action(
                "Next step",
                self._enter,
                "enter",
                "Fire the step, go on to the next case, or at the end save the report.",
                "Steps",
                available=lambda: self.zoomed or self.next_move(),
                bar="case",
                label=lambda: move.title if (move := self.next_move()) else "",
            )
        ]

    def training_actions(self) -> list[Action]:
        return []

    def session_actions(self) -> list[Action]:
        return []

    def next_move(self) -> Action | None:
        """What Enter does now."""
        if self.shown:
            return None
        if self.attempt:
            return Action(f"Back to {self.attempt.case.id}", partial(self.go_to, self.attempt.case.id))
        if self.runner and (following := self.next_case()):
            return Action("Next case", partial(self._go_on, following))
        return Action("Save the report", self.save_report)

    def _go_on(self, case_id: str) -> None:
        self.traffic.follow()
        self.go_to(case_id)

    def _enter(self) -> object:
        if self.zoomed:  # nothing is sent while the step is out of sight
            self.unzoom()
            return None
        self.redraw()
        return move.run() if (move := self.next_move()) else None

    def _evidence_actions(self) -> list[Action]:
        evidence = partial(Action, group="Evidence", bar="case")
        writing = [
            evidence(
                "Skip", self._skip, "s", "Leave the case out, with a reason.", available=lambda: self.shown
            ),
            evidence(
                "Overrule",
                self._overrule,
                "o",
                "Set the verdict yourself, with a reason. The report shows both.",
                available=lambda: self.case and self.case.latest and not self.shown,
            ),
            evidence(
                "Note",
                lambda: self.add_note(self.chosen_case_id()),
                "n",
                "Add a note to the case.",
            ),
            self.run_note_action("Evidence"),
        ]
        formats = "Save the report as HTML, PDF, a workbook or text, or the whole bundle to send."
        return [
            *only_when(lambda: self.runner, writing),
            self.copy_action("Evidence", "keys"),
            evidence("Report", self.save_report, "r", formats, bar="keys"),
        ]

    async def _skip(self) -> None:
        assert self.runner and self.case
        info = self.case.info
        prompt = "This case is mandatory. " * info.mandatory + "Why skip it? The report gives the reason."
        if reason := await self.ask(Ask(f"Skip {info.id}", prompt, "Skip")):
            self.runner.skip(info.id, reason)
            self.go_to(self.next_case() or info.id)

    async def _overrule(self) -> None:
        assert self.runner and self.case
        case = self.case
        verdict = Verdict.FAILED if case.verdict is Verdict.PASSED else Verdict.PASSED
        prompt = f"Why should it count as {verdict}? The report shows your reason beside the judge's verdict."
        if reason := await self.ask(Ask(f"Overrule {case.info.id}", prompt, f"Mark as {verdict}")):
            self.runner.overrule(case.info.id, verdict, reason)

    async def _find_case(self) -> None:
        if wanted := await self.ask(Ask("Go to a case", "Part of its id or title.", "Go")):
            cases = [case.info for case in self.recorder.results.cases.values()]
            found = [info for info in cases if wanted.lower() in f"{info.id} {info.title}".lower()]
            if not found:
                raise BadInputError(f"No case has {wanted} in its id or title.")
            self.unzoom()
            self.go_to(min(found, key=lambda info: not info.id.lower().endswith(wanted.lower())).id)

    # Drawing

    def live_state(self) -> object:
        attempt = self.runner.attempt if self.runner else None
        return self.runner and (
            self.runner.settings.changed_at,
            attempt and (attempt.number, attempt.index, attempt.needs, attempt.mistake),
        )

    def redraw_timers(self) -> None:
        if self.shown and self.shown.number:
            self._outcome_line.redraw()

    def redraw(self) -> None:
        attempt = self.runner.attempt if self.runner else None
        if attempt and attempt.number != self._followed:
            self._followed = attempt.number
            self.cases.point_at_case(attempt.case.id)
        records = sum(len(each.results) + len(each.notes) for each in self.recorder.results.cases.values())
        case = self.case
        listed = (case and case.overrule, records, self.live_state(), self.app.theme)
        if listed != self._listed:
            self._listed = listed
            self.cases.running = self.attempt.case.id if self.attempt else None
            self.cases.redraw()
        if case and (drawn := (case.info.id, listed, self.has_class("-compact"))) != self._drawn:
            self._drawn = drawn
            self._draw_case(case)
        super().redraw()

    def _draw_case(self, case: CaseResults) -> None:
        info, view, runner = case.info, CaseView(case), self.runner
        known = runner and next((each for each in runner.checklist.cases if each.id == info.id), None)
        self.shown = self.attempt if self.attempt and self.attempt.case.id == info.id else None
        if self.shown is None and runner and known and case.verdict is Verdict.NOT_RUN:
            self.shown = runner.preview(info.id)
        if shown := self.shown:
            view.steps, view.current, view.action = shown.results, shown.index, self.describe_step(shown)
            view.begun, view.mistake = bool(shown.number), shown.mistake
        elif case.latest:
            view.steps = case.latest.steps
            if failed := next((step for step in view.steps if step.nearest), None):
                self._show_step(failed)
        pitfalls = known.pitfalls if known and case.verdict is Verdict.FAILED and not self.shown else ""
        remarks = {
            "Assumes": known.entry if known else "",
            "Often": "" if any(pitfalls in note.text for note in case.notes) else pitfalls,
            "Note": info.note,
            "Confirm with U": self.recorder.journal.header.sign_off.confirmations.get(info.id, "")
            if runner
            else "",
            "Proves": known.proves if known and not self.has_class("-compact") else "",
            "Layouts": runner.caveat(info.id) if runner and known else "",
        }
        view.remarks = [(label, words) for label, words in remarks.items() if words]
        self.steps.show(view)
        facts = {f"§ {info.section}": info.section, "mandatory": info.mandatory, "assisted": info.assisted}
        self._pane.retitle(line((f"{info.id} ", OUT), info.title), line(" · ".join(filter(facts.get, facts))))

    def describe_step(self, attempt: Attempt) -> tuple[str, Text] | None:
        """A label and words for what the current step does."""
        if attempt.step.exchange:
            return "Say", line((f"“{attempt.say(attempt.index)}”", f"bold {WARN}"))
        return None

    def outcome(self) -> Text:
        """The line under the steps: what is being waited for, or the verdict."""
        case, shown, now = self.case, self.shown, self.recorder.clock()
        if self.recorder.failure:
            return line((f"✗ {self.recorder.failure}", f"bold {BAD}"))
        if shown and shown.mistake:
            return line(
                ("✗ Not what was asked. ", f"bold {BAD}"), ("t", f"bold {OUT}"), " starts the case afresh."
            )
        if shown and shown.number and (deadline := shown.deadline):
            left = max(0.0, deadline - now)
            cells = round(_COUNTDOWN_CELLS * left / max(deadline - shown.judge.opened_at, left, 0.001))
            bar = "█" * cells + "░" * (_COUNTDOWN_CELLS - cells)
            return line((f"{bar} {left:.1f} s left to answer.", f"bold {WARN}"))
        if shown and shown.number and shown.needs in ("waiting", "staff"):
            if wake_at := shown.judge.wake_at:
                return line((f"◔ Waiting, {max(0, wake_at - now):.0f} s to go.", WARN))
            who = "the staff" if shown.step.exchange else "the venue"
            return line((f"◔ Waiting for {who}, {now - shown.judge.progress_at:.0f} s.", WARN))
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
