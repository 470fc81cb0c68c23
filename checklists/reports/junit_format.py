"""The report for a build server: a test suite for each run, and a test case for each case."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TextIO
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from checklists.records import Verdict
from checklists.reports.case_view import CaseView, numbered
from checklists.reports.incidents import described_change
from checklists.reports.messages import CUT_SHORT
from checklists.reports.signoff import SignOff, sign_off
from checklists.reports.times import moment
from checklists.reports.view import RunView
from protocols.util.text import visible

_TAGS = {
    Verdict.FAILED: "failure",
    Verdict.BLOCKED: "error",
    Verdict.SKIPPED: "skipped",
    Verdict.NOT_RUN: "skipped",
}


def write_junit(runs: Sequence[RunView], out: TextIO) -> None:
    root = Element("testsuites", {"name": "certdesk", **_totals([c for run in runs for c in run.cases])})
    signings = {signing.checklist: signing for signing in sign_off(runs)}
    root.extend([_suite(run, signings[run.header.checklist], len(runs) > 1) for run in runs])
    indent(root)
    out.write(f'<?xml version="1.0" encoding="utf-8"?>\n{tostring(root, encoding="unicode")}\n')


def _suite(run: RunView, signing: SignOff, one_of_several: bool) -> Element:
    header = run.header
    # A build server tells tests apart by these names, and hosted clients have the same cases.
    group = (
        f"{header.checklist}.{header.firm}" if one_of_several and header.mode == "host" else header.checklist
    )
    name = f"{group} ({run.environment})" if run.environment else group
    suite = Element("testsuite", {"name": _text(name), **_totals(run.cases)})
    if started := moment(header.started):
        suite.set("timestamp", started[:19])
    properties = SubElement(suite, "properties")
    result = "Sign-off", " ".join([str(signing), *signing.obstacles])
    for key, value in (*(("Warning", alarm) for alarm in run.alarms), result, *run.facts, *run.warnings):
        SubElement(properties, "property", name=key, value=_text(value))
    for case in run.cases:
        test = SubElement(suite, "testcase", classname=_text(group))
        test.attrib |= {"name": _text(f"{case.info.id} {case.info.title}"), "time": f"{_seconds(case):.3f}"}
        if tag := _TAGS.get(case.verdict):
            outcome = SubElement(
                test, tag, message=_text(case.reason or case.verdict), type=case.verdict.value
            )
            outcome.text = _lines(_differences(case))
        SubElement(test, "system-out").text = _lines(_story(case))
    remarks = [
        *(f"Note: {note}" for note in run.notes),
        *(f"Disconnect: {found}" for found in run.disconnects),
        *(f"Finding: {found}" for found in (*run.findings, *run.unlisted_findings)),
        *(f"Changed: {moment(change.time)} {described_change(change)}" for change in run.changes),
        *map(str, run.excerpt(run.by_hand).rows),
    ]
    SubElement(suite, "system-out").text = _lines(remarks)
    return suite


def _totals(cases: Sequence[CaseView]) -> dict[str, str]:
    tags = [_TAGS.get(case.verdict) for case in cases]
    return {
        "tests": str(len(cases)),
        "failures": str(tags.count("failure")),
        "errors": str(tags.count("error")),
        "skipped": str(tags.count("skipped")),
        "time": f"{sum(map(_seconds, cases)):.3f}",
    }


def _seconds(case: CaseView) -> float:
    return max(case.ended - case.started, 0.0) if case.started else 0.0


def _differences(case: CaseView) -> Iterator[str]:
    for step in case.steps:
        for found in step.differences:
            if not found.matches:
                yield f"{found.field}: expected {found.expected}, received {found.received or 'nothing'}"


def _story(case: CaseView) -> Iterator[str]:
    if case.run.environment:
        yield case.run.environment
    if case.results.overrule:
        yield case.reason
    for number, result in enumerate(case.attempts, 1):
        yield f"Attempt {number}: {result.verdict} {moment(result.started)} {result.reason or ''}".strip()
    for label, step in numbered(case.steps):
        status = "confirmed by a person, on the tester's word" if step in case.confirmed else step.status
        yield f"Step {label}, {status}: {step.text}"
        yield from (f"  {name} = {value}" for name, value in step.recorded.items())
    yield from (f"Note: {note}" for note in case.notes)
    yield from (f"Finding: {found}" for found in case.findings)
    if case.provisional:
        yield f"Provisional layouts: {', '.join(case.provisional)}"
    excerpt = case.excerpt()
    if excerpt.cut:
        yield CUT_SHORT
    yield from map(str, excerpt.rows)


def _lines(lines: Iterable[str]) -> str:
    return "\n".join(map(_text, lines))


def _text(text: str) -> str:
    """XML cannot hold control characters, or these two, even as references."""
    return visible(text).replace("\ufffe", "\\ufffe").replace("\uffff", "\\uffff")
