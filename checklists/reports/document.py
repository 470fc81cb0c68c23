"""The report that people read, as blocks: the opening of each checklist, then each run with its evidence."""

from collections.abc import Iterator, Mapping, Sequence

from checklists.records import Result, StepResult
from checklists.reports.blocks import (
    Block,
    Column,
    Document,
    Facts,
    Heading,
    Ladder,
    Paragraph,
    Span,
    Style,
    Table,
    Text,
)
from checklists.reports.case_view import CaseView, numbered
from checklists.reports.disconnects import Disconnect
from checklists.reports.incidents import PlacedFinding, described_change
from checklists.reports.messages import CUT_SHORT, MESSAGES_SHOWN, Excerpt
from checklists.reports.opening import anchor, case_link, has_evidence, opening, titled, verdict_mark
from checklists.reports.signoff import sign_off
from checklists.reports.times import period, readable, time_of_day
from checklists.reports.view import RunView

BASES = {
    "wire": "proved on the wire",
    "person": "confirmed by a person, on the tester's word",
    "wire and person": "partly confirmed by a person, on the tester's word",
    "overruled": "overruled by the tester",
    "": "",
}
_UNPASSED = {"pending": "not reached", "waiting": "unfinished", "not-needed": "not needed"}
_STEP_STYLES: dict[str, Style] = {"passed": "good", "failed": "bad", "blocked": "warn"}
_TIME, _GATEWAY, _DURING = (
    Column("Time", 2.6, True),
    Column("Gateway", 1.3, True),
    Column("During", 1.3, True),
)


def outcome(step: StepResult) -> str:
    if step.status != "passed":
        return _UNPASSED.get(step.status, step.status)
    return "on the tester's word" if step.confirmed else (BASES["wire"] if step.evidence else "done")


def document(runs: Sequence[RunView]) -> Document:
    title = f"Certification report: {', '.join(dict.fromkeys(run.header.title for run in runs))}"
    rehearsals = [run.rehearsal for run in runs]
    marks = [
        "FAILS VERIFICATION" if any(run.verification.problems for run in runs) else "",
        "INCOMPLETE" if any(run.incomplete for run in runs) else "",
        ("REHEARSAL" if all(rehearsals) else "INCLUDES A REHEARSAL") if any(rehearsals) else "",
    ]
    footer = (
        f"Digest {runs[0].verification.digest or 'none: unsealed'}" if len(runs) == 1 else f"{len(runs)} runs"
    )
    return Document(title, ", ".join(filter(None, marks)), footer, _blocks(title, runs))


def _blocks(title: str, runs: Sequence[RunView]) -> Iterator[Block]:
    yield Heading(1, title)
    yield from (Paragraph(alarm, "alarm") for run in runs for alarm in run.alarms)
    if environments := dict.fromkeys(filter(None, (run.environment for run in runs))):
        mixed = "" if all(run.environment for run in runs) else "Not all of these runs were real: "
        yield Paragraph(Span(mixed + "; ".join(environments), "bold"), "banner")
    signings = sign_off(runs)
    for signing in signings:
        yield from opening(signing, several=len(signings) > 1)
    for run in runs:
        name = f"{run.header.title}, run {run.header.id}" if len(runs) > 1 else "The run"
        yield Heading(2, name + " (rehearsal)" * run.rehearsal, run.header.id, new_page=True)
        yield from _run(run)


def _run(run: RunView) -> Iterator[Block]:
    gateways = [
        (f"Gateway {name}", ", ".join(filter(None, [info.protocol, info.user, *info.addresses])))
        for name, info in run.header.gateways.items()
    ]
    verdicts = ", ".join(f"{count} {verdict}" for verdict, count in run.counts.items())
    facts = [(name, Span(value, "code" if name == "Digest" else "")) for name, value in run.facts]
    yield Facts([*facts, *gateways, ("Verdicts", verdicts)])
    yield from (Paragraph([Span(f"{heading}. ", "bold"), text], "warning") for heading, text in run.warnings)
    yield from _notes(run.notes)
    if run.cases:
        yield from _results(run)
    yield Heading(3, "Findings")
    yield _findings(run.findings, during=True) if run.findings else Paragraph("None against either side.")
    yield from (Paragraph(text, "small") for text in run.unlisted_findings)
    yield from _disconnects(run.disconnects)
    if run.changes:
        yield Heading(3, "Values changed during the run")
        yield Table(
            [_TIME, Column("Change", 9)], [[readable(one.time), described_change(one)] for one in run.changes]
        )
    if run.by_hand:
        yield Heading(3, "Messages sent by hand", messages_follow=True)
        yield from _ladder(run.excerpt(run.by_hand[:MESSAGES_SHOWN], cut=len(run.by_hand) > MESSAGES_SHOWN))
    yield Heading(3, "Evidence", new_page=True, messages_follow=True)
    yield Paragraph(
        "Times are UTC. Passwords are masked. Heartbeats and packet headers are left out, "
        "unless a step rests on one.",
        "small",
    )
    begun = list(filter(has_evidence, run.cases))
    for case in begun:
        yield from _case(case)
    if not begun:
        yield Paragraph("No case has been begun.")
    if (outside := run.outside()).rows:
        yield Heading(3, "Messages outside the cases")
        yield from _ladder(outside)


def _notes(notes: Sequence[str]) -> Iterator[Block]:
    return (Paragraph([Span("Tester's note. ", "bold"), note]) for note in notes)


def _figures(recorded: Mapping[str, str], between: str = "; ") -> Text:
    figures = ([between, Span(f"{name} ", "soft"), Span(value, "code")] for name, value in recorded.items())
    return [part for figure in figures for part in figure][1:]


def _lines(*parts: Text) -> Text:
    return [each for part in parts if part for each in ("\n", part)][1:]


def _results(run: RunView) -> Iterator[Block]:
    rows: list[list[Text]] = []
    block = ""
    for case in run.cases:
        if case.info.block not in ("", block):
            rows.append([block := case.info.block])
        basis = Span(case.basis, "warn") if case.basis not in ("", "wire") else ""
        tries = Span(f"{len(case.attempts)} attempts", "soft") if len(case.attempts) > 1 else ""
        rows.append(
            [
                case_link(case),
                _lines(
                    titled(case.info.title, case.info.mandatory), case.reason and Span(case.reason, "soft")
                ),
                _lines(verdict_mark(case.verdict), basis, tries),
                Span(time_of_day(case.started)[:8] if case.attempts else "", "code"),
                Span(", ".join(case.instruments), "code"),
                _figures(case.recorded, ";\n"),
            ]
        )
    columns = [
        *(Column("Case", 1.5, True), Column("Title", 3.6), Column("Verdict", 1.5, True)),
        *(Column("UTC", 1.2, True), Column("Instrument", 1.5), Column("Recorded", 4)),
    ]
    yield Heading(3, "Results")
    yield Table(columns, rows)
    yield Paragraph(
        "A pass with no remark was proved by the messages alone. "
        "“Person” means that a step rests on the tester's word.",
        "small",
    )


def _findings(findings: Sequence[PlacedFinding], *, during: bool) -> Table:
    columns = [_TIME, _GATEWAY, Column("At fault", 1.1, True), Column("Finding", 6), _DURING]
    rows: list[list[Text]] = []
    for placed in findings:
        finding = placed.finding
        about: Text = [Span(f"{finding.kind}. ", "bold"), finding.text, " "]
        numbers = Span(", ".join(f"#{number}" for number in finding.events), "soft")
        tag = [" ", Span("contradiction", "tag")] if finding.contradiction else ""
        rows.append([readable(placed.time), placed.gateway, finding.side, [about, numbers, tag], placed.case])
    return Table(columns[: 4 + during], [row[: 4 + during] for row in rows])


def _disconnects(disconnects: Sequence[Disconnect]) -> Iterator[Block]:
    columns = [
        _TIME,
        _GATEWAY,
        Column("Address", 2, True),
        Column("Connection", 2.2, True),
        Column("Reason", 3),
        _DURING,
    ]
    for cause, title in (
        ("unexpected", "Unexpected disconnects"),
        ("asked", "Disconnects that a case asked for"),
        ("end", "Logouts at the end"),
    ):
        rows = [
            [readable(one.time), one.gateway, one.address, one.what, one.reason, one.case]
            for one in disconnects
            if one.cause == cause
        ]
        if rows or cause == "unexpected":
            yield Heading(3, title)
            yield Table(columns, rows) if rows else Paragraph("None was recorded.")


def _case(case: CaseView) -> Iterator[Block]:
    info, overrule = case.info, case.results.overrule
    yield Heading(
        4, [f"{info.id} ", titled(info.title, info.mandatory)], anchor(case), verdict_mark(case.verdict)
    )
    about = [
        info.section and f"Guide section {info.section}",
        period(case.started, case.ended),
        ", ".join(case.gateways),
        case.instruments and f"instrument {', '.join(case.instruments)}",
        BASES[case.basis],
        "REHEARSAL" if case.run.rehearsal else "",
    ]
    yield Paragraph(" · ".join(str(part) for part in about if part), "small")
    if overrule:
        change = f" from {case.results.judged} to {case.verdict} by the tester, {readable(overrule.time)}: "
        yield Paragraph([Span("Overruled", "bold"), change, overrule.reason])
    deciding = case.latest or case.shown
    remarks = {
        "As judged" if overrule else "Reason": deciding.reason if deciding else "",
        "About this case": info.note,
        "Provisional layouts": case.provisional
        and f"No public source gives all of {', '.join(case.provisional)}.",
    }
    yield from (Paragraph([Span(f"{name}. ", "bold"), str(text)]) for name, text in remarks.items() if text)
    yield from _notes(case.notes)
    if case.shown:
        yield from _steps(case.shown)
    if case.findings:
        yield _findings(case.findings, during=False)
    if any(result is not case.shown for result in case.attempts):
        columns = [Column("Attempt", 1.8, True), _TIME, Column("Verdict", 1.4, True), Column("Reason", 6)]
        rows: list[list[Text]] = [
            [
                f"{n}{' (shown here)' * (one is case.shown)}",
                readable(one.started),
                verdict_mark(one.verdict),
                one.reason or "",
            ]
            for n, one in enumerate(case.attempts, 1)
        ]
        yield Table(columns, rows)
    yield from _ladder(case.excerpt())
    if case.abandoned and (excerpt := case.excerpt(case.abandoned)).rows:
        yield Paragraph([Span("A later attempt was left part-way. ", "bold"), "It changes no verdict."])
        yield from _steps(case.abandoned)
        yield from _ladder(excerpt)


def _steps(result: Result) -> Iterator[Block]:
    rows: list[list[Text]] = []
    for label, step in numbered(result.steps):
        what = _lines(
            [step.text, " ", Span("preparation", "tag")] if step.preparation else step.text,
            Span(f"Expected: {step.expected}", "soft") if step.expected and not step.preparation else "",
            step.reason if step.reason not in (result.reason or "") else "",
            _figures(step.recorded),
        )
        style = (
            "warn" if step.confirmed and step.status == "passed" else _STEP_STYLES.get(step.status, "none")
        )
        rows.append([label, what, Span(outcome(step), style)])
    if rows:
        yield Table(
            [Column("Step", 0.7, True), Column("Instruction", 10), Column("Outcome", 2.6, True)], rows
        )
    for label, step in numbered(result.steps):
        if step.differences and step.status != "passed":
            columns = [
                Column(f"Step {label}", 1, True),
                Column("Field", 3),
                Column("Expected", 4),
                Column("Received", 4),
            ]
            differences: list[list[Text]] = [
                [
                    Span("✓", "good") if one.matches else Span("✗", "bad"),
                    one.field,
                    one.expected,
                    one.received or "(absent)",
                ]
                for one in step.differences
            ]
            yield Table(columns, differences)


def _ladder(excerpt: Excerpt) -> Iterator[Block]:
    if excerpt.rows:
        yield Ladder(excerpt.rows)
    if excerpt.cut:
        yield Paragraph(CUT_SHORT, "small")
