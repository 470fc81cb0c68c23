"""The desk while the firm's own application does the sending."""

from collections.abc import Callable
from contextlib import AsyncExitStack
from functools import partial

from rich.text import Text
from textual.widget import Widget

from checklists.api.watch import WatchOptions, address_lines, open_watch
from checklists.cases.model import Checklist
from checklists.judge.field_match import describe
from checklists.monitor.runner import MonitorRunner
from checklists.profile.model import Profile
from checklists.records import Verdict, VerdictEvent
from checklists.runner.attempt import Attempt
from protocols.errors import BadInputError
from protocols.events import Event
from tui.actions import Action
from tui.desk.checklist_screen import ChecklistScreen
from tui.dialogs.prompts import Confirm
from tui.shell import Opener, ScreenBuilder
from tui.theme import ID, MUTED, OUT, WARN, line
from tui.widgets.bars import Line

_SESSION_WORDS = {
    "connect": "connects to",
    "logon": "logs on to",
    "logout": "logs out of",
    "drop": "drops, without a logout, its line to",
}


def watching(checklist: Checklist, profile: Profile | None, options: WatchOptions) -> Opener:
    async def opener(stack: AsyncExitStack) -> ScreenBuilder:
        return partial(WatchScreen, await stack.enter_async_context(open_watch(checklist, profile, options)))

    return opener


class WatchScreen(ChecklistScreen):
    DEFAULT_CSS = "WatchScreen #addresses { height: 1; }"

    runner: MonitorRunner

    def __init__(self, runner: MonitorRunner) -> None:
        super().__init__(runner.recorder, runner)

    def banners(self) -> list[Widget]:
        return [Line(self._addresses, id="addresses")]

    def take_events(self, events: list[Event]) -> None:
        super().take_events(events)
        results = [event.result for event in events if isinstance(event, VerdictEvent)]
        if passed := [result.case for result in results if result.span and result.verdict is Verdict.PASSED]:
            self.tell(f"Recognised {', '.join(passed)}.")

    def _addresses(self, width: int) -> Text:
        """As many gateways as fit, and the key that shows the rest."""
        entries = [
            line((f"{name} ", MUTED), (found[0], f"bold {ID}"))
            for name, found in self.runner.addresses.items()
        ]
        while True:
            text = line(
                " Point the application at ", Text("  ").join(entries), ("  A", f"bold {OUT}"), " All"
            )
            if text.cell_len <= width or len(entries) == 1:
                return text
            entries.pop()

    def sequence(self, gateway: str) -> tuple[int, int] | None:
        numbers = self.runner.numbers.get(gateway)
        return (numbers[0], numbers[1]) if numbers else None

    def remarks(self) -> list[str]:
        return ["watching"]

    def describe_step(self, attempt: Attempt) -> tuple[str, Text] | None:
        step, namespace = attempt.step, attempt.judge.namespace
        action = step.send or step.session
        if action is None:
            return super().describe_step(attempt)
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

    def outcome(self) -> Text:
        shown = self.shown
        if self.recorder.failure or shown is None or shown.deadline:
            return super().outcome()
        if not shown.number:
            if self.runner.needs_picking(shown.case):
                return line(("Only counts if you pick it first.", WARN))
            return line(("Pick it, or just trade and see it recognised.", MUTED))
        if shown.needs == "fire":
            return line(("◔ Waiting for your application.", WARN))
        return super().outcome()

    def step_actions(self) -> list[Action]:
        runner, watch = self.runner, partial(Action, group="Watching your application", bar="case")

        def when(*needs: str) -> Callable[[], bool]:
            return lambda: self._needs in needs

        return [
            watch(
                "Pick this case",
                self._pick,
                "enter",
                "Judge what comes next as this case.",
                available=when("pick"),
            ),
            watch(
                "The staff's step",
                runner.fire,
                "enter",
                "Play the staff, or say that they have acted.",
                available=when("staff"),
                label=lambda: "Play the staff" if runner.staff else "They have done it",
            ),
            watch("Yes", partial(runner.confirm, True), "enter", "Answer yes.", available=when("confirm")),
            watch("No", partial(runner.confirm, False), "x", "Answer no.", available=when("confirm")),
            watch(
                "Give up",
                runner.give_up,
                "x",
                "Fail the step on what has come so far.",
                available=when("fire", "staff", "waiting"),
            ),
            watch(
                "Put down",
                runner.abandon,
                "u",
                "Leave the case without a verdict.",
                available=when("fire", "staff", "confirm", "waiting"),
            ),
            watch(
                "Pick again",
                self._pick,
                "t",
                "Start the case afresh. Every attempt is kept.",
                available=lambda: self.case and self.shown is None,
            ),
            watch(
                "Addresses", self._show_addresses, "A", "Where the application finds each gateway.", bar=""
            ),
            *super().step_actions(),
        ]

    @property
    def _needs(self) -> str:
        """What the chosen case needs: `pick`, one of an attempt's needs, or nothing."""
        if self.shown is None or self.zoomed:
            return ""
        return self.shown.needs if self.shown.number else "pick"

    async def _pick(self) -> None:
        if self.case:
            self.traffic.follow()
            await self.runner.begin(self.case.info.id)

    async def _show_addresses(self) -> None:
        text = "\n".join(address_lines(self.runner))
        if await self.ask(Confirm("Point the application at", text, "Copy")):
            self.app.copy_to_clipboard(text)
