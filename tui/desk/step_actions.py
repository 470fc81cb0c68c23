"""Walking a checklist: Enter, and the other ways to fire, repeat or stop a step."""

from collections.abc import Awaitable, Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

from tui.actions import Action
from tui.desk.evidence_actions import save_report

if TYPE_CHECKING:
    from checklists.runner.desk import Desk
    from tui.desk.screen import DeskScreen

ORDER = 10
_SESSION_WORDS = {
    "connect": "Connect",
    "logon": "Log on",
    "logout": "Log out",
    "drop": "Drop the line",
    "set_sequence": "Set the number",
}


def _desk(screen: "DeskScreen") -> "Desk":
    assert screen.desk
    return screen.desk


def _needs(screen: "DeskScreen") -> str:
    """What the chosen case needs from the tester now: one of an attempt's needs, `start`, or nothing."""
    desk, shown = screen.desk, screen.shown
    if desk is None or shown is None:
        return ""
    if desk.busy:
        return "waiting"
    at_once = shown.needs == "fire" or (shown.needs == "staff" and desk.staff)
    return shown.needs if shown.number or at_once else "start"


def next_move(screen: "DeskScreen") -> tuple[str, Callable[[], object]] | None:
    """What Enter does now, and its name."""
    needs, shown = _needs(screen), screen.shown
    if shown is None:
        if screen.attempt:
            return f"Back to {screen.attempt.case.id}", partial(screen.go_to, screen.attempt.case.id)
        if screen.guide and (following := screen.next_case()):
            return "Next case", partial(_go_on, screen, following)
        return "Save the report", partial(save_report, screen)
    if needs == "confirm":
        return "Yes", partial(_desk(screen).confirm, True)
    if needs == "staff":
        return "Play the staff" if _desk(screen).staff else "They have done it", partial(fire, screen)
    if needs == "fire":
        session = shown.step.session
        name = _SESSION_WORDS[session.action] if session else "Send" if shown.step.send else "Go"
        return name, partial(fire, screen)
    return ("Start", partial(_begun, screen)) if needs == "start" else None


def _go_on(screen: "DeskScreen", case_id: str) -> None:
    screen.traffic.follow()
    screen.go_to(case_id)


def _enter(screen: "DeskScreen") -> object:
    if screen.has_class("-zoomed"):
        # Nothing is sent while the step is out of sight.
        screen.unzoom()
        return None
    screen.redraw()
    return move[1]() if (move := next_move(screen)) else None


async def _begun(screen: "DeskScreen", *, afresh: bool = False) -> bool:
    """Make sure that the chosen case is the one under way."""
    from tui.dialogs.prompts import Confirm

    case, other = screen.case, screen.attempt
    if case is None:
        return False
    if other and other.case.id != case.info.id:
        question = f"{other.case.id} is under way. Leave it unfinished and start {case.info.id}?"
        if not await screen.ask(Confirm("Leave the case?", question, "Leave it")):
            return False
    if not await screen.allowed("may_fire"):
        return False
    screen.traffic.follow()
    if afresh or other is None or other.case.id != case.info.id:
        await _desk(screen).begin(case.info.id)
    return True


async def fire(screen: "DeskScreen", changes: Mapping[str, Any] | None = None) -> None:
    """Fire the step that the tester is looking at, and no other that may have come up meanwhile."""
    seen = screen.shown and screen.shown.step
    if await _begun(screen) and screen.attempt and screen.attempt.step == seen:
        await _desk(screen).fire(changes)


async def _edit(screen: "DeskScreen") -> None:
    from protocols.message import Message
    from tui.desk.field_editor import FieldEditor

    desk, attempt = _desk(screen), screen.shown
    if attempt is None or (draft := desk.draft(attempt=attempt)) is None:
        return

    def preview(changes: dict[str, Any]) -> Message:
        return desk.gateways.preview(draft.gateway, draft.message, {**draft.fields, **changes})

    step, dictionary = attempt.step, desk.connections[draft.gateway].dialect.dictionary
    editor = FieldEditor(dictionary, draft.message, draft.fields, preview, draft.defining)
    changes = await screen.ask(editor)
    if changes is not None and screen.shown and screen.shown.step == step:
        await fire(screen, changes)


async def _run_rest(screen: "DeskScreen") -> None:
    if await _begun(screen, afresh=screen.shown is None):
        await _desk(screen).run_rest()


async def _run_all(screen: "DeskScreen") -> None:
    while case_id := screen.shown.case.id if screen.shown else screen.next_case():
        screen.go_to(case_id)
        await _run_rest(screen)
        screen.redraw()
        if screen.recorder.standing.case(case_id).verdict != "passed":
            return


def _stoppable(run: Callable[["DeskScreen"], Awaitable[None]]) -> Callable[["DeskScreen"], None]:
    return lambda screen: screen.perform(Action("", run), group="running")


def _running(screen: "DeskScreen") -> bool:
    return any(worker.group == "running" and not worker.is_finished for worker in screen.app.workers)


def _can_begin(screen: "DeskScreen") -> bool:
    desk, case = screen.desk, screen.case
    known = desk and case and any(each.id == case.info.id for each in desk.checklist.cases)
    return bool(known and desk and not desk.busy and not _running(screen))


def _arm(screen: "DeskScreen") -> None:
    desk = _desk(screen)
    desk.armed = not desk.armed
    screen.recorder.add("notice", text=f"The answer is {'armed' if desk.armed else 'no longer armed'}.")


async def _arm_now(screen: "DeskScreen") -> None:
    if await _begun(screen):
        _arm(screen)


async def _stop_waiting(screen: "DeskScreen") -> None:
    from tui.dialogs.prompts import Confirm

    attempt = screen.attempt
    index = attempt and attempt.index
    question = Confirm(
        "Stop waiting?", "The step fails on what has come so far. You can try again.", "Fail it"
    )
    if await screen.ask(question) and attempt is screen.attempt and attempt and attempt.index == index:
        _desk(screen).give_up()


async def _cancel_all(screen: "DeskScreen") -> None:
    before = len(screen.recorder.blotter.live_rows())
    left = len(await _desk(screen).cancel_all())
    if left:
        screen.tell(
            f"{left} of {before} are still open. Log on and try again, or ask the staff.", problem=True
        )
    else:
        screen.tell(f"Cancelled {before}." if before else "Nothing is open.")


def _enter_label(screen: "DeskScreen") -> str:
    move = next_move(screen)
    return move[0] if move else ""


_step = partial(Action, group="Steps", bar="case")
ACTIONS = [
    _step(
        "Next step",
        _enter,
        "enter",
        "Fire the step, go on to the next case, or at the end save the report.",
        available=lambda screen: screen.has_class("-zoomed") or next_move(screen),
        label=_enter_label,
    ),
    _step(
        "No",
        lambda screen: screen.desk.confirm(False),
        "x",
        "Answer no to a question that only you can judge.",
        available=lambda screen: _needs(screen) == "confirm",
    ),
    _step(
        "Pause",
        lambda screen: screen.app.workers.cancel_group(screen.app, "running"),
        "g",
        "Stop firing steps by themselves.",
        available=_running,
    ),
    _step(
        "Arm",
        _arm_now,
        "a",
        "Have an answer with a time limit sent the moment it is due.",
        available=lambda screen: screen.desk and screen.shown and screen.shown.can_arm,
        label=lambda screen: "Disarm" if screen.desk.armed else "Arm",
    ),
    _step(
        "Edit",
        _edit,
        "e",
        "Change the message's fields, then send it.",
        available=lambda screen: _needs(screen) == "fire" and screen.shown.step.send,
    ),
    _step(
        "Run the rest",
        _stoppable(_run_rest),
        "g",
        "Fire the remaining steps of the case.",
        available=lambda screen: screen.shown and _can_begin(screen),
        label=lambda screen: "Run case",
    ),
    _step(
        "Stop waiting",
        _stop_waiting,
        "x",
        "Fail the step on what has come so far.",
        available=lambda screen: _needs(screen) in ("waiting", "staff") and screen.shown.number,
        label=lambda screen: "Give up",
    ),
    _step(
        "Try again",
        partial(_begun, afresh=True),
        "t",
        "Start the case afresh. Every attempt is kept.",
        available=lambda screen: _can_begin(screen) and (screen.shown is None or screen.shown.number),
        label=lambda screen: "Retry",
    ),
    _step(
        "Run all",
        _stoppable(_run_all),
        "G",
        "In a rehearsal, run the remaining cases until one does not pass.",
        available=lambda screen: _can_begin(screen) and screen.desk.staff,
        bar="",
    ),
    _step(
        "Cancel all",
        _cancel_all,
        "X",
        "Cancel every open order and quote.",
        available=lambda screen: screen.desk,
        bar="",
    ),
]
