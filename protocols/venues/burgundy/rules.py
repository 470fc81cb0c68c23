"""How EMAPI's messages reach the blotter, and what they add to a load."""

from collections.abc import Callable, Hashable
from datetime import UTC, datetime
from itertools import zip_longest

from protocols.blotter.load_meter import LoadRules, Reading
from protocols.blotter.model import Blotter, OrderRow, Status
from protocols.blotter.rules import Request, Requests
from protocols.errors import CertdeskError
from protocols.events import Event
from protocols.message import Message
from protocols.venues.burgundy.view import Level, MarketView, Topic, level

_STATUSES = {
    "Active": Status.NEW,
    "Parked": Status.PARKED,
    "Filled": Status.FILLED,
    "Cancelled": Status.CANCELLED,
    "Expired": Status.EXPIRED,
}
_ENDINGS = {"Traded": Status.FILLED, "Expired": Status.EXPIRED}
_ID_KINDS = {
    "orderId": "order",
    "tradeReportId": "report",
    "privateOrderId": "client",
    "privateReportId": "client",
}
_ENTRIES = ("OrderInsertReq", "TradeReportReq")
_CHANGES = ("OrderUpdateReq", "OrderCancelReq", "TradeCancelReq")
_ANSWERS = frozenset({name.replace("Req", "Rsp") for name in _ENTRIES + _CHANGES} | {"ResponseMessage"})
_NO_PRICE = Level("", None, 0)


def _reference(message: Message) -> str:
    return str(message.fields.get("clientTxRef"))


def _keys(message: Message) -> list[Hashable]:
    """The venue's id comes first."""
    return [(kind, str(message.fields[name])) for name, kind in _ID_KINDS.items() if name in message.fields]


class EmapiRules(LoadRules):
    """A trade report is a row among the orders until it is matched. A quote has a row for each level."""

    def duplicate_key(self, message: Message) -> Hashable | None:
        fields = message.fields
        if "sequenceNumber" not in fields:
            return None
        # The time tells apart equal numbers from different days.
        return f"{fields.get('subscriptionGroup')} {fields['sequenceNumber']} {fields.get('timeOfEvent')}"

    def apply(self, blotter: Blotter, event: Event, message: Message) -> None:
        name = message.name
        if name in _ENTRIES or name in _CHANGES:
            self._asked(blotter, event, message)
        elif name in _ANSWERS:
            self._answered(blotter, event, message)
        else:
            MarketView.of(blotter).take(message, self.dictionary)
            if name == "OrderEventPrivate":
                self._order_changed(blotter, event, message)
            elif name == "TradeEventPrivate":
                self._traded(blotter, event, message)
            elif name == "QuoteEventPrivate":
                self._quote_changed(blotter, event, message)

    def catch_up(self, blotter: Blotter) -> Requests:
        """A subscription ends with its connection. Only the private flow changes the blotters."""
        if not (blotter.orders or blotter.quotes):
            return
        view, flow = MarketView.of(blotter), {"flow": "PrivateEvents"}
        after = {"afterSequenceNumber": view.resume_after(Topic(flow["flow"], ""))}

        def ending(name: str) -> Callable[[Message], bool]:
            return lambda answer: (
                answer.name == name
                or (answer.number("clientTxRef") == view.last_asked and bool(self.refusal(answer)))
            )

        live = {**flow, "requestType": "Live"}
        answers = yield Request("TaxSnapshotSubscribeReq", live, ending("TaxSnapshotSubscribeRsp"))
        if not self.refusal(answers[-1]):
            answers = yield Request("TaxReplayReq", flow | after, ending("TaxReplayEndEvent"))
            if self.refusal(answers[-1]):  # the numbers are another day's
                answers = yield Request("TaxReplayReq", flow, ending("TaxReplayEndEvent"))
        if reason := self.refusal(answers[-1]):
            raise CertdeskError(reason)

    def _asked(self, blotter: Blotter, event: Event, message: Message) -> None:
        if message.name in _ENTRIES:
            order = blotter.orders.add(event, *_keys(message))
            self._describe(order, message)
            if message.name == "TradeReportReq":
                order.kind, order.note = "trade_report", f"Trade report with {message.text('counterparty')}"
        elif known := blotter.orders.find(*_keys(message)):
            order = known
        else:
            return
        blotter.memory["request", _reference(message)] = order
        order.take(event, message, fields=message.name in _ENTRIES)

    def _answered(self, blotter: Blotter, event: Event, message: Message) -> None:
        order = blotter.memory.pop(("request", _reference(message)), None)
        if not isinstance(order, OrderRow):
            return
        if reason := self.refusal(message):
            order.note = reason
            order.status = Status.REJECTED if order.unanswered else order.status
        elif message.name in ("OrderCancelRsp", "TradeCancelRsp"):
            order.status, order.leaves = Status.CANCELLED, 0
        elif order.unanswered:
            order.status, order.leaves = Status.NEW, order.quantity
            self._identify(blotter, order, message)
        order.take(event, message, fields=not reason)

    def _order_changed(self, blotter: Blotter, event: Event, message: Message) -> None:
        order = blotter.orders.find(("order", message.text("orderId")))
        if order is None:
            sent = blotter.orders.find(*_keys(message))
            order = sent if sent and sent.unanswered else blotter.orders.add(event)
            self._identify(blotter, order, message)
        if not _overtaken(blotter, order.order_id, message):
            self._describe(order, message)
            order.leaves = message.number("leavesQuantity")
            order.status = _STATUSES.get(self.dictionary.meaning(message, "orderStatus"), order.status)
            if order.status is Status.NEW and order.leaves < order.quantity:
                order.status = Status.PART_FILLED
        order.take(event, message)

    def _traded(self, blotter: Blotter, event: Event, message: Message) -> None:
        order, side = blotter.orders.find(*_keys(message)), self.dictionary.meaning(message, "side")
        key = (message.text("tradeId"), side)
        if trade := blotter.fill(event, key, order, message.number("quantity"), message.price("price")):
            trade.trade_id, trade.side, trade.instrument = key[0], side, message.text("orderBook")
            trade.note = self.dictionary.meaning(message, "tradeType")
        if order:
            if order.kind == "trade_report":
                order.status, order.leaves = Status.FILLED, 0
            order.take(event, message, fields=False)

    def _quote_changed(self, blotter: Blotter, event: Event, message: Message) -> None:
        book = message.text("orderBook")
        if _overtaken(blotter, ("quote", book), message):
            return
        levels = [level(entry, self.dictionary) for entry in message.group("levels")]
        sides = ([one for one in levels if one.side == side] for side in ("Buy", "Sell"))
        depth = 0
        for depth, (bid, offer) in enumerate(zip_longest(*sides, fillvalue=_NO_PRICE), 1):
            quote = blotter.quotes.find((book, depth))
            if quote is None or not quote.live:
                quote = blotter.quotes.add(event, (book, depth))
            quote.instrument, quote.status, quote.note = book, Status.NEW, f"Level {depth}"
            quote.quote_id = message.text("privateQuoteId")
            quote.bid, quote.bid_size = bid.price, bid.quantity
            quote.offer, quote.offer_size = offer.price, offer.quantity
            quote.take(event, message)
        while gone := blotter.quotes.find((book, depth := depth + 1)):
            if gone.live:
                gone.status = _ENDINGS.get(self.dictionary.meaning(message, "change"), Status.CANCELLED)
                gone.take(event, message)

    def _identify(self, blotter: Blotter, order: OrderRow, message: Message) -> None:
        order.order_id = message.text("orderId") or message.text("tradeReportId")
        blotter.orders.alias(order, *_keys(message)[:1])

    def _describe(self, order: OrderRow, message: Message) -> None:
        order.client_id = str(
            message.fields.get("privateOrderId") or message.fields.get("privateReportId", "")
        )
        order.instrument = message.text("orderBook")
        order.side, order.price, order.quantity = level(message, self.dictionary)

    def reading(self, message: Message) -> Reading:
        name, fields = message.name, message.fields
        if name == "OrderInsertReq":
            return Reading("request", _reference(message))
        if name in ("OrderInsertRsp", "ResponseMessage"):
            return Reading("answer", _reference(message))
        series, number = fields.get("subscriptionGroup"), fields.get("sequenceNumber")
        if fields.get("msgType") != "B" or not isinstance(series, int) or not isinstance(number, int):
            return Reading()
        if name in ("TradeEvent", "TradeEventPrivate"):
            return Reading("trade", message.text("tradeId"), series, number)
        if name == "OrderEvent" and self.dictionary.meaning(message, "change") == "Inserted":
            return Reading("order", None, series, number, _seconds(message.text("timeOfEvent")))
        return Reading("", None, series, number)


def _overtaken(blotter: Blotter, subject: Hashable, message: Message) -> bool:
    """Whether a replay brings older news of an order or quote than the blotter already has."""
    number, latest = message.number("sequenceNumber"), blotter.latest.get(subject) or 0
    if message.fields.get("msgType") == "H" and number < latest:
        return True
    blotter.latest[subject] = number or latest
    return False


def _seconds(stamp: str) -> float | None:
    try:
        moment = datetime.fromisoformat(stamp)
    except ValueError:
        return None
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
