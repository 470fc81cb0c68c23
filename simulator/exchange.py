"""A running venue: a market, its gateways and the staff's control port, all on loopback.

The module `simulator.venues.<venue>.<name>` makes one:

    def build(context: Context) -> Exchange:
        market = Market(context, [Instrument("main", "1", Decimal(100), Decimal("0.05"))])
        trading = MyGateway("trading", market, [User("FIRM1", "secret", firm="FIRM")])
        return Exchange(market, [trading], values={"firm": "FIRM"})

A venue's own staff actions are `@action` methods on its Market, or on a subclass of Exchange.
"""

import asyncio
import ssl
import time
import uuid
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from decimal import Decimal
from functools import partial
from typing import Any, cast

from protocols.dialect import is_fix
from protocols.errors import BadInputError
from protocols.events import Clock
from protocols.message import to_text
from protocols.registry import venue_module
from protocols.settings import GatewaySettings, split_address
from protocols.util.text import did_you_mean
from simulator.actions import action, find_actions
from simulator.context import Context, Overrides
from simulator.control import serve_staff
from simulator.gateway import Gateway
from simulator.hosting.listener import LOOPBACK, Listener
from simulator.hosting.provocations import Provocations
from simulator.market import Market
from simulator.market_ops import MarketOps
from simulator.model import Instrument
from simulator.participants import Participants

ANY_FIX_VENUE = "standard.venue"
_QUIET_TURNS = 4
_MOST_TURNS = 200


class Exchange(MarketOps):
    def __init__(self, market: Market, gateways: Iterable[Gateway], values: Mapping[str, Any]) -> None:
        """`values` are the flat names that cases use, such as the firm's id."""
        super().__init__(market, gateways)
        self.context, self.values = market.context, {**values, **market.context.values}
        self.control_address = ""
        self._environment = f"simulator-{uuid.uuid4().hex[:12]}"
        self.provocations = Provocations(market, self.gateways, self.gateway)
        self._actions = find_actions(self, market, *market.action_providers, self.provocations)
        self._control: asyncio.Server | None = None

    async def start(self, tls: ssl.SSLContext | None = None, token: str = "") -> None:
        """Listen. With a `token`, the control port demands it."""

        def attend(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
            self.context.spawn(serve_staff(self.act, reader, writer, token))

        if self.context.lively.enabled:
            Participants(self.market).start()
        for gateway in self.gateways.values():
            await gateway.start(tls)
        self._control = await asyncio.start_server(attend, LOOPBACK, 0)
        self.control_address = f"{LOOPBACK}:{self._control.sockets[0].getsockname()[1]}"

    def profile(self) -> dict[str, Any]:
        """A profile for this exchange, ready for TOML, lacking only its checklist."""
        gateways = self.gateways.items()
        return {
            "environment": self._environment,
            "gateways": {name: {"addresses": one.addresses, **one.settings()} for name, one in gateways},
            "values": _flat(self.values),
            "instruments": {one.name: _instrument_table(one) for one in self.market.books if one.name},
            "simulator": {"control": self.control_address, "pace": self.context.pace},
        }

    async def act(self, name: str, arguments: Mapping[str, Any] | None = None) -> dict[str, Any]:
        """Carry out a staff action, after whatever the firm has already sent."""
        if name not in self._actions:
            raise BadInputError(f"The simulator has no action {name}.{did_you_mean(name, self._actions)}")
        await self._catch_up()
        result = await self._actions[name].call(arguments or {})
        await asyncio.sleep(0)  # the action's messages leave before its answer
        return result

    async def _catch_up(self) -> None:
        # Each turn of the loop polls the sockets. Under load they are never quiet, hence the bound.
        seen: list[int] = []
        while len(seen) < _MOST_TURNS and (len(seen) < _QUIET_TURNS or seen[-1] != seen[-_QUIET_TURNS]):
            await asyncio.sleep(0)
            seen.append(sum(gateway.bytes_read for gateway in self.gateways.values()))

    @action("List what the staff can do.")
    def actions(self) -> dict[str, Any]:
        choices = {
            "gateway": list(self.gateways),
            "instrument": [instrument.name for instrument in self.market.books if instrument.name],
            "phase": list(self.market.phases),
        }
        return {"actions": [one.describe(choices) for one in self._actions.values()]}

    async def close(self) -> None:
        await self.context.close()
        if self._control:
            self._control.close()
        for gateway in self.gateways.values():
            gateway.close()
        await asyncio.sleep(0)  # transports let go of their sockets on the next turn


def _flat(values: Mapping[str, Any]) -> dict[str, Any]:
    return {
        name: value if isinstance(value, int) else to_text(value)
        for name, value in values.items()
        if isinstance(value, str | int | Decimal)
    }


def _instrument_table(instrument: Instrument) -> dict[str, Any]:
    basics = {"id": instrument.id, "reference": instrument.reference, "tick": instrument.tick}
    return _flat(basics | ({} if instrument.lot == 1 else {"lot": instrument.lot}) | instrument.details)


def build_exchange(
    name: str,
    clock: Clock = time.time,
    pace: float = 0.1,
    seed: int = 0,
    overrides: Overrides | None = None,
    lively: bool = False,
    profile: Mapping[str, Any] | None = None,
) -> Exchange:
    """The venue `<venue>.<name>`, not yet listening. `profile` is data with `instruments` and `values`."""
    return _builder(name)(Context(clock, pace, seed, overrides, lively, profile))


def _builder(name: str) -> Callable[[Context], Exchange]:
    """A FIX protocol that has no simulator of its own is served by the standard venue."""
    if build := getattr(venue_module("simulator", name), "build", None):
        return cast(Callable[[Context], Exchange], build)
    with suppress(BadInputError):
        if is_fix(name) and (standard := venue_module("simulator", ANY_FIX_VENUE)):
            return partial(standard.build_for, name)
    raise BadInputError(f"There is no simulator {name}. They are named like lse.fix or standard.fix44.")


async def start_exchange(
    name: str,
    clock: Clock = time.time,
    pace: float = 0.1,
    seed: int = 0,
    overrides: Overrides | None = None,
    tls: ssl.SSLContext | None = None,
    lively: bool = False,
    profile: Mapping[str, Any] | None = None,
    gateways: Mapping[str, GatewaySettings] | None = None,
) -> Exchange:
    """Start the venue `<venue>.<name>` on free ports. `tls` is a server's context, for the gateways.

    `lively` adds other traders, split fills, pending and slow replies, and leaves out optional fields.
    `gateways` are a profile's, and give ids, passwords and ports in place of the venue's own.
    """
    exchange = build_exchange(name, clock, pace, seed, overrides, lively, profile)
    try:
        for gateway in exchange.gateways.values():
            if settings := (gateways or {}).get(gateway.name):
                gateway.adopt(settings)
                ports = dict.fromkeys(split_address(address)[1] for address in settings.addresses)
                gateway.listeners = [Listener(LOOPBACK, port, tls) for port in list(ports)[: gateway.sites]]
        await exchange.start(tls)
    except BaseException:
        await exchange.close()
        raise
    return exchange
