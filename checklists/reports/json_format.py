"""The report for programs. It holds every message of each case's latest attempt."""

import base64
import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any, TextIO

from checklists.reports.signoff import SignOff, sign_off
from checklists.reports.view import CaseView, RunView, file_name, moment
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
    told = {"checklist", "title", "guide", "caveat", "mode", "rehearsal", "pace", "firm", "counterparty"}
    return {
        "run": header.id,
        **header.model_dump(include=told | {"software_name", "software_version", "certdesk_version"}),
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
        "cases": map(_case, run.cases),
    }


def _case(case: CaseView) -> dict[str, Any]:
    overrule = case.standing.overrule
    return {
        "id": case.info.id,
        "verdict": case.verdict,
        "reason": case.standing.reason,
        **case.info.model_dump(exclude={"id"}),
        "basis": case.basis or None,
        "judged": case.standing.judged,
        "judged_reason": case.latest.reason if case.latest else None,
        "overruled": overrule and {"time": _time(overrule.time), "reason": overrule.data["reason"]},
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
        "recorded": case.recorded,
        "notes": case.notes,
        "steps": [step.model_dump() for step in case.steps],
        "messages": _messages(case.messages()),
    }


def _messages(events: Iterator[Event]) -> Iterator[dict[str, Any]]:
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
            }


def _sign_off(signing: SignOff) -> dict[str, Any]:
    return {
        "checklist": signing.checklist,
        "rehearsal": signing.rehearsal,
        "total": signing.total,
        "passed": signing.passed,
        "open": [
            {
                "id": item.case.info.id,
                "mandatory": item.case.info.mandatory,
                "verdict": item.verdict,
                "reason": item.why or None,
                "run": item.case.run.header.id,
            }
            for item in signing.open
        ],
    }
