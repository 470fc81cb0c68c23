"""`certdesk open`: the app."""

import argparse
import gc
import sys
from typing import TYPE_CHECKING

from protocols.errors import BadInputError
from tui.cli.dispatch import Commands, collect_again

if TYPE_CHECKING:
    from tui.app import Opener

ORDER = 10


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "open",
        help="open the app, on a checklist or an earlier run",
        description="Open the app. With no checklist it shows the start screen.",
    )
    parser.add_argument("checklist", nargs="?", metavar="CHECKLIST", help="an id, or the path of a file")
    parser.add_argument("--profile", metavar="P", help="a profile's name or file; by default the simulator")
    parser.add_argument("--run", metavar="RUN", help="reopen a run: its id, the path of its file, or last")
    parser.set_defaults(handler=open_app)


def open_app(arguments: argparse.Namespace) -> int:
    gc.disable()  # until the first screen shows: nearly all that is made before then stays in use
    try:
        from tui.app import run_app

        first = _opener(arguments)
        if not (sys.stdin and sys.stdin.isatty()):
            raise BadInputError("The app needs a terminal. Without one, use certdesk run.")
        return run_app(first)
    finally:
        collect_again()


def _opener(arguments: argparse.Namespace) -> "Opener | None":
    from tui.app import new_run, stored_run

    if arguments.run:
        from checklists.journal.store import Journal, find_run

        path = find_run(arguments.run)
        with Journal.open(path) as journal:
            stored = journal.header.checklist
        if (arguments.checklist or stored).lower() != stored.lower():
            raise BadInputError(f"The run {path.stem} is of {stored}, not {arguments.checklist}.")
        return stored_run(path, arguments.profile or "")
    if arguments.checklist or arguments.profile:
        from checklists.catalog import load_checklist
        from checklists.profile.model import load_profile, named_checklist

        checklist = load_checklist(arguments.checklist or named_checklist(arguments.profile))
        return new_run(checklist, load_profile(arguments.profile, checklist) if arguments.profile else None)
    return None
