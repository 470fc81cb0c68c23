"""The session rules that LSE's three FIX gateways share."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from protocols.message import Message
from simulator.connection import Connection
from simulator.fix.acceptor import LogonFault
from simulator.fix.fields import moment
from simulator.fix.gateway import VenueGateway
from simulator.model import Instrument, User
from simulator.venues.lse.market import LseMarket
from simulator.venues.lse.reference import (
    MUST_CHANGE_PASSWORD,
    meets_password_policy,
    take_new_password,
)

FAILOVER_JUMP = 5_000
ISSUED_PASSWORD = "The issued password must be changed at the first logon"
WEAK_PASSWORD = "The new password needs 8 to 14 characters, with a letter, a digit and a symbol"

_LOGOUT_STATUSES = {
    WEAK_PASSWORD: "PasswordExpired",
    ISSUED_PASSWORD: "PasswordExpired",
    "": "LogoutComplete",
    LogonFault.SUSPENDED: "AccountLocked",
    LogonFault.WRONG_PASSWORD: "PasswordExpired",
}


class LseFixGateway(VenueGateway):
    protocol = "lse.fix"
    comp_id = "FGW"
    rules_file = Path(__file__).with_name("order_entry.yaml")
    market: LseMarket

    def __init__(self, name: str, market: LseMarket, users: Sequence[User]) -> None:
        super().__init__(name, market, users)
        self._last_business: dict[User, int] = {}

    def instrument(self, message: Message) -> Instrument:
        return self.market.instrument(message.text("SecurityID"))

    def send_to_firm(self, firm: str, name: str, fields: Mapping[str, Any]) -> None:
        for user in self.users.values():
            if user.firm == firm:
                self.send(user, name, fields)

    def logon_fault(self, user: User, logon: Message) -> str:
        fault, wanted = super().logon_fault(user, logon), logon.text("NewPassword")
        if fault or MUST_CHANGE_PASSWORD not in user.details or meets_password_policy(wanted):
            return fault
        return WEAK_PASSWORD if wanted else ISSUED_PASSWORD

    def logon_reply(self, user: User, logon: Message) -> dict[str, Any]:
        wanted = logon.text("NewPassword")
        status = "NewPasswordRefused" if wanted and not meets_password_policy(wanted) else "Active"
        return {**super().logon_reply(user, logon), "SessionStatus": status}

    def logged_on(self, connection: Connection, user: User, logon: Message) -> None:
        take_new_password(user, logon.text("NewPassword"))
        super().logged_on(connection, user, logon)

    def adjust(self, user: User, name: str, fields: dict[str, Any]) -> None:
        super().adjust(user, name, fields)
        if name == "Logout":
            fields["SessionStatus"] = _LOGOUT_STATUSES.get(fields.get("Text", ""), "SessionFailure")

    def encode(self, user: User, name: str, fields: Mapping[str, Any]) -> bytes:
        if self.dictionary.messages[name].role is None:
            self._last_business[user] = self.engines[user].next_out
            fields = {"ApplVerID": "9", **fields}
        return super().encode(user, name, fields)

    def session_message(self, connection: Connection, user: User, message: Message) -> None:
        """After resending one message, skip the session messages that follow it."""
        engine, asked = self.engines[user], message.number("BeginSeqNo")
        single = message.name == "ResendRequest" and asked == message.number("EndSeqNo")
        if single and self._last_business.get(user, 0) <= asked < engine.next_out - 1:
            now = moment(self.context.clock())
            header = {"MsgSeqNum": asked + 1, "PossDupFlag": "Y", "SendingTime": now, "OrigSendingTime": now}
            fields = {**engine.header, **header, "GapFillFlag": "Y", "NewSeqNo": engine.next_out}
            connection.write(self.codec.encode("SequenceReset", fields))

    def fail_over(self) -> None:
        super().fail_over()
        for engine in self.engines.values():
            engine.next_out += FAILOVER_JUMP
