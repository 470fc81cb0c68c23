"""The market's reports and its present state, as EMAPI's events."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import islice
from typing import Any

from simulator.gateway import Outgoing
from simulator.market_events import (
    BookReport,
    Cause,
    Change,
    OrderReport,
    PhaseReport,
    RestoredReport,
    TradeReport,
)
from simulator.matching import IMMEDIATE
from simulator.model import HOUSE, Instrument, Order, Quantity, Side, Status, TimeInForce, Trade, User
from simulator.venues.burgundy.flows import Flows
from simulator.venues.burgundy.market import (
    AUCTIONS,
    REPRICED,
    BurgundyMarket,
    HaltReport,
    Ladder,
    LadderReport,
)

LEVELS = 5
VALIDITIES: dict[str, str] = {
    TimeInForce.DAY: "Session",
    TimeInForce.AT_THE_OPENING: "OpeningCall",
    TimeInForce.AT_THE_CLOSE: "ClosingCall",
    TimeInForce.IOC: "FillAndKill",
    TimeInForce.FOK: "FillOrKill",
    TimeInForce.GTD: "GoodTillDate",
    TimeInForce.GTC: "GoodTillCancel",
}
_CHANGES = {
    Change.NEW: "Inserted",
    Change.AMENDED: "Updated",
    Change.CANCELLED: "Cancelled",
    Change.TRADE: "Traded",
    Change.EXPIRED: "Expired",
    Change.RELEASED: "Activated",
    Change.SUSPENDED: "Parked",
}
_STATUSES = {
    Status.SUSPENDED: "Parked",
    Status.FILLED: "Filled",
    Status.CANCELLED: "Cancelled",
    Status.EXPIRED: "Expired",
}
_RESTATED = "Restated"


def state(instrument: Instrument) -> str:
    if instrument.halted:
        return "Halted"
    phase = instrument.phase
    return "ContinuousTrading" if phase == "continuous" else phase.title().replace("_", "")


class Publisher:
    def __init__(self, market: BurgundyMarket, flows: Flows) -> None:
        self._market, self._flows = market, flows
        self._on_show = {order for order in market.live.values() if order.shown}
        self._published: dict[tuple[str, Instrument], dict[str, Any]] = {}

    def take(self, report: object) -> None:
        if isinstance(report, OrderReport):
            self._order_changed(report)
        elif isinstance(report, RestoredReport):
            self._on_show.update(one for one in report.orders if _shown(one) and "ladder" not in one.details)
        elif isinstance(report, BookReport):
            self._book_changed(report.instrument)
        elif isinstance(report, TradeReport) and not report.trade.busted:
            self._flows.publish("TradeEvent", _trade(report.trade))
        elif isinstance(report, LadderReport):
            self._ladder_changed(report.ladder, _CHANGES[report.change])
        elif isinstance(report, PhaseReport):
            self._published = {
                key: one for key, one in self._published.items() if key[1] is not report.instrument
            }
            self._flows.publish(*_state_event(report.instrument))
        elif isinstance(report, HaltReport):
            fields = {"orderBook": report.instrument.id, "isHalted": report.instrument.halted}
            self._flows.publish("OrderbookTradeHaltEvent", fields)

    def snapshot(self, flow: str, instrument: Instrument, user: User) -> Iterator[Outgoing]:
        """Trades and news have no present state."""
        ladders = [one for one in self._market.ladders.values() if one.instrument is instrument and one.live]
        if flow == "PublicOrders":
            resting = (order for side in Side for order in self._market.books[instrument].orders(side))
            yield from (_public_order(order, _RESTATED) for order in resting if order in self._on_show)
            yield from (_public_quote(ladder, _RESTATED) for ladder in ladders)
        elif flow == "PrivateEvents":
            own = (order for order in self._market.orders_in(instrument) if order.owner.firm == user.firm)
            yield from (_private_order(order, _RESTATED) for order in own)
            yield from (_private_quote(one, _RESTATED) for one in ladders if one.owner.firm == user.firm)
        elif flow == "MarketByLevel":
            yield "MarketByLevelEvent", self._levels(instrument)
        elif flow == "SystemStatus":
            yield _state_event(instrument)
        elif flow == "ReferenceData":
            facts = {"orderBook": instrument.id, "tickSize": instrument.tick, "state": state(instrument)}
            yield "OrderBook", {"key": instrument.id, **facts}

    def _order_changed(self, report: OrderReport) -> None:
        order, member = report.order, report.order.owner.firm
        if report.change is Change.NEW and order.time_in_force in IMMEDIATE:
            return  # it never enters the book, and its outcome follows at once
        change = "Repriced" if report.cause == REPRICED else _CHANGES.get(report.change, _RESTATED)
        if report.trade and report.change is Change.TRADE and order.owner is not HOUSE:
            self._flows.publish("TradeEventPrivate", _own_side(report.trade, order), member)
        if ladder := order.details.get("ladder"):
            if report.change is Change.TRADE or report.cause == Cause.STAFF:
                self._ladder_changed(ladder, change)
        elif "counterparty" not in order.details:
            if order.owner is not HOUSE:
                self._flows.publish(*_private_order(order, change), member)
            self._show(order, change)

    def _show(self, order: Order, change: str) -> None:
        if _shown(order):
            self._flows.publish(*_public_order(order, change if order in self._on_show else "Inserted"))
            self._on_show.add(order)
        elif order in self._on_show:
            self._on_show.remove(order)
            self._flows.publish(*_public_order(order, change))

    def _ladder_changed(self, ladder: Ladder, change: str) -> None:
        self._flows.publish(*_private_quote(ladder, change), ladder.owner.firm)
        self._flows.publish(*_public_quote(ladder, change))

    def _book_changed(self, instrument: Instrument) -> None:
        if instrument.phase in AUCTIONS and not instrument.halted:
            self._publish_news("AuctionEvent", instrument, self._auction(instrument))
        if self._flows.audience("MarketByLevel", instrument.id):
            self._publish_news("MarketByLevelEvent", instrument, self._levels(instrument))
        else:
            self._published.pop(("MarketByLevelEvent", instrument), None)

    def _publish_news(self, name: str, instrument: Instrument, fields: dict[str, Any]) -> None:
        if self._published.get((name, instrument)) != fields:
            self._published[name, instrument] = dict(fields)
            self._flows.publish(name, fields)

    def _auction_price(self, instrument: Instrument) -> Decimal | None:
        return self._market.auction_price(instrument) if instrument.phase in AUCTIONS else None

    def _auction(self, instrument: Instrument) -> dict[str, Any]:
        price, book = self._auction_price(instrument), self._market.books[instrument]
        bought, sold = (
            sum(
                o.leaves
                for o in book.orders(side)
                if not price or _at_auction(side, o.book_price, price) == price
            )
            for side in Side
        )
        return {
            "orderBook": instrument.id,
            "imbalance": bought - sold,
            "calculatedAuctionPrice": price or 0,
            "matchedQuantity": min(bought, sold) if price else 0,
        }

    def _levels(self, instrument: Instrument) -> dict[str, Any]:
        auction_price, levels = self._auction_price(instrument), []
        for side in Side:
            sizes: dict[Decimal | None, Quantity] = {}
            for level in self._market.books[instrument].ladder(side):
                if level.shown:
                    price = _at_auction(side, level.price, auction_price)
                    sizes[price] = sizes.get(price, 0) + level.shown
            levels += [
                {"side": side, "price": p, "quantity": size} for p, size in islice(sizes.items(), LEVELS)
            ]
        return {"orderBook": instrument.id, "levels": levels}


def _at_auction(side: Side, price: Decimal | None, auction_price: Decimal | None) -> Decimal | None:
    """A price that is better than the auction's counts as the auction's."""
    return auction_price if price and auction_price and (price - auction_price) * side.sign > 0 else price


def _shown(order: Order) -> Quantity:
    return 0 if order.parked or order.time_in_force in IMMEDIATE else order.shown


def _state_event(instrument: Instrument) -> tuple[str, dict[str, Any]]:
    return "OrderbookStateChangeEvent", {"orderBook": instrument.id, "state": state(instrument)}


def _public_order(order: Order, change: str) -> tuple[str, dict[str, Any]]:
    return "OrderEvent", {
        "orderBook": order.instrument.id,
        "publicOrderId": order.public_number,
        "change": change,
        "side": order.side,
        "price": order.price,
        "quantity": _shown(order),
    }


def _private_order(order: Order, change: str) -> tuple[str, dict[str, Any]]:
    fields = {
        "orderBook": order.instrument.id,
        "orderId": order.id,
        "privateOrderId": order.client_id,
        "change": change,
        "orderStatus": _STATUSES.get(order.status, "Active"),
        "side": order.side,
        "price": order.price or order.book_price,
        "quantity": order.quantity,
        "leavesQuantity": order.leaves,
        "validity": VALIDITIES[order.time_in_force],
        "validTillDate": order.details.get("valid_till"),
        "isDark": order.display == 0 or None,
        "minimumQuantity": order.min_quantity or None,
        "openQuantity": order.display or None,
    }
    if peg := order.details.get("peg"):
        fields.update(pegType=peg.type, pegOffset=peg.offset, pegCap=peg.cap)
    return "OrderEventPrivate", fields


def _quote(ladder: Ladder, change: str) -> dict[str, Any]:
    levels = [{"side": order.side, "price": order.price, "quantity": order.leaves} for order in ladder.live]
    return {"orderBook": ladder.instrument.id, "change": change, "levels": levels}


def _private_quote(ladder: Ladder, change: str) -> tuple[str, dict[str, Any]]:
    return "QuoteEventPrivate", {**_quote(ladder, change), "privateQuoteId": ladder.client_id}


def _public_quote(ladder: Ladder, change: str) -> tuple[str, dict[str, Any]]:
    return "QuoteEvent", {**_quote(ladder, change), "publicQuoteId": ladder.public_id}


def _trade(trade: Trade) -> dict[str, Any]:
    return {
        "orderBook": trade.instrument.id,
        "tradeId": trade.id,
        "tradeType": trade.kind.title(),
        "price": trade.price,
        "quantity": trade.quantity,
    }


def _own_side(trade: Trade, order: Order) -> dict[str, Any]:
    if ladder := order.details.get("ladder"):
        ids = {"privateQuoteId": ladder.client_id}
    elif "counterparty" in order.details:
        ids = {"tradeReportId": order.id, "privateReportId": order.client_id}
    else:
        ids = {"orderId": order.id, "privateOrderId": order.client_id}
    return {**_trade(trade), "side": order.side, **ids}
