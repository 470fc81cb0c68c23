"""When a venue's session day begins, and with it the sequence numbers."""

import re
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

NEVER = "never"


class DailyReset:
    """Written as a time and a zone, such as "00:00 Europe/London". With no zone it is UTC."""

    def __init__(self, text: str) -> None:
        found = re.fullmatch(r"([01]?\d|2[0-3]):([0-5]\d)(?::[0-5]\d)?(?:\s+(\S+))?", text.strip())
        if found is None:
            raise ValueError(f'write a time and a zone, such as "17:00 America/New_York", or "{NEVER}"')
        try:
            self._zone = ZoneInfo(found[3] or "UTC")
        except (ZoneInfoNotFoundError, ValueError, OSError):
            raise ValueError(f"{found[3]} is not a time zone; they are named like Europe/London") from None
        self._after_midnight = timedelta(hours=int(found[1]), minutes=int(found[2]))
        self.text = f"{int(found[1]):02}:{found[2]} {self._zone.key}"

    @classmethod
    def of(cls, text: str) -> "DailyReset | None":
        return cls(text) if text and text.lower() != NEVER else None

    def day(self, now: float) -> str:
        """The date on which the session day that holds this moment began."""
        return (datetime.fromtimestamp(now, self._zone) - self._after_midnight).date().isoformat()
