"""A blotter fed by hand, behind the admission stage that marks repeats."""

from checklists.journal.admitter import Admitter
from protocols.blotter.model import Blotter
from protocols.events import MESSAGE, Event


class Tape(Blotter):
    def __init__(self, **dialects):
        super().__init__({name: dialect.rules for name, dialect in dialects.items()})
        self.dialects, self._admitter, self.found, self.count = dialects, Admitter(dialects), [], 0

    def take(self, event):
        self.count += 1
        event.number = event.number or self.count
        for each in self._admitter.decide([event]):
            each.findings = tuple(self.apply(each))
            self.found += each.findings
        return event

    def put(self, direction, name, fields, gateway="trading"):
        codec = self.dialects[gateway].codec
        return self.take(Event(MESSAGE, 0, gateway, direction, codec.decode(codec.encode(name, fields))))
