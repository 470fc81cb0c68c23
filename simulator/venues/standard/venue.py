"""The standard venue as a whole: one gateway, `trading`, that speaks whichever FIX dictionary it is given."""

from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any

from protocols.message import Message
from simulator.actions import PositiveQuantity, action
from simulator.connection import Connection
from simulator.context import Context
from simulator.exchange import Exchange
from simulator.fix.fields import return_route
from simulator.fix.gateway import VenueGateway
from simulator.fix.order_entry import NEW
from simulator.market_events import Cause, Change
from simulator.model import Order, Side, User
from simulator.venues.standard.instruments import ReferenceData
from simulator.venues.standard.market import StandardMarket
from simulator.venues.standard.market_data import MarketData
from simulator.venues.standard.orders import StandardOrders, StandardReports
from simulator.venues.standard.quotes import Quotes


class StandardGateway(VenueGateway):
    comp_id = "VENUE"
    rules_file = Path(__file__).with_name("order_entry.yaml")
    all_codes_known = True
    takes_fractions = True

    def __init__(self, name: str, market: StandardMarket, users: Sequence[User]) -> None:
        super().__init__(name, market, users)
        if not self.layouts.lists(NEW, self.rules.instrument) and self.layouts.lists(NEW, "SecurityID"):
            self.rules.instrument = "SecurityID"
        reports = StandardReports(self)
        market.cannot_report(*(change for change in Change if not reports.can_report(change)))
        self._orders, self._quotes = StandardOrders(reports), Quotes(self)
        self._feeds = (MarketData(self), ReferenceData(self))

    def logon_reply(self, user: User, logon: Message) -> dict[str, Any]:
        route = return_route(logon)
        self.engines[user].header |= route | self.layouts.missing_from_header(route)
        return super().logon_reply(user, logon)

    def on_report(self, report: object) -> None:
        for part in (self._orders, self._quotes, *self._feeds):
            part.on_report(report)

    def on_held(self, user: User, message: Message) -> None:
        self._orders.report_pending(user, message)

    def release(self, connection: Connection) -> None:
        """Subscriptions end with the session."""
        if connection.user and self.online.get(connection.user) is connection:
            for feed in self._feeds:
                feed.logged_off(connection.user)
        super().release(connection)


class StandardExchange(Exchange):
    @action("Turn cancel on disconnect on or off for a gateway's user. It also applies at a logout.")
    def cancel_on_disconnect(self, gateway: str, enabled: bool = True) -> None:
        self.gateway(gateway).user.cancel_on_disconnect = enabled

    @action("Cancel every order and quote of a gateway's user, as a kill switch would.")
    def cancel_all(self, gateway: str) -> None:
        user = self.gateway(gateway).user
        for quote in self.market.quotes_of(user):
            self.market.withdraw_quote(quote, Cause.STAFF)
        self.market.mass_cancel(self.market.orders_of(user), cause=Cause.STAFF)

    @action("Enter a limit order for a gateway's user, as if it had been given by telephone.")
    def phone_order(
        self, gateway: str, instrument: str, side: Side, quantity: PositiveQuantity, price: Decimal
    ) -> dict[str, Any]:
        order = Order(
            self.gateway(gateway).user, self.market.find_instrument(instrument), side, quantity, price
        )
        return {"order_id": self.market.submit(order).id}


def build_for(protocol_name: str, context: Context) -> Exchange:
    class Gateway(StandardGateway):
        protocol = protocol_name

    market = StandardMarket(context)
    return StandardExchange(market, [Gateway("trading", market, [User("CLIENT", firm="CLIENT")])], {})
