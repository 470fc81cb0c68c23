"""`certdesk check`: whether a profile reaches its venue, and gives what the cases need."""

import argparse
import asyncio
import json
from contextlib import aclosing
from dataclasses import asdict

from rich.console import Console

from checklists.api.check import Check
from tui.check_lines import check_lines
from tui.cli.arguments import add_required_profile, profile_with_checklist
from tui.cli.dispatch import Commands
from tui.cli.password_prompt import terminal_prompt


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "check",
        description="Resolve, connect, shake hands and log on to each gateway. No order is sent.",
    )
    add_required_profile(parser)
    parser.add_argument(
        "--change-password",
        nargs="*",
        metavar="GATEWAY",
        help="change the password in the logon, as a first login may have to; by default on every gateway",
    )
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.set_defaults(handler=handle)


def handle(arguments: argparse.Namespace) -> int:
    check = Check(*profile_with_checklist(arguments.profile, arguments.checklist), arguments.change_password)
    out = Console(highlight=False, soft_wrap=True, quiet=arguments.json)

    async def tell() -> None:
        # Closed here, so that the gateways are logged out of even if the output fails.
        async with aclosing(check_lines(check, terminal_prompt())) as lines:
            async for indent, line in lines:
                out.print(" " * indent, line, sep="")

    asyncio.run(tell())
    if arguments.json:
        findings = [asdict(finding) for finding in check.findings]
        print(json.dumps({"ready": check.ready, "gateways": findings, "missing": check.missing}, indent=2))
    return 0 if check.ready else 1
