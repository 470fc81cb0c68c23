"""Plain words for a case, a message, a field or a code, from the checklist and its dictionaries."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from checklists.cases.model import Case, Checklist
from protocols.binary.codec import BinaryCodec
from protocols.binary.layout import Row
from protocols.dialect import Dialect
from protocols.dictionary.model import FieldSpec, MessageSpec
from protocols.errors import BadInputError
from protocols.events import ConnectionEvent, Event
from protocols.layouts.present import type_word
from protocols.message import walk
from protocols.util.text import counted, did_you_mean

_MOST_LISTED = 60
_SENDERS = {"firm": "The firm sends it.", "venue": "The venue sends it.", "both": "Either side sends it."}
_PROVISIONAL = "No public source gives it, so the real venue may differ."
_CONNECTION_STATES = {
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
    title = spec.shown_name + (f" (tag {spec.tag})" if spec.tag else "")
    text = spec.help or "The dictionary does not describe this field."
    codes = [
        (f"{code} {meaning.name}", meaning.help or "-")
        for code, meaning in spec.codes.items()
        if code != value
    ]
    if chosen := spec.codes.get(value):
        title, codes = f"{title} = {value}", [(f"▶ {value} {chosen.name}", chosen.help or "-"), *codes]
    elif value and spec.codes:
        text += f" {value} is not one of its listed codes."
    return Explanation(title, text, [("Provisional", _PROVISIONAL * (spec.source == "provisional")), *codes])


def explain_message(dialect: Dialect, spec: MessageSpec) -> Explanation:
    spelling = dialect.dictionary.spelling
    required = ", ".join(spelling(member.name) for member in spec.fields if member.required)
    points = [("Provisional", _PROVISIONAL * (spec.source == "provisional")), ("Required", required)]
    if isinstance(codec := dialect.codec, BinaryCodec):
        points.append(("Length", f"{spec.length} bytes"))
        points += (
            (f"Offset {row.offset}", f"{row.name}: {_extent(row, codec)}")
            for row in codec.layouts[spec.name].rows
        )
    else:
        optional = [spelling(member.name) for member in spec.fields if not member.required]
        more = f" and {len(optional) - _MOST_LISTED} more" * (len(optional) > _MOST_LISTED)
        points.append(("Optional", ", ".join(optional[:_MOST_LISTED]) + more))
    title = f"{spec.spelling or spec.name} ({spec.type})"
    return Explanation(title, f"{spec.help} {_SENDERS[spec.sender]}".strip(), points)


def _extent(row: Row, codec: BinaryCodec) -> str:
    return counted(row.length, "byte") + f", {type_word(row, codec.encoding)}" * (row.type.kind != "reserved")


def _offsets(dialect: Dialect, name: str) -> list[tuple[str, str]]:
    """Where a binary field stands in each message that has it."""
    if not isinstance(codec := dialect.codec, BinaryCodec):
        return []
    return [
        (f"In {message}", f"offset {row.offset}, {_extent(row, codec)}")
        for message, layout in codec.layouts.items()
        for row in layout.rows
        if row.name == layout.derived.get(name, name)
    ]


def explain_event(event: Event, dialects: Mapping[str, Dialect]) -> Explanation | None:
    """A message with what its codes mean, a refusal's reason first; or a change of the connection."""
    message = event.message
    if message is None:
        if not isinstance(event, ConnectionEvent):
            return None
        state = event.state
        text = _LOST if state == "closed" and not event.orderly else _CONNECTION_STATES[state]
        return Explanation(f"{event.gateway}: {state}", text, [("Reason", event.reason or "")])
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
    for explanation in (each for dialect in dialects.values() for each in _entries(term, dialect)):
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


def _entries(term: str, dialect: Dialect) -> Iterator[Explanation]:
    name, _, value = (part.strip() for part in term.partition("="))
    dictionary, wanted = dialect.dictionary, name.lower()
    for message in dictionary.messages.values():
        typed = message.type == (value if wanted in ("35", "msgtype") else term)
        names = filter(None, (message.name, message.spelling, message.label))
        if typed or (not value and wanted in map(str.lower, names)):
            yield explain_message(dialect, message)
    named = dictionary.described(dictionary.known_as(name) or "")
    for spec in {named.name: named, **dictionary.fields}.values():
        by_name = {meaning.name.lower(): code for code, meaning in spec.codes.items()}
        if spec is named and (spec.tag or spec.name in dictionary.fields):
            explanation = explain_field(
                spec, value if value in spec.codes else by_name.get(value.lower(), value)
            )
            explanation.points += _offsets(dialect, spec.name)
            yield explanation
        elif not value and (code := by_name.get(wanted) or (len(name) > 2 and name in spec.codes and name)):
            meaning, shown = spec.codes[code], spec.shown_name
            yield Explanation(f"{shown} = {code} {meaning.name}", meaning.help, [(shown, spec.help)])
