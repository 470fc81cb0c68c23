"""`certdesk explore`: the free desk."""

import argparse
import sys

from protocols.errors import BadInputError
from tui.cli import Commands

ORDER = 15


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "explore",
        help="open a free desk, to send anything to a venue",
        description="Open a desk with no case: compose, paste, amend and cancel. It is kept as a run.",
    )
    parser.add_argument("checklist", metavar="CHECKLIST", help="lends its gateways and templates")
    parser.add_argument("--profile", metavar="P", help="a profile's name or file; by default the simulator")
    parser.set_defaults(handler=explore)


def explore(arguments: argparse.Namespace) -> int:
    from checklists.catalog import load_checklist
    from checklists.profile import load_profile
    from tui.app import new_run, run_app

    checklist = load_checklist(arguments.checklist)
    profile = load_profile(arguments.profile, checklist) if arguments.profile else None
    if not (sys.stdin and sys.stdin.isatty()):
        raise BadInputError("The free desk needs a terminal.")
    return run_app(new_run(checklist, profile, cases=[]))
