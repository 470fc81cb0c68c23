"""`certdesk compare`: two runs of a checklist, case by case."""

import argparse
import json
from collections import Counter
from dataclasses import asdict

from checklists.journal.store import Journal, find_run
from checklists.reports.comparison import Change, compare
from checklists.reports.view import RunView
from protocols.util.text import visible
from tui.cli.dispatch import Commands


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "compare",
        description="Show each case's verdict in two runs of a checklist, and what differs in its messages.",
    )
    parser.add_argument("first", metavar="RUN", help="the earlier run: its id, the path of its file, or last")
    parser.add_argument("second", metavar="RUN", help="the later run")
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.set_defaults(handler=compare_runs)


def compare_runs(arguments: argparse.Namespace) -> int:
    with Journal.open(find_run(arguments.first)) as first, Journal.open(find_run(arguments.second)) as second:
        changes = compare(first, second)
        runs = {"first": RunView(first), "second": RunView(second)}
    if arguments.json:
        sides = {
            side: {"run": run.header.id, "rehearsal": run.rehearsal, "pace": run.header.pace}
            for side, run in runs.items()
        }
        cases = [asdict(change) for change in changes]
        print(json.dumps({"checklist": first.header.checklist, **sides, "cases": cases}, indent=2))
    else:
        lines = [
            f"{side:<7} {run.header.id}  {run.software}  {run.environment}" for side, run in runs.items()
        ]
        print("\n".join(visible(line).rstrip() for line in [*lines, "", *_table(changes)]))
    return 0 if runs["second"].results.clean else 1


def _table(changes: list[Change]) -> list[str]:
    width = max([4, *(len(change.id) for change in changes)])
    lines = [f"{'Case':<{width}}  First    Second   Change   Title"]
    for change in changes:
        word = "" if change.change == "same" else change.change
        columns = f"{change.first or '-':<9}{change.second or '-':<9}{word:<9}"
        lines.append(f"{change.id:<{width}}  {columns}{change.title}")
        lines += [f"{'':<{width}}    {detail}" for detail in change.details]
    counts = Counter(change.change for change in changes)
    return [*lines, "", ", ".join(f"{count} {word}" for word, count in counts.most_common())]
