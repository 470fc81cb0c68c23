"""Orders, quotes, trades and public books as they stand, derived from the admitted messages alone."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum
from itertools import chain
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, TypeAlias, TypeVar, cast

from protocols.admission import AdmissionStatus
from protocols.blotter.book import Book
from protocols.blotter.continuity import Continuity
from protocols.blotter.saving import Store
from protocols.blotter.store import NESTED, Index, StoredRows
from protocols.codec import Codec
from protocols.events import ConnectionEvent, Event, NoticeEvent
from protocols.findings import Finding
from protocols.message import Fields, Message
from protocols.role_view import Quantity, exact, to_quantity

if TYPE_CHECKING:
    from protocols.blotter.rules import Rules


class Status(StrEnum):
    SENT = "Sent"
    UNANSWERED = "No answer"
    PENDING_NEW = "Pending"
    NEW = "New"
    SUSPENDED = "Parked"
    PART_FILLED = "Part filled"
    FILLED = "Filled"
    DONE_FOR_DAY = "Done for day"
    CANCELLED = "Cancelled"
    EXPIRED = "Expired"
    REJECTED = "Rejected"
    TRADED = "Traded"
    BUSTED = "Busted"
    CORRECTED = "Corrected"
    EMPTY = "No quote"


LIVE = frozenset({Status.NEW, Status.SUSPENDED, Status.PART_FILLED})
AWAITING = frozenset({Status.SENT, Status.UNANSWERED, Status.PENDING_NEW})
_UNFINISHED = LIVE | AWAITING
UNANSWERED_UP_TO = "unanswered_up_to"
"""A key of the notice that a gateway has caught up: no answer is due now to what went up to this event."""
SPILL_EVERY = 5000
"""Messages, after which a blotter with no store of the caller's moves old rows to a temporary one."""
_MOST_UNMERGED = 8
_MOST_REQUESTS = 1000

Undecoded: TypeAlias = tuple[str, bytes, str]
"""A message's gateway, bytes and name."""


class Sent(NamedTuple):
    """What a request from the firm asked for."""

    event: int
    role: str
    terms: dict[str, Any]
    """By role."""
    flags: Fields
    """By name: the other fields that a reply must repeat unchanged, if it repeats them."""
    dictionary: str
    """Its title. Codes with no role mean nothing in another."""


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
    ours: bool = False
    """The firm entered it in this run. Otherwise it is known only from the venue's reports."""
    _merged: Fields | None = field(default=None, metadata=NESTED)
    _unmerged: tuple[Fields | Undecoded, ...] = field(default=(), metadata=NESTED)
    """Most rows are done before anyone asks for their `fields`, so the first few wait to be merged.

    They wait as bytes, which take a tenth of the memory. In a flood, that keeps the work in the CPU's cache.
    """
    codecs: Mapping[str, Codec] | None = field(default=None, init=False, repr=False)
    """By gateway, from its table."""
    default_kind: ClassVar[str] = ""

    @property
    def live(self) -> bool:
        return self.status in LIVE

    @property
    def unanswered(self) -> bool:
        """The venue has neither accepted nor refused it. It still may, even when that is not awaited."""
        return self.status in AWAITING

    @property
    def fields(self) -> Fields:
        """The latest value of each field, kept while the row is live, for cancelling and amending it."""
        return self._merge()

    @fields.setter
    def fields(self, fields: Fields) -> None:
        self._merged, self._unmerged = fields, ()

    def _merge(self) -> Fields:
        merged = self._merged or {}
        for fields in map(self._decoded, self._unmerged):
            # Comparing a Decimal with text is slow, so only what is false is compared.
            whole = all(fields.values())
            merged |= (
                fields if whole else {name: value for name, value in fields.items() if value or value != ""}
            )
        self._merged, self._unmerged = merged, ()
        return merged

    def _decoded(self, kept: Fields | Undecoded) -> Fields:
        if isinstance(kept, dict):
            return kept
        assert self.codecs
        gateway, raw, name = kept
        return self.codecs[gateway].decode(raw, name).fields

    def take(self, event: Event, message: Message, *, fields: bool = True) -> None:
        """Link a message to this row. `fields=False` for a request that the venue may yet refuse."""
        if not self.events or self.events[-1] != event.number:
            self.events.append(event.number)
        if self.status not in _UNFINISHED:
            self._merged, self._unmerged = None, ()
        elif fields and self._merged is None and len(self._unmerged) < _MOST_UNMERGED:
            as_bytes = self.codecs and message.shape
            self._unmerged += ((event.gateway, message.raw, message.name) if as_bytes else message.fields,)
        elif fields:
            self._unmerged += (message.fields,)
            self._merge()


@dataclass(slots=True)
class History:
    """What the checks need to know of an order that the firm entered."""

    sent: Sent
    """The order's terms, with each accepted amendment and each change that the venue may make."""
    reconciled: int
    """The last event at which the venue's totals agreed with the fills that have come."""
    requests: dict[str, Sent] = field(default_factory=dict)
    """Amendments and cancels that await their answer, by id."""
    duplicate_of: tuple[int, Hashable] | None = None
    """The place of an earlier order with the same client id, and that id's key."""
    acknowledged: bool = False
    amended: bool = False
    busted: bool = False
    """A fill has been busted or corrected."""
    varied: set[str] = field(default_factory=set)
    """The terms and flags that have had more than one value."""
    unseen: Quantity = 0
    """Filled by the venue's word, in reports that never came."""
    value: Decimal | None = Decimal(0)
    """Quantity times price over its fills, while all of them are known."""
    reports: dict[str, tuple[int, dict[str, Any]]] = field(default_factory=dict)
    """The latest reports by ExecID, each with its event, for comparing with their drop copies."""


@dataclass(slots=True, eq=False)
class OrderRow(Row):
    client_id: str = ""
    order_id: str = ""
    side: str = ""
    order_type: str = ""
    quantity: Quantity = 0
    display_quantity: Quantity | None = None
    price: Decimal | None = None
    filled: Quantity = 0
    leaves: Quantity = 0
    lapsed: Quantity = 0
    """Neither filled nor open: what a bust or a restatement took and did not give back."""
    latest: int = 0
    """Where its newest report stands in the venue's order, for telling a late one."""
    history: History | None = field(default=None, metadata=NESTED)
    default_kind: ClassVar[str] = "order"

    @property
    def is_buy(self) -> bool:
        return self.side.startswith("Buy")


@dataclass(slots=True, eq=False)
class QuoteRow(Row):
    quote_id: str = ""
    bid: Decimal | None = None
    bid_size: Quantity = 0
    offer: Decimal | None = None
    offer_size: Quantity = 0
    pending: dict[str, Sent] = field(default_factory=dict, metadata=NESTED)
    """New terms that await their answer, by id."""
    accepted: Sent | None = field(default=None, metadata=NESTED)
    side_ids: dict[str, str] = field(default_factory=dict, metadata=NESTED)
    """The venue's order id for the bid and for the offer."""
    default_kind: ClassVar[str] = "quote"


@dataclass(slots=True, eq=False)
class TradeRow(Row):
    trade_id: str = ""
    matched_by_id: bool = False
    """Whether `trade_id` is the venue's id for the trade, and not just that of its report."""
    order_id: str = ""
    side: str = ""
    quantity: Quantity = 0
    price: Decimal | None = None
    order_place: int | None = None
    default_kind: ClassVar[str] = "trade"


RowT = TypeVar("RowT", bound=Row)
KeptT = TypeVar("KeptT")


_READERS: dict[str, Callable[[Any], Any]] = {
    "status": Status,
    **dict.fromkeys(("price", "bid", "offer"), Decimal),
    **dict.fromkeys(("quantity", "display_quantity", "filled", "leaves", "lapsed"), to_quantity),
    **dict.fromkeys(("bid_size", "offer_size"), to_quantity),
}


class Table(StoredRows[RowT]):
    """Rows in the order they appeared, each found by any of the keys that it has been known by."""

    def __init__(self, row_type: type[RowT], codecs: Mapping[str, Codec] | None = None) -> None:
        super().__init__(row_type, _READERS, _UNFINISHED)
        self.places, self._codecs = Index(), codecs

    def _read(self, start: int, end: int) -> list[RowT]:
        rows = super()._read(start, end)
        for row in rows:
            row.codecs = self._codecs
        return rows

    def find(self, *keys: Hashable) -> RowT | None:
        """Earlier keys win. A key of None is passed over."""
        for key in keys:
            if key is not None and (place := self.places.get(key)) is not None:
                return self[place]
        return None

    def add(self, event: Event, key: Hashable = None, *others: Hashable) -> RowT:
        row = self._row_type(event.gateway)
        row.attempt, row.kind, row.ours = event.attempt, row.default_kind, event.direction == "out"
        row.codecs = self._codecs
        self.append(row)
        if key is not None:
            self.places.put(key, row.place)
        if others:
            self.alias(row, *others)
        return row

    def alias(self, row: RowT, *keys: Hashable) -> None:
        for key in keys:
            if key is not None:
                self.places.put(key, row.place)

    def live(self) -> Iterator[RowT]:
        return self.having(LIVE)

    def still_sent(self, gateway: str, up_to: int) -> list[RowT]:
        sent = self.having([Status.SENT])
        return [row for row in sent if row.gateway == gateway and max(row.events, default=0) <= up_to]


class Blotter:
    """Each gateway's rules say what its messages do to the tables, and put them to the reply checks."""

    def __init__(
        self,
        rules: Mapping[str, "Rules"],
        store: Store | None = None,
        codecs: Mapping[str, Codec] | None = None,
    ) -> None:
        """Whoever gives a `store` saves it too. With `codecs`, open rows take less memory."""
        self.rules = rules
        self.orders = Table(OrderRow, codecs)
        self.quotes = Table(QuoteRow, codecs)
        self.trades = Table(TradeRow, codecs)
        self.books: dict[str, Book] = {}
        """The public market by instrument, where a feed or a market data subscription tells of it."""
        self.order_entry = False
        """Whether an order entry session has been seen. Until then, drop copies are all there is to go by."""
        self.duplicates = 0
        self.version = 0
        """Rises with each message, so that a view can tell when to draw again."""
        self.findings: list[Finding] = []
        """Against the event that is being applied."""
        self.requests: dict[Hashable, Sent] = {}
        """The latest requests that are about no one row, such as mass cancels, by id."""
        self.amendments: dict[tuple[int, str], Message] = {}
        """Those that await their answer, by the order's place and the amendment's id."""
        self.continuity = defaultdict[str, Continuity](Continuity)
        """By gateway."""
        self.memory: dict[Hashable, object] = {}
        """For what a venue's rules must remember besides rows. It refers to a row only by its place."""
        self.latest = Index()
        """Like `memory`, for a number that is kept for every order, such as that of its newest report."""
        self._own_store = None
        if store is None:
            store = self._own_store = Store()
        store.attach(orders=self.orders, quotes=self.quotes, trades=self.trades, latest=self.latest)
        store.attach(order_ids=self.orders.places, quote_ids=self.quotes.places, trade_ids=self.trades.places)

    def kept(self) -> dict[str, Any]:
        """Its state apart from what the store's tables hold."""
        counts = ("order_entry", "duplicates", "version")
        names = (*counts, "books", "requests", "amendments", "continuity", "memory")
        return {name: getattr(self, name) for name in names}

    def restore(self, kept: Mapping[str, Any]) -> None:
        vars(self).update(kept)

    def apply(self, event: Event) -> Sequence[Finding]:
        """Take the next event, in counting order, and return the findings against it."""
        message, rules = event.message, self.rules.get(event.gateway)
        if message is None or rules is None:
            self._notice(event)
            return ()
        self.version += 1
        if self._own_store and not self.version % SPILL_EVERY:
            self._own_store.save()
        findings = self.findings = []
        if event.admission.counts:
            rules.apply(self, event, message)
        elif event.admission.status is AdmissionStatus.DUPLICATE:
            self.duplicates += 1
            if event.direction == "in":
                rules.check_repeat(self, event, message)
        return findings

    def _notice(self, event: Event) -> None:
        if isinstance(event, ConnectionEvent):
            self.continuity[event.gateway].connection_changed(event.number)
        elif not isinstance(event, NoticeEvent):
            return
        elif event.new_venue:
            self._start_afresh()
        elif up_to := event.unanswered_up_to:
            self.version += 1
            for row in self.still_sent(event.gateway, up_to):
                row.status = Status.UNANSWERED

    def _start_afresh(self) -> None:
        self.version += 1
        for row in chain(self.orders.live(), self.quotes.live()):
            row.status, row.note = Status.EXPIRED, "The simulator was started again."
        for kept in (self.latest, self.memory, self.books, self.requests, self.amendments):
            kept.clear()

    def remembered(self, key: Hashable, make: Callable[[], KeptT]) -> KeptT:
        """What `memory` holds under a key, made when it is first asked for."""
        if key not in self.memory:
            self.memory[key] = make()
        return cast(KeptT, self.memory[key])

    def remember_request(self, key: Hashable, request: Sent) -> None:
        self.requests[key] = request
        if len(self.requests) > _MOST_REQUESTS:
            del self.requests[next(iter(self.requests))]

    def unbroken_since(self, gateway: str, number: int) -> bool:
        """Whether every message that the venue has sent on a gateway since an event has come."""
        return self.continuity[gateway].last_break <= number

    def book(self, instrument: str) -> Book:
        if instrument not in self.books:
            self.books[instrument] = Book()
        return self.books[instrument]

    def live_rows(self) -> list[Row]:
        return [*self.orders.live(), *self.quotes.live()]

    def still_sent(self, gateway: str, up_to: int) -> list[OrderRow | QuoteRow]:
        """What last went out on a gateway at or before the event `up_to`, and still awaits its answer."""
        return [*self.orders.still_sent(gateway, up_to), *self.quotes.still_sent(gateway, up_to)]

    def order_of(self, trade: TradeRow) -> OrderRow | None:
        return None if trade.order_place is None else self.orders[trade.order_place]

    def fill(
        self, event: Event, key: Hashable, order: OrderRow | None, quantity: Quantity, price: Decimal | None
    ) -> TradeRow | None:
        """Count a trade once. None if `key` was counted before, as when two gateways report it."""
        known = self.trades.find(key)
        if known and (order is None or known.order_place in (None, order.place)):
            known.events.append(event.number)
            return None
        trade = self.trades.add(event, key)
        trade.status, trade.quantity, trade.price = Status.TRADED, quantity, price
        trade.events.append(event.number)
        if order:
            trade.order_place, trade.ours = order.place, order.ours
            trade.instrument, trade.side, trade.order_id = order.instrument, order.side, order.order_id
            _add_fill(order, quantity, price)
        if self.memory and isinstance(early := self.memory.pop(("undone", key), None), tuple):
            self._undo(trade, *early)
        return trade

    def undo_trade(self, event: Event, key: Hashable, status: Status = Status.BUSTED) -> TradeRow | None:
        """Take a busted or corrected trade out of its order's filled quantity, once."""
        if trade := self.trades.find(key):
            self._undo(trade, event.number, status)
        else:
            self.memory["undone", key] = event.number, status  # the fill may be in a gap yet to be resent
        return trade

    def _undo(self, trade: TradeRow, number: int, status: Status) -> None:
        trade.events.append(number)
        if trade.status is Status.TRADED and (order := self.order_of(trade)):
            _add_fill(order, -trade.quantity, trade.price)
        trade.status = status


def _add_fill(order: OrderRow, quantity: Quantity, price: Decimal | None) -> None:
    order.filled = exact(order.filled + quantity)
    if (history := order.history) and history.value is not None:
        history.value = None if price is None else history.value + quantity * price
