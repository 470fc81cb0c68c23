"""Order entry as both protocols share it: entitlement, the ClOrdID policy, and an order's terms."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Any

from protocols.dictionary.dictionary import Dictionary
from protocols.message import Message
from protocols.settings import GatewaySettings
from protocols.venues.smartpool.client_ids import AccessSettings, breach
from simulator.fix.fields import moment, read_code, read_side, read_time
from simulator.model import Instrument, Order, Reason, RefusedError, User
from simulator.venues.smartpool.market import DarkMarket

NO_PRICE = -(2**31)


@dataclass(eq=False)
class Sle(User):
    """One order-entry connection. `firm` is the member that its requests name by default."""

    other_members: tuple[str, ...] = ()
    bureau_prefix: str = ""
    instance: str = "01"
    liquidity_provider: bool = False

    @property
    def members(self) -> tuple[str, ...]:
        return (self.firm, *self.other_members)

    def adopt(self, settings: GatewaySettings) -> None:
        assert isinstance(settings, AccessSettings)
        self.firm, self.instance = settings.member or self.firm, settings.instance
        self.bureau_prefix = settings.bureau_prefix

    def access(self) -> dict[str, Any]:
        prefix = {"bureau_prefix": self.bureau_prefix} if self.bureau_prefix else {}
        return {"member": self.firm, **prefix, "instance": self.instance}


def as_number(client_id: str) -> int:
    """A ClOrdID as UTP-Direct carries it; 0 for one from FIX that it cannot."""
    digits = client_id.removeprefix("-")
    fits = digits.isascii() and digits.isdecimal() and len(digits) < 20 and int(digits) < 2**63
    return int(client_id) if fits else 0


def error_code(refusal: RefusedError) -> int:
    """The venue's list is not public, so these numbers are the simulator's own."""
    return list(Reason).index(Reason(refusal.reason)) + 1


def member_of(order: Order) -> str:
    return str(order.details.get("member", ""))


class Request:
    """One business message from an SLE. Each method carries it out or raises RefusedError."""

    def __init__(self, market: DarkMarket, dictionary: Dictionary, sle: Sle, message: Message) -> None:
        self.market, self.dictionary, self.sle, self.message = market, dictionary, sle, message
        self.member, self.client_id = message.text("OnBehalfOfCompID"), message.text("ClOrdID")

    def check_member(self) -> None:
        if self.member not in self.sle.members:
            raise RefusedError(Reason.OTHER, f"Not entitled to member {self.member or '(none)'}")

    def claim_id(self) -> None:
        """An id is spent once it has been seen, even if its request is then refused."""
        self.check_member()
        free_text = not as_number(self.client_id) and self.client_id != "0" and not self.sle.bureau_prefix
        if not free_text and (fault := breach(as_number(self.client_id), self.sle.bureau_prefix)):
            raise RefusedError(Reason.OTHER, fault)
        if (self.member, self.client_id) in self.market.requests:
            raise RefusedError(Reason.OTHER, "Duplicate ClOrdID")
        self.market.requests[self.member, self.client_id] = None

    def instrument(self) -> Instrument:
        found = self.market.instrument(self.message.text("Symbol"))
        if self.message.text("MIC") not in ("", found.details["mic"]):
            raise RefusedError(Reason.UNKNOWN_INSTRUMENT, f"{found.id} is on {found.details['mic']}")
        return found

    def enter(self) -> None:
        self.claim_id()
        terms = {"min_quantity": self.message.number("MinQty"), "details": self.details(), **self.terms()}
        self.remember(
            self.market.submit(Order(self.sle, self.instrument(), client_id=self.client_id, **terms))
        )

    def amend(self) -> None:
        self.claim_id()
        order = self.named_order()
        self.check_target(order, cancelling=False)
        self.market.amend(order, self.client_id, **self.amended_terms(order), details=self.details())
        self.remember(order)

    def cancel(self) -> None:
        self.claim_id()
        order = self.named_order()
        self.check_target(order, cancelling=True)
        self.market.cancel(order, self.client_id)

    def remember(self, order: Order) -> None:
        self.market.requests[self.member, self.client_id] = order

    def bulk_selection(self) -> list[Order]:
        self.claim_id()
        class_id, location = self.message.text("ClassID"), self.message.text("CancelByLocationID")
        if self.message.text("Symbol"):
            instruments = [self.instrument()]
        else:
            instruments = [one for one in self.market.books if one.details["class_id"] == class_id]
        if not instruments:
            raise RefusedError(Reason.UNKNOWN_INSTRUMENT, "Give a Symbol or a known ClassID")
        for instrument in instruments:
            self.market.check_allowed(instrument)
        side = self.message.text("Side") and read_side(self.dictionary, self.message)
        return [
            order
            for order in self.market.live.values()
            if member_of(order) == self.member
            and order.instrument in instruments
            and location in ("", order.owner.name)
            and side in ("", order.side)
        ]

    def price(self) -> Decimal | None:
        price = self.message.price("Price")
        absent = not price or price.scaleb(self.message.number("PriceScale") % 10) == NO_PRICE
        return None if absent or price is None else price.normalize()

    def named_order(self) -> Order:
        order_id, original = self.message.text("OrderID"), self.message.text("OrigClOrdID")
        order = self.market.orders.get(order_id) or self.market.requests.get((self.member, original))
        named = order and order_id in ("", "0", order.id) and original in ("", "0", order.client_id)
        if not (
            order and named and member_of(order) == self.member and order.instrument is self.instrument()
        ):
            raise RefusedError(Reason.UNKNOWN_ORDER, "Unknown order")
        return order

    def check_target(self, order: Order, *, cancelling: bool) -> None:
        """A cancel is reported on this connection, whichever one entered the order."""
        self.market.check_allowed(order.instrument)
        self.market.check_live(order)
        if cancelling:
            order.owner = self.sle

    def terms(self) -> dict[str, Any]:
        dictionary, message = self.dictionary, self.message
        read_code(dictionary, message, "Rule80A", "Client")
        return {
            "side": read_side(dictionary, message),
            "quantity": message.number("OrderQty"),
            "price": self.price(),
            "type": read_code(dictionary, message, "OrdType"),
            "time_in_force": read_code(dictionary, message, "TimeInForce", "Day"),
            "expires_at": self._expiry(),
        }

    def amended_terms(self, order: Order) -> dict[str, Any]:
        """The order's reports then go to this connection, whichever one entered it."""
        if as_number(order.client_id) and not as_number(self.client_id):
            raise RefusedError(Reason.OTHER, "ClOrdID must be numeric")
        return {"owner": self.sle, **self.terms()}

    def details(self) -> dict[str, Any]:
        matching = self.message.text("ExecInst") and read_code(self.dictionary, self.message, "ExecInst")
        return {"member": self.member, "ExecInst": matching}

    def _expiry(self) -> float | None:
        """A time of day is the next such moment within twelve hours, in UTC."""
        text = self.message.text("ExpireTime")
        if "ExpireTimeFlag" not in self.message.fields or not text:
            return read_time(text) if text else None
        if self.message.text("ExpireTimeFlag") != "T":
            raise RefusedError(Reason.EXPIRY, "ExpireTimeFlag must be T")
        try:
            time = datetime.strptime(text, "%H%M%S").time()
        except ValueError:
            raise RefusedError(Reason.EXPIRY, "ExpireTime must be HHMMSS") from None
        now = moment(self.market.context.clock())
        ahead = (datetime.combine(now.date(), time, now.tzinfo) - now).total_seconds()
        return now.timestamp() + (ahead + 43_200) % 86_400 - 43_200
