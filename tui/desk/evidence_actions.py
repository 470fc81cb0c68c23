"""What the tester adds to a run, and takes from it: skips, notes, overrulings, ids and the report."""

import asyncio
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from tui.actions import Action

if TYPE_CHECKING:
    from tui.desk.screen import DeskScreen

ORDER = 20


async def _ask(screen: "DeskScreen", title: str, prompt: str, accept: str) -> str | None:
    from tui.dialogs.prompts import Ask

    return await screen.ask(Ask(title, prompt, accept))


async def _skip(screen: "DeskScreen") -> None:
    assert screen.guide and screen.case
    info = screen.case.info
    prompt = (
        "This case is mandatory. " if info.mandatory else ""
    ) + "Why skip it? The report gives the reason."
    if reason := await _ask(screen, f"Skip {info.id}", prompt, "Skip"):
        screen.guide.skip(info.id, reason)
        screen.go_to(screen.next_case() or info.id)


async def _note(screen: "DeskScreen", *, whole_run: bool = False) -> None:
    from checklists.records import NOTE

    case_id = "" if whole_run or screen.case is None else screen.case.info.id
    if text := await _ask(screen, f"Note on {case_id or 'the run'}", "It goes into the report.", "Add"):
        screen.recorder.add(NOTE, case=case_id, text=text)


async def _overrule(screen: "DeskScreen") -> None:
    from checklists.records import Verdict

    assert screen.guide and screen.case
    case = screen.case
    verdict = Verdict.FAILED if case.verdict is Verdict.PASSED else Verdict.PASSED
    prompt = f"Why should it count as {verdict}? The report shows your reason beside the judge's verdict."
    if reason := await _ask(screen, f"Overrule {case.info.id}", prompt, f"Mark as {verdict}"):
        screen.guide.overrule(case.info.id, verdict, reason)


def _to_copy(screen: "DeskScreen") -> str:
    from protocols.message import to_text, walk
    from tui.widgets.traffic import row_id

    traffic, view = screen.traffic, screen.steps.view
    if traffic.detail.fields.has_focus and (field := traffic.detail.fields.chosen):
        return field.value
    if traffic.tabs[traffic.tab].has_focus and (row := traffic.chosen_row):
        return row_id(row)
    ids = {name: value for step in (view.steps if view else ()) for name, value in step.recorded.items()}
    event = traffic.event
    if event and event.message and (traffic.has_focus_within or not ids):
        kinds = screen.recorder.journal.dialects[event.gateway].rules.id_kinds
        ids = {name: to_text(value) for name, value in walk(event.message.fields) if name in kinds and value}
    return (
        next(iter(ids.values()))
        if len(ids) == 1
        else " ".join(f"{name}={value}" for name, value in ids.items())
    )


def _copy(screen: "DeskScreen") -> None:
    from protocols.util.text import visible

    if text := visible(_to_copy(screen)):
        screen.app.copy_to_clipboard(text)
    screen.tell(f"Copied {text}" if text else "There is no id to copy yet.")


def _write_report(run: Path, format: str, path: Path) -> None:
    from checklists import reports
    from checklists.journal.store import Journal

    # A connection of its own, since this is another thread and the run goes on meanwhile.
    with Journal.open(run) as journal:
        reports.save_report([journal], format, path)


async def save_report(screen: "DeskScreen") -> None:
    from tui.dialogs.report import ReportDialog

    journal, counts = screen.recorder.journal, screen.recorder.standing.counts()
    summary = ", ".join(f"{count} {verdict}".replace("-", " ") for verdict, count in counts.most_common())
    summary += ". It is marked as a rehearsal." if journal.header.rehearsal else "."
    if chosen := await screen.ask(ReportDialog(f"certdesk-{journal.header.id}", summary)):
        await asyncio.to_thread(_write_report, journal.path, *chosen)
        screen.tell(f"Saved {chosen[1]}")


_record = partial(Action, group="Evidence")
ACTIONS = [
    _record(
        "Skip",
        _skip,
        "s",
        "Leave the case out, with a reason.",
        available=lambda screen: screen.guide and screen.shown,
        bar="case",
    ),
    _record(
        "Overrule",
        _overrule,
        "o",
        "Set the verdict yourself, with a reason. The report shows both.",
        available=lambda screen: screen.guide and screen.case and screen.case.latest and not screen.shown,
        bar="case",
    ),
    _record("Note", _note, "n", "Add a note to the case.", available=lambda screen: screen.guide, bar="case"),
    _record(
        "Note on the run",
        partial(_note, whole_run=True),
        "N",
        "Add a note that is about no one case.",
        available=lambda screen: screen.guide,
    ),
    _record(
        "Copy ids", _copy, "c", "Copy the case's ids, or the chosen message's, row's or field's.", bar="keys"
    ),
    _record("Report", save_report, "r", "Save the report as HTML, Markdown, CSV, JSON or JUnit.", bar="keys"),
]
