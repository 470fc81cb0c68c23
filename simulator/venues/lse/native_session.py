"""What the native gateway's two channels share: the logon, and the checks made before the market is asked."""

from collections.abc import Callable, Sequence
from typing import Any

from protocols.message import UNREADABLE, Message
from protocols.venues.lse.native import HEARTBEAT_SECONDS, SILENT_INTERVALS
from simulator.connection import Connection
from simulator.gateway import Gateway
from simulator.model import User
from simulator.venues.lse.market import LseMarket
from simulator.venues.lse.reference import MUST_CHANGE_PASSWORD

LONGEST_LOGOUT_REASON = 20
_OPEN_LISTS = ("QuoteRequestRejectReason",)
_MAY_BE_ZERO = ("DisplayQty",)
_LOWEST_SHORT_CODE = 4
_QUALIFIERS = {
    "ClientID": "ClientQualifier",
    "InvestmentDecisionMaker": "DecisionMakerQualifier",
    "ExecutingTrader": "TraderQualifier",
}


class BadFieldError(Exception):
    """Gets a Reject that names the field."""

    def __init__(self, field: str, code: str = "InvalidValue") -> None:
        super().__init__(field)
        self.field, self.code = field, code


def require(message: Message, *names: str) -> None:
    """Text must be set, and a number above 0."""
    for name in names:
        if not message.text(name):
            raise BadFieldError(name, "FieldMissing")
        if not isinstance(value := message.get(name), str) and (value or 0) <= 0:
            raise BadFieldError(name)


def check_parties(message: Message) -> None:
    require(message, "ExecutingTrader")
    for party, qualifier in _QUALIFIERS.items():
        if message.number(party) >= _LOWEST_SHORT_CODE and not message.number(qualifier):
            raise BadFieldError("PartyRoleQualifiers")


class NativeChannel(Gateway):
    logon_seconds = 2 * HEARTBEAT_SECONDS
    queues_while_logged_off = False
    market: LseMarket

    def __init__(self, name: str, market: LseMarket, users: Sequence[User]) -> None:
        super().__init__(name, market, users)
        self.handlers: dict[str, Callable[[User, Message], None]] = {}

    def settings(self) -> dict[str, Any]:
        return {"username": self.user.name, "password": self.user.password}

    def logon_status(self, user: User, logon: Message) -> str:
        """The answer to a logon with the right password."""
        return "AlreadyLoggedOn" if user in self.online else "Accepted"

    def handle(self, user: User, message: Message) -> None:
        self.handlers[message.name](user, message)

    def receive(self, connection: Connection, message: Message) -> None:
        user = connection.user
        try:
            if message.problem:
                raise BadFieldError("MessageLength" if message.name in self.dictionary.messages else "Header")
            if user is None and message.name == "Logon":
                self._validate(message)
                self._log_on(connection, message)
            elif user is None:
                raise BadFieldError("Not logged on")
            elif connection.over_limit():
                raise BadFieldError("Message rate exceeded", "RateExceeded")
            elif message.name == "Logout":
                self.log_out(connection, "User logout")
            elif message.name in self.handlers:
                self._validate(message)
                self.handle(user, message)
            elif message.name != "Heartbeat":
                raise BadFieldError("MessageType")
        except BadFieldError as error:
            self._reject(connection, message, error)

    def _log_on(self, connection: Connection, logon: Message) -> None:
        user = self.users.get(logon.text("Username"))
        known = user is not None and not user.suspended and logon.text("Password") == user.password
        if (
            user is None
            or not known
            or (MUST_CHANGE_PASSWORD in user.details and not logon.text("NewPassword"))
        ):
            connection.close()
            return
        status = self.logon_status(user, logon)
        self.reply(connection, "LogonReply", {"LogonStatus": status, "PasswordExpiryDayCount": "90"})
        if status == "Accepted":
            connection.heartbeat_seconds = HEARTBEAT_SECONDS
            connection.heartbeat_timeout = HEARTBEAT_SECONDS * SILENT_INTERVALS
            self.admit(connection, user)
        else:
            connection.close()

    def _validate(self, message: Message) -> None:
        if message.number("MessageVersion", 1) != 1:
            raise BadFieldError("MessageVersion")
        for member in self.dictionary.messages[message.name].fields:
            name, text = member.name, message.text(member.name)
            if member.required and name not in _MAY_BE_ZERO:
                require(message, name)
            codes = self.dictionary.field(name).codes
            listed = not codes or name in _OPEN_LISTS or text in ("", "0", *codes)
            if not listed or not text.isascii():
                raise BadFieldError(name)

    def _reject(self, connection: Connection, message: Message, error: BadFieldError) -> None:
        by_rfq = message.name in ("QuoteRequestReject", "QuoteResponse")
        ids = ["RFQID"] if by_rfq else ["ClOrdID", "QuoteMsgID", "QuoteReqID", "BuyClOrdID", "SellClOrdID"]
        fields = {
            "RejectCode": error.code,
            "Text": error.field,
            "RefMsgType": message.type,
            "ClOrdID": "" if message.problem else next(filter(None, map(message.text, ids)), ""),
        }
        self.reply(connection, "Reject", fields)
        if message.name == UNREADABLE:
            connection.close()

    def log_out(self, connection: Connection, reason: str) -> None:
        self.reply(connection, "Logout", {"Text": reason[:LONGEST_LOGOUT_REASON]})
        connection.close()
