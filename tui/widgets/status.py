"""The top of the desk: whether the venue is real, each gateway's state and numbers, and the score."""

from collections.abc import Callable, Mapping

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Vertical

from checklists.journal.recorder import Recorder
from checklists.records import Verdict
from protocols.events import ConnectionEvent, Event
from tui.theme import BAD, GOOD, IN, MARKS, MUTED, WARN, fitted, line
from tui.widgets.bars import Line
from tui.widgets.listening import Listener

_STATE_MARKS = {"up": ("●", GOOD), "down": ("○", MUTED), "lost": ("✗", BAD)}
_ROOM_FOR_NUMBERS = 10


def score(counts: Mapping[Verdict, int], *, words: bool) -> Text:
    verdicts = [each for each in Verdict if counts.get(each) and each is not Verdict.NOT_RUN]
    parts = (
        (
            f"{MARKS[each][0]} {counts[each]} {each}" if words else f"{MARKS[each][0]}{counts[each]}",
            MARKS[each][1],
        )
        for each in verdicts
    )
    return Text("  " if words else " ").join(map(line, parts))


class StatusBar(Vertical):
    """The gateways get a line to themselves where one line cannot hold everything."""

    def __init__(
        self,
        recorder: Recorder,
        sequence: Callable[[str], tuple[int, int] | None],
        remarks: Callable[[], list[str]],
        *,
        live: bool,
    ) -> None:
        """A `live` run may be logged on already, as when its screen is rebuilt."""
        super().__init__(id="status")
        self._listener = Listener(self, recorder, self._on_events)
        self._recorder, self._sequence, self._remarks = recorder, sequence, remarks
        self._header = recorder.journal.header
        self._states: dict[str, str] = dict.fromkeys(self._header.gateways, "down")
        self._live = live
        self._second = Line(self._second_line)

    def compose(self) -> ComposeResult:
        yield Line(self._first_line)
        yield self._second

    def on_mount(self) -> None:
        if self._live:  # not sooner, or a change before the listener starts would be missed
            latest = {event.gateway: event.state for event in self._recorder.journal.of_type(ConnectionEvent)}
            self._states |= {name: "up" for name, state in latest.items() if state == "up"}
        self._listener.start()

    def on_unmount(self) -> None:
        self._listener.stop()

    def _on_events(self, events: list[Event]) -> None:
        for event in events:
            if isinstance(event, ConnectionEvent):
                ended = "down" if event.orderly else "lost"
                self._states[event.gateway] = event.state if event.state in ("up", "connected") else ended

    def _identity(self, *, brief: bool) -> Text:
        header = self._header
        kind = (" REHEARSAL ", IN) if header.rehearsal else (" REAL VENUE ", BAD)
        if header.mode == "graded":
            kind = (" REHEARSAL, FROM A FILE " if header.simulated else " FROM A FILE ", WARN)
        name = header.checklist if brief else header.title
        return line(" ", (name, "bold"), " ", (kind[0], f"bold reverse {kind[1]}"), "  ")

    def _gateways(self, gap: str, longest_name: int = 99) -> Text:
        shown = []
        for name, state in self._states.items():
            numbers = self._sequence(name) if state != "down" or gap != " " else None
            words = "/".join(str(number) for number in numbers or () if number)
            short = fitted(name, longest_name).rstrip() if len(name) > longest_name else name
            shown.append(
                line(
                    _STATE_MARKS.get(state, ("◐", WARN)),
                    (f" {short}", "" if state == "up" else MUTED),
                    (f" {words}" if words else "", MUTED),
                )
            )
        return Text(gap).join(shown)

    def _first_line(self, width: int) -> Text:
        wanted = sum(len(name) + _ROOM_FOR_NUMBERS for name in self._states)
        apart = self._identity(brief=True).cell_len + wanted + 12 > width
        if width and self._second.display != apart:
            self._second.display = apart
        counts, remarks = self._recorder.results.counts(), self._remarks()
        for brief, words, kept in ((0, 1, 9), (1, 1, 9), (1, 0, 9), (1, 0, 2), (1, 0, 1), (1, 0, 0)):
            left = line(self._identity(brief=bool(brief)), "" if apart else self._gateways("  "))
            right = line(
                *((f"  {each}", WARN) for each in remarks[:kept]), "  ", score(counts, words=bool(words)), " "
            )
            if left.cell_len + right.cell_len <= width:
                break
        return line(left, " " * (width - left.cell_len - right.cell_len), right)

    def _second_line(self, width: int) -> Text:
        for gap, longest_name in (("  ", 99), (" ", 99), (" ", 10), (" ", 7), (" ", 4)):
            if (text := self._gateways(gap, longest_name)).cell_len < width or not width:
                break
        return line(" ", text)
