"""The screen of `host`: one client's checklist, traffic and blotters, with the venue's controls."""

from collections.abc import Sequence
from contextlib import AsyncExitStack
from functools import partial

from rich.text import Text
from textual.widget import Widget

from checklists.api.host import PROFILE, SHEET, Client, Host, HostOptions, open_host
from checklists.cases.model import Checklist
from checklists.cases.scope import some
from checklists.monitor.connection_sheet import connection_sheet
from checklists.profile.model import Profile
from checklists.records import Verdict
from checklists.runner.attempt import Attempt
from protocols.util.text import counted
from tui.actions import Action
from tui.dialogs.finder import Finder
from tui.dialogs.prompts import Confirm
from tui.host.controls import VenueControls
from tui.shell import Opener, ScreenBuilder
from tui.theme import BAD, GOOD, ID, MUTED, OUT, WARN, fitted, line
from tui.watch.screen import WatchScreen
from tui.widgets.bars import Buttons, Chip, Line

_GROUP = "Hosting a client"


def hosting(checklist: Checklist, profiles: Sequence[Profile], options: HostOptions) -> Opener:
    async def opener(stack: AsyncExitStack) -> ScreenBuilder:
        host = await stack.enter_async_context(open_host(checklist, profiles, options))
        return partial(HostScreen, host, host.clients[0])

    return opener


class HostScreen(WatchScreen):
    DEFAULT_CSS = "HostScreen #client, HostScreen #venue { height: 1; }"

    def __init__(self, host: Host, client: Client) -> None:
        super().__init__(client.runner)
        self._host, self.client = host, client
        self._controls = VenueControls(self, client)

    def banners(self) -> list[Widget]:
        return [Line(self._client_line, id="client"), Buttons(self._venue_chips, id="venue")]

    def on_mount(self) -> None:
        self._host.on_notice.append(self._warn)

    def on_unmount(self) -> None:
        self._host.on_notice.remove(self._warn)

    def _warn(self, text: str) -> None:
        if len(self._host.clients) > 1:  # or else it is in the run, and is shown from there
            self.tell(text, problem=True)

    def _client_line(self, width: int) -> Text:
        clients = self._host.clients
        place = f" ({clients.index(self.client) + 1} of {len(clients)})" if len(clients) > 1 else ""
        if held := self._controls.oldest_held():
            return line(" ", (self.client.name, "bold"), (place, MUTED), " ", (held, f"bold {WARN}"))
        address = next(iter(self.runner.addresses.values()))[0]
        return line(
            " ",
            (self.client.name, "bold"),
            (place, MUTED),
            " is logged on at " if self.client.runner.logged_on else " is to connect to ",
            (address, f"bold {ID}"),
            ("  A", f"bold {OUT}"),
            " Connection sheet",
            line(("  C", f"bold {OUT}"), " Clients") if len(clients) > 1 else "",
        )

    def _venue_chips(self) -> list[Chip]:
        return [
            Chip(action.shown_key, action.button, partial(self.perform, action.run))
            for action in self.available_actions()
            if action.group == VenueControls.GROUP and action.button
        ]

    def remarks(self) -> list[str]:
        return [*super().remarks()[:-1], self._doing()]

    def _doing(self) -> str:
        if not self.runner.attended:
            return "running cases"
        return "holding requests" if self._controls.holding else "hosting"

    async def may_leave(self) -> bool:
        if not await super().may_leave():
            return False
        if not (names := [client.name for client in self._host.clients if client.runner.logged_on]):
            return True
        question = f"That disconnects {some(names)}. Numbers and open orders are kept for the next start."
        return bool(await self.ask(Confirm("Stop being the venue?", question, "Stop")))

    def live_state(self) -> object:
        return super().live_state(), self._doing(), self._controls.oldest_held()

    def describe_step(self, attempt: Attempt) -> tuple[str, Text] | None:
        if call := attempt.step.exchange:
            words = f"{call.action}: {phase}" if (phase := call.arguments.get("phase")) else call.action
            return "Venue", line((words.replace("_", " ").capitalize(), f"bold {WARN}"))
        described = super().describe_step(attempt)
        return described and ("Client", described[1])

    def outcome(self) -> Text:
        shown = self.shown
        if self.recorder.failure or shown is None or shown.deadline or shown.judge.wake_at:
            return super().outcome()
        if not shown.number and shown.case in self.client.unattended_cases:
            return line(("This needs nothing of the client's operator.", MUTED))
        if not shown.number:
            return line(("Pick it, then ask the client for each step.", MUTED))
        if shown.needs == "fire":
            return line(("◔ Ask the client to do this now.", WARN))
        if shown.needs == "staff":
            return line(("It is the venue's turn.", WARN))
        if shown.needs == "waiting":
            waited = self.recorder.clock() - shown.judge.progress_at
            return line((f"◔ Waiting, {max(0.0, waited):.0f} s.", WARN))
        return super().outcome()

    def step_actions(self) -> list[Action]:
        runner, host = self.client.runner, partial(Action, group=_GROUP)
        inherited = [
            action for action in super().step_actions() if action.key != "A" and action.run != runner.fire
        ]
        return [
            host(
                "Do the venue's part",
                runner.fire,
                "enter",
                "Do what this step asks of the venue.",
                available=lambda: self._needs == "staff",
                bar="case",
            ),
            *inherited,
            host(
                "Run unattended",
                self._run_unattended,
                "R",
                "Run in turn every open case that needs nothing of the client's operator.",
                available=lambda: runner.attended and self.client.unattended_cases,
                bar="keys",
            ),
            host(
                "Stop running",
                runner.stop_unattended,
                "R",
                "Stop running the cases.",
                available=lambda: not runner.attended,
                bar="keys",
            ),
            host("Connection sheet", self._show_sheet, "A", "The addresses and ids to give the client."),
            host(
                "Clients",
                self._choose_client,
                "C",
                "Every client with its progress. Choose one to go to its run.",
                available=lambda: len(self._host.clients) > 1,
            ),
            *self._controls.actions(),
        ]

    def _run_unattended(self) -> None:
        results = self.recorder.results
        cases = [
            case
            for case in self.client.unattended_cases
            if results.case(case.id).verdict not in (Verdict.PASSED, Verdict.SKIPPED)
        ]
        if not cases:
            self.tell("Every case that can run unattended has passed.")
            return
        self.traffic.follow()
        self.client.runner.start_unattended(cases)
        when = "" if self.client.runner.logged_on else ", once the client has logged on"
        self.tell(f"Running {counted(len(cases), 'case')}{when}.")

    async def _show_sheet(self) -> None:
        sheet = connection_sheet(self._host.checklist, self.runner.profile)
        first = sheet.partition("\n\n")[2].partition("\n\n")[0]
        others = [f"{name} {found[0]}" for name, found in self.runner.addresses.items()][1:]
        files = self.client.files
        text = "\n".join(
            [
                first,
                *([f"Also: {', '.join(others)}"] if others else []),
                f"\nThe whole sheet is {files[SHEET]}",
                *([f"Passwords: see {files[PROFILE]}"] if self._has_password() else []),
            ]
        )
        if await self.ask(Confirm("Connection sheet", text, "Copy the sheet")):
            self.app.copy_to_clipboard(sheet)

    def _has_password(self) -> bool:
        return any(one.password or one.password_env for one in self.runner.profile.gateways.values())

    async def _choose_client(self) -> None:
        clients = self._host.clients
        place = await self.ask(Finder("Clients", [_client_row(client) for client in clients]))
        if isinstance(place, int) and clients[place] is not self.client:
            self.app.switch_screen(HostScreen(self._host, clients[place]))


def _client_row(client: Client) -> Text:
    counts, faults = client.runner.recorder.results.counts(), client.runner.observer.fault_count
    return line(
        (f"{fitted(client.name, 20)} ", "bold"),
        ("logged on   ", GOOD) if client.runner.logged_on else ("logged off  ", MUTED),
        f"{counts[Verdict.PASSED]} of {sum(counts.values())} passed",
        (f", {counts[Verdict.FAILED]} failed" if counts[Verdict.FAILED] else "", BAD),
        (f", {counted(faults, 'fault')}" if faults else "", WARN),
    )
