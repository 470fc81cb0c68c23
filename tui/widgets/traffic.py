"""Messages, detail and blotters for any run. It keeps itself up to date."""

from collections.abc import Callable, Collection, Mapping, Sequence

from rich.style import Style
from rich.text import Text
from textual import events, on
from textual.app import ComposeResult
from textual.containers import Container
from textual.widgets import Input

from checklists.journal.recorder import Recorder
from checklists.records import Difference
from protocols.blotter.book import MARKET_DATA
from protocols.blotter.load_meter import LoadRules
from protocols.blotter.model import OrderRow, QuoteRow, Row, TradeRow
from protocols.dialect import Dialect
from protocols.events import LOAD, Event
from protocols.util.text import counted
from tui.theme import MUTED, OUT, WARN, line
from tui.widgets.blotters import BlotterRows, blotters_of
from tui.widgets.book import BookRows
from tui.widgets.detail import Detail
from tui.widgets.faults import FaultRows
from tui.widgets.listening import Listener
from tui.widgets.load_chart import LoadChart
from tui.widgets.log import MessageLog
from tui.widgets.pane import Pane
from tui.widgets.rows import Rows
from tui.widgets.text_box import TextBox

TICK_SECONDS = 0.1
_EVENTS_FOR_A_REST, _LONGEST_REST = 40, 19


def is_feed(dialect: Dialect) -> bool:
    return all(spec.sender == "venue" for spec in dialect.dictionary.messages.values())


def _has_market_data(dialect: Dialect) -> bool:
    return is_feed(dialect) or any(map(dialect.dictionary.roles.message_for, MARKET_DATA))


def row_id(row: Row) -> str:
    """The id by which the venue's staff know a blotter row."""
    if isinstance(row, OrderRow):
        return row.order_id or row.client_id
    return row.quote_id if isinstance(row, QuoteRow) else row.trade_id if isinstance(row, TradeRow) else ""


class Traffic(Container):
    """On a screen with the class `-compact` only the messages show, until the screen is `-zoomed`."""

    def __init__(self, recorder: Recorder, feeds: Collection[str] = ()) -> None:
        """The gateways in `feeds`, and any on which only the venue speaks, get a pane of their own."""
        super().__init__()
        self._listener = Listener(self, recorder, self._on_events)
        self.recorder, journal = recorder, recorder.journal
        feeds = {name for name, dialect in journal.dialects.items() if name in feeds or is_feed(dialect)}
        others = {*journal.dialects, ""} - feeds
        feeds = feeds if "trading" in others else set()
        self.messages = MessageLog(recorder, without_gateways=feeds, id="log")
        self.detail = Detail(journal)
        self.blotters = blotters_of(recorder)
        self.tabs: dict[str, Rows | LoadChart] = {str(rows.id): rows for rows in self.blotters}
        """What shares the blotters' pane, by name. One comes to the front on an event of its own name."""
        self.logs = [self.messages]
        if feeds:
            self.logs.append(MessageLog(recorder, without_gateways=others, id="feed"))
            self.tabs["feed"] = self.logs[-1]
        self.faults = FaultRows(recorder)
        if journal.header.mode != "desk":  # there it has always come before the load chart
            self.tabs["faults"] = self.faults
        if any(isinstance(dialect.rules, LoadRules) for dialect in journal.dialects.values()):
            self.tabs[LOAD] = LoadChart(recorder)
        self.tabs["faults"] = self.faults
        self.book = BookRows(recorder)
        if feeds or any(map(_has_market_data, journal.dialects.values())):
            self.tabs["book"] = self.book
        self.tab, self._tab_chosen = "orders", False
        self.checks: dict[int, Mapping[str, Difference]] = {}
        """By event number, what a step expected of that message."""
        self._reading = self.messages
        self._only = ""
        self._held: Row | None = None
        """The row whose messages are shown. While it is held it is not packed, and its list grows."""
        self._filter = TextBox(placeholder="words, ExecType=Trade, gateway=trading, -not", id="filter")
        self._upper = Pane(self.messages, self._filter, id="messages")
        self._lower = Pane(id="tables")
        self._seen = journal.count - recorder.behind
        self.rested = 0
        """How many ticks have gone undrawn, in a flood."""
        self._ticked: object = None
        self._undrawn: list[Callable[[], None]] = []

    def compose(self) -> ComposeResult:
        yield self._upper
        yield self.detail
        with self._lower:
            yield from self.tabs.values()

    def on_mount(self) -> None:
        self._filter.cursor_blink = False
        self.show_tab(self.tab)
        self.set_interval(TICK_SECONDS, self._tick)
        self._listener.start()
        self.call_after_refresh(self.run_worker, self.recorder.caught_up)

    def on_unmount(self) -> None:
        self._listener.stop()

    def _on_events(self, recorded: list[Event]) -> None:
        if recorded[0].kind in self.tabs:
            self._tab_chosen = True
            self.show_tab(recorded[0].kind)
            self.add_class("-swapped")

    def _tick(self) -> None:
        # Under a flood nobody can read each frame, and drawing would take time from the sessions.
        count = self.recorder.journal.count - self.recorder.behind
        rest, self._seen = min((count - self._seen) // _EVENTS_FOR_A_REST, _LONGEST_REST), count
        self.rested = self.rested + 1 if self.rested < rest else 0
        if self._undrawn:
            self._undrawn.pop(0)()
        if self.rested:
            return
        logs = [(log.caption, len(log.search)) for log in self.logs]
        state = (count, self.recorder.behind, logs, self.screen.classes, self.classes, self.app.theme)
        if state == self._ticked:
            self.tabs[self.tab].catch_up()
        elif rest >= len(self._parts):
            self._undrawn = self._parts  # one a tick, so that a key never waits for them all
        else:
            self.catch_up()
        self._ticked = state

    def on_resize(self) -> None:
        self._ticked = None
        self.catch_up()  # at once, so that a run's first paint need not wait for a tick

    @property
    def _parts(self) -> list[Callable[[], None]]:
        return [self.messages.catch_up, self._draw_tabs, self._draw_detail, self._entitle]

    def catch_up(self) -> None:
        if self._listener.listening:  # a call that was put off may come after the run closed
            for draw in self._parts:
                draw()

    def _draw_tabs(self) -> None:
        for view in self.tabs.values():
            view.catch_up()
        filled = [str(rows.id) for rows in self.blotters if rows.count]
        if filled and not self._tab_chosen and self.tab != filled[0]:
            self.show_tab(filled[0])

    def _draw_detail(self) -> None:
        if self.detail.region:
            event = self.event
            self.detail.show(event, self.checks.get(event.number, {}) if event else {})

    @property
    def event(self) -> Event | None:
        """The event that the reader is on."""
        return self._reading.event

    @property
    def chosen_row(self) -> Row | None:
        tab = self.tabs[self.tab]
        return tab.chosen if isinstance(tab, BlotterRows) else None

    @property
    def panes(self) -> list[str]:
        return ["messages", "detail", *self.tabs]

    def _entitle(self) -> None:
        compact, zoomed = self.screen.has_class("-compact"), self.screen.has_class("-zoomed")
        lower = "detail" if self.has_class("-detail") else self.tab
        if compact:
            upper = self._tab_strip(self.panes, lower if zoomed else "messages", counts=False)
        else:
            upper = self._tab_strip(["messages"], "messages")
        only = f"only {self._only}: Esc shows all" if self._only else ""
        self._upper.retitle(upper, line((" · ".join(filter(None, [only, self.messages.caption])), WARN)))
        duplicates, behind = self.recorder.blotter.duplicates, self.recorder.behind
        reading = f"reading the run, {1 - behind / self.recorder.journal.count:.0%} " if behind else ""
        uncounted = f"{counted(duplicates, 'duplicate')} not counted" if duplicates else ""
        self._lower.retitle(
            self._tab_strip(([self.tab] if zoomed else self.panes) if compact else list(self.tabs), self.tab),
            line((reading, WARN), (uncounted, MUTED)),
        )

    def _tab_strip(self, names: Sequence[str], active: str, *, counts: bool = True) -> Text:
        labels = []
        for name in names:
            tab = self.tabs.get(name)
            count = (
                f" ({tab.count:,})"
                if counts and isinstance(tab, Rows) and tab is not self.book and tab.count
                else ""
            )
            style = (
                f"bold underline {OUT}"
                if name == active and len(names) > 1
                else "bold"
                if name == active
                else MUTED
            )
            label = line((f"{self.panes.index(name) + 1} ", MUTED), (name.capitalize() + count, style))
            label.stylize(Style(meta={"pane": name}))
            labels.append(label)
        roomy = sum(label.cell_len + 2 for label in labels) < self.size.width - 4
        return Text("  " if roomy else " ").join(labels)

    def on_click(self, event: events.Click) -> None:
        if name := event.style.meta.get("pane"):
            self.open_pane(name)

    def show_tab(self, name: str) -> None:
        self.tab = name
        for each, widget in self.tabs.items():
            widget.display = each == name

    def open_pane(self, name: str) -> None:
        self.remove_class("-swapped")
        if name in self.tabs:
            self._tab_chosen = True
            self.show_tab(name)
        if name != "messages":
            self.set_class(name == "detail", "-detail")
            if self.screen.has_class("-compact"):
                self.screen.add_class("-zoomed")
        target = self.tabs.get(name) or (self.detail.fields if name == "detail" else self.messages)
        self.call_after_refresh(target.focus)
        self.call_after_refresh(self.catch_up)

    def show_event(self, number: int, differences: Sequence[Difference] = ()) -> None:
        """Put the cursor on an event, with its fields checked against what was expected."""
        if differences:
            self.checks[number] = {difference.field: difference for difference in differences}
        self._reading = next((log for log in self.logs if log.point_at_event(number)), self.messages)
        self.catch_up()

    def show_only(self, numbers: Sequence[int], what: str) -> None:
        self.messages.among, self._only, self._reading = numbers, what, self.messages
        self.messages.restart()
        self.catch_up()

    def toggle_heartbeats(self) -> None:
        for log in self.logs:
            log.heartbeats = not log.heartbeats
            log.restart()
        self.catch_up()

    def start_filter(self) -> None:
        self._filter.display = True
        self._filter.focus()

    def follow(self) -> None:
        """Go back to the newest messages. A typed filter stays."""
        self._reading = self.messages
        if self.has_class("-swapped"):
            self.remove_class("-swapped")
        if self._only:
            self.messages.among, self._only = None, ""
            self.messages.restart()
        for rows in (*self.logs, *self.blotters):
            if not rows.following:
                rows.follow()

    def clear(self) -> bool:
        """Drop the filter and the chosen row. False if there was neither."""
        narrowed = bool(self._filter.display or self._only)
        if self._filter.has_focus:
            self.messages.focus()
        self._filter.value, self._filter.display = "", False
        self.follow()
        self.catch_up()
        return narrowed

    @on(Input.Changed, "#filter")
    def _filter_changed(self, changed: Input.Changed) -> None:
        for log in self.logs:
            log.filter = changed.value.strip()
            log.restart()
        self.catch_up()

    @on(Input.Submitted, "#filter")
    def _filter_done(self) -> None:
        self.messages.focus()
        self._filter.display = bool(self.messages.filter)

    def on_rows_chosen(self, chosen: Rows.Chosen) -> None:
        chosen.stop()
        if isinstance(chosen.rows, MessageLog):
            self._reading = chosen.rows
            self.catch_up()
            if chosen.clicks > 1:
                self.open_pane("detail")
        elif isinstance(chosen.rows, FaultRows):
            number, _, finding = chosen.rows.faults[chosen.index]
            self.show_only(sorted({*finding.events, number}), "this fault")
            self.show_event(finding.events[-1] if finding.events else number)
        elif isinstance(chosen.rows, BlotterRows) and (row := self.chosen_row):
            self._tab_chosen = True
            self._held = row
            self.show_only(row.events, row_id(row) or "this row")
