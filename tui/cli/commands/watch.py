"""`certdesk watch`: between the firm's application and the venue."""

import argparse
import sys
from pathlib import Path

from protocols.errors import BadInputError
from tui.cli.arguments import add_checklist, add_pace, at_terminal, checklist_and_profile
from tui.cli.dispatch import Commands
from tui.cli.log_output import add_throttle_argument

ORDER = 58


def port(text: str) -> int:
    if not (text.isdecimal() and 0 < int(text) < 65_536):
        raise argparse.ArgumentTypeError("must be from 1 to 65535")
    return int(text)


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "watch",
        help="stand between your application and the venue, and judge it",
        description="Pass bytes unchanged between your application and the venue, and judge them.",
    )
    add_checklist(parser)
    parser.add_argument("--profile", metavar="P", help="the venue's profile; without it, the simulator")
    parser.add_argument(
        "--write-profile", type=Path, metavar="FILE", help="write the profile with our addresses in it"
    )
    parser.add_argument(
        "--listen", default="127.0.0.1", metavar="HOST", help="the interface to listen on, if not loopback"
    )
    parser.add_argument(
        "--port", type=port, default=0, metavar="N", help="take ports from N up, not any that are free"
    )
    add_throttle_argument(parser)
    add_pace(parser)
    parser.add_argument("--no-screen", action="store_true", help="print what happens, as without a terminal")
    parser.set_defaults(handler=watch)


def watch(arguments: argparse.Namespace) -> int:
    import asyncio

    from checklists.api.watch import WatchOptions
    from checklists.profile.model import DEFAULT_PACE

    checklist, profile = checklist_and_profile(arguments)
    if not (host := arguments.listen.strip("[] ")):
        raise BadInputError("--listen needs an address, such as 192.168.1.5.")
    options = WatchOptions(
        host, arguments.port, arguments.write_profile, arguments.throttle, arguments.pace or DEFAULT_PACE
    )
    if arguments.no_screen or not (at_terminal() and sys.stdout.isatty()):
        from tui.cli.monitor_output import watch_without_screen

        return asyncio.run(watch_without_screen(checklist, profile, options))
    from tui.app import run_app
    from tui.watch.screen import watching

    return run_app(watching(checklist, profile, options))
