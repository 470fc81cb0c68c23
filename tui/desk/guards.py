"""The guards at a real venue: a test environment only, no orders left by accident, and no lost evidence."""

from functools import partial
from typing import TYPE_CHECKING

from tui.actions import Action
from tui.theme import line

if TYPE_CHECKING:
    from checklists.runner.desk import Desk
    from tui.screen import ActionScreen

_STORAGE_SECONDS = 0.25


def _desk(screen: "ActionScreen") -> "Desk | None":
    return getattr(screen, "desk", None)


async def ask_password(screen: "ActionScreen", question: str) -> str | None:
    from tui.dialogs.prompts import Ask

    return await screen.ask(Ask("Password", question, secret=True))


def opened(screen: "ActionScreen") -> None:
    if (desk := _desk(screen)) is None:
        return
    desk.gateways.passwords.prompt = partial(ask_password, screen)
    if not desk.profile.rehearsal:
        for bar in screen.query("#status"):
            bar.styles.background = "red 20%"
        _tell_gaps(screen, desk)
    told = ""

    def watch_storage() -> None:
        nonlocal told
        failure, desk.gateways.storage_failure = desk.recorder.failure or desk.gateways.storage_failure, ""
        if failure and not told:
            screen.perform(Action("", partial(_tell_storage, failure=failure)))
        told = failure

    screen.set_interval(_STORAGE_SECONDS, watch_storage)


def _tell_gaps(screen: "ActionScreen", desk: "Desk") -> None:
    from checklists.preflight.case_selection import cases_of_run, some
    from checklists.preflight.readiness import gap_words, gaps

    standing = desk.recorder.standing
    to_do = [case for case in cases_of_run(desk) if standing.case(case.id).verdict == "not-run"]
    if missing := gaps(desk.checklist, desk.profile, to_do):
        stopped = list(dict.fromkeys(case for cases in missing.values() for case in cases))
        screen.tell(
            f"In the profile, {some(list(map(gap_words, missing)), 2)}. That stops {some(stopped)}.",
            problem=True,
        )


async def _tell_storage(screen: "ActionScreen", failure: str) -> None:
    from tui.dialogs.prompts import Confirm

    advice = "What was recorded before is safe. Free some space, then try the case again."
    await screen.ask(Confirm("Sending has stopped", f"{failure}\n\n{advice}", "I have read it", key="y"))


async def may_fire(screen: "ActionScreen") -> bool:
    from tui.dialogs.prompts import Confirm

    desk = _desk(screen)
    if desk and not desk.gateways.test_environment:
        places = (
            f"  {name}: {', '.join(connection.settings.addresses)}\n"
            for name, connection in desk.connections.items()
        )
        question = f"Orders will go to\n{''.join(places)}Is that a test environment, and no live market?"
        if await screen.ask(Confirm("A real venue", question, "It is a test environment", key="y")):
            desk.recorder.add("notice", text="The tester confirmed that this is a test environment.")
            desk.gateways.test_environment = True
    return desk is None or desk.gateways.test_environment


async def may_leave(screen: "ActionScreen") -> bool:
    from tui.dialogs.prompts import Pick

    desk = _desk(screen)
    if desk is None or (desk.staff and not desk.profile.path):  # the built-in simulator ends with the run
        return True
    await desk.recorder.caught_up()
    if not (rows := desk.recorder.blotter.live_rows()):
        return True
    if screen.app.screen.id == "leaving":
        return False
    prompt = f"Open at the venue: {len(rows)}. They can trade after you have gone."
    question = Pick(
        "Orders are still open", [line("Cancel them, then leave"), line("Leave them open")], prompt
    )
    question.id = "leaving"
    chosen = await screen.ask(question)
    if chosen == 0 and (left := await desk.cancel_all()):
        screen.tell(
            f"{len(left)} could not be cancelled. Log on and try again, or ask the staff.", problem=True
        )
        return False
    return chosen is not None
