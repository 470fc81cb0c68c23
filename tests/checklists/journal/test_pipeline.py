import copy
import pickle
import shutil
from dataclasses import replace

import pytest

from checklists.journal.recorder import Recorder
from checklists.journal.store import Journal
from checklists.records import GatewayInfo, RunHeader, StepDone, StepEvent
from checklists.reports.verification import verify
from protocols.admission import Admission, AdmissionStatus
from protocols.events import LINE, MESSAGE, ConnectionEvent, Event
from protocols.fix.codec import wrap

ORDER = b"35=D|11=C1|48=7|54=1|38=100|40=2|44=9.5|"
FILL = b"35=8|11=C1|37=O1|17=E%d|150=F|39=1|48=7|54=1|38=100|32=40|31=%b|14=%d|151=%d|880=T%d|"


def fill(number, price=b"9.5"):
    return FILL % (number, price, 40 * number, 100 - 40 * number, number)


@pytest.fixture
def recorder():
    gateways = {"trading": GatewayInfo(protocol="lse.fix")}
    header = RunHeader(checklist="own", title="", started=1, rehearsal=True, gateways=gateways, cases=[])
    with Journal.create(header) as journal:
        yield Recorder(journal, lambda: 1.0)


def events(recorder, direction, *bodies):
    decode = recorder.journal.dialects["trading"].codec.decode
    raws = (wrap("FIXT.1.1", body.replace(b"|", b"\x01")) for body in bodies)
    return [Event(MESSAGE, 1.0, "trading", direction, decode(raw)) for raw in raws]


def test_an_event_has_its_kinds_class_and_its_released_attributes():
    event = Event(LINE, 1.0, "trading", data={"state": "closed", "line": 3, "later": 1})
    assert isinstance(event, ConnectionEvent)
    assert (event.kind, event.state, event.connection, event.orderly) == ("line", "closed", 3, False)
    assert event == copy.copy(event) == replace(event) == pickle.loads(pickle.dumps(event))
    assert type(Event("of a later release", 1.0)) is Event
    assert Event(MESSAGE, 1.0, "trading", "in", None, {}, True).duplicate


def test_events_are_found_by_their_class_or_its_base(recorder):
    recorder.add("step", index=0)
    recorder.add("notice", text="Between.")
    recorder.add("done", index=0, by_tester=True)
    assert [event.kind for event in recorder.journal.of_type(StepEvent)] == ["step", "done"]
    assert [event.by_tester for event in recorder.journal.of_type(StepDone)] == [True]


def test_the_stages_come_in_order_whoever_subscribed_first(recorder):
    recorder.record(events(recorder, "out", ORDER))
    seen = []

    def session(batch):
        with Journal.open(recorder.journal.path) as on_disk:
            seen.append(("session", on_disk.count, recorder.blotter.orders[0].filled))

    recorder.listeners.append(lambda batch: seen.append(("screen", len(batch))))
    recorder.judges.append(lambda event: seen.append(("judge", recorder.blotter.orders[0].filled)))
    recorder.record(events(recorder, "in", fill(1), fill(2)), session)
    assert seen == [("session", 3, 0), ("judge", 40), ("judge", 80), ("screen", 2)]


def test_admissions_and_findings_are_stored_and_give_the_same_orders_again(recorder):
    def session(batch):
        batch[0].admission = Admission(AdmissionStatus.HELD, "ahead of a gap")
        batch[1].admission = Admission(released=(batch[0].number,))

    recorder.record(events(recorder, "out", ORDER))
    recorder.record(events(recorder, "in", fill(2, b"11"), fill(1), fill(1)), session)
    with Journal.open(recorder.journal.path) as journal:
        stored = list(journal.events(2))
        assert (
            Recorder(journal, lambda: 0).blotter.orders[0].filled == recorder.blotter.orders[0].filled == 80
        )
    assert [event.admission.status for event in stored] == ["held", "admitted", "duplicate"]
    assert [[finding.side for finding in event.findings] for event in stored] == [["venue"], [], []]


def test_a_judge_that_raises_costs_no_fill_and_doubles_none(recorder):
    recorder.record(events(recorder, "out", ORDER))
    recorder.judges.append(lambda event: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        recorder.record(events(recorder, "in", fill(1), fill(2)))
    recorder.judges.clear()
    recorder.record(events(recorder, "in", fill(2)))
    assert (recorder.blotter.orders[0].filled, recorder.behind) == (80, 0)


def test_a_kill_before_the_session_decides_leaves_nothing_admitted(recorder, tmp_path):
    recorder.record(events(recorder, "out", ORDER))
    recorder.record(events(recorder, "in", fill(1)))

    def killed(batch):
        for ending in ("", "-wal"):
            shutil.copy(f"{recorder.journal.path}{ending}", tmp_path / f"killed.sqlite{ending}")
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        recorder.record(events(recorder, "in", fill(2)), killed)
    assert [event.admission.counts for event in recorder.journal.events()] == [True, True, False]
    for write, filled in ((False, 40), (True, 80), (False, 80)):
        with Journal.open(tmp_path / "killed.sqlite", write=write) as journal:
            reopened = Recorder(journal, lambda: 2.0)
            if write:
                reopened.record(events(reopened, "in", fill(2)))  # the venue sends it again
            assert not journal.event(3).admission.counts
            assert (reopened.blotter.orders[0].filled, verify(journal, journal.digest).state) == (
                filled,
                "intact",
            )
