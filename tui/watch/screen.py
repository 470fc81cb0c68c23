"""The desk while the firm's own application does the sending."""

from contextlib import AsyncExitStack
from typing import TYPE_CHECKING

from rich.text import Text
from textual.app import ComposeResult
from textual.screen import Screen

from checklists.api.watch import WatchOptions, open_watch
from checklists.judge.field_match import describe
from checklists.monitor.runner import MonitorRunner
from checklists.records import VERDICT, Verdict
from checklists.runner.attempt import Attempt
from protocols.errors import BadInputError
from protocols.events import NOTICE, Event
from protocols.util.text import counted
from tui.desk.screen import DeskScreen
from tui.theme import ID, MUTED, OUT, WARN, line
from tui.widgets.bars import Line

if TYPE_CHECKING:
    from checklists.cases.model import Checklist
    from checklists.profile.model import Profile
    from tui.app import Opener

_SESSION_WORDS = {
    "connect": "connects to",
    "logon": "logs on to",
    "logout": "logs out of",
    "drop": "drops, without a logout, its line to",
}


def watching(checklist: "Checklist", profile: "Profile | None", options: WatchOptions) -> "Opener":
    async def opener(stack: AsyncExitStack) -> Screen[None]:
        return WatchScreen(await stack.enter_async_context(open_watch(checklist, profile, options)))

    return opener


class WatchScreen(DeskScreen):
    DEFAULT_CSS = "WatchScreen #addresses { height: 1; }"

    def __init__(self, watch_desk: MonitorRunner) -> None:
        super().__init__(watch_desk.recorder, guide=watch_desk)
        self.watch_desk = watch_desk

    def compose(self) -> ComposeResult:
        widgets = iter(super().compose())
        yield next(widgets)
        yield Line(self._addresses, id="addresses")
        yield from widgets

    def on_mount(self) -> None:
        self.recorder.listeners.append(self._heard)

    def on_unmount(self) -> None:
        self.recorder.listeners.remove(self._heard)

    def _heard(self, events: list[Event]) -> None:
        results = [event.data for event in events if event.kind == VERDICT and event.data.get("span")]
        if passed := [data["case"] for data in results if data["verdict"] == Verdict.PASSED]:
            self.tell(f"Recognised {', '.join(passed)}.")
        for event in events:
            if event.kind == NOTICE and event.data.get("trouble"):
                self.tell(event.data["text"], problem=True)

    def _addresses(self, width: int) -> Text:
        """As many gateways as fit, and the key that shows the rest."""
        entries = [
            line((f"{name} ", MUTED), (found[0], f"bold {ID}"))
            for name, found in self.watch_desk.addresses.items()
        ]
        while True:
            text = line(
                " Point the application at ", Text("  ").join(entries), ("  A", f"bold {OUT}"), " All"
            )
            if text.cell_len <= width or len(entries) == 1:
                return text
            entries.pop()

    def sequence(self, gateway: str) -> tuple[int, int] | None:
        numbers = self.watch_desk.numbers.get(gateway)
        return (numbers[0], numbers[1]) if numbers else None

    def remarks(self) -> list[str]:
        faults = self.watch_desk.observer.faults.counts.total()
        return [*([counted(faults, "fault")] if faults else []), "watching"]

    def _action(self, attempt: Attempt) -> tuple[str, Text] | None:
        step, namespace = attempt.step, attempt.judge.namespace
        action = step.send or step.session
        if action is None:
            return super()._action(attempt)
        wanted = []
        for name, written in action.must.items():
            try:
                wanted.append(f"{name} {describe(namespace.value(written))}")
            except BadInputError:
                wanted.append(name)
        does = (
            f"sends {step.send.message} on"
            if step.send
            else _SESSION_WORDS.get(step.session.action if step.session else "", "")
        )
        return "App", line(
            (f"{does} {action.gateway}", f"bold {OUT}"), f" with {', '.join(wanted)}" if wanted else ""
        )

    def _outcome(self, width: int) -> Text:
        shown = self.shown
        if self.recorder.failure or shown is None or shown.deadline:
            return super()._outcome(width)
        if not shown.number:
            trace = next(one for one in self.watch_desk.observer.recogniser.traces if one.case is shown.case)
            if trace.lacking:
                return line(("Only counts if you pick it first.", WARN))
            return line(("Pick it, or just trade and see it recognised.", MUTED))
        if shown.needs == "fire":
            return line(("◔ Waiting for your application.", WARN))
        return super()._outcome(width)
