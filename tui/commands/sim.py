"""certdesk sim: the simulator by itself, for other programs and other terminals."""

import argparse
from pathlib import Path

from tui.cli import Commands
from tui.commands.run import pace

ORDER = 40


def register(commands: Commands) -> None:
    parser = commands.add_parser("sim", help="serve the simulator on loopback until stopped")
    parser.add_argument("checklist", metavar="CHECKLIST")
    parser.add_argument("--write-profile", type=Path, metavar="FILE", help="write a profile that reaches it")
    parser.add_argument("--pace", type=pace, help="its share of the guide's long waits (default 0.1)")
    parser.add_argument("--seed", type=int, help="makes its ids and random choices repeatable")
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
    import asyncio

    from tui.serving import serve

    asyncio.run(serve(arguments))
    return 0
