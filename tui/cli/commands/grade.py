"""`certdesk grade`: a run made from a log or capture."""

import argparse
import sys
from typing import TYPE_CHECKING

from protocols.util.text import visible
from tui.cli.arguments import add_checklist, checklist_and_profile
from tui.cli.dispatch import Commands
from tui.cli.log_output import Progress, add_file_arguments, add_throttle_argument, print_remarks

if TYPE_CHECKING:
    from checklists.journal.recorder import Recorder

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
    from checklists.api.grade import graded
    from checklists.reports import write_report
    from tui.cli.monitor_output import outcome_lines

    checklist, profile = checklist_and_profile(arguments)
    options = {"gateways": arguments.gateway, "rate_limit": arguments.throttle}
    with (
        Progress() as progress,
        graded(checklist, arguments.file, profile, progress=progress.show, **options) as (observer, reader),
    ):
        progress.clear()
        recorder = observer.recorder
        print_remarks(reader)
        if arguments.json:
            write_report([recorder.journal], "json", sys.stdout)
        else:
            lines = [*_findings(recorder), *outcome_lines(recorder, observer.faults.counts.total())]
            print("\n".join(map(visible, lines)))
        return 0 if recorder.standing.clean else 1


def _findings(recorder: "Recorder") -> list[str]:
    from checklists.monitor.violations import faults_in

    traced = [case for case in recorder.standing.cases.values() if case.latest]
    width, lines = max((len(case.info.id) for case in traced), default=0), []
    for case in traced:
        lines.append(f"{case.verdict:8}{case.info.id:{width}}  {case.info.title}")
        lines += [f"{'':8}{case.reason}"] if case.reason else []
    for fault in faults_in(recorder.journal):
        numbers = ", ".join(f"#{number}" for number in fault.data["evidence"])
        lines.append(
            f"{'fault':8}{fault.gateway}: {fault.data['text'].removeprefix('Fault: ')} {numbers}".rstrip()
        )
    return lines
