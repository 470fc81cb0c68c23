"""The report for a spreadsheet: one row a case, each complete in itself so that it can be sorted."""

import csv
from collections.abc import Sequence
from typing import TextIO

from checklists.reports.signoff import sign_off
from checklists.reports.view import CaseView, RunView, moment
from protocols.util.text import visible

COLUMNS = (
    *("id", "title", "verdict", "reason", "basis", "judged", "mandatory", "open", "attempts", "started"),
    *("ended", "recorded", "confirmed", "notes", "disconnects", "checklist", "run", "rehearsal", "pace"),
    *("firm", "software", "counterparty", "caveat", "provisional", "run_notes", "run_disconnects"),
)


def write_csv(runs: Sequence[RunView], out: TextIO) -> None:
    still_open = {item.case for signing in sign_off(runs) for item in signing.open}
    writer = csv.DictWriter(out, COLUMNS, lineterminator="\n")
    writer.writeheader()
    for run in runs:
        shared = _run(run)
        for case in run.cases:
            row = shared | _case(case) | {"open": case in still_open}
            writer.writerow({column: _cell(value) for column, value in row.items()})


def _run(run: RunView) -> dict[str, object]:
    return {
        **run.header.model_dump(include={"checklist", "rehearsal", "pace", "firm", "counterparty", "caveat"}),
        "run": run.header.id,
        "software": run.software,
        "provisional": run.provisional,
        "run_notes": run.notes,
        "run_disconnects": [found for found in run.disconnects if not found.case],
    }


def _case(case: CaseView) -> dict[str, object]:
    return {
        **case.info.model_dump(include={"id", "title", "mandatory"}),
        "verdict": case.verdict,
        "reason": case.reason,
        "basis": case.basis,
        "judged": case.standing.judged,
        "attempts": len(case.attempts),
        "started": moment(case.started),
        "ended": moment(case.ended),
        "recorded": [f"{name}={value}" for name, value in case.recorded.items()],
        "confirmed": [step.text for step in case.confirmed],
        "notes": case.notes,
        "disconnects": case.disconnects,
    }


def _cell(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    text = visible(" | ".join(map(str, value)) if isinstance(value, list) else str(value))
    # A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first.
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
