"""Blotter rules for protocols that speak of orders as FIX does: requests, and execution reports."""

from collections.abc import Hashable
from functools import lru_cache
from typing import ClassVar

from protocols.blotter.model import Blotter, OrderRow, Status, TradeRow
from protocols.blotter.rules import NO_ID, Rules
from protocols.events import Event
from protocols.message import Message

STATUSES = {
    "New": Status.NEW,
    "Replaced": Status.NEW,
    "PartiallyFilled": Status.PART_FILLED,
    "Filled": Status.FILLED,
    "Canceled": Status.CANCELLED,
    "Rejected": Status.REJECTED,
    "Suspended": Status.PARKED,
    "Expired": Status.EXPIRED,
}
FILLS = ("Trade", "PartialFill", "Fill")


def key(kind: str, value: str) -> tuple[str, str] | None:
    return None if value in NO_ID else (kind, value)


@lru_cache(maxsize=16)
def _second(sent: str) -> int:
    digits = sent[2:8] + sent[9:].replace(":", "")
    return int(digits) if digits.isdecimal() else 0


class FixRules(Rules):
    """Fields and codes are read by name, so a binary dialect that uses the same names can share these."""

    instrument_field: ClassVar[str] = "Symbol"
    trade_id_field: ClassVar[str] = "TradeMatchID"

    def duplicate_key(self, message: Message) -> Hashable | None:
        fields = message.fields
        if message.type == "8" and fields.get("ExecID", "0") != "0":
            return f"{fields['ExecID']}\x01{fields.get('ExecType')}\x01{fields.get('OrderID')}"
        if self.dictionary.role(message) or "SendingTime" not in fields:
            return None
        return (
            message.type,
            str(fields.get("MsgSeqNum")),
            str(fields.get("OrigSendingTime", fields["SendingTime"])),
        )

    def apply(self, blotter: Blotter, event: Event, message: Message) -> None:
        if event.direction == "out":
            if message.fields.get("PossDupFlag") != "Y":
                self.sent(blotter, event, message)
        else:
            self.received(blotter, event, message)

    def sent(self, blotter: Blotter, event: Event, message: Message) -> None:
        if message.name == "NewOrderSingle":
            self.new_order(blotter, event, message)
        elif message.name in ("OrderCancelRequest", "OrderCancelReplaceRequest"):
            order_id, original = (
                key("order", message.text("OrderID")),
                key("client", message.text("OrigClOrdID")),
            )
            if order := blotter.orders.find(order_id, original):
                blotter.orders.alias(order, key("client", message.text("ClOrdID")))
                if message.name == "OrderCancelReplaceRequest":
                    self.amendment_sent(blotter, message)
                order.take(event, message, fields=False)

    def amendment_sent(self, blotter: Blotter, request: Message) -> None:
        """Several may be on their way at once, and not every protocol's answer repeats their terms."""
        blotter.memory["amendment", request.text("ClOrdID")] = request

    def take_amendment(self, blotter: Blotter, answer: Message, order: OrderRow | None) -> None:
        """The amendment that `answer` names has taken effect on `order` or, given none, was refused."""
        request = blotter.memory.pop(("amendment", answer.text("ClOrdID")), None)
        if order and isinstance(request, Message):
            self.describe(order, request)
            order.fields.update(request.fields)

    def place(self, message: Message) -> tuple[bool, int]:
        """Whether a message may have come out of turn, and what puts it back in the venue's order."""
        fields = message.fields
        sent = str(fields.get("OrigSendingTime") or fields.get("SendingTime"))
        # The time tells apart equal numbers, after a reset.
        number = (_second(sent[:17]) << 24) + message.number("MsgSeqNum") % (1 << 24)
        return fields.get("PossDupFlag") == "Y", number

    def overtaken(self, blotter: Blotter, subject: Hashable, message: Message) -> bool:
        """Whether a message recovered after a gap is older than what the blotter has of its subject."""
        late, place = self.place(message)
        if late and place < (blotter.latest.get(subject) or 0):
            return True
        blotter.latest[subject] = place
        return False

    def new_order(self, blotter: Blotter, event: Event, message: Message) -> OrderRow:
        sequence_key = key("sequence", message.text("MsgSeqNum"))
        order = blotter.orders.add(event, key("client", message.text("ClOrdID")), sequence_key)
        self.describe(order, message)
        order.take(event, message)
        return order

    def received(self, blotter: Blotter, event: Event, message: Message) -> None:
        if message.name == "ExecutionReport":
            self.execution(blotter, event, message)
        elif message.name in ("OrderCancelReject", "Reject", "BusinessMessageReject"):
            keys = key("client", message.text("ClOrdID")), key("sequence", message.text("RefSeqNum"))
            order = blotter.orders.find(*keys)
            if order and (order.unanswered or keys[0]):
                order.note = self.refusal(message) or ""
                self.take_amendment(blotter, message, None)
                if order.unanswered and message.name != "OrderCancelReject":
                    order.status = Status.REJECTED
                order.take(event, message, fields=False)

    def execution(self, blotter: Blotter, event: Event, message: Message) -> None:
        if (order := self._reported_order(blotter, event, message)) is None:
            return
        exec_type = self.meaning(message, "ExecType")
        status = STATUSES.get(self.meaning(message, "OrdStatus"), order.status)
        late, place = self.place(message)
        overtaken = late and place < order.latest
        if not overtaken:
            order.latest = place
            if blotter.memory and exec_type not in ("Rejected", "PendingReplace"):
                self.take_amendment(blotter, message, order)
            self.describe(order, message)
            order.status, order.leaves = status, message.number("LeavesQty")
            order.note = str(message.fields.get("Text", ""))
        self.trade(blotter, event, message, order)
        order.take(event, message, fields=not overtaken)

    def _reported_order(self, blotter: Blotter, event: Event, message: Message) -> OrderRow | None:
        """Its row is added if need be. None where the report names no order."""
        orders, order_id = blotter.orders, message.text("OrderID")
        order_key = key("order", order_id)
        order = orders.find(order_key)
        if order and order.order_id == order_id:
            return order
        client_key = key("client", message.text("ClOrdID"))
        if not (order_key or client_key):
            return None
        order = order or orders.find(key("client", str(message.fields.get("OrigClOrdID", ""))), client_key)
        if order is None or (order_key and order.order_id not in (*NO_ID, order_id)):
            order = orders.add(event, client_key)
        if order.order_id in NO_ID:
            order.order_id = order_id
            orders.alias(order, order_key)
        return order

    def describe(self, order: OrderRow, message: Message) -> None:
        order.client_id = message.text("ClOrdID") or order.client_id
        order.instrument = order.instrument or message.text(self.instrument_field)
        order.side = order.side or self.meaning(message, "Side")
        if "OrderQty" in message.fields:
            order.quantity = message.number("OrderQty")
        if (price := message.price("Price")) and price > 0:
            order.price = price

    def trade(
        self, blotter: Blotter, event: Event, message: Message, order: OrderRow | None
    ) -> TradeRow | None:
        """Count the fill, bust or correction in a report, if there is one. Returns a new trade."""
        exec_type = self.meaning(message, "ExecType")
        if exec_type == "TradeCancel":
            blotter.undo_trade(event, message.text("ExecRefID"))
        if exec_type not in FILLS and exec_type != "TradeCorrect":
            return None
        if corrected := message.fields.get("ExecRefID"):
            blotter.undo_trade(event, str(corrected), Status.CORRECTED)
        quantity, price = message.number("LastQty"), message.price("LastPx")
        exec_id = message.text("ExecID")
        if trade := blotter.fill(event, exec_id, order, quantity, price):
            trade.trade_id = message.text(self.trade_id_field) or exec_id
            trade.order_id = trade.order_id or message.text("OrderID")
            trade.side = trade.side or self.meaning(message, "Side")
            trade.instrument = trade.instrument or message.text(self.instrument_field)
        return trade
