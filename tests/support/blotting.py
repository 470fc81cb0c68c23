"""A blotter fed by hand, behind the admission stage that marks repeats."""

from collections import Counter

from checklists.journal.admitter import Admitter
from protocols.blotter.model import Blotter
from protocols.dialect import load_dialect
from protocols.events import MESSAGE, Event
from protocols.fix.codec import wrap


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


class FixTape(Tape):
    """Messages as `tag=value|...`. It numbers them, and gives a report an ExecID if it has none."""

    def __init__(self, protocol="standard.fix44", overrides=None):
        dialect = load_dialect(protocol, overrides)
        super().__init__(trading=dialect, drop_copy=dialect)
        self.numbers = Counter()

    def wire(self, direction, kind, body, gateway="trading", **event):
        self.numbers[gateway, direction] += 1
        codec, number = self.dialects[gateway].codec, self.numbers[gateway, direction]
        exec_id = f"17=E{self.count + 1}|" if kind == "8" and "|17=" not in f"|{body}" else ""
        text = f"35={kind}|34={number}|52=20240312-09:00:00|{exec_id}{body}|".replace("|", "\x01")
        message = codec.decode(wrap(codec.begin_string, text.encode()))
        return self.take(Event(MESSAGE, 0, gateway, direction, message, **event))

    def sends(self, kind, body):
        return self.wire("out", kind, body)

    def gets(self, kind, body, gateway="trading", **event):
        """Returns the findings' texts."""
        return [finding.text for finding in self.wire("in", kind, body, gateway, **event).findings]
