"""Taking the exchange's seat, and what the staff do there."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from tui.actions import Action
from tui.theme import MUTED, fitted, line

if TYPE_CHECKING:
    from simulator.control import ControlClient
    from tui.desk.screen import DeskScreen
    from tui.seat.screen import SeatScreen


ORDER = 26


def _simulated(screen: "DeskScreen") -> bool:
    desk = getattr(screen, "desk", None)
    return bool(desk and desk.profile.simulator)


def _control(screen: "DeskScreen") -> "ControlClient":
    from simulator.control import ControlClient

    assert screen.desk and screen.desk.profile.simulator
    return ControlClient(screen.desk.profile.simulator.control)


def _take_seat(screen: "DeskScreen") -> None:
    from tui.seat.screen import SeatScreen

    if screen.is_active:
        screen.app.push_screen(
            SeatScreen(_control(screen), screen.recorder.journal.header.title, screen.desk)
        )


def _leave_seat(screen: "SeatScreen") -> None:
    if screen.is_active:
        screen.app.pop_screen()


def _hand_over(screen: "DeskScreen") -> None:
    assert screen.desk
    screen.desk.staff = None if screen.desk.staff else _control(screen)
    screen.tell(
        "Enter plays the staff again." if screen.desk.staff else "The staff's steps now wait for a trainer."
    )


async def _fill_in(name: str, screen: "SeatScreen") -> None:
    from tui.seat.action_form import StaffForm

    await screen.ask(StaffForm((await screen.offered())[name], screen.known(), partial(screen.act, name)))


async def _at_once(name: str, argument: str, screen: "SeatScreen") -> None:
    await screen.act(name, {argument: screen.known()[argument]})


async def _for_user(name: str, screen: "SeatScreen") -> None:
    """The gateway's first user goes unnamed, so that a case saved from this suits any profile."""
    rows, user = screen.users.records, screen.users.chosen
    assert user
    first = next(row for row in rows if row["gateway"] == user["gateway"])
    await screen.act(name, {"gateway": user["gateway"], "user": "" if user is first else user["name"]})


async def _any_action(screen: "SeatScreen") -> None:
    from tui.dialogs.prompts import Pick
    from tui.seat.action_form import in_words

    offered = await screen.offered()
    names = sorted(offered)
    rows = [line((fitted(in_words(name), 20), "bold"), (offered[name]["help"], MUTED)) for name in names]
    if (place := await screen.ask(Pick("What the staff can do", rows))) is not None:
        await _fill_in(names[place], screen)


async def _phase(screen: "SeatScreen") -> None:
    from tui.dialogs.prompts import Pick
    from tui.seat.action_form import in_words

    instrument, action = screen.known()["instrument"], (await screen.offered())["phase"]
    phases = next(each["choices"] for each in action["parameters"] if each["name"] == "phase")
    pick = Pick(f"The phase of {instrument}", [line(in_words(phase)) for phase in phases], action["help"])
    if (place := await screen.ask(pick)) is not None:
        await screen.act("phase", {"instrument": instrument, "phase": phases[place]})


_ARGUMENTS = {"Orders": "order_id", "Trades": "trade_id", "Instruments": "instrument", "Users": "gateway"}


def _on_row(
    group: str,
    key: str,
    title: str,
    does: str | Callable[["SeatScreen"], object],
    help: str,
    when: Callable[[dict[str, object]], object] = bool,
) -> Action:
    """`does` is the simulator's action, where the chosen row is all that it needs."""

    def available(screen: "SeatScreen") -> object:
        row = getattr(screen, group.lower()).chosen
        return row and when(row)

    run = partial(_at_once, does, _ARGUMENTS[group]) if isinstance(does, str) else does
    return Action(title, run, key, help, "seat", group, available)


_seat = partial(Action, place="seat", group="The seat")
_training = partial(Action, group="Training", available=_simulated)
ACTIONS = [
    _training(
        "Exchange's seat",
        _take_seat,
        "k",
        "See the simulator's books, and do what its staff do.",
        "traffic",
        bar="case",
        label=lambda screen: "Seat" if screen.attempt and screen.attempt.needs == "staff" else "",
    ),
    _training(
        "Trainer plays the staff",
        _hand_over,
        help="Have the staff's steps wait for someone at certdesk seat, or take them back.",
    ),
    _seat(
        "Back", _leave_seat, "escape", "Return to the firm's side.", available=lambda s: s.firm, bar="keys"
    ),
    _seat("Firm's side", _leave_seat, "k", "The same key that came here.", available=lambda s: s.firm),
    _seat("All staff actions", _any_action, "a", "Everything that this venue's staff can do.", bar="keys"),
    _on_row("Orders", "t", "Trade", partial(_fill_in, "trade_against"), "Trade against the chosen order."),
    _on_row("Orders", "x", "Cancel", "cancel_order", "Cancel it, as market operations would."),
    _on_row("Trades", "b", "Bust", "bust_trade", "Cancel the chosen trade.", lambda row: not row["busted"]),
    _on_row("Instruments", "h", "Halt", "halt", "Stop trading in it.", lambda row: not row["halted"]),
    _on_row("Instruments", "h", "Resume", "resume", "Let it trade again.", lambda row: row["halted"]),
    _on_row("Instruments", "p", "Phase", _phase, "Start or end an auction, or close it."),
    _on_row(
        "Users",
        "s",
        "Suspend",
        partial(_for_user, "suspend"),
        "Log it out and keep it out.",
        lambda row: not row["suspended"],
    ),
    _on_row(
        "Users",
        "s",
        "Unsuspend",
        partial(_for_user, "unsuspend"),
        "Let it log on again.",
        lambda row: row["suspended"],
    ),
    _on_row("Users", "c", "Cut line", "cut_line", "Close its gateway's connections with no logout."),
    _on_row("Users", "f", "Fail over", "fail_over", "Take down the address that it uses."),
]
