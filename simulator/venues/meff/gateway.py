"""What MEFF's two gateways do alike: the throttle's buffer, outages, and a stream to resume from."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from protocols.message import Message
from protocols.schedule import DailyReset
from protocols.settings import GatewaySettings
from protocols.venues.meff.session import MeffSettings
from protocols.venues.meff.throttle import Throttle
from simulator.connection import Connection
from simulator.gateway import Gateway, Outgoing, SavedSeries, Series
from simulator.market import Market
from simulator.market_events import PhaseReport
from simulator.model import Instrument, Matching, User
from simulator.venues.meff.market import MeffMarket, SessionReport
from simulator.venues.meff.members import MEMBER_CODE_LENGTH, TAIC

MESSAGES_PER_SECOND = 500
_STREAM = "stream"

_SESSION_STATUSES = {
    "continuous": ("Open", "Continuous"),
    "opening_auction": ("PreOpen", "OpeningAuction"),
    "volatility_auction": ("PreOpen", "UnscheduledAuction"),
    "closing_auction": ("PreClose", "ClosingAuction"),
    "closed": ("Closed", "PostTrading"),
}


class MeffGateway(Gateway):
    market: MeffMarket

    def __init__(self, name: str, market: Market, users: Sequence[User]) -> None:
        super().__init__(name, market, users)
        self.per_second = MESSAGES_PER_SECOND
        self.taic = TAIC
        self.streams: dict[User, list[Outgoing]] = {user: [] for user in users}
        """The day's numbered messages, sent or not."""
        self._daily_reset = DailyReset(self.dialect.protocol.session.daily_reset)
        self.cut_off: set[int] = set()
        """The sites that cannot reach the central system."""

    @abstractmethod
    def handle(self, user: User, message: Message) -> None:
        """Carry out a business message."""

    @abstractmethod
    def throttled(self, connection: Connection, user: User, message: Message) -> None:
        """Refuse a message for which the buffer has no room."""

    @abstractmethod
    def numbering(self, number: int) -> dict[str, Any]:
        """The fields that give a message its place in the stream."""

    @abstractmethod
    def send_network_status(self, connection: Connection, user: User, status: str) -> None: ...

    @abstractmethod
    def send_session_status(self, user: User, fields: dict[str, Any]) -> None:
        """Only if the user subscribed, as with `send_contract_status`."""

    @abstractmethod
    def send_contract_status(self, user: User, instrument: Instrument, status: str) -> None: ...

    def adopt(self, settings: GatewaySettings) -> None:
        assert isinstance(settings, MeffSettings)
        self.taic = settings.taic
        self.market.rename_member(self.member_in(settings))
        super().adopt(settings)

    def member_in(self, settings: GatewaySettings) -> str:
        return settings.user[:MEMBER_CODE_LENGTH]

    def business_message(self, connection: Connection, user: User, message: Message) -> None:
        """Past the limit, limit // 2 + 1 more messages may wait. Any beyond those are refused."""
        if connection.site in self.cut_off:
            return
        throttle = connection.details.setdefault("throttle", Throttle[Message]())
        self._drain(connection, user)
        if len(throttle.waiting) > self.per_second // 2:
            self.throttled(connection, user, message)
        else:
            throttle.waiting.append(message)
            self._drain(connection, user)

    def _drain(self, connection: Connection, user: User) -> None:
        throttle, now = connection.details["throttle"], self.context.clock()
        throttle.limit = self.per_second
        for message in throttle.due(now):
            throttle.count(now)
            if self.numbers_session_messages:
                self.deliver(connection, message, partial(self.handle, user, message))
            else:
                self.handle(user, message)

    def tick(self, connection: Connection, now: float) -> None:
        user = connection.user
        if user and self.online.get(user) is connection and "throttle" in connection.details:
            self._drain(connection, user)
        super().tick(connection, now)

    def set_cut_off(self, sites: set[int]) -> None:
        changed, self.cut_off = sites ^ self.cut_off, sites
        for user, connection in self.online.items():
            if connection.site in changed:
                connection.details.pop("throttle", None)
                self.send_network_status(
                    connection, user, "Down" if connection.site in sites else "Connected"
                )

    def readers(self, owner: User) -> list[User]:
        """Who is told of an order or a quote. A privileged trader is sent the whole member's."""
        return [
            u for u in self.streams if u is owner or (u.firm == owner.firm and u.details.get("privileged"))
        ]

    def stream(self, user: User, name: str, fields: Mapping[str, Any]) -> None:
        """Number a message and keep it. A user who is away gets it by resuming."""
        numbered = {**fields, **self.numbering(len(self.streams[user]) + 1)}
        self.streams[user].append((name, numbered))
        if user is self.user:
            self.on_numbered(_STREAM, len(self.streams[user]), (name, numbered))
        if user in self.online:
            self.send(user, name, numbered)

    def series(self) -> dict[str, Series]:
        return super().series() | {_STREAM: Series(len(self.streams[self.user]))}

    def saved_session(self) -> dict[str, Any]:
        return super().saved_session() | {"stream_day": self._daily_reset.day(self.context.clock())}

    def restore_session(self, saved: Mapping[str, Any], series: Mapping[str, SavedSeries]) -> None:
        super().restore_session(saved, series)
        if saved.get("stream_day") == self._daily_reset.day(self.context.clock()):
            self.streams[self.user] = list(series[_STREAM].messages.values())

    def send_after_logon(self, connection: Connection, user: User, seen: int) -> None:
        """Follow a logon with the stream past the `seen` messages, and with where the market stands."""
        for name, fields in self.streams[user][seen:]:
            self.send(user, name, fields)
        self.send_backlog(user)
        self.send_network_status(connection, user, "Down" if connection.site in self.cut_off else "Connected")
        self._send_status(user, SessionReport())
        for instrument in self.market.books:
            self._send_status(user, PhaseReport(instrument))

    def on_report(self, report: object) -> None:
        if isinstance(report, SessionReport | PhaseReport):
            for user in self.online:
                self._send_status(user, report)

    def _send_status(self, user: User, report: SessionReport | PhaseReport) -> None:
        if isinstance(report, SessionReport):
            status, phase = _SESSION_STATUSES[self.market.session_phase]
            self.send_session_status(
                user,
                {"TradingSessionID": "Continuous", "TradingSessionSubID": phase, "TradSesStatus": status},
            )
            return
        matching = (
            Matching.CLOSED if report.instrument.halted else self.market.phases[report.instrument.phase]
        )
        statuses = {Matching.CONTINUOUS: "Tradable", Matching.CALL: "PreOpen", Matching.CLOSED: "NotTradable"}
        self.send_contract_status(user, report.instrument, statuses[matching])
