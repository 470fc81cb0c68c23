"""What both of MEFF's protocols ask of a firm: keep to the throttle, sit out an outage, change gateway."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, ClassVar

from pydantic import Field

from protocols.dialect import Reconnect
from protocols.errors import LineError
from protocols.message import Message
from protocols.session import Close, Notice, Session, State
from protocols.settings import GatewaySettings, NumberedSettings
from protocols.venues.meff.throttle import Throttle

if TYPE_CHECKING:
    from protocols.dialect import Dialect

RECONNECT = Reconnect(tries=1, seconds_apart=1.0)
SECONDS_BETWEEN_MOVES = 60.0


class MeffSettings(NumberedSettings):
    taic: str = Field(
        min_length=1, description="The code that MEFF gave the application, sent at each logon."
    )
    outage_seconds: float = Field(
        5.0, ge=0, description="How long to sit out an announced outage before changing gateway; 0 stays."
    )


class MeffSession(Session):
    settings: MeffSettings
    daily_reset = "00:00 Europe/Madrid"
    network_field: ClassVar[str]
    """The field in which the gateway says whether it can reach the central system."""

    def __init__(self, dialect: "Dialect", settings: GatewaySettings, pace: float = 1.0) -> None:
        super().__init__(dialect, settings, pace)
        self.throttle: Throttle[tuple[str, Mapping[str, Any]]] = Throttle()
        self._outage_since: float | None = None
        self._moved_at = -SECONDS_BETWEEN_MOVES
        self._gateway_lost = False

    def route(self, last_address: str) -> list[str]:
        """After anything but a logout, the gateway that was in use goes to the back."""
        addresses = self.settings.addresses
        return sorted(addresses, key=lambda address: self._gateway_lost and address == last_address)

    def send(self, name: str, fields: Mapping[str, Any], now: float) -> None:
        if self._outage_since is not None and self.dialect.dictionary.message(name).role is None:
            raise LineError("MEFF has announced an outage and would not answer. Send again when it ends.")
        if self.state is State.UP and (self.throttle.waiting or not self.throttle.has_room(now)):
            self.preview(name, fields, now)  # refuse a bad field now, not when its turn comes
            if not self.throttle.waiting:
                limit = self.throttle.limit
                self.outputs.append(Notice(f"Holding messages back to keep to MEFF's {limit} a second."))
            self.throttle.waiting.append((name, dict(fields)))
        else:
            super().send(name, fields, now)

    def transmit(self, name: str, fields: Mapping[str, Any], now: float) -> None:
        super().transmit(name, fields, now)
        self.throttle.count(now)

    def take_back(self) -> None:
        super().take_back()
        self._give_up_held("the failure to store the run")

    def logout(self, now: float) -> None:
        self._give_up_held("the logout")
        super().logout(now)

    def _give_up_held(self, cause: str) -> None:
        if held := len(self.throttle.waiting):
            self.outputs.append(
                Notice(f"Held back by the throttle and not sent, because of {cause}: {held}.")
            )
            self.throttle.waiting.clear()

    def handle(self, message: Message, now: float) -> None:
        super().handle(message, now)
        network = self.dialect.dictionary.meaning(message, self.network_field)
        if network == "Connected":
            if self._outage_since is not None:
                self.outputs.append(Notice("The outage is over."))
            self._outage_since = None
        elif network and self._outage_since is None:
            self._outage_since = now
            self.outputs.append(Notice("The gateway has lost the central system. Nothing is sent meanwhile."))
            self._give_up_held("the outage")

    def tick(self, now: float) -> None:
        if self.state is State.UP:
            for name, fields in self.throttle.due(now):
                self.transmit(name, fields, now)
            if self._has_waited_enough(now):
                self._moved_at = now
                reason = f"the outage has lasted {self.settings.outage_seconds:g} s; trying the other gateway"
                self.outputs.append(Close(reason, orderly=False))
                return
        super().tick(now)

    def _has_waited_enough(self, now: float) -> bool:
        if self._outage_since is None or len(self.settings.addresses) < 2:
            return False
        if now - self._moved_at < SECONDS_BETWEEN_MOVES:
            return False  # both gateways are cut off, and nothing is gained by hurrying back and forth
        return 0 < self.settings.outage_seconds <= now - self._outage_since

    def closed(self) -> None:
        self._gateway_lost = self.state is State.UP
        self._outage_since = None
        self._give_up_held("the closed connection")
        self.throttle = Throttle(self.throttle.limit)
        super().closed()
