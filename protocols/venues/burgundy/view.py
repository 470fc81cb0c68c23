"""What a client knows from the flows: its subscriptions, each book's state, and where a replay must start."""

from dataclasses import dataclass, field
from typing import NamedTuple

from protocols.blotter.model import Blotter
from protocols.dictionary.dictionary import Dictionary
from protocols.role_view import RoleView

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
"""The flow on which the venue publishes each event."""
FLOWS_BY_BOOK = frozenset({"PublicOrders", "PublicTrades", "MarketByLevel"})
_FLOWS_BY_ROLE = {
    "market_data_incremental": "PublicOrders",
    "burgundy.public_quote": "PublicOrders",
    "burgundy.auction": "PublicOrders",
    "burgundy.news": "SystemEvents",
    "execution_report": "PrivateEvents",
    "quote_status": "PrivateEvents",
    "security_status": "SystemStatus",
    "burgundy.halt": "SystemStatus",
    "burgundy.levels": "MarketByLevel",
}


class Topic(NamedTuple):
    flow: str
    book: str
    """Empty for every order book."""


@dataclass
class MarketView:
    subscriptions: dict[int, Topic] = field(default_factory=dict)
    """By handle. Those of the present session only."""
    asked: dict[int, Topic] = field(default_factory=dict)
    last_asked: int = 0
    """The reference of the latest subscription or replay, by which its refusal is known."""
    states: dict[str, str] = field(default_factory=dict)
    unbroken: dict[Topic, int] = field(default_factory=dict)
    """The number up to which no event is missing, counted from the first one that came."""
    beyond_gap: dict[Topic, set[int]] = field(default_factory=dict)

    @staticmethod
    def of(blotter: Blotter) -> "MarketView":
        return blotter.remembered(MarketView, MarketView)

    def take(self, view: RoleView, dictionary: Dictionary) -> None:
        role, book = view.role, view.instrument
        flow = "PublicTrades" if view.text("md_entry_type") == "trade" else _FLOWS_BY_ROLE.get(role)
        if flow and isinstance(number := view.fields.get("appl_seq_num"), int):
            self._number(Topic(flow, book if flow in FLOWS_BY_BOOK else ""), number)
        if role in ("market_data_request", "burgundy.replay"):
            self.last_asked = view.number("request_id")
        if view.text("burgundy.delivery") == "replayed":
            return  # a replay tells how things were; only a snapshot tells how they are
        if role in ("security_status", "burgundy.order_book"):
            self.states[book] = dictionary.meaning(view.message, view.name("burgundy.state"))
        elif role == "market_data_request" and view.text("subscription_type") != "snapshot":
            self.asked[self.last_asked] = Topic(view.text("burgundy.flow"), view.text("burgundy.book_filter"))
        elif role == "burgundy.subscribed":
            asked = self.asked.pop(view.number("request_id"), None)
            if asked and view.text("reject_reason") == "burgundy.ok":
                self.subscriptions[view.number("md_req_id")] = asked
        elif role == "burgundy.unsubscribe":
            self._unsubscribed(self.subscriptions.pop(view.number("md_req_id"), None))
        elif role in ("logon", "logout") and dictionary.message(view.message.name).sender == "firm":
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
