"""Functions and actions for SmartPool's cases: ClOrdIDs, expiry, ticks, sequence numbers and failover."""

import asyncio
from datetime import UTC, datetime
from decimal import Decimal
from typing import TYPE_CHECKING

from checklists.cases.model import TRADING
from checklists.cases.values import Values
from checklists.judge.namespace import Namespace
from protocols.errors import BadInputError
from protocols.venues.smartpool import ticks
from protocols.venues.smartpool.client_ids import compose, starts_with
from protocols.venues.smartpool.recovery import LOST, recovery_of

if TYPE_CHECKING:
    from checklists.runner.desk import Desk

DAY_SECONDS = 86_400
LATEST_EXPIRY_SECONDS = 60
FOURTH_DECIMAL = Decimal("0.0001")


def client_id(namespace: Namespace, instance: str, prefix: str = "") -> int:
    """An id with other leading digits than the connection would give it."""
    return compose(namespace.functions["new_number"](), prefix, instance)


def leads_with(namespace: Namespace, client_id: int, digits: str) -> bool:
    return starts_with(client_id, digits)


def _venue_time(namespace: Namespace, seconds: float) -> str:
    return f"{datetime.fromtimestamp(seconds + 3600 * namespace.number('$utc_offset'), UTC):%H%M%S}"


def time_in(namespace: Namespace, seconds: int | Decimal) -> str:
    return _venue_time(namespace, namespace.now + float(seconds))


def lapsed_on_time(namespace: Namespace, expire_time: str, killed_at: int) -> bool:
    """Both times are in whole seconds, so the kill may seem to be one early."""
    due, killed = (
        datetime.strptime(text, "%H%M%S") for text in (expire_time, _venue_time(namespace, killed_at))
    )
    return ((killed - due).total_seconds() + 1) % DAY_SECONDS <= LATEST_EXPIRY_SECONDS


def decimals(namespace: Namespace, price: Decimal) -> int:
    return len(f"{Decimal(price).normalize():f}".partition(".")[2])


def tick_at(namespace: Namespace, instrument: Values, price: Decimal) -> Decimal:
    if "tick_table" not in instrument:
        raise BadInputError(f"the profile gives no tick_table for {instrument.id}")
    return ticks.tick_at(instrument.tick_table, price)


def on_tick(namespace: Namespace, instrument: Values) -> Decimal:
    """A valid price just above the reference, with as many decimals as the table allows there."""
    tick = tick_at(namespace, instrument, instrument.reference)
    below: Decimal = instrument.reference // tick * tick
    return max((below + tick, below + 2 * tick), key=lambda price: decimals(namespace, price))


def off_tick(namespace: Namespace, instrument: Values) -> Decimal:
    price = on_tick(namespace, instrument) + FOURTH_DECIMAL
    if not price % tick_at(namespace, instrument, price):
        raise BadInputError(f"every price of four decimals near {price:f} is valid for {instrument.id}")
    return price


def last_sent(namespace: Namespace) -> int:
    return recovery_of(namespace.blotter, TRADING).last_sent


def _numbers_since_logon(namespace: Namespace) -> tuple[int | None, list[int]]:
    """The number that the attempt's last logon claimed, and those that the venue has sent since."""
    claimed, numbers = None, list[int]()
    for event in namespace.events:
        if event.message and event.gateway == TRADING:
            if event.direction == "out" and event.message.name == "Logon":
                claimed, numbers = event.message.number("LastMsgSeqNum"), []
            elif event.direction == "in" and "MsgSeqNum" in event.message.fields:
                numbers.append(event.message.number("MsgSeqNum"))
    return claimed, numbers


def last_received(namespace: Namespace) -> int:
    received = (
        event.message for event in namespace.events if (event.gateway, event.direction) == (TRADING, "in")
    )
    return max((message.number("MsgSeqNum") for message in received if message), default=0)


def unbroken(namespace: Namespace) -> bool:
    """Whether the venue's MsgSeqNums follow the logon's LastMsgSeqNum with no gap or repeat."""
    claimed, numbers = _numbers_since_logon(namespace)
    if claimed is None or not numbers:
        raise BadInputError("no numbered message has followed a logon")
    for due, number in enumerate(numbers, claimed + 1):
        if number != due:
            raise BadInputError(f"MsgSeqNum {number} came where {due} was due")
    return True


def failover(namespace: Namespace) -> Values:
    """The duplicates and the gap of the last disconnection, and what became of the orders in that gap."""
    recovery = recovery_of(namespace.blotter, TRADING)
    return Values(
        repeats=namespace.blotter.duplicates - recovery.duplicates_before,
        gap=recovery.gap,
        resent=len(recovery.resent),
        refused=recovery.refused,
        abandoned=sum(order.note == LOST for order in recovery.in_gap),
    )


def received_once(namespace: Namespace) -> bool:
    recovery = recovery_of(namespace.blotter, TRADING)
    if not recovery.earlier:
        raise BadInputError("no orders were sent before the last logon")
    for order in recovery.earlier:
        if order.unanswered and order not in recovery.in_gap:
            raise BadInputError(f"the venue counted order {order.client_id} and never answered it")
        if order.filled > order.quantity:
            raise BadInputError(f"order {order.client_id} has {order.filled} filled of {order.quantity}")
    return True


def gap_settled(namespace: Namespace, resend: bool) -> bool:
    recovery = recovery_of(namespace.blotter, TRADING)
    for order in recovery.accepted_twice:
        raise BadInputError(f"the venue accepted order {order.client_id} twice")
    for order in recovery.in_gap:
        if order in recovery.resent and not resend:
            raise BadInputError(f"order {order.client_id} was resent, against the profile's policy")
        if order.note == LOST and resend:
            raise BadInputError(f"order {order.client_id} was lost and not resent")
        if order.unanswered:
            raise BadInputError(f"order {order.client_id} was resent and has no answer")
    return True


def open_orders(namespace: Namespace, symbol: str) -> int:
    return sum(
        row.live and (row.gateway, row.instrument) == (TRADING, symbol) for row in namespace.blotter.orders
    )


async def stream_orders(
    desk: "Desk", namespace: Namespace, template: str, most: int, per_second: int
) -> None:
    """Send until the connection drops, the case is left, or `most` have gone."""
    send, attempt = desk.checklist.templates[template], desk.attempt
    if per_second <= 0:
        raise BadInputError("stream_rate must be above 0.")
    for _ in range(int(most)):
        if (
            not desk.connections[send.gateway].up
            or attempt is None
            or attempt is not desk.attempt
            or attempt.finished
        ):
            return
        desk.gateways.send(send.gateway, send.message, desk.actions.fields(send, namespace))
        await asyncio.sleep(namespace.pace / float(per_second))


FUNCTIONS = {
    function.__name__: function
    for function in (
        *(client_id, leads_with, time_in, lapsed_on_time, decimals, tick_at, on_tick, off_tick),
        *(last_sent, last_received, unbroken, failover, received_once, gap_settled, open_orders),
    )
}
ACTIONS = {"stream_orders": stream_orders}
