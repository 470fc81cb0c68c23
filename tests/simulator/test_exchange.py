"""Starting an exchange, its control port, and what every FIX gateway does with a bare socket."""

import asyncio
import json
import ssl
import time
from contextlib import asynccontextmanager

import pytest
import simplefix
import tomlkit
import trustme

from protocols.errors import BadInputError, LineError
from protocols.settings import split_address
from simulator.control import ControlClient
from simulator.exchange import start_exchange
from tests.support.lse_firm import Firm, column, order_fields


@asynccontextmanager
async def running(**options):
    exchange = await start_exchange("lse.fix", pace=0.001, **options)
    try:
        yield exchange
    finally:
        await exchange.close()


class Script:
    """A bare socket that speaks through simplefix."""

    def __init__(self, table, reader, writer):
        self.table, self.reader, self.writer = table, reader, writer
        self.number, self.parser = 0, simplefix.FixParser()

    def send(self, kind, *pairs):
        self.number += 1
        ids = (49, self.table["sender_comp_id"]), (56, self.table["target_comp_id"])
        message = simplefix.FixMessage()
        for tag, value in ((8, "FIXT.1.1"), (35, kind), *ids, (34, self.number), *pairs):
            message.append_pair(tag, value)
        self.writer.write(message.encode())

    async def next(self, *tags):
        """Those tags of the next message, or None once the line has closed."""
        while not (message := self.parser.get_message()):
            if not (data := await asyncio.wait_for(self.reader.read(4096), 10)):
                return None
            self.parser.append_buffer(data)
        return [(message.get(tag) or b"").decode() for tag in tags]

    async def logon(self, heartbeat=30):
        self.send("A", (98, 0), (108, heartbeat), (554, self.table["password"]), (1137, 9))
        return await self.next(35, 1409)


@asynccontextmanager
async def scripted(exchange):
    table = exchange.profile()["gateways"]["trading"]
    reader, writer = await asyncio.open_connection(*split_address(table["addresses"][0]))
    try:
        yield Script(table, reader, writer)
    finally:
        writer.close()


@pytest.fixture
def staff(lse):
    return ControlClient(lse.profile()["simulator"]["control"])


async def test_the_profile_is_toml_on_loopback_and_differs_at_each_start(lse):
    profile = lse.profile()
    assert tomlkit.parse(tomlkit.dumps(profile)) == profile
    assert {split_address(a)[0] for table in profile["gateways"].values() for a in table["addresses"]} == {
        "127.0.0.1"
    }
    async with running(seed=1) as other:
        assert other.profile()["environment"] != profile["environment"]
        assert other.market.orders.keys().isdisjoint(lse.market.orders)


@pytest.mark.parametrize("name", ["lse.telex", "nowhere.fix", "lse.market", "lse", ""])
async def test_an_unknown_simulator_is_named(name):
    with pytest.raises(BadInputError, match="There is no simulator"):
        await start_exchange(name)


async def test_an_override_changes_the_gateways_bytes():
    overrides = {"trading": {"mine.yaml": {"fields": {"SessionStatus": {"tag": 9409}}}}}
    async with running(overrides=overrides) as exchange, scripted(exchange) as script:
        assert await script.logon() == ["A", ""]


async def test_actions_describe_themselves(staff):
    actions = {one["name"]: one for one in (await staff.act("actions"))["actions"]}
    assert all(one["help"].endswith(".") for one in actions.values())
    assert [(p["name"], p["required"]) for p in actions["trade_against"]["parameters"]] == [
        ("order_id", True),
        ("quantity", False),
    ]
    assert actions["send_rfq"]["parameters"][1]["choices"] == ["Buy", "Sell"]


async def test_an_action_sees_what_the_firm_has_just_sent(staff, trader):
    trader.connection.send("NewOrderSingle", order_fields())
    [order] = (await staff.act("state"))["orders"]
    await staff.act("trade_against", {"order_id": order["id"], "quantity": "40"})
    assert (await staff.act("book", {"instrument": 100001}))["bids"][0] == {
        "price": "99.5",
        "shown": 60,
        "hidden": 0,
        "orders": 1,
    }


@pytest.mark.parametrize(
    ("action", "arguments", "words"),
    [
        ("hault", {}, "Did you mean halt"),
        ("halt", {}, "needs instrument"),
        ("halt", {"instrumnt": "main"}, "Did you mean instrument"),
        ("halt", {"instrument": "tenth"}, "Unknown instrument tenth"),
        ("phase", {"instrument": "main", "phase": "lunch"}, "Choose continuous"),
        ("cancel_order", {"order_id": 12}, "Unknown order 12"),
        ("bust_trade", {"trade_id": "x"}, "Unknown trade x"),
        ("suspend", {"gateway": "feed"}, "Choose trading"),
        ("throttle", {"gateway": "trading", "per_second": "many"}, "per_second cannot be many"),
        ("set_sequence", {"gateway": "trading", "next_in": 2**40}, "runs from 1"),
    ],
)
async def test_a_bad_action_is_refused_with_the_reason(staff, action, arguments, words):
    with pytest.raises(BadInputError, match=words):
        await staff.act(action, arguments)


async def test_the_control_port_explains_itself_to_a_stranger(lse):
    reader, writer = await asyncio.open_connection(*split_address(lse.control_address))
    writer.write(b"hello\n")
    assert "action" in json.loads(await reader.readline())["error"]
    writer.close()


async def test_a_wrong_or_closed_control_port_is_a_line_error(lse, staff):
    with pytest.raises(LineError, match="did not answer as"):
        await ControlClient(lse.gateways["trading"].addresses[0]).act("state")
    await lse.close()
    with pytest.raises(LineError, match="Cannot reach"):
        await staff.act("state")


async def test_gateways_speak_tls(tmp_path):
    authority, context = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    async with running(tls=context) as exchange:
        table = exchange.profile()["gateways"]["trading"]
        with pytest.raises(LineError, match="not trusted"):
            await Firm(table, addresses=table["addresses"][0], tls={}).logon()
        firm = Firm(table, tls={"ca_file": tmp_path / "ca.pem"})
        await firm.logon()
        assert column(await firm.order(), "ExecType") == ["New"]
        await firm.logout()


@pytest.mark.parametrize("opening", [b"GET / HTTP/1.1\r\n\r\n", b"\x00\xff" * 50, None])
async def test_anything_but_a_logon_closes_the_line_in_silence(lse, opening):
    async with scripted(lse) as script:
        script.writer.write(opening) if opening else script.send("0")
        assert await script.next() is None


async def test_a_logon_with_no_heartbeat_interval_is_refused(lse):
    async with scripted(lse) as script:
        assert await script.logon(heartbeat=0) == ["5", "101"]


@pytest.mark.parametrize(
    ("kind", "pairs", "answer"),
    [
        ("D", [(11, "A1")], ["3", "453", "1"]),
        ("ZZ", [], ["3", "35", "11"]),
        ("AF", [(11, b"caf\xe9\x01stray")], ["3", "", "0"]),
    ],
)
async def test_a_malformed_message_is_rejected_and_the_session_goes_on(lse, kind, pairs, answer):
    async with scripted(lse) as script:
        await script.logon()
        script.send(kind, *pairs)
        script.send("1", (112, "still there"))
        assert await script.next(35, 371, 373) == answer
        assert await script.next(112) == ["still there"]


async def test_a_quiet_firm_gets_a_heartbeat_a_test_request_and_a_logout():
    now = [time.time()]
    async with running(clock=lambda: now[0]) as exchange, scripted(exchange) as script:
        await script.logon()
        for seconds, kind in [(30, "0"), (7, "1"), (36, "5")]:
            now[0] += seconds
            assert await script.next(35) == [kind]


async def test_a_silent_gateway_holds_its_answers_until_it_speaks_again(lse, trader):
    await lse.act("go_silent", {"gateway": "trading", "seconds": 3600})
    trader.connection.send("NewOrderSingle", order_fields())
    for _ in range(2):
        assert (await lse.act("state"))["orders"]
    assert trader.events[-1].direction == "out"
    await lse.act("go_silent", {"gateway": "trading", "seconds": 0})
    assert column(await trader.news(), "ExecType") == ["New"]
