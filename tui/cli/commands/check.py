"""`certdesk check`: whether a profile reaches its venue, and gives what the cases need."""

import argparse
import json

from tui.cli.arguments import add_required_profile, profile_with_checklist
from tui.cli.dispatch import Commands

ORDER = 26


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "check",
        help="try a profile's gateways before the call",
        description="Resolve, connect, shake hands and log on to each gateway. No order is sent.",
    )
    add_required_profile(parser)
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.set_defaults(handler=handle)


def handle(arguments: argparse.Namespace) -> int:
    import asyncio
    from dataclasses import asdict

    from rich.console import Console

    from checklists.api.check import Check
    from tui.cli.password_prompt import terminal_prompt

    check = Check(*profile_with_checklist(arguments.profile, arguments.checklist))
    out = Console(highlight=False, soft_wrap=True, quiet=arguments.json)

    async def tell() -> None:
        async for indent, line in check.lines(terminal_prompt()):
            out.print(" " * indent, line, sep="")

    asyncio.run(tell())
    if arguments.json:
        findings = [asdict(finding) for finding in check.findings]
        print(json.dumps({"ready": check.ready, "gateways": findings, "missing": check.missing}, indent=2))
    return 0 if check.ready else 1
