"""`certdesk runs`: the stored runs, the latest first."""

import argparse
import json
import sys

from checklists.journal.results import RunResults
from checklists.journal.salvage import salvage
from checklists.journal.store import Journal, find_run, run_paths
from checklists.paths import runs_folder
from protocols.errors import BadInputError
from protocols.util.text import visible
from tui.cli.dispatch import Commands


def register(commands: Commands) -> None:
    parser = commands.add_parser("runs", description="List the stored runs, the latest first.")
    parser.add_argument("--json", action="store_true", help="print a list of objects")
    parser.add_argument(
        "--salvage", metavar="RUN", help="copy what can be read of a damaged run into a new one"
    )
    parser.set_defaults(handler=handle)


def handle(arguments: argparse.Namespace) -> int:
    if arguments.salvage:
        path, kept, lost = salvage(find_run(arguments.salvage))
        print(
            visible(f"Saved the run {path.stem}: {kept:,} events were read, and at least {lost:,} are lost.")
        )
        return 0
    runs = []
    for path in run_paths():
        try:
            with Journal.open(path) as journal:
                header, counts = journal.header, dict(RunResults(journal).counts())
        except BadInputError as error:
            print(f"certdesk: {visible(str(error))}", file=sys.stderr)
            continue
        runs.append(
            {
                "id": header.id,
                "checklist": header.checklist,
                "rehearsal": header.simulated,
                "verdicts": counts,
            }
        )
        if not arguments.json:
            tally = ", ".join(f"{count} {verdict}" for verdict, count in counts.items()) or "free desk"
            print(visible(f"{header.id}  {tally}{'  (rehearsal)' if header.simulated else ''}"))
    if arguments.json:
        print(json.dumps(runs, indent=2))
    elif not runs:
        print(f"There are no runs in {visible(str(runs_folder()))}.", file=sys.stderr)
    return 0
