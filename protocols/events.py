"""What can happen in a run. Panes, blotters, the judge and reports all read these.

Each kind of event has a class, whose attributes are typed views of the event's `data`. `Event(kind, ...)`
gives an instance of the kind's class, as `Path(...)` gives a `PosixPath`. So `data` is what is stored, keys
that a later release adds survive a round trip, and readers write `isinstance(event, ConnectionEvent)`.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, Literal, Self, TypeAlias, TypeVar

from protocols.admission import ADMITTED, DUPLICATE, Admission, AdmissionStatus
from protocols.findings import Finding
from protocols.message import Message

Clock: TypeAlias = Callable[[], float]
"""Seconds since 1970, UTC."""

Direction: TypeAlias = Literal["in", "out", ""]
"""`out` is firm to venue."""

ConnectionState: TypeAlias = Literal["unreachable", "connected", "up", "closed"]
"""`up` is logged on."""

MESSAGE = "message"
LINE = "line"
NOTICE = "notice"
FINDING = "finding"
LOAD = "load"

REPLACED = "making a new connection"
"""The reason for a close that only clears the way for the next connection."""
NEW_VENUE = "new_venue"
"""The key of `NoticeEvent.new_venue`."""

T = TypeVar("T")


class Key(Generic[T]):
    """A typed attribute that reads one key of an event's data. `stored_as` is for a key of another name."""

    def __init__(self, default: T, stored_as: str = "") -> None:
        self._default, self._key = default, stored_as

    def __set_name__(self, owner: type, name: str) -> None:
        self._key = self._key or name

    def __get__(self, event: "Event", owner: type | None = None) -> T:
        value: T = self._default if event is None else event.data.get(self._key, self._default)
        return value


_CLASSES: dict[str, type["Event"]] = {}


@dataclass(slots=True, init=False)
class Event:
    """A subclass that sets `KIND` is the class of that kind."""

    KIND: ClassVar[str]

    kind: str
    time: float
    gateway: str
    direction: Direction
    message: Message | None
    data: dict[str, Any]
    attempt: int
    """The number of the event that began the attempt this belongs to; 0 outside any."""
    number: int
    """The place in the journal, from 1."""
    admission: Admission
    """What the session decided. Only an event whose `admission.counts` moves orders or satisfies a step."""
    findings: tuple[Finding, ...]
    """What the checks found wrong when this event came."""

    def __init_subclass__(cls) -> None:
        if "KIND" in vars(cls):
            _CLASSES[cls.KIND] = cls

    def __new__(cls, kind: str = "", *_: Any, **__: Any) -> Self:
        return object.__new__(_CLASSES.get(kind, cls))  # type: ignore[return-value]

    def __init__(
        self,
        kind: str,
        time: float,
        gateway: str = "",
        direction: Direction = "",
        message: Message | None = None,
        data: dict[str, Any] | None = None,
        duplicate: bool = False,
        attempt: int = 0,
        number: int = 0,
        admission: Admission = ADMITTED,
        findings: tuple[Finding, ...] = (),
    ) -> None:
        self.kind = kind
        self.time = time
        self.gateway = gateway
        self.direction = direction
        self.message = message
        self.data = {} if data is None else data
        self.attempt = attempt
        self.number = number
        self.admission = DUPLICATE if duplicate else admission
        self.findings = findings

    @property
    def duplicate(self) -> bool:
        """The message repeats one that was delivered before."""
        return self.admission is not ADMITTED and self.admission.status is AdmissionStatus.DUPLICATE

    @duplicate.setter
    def duplicate(self, duplicate: bool) -> None:
        if duplicate != self.duplicate:
            self.admission = DUPLICATE if duplicate else ADMITTED


class GatewayEvent(Event):
    """In another program's traffic, one gateway may have many connections and sessions."""

    __slots__ = ()
    connection = Key[int | None](None, stored_as="line")
    """Which of the observed connections this belongs to. None for certdesk's own."""
    session = Key[str | None](None)
    """The observed session's name, such as FIRM->VENUE, once it is known."""


class MessageEvent(GatewayEvent):
    """A message crossed the wire."""

    __slots__ = ()
    KIND = MESSAGE
    message: Message


class ConnectionEvent(GatewayEvent):
    """A connection changed its state."""

    __slots__ = ()
    KIND = LINE
    state = Key[ConnectionState]("closed")
    address = Key("")
    reason = Key("")
    by = Key[Literal["firm", "venue", ""]]("")
    """Who closed it."""
    orderly = Key(False)
    """A logout came before the close, or we closed."""
    inferred = Key(False)
    """Deduced from logons and logouts, in a log that shows no connections."""


class NoticeEvent(GatewayEvent):
    """Something that the tester should know. Some notices also carry one of the facts below."""

    __slots__ = ()
    KIND = NOTICE
    text = Key("")
    trouble = Key(False)
    """It needs the tester's attention at once."""
    incomplete = Key(False)
    """Traffic is missing from the run. Reports say so on top."""
    new_venue = Key(False)
    """The run goes on against a new simulator, which knows none of its orders."""
    gap = Key(False)
    """A capture lacks some of this connection's bytes."""
    moved = Key[Sequence[int]](())
    """By how much the tester moved the next outgoing and incoming sequence numbers."""
    unanswered_up_to = Key[int | None](None)
    """The gateway has caught up: no answer is due now to what was sent up to this event."""
    scope = Key[Mapping[str, Any] | None](None)
    """The answers to the checklist's questions on scope."""
    saved_case = Key[Sequence[str]](())
    """The checklist and case that the traffic so far was saved as."""
    staff_refused = Key(False)
    """The simulator refused an action at the exchange's seat."""
    fault = Key("")
    """The kind of fault seen in another program's traffic."""
    evidence = Key[Sequence[int]](())
    """The journal numbers of the events that show the `fault`."""


class FindingEvent(GatewayEvent):
    """It carries `findings` that no one message brought, such as a missed heartbeat."""

    __slots__ = ()
    KIND = FINDING


class LoadEvent(Event):
    """A stage of a load test began."""

    __slots__ = ()
    KIND = LOAD
    sender = Key[Literal["venue", "firm"]]("firm")
    rate = Key(0)
    """Orders a second."""
    seconds = Key(0.0)
    full_seconds = Key(0.0)
    """How long it lasts when no rehearsal shortens it."""
