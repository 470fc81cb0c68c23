"""`certdesk drills`: the training drills with progress, one of them in the app, or the trainees' results."""

import argparse
import json
import sys
from pathlib import Path
from typing import TextIO

from checklists.reports.files import save_whole, write_utf8
from checklists.training.model import all_drills, find_drill
from checklists.training.progress import read_progress
from checklists.training.tries import find_try, results, stored_tries, transcript, write_results
from protocols.errors import BadInputError
from protocols.util.text import visible
from tui.cli.arguments import need_terminal
from tui.cli.dispatch import Commands


def register(commands: Commands) -> None:
    parser = commands.add_parser("drills", description="List the training drills with progress, or open one.")
    parser.add_argument(
        "drill", nargs="?", metavar="DRILL", help="open this drill in the app: its id, or its file"
    )
    parser.add_argument("--seed", type=int, help="gives the drill the same details each time")
    parser.add_argument("--json", action="store_true", help="print a list of objects with id and title")
    parser.add_argument(
        "--trainee", default="", metavar="NAME", help="who does the drill; by default your login"
    )
    looking = parser.add_mutually_exclusive_group()
    looking.add_argument(
        "--results",
        nargs="?",
        const="-",
        metavar="FILE",
        help="write every try as CSV, or with --json as JSON",
    )
    looking.add_argument("--transcript", metavar="TRY", help="print a try's transcript: its id, or last")
    parser.set_defaults(handler=handle)


def _warn(problem: str) -> None:
    print(f"certdesk: {visible(problem)}", file=sys.stderr)


def handle(arguments: argparse.Namespace) -> int:
    if arguments.drill and (arguments.results or arguments.transcript):
        raise BadInputError("--results and --transcript cover every drill. Leave out the drill's name.")
    if arguments.drill:
        return _open(arguments)
    if arguments.seed is not None or arguments.trainee:
        raise BadInputError(f"--{'trainee' if arguments.trainee else 'seed'} needs a drill to open.")
    if arguments.transcript:
        print("\n".join(transcript(find_try(arguments.transcript))))
        return 0
    return _export(arguments) if arguments.results else _list(arguments)


def _export(arguments: argparse.Namespace) -> int:
    rows = results(stored_tries(_warn), read_progress(_warn))

    def write(out: TextIO) -> None:
        if arguments.json:
            print(json.dumps(rows, indent=2), file=out)
        else:
            write_results(rows, out)

    if arguments.results == "-":
        write(sys.stdout)
    else:
        save_whole(Path(arguments.results), "the results", lambda out: write_utf8(out, write))
        print(f"Saved {visible(arguments.results)}", file=sys.stderr)
    return 0


def _list(arguments: argparse.Namespace) -> int:
    progress, drills = read_progress(_warn), all_drills(_warn)
    if arguments.json:
        listed = [drill.model_dump(include={"id", "title", "checklist"}) for drill in drills]
        print(json.dumps([each | progress.of(each["id"]).model_dump() for each in listed], indent=2))
        return 0
    rows = [(drill.id, drill.title, drill.checklist, str(progress.of(drill.id))) for drill in drills]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print(visible("  ".join(map(str.ljust, row, widths)).rstrip()))
    return 0


def _open(arguments: argparse.Namespace) -> int:
    drill = find_drill(arguments.drill)
    if arguments.json:
        raise BadInputError("--json lists every drill. Leave out the drill's name.")
    need_terminal("A drill")
    from tui.app import run_app  # the list is printed without Textual
    from tui.training.drills import drill_opener

    return run_app(drill_opener(drill, arguments.seed, arguments.trainee))
