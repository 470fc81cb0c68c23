"""The receiving half of a FIX session: which messages are of this session, in sequence, and sound.

The firm's session, the simulator's acceptor and the passive session of `watch` and `grade` all decide here,
so they cannot disagree. This module sends nothing. Each message goes through three questions:

1. Is it a message of this session at all? If it is garbled it is ignored, and the gap brings it again.
2. Is it sound? A flaw is pointed out, or refused if the session is strict or the flaw leaves it in doubt.
3. Is it next? The expected number moves only for the message that bears it, or for a SequenceReset.
"""

import re
from dataclasses import dataclass, field
from operator import itemgetter
from typing import NamedTuple

from protocols.admission import ADMITTED, Admission, AdmissionStatus, held, irregular, refused
from protocols.fix.tags import LOGON, LOGOUT, REJECT, RESEND_REQUEST, SEQUENCE_RESET, SESSION_TYPES
from protocols.fix.timestamps import read_timestamp
from protocols.fix.validation import RejectReason, Validator, Violation
from protocols.message import UNREADABLE, Message

MAX_SEQUENCE_NUMBER = 2**31 - 1
MAX_SKEW_SECONDS = 120.0
MOST_SKEWED = 100
"""A tolerant session points out a clock that is off on only this many messages of a connection."""
MAX_HELD = 20_000
"""Beyond this many, a message ahead of a gap is not kept. The resend brings it again."""

_ANSWERED_AHEAD_OF_A_GAP = (LOGON, LOGOUT, RESEND_REQUEST)
_FIRST_THREE = re.compile(rb"8=[^\x01]*\x019=[^\x01]*\x0135=")


class Delivery(NamedTuple):
    """A message whose turn has come. One that does not count is to get a Reject for its `violation`."""

    message: Message
    admission: Admission
    violation: Violation | None = None


@dataclass(slots=True)
class Decision:
    admission: Admission
    deliveries: list[Delivery] = field(default_factory=list)
    """The message itself if it is to be acted on now, and then the held ones that it lets through."""
    fatal: Violation | None = None
    """Why the session must log out."""


class Inbound:
    """`sender` and `target` are the CompIDs that arriving messages must bear."""

    def __init__(self, validator: Validator, sender: str, target: str, *, strict: bool) -> None:
        self.validator, self.strict = validator, strict
        self.ids = sender, target
        self.expected = 1
        self.highest = 0
        """The highest number seen on this connection. While it is not below `expected`, there is a gap."""
        self.wanted: list[range] = []
        """Numbers below `expected` that were asked for, so that their repeats may be news."""
        self.counts_skipped = True
        """Whether a held message still counts when a SequenceReset passes over it."""
        self.skew: float | None = None
        """The sender's clock less ours, by its last logon or logout."""
        self._held: dict[int, Delivery | None] = {}
        """None keeps the place of a message that was acted on when it came."""
        self._begin_string = validator.codec.begin_string
        self._name = {tag: validator.codec.name_of(tag) for tag in (8, 34, 36, 43, 49, 52, 56, 122, 123, 141)}
        self._header = itemgetter(*(self._name[tag] for tag in (34, 49, 56, 8, 52)))
        self._checks_time = validator.departures.sending_time == "checked"
        self._skewed = 0
        self._timely = "", 0.0, -1.0
        """How a SendingTime begins, and the times at which it is near enough."""

    @property
    def in_gap(self) -> bool:
        return self.highest >= self.expected

    @property
    def missing(self) -> int:
        """How many messages are lacking before the next that has come."""
        return max(min(self._held, default=self.highest + 1) - self.expected, 1)

    def start_at(self, expected: int) -> None:
        """Forget any gap, as when the connection ends or the number is set by hand."""
        self.expected, self.highest, self._skewed, self._timely = expected, 0, 0, ("", 0.0, -1.0)
        self._held.clear()
        self.wanted.clear()

    def number(self, message: Message, tag: int = 34) -> int | None:
        text = message.fields.get(self._name[tag])
        sound = isinstance(text, str) and text.isascii() and text.isdigit() and len(text) < 20
        return int(str(text)) if sound and int(str(text)) <= MAX_SEQUENCE_NUMBER else None

    def flagged(self, message: Message, tag: int) -> bool:
        return message.fields.get(self._name[tag]) == "Y"

    def take_routine(self, message: Message, now: float) -> bool:
        """The short way for nearly all traffic: a flawless business message that is next. `take` agrees."""
        try:
            number, sender, target, version, sent = self._header(message.fields)
        except KeyError:
            return False
        second, earliest, latest = self._timely
        if (
            number != str(self.expected)
            or self.highest >= self.expected
            or message.problem
            or message.type in SESSION_TYPES
            or (sender, target) != self.ids
            or version != self._begin_string
            or self._name[43] in message.fields
            or not (earliest <= now <= latest and str(sent).startswith(second))
            or self.validator.violation(message)
            or not _FIRST_THREE.match(message.raw)
            or self.expected >= MAX_SEQUENCE_NUMBER
        ):
            return False
        self.expected += 1
        return True

    def take(self, message: Message, now: float) -> Decision:
        """`now` is 0 where the time of arrival is not known."""
        if garbled := self.garbled(message):
            return Decision(refused(f"garbled: {garbled}"))
        number, violation = self.number(message), self.violation(message, now)
        if violation and not (self.strict or violation.always_refused):
            delivery = Delivery(message, irregular(violation.text))
        else:
            delivery = Delivery(message, refused(violation.text) if violation else ADMITTED, violation)
        if delivery.violation and delivery.violation.ends_session:
            self.expected += number == self.expected
            return Decision(delivery.admission, fatal=delivery.violation)
        if number is None:
            missing = Violation(None, "34", "MsgSeqNum (34) is missing or is not a sequence number")
            return Decision(refused(missing.text), fatal=missing)
        if message.type == SEQUENCE_RESET and not self.flagged(message, 123):
            return self._reset(delivery)
        if message.type == LOGON and self.flagged(message, 141) and delivery.admission.counts:
            self.start_at(1)
        if number < self.expected:
            return self._behind(delivery, number)
        self.highest = max(self.highest, number)
        if number > self.expected:
            return self._ahead(delivery, number)
        delivery = self._advance(delivery, number)
        return Decision(delivery.admission, [delivery, *self.release()])

    def garbled(self, message: Message) -> str:
        if message.problem or message.name == UNREADABLE:
            return message.problem or "not a FIX message"
        if not _FIRST_THREE.match(message.raw):
            return "the first three fields are not 8, 9 and 35"
        if any(self._name[tag] not in message.fields for tag in (34, 49, 56)) and not all(
            each.tag for each in self.validator.codec.data_fields.split(message.raw)
        ):
            return "a field of the header is not written as tag=value"
        return ""

    def violation(self, message: Message, now: float) -> Violation | None:
        """The worst thing wrong with a message, its sequence number aside."""
        found = (self._foreign(message), self._untimely(message, now), self.validator.violation(message))
        return max(filter(None, found), key=lambda each: each.always_refused, default=None)

    def _foreign(self, message: Message) -> Violation | None:
        version = message.fields.get(self._name[8], self._begin_string)
        if version != self._begin_string:
            return Violation(None, "8", f"BeginString (8) is {version}, not {self._begin_string}", True, True)
        for tag, due in zip((49, 56), self.ids, strict=True):
            found = message.fields.get(self._name[tag])
            if not found:
                return self._absent(message, tag)
            if found != due:
                text = f"{self.validator.label(str(tag))} is {found}, not {due}"
                return Violation(RejectReason.COMP_ID, str(tag), text, True, True)
        return None

    def _absent(self, message: Message, tag: int) -> Violation:
        label = self.validator.label(str(tag))
        if self._name[tag] in message.fields:
            return Violation(RejectReason.NO_VALUE, str(tag), f"{label} has no value", always_refused=True)
        return Violation(
            RejectReason.REQUIRED_TAG_MISSING, str(tag), f"Required tag missing: {label}", always_refused=True
        )

    def _untimely(self, message: Message, now: float) -> Violation | None:
        written = message.fields.get(self._name[52])
        sent = read_timestamp(written)
        if self._checks_time and not written:
            return self._absent(message, 52)
        if sent is not None and now and message.type in (LOGON, LOGOUT, REJECT):
            self.skew = sent - now
        if not self._checks_time:
            self._timely = "", 0.0, float("inf")
        elif sent is not None and self._skewed >= MOST_SKEWED and not self.strict:
            self._timely = str(written)[:2], 0.0, float("inf")
        elif sent is not None and now and abs(sent - now) > MAX_SKEW_SECONDS:
            self._skewed += 1
            way = "ahead of" if sent > now else "behind"
            text = f"SendingTime (52) is {abs(sent - now):,.0f} s {way} the receiver's clock"
            return Violation(RejectReason.SENDING_TIME, "52", text, ends_session=True)
        elif sent is not None:
            margin = MAX_SKEW_SECONDS - 1
            self._timely = str(written)[:17], sent - margin if now else 0.0, sent + margin if now else 0.0
        if not self.flagged(message, 43):
            return None
        if self._name[122] not in message.fields and message.type != SEQUENCE_RESET:
            text = "PossDupFlag (43) is Y, but OrigSendingTime (122) is missing"
            return Violation(RejectReason.REQUIRED_TAG_MISSING, "122", text)
        first_sent = read_timestamp(message.fields.get(self._name[122]))
        if sent is not None and first_sent is not None and int(first_sent) > int(sent):
            text = "OrigSendingTime (122) is later than SendingTime (52)"
            return Violation(RejectReason.SENDING_TIME, "122", text, ends_session=True)
        return None

    def _reset(self, delivery: Delivery) -> Decision:
        """In reset mode the message's own number means nothing."""
        delivery = self._move(delivery, self.expected)
        return Decision(delivery.admission, [delivery, *self.release()])

    def _move(self, delivery: Delivery, least: int) -> Delivery:
        if not delivery.admission.counts:
            return delivery
        new = self.number(delivery.message, 36)
        if new is not None and new >= least:
            self.expected = max(self.expected, new)
            return delivery
        text = f"NewSeqNo (36) must be {least} or more"
        violation = Violation(RejectReason.VALUE_OUT_OF_RANGE, "36", text, always_refused=True)
        return Delivery(delivery.message, refused(text), violation)

    def _advance(self, delivery: Delivery, number: int) -> Delivery:
        self.expected = max(self.expected, min(number + 1, MAX_SEQUENCE_NUMBER))
        return self._move(delivery, number + 1) if delivery.message.type == SEQUENCE_RESET else delivery

    def _behind(self, delivery: Delivery, number: int) -> Decision:
        message, violation = delivery.message, delivery.violation
        text = f"MsgSeqNum too low, expecting {self.expected} but received {number}"
        if message.type == LOGOUT and not self.flagged(message, 43) and not violation:
            return Decision(irregular(text), [Delivery(message, irregular(text))])  # it is leaving anyway
        if not self.flagged(message, 43) or message.type == LOGON:
            return Decision(refused(text), fatal=Violation(None, "34", text))
        if violation:
            return Decision(delivery.admission, [delivery] if violation.tag == "122" else [])
        if message.type == SEQUENCE_RESET:
            # Its first numbers may have come meanwhile, and the rest still be missing.
            if self.in_gap and (self.number(message, 36) or 0) > self.expected:
                return self._reset(delivery)
            return Decision(delivery.admission)
        if message.type not in SESSION_TYPES and any(number in asked for asked in self.wanted):
            return Decision(delivery.admission, [delivery])
        return Decision(_came_before(number))

    def _ahead(self, delivery: Delivery, number: int) -> Decision:
        if delivery.message.type in _ANSWERED_AHEAD_OF_A_GAP and delivery.admission.counts:
            self._held.setdefault(number, None)
            return Decision(delivery.admission, [delivery])
        if (before := self._held.get(number)) and before.admission.counts:
            return Decision(_came_before(number))
        if len(self._held) < MAX_HELD:
            self._held[number] = delivery
        if not delivery.admission.counts:
            return Decision(delivery.admission)
        return Decision(held(f"ahead of a gap: MsgSeqNum {self.expected} is due", delivery.admission.reason))

    def release(self) -> list[Delivery]:
        """The held messages that `expected` has reached or passed, in order."""
        released = []
        for number in sorted(self._held) if self._held and self._reached_held() else ():
            if number > self.expected:
                break
            skipped, delivery = number < self.expected, self._held.pop(number)
            if delivery is None:
                self.expected += not skipped
            elif not skipped or self.counts_skipped:
                released.append(self._advance(delivery, number))
        return released

    def _reached_held(self) -> bool:
        # Messages are nearly always held in order, and one that is not is found when its own turn comes.
        return self.expected in self._held or next(iter(self._held)) < self.expected


def _came_before(number: int) -> Admission:
    return Admission(AdmissionStatus.DUPLICATE, f"MsgSeqNum {number} came before")
