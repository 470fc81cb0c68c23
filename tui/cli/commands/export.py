"""`certdesk export`: a run's traffic as a capture or a plain FIX log."""

import argparse
import sys
from functools import partial
from pathlib import Path

from checklists.journal.store import Journal, find_run
from checklists.reports.files import save_whole
from checklists.reports.fix_log import export_log, fix_gateways
from checklists.reports.pcap import export_pcap
from protocols.errors import BadInputError
from protocols.util.text import visible
from tui.cli.dispatch import Commands
from tui.cli.output import is_terminal


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "export",
        description="Write a run's messages, passwords masked, in made-up packets or as a FIX log.",
    )
    parser.add_argument("run", metavar="RUN", help="a run's id, the path of its file, or last")
    parser.add_argument(
        "--format", type=str.lower, choices=("pcap", "log"), default="pcap", help="by default pcap"
    )
    parser.add_argument(
        "--output", "-o", metavar="FILE", help="by default RUN.pcap or RUN.log; - for standard output"
    )
    parser.set_defaults(handler=export)


def export(arguments: argparse.Namespace) -> int:
    as_log = arguments.format == "log"
    with Journal.open(find_run(arguments.run)) as journal:
        if as_log:
            _check_gateways(journal)
        write = partial(export_log if as_log else export_pcap, journal)
        if arguments.output == "-":
            if is_terminal(sys.stdout):
                raise BadInputError("Raw traffic would garble the terminal. Pipe it, or name a file.")
            write(sys.stdout.buffer)
            return 0
        path = Path(arguments.output or f"{journal.path.stem}.{arguments.format}")
        if path.resolve() == journal.path.resolve():
            raise BadInputError(f"{path} is the run itself. Choose another name.")
        save_whole(path, "the log" if as_log else "the capture", write)
    print(f"Saved {visible(str(path))}", file=sys.stderr)
    return 0


def _check_gateways(journal: Journal) -> None:
    in_fix = fix_gateways(journal)
    if not in_fix:
        raise BadInputError(f"{journal.header.checklist} has no FIX gateway, so it has no FIX log. Use pcap.")
    if others := [name for name in journal.header.gateways if name not in in_fix]:
        print(visible(f"Not FIX, and so only in a capture: {', '.join(others)}."), file=sys.stderr)
