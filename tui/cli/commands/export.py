"""`certdesk export`: a run's traffic as a pcap file."""

import argparse
import sys
from pathlib import Path

from protocols.errors import BadInputError
from protocols.util.text import visible
from tui.cli.dispatch import Commands

ORDER = 66


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "export",
        help="write a run's traffic as pcap, for Wireshark",
        description="Write a run's messages, passwords masked, in made-up TCP and UDP packets.",
    )
    parser.add_argument("run", metavar="RUN", help="a run's id, the path of its file, or last")
    parser.add_argument("--output", "-o", metavar="FILE", help="by default RUN.pcap; - for standard output")
    parser.set_defaults(handler=export)


def export(arguments: argparse.Namespace) -> int:
    from checklists.journal.store import Journal, find_run
    from checklists.reports.pcap import export_pcap

    with Journal.open(find_run(arguments.run)) as journal:
        if arguments.output == "-":
            if sys.stdout.isatty():
                raise BadInputError("A capture would garble the terminal. Pipe it, or name a file.")
            export_pcap(journal, sys.stdout.buffer)
            return 0
        path = Path(arguments.output or f"{journal.header.id}.pcap")
        if path.resolve() == journal.path.resolve():
            raise BadInputError(f"{path} is the run itself. Choose another name.")
        try:
            with path.open("wb") as file:
                export_pcap(journal, file)
        except OSError as error:
            raise BadInputError(f"Cannot write {path}: {error.strerror}.") from None
    print(f"Saved {visible(str(path))}", file=sys.stderr)
    return 0
