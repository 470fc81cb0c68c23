"""LSE's Group Ticker Plant: messages in units, and a session that counts what it is owed."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pydantic import Field

from protocols.binary.codec import BinaryCodec
from protocols.binary.framer import BinaryFramer
from protocols.codec import Cut, Framer, unreadable
from protocols.dialect import Protocol, Reconnect
from protocols.message import Message
from protocols.session import Notice, Session
from protocols.settings import GatewaySettings

if TYPE_CHECKING:
    from protocols.dialect import Dialect

UNIT = "UnitHeader"
COMPLETE = "ReplayAndRecoveryComplete"
RESPONSES = ("ReplayResponse", "RecoveryResponse")
IDLE_SECONDS = 5.0


class GtpCodec(BinaryCodec):
    """A frame is a unit. `encode` and `decode` deal in the messages inside it."""

    def framer(self) -> Framer:
        return UnitFramer(self)

    def cut(self, buffer: bytes, start: int) -> Cut | None:
        header = self.layouts[UNIT]
        if len(buffer) - start < header.length:
            return None
        length = self.decode(buffer[start : start + header.length], UNIT).number("UnitLength")
        if length < header.length:
            return Cut(start + header.length, f"a unit of {length} bytes is impossible", False)
        return Cut(start + length) if len(buffer) - start >= length else None

    def unit(self, channel: str, messages: Sequence[bytes], sequence_number: int = 0) -> bytes:
        body = b"".join(messages)
        header = {
            "UnitLength": self.layouts[UNIT].length + len(body),
            "MessageCount": len(messages),
            "MarketDataGroup": channel,
            "SequenceNumber": sequence_number,
        }
        return self.encode(UNIT, header) + body


class UnitFramer(BinaryFramer):
    codec: GtpCodec

    def read(self, frame: bytes, cut: Cut) -> list[Message]:
        if not cut.readable:
            return super().read(frame, cut)
        start = self.codec.layouts[UNIT].length
        header, inside = self.codec.decode(frame[:start], UNIT), list[Message]()
        while start < len(frame):
            inner = BinaryCodec.cut(self.codec, frame, start)
            if inner is None or not inner.readable:
                problem = inner.problem if inner else None
                return [header, *inside, unreadable(frame[start:], problem or "a message overruns its unit")]
            inside.append(self.codec.decode(frame[start : inner.end]))
            start = inner.end
        if (stated := header.number("MessageCount")) != len(inside):
            header.problem = f"MessageCount is {stated}, but the unit holds {len(inside)}"
        return [header, *inside]


class GtpSettings(GatewaySettings):
    username: str = Field(min_length=1, max_length=8, description="The CompID for replay and recovery.")
    channel: str = Field("A", pattern="^[A-Za-z]$", description="The market data group that the port serves.")

    @property
    def user(self) -> str:
        return self.username


class GtpSession(Session):
    """There is no password, heartbeat or logout: the service hangs up when it has nothing to do."""

    takes_password = False
    settings: GtpSettings

    def __init__(self, dialect: "Dialect", settings: GatewaySettings, pace: float = 1.0) -> None:
        super().__init__(dialect, settings, pace)
        self._promised: int | None = None
        self._delivered = 0

    def logon_fields(self) -> dict[str, Any]:
        return {"Username": self.settings.username}

    def preview(self, name: str, fields: Mapping[str, Any], now: float) -> bytes:
        codec = self.dialect.codec
        assert isinstance(codec, GtpCodec)
        return codec.unit(self.settings.channel, [super().preview(name, fields, now)])

    def opened(self, now: float) -> None:
        super().opened(now)
        self._promised, self.may_be_closed = None, False

    def handle(self, message: Message, now: float) -> None:
        super().handle(message, now)
        if message.name in RESPONSES:
            self._promised, self._delivered = message.number("Count"), 0
            self.may_be_closed = not self._promised
        elif message.name == COMPLETE:
            self.may_be_closed = self._promised == self._delivered
            # One with a trading status may end only a book, with more books to come.
            if self._promised not in (None, self._delivered) and not message.text("TradingStatus"):
                text = f"The service promised {self._promised} messages and sent {self._delivered}."
                self.outputs.append(Notice(text))
        elif message.name != UNIT:
            self._delivered += 1


PROTOCOL = Protocol(
    dictionary=Path(__file__).with_name("gtp.yaml"),
    codec=GtpCodec,
    session=GtpSession,
    settings=GtpSettings,
    reconnect=Reconnect(after_drop=False),
)
