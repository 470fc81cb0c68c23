"""Each case's recorded events are judged again with an expected one dropped or altered. It must not pass."""

from collections import Counter
from dataclasses import replace

import pytest

from checklists.cases.model import Step
from checklists.journal.admitter import in_counting_order
from checklists.journal.store import Journal
from checklists.judge.correlation import Ref
from checklists.judge.field_match import is_group
from checklists.judge.judge import Judge
from checklists.judge.namespace import Namespace
from checklists.runner.prerequisites import Plan, chain
from protocols.blotter.model import Blotter
from protocols.errors import BadInputError
from protocols.message import to_text, walk
from tests.support.runs import CHECKLISTS, WholeRun, rehearsal, whole_run
from tests.support.virtual import virtual

ALTERED_OF_A_COUNT = 2
EVENTS_OF_A_LOAD = 2000


class Recorded:
    """One attempt, with the events before it that its blotter needs."""

    def __init__(self, run, journal, result):
        self.run, self.dialects = run, journal.dialects
        self.events = list(in_counting_order(journal.of_attempt(result.attempt)))
        begun = self.events[0]
        self.plan = Plan([Step.model_validate(step) for step in begun.steps], begun.preparation)
        self.before = []
        expects = [leaf for step in self.plan.steps if step.expect for leaf in step.expect.leaves()]
        self.reads_blotter = any(
            leaf.state or "row(" in leaf.check or "blotter" in leaf.check for leaf in expects
        )
        if self.reads_blotter:
            first = chain(run.checklist, run.checklist.case(result.case))[0].id
            start = next(each.attempt for each in run.results if each.case == first)
            self.before = list(journal.events(start, result.attempt))
            if self.judge(self.events).verdict != "passed":
                self.before = list(journal.events(1, result.attempt))

    def judge(self, events):
        blotter = Blotter({name: dialect.rules for name, dialect in self.dialects.items()})
        for event in self.before:
            blotter.apply(replace(event))
        refs = {name: Ref.restored(text) for name, text in self.events[0].refs.items()}
        namespace = Namespace(self.run.checklist, self.run.profile, self.dialects, blotter, refs)
        judge = Judge(self.plan.steps, namespace, self.events[0].time, preparation=self.plan.preparation)
        for event in events:
            if self.reads_blotter:
                blotter.apply(replace(event))
            judge.take([event])
        return judge

    def ids(self, event):
        return self.dialects[event.gateway].rules.ids(event.message) if event.message else set()

    def passes_with(self, target, substitute, counted):
        """A later event may stand in, such as the next heartbeat or the order's next fill. It goes too."""
        events = [
            substitute if event is target else event
            for event in self.events
            if substitute or event is not target
        ]
        while (judge := self.judge(events)).verdict == "passed":
            others = {event.number: event for _, event in judge.matches if event.number not in counted}
            alike = {number for number, event in others.items() if self._may_stand_in(event, target)}
            if not alike or any(event is substitute for _, event in judge.matches):
                return True
            events = [event for event in events if event.number not in alike]
        return False

    def _may_stand_in(self, event, target):
        ids, wanted = self.ids(event), self.ids(target)
        return event.kind == target.kind and (not ids or not wanted or bool(ids & wanted) or self.counting)


def with_fields(event, change):
    def changed(fields):
        pairs = ((n, [changed(e) for e in v] if isinstance(v, list) else v) for n, v in fields.items())
        return {name: new for name, value in pairs if (new := change(name, value)) is not None}

    return replace(event, message=replace(event.message, fields=changed(event.message.fields)))


def wrong_values(event, name, wanted, namespace):
    """Some ways of getting a field wrong. Which is wrong depends on what is wanted, so one must fail."""
    values = ["WRONG", None, -1, 10**15]
    if isinstance(wanted, dict) and "not" in wanted:
        try:
            barred = namespace.value(wanted["not"])
            barred = barred[0] if isinstance(barred, list) else barred
            values.insert(0, namespace.dialects[event.gateway].dictionary.field(name).wire_value(barred))
        except BadInputError:
            return
    for value in [None] if is_group(wanted) else values:
        altered = with_fields(event, lambda field, old, value=value: value if field == name else old)
        if value is not None and name not in dict(walk(altered.message.fields)):
            altered.message.fields[name] = value
        yield altered


def unfailing(recorded):
    """Yield each alteration that the case survives."""
    judge = recorded.judge(recorded.events)
    if judge.verdict != "passed":
        yield f"does not pass when judged again: {judge.reason}"
        return
    own = {number for result in judge.results if not result.preparation for number in result.evidence}
    counted = {event.number for _, event in judge.matches}
    if not own and not any(
        leaf.silence or leaf.state for s in judge.steps if s.expect for leaf in s.expect.leaves()
    ):
        yield "passes on no evidence"
    seen = Counter()
    light = len(recorded.events) < EVENTS_OF_A_LOAD
    for expect, event in judge.matches if light else judge.matches[-1:]:
        seen[id(expect)] += 1
        if event.number not in own or seen[id(expect)] > ALTERED_OF_A_COUNT:
            continue
        recorded.counting = bool(expect.count)
        label = event.message.name if event.message else f"line {event.data['state']}"
        if recorded.passes_with(event, None, counted):
            yield f"passes without {label}"
        if event.message is None or not light:
            continue
        for name, wanted in expect.fields.items():
            if recorded.dialects[event.gateway].dictionary.field(name).secret and wanted != {
                "present": "true"
            }:
                continue
            altered = list(wrong_values(event, name, wanted, judge.namespace))
            if altered and all(recorded.passes_with(event, each, counted) for each in altered):
                yield f"passes with a wrong {name} in {label}"
        ours = {each for other in recorded.events if other.direction == "out" for each in recorded.ids(other)}
        if event.direction == "in" and recorded.ids(event) & ours and expect.target != "any":
            kinds = recorded.dialects[event.gateway].rules.id_kinds
            values = {value for _, value in recorded.ids(event)}
            foreign = with_fields(
                event, lambda n, v, k=kinds, ids=values: "999999" if n in k or to_text(v) in ids else v
            )
            if not recorded.ids(foreign) & ours and recorded.passes_with(event, foreign, counted):
                yield f"passes with another order's id in {label}"


@pytest.mark.parametrize("name", CHECKLISTS)
def test_no_case_passes_with_an_expected_message_dropped_or_altered(name):
    run = whole_run(name)
    with Journal.open(run.path) as journal:
        found = {result.case: list(unfailing(Recorded(run, journal, result))) for result in run.results}
    assert {case: survived for case, survived in found.items() if survived} == {}


@virtual
async def test_a_loose_case_is_found_out(tmp_path):
    path = tmp_path / "loose.yaml"
    path.write_text(
        "{id: loose, title: Loose, extends: lse-fix, cases: [{id: L, title: L, steps: ["
        "{do: Order., send: limit_order}, {do: Any report will do., expect: rests}]}]}"
    )
    async with rehearsal(str(path)) as desk:
        result = await desk.run_case("L")
        run = WholeRun(desk.checklist, desk.profile, path, [result], 0)
        survived = list(unfailing(Recorded(run, desk.recorder.journal, result)))
    assert survived == ["passes with another order's id in ExecutionReport"]
