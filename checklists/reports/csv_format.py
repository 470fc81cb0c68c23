"""The report for a spreadsheet: one row a case, each complete in itself so that it can be sorted."""

import csv
from collections.abc import Sequence
from typing import TextIO

from checklists.reports.incidents import described_change
from checklists.reports.signoff import sign_off
from checklists.reports.times import moment
from checklists.reports.view import CaseView, RunView
from protocols.util.text import visible

COLUMNS = (
    *("id", "title", "verdict", "reason", "basis", "judged", "mandatory", "open", "attempts", "started"),
    *("ended", "recorded", "confirmed", "notes", "disconnects", "checklist", "run", "rehearsal", "pace"),
    *("firm", "software", "counterparty", "caveat", "provisional", "run_notes", "run_disconnects"),
    *("instruments", "gateways", "findings", "sent_by_hand", "case_provisional", "tester", "run_findings"),
    *("run_sent_by_hand", "changes", "sign_off", "digest", "integrity", "incomplete"),
)


def write_csv(runs: Sequence[RunView], out: TextIO) -> None:
    signings = sign_off(runs)
    still_open = {item.case for signing in signings for item in signing.open}
    results = {signing.checklist: [signing, *signing.obstacles] for signing in signings}
    writer = csv.DictWriter(out, COLUMNS, lineterminator="\n")
    writer.writeheader()
    for run in runs:
        shared = _run(run) | {"sign_off": results[run.header.checklist]}
        for case in run.cases:
            row = shared | _case(case) | {"open": case in still_open}
            writer.writerow({column: spreadsheet_cell(value) for column, value in row.items()})


def _run(run: RunView) -> dict[str, object]:
    return {
        **run.header.model_dump(include={"checklist", "pace", "firm", "tester", "caveat"}),
        "rehearsal": run.rehearsal,
        "counterparty": run.counterparty,
        "run": run.header.id,
        "software": run.software,
        "provisional": run.provisional,
        "run_notes": run.notes,
        "run_disconnects": [found for found in run.disconnects if not found.case],
        "run_findings": [*(found for found in run.findings if not found.case), *run.unlisted_findings],
        "run_sent_by_hand": _sent_by_hand(run, ""),
        "changes": [described_change(change) for change in run.changes],
        "digest": run.verification.digest,
        "integrity": run.verification,
        "incomplete": run.incomplete,
    }


def _case(case: CaseView) -> dict[str, object]:
    return {
        **case.info.model_dump(include={"id", "title", "mandatory"}),
        "verdict": case.verdict,
        "reason": case.reason,
        "basis": case.basis,
        "judged": case.results.judged,
        "attempts": len(case.attempts),
        "started": moment(case.started),
        "ended": moment(case.ended),
        "recorded": [f"{name}={value}" for name, value in case.recorded.items()],
        "confirmed": [step.text for step in case.confirmed],
        "notes": case.notes,
        "disconnects": case.disconnects,
        "instruments": case.instruments,
        "gateways": case.gateways,
        "findings": case.findings,
        "sent_by_hand": _sent_by_hand(case.run, case.info.id),
        "case_provisional": case.provisional,
    }


def _sent_by_hand(run: RunView, case: str) -> list[str]:
    events = (one for one in run.by_hand if (during.case if (during := run.attempt_at(one)) else "") == case)
    return list(map(str, run.excerpt(events).rows))


def spreadsheet_cell(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    text = visible(" | ".join(map(str, value)) if isinstance(value, list) else str(value))
    # A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first.
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
