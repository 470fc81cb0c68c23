"""`certdesk explore`: the free desk."""

import argparse

from tui.cli.arguments import checklist_and_profile, need_terminal
from tui.cli.dispatch import Commands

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
    from tui.app import new_run, run_app

    checklist, profile = checklist_and_profile(arguments)
    need_terminal("The free desk")
    return run_app(new_run(checklist, profile, cases=[]))
