"""`certdesk schema`: the checklist format, for an editor."""

import argparse
import json

from tui.cli.dispatch import Commands

ORDER = 90


def register(commands: Commands) -> None:
    parser = commands.add_parser("schema", help="print the JSON Schema of a checklist file, for an editor")
    parser.set_defaults(handler=handle)


def handle(arguments: argparse.Namespace) -> int:
    from checklists.cases.json_schema import checklist_schema

    print(json.dumps(checklist_schema(), indent=1))
    return 0
