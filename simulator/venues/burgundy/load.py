"""The rest of the market on a busy day: orders at a steady rate, of which every tenth trades."""

import asyncio
from collections import deque
from contextlib import suppress

from protocols.blotter.load_meter import ORDERS_PER_TRADE, paced
from simulator.market import Market
from simulator.market_events import OrderReport
from simulator.model import HOUSE, Instrument, Order, RefusedError, Side

RESTING_ORDERS = 40
"""In each book. Beyond that the oldest is cancelled, as a busy trader would."""


class LoadGenerator:
    def __init__(self, market: Market, books: list[Instrument]) -> None:
        self._market, self._books = market, books
        self._task: asyncio.Task[None] | None = None
        self._resting = {book: deque[Order]() for book in books}
        market.listeners.insert(0, self._stay_prompt)

    def _stay_prompt(self, report: object) -> None:
        """A load test measures the firm's speed, so the venue keeps to its schedule even when lively."""
        if isinstance(report, OrderReport) and report.order.instrument in self._resting:
            self._market.context.lively.prompt_until = report.time + 1

    def start(self, rate: int, seconds: float) -> None:
        """It takes the place of a load that is still running."""
        for book in self._books:
            self._market.check_open(book)
        if self._task:
            self._task.cancel()
        self._task = self._market.context.spawn(self._run(rate, seconds))

    async def _run(self, rate: int, seconds: float) -> None:
        with suppress(RefusedError):  # the staff have halted or closed a book, which ends the load
            async for batch in paced(rate, round(rate * seconds)):
                for number in batch:
                    self._enter(number)

    def _enter(self, number: int) -> None:
        turn, place = divmod(number, ORDERS_PER_TRADE)
        book, chance = self._books[turn % len(self._books)], self._market.context.random
        side = Side.BUY if place % 2 else Side.SELL
        if place == ORDERS_PER_TRADE - 1:
            side = chance.choice(list(Side))
            if best := next(self._market.books[book].orders(side.opposite), None):
                self._market.submit(Order(HOUSE, book, side, best.leaves, best.book_price))
                return
        price = book.reference - side.sign * chance.randint(1, 10) * book.tick
        resting = self._resting[book]
        resting.append(self._market.submit(Order(HOUSE, book, side, chance.randint(1, 50) * 100, price)))
        if len(resting) > RESTING_ORDERS:
            self._market.mass_cancel([resting.popleft()])
