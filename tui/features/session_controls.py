"""The free desk's session controls, as far as each protocol has them."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from tui.actions import Action
from tui.features import sessions
from tui.features.exploring import fill_in
from tui.features.sessions import which_gateway
from tui.look import MUTED, OUT, fitted, line

if TYPE_CHECKING:
    from protocols.link import Link
    from tui.screens.free import FreeDesk

ORDER = 16


def _test_message(link: "Link") -> str:
    spec = link.dialect.dictionary.with_role("test_request", "firm")
    return spec.name if spec else ""


def _resend_message(link: "Link") -> str:
    messages = link.dialect.dictionary.messages.values()
    return next((spec.name for spec in messages if spec.asks_again), "")


def _connected(link: "Link") -> bool:
    return link.state != "down"


def _with(has: Callable[["Link"], object], screen: "FreeDesk") -> list[str]:
    """The gateways that have it. Where some of those are logged on, only they."""
    links = [link for link in screen.desk.links.values() if has(link)]
    return [link.name for link in [each for each in links if each.up] or links]


async def _gateway(screen: "FreeDesk", title: str, names: list[str]) -> str | None:
    """One that would have to log on first is not taken without asking."""
    return await which_gateway(screen, title, names, always=not screen.desk.links[names[0]].up)


async def _test_request(screen: "FreeDesk") -> None:
    from checklists.exploring.sending import send
    from checklists.exploring.starters import Starter, Starters

    if gateway := await _gateway(screen, "Test request", _with(_test_message, screen)):
        starter = Starter(gateway, _test_message(screen.desk.links[gateway]))
        screen.traffic.follow()
        await send(screen.desk, Starters(screen.desk).form(starter))


async def _resend_request(screen: "FreeDesk") -> None:
    from checklists.exploring.starters import Starter, Starters

    # Where a venue has a gateway for recovery, the checklist's template names it.
    desk = screen.desk
    sends = (send for send in desk.checklist.templates.values() if send.gateway in desk.links)
    named = {send.gateway for send in sends if send.message == _resend_message(desk.links[send.gateway])}
    if gateway := await which_gateway(
        screen, "Resend request", sorted(named) or _with(_resend_message, screen)
    ):
        link = desk.links[gateway]
        form = Starters(desk).form(Starter(gateway, _resend_message(link)))
        if "BeginSeqNo" in link.dialect.dictionary.fields:
            _, next_in = link.session.sequence() or (1, 1)
            form.fields = {"BeginSeqNo": str(max(1, next_in - 1)), "EndSeqNo": "0"}
        await fill_in(screen, form)


async def _drop(screen: "FreeDesk") -> None:
    names = [name for name, link in screen.desk.links.items() if _connected(link)]
    if gateway := await which_gateway(screen, "Drop the line", names):
        screen.traffic.follow()
        screen.desk.links[gateway].drop()


async def _menu(screen: "FreeDesk") -> None:
    from tui.screens.dialogs import Pick

    offered = [action for action in (*sessions.ACTIONS, *_CONTROLS) if action.available(screen)]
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
