"""Each end of ours against fixcore, a FIX engine that shares no code with them."""

import asyncio
import socket

import pytest
from fixcore.application import Application
from fixcore.message import Group, Message
from fixcore.session.session_settings import SessionSettings
from fixcore.transport import SocketAcceptor, SocketInitiator

from protocols.settings import split_address
from simulator.exchange import start_exchange
from simulator.venues.lse.reference import TRADER_GROUP
from tests.support.lse_firm import Firm, column


class Peer(Application):
    def __init__(self, password=""):
        self.password, self.inbox = password, asyncio.Queue()

    def to_admin(self, message, session_id):
        if message.msg_type == "A" and self.password:
            message[554] = self.password

    def on_logon(self, session_id):
        self.inbox.put_nowait(session_id)

    def from_app(self, message, session_id):
        self.inbox.put_nowait(message)

    async def next(self):
        return await asyncio.wait_for(self.inbox.get(), 10)


def session_settings(**keys):
    keys = {"BeginString": "FIXT.1.1", "HeartBtInt": 30} | keys
    keys |= {"DefaultApplVerID": "9"} if keys["BeginString"] == "FIXT.1.1" else {}
    return SessionSettings.from_string("[SESSION]\n" + "\n".join(f"{key}={keys[key]}" for key in keys))


def filled_in(target, tags):
    for tag, value in tags.items():
        target.set_field(tag, str(value))
    return target


def message(kind, tags):
    made = filled_in(Message(), tags)
    made.header.set(35, kind)
    return made


async def test_our_client_trades_with_a_fixcore_acceptor_and_recovers_a_gap():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    venue = Peer()
    where = {"SocketAcceptHost": "127.0.0.1", "SocketAcceptPort": port}
    settings = session_settings(ConnectionType="acceptor", SenderCompID="FGW", TargetCompID="US", **where)
    acceptor = SocketAcceptor(settings, venue)
    await acceptor.start()
    firm = Firm({"addresses": f"127.0.0.1:{port}", "sender_comp_id": "US", "target_comp_id": "FGW"})
    try:
        await firm.logon()
        session = acceptor.sessions[await venue.next()]
        await firm.order("Sell", 300, "100.25")
        order = await venue.next()
        assert [order[tag] for tag in (54, 38, 44)] == ["2", "300", "100.25"]
        await session.send_app(
            message("8", {11: order[11], 17: "E1", 150: "F", 39: 2, 32: 300, 31: order[44]})
        )
        [fill] = await firm.news()
        assert (fill["ClOrdID"], fill["OrdStatus"]) == (order[11], "Filled")

        firm.connection.set_sequence(next_in=int(fill["MsgSeqNum"]))
        resent, *_ = await firm.news() + await firm.news()
        assert (resent["ExecID"], resent["PossDupFlag"]) == ("E1", "Yes")
        assert column(await firm.logout(), "name") == ["Logout"]
    finally:
        firm.connection.drop()
        await acceptor.stop()


async def test_a_fixcore_client_trades_with_the_simulator(lse):
    table = lse.profile()["gateways"]["trading"]
    host, port = split_address(table["addresses"][0])
    ids = {"SenderCompID": table["sender_comp_id"], "TargetCompID": table["target_comp_id"]}
    settings = session_settings(
        ConnectionType="initiator", SocketConnectHost=host, SocketConnectPort=port, **ids
    )
    firm = Peer(table["password"])
    initiator = SocketInitiator(settings, firm)
    await initiator.start()
    try:
        session = initiator.sessions[await firm.next()]
        terms = {11: "X1", 48: 100001, 22: 8, 40: 1, 54: 1, 38: 100, 1138: 100, 581: 3, 528: "P"}
        order = message("D", {**terms, 60: "20260105-09:00:00.000"})
        for party, source, role in [(TRADER_GROUP, "D", 76), (0, "P", 3), (0, "P", 122), (3, "P", 12)]:
            order.add_group(453, filled_in(Group(), {448: party, 447: source, 452: role}))
        await session.send_app(order)
        fill = await firm.next()
        assert [fill[tag] for tag in (11, 150, 39, 32, 31)] == ["X1", "F", "2", "100", "101.00"]
        await lse.act("bust_trade", {"trade_id": fill[880]})
        assert (await firm.next())[19] == fill[17]
    finally:
        await initiator.stop()


@pytest.mark.parametrize(("version", "begin_string"), [("fix42", "FIX.4.2"), ("fix44", "FIX.4.4")])
async def test_a_fixcore_client_enters_amends_and_cancels_on_the_standard_venue(version, begin_string):
    exchange = await start_exchange(f"standard.{version}")
    host, port = split_address(exchange.gateway("trading").addresses[0])
    where = {"ConnectionType": "initiator", "SocketConnectHost": host, "SocketConnectPort": port}
    firm = Peer()
    ids = {"BeginString": begin_string, "SenderCompID": "CLIENT", "TargetCompID": "VENUE"}
    initiator = SocketInitiator(session_settings(**ids, **where), firm)
    await initiator.start()
    try:
        session, answers = initiator.sessions[await firm.next()], []
        named = {55: "TESTA", 54: 1, 38: 100, 60: "20260105-09:00:00"}
        for kind, tags in [
            ("D", {11: "A", 21: 1, 40: 2, 44: 99}),
            ("G", {11: "B", 41: "A", 21: 1, 40: 2, 44: 98}),
            ("F", {11: "C", 41: "B"}),
            ("F", {11: "D", 41: "C"}),
        ]:
            await session.send_app(message(kind, named | tags))
            answers.append(await firm.next())
        assert [answer[150] for answer in answers[:3]] == ["0", "5", "4"]
        assert (answers[3].msg_type, answers[3][102]) == ("9", "0")
    finally:
        await initiator.stop()
        await exchange.close()
