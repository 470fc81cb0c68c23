"""The real-time channel's numbering: a count for each partition, and the messages kept for recovery."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from protocols.message import Message
from protocols.schedule import DailyReset
from protocols.venues.lse.fix import LseFixSession
from simulator.connection import Connection
from simulator.gateway import SavedSeries, Series
from simulator.model import Instrument, User
from simulator.venues.lse.market import LseMarket
from simulator.venues.lse.native_session import NativeChannel
from simulator.venues.lse.reference import partition_of, take_new_password

_NEVER_REPLAYED = ("OrderCancelReject", "BusinessMessageReject")


class RealTimeChannel(NativeChannel):
    protocol = "lse.native"

    def __init__(self, name: str, market: LseMarket, users: Sequence[User]) -> None:
        super().__init__(name, market, users)
        self._counts = Counter[int]()
        self._kept = defaultdict[tuple[User, int], dict[int, bytes]](dict)
        self._schedule = DailyReset(LseFixSession.daily_reset)
        self._day = self._schedule.day(self.context.clock())

    def _check_day(self) -> None:
        """The numbers start again each day, though not under a session that is still logged on."""
        if not self.online and (today := self._schedule.day(self.context.clock())) > self._day:
            self._day = today
            self._counts.clear()
            self._kept.clear()

    def logon_status(self, user: User, logon: Message) -> str:
        self._check_day()
        status, wanted = super().logon_status(user, logon), logon.text("NewPassword")
        if wanted and status == "Accepted" and not take_new_password(user, wanted):
            return "NewPasswordRefused"
        return status

    def instrument(self, message: Message) -> Instrument:
        return self.market.instrument(message.text("SecurityID"))

    def partition(self, message: Message) -> int:
        """That of the instrument named, or 0 if there is no such instrument."""
        instrument = self.market.instruments.get(message.text("SecurityID"))
        return partition_of(instrument) if instrument else 0

    def send_numbered(self, user: User, partition: int, name: str, fields: Mapping[str, Any]) -> None:
        """Other members' messages use up numbers too, which leaves the gaps that a real user sees."""
        self._check_day()
        self._counts[partition] += bool(partition)
        if self.serves(user):
            self.send(user, name, {**fields, "ApplID": partition, "ApplSeqNum": self._counts[partition]})

    def encode(self, user: User, name: str, fields: Mapping[str, Any]) -> bytes:
        raw, partition, number = super().encode(user, name, fields), fields["ApplID"], fields["ApplSeqNum"]
        if name not in _NEVER_REPLAYED:
            self._kept[user, partition][number] = raw
            self.on_numbered(str(partition), number, raw)
        if connection := self.online.get(user):
            _first_delivered(connection).setdefault(partition, number)
        return raw

    def series(self) -> dict[str, Series]:
        return {str(partition): Series(last) for partition, last in self._counts.items()}

    def saved_session(self) -> dict[str, Any]:
        return {"day": self._day}

    def restore_session(self, saved: Mapping[str, Any], series: Mapping[str, SavedSeries]) -> None:
        if saved.get("day") == self._day:
            for name, (last, messages) in series.items():
                self._counts[int(name)], self._kept[self.user, int(name)] = last, messages

    def missed(self, user: User, partition: int, first: int) -> list[bytes]:
        """From that number up to the first message that the present session was given."""
        delivered = _first_delivered(self.online[user]) if user in self.online else {}
        last = delivered.get(partition, self._counts[partition])
        return [raw for number, raw in self._kept[user, partition].items() if first <= number <= last]


def _first_delivered(connection: Connection) -> dict[int, int]:
    numbers: dict[int, int] = connection.details.setdefault("first_delivered", {})
    return numbers
