"""`certdesk grade`: a run made from a log or capture."""

import argparse
import sys

from checklists.api.grade import graded
from checklists.journal.recorder import Recorder
from checklists.reports import write_report
from protocols.errors import CertdeskError
from protocols.util.text import visible
from tui.cli.arguments import add_checklist, add_dictionary, checklist_and_profile
from tui.cli.dispatch import Commands
from tui.cli.log_output import Progress, add_file_arguments, add_throttle_argument, print_remarks
from tui.cli.monitor_output import finding_lines, outcome_lines


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "grade", description="Make a run from a log or capture. Cases with no trace in it are not-run."
    )
    add_checklist(parser)
    add_file_arguments(parser)
    add_dictionary(parser)
    add_throttle_argument(parser)
    parser.add_argument("--json", action="store_true", help="print the report as JSON")
    parser.set_defaults(handler=grade)


def grade(arguments: argparse.Namespace) -> int:
    try:
        return _grade(arguments)
    except (KeyboardInterrupt, CertdeskError) as error:
        for note in getattr(error, "__notes__", ()):
            print(f"certdesk: {visible(note)}", file=sys.stderr)
        raise


def _grade(arguments: argparse.Namespace) -> int:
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
            flaws: set[str] = set()
            found = [line for event in recorder.journal.assessed() for line in finding_lines(event, flaws)]
            print("\n".join(map(visible, [*_verdict_lines(recorder), *found, *outcome_lines(observer)])))
        return 0 if recorder.results.clean else 1


def _verdict_lines(recorder: Recorder) -> list[str]:
    traced = [case for case in recorder.results.cases.values() if case.latest]
    width, lines = max((len(case.info.id) for case in traced), default=0), []
    for case in traced:
        lines.append(f"{case.verdict:8}{case.info.id:{width}}  {case.info.title}")
        lines += [f"{'':8}{case.reason}"] if case.reason else []
    return lines
