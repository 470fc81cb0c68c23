"""The firm's FIX session: its logon, timers and resend policy, on the clock that is passed in."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, ClassVar

from pydantic import Field, field_validator

from protocols.admission import ADMITTED, Admission, irregular
from protocols.errors import BadInputError
from protocols.fix.codec import FixCodec
from protocols.fix.engine import Engine, Received
from protocols.fix.inbound import MAX_SEQUENCE_NUMBER
from protocols.fix.quickfix_session import require_quickfix
from protocols.fix.refusals import SET_NUMBERS, our_refusal, venue_refusal
from protocols.fix.tags import BUSINESS_REJECT, LOGON, LOGOUT, REJECT, RESEND_REQUEST, SEQUENCE_RESET
from protocols.fix.unanswered import Unanswered
from protocols.message import Message, to_decimal
from protocols.session import Close, Session, State
from protocols.settings import GatewaySettings, NumberedSettings

if TYPE_CHECKING:
    from protocols.dialect import Dialect

_PASSWORD_EXPIRED = "8"  # SessionStatus (1409)
_REFUSALS = (LOGOUT, REJECT, BUSINESS_REJECT)


def silence_allowed(heartbeat_seconds: float) -> float:
    """How long a side may be quiet before it gets a test request. Twice this ends the session."""
    return heartbeat_seconds + max(3.0, heartbeat_seconds / 5)


class FixSettings(NumberedSettings):
    sender_comp_id: str = Field(min_length=1, description="The firm's CompID (tag 49).")
    target_comp_id: str = Field(min_length=1, description="The venue's CompID (tag 56).")
    heartbeat: int = Field(30, gt=0, description="Seconds between heartbeats (tag 108).")
    username: str = Field("", description="For the logon (tag 553), if the venue wants one.")
    resend_seconds: float = Field(
        60,
        ge=0,
        description="How long an unanswered message may be sent again if the venue asks; 0 is never.",
    )
    next_expected: bool = Field(False, description="Whether the logon gives NextExpectedMsgSeqNum (tag 789).")
    timestamp_decimals: int | None = Field(
        None, description="Digits after the second: 0, 3, 6 or 9. It is 3 if not given, or 0 before FIX 4.2."
    )

    @field_validator("timestamp_decimals")
    @classmethod
    def _check_decimals(cls, decimals: int | None) -> int | None:
        if decimals not in (None, 0, 3, 6, 9):
            raise ValueError("write 0, 3, 6 or 9")
        return decimals

    @property
    def user(self) -> str:
        return self.sender_comp_id


class FixSession(Session):
    settings: FixSettings
    password_optional: ClassVar[bool] = True
    """If so, a password is sent only where the profile gives a username or says where the password is."""

    def __init__(self, dialect: "Dialect", settings: GatewaySettings, pace: float = 1.0) -> None:
        super().__init__(dialect, settings, pace)
        assert isinstance(dialect.codec, FixCodec)
        self.codec, self._name = dialect.codec, dialect.codec.name_of
        ids, strict = (
            (self.settings.sender_comp_id, self.settings.target_comp_id),
            settings.validation == "strict",
        )
        self.engine = Engine(
            self.codec, *ids, initiator=True, strict=strict, also_allowed=self.own_fields.tags
        )
        self.engine.adjust, self.engine.own_fields = self.adjust, lambda: self.own_fields
        self.engine.may_resend, self.engine.gap.notify = self._may_resend, self.notify
        if self.settings.timestamp_decimals is not None:
            self.engine.decimals = self.settings.timestamp_decimals
        self.resends_everything = False
        """Set by a case that asks for old and answered messages to be sent again too."""
        self._unanswered = Unanswered(self.codec, self.settings.resend_seconds)
        self._restored = False
        """Whether QuickFIX has yet to be given the unanswered messages of an earlier process."""
        self._unconfirmed: list[tuple[bytes, float]] = []
        self._confirmed = (1, 1)
        """The numbers after the last message that is known to have left."""
        self._logon: dict[str, Any] = {}
        self._undated = False
        self._tested_at = 0.0

    @property
    def needs_password(self) -> bool:
        settings = self.settings
        given = settings.username or settings.password or settings.password_env
        return self.takes_password and (not self.password_optional or bool(given))

    def route(self, last_address: str) -> list[str]:
        require_quickfix()  # before any connection is made
        return super().route(last_address)

    def start_day(self) -> str:
        was = self.sequence()
        self.set_sequence(1, 1)
        return (
            ""
            if was == (1, 1)
            else f"Both sequence numbers start again from 1 (out was {was[0]}, in {was[1]})."
        )

    # Sending.

    def logon_fields(self) -> dict[str, Any]:
        settings, encoding = self.settings, self.dialect.dictionary.encoding
        fields: dict[int, Any] = {98: 0, 108: settings.heartbeat, 553: settings.username, 554: self.password}
        if self.codec.begin_string.startswith("FIXT"):
            fields[1137] = encoding.get("appl_ver_id", "9")
        return {self._name(tag): value for tag, value in fields.items() if value != ""}

    def adjust(self, name: str, fields: dict[str, Any]) -> None:
        """Change a session message that the engine has made, before it is sent."""
        if self.dialect.dictionary.message(name).type == LOGON:
            expected = {self._name(789): self.engine.next_in} if self.settings.next_expected else {}
            fields.update({**expected, **self._logon, **fields})

    def transmit(self, name: str, fields: Mapping[str, Any], now: float) -> None:
        kind, engine = self.dialect.dictionary.message(name).type, self.engine
        if kind == LOGON and self.state is State.LOGGING_ON:
            self._send_logon(name, fields, now)
            return
        if kind == LOGOUT and self.state is State.LOGGING_OFF:
            self._put(engine.logout(now), now)
            return
        raws = engine.send(name, fields, now)
        self._put(raws, now)
        self._unconfirmed += ((raw, now) for raw in raws)
        if kind == LOGON:
            self._unanswered.forget_from(engine.next_out)
        elif kind == SEQUENCE_RESET and raws:
            engine.next_out = max(engine.next_out, engine.number(self.codec.decode(raws[0]), 36))
        elif kind == RESEND_REQUEST and raws:
            first, last = (engine.number(self.codec.decode(raws[0]), tag) for tag in (7, 16))
            engine.inbound.wanted.append(
                range(first, min(last + 1, engine.next_in) if last else engine.next_in)
            )

    def _send_logon(self, name: str, fields: Mapping[str, Any], now: float) -> None:
        logon = self.codec.decode(self.preview(name, fields, now))  # a bad field uses up no number
        self._logon = dict(fields)
        self.heartbeat_seconds = float(to_decimal(logon.get(self._name(108))) or 0)
        self.heartbeat_timeout = self.heartbeat_seconds and 2 * silence_allowed(self.heartbeat_seconds)
        self.engine.gap.retry_seconds = self.heartbeat_seconds or self.settings.heartbeat
        if self._restored:
            for each in self._unanswered.sent.values():
                self.engine.store(each.raw)
            self._restored = False
        if reset := self.engine.inbound.flagged(logon, 141):
            self._unanswered.forget_from(1)
        self._put(self.engine.logon(now, reset=reset), now)

    def preview(self, name: str, fields: Mapping[str, Any], now: float) -> bytes:
        return self.engine.compose(name, fields, self.engine.next_out, now)

    def _put(self, raws: list[bytes], now: float) -> None:
        if raws:
            self.outputs += raws
            self.last_sent = now

    def confirm_sent(self) -> None:
        for raw, time in self._unconfirmed:
            self._unanswered.add(raw, time)
        self._unconfirmed, self._confirmed = [], self.sequence()

    def take_back(self) -> None:
        self._unconfirmed = []
        self.engine.next_out = self._confirmed[0]
        if self.state is State.LOGGING_ON:  # a reset that it asked for was not made
            self.engine.next_in = self._confirmed[1]

    def _may_resend(self, number: int, now: float) -> bool:
        return self.may_resend and (self.resends_everything or self._unanswered.may_resend(number, now))

    # Receiving.

    def receive(self, message: Message, now: float) -> Admission:
        if self._unanswered.sent and not message.problem:
            self._unanswered.note_answer(message)  # even a held or refused answer shows that the venue has it
        if self.state is State.UP and self.engine.inbound.take_routine(message, now):
            self.last_received = now
            self.handle(message, now)
            return ADMITTED
        if not self.engine.inbound.garbled(message):
            self.last_received = now
            if self.state is State.LOGGING_ON and message.type in _REFUSALS:
                return self._logon_refusal(message, now)
            self._before_logon(message)
        expected, next_out = self.engine.next_in, self.engine.next_out
        received = self.engine.receive(message, now)
        self._put(received.replies, now)
        self._describe(message, received, expected, next_out)
        if received.fatal and self.state in (State.LOGGING_ON, State.UP):
            reason, advice = our_refusal(
                self.codec, message, received.fatal, self.engine.number(message, 34), expected
            )
            self._hang_up(reason, advice)
        for each in received.delivered:
            if each is not message:
                self.released.append(each)
            self.handle(each, now)
        return received.admission

    def _before_logon(self, message: Message) -> None:
        """Numbers stored with no date may be those of another day. The venue's first message tells."""
        if self._undated and self.state is State.LOGGING_ON:
            self._undated = False
            if self.schedule and self.engine.number(message, 34) == 1 < self.engine.next_in:
                self.notify(
                    "The venue has started a new day from 1. The stored numbers had no date; we follow it."
                )
                self.engine.next_in = 1

    def _logon_refusal(self, answer: Message, now: float) -> Admission:
        """Venues number a refusal as they please, so it is read whatever its header, and needs no answer."""
        inbound = self.engine.inbound
        violation = inbound.violation(answer, now)
        self.clock_difference = inbound.skew
        self.logon_refused(answer)
        return irregular(violation.text) if violation else ADMITTED

    def logon_refused(self, answer: Message) -> None:
        # Many venues number a refusal 1 and do not count it. If this one does, the gap is soon filled.
        if self.engine.number(answer, 34) == self.engine.next_in > 1:
            self.engine.next_in += 1
        self.password_expired = answer.text(self._name(1409)) == _PASSWORD_EXPIRED
        self.refused(*venue_refusal(self.codec, answer, self.clock_difference))

    def _hang_up(self, reason: str, advice: str) -> None:
        if self.state is State.LOGGING_ON:
            reason = self.refusal = f"The logon failed. {reason}"
            self.advice = advice
        self.state = State.LOGGING_OFF
        self.outputs.append(Close(reason))

    def _describe(self, message: Message, received: Received, expected: int, next_out: int) -> None:
        """Tell the tester of a resend or a reset."""
        engine = self.engine
        if message.type == LOGON:
            self.clock_difference = engine.inbound.skew
        if received.fatal or not any(each is message for each in received.delivered):
            return
        if message.type == RESEND_REQUEST:
            self._describe_resend(message, received.replies, next_out)
        elif message.type == SEQUENCE_RESET and not engine.inbound.flagged(message, 123):
            if (new := engine.number(message, 36)) > expected:
                self.notify(
                    f"The venue reset its count from {expected} to {new}. What lay between is given up.",
                    trouble=True,
                )
        elif message.type == LOGON:
            asked = self.dialect.dictionary.same(self._name(141), "Y", self._logon.get(self._name(141)))
            if engine.inbound.flagged(message, 141) and (self.state is State.UP or not asked):
                self._unanswered.forget_from(1)
                self.notify(
                    "The venue reset both sequence numbers to 1. Anything missed before is given up.",
                    trouble=True,
                )
            elif asked and (number := engine.number(message, 34)) > 1:
                self.notify(
                    f"The venue ignored our request for a reset: its logon is numbered {number}.",
                    trouble=True,
                )

    def _describe_resend(self, request: Message, replies: list[bytes], next_out: int) -> None:
        first = self.engine.number(request, 7)
        text = f"The venue is behind us: it asks for our messages from {first} on."
        if first >= next_out:
            text = f"The venue asks for our messages from {first} on, but we have sent only {next_out - 1}."
        again = sum(self.dialect.dictionary.role(self.codec.decode(raw)) is None for raw in replies)
        self.notify(f"{text} Sent again: {again}. The rest were answered, too old or session messages.")
        if self.state is State.LOGGING_ON:  # if no Logon follows, this is why
            self.advice = SET_NUMBERS
            self.refusal = (
                f"The venue answered the logon with a ResendRequest from {first}, and no Logon. "
                f"It is behind us: set the next outgoing number to {first}."
            )

    def handle(self, message: Message, now: float) -> None:
        if message.type == LOGOUT:
            self.logged_out(message)
        elif self.state is not State.LOGGING_ON or message.type in (RESEND_REQUEST, SEQUENCE_RESET):
            return
        elif self.engine.logged_on:
            self.refusal, self.advice = None, ""
            self.accepted(message, now)
        else:
            self._hang_up(
                f"The venue answered with a {message.name}, not a Logon.", "Tell the venue's staff."
            )

    def tick(self, now: float) -> None:
        if self.state is State.UP:
            quiet, allowed = now - self.last_received, silence_allowed(self.heartbeat_seconds)
            if self.heartbeat_seconds and self._tested_at < self.last_received and quiet > allowed:
                self._tested_at = now
                self.send_role("test_request", {self._name(112): f"QUIET{self.engine.next_out}"}, now)
            self._put(self.engine.tick(now), now)
        self._unanswered.expire(now)
        super().tick(now)

    def closed(self) -> None:
        self.engine.disconnect()
        refusal = self.refusal
        super().closed()
        self.refusal = refusal or self.refusal

    # Sequence numbers.

    def sequence(self) -> tuple[int, int]:
        return self.engine.next_out, self.engine.next_in

    def set_sequence(self, next_out: int | None, next_in: int | None) -> None:
        if any(
            number is not None and not 0 < number <= MAX_SEQUENCE_NUMBER for number in (next_out, next_in)
        ):
            raise BadInputError(f"A sequence number runs from 1 to {MAX_SEQUENCE_NUMBER:,}.")
        if next_out is not None:
            self.engine.next_out = next_out
            self._unanswered.forget_from(next_out)
        if next_in is not None and self.state is State.UP and next_in > self.engine.next_in:
            self.engine.inbound.expected = next_in  # the tester gives up a gap, but not what came after it
            for delivery in self.engine.inbound.release():
                if delivery.admission.counts:
                    self.released.append(delivery.message)
                    self.handle(delivery.message, self.last_received)
        elif next_in is not None:
            self.engine.next_in = next_in
        self._confirmed, self._undated = self.sequence(), False

    def snapshot(self) -> dict[str, Any]:
        unanswered = self._unanswered.snapshot()
        return super().snapshot() | ({"unanswered": unanswered} if unanswered else {})

    def restore(self, snapshot: Mapping[str, Any]) -> None:
        super().restore(snapshot)
        self._unanswered.restore(snapshot.get("unanswered", ()))
        self._restored, self._undated = True, "day" not in snapshot
