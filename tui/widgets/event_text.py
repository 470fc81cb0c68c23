"""One event of a run as a line of text."""

from collections.abc import Sequence

from rich.text import Text

from checklists.journal.store import Journal
from checklists.records import (
    AttemptEvent,
    NoteEvent,
    OverruleEvent,
    SettingEvent,
    StepConfirmed,
    VerdictEvent,
)
from protocols.admission import AdmissionStatus
from protocols.dialect import Dialect
from protocols.events import ConnectionEvent, Event, FindingEvent, NoticeEvent
from protocols.message import Message, to_decimal, to_text
from protocols.util.text import counted
from tui.theme import BAD, GOOD, IN, MARKS, MUTED, OUT, WARN, line

_LONGEST_LINE = 400
LABEL_WIDTH = 13
_ADMISSIONS = {
    AdmissionStatus.REFUSED: ("✗ refused", BAD),
    AdmissionStatus.HELD: ("held", WARN),
    AdmissionStatus.IRREGULAR: ("! irregular", WARN),
    AdmissionStatus.DUPLICATE: ("duplicate", WARN),
}
_ABOUT_AN_INSTRUMENT = ("new_order", "new_cross", "amend", "cancel", "execution_report", "quote")
_TERMS = {
    "price": "price",
    "order_qty": "qty",
    "display_qty": "display",
    "stop_px": "stop",
    "ord_type": "type",
    "time_in_force": "validity",
    "expire_time": "expiry",
    "expire_date": "expiry",
}


def admission_words(event: Event) -> tuple[str, str]:
    """What the session made of a message, and a style. Nothing for one that was plainly admitted."""
    label, style = _ADMISSIONS.get(event.admission.status, ("", ""))
    return f"{label}: {event.admission.reason}" if event.admission.reason else label, style


def describe(event: Event, journal: Journal, label_width: int = LABEL_WIDTH, lead: str = "") -> Text:
    """What happened, without the time or the gateway. Whatever is wrong comes first, then `lead`."""
    message = event.message
    if message is None:
        return _describe_other(event, label_width)
    dialect = journal.dialects[event.gateway]
    dictionary = dialect.dictionary
    arrow, style = ("→", OUT) if event.direction == "out" else ("←", IN)
    summary, reasons = dictionary.summary(message), _reject_reasons(dialect, message)
    for reason in reasons:
        summary = summary.replace(reason, "", 1).replace("  ", " ").strip()
    admission, admission_style = admission_words(event)
    if message.problem and message.problem in admission:
        summary = summary.removeprefix(message.problem).strip()
    contradiction = next((each.text for each in event.findings if each.contradiction), "")
    wrong = ", ".join(reasons) or contradiction
    quiet = event.duplicate or dictionary.role(message) in ("heartbeat", "framing")
    style = BAD if wrong or message.problem or admission_style == BAD else MUTED if quiet else style
    provisional = "*" if dictionary.source_of(message) == "provisional" else ""
    view = dictionary.roles.read(message)
    instrument = view.instrument if view.role in _ABOUT_AN_INSTRUMENT else ""
    return line(
        (f"{arrow} {dictionary.label(message) + provisional:<{label_width}} ", f"bold {style}"),
        (
            f"{admission[:_LONGEST_LINE]} " if admission else "✗ " if message.problem else "",
            admission_style or BAD,
        ),
        (f"✗ {wrong[:_LONGEST_LINE]} " if wrong else "", BAD),
        (f"{lead} " if lead else "", "bold"),
        (f"{instrument[:40]} " if instrument and instrument not in summary.split() else "", MUTED),
        (summary[:_LONGEST_LINE], MUTED if quiet or wrong or lead else ""),
    )


def _reject_reasons(dialect: Dialect, message: Message) -> list[str]:
    """The venue's own words come before its codes."""
    spec = dialect.dictionary.messages.get(message.name)
    if not (spec and spec.refusal and dialect.rules.refusal(message)):
        return []
    given = filter(None, (dialect.dictionary.meaning(message, name) for name in spec.refusal.reason))
    return sorted(dict.fromkeys(given), key=lambda text: " " not in text) or ["no reason given"]


def amended_terms(dialect: Dialect, amendment: Message, earlier: Sequence[Message]) -> str:
    """Such as "price 99.50→99.55". `earlier` are the order's messages before the amendment."""
    dictionary = dialect.dictionary

    def terms(message: Message) -> dict[str, tuple[str, object]]:
        view = dictionary.roles.read(message)
        names = {role: view.name(role) for role in _TERMS if role in view.fields}
        return {role: (name, message.get(name)) for role, name in names.items() if message.get(name)}

    before: dict[str, tuple[str, object]] = {}
    for message, following in zip(earlier, [*earlier[1:], amendment], strict=False):
        if not (dictionary.roles.of(message) == "amend" and dialect.rules.refusal(following)):
            before |= terms(message)
    changes = []
    for role, (name, value) in terms(amendment).items():
        spec, (_, old) = dictionary.field(name), before.get(role, ("", ""))
        # A finished order is reported with zeros, which were never its terms.
        if old and not (spec.numeric and to_decimal(old) == 0) and not dictionary.same(name, value, old):
            was, now = (spec.meaning(each) or to_text(each) for each in (old, value))
            changes.append(f"{_TERMS[role]} {was}→{now}")
    return ", ".join(changes)


def _describe_other(event: Event, label_width: int) -> Text:
    def labelled(mark: str, label: str, style: str, words: str) -> Text:
        return line((f"{mark} {label:<{label_width}} ", style), words[:_LONGEST_LINE])

    match event:
        case ConnectionEvent(state=state):
            lost = state == "unreachable" or (state == "closed" and not event.orderly)
            style = BAD if lost else GOOD if state == "up" else MUTED
            return labelled(
                "●" if state == "up" else "○", state.capitalize(), style, event.reason or event.address
            )
        case AttemptEvent():
            return line((f"▶ {event.case} started", "bold"))
        case VerdictEvent():
            return _verdict(event.case, event.result.verdict, "", event.result.reason or "")
        case OverruleEvent():
            return _verdict(event.case, event.verdict, "overruled: ", event.reason)
        case StepConfirmed():
            attached = f", with {counted(len(event.evidence), 'message')}" if event.evidence else ""
            return line(("? The tester answered ", MUTED), "yes" if event.yes else "no", attached)
        case SettingEvent():
            change = f"{to_text(event.old) or 'none'}→{to_text(event.new) or 'default'}"
            only = f", for {event.case} only" if event.case else ""
            return labelled("≈", "Setting", WARN, f"{setting_name(event.path)} {change}{only}")
        case FindingEvent():
            return labelled("✗", "Fault", BAD, " ".join(each.text for each in event.findings))
        case NoteEvent():
            return labelled("✎", "Note", WARN, event.text)
        case NoticeEvent():
            return labelled("!", "Notice", WARN, event.text)
    return line(event.kind)


def _verdict(case: str, verdict: str, how: str, reason: str) -> Text:
    mark, style = MARKS[verdict]
    return line((f"{mark} {case} {how}{verdict.replace('-', ' ')} ", f"bold {style}"), reason)


def setting_name(path: str) -> str:
    """`instruments.main.reference` reads as "main reference", and `values.lot` as "lot"."""
    table, *rest = path.split(".")
    return " ".join(rest if table in ("instruments", "values", "gateways") else [table, *rest]).replace(
        "_", " "
    )
