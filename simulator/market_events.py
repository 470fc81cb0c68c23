"""What a market tells its listeners. A venue adds classes of its own.

Reports point at live objects, so a listener reads what it needs before it returns.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from simulator.model import Instrument, Order, Quote, RefusedError, Trade


class Change(StrEnum):
    """The values are FIX's ExecType meanings."""

    NEW = "New"
    """Accepted, though perhaps parked: see the order's status."""
    REJECTED = "Rejected"
    AMENDED = "Replaced"
    CANCELLED = "Canceled"
    EXPIRED = "Expired"
    TRADE = "Trade"
    BUST = "TradeCancel"
    CORRECTED = "TradeCorrect"
    DONE_FOR_DAY = "DoneForDay"
    RESTATED = "Restated"
    SUSPENDED = "Suspended"
    """Taken off the book to wait."""
    RELEASED = "Released"
    """No longer parked. FIX has no code for it."""


class Cause(StrEnum):
    """Why something happened that its owner did not ask for. A venue may give a sentence instead."""

    STAFF = "Cancelled by market operations"
    DISCONNECT = "Cancelled on disconnect"
    UNFILLED = "The quantity could not be filled at once"
    TIME = "The order's time ran out"
    AUCTION_OVER = "The auction is over"
    REFILL = "Iceberg refilled"
    REQUOTED = "Replaced by a new quote"


class Restatement(StrEnum):
    """Why the venue changed an order unasked."""

    RENEWED = "Carried over to the new day"
    REPRICED = "Repriced by market operations"
    REDUCED = "Quantity reduced by market operations"
    CHANGED = "Changed by market operations"


@dataclass(slots=True)
class OrderReport:
    """Published for every order, the house's and the sides of quotes included."""

    change: Change
    order: Order
    number: int
    """Unique to this report, and the same on every gateway: the execution id."""
    time: float
    trade: Trade | None = None
    """With TRADE, BUST and CORRECTED."""
    previous_client_id: str = ""
    """Set when a cancel or amend request gave the order a new client id."""
    cause: str = ""
    refusal: RefusedError | None = None
    """With REJECTED."""


@dataclass(slots=True)
class QuoteReport:
    """NEW, before either side trades; CANCELLED; or EXPIRED."""

    change: Change
    quote: Quote
    cause: str = ""


@dataclass(slots=True)
class TradeReport:
    """A trade was made, corrected or, if `trade.busted`, undone. It follows both sides' order reports."""

    trade: Trade
    corrected: bool = False


@dataclass(slots=True)
class RestoredReport:
    """These orders are back from before a restart. Their owners know them, and are told nothing."""

    orders: Sequence[Order]


@dataclass(slots=True)
class PhaseReport:
    """The instrument's phase changed, or it was halted or resumed."""

    instrument: Instrument


@dataclass(slots=True)
class BookReport:
    """A request has had all its effects, and the instrument's book may have changed."""

    instrument: Instrument
