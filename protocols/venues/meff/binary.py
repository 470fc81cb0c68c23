"""MEFF's binary trading server: its logon, and resuming by sequence number."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from pydantic import Field

from protocols.admission import Admission
from protocols.binary.codec import BinaryCodec
from protocols.dialect import Protocol
from protocols.dictionary.dictionary import Dictionary
from protocols.errors import BadInputError, LineError
from protocols.message import UNKNOWN, Message
from protocols.settings import GatewaySettings
from protocols.venues.meff.binary_rules import MeffBinaryRules
from protocols.venues.meff.session import RECONNECT, MeffSession, MeffSettings

if TYPE_CHECKING:
    from protocols.dialect import Dialect

MAX_SEQUENCE_NUMBER = 2**32 - 1
MISSED_HEARTBEATS = 3


class MeffBinarySettings(MeffSettings):
    username: str = Field(min_length=1, max_length=7, description="The member code, then the trader code.")
    version: str = Field("B1.6", max_length=6, description="The Logon's ProtocolVersion.")
    subscriptions: int = Field(
        96, ge=0, le=255, description="The Logon's bit mask; 96 asks for session and contract status."
    )
    max_per_second: int = Field(0, ge=0, description="The limit that MEFF set for this user; 0 is none.")

    @property
    def user(self) -> str:
        return self.username


class MeffBinarySession(MeffSession):
    settings: MeffBinarySettings
    network_field = "NetworkStatusValue"

    def __init__(self, dialect: "Dialect", settings: GatewaySettings, pace: float = 1.0) -> None:
        super().__init__(dialect, settings, pace)
        self.throttle.limit = self.settings.max_per_second
        self._next_in, self._last_number = 1, 0

    def logon_fields(self) -> dict[str, Any]:
        return {
            "Username": self.settings.username,
            "Password": self.password,
            "SoftwareName": self.settings.taic,
            "ExpectedSequenceNumber": self._next_in,
            "Subscriptions": self.settings.subscriptions,
            "ProtocolVersion": self.settings.version,
        }

    def accepted(self, reply: Message, now: float) -> None:
        super().accepted(reply, now)
        self.heartbeat_seconds = reply.number("HeartBtInt")
        self.heartbeat_timeout = MISSED_HEARTBEATS * self.heartbeat_seconds

    @staticmethod
    def number_of(dictionary: Dictionary, message: Message) -> int:
        if dictionary.role(message) or not message.type:
            return 0
        if message.name == UNKNOWN:  # it counts too, and has its number where all the others do
            return int.from_bytes(message.raw[3:7], "little")
        return message.number("SequenceNumber")

    def start_day(self) -> str:
        was, self._next_in = self._next_in, 1
        return f"The logon asks for messages from 1, not from {was}." if was > 1 else ""

    def opened(self, now: float) -> None:
        super().opened(now)
        self._last_number = 0

    def receive(self, message: Message, now: float) -> Admission:
        if self.dialect.dictionary.meaning(message, "LogoutReason") == "BadSequenceNumber":
            self.notify(f"MEFF has no message {self._next_in} to resume from. The next logon starts from 1.")
            self._next_in = 1
        elif (number := self.number_of(self.dialect.dictionary, message)) > self._last_number:
            # The first message answers the logon's number. After that, a gap keeps the point to resume from.
            if not self._last_number or number == self._next_in:
                self._next_in = min(max(self._next_in, number + 1), MAX_SEQUENCE_NUMBER)
            elif number > max(self._last_number + 1, self._next_in):
                self.notify(
                    f"The venue skipped its messages {self._last_number + 1} to {number - 1}. "
                    f"The next logon asks for them, from {self._next_in}."
                )
            self._last_number = number
        return super().receive(message, now)

    def sequence(self) -> tuple[int, int]:
        return 0, self._next_in

    def set_sequence(self, next_out: int | None, next_in: int | None) -> None:
        if next_out:
            raise LineError("only the venue's messages are numbered in this protocol")
        if next_in is not None:
            if not 0 < next_in <= MAX_SEQUENCE_NUMBER:
                raise BadInputError(f"A sequence number runs from 1 to {MAX_SEQUENCE_NUMBER:,}.")
            self._next_in = next_in


PROTOCOL = Protocol(
    dictionary=Path(__file__).with_name("binary.yaml"),
    codec=BinaryCodec,
    session=MeffBinarySession,
    settings=MeffBinarySettings,
    rules=MeffBinaryRules,
    reconnect=RECONNECT,
)
