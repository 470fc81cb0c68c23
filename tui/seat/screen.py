"""The exchange's seat: a simulator as its staff see it. tui/seat/actions.py has its keys."""

import asyncio
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, ClassVar

from rich.style import Style
from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import Container
from textual.widgets import Static

from checklists.runner.market_ops import MarketOpsClient
from protocols.errors import CertdeskError
from protocols.events import NOTICE
from protocols.message import to_text
from tui.screen import ActionScreen, bindings
from tui.seat.action_form import in_words
from tui.theme import BAD, GOOD, ID, MUTED, OUT, WARN, line, retitle
from tui.widgets.bars import Line
from tui.widgets.market import Ladder, Record, Table, instrument_state
from tui.widgets.rows import Rows

if TYPE_CHECKING:
    from checklists.runner.desk import Desk

_LOOK_SECONDS = 0.5


class SeatScreen(ActionScreen):
    """With a `firm`, it lies over that desk, hears what it asks, and leaves notices in its run."""

    place = "seat"
    BINDINGS: ClassVar[list[BindingType]] = bindings(place)
    AUTO_FOCUS = "#orders"
    DEFAULT_CSS = """
    SeatScreen {
        #floor { layout: grid; grid-size: 2 3; grid-columns: 2fr 3fr; grid-rows: 9 3fr 2fr; height: 1fr; }
        #ladder { row-span: 2; }
        #word { height: auto; max-height: 3; padding: 0 1; }
        &.-compact #floor { grid-rows: 7 1fr 1fr; }
    }
    """

    def __init__(self, staff: MarketOpsClient, venue: str, firm: "Desk | None" = None) -> None:
        super().__init__()
        self.staff, self.firm, self._venue = staff, firm, venue
        self.instruments, self.users, self.ladder = Table("instruments"), Table("users"), Ladder()
        self.orders, self.trades = (
            Table("orders", "No member has a live order."),
            Table("trades", "None yet."),
        )
        self._panes = [self.instruments, self.users, self.ladder, self.orders, self.trades]
        self._word = Static(id="word")
        self._outcome = line(("Tab moves between panes. Each key acts on its pane's chosen row.", MUTED))
        self._said, self._unreachable = Text(), ""
        self._looking = asyncio.Lock()

    def compose(self) -> ComposeResult:
        yield Line(self._status, id="status")
        yield Container(*(pane.add_class("pane") for pane in self._panes), id="floor")
        yield self._word
        yield self.key_bar

    def on_mount(self) -> None:
        self.call_next(self.look)
        self.set_interval(_LOOK_SECONDS, self.look)

    async def look(self) -> None:
        async with self._looking:
            try:
                state = await self.staff.act("state", {})
                self.instruments.show(state["instruments"])
                self.users.show(state["users"])
                self.orders.show(state["orders"][::-1])
                self.trades.show(state["trades"][::-1])
                if chosen := self.instruments.chosen:
                    book = await self.staff.act("book", {"instrument": chosen["id"]})
                    self.ladder.show(book, state["orders"])
                self._unreachable = ""
            except CertdeskError as error:
                self._unreachable = str(error)
        if self.is_attached:
            self.redraw()

    async def offered(self) -> dict[str, Record]:
        """The simulator's actions by name, less those that only feed this screen."""
        listed = (await self.staff.act("actions", {}))["actions"]
        return {each["name"]: each for each in listed if each["name"] not in ("actions", "state", "book")}

    def known(self) -> dict[str, str]:
        """Arguments that the chosen rows supply, by the names that actions give them."""
        instrument, user = self.instruments.chosen, self.users.chosen
        order, trade = self.orders.chosen, self.trades.chosen
        values = {
            "instrument": instrument and (instrument["name"] or instrument["id"]),
            "gateway": user and user["gateway"],
            "order_id": order and order["id"],
            "trade_id": trade and trade["id"],
        }
        return {name: to_text(value) for name, value in values.items() if value}

    async def act(self, action: str, arguments: Mapping[str, Any]) -> None:
        shown = {name: value for name, value in arguments.items() if value and name != "password"}
        given = ", ".join(f"{in_words(name).lower()} {value}" for name, value in shown.items())
        words = f"{in_words(action)}: {given}".removesuffix(": ")
        self._note(f"At the seat. {words}", staff={"action": action, "arguments": shown})
        try:
            result = await self.staff.act(action, arguments)
        except CertdeskError as error:
            self._note(f"At the seat. Not done: {error}", staff_refused=True)
            raise
        told = [f"{name} {value}" for name, value in result.items() if isinstance(value, str | int)]
        self._outcome = line((f"✓ {words}", GOOD), (f"  {', '.join(told)}", ID))
        await self.look()

    def _note(self, text: str, **data: object) -> None:
        if self.firm:
            self.firm.recorder.add(NOTICE, text=text, **data)

    def _status(self, width: int) -> Text:
        return line(" ", (self._venue, "bold"), " ", (" THE EXCHANGE'S SEAT ", f"bold reverse {WARN}"))

    def _request(self) -> Text:
        attempt = self.firm.attempt if self.firm else None
        if attempt is None or attempt.needs != "staff":
            return Text()
        return line(("The firm asks: ", MUTED), (f"“{attempt.say(attempt.index)}”", f"bold {WARN}"))

    def redraw(self) -> None:
        said = (
            line((f"✗ {self._unreachable}", BAD)) if self._unreachable else self._request() or self._outcome
        )
        if said != self._said:
            self._said = said
            self._word.update(said)
        for pane in self._panes:
            if isinstance(pane, Table):
                name = str(pane.id).capitalize()
                retitle(pane, line(name), self._keys(name))
        if chosen := self.instruments.chosen:
            last = f", last {chosen['last_price']}" if chosen["last_price"] else ""
            last = "" if self.has_class("-compact") else last
            title = line((chosen["id"], ID), f" {instrument_state(chosen)}", (last, MUTED))
            retitle(self.ladder, title, line(("•", WARN), " a member's  + hidden"))
        super().redraw()

    def _keys(self, group: str) -> Text:
        """A pane's keys go in its frame, where they take no room and can be clicked."""
        labels = []
        for action in self.available_actions():
            if action.group == group:
                words = action.label(self) if action.label else action.title
                labels.append(line((f"{action.key} ", f"bold {OUT}"), words))
                labels[-1].stylize(Style(meta={"key": action.key}))
        return Text("  ").join(labels)

    def on_click(self, event: events.Click) -> None:
        if key := event.style.meta.get("key"):
            self.action_press(key)

    async def on_rows_chosen(self, chosen: Rows.Chosen) -> None:
        if (
            chosen.rows in (self.orders, self.trades)
            and isinstance(chosen.rows, Table)
            and chosen.rows.chosen
        ):
            wanted = chosen.rows.chosen["instrument"]
            for place, row in enumerate(self.instruments.records):
                if wanted in (row["name"], row["id"]):
                    self.instruments.point_at(place)
        await self.look()
