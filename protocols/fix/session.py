"""The firm's FIX session: QuickFIX for the rules, with timers on the clock that is passed in."""

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from pydantic import Field

from protocols.errors import BadInputError
from protocols.fix.codec import FixCodec
from protocols.fix.quickfix_session import Engine
from protocols.message import Message, to_decimal
from protocols.session import Close, Notice, Session, State
from protocols.settings import GatewaySettings

if TYPE_CHECKING:
    from protocols.dialect import Dialect

MAX_SEQUENCE_NUMBER = 2**31 - 1
GAP_PATIENCE_SECONDS = 1.0


def silence_allowed(heartbeat_seconds: float) -> float:
    """How long a side may be quiet before it gets a test request. Twice this ends the session."""
    return heartbeat_seconds + max(3.0, heartbeat_seconds / 5)


class FixSettings(GatewaySettings):
    sender_comp_id: str = Field(min_length=1, description="The firm's CompID (tag 49).")
    target_comp_id: str = Field(min_length=1, description="The venue's CompID (tag 56).")
    heartbeat: int = Field(30, gt=0, description="Seconds between heartbeats (tag 108).")

    @property
    def user(self) -> str:
        return self.sender_comp_id


class FixSession(Session):
    settings: FixSettings

    def __init__(self, dialect: "Dialect", settings: GatewaySettings, pace: float = 1.0) -> None:
        super().__init__(dialect, settings, pace)
        assert isinstance(dialect.codec, FixCodec)
        ids = self.settings.sender_comp_id, self.settings.target_comp_id
        self.engine = Engine(dialect.codec, *ids, initiator=True)
        self.engine.adjust = self.adjust
        self._logon: dict[str, Any] = {}
        self._tested_at = 0.0
        self._highest_seen = 0
        self._gap_moved_at = 0.0

    def logon_fields(self) -> dict[str, Any]:
        fields: dict[str, Any] = {"EncryptMethod": 0, "HeartBtInt": self.settings.heartbeat}
        if self.dialect.dictionary.encoding["begin_string"].startswith("FIXT"):
            fields["DefaultApplVerID"] = "9"
        return {**fields, "Password": self.password}

    def adjust(self, name: str, fields: dict[str, Any]) -> None:
        """Change a session message that QuickFIX has made, before it is sent."""
        if name == "Logon":
            fields.update(self._logon)
        elif name == "ResendRequest":
            text = f"Messages from {fields['BeginSeqNo']} on were missed: we are behind the venue."
            self.outputs.append(Notice(f"{text} Asking for them again."))

    def transmit(self, name: str, fields: Mapping[str, Any], now: float) -> None:
        dictionary = self.dialect.dictionary
        if name == "Logon" and self.state is State.LOGGING_ON:
            self.preview(name, fields, now)  # refuse a bad field before a number is used up
            self._logon, self._highest_seen = dict(fields), 0
            self.heartbeat_seconds = float(to_decimal(fields.get("HeartBtInt")) or 0)
            self.heartbeat_timeout = 2 * silence_allowed(self.heartbeat_seconds)
            reset = dictionary.same("ResetSeqNumFlag", "Y", fields.get("ResetSeqNumFlag"))
            self._put(self.engine.logon(now, reset=reset), now)
        elif name == "Logout" and self.state is State.LOGGING_OFF:
            self._put(self.engine.logout(now), now)
        else:
            self._put(self.engine.send(name, fields, now), now)
            new_number = to_decimal(fields.get("NewSeqNo"))
            if name == "SequenceReset" and new_number and self.engine.next_out < new_number:
                self.engine.next_out = min(int(new_number), MAX_SEQUENCE_NUMBER)

    def preview(self, name: str, fields: Mapping[str, Any], now: float) -> bytes:
        return self.engine.compose(name, fields, self.engine.next_out, now)

    def _put(self, raws: list[bytes], now: float) -> None:
        if raws:
            self.outputs += raws
            self.last_sent = now

    def receive(self, message: Message, now: float) -> None:
        if message.problem:
            return  # FIX ignores a garbled message; the gap that it leaves brings a resend
        self.last_received = now
        if self.engine.count_if_routine(message):
            return
        if self.state is State.LOGGING_ON and message.name == "Logout":
            self.logon_refused(message)
            return
        number, expected = message.number("MsgSeqNum"), self.engine.next_in
        if number == expected or self._highest_seen < expected:
            self._gap_moved_at = now
        self._highest_seen = max(self._highest_seen, number)
        self._put(self.engine.receive(message, now), now)
        self.engine.delivered.clear()
        if message.name == "ResendRequest":
            text = f"The venue is behind us: it asks for our messages from {message.text('BeginSeqNo')} on."
            self.outputs.append(Notice(text))
        if self.state is State.LOGGING_ON and self.engine.logged_on:
            self.accepted(message, now)
        elif message.name == "Logout":
            self.logged_out(message)
        elif self.engine.ended or self._is_foreign(message):
            self._engine_gave_up(message, number, expected)

    def _is_foreign(self, message: Message) -> bool:
        ids = message.fields.get("SenderCompID"), message.fields.get("TargetCompID")
        return ids != (self.settings.target_comp_id, self.settings.sender_comp_id)

    def logon_refused(self, logout: Message) -> None:
        if logout.number("MsgSeqNum") == self.engine.next_in:
            self.engine.next_in += 1
        reason = self.dialect.dictionary.summary(logout) or "The venue gave no reason."
        if wanted := re.search(r"(?i)too low\D*(\d+)", logout.text("Text")):
            reason += f". We are behind the venue: set the next outgoing number to {wanted[1]}."
        self.refused(reason)

    def _engine_gave_up(self, message: Message, number: int, expected: int) -> None:
        if number < expected and not self._is_foreign(message):
            reason = (
                f"The venue is behind us: it sent MsgSeqNum {number} where {expected} was due. "
                "Set the next incoming number, or log on with a reset."
            )
        else:
            ids = f"{message.text('SenderCompID')} to {message.text('TargetCompID')}"
            reason = f"{message.name} from {ids} does not belong in this session."
        if self.state is State.LOGGING_ON:
            self.refused(reason)
        else:
            self.outputs.append(Close(reason, "venue"))

    def tick(self, now: float) -> None:
        if self.state is State.UP:
            quiet = now - self.last_received
            if self._tested_at < self.last_received and quiet > silence_allowed(self.heartbeat_seconds):
                self._tested_at = now
                self.transmit("TestRequest", {"TestReqID": f"QUIET{self.engine.next_out}"}, now)
            if self.engine.next_in <= self._highest_seen and now - self._gap_moved_at > GAP_PATIENCE_SECONDS:
                # QuickFIX asks once. If the answer stopped short, ask for the rest, but not in a storm.
                self._gap_moved_at = now + self.heartbeat_seconds
                self.transmit("ResendRequest", {"BeginSeqNo": self.engine.next_in, "EndSeqNo": 0}, now)
        super().tick(now)

    def closed(self) -> None:
        self.engine.disconnect()
        super().closed()

    def sequence(self) -> tuple[int, int]:
        return self.engine.next_out, self.engine.next_in

    def set_sequence(self, next_out: int | None, next_in: int | None) -> None:
        if any(
            number is not None and not 0 < number <= MAX_SEQUENCE_NUMBER for number in (next_out, next_in)
        ):
            raise BadInputError(f"A sequence number runs from 1 to {MAX_SEQUENCE_NUMBER:,}.")
        if next_out is not None:
            self.engine.next_out = next_out
        if next_in is not None:
            self.engine.next_in, self._highest_seen = next_in, 0
