"""The firm's UTP-Direct session: numbering, replay, and the gap that a failover leaves."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from pydantic import Field

from protocols.admission import Admission
from protocols.dictionary.dictionary import Dictionary
from protocols.errors import BadInputError
from protocols.message import UNKNOWN, Message
from protocols.session import Session
from protocols.settings import GatewaySettings
from protocols.venues.smartpool.client_ids import AccessSettings, Stamp

if TYPE_CHECKING:
    from protocols.dialect import Dialect

MAX_SEQUENCE_NUMBER = 2**31 - 1
SILENT_INTERVALS = 3
MOST_SAVED = 100
"""The newest unanswered requests that survive a restart."""


class DirectSettings(AccessSettings):
    user_name: str = Field(min_length=1, max_length=11, description="The SLE id.")
    heartbeat: int = Field(60, gt=0, description="Seconds between heartbeats, as agreed with the venue.")
    resend: bool = Field(False, description="Whether requests that a failover lost are sent again.")
    resend_seconds: float = Field(300, ge=0, description="How old such a request may be.")

    @property
    def user(self) -> str:
        return self.user_name


class _Request(NamedTuple):
    message: Message
    sent_at: float


class DirectSession(Session):
    takes_password = False
    settings: DirectSettings
    daily_reset = "00:00 Europe/Paris"

    def __init__(self, dialect: "Dialect", settings: GatewaySettings, pace: float = 1.0) -> None:
        super().__init__(dialect, settings, pace)
        self.heartbeat_seconds = self.settings.heartbeat
        self.heartbeat_timeout = SILENT_INTERVALS * self.settings.heartbeat
        self.next_out = self.next_in = 1
        self._stamp = Stamp(self.settings)
        self._replay_after = 0
        self._unanswered: dict[int, _Request] = {}
        self._unconfirmed: dict[int, _Request] = {}
        self._last_number = 0

    @staticmethod
    def number_of(dictionary: Dictionary, message: Message) -> int:
        if message.name == UNKNOWN:  # every business message has its number here, whatever its layout
            return int.from_bytes(message.raw[4:8])
        return message.number("MsgSeqNum")

    def start_day(self) -> str:
        was, self._unanswered = self.sequence(), {}
        self.next_out = self.next_in = 1
        return "" if was == (1, 1) else "The logon asks for the whole day, with LastMsgSeqNum 0."

    def logon_fields(self) -> dict[str, Any]:
        return {"UserName": self.settings.user_name, "LastMsgSeqNum": self.next_in - 1}

    def preview(self, name: str, fields: Mapping[str, Any], now: float) -> bytes:
        spec = self.dialect.dictionary.message(name)
        number = {} if spec.role or fields.get("MsgSeqNum") else {"MsgSeqNum": self.next_out}
        return super().preview(
            name, self._stamp.applied(spec, self.own_fields.added_to(name, fields)) | number, now
        )

    def transmit(self, name: str, fields: Mapping[str, Any], now: float) -> None:
        message = self.dialect.codec.decode(self.preview(name, fields, now))
        self.outputs.append(message.raw)
        self._stamp.advance(now)
        self.last_sent = now
        if message.name == "Logon":
            self._replay_after = message.number("LastMsgSeqNum")
        elif number := message.number("MsgSeqNum"):
            self._unconfirmed[number] = _Request(message, now)
            self.next_out = number + 1

    def confirm_sent(self) -> None:
        self._unanswered |= self._unconfirmed
        self._unconfirmed = {}

    def take_back(self) -> None:
        self.next_out = min(self._unconfirmed, default=self.next_out)
        self._unconfirmed = {}

    def receive(self, message: Message, now: float) -> Admission:
        admission = super().receive(message, now)
        if message.name == "LogonReject" and self._replay_after > message.number("LastMsgSeqNumSent"):
            if self.dialect.dictionary.meaning(message, "RejCode") == "BadSequenceNumber":
                self.advice = "Set the numbers with certdesk sequence, or with # in the app."
                self.notify(
                    f"The logon claimed message {self._replay_after}, but the venue has sent only "
                    f"{message.number('LastMsgSeqNumSent')}. On a new day, set the next incoming number to 1."
                )
        elif (number := self.number_of(self.dialect.dictionary, message)) > 0:
            self._count(number, known=message.name != UNKNOWN)
            self._settle(message)
        return admission

    def _count(self, number: int, *, known: bool) -> None:
        """The first message answers the logon's number. After that, a gap keeps the point to resume from."""
        due = max(self._last_number + 1, self.next_in)
        if number > due and known:
            self.notify(
                f"The venue skipped its messages {due} to {number - 1}. "
                f"To get them, log on with LastMsgSeqNum {self.next_in - 1}."
            )
        if number == self.next_in or (known and not self._last_number):
            self.next_in = max(self.next_in, number + 1)
        self._last_number = max(self._last_number, number if known or number == due else 0)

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
        self._last_number = 0
        if received >= last_sent:
            return
        resend = self.settings.resend and self.may_resend
        again = [
            request.message
            for number, request in requests.items()
            if resend and number > received and now - request.sent_at < self.settings.resend_seconds
        ]
        policy = f"Sending {len(again)} again." if self.settings.resend else "The profile says not to resend."
        self.notify(f"The venue has no record of our messages {received + 1} to {last_sent}. {policy}")
        for message in again:
            self.transmit(message.name, {**message.fields, "MsgSeqNum": None}, now)

    def sequence(self) -> tuple[int, int]:
        return self.next_out, self.next_in

    def set_sequence(self, next_out: int | None, next_in: int | None) -> None:
        for number in (next_out, next_in):
            if number is not None and number not in range(1, MAX_SEQUENCE_NUMBER + 1):
                raise BadInputError(f"UTP-Direct numbers its messages from 1 to {MAX_SEQUENCE_NUMBER:,}.")
        self.next_out, self.next_in = next_out or self.next_out, next_in or self.next_in

    def snapshot(self) -> dict[str, Any]:
        kept = list(self._unanswered.values())[-MOST_SAVED:] if self.settings.resend else []
        unanswered = [(request.sent_at, request.message.raw.hex()) for request in kept]
        return super().snapshot() | ({"unanswered": unanswered} if unanswered else {})

    def restore(self, snapshot: Mapping[str, Any]) -> None:
        super().restore(snapshot)
        decode = self.dialect.codec.decode
        requests = (_Request(decode(bytes.fromhex(raw)), at) for at, raw in snapshot.get("unanswered", ()))
        self._unanswered = {request.message.number("MsgSeqNum"): request for request in requests}
