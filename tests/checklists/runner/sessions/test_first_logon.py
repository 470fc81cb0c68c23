"""The first logon of a day or of an account, and what a profile adds to what is sent."""

import asyncio
import time

import pytest

from checklists.api.check import Check
from protocols.errors import BadInputError
from tests.support.venue import log_on, notices, real_venue
from tests.support.virtual import clock, virtual


async def checked(venue, prompt=None, **options):
    check = Check(venue.checklist, venue.profile, **options)
    first, *_ = [found async for found in check.run(prompt)]
    return first


@pytest.mark.parametrize(
    ("checklist", "case", "field", "words"),
    [
        ("lse-fix", "MIT-117", "MsgSeqNum", "Both sequence numbers start again"),
        ("meff-binary", "BORD01", "ExpectedSequenceNumber", "from 1"),
        ("meff-fix", "ZORD01", "ApplSeqNum", "today's messages"),
    ],
)
@virtual
async def test_a_new_day_starts_afresh_and_says_so(checklist, case, field, words):
    days = 0
    async with real_venue(checklist, clock=lambda: clock() + days * 86_400) as venue:
        async with venue.desk() as desk:
            assert (await desk.run_case(case)).verdict == "passed"
        days = 1
        async with venue.desk() as desk:
            assert "begins a new day" in desk.gateways.numbers("trading")
            assert await log_on(desk)
            logon = next(event.message for event in desk.recorder.journal.events() if event.message)
            assert (logon.number(field, 1), words in notices(desk)) == (1, True)


@pytest.mark.parametrize("checklist", ["lse-fix", "lse-native"])
@virtual
async def test_check_changes_a_newly_issued_password(checklist, monkeypatch):
    async with real_venue(checklist) as venue:
        await venue.staff("issue_password", gateway="trading")
        venue.trading["password"] = venue.exchange.gateways["trading"].user.password
        assert "--change-password" in (await checked(venue)).advice
        venue.trading["new_password_env"] = "NEW_PASSWORD"
        monkeypatch.setenv("NEW_PASSWORD", "Fresh-123")
        assert "password is changed" in (await checked(venue, change_passwords=["trading"])).notes[0]
        assert venue.exchange.gateways["trading"].user.password == "Fresh-123"
        assert not (await checked(venue)).failed


async def test_check_gap_fills_an_order_that_an_earlier_run_left_unanswered():
    async with real_venue("lse-fix", clock=time.time) as venue:
        gateway, heard = venue.exchange.gateways["trading"], []
        async with venue.desk() as desk:
            await log_on(desk)
            desk.connections["trading"]._transport.write = lambda data: None
            desk.connections["trading"].send("NewOrderSingle", {"ClOrdID": "LOST"})
            desk.connections["trading"].drop()
        gateway.tap = lambda connection, activity, data: heard.append(data)
        assert not (await checked(venue)).failed
    assert (b"\x01123=Y\x01" in b"".join(heard), b"LOST" in b"".join(heard)) == (True, False)


async def test_check_tells_of_a_clock_that_is_off():
    async with real_venue("lse-fix", clock=lambda: time.time() + 300) as venue:
        found = await checked(venue)
    assert (found.failed, round(found.clock_difference, -1)) == ("", 300)
    assert "behind the venue's" in found.notes[0]


@virtual
async def test_a_typed_password_is_asked_for_once_in_a_process():
    async with real_venue("lse-fix") as venue:
        password, questions = venue.trading.pop("password"), []

        async def prompt(question):
            questions.append(question)
            return password

        assert not (await checked(venue, prompt)).failed
        for _ in range(2):
            async with venue.desk() as desk:
                desk.gateways.passwords.prompt = prompt
                assert await log_on(desk)
        assert len(questions) == 1


@virtual
async def test_a_binary_message_takes_the_firms_fields_where_its_layout_has_them():
    async with real_venue("lse-native") as venue:
        venue.trading["fields"] = {"header": {"account": "ACC1"}}
        async with venue.desk() as desk:
            assert (await desk.run_case("MIT-117")).verdict == "passed"
            sent = [event.message for event in desk.recorder.journal.events() if event.direction == "out"]
            assert {message.text("Account") for message in sent if "Account" in message.fields} == {"ACC1"}


@pytest.mark.parametrize(
    ("checklist", "fields", "words"),
    [
        ("lse-fix", {"NewOrderSingel": {"1": "A"}}, "Did you mean NewOrderSingle"),
        ("lse-fix", {"header": {"SenderSubIDD": "A"}}, "fields.header.SenderSubIDD is not a known field"),
        ("lse-fix", {"header": {"34": "1"}}, "the session's to fill in"),
        ("lse-fix", {"header": {"50": "a\x01b"}}, "field separator"),
        ("lse-native", {"Logon": {"Account": "A"}}, "Logon has no such field"),
    ],
)
@virtual
async def test_a_mistake_in_the_firms_fields_is_named_when_the_profile_is_read(checklist, fields, words):
    async with real_venue(checklist) as venue:
        venue.trading["fields"] = fields
        with pytest.raises(BadInputError, match=words):
            _ = venue.profile


@virtual
async def test_tidying_leaves_an_order_that_this_run_did_not_enter():
    async with real_venue("lse-fix") as venue, venue.desk() as desk:
        await log_on(desk)
        gateway = venue.exchange.gateways["trading"]
        report = {"ClOrdID": "THEIRS", "OrderID": "X1", "ExecID": "X1", "ExecType": "New", "OrdStatus": "New"}
        report |= {"SecurityID": "100001", "Side": "Buy", "OrderQty": 5, "LeavesQty": 5, "CumQty": 0}
        asyncio.get_running_loop().call_soon(gateway.send, gateway.user, "ExecutionReport", report)
        for case in ("MIT-117", "MIT-116"):
            assert (await desk.run_case(case)).verdict == "passed"
        sent = [event.message for event in desk.recorder.journal.events() if event.direction == "out"]
        theirs = next(row for row in desk.recorder.blotter.orders if row.client_id == "THEIRS")
        assert (bool(theirs.attempt), theirs.ours) == (True, False)
        assert not any(b"THEIRS" in message.raw for message in sent)
