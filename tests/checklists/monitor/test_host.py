"""certdesk as the venue, with a client that we wrote to have one defect at a time."""

import asyncio
import json
import ssl
import stat
import sys
import time
import tomllib
from contextlib import AsyncExitStack, suppress
from xml.etree import ElementTree

import pytest
import trustme

from checklists.api.desk import open_desk
from checklists.api.host import PROFILE, QUICKFIX_SETTINGS, SHEET, HostOptions, open_host
from checklists.catalog import load_checklist
from checklists.profile.model import load_profile, profile_from
from checklists.profile.quickfix_cfg import read_sessions
from checklists.reports import save_report
from protocols.errors import BadInputError, LineError
from protocols.events import ConnectionEvent
from protocols.settings import split_address
from simulator.control import ControlClient
from simulator.hosting.listener import MAX_IDLE
from tests.support.hosting import Trader, hosting, verdicts
from tests.support.runs import CHECKLISTS
from tests.support.virtual import clock, until, virtual

DEFECTS = {
    "drops the TestReqID": ("HOST-01", "TestReqID"),
    "ignores resend requests": ("HOST-02", "SequenceReset"),
    "takes a duplicate for a fault": ("HOST-03", "Logout"),
    "never probes": ("HOST-04", "TestRequest"),
    "ignores gaps": ("HOST-05", "ResendRequest"),
    "reads garbled messages": ("HOST-06", "Heartbeat"),
    "books a fill twice": ("HOST-07", "for the 200 that were unfilled (it is for 100)"),
    "takes a pending cancel for done": ("HOST-08", "for the 200 that were unfilled (it is for 300)"),
    "repeats a throttled order": ("HOST-09", "NewOrderSingle"),
    "forgets its numbers": ("HOST-10", "too low"),
    "hangs up on a logout": ("HOST-11", "Logout"),
    "reconnects at once": ("HOST-12", "connect"),
}


async def operate(runner, trader, case_id):
    """Play the venue's staff and the client's operator."""
    await until(lambda: trader.up)
    await asyncio.sleep(1)
    attempt, done = await runner.begin(case_id), set()
    while not attempt.finished:
        step, send = attempt.index, attempt.step.send
        if attempt.needs == "staff":
            await runner.fire()
        elif attempt.needs == "fire" and send and step not in done:
            done.add(step)
            act = (
                trader.cancel
                if send.target
                else trader.order_the_rest
                if send.name == "rest"
                else trader.order
            )
            act()
        await asyncio.sleep(0.05)
    await asyncio.sleep(1)


@pytest.mark.parametrize("defect", ["", *DEFECTS])
@virtual
async def test_a_client_fails_the_case_of_its_defect_and_passes_the_rest(defect):
    async with hosting() as host, Trader(client := host.clients[0], defect, 5) as trader:
        for case_id in ("HOST-07", "HOST-08", "HOST-09"):
            await operate(client.runner, trader, case_id)
        await client.runner.run_unattended(client.unattended_cases)
        failing, words = DEFECTS.get(defect, ("", ""))
        cases = client.runner.recorder.results.cases
        assert {name: case.reason for name, case in cases.items() if case.verdict != "passed"}.keys() == (
            {failing} if defect else set()
        )
        if defect:
            assert (cases[failing].verdict, words in cases[failing].reason) == ("failed", True)
        expected = " ".join(step.expected for step in cases["HOST-01"].latest.steps)
        assert "Heartbeat from the client" in expected


@virtual
async def test_junit_tells_clients_apart_and_gives_the_usual_cause(tmp_path):
    async with hosting(only="HOST-01", client_ids=["ALPHA", "BETA"], unattended=True) as host:
        for client, defect in zip(host.clients, ["", "drops the TestReqID"], strict=True):
            async with Trader(client, defect):
                await client.runner.run_unattended(client.unattended_cases)
        await host.stop()
        save_report([client.runner.recorder.journal for client in host.clients], "junit", tmp_path / "r.xml")
    tests = ElementTree.parse(tmp_path / "r.xml").iter("testcase")
    advised = {
        test.get("classname"): "The usual cause: A Heartbeat" in "".join(test.itertext()) for test in tests
    }
    assert advised == {"fix44.ALPHA": False, "fix44.BETA": True}


@virtual
async def test_cases_are_blocked_when_no_client_comes():
    async with hosting(unattended=True) as host:
        [client], started = host.clients, clock()
        await client.runner.run_unattended(client.unattended_cases)
        assert set(verdicts(client).values()) == {"blocked"}
        assert clock() - started < 2 * client.runner.logon_seconds


@virtual
async def test_clients_share_an_address_and_nothing_else():
    async with hosting(client_ids=["ALPHA", "BETA"]) as host, AsyncExitStack() as stack:
        host.on_notice.append((notices := []).append)
        first, second = host.clients
        alpha, beta, stranger = [
            await stack.enter_async_context(trader)
            for trader in (Trader(first), Trader(second), Trader(first, sender="GAMMA"))
        ]
        await until(lambda: alpha.up and beta.up and notices)
        await second.exchange.act("halt", {"instrument": "main"})
        alpha.order()
        beta.order()
        await asyncio.sleep(1)
        assert alpha.address == beta.address
        assert [trader.reports()[-1][150] for trader in (alpha, beta)] == ["0", "8"]
        assert not stranger.up
        assert "SenderCompID GAMMA is not a client's" in notices[0]
        for client in host.clients:
            journal = client.runner.recorder.journal
            senders = {
                event.message.text("SenderCompID") for event in journal.events() if event.direction == "out"
            }
            assert senders == {client.name} == {journal.header.firm}


@virtual
async def test_the_run_says_why_a_logon_was_refused_and_a_strangers_is_not_the_clients():
    async with hosting() as host:
        journal = host.clients[0].runner.recorder.journal
        async with Trader(host.clients[0], "reconnects at once", sender="OTHER"):
            await asyncio.sleep(0.1)
        [notice] = journal.events()
        assert "SenderCompID (49) OTHER is not known" in notice.text
        async with Trader(host.clients[0], target="ELSE"):
            await asyncio.sleep(1)
        [*_, closed] = journal.of_type(ConnectionEvent)
        assert (closed.by, "ELSE" in closed.reason) == ("venue", True)


@virtual
async def test_numbers_orders_and_unread_reports_survive_a_restart():
    async with hosting() as host, (trader := Trader(host.clients[0])):
        await until(lambda: trader.up)
        trader.order()
        await until(trader.reports)
        order_id = trader.reports()[0][37]
        await host.clients[0].exchange.act("lose_messages", {"gateway": "trading", "count": 1})
        await host.clients[0].exchange.act("trade_against", {"order_id": order_id, "quantity": 100})
    async with hosting() as host:
        trader.address = host.clients[0].runner.addresses["trading"][0]
        async with trader:
            await until(lambda: trader.filled == 100)
            trader.cancel()
            await until(lambda: len(trader.reports()) == 3)
            cancelled = trader.reports()[-1]
            assert [cancelled[tag] for tag in (150, 37, 14)] == ["4", order_id, "100"]
    async with hosting(fresh=True) as host, Trader(host.clients[0]) as newcomer:
        await until(lambda: newcomer.up)
        assert newcomer.next_in == 2


@virtual
async def test_a_second_host_of_one_client_keeps_nothing_and_says_so():
    async with hosting() as first, hosting() as second:
        assert (first.clients[0].remarks, "keeps nothing" in second.clients[0].remarks[0]) == ([], True)


@virtual
async def test_replies_by_hand():
    async with hosting() as host, Trader(client := host.clients[0]) as trader:

        async def after(action, **arguments):
            before = len(trader.reports())
            await client.exchange.act(action, {"gateway": "trading", **arguments})
            await asyncio.sleep(0.1)
            return [one.get(150, one[35]) for one in trader.reports()[before:]]

        await until(lambda: trader.up)
        await after("hold_requests")
        for _ in range(3):
            trader.order()
        trader.cancel()
        await asyncio.sleep(0.1)
        assert (await client.exchange.act("held_requests", {"gateway": "trading"}))["count"] == 4
        assert await after("reject_request", text="Not today") == ["8"]
        assert trader.reports()[-1][58] == "Not today"
        assert await after("accept_request") == ["0"]
        with pytest.raises(BadInputError, match="The order is for only 300"):
            await after("fill_request", quantity=400)
        assert await after("fill_request", quantity=100) == ["0", "F"]
        with pytest.raises(BadInputError, match="OrderCancelRequest cannot be filled"):
            await after("fill_request")
        assert await after("reject_request") == ["9"]
        trader.send("q", {11: "ALL", 530: 7, 60: trader.last_order[60]})
        await asyncio.sleep(0.1)
        assert await after("reject_request") == ["j"]
        with pytest.raises(BadInputError, match="No request is held"):
            await after("accept_request")
        assert await after("send_message", message="News", fields="Headline=Hello|33=1|Text=a=b") == ["B"]
        assert trader.reports()[-1][58] == "a=b"


@virtual
async def test_the_control_port_needs_the_token():
    async with hosting() as host:
        settings = load_profile(str(host.clients[0].files[PROFILE]), host.checklist).simulator
        assert sys.platform == "win32" or stat.S_IMODE(settings.token_file.stat().st_mode) == 0o600
        assert "orders" in await ControlClient(settings.control, settings.token_file).act("state")
        with pytest.raises(BadInputError, match="needs the token"):
            await ControlClient(settings.control).act("halt", {"instrument": "main"})
        with pytest.raises(BadInputError, match="not a control port's token file"):
            await ControlClient(settings.control, host.clients[0].files[SHEET]).act("state")
        state = await host.clients[0].exchange.act("state")
        assert not any(one["halted"] for one in state["instruments"])


@pytest.mark.parametrize(
    ("client_ids", "tls"), [(["ALPHA"], False), (["ALPHA", "BETA"], False), (["ALPHA"], True)]
)
@virtual
async def test_idle_connections_are_limited_quietly_and_bar_nobody(client_ids, tls, tmp_path, capfd, caplog):
    """With TLS, most of them never begin their handshake."""
    options, context = {}, None
    if tls:
        authority, context = trustme.CA(), ssl.create_default_context()
        authority.configure_trust(context)
        authority.issue_cert("127.0.0.1").private_key_and_cert_chain_pem.write_to_path(tmp_path / "venue.pem")
        options = {"tls": tmp_path / "venue.pem"}
    async with hosting(client_ids=client_ids, only="HOST-10", **options) as host:
        host.on_notice.append((notices := []).append)
        address, idle = split_address(host.clients[0].runner.addresses["trading"][0]), []
        for count in range(300):
            reader, writer = await asyncio.open_connection(*address, ssl=None if count % 10 else context)
            idle.append(asyncio.create_task(closed_by_venue(reader, writer)))
        async with Trader(host.clients[0], tls=context) as trader:
            await until(lambda: trader.up)
            await asyncio.sleep(1)
            assert sum(not waiting.done() for waiting in idle) == MAX_IDLE - 1
        states = [one.state for one in host.clients[0].runner.recorder.journal.of_type(ConnectionEvent)]
    await asyncio.gather(*idle)
    assert (states, verdicts(host.clients[0])) == (["connected", "up"], {})
    assert (notices, caplog.text, *capfd.readouterr()) == ([], "", "", "")


async def closed_by_venue(reader, writer):
    with suppress(OSError):
        await reader.read()
    writer.close()


@pytest.mark.parametrize("picked", [False, True])
@pytest.mark.parametrize("ids", [None, {"sender": "OTHER"}, {"target": "ELSE"}, {}])
@virtual
async def test_only_the_clients_own_session_passes_the_case_of_a_dropped_connection(ids, picked):
    """The other connection is idle, a stranger's, or a second one in the client's name."""
    async with hosting(only="HOST-10") as host:
        [client] = host.clients
        attempt = await client.runner.begin("HOST-10") if picked else None

        async def another_connection():
            if ids is None:
                await asyncio.open_connection(*split_address(client.runner.addresses["trading"][0]))
                await asyncio.sleep(61)  # until the venue drops it
            else:
                async with Trader(client, **ids):
                    await asyncio.sleep(1)

        if ids != {}:
            await another_connection()
        async with Trader(client) as trader:
            await until(lambda: trader.up)
            await another_connection()
            assert trader.up
        async with trader:  # it has dropped the connection itself, which is not what the case asks
            await asyncio.sleep(1)
        assert attempt is None or attempt.judge.verdict != "passed"
    assert verdicts(client).get("HOST-10") != "passed"


@virtual
async def test_a_profile_gives_the_ids_port_password_and_instrument(tmp_path, monkeypatch):
    async with hosting() as host:
        port = split_address(host.clients[0].runner.addresses["trading"][0])[1]
    monkeypatch.setenv("ACME_PASSWORD", "Secret-99")
    trading = {"sender_comp_id": "ACME", "target_comp_id": "BROKER", "password_env": "ACME_PASSWORD"}
    data = {
        "checklist": "fix44",
        "gateways": {"trading": {"addresses": [f"uat.example.com:{port}"], **trading}},
        "instruments": {"main": {"id": "VOD", "reference": "71.2", "tick": "0.02"}},
    }
    checklist = load_checklist("fix44")
    profile = profile_from(data, checklist)
    async with hosting(profiles=[profile], sheet_folder=tmp_path) as host:
        [client] = host.clients
        [session] = read_sessions(client.files[QUICKFIX_SETTINGS])
        assert str(session) == f"ACME → BROKER  127.0.0.1:{port}"
        assert {"VOD", "required,"} <= set(client.files[SHEET].read_text().split())
        assert not any("Secret-99" in path.read_text() for path in client.files.values())
        with pytest.raises(LineError, match=f"Cannot listen on 127.0.0.1:{port}"):
            await hosting(profiles=[profile]).__aenter__()
        async with Trader(client) as without_password:
            await asyncio.sleep(1)
            assert not without_password.up
        written = load_profile(str(client.files[PROFILE]), checklist)
        async with open_desk(checklist, written, attended=False, clock=clock) as desk:
            assert (await desk.run_case("HOST-08")).verdict == "passed"
        assert (
            b"Secret-99"
            not in json.dumps([event.data for event in client.runner.recorder.journal.events()]).encode()
        )


@pytest.mark.parametrize("name", CHECKLISTS)
@virtual
async def test_every_checklist_can_be_hosted_for_two_clients(name):
    """The second is like the first, but for what makes its user's name."""
    checklist = load_checklist(name)
    case = next(
        case
        for case in checklist.cases
        if any(step.send for step in case.steps) and not any(step.exchange for step in case.steps)
    )
    async with hosting(name, only=case.id) as host:
        data = tomllib.loads(host.clients[0].files[PROFILE].read_text())
    profiles = [profile_from(data, checklist), profile_from(data, checklist)]
    for settings in profiles[1].gateways.values():
        for key in {"sender_comp_id", "username", "user_name", "user_id"} & vars(settings).keys():
            if value := getattr(settings, key):
                setattr(settings, key, f"X{value[1:]}")
    async with hosting(name, profiles, only=case.id, fresh=True) as host:
        first, second = host.clients
        profile = load_profile(str(second.files[PROFILE]), checklist)
        async with open_desk(checklist, profile, attended=False, clock=clock) as desk:
            result = await desk.run_case(case.id)
            assert result.verdict == "passed", result.reason
        await host.stop()
        assert (verdicts(first), verdicts(second).get(case.id)) == ({}, "passed")


@virtual
async def test_a_plain_order_does_not_begin_the_case_of_a_suspended_one():
    """Its acceptance looks like the report of a release, but no suspension came before it."""
    async with hosting(only=("ORD-01", "RST-03")) as host, Trader(client := host.clients[0]) as trader:
        await until(lambda: trader.up)
        trader.order()
        await until(trader.reports)
    assert verdicts(client) == {"ORD-01": "passed"}


@virtual
async def test_a_stream_of_plain_orders_does_not_begin_the_throttle_case():
    async with hosting(only=("ORD-01", "REC-06")) as host, Trader(client := host.clients[0]) as trader:
        await until(lambda: trader.up)
        for _ in range(22):
            trader.order()
            await asyncio.sleep(0.02)
    assert verdicts(client) == {"ORD-01": "passed"}


async def test_venues_in_a_process_of_their_own_are_served_steered_and_judged():
    options = HostOptions(client_ids=["ALPHA", "BETA"], case_ids=["HOST-01"], own_process=True)
    async with open_host(load_checklist("fix44"), [], options) as host:
        first, second = host.clients
        async with Trader(second, now=time.time) as trader:
            await until(lambda: second.runner.logged_on)
            assert (await second.runner.run_case("HOST-01")).verdict == "passed"
            await second.exchange.act("hold_requests", {"gateway": "trading"})
            trader.order()
            await until(lambda: second.exchange.held["trading"]["count"] == 1)
            with pytest.raises(BadInputError, match="Unknown order 7"):
                await second.exchange.act("cancel_order", {"order_id": "7"})
            await host.stop()
        [*_, closed] = second.runner.recorder.journal.of_type(ConnectionEvent)
        assert (closed.state, second.runner.incomplete) == ("closed", False)
        assert (first.exchange.held, verdicts(first)) == ({}, {})


@virtual
async def test_what_is_done_by_hand_is_noted_with_the_time_at_which_it_was_asked_for(monkeypatch):
    async with hosting() as host:
        runner, asked = host.clients[0].runner, clock()
        monkeypatch.setattr(runner.staff, "act", lambda *_: asyncio.sleep(5))
        await runner.act_by_hand("calm", {}, "Calm")
        [notice] = [event for event in runner.recorder.journal.events() if event.data.get("text") == "Calm"]
        assert notice.time - asked < 1
