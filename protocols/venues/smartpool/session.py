"""The firm's UTP-Direct session: numbering, replay, and the gap that a failover leaves."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from pydantic import Field

from protocols.errors import BadInputError
from protocols.message import UNKNOWN, Message
from protocols.session import Notice, Session
from protocols.settings import GatewaySettings
from protocols.venues.smartpool.client_ids import AccessSettings, Stamp

if TYPE_CHECKING:
    from protocols.dialect import Dialect

MAX_SEQUENCE_NUMBER = 2**31 - 1
SILENT_INTERVALS = 3
RESEND_WITHIN_SECONDS = 300.0
"""An older request was priced for another market, and after a night the venue's count has restarted."""


class DirectSettings(AccessSettings):
    user_name: str = Field(min_length=1, max_length=11, description="The SLE id.")
    heartbeat: int = Field(60, gt=0, description="Seconds between heartbeats, as agreed with the venue.")
    resend: bool = Field(False, description="Whether requests that a failover lost are sent again.")

    @property
    def user(self) -> str:
        return self.user_name


class _Request(NamedTuple):
    message: Message
    sent_at: float


class DirectSession(Session):
    needs_password = False
    settings: DirectSettings

    def __init__(self, dialect: "Dialect", settings: GatewaySettings, pace: float = 1.0) -> None:
        super().__init__(dialect, settings, pace)
        self.heartbeat_seconds = self.settings.heartbeat
        self.heartbeat_timeout = SILENT_INTERVALS * self.settings.heartbeat
        self.next_out = self.next_in = 1
        self._stamp = Stamp(self.settings)
        self._replay_after = 0
        self._unanswered: dict[int, _Request] = {}

    def logon_fields(self) -> dict[str, Any]:
        return {"UserName": self.settings.user_name, "LastMsgSeqNum": self.next_in - 1}

    def preview(self, name: str, fields: Mapping[str, Any], now: float) -> bytes:
        spec = self.dialect.dictionary.message(name)
        number = {} if spec.role or fields.get("MsgSeqNum") else {"MsgSeqNum": self.next_out}
        return super().preview(name, self._stamp.applied(spec, fields) | number, now)

    def transmit(self, name: str, fields: Mapping[str, Any], now: float) -> None:
        message = self.dialect.codec.decode(self.preview(name, fields, now))
        self.outputs.append(message.raw)
        self._stamp.advance(now)
        self.last_sent = now
        if message.name == "Logon":
            self._replay_after = message.number("LastMsgSeqNum")
        elif number := message.number("MsgSeqNum"):
            self._unanswered[number] = _Request(message, now)
            self.next_out = number + 1

    def receive(self, message: Message, now: float) -> None:
        super().receive(message, now)
        if message.name == "LogonReject" and self._replay_after > message.number("LastMsgSeqNumSent"):
            if self.dialect.dictionary.meaning(message, "RejCode") == "BadSequenceNumber":
                self._notice(
                    f"The logon claimed message {self._replay_after}, but the venue has sent only "
                    f"{message.number('LastMsgSeqNumSent')}. On a new day, set the next incoming number to 1."
                )
        elif message.name == UNKNOWN and int.from_bytes(message.raw[4:8]) == self.next_in:
            self.next_in += 1  # every business message has its number here, whatever its layout
        elif number := message.number("MsgSeqNum"):
            self._count(number)
            self._settle(message)

    def _count(self, number: int) -> None:
        if number > self.next_in:
            self._notice(
                f"The venue skipped its messages {self.next_in} to {number - 1}. "
                f"To get them, log on with LastMsgSeqNum {self.next_in - 1}."
            )
        self.next_in = max(self.next_in, number + 1)

    def _settle(self, reply: Message) -> None:
        self._unanswered.pop(reply.number("OrigMsgSeqNum"), None)
        if client_id := reply.fields.get("ClOrdID"):
            for number, request in self._unanswered.items():
                if request.message.fields.get("ClOrdID") == client_id:
                    del self._unanswered[number]
                    break

    def accepted(self, reply: Message, now: float) -> None:
        """The venue's count of our messages wins: what we numbered beyond it never reached its gateway."""
        super().accepted(reply, now)
        received = max(reply.number("LastMsgSeqNum"), 0)
        last_sent, requests = self.next_out - 1, self._unanswered
        self.next_in, self.next_out, self._unanswered = max(self._replay_after, 0) + 1, received + 1, {}
        if received >= last_sent:
            return
        again = [
            request.message
            for number, request in requests.items()
            if self.settings.resend and number > received and now - request.sent_at < RESEND_WITHIN_SECONDS
        ]
        policy = f"Sending {len(again)} again." if self.settings.resend else "The profile says not to resend."
        self._notice(f"The venue has no record of our messages {received + 1} to {last_sent}. {policy}")
        for message in again:
            self.transmit(message.name, {**message.fields, "MsgSeqNum": None}, now)

    def _notice(self, text: str) -> None:
        self.outputs.append(Notice(text))

    def sequence(self) -> tuple[int, int]:
        return self.next_out, self.next_in

    def set_sequence(self, next_out: int | None, next_in: int | None) -> None:
        for number in (next_out, next_in):
            if number is not None and number not in range(1, MAX_SEQUENCE_NUMBER + 1):
                raise BadInputError(f"UTP-Direct numbers its messages from 1 to {MAX_SEQUENCE_NUMBER:,}.")
        self.next_out, self.next_in = next_out or self.next_out, next_in or self.next_in
