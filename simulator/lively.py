"""The lively mode's seeded choices: the ways in which a venue may differ and still keep to its guide.

Switched off, every method gives the plainest behaviour. The other traders are in `participants`.
"""

import random
from collections.abc import Iterable
from typing import Any

SLOW_REPLIES = 0.2
"""The share of replies that are late."""
REPLY_DELAY_SECONDS = (0.02, 0.3)
SPLIT_FILLS = 0.7
MOST_FILLS = 3
PENDING_REPLIES = 0.5
FIELDS_LEFT_OUT = 0.5


class Lively:
    def __init__(self, enabled: bool = False, seed: int = 0) -> None:
        self.enabled = enabled
        self.prompt_until = 0.0
        """No reply is late before this time."""
        # A stream for each subject, so that a heartbeat's timing does not change how a fill is split.
        self.delays, self.fills, self.replies, self.traders = (
            random.Random(f"{seed} {subject}") for subject in ("delays", "fills", "replies", "traders")
        )

    def reply_delay(self, now: float) -> float:
        """Real seconds for which the next output waits."""
        if self.enabled and now >= self.prompt_until and self.delays.random() < SLOW_REPLIES:
            return self.delays.uniform(*REPLY_DELAY_SECONDS)
        return 0

    def split(self, lots: int, least: int = 1) -> list[int]:
        """A number of lots as the sizes of its fills, none smaller than `least`."""
        least, sizes = max(least, 1), []
        if self.enabled and self.fills.random() < SPLIT_FILLS:
            for _ in range(self.fills.randint(1, MOST_FILLS - 1)):
                if lots >= 2 * least:
                    sizes.append(self.fills.randint(least, lots - least))
                    lots -= sizes[-1]
        return [*sizes, lots]

    def pending_first(self) -> bool:
        """Whether a request is reported as pending before it is answered."""
        return self.enabled and self.replies.random() < PENDING_REPLIES

    def leave_out(self, fields: dict[str, Any], optional: Iterable[str]) -> dict[str, Any]:
        """A message's fields without some of those that the venue does not promise."""
        if not self.enabled:
            return fields
        dropped = {name for name in optional if self.replies.random() < FIELDS_LEFT_OUT}
        return {name: value for name, value in fields.items() if name not in dropped}
