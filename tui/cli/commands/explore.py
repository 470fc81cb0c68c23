"""`certdesk explore`: the free desk."""

import argparse

from tui.app import run_app
from tui.cli.arguments import add_dictionary, checklist_and_profile, need_terminal
from tui.cli.dispatch import Commands
from tui.openers import new_run


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "explore",
        description="Open a desk with no case: compose, paste, amend and cancel. It is kept as a run.",
    )
    parser.add_argument("checklist", metavar="CHECKLIST", help="lends its gateways and templates")
    parser.add_argument("--profile", metavar="P", help="a profile's name or file; by default the simulator")
    add_dictionary(parser)
    parser.set_defaults(handler=explore)


def explore(arguments: argparse.Namespace) -> int:

    checklist, profile = checklist_and_profile(arguments)
    need_terminal("The free desk")
    return run_app(new_run(checklist, profile, cases=[]))
