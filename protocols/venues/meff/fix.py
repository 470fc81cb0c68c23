"""HF MEFFGate: its logon, and resuming by ApplID and ApplSeqNum."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pydantic import Field

from protocols.dialect import Protocol
from protocols.fix.codec import FixCodec
from protocols.fix.session import FixSession, FixSettings
from protocols.message import Message
from protocols.settings import GatewaySettings
from protocols.venues.meff.fix_rules import MeffFixRules
from protocols.venues.meff.session import RECONNECT, MeffSession, MeffSettings

if TYPE_CHECKING:
    from protocols.dialect import Dialect


class MeffFixSettings(MeffSettings, FixSettings):
    trader: str = Field(min_length=1, description="The trader code (tag 50). The member code is tag 49.")
    version: str = Field("T5.0", description="The version of MEFF's interface (tag 1408); empty omits it.")
    subscriptions: str = Field(
        "ALL", description="Asks at each logon for contracts and their status; empty asks for none."
    )
    restart_numbers: bool = Field(True, description="Whether each connection counts from MsgSeqNum 1.")

    @property
    def user(self) -> str:
        return self.sender_comp_id + self.trader


class MeffFixSession(MeffSession, FixSession):
    settings: MeffFixSettings
    network_field = "StatusValue"
    password_optional = False

    def __init__(self, dialect: "Dialect", settings: GatewaySettings, pace: float = 1.0) -> None:
        super().__init__(dialect, settings, pace)
        self.engine.header["SenderSubID"] = self.settings.trader
        self._resume_point: dict[str, str] = {}
        self._numbers_set = False

    def opened(self, now: float) -> None:
        super().opened(now)
        if self.settings.restart_numbers and not self._numbers_set:
            super().set_sequence(1, 1)
        self._numbers_set = False

    def start_day(self) -> str:
        point, self._resume_point = self._resume_point, {}
        return f"The logon asks for today's messages, not those after {point['ApplSeqNum']}." if point else ""

    def set_sequence(self, next_out: int | None, next_in: int | None) -> None:
        """Numbers that the tester sets between connections hold for the next one."""
        super().set_sequence(next_out, next_in)
        self._numbers_set = not self.engine.logged_on

    def logon_fields(self) -> dict[str, Any]:
        return {
            **super().logon_fields(),
            "Username": self.settings.user,
            "Text": self.settings.taic,
            "DefaultCstmApplVerID": self.settings.version,
            "AutoSubscriptionsID": self.settings.subscriptions,
            **self._resume_point,
        }

    def accepted(self, reply: Message, now: float) -> None:
        super().accepted(reply, now)
        self.throttle.limit = max(reply.number("MaxMsgPerSecond"), 0)

    def handle(self, message: Message, now: float) -> None:
        super().handle(message, now)
        stream, number = message.text("ApplID"), message.number("ApplSeqNum")
        if message.name != "Logon" and number > 0:
            known = self._resume_point
            furthest = int(known["ApplSeqNum"]) if known.get("ApplID") == stream else 0
            self._resume_point = {"ApplID": stream, "ApplSeqNum": str(max(number, furthest))}

    def snapshot(self) -> dict[str, Any]:
        return {**super().snapshot(), "resume_point": self._resume_point}

    def restore(self, snapshot: Mapping[str, Any]) -> None:
        super().restore(snapshot)
        self._resume_point, self._numbers_set = dict(snapshot.get("resume_point", {})), False


PROTOCOL = Protocol(
    dictionary=Path(__file__).with_name("fix.yaml"),
    codec=FixCodec,
    session=MeffFixSession,
    settings=MeffFixSettings,
    rules=MeffFixRules,
    reconnect=RECONNECT,
)
