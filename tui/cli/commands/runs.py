"""certdesk runs: the stored runs, the latest first."""

import argparse
import json
import sys

from protocols.errors import BadInputError
from protocols.util.text import visible
from tui.cli.dispatch import Commands

ORDER = 45


def register(commands: Commands) -> None:
    parser = commands.add_parser("runs", help="list the stored runs")
    parser.add_argument("--json", action="store_true", help="print a list of objects")
    parser.set_defaults(handler=handle)


def handle(arguments: argparse.Namespace) -> int:
    from checklists.journal.results import RunResults
    from checklists.journal.store import Journal, run_paths
    from checklists.paths import runs_folder

    runs = []
    for path in run_paths():
        try:
            with Journal.open(path) as journal:
                header, counts = journal.header, dict(RunResults(journal).counts())
        except BadInputError as error:
            print(f"certdesk: {visible(str(error))}", file=sys.stderr)
            continue
        runs.append({**header.model_dump(include={"id", "checklist", "rehearsal"}), "verdicts": counts})
        if not arguments.json:
            tally = ", ".join(f"{count} {verdict}" for verdict, count in counts.items()) or "free desk"
            print(visible(f"{header.id}  {tally}{'  (rehearsal)' if header.rehearsal else ''}"))
    if arguments.json:
        print(json.dumps(runs, indent=2))
    elif not runs:
        print(f"There are no runs in {visible(str(runs_folder()))}.", file=sys.stderr)
    return 0
