"""How MEFF's binary messages reach the blotter."""

from collections.abc import Hashable

from protocols.blotter.model import Blotter, OrderRow, QuoteRow, Row, Status
from protocols.blotter.rules import Rules
from protocols.events import Event
from protocols.fix.rules import STATUSES, key
from protocols.message import Message

_STATUSES = {**STATUSES, "CanceledAfterFill": Status.CANCELLED, "AwaitingActivation": Status.PARKED}
# An execution has no Side field. Its type tells, and a second leg of our own has names that end in 2.
_OWN_LEGS = {
    name: legs
    for names, legs in (
        (("BuyExecution", "CombinedBuyExecution", "FullBuyExecution"), {"": "Buy"}),
        (("SellExecution", "CombinedSellExecution", "FullSellExecution"), {"": "Sell"}),
        (("TwoSidedExecution", "FullTwoSidedExecution"), {"": "Buy", "2": "Sell"}),
    )
    for name in names
}


def _own_id(message: Message, leg: str = "") -> Hashable | None:
    """The firm's OrderID is unique only within a contract."""
    order_id = message.text(f"OrderID{leg}")
    return key("own", order_id) and (message.text("SecurityCode"), order_id)


def _quote_slot(message: Message) -> Hashable:
    return message.text("SecurityCode"), message.text("ClientDataID")


class MeffBinaryRules(Rules):
    def duplicate_key(self, message: Message) -> Hashable | None:
        """A message that is sent again on resuming is the same to the byte, its number included."""
        numbered = self.dictionary.role(message) is None and "SequenceNumber" in message.fields
        return message.raw if numbered else None

    def order_size(self, message: Message) -> int:
        return max(message.number(name) for name in ("OrderQty", "BidSize", "AskSize"))

    def apply(self, blotter: Blotter, event: Event, message: Message) -> None:
        if event.direction == "out":
            self._sent(blotter, event, message)
        elif message.name == "OrderStatus":
            self._order_status(blotter, event, message)
        elif message.name == "QuoteStatus":
            self._quote_status(blotter, event, message)
        elif message.name in _OWN_LEGS:
            for leg, side in _OWN_LEGS[message.name].items():
                self._execution(blotter, event, message, leg, side)
        elif message.name in ("OrderCancellation", "QuoteCancellation"):
            if row := _find(blotter, key("order", message.text("SecondaryOrderID"))):
                row.status = Status.CANCELLED
                row.take(event, message)
        elif (reason := self.refusal(message)) and (row := _find(blotter, _request(message))):
            row.note, row.status = reason, Status.REJECTED if row.unanswered else row.status
            row.take(event, message, fields=False)

    def _sent(self, blotter: Blotter, event: Event, message: Message) -> None:
        request = key("request", message.text("RequestID"))
        if message.name.startswith("NewOrder"):
            order = blotter.orders.add(event, request)
            self._describe(order, message)
            order.take(event, message)
        elif message.name.startswith(("ModifyOrder", "CancelOrder")):
            if known := blotter.orders.find(_own_id(message)):
                blotter.orders.alias(known, request)
                known.take(event, message, fields=False)
        elif message.name == "NewQuote":
            quote = blotter.quotes.add(event, request)
            quote.instrument, quote.quote_id = message.text("SecurityCode"), message.text("RequestID")
            quote.take(event, message)
        elif message.name.endswith("Quote") and (standing := blotter.quotes.find(_quote_slot(message))):
            blotter.quotes.alias(standing, request)
            standing.take(event, message, fields=False)

    def _describe(self, order: OrderRow, message: Message) -> None:
        order.instrument, order.client_id = message.text("SecurityCode"), message.text("OrderID")
        order.side = self.dictionary.meaning(message, "Side")
        order.quantity, order.price = message.number("OrderQty"), message.price("Price")

    def _order_status(self, blotter: Blotter, event: Event, message: Message) -> None:
        order_key = key("order", message.text("SecondaryOrderID"))
        order = blotter.orders.find(order_key, _request(message)) or blotter.orders.add(event)
        self._describe(order, message)
        order.status = self._status(message, "", order.status)
        order.leaves = message.number("DisplayQty") if order.live else 0
        order.note = self._cause(message)
        if order_key and order.status is not Status.REJECTED:
            order.order_id = order_key[1]
            blotter.orders.alias(order, order_key, _own_id(message))
        order.take(event, message)

    def _quote_status(self, blotter: Blotter, event: Event, message: Message) -> None:
        sides = [key("order", message.text(f"SecondaryOrderID{leg}")) for leg in ("", "2")]
        quote = blotter.quotes.find(*sides, _request(message)) or blotter.quotes.add(event)
        statuses = [self._status(message, leg, Status.CANCELLED) for leg in ("", "2")]
        quote.instrument = message.text("SecurityCode")
        quote.note = self._cause(message)
        if Status.REJECTED in statuses:
            quote.status = quote.status if quote.live else Status.REJECTED
        else:
            quote.bid, quote.bid_size = message.price("Price"), message.number("DisplayQty")
            quote.offer, quote.offer_size = message.price("Price2"), message.number("DisplayQty2")
            ranked = (Status.PART_FILLED, Status.NEW, Status.CANCELLED, *statuses)
            quote.status = next(status for status in ranked if status in statuses)
            blotter.quotes.alias(quote, *sides, _quote_slot(message) if quote.live else None)
        quote.take(event, message)

    def _execution(self, blotter: Blotter, event: Event, message: Message, leg: str, side: str) -> None:
        order_id = message.text(f"SecondaryOrderID{leg}")
        row = _find(blotter, key("order", order_id))
        order = row if isinstance(row, OrderRow) else None
        trade_type = self.dictionary.meaning(message, "TradeType")
        if earlier := message.number("ExecRefID"):
            undone = Status.BUSTED if trade_type == "Countertrade" else Status.CORRECTED
            blotter.undo_trade(event, (earlier, side), undone)
        if trade_type != "Countertrade":
            # The legs of a strategy repeat its quantity, so only the strategy's own trade fills the order.
            filled = None if trade_type == "StrategyLeg" else order
            size, price = message.number("LastQty"), message.price("LastPx")
            if trade := blotter.fill(event, (message.number("TrdMatchID"), side), filled, size, price):
                trade.trade_id, trade.order_id, trade.side = message.text("TrdMatchID"), order_id, side
                trade.instrument = message.text("SecurityCode")
        if row is None:
            return
        if row.live and not earlier:
            left = message.number(f"DisplayQty{leg}")
            if isinstance(row, QuoteRow):
                setattr(row, "bid_size" if side == "Buy" else "offer_size", left)
                row.status = Status.PART_FILLED if row.bid_size or row.offer_size else Status.FILLED
            elif order:
                order.status, order.leaves = self._status(message, leg, order.status), left
        row.take(event, message, fields=False)

    def _cause(self, message: Message) -> str:
        cause = self.dictionary.meaning(message, "OrdRejReason")
        return "" if cause == "Trader" else cause

    def _status(self, message: Message, leg: str, otherwise: Status) -> Status:
        return _STATUSES.get(self.dictionary.shown("OrdStatus", message.get(f"OrdStatus{leg}")), otherwise)


def _request(message: Message) -> Hashable | None:
    """A session reject quotes the start of the refused message, whose bytes 3 to 6 are its RequestID."""
    if quoted := message.text("MsgRejectedReference"):
        return key("request", str(int.from_bytes(bytes.fromhex(quoted)[3:7], "little")))
    return key("request", message.text("RequestID"))


def _find(blotter: Blotter, row_key: Hashable) -> Row | None:
    return blotter.orders.find(row_key) or blotter.quotes.find(row_key)
