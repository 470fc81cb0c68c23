"""Plain words for a case, a message, a field or a code, from the checklist and its dictionaries."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from checklists.cases.model import Case, Checklist
from protocols.dialect import Dialect
from protocols.dictionary.loader import Dictionary
from protocols.dictionary.model import FieldSpec, MessageSpec
from protocols.errors import BadInputError
from protocols.events import LINE, Event
from protocols.message import walk
from protocols.util.text import did_you_mean

_SENDERS = {"firm": "The firm sends it.", "venue": "The venue sends it.", "both": "Either side sends it."}
_PROVISIONAL = "No public source gives it, so the real venue may differ."
_LINE_STATES = {
    "unreachable": "Nothing took the connection. Check the address and firewall, or try the other site.",
    "connected": "The network connection is open, but nothing can be traded until a logon is accepted.",
    "up": "The venue accepted the logon, and the session can be used.",
    "closed": "The session ended. Any logout or reject just above it says why.",
}
_LOST = "The line went with no logout. Orders may have been cancelled, and messages may be waiting."
_DUPLICATE = "It repeats an earlier message, as happens after a resend or a failover. Count it only once."


@dataclass
class Explanation:
    title: str
    text: str
    points: list[tuple[str, str]]
    """Labelled sentences. Those with no words are dropped."""

    def __post_init__(self) -> None:
        self.points = [point for point in self.points if point[1]]


def explain_case(case: Case) -> Explanation:
    points = [("Proves", case.proves), ("Often wrong", case.pitfalls), ("Before it", case.entry)]
    text = "" if case.proves or case.pitfalls else "Its file gives no `proves` or `pitfalls`."
    return Explanation(f"{case.id} {case.title}", text, [*points, ("Note", case.note)])


def explain_field(spec: FieldSpec, value: str = "") -> Explanation:
    """With a value that is one of its codes, that code comes first."""
    title = spec.name + (f" (tag {spec.tag})" if spec.tag else "")
    text = spec.help or "The dictionary does not describe this field."
    codes = [
        (f"{code} {meaning.name}", meaning.help) for code, meaning in spec.codes.items() if code != value
    ]
    if chosen := spec.codes.get(value):
        title, codes = f"{title} = {value}", [(f"▶ {value} {chosen.name}", chosen.help or "-"), *codes]
    elif value and spec.codes:
        text += f" {value} is not one of its listed codes."
    return Explanation(title, text, [("Provisional", _PROVISIONAL * (spec.source == "provisional")), *codes])


def explain_message(spec: MessageSpec) -> Explanation:
    required = ", ".join(member.name for member in spec.fields if member.required)
    points = [("Provisional", _PROVISIONAL * (spec.source == "provisional")), ("Required", required)]
    return Explanation(f"{spec.name} ({spec.type})", f"{spec.help} {_SENDERS[spec.sender]}".strip(), points)


def explain_event(event: Event, dialects: Mapping[str, Dialect]) -> Explanation | None:
    """A message with what its codes mean, a refusal's reason first; or a change of the line."""
    message = event.message
    if message is None:
        if event.kind != LINE:
            return None
        state = event.data["state"]
        text = _LOST if state == "closed" and not event.data.get("orderly") else _LINE_STATES[state]
        return Explanation(f"{event.gateway}: {state}", text, [("Reason", event.data.get("reason") or "")])
    dialect = dialects[event.gateway]
    dictionary, spec = dialect.dictionary, dialect.dictionary.messages.get(message.name)
    if spec is None:
        text = "The dictionary has no such message. Its bytes are kept as they came."
        return Explanation(dictionary.label(message), text, [("Problem", message.problem or "")])
    refused = event.direction == "in" and dialect.rules.refusal(message)
    reasons = spec.refusal.reason if spec.refusal and refused else []
    points = [("Problem", message.problem or ""), ("Duplicate", _DUPLICATE * event.duplicate)]
    points.append(("Refused", refused.partition(": ")[2] if refused else ""))
    telling = (name for name, _ in walk(message.fields) if name in reasons or f"{{{name}}}" in spec.summary)
    # A fixed layout has a 0 in every field that does not apply.
    body = (member.name for member in spec.fields if message.fields.get(member.name) and not refused)
    for name in dict.fromkeys([*telling, *body]):
        if code := dictionary.field(name).codes.get(message.text(name)):
            points.append((name, f"{code.name}. {code.help}"))
        elif name in reasons and " " not in message.text(name):
            points.append((name, dictionary.field(name).help))
    return Explanation(f"{spec.name} ({spec.type})", spec.help, points)


def look_up(term: str, dialects: Mapping[str, Dialect], checklist: Checklist | None) -> list[Explanation]:
    """`term` is a case's id; a message's name or type; a field's name or tag; a code; or Field=code."""
    term, cases = term.strip(), checklist.cases if checklist else []
    dictionaries = [dialect.dictionary for dialect in dialects.values()]
    found = [explain_case(case) for case in cases if case.id.lower() == term.lower()]
    for explanation in (each for dictionary in dictionaries for each in _entries(term, dictionary)):
        found += [] if explanation in found else [explanation]
    if not found:
        names = [name for each in dictionaries for name in (*each.fields, *each.messages)]
        names += [
            code.name
            for each in dictionaries
            for spec in each.fields.values()
            for code in spec.codes.values()
        ]
        mend = did_you_mean(term.partition("=")[0], [*names, *(case.id for case in cases)])
        raise BadInputError(f"No case, message, field or code is called {term:.60}.{mend}")
    return found


def _entries(term: str, dictionary: Dictionary) -> Iterator[Explanation]:
    name, _, value = (part.strip() for part in term.partition("="))
    wanted = name.lower()
    for message in dictionary.messages.values():
        typed = message.type == (value if wanted in ("35", "msgtype") else term)
        if typed or (not value and wanted in (message.name.lower(), message.label.lower() or None)):
            yield explain_message(message)
    for spec in dictionary.fields.values():
        by_name = {meaning.name.lower(): code for code, meaning in spec.codes.items()}
        if wanted == spec.name.lower() or (spec.tag and name == str(spec.tag)):
            yield explain_field(spec, value if value in spec.codes else by_name.get(value.lower(), value))
        elif not value and (code := by_name.get(wanted) or (len(name) > 2 and name in spec.codes and name)):
            meaning = spec.codes[code]
            yield Explanation(f"{spec.name} = {code} {meaning.name}", meaning.help, [(spec.name, spec.help)])
