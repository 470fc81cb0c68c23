"""A counterparty for the standard checklists that shares no code with the product.

fixcore is its FIX engine, with every validation on. The application behind it is a minimal venue:
one book, matched in order of arrival, and replies by tag number with hardly an optional field.
"""

import asyncio
import itertools
import socket
from contextlib import asynccontextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from decimal import Decimal
from pathlib import Path

import fixcore
from fixcore.application import Application
from fixcore.message import Group, Message
from fixcore.session.session_settings import SessionSettings
from fixcore.transport import SocketAcceptor

SPECS = Path(fixcore.__file__).parent / "specs"
SYMBOL = "ACME"
VERSIONS = {
    "fix42": {"BeginString": "FIX.4.2", "DataDictionary": SPECS / "FIX42.xml"},
    "fix44": {"BeginString": "FIX.4.4", "DataDictionary": SPECS / "FIX44.xml"},
    "fix50sp2": {
        "BeginString": "FIXT.1.1",
        "DefaultApplVerID": 9,
        "TransportDataDictionary": SPECS / "FIXT11.xml",
        "AppDataDictionary": SPECS / "FIX50SP2.xml",
    },
}


@dataclass
class Order:
    id: str
    client_id: str
    side: str
    quantity: Decimal
    price: Decimal | None
    status: str = "0"
    filled: Decimal = Decimal(0)
    value: Decimal = Decimal(0)

    @property
    def leaves(self):
        return self.quantity - self.filled if self.status in "01" else 0


def tagged(target, tags):
    for tag, value in tags.items():
        target.set_field(tag, str(value))
    return target


class Venue(Application):
    def __init__(self, version, clock):
        self.old, self.clock, self.session = version == "fix42", clock, None
        self.orders, self.ids, self.subscriptions, self.sending = {}, itertools.count(1), set(), []

    def send(self, kind, tags, entries=None):
        message = tagged(Message(), tags)
        message.header.set(35, kind)
        for entry in entries or ():
            message.add_group(268, tagged(Group(), entry))
        if entries == []:
            message.set_field(268, "0")
        self.sending.append(asyncio.create_task(self.session.send_app(message)))

    def report(self, order, kind, more=None, symbol=SYMBOL):
        average = order.value / order.filled if order.filled else 0
        tags = {37: order.id, 11: order.client_id, 17: f"E{next(self.ids)}", 150: kind, 39: order.status}
        tags |= {55: symbol, 54: order.side, 151: order.leaves, 14: order.filled, 6: average}
        if self.old:
            tags |= {20: 3 if kind == "I" else 0, 150: order.status if kind in "FI" else kind}
        self.send("8", tags | (more or {}))

    def on_logout(self, session_id):
        self.subscriptions.clear()

    def from_app(self, message, session_id):
        if handler := getattr(self, f"take_{message.msg_type}", None):
            handler(message)
        else:
            self.send("j", {45: message.header.get(34), 372: message.msg_type, 380: 3})

    def take_D(self, request):
        price = Decimal(request[44]) if 44 in request else None
        order = Order(f"O{next(self.ids)}", request[11], request[54], Decimal(request[38]), price)
        known = self.orders.get(order.client_id)
        if known and request.header.get_or(97) == "Y":
            self.report(known, "I")
        elif known:
            self.report(known, "8", {103: 6})
        elif request[55] != SYMBOL or not order.quantity or (request[40] == "2" and price is None):
            order.status = "8"
            self.report(order, "8", symbol=request[55])
        else:
            self.orders[order.client_id] = order
            self.report(order, "0")
            if request[40] in "12":
                self.match(order, request.get(59))
            if 126 in request:
                lapses = datetime.strptime(request[126][:17], "%Y%m%d-%H:%M:%S").replace(tzinfo=UTC)
                asyncio.get_running_loop().call_later(lapses.timestamp() - self.clock(), self.end, order, "C")
            for subscription in self.subscriptions:
                self.snapshot(subscription)

    def live(self):
        return [order for order in {each.id: each for each in self.orders.values()}.values() if order.leaves]

    def match(self, order, time_in_force):
        sign = 1 if order.side == "1" else -1
        others = [other for other in self.live() if other.side != order.side and other.price is not None]
        others = [other for other in others if order.price is None or sign * (order.price - other.price) >= 0]
        if time_in_force == "4" and sum(other.leaves for other in others) < order.quantity:
            others = []
        for other in others:
            quantity = min(order.leaves, other.leaves)
            for party in (order, other) if quantity else ():
                party.filled, party.value = party.filled + quantity, party.value + quantity * other.price
                party.status = "2" if party.filled == party.quantity else "1"
                self.report(party, "F", {32: quantity, 31: other.price})
        if time_in_force in ("3", "4") and order.leaves:
            self.end(order, "4")

    def end(self, order, status, more=None):
        order.status = status
        self.report(order, status, more)

    def changeable(self, request, response_to):
        """The order that a cancel or an amendment names, now under the request's ClOrdID."""
        order = self.orders.get(request[41])
        if order and order.leaves and order.side == request[54]:
            order.client_id = request[11]
            self.orders[order.client_id] = order
            return order
        found = {37: order.id, 39: order.status} if order else {37: "NONE", 39: 8}
        self.send("9", found | {11: request[11], 41: request[41], 434: response_to})
        return None

    def take_F(self, request):
        if order := self.changeable(request, 1):
            self.end(order, "4", {41: request[41]})

    def take_G(self, request):
        if order := self.changeable(request, 2):
            order.quantity, order.price = Decimal(request[38]), Decimal(request[44])
            self.report(order, "5", {41: request[41], 38: order.quantity} | ({39: 5} if self.old else {}))

    def take_H(self, request):
        unknown = Order("NONE", request[11], request[54], Decimal(0), None, status="8")
        self.report(self.orders.get(request[11], unknown), "I")

    def take_q(self, request):
        report = {11: request[11], 37: f"M{next(self.ids)}", 530: request[530], 531: request[530]}
        self.send(
            "r", report | ({1369: report[37]} if self.session.session_id.begin_string[3] == "T" else {})
        )
        for order in self.live():
            self.end(order, "4")

    def take_S(self, request, status=0):
        self.send(
            "b" if self.old else "AI", {117: request[117], 297: status} | ({} if self.old else {55: SYMBOL})
        )

    def take_Z(self, request):
        self.take_S(request, status=1)

    def take_c(self, request):
        counts = {393: 1} if self.old else {}
        self.send("d", {320: request[320], 322: next(self.ids), 323: 1, 55: request[55]} | counts)

    def take_V(self, request):
        if request.get_groups(146)[0].get_field(55) != SYMBOL:
            self.send("Y", {262: request[262]})
        elif request[263] == "2":
            self.subscriptions.discard(request[262])
        else:
            self.subscriptions |= {request[262]} if request[263] == "1" else set()
            self.snapshot(request[262])

    def snapshot(self, request_id):
        entries = [{269: int(o.side) - 1, 270: o.price, 271: o.leaves} for o in self.live() if o.price]
        self.send("W", {262: request_id, 55: SYMBOL}, entries)


@asynccontextmanager
async def fixcore_venue(version, clock):
    """Serve on loopback, and yield the data of a profile that reaches the venue."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    keys = {"ConnectionType": "acceptor", "SocketAcceptHost": "127.0.0.1", "SocketAcceptPort": port}
    keys |= {"SenderCompID": "VENUE", "TargetCompID": "FIRM", "HeartBtInt": 30, **VERSIONS[version]}
    keys |= dict.fromkeys(("UseDataDictionary", "ValidateFieldsOutOfRange", "ValidateUserDefinedFields"), "Y")
    settings = SessionSettings.from_string("[SESSION]\n" + "\n".join(f"{key}={keys[key]}" for key in keys))
    venue = Venue(version, clock)
    async with SocketAcceptor(settings, venue) as acceptor:
        [venue.session] = acceptor.sessions.values()
        gateway = {"addresses": [f"127.0.0.1:{port}"], "sender_comp_id": "FIRM", "target_comp_id": "VENUE"}
        yield {
            "checklist": version,
            "gateways": {"trading": gateway},
            "instruments": {"main": {"id": SYMBOL, "reference": "25.5", "tick": "0.01"}},
        }
