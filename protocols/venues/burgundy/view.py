"""What a client knows from the flows: its subscriptions, and each book's state and orders."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from protocols.blotter.model import Blotter
from protocols.dictionary.loader import Dictionary
from protocols.message import Message

FLOWS = {
    "OrderEvent": "PublicOrders",
    "QuoteEvent": "PublicOrders",
    "AuctionEvent": "PublicOrders",
    "TradeEvent": "PublicTrades",
    "MarketMessage": "SystemEvents",
    "OrderEventPrivate": "PrivateEvents",
    "TradeEventPrivate": "PrivateEvents",
    "QuoteEventPrivate": "PrivateEvents",
    "OrderbookStateChangeEvent": "SystemStatus",
    "OrderbookTradeHaltEvent": "SystemStatus",
    "MarketByLevelEvent": "MarketByLevel",
}
FLOWS_BY_BOOK = frozenset({"PublicOrders", "PublicTrades", "MarketByLevel"})


class Topic(NamedTuple):
    flow: str
    book: str
    """Empty for every order book."""


class Level(NamedTuple):
    side: str
    price: Decimal | None
    quantity: int


@dataclass
class MarketView:
    subscriptions: dict[int, Topic] = field(default_factory=dict)
    """By handle. Those of the present session only."""
    asked: dict[int, Topic] = field(default_factory=dict)
    last_asked: int = 0
    """The reference of the latest subscription or replay, by which its refusal is known."""
    states: dict[str, str] = field(default_factory=dict)
    orders: dict[str, dict[str, Level]] = field(default_factory=dict)
    """The visible orders, by book and public id."""
    unbroken: dict[Topic, int] = field(default_factory=dict)
    """The number up to which no event is missing, counted from the first one that came."""
    beyond_gap: dict[Topic, set[int]] = field(default_factory=dict)

    @staticmethod
    def of(blotter: Blotter) -> "MarketView":
        return blotter.remembered(MarketView, MarketView)

    def take(self, message: Message, dictionary: Dictionary) -> None:
        name, book = message.name, message.text("orderBook")
        if (flow := FLOWS.get(name)) and isinstance(number := message.fields.get("sequenceNumber"), int):
            self._number(Topic(flow, book if flow in FLOWS_BY_BOOK else ""), number)
        if name in ("TaxSnapshotSubscribeReq", "TaxReplayReq"):
            self.last_asked = message.number("clientTxRef")
        if message.fields.get("msgType") == "H":
            return  # a replay tells how things were; only a snapshot tells how they are
        if name == "OrderEvent":
            orders, public_id = self.orders.setdefault(book, {}), message.text("publicOrderId")
            if message.fields.get("quantity"):
                orders[public_id] = level(message, dictionary)
            else:
                orders.pop(public_id, None)
        elif name in ("OrderbookStateChangeEvent", "OrderBook"):
            self.states[book] = dictionary.meaning(message, "state")
        elif name == "TaxStartSnapshot" and dictionary.meaning(message, "flow") == "PublicOrders":
            self.orders = {other: kept for other, kept in self.orders.items() if book and other != book}
        elif name == "TaxSnapshotSubscribeReq" and dictionary.meaning(message, "requestType") != "Snapshot":
            topic = Topic(dictionary.meaning(message, "flow"), message.text("orderbookFilter"))
            self.asked[message.number("clientTxRef")] = topic
        elif name == "TaxSnapshotSubscribeRsp":
            asked = self.asked.pop(message.number("clientTxRef"), None)
            if asked and dictionary.meaning(message, "code") == "Ok":
                self.subscriptions[message.number("handle")] = asked
        elif name == "TaxRemoveSubscriptionReq":
            self._unsubscribed(self.subscriptions.pop(message.number("handle"), None))
        elif name in ("TaxLoginReq", "TaxLogoutReq"):
            self.subscriptions.clear()
            self.states.clear()  # they may change unseen

    def resume_after(self, topic: Topic) -> int:
        """Where a replay starts. With no event so far, all of the day's are missing."""
        self.beyond_gap.setdefault(topic, set())
        return self.unbroken.setdefault(topic, 0)

    def _unsubscribed(self, ended: Topic | None) -> None:
        """Events that are no longer wanted leave no gap."""
        for topic in [topic for topic in self.unbroken if ended in (topic, Topic(topic.flow, ""))]:
            del self.unbroken[topic], self.beyond_gap[topic]

    def _number(self, topic: Topic, number: int) -> None:
        last = self.unbroken.get(topic, number - 1)
        later = self.beyond_gap.setdefault(topic, set())
        if number > last:
            later.add(number)
        while last + 1 in later:
            later.remove(last := last + 1)
        self.unbroken[topic] = last


def level(entry: Message, dictionary: Dictionary) -> Level:
    price, quantity = entry.fields.get("price"), entry.fields.get("quantity")
    return Level(
        dictionary.meaning(entry, "side"),
        price if isinstance(price, Decimal) else None,
        int(quantity) if isinstance(quantity, int | Decimal) else 0,
    )
