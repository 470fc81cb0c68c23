"""What a member registers to protect itself: quote parameters, the kill button and filters."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, NamedTuple

from simulator.model import Instrument, Order, RefusedError, Side, User
from simulator.venues.meff.members import trader_code

SUPERVISOR_LIMITS = {"PriceBand": 1_000, "MaxOrderSize": 10_000}
"""The market's own filters, in ticks and in contracts. A member's must be tighter."""
MAX_DELTA_SECONDS = 60
MAX_POSITION = 999_999_999_999_999


class Kind(StrEnum):
    QUOTES = "QuoteParameters"
    KILL = "KillButton"
    PRICE = "PriceFilter"
    VOLUME = "VolumeFilter"
    POSITION = "PositionLimit"
    ROLLING = "RollingLimit"


_NEEDED_TERMS = {
    Kind.PRICE: ["PriceBand"],
    Kind.VOLUME: ["MaxOrderSize"],
    Kind.POSITION: ["MaxLong", "MaxShort"],
    Kind.ROLLING: ["MaxLong", "MaxShort"],
}


class Scope(NamedTuple):
    """What a protection applies to. An empty part applies to all."""

    kind: Kind
    member: str
    trader: str = ""
    underlying: str = ""
    product: str = ""
    symbol: str = ""
    account: str = ""
    requester: str = ""

    def covers(self, user: User, instrument: Instrument) -> bool:
        facts = (
            trader_code(user),
            instrument.details["underlying"],
            instrument.details["product"],
            instrument.id,
        )
        parts = (self.trader, self.underlying, self.product, self.symbol)
        return self.member == user.firm and all(p in ("", fact) for p, fact in zip(parts, facts, strict=True))


@dataclass(eq=False)
class Protection:
    scope: Scope
    terms: dict[str, int] = field(default_factory=dict)
    details: dict[str, Any] = field(default_factory=dict)
    """What quotes under these parameters take as their own details."""
    tripped: bool = False
    _fills: deque[tuple[float, int]] = field(default_factory=deque)

    def check(self) -> None:
        for name in _NEEDED_TERMS.get(self.scope.kind, ()):
            if name not in self.terms:
                raise RefusedError("BadData", f"A {self.scope.kind} needs {name}")
        for name, value in self.terms.items():
            if name in SUPERVISOR_LIMITS and value >= SUPERVISOR_LIMITS[name]:
                raise RefusedError(
                    "Limits", f"{name} must be below the supervisor's {SUPERVISOR_LIMITS[name]}"
                )
            highest = MAX_DELTA_SECONDS if name == "DeltaSeconds" else MAX_POSITION
            if not 0 <= value <= highest:
                raise RefusedError("BadData", f"{name} runs from 0 to {highest}")
        if self.terms.get("DeltaSeconds") and not self.terms.get("DeltaVolume"):
            raise RefusedError("BadData", "Delta protection needs a volume")
        if self.scope.kind is Kind.POSITION and not self.scope.account:
            raise RefusedError("BadData", "A position limit needs an account")

    def count_fill(self, quantity: int, now: float) -> None:
        """Delta protection trips once quotes have traded its volume within its window."""
        if window := self.terms.get("DeltaSeconds"):
            self._fills.append((now, quantity))
            while now - self._fills[0][0] >= window:
                self._fills.popleft()
            self.tripped |= sum(size for _, size in self._fills) >= self.terms["DeltaVolume"]

    def position_limit(self, side: Side) -> int:
        return self.terms["MaxLong" if side is Side.BUY else "MaxShort"]


class Protections(dict[Scope, Protection]):
    def covering(self, kind: Kind, user: User, instrument: Instrument) -> Iterator[Protection]:
        """The latest first."""
        found = (one for one in reversed(self.values()) if one.scope.kind is kind)
        return (one for one in found if one.scope.covers(user, instrument))

    def check(self, order: Order) -> None:
        user, instrument = order.owner, order.instrument
        if any(self.covering(Kind.KILL, user, instrument)):
            raise RefusedError("KillButton", f"The kill button is pressed for {user.name}")
        if order.quantity > (most := self._tightest(Kind.VOLUME, "MaxOrderSize", order)):
            raise RefusedError("VolumeFilter", f"The volume filter allows at most {most} contracts")
        ticks = self._tightest(Kind.PRICE, "PriceBand", order)
        if order.price is not None and abs(order.price - instrument.reference) > ticks * instrument.tick:
            raise RefusedError(
                "PriceFilter", f"The price filter allows {ticks} ticks from {instrument.reference}"
            )
        if order.quote and any(one.tripped for one in self.covering(Kind.QUOTES, user, instrument)):
            raise RefusedError("DeltaVolume", "Delta protection has tripped. Send its parameters again")

    def _tightest(self, kind: Kind, term: str, order: Order) -> int:
        own = (one.terms[term] for one in self.covering(kind, order.owner, order.instrument))
        return min(own, default=SUPERVISOR_LIMITS[term])
