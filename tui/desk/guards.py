"""The guards at a real venue: a test environment only, no orders left by accident, and no lost evidence."""

from functools import partial

from checklists.cases.scope import some
from checklists.preflight.case_selection import cases_of_run
from checklists.preflight.readiness import gap_words, gaps
from checklists.runner.desk import Desk
from protocols.events import NOTICE
from tui.dialogs.forms import ask_password
from tui.dialogs.prompts import Confirm, Pick
from tui.screen import ActionScreen
from tui.theme import line

_STORAGE_SECONDS = 0.25


class Guards:
    def __init__(self, screen: ActionScreen, desk: Desk) -> None:
        self._screen, self._desk = screen, desk
        self._storage_failure = ""
        self._asking_to_leave = False

    def install(self) -> None:
        """Call once the screen is mounted."""
        screen, desk = self._screen, self._desk
        desk.gateways.passwords.prompt = partial(ask_password, screen)
        if not desk.profile.rehearsal:
            for bar in screen.query("#status"):
                bar.styles.background = "red 20%"
            screen.perform(self._tell_gaps)
        screen.set_interval(_STORAGE_SECONDS, self._check_storage)

    def _tell_gaps(self) -> None:
        desk = self._desk
        to_do = [
            case for case in cases_of_run(desk) if desk.recorder.results.case(case.id).verdict == "not-run"
        ]
        if missing := gaps(desk.checklist, desk.profile, to_do):
            stopped = list(dict.fromkeys(case for cases in missing.values() for case in cases))
            self._screen.tell(
                f"In the profile, {some(list(map(gap_words, missing)), 2)}. That stops {some(stopped)}.",
                problem=True,
            )

    def _check_storage(self) -> None:
        desk = self._desk
        failure, desk.gateways.storage_failure = desk.recorder.failure or desk.gateways.storage_failure, ""
        if failure and not self._storage_failure:
            advice = "What was recorded before is safe. Free some space, then try the case again."
            notice = Confirm("Sending has stopped", f"{failure}\n\n{advice}", "I have read it", key="y")
            self._screen.perform(partial(self._screen.ask, notice))
        self._storage_failure = failure

    async def may_send(self) -> bool:
        desk = self._desk
        if not desk.gateways.test_environment:
            places = (
                f"  {name}: {', '.join(connection.settings.addresses)}\n"
                for name, connection in desk.connections.items()
            )
            question = f"Orders will go to\n{''.join(places)}Is that a test environment, and no live market?"
            if await self._screen.ask(Confirm("A real venue", question, "It is a test environment", key="y")):
                desk.recorder.add(NOTICE, text="The tester confirmed that this is a test environment.")
                desk.gateways.test_environment = True
        return desk.gateways.test_environment

    async def may_leave(self) -> bool:
        if self._desk.staff and not self._desk.profile.path:  # the built-in simulator ends with the run
            return True
        if self._asking_to_leave:
            return False
        self._asking_to_leave = True
        try:
            return await self._ask_to_leave()
        finally:
            self._asking_to_leave = False

    async def _ask_to_leave(self) -> bool:
        desk = self._desk
        await desk.recorder.caught_up()
        logged_on = [name for name, connection in desk.connections.items() if connection.up]
        logout = f"Leaving logs out of {', '.join(logged_on)}." if logged_on else ""
        if not (rows := [row for row in desk.recorder.blotter.live_rows() if row.ours]):
            if desk.profile.rehearsal or not logged_on:
                return True
            question = f"{logout} The staff may want the session kept up until the end."
            return bool(await self._screen.ask(Confirm("Log out and leave?", question, "Log out")))
        prompt = f"Open at the venue: {len(rows)}. They can trade after you have gone. {logout}"
        options = [line("Cancel them, then leave"), line("Leave them open")]
        chosen = await self._screen.ask(Pick("Orders are still open", options, prompt))
        if chosen == 0 and (left := await desk.cancel_all()):
            self._screen.tell(
                f"{len(left)} could not be cancelled. Log on and try again, or ask the staff.", problem=True
            )
            return False
        return chosen is not None
