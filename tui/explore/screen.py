"""The free desk: a venue's traffic with no case open. tui/explore/actions.py acts on it."""

from functools import partial
from typing import TYPE_CHECKING, ClassVar

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from checklists.journal.recorder import Recorder
from tui.actions import Action
from tui.desk.screen import DeskScreen
from tui.screen import ActionScreen, bindings
from tui.widgets.bars import Buttons, Chip
from tui.widgets.status import StatusBar

if TYPE_CHECKING:
    from checklists.runner.desk import Desk


class ExploreScreen(DeskScreen):
    """The traffic has the whole window, as if it were zoomed for good."""

    place = "free"
    BINDINGS: ClassVar[list[BindingType]] = [
        *bindings(place, *DeskScreen.also),
        Binding("enter", "press('m')"),
    ]
    AUTO_FOCUS = "#log"
    CSS = """
    ExploreScreen.-compact Traffic #messages { height: 6fr; }
    ExploreScreen.-compact Traffic.-detail #messages { height: 3fr; }
    ExploreScreen.-compact Traffic #tables { height: 4fr; }
    """
    desk: "Desk"

    def __init__(self, recorder: Recorder, desk: "Desk") -> None:
        super().__init__(recorder, desk)
        self.add_class("-zoomed")
        self._rows_seen: dict[str, int] = {}
        self.traffic.messages.empty = "Press Enter or m to compose a message. It logs on by itself."

    def compose(self) -> ComposeResult:
        yield StatusBar(self.recorder, self.sequence, self.remarks)
        yield self.traffic
        yield Buttons(partial(self.chips, "case"), id="buttons")
        yield self.key_bar

    @property
    def all_actions(self) -> list[Action]:
        return [action for action in super().all_actions if action.title != "Zoom"]

    def chips(self, bar: str) -> list[Chip]:
        return [chip for chip in super().chips(bar) if chip.key != "Esc"]

    def remarks(self) -> list[str]:
        return ["free desk"]

    def redraw(self) -> None:
        """A new order or quote brings its blotter to the front."""
        blotter = self.recorder.blotter
        for name in ("orders", "quotes"):
            if len(getattr(blotter, name)) > self._rows_seen.get(name, 0):
                self._rows_seen[name] = len(getattr(blotter, name))
                if self.traffic.tab in self._rows_seen.keys() | {"orders"} and not self.traffic.chosen_row:
                    self.traffic.show_tab(name)
        ActionScreen.redraw(self)

    def unzoom(self) -> None:
        self.traffic.remove_class("-detail")
        self.traffic.messages.focus()

    def on_paste(self, event: events.Paste) -> None:
        from tui.explore.actions import paste

        self.perform(Action("", partial(paste, text=event.text)))
