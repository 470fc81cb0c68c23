"""FIX 4.2 on SmartPool's gateway, over which an order from UTP-Direct can be amended."""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from protocols.dialect import Protocol
from protocols.fix.codec import FixCodec
from protocols.fix.rules import FixRules
from protocols.fix.session import FixSession, FixSettings
from protocols.venues.smartpool.client_ids import AccessSettings, Stamp


class SmartPoolFixSettings(FixSettings, AccessSettings):
    pass


class SmartPoolFixSession(FixSession):
    takes_password = False
    settings: SmartPoolFixSettings

    @cached_property
    def _stamp(self) -> Stamp:
        return Stamp(self.settings)

    def preview(self, name: str, fields: Mapping[str, Any], now: float) -> bytes:
        return super().preview(
            name,
            self._stamp.applied(
                self.dialect.dictionary.message(name), self.own_fields.added_to(name, fields)
            ),
            now,
        )

    def transmit(self, name: str, fields: Mapping[str, Any], now: float) -> None:
        super().transmit(
            name,
            self._stamp.applied(
                self.dialect.dictionary.message(name), self.own_fields.added_to(name, fields)
            ),
            now,
        )
        self._stamp.advance(now)


PROTOCOL = Protocol(
    dictionary=Path(__file__).with_name("fix.yaml"),
    codec=FixCodec,
    session=SmartPoolFixSession,
    settings=SmartPoolFixSettings,
    rules=FixRules,
)
