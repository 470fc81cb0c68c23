"""Dealing away from the book: block trades, requests for quote and xRolling requests.

Each change is published as the object itself. Stages are the meanings of MatchType.
"""

from collections import Counter
from dataclasses import dataclass, field
from decimal import Decimal

from simulator.model import Instrument, Reason, RefusedError, Side
from simulator.venues.meff.market import MeffMarket
from simulator.venues.meff.members import OTHER_MEMBERS
from simulator.venues.meff.protections import Kind, Scope

ORDINARY, TO_SEVERAL, TO_ONE = "Tradeable", "RollingToSeveral", "RollingToOne"
_AWAITING = {Side.BUY: "AwaitingBuyer", Side.SELL: "AwaitingSeller"}
_OPEN = ("Requested", "Quoted", "RollingRequested", "AwaitingSelection")


@dataclass(eq=False)
class Block:
    instrument: Instrument
    quantity: int
    price: Decimal
    parties: dict[Side, str]
    client_id: str = ""
    """Of the member's report that it last acted on."""
    id: str = ""
    stage: str = ""

    @property
    def awaited(self) -> str | None:
        """The member that has yet to accept."""
        return next((self.parties[side] for side in Side if self.stage == _AWAITING[side]), None)


@dataclass(eq=False)
class Request:
    kind: str
    requester: str
    addressees: list[str]
    instrument: Instrument
    side: Side | None
    quantity: int
    client_id: str = ""
    id: str = ""
    stage: str = ""
    revised: bool = False
    prices: dict[str, Decimal | None] = field(default_factory=dict)
    filled: int = 0


class Negotiations:
    def __init__(self, market: MeffMarket) -> None:
        self.market = market
        self.blocks: dict[str, Block] = {}
        self.requests: dict[str, Request] = {}
        self._rolling_positions = Counter[Scope]()

    def _move(self, subject: Block | Request, stage: str) -> None:
        subject.stage = stage
        self.market.publish(subject)

    def _check(self, instrument: Instrument, quantity: int, members: list[str]) -> None:
        self.market.check_open(instrument)
        self.market.check_quantity(instrument, quantity)
        for member in members:
            if member not in (self.market.member, *OTHER_MEMBERS):
                raise RefusedError(Reason.OTHER, f"Unknown member {member}".strip())

    def block(self, block_id: str) -> Block:
        if block_id not in self.blocks:
            raise RefusedError(Reason.UNKNOWN_TRADE, f"Unknown block trade {block_id}")
        return self.blocks[block_id]

    def enter_block(self, block: Block, awaiting: Side) -> Block:
        """Whoever enters a block has agreed for the other side."""
        self._check(block.instrument, block.quantity, list(block.parties.values()))
        self.market.check_price(block.instrument, block.price)
        block.instrument = self.market.list_contract(block.instrument)
        block.id = str(next(self.market.numbers))
        self.blocks[block.id] = block
        agreed = len(set(block.parties.values())) == 1
        self._move(block, "AwaitingSupervision" if agreed else _AWAITING[awaiting])
        return block

    def answer_block(self, block: Block, member: str, accept: bool, client_id: str = "") -> None:
        if block.awaited != member:
            raise RefusedError(Reason.TOO_LATE, f"Block trade {block.id} is not waiting for {member}")
        block.client_id = client_id or block.client_id
        self._move(block, "AwaitingSupervision" if accept else "Declined")

    def decide_block(self, block: Block, register: bool) -> None:
        if block.stage != "AwaitingSupervision":
            raise RefusedError(
                Reason.TOO_LATE, f"Block trade {block.id} is not waiting for Market Supervision"
            )
        self._move(block, "Registered" if register else "Refused")

    def request(self, request_id: str) -> Request:
        if request_id not in self.requests:
            raise RefusedError(Reason.OTHER, f"Unknown request {request_id}")
        return self.requests[request_id]

    def open_request(self, request: Request) -> Request:
        rolling = request.kind != ORDINARY
        self._check(request.instrument, request.quantity, request.addressees)
        if rolling != (request.instrument.details["product"] == "Rolling"):
            raise RefusedError(
                Reason.OTHER, "xRolling requests and xRolling contracts go only with each other"
            )
        if rolling:
            self._check_rolling(request)
        request.id = str(next(self.market.numbers))
        self.requests[request.id] = request
        self._move(request, "RollingRequested" if rolling else "Requested")
        return request

    def _check_rolling(self, request: Request) -> None:
        providers = len(set(request.addressees))
        if request.side is None or not (providers == 1 if request.kind == TO_ONE else providers > 1):
            wanted = "one liquidity provider" if request.kind == TO_ONE else "several liquidity providers"
            raise RefusedError(Reason.OTHER, f"This request needs a side and {wanted}")
        for provider in request.addressees:
            scope = _relationship(request, provider)
            limit = self.market.protections.get(scope)
            position = self._rolling_positions[scope] * request.side.sign + request.quantity
            if limit and position > limit.position_limit(request.side):
                raise RefusedError("Limits", f"The request would pass the position that {provider} allows")

    def _check_response(self, request: Request, member: str, *, requester: bool) -> None:
        if member not in ([request.requester] if requester else request.addressees):
            raise RefusedError("Permissions", f"{member} may not do that to request {request.id}")
        if request.stage not in _OPEN:
            raise RefusedError(Reason.TOO_LATE, f"Request {request.id} is no longer open")

    def revise(self, request: Request, member: str, quantity: int) -> None:
        self._check_response(request, member, requester=True)
        if request.kind != ORDINARY:
            raise RefusedError(Reason.OTHER, "An xRolling request cannot be revised")
        self.market.check_quantity(request.instrument, quantity)
        request.quantity, request.revised, request.prices = quantity, True, {}
        self._move(request, "Requested")

    def cancel(self, request: Request, member: str) -> None:
        self._check_response(request, member, requester=True)
        self._move(request, "Canceled")

    def answer(self, request: Request, member: str, prices: dict[str, Decimal | None]) -> None:
        """An addressee gives prices, or a liquidity provider takes on an xRolling request."""
        self._check_response(request, member, requester=False)
        if request.kind != ORDINARY:
            self._move(request, "Selected" if request.kind == TO_ONE else "AwaitingSelection")
            return
        given = [price for price in prices.values() if price is not None]
        if not given:
            raise RefusedError(Reason.PRICE, "An answer needs a bid or an offer")
        for price in given:
            self.market.check_price(request.instrument, price)
        request.prices = prices
        self._move(request, "Quoted")

    def decline(self, request: Request, member: str) -> None:
        self._check_response(request, member, requester=False)
        self._move(request, "Declined" if request.kind == ORDINARY else "RollingDeclined")

    def select(self, request: Request) -> None:
        if request.stage != "AwaitingSelection":
            raise RefusedError(Reason.TOO_LATE, f"No provider is waiting to be chosen for {request.id}")
        self._move(request, "Selected")

    def progress(self, request: Request, member: str, event: str, status: str, quantity: int) -> None:
        """The chosen provider reports on its stock exchange order, in ExecType's and OrdStatus's words."""
        if request.stage != "Selected" or member not in request.addressees or request.side is None:
            raise RefusedError("Permissions", f"{member} is not working request {request.id}")
        left = request.quantity - request.filled
        if event == "Trade":
            if not 0 < quantity <= left:
                raise RefusedError(Reason.QUANTITY, f"The fill must be from 1 to the {left} left")
            due = "Filled" if quantity == left else "PartiallyFilled"
        elif event in ("PendingNew", "New", "Canceled"):
            due, quantity = event, 0
        else:
            raise RefusedError(Reason.OTHER, f"A provider does not report {event}")
        if status != due:
            raise RefusedError(Reason.OTHER, f"OrdStatus must be {due} here")
        request.filled += quantity
        self._rolling_positions[_relationship(request, member)] += quantity * request.side.sign
        if due in ("Filled", "Canceled"):
            request.stage = "Registered" if due == "Filled" else "Canceled"


def _relationship(request: Request, provider: str) -> Scope:
    return Scope(Kind.ROLLING, provider, symbol=request.instrument.id, requester=request.requester)
