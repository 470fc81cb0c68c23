"""The public feed, served over TCP to whoever connects."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from itertools import islice
from typing import Any

from protocols.message import Message
from simulator.connection import Connection
from simulator.fix.fields import DAY_SECONDS, moment
from simulator.gateway import Gateway, Outgoing, SavedSeries
from simulator.market_events import BookReport, PhaseReport
from simulator.model import Side, User
from simulator.venues.euronext.market import WarrantsMarket
from simulator.venues.euronext.model import PeriodChanged, State, StateChanged, Warrant

LEVELS = 10
MIXED_PACKET = 999
_LARGEST_SIZE = 2**32 - 1
_SUNDAY = 3 * DAY_SECONDS  # the first after the epoch
_NAMES = {Side.BUY: "Bid", Side.SELL: "Ask"}
_CLASS_STATES = {"continuous": "Continuous", "call": "Call", "closed": "Closed"}
_STATES: dict[State, dict[str, str]] = {
    State.OPEN: {},
    State.CALL: {"InstrumentState": "Auction"},
    State.NO_PROVIDER: {"InstrumentState": "Halted", "HaltReason": "NoProvider"},
    State.HALTED: {"InstrumentState": "Halted", "HaltReason": "Manual", "OrderEntryRejection": "Forbidden"},
    State.CLOSED: {"InstrumentState": "Closed", "OrderEntryRejection": "Forbidden"},
}


class FeedGateway(Gateway):
    protocol = "euronext.feed"
    sites = 1
    logon_seconds = 0
    market: WarrantsMarket

    def __init__(self, name: str, market: WarrantsMarket) -> None:
        super().__init__(name, market, [User("PUBLIC")])
        self._packets = self._messages = 0
        self._shown: dict[tuple[Warrant, int], dict[str, Any]] = {}
        """What was last published of each level; level 0 is the opening price."""

    def receive(self, connection: Connection, message: Message) -> None:
        connection.close()  # the feed runs one way

    def settings(self) -> dict[str, Any]:
        return {}

    def saved_session(self) -> dict[str, Any]:
        return {"packets": self._packets, "messages": self._messages}

    def restore_session(self, saved: Mapping[str, Any], series: Mapping[str, SavedSeries]) -> None:
        self._packets, self._messages = saved.get("packets", 0), saved.get("messages", 0)

    def on_report(self, report: object) -> None:
        match report:
            case BookReport(instrument):
                self._publish(list(self._changes(self.market.warrants[instrument])))
            case PeriodChanged(warrant):
                self._publish_state(warrant, "OneSideStarts" if warrant.period else "OneSideEnds")
            case StateChanged(warrant, before):
                unopened = (before, warrant.state) == (State.CALL, State.NO_PROVIDER)
                action = {State.OPEN: "Opened", State.HALTED: "HaltedByHand"}.get(warrant.state)
                self._publish_state(warrant, "HaltedAtAuction" if unopened else action)
            case PhaseReport(instrument):
                group = {"InstrumentGroupCode": self.market.warrants[instrument].group, "SessionType": "Core"}
                self._publish(
                    [("ClassStateChange", {**group, "ClassState": _CLASS_STATES[instrument.phase]})]
                )

    def _publish_state(self, warrant: Warrant, action: str | None) -> None:
        fields = {
            "SymbolIndex": warrant.index,
            "OrderEntryRejection": "Allowed",
            "ActionAffectingState": action,
            "PeriodSide": {Side.BUY: "Bid", Side.SELL: "Offer", None: None}[warrant.period],
            **_STATES[warrant.state],
        }
        if "HaltReason" in fields:
            now = moment(self.context.clock())
            fields |= {"StartDateHalting": f"{now:%Y%m%d}", "StartTimeHalting": f"{now:%H%M%S}"}
        self._publish([("InstrumentStateChange", fields)])

    def _changes(self, warrant: Warrant) -> Iterator[Outgoing]:
        places = -int(warrant.instrument.tick.as_tuple().exponent)
        for level, fields in (*self._levels(warrant), (0, self._opening(warrant))):
            if fields != self._shown.get((warrant, level), {}):
                self._shown[warrant, level] = fields
                named = {"SymbolIndex": warrant.index, "PriceScaleCode": places, **fields}
                if level:
                    blank = {"BidPrice": 0, "AskPrice": 0, "QuoteCondition": "Neither", "QuoteNumber": level}
                    yield "Quotes", blank | named
                else:
                    yield "IndicativeMatchingPrice", {"IMPrice": 0, **named}

    def _levels(self, warrant: Warrant) -> Iterator[tuple[int, dict[str, Any]]]:
        levels: list[dict[str, Any]] = [{} for _ in range(LEVELS)]
        quoted, book = self.market.quoted(warrant), self.market.books[warrant.instrument]
        for side, name in _NAMES.items():
            for fields, level in zip(levels, islice(book.ladder(side), LEVELS), strict=False):
                fields[f"{name}Price"], fields[f"{name}Size"] = level.price, min(level.shown, _LARGEST_SIZE)
                fields[f"Number{name}Orders"] = min(level.orders, 65_535)
                fields[f"TypeOf{name}Price"] = "Market" if level.price is None else "Limit"
                if side in quoted and quoted[side].price == level.price:
                    fields["QuoteCondition"] = "Both" if "QuoteCondition" in fields else name
        return enumerate(levels, 1)

    def _opening(self, warrant: Warrant) -> dict[str, Any]:
        found = None if warrant.state is State.OPEN else self.market.indicative(warrant)
        if found is None:
            return {}
        variation = min(round((found[0] / warrant.instrument.reference - 1) * 100, 2), Decimal(1_000_000))
        return {"IMPrice": found[0], "IMVolume": min(found[1], _LARGEST_SIZE), "Variation": variation}

    def _publish(self, messages: list[Outgoing]) -> None:
        if not messages:
            return
        now, encode = self.context.clock(), self.dialect.codec.encode
        source = {"SourceTime": int(now % DAY_SECONDS * 1000), "SystemID": 1}
        body = b"".join(
            encode(name, {**source, "SourceSeqNum": number, **fields})
            for number, (name, fields) in enumerate(messages, self._messages + 1)
        )
        self._packets, self._messages = self._packets + 1, self._messages + len(messages)
        header = {
            "PacketLength": len(encode("Packet", {})) + len(body),
            "PacketType": MIXED_PACKET,
            "PacketSeqNum": self._packets,
            "SendTime": int((now - _SUNDAY) % (7 * DAY_SECONDS) * 1000),
            "ServiceID": 1,
            "NumberMsgEntries": len(messages),
        }
        if self.to_lose:
            self.to_lose -= 1
            return
        for connection in self.connections:
            connection.write(encode("Packet", header) + body)
