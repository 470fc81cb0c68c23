"""certdesk run: a checklist, or some of its cases, without a screen."""

import argparse

from tui.cli import Commands

ORDER = 30


def pace(text: str) -> float:
    value = float(text)
    if not 0 < value <= 1:
        raise argparse.ArgumentTypeError("must be above 0 and at most 1")
    return value


def register(commands: Commands) -> None:
    parser = commands.add_parser("run", help="run cases without a screen")
    parser.add_argument("checklist", metavar="CHECKLIST")
    parser.add_argument("cases", nargs="*", default=[], metavar="CASE", help="all of them if none is given")
    parser.add_argument("--profile", metavar="P", help="a profile's name or file; without it, the simulator")
    parser.add_argument("--json", action="store_true", help="print the report as JSON")
    parser.add_argument(
        "--test-environment", action="store_true", help="confirm that the profile's venue is no live market"
    )
    parser.add_argument("--pace", type=pace, help="the built-in simulator's share of the guide's long waits")
    parser.set_defaults(handler=handle)


def handle(arguments: argparse.Namespace) -> int:
    import asyncio

    from tui.headless import run_cases

    return asyncio.run(run_cases(arguments))
