"""LSE's FIX gateways, and where they depart from the session rules."""

from pathlib import Path
from typing import Any

from protocols.dialect import Protocol, Reconnect
from protocols.fix.codec import FixCodec
from protocols.fix.session import FixSession, FixSettings
from protocols.message import Message
from protocols.session import Notice
from protocols.venues.lse.fix_rules import LseFixRules

RECONNECT = Reconnect(tries=3, seconds_apart=3.0, required=True)


class LseFixSession(FixSession):
    password_optional = False
    daily_reset = "00:00 Europe/London"
    _wound_back = False

    def set_sequence(self, next_out: int | None, next_in: int | None) -> None:
        self._wound_back = next_in is not None and next_in < self.engine.next_in
        super().set_sequence(next_out, next_in)

    def adjust(self, name: str, fields: dict[str, Any]) -> None:
        super().adjust(name, fields)
        if name == "ResendRequest" and self._wound_back:
            # After a count is wound back by hand, LSE wants a request for that one message.
            fields["EndSeqNo"], self._wound_back = fields["BeginSeqNo"], False

    def accepted(self, reply: Message, now: float) -> None:
        old_password = self.password
        super().accepted(reply, now)
        if self.dialect.dictionary.meaning(reply, "SessionStatus") == "NewPasswordRefused":
            self.password = old_password
            self.outputs.append(Notice("The new password was refused. The old one still holds."))

    def logon_refused(self, answer: Message) -> None:
        super().logon_refused(answer)
        self.engine.next_out -= 1  # a refused logon is not counted


PROTOCOL = Protocol(
    dictionary=Path(__file__).with_name("fix.yaml"),
    codec=FixCodec,
    session=LseFixSession,
    settings=FixSettings,
    rules=LseFixRules,
    reconnect=RECONNECT,
)
