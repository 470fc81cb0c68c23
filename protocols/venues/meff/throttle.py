"""MEFF's limit on messages a second. The firm keeps to it and the simulator enforces it."""

from collections import deque
from collections.abc import Iterator
from typing import Generic, TypeVar

ItemT = TypeVar("ItemT")


class Throttle(Generic[ItemT]):
    """Lets `limit` items pass in any second, and keeps the rest in order. A limit of 0 is none."""

    def __init__(self, limit: int = 0) -> None:
        self.limit = limit
        self.waiting: deque[ItemT] = deque()
        self._passed: deque[float] = deque()

    def count(self, now: float) -> None:
        """Use up a place in this second."""
        self._forget(now)
        self._passed.append(now)

    def has_room(self, now: float) -> bool:
        self._forget(now)
        return not self.limit or len(self._passed) < self.limit

    def due(self, now: float) -> Iterator[ItemT]:
        """The waiting items for which there is room. The caller counts each as it acts on it."""
        while self.waiting and self.has_room(now):
            yield self.waiting.popleft()

    def _forget(self, now: float) -> None:
        while self._passed and now - self._passed[0] >= 1:
            self._passed.popleft()
