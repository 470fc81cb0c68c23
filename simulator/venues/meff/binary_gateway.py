"""The binary trading server: its session, and the requests that it passes to the market."""

from collections.abc import Mapping, Sequence
from typing import Any

from protocols.errors import BadInputError
from protocols.message import UNKNOWN, UNREADABLE, Message
from simulator.connection import Connection
from simulator.fix.fields import moment
from simulator.gateway import SavedSeries
from simulator.model import Instrument, RefusedError, User
from simulator.venues.meff.binary_trading import BinaryHandlers
from simulator.venues.meff.gateway import MeffGateway
from simulator.venues.meff.market import MeffMarket
from simulator.venues.meff.members import MARKET_CODE, Record
from simulator.venues.meff.protections import SUPERVISOR_LIMITS

VERSION = "B1.6"
HEARTBEAT_SECONDS = 10
MISSED_HEARTBEATS = 3


class MeffBinaryGateway(MeffGateway):
    protocol = "meff.binary"

    def __init__(self, name: str, market: MeffMarket, users: Sequence[User]) -> None:
        super().__init__(name, market, users)
        self._handlers = BinaryHandlers(self)

    def settings(self) -> dict[str, Any]:
        user = self.user
        return {
            "username": user.name,
            "password": user.password,
            "taic": self.taic,
            "max_per_second": self.per_second,
        }

    def sequence(self) -> dict[str, Any]:
        return {"next_out": 0, "next_in": len(self.streams[self.user]) + 1}

    def set_sequence(self, next_in: int | None, next_out: int | None) -> None:
        raise BadInputError(f"{self.name} numbers the day's messages from 1, and that cannot be changed.")

    def saved_session(self) -> dict[str, Any]:
        """An order may name client data that was registered long before."""
        registered = self._handlers.client_data.items()
        records = [(number, vars(record)) for (user, number), record in registered if user is self.user]
        return super().saved_session() | {"client_data": records}

    def restore_session(self, saved: Mapping[str, Any], series: Mapping[str, SavedSeries]) -> None:
        super().restore_session(saved, series)
        for number, record in saved.get("client_data", ()):
            self._handlers.client_data[self.user, number] = Record(**record)

    def numbering(self, number: int) -> dict[str, Any]:
        return {"SequenceNumber": number}

    def reply(self, connection: Connection, name: str, fields: Mapping[str, Any]) -> None:
        """A session message repeats the last number, and uses up none."""
        last = len(self.streams[connection.user]) if connection.user else 0
        super().reply(connection, name, {"SequenceNumber": last, **fields})

    def log_out(self, connection: Connection, reason: str) -> None:
        self._end(connection, "NoHeartbeats" if reason == "No heartbeat" else "SessionEnded")

    def _end(self, connection: Connection, reason: str) -> None:
        self.reply(connection, "LogoutResponse", {"LogoutReason": reason})
        connection.close()

    def receive(self, connection: Connection, message: Message) -> None:
        user = connection.user
        if message.name == UNREADABLE:
            self._reject(connection, message, "BadSize", message.problem or "")
            connection.close()
        elif message.name == UNKNOWN or self.dictionary.messages[message.name].sender == "venue":
            self._reject(connection, message, "UnknownType", f"The server does not take {message.type}")
        elif message.problem and message.name != "Heartbeat":  # no source gives a client heartbeat's length
            self._reject(connection, message, "BadSize", message.problem)
        elif (message.name == "Logon") != (user is None):
            self._reject(connection, message, "WrongState", "Already logged on" if user else "Log on first")
        elif user is None:
            self._log_on(connection, message)
        elif message.name == "Logout":
            self._end(connection, "Requested")
        elif message.name != "Heartbeat":
            self.business_message(connection, user, message)

    def _log_on(self, connection: Connection, logon: Message) -> None:
        user, wanted = self.users.get(logon.text("Username")), logon.number("ExpectedSequenceNumber")
        if (
            not user
            or user.suspended
            or (logon.text("Password"), logon.text("SoftwareName")) != (user.password, self.taic)
        ):
            self._end(connection, "BadCredentials")
        elif logon.text("ProtocolVersion") != VERSION:
            self._end(connection, "BadVersion")
        elif wanted > len(self.streams[user]) + 1:
            self._end(connection, "BadSequenceNumber")
        else:
            if user in self.online:
                self._end(self.online[user], "Displaced")
            self.admit(connection, user)
            connection.details["logon"] = logon
            connection.heartbeat_seconds = HEARTBEAT_SECONDS
            connection.heartbeat_timeout = MISSED_HEARTBEATS * HEARTBEAT_SECONDS
            self.reply(connection, "LogonResponse", self._logon_response(user, wanted))
            self.send_after_logon(connection, user, seen=max(wanted - 1, 0))

    def _logon_response(self, user: User, wanted: int) -> dict[str, Any]:
        return {
            "SequenceNumber": 0,
            "HeartBtInt": HEARTBEAT_SECONDS,
            "ProtocolVersion": VERSION,
            "TestProductionInd": "Test",
            "EnvironmentCode": MARKET_CODE,
            "SessionDate": moment(self.context.clock()),
            "ExpectedSequenceNumber": wanted,
            "SequenceNumberTo": len(self.streams[user]),
        }

    def _reject(self, connection: Connection, message: Message, reason: str, text: str) -> None:
        quoted = message.raw[:7].hex()
        self.reply(
            connection,
            "Reject",
            {"SessionRejectReason": reason, "Text": text[:58], "MsgRejectedReference": quoted},
        )

    def throttled(self, connection: Connection, user: User, message: Message) -> None:
        self._reject(connection, message, "Throttled", f"More than {self.per_second} messages a second")

    def handle(self, user: User, message: Message) -> None:
        self._handlers.handle(user, message)

    def refuse(self, user: User, message: Message, refusal: RefusedError) -> None:
        self._handlers.refuse(user, message, refusal)

    def send_network_status(self, connection: Connection, user: User, status: str) -> None:
        self.reply(connection, "NetworkStatus", {"NetworkStatusValue": status})

    def send_session_status(self, user: User, fields: dict[str, Any]) -> None:
        self._to_subscriber(user, "SessionStatus", "TradingSessionStatus", fields)

    def send_contract_status(self, user: User, instrument: Instrument, status: str) -> None:
        band = SUPERVISOR_LIMITS["PriceBand"] * instrument.tick
        fields = {
            "SecurityCode": instrument.details["code"],
            "SecurityTradingStatus": status,
            "NonAvailabilityReason": "Surveillance" if instrument.halted else "NotHalted",
            "HighLimitPrice": instrument.reference + band,
            "LowLimitPrice": max(instrument.reference - band, instrument.tick),
        }
        self._to_subscriber(user, "ContractStatus", "SecurityStatus", fields)

    def _to_subscriber(self, user: User, subscription: str, name: str, fields: dict[str, Any]) -> None:
        if self.online[user].details["logon"].number(subscription):
            self.stream(user, name, fields | {"TransactionDateAndTime": moment(self.context.clock())})

    def on_report(self, report: object) -> None:
        super().on_report(report)
        self._handlers.on_report(report)
