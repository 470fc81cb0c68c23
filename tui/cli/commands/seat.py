"""certdesk seat: the exchange's seat on a simulator that another terminal serves."""

import argparse
from contextlib import AsyncExitStack
from functools import partial

from protocols.errors import BadInputError
from simulator.control import ControlClient
from tui.app import run_app
from tui.cli.arguments import need_terminal, profile_with_checklist
from tui.cli.dispatch import Commands
from tui.seat.screen import SeatScreen
from tui.shell import Opener, ScreenBuilder


def register(commands: Commands) -> None:
    parser = commands.add_parser("seat", description="Play the exchange's staff on a running certdesk sim.")
    parser.add_argument("--profile", required=True, metavar="P", help="the one that certdesk sim wrote")
    parser.set_defaults(handler=handle)


def attached_seat(profile_name: str) -> Opener:

    checklist, profile = profile_with_checklist(profile_name)
    if (simulator := profile.simulator) is None:
        mend = f"Use one from certdesk sim {checklist.id} --write-profile FILE."
        raise BadInputError(f"{profile_name} has no [simulator] table. {mend}")

    async def opener(stack: AsyncExitStack) -> ScreenBuilder:

        staff = ControlClient(simulator.control, simulator.token_file)
        await staff.act("state")  # a simulator that has stopped is an error, not an empty screen
        return partial(SeatScreen, staff, checklist.title)

    return opener


def handle(arguments: argparse.Namespace) -> int:

    opener = attached_seat(arguments.profile)
    need_terminal("The seat")
    return run_app(opener)
