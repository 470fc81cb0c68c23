"""REC-06 must tell a venue that throttles from one that is only slow, or that refuses for another cause."""

from types import SimpleNamespace

import pytest

from checklists.api.desk import open_desk
from checklists.catalog import load_checklist
from checklists.venues.standard.hooks import throttled
from protocols.dialect import load_dialect
from protocols.events import MESSAGE, Event
from tests.support.virtual import clock, virtual

LIMIT, ORDERS = 5, 20
ACCEPTED = {"ExecType": "0", "OrdStatus": "0"}
REJECTED = {"ExecType": "8", "OrdStatus": "8"}


def at_once(place):
    return place * 0.001


def judged(sent_at, answered_at, answer=lambda place: ACCEPTED):
    dialect, events = load_dialect("standard.fix44"), []
    for place in range(ORDERS):
        for direction, name, time, fields in (
            ("out", "NewOrderSingle", sent_at(place), {}),
            ("in", "ExecutionReport", answered_at(place), answer(place)),
        ):
            message = dialect.codec.decode(dialect.codec.encode(name, {"ClOrdID": f"C{place}", **fields}))
            events.append(Event(MESSAGE, time, "trading", direction=direction, message=message))
    events.sort(key=lambda event: event.time)
    namespace = SimpleNamespace(dialects={"trading": dialect}, memory={}, taken=0)
    namespace.since = lambda taken: events[taken : namespace.taken]
    verdicts = []
    for taken in range(len(events) + 1):
        namespace.taken = taken
        verdicts.append(throttled(namespace, LIMIT))
    return any(verdicts)


@pytest.mark.parametrize(
    ("sent_at", "answered_at", "expected"),
    [
        pytest.param(at_once, lambda place: 0.03 + place / LIMIT, True, id="queued evenly"),
        pytest.param(at_once, lambda place: 0.3 + place // LIMIT, True, id="queued by the second, far away"),
        pytest.param(at_once, lambda place: 0.03 + at_once(place), False, id="no limit"),
        pytest.param(at_once, lambda place: (place + 1) * 0.2, False, id="slow at each order"),
        pytest.param(at_once, lambda place: 4 + at_once(place), False, id="slow once"),
        pytest.param(at_once, lambda place: 0.03 + place // 10 * 3, False, id="stalled half way"),
        pytest.param(lambda place: place / 4, lambda place: place / 4 + 0.01, False, id="a slow firm"),
    ],
)
def test_orders_that_are_all_accepted(sent_at, answered_at, expected):
    assert judged(sent_at, answered_at) is expected


@pytest.mark.parametrize(
    ("sent_at", "answer", "expected"),
    [
        (at_once, lambda place: ACCEPTED if place < LIMIT else REJECTED, True),
        (at_once, lambda place: REJECTED, False),
        (at_once, lambda place: ACCEPTED if place < LIMIT else {**REJECTED, "OrdRejReason": "1"}, False),
        (lambda place: place / 4, lambda place: ACCEPTED if place < LIMIT else REJECTED, False),
    ],
)
def test_orders_that_are_rejected(sent_at, answer, expected):
    assert judged(sent_at, lambda place: sent_at(place) + 0.03, answer) is expected


@virtual
async def test_the_orders_of_the_cases_before_do_not_use_up_the_limit():
    async with open_desk(load_checklist("fix44"), attended=False, clock=clock) as desk:
        for case in ("ORD-01", "ORD-02", "ORD-03", "ORD-04", "REC-06"):
            assert (await desk.run_case(case)).verdict == "passed"
