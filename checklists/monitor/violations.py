"""Faults of the firm's application, found in its traffic by the roles of messages and fields.

Each is a finding against the firm. It changes no verdict, except that of a case which `forbids` it.
"""

import re
from collections import Counter, deque
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from checklists.journal.store import Journal
from protocols.admission import ADMITTED, AdmissionStatus
from protocols.blotter.model import Blotter, Status
from protocols.blotter.rules import NO_ID
from protocols.dialect import Dialect
from protocols.events import NOTICE, ConnectionEvent, Event, GatewayEvent, MessageEvent, NoticeEvent
from protocols.findings import Finding
from protocols.fix.codec import FixCodec
from protocols.role_view import RoleView

ANSWER_SECONDS = 10.0
"""For a test request or a resend request, unless the heartbeat interval is shorter."""
HAMMERING_SECONDS = 1.0
"""Where the venue sets no spacing, three connections each this soon after the last are too fast."""
PERSON_SECONDS = 5.0
"""A logon this soon after a refusal is taken for a program's retry, not a person's correction."""
MOST_OF_A_KIND = 100
"""Further faults of one kind are only counted."""

_FIX_HEADER = ("msg_seq_num", "sender_comp_id", "target_comp_id", "sending_time")
_DONE = (Status.FILLED, Status.CANCELLED, Status.EXPIRED, Status.REJECTED)
_NEW_REQUESTS = ("new_order", "new_cross", "mass_cancel")
_CHANGES = ("amend", "cancel", "cancel_cross")
# Many venues have no code for these, and say them only in a reply's free text.
_THROTTLED = re.compile(
    "(?i)throttl|message rate|rate (limit|exceeded)|(messages|requests) (a|per|in a) second"
)
_NO_FAULT = ("the log ", "Tag not defined")
"""Irregularities that may be a logger's doing, or fields that firm and venue have agreed on."""
_VALUES = re.compile(r"\d[\d.,:-]{5,}|[\d.,]+ s\b")  # times and intervals, but not tags
_OUT_OF_SEQUENCE = re.compile("(?i)seq|too low")


class Fault(StrEnum):
    MALFORMED = "malformed message"
    IRREGULAR = "irregular message"
    MISSING_FIELD = "required field missing"
    REUSED_ID = "ClOrdID used twice"
    TEST_REQUEST = "TestRequest unanswered"
    RESEND_REQUEST = "ResendRequest unanswered"
    LATE_HEARTBEAT = "late heartbeat"
    SEQUENCE_BACK = "sequence number went back"
    LOGON_RETRY = "retry after a rejected logon"
    LOGON_ATTEMPTS = "too many logon attempts"
    FAST_RECONNECT = "reconnecting too fast"
    THROTTLE = "throttle passed"
    AMEND_DONE = "amending an order that is done"


@dataclass
class _OpenRequest:
    """A test request or resend request from the venue, until it is answered."""

    fault: Fault
    sent: MessageEvent
    passed_over: int = 0
    """Other messages that the application has sent since."""


@dataclass
class _Session:
    """What outlives a connection."""

    client_ids: dict[str, int] = field(default_factory=dict)
    day: int = 0
    irregularities: set[str] = field(default_factory=set)
    highest: tuple[int, int] = (0, 0)
    """The latest sequence number that counts, and its event."""
    refusal: Event | None = None
    refusals: Counter[str] = field(default_factory=Counter)
    """By address, since the last logon that was accepted."""


@dataclass
class _Connection:
    opened: GatewayEvent
    address: str = ""
    up: bool = False
    interval: float = 0.0
    rate_limit: int = 0
    logon: MessageEvent | None = None
    """The logon that awaits its answer."""
    last_sent: Event | None = None
    unanswered: set[str] = field(default_factory=set)
    """ClOrdIDs that may never have reached the venue, and so may be sent again on the next connection."""
    found_late: bool = False
    throttled_at: float = float("-inf")
    recent: deque[Event] = field(default_factory=deque)
    requests: list[_OpenRequest] = field(default_factory=list)


class FaultFinder:
    """Takes numbered events in order, each just after the blotter. `drain` gives the faults as notices.

    `intervals` gives the heartbeat interval of gateways that do not put it on the wire. `pace` shortens
    the pauses that are due between connections and between logons.
    """

    def __init__(
        self,
        dialects: Mapping[str, Dialect],
        intervals: Mapping[str, float],
        rate_limit: int = 0,
        pace: float = 1.0,
    ) -> None:
        self.counts = Counter[Fault]()
        self._dialects, self._intervals, self._rate_limit = dialects, intervals, rate_limit
        self._connections: dict[tuple[str, object], _Connection] = {}
        self._sessions: dict[tuple[str, object], _Session] = {}
        self._failed_attempts: dict[tuple[str, object], Event] = {}
        self._found: list[Event] = []
        self._hasty_attempts = Counter[str]()
        self._pace, self.now, self._latest = pace, 0.0, 0

    @property
    def any_connection(self) -> bool:
        return bool(self._connections)

    def unlisted(self) -> dict[str, int]:
        return {fault.value: n - MOST_OF_A_KIND for fault, n in self.counts.items() if n > MOST_OF_A_KIND}

    def drain(self) -> list[Event]:
        found, self._found = self._found, []
        return found

    def take(self, event: Event, blotter: Blotter) -> None:
        if not isinstance(event, GatewayEvent) or event.number <= self._latest:
            return  # a held message is looked at as it arrives, and not again when its gap closes
        self.now, self._latest = event.time, event.number
        key = event.gateway, event.connection
        if isinstance(event, MessageEvent):
            connection = self._connections.get(key) or self._connections.setdefault(key, _Connection(event))
            view = self._dialects[event.gateway].dictionary.roles.read(event.message)
            if event.direction == "out":
                self._sent(connection, event, view, blotter)
            else:
                self._received(connection, event, view)
        elif isinstance(event, ConnectionEvent):
            self._connection_changed(event, key)
        elif isinstance(event, NoticeEvent) and event.gap and key in self._connections:
            # The answer may be among what was lost.
            self._connections[key].last_sent, self._connections[key].requests = None, []

    def tick(self, now: float) -> None:
        """On a live connection, silence is a fault without waiting for the next message."""
        self.now = now
        for connection in self._connections.values():
            self._check_heartbeat(connection, None)
            self._check_requests(connection)

    def finish(self) -> None:
        for connection in self._connections.values():
            self._check_requests(connection, ending=True)

    def _report(self, fault: Fault, gateway: str, text: str, *evidence: Event | int | None) -> None:
        self.counts[fault] += 1
        if self.counts[fault] <= MOST_OF_A_KIND:
            numbers = sorted({one if isinstance(one, int) else one.number for one in evidence if one})
            finding = Finding(fault.value, "firm", text[:1].upper() + text[1:], tuple(numbers))
            data = {"fault": fault.value, "text": f"Fault: {text}", "evidence": numbers}
            self._found.append(Event(NOTICE, self.now, gateway, data=data, findings=(finding,)))

    def _session(self, event: GatewayEvent) -> _Session:
        key = event.gateway, event.session
        return self._sessions.get(key) or self._sessions.setdefault(key, _Session())

    def _connection_changed(self, event: ConnectionEvent, key: tuple[str, object]) -> None:
        state, place = event.state, (event.gateway, event.address or key[1])
        if state in ("connected", "unreachable") and (before := self._failed_attempts.pop(place, None)):
            self._check_reconnection(before, event)
        if state == "connected":
            self._connections[key] = _Connection(event, event.address)
        elif state == "unreachable":
            self._failed_attempts[place] = event
        elif state == "up" and (connection := self._connections.get(key)):
            connection.up = True
        elif state == "closed" and (connection := self._connections.pop(key, None)):
            for value in connection.unanswered:
                self._session(event).client_ids.pop(value, None)
            if connection.logon and event.by == "venue":  # some gateways refuse without a word
                self._logon_refused(connection, connection.logon, event, "")
            if not event.inferred:
                self._check_heartbeat(connection, event)
            self._check_requests(connection, ending=True, hung_up=event.by == "venue")
            if not (event.orderly and event.by == "firm"):
                self._failed_attempts[place] = connection.opened

    def _check_reconnection(self, before: Event, event: Event) -> None:
        policy, apart = self._dialects[event.gateway].protocol.reconnect, event.time - before.time
        # A tenth is allowed for the application's timer. A raw stream has no times at all.
        least = 0.9 * self._pace * (policy.seconds_apart if policy.required else HAMMERING_SECONDS)
        hasty = policy.after_drop and event.time and apart < least
        self._hasty_attempts[event.gateway] = self._hasty_attempts[event.gateway] + 1 if hasty else 0
        if self._hasty_attempts[event.gateway] > (0 if policy.required else 1):
            paced = f" ({policy.seconds_apart * self._pace:g} s at this pace)" if self._pace != 1 else ""
            rule = f"; the venue wants {policy.seconds_apart:g} s{paced}" if policy.required else ", again"
            text = f"its connections began {apart:.2f} s apart{rule}."
            self._report(Fault.FAST_RECONNECT, event.gateway, text, before, event)

    def _sent(self, connection: _Connection, event: MessageEvent, view: RoleView, blotter: Blotter) -> None:
        dialect, session = self._dialects[event.gateway], self._session(event)
        number, duplicate = view.number("msg_seq_num"), view.text("poss_dup") == "yes"
        from_a_log = isinstance(connection.opened, ConnectionEvent) and connection.opened.inferred
        if number > session.highest[0] + 1 and from_a_log:
            # The log leaves messages out, as some do heartbeats.
            connection.last_sent, connection.requests = None, []
        self._check_heartbeat(connection, event)
        connection.last_sent, connection.found_late = event, False
        if connection.requests:
            self._answer(connection, dialect, view)
        faults = self.counts.total()
        self._check_form(dialect, event, view)
        if view.role == "logon":
            self._logon_sent(connection, session, event, view)
        elif not duplicate:
            self._check_sequence(session, event, view)
        if event.admission is not ADMITTED and self.counts.total() == faults:
            self._check_admission(session, event)
        refused = event.admission.status is AdmissionStatus.REFUSED
        if dialect.dictionary.role(event.message) is None and not (duplicate or refused):
            self._check_rate(connection, event)
            if view.text("poss_resend") != "yes":
                self._check_ids(connection, session, event, view)
                if view.role == "amend":
                    self._check_amendment(dialect, blotter, event)

    def _received(self, connection: _Connection, event: MessageEvent, view: RoleView) -> None:
        # Nothing is due in answer to a message that is garbled or not of this session.
        if event.admission.status is AdmissionStatus.REFUSED and not connection.logon:
            return
        rules = self._dialects[event.gateway].rules
        says_no = view.role == "logout" or bool(rules.refusal(event.message))
        if connection.unanswered:
            connection.unanswered.difference_update(value for _, value in rules.ids(event.message))
        if connection.logon and (says_no or view.role == "logon"):
            logon, connection.logon = connection.logon, None
            if says_no:
                self._logon_refused(connection, logon, event, view.text("text"))
            else:
                self._logon_accepted(connection, logon, view)
        elif view.role == "test_request" and event.admission.counts:
            connection.requests.append(_OpenRequest(Fault.TEST_REQUEST, event))
        elif view.role == "resend_request":
            connection.requests.append(_OpenRequest(Fault.RESEND_REQUEST, event))
        elif says_no and ("throttled" in view.fields.values() or _THROTTLED.search(view.text("text"))):
            words = rules.refusal(event.message) or view.text("text") or event.message.name
            self._throttled(connection, event, f"the venue throttled it ({words}).", connection.last_sent)
        del connection.requests[MOST_OF_A_KIND:]

    def _check_admission(self, session: _Session, event: MessageEvent) -> None:
        """What the session found wrong. An irregularity is usually a habit, so each is told once."""
        name, status, reason = event.message.name, event.admission.status, event.admission.reason
        if status is AdmissionStatus.REFUSED:
            self._report(Fault.MALFORMED, event.gateway, f"{name} does not count: {reason}.", event)
        elif status is AdmissionStatus.IRREGULAR and not (
            event.message.problem or reason.startswith(_NO_FAULT)
        ):
            habit = name + _VALUES.sub("", reason)
            if habit not in session.irregularities and len(session.irregularities) < MOST_OF_A_KIND:
                session.irregularities.add(habit)
                self._report(Fault.IRREGULAR, event.gateway, f"{name} is irregular: {reason}.", event)

    def _check_form(self, dialect: Dialect, event: MessageEvent, view: RoleView) -> None:
        message = event.message
        missing = dialect.dictionary.missing(message)
        if isinstance(dialect.codec, FixCodec) and message.fields:
            missing += [view.name(role) for role in _FIX_HEADER if role not in view.fields]
        if missing:
            text = f"{message.name} lacks {', '.join(dict.fromkeys(missing))}."
            self._report(Fault.MISSING_FIELD, event.gateway, text, event)
        # Masking a password spoils the length and checksum of a message that was sent whole.
        if message.problem and dialect.codec.secrets.isdisjoint(message.fields):
            self._report(Fault.MALFORMED, event.gateway, f"{message.name}: {message.problem}.", event)

    def _check_heartbeat(self, connection: _Connection, event: Event | None) -> None:
        last = connection.last_sent
        if last and connection.up and connection.interval and not connection.found_late:
            silence = self.now - last.time
            if silence > connection.interval + max(1.0, connection.interval / 5):
                connection.found_late = True
                due = f"heartbeats due every {connection.interval:g} s"
                text = f"it sent nothing for {silence:.1f} s, with {due}."
                self._report(Fault.LATE_HEARTBEAT, last.gateway, text, last, event)

    def _answer(self, connection: _Connection, dialect: Dialect, view: RoleView) -> None:
        self._check_requests(connection)
        resent = view.text("poss_dup") == "yes" or view.role == "sequence_reset"
        ids = dialect.rules.ids
        for request in list(connection.requests):
            echoed = view.role == "heartbeat" and ids(request.sent.message) <= ids(view.message)
            if echoed if request.fault is Fault.TEST_REQUEST else resent:
                connection.requests.remove(request)
            request.passed_over += view.role != "logout"

    def _check_requests(
        self, connection: _Connection, *, ending: bool = False, hung_up: bool = False
    ) -> None:
        for request in list(connection.requests):
            sent, waited = request.sent, self.now - request.sent.time
            # At the end, one message may have crossed the request and its answer be still to come.
            had_its_chance = ending and (hung_up or waited > 1 or request.passed_over > 1)
            if had_its_chance or waited > min(ANSWER_SECONDS, connection.interval or ANSWER_SECONDS):
                connection.requests.remove(request)
                text = f"it did not answer the venue's {sent.message.name} in {waited:.1f} s."
                self._report(request.fault, sent.gateway, text, sent)

    def _logon_sent(
        self, connection: _Connection, session: _Session, event: MessageEvent, view: RoleView
    ) -> None:
        connection.logon, connection.rate_limit = event, self._rate_limit
        connection.interval = max(0, view.number("heart_bt_int")) or self._intervals.get(event.gateway, 0.0)
        refusal = session.refusal
        if refusal and event.time and (waited := event.time - refusal.time) < PERSON_SECONDS * self._pace:
            text = f"it logged on again {waited:.1f} s after a refusal. That can lock the account."
            self._report(Fault.LOGON_RETRY, event.gateway, text, refusal, event)
            session.refusal = None

    def _logon_accepted(self, connection: _Connection, logon: MessageEvent, answer: RoleView) -> None:
        dictionary, session = self._dialects[logon.gateway].dictionary, self._session(logon)
        if dictionary.with_role("heartbeat", "firm"):
            connection.interval = max(0, answer.number("heart_bt_int")) or connection.interval
        connection.rate_limit = connection.rate_limit or max(0, answer.number("rate_limit"))
        # Whatever number the venue took stands: a new day, a reset, or a venue that always starts at 1.
        number = dictionary.roles.read(logon.message).number("msg_seq_num")
        session.highest, session.refusal = (number, logon.number), None
        session.refusals.clear()

    def _logon_refused(self, connection: _Connection, logon: MessageEvent, event: Event, text: str) -> None:
        view = self._dialects[logon.gateway].dictionary.roles.read(logon.message)
        session, number = self._session(logon), view.number("msg_seq_num")
        if session.refusal:
            words = "it repeated a logon that had been refused, and was refused again."
            self._report(Fault.LOGON_RETRY, event.gateway, words, session.refusal, logon, event)
        session.refusal = event
        session.refusals[connection.address] += 1
        policy = self._dialects[event.gateway].protocol.reconnect
        # A log shows no addresses, so there the tries at a primary and a secondary add up.
        allowed = policy.tries * (1 if connection.address else 2)
        if policy.required and session.refusals[connection.address] == allowed + 1:
            words = f"it tried {allowed + 1} logons in a row; the venue allows {policy.tries} at an address."
            self._report(Fault.LOGON_ATTEMPTS, event.gateway, words, logon, event)
        if view.text("reset_seq_num") != "yes" and (number > 1 or _OUT_OF_SEQUENCE.search(text)):
            self._went_back(session, logon, view, "msg_seq_num")

    def _check_sequence(self, session: _Session, event: Event, view: RoleView) -> None:
        resets = view.role == "sequence_reset"
        role = "new_seq_no" if resets else "msg_seq_num"
        if number := view.number(role):
            self._went_back(session, event, view, role)
            session.highest = number - resets, event.number

    def _went_back(self, session: _Session, event: Event, view: RoleView, role: str) -> None:
        highest, where = session.highest
        if 0 < (number := view.number(role)) <= highest:
            text = f"{view.name(role)} went back to {number} after {view.name('msg_seq_num')} {highest}."
            self._report(Fault.SEQUENCE_BACK, event.gateway, text, where, event)

    def _check_ids(self, connection: _Connection, session: _Session, event: Event, view: RoleView) -> None:
        if (day := int(event.time // 86_400)) != session.day:
            session.day, session.client_ids = day, {}
        for value in _new_ids(view):
            first = session.client_ids.setdefault(value, event.number)
            if first == event.number:
                connection.unanswered.add(value)
            else:
                text = f"{view.name('cl_ord_id')} {value} was used before."
                self._report(Fault.REUSED_ID, event.gateway, text, first, event)

    def _check_rate(self, connection: _Connection, event: Event) -> None:
        limit = connection.rate_limit or self._rate_limit
        if limit and event.time:
            connection.recent.append(event)
            if (
                len(connection.recent) > limit
                and event.time - (first := connection.recent.popleft()).time < 1
            ):
                self._throttled(
                    connection, event, f"it sent more than {limit:,} messages in a second.", first
                )

    def _throttled(self, connection: _Connection, event: Event, text: str, other: Event | None) -> None:
        if event.time - connection.throttled_at > 1:  # one burst is one fault
            self._report(Fault.THROTTLE, event.gateway, text, other, event)
        connection.throttled_at = event.time

    def _check_amendment(self, dialect: Dialect, blotter: Blotter, event: MessageEvent) -> None:
        order = blotter.orders.find(
            *sorted(dialect.rules.ids(event.message), key=lambda one: one[0] != "order")
        )
        if order and order.status in _DONE:
            name, earlier = order.order_id or order.client_id, [n for n in order.events if n < event.number]
            text = f"it amended order {name}, which was already {order.status.lower()}."
            self._report(Fault.AMEND_DONE, event.gateway, text, *earlier[-1:], event)


def _new_ids(view: RoleView) -> Iterator[str]:
    """The ClOrdIDs that a request coins. With no OrigClOrdID, a change repeats the order's."""
    if view.role in _NEW_REQUESTS or (view.role in _CHANGES and "orig_cl_ord_id" in view.names.values()):
        values = (part.text("cl_ord_id") for part in (view, *view.parts, *view.group("sides")))
        yield from (value for value in dict.fromkeys(values) if value not in NO_ID)


def faults_in(journal: Journal) -> Iterator[Event]:
    return (notice for notice in journal.of_type(NoticeEvent) if notice.fault)
