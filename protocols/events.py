"""What can happen in a run. Panes, blotters, the judge and reports all read these."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from protocols.message import Message

Clock: TypeAlias = Callable[[], float]
"""Seconds since 1970, UTC."""

Direction: TypeAlias = Literal["in", "out", ""]
"""`out` is firm to venue."""

MESSAGE = "message"
LINE = "line"
"""A connection changed. `data["state"]` is unreachable, connected, up or closed, with `address`,
and where they apply `reason`, `by` (firm or venue) and `orderly` (a logout came first, or we closed)."""
REPLACED = "making a new connection"
"""The reason for a close that only clears the way for the next connection."""
NOTICE = "notice"
"""Something a session or the desk wants the tester to know, in `data["text"]`."""
NEW_VENUE = "new_venue"
"""A key of the notice that a run goes on against a new simulator, which knows none of its orders."""


@dataclass(slots=True)
class Event:
    kind: str
    time: float
    gateway: str = ""
    direction: Direction = ""
    message: Message | None = None
    data: dict[str, Any] = field(default_factory=dict)
    duplicate: bool = False
    """The message repeats one that this gateway delivered before."""
    attempt: int = 0
    """The number of the event that began the attempt this belongs to; 0 outside any."""
    number: int = 0
    """The place in the journal, from 1."""
