"""certdesk explain: what a case, message, field or code means."""

import argparse

from rich.console import Console

from checklists.reports.explain import look_up
from protocols.dialect import load_dialect
from protocols.dictionary.counterparty import dictionary_override
from tui.cli.arguments import add_checklist, add_dictionary, checklist_and_profile
from tui.cli.dispatch import Commands
from tui.widgets.explanation import laid_out


def register(commands: Commands) -> None:
    parser = commands.add_parser("explain")
    add_checklist(parser)
    parser.add_argument("term", metavar="TERM", help="such as MIT-117, ExecutionReport, 150 or ExecType=F")
    parser.add_argument("--profile", metavar="P", help="a profile, for its dictionary and overrides")
    add_dictionary(parser)
    parser.set_defaults(handler=handle)


def handle(arguments: argparse.Namespace) -> int:
    checklist, profile = checklist_and_profile(arguments)
    dialects = {
        name: load_dialect(
            use.protocol,
            profile.overrides(name)
            if profile and name in profile.gateways
            else dictionary_override(checklist.dictionary_of(name)),
        )
        for name, use in checklist.gateways.items()
    }
    Console().print(laid_out(look_up(arguments.term, dialects, checklist)))
    return 0
