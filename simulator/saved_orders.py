"""Open orders and quotes as JSON, so that a hosted venue keeps them over a restart."""

import dataclasses
import itertools
import json
from collections.abc import Callable, Iterable, Mapping
from datetime import datetime
from decimal import Decimal
from functools import cache
from operator import attrgetter
from typing import Any

from pydantic import TypeAdapter

from simulator.market import Market
from simulator.model import Order, Quote, Side, User

_NOT_TERMS = ("owner", "instrument", "quote", "details", "pending")
_TERMS = [field.name for field in dataclasses.fields(Order) if field.name not in _NOT_TERMS]
_terms_of = attrgetter(*_TERMS)
_NUMBERS_SKIPPED = 1_000_000
"""Reports were numbered after the last saved order, and their ids must not come again."""
_TAGGED: dict[str, Callable[[str], object]] = {
    "$decimal": Decimal,
    "$time": datetime.fromisoformat,
    "$text": str,
}


def _tagged(value: object) -> dict[str, str]:
    if isinstance(value, datetime):
        return {"$time": value.isoformat()}
    return {"$decimal" if isinstance(value, Decimal) else "$text": str(value)}


def _untagged(table: dict[str, Any]) -> object:
    return next((_TAGGED[tag](table[tag]) for tag in _TAGGED.keys() & table.keys()), table)


to_json = json.JSONEncoder(default=_tagged, check_circular=False).encode
from_json = json.JSONDecoder(object_hook=_untagged).decode
_adapter: Callable[[type], TypeAdapter[Any]] = cache(TypeAdapter)


def saved_order(market: Market, order: Order) -> str:
    """Each side of a quote is saved as an order, with what it takes to make the quote again."""
    row: dict[str, Any] = {
        "owner": order.owner.name,
        "instrument": order.instrument.id,
        "terms": dict(zip(_TERMS, _terms_of(order), strict=True)),
        "details": _saved_details(market, market.details_to_save(order)),
    }
    if quote := order.quote:
        row["quote"] = {"client_id": quote.client_id, "slot": quote.slot, "on_book": quote.on_book}
        row["quote"]["details"] = _saved_details(market, quote.details)
        row["shares_details"] = order.details is quote.details
    return to_json(row)


def restore_orders(market: Market, users: Iterable[User], saved: Iterable[str]) -> list[Order]:
    """Put saved orders back with their ids, and report nothing. Those of an unlisted instrument are left out.

    Call it before the gateways listen: an order that crosses the new book trades, as it would at an opening.
    """
    owners = {user.name: user for user in users}
    rows = (row for row in map(from_json, saved) if row["owner"] in owners)
    usable = [row for row in rows if row["instrument"] in market.instruments]
    quotes: dict[tuple[str, str, str], Quote] = {}
    orders: list[Order] = []
    # The newest first, since a quote that was changed on one side goes by that side's id.
    for row in sorted(usable, key=lambda row: (row["terms"]["queued"], row["terms"]["number"]), reverse=True):
        orders.append(order := _order(market, owners[row["owner"]], row))
        if terms := row.get("quote"):
            terms["details"] = _details(market, terms["details"])
            quote = Quote(order.owner, order.instrument, sides=[], **terms)
            order.quote = quote = quotes.setdefault((row["owner"], row["instrument"], quote.slot), quote)
            order.details = quote.details if row["shares_details"] else order.details
            quote.sides.insert(0 if order.side is Side.BUY else len(quote.sides), order)
    orders.reverse()
    if orders:
        highest = max(order.public_number for order in orders)
        market.numbers = itertools.count(max(next(market.numbers), highest + _NUMBERS_SKIPPED))
        market.places = itertools.count(max(next(market.places), orders[-1].queued + 1))
    market.restore(orders)
    return orders


def _order(market: Market, owner: User, row: Mapping[str, Any]) -> Order:
    terms = {name: value for name, value in row["terms"].items() if name in _TERMS}
    terms["side"] = Side(terms["side"])
    details = _details(market, row["details"])
    return Order(owner, market.instruments[row["instrument"]], **terms, details=details)


def _saved_details(market: Market, details: Mapping[str, Any]) -> Mapping[str, Any]:
    kinds = ((name, kind) for name, kind in market.detail_types.items() if name in details)
    return {
        **details,
        **{name: _adapter(kind).dump_python(details[name], mode="json") for name, kind in kinds},
    }


def _details(market: Market, saved: Mapping[str, Any]) -> dict[str, Any]:
    kinds = ((name, kind) for name, kind in market.detail_types.items() if name in saved)
    return {**saved, **{name: _adapter(kind).validate_python(saved[name]) for name, kind in kinds}}
