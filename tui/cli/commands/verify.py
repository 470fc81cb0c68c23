"""`certdesk verify`: whether a run is as it was recorded."""

import argparse
import json
import re

from checklists.journal.store import DamagedRunError, Journal, find_run
from checklists.reports.verification import Verification, verify
from protocols.errors import BadInputError
from protocols.util.text import visible
from tui.cli.dispatch import Commands


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "verify",
        description="Check a run's hash chain, and judge its stored messages again. "
        "The exit status is 0 if the run is as it was recorded, and 1 if it is not or that cannot be shown.",
    )
    parser.add_argument("run", metavar="RUN", help="a run's id, the path of its file, or last")
    parser.add_argument(
        "--digest", default="", help="the digest in an earlier report, which the run must have had"
    )
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.set_defaults(handler=verify_run)


def verify_run(arguments: argparse.Namespace) -> int:
    digest, path = "".join(arguments.digest.split()), find_run(arguments.run)
    if not re.fullmatch(r"([0-9a-fA-F]{64})?", digest):
        raise BadInputError("A digest is 64 hexadecimal digits, as a report prints it.")
    try:
        with Journal.open(path) as journal:
            found = verify(journal, digest)
    except DamagedRunError as error:
        found = Verification("", 0, 0, [str(error)])
    if arguments.json:
        print(json.dumps({"run": path.stem, **found.to_json()}, indent=2))
    else:
        lines = [f"{path.stem}: {found}", found.digest and f"Digest {found.digest}"]
        print("\n".join(visible(line) for line in lines if line))
    return 0 if found.state == "intact" else 1
