"""The application's faults. Choosing one narrows the messages to those that show it."""

from rich.text import Text

from checklists.journal.recorder import Recorder
from checklists.monitor.violations import faults_in
from protocols.events import NOTICE, Event
from tui.theme import BAD, MUTED, clock_time, line
from tui.widgets.listening import Listener
from tui.widgets.rows import Rows


class FaultRows(Rows):
    empty = "No fault has been found in the application."

    def __init__(self, recorder: Recorder) -> None:
        super().__init__("faults")
        self._listener = Listener(self, recorder, self._on_events)
        self._recorder = recorder
        self.faults = list(faults_in(recorder.journal))

    def on_mount(self) -> None:
        self._listener.start()

    def on_unmount(self) -> None:
        self._listener.stop()

    def _on_events(self, events: list[Event]) -> None:
        self.faults += (event for event in events if event.kind == NOTICE and "fault" in event.data)

    def catch_up(self) -> None:
        if self.count != len(self.faults):
            self.set_count(len(self.faults))

    def row(self, index: int, width: int) -> Text:
        fault = self.faults[index]
        words = fault.data["text"].removeprefix("Fault: ")
        return line((f"{clock_time(fault.time)[:8]} ", MUTED), ("✗ ", BAD), words[:1].upper() + words[1:])
