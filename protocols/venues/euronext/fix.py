"""The liquidity provider's FIX 4.2 session."""

from collections.abc import Mapping
from pathlib import Path

from pydantic import Field

from protocols.dialect import Protocol
from protocols.fix.codec import FixCodec
from protocols.fix.session import FixSession, FixSettings
from protocols.venues.euronext.fix_rules import WarrantsRules


class WarrantsSettings(FixSettings):
    member: str = Field("", description="The member code, sent in tag 115 if the venue wants it.")


class WarrantsSession(FixSession):
    takes_password = False
    settings: WarrantsSettings

    def send(self, name: str, fields: Mapping[str, object], now: float) -> None:
        super().send(name, {"OnBehalfOfCompID": self.settings.member, **fields}, now)

    def preview(self, name: str, fields: Mapping[str, object], now: float) -> bytes:
        return super().preview(name, {"OnBehalfOfCompID": self.settings.member, **fields}, now)


PROTOCOL = Protocol(
    dictionary=Path(__file__).with_name("fix.yaml"),
    codec=FixCodec,
    session=WarrantsSession,
    settings=WarrantsSettings,
    rules=WarrantsRules,
)
