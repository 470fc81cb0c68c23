"""The namespace of a candidate. Many candidates go over the same messages, and most come to nothing."""

from collections import deque
from collections.abc import Mapping

from checklists.cases.model import Checklist
from checklists.cases.values import Values
from checklists.judge.correlation import readable
from checklists.judge.namespace import Namespace
from checklists.profile.model import Profile
from protocols.blotter.model import Blotter
from protocols.dialect import Dialect
from protocols.events import Event
from protocols.message import Message

_MOST_READINGS = 256
_MOST_DEFERRED = 256


class Readings:
    """The values of recent messages, worked out once for all candidates."""

    def __init__(self, dialects: Mapping[str, Dialect]) -> None:
        self._dialects = dialects
        # By the message's identity, which stays its own while the entry holds it.
        self._values: dict[int, tuple[Message, Values]] = {}

    def values(self, gateway: str, message: Message) -> Values:
        if id(message) not in self._values:
            if len(self._values) >= _MOST_READINGS:
                self._values.clear()
            self._values[id(message)] = message, readable(message.fields, self._dialects[gateway].dictionary)
        return Values(self._values[id(message)][1])


class CandidateNamespace(Namespace):
    """It has a blotter of its own. Few cases look at that, so it is brought up to date when one does."""

    def __init__(
        self, checklist: Checklist, profile: Profile, dialects: Mapping[str, Dialect], readings: Readings
    ) -> None:
        self._readings = readings
        self._deferred: deque[tuple[Event, Message]] = deque()
        blotter = Blotter({name: dialect.rules for name, dialect in dialects.items()})
        super().__init__(checklist, profile, dialects, blotter)

    @property
    def blotter(self) -> Blotter:
        self._catch_up()
        return self._blotter

    @blotter.setter
    def blotter(self, blotter: Blotter) -> None:
        self._blotter = blotter

    def add_to_blotter(self, event: Event, message: Message) -> None:
        self._deferred.append((event, message))
        if len(self._deferred) > _MOST_DEFERRED:
            self._catch_up()

    def _catch_up(self) -> None:
        while self._deferred:
            event, message = self._deferred.popleft()
            self._blotter.rules[event.gateway].apply(self._blotter, event, message)

    def read(self, event: Event) -> Values:
        assert event.message
        return self._readings.values(event.gateway, event.message)
