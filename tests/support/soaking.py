"""A seeded day of trading over a bad line, after which the desk's blotters must equal the venue's books."""

import asyncio
import random
from collections import Counter
from contextlib import AsyncExitStack, suppress
from dataclasses import dataclass, field
from itertools import islice

from checklists.api.desk import open_desk
from checklists.catalog import load_checklist
from checklists.profile.model import profile_from
from protocols.blotter.model import Status
from protocols.errors import BadInputError, LineError
from protocols.session import State
from simulator.exchange import start_exchange
from simulator.model import RefusedError, Side
from simulator.model import Status as VenueStatus
from tests.support.bad_line import BadLine
from tests.support.virtual import clock

PATIENCE_SECONDS = 5
"""How long the tester looks at a line that is down before logging on by hand."""


@dataclass(frozen=True)
class Dealing:
    """How a checklist's templates are made into varied orders."""

    template: str
    side: str = "Side"
    price: str = "Price"
    quantities: tuple = ("OrderQty",)
    first: str = ""
    """A template to send at the start of the day."""
    quotes: bool = False


LSE = Dealing("limit_order", quantities=("OrderQty", "DisplayQty"))
DEALINGS = {
    "lse-fix": LSE,
    "lse-native": LSE,
    "meff-fix": Dealing("order"),
    "meff-binary": Dealing("order_with_client_data", first="client_data"),
    "euronext-warrants": Dealing("bulk_quote", quotes=True),
    "smartpool": Dealing("peg", price=""),
    "burgundy": Dealing("order", "side", "price", ("quantity",), first="subscribe"),
}


@dataclass
class Outcome:
    counts: Counter = field(default_factory=Counter)
    differences: list = field(default_factory=list)


class Day:
    def __init__(self, checklist, exchange, profile, line, chance):
        self.checklist, self.profile, self.line, self.chance = checklist, profile, line, chance
        self.exchange, self.market, self.firm = exchange, exchange.market, exchange.gateways["trading"].user
        self.dealing, self.counts = DEALINGS[checklist.id], Counter()
        self.instruments = [self.market.find_instrument("main")]
        if self.dealing.quotes:
            self.instruments = list(self.market.books)[:4]
        self.sitting, self.desk = AsyncExitStack(), None

    @property
    def connection(self):
        return self.desk.connections["trading"]

    async def sit_down(self):
        """Open the run, or close it and open it again as after a crash."""
        run = self.desk and self.desk.recorder.journal.path
        if run:
            self.counts["reopened"] += 1
            self.line.cut()
            await self.sitting.aclose()
        opening = open_desk(self.checklist, self.profile, run=run, clock=clock)
        self.desk = await self.sitting.enter_async_context(opening)
        await self.be_logged_on()
        if self.dealing.first and not run:
            self.send(self.dealing.first)

    async def be_logged_on(self):
        """The desk reconnects by itself, but leaves a logon that got no answer to the tester."""
        since = clock()
        while not self.connection.up:
            if self.connection.state is State.DOWN and clock() - since > PATIENCE_SECONDS:
                self.counts["logons by hand"] += 1
                await self.desk.gateways.logon("trading")
                since = clock()
            self.venue_acts()
            await asyncio.sleep(0.25)
            assert self.counts["logons by hand"] < 10 + self.line.cuts, self.connection.last_reason

    def send(self, template, **changes):
        send = self.checklist.templates[template]
        fields = self.desk.actions.fields(send, self.desk.namespace())
        self.desk.gateways.send("trading", send.message, fields | changes)

    def price(self, instrument, side):
        """Mostly passive, and sometimes through the firm's own orders on the other side."""
        return instrument.reference - side.sign * self.chance.randint(-1, 8) * instrument.tick

    def terms(self, side):
        terms = dict.fromkeys(self.dealing.quantities, 100 * self.chance.randint(1, 9))
        if self.dealing.price:
            terms[self.dealing.price] = self.price(self.instruments[0], side)
        return terms

    def quote(self, instrument):
        entry = {"Symbol": instrument.id}
        for name, side in (("Bid", Side.BUY), ("Offer", Side.SELL)):
            entry |= {f"{name}Px": self.price(instrument, side), f"{name}Size": self.chance.randint(2, 900)}
        return entry

    def firm_acts(self):
        self.counts["orders"] += 1
        if self.dealing.quotes:
            entries = [self.quote(one) for one in self.chance.sample(self.instruments, 2)]
            self.send(self.dealing.template, NoQuoteEntries=entries)
        else:
            side = self.chance.choice(list(Side))
            self.send(self.dealing.template, **self.terms(side), **{self.dealing.side: side.value})
        blotter = self.desk.recorder.blotter
        rows = [row for row in (blotter.quotes if self.dealing.quotes else blotter.orders[-15:]) if row.live]
        for what, templates in (("amends", self.checklist.amend), ("cancels", self.checklist.cancel)):
            if rows and self.chance.random() < (0.5 if what == "amends" else 0.25):
                row = self.chance.choice(rows)
                send, fields = self.desk.open_orders.request(row, templates)
                if what == "amends" and not self.dealing.quotes:
                    fields |= self.terms(Side(row.side))
                with suppress(BadInputError):  # a stale row can lack what its template needs
                    self.desk.gateways.send("trading", send.message, fields)
                    self.counts[what] += 1

    def venue_acts(self):
        orders = [order for order in self.market.live.values() if order.owner is self.firm][-15:]
        if not orders:
            return
        order, luck = self.chance.choice(orders), self.chance.random()
        with suppress(RefusedError):
            if luck < 0.6:
                self.market.trade_against(order, self.chance.choice((None, min(order.leaves, 50), 1, 1)))
            elif luck < 0.64 and self.market.trades:
                with suppress(BadInputError):  # not every venue does this
                    self.exchange.bust_trade(
                        self.chance.choice(list(islice(reversed(self.market.trades), 4)))
                    )
                    self.counts["busts"] += 1
            elif luck < 0.68:
                self.market.cancel(order, cause="Cancelled by market operations")

    def line_acts(self):
        luck, direction = self.chance.random(), self.chance.choice(("in", "out"))
        if luck < 0.04:
            self.line.stall(direction, self.chance.choice((0.1, 0.3, 0.3, 1)))
        elif luck < 0.042:
            self.line.stall(direction, 20)
        elif luck < 0.065:
            self.line.cut_after(self.chance.randint(1, 3000))
        elif luck < 0.075:
            self.line.cut()

    async def trade(self, orders):
        await self.sit_down()
        await asyncio.sleep(1)
        reopen_at = {orders // 3, 2 * orders // 3}
        for number in range(orders):
            await (self.sit_down() if number in reopen_at else self.be_logged_on())
            with suppress(LineError):
                self.firm_acts()
            self.venue_acts()
            self.line_acts()
            await asyncio.sleep(self.chance.choice((0, 0, 0.01, 0.05)))
        self.line.mend()
        await asyncio.sleep(1)
        await self.be_logged_on()
        await asyncio.sleep(10)

    def books(self, busted):
        """The firm's orders, quotes and fills as the venue has them."""
        found = Counter()
        for order in self.market.orders.values():
            if order.owner is not self.firm or order.status is VenueStatus.REJECTED:
                continue
            if not order.quote:
                price = order.price if self.dealing.price else None
                working = (order.id in busted or order.quantity, order.leaves, price) if order.live else None
                found["order", order.id, order.side.value, order.filled, working] += 1
            elif order.live:
                found["quote", order.instrument.id, order.side.value, order.leaves, order.price] += 1
        for trade in self.market.trades.values():
            for order in (trade.buy, trade.sell):
                if order.owner is self.firm and not trade.busted:
                    found["fill", order.id, order.side.value, trade.quantity, trade.price] += 1
        return found

    def blotters(self, busted):
        """The same by the desk. An order that was refused, or lost on its way, is in neither."""
        blotter, found = self.desk.recorder.blotter, Counter()
        for row in blotter.orders:
            if row.status not in (Status.UNANSWERED, Status.REJECTED):
                price = row.price if self.dealing.price else None
                working = (row.order_id in busted or row.quantity, row.leaves, price) if row.live else None
                found["order", row.order_id, row.side, row.filled, working] += 1
        for row in (row for row in blotter.quotes if row.live):
            for side, size, price in (("Buy", row.bid_size, row.bid), ("Sell", row.offer_size, row.offer)):
                found["quote", row.instrument, side, size, price] += bool(size)
        found.update(
            ("fill", row.order_id, row.side, row.quantity, row.price)
            for row in blotter.trades
            if row.status is Status.TRADED
        )
        return found

    def outcome(self):
        # A bust shrinks the simulator's order, and not every protocol reports the new total.
        busted = {
            o.id for trade in self.market.trades.values() if trade.busted for o in (trade.buy, trade.sell)
        }
        books, blotters = self.books(busted), self.blotters(busted)
        differences = [(*item, "only at the venue") for item in (books - blotters).elements()]
        differences += [(*item, "only in the blotter") for item in (blotters - books).elements()]
        fills = sum(count for item, count in books.items() if item[0] == "fill")
        self.counts.update(fills=fills, cuts=self.line.cuts, stalls=self.line.stalls)
        self.counts["unanswered"] = sum(row.unanswered for row in self.desk.recorder.blotter.orders)
        self.counts["repeats"] = self.desk.recorder.blotter.duplicates
        return Outcome(self.counts, sorted(differences, key=str))


async def soak(checklist_id, orders, seed):
    """Run it in virtual time."""
    checklist, line = load_checklist(checklist_id), BadLine(random.Random(seed))
    async with AsyncExitStack() as stack:
        exchange = await start_exchange(checklist.simulator, clock=clock, seed=seed)
        stack.push_async_callback(exchange.close)
        stack.push_async_callback(line.close)
        data = {"checklist": checklist.id, **exchange.profile()}
        data["gateways"] = {
            name: table for name, table in data["gateways"].items() if name in checklist.gateways
        }
        for table in (data["gateways"][name] for name in ("trading", "recovery") if name in data["gateways"]):
            table["addresses"] = [await line.in_front_of(address) for address in table["addresses"]]
        day = Day(checklist, exchange, profile_from(data, checklist), line, random.Random(seed))
        await stack.enter_async_context(day.sitting)
        await day.trade(orders)
        return day.outcome()
