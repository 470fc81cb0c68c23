"""The simulator's contracts, on a made-up share, and those that members create during the day."""

import zlib
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from simulator.model import Instrument, RefusedError, Side

UNDERLYING = "ZZ"
TICK = Decimal("0.01")


class Leg(NamedTuple):
    instrument: Instrument
    side: Side
    ratio: int
    price: Decimal | None = None
    """Fixed for a leg that covers the strategy's delta."""


def _contract(name: str, symbol: str, reference: str | Decimal, product: str, **details: Any) -> Instrument:
    details = {"underlying": UNDERLYING, "product": product, **details}
    return Instrument(name, symbol, Decimal(reference), TICK, details, house_size=5_000 if name else 0)


def standard_contracts() -> list[Instrument]:
    return [
        _contract("main", "FZZ", "25.00", "Future", code=1001),
        _contract("call", "CZZ2400", "1.80", "Option", code=1002, strike=Decimal(24), right="Call"),
        _contract("higher_call", "CZZ2600", "0.70", "Option", code=1003, strike=Decimal(26), right="Call"),
        _contract("rolling", "RZZ", "25.00", "Rolling", code=1004),
    ]


def strategy(legs: Sequence[Leg]) -> Instrument:
    """The same legs always give the same code."""
    if len({leg.instrument for leg in legs}) < max(len(legs), 2):
        raise RefusedError("BadData", "A strategy needs two or more legs, each in a different contract")
    for leg in legs:
        product = leg.instrument.details["product"]
        if leg.ratio < 1 or product not in ("Option", "Future"):
            raise RefusedError("BadData", "Each leg needs an option or a future, and a ratio of 1 or more")
        if (product == "Future") != (leg.price is not None):
            raise RefusedError("BadData", "A covering future needs a price, and an option takes none")
    terms = sorted(f"{leg.instrument.id} {leg.side} {leg.ratio} {leg.price}" for leg in legs)
    value = sum(leg.instrument.reference * leg.ratio * leg.side.sign for leg in legs if leg.price is None)
    symbol = f"E{UNDERLYING}{zlib.crc32(str(terms).encode()):08X}"
    return _contract("", symbol, max(Decimal(value).copy_abs(), TICK), "Strategy", legs=list(legs))


def flexible(product: str, expiry: str, strike: Decimal | None, right: str, price: Decimal) -> Instrument:
    """A future or an option whose expiry and strike the parties choose."""
    if product not in ("Future", "Option") or not expiry or (product == "Option" and not (strike and right)):
        raise RefusedError(
            "BadData", "A flexible contract needs an expiry, and an option a strike and a right"
        )
    terms = {"strike": strike, "right": right} if product == "Option" and strike else {}
    symbol = (
        f"{(right if terms else product)[0]}{UNDERLYING}{expiry}X{int((strike or 0) * 100) if terms else ''}"
    )
    return _contract("", symbol, price, product, expiry=expiry, flexible=True, **terms)
