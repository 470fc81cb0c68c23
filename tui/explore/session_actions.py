"""The free desk's session controls, as far as each protocol has them."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from tui.actions import Action
from tui.desk import session_actions
from tui.desk.session_actions import which_gateway
from tui.explore.actions import fill_in
from tui.theme import MUTED, OUT, fitted, line

if TYPE_CHECKING:
    from protocols.net.connection import Connection
    from tui.explore.screen import ExploreScreen

ORDER = 16


def _test_message(connection: "Connection") -> str:
    spec = connection.dialect.dictionary.with_role("test_request", "firm")
    return spec.name if spec else ""


def _resend_message(connection: "Connection") -> str:
    messages = connection.dialect.dictionary.messages.values()
    return next((spec.name for spec in messages if spec.asks_again), "")


def _connected(connection: "Connection") -> bool:
    return connection.state != "down"


def _with(has: Callable[["Connection"], object], screen: "ExploreScreen") -> list[str]:
    """The gateways that have it. Where some of those are logged on, only they."""
    connections = [connection for connection in screen.desk.connections.values() if has(connection)]
    return [connection.name for connection in [each for each in connections if each.up] or connections]


async def _gateway(screen: "ExploreScreen", title: str, names: list[str]) -> str | None:
    """One that would have to log on first is not taken without asking."""
    return await which_gateway(screen, title, names, always=not screen.desk.connections[names[0]].up)


async def _test_request(screen: "ExploreScreen") -> None:
    from checklists.composer.manual_send import send
    from checklists.composer.prefill import Prefill, Starters

    if gateway := await _gateway(screen, "Test request", _with(_test_message, screen)):
        starter = Prefill(gateway, _test_message(screen.desk.connections[gateway]))
        screen.traffic.follow()
        await send(screen.desk, Starters(screen.desk).form(starter))


async def _resend_request(screen: "ExploreScreen") -> None:
    from checklists.composer.prefill import Prefill, Starters

    # Where a venue has a gateway for recovery, the checklist's template names it.
    desk = screen.desk
    sends = (send for send in desk.checklist.templates.values() if send.gateway in desk.connections)
    named = {
        send.gateway for send in sends if send.message == _resend_message(desk.connections[send.gateway])
    }
    if gateway := await which_gateway(
        screen, "Resend request", sorted(named) or _with(_resend_message, screen)
    ):
        connection = desk.connections[gateway]
        form = Starters(desk).form(Prefill(gateway, _resend_message(connection)))
        if "BeginSeqNo" in connection.dialect.dictionary.fields:
            _, next_in = connection.session.sequence() or (1, 1)
            form.fields = {"BeginSeqNo": str(max(1, next_in - 1)), "EndSeqNo": "0"}
        await fill_in(screen, form)


async def _drop(screen: "ExploreScreen") -> None:
    names = [name for name, connection in screen.desk.connections.items() if _connected(connection)]
    if gateway := await which_gateway(screen, "Drop the line", names):
        screen.traffic.follow()
        screen.desk.connections[gateway].drop()


async def _menu(screen: "ExploreScreen") -> None:
    from tui.dialogs.prompts import Pick

    offered = [action for action in (*session_actions.ACTIONS, *_CONTROLS) if action.available(screen)]
    rows = [
        line(
            (f"{action.shown_key:2}", f"bold {OUT}"), (fitted(action.title, 17), "bold"), (action.help, MUTED)
        )
        for action in offered
    ]
    if (
        place := await screen.ask(Pick("Session", rows, keys=[action.key for action in offered]))
    ) is not None:
        screen.perform(offered[place])


_control = partial(Action, place="free", group="Exploring")
_CONTROLS = [
    _control(
        "Test request",
        _test_request,
        help="Ask the venue for a heartbeat.",
        available=partial(_with, _test_message),
    ),
    _control(
        "Resend request",
        _resend_request,
        help="Ask for earlier messages again.",
        available=partial(_with, _resend_message),
    ),
    _control(
        "Drop the line", _drop, help="Close the socket with no logout.", available=partial(_with, _connected)
    ),
]
ACTIONS = [
    _control("Session", _menu, "s", "Log on or out, test, resend, set numbers or drop the line.", bar="case"),
    *_CONTROLS,
]
