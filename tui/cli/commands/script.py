"""certdesk script: a counterparty's test script, from a spreadsheet and back."""

import argparse
from contextlib import ExitStack
from pathlib import Path

from checklists.cases.scope import some
from checklists.catalog import load_checklist
from checklists.journal.store import Journal, find_run
from checklists.profile.model import load_profile, named_checklist
from checklists.script.importer import import_script
from checklists.script.results import write_results
from protocols.util.text import visible
from tui.cli.dispatch import Commands

DEFAULT_BASE = "fix44"


def register(commands: Commands) -> None:
    actions = commands.add_parser("script").add_subparsers(required=True, metavar="import|results")
    reading = actions.add_parser("import", help="make a checklist from an XLSX or CSV file")
    reading.add_argument("file", type=Path, metavar="FILE")
    reading.add_argument(
        "--profile", metavar="P", help="the counterparty's, for its checklist and dictionary"
    )
    reading.add_argument(
        "--extends", metavar="CHECKLIST", help=f"the one to build on; the profile's, or else {DEFAULT_BASE}"
    )
    reading.add_argument("--id", default="", help="the new checklist's; by default from the file's name")
    reading.add_argument("--replace", action="store_true", help="overwrite an earlier import with that id")
    reading.set_defaults(handler=_import)
    writing = actions.add_parser("results", help="write a run's results into a copy of the file")
    writing.add_argument("file", type=Path, metavar="FILE")
    writing.add_argument("runs", nargs="+", metavar="RUN", help="a run's id, the path of its file, or last")
    writing.add_argument(
        "--output", "-o", type=Path, metavar="COPY", help="by default NAME-results beside it"
    )
    writing.set_defaults(handler=_results)


def _import(arguments: argparse.Namespace) -> int:
    named = arguments.profile
    base = load_checklist(arguments.extends or (named_checklist(named) if named else DEFAULT_BASE))
    profile = load_profile(named, base) if named else None
    imported = import_script(
        arguments.file, base, profile, checklist_id=arguments.id, replace=arguments.replace
    )
    count, by_hand = len(imported.checklist.cases), imported.by_hand
    lines = [
        f"Wrote {imported.path}: {count} case{'s' * (count != 1)}, {count - len(by_hand)} of them automatic."
    ]
    lines += [f"To do by hand, wholly or in part: {some(by_hand, 8)}."] if by_hand else []
    lines.append(f"To open it: certdesk open {imported.checklist.id}{f' --profile {named}' if named else ''}")
    print("\n".join(map(visible, lines)))
    return 0


def _results(arguments: argparse.Namespace) -> int:
    script: Path = arguments.file
    output = arguments.output or script.with_stem(f"{script.stem}-results")
    with ExitStack() as stack:
        journals = [stack.enter_context(Journal.open(find_run(name))) for name in arguments.runs]
        count = write_results(script, journals, output)
    print(visible(f"Wrote {output}, with the results of {count} test{'s' * (count != 1)}."))
    return 0
