"""certdesk explain: what a case, message, field or code means."""

import argparse

from tui.cli.arguments import add_checklist
from tui.cli.dispatch import Commands

ORDER = 72


def register(commands: Commands) -> None:
    parser = commands.add_parser("explain", help="say what a case, message, field or code means")
    add_checklist(parser)
    parser.add_argument("term", metavar="TERM", help="such as MIT-117, ExecutionReport, 150 or ExecType=F")
    parser.set_defaults(handler=handle)


def handle(arguments: argparse.Namespace) -> int:
    from rich.console import Console

    from checklists.catalog import load_checklist
    from checklists.reports.explain import look_up
    from protocols.dialect import load_dialect
    from tui.widgets.explanation import laid_out

    checklist = load_checklist(arguments.checklist)
    dialects = {use.protocol: load_dialect(use.protocol, {}) for use in checklist.gateways.values()}
    Console().print(laid_out(look_up(arguments.term, dialects, checklist)))
    return 0
