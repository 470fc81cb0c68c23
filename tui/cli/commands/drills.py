"""certdesk drills: the training drills with progress, or one of them in the app."""

import argparse
import json
import sys

from checklists.training.model import all_drills, find_drill
from checklists.training.progress import read_progress
from protocols.errors import BadInputError
from protocols.util.text import visible
from tui.cli.arguments import need_terminal
from tui.cli.dispatch import Commands


def register(commands: Commands) -> None:
    parser = commands.add_parser("drills", description="List the training drills with progress, or open one.")
    parser.add_argument("drill", nargs="?", metavar="DRILL", help="open this drill in the app")
    parser.add_argument("--seed", type=int, help="gives the drill the same details each time")
    parser.add_argument("--json", action="store_true", help="print a list of objects with id and title")
    parser.set_defaults(handler=handle)


def handle(arguments: argparse.Namespace) -> int:

    if arguments.drill:
        return _open(arguments)
    if arguments.seed is not None:
        raise BadInputError("--seed needs a drill to open.")
    progress = read_progress(lambda problem: print(f"certdesk: {visible(problem)}", file=sys.stderr))
    drills = all_drills()
    if arguments.json:
        listed = [drill.model_dump(include={"id", "title", "checklist"}) for drill in drills]
        print(json.dumps([each | progress.of(each["id"]).model_dump() for each in listed], indent=2))
        return 0
    rows = [(drill.id, drill.title, drill.checklist, str(progress.of(drill.id))) for drill in drills]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(map(str.ljust, row, widths)).rstrip())
    return 0


def _open(arguments: argparse.Namespace) -> int:

    drill = find_drill(arguments.drill)
    if arguments.json:
        raise BadInputError("--json lists every drill. Leave out the drill's name.")
    need_terminal("A drill")
    from tui.app import run_app  # the list is printed without Textual
    from tui.training.drills import drill_opener

    return run_app(drill_opener(drill, arguments.seed))
