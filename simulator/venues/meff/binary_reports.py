"""The market's reports as binary messages."""

from collections.abc import Callable, Iterator
from typing import Any

from simulator.fix.fields import moment
from simulator.market_events import Cause, Change, OrderReport, QuoteReport
from simulator.model import Instrument, Order, Quote, Side, Status, Trade, User
from simulator.venues.meff.market import reason_code

SEGMENT = "XMRV"
CONTRACT_SIZE = 100
_EXEC_TYPES = {Change.NEW: "New", Change.AMENDED: "Replaced", Change.RELEASED: "Activated"}


def messages(
    report: object, now: float, serves: Callable[[User], bool], pending_first: Callable[[], bool]
) -> Iterator[tuple[User, str, dict[str, Any]]]:
    if isinstance(report, QuoteReport) and serves(report.quote.owner):
        yield report.quote.owner, "QuoteStatus", _quote_status(report.quote, report.change, report.cause, now)
    if not isinstance(report, OrderReport) or not serves(report.order.owner):
        return
    order, trade = report.order, report.trade
    if trade:
        # A trader on both sides gets one message, with the buy side's report.
        legs = [trade.order(side) for side in Side if trade.order(side).owner is order.owner]
        if order is legs[0]:
            yield order.owner, *_execution(trade, legs, report.change is Change.BUST, now)
    elif not order.quote:
        if report.change is Change.NEW and pending_first():
            pending = {"Side": order.side, "ExecType": "PendingNew", "OrdStatus": "PendingNew"}
            yield order.owner, "OrderStatus", _stamp(order.instrument, now) | _leg(order, now) | pending
        fields = _stamp(order.instrument, now) | _leg(order, now) | _outcome(report.change, report.cause)
        yield order.owner, "OrderStatus", fields | {"Side": order.side}
    elif report.cause == Cause.REQUOTED and not any(side.live for side in order.quote.sides):
        yield order.owner, "QuoteStatus", _quote_status(order.quote, report.change, report.cause, now)


def status(order: Order, ending: bool = False) -> str:
    """MEFF has no expiry within the day: what cannot stay is cancelled."""
    if order.ended or (ending and order.live):
        return "CanceledAfterFill" if order.filled else "Canceled"
    return "AwaitingActivation" if order.status is Status.SUSPENDED else order.status


def _stamp(instrument: Instrument, now: float) -> dict[str, Any]:
    return {"SecurityCode": instrument.details["code"], "TransactionDateAndTime": moment(now)}


def _outcome(change: Change, cause: str) -> dict[str, Any]:
    exec_type = _EXEC_TYPES.get(change, "Canceled")
    return {
        "ExecType": exec_type,
        "OrdRejReason": reason_code(cause) or ("Trader" if exec_type == "Canceled" else ""),
    }


def _progress(order: Order, ending: bool = False) -> dict[str, Any]:
    """Each message about an order adds one to its history."""
    history = f"{order.side} history"  # a quote's two sides share their details
    order.details[history] = order.details.get(history, 0) + 1
    return {
        "SecondaryOrderID": order.number,
        "Priority": order.public_number,
        "Price": order.price,
        "DisplayQty": 0 if ending else order.leaves,
        "OrderID": order.details.get("OrderID"),
        "SecondaryExecID": order.details[history],
        "OrderQty": order.quantity,
        "OrdStatus": status(order, ending),
    }


def _request(details: dict[str, Any]) -> dict[str, Any]:
    return {name: details.get(name) for name in ("RequestID", "ClientDataID")}


def _leg(order: Order, now: float) -> dict[str, Any]:
    return _progress(order) | _request(order.details) | {"EntryDate": moment(now)}


def _second(fields: dict[str, Any]) -> dict[str, Any]:
    return {f"{name}2": value for name, value in fields.items()}


def _quote_status(quote: Quote, change: Change, cause: str, now: float) -> dict[str, Any]:
    fields = _stamp(quote.instrument, now) | _request(quote.details)
    for order in quote.sides:
        side = _progress(order, ending=change not in _EXEC_TYPES) | _outcome(change, cause)
        fields |= side if order.side is Side.BUY else _second(side)
    return fields


def _execution(trade: Trade, legs: list[Order], busted: bool, now: float) -> tuple[str, dict[str, Any]]:
    name = "TwoSidedExecution" if len(legs) == 2 else f"{legs[0].side}Execution"
    fields = _stamp(trade.instrument, now) | {
        "MarketSegmentID": SEGMENT,
        "TradingSessionID": "Continuous",
        "TrdMatchID": trade.number,
        "TradeType": "Market",
        "LastPx": trade.price,
        "LastQty": trade.quantity,
        "GrossTradeAmt": trade.price * trade.quantity * CONTRACT_SIZE,
        "Designation": "ManualAuction" if trade.kind == "auction" else "OpenMarket",
        "MarketMechanism": "OrderBook",
    }
    for order in legs:
        role = "Aggressor" if trade.aggressor is order.side else "Passive"
        leg = _leg(order, now) | {"CCPCode": "BMEClearing", "AggressorIndicator": role}
        fields |= leg if order is legs[0] else _second(leg)
    if earlier := trade if busted else trade.details.get("replaces"):
        change = {"TradeType": "Countertrade" if busted else "Amendment", "AmendedTradeType": "Market"}
        return f"Full{name}", fields | change | {
            "ExecRefID": earlier.number,
            "TradeDate": moment(earlier.time),
        }
    return name, fields
