"""The values that are new each time they are asked for: ids, numbers and the time."""

import random
import re
import string
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from checklists.judge.namespace import Namespace
from protocols.events import Clock

DRAWS_AN_ID = re.compile(r"\bnew_(id|number)\(")
"""Finds an expression whose value is new each time."""
_CLEAR_LETTERS = "".join(set(string.ascii_uppercase) - set("IO"))  # these two read as digits


class FreshValues:
    """Ids are short enough to read aloud. None is given out twice, except while `drafting`."""

    def __init__(self, clock: Clock) -> None:
        chance, self._clock = random.SystemRandom(), clock
        self._prefix = "".join(chance.choices(_CLEAR_LETTERS, k=4))
        self._base = chance.randrange(1, 900) * 1_000_000 + chance.randrange(500_000)
        self._serial = self._highest = 0

    def evaluate(self, written: Any, namespace: Namespace, **names: Any) -> Any:
        namespace.now = max(namespace.now, self._clock())
        namespace.functions.update(
            new_id=lambda: f"{self._prefix}{self._draw():04}", new_number=lambda: self._base + self._draw()
        )
        return namespace.value(written, **names)

    def _draw(self) -> int:
        self._serial += 1
        self._highest = max(self._highest, self._serial)
        return self._serial

    @contextmanager
    def drafting(self) -> Iterator[None]:
        """The ids drawn inside come again afterwards, so a preview shows those that will go. Do not await."""
        before = self._serial
        try:
            yield
        finally:
            self._serial = before

    def pass_over_drafts(self) -> None:
        """For when the bytes of a preview are sent as they are."""
        self._serial = self._highest
