"""EMAPI's requests for orders, quotes and trade reports, put to the market."""

from collections.abc import Callable, Collection
from datetime import UTC, datetime
from typing import Any, TypeAlias

from protocols.dictionary.dictionary import Dictionary
from protocols.message import Message
from simulator.fix.fields import DAY_SECONDS
from simulator.model import Order, OrderType, Reason, RefusedError, Side, TimeInForce, User
from simulator.venues.burgundy.events import VALIDITIES
from simulator.venues.burgundy.market import BurgundyMarket, Ladder, Peg

Reply: TypeAlias = tuple[str, dict[str, Any]]

_TIMES_IN_FORCE = {validity: time_in_force for time_in_force, validity in VALIDITIES.items()}


class Trading:
    def __init__(self, market: BurgundyMarket, dictionary: Dictionary, members: Collection[str]) -> None:
        self._market, self._dictionary, self._members = market, dictionary, members
        self.handlers: dict[str, Callable[[User, Message], Reply]] = {
            "OrderInsertReq": self._insert,
            "OrderUpdateReq": self._update,
            "OrderCancelReq": self._cancel,
            "MassUpdateReq": self._cancel_all,
            "QuoteInsertReq": self._quote,
            "TradeReportReq": self._report,
            "TradeCancelReq": self._cancel_report,
        }

    def _meaning(self, request: Message, name: str) -> str:
        return self._dictionary.meaning(request, name) if name in request.fields else ""

    def _order(self, user: User, terms: Message, client_id: str) -> Order:
        if "side" not in terms.fields:
            raise RefusedError(Reason.OTHER, "side is missing")
        instrument, side = (
            self._market.instrument(terms.text("orderBook")),
            Side(self._meaning(terms, "side")),
        )
        return Order(user, instrument, side, _shares(terms, "quantity"), terms.price("price"), client_id)

    def _insert(self, user: User, request: Message) -> Reply:
        order = self._order(user, request, request.text("privateOrderId"))
        order.time_in_force = _TIMES_IN_FORCE.get(self._meaning(request, "validity"), TimeInForce.DAY)
        order.min_quantity = _shares(request, "minimumQuantity")
        order.display = _shares(request, "openQuantity") or None
        if request.fields.get("isDark") == "T":
            if order.display:
                raise RefusedError(Reason.QUANTITY, "A dark order has no open quantity")
            order.display = 0
        if date := request.text("validTillDate"):
            order.expires_at, order.details["valid_till"] = _end_of(date), date
        if peg_type := self._meaning(request, "pegType"):
            order.type = OrderType.PEGGED
            order.details["peg"] = Peg(peg_type, _offset(request), request.price("pegCap"))
        return "OrderInsertRsp", _ids(self._market.submit(order))

    def _update(self, user: User, request: Message) -> Reply:
        order, terms = self._market.find_order(request.text("orderId"), user), dict[str, Any]()
        if "price" in request.fields:
            terms["price"] = request.price("price")
        if "quantity" in request.fields:
            terms["quantity"] = _shares(request, "quantity")
        validity, date = self._meaning(request, "validity"), request.text("validTillDate")
        if validity or date:
            terms["time_in_force"] = _TIMES_IN_FORCE.get(validity, order.time_in_force)
            terms["expires_at"] = _end_of(date) if date else None
            terms["details"] = {**order.details, "valid_till": date}
        if not terms:
            raise RefusedError(Reason.OTHER, "The update changes nothing")
        if validity in ("FillAndKill", "FillOrKill"):
            raise RefusedError(Reason.OTHER, f"An order cannot be changed to {validity}")
        self._market.amend(order, **terms)
        return "OrderUpdateRsp", _ids(order)

    def _cancel(self, user: User, request: Message) -> Reply:
        self._market.cancel(order := self._market.find_order(request.text("orderId"), user))
        return "OrderCancelRsp", _ids(order)

    def _cancel_all(self, user: User, request: Message) -> Reply:
        book = self._market.instrument(request.text("orderBook")) if request.text("orderBook") else None
        orders = [order for order in self._market.orders_of(user) if book in (None, order.instrument)]
        self._market.mass_cancel(orders)
        return "MassUpdateRsp", {"orderCount": len(orders)}

    def _quote(self, user: User, request: Message) -> Reply:
        client_id, ladders = request.text("privateQuoteId"), dict[str, Ladder]()
        for entry in request.group("quotes"):
            book = self._market.instrument(entry.text("orderBook"))
            ladder = ladders.setdefault(book.id, Ladder(user, book, client_id))
            if len(entry.fields) > 1:
                ladder.orders.append(self._order(user, entry, ""))
        if not ladders:
            raise RefusedError(Reason.OTHER, "quotes has no entries")
        self._market.quote(list(ladders.values()))
        return "QuoteInsertRsp", {"privateQuoteId": client_id}

    def _report(self, user: User, request: Message) -> Reply:
        report = self._order(user, request, request.text("privateReportId"))
        report.details["counterparty"] = counterparty = request.text("counterparty")
        if counterparty not in self._members:
            raise RefusedError("NotFound", f"Unknown member {counterparty}")
        self._market.file_report(report)
        return "TradeReportRsp", {"tradeReportId": report.id, "privateReportId": report.client_id}

    def _cancel_report(self, user: User, request: Message) -> Reply:
        report = self._market.waiting_report(request.text("tradeReportId"), user)
        del self._market.trade_reports[report.id]
        return "TradeCancelRsp", {"tradeReportId": report.id, "privateReportId": report.client_id}


def _ids(order: Order) -> dict[str, Any]:
    return {"orderId": order.id, "privateOrderId": order.client_id}


def _shares(request: Message, name: str) -> int:
    quantity = request.fields.get(name, 0)
    if not isinstance(quantity, int):
        raise RefusedError(Reason.QUANTITY, f"{name} must be a whole number of shares")
    return quantity


def _offset(request: Message) -> int:
    if abs(offset := request.number("pegOffset")) > 1000:
        raise RefusedError(Reason.PRICE, "pegOffset must be within 1000 ticks")
    return offset


def _end_of(date: str) -> float:
    try:
        return datetime.strptime(date, "%Y%m%d").replace(tzinfo=UTC).timestamp() + DAY_SECONDS
    except ValueError:
        raise RefusedError(Reason.EXPIRY, f"validTillDate is written YYYYMMDD, not {date}") from None
