"""`certdesk grade`: a run made from a log or capture."""

import argparse
import sys
from typing import TYPE_CHECKING

from protocols.text import visible
from tui.arguments import add_checklist, checklist_and_profile
from tui.cli import Commands
from tui.traffic_files import add_file_arguments, add_throttle_argument, outcome_lines, print_remarks

if TYPE_CHECKING:
    from checklists.recording import Recording

ORDER = 62


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "grade",
        help="judge a log or capture",
        description="Make a run from a log or capture. Cases with no trace in it are not-run.",
    )
    add_checklist(parser)
    add_file_arguments(parser)
    add_throttle_argument(parser)
    parser.add_argument("--json", action="store_true", help="print the report as JSON")
    parser.set_defaults(handler=grade)


def grade(arguments: argparse.Namespace) -> int:
    from checklists.reports import write_report
    from tui.grading import graded

    checklist, profile = checklist_and_profile(arguments)
    options = {"gateways": arguments.gateway, "rate_limit": arguments.throttle}
    with graded(checklist, arguments.file, profile, **options) as (observer, reader):
        recording = observer.recording
        print_remarks(reader)
        if arguments.json:
            write_report([recording.journal], "json", sys.stdout)
        else:
            lines = [*_findings(recording), *outcome_lines(recording, observer.faults.counts.total())]
            print("\n".join(map(visible, lines)))
        return 0 if recording.standing.clean else 1


def _findings(recording: "Recording") -> list[str]:
    from checklists.traffic.faults import faults_in

    traced = [case for case in recording.standing.cases.values() if case.latest]
    width, lines = max((len(case.info.id) for case in traced), default=0), []
    for case in traced:
        lines.append(f"{case.verdict:8}{case.info.id:{width}}  {case.info.title}")
        lines += [f"{'':8}{case.reason}"] if case.reason else []
    for fault in faults_in(recording.journal):
        numbers = ", ".join(f"#{number}" for number in fault.data["evidence"])
        lines.append(
            f"{'fault':8}{fault.gateway}: {fault.data['text'].removeprefix('Fault: ')} {numbers}".rstrip()
        )
    return lines
