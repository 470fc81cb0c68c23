"""The simulated SmartPool: its instruments, its members' connections, and what only its staff can do."""

from decimal import Decimal
from typing import Any

from pydantic import NonNegativeInt, PositiveInt

from protocols.errors import BadInputError
from simulator.actions import action
from simulator.context import Context
from simulator.exchange import Exchange
from simulator.gateway import Gateway
from simulator.market_events import Cause
from simulator.model import HOUSE, Instrument, Order, Side
from simulator.venues.smartpool.entry import Sle
from simulator.venues.smartpool.fix_gateway import Fix42Gateway
from simulator.venues.smartpool.gateways import DirectGateway, DropCopyGateway, TradingGateway
from simulator.venues.smartpool.market import DARK, DarkMarket
from simulator.venues.smartpool.session import Failure

MEMBER, SECOND_MEMBER, CLIENT_MEMBER, OTHER_CLIENT_MEMBER = "00000101", "00000102", "00000201", "00000202"
STRANGER = "00000999"
BUREAU_PREFIX = "123"
TICK_TABLE = "0:0.0001 1:0.0005 5:0.001 10:0.005"


class SmartPool(Exchange):
    market: DarkMarket

    def _direct(self, name: str) -> DirectGateway:
        gateway = self.gateway(name)
        if not isinstance(gateway, DirectGateway):
            raise BadInputError(f"{name} is not a UTP-Direct gateway.")
        return gateway

    @action(
        "Start the next day: UTP-Direct connections close and count from 1, and members' orders are killed."
    )
    def next_day(self) -> None:
        for gateway in self.gateways.values():
            if isinstance(gateway, DirectGateway):
                gateway.start_day()
        self.market.expire([o for o in self.market.live.values() if o.owner is not HOUSE], Cause.TIME)

    @action("Cancel every order that came through a gateway.")
    def cancel_all(self, gateway: str) -> None:
        self.market.mass_cancel(self.market.orders_of(self.gateway(gateway).user), cause=Cause.STAFF)

    @action("Send a gateway's live orders again, as after a move to the other data centre.")
    def resend_book(self, gateway: str) -> None:
        found = self._direct(gateway)
        for order in self.market.orders_of(found.sle):
            found.extended(order, "OpenOrder")

    @action("Create a trade between a gateway's member and the rest of the market.")
    def create_trade(
        self, gateway: str, instrument: str, side: Side, quantity: PositiveInt, price: Decimal
    ) -> dict[str, Any]:
        user, found = self.gateway(gateway).user, self.market.find_instrument(instrument)
        self.market.check_price(found, price)
        self.market.check_quantity(found, quantity)
        own = self.market.register(Order(user, found, side, quantity, details={"member": user.firm}))
        other = self.market.register(Order(HOUSE, found, side.opposite, quantity))
        return {"trade_id": self.market.trade(own, other, quantity, price.normalize(), kind="created").id}

    @action("Fail a gateway over in the middle of its next requests, losing some and repeating some answers.")
    def fail_in_flow(
        self,
        gateway: str,
        sound: NonNegativeInt = 5,
        uncounted: NonNegativeInt = 2,
        lost: NonNegativeInt = 3,
        repeated: NonNegativeInt = 4,
    ) -> None:
        self._direct(gateway).arm(Failure(sound, uncounted, lost, repeated))


def _instruments() -> list[Instrument]:
    def dark(name: str, code: str, reference: str, tick: str = "0.0001", **details: Any) -> Instrument:
        details |= {"mic": DARK, "class_id": f"S{code[-1]}", "miq": 50}
        return Instrument(name, code, Decimal(reference), Decimal(tick), details, house_size=0)

    def lit(name: str, code: str, mic: str, class_id: str) -> Instrument:
        return Instrument(name, code, Decimal(40), Decimal("0.01"), {"mic": mic, "class_id": class_id})

    return [
        dark("main", "SP0000000001", "10.5"),
        dark("crossing", "SP0000000002", "24.6", vwap=Decimal("24.6125")),
        dark("stepped", "SP0000000003", "2.5", "0.0005", tick_table=TICK_TABLE),
        lit("euronext", "XX0000000004", "XPAR", "E1"),
        lit("arca", "XX0000000005", "XHFT", "A1"),
    ]


def build(context: Context) -> Exchange:
    market = DarkMarket(context, _instruments())
    bureau: dict[str, Any] = {"other_members": (OTHER_CLIENT_MEMBER,), "bureau_prefix": BUREAU_PREFIX}
    trading = {
        "trading": Sle("SLE101A", firm=MEMBER, liquidity_provider=True),
        "second": Sle("SLE102A", firm=SECOND_MEMBER, instance="03"),
        "bureau": Sle("SLE200A", firm=CLIENT_MEMBER, **bureau),
    }
    copy = Sle("SLE101D", firm=MEMBER)
    sles = [*trading.values(), copy]
    gateways: list[Gateway] = [
        *(TradingGateway(name, market, sle, sles) for name, sle in trading.items()),
        DropCopyGateway("drop_copy", market, copy, sles),
        Fix42Gateway("fix", market, Sle("SLE101F", firm=MEMBER, instance="04")),
        Fix42Gateway("bureau_fix", market, Sle("SLE200F", firm=CLIENT_MEMBER, instance="04", **bureau)),
    ]
    return SmartPool(market, gateways, {"other_client": OTHER_CLIENT_MEMBER, "stranger": STRANGER})
