"""LSE with GTP's replay and recovery services, and a native gateway to change what they show."""

from abc import abstractmethod
from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any, ClassVar

from protocols.message import UNREADABLE, Message
from protocols.venues.lse.gtp import COMPLETE, IDLE_SECONDS, GtpCodec
from simulator.connection import Connection
from simulator.context import Context
from simulator.exchange import Exchange
from simulator.gateway import KEPT_MESSAGES, Gateway, Outgoing, SavedSeries, Series
from simulator.model import HOUSE, Instrument, Order, Side, User
from simulator.venues.lse.gtp_channel import LETTER, Channel, gtp_number, trading_status
from simulator.venues.lse.market import LseMarket
from simulator.venues.lse.native_trading import NativeTradingGateway
from simulator.venues.lse.reference import FIRM

MESSAGES_PER_UNIT = 8


class Service(Gateway):
    protocol = "lse.gtp"
    logon_seconds = IDLE_SECONDS
    request: ClassVar[str]

    def __init__(self, name: str, market: LseMarket, user: User, channel: Channel) -> None:
        super().__init__(name, market, [user])
        assert isinstance(self.dialect.codec, GtpCodec)
        self.codec, self.channel = self.dialect.codec, channel

    @abstractmethod
    def serve(self, connection: Connection, request: Message) -> None: ...

    def settings(self) -> dict[str, Any]:
        return {"username": self.user.name, "channel": LETTER}

    def on_report(self, report: object) -> None:
        """The channel follows the market for both services."""

    def receive(self, connection: Connection, message: Message) -> None:
        if message.name == UNREADABLE:
            connection.close()
        elif connection.user is None and message.name == "LoginRequest":
            self._log_in(connection, self.users.get(message.text("Username")))
        elif connection.user and message.name == self.request:
            self.serve(connection, message)
            connection.details["close_at"] = self.context.clock() + IDLE_SECONDS * self.context.pace

    def _log_in(self, connection: Connection, user: User | None) -> None:
        if user is None or user.suspended or user.details.get("logged_in"):
            status = "BadCompID" if user is None else "Suspended" if user.suspended else "ConnectionLimit"
            self.reply(connection, "LoginResponse", {"LoginStatus": status})
            connection.close()
            return
        self.admit(connection, user)
        user.details["logged_in"] = True
        # The pace does not shorten the wait for the first request: a person has to act within it.
        connection.details["close_at"] = self.context.clock() + IDLE_SECONDS
        self.reply(connection, "LoginResponse", {"LoginStatus": "Accepted"})

    def release(self, connection: Connection) -> None:
        super().release(connection)
        if connection.user:
            connection.user.details["logged_in"] = False

    def tick(self, connection: Connection, now: float) -> None:
        if now > connection.details.get("close_at", now):
            connection.close()
        else:
            super().tick(connection, now)

    def reply(self, connection: Connection, name: str, fields: Mapping[str, Any]) -> None:
        connection.write(self.codec.unit(LETTER, [self.codec.encode(name, fields)]))

    def send_data(self, connection: Connection, messages: Iterable[Outgoing], first_number: int = 0) -> None:
        """Only a replay is numbered."""
        raws = [self.codec.encode(name, fields) for name, fields in messages]
        for start in range(0, len(raws), MESSAGES_PER_UNIT):
            number = first_number and first_number + start
            connection.write(self.codec.unit(LETTER, raws[start : start + MESSAGES_PER_UNIT], number))


class ReplayService(Service):
    request = "ReplayRequest"

    def series(self) -> dict[str, Series]:
        return {LETTER: Series(self.channel.last_number, KEPT_MESSAGES)}

    def restore_session(self, saved: Mapping[str, Any], series: Mapping[str, SavedSeries]) -> None:
        if LETTER in series:
            self.channel.resume(series[LETTER].last, series[LETTER].messages.values())

    def serve(self, connection: Connection, request: Message) -> None:
        first, count, cache = request.number("FirstMessage"), request.number("Count"), self.channel.cache
        start = first - (self.channel.last_number - len(cache) + 1)
        named = {"RequestID": request.get("RequestID")}
        if not 0 <= start < start + count <= len(cache):
            self.reply(connection, "ReplayResponse", {**named, "ReplayStatus": "OutOfRange"})
            return
        accepted = {"ReplayStatus": "Accepted", "FirstMessage": first, "Count": count}
        self.reply(connection, "ReplayResponse", named | accepted)
        self.send_data(connection, islice(cache, start, start + count), first)
        self.reply(connection, COMPLETE, named)


class RecoveryService(Service):
    request = "RecoveryRequest"

    def serve(self, connection: Connection, request: Message) -> None:
        level, kind = (self.dictionary.meaning(request, name) for name in ("RequestLevel", "RecoveryType"))
        named = {"RequestID": request.get("RequestID")}
        instruments = [one for one in self.market.books if _is_meant(one, level, request)]
        known = not level.isdecimal() and not kind.isdecimal()
        if not (known and instruments):
            status = "BadGroupOrInstrument" if known else "BadTypeOrLevel"
            self.reply(connection, "RecoveryResponse", {**named, "RecoveryStatus": status})
            return
        number, parts = self._snapshot(kind, instruments, request)
        accepted = {"RecoveryStatus": "Accepted", "SequenceNumber": number, "Count": sum(map(len, parts))}
        self.reply(connection, "RecoveryResponse", named | accepted)
        for instrument, part in zip(instruments, parts, strict=False):
            self.send_data(connection, part)
            if kind == "OrderBook":
                self.reply(connection, COMPLETE, {**named, "TradingStatus": trading_status(instrument)})
        with_status = level == "Instrument" and kind not in ("OrderBook", "SystemEvent")
        status = trading_status(instruments[0]) if with_status else ""
        self.reply(connection, COMPLETE, {**named, "TradingStatus": status})

    def _snapshot(
        self, kind: str, instruments: list[Instrument], request: Message
    ) -> tuple[int, list[list[Outgoing]]]:
        """The sequence number that the data matches, and the data: a part for each book, or one for all."""
        channel = self.channel
        if kind == "OrderBook":
            wanted = self.dictionary.meaning(request, "OrderBookType") in ("All", "Electronic")
            return channel.last_number, [list(channel.book(one)) for one in instruments if wanted]
        if kind == "SystemEvent":
            return 0, [[channel.start_of_day]]
        if kind == "Trades":
            lowest = request.number("SequenceNumber")
            trades = {n: trade for n, one, trade in channel.trades if one in instruments and n >= lowest}
            return max(trades, default=0), [list(trades.values())]
        make = {"Directory": channel.directory, "Statistics": channel.statistics, "Status": channel.status}
        return 0 if kind == "Directory" else channel.last_number, [[make[kind](one) for one in instruments]]


def _is_meant(instrument: Instrument, level: str, request: Message) -> bool:
    if level == "Instrument":
        return gtp_number(instrument) == request.number("Instrument")
    return level != "Group" or instrument.details["segment"] == request.text("GroupID")


def _open_the_day(market: LseMarket) -> None:
    """Some depth and a trade in each book, so that there is something to replay."""
    for instrument in market.books:
        for side, ticks, size in [(Side.BUY, -4, 300), (Side.SELL, 4, 500), (Side.BUY, 4, 200)]:
            market.submit(
                Order(HOUSE, instrument, side, size, instrument.reference + ticks * instrument.tick)
            )


def build(context: Context) -> Exchange:
    market, reader = LseMarket(context), User(f"{FIRM}MD", firm=FIRM)
    channel = Channel(market)
    _open_the_day(market)
    replay = ReplayService("replay", market, reader, channel)
    channel.on_published = lambda number, message: replay.on_numbered(LETTER, number, message)
    gateways = [
        replay,
        RecoveryService("recovery", market, reader, channel),
        NativeTradingGateway("trading", market, [market.member_user("NT")]),
    ]
    return Exchange(market, gateways, {})
