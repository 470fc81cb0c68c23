"""MEFF's binary trading server: its logon, resuming by sequence number, and its blotter rules."""

from collections.abc import Hashable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pydantic import Field

from protocols.binary.codec import BinaryCodec
from protocols.blotter import Blotter, OrderRow, QuoteRow, Row, Status
from protocols.dialect import Protocol
from protocols.errors import BadInputError, LineError
from protocols.events import Event
from protocols.fix.rules import STATUSES, key
from protocols.meff.session import RECONNECT, MeffSession, MeffSettings
from protocols.message import Message
from protocols.rules import Rules
from protocols.session import Notice
from protocols.settings import GatewaySettings

if TYPE_CHECKING:
    from protocols.dialect import Dialect

MAX_SEQUENCE_NUMBER = 2**32 - 1
MISSED_HEARTBEATS = 3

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


class MeffBinarySettings(MeffSettings):
    username: str = Field(min_length=1, max_length=7, description="The member code, then the trader code.")
    version: str = Field("B1.6", max_length=6, description="The Logon's ProtocolVersion.")
    subscriptions: int = Field(
        96, ge=0, le=255, description="The Logon's bit mask; 96 asks for session and contract status."
    )
    max_per_second: int = Field(0, ge=0, description="The limit that MEFF set for this user; 0 is none.")

    @property
    def user(self) -> str:
        return self.username


class MeffBinarySession(MeffSession):
    settings: MeffBinarySettings
    network_field = "NetworkStatusValue"

    def __init__(self, dialect: "Dialect", settings: GatewaySettings, pace: float = 1.0) -> None:
        super().__init__(dialect, settings, pace)
        self.throttle.limit = self.settings.max_per_second
        self._next_in = 1

    def logon_fields(self) -> dict[str, Any]:
        return {
            "Username": self.settings.username,
            "Password": self.password,
            "SoftwareName": self.settings.taic,
            "ExpectedSequenceNumber": self._next_in,
            "Subscriptions": self.settings.subscriptions,
            "ProtocolVersion": self.settings.version,
        }

    def accepted(self, reply: Message, now: float) -> None:
        super().accepted(reply, now)
        self.heartbeat_seconds = reply.number("HeartBtInt")
        self.patience_seconds = MISSED_HEARTBEATS * self.heartbeat_seconds

    def receive(self, message: Message, now: float) -> None:
        dictionary = self.dialect.dictionary
        if dictionary.meaning(message, "LogoutReason") == "BadSequenceNumber":
            text = f"MEFF has no message {self._next_in} to resume from. The next logon starts from 1."
            self.outputs.append(Notice(text))
            self._next_in = 1
        elif dictionary.role(message) is None and message.type:
            # A type with no layout counts too, and has its number where all the others do.
            number = message.number("SequenceNumber", int.from_bytes(message.raw[3:7], "little"))
            self._next_in = min(max(self._next_in, number + 1), MAX_SEQUENCE_NUMBER)
        super().receive(message, now)

    def sequence(self) -> tuple[int, int]:
        return 0, self._next_in

    def set_sequence(self, next_out: int | None, next_in: int | None) -> None:
        if next_out:
            raise LineError("only the venue's messages are numbered in this protocol")
        if next_in is not None:
            if not 0 < next_in <= MAX_SEQUENCE_NUMBER:
                raise BadInputError(f"A sequence number runs from 1 to {MAX_SEQUENCE_NUMBER:,}.")
            self._next_in = next_in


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
            row.note, row.status = reason, Status.REJECTED if row.status is Status.SENT else row.status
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


PROTOCOL = Protocol(
    dictionary=Path(__file__).with_name("binary.yaml"),
    codec=BinaryCodec,
    session=MeffBinarySession,
    settings=MeffBinarySettings,
    rules=MeffBinaryRules,
    reconnect=RECONNECT,
)
