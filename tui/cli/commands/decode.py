"""`certdesk decode`: the messages in a log or capture."""

import argparse
import sys
from typing import TYPE_CHECKING

from protocols.errors import BadInputError
from tui.cli.arguments import checklist_and_profile
from tui.cli.dispatch import Commands
from tui.cli.log_output import Progress, add_file_arguments, print_remarks

if TYPE_CHECKING:
    from protocols.logs.identify import Candidate

ORDER = 60


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "decode",
        help="print the messages in a log or capture",
        description="Print the messages in a log or capture, with passwords masked.",
    )
    add_file_arguments(parser)
    parser.add_argument(
        "--checklist", metavar="C", help="whose protocols to read; by default they are worked out"
    )
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help="one message object a line")
    form.add_argument("--brief", action="store_true", help="one line a message, without its fields")
    parser.set_defaults(handler=decode)


def _gateways(arguments: argparse.Namespace) -> tuple[list["Candidate"], dict[str, str]]:
    if not arguments.checklist:
        from protocols.logs.identify import every_protocol

        if arguments.profile or arguments.gateway:
            raise BadInputError("--profile and --gateway need --checklist.")
        return every_protocol(), {}
    from checklists.monitor.gateway_hints import assignments, candidates

    checklist, profile = checklist_and_profile(arguments)
    return candidates(checklist, profile), assignments(arguments.gateway, checklist)


def decode(arguments: argparse.Namespace) -> int:
    from protocols.logs import output
    from protocols.logs.reader import TrafficReader
    from protocols.logs.source import Source

    gateways, assigned = _gateways(arguments)
    reader = TrafficReader(Source(arguments.file), gateways, assigned, promptly=True)
    shown = output.json_line if arguments.json else output.brief_text if arguments.brief else output.full_text
    with Progress(reader, wanted=not sys.stdout.isatty()) as progress:
        for batch in reader:
            if lines := [shown(session, event, event.message) for session, event in batch if event.message]:
                print("\n".join(lines), flush=True)
            progress.show()
    print_remarks(reader)
    return 0
