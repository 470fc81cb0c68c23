"""The things that an exchange keeps, in no protocol's terms.

The enumerations' values are the meanings in FIX dictionaries, so a gateway can pass them to its codec.
Fields that take them are plain text, so a venue can add values of its own.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum
from typing import Any, TypeAlias

from protocols.errors import BadInputError
from protocols.message import to_decimal

Quantity: TypeAlias = int | Decimal
"""Whole, unless the instrument's lot is a fraction."""


class Side(StrEnum):
    BUY = "Buy"
    SELL = "Sell"

    @property
    def opposite(self) -> "Side":
        return Side.SELL if self is Side.BUY else Side.BUY

    @property
    def sign(self) -> int:
        """A price times this is greater the more aggressive it is."""
        return 1 if self is Side.BUY else -1


class OrderType(StrEnum):
    MARKET = "Market"
    LIMIT = "Limit"
    STOP = "Stop"
    STOP_LIMIT = "StopLimit"
    PEGGED = "Pegged"


class TimeInForce(StrEnum):
    DAY = "Day"
    GTC = "GTC"
    GTD = "GTD"
    IOC = "IOC"
    FOK = "FOK"
    AT_THE_OPENING = "AtTheOpening"
    AT_THE_CLOSE = "AtTheClose"


class Status(StrEnum):
    NEW = "New"
    PART_FILLED = "PartiallyFilled"
    FILLED = "Filled"
    SUSPENDED = "Suspended"
    CANCELLED = "Canceled"
    EXPIRED = "Expired"
    REJECTED = "Rejected"
    DONE_FOR_DAY = "DoneForDay"


class Matching(StrEnum):
    """How a phase treats orders."""

    CONTINUOUS = "continuous"
    CALL = "call"
    """Orders gather without trading, and the book uncrosses when the call ends."""
    CLOSED = "closed"


class Reason(StrEnum):
    UNKNOWN_INSTRUMENT = "unknown instrument"
    UNKNOWN_ORDER = "unknown order"
    UNKNOWN_TRADE = "unknown trade"
    TOO_LATE = "too late"
    QUANTITY = "quantity"
    PRICE = "price"
    TICK = "tick"
    EXPIRY = "expiry"
    PHASE = "phase"
    HALTED = "halted"
    CROSSED_QUOTE = "crossed quote"
    OTHER = "other"
    DUPLICATE = "duplicate id"
    UNSUPPORTED = "unsupported"


class RefusedError(BadInputError):
    """The market says no, and has changed nothing. A gateway maps `reason` to its venue's code."""

    def __init__(self, reason: str, text: str) -> None:
        super().__init__(text)
        self.reason, self.text = reason, text


@dataclass(eq=False)
class User:
    """One logon. `name` is what it logs on as, such as a CompID."""

    name: str
    password: str = ""
    firm: str = ""
    suspended: bool = False
    cancel_on_disconnect: bool = False
    details: dict[str, Any] = field(default_factory=dict)


HOUSE = User("HOUSE", firm="HOUSE")
"""The rest of the market. It owns the resting liquidity and the orders that staff enter."""


@dataclass(eq=False)
class Instrument:
    name: str
    """Its key in the profile, such as main. Empty keeps it out of the profile."""
    id: str
    """As in messages."""
    reference: Decimal
    tick: Decimal
    details: dict[str, Any] = field(default_factory=dict)
    """The venue's own facts. Flat ones are written to the profile."""
    lot: Quantity = 1
    house_ticks: int = 20
    """How far each side of the reference the house stands."""
    house_size: int = 100_000
    """0 keeps the house out of this book."""
    phase: str = "continuous"
    halted: bool = False
    last_price: Decimal | None = None

    def adopt(self, table: Mapping[str, Any]) -> None:
        """Take the id, prices and other facts from its table in a profile."""
        self.id = str(table.get("id", self.id))
        for key in table.keys() & {"reference", "tick", "lot"}:
            number = to_decimal(str(table[key]))
            if number is None or number <= 0:
                raise BadInputError(f"instruments.{self.name}.{key} must be a number above 0.")
            setattr(self, key, int(number) if key == "lot" and number == int(number) else number)
        for key in table.keys() - {"id", "reference", "tick", "lot"}:
            numeric = isinstance(self.details.get(key), int) and str(table[key]).isdecimal()
            self.details[key] = int(table[key]) if numeric else table[key]


@dataclass(eq=False, slots=True)
class Order:
    """A gateway fills in the terms, down to `details`. The market keeps the rest."""

    owner: User
    instrument: Instrument
    side: Side
    quantity: Quantity
    price: Decimal | None = None
    client_id: str = ""
    type: str = OrderType.LIMIT
    time_in_force: str = TimeInForce.DAY
    display: Quantity | None = None
    """None shows everything, 0 nothing, and anything else is an iceberg's peak."""
    min_quantity: Quantity = 0
    stop_price: Decimal | None = None
    expires_at: float | None = None
    details: dict[str, Any] = field(default_factory=dict)
    """Whatever else the venue's rules need or its reports repeat."""

    number: int = 0
    id: str = ""
    """The number as messages give it."""
    public_number: int = 0
    """Its name in market data. An iceberg gets a new one at each refill."""
    earlier_client_ids: list[str] = field(default_factory=list)
    queued: int = 0
    """Orders at one price rank by this. It changes when the order loses its place."""
    quote: "Quote | None" = None
    """Set when the order is one side of a quote."""
    filled: Quantity = 0
    turnover: Decimal = Decimal(0)
    """The sum of its fills' quantities times their prices."""
    shown: Quantity = 0
    """The quantity now visible on the book."""
    book_price: Decimal | None = None
    """The price at which it works: a peg's is not its limit, and a market order has none."""
    parked: bool = False
    pending: str = ""
    """FIX's pending OrdStatus, while a request about it waits for its answer."""
    triggered: bool = False
    ended: Status | None = None
    """Set once it is cancelled, expired or rejected."""

    @property
    def leaves(self) -> Quantity:
        return 0 if self.ended else self.quantity - self.filled

    @property
    def live(self) -> bool:
        return self.leaves > 0

    @property
    def peak(self) -> Quantity:
        """How much it shows when it joins the book. A peg shows nothing, or it would follow itself."""
        if self.type == OrderType.PEGGED:
            return 0
        return self.leaves if self.display is None else min(self.display, self.leaves)

    @property
    def status(self) -> Status:
        if not self.live:
            return self.ended or (Status.FILLED if self.filled else Status.CANCELLED)
        if self.parked:
            return Status.SUSPENDED
        return Status.PART_FILLED if self.filled else Status.NEW


def both_sides(
    owner: User, instrument: Instrument, size: Quantity, bid: Decimal, offer: Decimal
) -> list[Order]:
    return [Order(owner, instrument, Side.BUY, size, bid), Order(owner, instrument, Side.SELL, size, offer)]


@dataclass(eq=False)
class Quote:
    """One or two orders entered together. It replaces its owner's last in the same instrument and slot."""

    owner: User
    instrument: Instrument
    client_id: str
    sides: list[Order]
    slot: str = ""
    """Tells apart quotes that stand together, such as levels or kinds."""
    on_book: bool = True
    """False for a quote that is only published, and so never matched."""
    details: dict[str, Any] = field(default_factory=dict)
    withdrawn: bool = False

    def side(self, side: Side) -> Order | None:
        return next((order for order in self.sides if order.side is side), None)


@dataclass(eq=False, slots=True)
class Trade:
    number: int
    id: str
    instrument: Instrument
    price: Decimal
    quantity: Quantity
    buy: Order
    sell: Order
    time: float
    aggressor: Side | None = None
    """None in an auction or a negotiated trade."""
    kind: str = "continuous"
    """continuous, auction, or a word of the venue's."""
    hidden: bool = False
    """The resting quantity was not on show."""
    busted: bool = False
    executions: dict[Side, int] = field(default_factory=dict)
    """The number of each side's fill report, to which a bust refers."""
    details: dict[str, Any] = field(default_factory=dict)

    def order(self, side: Side) -> Order:
        return self.buy if side is Side.BUY else self.sell
