"""The simulated MEFF as a whole, and what its Market Supervision can do beyond any venue's staff."""

from collections.abc import Sequence
from datetime import timedelta
from decimal import Decimal
from itertools import count
from typing import Any

from pydantic import PositiveInt

from protocols.errors import BadInputError
from protocols.message import to_text
from simulator.actions import action
from simulator.context import Context
from simulator.exchange import Exchange
from simulator.fix.fields import moment
from simulator.market_events import Cause
from simulator.model import Instrument, Order, Quote, Side, User, both_sides
from simulator.venues.meff import contracts
from simulator.venues.meff.gateway import MeffGateway
from simulator.venues.meff.market import MeffMarket
from simulator.venues.meff.members import COLLEAGUE, OTHER_MEMBERS
from simulator.venues.meff.negotiation import ORDINARY, TO_ONE, TO_SEVERAL, Block, Negotiations, Request


def open_market(context: Context) -> MeffMarket:
    return MeffMarket(context, contracts.standard_contracts())


class Supervision(Exchange):
    market: MeffMarket

    def __init__(self, market: MeffMarket, gateways: Sequence[MeffGateway]) -> None:
        self._gateways, self._trader, self._colleague = gateways, gateways[0].user, market.traders[COLLEAGUE]
        members = {"colleague": COLLEAGUE, "other_member": OTHER_MEMBERS[0], "third_member": OTHER_MEMBERS[1]}
        record = {"account": "00P00", "client": 1001, "decision_maker": 2001, "executor": 3001}
        flags = {"capacity": "Agent", "dea": "N", "liquidity_provision": "Y"}
        super().__init__(market, gateways, members | record | flags)

    @action("Show where the other protocol's gateway to the same books listens, and for whom.")
    def other_gateway(self) -> dict[str, Any]:
        other = self._gateways[-1]
        return {"protocol": other.protocol, "addresses": other.addresses, "user": other.user.name}

    @action("Cut the gateways off from the central system: all, or only the one in use.")
    def outage(self, everywhere: bool = True) -> None:
        for gateway in self._gateways:
            in_use = {connection.site for connection in gateway.online.values()} or {0}
            gateway.set_cut_off(set(range(gateway.sites)) if everywhere else in_use)

    @action("End an outage.")
    def end_outage(self) -> None:
        for gateway in self._gateways:
            gateway.set_cut_off(set())

    @action("Move the whole market to a trading phase, and announce it.")
    def session_phase(self, phase: str) -> None:
        self.market.set_session_phase(phase)

    @action("Enter an order on the trader's behalf, or as another trader of the member.")
    def enter_order(
        self, instrument: str, side: Side, quantity: PositiveInt, price: Decimal, colleague: bool = False
    ) -> dict[str, Any]:
        found = self.market.find_instrument(instrument)
        order = Order(self._owner(colleague), found, side, quantity, price, self._client_id())
        return {"order_id": self.market.submit(order).id}

    @action("Enter a quote as another trader of the member.")
    def enter_quote(self, instrument: str, quantity: PositiveInt, bid: Decimal, offer: Decimal) -> None:
        owner, found = self._colleague, self.market.find_instrument(instrument)
        sides = both_sides(owner, found, quantity, bid, offer)
        self.market.enter_quote(Quote(owner, found, self._client_id(), sides))

    def _owner(self, colleague: bool) -> User:
        return self._colleague if colleague else self._trader

    def _client_id(self) -> str:
        return f"SUP{next(self.market.numbers)}"

    @action("The same as restating an order, under Market Supervision's name for it.")
    def modify_order(
        self, order_id: str, quantity: PositiveInt | None = None, price: Decimal | None = None
    ) -> None:
        self.market.restate_order(order_id, quantity, price)

    @action("The same as correcting a trade's price, under Market Supervision's name for it.")
    def amend_trade(self, trade_id: str, price: Decimal) -> dict[str, Any]:
        return self.market.correct_trade(trade_id, price)

    @action("Trade against one side of a trader's quote: all of it, unless a quantity is given.")
    def trade_quote(
        self, instrument: str, side: Side, quantity: PositiveInt | None = None, colleague: bool = False
    ) -> None:
        order = self._quote(instrument, colleague).side(side)
        if order is None:
            raise BadInputError(f"The quote in {instrument} has no {side} side.")
        self.market.trade_against(order, quantity)

    @action("Cancel a trader's quote, as Market Supervision would.")
    def cancel_quote(self, instrument: str, colleague: bool = False) -> None:
        self.market.withdraw_quote(self._quote(instrument, colleague), Cause.STAFF)

    def _quote(self, instrument: str, colleague: bool) -> Quote:
        found = self.market.find_instrument(instrument)
        for quote in reversed(self.market.quotes_of(self._owner(colleague))):
            if quote.instrument is found:
                return quote
        raise BadInputError(f"The trader has no quote in {instrument}.")


class NegotiatingSupervision(Supervision):
    """Adds what only the FIX gateway can tell a member of. The staff also play the other members."""

    def __init__(self, market: MeffMarket, gateways: Sequence[MeffGateway], deals: Negotiations) -> None:
        super().__init__(market, gateways)
        self.deals = deals

    @action("Enter a block trade that waits for the member to accept it. The side is the member's.")
    def enter_block(
        self, instrument: str, side: Side, quantity: PositiveInt, price: Decimal
    ) -> dict[str, Any]:
        parties = {side: self.market.member, side.opposite: OTHER_MEMBERS[0]}
        block = Block(self.market.find_instrument(instrument), quantity, price, parties)
        return {"trade_id": self.deals.enter_block(block, awaiting=side).id}

    @action("Register or refuse a block trade. If another member has yet to accept it, it does so first.")
    def decide_block(self, trade_id: str, register: bool = True) -> None:
        block = self.deals.block(trade_id)
        if block.awaited and block.awaited != self.market.member:
            self.deals.answer_block(block, block.awaited, accept=True)
        self.deals.decide_block(block, register)

    @action("Send the member a request for quote from another member.")
    def request_quote(self, instrument: str, quantity: PositiveInt) -> dict[str, Any]:
        found = self.market.find_instrument(instrument)
        request = Request(ORDINARY, OTHER_MEMBERS[0], [self.market.member], found, None, quantity)
        return {"request_id": self.deals.open_request(request).id}

    @action("Send the member, as liquidity provider, an xRolling request: to it alone, or to several.")
    def request_rolling(
        self, instrument: str, side: Side, quantity: PositiveInt, several: bool = False
    ) -> dict[str, Any]:
        kind, providers = (
            (TO_SEVERAL, [self.market.member, OTHER_MEMBERS[1]])
            if several
            else (TO_ONE, [self.market.member])
        )
        found = self.market.find_instrument(instrument)
        request = Request(kind, OTHER_MEMBERS[0], providers, found, side, quantity)
        return {"request_id": self.deals.open_request(request).id}

    @action("Choose the member as the provider for an xRolling request that it has accepted.")
    def select_provider(self, request_id: str) -> None:
        self.deals.select(self.deals.request(request_id))

    @action("Cancel a request for quote or an xRolling request.")
    def cancel_request(self, request_id: str) -> None:
        request = self.deals.request(request_id)
        self.deals.cancel(request, request.requester)

    @action("List a new strategy.")
    def list_strategy(self) -> dict[str, Any]:
        bought, sold = (self.market.find_instrument(name) for name in ("call", "higher_call"))
        spreads = (
            contracts.strategy([contracts.Leg(bought, Side.BUY, ratio), contracts.Leg(sold, Side.SELL, 1)])
            for ratio in count(2)
        )
        return self._list(next(one for one in spreads if one.id not in self.market.instruments))

    @action("List a new flexible contract.")
    def list_flexible(self) -> dict[str, Any]:
        price, today = self.market.find_instrument("main").reference, moment(self.context.clock())
        expiries = (f"{today + timedelta(days):%Y%m%d}" for days in count(30))
        futures = (contracts.flexible("Future", expiry, None, "", price) for expiry in expiries)
        return self._list(next(one for one in futures if one.id not in self.market.instruments))

    def _list(self, instrument: Instrument) -> dict[str, Any]:
        return {
            "symbol": self.market.list_contract(instrument).id,
            "reference": to_text(instrument.reference),
        }
