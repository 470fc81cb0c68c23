"""Orders, quotes and trades as they stand, derived from the messages alone."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum
from itertools import chain
from typing import Any, ClassVar, TypeVar, cast

from protocols.blotter.compressed_rows import NumberIndex, PackedRows
from protocols.blotter.rules import Rules
from protocols.events import NEW_VENUE, Event
from protocols.message import Fields, Message


class Status(StrEnum):
    SENT = "Sent"
    UNANSWERED = "No answer"
    NEW = "New"
    PARKED = "Parked"
    PART_FILLED = "Part filled"
    FILLED = "Filled"
    CANCELLED = "Cancelled"
    EXPIRED = "Expired"
    REJECTED = "Rejected"
    TRADED = "Traded"
    BUSTED = "Busted"
    CORRECTED = "Corrected"
    EMPTY = "No quote"


LIVE = frozenset({Status.NEW, Status.PARKED, Status.PART_FILLED})
_UNFINISHED = LIVE | {Status.SENT, Status.UNANSWERED}
UNANSWERED_UP_TO = "unanswered_up_to"
"""A key of the notice that a gateway has caught up: no answer is due now to what went up to this event."""
_MOST_ANSWERED_IN_A_ROW = 1000
_MOST_UNMERGED = 3


@dataclass(slots=True, weakref_slot=True, eq=False)
class Row:
    gateway: str
    instrument: str = ""
    status: Status = Status.SENT
    note: str = ""
    events: list[int] = field(default_factory=list)
    """The journal numbers of its messages."""
    attempt: int = 0
    kind: str = ""
    """Which of the checklist's cancel templates removes it."""
    place: int = 0
    """Its index in its table."""
    _merged: Fields | None = None
    _unmerged: tuple[Fields, ...] = ()
    """Most rows are done before anyone asks for their `fields`, so merging waits."""
    default_kind: ClassVar[str] = ""

    @property
    def live(self) -> bool:
        return self.status in LIVE

    @property
    def unanswered(self) -> bool:
        """The venue has said nothing of it so far. It still may, even when that is no longer awaited."""
        return self.status in (Status.SENT, Status.UNANSWERED)

    @property
    def fields(self) -> Fields:
        """The latest value of each field, kept while the row is live, for cancelling and amending it."""
        return self._merge()

    @fields.setter
    def fields(self, fields: Fields) -> None:
        self._merged, self._unmerged = fields, ()

    def _merge(self) -> Fields:
        merged = self._merged or {}
        for fields in self._unmerged:
            # Comparing a Decimal with text is slow, so only what is false is compared.
            whole = all(fields.values())
            merged |= (
                fields if whole else {name: value for name, value in fields.items() if value or value != ""}
            )
        self._merged, self._unmerged = merged, ()
        return merged

    def take(self, event: Event, message: Message, *, fields: bool = True) -> None:
        """Link a message to this row. `fields=False` for a request that the venue may yet refuse."""
        if not self.events or self.events[-1] != event.number:
            self.events.append(event.number)
        if self.status not in _UNFINISHED:
            self._merged, self._unmerged = None, ()
        elif fields:
            self._unmerged += (message.fields,)
            if len(self._unmerged) > _MOST_UNMERGED:
                self._merge()


@dataclass(slots=True, eq=False)
class OrderRow(Row):
    client_id: str = ""
    order_id: str = ""
    side: str = ""
    quantity: int = 0
    price: Decimal | None = None
    filled: int = 0
    leaves: int = 0
    latest: int = 0
    """Where its newest report stands in the venue's order, for telling a late one."""
    default_kind: ClassVar[str] = "order"


@dataclass(slots=True, eq=False)
class QuoteRow(Row):
    quote_id: str = ""
    bid: Decimal | None = None
    bid_size: int = 0
    offer: Decimal | None = None
    offer_size: int = 0
    pending: Fields | None = None
    default_kind: ClassVar[str] = "quote"


@dataclass(slots=True, eq=False)
class TradeRow(Row):
    trade_id: str = ""
    order_id: str = ""
    side: str = ""
    quantity: int = 0
    price: Decimal | None = None
    order_place: int | None = None
    default_kind: ClassVar[str] = "trade"


RowT = TypeVar("RowT", bound=Row)
KeptT = TypeVar("KeptT")


class Table(PackedRows[RowT]):
    """Rows in the order they appeared, each found by any of the keys that it has been known by."""

    def __init__(self, row_type: type[RowT]) -> None:
        super().__init__(row_type)
        self._places = NumberIndex()

    def find(self, *keys: Hashable) -> RowT | None:
        """Earlier keys win. A key of None is passed over."""
        for key in keys if self._rows else ():
            if key is not None and (place := self._places.get(key)) is not None:
                row = self._rows[place]
                return self._unpack(place, row) if isinstance(row, bytes) else row
        return None

    def add(self, event: Event, *keys: Hashable) -> RowT:
        row = self._row_type(event.gateway)
        row.attempt, row.kind, row.place = event.attempt, row.default_kind, len(self._rows)
        self.append(row)
        for key in keys:
            if key is not None:
                self._places.put(key, row.place)
        return row

    def alias(self, row: RowT, *keys: Hashable) -> None:
        for key in keys:
            if key is not None:
                self._places.put(key, row.place)

    def still_sent(self, gateway: str, up_to: int) -> list[RowT]:
        """A break loses the last rows before it, so the search ends at a long run of answered ones."""
        found, answered = list[RowT](), 0
        for row in reversed(self):
            if row.events and row.events[0] > up_to:
                continue
            if row.status is Status.SENT and row.gateway == gateway and max(row.events, default=0) <= up_to:
                found.append(row)
                answered = 0
            elif (answered := answered + 1) > _MOST_ANSWERED_IN_A_ROW:
                break
        return found[::-1]


class Blotter:
    def __init__(self, rules: Mapping[str, Rules]) -> None:
        self.rules = rules
        self.orders = Table(OrderRow)
        self.quotes = Table(QuoteRow)
        self.trades = Table(TradeRow)
        self.duplicates = 0
        self.version = 0
        """Rises with each message, so that a view can tell when to draw again."""
        self.memory: dict[Hashable, object] = {}
        """For what a venue's rules must remember besides rows, such as an instrument's state."""
        self.latest = NumberIndex()
        """Like `memory`, for a number that is kept for every order, such as that of its newest report."""
        self._seen = NumberIndex()

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "rules": {}}

    def apply(self, event: Event) -> None:
        """Take the next event, and mark it if it repeats an earlier one."""
        message, rules = event.message, self.rules.get(event.gateway)
        if message is None or rules is None:
            if event.data.get(NEW_VENUE):
                self._start_afresh()
            elif isinstance(up_to := event.data.get(UNANSWERED_UP_TO), int):
                self.version += 1
                for row in self.still_sent(event.gateway, up_to):
                    row.status = Status.UNANSWERED
            return
        self.version += 1
        if event.direction == "in" and (key := rules.duplicate_key(message)) is not None:
            event.duplicate = self._seen.put((rules.stream or event.gateway, key))
        if event.duplicate:
            self.duplicates += 1
        else:
            rules.apply(self, event, message)

    def _start_afresh(self) -> None:
        self.version += 1
        for row in chain(self.orders.live(), self.quotes.live()):
            row.status, row.note = Status.EXPIRED, "The simulator was started again."
        self._seen, self.latest = NumberIndex(), NumberIndex()
        self.memory.clear()

    def remembered(self, key: Hashable, make: Callable[[], KeptT]) -> KeptT:
        """What `memory` holds under a key, made when it is first asked for."""
        if key not in self.memory:
            self.memory[key] = make()
        return cast(KeptT, self.memory[key])

    def live_rows(self) -> list[Row]:
        return [*self.orders.live(), *self.quotes.live()]

    def still_sent(self, gateway: str, up_to: int) -> list[OrderRow | QuoteRow]:
        """What last went out on a gateway at or before the event `up_to`, and still awaits its answer."""
        return [*self.orders.still_sent(gateway, up_to), *self.quotes.still_sent(gateway, up_to)]

    def order_of(self, trade: TradeRow) -> OrderRow | None:
        return None if trade.order_place is None else self.orders[trade.order_place]

    def fill(
        self, event: Event, key: Hashable, order: OrderRow | None, quantity: int, price: Decimal | None
    ) -> TradeRow | None:
        """Count a trade once. None if `key` was counted before, as when two gateways report it."""
        if known := self.trades.find(key):
            known.events.append(event.number)
            return None
        trade = self.trades.add(event, key)
        trade.status, trade.quantity, trade.price = Status.TRADED, quantity, price
        trade.events.append(event.number)
        if order:
            order.filled, trade.order_place = order.filled + quantity, order.place
            trade.instrument, trade.side, trade.order_id = order.instrument, order.side, order.order_id
        if self.memory and isinstance(early := self.memory.pop(("undone", key), None), tuple):
            self.undo_trade(early[0], key, early[1])
        return trade

    def undo_trade(self, event: Event, key: Hashable, status: Status = Status.BUSTED) -> TradeRow | None:
        """Take a busted or corrected trade out of its order's filled quantity, once."""
        trade = self.trades.find(key)
        if trade:
            trade.events.append(event.number)
            if trade.status is Status.TRADED and (order := self.order_of(trade)):
                order.filled -= trade.quantity
            trade.status = status
        else:
            self.memory["undone", key] = event, status  # the fill may be in a gap that is yet to be resent
        return trade
