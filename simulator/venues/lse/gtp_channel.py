"""One GTP channel of the Level 2 incremental service: what it has published, and snapshots of the market."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from typing import Any, NamedTuple

from simulator.fix.fields import moment
from simulator.gateway import Outgoing
from simulator.market_events import BookReport, PhaseReport, TradeReport
from simulator.model import Instrument, Order, Quantity, Side, Trade
from simulator.venues.lse.market import LseMarket
from simulator.venues.lse.reference import LARGE_IN_SCALE, partition_of

LETTER = "A"
CACHED_MESSAGES = 65_000
_INSTRUMENT_BASE = 7_000_000_000  # GTP's numbers are not the trading gateways' ids
_STATUSES = {
    "continuous": "Continuous",
    "opening_auction": "OpeningAuction",
    "closing_auction": "ClosingAuction",
    "closed": "Closed",
}
_ELECTRONIC = {"OrderBookType": "Electronic"}


def gtp_number(instrument: Instrument) -> int:
    return _INSTRUMENT_BASE + int(instrument.id)


def trading_status(instrument: Instrument) -> str:
    return "Halt" if instrument.halted else _STATUSES[instrument.phase]


class _Shown(NamedTuple):
    order: Order
    size: Quantity
    price: Decimal | None


class Channel:
    def __init__(self, market: LseMarket) -> None:
        self._market = market
        self.cache = deque[Outgoing](maxlen=CACHED_MESSAGES)
        self.last_number = 0
        self.on_published: Callable[[int, Outgoing], None] = lambda number, message: None
        self.trades: list[tuple[int, Instrument, Outgoing]] = []
        """Each trade message of the day, with its sequence number."""
        self._shown: dict[Instrument, dict[int, _Shown]] = {instrument: {} for instrument in market.books}
        self.start_of_day = self._message("SystemEvent", None, EventCode="StartOfDay")
        self._publish(self.start_of_day)
        for instrument in market.books:
            self._publish(self._message("InstrumentDirectory", instrument, **_listing(instrument)))
            self._publish(self.status(instrument))
            self._publish_changes(instrument)
        market.listeners.append(self._on_report)

    def _message(self, name: str, instrument: Instrument | None, **fields: Any) -> Outgoing:
        about = {"Instrument": gtp_number(instrument)} if instrument else {}
        return name, {"Timestamp": self._now(), "SourceVenue": "LSE", **about, **fields}

    def _now(self) -> object:
        return moment(self._market.context.clock())

    def _publish(self, message: Outgoing) -> None:
        self.last_number += 1
        self.cache.append(message)
        self.on_published(self.last_number, message)

    def resume(self, last_number: int, latest: Iterable[Outgoing]) -> None:
        """Go on from before a restart. The books are not what they were, so each is published anew."""
        self.last_number, self.trades, self.cache = last_number, [], deque(latest, CACHED_MESSAGES)
        for instrument in self._market.books:
            for message in (self.status(instrument), *self.book(instrument)):
                self._publish(message)

    def _on_report(self, report: object) -> None:
        if isinstance(report, BookReport):
            self._publish_changes(report.instrument)
        elif isinstance(report, PhaseReport):
            self._publish(self.status(report.instrument))
        elif isinstance(report, TradeReport) and report.trade.kind != "contra":
            self._publish(self._message("Trade", report.trade.instrument, **_trade_fields(report.trade)))
            self.trades.append((self.last_number, report.trade.instrument, self.cache[-1]))

    def _publish_changes(self, instrument: Instrument) -> None:
        book, before = self._market.books[instrument], self._shown[instrument]
        self._shown[instrument] = now = {
            order.public_number: _Shown(order, order.shown, order.book_price)
            for side in Side
            for order in book.orders(side)
            if order.shown
        }
        for number, old in before.items():
            fields = {"OrderNumber": number, "Side": old.order.side, "TransactionTime": self._now()}
            fields |= {"PreviousPrice": old.price, "PreviousQuantity": old.size, **_ELECTRONIC}
            if (new := now.get(number)) is None:
                self._publish(self._message("OrderDelete", instrument, **fields))
            elif new != old:
                kept = new.price == old.price and new.size < old.size
                fields |= {"NewPrice": new.price, "NewQuantity": new.size, "PriorityKept": int(kept)}
                self._publish(self._message("OrderModify", instrument, **fields))
        for number in (number for number in now if number not in before):
            self._publish(self._added(number, now[number]))

    def _added(self, number: int, shown: _Shown) -> Outgoing:
        order = shown.order
        named = order.details.get("PreTradeAnonymity") == "Named"
        kind = ("Named" if named else "") + ("Market" if shown.price is None else "Limit")
        fields = {"OrderNumber": number, "Side": order.side, "Size": shown.size, "Price": shown.price}
        fields |= {"OrderType": "ExecutableQuote" if order.quote else kind, "TransactionTime": self._now()}
        fields["Participant"] = order.owner.firm if named or order.quote else ""
        return self._message("AddOrderIncremental", order.instrument, **fields, **_ELECTRONIC)

    def status(self, instrument: Instrument) -> Outgoing:
        status = trading_status(instrument)
        return self._message("InstrumentStatus", instrument, TradingStatus=status, **_ELECTRONIC)

    def directory(self, instrument: Instrument) -> Outgoing:
        return self._message(
            "InstrumentDirectoryEquities",
            instrument,
            **_listing(instrument),
            PreviousDayClosingPrice=instrument.reference,
            MinimumLot=instrument.lot,
            SecurityType="UKEquity",
            ExchangeMarketSize=LARGE_IN_SCALE,
            Symbol=instrument.name.upper(),
            Description=f"Simulated share {instrument.id}",
        )

    def book(self, instrument: Instrument) -> Iterator[Outgoing]:
        yield self._message("OrderBookClear", instrument, **_ELECTRONIC)
        yield from (self._added(number, shown) for number, shown in self._shown[instrument].items())

    def statistics(self, instrument: Instrument) -> Outgoing:
        trades = [t for t in self._market.trades.values() if t.instrument is instrument and not t.busted]
        fields: dict[str, Any] = {
            "StaticReferencePrice": instrument.reference,
            "DynamicReferencePrice": instrument.last_price or instrument.reference,
        }
        if trades:
            volume, turnover = sum(t.quantity for t in trades), sum(t.quantity * t.price for t in trades)
            totals = {"Volume": volume, "Turnover": turnover, "VWAP": round(turnover / volume, 4)}
            prices, last = [trade.price for trade in trades], trades[-1]
            totals |= {"NumberOfTrades": len(trades), "TradeHigh": max(prices), "TradeLow": min(prices)}
            fields |= totals | {f"{name}OnBook": value for name, value in totals.items()}
            fields |= {"LastTradePrice": last.price, "LastTradeQuantity": last.quantity}
            fields["LastTradeTime"] = moment(last.time)
        return self._message("StatisticsSnapshot", instrument, **fields)


def _listing(instrument: Instrument) -> dict[str, Any]:
    return {
        "VenueInstrumentID": instrument.id,
        "Segment": instrument.details["segment"],
        "PartitionID": partition_of(instrument),
        "Currency": "GBX",
        "HasElectronic": "Yes",
        "HasPrivateRFQ": "Yes",
    }


def _trade_fields(trade: Trade) -> dict[str, Any]:
    made = {"auction": "AuctionIndividual", "rfq": "RFQ"}.get(trade.kind, "Regular")
    undone = "RFQCancellation" if trade.kind == "rfq" else "Cancellation"
    visibility = "Hidden" if trade.hidden else "Visible"
    return {
        "TransactionTime": moment(trade.time),
        "ExecutedSize": trade.quantity,
        "Price": trade.price,
        "DecimalTVTIC": trade.number,
        "TradeType": undone if trade.busted else made,
        "Cancelled": int(trade.busted),
        "HiddenExecutionIndicator": visibility if trade.kind == "continuous" else "NotApplicable",
    }
