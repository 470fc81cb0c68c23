"""The simulated LSE's instruments, member firm, and ways of writing ids."""

import string
from decimal import Decimal

from protocols.binary.layout import OtherForm
from protocols.venues.lse import missed
from simulator.model import HOUSE, Instrument, Reason, RefusedError, User

FIRM = "FIRM1"
TRADER_GROUP = "FIRM1TG"
VALUES = {"firm": FIRM, "trader_group": TRADER_GROUP, "other_firm": HOUSE.firm}
PARTITIONS = missed.PARTITIONS
LARGE_IN_SCALE = 5_000
"""The least size of a hidden order or a block trade. LSE sets its own for each instrument."""

MUST_CHANGE_PASSWORD = "must_change_password"
"""In a user's details while its password is the one that LSE issued."""
UNKNOWN_TRADER_GROUP = "unknown trader group"
_REJECT_CODES = {Reason.QUANTITY: 1000, Reason.EXPIRY: 1501, UNKNOWN_TRADER_GROUP: 9100}
_INVALID_VALUE = 9901

base62 = OtherForm(of="", digits=string.digits + string.ascii_uppercase + string.ascii_lowercase, width=12)
base36 = OtherForm(of="", digits="GHIJKLMNOPQRSTUVWXYZ0123456789ABCDEF", width=10)


def instruments() -> list[Instrument]:
    references = {"main": 100, "second": 250, "third": 50, "fourth": 400}
    return [
        Instrument(
            name,
            f"{partition}00001",
            Decimal(price),
            Decimal("0.05"),
            {"partition": partition, "segment": "SET1"},
        )
        for partition, (name, price) in zip(PARTITIONS, references.items(), strict=True)
    ]


def partition_of(instrument: Instrument) -> int:
    return int(instrument.details["partition"])


def meets_password_policy(password: str) -> bool:
    kinds = (str.isalpha, str.isdigit, lambda character: not character.isalnum())
    return 8 <= len(password) <= 14 and all(any(map(kind, password)) for kind in kinds)


def take_new_password(user: User, wanted: str) -> bool:
    """Change a user's password at a logon, if the policy allows the new one."""
    if accepted := meets_password_policy(wanted):
        user.password = wanted
        user.details.pop(MUST_CHANGE_PASSWORD, None)
    return accepted


def reject_code(refusal: RefusedError) -> int:
    """LSE's full list is not public, so most refusals share one code and differ in their text."""
    return _REJECT_CODES.get(refusal.reason, _INVALID_VALUE)
