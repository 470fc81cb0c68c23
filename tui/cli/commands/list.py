"""certdesk list: the checklists, or one's cases."""

import argparse
import json
import sys

from checklists.catalog import list_checklists, load_checklist
from protocols.util.text import visible
from tui.cli.dispatch import Commands


def register(commands: Commands) -> None:
    parser = commands.add_parser("list")
    parser.add_argument("checklist", nargs="?", metavar="CHECKLIST")
    parser.add_argument("--json", action="store_true", help="print a list of objects with id and title")
    parser.set_defaults(handler=handle)


def handle(arguments: argparse.Namespace) -> int:
    if arguments.checklist:
        cases = load_checklist(arguments.checklist).cases
        items = [case.info.model_dump() for case in cases]
        marks = [[mark for mark in ("mandatory", "assisted") if item[mark]] for item in items]
        remarks = [f"({', '.join(found)})" if found else "" for found in marks]
    else:
        listings = list_checklists(lambda problem: print(f"certdesk: {visible(problem)}", file=sys.stderr))
        items = [listing.model_dump(exclude={"order"}) for listing in listings]
        remarks = [f"- {listing.summary}" if listing.summary else "" for listing in listings]
    if arguments.json:
        print(json.dumps(items, indent=2))
        return 0
    width = max((len(item["id"]) for item in items), default=0)
    for item, remark in zip(items, remarks, strict=True):
        print(visible(f"{item['id']:{width}}  {item['title']} {remark}").rstrip())
    return 0
