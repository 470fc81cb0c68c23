"""The exchange's seat: a simulator as its staff see it."""

import asyncio
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from rich.style import Style
from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.containers import Container
from textual.widgets import Static

from checklists.runner.desk import Desk
from checklists.runner.market_ops import MarketOpsClient
from protocols.errors import CertdeskError
from protocols.events import NOTICE
from protocols.message import to_text
from tui.actions import Action
from tui.dialogs.finder import Finder
from tui.dialogs.prompts import Confirm, Pick
from tui.screen import ActionScreen
from tui.seat.action_form import StaffForm, in_words
from tui.theme import BAD, GOOD, ID, MUTED, OUT, WARN, fitted, line, retitle
from tui.widgets.bars import Line
from tui.widgets.market import Ladder, Record, Table, instrument_state
from tui.widgets.rows import Rows

_POLL_SECONDS = 0.5


class SeatScreen(ActionScreen):
    """With a `firm`, it lies over that desk, shows what it asks for, and leaves notices in its run."""

    AUTO_FOCUS = "#orders"
    DEFAULT_CSS = """
    SeatScreen {
        #floor { layout: grid; grid-size: 2 3; grid-columns: 2fr 3fr; grid-rows: 9 3fr 2fr; height: 1fr; }
        #ladder { row-span: 2; }
        #word { height: auto; max-height: 3; padding: 0 1; }
        &.-compact #floor { grid-rows: 7 1fr 1fr; }
    }
    """

    def __init__(self, staff: MarketOpsClient, venue: str, firm: Desk | None = None) -> None:
        super().__init__()
        self.staff, self.firm, self._venue = staff, firm, venue
        self.instruments, self.users, self.ladder = Table("instruments"), Table("users"), Ladder()
        self.orders, self.trades = (
            Table("orders", "No member has a live order."),
            Table("trades", "None yet.", to_newest=True),
        )
        self._panes = [self.instruments, self.users, self.ladder, self.orders, self.trades]
        self._word = Static(id="word")
        self._outcome = line(("Tab moves between panes. Each key acts on its pane's chosen row.", MUTED))
        self._said, self._unreachable = Text(), ""
        self._polling = asyncio.Lock()

    def compose(self) -> ComposeResult:
        yield Line(self._status, id="status")
        yield Container(*(pane.add_class("pane") for pane in self._panes), id="floor")
        yield self._word
        yield self.key_bar

    def on_mount(self) -> None:
        self.call_next(self.poll)
        self.set_interval(_POLL_SECONDS, self.poll)

    async def poll(self) -> None:
        async with self._polling:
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
        await self.poll()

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
                labels.append(line((f"{action.key} ", f"bold {OUT}"), action.button))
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
        await self.poll()

    def own_actions(self) -> list[Action]:
        seat = partial(Action, group="The seat")
        order, trade, instrument, user = (
            partial(_on_row, table) for table in (self.orders, self.trades, self.instruments, self.users)
        )
        on_instrument, on_gateway = (partial(self._at_once, name) for name in ("instrument", "gateway"))
        return [
            seat(
                "Back",
                self._leave,
                "escape",
                "Return to the firm's side.",
                available=lambda: self.firm,
                bar="keys",
            ),
            seat(
                "Firm's side", self._leave, "k", "The same key that came here.", available=lambda: self.firm
            ),
            seat(
                "All staff actions",
                self._any_action,
                "a",
                "Everything that this venue's staff can do.",
                bar="keys",
            ),
            order("Trade", partial(self._fill_in, "trade_against"), "t", "Trade against the chosen order."),
            order(
                "Cancel",
                self._at_once("order_id", "cancel_order"),
                "x",
                "Cancel it, as market operations would.",
            ),
            trade(
                "Bust",
                self._bust,
                "b",
                "Cancel the chosen trade.",
                unless="busted",
            ),
            instrument("Halt", on_instrument("halt"), "h", "Stop trading in it.", unless="halted"),
            instrument("Resume", on_instrument("resume"), "h", "Let it trade again.", when="halted"),
            instrument("Phase", self._phase, "p", "Start or end an auction, or close it."),
            user(
                "Suspend",
                partial(self._for_user, "suspend"),
                "s",
                "Log it out and keep it out.",
                unless="suspended",
            ),
            user(
                "Unsuspend",
                partial(self._for_user, "unsuspend"),
                "s",
                "Let it log on again.",
                when="suspended",
            ),
            user("Cut line", on_gateway("cut_line"), "c", "Close its gateway's connections with no logout."),
            user("Fail over", on_gateway("fail_over"), "f", "Take down the address that it uses."),
        ]

    def _leave(self) -> None:
        if self.is_active:
            self.app.pop_screen()

    def _at_once(self, argument: str, action: str) -> Callable[[], object]:
        """For an action that needs only the chosen row."""
        return lambda: self.act(action, {argument: self.known().get(argument, "")})

    async def _fill_in(self, action: str) -> None:
        await self.ask(StaffForm((await self.offered())[action], self.known(), partial(self.act, action)))

    async def _bust(self) -> None:
        if trade := self.trades.chosen:
            ids = {row["name"]: row["id"] for row in self.instruments.records}
            instrument = ids.get(trade["instrument"], trade["instrument"])
            terms = f"{trade['quantity']} of {instrument} at {trade['price']}"
            question = f"Trade {trade['id']}: {terms}. A bust cannot be taken back."
            if await self.ask(Confirm("Bust this trade?", question, "Bust it")):
                await self.act("bust_trade", {"trade_id": to_text(trade["id"])})

    async def _for_user(self, action: str) -> None:
        """The gateway's first user goes unnamed, so that a case saved from this suits any profile."""
        if user := self.users.chosen:
            first = next(row for row in self.users.records if row["gateway"] == user["gateway"])
            await self.act(
                action, {"gateway": user["gateway"], "user": "" if user is first else user["name"]}
            )

    async def _any_action(self) -> None:
        offered = await self.offered()
        names = sorted(offered)
        rows = [line((fitted(in_words(name), 22), "bold"), (offered[name]["help"], MUTED)) for name in names]
        if isinstance(place := await self.ask(Finder("What the staff can do", rows)), int):
            await self._fill_in(names[place])

    async def _phase(self) -> None:
        instrument, action = self.known()["instrument"], (await self.offered())["phase"]
        phases = next(each["choices"] for each in action["parameters"] if each["name"] == "phase")
        pick = Pick(f"The phase of {instrument}", [line(in_words(phase)) for phase in phases], action["help"])
        if (place := await self.ask(pick)) is not None:
            await self.act("phase", {"instrument": instrument, "phase": phases[place]})


def _on_row(
    table: Table, title: str, run: Callable[[], object], key: str, help: str, when: str = "", unless: str = ""
) -> Action:
    """An action on a table's chosen row. `when` and `unless` name a flag of that row."""

    def available() -> bool:
        row = table.chosen
        return row is not None and (not when or row[when]) and not row.get(unless)

    return Action(title, run, key, help, str(table.id).capitalize(), available)
