"""Watching the firm's application: picking the case in hand, the staff's steps, addresses and faults."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from tui.actions import Action

if TYPE_CHECKING:
    from textual.widget import Widget

    from checklists.journal.recorder import Recorder
    from tui.desk.screen import DeskScreen
    from tui.watch.screen import WatchScreen

ORDER = 5


def panes(recorder: "Recorder") -> dict[str, "Widget"]:
    if recorder.journal.header.mode == "desk":
        return {}
    from tui.widgets.faults import FaultRows

    return {"faults": FaultRows(recorder)}


def _watching(screen: "DeskScreen") -> bool:
    return hasattr(screen, "watch_desk")


def _needs(screen: "WatchScreen") -> str:
    """What the chosen case needs: `pick`, one of an attempt's needs, or nothing."""
    if not _watching(screen) or screen.shown is None or screen.has_class("-zoomed"):
        return ""
    return screen.shown.needs if screen.shown.number else "pick"


async def _pick(screen: "WatchScreen") -> None:
    if screen.case:
        screen.traffic.follow()
        await screen.watch_desk.begin(screen.case.info.id)


async def _addresses(screen: "WatchScreen") -> None:
    from checklists.api.watch import address_lines
    from tui.dialogs.prompts import Confirm

    text = "\n".join(address_lines(screen.watch_desk))
    if await screen.ask(Confirm("Point the application at", text, "Copy")):
        screen.app.copy_to_clipboard(text)


def _when(*needs: str) -> Callable[["WatchScreen"], bool]:
    return lambda screen: _needs(screen) in needs


_IN_HAND = ("fire", "staff", "confirm", "waiting")
_watch = partial(Action, group="Watching your application", bar="case")
ACTIONS = [
    _watch("Pick this case", _pick, "enter", "Judge what comes next as this case.", available=_when("pick")),
    _watch(
        "The staff's step",
        lambda screen: screen.watch_desk.fire(),
        "enter",
        "Play the staff, or say that they have acted.",
        available=_when("staff"),
        label=lambda screen: "Play the staff" if screen.watch_desk.staff else "They have done it",
    ),
    _watch(
        "Yes",
        lambda screen: screen.watch_desk.confirm(True),
        "enter",
        "Answer yes.",
        available=_when("confirm"),
    ),
    _watch(
        "No", lambda screen: screen.watch_desk.confirm(False), "x", "Answer no.", available=_when("confirm")
    ),
    _watch(
        "Give up",
        lambda screen: screen.watch_desk.give_up(),
        "x",
        "Fail the step on what has come so far.",
        available=_when("fire", "staff", "waiting"),
    ),
    _watch(
        "Put down",
        lambda screen: screen.watch_desk.abandon(),
        "u",
        "Leave the case without a verdict.",
        available=_when(*_IN_HAND),
    ),
    _watch(
        "Pick again",
        _pick,
        "t",
        "Start the case afresh. Every attempt is kept.",
        available=lambda screen: _watching(screen) and screen.case and screen.shown is None,
    ),
    _watch(
        "Addresses", _addresses, "A", "Where the application finds each gateway.", available=_watching, bar=""
    ),
]
