"""The native gateway's recovery channel, which repeats what a user missed on the real-time one."""

from protocols.message import Message
from protocols.venues.lse.recovery import IDLE_SECONDS
from simulator.connection import Connection
from simulator.model import User
from simulator.venues.lse.native_partitions import RealTimeChannel
from simulator.venues.lse.native_session import NativeChannel
from simulator.venues.lse.reference import PARTITIONS

MESSAGES_PER_REQUEST = 2_000
"""LSE has such a limit, but the figure is the simulator's own."""


class RecoveryGateway(NativeChannel):
    protocol = "lse.recovery"

    def __init__(self, name: str, real_time: RealTimeChannel) -> None:
        super().__init__(name, real_time.market, list(real_time.users.values()))
        self._real_time = real_time
        self.handlers["MissedMessageRequest"] = self._replay

    def logon_status(self, user: User, logon: Message) -> str:
        return super().logon_status(user, logon) if user in self._real_time.online else "NoRealTimeSession"

    def admit(self, connection: Connection, user: User) -> None:
        super().admit(connection, user)
        connection.details["served_at"] = self.context.clock()

    def release(self, connection: Connection) -> None:
        """Leaving this channel cancels no orders."""
        if connection.user:
            self.online.pop(connection.user, None)

    def on_report(self, report: object) -> None:
        """The real-time channel keeps the messages."""

    def tick(self, connection: Connection, now: float) -> None:
        # The pace does not shorten this: a person has to act within it.
        if now - connection.details.get("served_at", now) > IDLE_SECONDS:
            self.log_out(connection, "No request")
        else:
            super().tick(connection, now)

    def _replay(self, user: User, request: Message) -> None:
        connection, partition = self.online[user], request.number("ApplID")
        connection.details["served_at"] = self.context.clock()
        if partition not in PARTITIONS:
            self.reply(connection, "MissedMessageRequestAck", {"AckStatus": "InvalidApplID"})
            return
        missed = self._real_time.missed(user, partition, request.number("LastMsgSeqNum"))
        self.reply(connection, "MissedMessageRequestAck", {"AckStatus": "Successful"})
        connection.write(b"".join(missed[:MESSAGES_PER_REQUEST]))
        status = "MessageLimit" if len(missed) > MESSAGES_PER_REQUEST else "Complete"
        self.reply(connection, "MissedMessageReport", {"DownloadStatus": status})
