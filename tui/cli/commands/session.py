"""`certdesk password` and `certdesk sequence`: what is kept about a profile's sessions."""

import argparse
import asyncio
import sys

from checklists.api.check import open_gateways
from checklists.runner.sessions.passwords import Passwords
from protocols.errors import BadInputError
from protocols.util.text import did_you_mean, visible
from tui.cli.arguments import add_required_profile, profile_with_checklist
from tui.cli.dispatch import Commands
from tui.cli.password_prompt import terminal_prompt


def register(commands: Commands) -> None:
    password = commands.add_parser(
        "password",
        description="Ask for the password, or read it from standard input. It replaces any that a case set.",
    )
    password.set_defaults(handler=set_password)
    sequence = commands.add_parser(
        "sequence",
        description="Nothing is sent to the venue.",
    )
    sequence.add_argument("--next-out", type=int, metavar="N", help="the number of our next message")
    sequence.add_argument("--next-in", type=int, metavar="N", help="the number of the venue's next message")
    sequence.set_defaults(handler=set_sequence)
    for parser in (password, sequence):
        parser.add_argument("gateway", nargs="?", metavar="GATEWAY", help="by default the first")
        add_required_profile(parser)


def _one_of(gateway: str, known: list[str], what: str = "a gateway of the profile") -> str:
    if gateway not in known:
        mend = did_you_mean(gateway, known) or f" There are: {', '.join(known) or 'none'}."
        raise BadInputError(f"{gateway} is not {what}.{mend}")
    return gateway


def set_password(arguments: argparse.Namespace) -> int:
    passwords = Passwords(*profile_with_checklist(arguments.profile, arguments.checklist))
    if not (owners := passwords.owners()):
        raise BadInputError("No gateway of this profile takes a password.")
    gateway = _one_of(arguments.gateway or owners[0], owners, "a gateway with a password of its own")
    prompt, question = terminal_prompt(), f"Password of {passwords.account_name(gateway)}"

    async def ask() -> str | None:
        return await prompt(question) if prompt else sys.stdin.readline(1000).rstrip("\r\n")

    typed = asyncio.run(ask())
    if not typed:
        raise BadInputError("No password was given.")
    kept, words = asyncio.run(passwords.replace(gateway, typed))
    print(visible(words))
    return 0 if kept else 1


def set_sequence(arguments: argparse.Namespace) -> int:
    checklist, profile = profile_with_checklist(arguments.profile, arguments.checklist)
    names = (
        [_one_of(arguments.gateway, list(profile.gateways))] if arguments.gateway else list(profile.gateways)
    )

    async def show() -> None:
        async with open_gateways(checklist, profile, None) as (gateways, _):
            if (arguments.next_out, arguments.next_in) != (None, None):
                gateways.set_sequence(names[0], arguments.next_out, arguments.next_in)
            for name in names:
                print(visible(f"{name}: {gateways.numbers(name) or 'no sequence numbers'}"))

    asyncio.run(show())
    return 0
