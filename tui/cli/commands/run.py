"""certdesk run: a checklist, or some of its cases, without a screen."""

import argparse
import asyncio
from collections.abc import Callable
from functools import partial

from tui.cli.arguments import add_checklist, add_pace
from tui.cli.dispatch import Commands
from tui.cli.run_output import run_cases


def register(commands: Commands) -> None:
    parser = commands.add_parser("run")
    add_checklist(parser)
    parser.add_argument("cases", nargs="*", default=[], metavar="CASE", help="all of them if none is given")
    parser.add_argument("--profile", metavar="P", help="a profile's name or file; without it, the simulator")
    parser.add_argument("--json", action="store_true", help="print the report as JSON")
    parser.add_argument(
        "--test-environment", action="store_true", help="confirm that the profile's venue is no live market"
    )
    parser.add_argument(
        "--lively", action="store_true", help="rehearse against other traders, split fills and slow replies"
    )
    parser.add_argument("--seed", type=int, metavar="N", help="repeat the same market on the simulator")
    add_pace(parser)
    parser.set_defaults(handler=handle)
    parser.parse_known_args = partial(_with_late_cases, parser.parse_known_args)  # type: ignore[method-assign, assignment]


def _with_late_cases(
    parse: Callable[..., tuple[argparse.Namespace, list[str]]], *given: object
) -> tuple[argparse.Namespace, list[str]]:
    """Python 3.11 takes no case after a flag, as in `run lse-fix --profile uat MIT-117`."""
    arguments, rest = parse(*given)
    arguments.cases = [*arguments.cases, *(word for word in rest if not word.startswith("-"))]
    return arguments, [word for word in rest if word.startswith("-")]


def handle(arguments: argparse.Namespace) -> int:
    return asyncio.run(run_cases(arguments))
