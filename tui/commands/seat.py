"""certdesk seat: the exchange's seat on a simulator that another terminal serves."""

import argparse
import sys
from contextlib import AsyncExitStack
from typing import TYPE_CHECKING

from protocols.errors import BadInputError
from tui.cli import Commands

if TYPE_CHECKING:
    from tui.app import Opener
    from tui.screens.seat import SeatScreen

ORDER = 42


def register(commands: Commands) -> None:
    parser = commands.add_parser("seat", help="play the exchange's staff on a running certdesk sim")
    parser.add_argument("--profile", required=True, metavar="P", help="the one that certdesk sim wrote")
    parser.set_defaults(handler=handle)


def attached_seat(profile_name: str) -> "Opener":
    from checklists.catalog import load_checklist
    from checklists.profile import load_profile, profile_path, read_profile_data
    from simulator.control import ControlClient

    name = read_profile_data(profile_path(profile_name)).get("checklist")
    if not isinstance(name, str):
        raise BadInputError(f"{profile_name}: checklist is missing. Add it.")
    checklist = load_checklist(name)
    simulator = load_profile(profile_name, checklist).simulator
    if simulator is None:
        raise BadInputError(
            f"{profile_name} has no [simulator] table. Use one from certdesk sim {name} --write-profile FILE."
        )

    async def opener(stack: AsyncExitStack) -> "SeatScreen":
        from tui.screens.seat import SeatScreen

        staff = ControlClient(simulator.control)
        await staff.act("state")  # a simulator that has stopped is an error, not an empty screen
        return SeatScreen(staff, checklist.title)

    return opener


def handle(arguments: argparse.Namespace) -> int:
    from tui.app import run_app

    opener = attached_seat(arguments.profile)
    if not (sys.stdin and sys.stdin.isatty()):
        raise BadInputError("The seat needs a terminal.")
    return run_app(opener)
