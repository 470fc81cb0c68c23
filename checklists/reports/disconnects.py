"""Every connection that ended, and whether a case asked for that."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from checklists.cases.model import Step
from checklists.journal.store import Journal
from checklists.records import AttemptEvent, Result, StepFired
from checklists.reports.times import moment
from protocols.events import ConnectionEvent, Event

Cause: TypeAlias = Literal["asked", "end", "unexpected"]
"""A case asked for it; the firm logged out for good; or neither."""

_LOGOUT_WITHIN = 50
"""How many events before a close are searched for the side that began the logout."""


@dataclass(frozen=True, slots=True)
class Disconnect:
    time: float
    gateway: str
    address: str
    what: str
    reason: str
    case: str
    cause: Cause
    logged_on: bool
    """The connection had got as far as a logon, so a session ended with it."""

    def __str__(self) -> str:
        cause = {"asked": " (as the case asks)", "end": " (end of the session)"}.get(
            self.cause, " (unexpected)"
        )
        return f"{moment(self.time)} {self.gateway} {self.what}{cause}: {self.reason}".strip(": ")


def disconnects_in(journal: Journal, attempt_at: Callable[[Event], Result | None]) -> Iterator[Disconnect]:
    """Those that could not be made are among them."""
    changes = list(journal.of_type(ConnectionEvent))
    last_logon = {(one.gateway, one.session): one.number for one in changes if one.state == "up"}
    attempts = {one.number: one for one in journal.of_type(AttemptEvent)}
    fired = list(journal.of_type(StepFired)) if changes else []
    up: set[tuple[str, int | None]] = set()
    for event in changes:
        connection = event.gateway, event.connection
        if event.state == "up":
            up.add(connection)
        if event.state not in ("closed", "unreachable"):
            continue
        logged_on = event.state == "closed" and connection in up
        up -= {connection} if logged_on else set()
        result = attempt_at(event)
        if result and _asked(journal, event, result, attempts.get(event.attempt), fired):
            cause: Cause = "asked"
        elif last_logon.get((event.gateway, event.session), 0) < event.number and _firm_left(journal, event):
            cause = "end"
        else:
            cause = "unexpected"
        case = result.case if result else ""
        yield Disconnect(
            event.time,
            event.gateway,
            event.address,
            _how_it_ended(event),
            event.reason,
            case,
            cause,
            logged_on,
        )


def _asked(
    journal: Journal,
    event: ConnectionEvent,
    result: Result,
    attempt: AttemptEvent | None,
    fired: Sequence[StepFired],
) -> bool:
    if any(event.number in step.evidence for step in result.steps):
        return True
    if attempt is None or journal.header.mode != "desk":
        # Another program's steps cannot be told apart by time, so the case as a whole decides.
        return event.gateway in journal.header.disconnecting.get(result.case, ())
    begun = [one.index for one in fired if one.attempt == attempt.number and one.number < event.number]
    return any(_closes(step, event) for step in _under_way(attempt.steps, begun))


def _under_way(stored: Sequence[Mapping[str, Any]], begun: list[int]) -> Iterator[Step]:
    """The step last fired, with the expectations after it. A close may also trail the step before."""
    first, last = (begun[-2:][0], begun[-1]) if begun else (0, 0)
    for index, data in enumerate(stored[first:], first):
        try:
            step = Step.model_validate(data)
        except ValueError:
            return
        if index > last and step.kind != "expect":
            return
        yield step


def _closes(step: Step, event: ConnectionEvent) -> bool:
    if step.expects_close(event.gateway) or "drop" in step.allows:
        return True
    if not (step.session and step.session.gateway == event.gateway):
        return False
    leaves = step.expect.leaves() if step.expect else ()
    if any(leaf.refused or leaf.role == "logout" or leaf.line == "unreachable" for leaf in leaves):
        return True
    # A logon step clears away a connection that is still open, and may try a dead address first.
    return (
        step.session.action in ("logout", "drop")
        or event.state == "unreachable"
        or (event.by == "firm" and event.orderly)
    )


def _firm_left(journal: Journal, close: ConnectionEvent) -> bool:
    """After the firm's logout it is often the venue that closes the socket."""
    if not close.orderly:
        return False
    if close.by == "firm" or close.gateway not in journal.dialects:
        return close.by == "firm"
    role = journal.dialects[close.gateway].dictionary.role
    first = ""
    for event in journal.events(max(1, close.number - _LOGOUT_WITHIN), close.number - 1):
        if event.gateway == close.gateway and isinstance(event, ConnectionEvent):
            first = ""
        elif event.gateway == close.gateway and event.message and role(event.message) == "logout":
            first = first or event.direction
    return first == "out"


def _how_it_ended(event: ConnectionEvent) -> str:
    if event.state == "unreachable":
        return "could not connect"
    how = "closed" if event.orderly else "lost"
    return f"{how}, by the {event.by}" if event.by else how
