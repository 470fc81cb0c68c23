"""`certdesk host`: certdesk is the venue, and judges the client that connects."""

import argparse
import asyncio
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

from checklists.api.host import PROFILE, QUICKFIX_SETTINGS, SHEET, Client, Host, HostOptions, open_host
from checklists.api.watch import address_lines
from checklists.cases.model import Checklist
from checklists.catalog import load_checklist
from checklists.monitor.host_runner import LOGON_SECONDS
from checklists.profile.model import Profile, load_profile
from checklists.records import Result, Verdict
from checklists.reports import save_report
from protocols.errors import BadInputError
from protocols.util.text import counted, visible
from tui.cli.arguments import add_checklist, add_dictionary, add_pace
from tui.cli.dispatch import INTERRUPTED, Commands
from tui.cli.log_output import add_throttle_argument
from tui.cli.monitor_output import (
    add_listening_arguments,
    has_screen,
    outcome_lines,
    print_as_it_happens,
    print_live,
)
from tui.cli.serve import until_stopped

_FILE_LABELS = {SHEET: "Connection sheet", QUICKFIX_SETTINGS: "QuickFIX settings", PROFILE: "Profile"}


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "host", description="Be the venue, and judge each client that connects, in a run of its own."
    )
    add = parser.add_argument
    add_checklist(parser)
    words = "a client's ids, ports, passwords, TLS and instruments; repeat it for more clients"
    add("--profile", metavar="P", action="append", default=[], help=words)
    words = "a client like the profile's, or the built-in one, but with this id; may be repeated"
    add("--client", metavar="ID", action="append", default=[], help=words)
    add_dictionary(parser)
    add_listening_arguments(parser)
    add("--write-profile", type=Path, metavar="FILE", help="write a profile that reaches the venue")
    add(
        "--write-sheet",
        type=Path,
        metavar="FOLDER",
        help="put the connection sheet and QuickFIX settings here",
    )
    add("--tls", type=Path, metavar="PEM", help="serve TLS with this certificate and key")
    add("--client-ca", type=Path, metavar="PEM", help="demand client certificates from this CA")
    add(
        "--fresh", action="store_true", help="forget the sequence numbers and open orders of earlier sittings"
    )
    add("--lively", action="store_true", help="add other traders, split fills, and pending and slow replies")
    add_throttle_argument(parser)
    add_pace(parser)
    words = "run every case that needs nothing of the client's operator, with no screen, and exit"
    add("--unattended", action="store_true", help=words)
    add("--case", metavar="ID", action="append", default=[], help="only this case; may be repeated")
    words = f"how long --unattended waits for a logon, by default {LOGON_SECONDS:g}"
    add("--wait", type=_seconds, default=LOGON_SECONDS, metavar="SECONDS", help=words)
    add(
        "--junit",
        type=Path,
        metavar="FILE",
        help="write the report as JUnit XML at the end; implies --no-screen",
    )
    parser.set_defaults(handler=host)


def _seconds(text: str) -> float:
    with suppress(ValueError):
        if 0 < float(text) <= 86_400:
            return float(text)
    raise argparse.ArgumentTypeError("must be a number of seconds, up to a day")


def host(arguments: argparse.Namespace) -> int:
    checklist = load_checklist(arguments.checklist, arguments.dictionary)
    profiles = [load_profile(name, checklist) for name in arguments.profile]
    if arguments.junit and not arguments.junit.resolve().parent.is_dir():
        raise BadInputError(f"Cannot write {arguments.junit}: there is no folder {arguments.junit.parent}.")
    options = HostOptions(
        listen=arguments.listen,
        first_port=arguments.port,
        client_ids=arguments.client,
        write_profile=arguments.write_profile,
        sheet_folder=arguments.write_sheet,
        tls=arguments.tls,
        client_ca=arguments.client_ca,
        rate_limit=arguments.throttle,
        pace=arguments.pace,
        lively=arguments.lively,
        fresh=arguments.fresh,
        unattended=arguments.unattended,
        case_ids=[checklist.case(name).id for name in arguments.case],
        own_process=max(len(arguments.client), 1) + max(len(profiles) - 1, 0) > 1,
    )
    if arguments.unattended or arguments.junit or not has_screen(arguments):
        return asyncio.run(
            _host_without_screen(checklist, profiles, options, arguments.wait, arguments.junit)
        )
    from tui.app import run_app  # Textual is slow to load
    from tui.host.screen import hosting

    return run_app(hosting(checklist, profiles, options))


async def _host_without_screen(
    checklist: Checklist, profiles: Sequence[Profile], options: HostOptions, wait: float, junit: Path | None
) -> int:
    stopping = asyncio.create_task(until_stopped())
    await asyncio.sleep(0)  # the signals must be caught before anyone learns that we listen
    async with open_host(checklist, profiles, options) as hosted:
        _announce(hosted, options)
        work = asyncio.create_task(_run_cases(hosted, wait) if options.unattended else hosted.ended.wait())
        await asyncio.wait([work, stopping], return_when=asyncio.FIRST_COMPLETED)
        interrupted = work.cancel() and options.unattended
        with suppress(asyncio.CancelledError):
            await work
        await hosted.stop()
        if junit:
            save_report([client.runner.recorder.journal for client in hosted.clients], "junit", junit)
    runners = [client.runner for client in hosted.clients]
    for client in hosted.clients:
        lines = outcome_lines(client.runner.observer, incomplete=client.runner.incomplete)
        print("\n".join(visible(text and f"{_prefix(hosted, client)}{text}") for text in lines))
    if interrupted:
        return INTERRUPTED
    return 0 if all(runner.recorder.results.clean and not runner.incomplete for runner in runners) else 1


def _announce(hosted: Host, options: HostOptions) -> None:
    lines = [f"Hosting {hosted.checklist.title} as the venue. Ctrl+C stops."]
    for client in hosted.clients:
        lines += [f"Client {client.name}", *(f"  {text}" for text in address_lines(client.runner))]
        lines += [
            f"  {label}: {client.files[name]}" for name, label in _FILE_LABELS.items() if name in client.files
        ]
        lines += [f"  {text}" for text in client.remarks]
        if options.unattended:
            lines.append(f"  {counted(len(client.unattended_cases), 'case')} will run once it has logged on.")
        print_as_it_happens(client.runner, _prefix(hosted, client))
    hosted.on_notice.append(print_live)
    print("\n".join(map(visible, lines)), flush=True)


def _prefix(hosted: Host, client: Client) -> str:
    width = max(len(one.name) for one in hosted.clients)
    return f"{client.name:{width}}  " if len(hosted.clients) > 1 else ""


async def _run_cases(hosted: Host, wait: float) -> None:
    for client in hosted.clients:
        client.runner.logon_seconds = wait
    await asyncio.gather(
        *(
            one.runner.run_unattended(one.unattended_cases, partial(_advise, hosted, one))
            for one in hosted.clients
        )
    )


def _advise(hosted: Host, client: Client, result: Result) -> None:
    if result.verdict is Verdict.FAILED and (pitfalls := hosted.checklist.case(result.case).pitfalls):
        print_live(f"{_prefix(hosted, client)}{'hint':8}{pitfalls}")
