"""`certdesk report`: one report of a run, or of several."""

import argparse
import sys
from contextlib import ExitStack
from pathlib import Path

from checklists.journal.store import Journal, find_run
from checklists.reports import FILE_FORMATS, FORMATS, format_of, save_report, write_report
from checklists.reports.signoff import sign_off
from checklists.reports.view import RunView
from protocols.util.text import visible
from tui.cli.dispatch import Commands


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "report",
        description="Write one report of the runs named, with what is still open for sign-off. "
        "The bundle is the zip file to hand in: report, FIX log, capture and a manifest of digests.",
    )
    parser.add_argument("runs", nargs="+", metavar="RUN", help="a run's id, the path of its file, or last")
    parser.add_argument(
        "--format",
        type=str.lower,
        metavar="|".join(FILE_FORMATS),
        help="by default the one that FILE's name suggests, or else md",
    )
    parser.add_argument(
        "--output",
        "-o",
        metavar="FILE",
        help="by default standard output, or a file named after the run if not text",
    )
    parser.set_defaults(handler=report)


def report(arguments: argparse.Namespace) -> int:
    output = Path(arguments.output) if arguments.output not in (None, "-") else None
    chosen = arguments.format or (output and format_of(output)) or "md"
    paths = dict.fromkeys(find_run(name).resolve() for name in arguments.runs)
    if arguments.output is None and chosen in FILE_FORMATS.keys() - FORMATS.keys():
        output = Path(f"certdesk-{next(iter(paths)).stem}{FILE_FORMATS[chosen]}")
    with ExitStack() as stack:
        journals = [stack.enter_context(Journal.open(path)) for path in paths]
        if output:
            save_report(journals, chosen, output)
            print(f"Saved {visible(str(output))}", file=sys.stderr)
        else:
            write_report(journals, chosen, sys.stdout)
        return 0 if all(item.clean for item in sign_off([RunView(journal) for journal in journals])) else 1
