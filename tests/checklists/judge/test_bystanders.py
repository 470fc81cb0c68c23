"""Other orders' reports take a short way through the judge, which must change nothing."""

import random

import pytest

from checklists.judge import bystanders
from checklists.judge.bystanders import Bystanders
from checklists.judge.judge import Judge
from checklists.judge.passive import PassiveJudge
from protocols.events import MESSAGE
from tests.support.judging import ORDER, Bench

STAFF = "- {do: Staff., say: Please., exchange: cancel_order, expect: {pattern: cancelled, for: order}}\n"
CASES = [
    f"{ORDER}  resting: main\n  expect: rests\n{STAFF}",
    f"{ORDER}  expect: rests\n- {{do: Any., expect: {{pattern: trades, for: any, count: 3}}}}",
    f"{ORDER}  expect: {{silence: 2, refused: true}}\n- {{do: F., expect: {{pattern: trades, for: order}}}}",
    f"{ORDER}  expect: rests\n- {{do: Count., expect: {{state: $len(blotter.trades) > 4}}}}",
]


def play(desk, seed):
    """What the tester could see after each event."""
    chance, codec, judge, seen = random.Random(seed), desk.dialect.codec, desk.judge, []
    desk.send(Side="Buy", Price=9, OrderQty=100)
    for at in range(40):
        order = 1 if chance.random() < 0.1 else chance.randrange(2, 9)
        ids = {"ClOrdID": f"C{order}", "OrderID": f"O{order}"}
        ids.pop(chance.choice([*ids, *[None] * 10]), None)
        exec_type = chance.choice(["New", "New", "Trade", "Canceled", "Rejected"])
        fields = {**ids, "ExecID": f"E{at}", "ExecType": exec_type, "OrdStatus": "New", "LastQty": 1}
        desk.event(MESSAGE, "in", codec.decode(codec.encode("ExecutionReport", fields)), time=at / 10)
        seen.append((judge.index, judge.verdict, judge.mistake, judge.wake_at, judge.namespace.now))
    return seen, desk.time_out(), judge.describe()


@pytest.mark.parametrize("judge", [Judge, PassiveJudge])
def test_the_short_way_gives_what_the_long_way_gives(tmp_path, monkeypatch, judge):
    short_way, taken = Bystanders.changes_nothing, []

    def counted(self, event):
        taken.append(short_way(self, event))
        return taken[-1]

    for steps in CASES:
        desk = Bench(tmp_path, steps, judge)
        for seed in range(10):
            monkeypatch.setattr(Bystanders, "changes_nothing", counted)
            short = play(desk.afresh(), seed)
            monkeypatch.setattr(Bystanders, "changes_nothing", lambda *_: False)
            assert short == play(desk.afresh(), seed)
    assert sum(taken) > len(taken) / 5


def test_only_the_newest_are_kept_and_the_cases_own_early_fill_is_not_lost(tmp_path, monkeypatch):
    monkeypatch.setattr(bystanders, "KEPT", 20)
    monkeypatch.setattr(bystanders, "FORGOTTEN_AT_ONCE", 10)
    steps = f"{ORDER}  expect: rests\n- {{do: Fill., expect: {{pattern: trades, for: order}}}}"
    desk = Bench(tmp_path, steps, Judge)
    desk.send()
    desk.report("Trade", LastQty=1)
    for order in range(2, 200):
        desk.report("New", ClOrdID=f"C{order}", OrderID=f"O{order}")
    namespace = desk.judge.namespace
    assert len(namespace.events) < 40
    assert [event.number for event in namespace.since(namespace.taken - 2)] == [desk.count - 1, desk.count]
    desk.report("New")
    assert desk.judge.verdict == "passed"
