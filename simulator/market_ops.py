"""What the staff of every venue can see and do. Ids are given as they appear in messages."""

from collections.abc import Iterable
from decimal import Decimal
from itertools import islice
from typing import Annotated, Any

from pydantic import Field, NonNegativeInt, PositiveInt

from protocols.errors import BadInputError
from protocols.message import to_text
from simulator.actions import PositiveQuantity, action
from simulator.gateway import Gateway
from simulator.market import Market
from simulator.market_events import Cause
from simulator.model import HOUSE, Instrument, Order, OrderType, Side, Trade, User

LISTED = 200
"""The most orders, trades or prices in one answer."""


class MarketOps:
    def __init__(self, market: Market, gateways: Iterable[Gateway]) -> None:
        self.market = market
        self.gateways = {gateway.name: gateway for gateway in gateways}

    def gateway(self, name: str) -> Gateway:
        if name not in self.gateways:
            raise BadInputError(f"There is no gateway {name}. Choose {', '.join(self.gateways)}.")
        return self.gateways[name]

    def _user(self, gateway: str, name: str) -> User:
        """With no name, the one that the profile logs on as."""
        found = self.gateway(gateway)
        if name and name not in found.users:
            raise BadInputError(f"{gateway} has no user {name}. Choose {', '.join(found.users)}.")
        return found.users[name] if name else found.user

    @action("Show the instruments, the users, and the latest live orders and trades.")
    def state(self) -> dict[str, Any]:
        live = (order for order in reversed(self.market.live.values()) if order.owner is not HOUSE)
        return {
            "instruments": [_instrument_row(instrument) for instrument in self.market.books],
            "users": [
                {"gateway": name, "name": u.name, "logged_on": u in gateway.online, "suspended": u.suspended}
                for name, gateway in self.gateways.items()
                for u in gateway.users.values()
            ],
            "orders": [_order_row(order) for order in islice(live, LISTED)][::-1],
            "trades": [_trade_row(t) for t in islice(reversed(self.market.trades.values()), LISTED)][::-1],
        }

    @action("Show an instrument's order book, best prices first.")
    def book(self, instrument: str) -> dict[str, Any]:
        found = self.market.find_instrument(instrument)
        ladders = (islice(self.market.books[found].ladder(side), LISTED) for side in Side)
        bids, offers = ([r._asdict() | {"price": to_text(r.price)} for r in ladder] for ladder in ladders)
        return {**_instrument_row(found), "bids": bids, "offers": offers}

    @action("Show the sequence numbers that the firm needs to be in step with a gateway.")
    def sequence(self, gateway: str) -> dict[str, Any]:
        return self.gateway(gateway).sequence()

    @action("Move an instrument to a trading phase. Leaving an auction uncrosses its book.")
    def phase(self, instrument: str, phase: str) -> None:
        self.market.set_phase(self.market.find_instrument(instrument), phase)

    @action("Halt an instrument. Its orders stay, and only cancels are taken.")
    def halt(self, instrument: str) -> None:
        self.market.set_halted(self.market.find_instrument(instrument), True)

    @action("Let a halted instrument trade again.")
    def resume(self, instrument: str) -> None:
        self.market.set_halted(self.market.find_instrument(instrument), False)

    @action("Cancel an order, as market operations would.")
    def cancel_order(self, order_id: str) -> None:
        self.market.cancel(self.market.find_order(order_id), cause=Cause.STAFF)

    @action("Trade against an order at its price: all of it, unless a quantity is given.")
    def trade_against(self, order_id: str, quantity: PositiveQuantity | None = None) -> dict[str, Any]:
        trades = self.market.trade_against(self.market.find_order(order_id), quantity)
        return {"trades": [_trade_row(trade) for trade in trades]}

    @action("Enter another participant's order, to move the market. With no price it is a market order.")
    def place_order(
        self, instrument: str, side: Side, quantity: PositiveQuantity, price: Decimal | None = None
    ) -> dict[str, Any]:
        kind = OrderType.MARKET if price is None else OrderType.LIMIT
        order = Order(HOUSE, self.market.find_instrument(instrument), side, quantity, price, type=kind)
        return {"order_id": self.market.submit(order).id}

    @action("Cancel a trade for both sides.")
    def bust_trade(self, trade_id: str) -> None:
        self.market.bust(self.market.find_trade(trade_id))

    @action("Log the firm's user out of a gateway and refuse its logons.")
    def suspend(self, gateway: str, user: str = "") -> None:
        self.gateway(gateway).suspend(self._user(gateway, user))

    @action("Let a suspended user log on again.")
    def unsuspend(self, gateway: str, user: str = "") -> None:
        self._user(gateway, user).suspended = False

    @action("Close a gateway's connections without a logout.")
    def cut_line(self, gateway: str) -> None:
        self.gateway(gateway).cut_line()

    @action("Take down the address in use until the firm has logged on at the other.")
    def fail_over(self, gateway: str) -> None:
        self.gateway(gateway).fail_over()

    @action("Change the password that a gateway expects.")
    def set_password(self, gateway: str, password: str, user: str = "") -> None:
        self._user(gateway, user).password = password

    @action("Set the next number that a gateway expects in, or sends out.")
    def set_sequence(
        self, gateway: str, next_in: PositiveInt | None = None, next_out: PositiveInt | None = None
    ) -> None:
        self.gateway(gateway).set_sequence(next_in, next_out)

    @action("Lose a gateway's next business messages on their way to the firm.")
    def lose_messages(self, gateway: str, count: NonNegativeInt) -> None:
        self.gateway(gateway).to_lose = count

    @action("Send a gateway's last business messages a second time.")
    def repeat_messages(self, gateway: str, count: PositiveInt) -> None:
        found = self.gateway(gateway)
        found.repeat(found.user, count)

    @action("Keep a gateway's connections open but send nothing for some seconds.")
    def go_silent(self, gateway: str, seconds: Annotated[float, Field(ge=0, le=86_400)]) -> None:
        self.gateway(gateway).go_silent(seconds)

    @action("Limit the messages that a gateway takes each second; 0 lifts the limit.")
    def throttle(self, gateway: str, per_second: NonNegativeInt) -> None:
        self.gateway(gateway).per_second = per_second


def _called(instrument: Instrument) -> str:
    return instrument.name or instrument.id


def _instrument_row(instrument: Instrument) -> dict[str, Any]:
    row = {name: getattr(instrument, name) for name in ("name", "id", "phase", "halted")}
    return row | {"reference": to_text(instrument.reference), "last_price": to_text(instrument.last_price)}


def _order_row(order: Order) -> dict[str, Any]:
    row = {name: getattr(order, name) for name in ("id", "client_id", "side", "type", "quantity", "leaves")}
    named = {"user": order.owner.name, "instrument": _called(order.instrument), "status": order.status}
    return row | named | {"price": to_text(order.price), "quote": order.quote is not None}


def _trade_row(trade: Trade) -> dict[str, Any]:
    row = {name: getattr(trade, name) for name in ("id", "quantity", "kind", "busted")}
    parties = {"buyer": trade.buy.owner.name, "seller": trade.sell.owner.name}
    return row | parties | {"instrument": _called(trade.instrument), "price": to_text(trade.price)}
