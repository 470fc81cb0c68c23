"""The venue's side of a UTP-Direct session: logons, numbering, replay, and a failover that does damage."""

from abc import abstractmethod
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from protocols.errors import BadInputError
from protocols.message import Message
from protocols.schedule import DailyReset
from protocols.settings import GatewaySettings
from simulator.connection import Connection
from simulator.gateway import Gateway, SavedSeries, Series
from simulator.model import User
from simulator.venues.smartpool.entry import Sle
from simulator.venues.smartpool.market import DarkMarket

HEARTBEAT_SECONDS = 20
SILENT_INTERVALS = 3
DYING_SECONDS = 2.0
"""How long a failing gateway keeps its connection open for the requests that it will lose."""


@dataclass
class Failure:
    """A failure in three stages, each counted in requests from the firm."""

    sound: int
    """These are handled as usual."""
    uncounted: int
    """These reach the market, but the standby never receives them, and their answers wait for it."""
    lost: int
    """These go nowhere."""
    repeated: int
    """How many messages the standby sends again, under new numbers, not knowing that they were delivered."""
    standby_received: int | None = None
    """The standby's count of the firm's messages, fixed when the first stage ends."""


class SessionGateway(Gateway):
    """A port that belongs to one SLE."""

    protocol = "smartpool.direct"
    queues_while_logged_off = False  # every message is numbered at once, and comes by replay
    market: DarkMarket

    def __init__(self, name: str, market: DarkMarket, sle: Sle, all_sles: Collection[Sle]) -> None:
        super().__init__(name, market, [sle])
        self.sle, self._all_sles = sle, all_sles
        self.received = 0
        self.history: list[bytes] = []
        self.failure: Failure | None = None
        self._schedule = DailyReset(self.dialect.protocol.session.daily_reset)
        self._day = self._schedule.day(self.context.clock())

    @abstractmethod
    def business_message(self, connection: Connection, message: Message) -> None: ...

    def adopt(self, settings: GatewaySettings) -> None:
        super().adopt(settings)
        self.sle.adopt(settings)

    def settings(self) -> dict[str, Any]:
        own = {"user_name": self.sle.name, **self.sle.access()}
        return {**own, "heartbeat": HEARTBEAT_SECONDS, "resend": True}

    def encode(self, user: User, name: str, fields: Mapping[str, Any]) -> bytes:
        self._check_day()
        self.history.append(super().encode(user, name, {**fields, "MsgSeqNum": len(self.history) + 1}))
        self.on_numbered("", len(self.history), self.history[-1])
        return self.history[-1]

    def series(self) -> dict[str, Series]:
        return {"": Series(len(self.history))}

    def saved_session(self) -> dict[str, Any]:
        return {"day": self._day, "received": self.received}

    def restore_session(self, saved: Mapping[str, Any], series: Mapping[str, SavedSeries]) -> None:
        if saved.get("day") == self._day:
            self.received, self.history = saved["received"], list(series[""].messages.values())

    def sequence(self) -> dict[str, Any]:
        self._check_day()
        return {"next_out": self.received + 1, "next_in": len(self.history) + 1}

    def start_day(self) -> None:
        self.cut_line()
        self._restart_numbers()

    def _check_day(self) -> None:
        """The numbers start again each day, though not under a session that is still logged on."""
        if not self.online and (today := self._schedule.day(self.context.clock())) > self._day:
            self._day = today
            self._restart_numbers()

    def _restart_numbers(self) -> None:
        self.received, self.history = 0, []
        self._recent[self.sle].clear()

    def receive(self, connection: Connection, message: Message) -> None:
        spec = self.dictionary.messages.get(message.name)
        framed = message.get("ETX") == 10 and message.text("ProtocolVersion") == "2"
        if spec is None or spec.sender == "venue" or message.problem or not framed:
            connection.close()
        elif message.name == "Logon":
            self._log_on(connection, message)
        elif connection.user is None:
            connection.close()
        elif message.name == "TestRequest":
            self.send_role(connection, "heartbeat")
        elif spec.role is None:
            self._take(connection, message)

    def _log_on(self, connection: Connection, logon: Message) -> None:
        self._check_day()
        last = logon.number("LastMsgSeqNum")
        if fault := self._logon_fault(logon.text("UserName"), last):
            own = logon.text("UserName") == self.sle.name
            counts = (
                {"LastMsgSeqNumRcvd": self.received, "LastMsgSeqNumSent": len(self.history)} if own else {}
            )
            self.reply(connection, "LogonReject", {"RejCode": fault[0], "Text": fault[1], **counts})
            connection.close()
            return
        connection.heartbeat_seconds = HEARTBEAT_SECONDS * self.context.pace
        connection.heartbeat_timeout = HEARTBEAT_SECONDS * SILENT_INTERVALS
        self.admit(connection, self.sle)
        self.reply(connection, "Logon", {"UserName": self.sle.name, "LastMsgSeqNum": self.received})
        connection.write(b"".join(self.history[last:]))

    def _logon_fault(self, sle_id: str, last: int) -> tuple[str, str] | None:
        if sle_id not in {sle.name for sle in self._all_sles}:
            return "SessionDisabled", "Unknown SLE id"
        if sle_id != self.sle.name:
            return "WrongConnectionType", "This port belongs to another SLE"
        if self.sle.suspended:
            return "SessionDisabled", "The SLE is suspended"
        if self.sle in self.online:
            return "SessionExists", "The SLE is logged on already"
        if not 0 <= last <= len(self.history):
            return "BadSequenceNumber", "LastMsgSeqNum was never sent"
        return None

    def _take(self, connection: Connection, message: Message) -> None:
        if message.number("MsgSeqNum") != self.received + 1:
            connection.close()  # the next logon tells the firm where the count stands
            return
        self.received += 1
        failure = self.failure
        if failure is None:
            self.business_message(connection, message)
        elif failure.sound:
            failure.sound -= 1
            self.business_message(connection, message)
        else:
            self._fail_with(failure, connection, message)

    def _fail_with(self, failure: Failure, connection: Connection, message: Message) -> None:
        if failure.standby_received is None:
            failure.standby_received = self.received - 1
            self.to_lose = 2**31  # from here on nothing leaves
            self.repeat(self.sle, failure.repeated)
            self.context.later(DYING_SECONDS, lambda: None if connection.closed else self.fail_over())
        if failure.uncounted:
            failure.uncounted -= 1
            self.business_message(connection, message)
        else:
            failure.lost -= 1
        if not failure.uncounted and failure.lost <= 0:
            self.fail_over()

    def arm(self, failure: Failure) -> None:
        if self.sle not in self.online:
            raise BadInputError(f"{self.name} is not logged on, so no orders can be flowing.")
        if self.failure and self.failure.standby_received is not None:
            raise BadInputError(f"{self.name} is failing already.")
        self.failure = failure

    def closed(self, connection: Connection) -> None:
        if connection.user and self.failure:
            if self.failure.standby_received is not None:
                self.received, self.to_lose = self.failure.standby_received, 0
            self.failure = None
        super().closed(connection)
