"""certdesk sim: the simulator by itself, for other programs and other terminals."""

import argparse
import asyncio
from pathlib import Path

from tui.cli.arguments import add_checklist, add_dictionary, add_pace
from tui.cli.dispatch import Commands
from tui.cli.serve import serve


def register(commands: Commands) -> None:
    parser = commands.add_parser("sim")
    add_checklist(parser)
    parser.add_argument("--write-profile", type=Path, metavar="FILE", help="write a profile that reaches it")
    parser.add_argument("--profile", metavar="P", help="take the ids, ports and instruments from a profile")
    add_dictionary(parser)
    add_pace(parser)
    parser.add_argument("--seed", type=int, help="makes its ids and random choices repeatable")
    parser.add_argument(
        "--lively", action="store_true", help="add other traders, split fills, and pending and slow replies"
    )
    parser.add_argument(
        "--override",
        action="append",
        default=[],
        metavar="GATEWAY=FILE",
        help="speak a gateway's protocol as an override file corrects it",
    )
    parser.add_argument("--tls", type=Path, metavar="PEM", help="serve TLS with this certificate and key")
    parser.add_argument(
        "--client-ca", type=Path, metavar="PEM", help="demand client certificates from this CA"
    )
    parser.set_defaults(handler=handle)


def handle(arguments: argparse.Namespace) -> int:
    asyncio.run(serve(arguments))
    return 0
