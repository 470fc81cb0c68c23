"""An EMAPI session: numbered requests, heartbeats by the venue's interval, and a watch for missed events."""

from collections.abc import Mapping
from typing import Any, ClassVar

from pydantic import Field

from protocols.dialect import Dialect
from protocols.message import Message, to_text
from protocols.session import Close, Notice, Session, State
from protocols.settings import GatewaySettings

HEARTBEAT_TEXT = "Test"
SHORTEST_HEARTBEAT_SECONDS = 1.0
_LAST_REFERENCE = 2**32 - 1


class EmapiSettings(GatewaySettings):
    member: str = Field(min_length=1, description="The trading member that the user belongs to.")
    user_id: str = Field(min_length=1, description="The user id that the venue allocated.")

    @property
    def user(self) -> str:
        return f"{self.member}/{self.user_id}"


class EmapiSession(Session):
    new_password_field: ClassVar[str] = "newPassword"
    settings: EmapiSettings

    def __init__(self, dialect: Dialect, settings: GatewaySettings, pace: float = 1.0) -> None:
        super().__init__(dialect, settings, pace)
        self._next_reference = 1
        self._interval = self._heartbeat_at = 0.0
        self._logout_reference = 0
        self._password_changes: dict[object, str] = {}
        self._last_numbers: dict[object, int] = {}

    def logon_fields(self) -> dict[str, Any]:
        return {"member": self.settings.member, "user": self.settings.user_id, "password": self.password}

    def accepted(self, reply: Message, now: float) -> None:
        super().accepted(reply, now)
        interval = max(reply.number("clientHbtInterval"), 0)
        self._interval = interval and max(interval * self.pace, SHORTEST_HEARTBEAT_SECONDS)
        self.heartbeat_timeout = interval * max(reply.number("maxLostHeartbeats"), 2)
        self._heartbeat_at = now
        self._last_numbers.clear()

    def logout(self, now: float) -> None:
        self._logout_reference = self._next_reference
        super().logout(now)

    def preview(self, name: str, fields: Mapping[str, Any], now: float) -> bytes:
        filled = {**fields, "clientTxRef": fields.get("clientTxRef") or self._next_reference}
        if name == "ChangePasswordReq":
            own = {"memberId": self.settings.member, "userId": self.settings.user_id}
            for field, value in {**own, "oldPassword": self.password}.items():
                filled[field] = fields.get(field) or value
        return super().preview(name, filled, now)

    def transmit(self, name: str, fields: Mapping[str, Any], now: float) -> None:
        super().transmit(name, fields, now)
        reference = to_text(fields.get("clientTxRef") or self._next_reference)
        self._next_reference = self._next_reference % _LAST_REFERENCE + 1
        if name == "ChangePasswordReq":
            self._password_changes[reference] = to_text(fields.get("newPassword"))
        elif name == "TaxHeartbeatReq":
            self._heartbeat_at = now
        elif name == "TaxRemoveSubscriptionReq":
            self._last_numbers.clear()  # events that are no longer wanted have not been missed

    def handle(self, message: Message, now: float) -> None:
        super().handle(message, now)
        fields = message.fields
        if fields.get("msgType") == "B":
            self._follow(fields.get("subscriptionGroup"), fields.get("sequenceNumber"))
        elif self.state is State.LOGGING_OFF and fields.get("clientTxRef") == self._logout_reference:
            self.outputs.append(Close("logged out"))
        elif self._password_changes:
            offered = self._password_changes.pop(message.text("clientTxRef"), None)
            if offered and not self.dialect.rules.refusal(message):
                self.password = offered

    def _follow(self, group: object, number: object) -> None:
        if not isinstance(number, int) or not isinstance(group, int):
            return
        last = self._last_numbers.get(group, number)
        if number > last + 1:
            missed = f"Events {last + 1} to {number - 1} of subscription group {group} never came."
            self.outputs.append(Notice(f"{missed} A TaxReplayReq recovers them."))
        self._last_numbers[group] = max(last, number)

    def tick(self, now: float) -> None:
        super().tick(now)
        # Other traffic does not stand in for a heartbeat.
        if self.state is State.UP and 0 < self._interval <= now - self._heartbeat_at:
            self.send_role("heartbeat", {"userData": HEARTBEAT_TEXT}, now)

    def snapshot(self) -> dict[str, Any]:
        # Rounded up, so that under load it is saved once in a thousand requests.
        return {"next_reference": (self._next_reference // 1000 + 1) * 1000 % _LAST_REFERENCE}

    def restore(self, snapshot: Mapping[str, Any]) -> None:
        self._next_reference = int(snapshot.get("next_reference", 1)) or 1
