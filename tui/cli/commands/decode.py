"""`certdesk decode`: the messages in a log or capture."""

import argparse
import sys

from protocols.dictionary.counterparty import dictionary_override
from protocols.errors import BadInputError
from protocols.logs import output
from protocols.logs.identify import Candidate, every_protocol
from protocols.logs.json_templates import json_lines
from protocols.logs.reader import TrafficReader
from protocols.logs.source import Source
from tui.cli.arguments import add_dictionary, checklist_and_profile
from tui.cli.dispatch import Commands
from tui.cli.log_output import Progress, add_file_arguments, print_remarks
from tui.cli.output import is_terminal


def register(commands: Commands) -> None:
    description = "Print the messages in a log or capture, with passwords masked."
    parser = commands.add_parser("decode", description=description)
    add_file_arguments(parser)
    parser.add_argument(
        "--checklist", metavar="C", help="whose protocols to read; by default they are worked out"
    )
    add_dictionary(parser)
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help="one message object a line")
    form.add_argument("--brief", action="store_true", help="one line a message, without its fields")
    parser.set_defaults(handler=decode)


def _gateways(arguments: argparse.Namespace) -> tuple[list[Candidate], dict[str, str]]:
    if not arguments.checklist:
        if arguments.profile or arguments.gateway:
            raise BadInputError("--profile and --gateway need --checklist.")
        return every_protocol(dictionary_override(arguments.dictionary)), {}
    from checklists.monitor.gateway_hints import assignments, candidates  # a bare decode starts without these

    checklist, profile = checklist_and_profile(arguments)
    return candidates(checklist, profile), assignments(arguments.gateway, checklist)


def decode(arguments: argparse.Namespace) -> int:
    gateways, assigned = _gateways(arguments)
    reader = TrafficReader(Source(arguments.file), gateways, assigned, promptly=True)
    form = output.brief_text if arguments.brief else output.full_text
    batches = json_lines(reader) if arguments.json else (output.shown(form, batch) for batch in reader)
    with Progress(wanted=not is_terminal(sys.stdout)) as progress:
        for lines in batches:
            if lines:
                print("\n".join(lines), flush=True)
            progress.show(reader)
    print_remarks(reader)
    return 0
