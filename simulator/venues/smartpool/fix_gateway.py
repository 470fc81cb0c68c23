"""The FIX 4.2 way into the same book."""

from pathlib import Path
from typing import Any

from protocols.message import Message
from protocols.settings import GatewaySettings
from simulator.fix.execution_reports import ExecutionReports
from simulator.fix.gateway import VenueGateway
from simulator.fix.order_entry import CANCEL, OrderEntry
from simulator.market_events import Change, OrderReport
from simulator.model import Instrument, Order, RefusedError, User
from simulator.venues.smartpool.entry import Request, Sle, error_code, member_of
from simulator.venues.smartpool.market import DarkMarket


class Fix42Gateway(VenueGateway):
    protocol = "smartpool.fix"
    comp_id = "CCG"
    rules_file = Path(__file__).with_name("order_entry.yaml")
    market: DarkMarket

    def __init__(self, name: str, market: DarkMarket, sle: Sle) -> None:
        super().__init__(name, market, [sle])
        self.sle = sle
        market.cannot_report(Change.CORRECTED, to=sle)
        self._orders = _OrderEntry(_Reports(self))

    def adopt(self, settings: GatewaySettings) -> None:
        super().adopt(settings)
        self.sle.adopt(settings)

    def settings(self) -> dict[str, Any]:
        return super().settings() | self.sle.access()

    def on_report(self, report: object) -> None:
        self._orders.on_report(report)


class _Reports(ExecutionReports):
    def change(self, report: OrderReport) -> dict[str, Any]:
        trade_id = report.trade.id if report.trade else None
        return super().change(report) | {"DeliverToCompID": member_of(report.order), "UTPExID": trade_id}


class _OrderEntry(OrderEntry):
    """Entitlement, the ClOrdID policy and an order's terms are those of UTP-Direct."""

    gateway: Fix42Gateway

    def _request(self, message: Message) -> Request:
        return Request(self.gateway.market, self.dictionary, self.gateway.sle, message)

    def admit(self, user: User, message: Message) -> None:
        self._request(message).claim_id()

    def instrument(self, user: User, message: Message) -> Instrument:
        return self._request(message).instrument()

    def terms(self, user: User, message: Message) -> dict[str, Any]:
        return self._request(message).terms() | {"min_quantity": message.number("MinQty")}

    def amended_terms(self, user: User, message: Message, order: Order) -> dict[str, Any]:
        return self._request(message).amended_terms(order)

    def details(self, user: User, message: Message, order: Order) -> dict[str, Any]:
        return self._request(message).details()

    def named_order(self, user: User, message: Message) -> Order:
        return self._request(message).named_order()

    def check_target(self, user: User, message: Message, order: Order) -> None:
        self._request(message).check_target(order, cancelling=message.name == CANCEL)

    def accepted(self, user: User, message: Message, order: Order) -> None:
        self._request(message).remember(order)

    def reasons(self, refusal: RefusedError) -> dict[str, Any]:
        return {"ErrorCode": error_code(refusal)}
