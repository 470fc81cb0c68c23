"""How a widget follows a run."""

from collections.abc import Callable

from textual.dom import DOMNode

from checklists.journal.recorder import Recorder
from protocols.events import Event


class Listener:
    """The recorder calls its listeners while a session is reading, so a widget's error must not escape."""

    def __init__(self, node: DOMNode, recorder: Recorder, take: Callable[[list[Event]], None]) -> None:
        self._node, self._listeners, self._take = node, recorder.listeners, take

    @property
    def listening(self) -> bool:
        return self in self._listeners

    def start(self) -> None:
        self._listeners.append(self)

    def stop(self) -> None:
        if self.listening:
            self._listeners.remove(self)

    def __call__(self, events: list[Event]) -> None:
        try:
            self._take(events)
        except Exception as error:
            self.stop()
            self._node.call_later(_raise, error)


def _raise(error: Exception) -> None:
    raise error
