"""Seeded days of requests and staff actions, with every reply put to QuickFIX and to the reply checks."""

import asyncio
import random
from contextlib import suppress

import pytest

from protocols.errors import BadInputError
from protocols.events import MESSAGE, Event
from tests.support.blotting import Tape
from tests.support.standard_firm import MAIN, standard_firm
from tests.support.virtual import virtual

ON_ORDERS = ["cancel_order", "expire_order", "done_for_day", "reject_order", "suspend_order", "release_order"]
ON_INSTRUMENTS = ["halt", "suspend_instrument", *["resume"] * 4]


class Day:
    def __init__(self, firm, seed):
        self.firm, self.chance, self.market = firm, random.Random(seed), firm.exchange.market

    def price(self):
        return f"{self.chance.randint(9990, 10010) / 100:.2f}"

    def size(self):
        return self.chance.choice([10, 50, 100, 300])

    def order(self):
        own = [order for order in self.market.orders.values() if order.owner is self.firm.gateway.user]
        return self.chance.choice([order for order in own if not order.quote][-4:])

    async def new(self):
        terms = self.chance.choice(
            [
                *({}, {}, {"MaxFloor": 10}, {"MinQty": 10}, {"ExecInst": "G"}),
                *({"TimeInForce": each} for each in "12347"),
                *({"OrdType": "1", "Price": None}, {"OrdType": "P", "ExecInst": "M"}),
                *(
                    {"OrdType": "3", "Price": None, "StopPx": self.price()},
                    {"OrdType": "4", "StopPx": self.price()},
                ),
            ]
        )
        usual = {"Side": self.chance.choice("125"), "OrderQty": self.size(), "Price": self.price()}
        await self.firm.order(**usual | terms)

    async def change(self):
        order = self.order()
        request = self.chance.choice([self.firm.amend, self.firm.amend, self.firm.cancel])
        same = {
            name: order.details.get(name) for name in ("Side", "OrdType", "StopPx", "TimeInForce", "ExecInst")
        }
        await request(
            {"ClOrdID": order.client_id}, **same, OrderQty=self.size(), Price=order.price and self.price()
        )

    async def status(self):
        order = self.order()
        await self.firm.ask("OrderStatusRequest", ClOrdID=order.client_id, Side=order.details["Side"], **MAIN)

    async def quote(self):
        sides = {
            "BidPx": self.price(),
            "BidSize": self.size(),
            "OfferPx": self.price(),
            "OfferSize": self.size(),
        }
        await self.firm.ask("Quote", QuoteID=self.firm.new_id(), **sides, **MAIN)

    async def staff(self):
        pick, order, main = self.chance.choice, {"order_id": self.order().id}, {"instrument": "main"}
        trade = {"trade_id": pick(list(self.market.trades)[-3:] or ["0"])}
        action, arguments = pick(
            [
                *[("trade_against", order | {"quantity": pick([5, 10, None])})] * 3,
                (pick(ON_ORDERS), order),
                ("restate_order", order | pick([{"price": self.price()}, {"quantity": self.size()}])),
                ("bust_trade", trade),
                ("correct_trade", trade | pick([{"price": self.price()}, {"quantity": 5}])),
                (
                    "place_order",
                    main | {"side": pick(["Buy", "Sell"]), "quantity": 70, "price": self.price()},
                ),
                (pick(ON_INSTRUMENTS), main),
                (
                    "phase",
                    main | {"phase": pick(["opening_auction", "closing_auction", *["continuous"] * 6])},
                ),
                ("hold_requests", {"gateway": "trading", "hold": pick(["yes", "no", "no"])}),
                (pick(["accept_request", "reject_request"]), {"gateway": "trading"}),
                pick([("next_day", {}), ("cancel_all", {"gateway": "trading"}), *[("state", {})] * 4]),
            ]
        )
        with suppress(BadInputError):
            await self.firm.staff(action, **arguments)


async def findings_of_a_day(version, seed, moves):
    async with standard_firm(version, lively=bool(seed % 2), seed=seed) as firm:
        day = Day(firm, seed)
        types = [{"MDEntryType": each} for each in "012"]
        request = {"MDReqID": "M", "SubscriptionRequestType": "1", "MarketDepth": 3, "MDUpdateType": "1"}
        await firm.ask("MarketDataRequest", **request, NoMDEntryTypes=types, NoRelatedSym=[MAIN])
        await firm.order()
        for _ in range(moves):
            await day.chance.choice([day.new, day.new, day.change, day.status, day.quote, *[day.staff] * 4])()
            await asyncio.sleep(0.1)
            for order in day.market.orders.values():
                assert order.live == (order.id in day.market.live)
                assert 0 <= order.filled <= order.quantity
    tape = Tape(trading=firm.gateway.dialect)
    for direction, message in firm.traffic:
        tape.take(Event(MESSAGE, 0, "trading", direction, message))
    assert len(day.market.trades) > moves / 50
    return [
        (found, [firm.traffic[n - 1][1].raw for n in found.events])
        for found in tape.found
        if found.side == "venue"
    ]


@pytest.mark.parametrize(("version", "seed"), [("fix42", 2), ("fix44", 3)])
@virtual
async def test_no_reply_is_invalid_or_contradicts_another(version, seed):
    assert await findings_of_a_day(version, seed, 200) == []
