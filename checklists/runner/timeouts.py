"""What time alone will do to the current step: end a silence, miss a deadline, or give up on a reply."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from checklists.records import DONE, PROBLEM, STEP
from checklists.runner.attempt import Attempt
from protocols.errors import BadInputError
from protocols.net.connection import Connection
from protocols.session import State

REPLY_SECONDS = 10.0
REHEARSAL_REPLY_SECONDS = 5.0
ASKING_SECONDS = 0.05  # the last step's stragglers must not be taken for the staff's doing


class Alarm(NamedTuple):
    """An event to record at a time, unless something else happens first."""

    time: float
    kind: str
    data: dict[str, Any]


def next_alarm(attempt: Attempt, connections: Mapping[str, Connection], *, attended: bool) -> Alarm | None:
    judge, step, at = attempt.judge, attempt.step, {"index": attempt.index}
    if attempt.needs == "staff" and attended and not judge.fired:
        return Alarm(judge.opened_at + ASKING_SECONDS, STEP, at)
    if judge.wake_at is not None:
        return Alarm(judge.wake_at + 0.001, DONE, {**at, "tick": True})
    if attempt.deadline:
        return Alarm(attempt.deadline, PROBLEM, {**at, "reason": "It was not sent in the time allowed."})
    connection = connections.get(step.session.gateway) if step.session else None
    session_will_tell = connection is not None and connection.state in (State.LOGGING_ON, State.LOGGING_OFF)
    real_staff = step.exchange is not None and not judge.namespace.profile.rehearsal
    if attempt.needs != "waiting" or session_will_tell or real_staff:
        return None
    return Alarm(judge.progress_at + _patience(attempt), PROBLEM, {**at, "reason": ""})


def _patience(attempt: Attempt) -> float:
    namespace = attempt.judge.namespace
    if attempt.step.timeout:
        with suppress(BadInputError):
            return namespace.number(attempt.step.timeout)
    return namespace.profile.reply_seconds or (
        REHEARSAL_REPLY_SECONDS if namespace.profile.rehearsal else REPLY_SECONDS
    )
