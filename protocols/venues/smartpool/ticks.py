"""Tick tables, written as `from:tick` bands with spaces between, such as `0:0.0001 1:0.0005`."""

from decimal import Decimal

from protocols.errors import BadInputError
from protocols.message import to_decimal


def tick_at(table: str, price: Decimal) -> Decimal:
    """The tick of the highest band that starts at or below the price."""
    bands = []
    for band in table.replace(",", " ").split():
        start, tick = map(to_decimal, band.partition(":")[::2])
        if start is None or tick is None or tick <= 0:
            raise BadInputError(f"Write the tick table's band {band!r} as from:tick, such as 1:0.0005.")
        bands.append((start, tick))
    reached = [band for band in bands if band[0] <= price]
    if not reached:
        raise BadInputError(f"The tick table has no band for a price of {price:f}.")
    return max(reached)[1]
