"""A stretch of a run, cut into what was done and the replies to each action."""

from dataclasses import dataclass, field
from typing import Any

from checklists.journal.admitter import in_counting_order
from checklists.journal.recorder import Recorder
from checklists.judge.correlation import Ref
from checklists.records import ByHandEvent
from checklists.runner.sessions.manager import RESET_FIELD
from protocols.errors import BadInputError
from protocols.events import ConnectionEvent, Event, NoticeEvent

MAX_EVENTS = 5000
ANSWER_SECONDS = 2.0
"""What comes later than this after an action is not taken for its answer."""


@dataclass
class RecordedAction:
    kind: str
    """send, prepare, raw, staff, or a session step's action."""
    event: Event
    data: dict[str, Any] = field(default_factory=dict)
    replies: list[Event] = field(default_factory=list)


def first_event(recorder: Recorder, chosen: int = 0) -> int:
    """Where a case starts: at the chosen event, or after the last save; and early enough for its orders."""
    journal, blotter = recorder.journal, recorder.blotter
    breaks = (event.number for event in journal.of_type(NoticeEvent) if event.saved_case or event.new_venue)
    first = max(1, chosen - 1) if chosen else max(breaks, default=0) + 1
    spans = [
        (row.events[0], row.events[-1])
        for table in (blotter.orders, blotter.quotes)
        for row in (table[place] for place in range(len(table))[-MAX_EVENTS:])
        if row.events
    ]
    while earlier := [start for start, end in spans if start < first <= end]:
        first = min(earlier)
    if journal.count - first > MAX_EVENTS:
        raise BadInputError(f"A case is made from up to {MAX_EVENTS:,} events. Choose a later message first.")
    return first


class Transcript:
    """Heartbeats, resends and whatever else a session does by itself are not actions."""

    def __init__(self, recorder: Recorder, first: int, last: int | None = None) -> None:
        self._dialects = recorder.journal.dialects
        self.events = list(in_counting_order(recorder.journal.events(first, last)))
        self.actions: list[RecordedAction] = []
        self.refused_logons = 0
        self._announced: dict[str, dict[str, Any]] = {}
        self._logons: dict[str, dict[str, Any]] = {}
        self._logged_out_by_venue: set[str] = set()
        for event in self.events:
            self._take(event)

    def _take(self, event: Event) -> None:
        data = event.data
        if event.direction != "out" and self._announced.get(event.gateway, {}).get("action") == "raw":
            del self._announced[event.gateway]
        if isinstance(event, ByHandEvent):
            self._announced[event.gateway] = data
            self.actions += [RecordedAction("raw", event)] if event.action == "raw" else []
        elif isinstance(event, ConnectionEvent):
            self._connection(event)
        elif event.direction == "out":
            self._sent(event)
        elif event.message:
            self._received(event)
        elif isinstance(event, NoticeEvent) and any(event.moved):
            self.actions.append(RecordedAction("set_sequence", event))
        elif "staff" in data:
            self.actions.append(RecordedAction("staff", event, data["staff"]))
        elif isinstance(event, NoticeEvent) and event.staff_refused and self._last_is("staff"):
            self.actions.pop()

    def _last_is(self, kind: str) -> bool:
        return bool(self.actions) and self.actions[-1].kind == kind

    def _connection(self, event: ConnectionEvent) -> None:
        state, gateway, dialect = event.state, event.gateway, self._dialects[event.gateway]
        if state == "up":
            self.actions.append(RecordedAction("logon", event, self._logons.pop(gateway, {})))
        elif state == "closed":
            self._logged_out_by_venue.discard(gateway)
            if self._logons.pop(gateway, None) is not None:
                self.refused_logons += 1
            elif event.by == "venue":
                # A service that is meant to hang up does so in its own time.
                sent = [
                    act for act in self.actions[-1:] if act.kind == "send" and act.event.gateway == gateway
                ]
                for act in self._answerable(event)[:1] if dialect.protocol.reconnect.after_drop else sent:
                    act.replies.append(event)
            elif event.reason.startswith("dropped"):
                self.actions.append(RecordedAction("drop", event))
            elif event.reason == "logged out" and not dialect.dictionary.with_role("logout", "firm"):
                self.actions.append(RecordedAction("logout", event))

    def _sent(self, event: Event) -> None:
        assert event.message
        message, announced = event.message, self._announced.get(event.gateway, {})
        role = self._dialects[event.gateway].dictionary.role(message)
        if role == "framing" or announced.get("action") == "raw":
            return
        if announced.get("action") == "prepare":
            self.actions.append(RecordedAction("prepare", event))
        elif announced.get("message") == message.name or (
            role is None and message.text("PossDupFlag") != "Y"
        ):
            self.actions.append(RecordedAction("send", event))
        elif role == "logon":
            reset = {RESET_FIELD: "Y"} if message.text(RESET_FIELD) == "Y" else {}
            self._logons[event.gateway] = {**reset, **announced.get("fields", {})}
        elif role == "logout" and event.gateway not in self._logged_out_by_venue:
            self.actions.append(RecordedAction("logout", event))
        else:
            return
        self._announced.pop(event.gateway, None)

    def _answerable(self, event: Event) -> list[RecordedAction]:
        """The latest first. Requests count while they are out together. Any other action ends their turn."""
        found: list[RecordedAction] = []
        for act in reversed(self.actions):
            if event.time - act.event.time > ANSWER_SECONDS or act.kind not in ("send", "staff"):
                break
            if act.kind == "staff":
                return found or [act]
            if found and act.replies and act.replies[0].number < found[-1].event.number:
                break
            found += [act] if act.event.gateway == event.gateway else []
        return found

    def _received(self, event: Event) -> None:
        assert event.message
        dialect, acts = self._dialects[event.gateway], self._answerable(event)
        role, ids = dialect.dictionary.role(event.message), dialect.rules.ids(event.message)
        if role == "logout":
            self._logged_out_by_venue.add(event.gateway)
        if not acts or role == "framing" or event.message.problem:
            return
        if not (event.admission.counts or event.duplicate):
            return
        asked = acts[0].event.message
        if event.duplicate and not (asked and dialect.dictionary.message(asked.name).asks_again):
            return
        if acts[0].event.message is None:
            acts[0].replies += [] if role else [event]
            return
        requests = [(act, Ref()) for act in acts]
        for act, ref in requests:
            for each in (act.event, *act.replies):
                if each.message:
                    (ref.add_request if each is act.event else ref.learn)(dialect.rules.ids(each.message))
        # An answer with none of a request's ids, such as a session's reject, belongs to the last request.
        latest, ref = requests[0]
        probing = dialect.dictionary.role(acts[0].event.message) == "test_request"
        plain = not (latest.replies or {kind for kind, _ in ids} & ref.sent_kinds) and (
            role != "heartbeat" or probing
        )
        if answered := next(
            (act for act, ref in requests if ref.ties(ids, set())), latest if plain else None
        ):
            answered.replies.append(event)
