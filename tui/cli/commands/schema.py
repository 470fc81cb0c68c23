"""`certdesk schema`: the checklist format, for an editor."""

import argparse
import json

from checklists.cases.json_schema import checklist_schema
from tui.cli.dispatch import Commands


def register(commands: Commands) -> None:
    parser = commands.add_parser("schema")
    parser.set_defaults(handler=handle)


def handle(arguments: argparse.Namespace) -> int:
    print(json.dumps(checklist_schema(), indent=1))
    return 0
