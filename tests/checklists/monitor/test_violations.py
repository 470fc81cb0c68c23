"""Each fault is committed by a client on a real socket, through the relay, against the simulator."""

import asyncio
from functools import cache

import pytest

from checklists.monitor.violations import Fault, FaultFinder
from protocols.blotter.model import Blotter
from tests.support.renaming import renamed_dialect, renamed_event
from tests.support.virtual import virtual
from tests.support.watching import AMENDED, COMMON, LIMIT, Application, Copies, faults_in, watching


async def sends_nonsense(app, staff):
    app.write(b"GET / HTTP/1.1\r\n\r\n")


async def leaves_out_the_side(app, staff):
    await app.ask("D", f"11=A|{LIMIT}".replace("|54=1", ""))


async def misdates_its_orders(app, staff):
    for name in "AB":
        await app.ask("D", f"11={name}|{LIMIT}".replace("60=20260105-09:00:00.000", "60=yesterday"))


async def reuses_an_id(app, staff):
    await app.ask("D", f"11=A|{LIMIT}")
    await app.ask("D", f"11=A|{LIMIT}")


async def answers_a_test_request_without_its_id(app, staff):
    await app.receive("1")
    app.send("0")
    await asyncio.sleep(11)


async def ignores_a_resend_request(app, staff):
    app.number += 3
    app.send("0")
    await app.receive("2")
    await asyncio.sleep(11)


async def falls_silent(app, staff):
    request = await app.receive("1")
    await asyncio.sleep(1)
    app.send("0", f"112={request[112]}")


async def repeats_a_number(app, staff):
    app.send("0")
    app.number -= 1
    app.send("0")


async def forgets_its_numbers(app, staff):
    app.send("5")
    await app.receive("5")
    app.drop()
    app.number = 0
    await asyncio.sleep(10)
    await app.log_on()


async def insists_on_a_wrong_password(app, staff):
    app.drop()
    for _ in range(2):
        await asyncio.sleep(20)
        await app.log_on(password="Wrong#123")
        app.drop()


async def reconnects_at_once(app, staff):
    app.drop()
    await asyncio.sleep(0.05)
    await app.log_on()


async def floods(app, staff):
    await staff.act("throttle", {"gateway": "trading", "per_second": 3})
    for number in range(8):
        app.send("D", f"11=A{number}|{LIMIT}")


async def amends_a_cancelled_order(app, staff):
    order = await app.ask("D", f"11=A|{LIMIT}")
    await app.ask("F", f"11=B|41=A|37={order[37]}|{COMMON}")
    await app.ask("G", f"11=C|41=B|37={order[37]}|{AMENDED}")


MISDEEDS = [
    (sends_nonsense, Fault.MALFORMED, ["Unreadable"]),
    (leaves_out_the_side, Fault.MISSING_FIELD, ["NewOrderSingle"]),
    (misdates_its_orders, Fault.IRREGULAR, ["NewOrderSingle"]),
    (reuses_an_id, Fault.REUSED_ID, ["NewOrderSingle", "NewOrderSingle"]),
    (answers_a_test_request_without_its_id, Fault.TEST_REQUEST, ["TestRequest"]),
    (ignores_a_resend_request, Fault.RESEND_REQUEST, ["ResendRequest"]),
    (falls_silent, Fault.LATE_HEARTBEAT, ["Logon"]),
    (repeats_a_number, Fault.SEQUENCE_BACK, ["Heartbeat", "Heartbeat"]),
    (forgets_its_numbers, Fault.SEQUENCE_BACK, ["Logout", "Logon"]),
    (insists_on_a_wrong_password, Fault.LOGON_RETRY, ["Logout", "Logon", "Logout"]),
    (reconnects_at_once, Fault.FAST_RECONNECT, ["connected", "connected"]),
    (floods, Fault.THROTTLE, ["NewOrderSingle", "BusinessMessageReject"]),
    (amends_a_cancelled_order, Fault.AMEND_DONE, ["ExecutionReport", "OrderCancelReplaceRequest"]),
]


def found(desk):
    """Each fault, with the names of the events that it is linked to."""
    journal = desk.recorder.journal
    linked = [
        (fault.data["fault"], map(journal.event, fault.data["evidence"])) for fault in faults_in(journal)
    ]
    return [
        (fault, [e.message.name if e.message else e.data["state"] for e in events])
        for fault, events in linked
    ]


_renamed = cache(renamed_dialect)


def found_again(dialect, events):
    """What a dialect finds in stored events. One in which everything has another name must find the same."""
    finder, blotter = FaultFinder({"trading": dialect}, {}, pace=0.1), Blotter({"trading": dialect.rules})
    for event in events:
        blotter.apply(event)
        finder.take(event, blotter)
        finder.tick(event.time)
    finder.finish()
    return [(notice.fault, notice.evidence) for notice in finder.drain()]


def test_every_fault_has_a_client_that_commits_it():
    assert {fault for _, fault, _ in MISDEEDS} == set(Fault) - {Fault.LOGON_ATTEMPTS}  # see test_watch.py


@pytest.mark.parametrize(
    ("misdeed", "fault", "evidence"), MISDEEDS, ids=[one[0].__name__ for one in MISDEEDS]
)
@virtual
async def test_a_fault_is_found_and_linked_to_its_messages(misdeed, fault, evidence):
    async with watching() as desk:
        app = Application(desk)
        await app.log_on()
        await misdeed(app, desk.staff)
        await asyncio.sleep(1)
        app.drop()
        # Only silence brings a test request.
        expected = [(Fault.LATE_HEARTBEAT, ["Logon", "Heartbeat"])] * (fault is Fault.TEST_REQUEST)
        assert found(desk) == [*expected, (fault, evidence)]
        journal = desk.recorder.journal
        as_named = found_again(journal.dialects["trading"], journal.events())
        assert fault in dict(as_named)
        assert (
            found_again(_renamed(journal.dialects["trading"]), map(renamed_event, journal.events()))
            == as_named
        )


@virtual
async def test_a_stated_limit_is_held_to_without_a_word_from_the_venue():
    async with watching(rate_limit=3) as desk:
        app = Application(desk)
        await app.log_on()
        for number in range(7):
            await app.ask("D", f"11=A{number}|{LIMIT}")
            await asyncio.sleep(0.4 if number < 4 else 0.1)
        app.drop()
        assert found(desk) == [(Fault.THROTTLE, ["NewOrderSingle", "NewOrderSingle"])]


@virtual
async def test_a_rehearsal_shortens_the_pause_between_connections():
    async with watching() as desk:
        app = Application(desk)
        await app.log_on()
        app.drop()
        await asyncio.sleep(3 * desk.profile.pace)
        await app.log_on()
        await asyncio.sleep(1)
        app.drop()
        assert found(desk) == []


@virtual
async def test_a_stall_of_the_watch_is_not_taken_for_the_applications_silence():
    async with watching(copies=(copies := Copies())) as desk:
        app = Application(desk)
        await app.log_on(heartbeat=2)
        await asyncio.sleep(0.1)
        with copies.stalled():
            for _ in range(5):
                await asyncio.sleep(1)
                app.send("0")
        await asyncio.sleep(1)
        app.drop()
        assert found(desk) == []


@virtual
async def test_a_careful_client_has_no_fault():
    async with watching() as desk:
        app = Application(desk)
        await app.log_on(password="Wrong#123")
        app.drop()
        await asyncio.sleep(30)
        app.number = 0
        await app.log_on()
        order = await app.ask("D", f"11=A|{LIMIT}")
        await app.ask("G", f"11=B|41=A|37={order[37]}|{AMENDED}")
        await app.ask("F", f"11=C|41=B|37={order[37]}|{COMMON}")
        app.number += 2
        app.send("0")
        gap = await app.receive("2")
        following, app.number = app.number + 1, int(gap[7]) - 1
        app.send("4", f"43=Y|122=20240312-09:00:00|123=Y|36={following}")
        app.number = following - 1
        for _ in range(3):
            await asyncio.sleep(30)
            app.send("0")
        app.drop()
        await asyncio.sleep(1)
        await app.log_on()
        app.drop()
        assert found(desk) == []
