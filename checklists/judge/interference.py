"""Other people trade in a test market. This tells when they have spoilt what a case set up.

A step marked `resting` enters an order that only the case itself, or the staff, should trade with. While
the firm trades only with itself, it buys as much as it sells. Any excess on one side was traded with another
participant, whose price shows where the market is.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from checklists.judge.correlation import Ref
from checklists.judge.namespace import Namespace
from checklists.judge.open_step import OpenStep
from protocols.events import Event
from protocols.message import to_decimal, to_text
from protocols.role_view import Quantity

_NONE = Decimal(0)
_TRADING_ROLES = ("quote", "mass_quote", "quote_amend", "new_cross", "quote_response")
"""Other requests that can bring trades, which are not followed here."""


@dataclass(frozen=True)
class Interference:
    cause: str
    instrument: str
    """Its name in the profile, such as main."""
    reference: Decimal | None
    """A working price that is clear of the other participant. None if the profile gives no way to move."""


@dataclass
class _Order:
    ref: Ref
    gateway: str
    instrument: str
    buys: bool
    price: Decimal | None
    quantity: Quantity
    resting_in: str
    """The profile's name for its instrument, if its step is marked `resting`."""
    protected: bool = True
    """Nothing that the case has done so far can trade with it."""
    with_staff: bool = False
    """The staff may have traded with it, so only a fill at better than its limit still tells anything."""
    filled: Quantity = 0
    best_fill: Decimal | None = None
    limits: set[Decimal] = field(default_factory=set)
    """Each price that it has been given."""
    traded_on_entry: bool = False
    """Its first fill was at better than any of them. A later one may be a correction."""

    def fill(self, quantity: Quantity, price: Decimal) -> None:
        best = min if self.buys else max
        if not self.filled and self.limits:
            self.traded_on_entry = price not in self.limits and best(price, *self.limits) == price
        self.filled += quantity
        self.best_fill = best(price, self.best_fill or price)

    def crosses(self, other: "_Order") -> bool:
        if self.buys == other.buys or self.instrument != other.instrument:
            return False
        buy, sell = (self, other) if self.buys else (other, self)
        return not (buy.price and sell.price) or buy.price >= sell.price


class RestingOrders:
    def __init__(self, namespace: Namespace) -> None:
        self._namespace = namespace
        self._orders: list[_Order] = []
        self._undisturbed_in: OpenStep | None = None  # and nothing has touched the orders since

    def sent(self, event: Event, resting_in: str) -> None:
        """Note one of the case's requests."""
        assert event.message
        view = self._namespace.dialects[event.gateway].dictionary.roles.read(event.message)
        ids = self._namespace.ids(event)
        orders = [each for each in self._orders if not each.ref.ids.isdisjoint(ids)]
        if view.role == "new_order":
            terms = [(view.text("side").startswith("buy"), "price", "order_qty")]
        elif view.role == "quote" and resting_in and not orders:
            terms = [(True, "bid_px", "bid_size"), (False, "offer_px", "offer_size")]
        elif view.role in _TRADING_ROLES:
            self.leave_to_others()
            return
        else:
            terms = []
        for order in orders:
            order.price = view.price("price") or order.price
            order.quantity = view.quantity("order_qty") or order.quantity
        for buys, price, size in terms:
            if quantity := view.quantity(size):
                place = event.gateway, view.instrument
                orders.append(_Order(Ref(), *place, buys, view.price(price), quantity, resting_in))
                self._orders.append(orders[-1])
        for order in orders:
            order.ref.add_request(ids)
            order.limits |= {order.price} if order.price else set()
            for other in self._orders:
                if other.filled < other.quantity and order.crosses(other):
                    order.protected = other.protected = False

    def refs(self) -> list[Ref]:
        return [order.ref for order in self._orders]

    def leave_to_others(self) -> None:
        """From here on the staff or a quote may trade with the orders so far, so their fills tell nothing."""
        self._orders.clear()

    def leave_to_staff(self) -> None:
        """A fill that an order got on entry may still be on its way, so resting orders stay in view."""
        self._orders = [order for order in self._orders if order.resting_in and order.protected]
        for order in self._orders:
            order.with_staff = True

    def disturbance(self, event: Event, current: OpenStep) -> Interference | None:
        """Take an event, and tell as soon as it is plain that other traders have spoilt the set-up."""
        if self._take(event) or event.direction != "in":
            self._undisturbed_in = None
        if current.context.second_hand or event.direction != "in" or self._undisturbed_in is current:
            return None
        self._undisturbed_in, refs = current, self._namespace.refs
        if (found := self._traded_on_entry()) or current.step.exchange:
            return found
        awaited = [refs[node.expect.target] for node in current.waiting() if node.expect.target in refs]
        return self.traded_early() or self._passed_over(awaited)

    def _take(self, event: Event) -> bool:
        """Whether it was a report on one of the case's orders."""
        if event.message is None or event.direction != "in" or not (self._orders and event.admission.counts):
            return False
        namespace, ids = self._namespace, self._namespace.ids(event)
        if all(order.ref.ids.isdisjoint(ids) for order in self._orders):
            return False
        view = namespace.dialects[event.gateway].dictionary.roles.read(event.message)
        side = view.text("side")
        for order in self._orders:
            if order.gateway != event.gateway or not order.ref.ties(ids, namespace.sent_ids):
                continue
            if side and side.startswith("buy") != order.buys:
                continue  # the other side of a quote
            order.ref.learn(ids)
            sound = not any(finding.contradiction for finding in event.findings)
            if sound and view.text("exec_type") == "trade" and (price := view.price("last_px")):
                order.fill(view.quantity("last_qty") or 0, price)
            return True
        return False

    def traded_early(self) -> Interference | None:
        """A resting order traded although the case had sent nothing that could trade with it."""
        hit = next((each for each in self._resting() if each.protected and each.filled), None)
        return self._interference(hit, hit) if hit else None

    def _traded_on_entry(self) -> Interference | None:
        """The staff trade at a resting order's own price, so a better fill is another participant's."""
        for order in self._orders:
            if order.resting_in and order.protected and order.traded_on_entry:
                return self._interference(order, order)
        return None

    def _passed_over(self, awaited: Sequence[Ref]) -> Interference | None:
        """An order meant for a resting one, whose fill is awaited, has traded at a better price instead."""
        for resting in self._resting():
            if resting.filled or not any(resting.ref.ids & ref.ids for ref in awaited):
                continue
            own_prices = {order.price for order in self._orders if order.buys == resting.buys}
            for order in self._orders:
                done = order.filled and order.filled >= order.quantity
                if done and order.crosses(resting) and order.best_fill not in own_prices:
                    return self._interference(order, resting)
        return None

    def traded_with_others(self) -> Interference | None:
        """For a step that has failed: whether other participants took part in the case's trades."""
        for resting in self._resting():
            orders = [order for order in self._orders if order.instrument == resting.instrument]
            if any(order.with_staff for order in orders):
                continue
            if excess := sum(order.filled if order.buys else -order.filled for order in orders):
                traded = [order for order in orders if order.filled and order.buys == (excess > 0)]
                return self._interference(traded[-1], resting)
        return None

    def _resting(self) -> list[_Order]:
        return [order for order in self._orders if order.resting_in and not order.with_staff]

    def _interference(self, traded: _Order, resting: _Order) -> Interference:
        price, name = traded.best_fill, resting.resting_in
        assert price is not None
        ours, theirs = ("buy", "offer") if traded.buys else ("sell", "bid")
        cause = f"Our {ours} order traded with another participant's {theirs} at {to_text(price)}"
        if traded.buys != resting.buys:
            cause += ", which was ahead of our own"
        values = self._namespace.name(name)
        reference, tick = (to_decimal(values.get(key)) for key in ("reference", "tick"))
        if reference is None or not tick:
            return Interference(f"{cause}.", name, None)
        # Both the working price and the resting order must end up clear of the other participant.
        offset = (resting.price or reference) - reference
        moved = price - tick - max(offset, _NONE) if traded.buys else price + tick - min(offset, _NONE)
        moved = reference + round((moved - reference) / tick) * tick
        return Interference(f"{cause}.", name, moved if moved > 0 else None)
