"""certdesk seat: the exchange's seat on a simulator that another terminal serves."""

import argparse
from contextlib import AsyncExitStack
from typing import TYPE_CHECKING

from protocols.errors import BadInputError
from tui.cli.arguments import need_terminal, profile_with_checklist
from tui.cli.dispatch import Commands

if TYPE_CHECKING:
    from tui.app import Opener
    from tui.seat.screen import SeatScreen

ORDER = 42


def register(commands: Commands) -> None:
    parser = commands.add_parser("seat", help="play the exchange's staff on a running certdesk sim")
    parser.add_argument("--profile", required=True, metavar="P", help="the one that certdesk sim wrote")
    parser.set_defaults(handler=handle)


def attached_seat(profile_name: str) -> "Opener":
    from simulator.control import ControlClient

    checklist, profile = profile_with_checklist(profile_name)
    if (simulator := profile.simulator) is None:
        mend = f"Use one from certdesk sim {checklist.id} --write-profile FILE."
        raise BadInputError(f"{profile_name} has no [simulator] table. {mend}")

    async def opener(stack: AsyncExitStack) -> "SeatScreen":
        from tui.seat.screen import SeatScreen

        staff = ControlClient(simulator.control)
        await staff.act("state")  # a simulator that has stopped is an error, not an empty screen
        return SeatScreen(staff, checklist.title)

    return opener


def handle(arguments: argparse.Namespace) -> int:
    from tui.app import run_app

    opener = attached_seat(arguments.profile)
    need_terminal("The seat")
    return run_app(opener)
