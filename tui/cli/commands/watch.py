"""`certdesk watch`: between the firm's application and the venue."""

import argparse
import asyncio
from pathlib import Path

from checklists.api.watch import WatchOptions, address_lines, open_watch
from checklists.cases.model import Checklist
from checklists.profile.model import DEFAULT_PACE, Profile
from protocols.util.text import visible
from tui.cli.arguments import add_checklist, add_dictionary, add_pace, checklist_and_profile
from tui.cli.dispatch import Commands
from tui.cli.log_output import add_throttle_argument
from tui.cli.monitor_output import add_listening_arguments, has_screen, outcome_lines, print_as_it_happens
from tui.cli.serve import until_stopped


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "watch", description="Pass bytes unchanged between your application and the venue, and judge them."
    )
    add_checklist(parser)
    parser.add_argument("--profile", metavar="P", help="the venue's profile; without it, the simulator")
    parser.add_argument(
        "--write-profile", type=Path, metavar="FILE", help="write the profile with our addresses in it"
    )
    add_listening_arguments(parser)
    add_dictionary(parser)
    add_throttle_argument(parser)
    add_pace(parser)
    parser.set_defaults(handler=watch)


def watch(arguments: argparse.Namespace) -> int:
    checklist, profile = checklist_and_profile(arguments)
    pace = arguments.pace or DEFAULT_PACE
    options = WatchOptions(
        arguments.listen, arguments.port, arguments.write_profile, arguments.throttle, pace
    )
    if not has_screen(arguments):
        return asyncio.run(_watch_without_screen(checklist, profile, options))
    from tui.app import run_app  # Textual is slow to load
    from tui.watch.screen import watching

    return run_app(watching(checklist, profile, options))


async def _watch_without_screen(checklist: Checklist, profile: Profile | None, options: WatchOptions) -> int:
    stopping = asyncio.create_task(until_stopped())
    await asyncio.sleep(0)  # the signals must be caught before anyone learns that we listen
    async with open_watch(checklist, profile, options) as runner:
        venue = "the simulator" if runner.profile.rehearsal else "the venue"
        print(f"Watching {visible(checklist.title)} before {venue}. Ctrl+C stops. Point the application at:")
        print("\n".join(f"  {visible(line)}" for line in address_lines(runner)))
        hint = "Add --write-profile FILE for the ids and passwords." if profile is None else ""
        print(f"Profile: {options.write_profile}" if options.write_profile else hint, flush=True)
        print_as_it_happens(runner)
        await stopping
    print("\n".join(outcome_lines(runner.observer, incomplete=runner.incomplete)))
    return 0 if runner.recorder.results.clean and not runner.incomplete else 1
