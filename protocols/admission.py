"""What a session decided about a message, and so whether it counts.

Only a message that counts moves the order state or satisfies a step. The decision is stored with the event
and never changes. A held message comes to count through the later event that closes its gap, which names it
in `released`; `protocols.admitter` puts the two in order.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

_AND_IRREGULAR = "; and "


class AdmissionStatus(StrEnum):
    ADMITTED = "admitted"
    """In sequence, and of this session."""
    IRREGULAR = "irregular"
    """Against the standard or the dictionary, but clear enough to count."""
    HELD = "held"
    """Ahead of a gap. It counts once the gap closes."""
    DUPLICATE = "duplicate"
    """Seen before. It counts only for a step that asks for a replay."""
    REFUSED = "refused"
    """Garbled, not of this session, or rejected by it. It never counts."""


@dataclass(frozen=True, slots=True)
class Admission:
    status: AdmissionStatus = AdmissionStatus.ADMITTED
    reason: str = ""
    """A phrase for the tester, such as "SenderCompID (49) is OTHER, not FGW"."""
    released: tuple[int, ...] = ()
    """The journal numbers of the held messages that count from just after this event, in that order."""
    counts: bool = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(
            self, "counts", self.status in (AdmissionStatus.ADMITTED, AdmissionStatus.IRREGULAR)
        )

    def on_release(self) -> "Admission":
        """What a held message becomes when its gap closes."""
        _, _, flaw = self.reason.partition(_AND_IRREGULAR)
        return irregular(flaw) if flaw else ADMITTED

    def to_json(self) -> dict[str, Any]:
        details = {"reason": self.reason, "released": list(self.released)}
        return {"status": self.status.value, **{key: value for key, value in details.items() if value}}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Admission":
        return cls(AdmissionStatus(data["status"]), data.get("reason", ""), tuple(data.get("released", ())))


ADMITTED = Admission()
"""Nearly every event has this very object, so `is` finds the few that need storing."""
DUPLICATE = Admission(AdmissionStatus.DUPLICATE)


def refused(reason: str) -> Admission:
    return Admission(AdmissionStatus.REFUSED, reason)


def irregular(reason: str) -> Admission:
    return Admission(AdmissionStatus.IRREGULAR, reason)


def held(gap: str, flaw: str = "") -> Admission:
    return Admission(AdmissionStatus.HELD, f"{gap}{_AND_IRREGULAR}{flaw}" if flaw else gap)
