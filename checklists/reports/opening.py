"""The report's first pages: who tested what and where, the result, what is open, and the declaration."""

from collections.abc import Iterable, Iterator

from checklists.records import Verdict
from checklists.reports.blocks import (
    Block,
    Column,
    Facts,
    Heading,
    Paragraph,
    Signature,
    Span,
    Style,
    Table,
    Text,
)
from checklists.reports.case_view import CaseView
from checklists.reports.signoff import CaseStatus, SignOff
from checklists.reports.times import period, readable

_VERDICTS: dict[Verdict, tuple[str, Style]] = {
    Verdict.PASSED: ("✓", "good"),
    Verdict.FAILED: ("✗", "bad"),
    Verdict.BLOCKED: ("!", "warn"),
    Verdict.SKIPPED: ("»", "none"),
    Verdict.NOT_RUN: ("○", "none"),
}
_DECLARATION = "We declare that this report is a true record of the test, and of the software named in it."
SIGNATURE_LINES = ("Name", "Position", "Date", "Signature")


def verdict_mark(verdict: Verdict) -> Span:
    mark, style = _VERDICTS[verdict]
    return Span(f"{mark} {verdict}", style)


def has_evidence(case: CaseView) -> bool:
    return bool(case.attempts or case.notes or case.results.overrule)


def anchor(case: CaseView) -> str:
    return f"{case.run.header.id}-{case.info.id}"


def case_link(case: CaseView) -> Span:
    return Span(case.info.id, "code", anchor(case) if has_evidence(case) else "")


def titled(title: str, mandatory: bool) -> Text:
    return [title, " ", Span("mandatory", "tag")] if mandatory else title


def identity(signing: SignOff) -> list[tuple[str, str]]:
    """Who, what, where and when."""
    runs, latest = signing.counted, signing.latest
    gateways = (
        f"{name} ({', '.join(filter(None, [info.protocol, info.user]))})"
        for run in runs
        for name, info in run.header.gateways.items()
    )
    times = [
        time
        for one in signing.cases
        for time in (one.case.started, one.case.ended)
        if time and one.case.attempts and one.case.run in runs
    ]
    facts = {
        "Firm": _joined(run.header.firm for run in runs) or "not given",
        "Tester": _joined(run.header.tester for run in runs) or "not given",
        "Software tested": latest.software or "not given",
        "Counterparty": _joined(run.counterparty for run in runs) or "not given",
        "Interfaces": _joined(gateways),
        "Guide": latest.header.guide,
        "Tested": period(min(times), max(times)) if times else "",
    }
    return [(name, value) for name, value in facts.items() if value]


def declaration(signing: SignOff) -> list[str]:
    """A guide's declaration speaks for the firm's software, so it is given only where that was tested."""
    rules, latest = signing.rules, signing.latest
    if signing.rehearsal:
        words = ["This is a rehearsal, and is not to be signed or handed in."]
    elif latest.header.mode == "desk":
        words = [
            "We declare that this report is a true record of the test. certdesk sent the firm's messages, "
            "so it shows how the venue answered on the firm's connections and ids. "
            f"It does not show how {latest.named_software or 'any software of the firm'} behaves."
        ]
    else:
        words = [rules.declaration or _DECLARATION]
    if not (signing.rehearsal or signing.signed_off):
        words.append("The test is not complete: see the result above.")
    if rules.form:
        words.append(
            f"This is not the exchange's own form, {rules.form}. "
            "It gives the facts that the guide asks for there."
        )
    return words


def ticks(signing: SignOff, items: dict[str, str], done: str, undone: str) -> list[tuple[str, str, str]]:
    """The id, text and state of each prerequisite or confirmation."""
    times = signing.ticked
    return [
        (name, text, f"{done} {readable(times[name])}" if name in times else undone)
        for name, text in items.items()
    ]


def opening(signing: SignOff, *, several: bool) -> Iterator[Block]:
    if several:
        yield Heading(2, signing.title)
    digests: list[tuple[str, Text]] = [
        (
            "Digest" if len(signing.runs) == 1 else f"Digest of {run.header.id}",
            Span(run.verification.digest, "code") if run.verification.digest else "none: the run is unsealed",
        )
        for run in signing.runs
    ]
    yield Facts([*identity(signing), *digests])
    if not signing.total:
        return
    yield Paragraph([Span("Result: ", "bold"), str(signing)], "success" if signing.signed_off else "banner")
    source = f" ({signing.rules.source})" if signing.rules.source else ""
    for obstacle in signing.obstacles[signing.rehearsal :]:
        yield Paragraph(
            [Span(f"Bars sign-off{source if 'The run' not in obstacle else ''}. ", "bold"), obstacle],
            "warning",
        )
    yield from (Paragraph(remark) for remark in signing.remarks)
    yield from _case_list("Still open", signing.open)
    yield from _case_list("Left out", signing.left_out)
    yield from _ticked(signing)
    yield Heading(3, "Declaration", to_sign=True)
    yield from map(Paragraph, declaration(signing))
    if not signing.rehearsal:
        yield Signature(
            [(label, signing.latest.header.tester * (label == "Name")) for label in SIGNATURE_LINES]
        )


def _case_list(title: str, cases: list[CaseStatus]) -> Iterator[Block]:
    """Cases that share their verdict and reason share a row."""
    groups: dict[tuple[Verdict, str, bool], list[CaseStatus]] = {}
    for one in sorted(cases, key=lambda one: (one.verdict is Verdict.NOT_RUN, not one.mandatory)):
        groups.setdefault((one.verdict, one.why, one.mandatory), []).append(one)
    rows: list[list[Text]] = []
    for (verdict, why, mandatory), group in groups.items():
        links = [part for one in group for part in (", ", case_link(one.case))][1:]
        about = f" {group[0].case.info.title}" if len(group) == 1 else ""
        tag = [" ", Span("all mandatory" if len(group) > 1 else "mandatory", "tag")] if mandatory else ""
        rows.append([[links, about, tag], verdict_mark(verdict), why or "Not begun."])
    if rows:
        yield Heading(3, f"{title}: {len(cases)}")
        yield Table([Column("Cases", 6), Column("Verdict", 1.4, True), Column("Reason", 5)], rows)


def _ticked(signing: SignOff) -> Iterator[Block]:
    if before := ticks(signing, signing.rules.prerequisites, "ticked", "not ticked"):
        yield Heading(3, "Before the day")
        yield Table(
            [Column("Prerequisite", 8), Column("By the tester", 3, True)], [row[1:] for row in before]
        )
    if understood := ticks(signing, signing.rules.confirmations, "confirmed", "not recorded"):
        yield Heading(3, "The client's understanding")
        columns = [Column("Case", 1, True), Column("To be confirmed", 7), Column("By the tester", 3, True)]
        yield Table(columns, understood)


def _joined(values: Iterable[str]) -> str:
    return ", ".join(dict.fromkeys(filter(None, values)))
