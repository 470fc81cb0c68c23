"""Either end of a FIX session, with no I/O: the receiving rules, QuickFIX, and the answers to send."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from protocols.admission import Admission
from protocols.fix.codec import SOH, FixCodec, wrap
from protocols.fix.gap import GapRecovery
from protocols.fix.inbound import MAX_SEQUENCE_NUMBER, Delivery, Inbound
from protocols.fix.quickfix_session import Outgoing, QuickFixSession
from protocols.fix.tags import (
    HEARTBEAT,
    LOGON,
    LOGOUT,
    REJECT,
    RESEND_REQUEST,
    SEQUENCE_RESET,
    TEST_REQUEST,
)
from protocols.fix.timestamps import write_timestamp
from protocols.fix.validation import Departures, RejectReason, Validator, Violation
from protocols.message import Message
from protocols.own_fields import OwnFields

_NO_END = 999_999
"""How FIX 4.0 and 4.1 write an EndSeqNo of 0."""
_ROUTED_BACK = {115: 128, 116: 129, 144: 145, 128: 115, 129: 116, 145: 144}
_ALREADY_ON = Violation(RejectReason.OTHER, "", "Already logged on")
_NAMES_NO_TAG = (RejectReason.COMP_ID, RejectReason.SENDING_TIME)


@dataclass(slots=True)
class Received:
    admission: Admission
    replies: list[bytes] = field(default_factory=list)
    delivered: list[Message] = field(default_factory=list)
    """What counts now, in sequence: the message itself, and those that were held behind it."""
    fatal: Violation | None = None
    """Why we have logged out. The connection is to be closed."""


class Engine:
    """An acceptor is strict, but for its venue's departures. `also_allowed` are tags agreed with the peer."""

    def __init__(
        self,
        codec: FixCodec,
        sender: str,
        target: str,
        *,
        initiator: bool,
        strict: bool = True,
        also_allowed: Collection[str] = (),
    ) -> None:
        self.codec, self._initiator = codec, initiator
        self.header: dict[str, Any] = {codec.name_of(49): sender, codec.name_of(56): target}
        """Fields for every message sent."""
        self.own_fields: Callable[[], OwnFields] | None = None
        self.adjust: Callable[[str, dict[str, Any]], None] = lambda name, fields: None
        """Called with each session message that the engine makes itself, to add or change fields."""
        self.may_resend: Callable[[int, float], bool] = lambda number, now: True
        """Whether a business message may go out again. If not, a gap fill stands in for it."""
        self._before_42 = codec.begin_string in ("FIX.4.0", "FIX.4.1")
        self.decimals = 0 if self._before_42 else 3
        """Of a second, in timestamps."""
        departures = None if initiator else Departures.of(codec.dictionary.encoding)
        self.inbound = Inbound(Validator(codec, departures, also_allowed), target, sender, strict=strict)
        # The firm must not lose a fill. A venue must not enter an order that the firm has since skipped.
        self.inbound.counts_skipped = initiator
        self.gap = GapRecovery(self.inbound)
        self._quickfix = QuickFixSession(codec.begin_string, initiator=initiator)
        self._gave_up = False

    @property
    def logged_on(self) -> bool:
        return self._quickfix.logged_on and not self._gave_up

    @property
    def ended(self) -> bool:
        """The connection is to be closed."""
        return self._gave_up or self._quickfix.ended

    @property
    def next_out(self) -> int:
        return self._quickfix.next_out

    @next_out.setter
    def next_out(self, number: int) -> None:
        self._quickfix.next_out = number

    @property
    def next_in(self) -> int:
        return self.inbound.expected

    @next_in.setter
    def next_in(self, number: int) -> None:
        """Any gap is forgotten, with what was held behind it."""
        self.inbound.start_at(number)
        self.gap.forget()

    def disconnect(self) -> None:
        """Forget the connection, keep the numbers, and be ready for the next logon."""
        self._quickfix.disconnect()
        self.next_in, self._gave_up = self.next_in, False

    # Sending.

    def logon(self, now: float, *, reset: bool) -> list[bytes]:
        if reset:
            self.next_out = self.next_in = 1
        return self._written(self._quickfix.logon(reset=reset), now)

    def logout(self, now: float) -> list[bytes]:
        return self._written(self._quickfix.logout(), now)

    def send(self, name: str, fields: Mapping[str, Any], now: float) -> list[bytes]:
        """A business message that is sent while logged off gets its number, and waits to be asked for."""
        kind, body = self.codec.dictionary.message(name).type, self._body(name, fields)
        reset = kind == LOGON and b"\x01141=Y\x01" in body
        made = self._quickfix.send(kind, body, write_timestamp(now, self.decimals), reset=reset)
        return self._written(made, now) if self._quickfix.logged_on else []

    def compose(self, name: str, fields: Mapping[str, Any], number: int, now: float) -> bytes:
        """A message with the given sequence number, which is neither counted nor stored."""
        return self._framed(self.codec.dictionary.message(name).type, number, self._body(name, fields), now)

    def store(self, raw: bytes) -> None:
        """Make a message that an earlier process sent available for a resend."""
        kind, number, first_sent, body = raw[:-7].split(b"\x01", 5)[2:]
        next_out, self.next_out = self.next_out, int(number[3:])
        self._quickfix.send(kind[3:].decode(), body, first_sent[3:].decode())
        self.next_out = next_out

    def resend(self, first: int, last: int, now: float) -> list[bytes]:
        """The messages that may go out again, with one gap fill for each run of others. 0 is no end."""
        first, highest = max(first, 1), self.next_out - 1
        last = highest if last == 0 or (self._before_42 and last == _NO_END) else min(last, highest)
        raws = []
        for each in self._quickfix.stored(first, last, now) if first <= last else ():
            if each.body is not None and self.may_resend(each.number, now):
                raws += self._gap_fill(first, each.number, now)
                raws.append(self._framed(each.type, each.number, each.body, now, each.first_sent))
                first = each.number + 1
        return raws + self._gap_fill(first, last + 1, now)

    def reject(self, message: Message, violation: Violation, now: float) -> list[bytes]:
        return self._send_own(REJECT, self.rejection(message, violation), now)

    def rejection(self, message: Message, violation: Violation) -> dict[str, Any]:
        """The fields of the Reject for a message, as far as this version of FIX has them."""
        reason, name_of = violation.reason, self.codec.name_of
        fields: dict[int, Any] = {45: self.inbound.number(message) or 0}
        if not self._before_42:
            fields[371] = None if reason in _NAMES_NO_TAG or violation.tag == "36" else violation.tag
            fields[372] = message.type
            too_new = self.codec.begin_string == "FIX.4.2" and (reason or 0) > RejectReason.INVALID_MSG_TYPE
            fields[373] = None if too_new or reason is None else int(reason)
            # A counterparty's dictionary may lack any of these three.
            fields = {
                tag: value for tag, value in fields.items() if tag == 45 or str(tag) in self.codec.names
            }
        for tag, opposite in _ROUTED_BACK.items():
            fields[opposite] = message.text(name_of(tag)).partition(SOH)[0]
        fields[58] = violation.text.replace(SOH, "|")
        return {name_of(tag): value for tag, value in fields.items()}

    def give_up(self, text: str, now: float) -> list[bytes]:
        """Log out with a reason, whether or not the logon was completed, and await no answer."""
        raws = self._send_own(LOGOUT, {self.codec.name_of(58): text.replace(SOH, "|")}, now)
        self._gave_up = True
        return raws

    def tick(self, now: float) -> list[bytes]:
        """Ask again for a gap that has stopped closing."""
        return self._ask_for_gap(now) if self.inbound.in_gap and self.gap.overdue(now) else []

    # Receiving.

    def receive(self, message: Message, now: float) -> Received:
        before = self.inbound.expected
        decision = self.inbound.take(message, now)
        received = Received(decision.admission, fatal=decision.fatal)
        if message.type == LOGON and not self.logged_on and not decision.admission.counts:
            flaw = decision.deliveries[0].violation if decision.deliveries else None
            received.fatal = decision.fatal or flaw or Violation(None, "", decision.admission.reason)
        if received.fatal:
            if received.fatal.reason is not None and self.logged_on:
                received.replies += self.reject(message, received.fatal, now)
            stranger = received.fatal.tag in ("", "8", "49", "56") and not self.logged_on
            received.replies += [] if self.ended or stranger else self.give_up(received.fatal.text, now)
            self._gave_up = True
            return received
        for delivery in decision.deliveries:
            self._deliver(delivery, received, now)
        if self.gap.request_due(message, moved=self.inbound.expected != before, now=now):
            received.replies += self._ask_for_gap(now)
        return received

    def _deliver(self, delivery: Delivery, received: Received, now: float) -> None:
        message, replies = delivery.message, received.replies
        if delivery.admission.counts:
            received.delivered.append(message)
        if self.ended:
            return
        if message.type == LOGON and self.logged_on and not self.inbound.flagged(message, 141):
            replies += [] if self._initiator else self.reject(message, _ALREADY_ON, now)
        elif not delivery.admission.counts:
            if delivery.violation and self.logged_on:
                replies += self.reject(message, delivery.violation, now)
        elif message.type == LOGON:
            self._logon_received(message, received, now)
        elif message.type == RESEND_REQUEST:
            replies += self.resend(self.number(message, 7), self.number(message, 16), now)
        elif self.logged_on and message.type == LOGOUT:
            replies += self._written(self._quickfix.show(LOGOUT, {}, now), now)
        elif self.logged_on and message.type == TEST_REQUEST:
            name = self.codec.name_of(112)
            replies += self._send_own(HEARTBEAT, {name: message.text(name).partition(SOH)[0]}, now)

    def number(self, message: Message, tag: int) -> int:
        return max(0, min(message.number(self.codec.name_of(tag)), MAX_SEQUENCE_NUMBER))

    def _logon_received(self, logon: Message, received: Received, now: float) -> None:
        reset, was_on = self.inbound.flagged(logon, 141), self.logged_on
        wanted = self.number(logon, 789)
        next_out = 1 if reset and not self._initiator else self.next_out
        if wanted > next_out:
            text = f"NextExpectedMsgSeqNum (789) is {wanted}, but the next number is {next_out}"
            received.fatal = Violation(None, "789", text)
            received.replies += self.give_up(text, now)
            return
        if reset and self._initiator and not was_on and self.next_out == 2:
            reset = False  # our logon was the first message anyway, so there is nothing to confirm
        received.replies += self._written(self._quickfix.show(LOGON, {141: "Y"} if reset else {}, now), now)
        if wanted:
            self.gap.expect_unasked(now)
            if wanted < next_out and not reset:
                received.replies += self.resend(wanted, 0, now)

    def _ask_for_gap(self, now: float) -> list[bytes]:
        if not self.logged_on:
            return []
        first, last = self.gap.request(self.next_out, now)
        fields = {self.codec.name_of(7): first, self.codec.name_of(16): last or self._before_42 * _NO_END}
        return self._send_own(RESEND_REQUEST, fields, now)

    # Writing.

    def _send_own(self, kind: str, fields: dict[str, Any], now: float) -> list[bytes]:
        return self._written(self._quickfix.send(kind, self._own_body(kind, fields), "-"), now)

    def _own_body(self, kind: str, fields: dict[str, Any]) -> bytes:
        name = self.codec.dictionary.message(kind).name
        self.adjust(name, fields)
        return self._body(name, fields)

    def _gap_fill(self, first: int, following: int, now: float) -> list[bytes]:
        if first >= following:
            return []
        body = self._own_body(
            SEQUENCE_RESET, {self.codec.name_of(123): "Y", self.codec.name_of(36): following}
        )
        return [self._framed(SEQUENCE_RESET, first, body, now, write_timestamp(now, self.decimals))]

    def _written(self, made: list[Outgoing], now: float) -> list[bytes]:
        raws = []
        for each in made:
            body = each.body or self._own_body(
                each.type, {self.codec.name_of(141): "Y"} if each.resets else {}
            )
            raws.append(self._framed(each.type, each.number, body, now))
        return raws

    def _body(self, name: str, fields: Mapping[str, Any]) -> bytes:
        own = self.own_fields() if self.own_fields else None
        given = {**self.header, **(own.added_to(name, fields) if own else fields)}
        for tag in (34, 52, 122):
            given.pop(self.codec.name_of(tag), None)
            given.pop(str(tag), None)
        if self.decimals != 3:
            given = self._with_decimals(given)
        return self.codec.encode_body(name, given, own.header if own else ())

    def _with_decimals(self, fields: Mapping[str, Any]) -> dict[str, Any]:
        written = dict(fields)
        for name, value in fields.items():
            if isinstance(value, datetime) and self.codec.dictionary.field(name).type == "time":
                written[name] = write_timestamp(value, self.decimals)
            elif isinstance(value, list):
                written[name] = [
                    self._with_decimals(each) if isinstance(each, Mapping) else each for each in value
                ]
        return written

    def _framed(self, kind: str, number: int, body: bytes, now: float, first_sent: str = "") -> bytes:
        if first_sent:
            body = f"43=Y{SOH}122={first_sent}{SOH}".encode() + body.replace(b"\x0143=Y\x01", b"\x01", 1)
        start = f"35={kind}{SOH}34={number}{SOH}52={write_timestamp(now, self.decimals)}{SOH}"
        return wrap(self.codec.begin_string, start.encode() + body)
