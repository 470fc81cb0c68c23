"""The application's own faults, found in its traffic. They are pointed out, and change no verdict."""

import re
from collections import Counter, deque
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from checklists.journal.store import Journal
from protocols.blotter.model import Blotter, Status
from protocols.blotter.rules import NO_ID
from protocols.dialect import Dialect
from protocols.events import LINE, NOTICE, Event
from protocols.fix.codec import FixCodec
from protocols.message import Message, to_text, walk

ANSWER_SECONDS = 10.0
"""For a test request or a resend request, unless the heartbeat interval is shorter."""
HAMMERING_SECONDS = 1.0
"""Where the venue sets no spacing, three connections each this soon after the last are too fast."""
PERSON_SECONDS = 5.0
"""A logon this soon after a refusal is taken for a program's retry, not a person's correction."""
MOST_OF_A_KIND = 100
"""Further faults of one kind are only counted."""

_FIX_HEADER = ("MsgSeqNum", "SenderCompID", "TargetCompID", "SendingTime")
_DONE = (Status.FILLED, Status.CANCELLED, Status.EXPIRED, Status.REJECTED)
# Dictionaries have no roles for these, but every venue's names say it.
_AMENDMENT = re.compile("(?i)replace|amend|modif|update")
_NEW_ORDER = re.compile("(?i)new|insert")
_INTERVAL = re.compile("(?i)(heart|hbt).*int")
_RATE_LIMIT = re.compile("(?i)msgs?PerSec")
_THROTTLED = re.compile("(?i)throttl|message rate|rate (limit|exceeded)")
_OUT_OF_SEQUENCE = re.compile("(?i)seq|too low")


class Fault(StrEnum):
    MALFORMED = "malformed message"
    MISSING_FIELD = "required field missing"
    REUSED_ID = "ClOrdID used twice"
    TEST_REQUEST = "TestRequest unanswered"
    RESEND_REQUEST = "ResendRequest unanswered"
    LATE_HEARTBEAT = "late heartbeat"
    SEQUENCE_BACK = "sequence number went back"
    LOGON_RETRY = "retry after a rejected logon"
    FAST_RECONNECT = "reconnecting too fast"
    THROTTLE = "throttle passed"
    AMEND_DONE = "amending an order that is done"


@dataclass
class _Question:
    fault: Fault
    asked: Event
    passed_over: int = 0
    """Other messages that the application has sent since."""


@dataclass
class _Session:
    """What outlives a connection."""

    client_ids: dict[str, int] = field(default_factory=dict)
    day: int = 0
    highest: tuple[int, int] = (0, 0)
    """The latest sequence number that counts, and its event."""
    refusal: Event | None = None


@dataclass
class _Line:
    opened: Event
    up: bool = False
    interval: float = 0.0
    rate_limit: int = 0
    logon: Event | None = None
    """The logon that awaits its answer."""
    last_sent: Event | None = None
    unanswered: set[str] = field(default_factory=set)
    """ClOrdIDs that may never have reached the venue, and so may be sent again on the next line."""
    found_late: bool = False
    throttled_at: float = float("-inf")
    recent: deque[Event] = field(default_factory=deque)
    questions: list[_Question] = field(default_factory=list)


class FaultFinder:
    """Takes numbered events in order. A fault is a notice whose data has its `fault` and its `evidence`.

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
        self._lines: dict[tuple[str, object], _Line] = {}
        self._sessions: dict[tuple[str, object], _Session] = {}
        self._failed_calls: dict[tuple[str, object], Event] = {}
        self._found: list[Event] = []
        self._hasty_calls = Counter[str]()
        self._pace, self._now = pace, 0.0

    @staticmethod
    def reads_blotter(event: Event) -> bool:
        """Whether the blotter must not be ahead of this event when it is taken."""
        return event.direction == "out" and bool(event.message and _AMENDMENT.search(event.message.name))

    def unlisted(self) -> dict[str, int]:
        return {fault.value: n - MOST_OF_A_KIND for fault, n in self.counts.items() if n > MOST_OF_A_KIND}

    def drain(self) -> list[Event]:
        found, self._found = self._found, []
        return found

    def take(self, event: Event, blotter: Blotter) -> None:
        self._now = event.time
        key = event.gateway, event.data.get("line")
        if event.kind == LINE:
            self._line_changed(event, key)
        elif event.data.get("gap") and (line := self._lines.get(key)):
            line.last_sent, line.questions = None, []  # the answer may be among what was lost
        elif event.message:
            line = self._lines.get(key) or self._lines.setdefault(key, _Line(event))
            if event.direction == "out":
                self._sent(line, event, event.message, blotter)
            else:
                self._received(line, event, event.message)

    def tick(self, now: float) -> None:
        """On a live line, silence is a fault without waiting for the next message."""
        self._now = now
        for line in self._lines.values():
            self._check_heartbeat(line, None)
            self._check_questions(line)

    def finish(self) -> None:
        for line in self._lines.values():
            self._check_questions(line, ending=True)

    def _report(self, fault: Fault, gateway: str, text: str, *evidence: Event | int | None) -> None:
        self.counts[fault] += 1
        if self.counts[fault] <= MOST_OF_A_KIND:
            numbers = sorted({one if isinstance(one, int) else one.number for one in evidence if one})
            data = {"fault": fault.value, "text": f"Fault: {text}", "evidence": numbers}
            self._found.append(Event(NOTICE, self._now, gateway, data=data))

    def _session(self, event: Event) -> _Session:
        key = event.gateway, event.data.get("session")
        return self._sessions.get(key) or self._sessions.setdefault(key, _Session())

    def _line_changed(self, event: Event, key: tuple[str, object]) -> None:
        state, place = event.data["state"], (event.gateway, event.data.get("address") or key[1])
        if state in ("connected", "unreachable") and (before := self._failed_calls.pop(place, None)):
            self._check_reconnection(before, event)
        if state == "connected":
            self._lines[key] = _Line(event)
        elif state == "unreachable":
            self._failed_calls[place] = event
        elif state == "up" and (line := self._lines.get(key)):
            line.up = True
        elif state == "closed" and (line := self._lines.pop(key, None)):
            for value in line.unanswered:
                self._session(event).client_ids.pop(value, None)
            if line.logon and event.data.get("by") == "venue":  # some gateways refuse without a word
                self._logon_refused(line.logon, event, "")
            if not event.data.get("inferred"):
                self._check_heartbeat(line, event)
            self._check_questions(line, ending=True, hung_up=event.data.get("by") == "venue")
            if not (event.data.get("orderly") and event.data.get("by") == "firm"):
                self._failed_calls[place] = line.opened

    def _check_reconnection(self, before: Event, event: Event) -> None:
        policy, apart = self._dialects[event.gateway].protocol.reconnect, event.time - before.time
        # A tenth is allowed for the application's timer. A raw stream has no times at all.
        least = 0.9 * self._pace * (policy.seconds_apart if policy.required else HAMMERING_SECONDS)
        hasty = policy.after_drop and event.time and apart < least
        self._hasty_calls[event.gateway] = self._hasty_calls[event.gateway] + 1 if hasty else 0
        if self._hasty_calls[event.gateway] > (0 if policy.required else 1):
            paced = f" ({policy.seconds_apart * self._pace:g} s at this pace)" if self._pace != 1 else ""
            rule = f"; the venue wants {policy.seconds_apart:g} s{paced}" if policy.required else ", again"
            text = f"its connections began {apart:.2f} s apart{rule}."
            self._report(Fault.FAST_RECONNECT, event.gateway, text, before, event)

    def _sent(self, line: _Line, event: Event, message: Message, blotter: Blotter) -> None:
        dialect, session = self._dialects[event.gateway], self._session(event)
        role, number = dialect.dictionary.role(message), message.number("MsgSeqNum")
        repeat = "Y" in (message.fields.get("PossDupFlag"), message.fields.get("PossResend"))
        self._check_form(dialect, event, message)
        if number > session.highest[0] + 1 and line.opened.data.get("inferred"):
            line.last_sent, line.questions = None, []  # the log leaves messages out, as some do heartbeats
        self._check_heartbeat(line, event)
        line.last_sent, line.found_late = event, False
        if line.questions:
            self._answer(line, dialect, message)
        if role == "logon":
            self._logon_sent(line, session, event, message)
        elif message.fields.get("PossDupFlag") != "Y":
            self._check_sequence(session, event, message, number)
        if role is None and not repeat:
            self._check_ids(dialect, line, session, event, message)
            self._check_rate(line, event)
            if self.reads_blotter(event):
                self._check_amendment(dialect, blotter, event, message)

    def _received(self, line: _Line, event: Event, message: Message) -> None:
        dialect = self._dialects[event.gateway]
        role, refusal = dialect.dictionary.role(message), dialect.rules.refusal(message)
        if line.unanswered:
            line.unanswered.difference_update(value for _, value in dialect.rules.ids(message))
        words = refusal or (dialect.dictionary.summary(message) if role == "logout" else "")
        if line.logon and (refusal or role in ("logon", "logout")):
            self._logon_answered(
                line, line.logon, event, message, words if refusal or role == "logout" else None
            )
        elif role == "test_request":
            line.questions.append(_Question(Fault.TEST_REQUEST, event))
        elif message.name == "ResendRequest":
            line.questions.append(_Question(Fault.RESEND_REQUEST, event))
        elif words and _THROTTLED.search(words):
            self._throttled(line, event, f"the venue throttled it ({words}).", line.last_sent)
        del line.questions[MOST_OF_A_KIND:]

    def _check_form(self, dialect: Dialect, event: Event, message: Message) -> None:
        missing = dialect.dictionary.missing(message)
        if isinstance(dialect.codec, FixCodec) and message.fields:
            missing += [name for name in _FIX_HEADER if not message.fields.get(name)]
        if missing:
            self._report(
                Fault.MISSING_FIELD,
                event.gateway,
                f"{message.name} lacks {', '.join(dict.fromkeys(missing))}.",
                event,
            )
        # Masking a password spoils the length and checksum of a message that was sent whole.
        if message.problem and dialect.codec.secrets.isdisjoint(message.fields):
            self._report(Fault.MALFORMED, event.gateway, f"{message.name}: {message.problem}.", event)

    def _check_heartbeat(self, line: _Line, event: Event | None) -> None:
        last = line.last_sent
        if last and line.up and line.interval and not line.found_late:
            silence = self._now - last.time
            if silence > line.interval + max(1.0, line.interval / 5):
                line.found_late = True
                text = f"it sent nothing for {silence:.1f} s, with heartbeats due every {line.interval:g} s."
                self._report(Fault.LATE_HEARTBEAT, last.gateway, text, last, event)

    def _answer(self, line: _Line, dialect: Dialect, message: Message) -> None:
        self._check_questions(line)
        role = dialect.dictionary.role(message)
        resent = message.fields.get("PossDupFlag") == "Y" or message.name == "SequenceReset"
        for question in list(line.questions):
            assert question.asked.message
            echoed = role == "heartbeat" and dialect.rules.ids(question.asked.message) <= dialect.rules.ids(
                message
            )
            if echoed if question.fault is Fault.TEST_REQUEST else resent:
                line.questions.remove(question)
            question.passed_over += role != "logout"

    def _check_questions(self, line: _Line, *, ending: bool = False, hung_up: bool = False) -> None:
        for question in list(line.questions):
            asked, waited = question.asked, self._now - question.asked.time
            # At the end, one message may have crossed the question and its answer be still to come.
            had_its_chance = ending and (hung_up or waited > 1 or question.passed_over > 1)
            if asked.message and (
                had_its_chance or waited > min(ANSWER_SECONDS, line.interval or ANSWER_SECONDS)
            ):
                line.questions.remove(question)
                text = f"it did not answer the venue's {asked.message.name} in {waited:.1f} s."
                self._report(question.fault, asked.gateway, text, asked)

    def _logon_sent(self, line: _Line, session: _Session, event: Event, message: Message) -> None:
        line.logon, line.rate_limit = event, self._rate_limit
        line.interval = _figure(message, _INTERVAL) or self._intervals.get(event.gateway, 0.0)
        if (
            session.refusal
            and event.time
            and (waited := event.time - session.refusal.time) < PERSON_SECONDS * self._pace
        ):
            text = f"it logged on again {waited:.1f} s after a refusal. That can lock the account."
            self._report(Fault.LOGON_RETRY, event.gateway, text, session.refusal, event)
            session.refusal = None

    def _logon_answered(
        self, line: _Line, logon: Event, event: Event, answer: Message, refusal: str | None
    ) -> None:
        assert logon.message
        session, number, line.logon = self._session(logon), logon.message.number("MsgSeqNum"), None
        if refusal is None:
            # Whatever number the venue took stands: a new day, a reset, or a venue that always starts at 1.
            session.highest, session.refusal = (number, logon.number), None
            if self._dialects[event.gateway].dictionary.with_role("heartbeat", "firm"):
                line.interval = _figure(answer, _INTERVAL) or line.interval
            line.rate_limit = line.rate_limit or _figure(answer, _RATE_LIMIT)
        else:
            self._logon_refused(logon, event, refusal)

    def _logon_refused(self, logon: Event, event: Event, refusal: str) -> None:
        assert logon.message
        session, number = self._session(logon), logon.message.number("MsgSeqNum")
        if session.refusal:
            text = "it repeated a logon that had been refused, and was refused again."
            self._report(Fault.LOGON_RETRY, event.gateway, text, session.refusal, logon, event)
        session.refusal = event
        if logon.message.fields.get("ResetSeqNumFlag") != "Y" and (
            number > 1 or _OUT_OF_SEQUENCE.search(refusal)
        ):
            self._went_back(session, logon, "MsgSeqNum", number)

    def _check_sequence(self, session: _Session, event: Event, message: Message, number: int) -> None:
        name, counts_as = "MsgSeqNum", number
        if message.name == "SequenceReset":
            name, number = "NewSeqNo", message.number("NewSeqNo")
            counts_as = number - 1
        if number:
            self._went_back(session, event, name, number)
            session.highest = counts_as, event.number

    def _went_back(self, session: _Session, event: Event, name: str, number: int) -> None:
        highest, where = session.highest
        if 0 < number <= highest:
            text = f"{name} went back to {number} after MsgSeqNum {highest}."
            self._report(Fault.SEQUENCE_BACK, event.gateway, text, where, event)

    def _check_ids(
        self, dialect: Dialect, line: _Line, session: _Session, event: Event, message: Message
    ) -> None:
        if (day := int(event.time // 86_400)) != session.day:
            session.day, session.client_ids = day, {}
        for name, value in _new_ids(dialect, message):
            first = session.client_ids.setdefault(value, event.number)
            if first == event.number:
                line.unanswered.add(value)
            else:
                self._report(Fault.REUSED_ID, event.gateway, f"{name} {value} was used before.", first, event)

    def _check_rate(self, line: _Line, event: Event) -> None:
        limit = line.rate_limit or self._rate_limit
        if limit and event.time:
            line.recent.append(event)
            if len(line.recent) > limit and event.time - (first := line.recent.popleft()).time < 1:
                self._throttled(line, event, f"it sent more than {limit:,} messages in a second.", first)

    def _throttled(self, line: _Line, event: Event, text: str, other: Event | None) -> None:
        if event.time - line.throttled_at > 1:  # one burst is one fault
            self._report(Fault.THROTTLE, event.gateway, text, other, event)
        line.throttled_at = event.time

    def _check_amendment(self, dialect: Dialect, blotter: Blotter, event: Event, message: Message) -> None:
        order = blotter.orders.find(*sorted(dialect.rules.ids(message), key=lambda one: one[0] != "order"))
        if order and order.status in _DONE:
            name, earlier = order.order_id or order.client_id, [n for n in order.events if n < event.number]
            text = f"it amended order {name}, which was already {order.status.lower()}."
            self._report(Fault.AMEND_DONE, event.gateway, text, *earlier[-1:], event)


def _figure(message: Message, name: re.Pattern[str]) -> int:
    return next((max(0, message.number(key)) for key in message.fields if name.search(key)), 0)


def _new_ids(dialect: Dialect, message: Message) -> Iterator[tuple[str, str]]:
    """The firm's ids that this message coins, as against those by which it refers to earlier ones."""
    if "Status" in message.name:
        return
    for name, value in walk(message.fields):
        own = dialect.rules.id_kinds.get(name) == "client" and "Orig" not in name
        if own and (name.endswith("ClOrdID") or _NEW_ORDER.search(message.name)) and value not in (*NO_ID, 0):
            yield name, to_text(value)


def faults_in(journal: Journal) -> Iterator[Event]:
    return (event for event in journal.of_kind(NOTICE) if "fault" in event.data)
