"""A gateway's session by hand: logging on and out, sequence numbers, and the password."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from protocols.errors import LineError
from tui.actions import Action
from tui.theme import GOOD, MUTED, fitted, line

if TYPE_CHECKING:
    from checklists.runner.sessions.manager import Gateways
    from tui.desk.screen import DeskScreen

ORDER = 31


def _gateways(screen: "DeskScreen") -> "Gateways":
    assert screen.desk
    return screen.desk.gateways


def _numbered(screen: "DeskScreen") -> list[str]:
    return (
        [name for name, connection in screen.desk.connections.items() if connection.session.sequence()]
        if screen.desk
        else []
    )


async def which_gateway(
    screen: "DeskScreen", title: str, names: Sequence[str], *, always: bool = False
) -> str | None:
    from tui.dialogs.prompts import Pick

    gateways = _gateways(screen)
    rows = [
        line(
            (fitted(name, 14), "bold"),
            ("● logged on   ", GOOD) if gateways.connection(name).up else ("○ logged off  ", MUTED),
            (gateways.numbers(name), MUTED),
        )
        for name in names
    ]
    chosen = await screen.ask(Pick(title, rows)) if always or len(names) > 1 else 0
    return None if chosen is None else names[chosen]


async def _log_on_or_out(screen: "DeskScreen") -> None:
    gateways = _gateways(screen)
    if name := await which_gateway(screen, "Log on or out", list(gateways.connections), always=True):
        connection = gateways.connection(name)
        if connection.up:
            connection.logout()
            return
        await gateways.logon(name)
        await connection.settled()
        if not connection.was_up:
            raise LineError(f"{connection.last_reason} {gateways.advice.get(name, '')}".strip())


async def _sequence(screen: "DeskScreen") -> None:
    from tui.desk.seqnum_dialog import SequenceDialog
    from tui.dialogs.prompts import Confirm

    gateways = _gateways(screen)
    name = await which_gateway(screen, "Sequence numbers", _numbered(screen))
    if name is None or (answer := await screen.ask(SequenceDialog(gateways, name))) is None:
        return
    if answer == "reset":
        how = "The logon that follows asks the venue to do the same."
        how = how if gateways.resets_at_logon(name) else "The staff must do the same on their side."
        question = (
            f"Log out of {name} and count from 1? {how} Messages missed so far cannot be asked for again."
        )
        if not await screen.ask(Confirm("Reset the numbers", question, "Reset", key="y")):
            return
        await gateways.reset_sequence(name)
    screen.tell(f"{name}: {gateways.numbers(name)}.")


async def _password(screen: "DeskScreen") -> None:
    from tui.dialogs.prompts import Ask

    passwords = _gateways(screen).passwords
    if name := await which_gateway(screen, "Password", passwords.owners()):
        prompt = f"The password that the venue now holds for {name}. Nothing is sent."
        if typed := await screen.ask(Ask("Password", prompt, "Keep", secret=True)):
            kept, words = await passwords.replace(name, typed)
            screen.tell(words if kept else f"It is used until this run is closed. {words}")


_day = partial(Action, group="The day", place="desk free")
ACTIONS = [
    _day(
        "Log on or out",
        _log_on_or_out,
        "L",
        "Log a gateway on or out, apart from any step.",
        available=lambda screen: screen.desk,
    ),
    _day(
        "Sequence numbers", _sequence, "number_sign", "Set or reset a gateway's numbers.", available=_numbered
    ),
    _day(
        "Password",
        _password,
        "P",
        "Give a gateway's password, and keep it in the keyring.",
        available=lambda screen: (
            screen.desk and not screen.desk.staff and screen.desk.gateways.passwords.owners()
        ),
    ),
]
