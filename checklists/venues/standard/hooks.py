"""Functions for the standard FIX checklists' expressions."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from math import inf
from typing import Any

from checklists.cases.model import TRADING
from checklists.judge.namespace import Namespace
from protocols.events import Event
from protocols.message import Message

_OTHER_CAUSES = {
    "OrdRejReason": ("1", "2", "5", "6", "11", "13", "14", "15", "16", "18"),
    "BusinessRejectReason": ("1", "2", "3", "5"),
}
"""Codes that blame the order itself, such as an unknown symbol or a duplicate, and so are no throttle."""


def if_defined(namespace: Namespace, message: str, name: str, value: Any) -> Any:
    """The value, or nothing where the counterparty's dictionary leaves the field out of that message."""
    members = namespace.dialects[TRADING].dictionary.message(message).fields
    return value if any(member.name == name for member in members) else ""


def usual_time_in_force(namespace: Namespace) -> str:
    """Day, or good till cancel at a counterparty that trades round the clock and has no day orders."""
    codes = namespace.dialects[TRADING].dictionary.field("TimeInForce").codes
    return "GTC" if "1" in codes and "0" not in codes else "Day"


@dataclass
class _Burst:
    """The attempt's orders so far, and their answers."""

    taken: int = 0
    sent: dict[str, float] = field(default_factory=dict)
    """When each left, by ClOrdID."""
    accepted: list[float] = field(default_factory=list)
    first_wait: float = 0.0
    refused: bool = False

    def take(self, event: Event, message: Message, refusal: object) -> None:
        client_id = message.text("ClOrdID")
        if event.direction == "out":
            if message.type == "D":
                self.sent.setdefault(client_id, event.time)
        elif refusal:
            self.refused |= not any(message.text(name) in codes for name, codes in _OTHER_CAUSES.items())
        elif message.get("ExecType") == "0" and client_id in self.sent:
            self.first_wait = self.first_wait if self.accepted else event.time - self.sent[client_id]
            self.accepted.append(event.time)

    def held_back(self, per_second: int) -> bool:
        """A queue lets the limit through each second. Unlike a slow venue, it is quick below the limit."""
        times, most = self.accepted, 2 * per_second
        if len(times) <= most or times[-1] - max(self.sent.values()) < 1:
            return False
        # A limit counted by the clock's seconds lets two seconds' worth through around the turn of a second.
        steady = _shortest(times, most) > 0.9 and all(later - one < 1.5 for one, later in pairwise(times))
        quick = self.first_wait < 0.5 / per_second or (per_second > 1 and _span(times[:per_second]) < 0.25)
        return steady and quick


def _span(times: Sequence[float]) -> float:
    return times[-1] - times[0]


def _shortest(times: Sequence[float], count: int) -> float:
    """The least time in which more than `count` of them came."""
    return min((last - first for first, last in zip(times, times[count:], strict=False)), default=inf)


def throttled(namespace: Namespace, per_second: int) -> bool:
    """Whether orders went out faster than a limit, and the venue took some and refused or queued the rest."""
    burst: _Burst = namespace.memory.setdefault("throttled", _Burst())
    rules, limit = namespace.dialects[TRADING].rules, max(1, int(per_second))
    for event in namespace.since(burst.taken):
        if event.message and not event.duplicate:
            burst.take(event, event.message, event.direction == "in" and rules.refusal(event.message))
    burst.taken = namespace.taken
    answered = bool(burst.accepted) and (burst.refused or burst.held_back(limit))
    return answered and _shortest(list(burst.sent.values()), limit) < 1


FUNCTIONS = {function.__name__: function for function in (if_defined, usual_time_in_force, throttled)}
