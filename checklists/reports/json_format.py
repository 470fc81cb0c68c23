"""The report for programs. It holds every message of each case's latest attempt."""

import base64
import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any, TextIO

from checklists.reports.incidents import PlacedFinding
from checklists.reports.signoff import CaseStatus, SignOff, sign_off
from checklists.reports.times import moment
from checklists.reports.view import CaseView, RunView, file_name
from protocols.events import Event
from protocols.message import jsonable


def write_json(runs: Sequence[RunView], out: TextIO) -> None:
    signing = [_sign_off(item) for item in sign_off(runs)]
    if len(runs) == 1:
        _dump(_run(runs[0]) | {"sign_off": signing}, out)
    else:
        _dump({"sign_off": signing, "runs": map(_run, runs)}, out)
    out.write("\n")


def _dump(data: dict[str, Any], out: TextIO) -> None:
    """Like json.dump, but an iterator is written an item at a time, each on a line of its own."""
    if not any(isinstance(value, Iterator) for value in data.values()):
        out.write(json.dumps(data))
        return
    for place, (key, value) in enumerate(data.items()):
        out.write(f'{", " if place else "{"}"{key}": ')
        if isinstance(value, Iterator):
            out.write("[")
            for index, item in enumerate(value):
                out.write(",\n" if index else "\n")
                _dump(item, out)
            out.write("]")
        else:
            out.write(json.dumps(value))
    out.write("}")


def _time(seconds: float) -> str | None:
    return moment(seconds) or None


def _run(run: RunView) -> dict[str, Any]:
    header = run.header
    told = {"checklist", "title", "guide", "caveat", "mode", "pace", "firm", "tester"}
    return {
        "run": header.id,
        **header.model_dump(include=told | {"software_name", "software_version", "certdesk_version"}),
        "rehearsal": run.rehearsal,
        "counterparty": run.counterparty,
        "software_tested": run.tested or None,
        "digest": run.verification.digest or None,
        "verification": run.verification.to_json(),
        "incomplete": run.incomplete,
        "source": file_name(header.source),
        "started": _time(header.started),
        "ended": _time(run.traffic.ended),
        "counts": run.counts,
        "gateways": {
            name: info.model_dump() | {"overrides": [file_name(path) for path in info.overrides]}
            for name, info in header.gateways.items()
        },
        "provisional": run.provisional,
        "notes": run.notes,
        "faults": [{"gateway": one.gateway, "time": _time(one.time), **one.data} for one in run.faults],
        "disconnects": [asdict(found) | {"time": _time(found.time)} for found in run.disconnects],
        "changes": [{"time": _time(change.time), **change.data} for change in run.changes],
        "findings": map(_finding, run.all_findings()),
        "sent_by_hand": _messages(run, iter(run.by_hand)),
        "cases": map(_case, run.cases),
    }


def _case(case: CaseView) -> dict[str, Any]:
    overrule, left = case.results.overrule, case.abandoned
    return {
        "id": case.info.id,
        "verdict": case.verdict,
        "reason": case.results.reason,
        **case.info.model_dump(exclude={"id"}),
        "basis": case.basis or None,
        "judged": case.results.judged,
        "judged_reason": case.latest.reason if case.latest else None,
        "overruled": overrule and {"time": _time(overrule.time), "reason": overrule.reason},
        "started": _time(case.started),
        "ended": _time(case.ended),
        "attempts": [
            {
                "verdict": result.verdict,
                "reason": result.reason,
                "started": _time(result.started),
                "ended": _time(result.ended),
            }
            for result in case.attempts
        ],
        "gateways": case.gateways,
        "instruments": case.instruments,
        "provisional": case.provisional,
        "recorded": case.recorded,
        "notes": case.notes,
        "steps": [step.model_dump() for step in case.steps],
        "messages": _messages(case.run, case.messages()),
        "abandoned_steps": [step.model_dump() for step in left.steps] if left else [],
        "abandoned_messages": _messages(case.run, case.run.journal.messages_of(left) if left else iter(())),
    }


def _finding(placed: PlacedFinding) -> dict[str, Any]:
    where = {"time": _time(placed.time), "gateway": placed.gateway, "case": placed.case or None}
    return where | asdict(placed.finding)


def _messages(run: RunView, events: Iterator[Event]) -> Iterator[dict[str, Any]]:
    for event in events:
        if message := event.message:
            yield {
                "gateway": event.gateway,
                "direction": event.direction,
                "type": message.type,
                "name": message.name,
                "fields": jsonable(message.fields),
                "raw": base64.b64encode(message.raw).decode(),
                "number": event.number,
                "time": _time(event.time),
                "duplicate": event.duplicate,
                "problem": message.problem,
                "admission": event.admission.status.value,
                "by_hand": event.number in run.reader.by_hand,
            }


def _sign_off(signing: SignOff) -> dict[str, Any]:
    return {
        "checklist": signing.checklist,
        "rehearsal": signing.rehearsal,
        "total": signing.total,
        "passed": signing.passed,
        "open": list(map(_status, signing.open)),
        "left_out": list(map(_status, signing.left_out)),
        "signed_off": signing.signed_off,
        "obstacles": signing.obstacles,
        "remarks": signing.remarks,
        "software_tested": signing.latest.tested or None,
        "runs": [run.header.id for run in signing.counted],
        "prerequisites": _ticks(signing, signing.rules.prerequisites),
        "confirmations": _ticks(signing, signing.rules.confirmations),
    }


def _status(status: CaseStatus) -> dict[str, Any]:
    return {
        "id": status.case.info.id,
        "mandatory": status.mandatory,
        "verdict": status.verdict,
        "reason": status.why or None,
        "run": status.case.run.header.id,
    }


def _ticks(signing: SignOff, items: dict[str, str]) -> list[dict[str, Any]]:
    return [
        {"id": name, "text": text, "ticked": _time(signing.ticked.get(name, 0))}
        for name, text in items.items()
    ]
