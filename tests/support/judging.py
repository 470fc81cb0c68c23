"""A judge on a bench, for events written out by hand."""

import textwrap

from checklists.catalog import load_checklist
from checklists.judge.namespace import Namespace
from checklists.profile.model import profile_from
from checklists.records import PROBLEM, STEP
from protocols.admission import ADMITTED, DUPLICATE
from protocols.blotter.model import Blotter
from protocols.dialect import load_dialect
from protocols.events import MESSAGE, Event

PROFILE = {
    "checklist": "lse-fix",
    "instruments": {"main": {"id": "1", "reference": 10, "tick": "0.5"}},
    "gateways": {"trading": {"addresses": ["127.0.0.1:1"], "sender_comp_id": "A", "target_comp_id": "B"}},
}
ORDER = """
- do: Order.
  send: {message: NewOrderSingle, as: order, must: {OrdType: Stop}}
"""


class Bench:
    def __init__(self, tmp_path, steps, judge):
        path = tmp_path / "mine.yaml"
        head = "id: mine\ntitle: Mine\nextends: lse-fix\ncases:\n- id: C\n  title: C\n  steps:\n"
        path.write_text(head + textwrap.indent(steps, "  "))
        self.checklist, self.judge_type = load_checklist(str(path)), judge
        self.dialect = load_dialect("lse.fix")
        self.afresh()

    def afresh(self):
        checklist, self.blotter = self.checklist, Blotter({"trading": self.dialect.rules})
        namespace = Namespace(
            checklist, profile_from(PROFILE, checklist), {"trading": self.dialect}, self.blotter
        )
        self.judge = self.judge_type(checklist.cases[0].steps, namespace, 0.0)
        self.count, self.exec_ids = 0, set()
        return self

    def event(self, kind, direction="", message=None, time=0.0, admission=ADMITTED, findings=(), **data):
        self.count += 1
        event = Event(kind, time, "trading", direction, message, data, number=self.count)
        event.admission, event.findings = admission, findings
        if direction == "in" and message.text("ExecID") in self.exec_ids:
            event.admission = DUPLICATE
        self.exec_ids |= {message.text("ExecID")} - {""} if message else set()
        self.blotter.apply(event)
        self.judge.take([event])
        return event

    def message(self, direction, name, admission=ADMITTED, findings=(), **fields):
        codec = self.dialect.codec
        message = codec.decode(codec.encode(name, fields))
        return self.event(MESSAGE, direction, message, admission=admission, findings=findings)

    def send(self, name="NewOrderSingle", **fields):
        self.event(STEP, index=self.judge.index)
        self.message("out", name, **{"ClOrdID": "C1", "OrdType": "Stop", **fields})

    def report(self, exec_type, **fields):
        usual = {"ClOrdID": "C1", "OrderID": "O1", "ExecID": f"E{self.count}", "OrdStatus": "New"}
        return self.message("in", "ExecutionReport", **{**usual, "ExecType": exec_type, **fields})

    def time_out(self):
        self.event(PROBLEM, time=10.0, index=self.judge.index, reason="")
        return self.judge.reason
