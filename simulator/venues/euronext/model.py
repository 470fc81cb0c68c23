"""What the warrants market keeps for each instrument, and what it publishes besides orders and trades."""

import asyncio
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from simulator.model import Instrument, Side, User


class Product(StrEnum):
    VANILLA = "plain vanilla"
    LEVERAGE = "leverage"
    INVESTMENT = "investment"


class State(StrEnum):
    OPEN = "open"
    CALL = "call"
    NO_PROVIDER = "no provider"
    HALTED = "halted by hand"
    CLOSED = "closed"


class QuoteRequestReason(StrEnum):
    """Why a quote is wanted. The values are the meanings of ActionCode."""

    CANCELLED = "CancelledByProvider"
    STAFF = "CancelledByMarketControl"
    MATCHED = "FullyMatched"
    OPENING_SOON = "NoQuote15Minutes"
    OPENING_NOW = "NoQuote2Seconds"


@dataclass(eq=False)
class Warrant:
    instrument: Instrument
    provider: User
    product: Product
    index: int
    """Its number in the public feed."""
    group: str
    state: State = State.NO_PROVIDER
    period: Side | None = None
    """The only side that the provider has to quote."""
    was_present: bool = False
    request_reason: QuoteRequestReason = QuoteRequestReason.STAFF
    """What last took a side of the quote away."""
    request: asyncio.TimerHandle | None = None
    """Runs while a request for execution waits for its answer."""


@dataclass(frozen=True)
class QuoteSide:
    """One side of an entry in a bulk quote. With neither price nor size it cancels."""

    price: Decimal | None = None
    size: int | None = None


@dataclass
class QuoteRequested:
    warrant: Warrant
    why: QuoteRequestReason


@dataclass
class ExecutionRequested:
    warrant: Warrant


@dataclass
class PeriodChanged:
    warrant: Warrant


@dataclass
class StateChanged:
    warrant: Warrant
    before: State
