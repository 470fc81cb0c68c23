"""What `watch`, `grade` and `host` share: arguments, and what they print when they have no screen."""

import argparse
import sys
from collections.abc import Iterator
from contextlib import suppress

from checklists.journal.recorder import Recorder
from checklists.monitor.pipeline import Observer
from checklists.monitor.runner import MonitorRunner
from checklists.records import Verdict, VerdictEvent
from protocols.admission import AdmissionStatus
from protocols.events import ConnectionEvent, Event, NoticeEvent
from protocols.util.text import counted, visible
from tui.cli.arguments import at_terminal
from tui.cli.output import is_terminal

_INDENT = " " * 8
_MOST_FLAWS = 100
_FLAWS = {AdmissionStatus.REFUSED: "does not count", AdmissionStatus.IRREGULAR: "is irregular"}


def add_listening_arguments(parser: argparse.ArgumentParser) -> None:
    words = "the interface to listen on, if not loopback"
    parser.add_argument("--listen", type=_host, default="127.0.0.1", metavar="HOST", help=words)
    words = "take ports from N up, not any that are free"
    parser.add_argument("--port", type=_port, default=0, metavar="N", help=words)
    parser.add_argument("--no-screen", action="store_true", help="print what happens, as without a terminal")


def _host(text: str) -> str:
    if not (host := text.strip("[] ")):
        raise argparse.ArgumentTypeError("needs an address, such as 192.168.1.5")
    return host


def _port(text: str) -> int:
    if not (text.isdecimal() and 0 < int(text) < 65_536):
        raise argparse.ArgumentTypeError("must be from 1 to 65535")
    return int(text)


def has_screen(arguments: argparse.Namespace) -> bool:
    return not arguments.no_screen and at_terminal() and is_terminal(sys.stdout)


def print_live(text: str) -> None:
    """Sessions and recording go on if the output fails. The command names the failure when it ends."""
    with suppress(OSError):
        print(visible(text), flush=True)


def print_as_it_happens(runner: MonitorRunner, prefix: str = "") -> None:
    def say(text: str) -> None:
        print_live(f"{prefix}{text}".rstrip())

    flaws: set[str] = set()

    def tell(events: list[Event]) -> None:
        for event in events:
            for text in _event_lines(runner.recorder, event, flaws):
                say(text)

    runner.recorder.listeners.append(tell)
    runner.on_trouble.append(lambda text: say(f"{'trouble':8}{text} The run is incomplete."))


def _event_lines(recorder: Recorder, event: Event, flaws: set[str]) -> Iterator[str]:
    if isinstance(event, VerdictEvent) and (result := event.result).verdict is not Verdict.NOT_RUN:
        title = recorder.results.case(result.case).info.title
        yield f"{result.verdict:8}{result.case}  {title}  {result.reason or ''}"
    elif isinstance(event, ConnectionEvent):
        yield f"{_INDENT}{event.gateway} {event.state}  {event.reason}"
    elif isinstance(event, NoticeEvent):
        if not event.trouble:  # that was said even if it could not be stored
            yield f"{_INDENT}{event.gateway} {event.text}"
    else:
        yield from finding_lines(event, flaws)


def finding_lines(event: Event, flaws: set[str]) -> Iterator[str]:
    """`flaws` are those of the venue's messages that have been told already. The firm's come as faults."""
    if event.message and event.direction == "in" and event.admission.status in _FLAWS:
        flaw = f"{event.message.name} {_FLAWS[event.admission.status]}: {event.admission.reason}."
        if flaw not in flaws and len(flaws) < _MOST_FLAWS:
            flaws.add(flaw)
            yield f"{'venue':8}{event.gateway}: {flaw} #{event.number}"
    for finding in event.findings:
        numbers = ", ".join(f"#{number}" for number in finding.events)
        label = "fault" if finding.side == "firm" else "venue"
        yield f"{label:8}{event.gateway}: {finding.text} {numbers}".rstrip()


def outcome_lines(observer: Observer, *, incomplete: bool = False) -> list[str]:
    header, counts = observer.recorder.journal.header, observer.recorder.results.counts()
    tally = ", ".join(f"{count} {verdict}" for verdict, count in sorted(counts.items(), reverse=True))
    where = ", in a rehearsal on the simulator" if header.simulated and header.mode != "host" else ""
    faults = counted(observer.fault_count, "fault") if observer.fault_count else "No faults"
    return [
        "",
        f"{tally or 'No cases'}{where}. {faults} in the application.",
        *(["The run is incomplete: some traffic was not recorded or not judged."] if incomplete else []),
        f"To look at it: certdesk open --run {header.id}",
        f"For the report: certdesk report {header.id} --output report.html",
    ]
