"""The ClOrdID policy: a sign for the kind of access, then a bureau's prefix, an instance and a serial."""

from collections.abc import Mapping
from typing import Any

from pydantic import Field

from protocols.dictionary.model import MessageSpec
from protocols.errors import BadInputError
from protocols.settings import NumberedSettings

MOST_DIGITS = 18  # every number of this length fits in 8 signed bytes
LEAST_SERIAL_DIGITS = 9


class AccessSettings(NumberedSettings):
    """What the binary and the FIX connections have in common."""

    member: str = Field("", max_length=11, description="The member code that requests carry by default.")
    bureau_prefix: str = Field(
        "", pattern=r"^([0-9]{3})?$", description="A service bureau's three digits. Empty for regular access."
    )
    instance: str = Field(
        "01", pattern=r"^[0-9]{0,6}$", description="The digits that keep this connection's ClOrdIDs apart."
    )


def compose(serial: int, bureau_prefix: str, instance: str) -> int:
    """The id has a fixed number of digits, which is what gives the leading zero of instance 01 a meaning."""
    lead = bureau_prefix + instance
    room = MOST_DIGITS - len(lead)
    if room < LEAST_SERIAL_DIGITS or (lead and not (lead.isascii() and lead.isdecimal())):
        limit = MOST_DIGITS - LEAST_SERIAL_DIGITS
        raise BadInputError(f"A ClOrdID's prefix and instance are up to {limit} digits, so not {lead!r}.")
    number = int(f"{lead}{serial % 10**room:0{room}}")
    return -number if bureau_prefix else number


def starts_with(client_id: int, lead: str) -> bool:
    """Whether these digits lead the id, read as it is written or padded to the fixed length."""
    digits = str(abs(client_id))
    return digits.startswith(lead) or digits.zfill(MOST_DIGITS).startswith(lead)


def breach(client_id: int, bureau_prefix: str) -> str | None:
    """How an id breaks the mandatory part of the policy, if it does."""
    if not bureau_prefix:
        return None if client_id > 0 else "ClOrdID must be positive"
    if client_id >= 0:
        return "A bureau's ClOrdID must be negative"
    return None if starts_with(client_id, bureau_prefix) else f"ClOrdID must start with {bureau_prefix}"


class Stamp:
    """Gives a connection's requests its member and a ClOrdID by the policy, where they name none."""

    def __init__(self, settings: AccessSettings) -> None:
        self._settings, self._serial = settings, 0

    def advance(self, now: float) -> None:
        """Serials follow the clock's milliseconds, so that no run repeats those of an earlier one."""
        self._serial = max(self._serial + 1, int(now * 1000))

    def applied(self, spec: MessageSpec, fields: Mapping[str, Any]) -> dict[str, Any]:
        settings, own = self._settings, dict[str, Any]()
        if spec.role is None and spec.sender != "venue":
            own["OnBehalfOfCompID"] = settings.member
        if any(member.name == "ClOrdID" for member in spec.fields):
            own["ClOrdID"] = compose(self._serial, settings.bureau_prefix, settings.instance)
        return {**fields, **{name: value for name, value in own.items() if fields.get(name) in (None, "")}}
