"""The real-time channel of LSE's native trading gateway."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from pydantic import Field

from protocols.binary.codec import BinaryCodec
from protocols.dialect import Protocol
from protocols.session import Session, State
from protocols.settings import GatewaySettings
from protocols.venues.lse.fix import RECONNECT
from protocols.venues.lse.native_rules import NativeRules

if TYPE_CHECKING:
    from protocols.dialect import Dialect

HEARTBEAT_SECONDS = 3.0
SILENT_INTERVALS = 5


class NativeSettings(GatewaySettings):
    username: str = Field(min_length=1, max_length=25, description="The CompID, the same on both channels.")

    @property
    def user(self) -> str:
        return self.username


class NativeSession(Session):
    settings: NativeSettings

    def __init__(self, dialect: "Dialect", settings: GatewaySettings, pace: float = 1.0) -> None:
        super().__init__(dialect, settings, pace)
        self.heartbeat_seconds = HEARTBEAT_SECONDS
        self.heartbeat_timeout = HEARTBEAT_SECONDS * SILENT_INTERVALS

    def logon_fields(self) -> dict[str, Any]:
        return {"Username": self.settings.username, "Password": self.password}

    def closed(self) -> None:
        unanswered = self.state is State.LOGGING_ON
        super().closed()
        if unanswered:
            self.refusal = (
                "The gateway closed the connection without answering the logon. That is how it refuses "
                "a wrong or expired password, and a user who is unknown, locked or suspended. "
                "A newly issued password must be changed at its first logon."
            )


PROTOCOL = Protocol(
    dictionary=Path(__file__).with_name("native.yaml"),
    codec=BinaryCodec,
    session=NativeSession,
    settings=NativeSettings,
    rules=NativeRules,
    reconnect=RECONNECT,
)
