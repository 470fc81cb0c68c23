import pytest

from checklists.journal.recorder import Recorder
from checklists.journal.store import Journal
from checklists.records import ATTEMPT, VERDICT, CaseInfo, GatewayInfo, Result, RunHeader, StepResult
from protocols.events import MESSAGE, Event
from protocols.fix.codec import wrap


class Run:
    """A journal written by hand, one second an event."""

    def __init__(self, started=1_800_000_000.0, **header):
        self.now = started
        defaults = {
            "checklist": "lse-fix",
            "title": "LSE FIX",
            "rehearsal": False,
            "gateways": {"trading": GatewayInfo(protocol="lse.fix", addresses=["127.0.0.1:1"], user="FIRM1")},
            "cases": [CaseInfo(id=name, title=f"Case {name}", mandatory=name == "A") for name in "ABC"],
        }
        self.journal = Journal.create(RunHeader(started=started, **defaults | header))
        self.id = self.journal.header.id
        self.recorder = Recorder(self.journal, self.tick)
        self.add = self.recorder.add

    def tick(self):
        self.now += 1
        return self.now

    def wire(self, direction, *bodies):
        decode = self.journal.dialects["trading"].codec.decode
        messages = [decode(wrap("FIXT.1.1", body.replace(b"|", b"\x01"))) for body in bodies]
        events = [Event(MESSAGE, self.tick(), "trading", direction, message) for message in messages]
        self.recorder.record(events)
        return events[-1].number

    def begin(self, case):
        self.recorder.attempt = self.journal.count + 1
        self.begun = self.add(ATTEMPT, case=case)

    def end(self, verdict, reason=None, steps=()):
        begun = self.begun
        times = {"attempt": begun.number, "started": begun.time, "ended": self.now}
        result = Result(case=begun.data["case"], verdict=verdict, reason=reason, steps=list(steps), **times)
        self.add(VERDICT, **result.model_dump(mode="json"))
        self.recorder.attempt = 0

    def attempt(self, case, verdict, reason=None, reply=b"35=8|11=C1|37=ORD7|150=0|", more_steps=()):
        self.begin(case)
        self.wire("out", b"35=D|11=C1|54=1|38=100|44=9.50|")
        proof = {"evidence": [self.wire("in", reply)], "recorded": {"OrderID": "ORD7"}}
        step = StepResult(text="Place an order.", kind="send", status="passed", **proof)
        self.end(verdict, reason, [step, *more_steps])
        return self

    def skip(self, case, reason):
        self.add(VERDICT, case=case, verdict="skipped", reason=reason)
        return self


@pytest.fixture
def new_run():
    made = []

    def make(**header):
        made.append(Run(1_800_000_000.0 + 3600 * len(made), **header))
        return made[-1]

    yield make
    for run in made:
        run.journal.close()
