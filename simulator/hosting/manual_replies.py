"""Staff actions that answer the firm by hand: hold its requests, decide each, or compose any message."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

from pydantic import PositiveInt

from protocols.errors import BadInputError
from protocols.fix.codec import SOH, FixCodec, wrap
from protocols.message import Fields, to_text
from simulator.actions import action
from simulator.gateway import Gateway, Request
from simulator.market import Market
from simulator.model import Order, Reason, RefusedError

MAX_HELD = 10_000
"""Past this many on one gateway, the oldest is answered by the matching rules."""
_CHECKED_BY_MARKET = ("new_order", "new_cross", "amend", "cancel", "cancel_cross", "quote", "mass_quote")
"""Requests that get their protocol's own kind of reject when the market refuses them."""
_SET_BY_SESSION = ("BeginString", "BodyLength", "MsgType", "CheckSum")


class ManualReplies:
    """Held requests are decided oldest first, since a cancel may follow the order that it names."""

    def __init__(self, market: Market, gateway: Callable[[str], Gateway]) -> None:
        self._market, self._gateway = market, gateway
        self.held: dict[Gateway, list[Request]] = {}
        """Each gateway that is holding requests, with those that wait."""
        self.on_held_change: Callable[[], None] = lambda: None

    @action("Hold the firm's requests until you decide each. With no, answer all by the matching rules.")
    def hold_requests(self, gateway: str, hold: bool = True) -> None:
        found = self._gateway(gateway)
        if hold:
            self.held.setdefault(found, [])
            found.intercept = partial(self._hold, found)
        else:
            found.intercept = None
            for request in self.held.pop(found, []):
                request.handle()
        self.on_held_change()

    def _hold(self, gateway: Gateway, request: Request) -> None:
        waiting = self.held[gateway]
        waiting.append(request)
        if request.connection.user:
            gateway.on_held(request.connection.user, request.message)
        if len(waiting) > MAX_HELD:
            waiting.pop(0).handle()
        self.on_held_change()

    @action("Show the requests that are held, oldest first.")
    def held_requests(self, gateway: str, limit: PositiveInt = 200) -> dict[str, Any]:
        found = self._gateway(gateway)
        waiting = self.held.get(found, [])
        messages = (request.message for request in waiting[:limit])
        rows = [{"message": one.name, "summary": found.dictionary.summary(one)} for one in messages]
        return {"holding": found in self.held, "count": len(waiting), "requests": rows}

    @action("Accept the oldest held request, and answer it by the matching rules.")
    def accept_request(self, gateway: str) -> None:
        self._oldest(gateway).handle()

    @action("Reject the oldest held request.")
    def reject_request(self, gateway: str, text: str = "Rejected by market operations") -> None:
        found, refusal = self._gateway(gateway), RefusedError(Reason.OTHER, text)
        request = self._waiting(gateway)[0]
        if found.dictionary.roles.of(request.message) not in _CHECKED_BY_MARKET:
            assert request.connection.user
            found.refuse(request.connection.user, request.message, refusal)
            self._oldest(gateway)
            return
        self._oldest(gateway)
        self._market.forced_refusal = refusal
        try:
            request.handle()
        finally:
            self._market.forced_refusal = None

    @action("Accept the oldest held request, and fill its order: all of it, unless a quantity is given.")
    def fill_request(self, gateway: str, quantity: PositiveInt | None = None) -> dict[str, Any]:
        found, message = self._gateway(gateway), self._waiting(gateway)[0].message
        if found.dictionary.roles.of(message) not in ("new_order", "amend"):
            raise BadInputError(f"A {message.name} cannot be filled. Accept it or reject it.")
        if quantity and 0 < (size := found.dialect.rules.order_size(message)) < quantity:
            raise BadInputError(f"The order is for only {size}.")
        request = self._oldest(gateway)
        request.handle()
        order = self._live_order(request)
        if order is None:
            raise BadInputError(f"The {request.message.name} was answered, and left no open order to fill.")
        self._market.trade_against(order, min(quantity or order.leaves, order.leaves))
        return {"order_id": order.id}

    @action("Fill an order just as its cancel or amendment arrives: all of it, unless a quantity is given.")
    def fill_before_cancel(self, gateway: str, quantity: PositiveInt | None = None) -> None:
        found = self._gateway(gateway)

        def race(request: Request) -> None:
            if order := self._live_order(request):
                found.intercept = partial(self._hold, found) if found in self.held else None
                with suppress(RefusedError):  # a suspended order cannot trade
                    self._market.trade_against(order, min(quantity or order.leaves, order.leaves))
            if found in self.held:
                self._hold(found, request)
            else:
                request.handle()

        found.intercept = race

    @action("Send any message as the venue. Write its fields as Name=Value or tag=value, with | between.")
    def send_message(self, gateway: str, message: str, fields: str | dict[str, Any] = "") -> None:
        found = self._gateway(gateway)
        spec = found.dictionary.message(message.strip())
        values = _parsed(found, spec.type, fields) if isinstance(fields, str) else fields
        found.dialect.codec.encode(spec.name, values)  # what does not fit is refused before it takes a number
        if spec.role is None:
            Gateway.send(found, found.user, spec.name, values)  # as written: a venue's own may add fields
        elif found.user in found.online:
            found.reply(found.online[found.user], spec.name, values)
        else:
            raise BadInputError(f"Nobody is logged on to {gateway}.")

    def _waiting(self, gateway: str) -> list[Request]:
        waiting = self.held.get(self._gateway(gateway))
        if not waiting:
            mend = " Begin with hold_requests." if waiting is None else ""
            raise BadInputError(f"No request is held on {gateway}.{mend}")
        return waiting

    def _oldest(self, gateway: str) -> Request:
        oldest = self._waiting(gateway).pop(0)
        self.on_held_change()
        return oldest

    def _live_order(self, request: Request) -> Order | None:
        """The order that a request names, by the venue's id or by one of the firm's."""
        user = request.connection.user
        for _, value in sorted(request.connection.gateway.dialect.rules.ids(request.message)):
            for order_id, client_id in ((value, ""), ("", value)):
                with suppress(RefusedError):
                    if (order := self._market.find_order(order_id, user, client_id)).live:
                        return order
        return None


def _parsed(gateway: Gateway, message_type: str, text: str) -> Mapping[str, Any]:
    pairs = [part.partition("=") for part in text.replace(SOH, "|").split("|") if part.strip()]
    for name, equals, _ in pairs:
        if not equals:
            raise BadInputError(f"Write {name.strip()} as Name=Value or tag=value.")
    codec, dictionary = gateway.dialect.codec, gateway.dictionary
    if not isinstance(codec, FixCodec):
        return {name.strip(): value for name, _, value in pairs}
    # Decoding is what finds the repeating groups.
    body = f"35={message_type}{SOH}"
    for name, _, value in ((name.strip(), equals, value) for name, equals, value in pairs):
        spec = dictionary.field(name)
        if not (spec.tag or name.isdecimal()):
            raise BadInputError(f"{dictionary.title} has no field {name}. Give its tag instead.")
        body += f"{spec.tag or name}={to_text(spec.wire_value(value))}{SOH}"
    fields: Fields = codec.decode(wrap(codec.begin_string, body.encode())).fields
    return {name: value for name, value in fields.items() if name not in _SET_BY_SESSION}
