"""What every screen over a run has: the traffic panes, and the actions that read the run."""

import asyncio
from contextlib import suppress
from functools import partial
from pathlib import Path

from checklists.cases.model import Checklist
from checklists.catalog import load_checklist
from checklists.journal.recorder import Recorder
from checklists.journal.store import Journal
from checklists.records import NOTE
from protocols.errors import CertdeskError
from protocols.events import NOTICE, Event, NoticeEvent
from protocols.message import to_text, walk
from protocols.util.text import counted, visible
from tui.actions import Action, Bar
from tui.desk.inspection import compare_messages, show_timeline
from tui.dialogs.prompts import Ask
from tui.screen import ActionScreen
from tui.widgets.faults import MOST_LISTED
from tui.widgets.listening import Listener
from tui.widgets.status import StatusBar
from tui.widgets.traffic import TICK_SECONDS, Traffic, row_id


def _write_report(run: Path, format: str, path: Path) -> None:
    from checklists.reports import save_report  # slow to load

    # A connection of its own, since this is another thread and the run goes on meanwhile.
    with Journal.open(run) as journal:
        save_report([journal], format, path)


class RunScreen(ActionScreen):
    """Subclasses lay out `status_bar()`, `traffic` and `key_bar`, and pick from the lists of actions."""

    def __init__(self, recorder: Recorder, checklist: Checklist | None, greeting: str = "") -> None:
        super().__init__(greeting)
        self.recorder, self._checklist = recorder, checklist
        uses = checklist.gateways if checklist else {}
        self.traffic = Traffic(recorder, feeds=[name for name, use in uses.items() if use.feed])
        self._listener = Listener(self, recorder, self.take_events)
        self._ticked: object = None
        self._counted = 0

    def on_mount(self) -> None:
        self.set_interval(TICK_SECONDS, self._tick)
        self.call_after_refresh(self.redraw)
        self._listener.start()

    def on_unmount(self) -> None:
        self._listener.stop()

    def take_events(self, events: list[Event]) -> None:
        for event in events:
            if isinstance(event, NoticeEvent) and event.trouble:
                self.tell(event.text, problem=True)

    def on_resize(self, event: object) -> None:
        self.call_next(self.redraw)  # once the base class has said whether the screen is compact

    def _tick(self) -> None:
        # An idle screen draws nothing. Only a new event, or a step that is being timed, can change it.
        if not self.traffic.rested:
            self._counted = self.recorder.journal.count
        book = self.traffic.book
        state = (self._counted, self.recorder.failure, book.has_focus and book.instrument, self.live_state())
        if state != self._ticked:
            self._ticked = state
            self.redraw()
        else:
            self.redraw_timers()

    def live_state(self) -> object:
        """What can change on screen with no new event. The screen is redrawn when this does."""
        return None

    def redraw_timers(self) -> None:
        """Called on each tick on which nothing else has changed."""

    def note_error(self, error: BaseException) -> None:
        if self._checklist:  # a run without one is read-only
            with suppress(CertdeskError):
                self.recorder.add(NOTICE, text=f"The screen failed and was rebuilt: {error!r}"[:500])

    def status_bar(self) -> StatusBar:
        return StatusBar(self.recorder, self.sequence, self._all_remarks, live=bool(self._checklist))

    def sequence(self, gateway: str) -> tuple[int, int] | None:
        """The next sequence numbers out and in, for the status bar."""
        return None

    def remarks(self) -> list[str]:
        """Words for the status bar, the weightiest first."""
        return []

    def _all_remarks(self) -> list[str]:
        faults = len(self.traffic.faults.faults)
        found = f"{MOST_LISTED:,}+ faults" if faults >= MOST_LISTED else counted(faults, "fault")
        # The badge says what the profile claims, since the guards follow that.
        simulator = ["it is our simulator"] if self.recorder.journal.header.own_simulator else []
        return [*([found] if faults else []), *simulator, *self.remarks()]

    def chosen_case_id(self) -> str:
        return ""

    @property
    def zoomed(self) -> bool:
        return self.has_class("-zoomed")

    def unzoom(self) -> None:
        self.remove_class("-zoomed")

    def pane_actions(self, *, can_zoom: bool = True) -> list[Action]:
        traffic, pane = self.traffic, partial(Action, group="Traffic", bar="keys")
        to_pane = "Go to the pane with this number."
        zoom = pane(
            "Zoom",
            self._zoom,
            "z",
            "Give the whole window to the traffic, or give it back.",
            label=lambda: "" if self.zoomed else "Zoom",
        )
        return [
            pane(
                "Back",
                self._back,
                "escape",
                "Drop the filter, follow the newest message, and return to the case in hand.",
                label=lambda: "Back" if self.zoomed and can_zoom else "",
            ),
            pane(
                "Filter",
                traffic.start_filter,
                "slash",
                "By words, an id, Field=Value or gateway=name. A minus leaves out.",
            ),
            *([zoom] if can_zoom else []),
            pane("Heartbeats", traffic.toggle_heartbeats, "h", "Hide or show heartbeats."),
            *(
                Action(name.capitalize(), partial(traffic.open_pane, name), str(number), to_pane, "Traffic")
                for number, name in enumerate(traffic.panes[:9], 1)
            ),
        ]

    def inspect_actions(self, bar: Bar = "") -> list[Action]:
        study = partial(Action, group="Traffic", bar=bar)
        return [
            study(
                "Compare messages",
                partial(compare_messages, self, self.traffic),
                "equals_sign",
                "Put the chosen message beside another, field by field.",
                label=lambda: "Compare",
            ),
            study(
                "Timeline",
                partial(show_timeline, self, self.traffic),
                "v",
                "The life of the chosen order, with the time that each reply took.",
            ),
        ]

    def explain_action(self) -> Action:
        words = "What the chosen field, message, reject or case means."
        return Action("Explain", self._explain, "i", words, "Training", bar="keys")

    def copy_action(self, group: str, bar: Bar = "") -> Action:
        words = "Copy the case's ids, or the chosen message's, row's or field's."
        return Action("Copy ids", self._copy_ids, "c", words, group, bar=bar)

    def run_note_action(self, group: str) -> Action:
        return Action("Note on the run", self.add_note, "N", "Add a note that is about no one case.", group)

    def leave_action(self) -> Action:
        return Action(
            "Start screen", self.to_start_screen, "b", "Close this run. It can be reopened.", "The app"
        )

    def _zoom(self) -> None:
        if self.zoomed:
            self.unzoom()
        else:
            self.add_class("-zoomed")
            self.traffic.open_pane("detail")
            self.traffic.open_pane("messages")

    def _back(self) -> None:
        if not self.traffic.clear():
            self.unzoom()

    async def add_note(self, case_id: str = "") -> None:
        if text := await self.ask(Ask(f"Note on {case_id or 'the run'}", "It goes into the report.", "Add")):
            self.recorder.add(NOTE, case=case_id, text=text)

    async def save_report(self) -> None:
        from tui.dialogs.report import ReportDialog  # slow to load

        journal, counts = self.recorder.journal, self.recorder.results.counts()
        summary = ", ".join(f"{count} {verdict}".replace("-", " ") for verdict, count in counts.most_common())
        summary += ". It is marked as a rehearsal." if journal.header.simulated else "."
        if chosen := await self.ask(ReportDialog(f"certdesk-{journal.header.id}", summary)):
            self.tell("Writing the report…")
            await asyncio.to_thread(_write_report, journal.path, *chosen)
            self.app.clear_notifications()
            self.tell(f"Saved {chosen[1]}")

    def case_ids(self) -> dict[str, str]:
        """The ids that the chosen case has recorded, by field."""
        return {}

    def _ids_to_copy(self) -> str:
        traffic = self.traffic
        if traffic.detail.fields.has_focus and (field := traffic.detail.fields.chosen):
            return field.value
        if traffic.tabs[traffic.tab].has_focus and (row := traffic.chosen_row):
            return row_id(row)
        ids, event = self.case_ids(), traffic.event
        if event and event.message and (traffic.has_focus_within or not ids):
            kinds = self.recorder.journal.dialects[event.gateway].rules.id_kinds
            ids = {
                name: to_text(value) for name, value in walk(event.message.fields) if name in kinds and value
            }
        if len(ids) == 1:
            return next(iter(ids.values()))
        return " ".join(f"{name}={value}" for name, value in ids.items())

    def _copy_ids(self) -> None:
        if text := visible(self._ids_to_copy()):
            self.app.copy_to_clipboard(text)
        self.tell(f"Copied {text}" if text else "There is no id to copy yet.")

    def case_to_explain(self) -> str:
        """The chosen case's id, on a screen that has cases."""
        return ""

    def _known_checklist(self) -> Checklist | None:
        header = self.recorder.journal.header
        try:
            return self._checklist or load_checklist(header.checklist_file or header.checklist)
        except CertdeskError:
            return None  # a run can outlive its checklist

    async def _explain(self) -> None:
        from checklists.reports.explain import explain_case, explain_event, explain_field, look_up
        from tui.dialogs.explain import Explain  # both are slow to load

        checklist, dialects = self._known_checklist(), self.recorder.journal.dialects
        fields, event = self.traffic.detail.fields, self.traffic.event
        if fields.has_focus and fields.chosen and fields.dictionary:
            chosen = [explain_field(fields.dictionary.field(fields.chosen.name), fields.chosen.value)]
        else:
            cases = checklist.cases if checklist and not self.traffic.has_focus_within else []
            chosen = [explain_case(case) for case in cases if case.id == self.case_to_explain()]
            if event and (about := explain_event(event, dialects)):
                chosen.append(about)
        await self.ask(Explain(chosen, partial(look_up, dialects=dialects, checklist=checklist)))
