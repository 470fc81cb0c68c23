"""What UTP-Direct messages do to the blotter. They carry no order status, so it is worked out here."""

from collections.abc import Hashable

from protocols.blotter.model import Blotter, OrderRow, Status, TradeRow
from protocols.events import Event
from protocols.fix.rules import FixRules, key
from protocols.message import Message
from protocols.venues.smartpool.recovery import LOST, recovery_of, start_recovery

_ROUTING = ("DeliverToCompID", "Symbol")
_ORDER_KEY = (*_ROUTING, "ClOrdID", "OrderID")
_DUPLICATE_KEYS = {
    "OrderFill": (*_ROUTING, "UTPEXID", "Side"),
    "BustCorrect": (*_ROUTING, "UTPEXID"),
    "GenericResponse": (*_ROUTING, "OrigMsgType", "OrigMsgSeqNum"),
    # By the guide's general key these would repeat themselves: one request gets two K, one order many x.
    "BulkCancelAck": (*_ORDER_KEY, "TotalAffectedOrders"),
    "ExtendedResponse": (*_ORDER_KEY, "ReportType", "UTPEXID", "TransactTime"),
    "TradingSessionStatus": ("ClassID", "ClassStatus", "MktPhaseChgTime", "MsgSeqNum"),
}


def trade_key(message: Message, trade_id: str, side: str) -> Hashable:
    return (message.text("DeliverToCompID"), message.text("Symbol"), trade_id, side)


class DirectRules(FixRules):
    """Rows go by the same keys as in FIX, so that either protocol finds an order that the other entered."""

    def ids(self, message: Message) -> set[tuple[str, str]]:
        found = super().ids(message)
        if message.name in ("PriceInput", "GenericResponse"):  # these have no ClOrdID
            found.add(("sequence", message.text("OrigMsgSeqNum") or message.text("MsgSeqNum")))
        return found

    def order_size(self, message: Message) -> int:
        """A price input has no quantity but moves a market, so it is guarded like an order."""
        return 1 if message.name == "PriceInput" else super().order_size(message)

    def duplicate_key(self, message: Message) -> Hashable | None:
        """A repeat after a failover has a new MsgSeqNum, so only its content gives it away."""
        if "MsgSeqNum" not in message.fields:
            return None
        names = _DUPLICATE_KEYS.get(message.name, _ORDER_KEY)
        return (message.name, *(message.text(name) for name in names))

    def sent(self, blotter: Blotter, event: Event, message: Message) -> None:
        client_id, recovery = key("client", message.text("ClOrdID")), recovery_of(blotter, event.gateway)
        recovery.last_sent = message.number("MsgSeqNum") or recovery.last_sent
        if message.name == "NewOrder":
            if order := blotter.orders.find(client_id):
                recovery.resent.add(order)
                if order.note == LOST or order.unanswered:
                    order.status, order.note = Status.SENT, ""
                order.take(event, message, fields=order.status is Status.SENT)
            recovery.sent[order or self.new_order(blotter, event, message)] = recovery.last_sent
        elif order := _order_of(blotter, message):
            blotter.orders.alias(order, client_id)
            if message.name == "CancelReplace":
                self.amendment_sent(blotter, message)
            order.take(event, message, fields=False)

    def received(self, blotter: Blotter, event: Event, message: Message) -> None:
        order = _order_of(blotter, message)
        if message.name == "Logon":
            start_recovery(blotter, event.gateway, message.number("LastMsgSeqNum"))
        elif message.name == "BustCorrect":
            self._change_trade(blotter, event, message)
        elif message.name == "ExtendedResponse":
            self._extended(blotter, event, message, order)
        elif message.name == "OrderFill":
            self._fill(blotter, event, message, order)
        elif message.name == "OrderAck":
            order = order or blotter.orders.add(event, key("client", message.text("ClOrdID")))
            if order.order_id not in ("", message.text("OrderID")):
                recovery_of(blotter, event.gateway).accepted_twice.append(order)
            self._open(blotter, order, message, order.quantity - order.filled)
            order.take(event, message)
        elif order:
            recovery = recovery_of(blotter, event.gateway)
            recovery.refused += message.name == "Reject" and order in recovery.resent
            self._outcome(blotter, event, message, order)

    def _open(self, blotter: Blotter, order: OrderRow, message: Message, leaves: int) -> None:
        self.describe(order, message)
        order.order_id, order.leaves, order.note = message.text("OrderID"), leaves, ""
        order.status = Status.PART_FILLED if order.filled else Status.NEW
        blotter.orders.alias(order, key("order", order.order_id))

    def _outcome(self, blotter: Blotter, event: Event, message: Message, order: OrderRow) -> None:
        if message.name == "OrderReplaced":
            before = order.quantity
            self.take_amendment(blotter, message, order)
            self.describe(order, message)
            order.leaves, order.note = order.leaves + order.quantity - before, ""
        elif message.name == "OrderKilled":
            order.status, order.leaves = Status.CANCELLED, 0
        elif message.name == "Reject":
            order.note = message.text("Text")
            self.take_amendment(blotter, message, None)
            if order.unanswered and not message.number("OrigClOrdID"):
                order.status = Status.REJECTED
            elif order.live and self._is_ioc(order):  # the guide also ends an IOC this way
                order.status, order.leaves = Status.CANCELLED, 0
        order.take(event, message, fields=message.name == "OrderReplaced")

    def _is_ioc(self, order: OrderRow) -> bool:
        return self.dictionary.shown("TimeInForce", str(order.fields.get("TimeInForce"))) == "IOC"

    def _fill(self, blotter: Blotter, event: Event, message: Message, order: OrderRow | None) -> None:
        trade = self._trade(blotter, event, message, order)
        if order:
            if trade and order.live and order.quantity:
                order.leaves = max(order.leaves - trade.quantity, 0)
                order.status = Status.PART_FILLED if order.leaves else Status.FILLED
            elif trade and order.live:  # a replay of another run's order, whose size no reply gives
                order.status, order.note = Status.TRADED, "Entered before this run"
            order.take(event, message, fields=False)

    def _trade(
        self, blotter: Blotter, event: Event, message: Message, order: OrderRow | None
    ) -> TradeRow | None:
        trade_id, quantity = message.text("UTPEXID"), message.number("LastQty")
        known_as = trade_key(message, trade_id, message.text("Side"))
        trade = blotter.fill(event, known_as, order, quantity, message.price("LastPx"))
        if trade:
            trade.trade_id, trade.instrument = trade_id, message.text("Symbol")
            trade.side = self.dictionary.meaning(message, "Side")
        return trade

    def _change_trade(self, blotter: Blotter, event: Event, message: Message) -> None:
        """The message names no side, and a member that traded with itself holds both."""
        corrected = self.dictionary.meaning(message, "TradeChangeType") == "Correction"
        for side in self.dictionary.field("Side").codes:
            known_as = trade_key(message, message.text("UTPEXID"), side)
            old = blotter.undo_trade(event, known_as, Status.CORRECTED if corrected else Status.BUSTED)
            if old and corrected:
                quantity, price = message.number("LastQty"), message.price("LastPx")
                if new := blotter.fill(event, event.number, blotter.order_of(old), quantity, price):
                    new.trade_id, new.instrument, new.side = old.trade_id, old.instrument, old.side
                    blotter.trades.alias(new, known_as)

    def _extended(self, blotter: Blotter, event: Event, message: Message, order: OrderRow | None) -> None:
        """The resent book is the truth. A drop copy can overtake its original, so it changes nothing."""
        if self.dictionary.meaning(message, "ReportType") == "OpenOrder":
            order = order or blotter.orders.add(event, key("client", message.text("ClOrdID")))
            self._open(blotter, order, message, message.number("LeavesQty"))
            order.take(event, message)
        elif order:
            order.take(event, message, fields=False)


def _order_of(blotter: Blotter, message: Message) -> OrderRow | None:
    names = (("order", "OrderID"), ("client", "OrigClOrdID"), ("client", "ClOrdID"))
    return blotter.orders.find(*(key(kind, message.text(name)) for kind, name in names))
