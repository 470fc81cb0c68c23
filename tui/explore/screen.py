"""The free desk: a venue's traffic with no case open."""

from functools import partial
from typing import ClassVar

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from checklists.composer.case_generator import CaseGenerator
from checklists.composer.case_writer import default_id, save_case
from checklists.composer.transcript import first_event
from checklists.runner.desk import Desk
from protocols.events import NOTICE
from tui.actions import Action
from tui.desk.guards import Guards
from tui.desk.manual_orders import ManualOrders
from tui.desk.market_settings import MarketSettings, StalePriceOffer
from tui.desk.run_screen import RunScreen
from tui.desk.seat_access import SeatAccess
from tui.desk.session_controls import SessionControls
from tui.explore.save_dialog import SaveDialog
from tui.widgets.bars import Buttons


class CaselessDesk(RunScreen):
    """What the free desk and a drill share: the tools for sending by hand, over the traffic."""

    AUTO_FOCUS = "#log"
    DEFAULT_CLASSES = "caseless"

    def __init__(self, desk: Desk, *, subscribe: bool) -> None:
        super().__init__(desk.recorder, desk.checklist)
        self.desk, self.guards = desk, Guards(self, desk)
        self.orders = ManualOrders(self, desk, self.guards, subscribe=subscribe)
        self.sessions = SessionControls(self, desk, self.orders)
        self._rows_seen: dict[str, int] = {}
        self.traffic.messages.empty = "Press Enter or m to compose a message. It logs on by itself."

    def on_mount(self) -> None:
        self.guards.install()

    def sequence(self, gateway: str) -> tuple[int, int] | None:
        return self.sessions.sequence(gateway)

    def live_state(self) -> object:
        return [connection.up for connection in self.desk.connections.values()]

    def redraw(self) -> None:
        """A new order or quote brings its blotter to the front."""
        blotter = self.recorder.blotter
        for name, count in (("orders", len(blotter.orders)), ("quotes", len(blotter.quotes))):
            if count > self._rows_seen.get(name, 0):
                self._rows_seen[name] = count
                if self.traffic.tab in self._rows_seen.keys() | {"orders"} and not self.traffic.chosen_row:
                    self.traffic.show_tab(name)
        super().redraw()

    def unzoom(self) -> None:
        self.traffic.remove_class("-detail")
        self.traffic.messages.focus()

    def on_paste(self, event: events.Paste) -> None:
        self.perform(partial(self.orders.paste, event.text))


class ExploreScreen(CaselessDesk):
    """The traffic has the whole window, as if it were zoomed for good."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("enter", "press('m')", show=False)]

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, subscribe=True)
        self.add_class("-zoomed")

    def compose(self) -> ComposeResult:
        yield self.status_bar()
        yield StalePriceOffer(self.desk, self.traffic)
        yield self.traffic
        yield Buttons(partial(self.chips, "case"), id="buttons")
        yield self.key_bar

    def remarks(self) -> list[str]:
        return ["free desk"]

    async def may_leave(self) -> bool:
        return await super().may_leave() and await self.guards.may_leave()

    def own_actions(self) -> list[Action]:
        return [
            *self.orders.actions("Exploring", "eax", "case"),
            Action(
                "Save as a case",
                self._save_case,
                "w",
                "Write what happened, from the chosen message or since the last save, "
                "into your own checklist.",
                "Exploring",
                bar="case",
                label=lambda: "Save case" if self.recorder.journal.count else "",
            ),
            self.orders.cancel_all_action("Exploring"),
            self.run_note_action("Exploring"),
            self.copy_action("Exploring"),
            *self.sessions.message_actions("Exploring", "s", "case"),
            *MarketSettings(self, self.desk).actions("Exploring"),
            self.explain_action(),
            SeatAccess(self, self.desk).take_action(),
            *self.pane_actions(can_zoom=False),
            *self.sessions.logon_actions(),
            *self.inspect_actions("keys"),
            self.leave_action(),
        ]

    async def _save_case(self) -> None:
        desk, log = self.desk, self.traffic.messages
        await self.recorder.caught_up()
        first = first_event(self.recorder, log.number(log.cursor) if log.cursor >= 0 else 0)
        generator = CaseGenerator(desk, first)

        def save(checklist_id: str, title: str) -> tuple[str, str]:
            return save_case(desk.checklist, checklist_id, generator.case("", title))

        if ids := await self.ask(SaveDialog(generator, default_id(desk.checklist), save)):
            self.recorder.add(NOTICE, text=f"Saved as {ids[1]} of {ids[0]}.", saved_case=ids)
            self.traffic.follow()
            self.tell(f"Saved. It is on the start screen, and replays with: certdesk run {ids[0]} {ids[1]}")
