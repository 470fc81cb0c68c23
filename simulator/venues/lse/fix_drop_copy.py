"""The FIX drop-copy gateway: copies of the firm's execution reports, and its open orders on request."""

from collections.abc import Sequence

from protocols.message import Message
from simulator.fix.fields import moment
from simulator.market_events import OrderReport
from simulator.model import HOUSE, Status, User
from simulator.venues.lse.fix_fields import parties
from simulator.venues.lse.fix_orders import LseReports
from simulator.venues.lse.fix_session import LseFixGateway
from simulator.venues.lse.market import LseMarket
from simulator.venues.lse.reference import partition_of

_NO_OPEN_ORDERS = 10000
_UNKNOWN_TRADER_GROUP = 9100


class DropCopyGateway(LseFixGateway):
    def __init__(self, name: str, market: LseMarket, users: Sequence[User]) -> None:
        super().__init__(name, market, users)
        self._reports = LseReports(self)
        self.handlers["OrderMassStatusRequest"] = self._download

    def on_report(self, report: object) -> None:
        if (
            isinstance(report, OrderReport)
            and report.order.owner is not HOUSE
            and self._reports.wanted(report)
        ):
            owner, copy = report.order.owner, self._reports.of(report)
            self.send_to_firm(owner.firm, "ExecutionReport", {**copy, "OnBehalfOfCompID": owner.name})

    def _download(self, user: User, message: Message) -> None:
        known = parties(self.dictionary, message).get("TraderGroup") == self.market.trader_group
        orders = [o for o in self.market.live.values() if known and o.owner.firm == user.firm and not o.quote]
        orders.sort(key=lambda order: partition_of(order.instrument))
        last_of_each = {partition_of(order.instrument): order for order in orders}.values()
        status = {"ExecID": 0, "ExecType": "OrderStatus", "MassStatusReqID": message.text("MassStatusReqID")}
        for order in orders:
            more = {
                "OnBehalfOfCompID": order.owner.name,
                "TransactTime": moment(self.context.clock()),
                "LastRptRequested": "Y" if order in last_of_each else None,
            }
            self.send(user, "ExecutionReport", self._reports.state(order) | status | more)
        if not orders:
            text = "No open orders" if known else "Unknown trader group"
            why = {
                "OrdRejReason": _NO_OPEN_ORDERS if known else _UNKNOWN_TRADER_GROUP,
                "Text": text,
                "LastRptRequested": "Y",
            }
            self.send(user, "ExecutionReport", {**status, "OrdStatus": Status.REJECTED, **why})
