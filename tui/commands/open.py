"""`certdesk open`: the app."""

import argparse
import sys

from protocols.errors import BadInputError
from tui.cli import Commands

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
    from tui.app import new_run, run_app, stored_run

    first = None
    if arguments.run:
        from checklists.journal import Journal, find_run

        path = find_run(arguments.run)
        with Journal.open(path) as journal:
            if (arguments.checklist or journal.header.checklist).lower() != journal.header.checklist.lower():
                raise BadInputError(
                    f"The run {path.stem} is of {journal.header.checklist}, not {arguments.checklist}."
                )
        first = stored_run(path, arguments.profile or "")
    elif arguments.checklist or arguments.profile:
        from checklists.catalog import load_checklist
        from checklists.profile import load_profile, profile_path, read_profile_data

        name = arguments.checklist or read_profile_data(profile_path(arguments.profile)).get("checklist")
        if not isinstance(name, str):
            raise BadInputError(f"{arguments.profile}: checklist is missing. Add it.")
        checklist = load_checklist(name)
        first = new_run(checklist, load_profile(arguments.profile, checklist) if arguments.profile else None)
    if not (sys.stdin and sys.stdin.isatty()):
        raise BadInputError("The app needs a terminal. Without one, use certdesk run.")
    return run_app(first)
