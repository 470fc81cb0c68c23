"""Sessions that only listen: they admit another program's traffic by the rules of a live session.

Each direction of each connection has its own receiver. It cannot know what the real one had stored, so it
takes the first number of a connection as right. A log is not the wire: loggers mask, trim and filter, so
there a wrong length or checksum, a missing tag 8 or a gap is pointed out, and the message still counts.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import TypeAlias

from protocols.admission import ADMITTED, Admission, AdmissionStatus, irregular
from protocols.dialect import Dialect
from protocols.events import ConnectionEvent, Event, MessageEvent, NoticeEvent
from protocols.fix.codec import FixCodec
from protocols.fix.inbound import Delivery, Inbound
from protocols.fix.tags import LOGON, SEQUENCE_RESET
from protocols.fix.validation import Departures, Validator
from protocols.inbound import BinaryInbound
from protocols.message import UNREADABLE, Message
from protocols.own_fields import OwnFields
from protocols.settings import GatewaySettings

_Side: TypeAlias = tuple[str, int | None, str]
"""The gateway, the connection and the direction."""
_MOST_GAPS_KEPT = 1000


class _FixReceiver(Inbound):
    def __init__(self, validator: Validator, ids: tuple[str, str], *, strict: bool, wire: bool) -> None:
        super().__init__(validator, *ids, strict=strict)
        self._wire = wire
        self.in_step = False
        """Whether `expected` is known."""
        self.logged_on = False
        self._after_too_low = 0
        self._numbers: dict[int, tuple[Message, int]] = {}
        """By its id, each held message with its number in the journal."""

    def garbled(self, message: Message) -> str:
        return super().garbled(message) if self._wire or message.name == UNREADABLE else ""

    def admit(self, event: MessageEvent) -> Admission:
        message, now = event.message, event.time if self._wire else 0.0
        if self.in_step and self.take_routine(message, now):
            return ADMITTED
        flaw = "" if self._wire else message.problem or ""
        if flaw:
            message = self._with_plain_version(message)
        number = self.number(message)
        resets = message.type == SEQUENCE_RESET and not self.flagged(message, 123)
        if number and not self.garbled(message):
            if not self.in_step or message.type == LOGON or number == self._after_too_low < self.expected:
                self._take_up(number)
            elif not self._wire and number > self.expected and not resets:
                flaw = flaw or f"the log lacks MsgSeqNum {self.expected} to {number - 1}"
                self.wanted = [*self.wanted[-_MOST_GAPS_KEPT:], range(self.expected, number)]
                self.expected = number
            elif not self._wire and not self.flagged(message, 43) and self._is_late(number):
                return self._late(message, number)
        self.logged_on |= message.type == LOGON
        expected, decision = self.expected, self.take(message, now)
        # The real receiver may have carried on, and the sender may or may not have used up the number.
        self._after_too_low = 0
        if decision.fatal and number:
            self._after_too_low = number + (number < expected)
        if decision.admission.status is AdmissionStatus.HELD:
            self._numbers[id(message)] = message, event.number
        admission = irregular(flaw) if flaw and decision.admission.counts else decision.admission
        return self._releasing(admission, decision.deliveries)

    def _with_plain_version(self, message: Message) -> Message:
        """Some logs write FIX.4.4 as FIX4.4."""
        name, version = self.validator.codec.name_of(8), self.validator.codec.begin_string
        if message.text(name).replace(".", "") != version.replace(".", ""):
            return message
        return replace(message, fields={**message.fields, name: version})

    def _take_up(self, number: int) -> None:
        if not self.in_step or number != self.expected:
            self.start_at(number)
            self.wanted, self.in_step = [range(1, number)], True

    def _is_late(self, number: int) -> bool:
        return any(number in gap and gap.start > 1 for gap in self.wanted)

    def _late(self, message: Message, number: int) -> Admission:
        """A logger with several threads can write two messages in the wrong order."""
        parts = (
            (range(gap.start, number), range(number + 1, gap.stop)) if number in gap else (gap,)
            for gap in self.wanted
        )
        self.wanted = [gap for each in parts for gap in each if gap]
        violation = self.violation(message, 0.0)
        if violation and violation.always_refused:
            return Admission(AdmissionStatus.REFUSED, violation.text)
        return irregular(f"the log has MsgSeqNum {number} after later ones")

    def lose_track(self, admission: Admission) -> Admission:
        """Bytes are missing from the capture, though the receiver may have had them."""
        self.expected, self.in_step = self.highest + 1, False
        return self._releasing(admission, self.release())

    def _releasing(self, admission: Admission, deliveries: list[Delivery]) -> Admission:
        held = (self._numbers.pop(id(each.message), None) for each in deliveries if each.admission.counts)
        numbers = tuple(number for _, number in filter(None, held))
        return replace(admission, released=admission.released + numbers) if numbers else admission


class PassiveSessions:
    """`wire` is False for a text log. A gateway's `validation` applies to what the venue sends."""

    def __init__(
        self, dialects: Mapping[str, Dialect], settings: Mapping[str, GatewaySettings], wire: bool = True
    ) -> None:
        self._dialects, self._settings, self.wire = dialects, settings, wire
        self._receivers: dict[_Side, _FixReceiver | BinaryInbound] = {}
        self._validators: dict[tuple[str, str], Validator] = {}

    def admit(self, event: Event) -> Admission:
        if isinstance(event, MessageEvent) and event.gateway in self._dialects:
            side = event.gateway, event.connection, event.direction
            receiver = self._receivers.get(side) or self._new_receiver(side, event.message)
            if isinstance(receiver, _FixReceiver):
                return receiver.admit(event)
            if self._dialects[event.gateway].dictionary.role(event.message) == "logon":
                receiver.last = 0  # a log may show no connections
            return receiver.take(event.message)
        admission = event.admission
        if isinstance(event, ConnectionEvent) and event.state != "up":
            for direction in ("in", "out"):
                self._receivers.pop((event.gateway, event.connection, direction), None)
        elif isinstance(event, NoticeEvent) and (event.gap or event.incomplete):
            for (gateway, connection, _), each in self._receivers.items():
                if event.gap and (gateway, connection) != (event.gateway, event.connection):
                    continue
                if isinstance(each, _FixReceiver):
                    admission = each.lose_track(admission)
                else:
                    each.last = 0
        return admission

    def _new_receiver(self, side: _Side, first: Message) -> _FixReceiver | BinaryInbound:
        gateway, connection, direction = side
        dialect, settings = self._dialects[gateway], self._settings.get(gateway)
        strict = direction == "in" and settings is not None and settings.validation == "strict"
        if not isinstance(dialect.codec, FixCodec):
            number_of = partial(dialect.protocol.session.number_of, dialect.dictionary)
            sender = "venue" if direction == "in" else "firm"
            binary = BinaryInbound(
                dialect, sender, number_of if direction == "in" else lambda _: 0, strict=strict
            )
            return self._receivers.setdefault(side, binary)
        ids = first.text(dialect.codec.name_of(49)), first.text(dialect.codec.name_of(56))
        opposite = self._receivers.get((gateway, connection, "out" if direction == "in" else "in"))
        if isinstance(opposite, _FixReceiver):
            ids = opposite.ids[1], opposite.ids[0]
        elif owner := self._session_intruded_on(side, first, ids):
            return owner
        receiver = _FixReceiver(self._validator(gateway, direction), ids, strict=strict, wire=self.wire)
        return (
            self._receivers.setdefault(side, receiver)
            if all(ids) and not receiver.garbled(first)
            else receiver
        )

    def _session_intruded_on(
        self, side: _Side, message: Message, ids: tuple[str, str]
    ) -> _FixReceiver | None:
        """A log's reader goes by CompIDs, so a message with a wrong one looks like a session of its own."""
        for (gateway, _, direction), each in (
            self._receivers.items() if not self.wire and message.type != LOGON else ()
        ):
            if (
                (gateway, direction) == (side[0], side[2])
                and isinstance(each, _FixReceiver)
                and each.logged_on
            ):
                one_id_fits = (each.ids[0] == ids[0]) != (each.ids[1] == ids[1])
                if one_id_fits and each.number(message) == each.expected:
                    return each
        return None

    def _validator(self, gateway: str, direction: str) -> Validator:
        if (gateway, direction) not in self._validators:
            dialect, settings = self._dialects[gateway], self._settings.get(gateway)
            assert isinstance(dialect.codec, FixCodec)
            departures = Departures.of(dialect.dictionary.encoding) if direction == "out" else None
            agreed = OwnFields(dialect.dictionary, settings.fields if settings else {}).tags
            self._validators[gateway, direction] = Validator(dialect.codec, departures, agreed)
        return self._validators[gateway, direction]
