"""Market data by price level: a request (V), answered by snapshots (W), updates (X) or a reject (Y)."""

from dataclasses import dataclass, field
from decimal import Decimal
from itertools import islice
from typing import Any, TypeAlias

from protocols.message import Message
from simulator.book import PriceLevel
from simulator.fix.fields import moment
from simulator.fix.gateway import VenueGateway
from simulator.market_events import BookReport, TradeReport
from simulator.model import Instrument, Reason, RefusedError, Side, Trade, User
from simulator.venues.standard.instruments import SUBSCRIBE, UNSUBSCRIBE, instrument_fields, named_instrument

SNAPSHOT, UPDATE, REJECT = (
    "MarketDataSnapshotFullRefresh",
    "MarketDataIncrementalRefresh",
    "MarketDataRequestReject",
)
MOST_LEVELS = 200

_SIDES = {"0": Side.BUY, "1": Side.SELL}
_TRADE = "2"
_NEW, _CHANGE, _DELETE = "0", "1", "2"
_FULL_REFRESH = "0"
_REJECT_REASONS: dict[str, str] = {
    Reason.UNKNOWN_INSTRUMENT: "0",
    Reason.DUPLICATE: "1",
    Reason.UNSUPPORTED: "8",
}

Levels: TypeAlias = dict[tuple[str, Decimal], PriceLevel]
"""What is on show, by MDEntryType and price."""


@dataclass
class _Subscription:
    user: User
    request_id: str
    entry_types: set[str]
    depth: int
    incremental: bool
    published: dict[Instrument, Levels] = field(default_factory=dict)


class MarketData:
    def __init__(self, gateway: VenueGateway) -> None:
        self._gateway, self._market = gateway, gateway.market
        self._subscriptions: dict[tuple[User, str], _Subscription] = {}
        self._last_trades: dict[Instrument, Trade] = {}
        gateway.offer("MarketDataRequest", self._request, answer=SNAPSHOT)

    def logged_off(self, user: User) -> None:
        self._subscriptions = {key: each for key, each in self._subscriptions.items() if key[0] is not user}

    def on_report(self, report: object) -> None:
        if isinstance(report, TradeReport) and not (report.trade.busted or report.corrected):
            self._last_trades[report.trade.instrument] = report.trade
            for subscription in self._subscriptions.values():
                self._publish_trade(subscription, report.trade)
        elif isinstance(report, BookReport):
            for subscription in self._subscriptions.values():
                self._publish_book(subscription, report.instrument)

    def _request(self, user: User, message: Message) -> None:
        request_id, kind = message.text("MDReqID"), message.text("SubscriptionRequestType")
        if kind == UNSUBSCRIBE:
            self._subscriptions.pop((user, request_id), None)
            return
        try:
            subscription = self._subscription(user, message)
        except RefusedError as refusal:
            if REJECT not in self._gateway.dictionary.messages:
                raise
            why = {"MDReqRejReason": _REJECT_REASONS.get(refusal.reason), "Text": refusal.text}
            self._gateway.send(user, REJECT, {"MDReqID": request_id, **why})
            return
        if kind == SUBSCRIBE:
            self._subscriptions[user, request_id] = subscription
        for instrument in subscription.published:
            self._send_snapshot(subscription, instrument)

    def _subscription(self, user: User, message: Message) -> _Subscription:
        request_id = message.text("MDReqID")
        if (user, request_id) in self._subscriptions:
            raise RefusedError(Reason.DUPLICATE, f"MDReqID {request_id} is in use")
        types = {entry.text("MDEntryType") for entry in message.group("NoMDEntryTypes")} or {*_SIDES}
        if types.isdisjoint({*_SIDES, _TRADE}):
            raise RefusedError(Reason.UNSUPPORTED, "Only bids, offers and trades are published")
        depth = min(max(message.number("MarketDepth"), 0) or MOST_LEVELS, MOST_LEVELS)
        incremental = (
            message.text("MDUpdateType") != _FULL_REFRESH and UPDATE in self._gateway.dictionary.messages
        )
        subscription = _Subscription(user, request_id, types, depth, incremental)
        for entry in message.group("NoRelatedSym") or [message]:
            instrument = named_instrument(self._gateway, entry)
            subscription.published[instrument] = self._levels(subscription, instrument)
        return subscription

    def _levels(self, subscription: _Subscription, instrument: Instrument) -> Levels:
        levels: Levels = {}
        for entry_type, side in _SIDES.items():
            ladder = (
                self._market.books[instrument].ladder(side) if entry_type in subscription.entry_types else ()
            )
            on_show = (((entry_type, r.price), r._replace(hidden=0)) for r in ladder if r.shown and r.price)
            levels.update(islice(on_show, subscription.depth))
        return levels

    def _publish_book(self, subscription: _Subscription, instrument: Instrument) -> None:
        before = subscription.published.get(instrument)
        if before is None or (after := self._levels(subscription, instrument)) == before:
            return
        subscription.published[instrument] = after
        if not subscription.incremental:
            self._send_snapshot(subscription, instrument)
            return
        entries = [
            {"MDUpdateAction": _DELETE, **_named(instrument, key)} for key in before if key not in after
        ]
        entries += [
            {"MDUpdateAction": _CHANGE if key in before else _NEW, **_level(instrument, key, level)}
            for key, level in after.items()
            if before.get(key) != level
        ]
        self._send_update(subscription, instrument, entries)

    def _publish_trade(self, subscription: _Subscription, trade: Trade) -> None:
        if _TRADE in subscription.entry_types and trade.instrument in subscription.published:
            if subscription.incremental:
                self._send_update(subscription, trade.instrument, [{"MDUpdateAction": _NEW, **_trade(trade)}])
            else:
                self._send_snapshot(subscription, trade.instrument)

    def _send_snapshot(self, subscription: _Subscription, instrument: Instrument) -> None:
        entries = [
            _level(instrument, key, level) for key, level in subscription.published[instrument].items()
        ]
        if _TRADE in subscription.entry_types and instrument in self._last_trades:
            entries.append(_trade(self._last_trades[instrument]))
        fields = {
            "MDReqID": subscription.request_id,
            "LastUpdateTime": moment(self._gateway.context.clock()),
            "NoMDEntries": entries or 0,
        }
        self._gateway.send(subscription.user, SNAPSHOT, instrument_fields(self._gateway, instrument) | fields)

    def _send_update(
        self, subscription: _Subscription, instrument: Instrument, entries: list[dict[str, Any]]
    ) -> None:
        named = [entry | instrument_fields(self._gateway, instrument) for entry in entries]
        self._gateway.send(
            subscription.user, UPDATE, {"MDReqID": subscription.request_id, "NoMDEntries": named}
        )


def _named(instrument: Instrument, key: tuple[str, Decimal]) -> dict[str, Any]:
    entry_type, price = key
    entry_id = f"{instrument.id}-{entry_type}-{price.normalize():f}"
    return {"MDEntryType": entry_type, "MDEntryID": entry_id, "MDEntryPx": price}


def _level(instrument: Instrument, key: tuple[str, Decimal], level: PriceLevel) -> dict[str, Any]:
    return _named(instrument, key) | {"MDEntrySize": level.shown}


def _trade(trade: Trade) -> dict[str, Any]:
    return {
        "MDEntryType": _TRADE,
        "MDEntryID": trade.id,
        "MDEntryPx": trade.price,
        "MDEntrySize": trade.quantity,
    }
