"""The messages of a run, a readable line for each."""

import time
from bisect import bisect_left
from collections.abc import Collection, Sequence

from rich.text import Text
from textual.cache import LRUCache

from checklists.cases.model import TRADING
from checklists.composer.order_history import row_of
from checklists.journal.recorder import Recorder
from protocols.events import Event
from protocols.net.backpressure import idle
from tui.theme import MUTED, clock_time, line
from tui.widgets.event_text import LABEL_WIDTH, amended_terms, describe
from tui.widgets.rows import Rows
from tui.widgets.search import Search, parse_terms

_WORK_SECONDS = 0.008
_FOR_PADDING, _FOR_MILLISECONDS = 90, 78
"""In a pane narrower than these, each gives its room to the message."""
_EARLIER_MESSAGES = 20


class MessageLog(Rows):
    """Holds only the numbers of its events, and reads those in view from the journal."""

    follows = True

    def __init__(
        self, recorder: Recorder, without_gateways: Collection[str] = (), id: str | None = None
    ) -> None:
        super().__init__(id)
        self._recorder, journal = recorder, recorder.journal
        self.journal, self._without_gateways = journal, without_gateways
        self.filter, self.heartbeats = "", True
        self.among: Sequence[int] | None = None
        self._gateway_width = max(map(len, journal.dialects)) if len(journal.dialects) > 1 else 0
        self._lines: LRUCache[tuple[int, bool, bool], Text] = LRUCache(1000)
        self._searching = False
        self._older_drawn = 0
        self.search = self._new_search()

    def _new_search(self) -> Search:
        terms = parse_terms(self.filter)
        self.empty = "Nothing matches." if terms else "Nothing has crossed the wire yet."
        return Search(
            self.journal,
            lambda event: f"{event.gateway} {describe(event, self.journal).plain}",
            terms,
            heartbeats=self.heartbeats,
            without_gateways=self._without_gateways,
            among=self.among,
        )

    def restart(self) -> None:
        """Call after changing `filter`, `heartbeats` or `among`."""
        self.search, self._older_drawn, self.count = self._new_search(), 0, 0
        self.follow()
        self.catch_up()

    def catch_up(self) -> None:
        if not self._searching and not self._search_a_while():
            self._searching = True
            self.run_worker(self._search_the_rest())
        if len(self.search) != self.count:
            before, self._older_drawn = self._older_drawn, len(self.search.older)
            self.set_count(len(self.search), inserted_above=self._older_drawn - before)

    def _search_a_while(self) -> bool:
        until = time.perf_counter() + _WORK_SECONDS
        while not self.search.done and time.perf_counter() < until:
            self.search.advance()
        return self.search.done

    async def _search_the_rest(self) -> None:
        while not self._search_a_while():
            await idle()
        self._searching = False

    def number(self, index: int) -> int:
        # The search may have found older rows since the list was last drawn.
        return self.search[index + len(self.search.older) - self._older_drawn]

    @property
    def event(self) -> Event | None:
        """The event under the cursor, or else the newest message."""
        if self.cursor >= 0:
            return self.journal.event(self.number(self.cursor))
        newest = (self.journal.event(self.number(index)) for index in range(self.count)[:-20:-1])
        return next((event for event in newest if event.message), None)

    def point_at_event(self, number: int) -> bool:
        self.catch_up()
        index = bisect_left(range(self.count), number, key=self.number)
        found = index < self.count and self.number(index) == number
        if found:
            self.point_at(index)
        return found

    def action_last(self) -> None:
        self.follow()

    def row(self, index: int, width: int) -> Text:
        key = self.number(index), width < _FOR_PADDING, width < _FOR_MILLISECONDS
        if key not in self._lines:
            self._lines[key] = self._line(self.journal.event(key[0]), narrow=key[1], seconds=key[2])
        return self._lines[key]

    def _line(self, event: Event, *, narrow: bool, seconds: bool) -> Text:
        time, gateway = clock_time(event.time), f"{event.gateway:<{self._gateway_width}} "
        if not self._gateway_width or (narrow and event.gateway in (TRADING, "")):
            gateway = ""
        elif narrow:
            gateway = f"{event.gateway} "
        words = describe(event, self.journal, 0 if narrow else LABEL_WIDTH, self._amended(event))
        return line((f"{time[:8] if seconds else time} {gateway}", MUTED), words)

    def _amended(self, event: Event) -> str:
        journal = self.journal
        if (
            event.message is None
            or journal.dialects[event.gateway].dictionary.roles.of(event.message) != "amend"
        ):
            return ""
        row = row_of(self._recorder.blotter, event)
        numbers = [number for number in row.events if number < event.number] if row else []
        earlier = (journal.event(number) for number in [*numbers[:1], *numbers[1:][-_EARLIER_MESSAGES:]])
        messages = [each.message for each in earlier if each.message and each.gateway == event.gateway]
        return amended_terms(journal.dialects[event.gateway], event.message, messages)

    @property
    def caption(self) -> str:
        """Whatever keeps this from being the live, whole log."""
        below = 0 if self.following else self.count - self.top - self.page
        words = [
            not self.heartbeats and "heartbeats hidden",
            self._searching and f"searching {self.search.share_read:.0%}",
            self.filter and f"{self.count:,} found",
            not self.following and (f"paused, {below:,} below" if below > 0 else "paused") + ": Esc follows",
        ]
        return " · ".join(word for word in words if word)
