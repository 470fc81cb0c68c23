"""What a finished step tells the tester: the ids that it recorded, or why it fell short."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime

from checklists.judge.expectations import Node, SeriesNode
from checklists.judge.namespace import Namespace
from checklists.judge.wording import in_words
from protocols.admission import AdmissionStatus
from protocols.errors import BadInputError
from protocols.events import Event
from protocols.message import UNREADABLE, to_text

MAX_RECORDED_VALUES = 8
MAX_MESSAGES_READ = 100


def recorded(wanted: Mapping[str, str], evidence: Sequence[Event], namespace: Namespace) -> dict[str, str]:
    messages = [namespace.read(event) for event in evidence[-MAX_MESSAGES_READ:] if event.message and wanted]
    values = {}
    for label, written in wanted.items():
        try:
            found = [namespace.value(written)] if written else [message.get(label) for message in messages]
        except BadInputError:
            continue
        if texts := [text for text in dict.fromkeys(map(_shown, found)) if text]:
            values[label] = ", ".join(texts[:MAX_RECORDED_VALUES])
    return values


def _shown(value: object) -> str:
    return f"{value:%Y-%m-%d %H:%M:%S} UTC" if isinstance(value, datetime) else to_text(value)


def nearest(nodes: Iterable[Node]) -> Node | None:
    """The unmet expectation that says most about what went wrong."""

    def nearness(node: Node) -> tuple[bool, bool, int]:
        return node.broken, node.nearest is not None, -sum(not each.matches for each in node.differences)

    return max(nodes, key=nearness, default=None)


def not_counted(events: Iterable[Event]) -> str:
    """A sentence, with a space before it, if the venue sent something that is unreadable or was refused."""
    for event in events:
        if event.message is None or event.direction != "in":
            continue
        if event.message.name == UNREADABLE:
            return f" The venue sent bytes that cannot be read: {event.message.problem}."
        if event.admission.status is AdmissionStatus.REFUSED:
            reason = event.admission.reason.rstrip(".")
            return f" The venue's {event.message.name} was refused, and does not count: {reason}."
    return ""


def shortfall(node: Node, unused: Iterable[Event], waited: float) -> str:
    words = f"Expected {in_words(node.expect, node.namespace)}."
    message = node.nearest.message if node.nearest else None
    wrong = [each for each in node.differences if not each.matches]
    found = "; ".join(f"{each.field}: {each.received}, not {each.expected}" for each in wrong[:3])
    if isinstance(node, SeriesNode) and node.evidence:
        return f"{words} {len(node.evidence)} came ({found}).{not_counted(unused)}"
    if node.broken:
        return f"{words} But {message.name if message else 'one'} came."
    if node.evidence:
        words += f" Only {len(node.evidence)} came."
    if noise := not_counted([node.nearest, *unused] if node.nearest else unused):
        return words + noise
    if message:
        return f"{words} Nearest was {message.name} ({found})."
    if wrong:
        return f"{words} Found: {wrong[0].received}."
    return words if node.evidence else f"{words} Nothing came in {waited:.0f} s."
