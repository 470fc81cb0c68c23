"""Burgundy as a whole: its order books, members, gateway and Market Operations."""

from decimal import Decimal
from typing import Annotated

from pydantic import Field

from protocols.errors import BadInputError
from simulator.actions import action
from simulator.context import Context
from simulator.exchange import Exchange
from simulator.model import HOUSE, Instrument, User
from simulator.venues.burgundy.gateway import EmapiGateway
from simulator.venues.burgundy.load import LoadGenerator
from simulator.venues.burgundy.market import BurgundyMarket

MEMBERS = {"FIRM": "The firm under test", "OTHER": "Another member", HOUSE.firm: "Market Operations"}
VALUES = {"report_counterparty": HOUSE.firm, "load_sender": "both", "load_tolerance": 0}
TICK = Decimal("0.01")


class Burgundy(Exchange):
    def __init__(self, trading: EmapiGateway, load_books: list[Instrument]) -> None:
        super().__init__(trading.market, [trading], VALUES)
        self._members = trading.members
        self._flows, self._load = trading.flows, LoadGenerator(trading.market, load_books)

    @action("Send a market message to one member, or to all of them.")
    def announce(self, text: Annotated[str, Field(max_length=1000)], member: str = "") -> None:
        if member and member not in self._members:
            raise BadInputError(f"There is no member {member}. Choose {', '.join(self._members)}.")
        for reader in [member] if member else self._members:
            self._flows.publish("MarketMessage", {"newsText": text, "memberId": member}, reader)

    @action("Fill the load order books with orders at a steady rate, one trade to ten. Rate 0 stops it.")
    def generate_load(
        self, rate: Annotated[int, Field(ge=0, le=10_000)], seconds: Annotated[float, Field(ge=0, le=3600)]
    ) -> None:
        self._load.start(rate, seconds)


def build(context: Context) -> Exchange:
    load_books = [
        Instrument(f"load{number}", f"LOAD{number}", Decimal(price), TICK, house_size=0)
        for number, price in enumerate(["42.50", "118.00", "76.25"], 1)
    ]
    books = [
        Instrument("main", "MAIN", Decimal(100), TICK),
        Instrument("ob1", "OB1", Decimal(10), TICK, house_size=0),
        Instrument("ob2", "OB2", Decimal(1), TICK, house_size=0),
    ]
    users = [
        User("TRADER1", "Rehearsal-1", "FIRM"),
        User("TRADER2", "Rehearsal-2", "FIRM"),
        User("TRADER3", "Rehearsal-3", "OTHER"),
    ]
    market = BurgundyMarket(context, books + load_books)
    return Burgundy(EmapiGateway("trading", market, users, dict(MEMBERS)), load_books)
