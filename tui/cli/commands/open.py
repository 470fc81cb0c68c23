"""`certdesk open`: the app."""

import argparse

from protocols.errors import BadInputError
from tui.app import run_app
from tui.cli.arguments import add_dictionary, at_terminal, checklist_and_profile
from tui.cli.dispatch import Commands
from tui.garbage import importing
from tui.shell import Opener


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "open",
        description="Open the app. With no checklist it shows the start screen.",
    )
    parser.add_argument("checklist", nargs="?", metavar="CHECKLIST", help="an id, or the path of a file")
    parser.add_argument("--profile", metavar="P", help="a profile's name or file; by default the simulator")
    parser.add_argument("--run", metavar="RUN", help="reopen a run: its id, the path of its file, or last")
    add_dictionary(parser)
    parser.set_defaults(handler=open_app)


def open_app(arguments: argparse.Namespace) -> int:
    if arguments.dictionary and (arguments.run or not (arguments.checklist or arguments.profile)):
        raise BadInputError("--dictionary is for a new run, as in: certdesk open fix44 --dictionary FILE")
    first = _opener(arguments) if arguments.run or arguments.checklist or arguments.profile else None
    if not at_terminal():
        raise BadInputError("The app needs a terminal. Without one, use certdesk run.")
    return run_app(first)


def _opener(arguments: argparse.Namespace) -> Opener:
    with importing():
        from tui.openers import named_run, new_run  # the start screen does without them

        if arguments.run:
            return named_run(arguments.run, arguments.checklist or "", arguments.profile or "")
        return new_run(*checklist_and_profile(arguments))
