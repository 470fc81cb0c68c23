"""The prices between which an instrument trades while its provider quotes one side only."""

from decimal import Decimal

# The script's bands share their edges. Each is taken to include its lower one.
_THRESHOLDS = (
    ("100.00", "5.00"),
    ("50.00", "3.00"),
    ("10.00", "1.50"),
    ("5.00", "0.30"),
    ("2.00", "0.14"),
    ("1.25", "0.10"),
    ("0.75", "0.08"),
    ("0.20", "0.06"),
    ("0.10", "0.04"),
)


def virtual_offer(bid: Decimal) -> Decimal:
    """The upper limit of a bid-only period. The lower limit of an offer-only one is simply one tick."""
    return bid + Decimal(next((width for floor, width in _THRESHOLDS if bid >= Decimal(floor)), "0.02"))
