"""The messages of a run, a readable line for each."""

import time
from bisect import bisect_left
from collections.abc import Collection, Sequence

from rich.text import Text
from textual.cache import LRUCache

from checklists.journal.store import Journal
from checklists.records import ATTEMPT, CONFIRM, NOTE, OVERRULE, VERDICT
from protocols.events import LINE, Event
from protocols.net.backpressure import idle
from tui.theme import BAD, GOOD, IN, MARKS, MUTED, OUT, WARN, clock_time, line
from tui.widgets.rows import Rows
from tui.widgets.search import Search, parse_terms

_LONGEST_LINE = 400
_WORK_SECONDS = 0.008


def describe(event: Event, journal: Journal) -> Text:
    """What happened, without the time or the gateway."""
    message = event.message
    if message is None:
        return _describe_other(event)
    dialect = journal.dialects[event.gateway]
    dictionary = dialect.dictionary
    arrow, style = ("→", OUT) if event.direction == "out" else ("←", IN)
    wrong = message.problem or (event.direction == "in" and dialect.rules.refusal(message))
    quiet = event.duplicate or dictionary.role(message) in ("heartbeat", "framing")
    style = BAD if wrong else MUTED if quiet else style
    provisional = "*" if dictionary.source_of(message) == "provisional" else ""
    return line(
        (f"{arrow} {dictionary.label(message) + provisional:<13} ", f"bold {style}"),
        ("✗ " if wrong else "", BAD),
        ("duplicate " if event.duplicate else "", WARN),
        (dictionary.summary(message)[:_LONGEST_LINE], MUTED if quiet else ""),
    )


def _describe_other(event: Event) -> Text:
    data = event.data
    case, reason = data.get("case", ""), data.get("reason") or ""
    if event.kind == LINE:
        state = data["state"]
        lost = state == "unreachable" or (state == "closed" and not data.get("orderly"))
        style = BAD if lost else GOOD if state == "up" else MUTED
        return line(
            (f"{'●' if state == 'up' else '○'} {state.capitalize():<13} ", style), reason or data["address"]
        )
    if event.kind == ATTEMPT:
        return line((f"▶ {case} started", "bold"))
    if event.kind in (VERDICT, OVERRULE):
        mark, style = MARKS[data["verdict"]]
        overruled = "overruled: " if event.kind == OVERRULE else ""
        return line(
            (f"{mark} {case} {overruled}{data['verdict'].replace('-', ' ')} ", f"bold {style}"), reason
        )
    if event.kind == CONFIRM:
        return line(("? The tester answered ", MUTED), "yes" if data["yes"] else "no")
    label = "✎ Note" if event.kind == NOTE else "! Notice"
    return line((f"{label:<15} ", WARN), str(data.get("text", ""))[:_LONGEST_LINE])


class MessageLog(Rows):
    """Holds only the numbers of its events, and reads those in view from the journal."""

    follows = True

    def __init__(
        self, journal: Journal, without_gateways: Collection[str] = (), id: str | None = None
    ) -> None:
        super().__init__(id)
        self.journal, self._without_gateways = journal, without_gateways
        self.filter, self.heartbeats = "", True
        self.among: Sequence[int] | None = None
        self._gateway_width = max(map(len, journal.dialects)) if len(journal.dialects) > 1 else 0
        self._lines: LRUCache[int, Text] = LRUCache(1000)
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
        number = self.number(index)
        if number not in self._lines:
            event = self.journal.event(number)
            gateway = f"{event.gateway:<{self._gateway_width}} " if self._gateway_width else ""
            self._lines[number] = line(
                (f"{clock_time(event.time)} {gateway}", MUTED), describe(event, self.journal)
            )
        return self._lines[number]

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
