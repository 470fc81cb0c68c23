"""Open orders as plain JSON data, so that a hosted venue keeps them over a restart. Quotes are not kept."""

import dataclasses
import itertools
from collections.abc import Callable, Iterable, Mapping
from datetime import datetime
from decimal import Decimal
from typing import Any

from pydantic import TypeAdapter

from simulator.market import Market
from simulator.model import Order, Side, User

_NOT_TERMS = ("owner", "instrument", "quote", "details", "pending")
_TERMS = [field.name for field in dataclasses.fields(Order) if field.name not in _NOT_TERMS]
_NUMBERS_SKIPPED = 1_000_000
"""Reports were numbered after the last saved order, and their ids must not come again."""
_TAGGED: dict[str, Callable[[str], object]] = {"$decimal": Decimal, "$time": datetime.fromisoformat}


def restore_orders(market: Market, users: Iterable[User], rows: Iterable[Mapping[str, Any]]) -> list[Order]:
    """Put saved orders back with their ids, and report nothing. Those of an unlisted instrument are left out.

    Call it before the gateways listen: an order that crosses the new book trades, as it would at an opening.
    """
    owners = {user.name: user for user in users}
    usable = [row for row in rows if row["owner"] in owners and row["instrument"] in market.instruments]
    orders = sorted((_order(market, owners[row["owner"]], row) for row in usable), key=lambda o: o.queued)
    if orders:
        highest = max(order.public_number for order in orders)
        market.numbers = itertools.count(max(next(market.numbers), highest + _NUMBERS_SKIPPED))
        market.places = itertools.count(orders[-1].queued + 1)
    for order in orders:
        market.restore(order)
    return orders


def saved_order(market: Market, order: Order) -> dict[str, Any]:
    details = {
        name: TypeAdapter(market.detail_types[name]).dump_python(value, mode="json")
        if name in market.detail_types
        else _plain(value)
        for name, value in order.details.items()
    }
    terms = {name: _plain(getattr(order, name)) for name in _TERMS}
    return {"owner": order.owner.name, "instrument": order.instrument.id, "terms": terms, "details": details}


def _order(market: Market, owner: User, row: Mapping[str, Any]) -> Order:
    details = {
        name: TypeAdapter(market.detail_types[name]).validate_python(value)
        if name in market.detail_types
        else _typed(value)
        for name, value in row["details"].items()
    }
    terms = {name: _typed(value) for name, value in row["terms"].items() if name in _TERMS}
    terms["side"] = Side(terms["side"])
    return Order(owner, market.instruments[row["instrument"]], **terms, details=details)


def _plain(value: Any) -> Any:
    if isinstance(value, Decimal):
        return {"$decimal": str(value)}
    if isinstance(value, datetime):
        return {"$time": value.isoformat()}
    if isinstance(value, dict):
        return {name: _plain(each) for name, each in value.items()}
    return [_plain(each) for each in value] if isinstance(value, list) else value


def _typed(value: Any) -> Any:
    if isinstance(value, dict):
        for tag in _TAGGED.keys() & value.keys():
            return _TAGGED[tag](value[tag])
        return {name: _typed(each) for name, each in value.items()}
    return [_typed(each) for each in value] if isinstance(value, list) else value
